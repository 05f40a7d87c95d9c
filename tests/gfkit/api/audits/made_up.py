"""Entries made for the tests. Their terms come from plain Python."""

from math import comb
from pathlib import Path

import gfkit

ENTRIES = Path(__file__).parents[3] / "data" / "entries"
CATALAN = [comb(2 * n, n) // (n + 1) for n in range(22)]


def entry(terms, name, *formulas, offset=0, number="A900001", keywords="nonn"):
    fields = [("S", ",".join(map(str, terms))), ("N", name), *(("F", line) for line in formulas)]
    return "".join(f"%{letter} {number} {text}\n" for letter, text in [*fields, ("K", keywords), ("O", f"{offset},1")])


def judged(terms, name, *formulas, **options):
    """The lines after the name."""
    return [line for line in gfkit.audit(entry(terms, name, *formulas, **options)).lines if line.line > 2]
