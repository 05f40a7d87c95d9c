"""Deriving the equations of the example rules, in process.

    python benchmarks/derivation.py [NAME ...]

Times are processor seconds for the first derivation of each rule. With names, each matching rule gets a row.
"""

from __future__ import annotations

import sys
import time
from pathlib import Path
from statistics import median

sys.path.insert(0, str(Path(__file__).parent.parent))

import gfkit
from kernel.derivation import derive
from tests.cases import EXAMPLES, EXPECTED


def measured(name: str) -> tuple[float, int | None]:
    """The time, and the number of catalytic variables if there are equations."""
    rule = gfkit.Rule.parse((EXAMPLES / name).read_text(encoding="utf-8"))
    start = time.process_time()
    try:
        variables = max(len(equation.variables) for equation in derive(rule).equations) - 1
    except gfkit.OutOfReach:
        variables = None
    return time.process_time() - start, variables


def main(filters: list[str]) -> None:
    rows: dict[str, list[tuple[float, int | None]]] = {}
    for name, case in EXPECTED.items():
        if name.startswith("rules/") and (not filters or any(part in name for part in filters)):
            rows.setdefault(name if filters else case["group"], []).append(measured(name))
    print("| Rules | Number | At most one catalytic variable | Several | No equations | Median | Slowest |")
    print("|---|---|---|---|---|---|---|")
    for title, results in rows.items():
        times, widths = [seconds for seconds, _ in results], [width for _, width in results if width is not None]
        narrow = sum(width <= 1 for width in widths)
        cells = [title, len(results), narrow, len(widths) - narrow, len(results) - len(widths)]
        print(f"| {' | '.join(map(str, cells))} | {median(times):.3f} s | {max(times):.3f} s |")


if __name__ == "__main__":
    main([argument for argument in sys.argv[1:] if argument != "--quick"])
