"""Moments and limit laws.

Usage: python benchmarks/laws.py

Each case of tests/data/laws.json runs `gfkit distribution` in a process of its own, and so does Narayana's triangle to
n = 500. The times are processor seconds, with those of child processes.
"""

import json
import os
import statistics
import subprocess
import sys
from pathlib import Path

CASES = json.loads((Path(__file__).parent.parent / "tests/data/laws.json").read_text())


def measured(text, n):
    command = [sys.executable, "-m", "gfkit", "distribution", text, "-n", str(n), "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        result = json.load(process.stdout)
        usage = os.wait4(process.pid, 0)[2]
    return result, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def main():
    print("| Case | Last row | Mean, variance | Law | Seconds | Peak MB |\n|---|--:|---|---|--:|--:|")
    times = []
    for case, n in [*((case, 10) for case in CASES), (CASES[0], 500)]:
        result, seconds, memory = measured(case["text"], n)
        times.append(seconds)
        moments = ", ".join(result[name]["status"] if result[name] else "none" for name in ("mean", "variance"))
        law = f"{result['law']}, {result['law_status']}"
        print(f"| {case['name']} | {n} | {moments} | {law} | {seconds:.1f} | {memory:.0f} |", flush=True)
    print(f"\nto n = 10: median {statistics.median(times[:-1]):.1f} s, longest {max(times[:-1]):.1f} s")


if __name__ == "__main__":
    main()
