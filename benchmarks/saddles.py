"""Asymptotics without a recurrence, to 20 digits: tests/data/growth.json, and further saddle points and products.

    python benchmarks/saddles.py

Each case is one run of `gfkit asymptotics` in a new process. Times are its processor seconds.
"""

from __future__ import annotations

import json
import os
import statistics
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parent.parent
SAMPLES = [case["text"] for case in json.loads((ROOT / "tests" / "data" / "growth.json").read_text()).values()]
FURTHER = [
    "E.g.f.: exp(x*exp(x))",
    "E.g.f.: exp(sinh(x))",
    "E.g.f.: cosh(exp(x) - 1)",
    "E.g.f.: exp(exp(exp(x) - 1) - 1)",
    "labelled: P = SET(SET(Z, card >= 2))",
    "Product_{k>=1} (1 + x^k)",
    "Product_{k>=1} (1 + x^k)/(1 - x^k)",
    "Product_{k>=0} 1/((1 - x^(5*k + 1))*(1 - x^(5*k + 4)))",
    "Product_{k>=1} 1/(1 - x^k)^binomial(k + 1, 2)",
    "P = MSET(SEQ(Z, card >= 1))",
]


def measured(text: str) -> tuple[float, float, bool]:
    """Seconds, megabytes, and whether it is proved."""
    command = [sys.executable, "-m", "gfkit", "asymptotics", text, "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, cwd=ROOT) as process:
        assert process.stdout
        status = json.load(process.stdout)["status"]
        usage = os.wait4(process.pid, 0)[2]
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, status == "proved"


def main() -> None:
    print("| Cases | Proved | Median seconds | Longest | Most MB |\n| --- | --- | --- | --- | --- |")
    for name, texts in (("growth.json", SAMPLES), ("Further", FURTHER)):
        seconds, sizes, proved = zip(*map(measured, texts))
        figures = f"{statistics.median(seconds):.2f} | {max(seconds):.2f} | {max(sizes):.0f}"
        print(f"| {name} | {sum(proved)} of {len(texts)} | {figures} |")


if __name__ == "__main__":
    main()
