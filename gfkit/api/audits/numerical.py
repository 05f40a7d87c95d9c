"""Lines that are tried numerically, and neither proved nor refuted: limits such as Sum_{n>=1} 1/a(n) = Pi^2/6, and
formulas for a(n) with an integral, or with constants that have no exact arithmetic.

A limit is the last value where the values settle fast. Otherwise it is extrapolated, as a polynomial in 1/n through
the values at multiples of 12, which is enough for terms that are rational on each class of n.
"""

from __future__ import annotations

import re
from functools import partial
from itertools import accumulate
from math import prod
from operator import add, mul
from typing import Any

import mpmath
from flint import arb

from asymptotics.balls import to_ball, working_precision
from gf.errors import InputError, OutOfReach
from gf.expansion.sequences.values import NoValue
from gf.problems.terms import Terms
from gf.syntax.pasted.statements import EQUALS, LIMIT, masked
from gfkit.api.audits.reals import BITS, Real, read_real
from gfkit.sources.entries.claims import listed
from gfkit.sources.entries.relations import read_equation, term_in

TERMS, DIGITS = 240, 9
_STEP, _POINTS = 12, 12
_TRIED = 9  # Terms, for a formula.
_WEIGHT = re.compile(r",? (?:where|with) (?:[a-z]+ )*([A-Za-z]\([a-z]\)) ?= ?([^=]*)$")
_INTEGRALS = (
    r"Integral_\{ ?(?P<x>[a-z]) ?= ?(?P<low>[^{}]+?) ?\.\. ?(?P<high>[^{}]+)\}(?P<body>.*?)(?: ?\bd(?P=x))?\s*$",
    r"[Ii]nt(?:egral)?\((?P<body>.*?), ?(?P<x>[a-z]) ?[=,] ?(?P<low>[^,]+?) ?(?:\.\.|,) ?(?P<high>[^,]+)\)\s*$",
)


def estimated_limit(text: str, terms: Terms) -> tuple[bool, str]:
    """Whether the line agrees with the terms, and what they give. Raises OutOfReach where they do not settle."""
    opening, sign = LIMIT.match(text), EQUALS.search(masked(text))
    if not opening or not sign:
        raise InputError("it does not open with a sum, a product or a limit")
    claimed, table = read_real(text[sign.end() :])[0], listed(terms)
    body = re.sub(r",? (?:as|for) n ?-+> ?\w+\s*$", "", text[opening.end() : sign.start()])
    at = read_equation(f"{body} = 0", False)[0].evaluator(partial(term_in, table))
    indices = range(int(opening["first"]) if opening["first"] else len(table) // 3, max(table, default=0) + 1)
    with working_precision(BITS):
        try:
            rows = [(n, to_ball(sides[0])) for n in indices if (sides := at(n))]
        except NoValue as failure:
            raise InputError(f"one of its terms {failure}") from None
        if len(rows) < _STEP or opening["first"] and rows[0][0] != indices[0]:
            raise OutOfReach("there are too few terms to try it on")
        values = [value for _, value in rows]
        if opening["first"]:
            values = list(accumulate(values, add if text[0] in "Ss" else mul))
        limit = _limit([(n, value) for (n, _), value in zip(rows, values)])
        fits = not abs(claimed.value(claimed.tree) - limit) > (1 + abs(limit)) * arb(10) ** -DIGITS
        return fits, f"the terms give about {limit.mid().str(DIGITS + 1, radius=False)}"


def _limit(rows: list[tuple[int, arb]]) -> arb:
    def extrapolated(points: list[tuple[int, arb]]) -> arb:
        return sum((value * prod(arb(n) / (n - m) for m, _ in points if m != n) for n, value in points), arb(0))

    spaced = rows[::-_STEP][:_POINTS]
    for one, other in ((rows[-1][1], rows[-_STEP + 1][1]), (extrapolated(spaced), extrapolated(spaced[1:]))):
        if abs(one - other) < (1 + abs(one)) * arb(10) ** -(DIGITS + 2):
            return one
    raise OutOfReach("the terms do not show its limit")


def numerical_start(text: str, terms: Terms) -> int | None:
    """The index from which a formula for a(n) gives the first terms, if that is the first or the second."""
    if not (left := re.match(r"\s*a\(n ?([-+] ?[0-9])?\) ?=", text)):
        raise InputError("it does not say what a(n) is")
    if weight := _WEIGHT.search(text):
        text = text[: weight.start()].replace(weight[1], f"({weight[2]})")
    right, shift = text[left.end() :], int((left[1] or "0").replace(" ", ""))
    integral = next(filter(None, (re.search(form, right) for form in _INTEGRALS)), None)
    if integral and re.search(r"[\w)] ?[-+]", masked(right[: integral.start()])):
        raise InputError("an integral is read only as a factor")
    factor = read_real(right[: integral.start()].rstrip(" *") or "1" if integral else right)[0]
    fits = {}
    with working_precision(BITS):
        for index, term in list(listed(terms).items())[:_TRIED]:
            value = factor.value(factor.tree, index - shift) * (_integral(integral, index - shift) if integral else 1)
            fits[index] = abs(value - to_ball(term)) < (1 + abs(to_ball(term))) * arb(10) ** -DIGITS
            if not fits[index] and len(fits) > 1:
                return None
    return next(index for index in fits if fits[index]) if len(fits) == _TRIED else None


def _integral(found: re.Match[str], n: int) -> arb:
    """By mpmath's rule, which takes singular and infinite ends."""

    def number(real: Real, x: arb | None = None) -> Any:
        value = real.value(real.tree, n, x)
        return mpmath.mpf(value.mid().str(40, radius=False)) if value.is_finite() else 0

    body = read_real(re.sub(rf"\b{found['x']}\b", "x", found["body"]).strip(" *"), "nx")[0]
    with mpmath.workdps(26):
        ends = [
            (-1 if "-" in end else 1) * mpmath.inf
            if re.fullmatch(r"(?i)[-+ ]*(?:oo|inf\w*) *", end)
            else number(read_real(end)[0])
            for end in (found["low"], found["high"])
        ]
        return arb(str(mpmath.quad(lambda x: number(body, arb(mpmath.nstr(x, 40)).mid()), ends, maxdegree=6)))
