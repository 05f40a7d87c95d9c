"""Paths drawn by Matplotlib, each on its own piece of squared paper, with its text below."""

from __future__ import annotations

from collections.abc import Sequence
from math import ceil
from textwrap import wrap

from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from gf.errors import LimitError
from gfkit.render.drawn import Drawn
from gfkit.render.plots import new_figure

MOST_PATHS = 500
MOST_SQUARES = 200  # Across or up.

# Lengths are in inches.
_PAGE, _SQUARE, _GAP, _LETTER, _LINE = 9.0, 0.22, 0.3, 0.062, 0.14
_INK, _GRID, _AXIS, _START = "#1b3a5c", "#dfe5ec", "#8c8c8c", "#c2561a"

Point = tuple[float, float]


def paths_figure(paths: Sequence[Drawn]) -> Figure:
    """All have one scale and one frame. Later steps of a walk are moved aside a little, so that none hides another."""
    if len(paths) > MOST_PATHS:
        cause = f"the {len(paths):,} paths are more than the limit of {MOST_PATHS} for a picture"
        raise LimitError(cause, "Ask for a smaller size.")
    lines, is_walk = [path.points() for path in paths], paths[0].is_walk
    across = max(1, *(x for line in lines for x, _ in line))
    low, high = (bound(side, *(y for line in lines for _, y in line)) for bound, side in ((min, 0), (max, 1)))
    if max(across, high - low) > MOST_SQUARES:
        cause = f"the paths span more than the limit of {MOST_SQUARES} squares for a picture"
        raise LimitError(cause, "Ask for a smaller size.")
    square = min(_SQUARE * (1 + is_walk), _PAGE / across, _PAGE / 3 / (high - low))
    width = max(across * square, min(_LETTER * max(map(len, paths)), 2.0))
    captions = [wrap(path, ceil(width / _LETTER)) or ["(empty)"] for path in paths]
    cell = width + _GAP, (high - low) * square + _LINE * max(map(len, captions)) + _GAP
    columns = min(len(paths), max(int(_PAGE / cell[0]), int((len(paths) * cell[1] / cell[0] / 3) ** 0.5), 1))
    size = columns * cell[0] + _GAP / 2, ceil(len(paths) / columns) * cell[1] + _GAP / 2
    figure = new_figure(*size)
    figure.set_layout_engine("none")
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, size[0]), ylim=(size[1], 0))
    axes.set_axis_off()
    grids, zeros, drawn = [], [], []
    for number, (line, caption) in enumerate(zip(lines, captions)):
        row, column = divmod(number, columns)
        corner = 0.75 * _GAP + column * cell[0], 0.75 * _GAP + row * cell[1]

        def at(x: float, y: float, corner: Point = corner) -> Point:
            return corner[0] + x * square, corner[1] + (high - y) * square

        grids += [[at(x, low), at(x, high)] for x in range(across + 1)]
        grids += [[at(0, y), at(across, y)] for y in range(low, high + 1)]
        zeros.append([at(0, high)] * is_walk + [at(0, 0), at(across, 0)])
        aside = is_walk * min(0.07, 0.35 / len(line))
        drawn.append([at(x + i * aside, y + 0.6 * i * aside) for i, (x, y) in enumerate(line)])
        left, bottom = at(0, low)
        axes.text(
            left,
            bottom + 0.07,
            "\n".join(caption),
            size=7,
            family="monospace",
            va="top",
            parse_math=False,
            usetex=False,
        )
    for segments, colour, thickness in ((grids, _GRID, 0.6), (zeros, _AXIS, 0.9), (drawn, _INK, 1.4)):
        axes.add_collection(LineCollection(segments, colors=colour, linewidths=thickness, joinstyle="round"))
    xs, ys = zip(*(point for line in drawn for point in line))
    axes.scatter(xs, ys, s=min(7, 40 * square), color=_INK, zorder=3)
    if is_walk:
        xs, ys = zip(*(line[0] for line in drawn))
        axes.scatter(xs, ys, s=22, color=_START, zorder=4)
    return figure
