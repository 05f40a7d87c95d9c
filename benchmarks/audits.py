"""The time of `gfkit audit` on each real entry: whole processes, in seconds of processor time, children included.

Usage: python benchmarks/audits.py [FOLDER]
"""

import json
import os
import statistics
import subprocess
import sys
from collections import Counter
from pathlib import Path


def main(folder):
    times, counts = [], Counter()
    for path in sorted(Path(folder).rglob("*.seq")):
        start = sum(os.times()[2:4])
        run = subprocess.run([sys.executable, "-m", "gfkit", "audit", "--json", str(path)], capture_output=True)
        times.append(sum(os.times()[2:4]) - start)
        counts.update(found := json.loads(run.stdout)["counts"])
        print(f"{path.stem} {times[-1]:5.2f} s, {sum(found.values())} lines", flush=True)
    print(f"median {statistics.median(times):.2f} s, longest {max(times):.2f} s; {dict(counts)}")


if __name__ == "__main__":
    main(sys.argv[1] if sys.argv[1:] else Path(__file__).parents[1] / "tests" / "data" / "entries" / "oeis")
