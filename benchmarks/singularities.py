"""Asymptotics from singularities at finite distance, to 20 digits: the series of tests/data/singularities.json.

    python benchmarks/singularities.py [STEP]

Each case, or each STEP-th, is one run of `gfkit asymptotics` in a new process. Times are its processor seconds.
"""

from __future__ import annotations

import json
import statistics
import sys

from saddles import ROOT, measured


def main() -> None:
    step = int(sys.argv[1]) if sys.argv[1:] else 1
    print("| Cases | Proved | Median seconds | Longest | Most MB |\n| --- | --- | --- | --- | --- |")
    for name, texts in json.loads((ROOT / "tests" / "data" / "singularities.json").read_text()).items():
        seconds, sizes, proved = zip(*map(measured, texts[::step]))
        figures = f"{statistics.median(seconds):.2f} | {max(seconds):.2f} | {max(sizes):.0f}"
        print(f"| Listed as {name} | {sum(proved)} of {len(proved)} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
