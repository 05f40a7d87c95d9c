"""Inhomogeneous differential approximants (Guttmann and Joyce; Hunter and Baker).

    P(x) + Q_0(x) F + Q_1(x) theta F + ... + Q_K(x) theta^K F = O(x^n),    theta = x d/dx

At a simple root z of Q_K a solution behaves like (1 - x/z)^(K - 1 - Q_{K-1}(z) / (z Q_K'(z))). Beckermann and
Labahn's iteration gives the approximants of one order for every n in a single pass. It runs in floating point, beside
a copy modulo a prime that says which pivots are exactly 0, so terms that are exactly D-finite need no special care.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence

from flint import acb, acb_poly, arb, arb_poly, ctx, fmpz_poly, nmod_poly

from asymptotics.balls import working_precision
from asymptotics.estimates.errors import Estimate, median, trend_error
from gf.algebra.numbers import Term
from gf.algebra.primes import PRIME_BOUND, primes_below
from gf.algebra.series import from_terms, modulo
from gf.progress import report
from gf.record import record

ORDERS = (1, 2, 3, 4, 6, 8)
MOST_TERMS = 500
SURVEY_TERMS = 120
PREFIXES = (0.88, 0.94, 1.0)
FAMILY = 3  # Approximants of each order at each prefix, from consecutive numbers of terms.


@record
class Approximant:
    order: int
    leading: acb_poly
    second: acb_poly

    def singularity(self, seed: acb) -> tuple[arb, arb] | None:
        """mu and alpha at the root that Newton's iteration finds from the seed."""
        derivative, z = self.leading.derivative(), seed.mid()
        for _ in range(80):
            step = (self.leading(z).mid() / derivative(z).mid()).mid()
            z = (z - step).mid()
            if not abs(z - seed) < abs(seed) / 5:
                return None
            if abs(step) < abs(z) * arb(2) ** -(ctx.prec // 3):
                size = arb_poly([abs(c) for c in self.leading.coeffs()])(abs(z))
                if abs(z * derivative(z)).mid() < size * arb(2) ** -(ctx.prec // 4):
                    return None  # A multiple root is known to few digits, and its exponent needs another formula.
                alpha = self.second(z).mid() / (z * derivative(z)).mid() - self.order
                return (1 / abs(z)).mid(), alpha.real.mid()
        return None

    def roots(self, growth: arb) -> list[complex]:
        """All singularities, times a rough growth rate, to a few digits."""
        scaled = [(c.real / growth**i).mid() for i, c in enumerate(self.leading.coeffs())]
        size = max((abs(c) for c in scaled), default=arb(0))
        rounded = fmpz_poly([(c / size * 2**200).mid().floor().unique_fmpz() for c in scaled] if size else [])
        with working_precision(30):
            return [complex(root) for root, _ in rounded.complex_roots() if 1e-3 < abs(root) < 1e3]


class Approximants:
    """The approximants of all orders that the first n terms give, for the last n and for the parts `traced`."""

    def __init__(self, terms: Sequence[Term], traced: Collection[float] = ()) -> None:
        terms = terms[:MOST_TERMS]
        self.precision = 500 + 5 * len(terms)
        self.lengths = sorted({round(len(terms) * part) for part in PREFIXES})
        self.survey_length = min(len(terms), SURVEY_TERMS)
        self.traced = sorted({round(len(terms) * part) for part in traced})
        wanted = {n - k for n in (*self.lengths, *self.traced) for k in range(FAMILY)} | {self.survey_length}
        self.by_length: dict[int, list[Approximant]] = {n: [] for n in wanted}
        orders = [order for order in ORDERS if 3 * (order + 2) <= len(terms)]
        with working_precision(self.precision):
            for done, order in enumerate(orders):
                report("differential approximants", done, len(orders))
                for n, approximant in _iterate(terms, order, wanted).items():
                    self.by_length[n].append(approximant)

    def family(self, length: int, seed: acb) -> list[tuple[arb, arb]]:
        """(mu, alpha) from each approximant that has a singularity near the seed; nothing if most have none."""
        members = [approximant for k in range(FAMILY) for approximant in self.by_length.get(length - k, [])]
        higher = [approximant for approximant in members if approximant.order > 1]
        members = higher if len(higher) >= 2 * FAMILY else members
        with working_precision(self.precision):
            found = [pair for approximant in members if (pair := approximant.singularity(seed))]
        return found if 2 * len(found) > max(len(members), 4) else []

    def estimate(self, seed: acb) -> tuple[Estimate, Estimate] | None:
        """The medians of mu and alpha, with errors from the family's spread and from shorter prefixes."""
        families = [self.family(length, seed) for length in self.lengths]
        if len(families) < len(PREFIXES) or not all(families):
            return None

        def summarise(part: int) -> Estimate:
            medians = [median(pair[part] for pair in family) for family in families]
            spread = median(abs(pair[part] - medians[-1]) for pair in families[-1])
            return Estimate.around(medians[-1], 10 * spread, trend_error(self.lengths, medians))

        return summarise(0), summarise(1)

    def survey(self, growth: arb) -> list[list[complex]]:
        """The singularities of a few approximants, times a rough growth rate."""
        with working_precision(self.precision):
            return [approximant.roots(growth) for approximant in self.by_length[self.survey_length][-5:]]

    def stable_roots(self, growth: arb, tolerance: float) -> list[complex]:
        """Those of the survey that most approximants share, the nearest first."""
        surveys = self.survey(growth)

        def votes(z: complex) -> int:
            return sum(any(abs(z - w) < tolerance * abs(z) for w in roots) for roots in surveys)

        return sorted((z for roots in surveys for z in roots if votes(z) > max(1, len(surveys) / 2)), key=abs)


def _iterate(terms: Sequence[Term], order: int, wanted: Collection[int]) -> dict[int, Approximant]:
    length, series = len(terms), from_terms(terms)
    prime = next(p for p in primes_below(PRIME_BOUND) if series.denom() % p)
    columns = [series**0, series]
    for _ in range(order):
        columns.append(columns[-1].derivative().left_shift(1))
    # Only Q_{K-1} and Q_K are kept of each row, interleaved. A residual loses its lowest term at every step.
    residuals = [arb_poly(column.numer()) * (1 / arb(column.denom())) for column in columns]
    shadows: list[nmod_poly] = [modulo(column, prime) for column in columns]
    rows = [arb_poly([])] * order + [arb_poly([1]), arb_poly([0, 1])]
    degrees, found = [0] * len(columns), {}
    for n in range(1, length + 1):
        active = [j for j, shadow in enumerate(shadows) if shadow[0] != 0]
        pivot = min(active, key=degrees.__getitem__, default=None)
        for j in active:
            if pivot is not None and j != pivot:
                factor = (residuals[j][0].mid() / residuals[pivot][0].mid()).mid()
                residuals[j] -= residuals[pivot] * factor
                rows[j] -= rows[pivot] * factor
                shadows[j] -= shadows[pivot] * (shadows[j][0] / shadows[pivot][0])
        for j in range(len(columns)):
            if j == pivot:
                residuals[j], shadows[j] = residuals[j].truncate(length - n), shadows[j].truncate(length - n)
                rows[j], degrees[j] = rows[j].left_shift(2), degrees[j] + 1
            else:
                residuals[j], shadows[j] = residuals[j].right_shift(1), shadows[j].right_shift(1)
        if n in wanted:
            lowest = min(reversed(range(len(columns))), key=degrees.__getitem__)
            row = [c.mid() for c in rows[lowest].coeffs()]
            if any(not c.is_zero() for c in row[1::2]):
                found[n] = Approximant(order, acb_poly(row[1::2]), acb_poly(row[::2]))
    return found
