"""The search for a formula against the rest of `recurrence`, and a long count of a sum against adding it up.

Usage: python benchmarks/term_formulas.py. Times are processor seconds.
"""

import json
import logging
import os
import statistics
import time
from pathlib import Path

import gfkit
from gfkit.sources.explicit import proved_formula

DATA = Path(__file__).parent.parent / "tests/data"
WITHOUT = [
    "Av(1234)",
    DATA.parent.parent / "examples/rules/baxter.rule",
    DATA.parent.parent / "examples/rules/inv-000-102.rule",
    "a(n) = n*a(n-1) + a(n-2), a(0) = 3, a(1) = 1",
    "a(n) = (n+1)*a(n-1) - n^2*a(n-2) + 2*a(n-3), a(0) = a(1) = a(2) = 1",
    "E.g.f.: exp(x)*BesselJ(0,x)*log(1-x)",
]
APERY = "a(n) = Sum_{k=0..n} binomial(n,k)^2*binomial(n+k,k)^2"


def timed(work, *arguments, **options):
    """With the time of child processes."""
    start = sum(os.times()[2:4]) + time.process_time()
    return work(*arguments, **options), sum(os.times()[2:4]) + time.process_time() - start


def searching():
    print("| Source | Formula | `recurrence` s | Of that, the search s |\n|---|---|--:|--:|")
    for source in WITHOUT:
        result, seconds = timed(gfkit.recurrence, source)
        found, search = timed(proved_formula, result.sequence)
        print(f"| {getattr(source, 'name', source)} | {'yes' if found else 'no'} | {seconds:.2f} | {search:.3f} |")


def finding():
    cases = [(case["shape"], case["text"]) for case in json.loads((DATA / "formulas.json").read_text()).values()]
    cases += [line.partition(" ")[::2] for line in (DATA / "more-formulas.txt").read_text().splitlines()]
    results, seconds = zip(*(timed(gfkit.recurrence, text) for _, text in cases))
    formulas = [result.as_json()["formula"] for result in results]
    right = sum(
        bool(formula) and (shape == "sum" or "Sum" not in formula) for (shape, _), formula in zip(cases, formulas)
    )
    times = f"median {statistics.median(seconds):.2f} s, most {max(seconds):.2f} s"
    print(f"\n{right} of {len(cases)} get their shape: {times}")


def counting():
    (terms, quick), (added, slow) = (timed(gfkit.count, APERY, 1000, direct=direct) for direct in (False, True))
    assert terms == added
    print(f"\nApery's sum to 1,000: {quick:.2f} s, {slow / quick:.0f} times the speed of adding up")
    print(f"to 10,000: {timed(gfkit.count, APERY, 10_000)[1]:.2f} s")
    bell = "a(0) = 1; a(n) = Sum_{k=0..n-1} binomial(n-1,k)*a(k)"
    print(f"Bell's numbers to 1,000, over the whole history: {timed(gfkit.count, bell, 1000)[1]:.2f} s")


if __name__ == "__main__":
    logging.getLogger("gfkit").setLevel(logging.ERROR)
    for text in (APERY, "M = 1 + x*M + x^2*M^2", "Av(132)"):
        gfkit.recurrence(text)  # So that no row pays for the imports.
    searching()
    finding()
    counting()
