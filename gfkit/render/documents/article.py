"""Sections as LaTeX: a fragment for a document that loads amsmath, or a whole article."""

from __future__ import annotations

from collections.abc import Sequence

from gfkit.render.documents.sections import Section
from gfkit.render.typesetting import display, prose, words

_PREAMBLE = r"""\documentclass{article}
\usepackage{amsmath}
\allowdisplaybreaks
\begin{document}"""


def fragment(sections: Sequence[Section], brief: bool) -> str:
    """It has displays alone, which MathJax shows too."""
    return "\n".join(f"{display([_bold(section.title)])}\n{body(section, brief)}" for section in sections)


def article(title: str, sections: Sequence[Section]) -> str:
    parts = (f"\\subsection*{{{section.title}}}\n{body(section, False)}" for section in sections)
    return whole(title, list(parts))


def whole(title: str, parts: Sequence[str]) -> str:
    return "\n\n".join([_PREAMBLE, f"\\section*{{${words(title)}$}}", *parts, "\\end{document}\n"])


def body(section: Section, brief: bool) -> str:
    notes = [display(prose(f"Note: {note}")) for note in section.notes]
    return "\n".join([section.result.as_latex(brief), *notes])


def _bold(title: str) -> str:
    return f"\\textbf{{{title}}}"
