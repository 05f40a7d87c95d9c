"""LaTeX that both pdflatex with amsmath and Jupyter's MathJax accept, and in which users' text stays text."""

from __future__ import annotations

import re
import textwrap

from gf.syntax.display import display as display

PROSE_WIDTH = 72

# These stand outside \text, where MathJax would print their backslashes.
_SYMBOLS = {
    **{c: "\\" + c for c in "#$%&_{}"},
    "\\": r"\backslash ",
    "^": r"\hat{\ }",
    "~": r"{\sim}",
    "<": r"{<}",
    ">": r"{>}",
    "|": r"{|}",
}


def words(text: str) -> str:
    r"""Any text, for use inside mathematics. What is not ASCII appears as its code, which every LaTeX can print.

    >>> print(words("50% of a_n"))
    \text{50}\%\text{ of a}\_\text{n}
    """
    plain = "".join(c if " " <= c <= "~" else " " if c.isspace() else ascii(c)[1:-1] for c in text)
    pieces = re.split(f"([{re.escape(''.join(_SYMBOLS))}])", plain)
    return "".join(_SYMBOLS.get(piece) or f"\\text{{{piece}}}" for piece in pieces if piece)


def prose(text: str) -> list[str]:
    """Sentences, broken into lines for `display`."""
    return [words(line) for paragraph in text.splitlines() for line in textwrap.wrap(paragraph, PROSE_WIDTH)]
