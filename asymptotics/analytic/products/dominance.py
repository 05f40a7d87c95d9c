"""Which root of unity governs the coefficients of a sum of products.

Let the exponents have the degree d - 1 and the period M. Near a root of unity w, the logarithm of the product at
w exp(-t) is about L(w)/t^d. The root weighs Re L(w)^(1/(d+1)), and no other root weighs as much as the best M-th root.
"""

from __future__ import annotations

from collections.abc import Collection

from flint import acb, arb, fmpq

from asymptotics.analytic.products.exponents import Exponents
from asymptotics.balls import working_precision
from gf.errors import OutOfReach


@working_precision(128)
def dominant(products: Collection[Exponents]) -> tuple[Exponents, int]:
    """The product and the root, 1 or -1, at which L is positive and which is proved to outweigh all others.

    >>> dominant([Exponents(((), (fmpq(-1),)))])[1]  # The product of 1/(1 + x^k).
    -1
    """
    degree = max(e.degree for e in products)
    sizes = {(e, k): size for e in products if e.degree == degree for k, size in enumerate(_sizes(e))}
    real = [(e, k) for e, k in sizes if 2 * k % e.period == 0 and sizes[e, k].real > 0]
    if not real:
        raise OutOfReach("Meinardus' theorem needs a product that grows exponentially as x tends to 1 or to -1")
    best = max(real, key=lambda site: sizes[site].real.mid())
    for (e, k), size in sizes.items():
        if (e, k) != best and not _is_lighter(size, sizes[best].real, degree + 2):
            root = "1" if k == 0 else "-1" if 2 * k == e.period else f"exp(2*pi*i*{fmpq(k, e.period)})"
            raise OutOfReach(f"Meinardus' condition fails: the root of unity {root} is not shown to be negligible")
    return best[0], -1 if best[1] else 1


def _sizes(e: Exponents) -> list[acb]:
    """L(exp(2 pi i k/M))/(d - 1)! for 0 <= k <= M/2. The other half are their conjugates."""
    period, s = e.period, e.degree + 2
    poles = [c.conjugate() / period for c in acb.dft([e.at(k)[e.degree] for k in range(period)])]
    weights = [(m, arb(s).zeta(fmpq(m, period)) / period**s) for m in range(1, period + 1)]
    return [sum((poles[k * m % period] * weight for m, weight in weights), acb(0)) for k in range(period // 2 + 1)]


def _is_lighter(size: acb, best: arb, root: int) -> bool:
    if abs(size) < best:
        return True
    angle = arb.pi() - abs((-size).arg()) if size.real < 0 else size.arg()
    return bool(abs(size) * (angle / root).cos() ** root < best)
