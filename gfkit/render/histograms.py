"""The picture for `distribution`: the histogram of each mark at a large size, against its limit law."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import gcd, sqrt
from typing import TYPE_CHECKING, NamedTuple

from asymptotics.laws.law import Law
from asymptotics.laws.shapes import SHAPES
from asymptotics.laws.table import Limit, Table
from gfkit.render.laws import shifted
from gfkit.render.plots import new_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_VISIBLE = 1e-3  # Of the highest bar.
_POINTS = 200


class Panel(NamedTuple):
    mark: str
    table: Table
    law: Law | None
    probabilities: Mapping[Fraction, Limit]


def draw(panels: Sequence[Panel]) -> Figure:
    """Side by side, three in a row."""
    columns = min(len(panels), 3)
    rows = -(-len(panels) // columns)
    figure = new_figure((6.0 if columns == 1 else 4.5) * columns, 3.8 * rows)
    for place, panel in enumerate(panels, 1):
        _histogram(figure.add_subplot(rows, columns, place), panel)
    return figure


def _histogram(axes: Axes, panel: Panel) -> None:
    table, law = panel.table, panel.law
    row, slope = table.rows[n := max(table.means)], law.slope if law else Fraction(0)
    total = row(1)
    shares = {k: float(count / total) for k, count in enumerate(row.coeffs()) if count}
    step, top = gcd(*(k - min(shares) for k in shares)) or 1, max(shares.values())
    seen = [k for k, share in shares.items() if share > _VISIBLE * top]
    values = range(seen[0], seen[-1] + 1, step)
    edges = [float(k - slope * n) - step / 2 for k in (*values, values[-1] + step)]
    axes.stairs([shares.get(k, 0.0) for k in values], edges, fill=True, alpha=0.55, label=f"size {n}")
    if law and law.name in SHAPES and table.variances[n]:
        mean, deviation = float(table.means[n]), sqrt(table.variances[n])
        sign = -1 if table.shape(n)[0] < 0 else 1  # A law is named without regard to reflection.
        places = [edges[0] + (edges[-1] - edges[0]) * i / _POINTS for i in range(_POINTS + 1)]
        heights = [SHAPES[law.name].standard(sign * (k - mean) / deviation) * step / deviation for k in places]
        axes.plot(places, heights, color="C3", label=f"{law.name}, with this mean and variance")
        axes.set_ylim(0, 1.3 * top)
    elif limits := {float(k): float(p.value) for k, p in panel.probabilities.items() if edges[0] < k < edges[-1]}:
        axes.plot(list(limits), list(limits.values()), "o", color="C3", markersize=4, label="limit, estimated")
    axes.set(title=f"{law.name} limit law, {law.status}" if law else "no limit law is given", ylabel="probability")
    axes.set_xlabel(shifted(panel.mark, slope), parse_math=False)
    axes.legend(fontsize="small", loc="upper right")
