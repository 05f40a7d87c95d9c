"""The frame around lines of LaTeX, which both pdflatex with amsmath and Jupyter's MathJax accept."""

from __future__ import annotations

from collections.abc import Iterable

_LINES_PER_DISPLAY = 30


def display(lines: Iterable[str]) -> str:
    r"""Lines of mathematics, set flush with each other. A long run is cut into displays, so that pages can break.

    >>> print(display(["a = 1", "b = 2"]))
    \begin{align*}
    & a = 1 \\
    & b = 2
    \end{align*}
    """
    rows = [f"& {line}" for line in lines]
    blocks = (rows[start : start + _LINES_PER_DISPLAY] for start in range(0, len(rows), _LINES_PER_DISPLAY))
    return "\n".join("\\begin{align*}\n" + " \\\\\n".join(block) + "\n\\end{align*}" for block in blocks)
