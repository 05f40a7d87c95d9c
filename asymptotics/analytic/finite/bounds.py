"""The known series of a formula: tails of infinite sums and products, integrals, and unknowns at x^2, x^3, ...

The bound on an unknown is a hypothesis, which the sweep has to confirm. The others follow from it.
"""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from math import ceil, log

from flint import arb, arb_poly

from asymptotics.analytic.finite.known import Known, TooWide
from asymptotics.analytic.finite.tails import Tail
from asymptotics.analytic.finite.terms import exact_terms
from gf.errors import OutOfReach
from gf.expansion.formulas.arithmetic import Arithmetic
from gf.expansion.formulas.terms import Branch
from gf.problems.expression import Calculus, Iterated
from gf.problems.traversal import unknowns_of

FEWEST_TERMS, MOST_TERMS = 80, 5000


@dataclass(frozen=True)
class Bounds:
    """Each series gets enough terms for so many `bits`, up to about this `radius`.

    >>> from gf.syntax.formulas.parser import parse_formula
    >>> formula = parse_formula("Sum_{k>=1} x^(k^2)")
    >>> first, known = Bounds(Branch(formula, {}), 0.25, 64).best({1: formula.wanted})
    >>> float(known.radius), known.terms[:5]
    (0.75, [0, 1, 0, 0, 1])
    """

    branch: Branch
    radius: float
    bits: int
    hypotheses: dict[str, Known] = field(default_factory=dict)

    def hypothesis(self, name: str) -> Known:
        """On a disc that is a little smaller than that of convergence, and holds the squares of its points."""
        if name not in self.hypotheses:
            radius = 0.95 * self.radius**1.1
            count = self._count(self.radius**2 / radius, arb(1e4))
            terms = exact_terms(self.branch, self.branch.definitions.plain(name), count)
            bound = 100 * (1 + arb_poly([abs(term) for term in terms])(radius))
            self.hypotheses[name] = Known(terms, arb(radius), bound.upper())
        return self.hypotheses[name]

    def best(self, choices: Mapping[int, Iterated | Calculus]) -> tuple[int, Known]:
        """Of tails by their first indices, or of one integral: that with a bound on the largest disc."""
        radii = {3 * self.radius, 1.5 * self.radius, 1.2 * self.radius, self.radius**0.3, self.radius**0.6}
        arithmetic = Arithmetic(self.branch.definitions)
        for radius in sorted((radius for radius in radii if radius > 1.05 * self.radius), reverse=True):
            for first, tree in choices.items():
                with suppress(TooWide):
                    index = tree.index if isinstance(tree, Iterated) else ""
                    bound = Tail(index, first, arb(radius), arithmetic, self.hypothesis).bound(tree)
                    fixed = (2 * len(self.hypotheses[name].terms) for name in unknowns_of(tree))  # By the hypotheses.
                    count = min([self._count(1.02 * self.radius / radius, bound), *fixed])
                    return first, Known(exact_terms(self.branch, tree, count), arb(radius), bound)
        what = f"the tail of an infinite {tree.kind.lower()}" if isinstance(tree, Iterated) else "an integral"
        raise OutOfReach(f"no bound was found on {what}")

    def _count(self, ratio: float, bound: arb) -> int:
        needed = self.bits * log(2) + float((1 + bound).log())
        if not needed < -log(ratio) * MOST_TERMS:
            raise OutOfReach(f"an infinite sum or a series at x^2 would need more than {MOST_TERMS:,} terms")
        return max(ceil(needed / -log(ratio)), FEWEST_TERMS)
