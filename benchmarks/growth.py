"""Certified asymptotics: the recurrences of tests/data/recurrences.json, many digits, and the largest polynomial.

    python benchmarks/growth.py

Times are processor seconds of `gfkit.asymptotics`, from the text, with its children.
"""

from __future__ import annotations

import json
import os
import statistics
import sys
import time
from pathlib import Path

ROOT = Path(__file__).parent.parent
sys.path.insert(0, str(ROOT))

import gfkit  # noqa: E402

CASES = json.loads((ROOT / "tests" / "data" / "recurrences.json").read_text())


def timed(name: str, digits: int) -> tuple[float, str]:
    start = sum(os.times()[:4])
    result = gfkit.asymptotics(CASES[name]["text"], digits=digits)
    str(result)
    return sum(os.times()[:4]) - start, result.status


def largest() -> float:
    proof = json.loads((ROOT / "examples" / "certificates" / "inv-100-102.json").read_text())
    start = time.process_time()
    result = gfkit.asymptotics([int(term) for term in proof["terms"]], poly=proof["minpoly"])
    assert result.status == "proved"
    return time.process_time() - start


def main() -> None:
    seconds, statuses = zip(*(timed(name, 20) for name in CASES))
    print("| Work | Seconds |\n| --- | --- |")
    median, proved = statistics.median(seconds), statuses.count("proved")
    print(f"| Median of {len(CASES)} recurrences, {proved} proved | {median:.2f} |")
    print(f"| The slowest of them | {max(seconds):.2f} |")
    print(f"| I(100,102), from its polynomial | {largest():.2f} |")


if __name__ == "__main__":
    main()
