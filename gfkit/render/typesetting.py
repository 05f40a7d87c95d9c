"""LaTeX that both pdflatex with amsmath and Jupyter's MathJax accept, and in which users' text stays text."""

from __future__ import annotations

import re
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING

from gf.lazy import lazy
from gf.syntax.printing.display import display as display
from gf.syntax.printing.display import is_text_letter

if TYPE_CHECKING:
    from gf.syntax.printing import latex
else:
    latex = lazy("gf.syntax.printing.latex")

PROSE_WIDTH = 72
_LONGEST_TERMS = 400  # Characters, on a screen.
_width: ContextVar[int] = ContextVar("width", default=PROSE_WIDTH)

_COMMANDS = (
    "le ge ne to times cdot infty in ldots alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi "
    "pi rho sigma tau upsilon varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
)
# These stand outside \text, where MathJax would print their backslashes.
_SYMBOLS = {
    **{c: "\\" + c for c in "#$%&_{}"},
    "\\": r"\backslash ",
    "^": r"\hat{\ }",
    "~": r"{\sim}",
    "<": r"{<}",
    ">": r"{>}",
    "|": r"{|}",
    **{sign: f"{{\\{name}}}" for sign, name in zip("≤≥≠→×·∞∈…αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ", _COMMANDS.split())},
}
_PUNCTUATION = "–—‘’“”"

# The short formulas that sentences hold, such as B1(x,1), x^level * y^k and n = 3. A lone "a" is a word, and so is the
# "A" that opens a sentence.
_NAME = r"(?:alpha|beta|mu|[A-Za-z](?:[0-9]+|_[a-z0-9]+)?)"
_BRACKET = r"\((?:(?![a-z]{2})[a-z0-9*+/,\s-]){0,30}\)"
_ATOM = rf"(?:(?:log|{_NAME})?{_BRACKET}|{_NAME})(?:\^(?:[a-z0-9]+|{_BRACKET}))?"
_FORMULA = (
    rf"(?<![\w'^.\\])(?!a\s)(?!(?:^|(?<=\.\s))A\s[a-z])({_ATOM}(?:\s(?:[*=+-]|[<>]=)\s(?:{_ATOM}|-?[0-9]+))*)(?![\w^(])"
)
_SIGNS = {"*": r"\,", "<=": r"\le ", ">=": r"\ge ", "log": r"\log "}


def listed_terms(texts: Iterable[str], brief: bool) -> str:
    """With dots at the end. A brief list stops after a few lines.

    >>> listed_terms(["1", "2", "9" * 500], brief=True)
    '1, 2, ...'
    """
    listed = "".join(f"{text}, " for text in texts)
    if brief and len(listed) > _LONGEST_TERMS:
        listed = "".join(listed[:_LONGEST_TERMS].rpartition(", ")[:2])
    return f"{listed}..."


def words(text: str) -> str:
    r"""Any text, for use inside mathematics. A character that LaTeX does not have appears as its code.

    >>> print(words("50% of Pólya's a_n"))
    \text{50}\%\text{ of Pólya's a}\_\text{n}
    """
    plain = "".join(map(_character, unicodedata.normalize("NFC", text)))
    pieces = re.split(f"([{re.escape(''.join(_SYMBOLS))}])", plain)
    pieces = [part for piece in pieces for part in re.split("(?<=-)(?=-)", piece)]  # LaTeX would join two hyphens.
    return "".join(_SYMBOLS.get(piece) or f"\\text{{{piece}}}" for piece in pieces if piece)


def _character(c: str) -> str:
    if " " <= c <= "~" or c in _SYMBOLS or c in _PUNCTUATION or is_text_letter(c):
        return c
    if c.isspace():
        return " "
    bare = unicodedata.normalize("NFD", c)[0]  # A letter reads better without a rare accent than as a code.
    return bare if bare.isascii() and bare.isalpha() else ascii(c)[1:-1]


def prose(text: str) -> list[str]:
    r"""Sentences, broken into lines for `display`. Short formulas in them are set as mathematics, and kept whole.

    >>> print(*prose("A term of B1(x,1) is x^12."))
    \text{A term of }{B_{1}(x,1)}\text{ is }{x^{12}}\text{.}
    """
    paragraphs = unicodedata.normalize("NFC", text).splitlines()
    tied = (re.sub(_FORMULA, lambda found: found[0].replace(" ", "\xa0"), paragraph) for paragraph in paragraphs)
    lines = (re.split(_FORMULA, line) for paragraph in tied for line in textwrap.wrap(paragraph, _width.get()))
    return ["".join(_formula(piece) if i % 2 else words(piece) for i, piece in enumerate(line)) for line in lines]


@contextmanager
def unbroken() -> Iterator[None]:
    """Inside the block, `prose` gives a paragraph as one line, for a browser to wrap."""
    token = _width.set(1 << 30)
    try:
        yield
    finally:
        _width.reset(token)


def _formula(text: str) -> str:
    """What `_FORMULA` matched. It holds no character that is special to LaTeX, other than ^ and _."""
    raised = re.sub(r"\^(?:\((.*?)\)|([a-z0-9]+))", lambda found: f"^{{{found[1] or found[2] or ''}}}", text)
    spelt = re.sub(r"[A-Za-z]\w*|\*|[<>]=", lambda found: _SIGNS.get(found[0]) or latex.name_latex(found[0]), raised)
    return "{" + " ".join(spelt.split()) + "}"
