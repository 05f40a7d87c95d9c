"""The share of multiple sums, coefficients and convolutions that get a proved recurrence, and the processor seconds.

The times leave out the later search for the least recurrence and differential equation.

Usage: python benchmarks/residues.py [DRAWS]. The rows are the cases in tests/data, and seeded double sums of binomials.
"""

import json
import logging
import random
import statistics
import sys
import time
from pathlib import Path

import gfkit
from gfkit.sources.dispatch import as_source
from kernel.proof.certificate import Certificate

DATA = Path(__file__).parent.parent / "tests/data"
TOPS = ["n", "k", "j", "n-k", "n-j", "k+j", "n+k", "n+j", "2*k", "2*j", "2*n", "n+1"]
BOTTOMS = ["k", "j", "j", "k", "n-k", "k-j", "n-j", "2*k", "j+1"]


def double_sum(rng):
    factors = [f"binomial({rng.choice(TOPS)},{rng.choice(BOTTOMS)})" for _ in range(rng.choice([2, 2, 3]))]
    factors += rng.choice([[], [], [], ["(-1)^j"], ["2^k"], ["k!"], ["(1/(j+1))"]])
    last = rng.choice(["n", "k", "k", "n-k", "floor(k/2)"])
    return f"a(n) = Sum_{{k=0..n}} Sum_{{j=0..{last}}} {'*'.join(factors)}"


def row(name, texts):
    proving, checking = [], 0.0
    for text in texts:
        start, source = time.process_time(), as_source(text)
        try:
            proof = source.recurrence()
        except gfkit.OutOfReach as reason:
            print(f"{text}: after {time.process_time() - start:.1f} s, {reason}", file=sys.stderr)
            continue
        proving.append((middle := time.process_time()) - start)
        assert Certificate(proof.statement, proof.links[:-1], proof.links[-1]).check() == proof.sequence
        checking += time.process_time() - middle
    times = f"{statistics.median(proving):.2f} | {max(proving):.1f} | {checking / sum(proving):.2f}"
    print(f"| {name} | {len(proving)} of {len(texts)} | {times} |", flush=True)


if __name__ == "__main__":
    logging.getLogger("gfkit").setLevel(logging.ERROR)
    cases, rng = json.loads((DATA / "sums.json").read_text()).values(), random.Random(1)
    print("| Formulas | Proved | Median s | Most s | Check over proof |\n|---|--:|--:|--:|--:|")
    row("sums.json", [case["text"] for case in cases if case["kind"] in ("double", "extraction", "history")])
    row("Drawn double sums", [double_sum(rng) for _ in range(int(sys.argv[1]) if sys.argv[1:] else 40)])
