"""Whether a text is a grammar. One that any other reader takes, such as SET = 1 + x*SET^2, stays what it is there."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import TYPE_CHECKING, TypeVar

from gf.errors import InputError
from gf.lazy import lazy
from gf.progress import reading_remarks, remark
from gf.syntax.grammar.tokens import plain_lines

if TYPE_CHECKING:
    from gf.problems.grammar import Grammar
    from gf.syntax.specifications import parser
else:
    parser = lazy("gf.syntax.specifications.parser")

Other = TypeVar("Other")

# These are compiled when they are first used.
_ATOM = r"(?<![A-Za-z])[a-z]?Z(?![a-z])|[𝒵𝓩•]|\bAtom\b|\\bullet"
_CALLED = r"\}?(?: ?[(\[_\\<>≤≥]|(?<=\})\^|\d)"
_WORDS = r"(?i:\b(?:un|non)?labell?ed\b)|\bcard\b|\\textsc"
_SURE = rf"{_WORDS}|(?:SEQ|SET|CYC|DIH|Union|Sequence|Cycle|PowerSet|M[Ss]et){_CALLED}(?!\w\) ?=)"
_LIKELY = rf"(?i:seq|set|cyc|cycle|dih|prod|subst){_CALLED}|Epsilon|\bAtom\b|[⋆★]|\\star"
_OTHER = r"(?m)^(?:%[A-Z] |[-\d][-\d ,;]{2,}$)|(?i:g\.f\.)"  # Terms, or a line of the OEIS.


def read_or_else(text: str, name: str | None, read_other: Callable[[], Other]) -> Other | Grammar:
    """Where both readers fail, the fault is that of the grammar if the text has the words of one."""
    remarks: list[str] = []
    try:
        with reading_remarks(remarks.append):
            problem: Other | Grammar = read_other()
    except InputError as first:
        head = "\n".join(line for _, line in plain_lines(text[:20_000]))
        has_atom = re.search(_ATOM, head)
        has_words = re.search(_SURE, head) or has_atom and re.search(_LIKELY, head)
        if not (has_words or has_atom) or re.search(_OTHER, head):
            raise
        try:
            problem, remarks = parser.grammar_with_notes(text, name)
        except InputError as second:
            raise (second if has_words else first) from None
        if not has_words and {"x", "z"} & {*problem.marks}:  # Equations in x that lack the one for Z.
            raise
    for note in remarks:
        remark(note)
    return problem
