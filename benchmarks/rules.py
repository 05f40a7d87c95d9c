"""`gfkit count` on users' rules: against baseline.cpp, and on its own. Whole processes, compile cache warm.

    python benchmarks/rules.py [--quick] [NAME]

The comparison needs g++ and GMP's headers. Both programs print the whole b-file, and the outputs must be equal.
"""

from __future__ import annotations

import argparse
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ALONE = [
    ("catalan", 30, []),
    ("inv-010-102-left", 30, []),
    ("doubling", 60, []),
    ("catalan", 3000, ["--direct"]),
    ("catalan", 20_000, []),
    ("catalan", 1_000_000, ["--mod", "1000000007"]),
    ("bell", 2000, []),
    ("gessel", 500, []),
    ("baxter", 500, []),
    ("inv-010-102-left", 100, []),
]


@dataclass(frozen=True)
class Run:
    output: bytes
    wall: float
    processor: float
    megabytes: float
    status: int

    def cells(self) -> str:
        return f"{self.wall:.2f} | {self.processor:.2f} | {self.megabytes:.0f}"


def measure(command: list[str]) -> Run:
    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL, cwd=ROOT)
        _, status, usage = os.wait4(process.pid, 0)
        wall, process.returncode = time.perf_counter() - start, os.waitstatus_to_exitcode(status)
        output.seek(0)
        megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
        return Run(output.read(10**7), wall, usage.ru_utime + usage.ru_stime, megabytes, process.returncode)


def gfkit(name: str, n: int, *flags: str) -> Run:
    return measure([sys.executable, "-m", "gfkit", "count", f"examples/rules/{name}.rule", "-n", str(n), *flags])


def against_baseline(n: int, directory: str) -> None:
    program, source = str(Path(directory, "baseline")), str(ROOT / "benchmarks" / "baseline.cpp")
    subprocess.run(["g++", "-O2", "-std=c++17", "-o", program, source, "-lgmpxx", "-lgmp"], check=True)
    baseline = measure([program, "000,100", str(n)])
    print(f"| inv-000-100, n = {n} | wall s | CPU s | MB | baseline / gfkit |\n|---|---|---|---|---|")
    print(f"| baseline.cpp | {baseline.cells()} | |")
    for title, flags in (("gfkit, every core", []), ("gfkit, one thread", ["--jobs", "1"])):
        ours = gfkit("inv-000-100", n, *flags)
        if ours.output != baseline.output:
            sys.exit("the outputs differ")
        print(f"| {title} | {ours.cells()} | {baseline.wall / ours.wall:.2f} |", flush=True)
    print()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("name", nargs="?", default="", help="only the rules whose name contains this")
    parser.add_argument("--quick", action="store_true", help="half of each large n")
    options = parser.parse_args()
    divisor = 2 if options.quick else 1
    with tempfile.TemporaryDirectory() as directory:
        gfkit("gessel", 10, "--checkpoint", directory)  # This compiles the kernels.
        if options.name in "inv-000-100":
            against_baseline(600 // divisor, directory)
    print("| rule | n | flags | wall s | CPU s | MB | outcome |\n|---|---|---|---|---|---|---|")
    for name, n, flags in ALONE:
        if options.name in name:
            ours = gfkit(name, size := n // divisor if n >= 100 else n, *flags)
            outcome = {0: "b-file", 2: "refused"}.get(ours.status, "failed")
            print(f"| {name} | {size} | {' '.join(flags)} | {ours.cells()} | {outcome} |", flush=True)


if __name__ == "__main__":
    main()
