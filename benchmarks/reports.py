"""The time of a whole report over that of `solve`: whole processes, in turn, the median of seven runs each.

Usage: python benchmarks/reports.py [SOURCE ...]
"""

import statistics
import subprocess
import sys
import time


def seconds(command, source):
    start = time.perf_counter()
    subprocess.run([sys.executable, "-m", "gfkit", command, source], capture_output=True, check=True)
    return time.perf_counter() - start


def main(sources):
    print("| Source | `solve` | `report` | Ratio |\n|---|--:|--:|--:|")
    for source in sources:
        runs = [(seconds("solve", source), seconds("report", source)) for _ in range(7)]
        solved, reported = map(statistics.median, zip(*runs))
        print(f"| {source} | {solved:.2f} | {reported:.2f} | {reported / solved:.2f} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:] or ["Av(1342)"])
