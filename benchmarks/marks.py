"""Proofs and tables with marks.

Usage: python benchmarks/marks.py

The proofs are those of the 88 marked rules of tests/data/marks.json, each against the same rule with 2 for its mark.
Each table is made in a process of its own.
"""

import json
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path

import gfkit
from gfkit.sources.dispatch import as_source

RULES = json.loads((Path(__file__).parent.parent / "tests/data/marks.json").read_text())["rules"]
TABLES = [
    ("mark t; axiom (0); (k) -> (k+1)^t; (k) -> (i) for i in 1..k", 500),
    ("N(x,t) = 1 + x*t*N + x*N*(N - 1)", 500),
    ("G.f.: (1+x-x*t-sqrt((1+x-x*t)^2-4*x))/(2*x)", 500),
    ("E.g.f.: exp((1+t)*x)*hypergeom([],[2],t*x^2)", 500),
    ("E.g.f.: (t - 1)/(t - exp(x*(t - 1)))", 200),
    ("F(x,q) = 1 + x*F(x,q)*F(q*x,q)", 100),
]


def seconds_to_prove(source):
    start = time.process_time()
    assert gfkit.solve(source).status == "proved"
    return time.process_time() - start


def main():
    print("| Table | Last row | Processor seconds | Peak MB |\n|---|--:|--:|--:|")
    for text, n in TABLES:
        program = f"from gfkit.sources.dispatch import as_source; as_source({text!r}).rows({n})"
        with subprocess.Popen([sys.executable, "-c", program], stderr=subprocess.DEVNULL) as process:
            _, status, usage = os.wait4(process.pid, 0)
        assert status == 0, text
        print(f"| `{text}` | {n} | {usage.ru_utime + usage.ru_stime:.1f} | {usage.ru_maxrss / 1024:.0f} |", flush=True)
    pairs = [(seconds_to_prove(case["rule"]), seconds_to_prove(as_source(case["rule"]).at([2]))) for case in RULES]
    seconds, ratio = [ours for ours, _ in pairs], statistics.median(ours / plain for ours, plain in pairs)
    print(f"\n{len(pairs)} proofs: median {statistics.median(seconds):.2f} s, longest {max(seconds):.1f} s")
    print(f"median ratio to the proof with 2 for the mark: {ratio:.1f}")


if __name__ == "__main__":
    main()
