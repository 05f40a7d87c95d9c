"""Whole-process time and memory of `gfkit solve`, beside the limits that the project sets itself.

Usage: python benchmarks/solving.py [--each] [WORD ...]. Words pick the rows whose name holds one of them.
"""

import json
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).parent.parent
CASES = json.loads((ROOT / "tests/data/expected.json").read_text())


def group(name):
    return [[case] for case, facts in CASES.items() if facts["group"] == name]


def equations(*names):
    return [[f"equations/{name}.eq"] for name in names]


ROWS = [
    ("I(102,201)", [["rules/inv-102-201.rule"]], 3),
    ("I(102,210)", [["rules/inv-102-210.rule"]], 3),
    ("I(000,102)", [["rules/inv-000-102.rule"]], 3),
    ("linear cases", group("linear"), 30),
    ("I(000,102) by elimination", [["rules/inv-000-102.rule", "--method", "groebner"]], 5),
    ("A(x,y) of I(000,102)", [["equations/inv-000-102.eq", "--series", "A(x,y)"]], 5),
    (
        "equations of order 1 and 2",
        equations(
            "planar-maps", "tamari-intervals", "triangulations-loopless", "constellations-3", "tamari-2-intervals"
        ),
        5,
    ),
    ("I(010,102)", equations("inv-010-102"), 5),
    ("4-constellations", equations("constellations-4"), 15),
    ("3-Tamari intervals", equations("tamari-3-intervals"), 60),
    ("5-constellations", equations("constellations-5"), 300),
    ("I(100,102)", equations("inv-100-102"), 300),
    ("several parameters", group("several-parameters"), None),
    ("not algebraic", group("not-algebraic"), None),
]


def measure(case, *options):
    """The status, the seconds and the megabytes of one run."""
    start = time.perf_counter()
    command = [sys.executable, "-m", "gfkit", "solve", str(ROOT / "examples" / case), "--json", *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        status = json.load(process.stdout)["status"]
        usage = os.wait4(process.pid, 0)[2]
    return status, time.perf_counter() - start, usage.ru_maxrss / 1024


def main(arguments):
    words = [word for word in arguments if word != "--each"]
    print(
        "| Problem | Status | Median s | Longest s | Limit s | Longest/limit | Peak MB |\n|---|---|--:|--:|--:|--:|--:|"
    )
    for name, runs, limit in ROWS:
        if words and not any(word in name for word in words):
            continue
        results = [measure(*run) for run in runs]
        for run, result in zip(runs, results) if "--each" in arguments else ():
            print(f"{run[0]}: {result[0]}, {result[1]:.2f} s", file=sys.stderr)
        statuses, seconds, megabytes = zip(*results)
        summary = ", ".join(f"{statuses.count(status)} {status}" for status in dict.fromkeys(statuses))
        against = f"{limit} | {max(seconds) / limit:.2f}" if limit else " | "
        times = f"{statistics.median(seconds):.2f} | {max(seconds):.2f}"
        print(f"| {name} | {summary} | {times} | {against} | {max(megabytes):.0f} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
