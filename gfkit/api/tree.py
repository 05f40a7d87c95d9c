"""`gfkit.tree`: the first levels of a generating tree."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from gf.algebra.numbers import term_text
from gf.counting.tree import Node, grow, level_counts
from gf.errors import InputError, LimitError, Status
from gf.lazy import lazy
from gf.problems.rule import Rule
from gfkit.deadline import in_time, time_limit
from gfkit.extras import require
from gfkit.render.output import figure_bytes, write_figure
from gfkit.render.results import Result
from gfkit.render.trees.latex import tree_latex
from gfkit.render.trees.text import tree_text
from gfkit.sources.arguments import as_integer
from gfkit.sources.base import Source
from gfkit.sources.dispatch import Folder, SourceLike, as_source, looked_up, varied

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from gfkit.render.trees import picture
else:
    picture = lazy("gfkit.render.trees.picture")

DEEPEST = 200
DEFAULT_LEVELS = 6  # Levels that hold a node.
DEFAULT_NODES = 64


@dataclass(frozen=True)
class Tree(Result):
    """`nodes` lists each node after its parent. `counts` is the number of counted nodes on each level, from 0."""

    nodes: tuple[Node, ...]
    counts: tuple[int, ...]
    status: Status = "proved"

    def _plain(self, brief: bool) -> str:
        return tree_text(self.nodes, self.counts, brief)

    def _typeset(self, brief: bool) -> str:
        return tree_latex(self.nodes, self.counts, brief)

    def _fields(self) -> dict[str, Any]:
        nodes = [
            {
                "label": node.label,
                "name": node.name,
                "values": list(map(term_text, node.values)),
                "level": node.level,
                "parent": node.parent,
                "multiplicity": term_text(node.multiplicity),
                "counted": node.counted,
            }
            | ({"weight": {mark: term_text(exponent) for mark, exponent in node.weight}} if node.weight else {})
            for node in self.nodes
        ]
        return {"status": self.status, "counts": list(map(term_text, self.counts)), "nodes": nodes}

    def plot(self, path: str | os.PathLike[str] | None = None) -> Figure:
        """The tree as a Matplotlib figure, also saved to `path` if there is one. Needs the extra `plot`."""
        require("plot")
        figure = picture.tree_figure(self.nodes, self.counts)
        if path is not None:
            write_figure(path, figure)
        return figure

    def _repr_latex_(self) -> None:
        return None  # MathJax draws no pictures.

    def _repr_png_(self) -> bytes | None:
        try:
            return figure_bytes(self.plot(), "png", resolution=100)
        except InputError:
            return None  # Without Matplotlib, or with too many nodes, Jupyter shows the text.


def tree(
    source: SourceLike,
    n: int | None = None,
    *,
    words: int | None = None,
    terms: SourceLike = None,
    offset: int | None = None,
    timeout: float | None = None,
    oeis: Folder = None,
    online: bool = False,
) -> Tree:
    r"""Levels 0 to n of the generating tree of a rule, or of a class that has one. By default, what fits a page.

    >>> tree("axiom (1) \n (k) -> (i) for i in 2..k+1", 3)
    level  0        1        2        3
    count  1        1        2        5
    <BLANKLINE>
           (1) ---- (2) -+-- (2) -+-- (2)
                         |        `-- (3)
                         `-- (3) -+-- (2)
                                  +-- (3)
                                  `-- (4)
    """
    last = None if n is None else as_integer(n, "the last level")
    with time_limit(timeout):
        return in_time(_tree, as_source(varied(looked_up(source, oeis, online), words), offset, terms), last)


def _tree(source: Source, n: int | None) -> Tree:
    rule = source.rule()
    depth = _default_depth(rule) if n is None else n
    if depth > DEEPEST:
        raise LimitError(f"a tree is drawn down to level {DEEPEST}, which is the limit", "Use count for deeper levels.")
    nodes = grow(rule, depth)
    return Tree(tuple(nodes), tuple(level_counts(nodes, depth))).about(source.subject)


def _default_depth(rule: Rule) -> int:
    """Add levels while the tree stays small. The first level below the roots may be of any size within the limits."""
    depth = min(axiom.level for axiom in rule.axioms)
    longest_wait = max([1, *(production.jump for production in rule.productions), *(a.level for a in rule.axioms)])
    shown = 1
    for level in range(depth + 1, DEEPEST + 1):
        if shown == DEFAULT_LEVELS or level - depth > longest_wait:
            break
        try:
            nodes = grow(rule, level) if shown == 1 else grow(rule, level, DEFAULT_NODES)
        except LimitError:
            if shown == 1:
                raise
            break
        if any(node.level == level for node in nodes):
            depth, shown = level, shown + 1
    return depth
