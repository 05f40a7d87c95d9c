"""Where the nodes of a tree stand. Each leaf has a row of its own, and a parent shares the row of its first child.

So an edge runs along its child's row, and meets no other node even when it jumps over levels.
"""

from __future__ import annotations

from collections.abc import Sequence

from gf.algebra.numbers import term_text
from gf.counting.tree import Node

LONGEST_NUMBER = 24  # Digits, beyond which a brief caption shortens a number.


class Layout:
    def __init__(self, nodes: Sequence[Node]) -> None:
        self.nodes = nodes
        self.children: list[list[int]] = [[] for _ in nodes]
        self.jumps = [0 if node.parent is None else node.level - nodes[node.parent].level for node in nodes]
        for place, node in enumerate(nodes):
            if node.parent is not None:
                self.children[node.parent].append(place)
        self.rows = [0] * len(nodes)
        self.height = 0
        pending = [place for place, node in enumerate(nodes) if node.parent is None][::-1]
        while pending:
            place = pending.pop()
            self.rows[place] = self.height
            self.height += not self.children[place]
            pending += reversed(self.children[place])

    def widths(self, captions: Sequence[str], counts: Sequence[str]) -> list[int]:
        """The longest caption on each level, with the level's number and its count."""
        widths = [max(len(str(level)), len(count)) for level, count in enumerate(counts)]
        for node, text in zip(self.nodes, captions):
            widths[node.level] = max(widths[node.level], len(text))
        return widths

    def legend(self, phantom: str, jump: str) -> list[str]:
        """What this tree's marks mean, given the words for how phantoms and jumps are drawn."""
        notes = {
            f"{phantom}: phantom nodes, which are not counted.": any(not node.counted for node in self.nodes),
            f"{jump} marked k: a jump of k levels.": any(length > 1 for length in self.jumps),
            "An exponent m: m equal siblings, drawn once.": any(node.multiplicity > 1 for node in self.nodes),
            "A mark after a label: the weight of the step to it.": any(node.weight for node in self.nodes),
        }
        return [note for note, needed in notes.items() if needed]


def number(value: int, brief: bool) -> str:
    text = term_text(value)
    return f"{text[:6]}...{text[-6:]}" if brief and len(text) > LONGEST_NUMBER else text


def label(node: Node, brief: bool) -> str:
    return f"{node.name}({','.join(number(value, brief) for value in node.values)})"


def caption(node: Node, brief: bool) -> str:
    """A label with its multiplicity, in square brackets for a phantom."""
    text = label(node, brief) if node.counted else f"[{label(node, brief)}]"
    return (text if node.multiplicity == 1 else f"{text}^{number(node.multiplicity, brief)}") + weight(node, brief)


def weight(node: Node, brief: bool) -> str:
    """What follows a label, as in ' t*u^2'."""
    return " " * bool(node.weight) + "*".join(m if e == 1 else f"{m}^{number(e, brief)}" for m, e in node.weight)
