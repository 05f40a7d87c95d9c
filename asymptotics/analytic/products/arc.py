"""The value of a coefficient by Cauchy's integral over the major arc. It is numerical, and no proof rests on it.

Meinardus' form is the limit of this integral, but comes near it only like a small power of n. Here the factor in front
is kept whole, and the logarithm of the product at exp(-t) keeps its terms (-t)^k zeta(1 - k) D(-k)/k! while they
shrink. The path is Wright's: a circle about t = 0 through the saddle point. For partitions this gives the Bessel
function in the first term of Rademacher's series. The other roots of unity are left out.
"""

from __future__ import annotations

from math import factorial

from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_poly

from asymptotics.analytic.products.exponents import Exponents
from asymptotics.analytic.products.numbers import Balls, dirichlet_value, pole_terms
from asymptotics.balls import working_precision
from gf.record import record

MOST_POWERS, SHRINKING = 12, 20  # The terms in t^k shrink until k t times the period is 4 pi^2, about twice this.
POINTS, WIDTHS = 48, 12  # On half of the arc, which ends so many standard deviations from the saddle point.


@record
class MajorArc:
    """a(stride m + i) is about sign^m [y^m] of R_i(sign y) times the product. Each R_i has a top and a bottom.

    >>> one = (fmpq(1),)
    >>> round(float(MajorArc(Exponents((one,)), 1, ((one, one),))(30)), -1)  # 30 has 5604 partitions.
    5600.0
    """

    exponents: Exponents
    sign: int
    sections: tuple[tuple[tuple[fmpq, ...], ...], ...]  # As coefficients, since results are pickled.

    def __call__(self, n: int) -> arb | None:
        """At the caller's precision. None where the product has no share in a(n), or n is too small."""
        m, i = divmod(n, len(self.sections))
        top, bottom = (fmpq_poly(list(side)) for side in self.sections[i])
        if not (top and m):
            return None
        order, _ = zero_at(top, bottom, self.sign)
        with working_precision(ctx.prec + abs(order) * m.bit_length()):  # So many bits cancel in the factor.
            return self._integral(m, acb_poly(top), acb_poly(bottom), order)

    def _integral(self, m: int, top: acb_poly, bottom: acb_poly, order: int) -> arb | None:
        e = self.exponents
        h, power = pole_terms(Balls(), e), 1 - dirichlet_value(e, 0)  # With the t of dt = i t d(angle).
        if not (found := _saddle(m, h, power + order)):
            return None
        radius, variance = found
        count = min(MOST_POWERS, max(1, int(SHRINKING / (e.period * float(radius)))))
        terms = ((-1) ** k * arb(1 - k).zeta() * dirichlet_value(e, k) / factorial(k) for k in range(1, count + 1))
        regular, poles = acb_poly([0, *terms]), acb_poly([0, *h.values()])
        step, total = (arb.pi() / len(h)).min(WIDTHS / variance.sqrt()) / POINTS, acb(0)
        for point in range(POINTS):
            t = radius * acb(0, step * (2 * point + 1) / 2).exp()
            y = self.sign * (-t).exp()
            total += top(y) / bottom(y) * (m * t + poles(1 / t) + power * t.log() + regular(t)).exp()
        value = self.sign ** (m % 2) * Balls().exp_of_slope(e) * total.real * step / arb.pi()
        return value if value.rel_accuracy_bits() > 20 else None


def zero_at(top: fmpq_poly, bottom: fmpq_poly, sign: int) -> tuple[int, fmpq]:
    """(v, c) such that the quotient is about c t^v at sign exp(-t).

    >>> zero_at(fmpq_poly([1, 0, -1]), fmpq_poly([1]), 1)
    (1, 2)
    """
    near = fmpq_poly([sign, -sign])
    (i, a), (j, b) = (next((i, c) for i, c in enumerate(p(near).coeffs()) if c) for p in (top, bottom))
    return i - j, a / b


def _saddle(m: int, h: dict[int, arb], power: fmpq) -> tuple[arb, arb] | None:
    """The small t at which m t + the sum of h_j/t^j + power log t is least, and its curvature in log t."""
    d = len(h)
    t = (d * h[d] / m).root(d + 1).mid()
    for _ in range(100):
        slope = m * t + power - sum(j * c / t**j for j, c in h.items())
        if not (variance := m * t + sum(j * j * c / t**j for j, c in h.items())) > 0:
            break
        if slope * slope < variance / 100:
            return t, variance
        t = (t * (-slope / variance).tanh().exp()).mid()
    return None
