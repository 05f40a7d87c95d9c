"""A tree drawn by Matplotlib: from the top down where that fits a page, and otherwise from left to right."""

from __future__ import annotations

from collections.abc import Sequence

from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from gf.counting.tree import Node
from gf.errors import LimitError
from gfkit.render.trees.layout import Layout, label, number, weight

MOST_NODES = 1_000
MOST_AREA = 2_000  # Square inches.

# Lengths are in inches.
_LETTER = 0.072
_ROW = 0.24
_LEVEL = 0.75
_WIDEST_TOP_DOWN = 11
_INK, _FILL, _GREY, _JUMP = "#1b3a5c", "#e3eef9", "#8c8c8c", "#c2561a"
_RAISED = str.maketrans("0123456789.", "⁰¹²³⁴⁵⁶⁷⁸⁹˙")

Point = tuple[float, float]


def tree_figure(nodes: Sequence[Node], counts: Sequence[int]) -> Figure:
    if len(nodes) > MOST_NODES:
        cause = f"the tree has {len(nodes):,} nodes, more than the limit of {MOST_NODES:,} for a picture"
        raise LimitError(cause, "Ask for fewer levels.")
    layout = Layout(nodes)
    captions = [_caption(node) for node in nodes]
    totals = [number(count, brief=True) for count in counts]
    box = _LETTER * max(layout.widths(captions, totals)) + 0.16
    top_down = box * layout.height <= _WIDEST_TOP_DOWN
    margin = _LETTER * max(map(len, totals)) + 1.1

    def point(level: int, row: float) -> Point:
        """From the top left corner."""
        if top_down:
            return margin + box * (row + 0.5), 0.55 + _LEVEL * level
        return 0.7 + box / 2 + (box + _LEVEL) * level, 0.8 + _ROW * row

    legend = layout.legend("Grey", "A dashed line")
    right, bottom = point(len(counts) - 1, layout.height - 1)
    width, height = max(right + box / 2 + 0.15, 3.8 * bool(legend)), bottom + 0.3 + 0.2 * len(legend)
    if width * height > MOST_AREA or max(width, height) > 300:
        cause = f"the picture would measure {width:.0f} by {height:.0f} inches"
        raise LimitError(f"{cause}, beyond the limit of 300 a side or {MOST_AREA:,} in area", "Ask for fewer levels.")
    figure = Figure(figsize=(width, height), facecolor="white")
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(height, 0))
    axes.set_axis_off()

    def write(spot: Point, text: str, colour: str, align: str = "center", frame: dict | None = None) -> None:
        axes.text(*spot, text, color=colour, ha=align, va="center", size=9, bbox=frame, parse_math=False, usetex=False)

    for column, (title, entries) in enumerate([("level", map(str, range(len(counts)))), ("count", totals)]):
        across = (0.45, margin - 0.15)[column] if top_down else 0.2 + 0.2 * column
        write((across, 0.2) if top_down else (0.55, across), title, _GREY, "right")
        for level, entry in enumerate(entries):
            x, y = point(level, 0)
            spot = (across, y) if top_down else (x, across)
            write(spot, entry, (_GREY, "black")[column], "right" if top_down else "center")
    points = [point(node.level, row) for node, row in zip(nodes, _centred_rows(layout))]
    edges: dict[tuple[str, str], list[list[Point]]] = {}
    for place, node in enumerate(nodes):
        ink, fill = (_INK, _FILL) if node.counted else (_GREY, "#f3f3f3")
        write(
            points[place], captions[place], ink, frame={"boxstyle": "round,pad=0.25", "fc": fill, "ec": ink, "lw": 0.6}
        )
        if node.parent is None:
            continue
        # An edge reaches its child's row within one level, and follows that row from there on.
        (x, y), (u, v) = points[node.parent], points[place]
        bend = point(nodes[node.parent].level + 1, 0)
        path = (
            [(x, y + 0.1), (u, bend[1] - 0.1), (u, v)]
            if top_down
            else [(x, y), (x + box / 2, y), (bend[0] - box / 2, v), (u, v)]
        )
        jump = layout.jumps[place]
        edges.setdefault((_JUMP, "dashed") if jump > 1 else (ink, "solid"), []).append(path)
        if jump > 1:
            middle = (u, (bend[1] + v) / 2) if top_down else ((bend[0] + u) / 2, v)
            write(middle, str(jump), _JUMP, frame={"boxstyle": "square,pad=0.1", "fc": "white", "ec": "none"})
    for (colour, style), paths in edges.items():
        axes.add_collection(LineCollection(paths, colors=colour, linestyles=style, linewidths=0.7), autolim=False)
    for index, note in enumerate(legend):
        write((0.15, bottom + 0.35 + 0.2 * index), note, _GREY, "left")
    return figure


def _caption(node: Node) -> str:
    exponent = number(node.multiplicity, brief=True).translate(_RAISED) if node.multiplicity > 1 else ""
    return label(node, brief=True) + exponent + weight(node, brief=True)


def _centred_rows(layout: Layout) -> list[float]:
    """Each parent midway between its first and last child."""
    rows = [float(row) for row in layout.rows]
    for place in reversed(range(len(rows))):
        if children := layout.children[place]:
            rows[place] = (rows[children[0]] + rows[children[-1]]) / 2
    return rows
