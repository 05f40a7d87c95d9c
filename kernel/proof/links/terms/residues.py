"""From a formula for a(n) with multiple sums or coefficients to its terms as a P-recursive sequence.

The formula is a sum of terms, and `kernel.proof.residues.system` checks their recurrence. It may also have a fixed
number of earlier terms, each times a rational function of n: the recurrence is then that of the rest.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from flint import fmpq_mpoly, fmpz_poly

from gf.algebra.operators import Recurrence
from gf.algebra.precursive import PRecursive
from gf.algebra.ratio import Ratio, multivariate, rational_ring, variables_of
from gf.errors import OutOfReach
from gf.problems.term_formula import TermFormula
from gf.record import record
from kernel.derivation.forms import variable
from kernel.proof.chain import Rejected, expect, require
from kernel.proof.fields import damaged, field, polynomial_json, read_object, read_table, strings
from kernel.proof.links.terms.telescoping import sequence_of
from kernel.proof.operator_fields import operator_json, read_operator
from kernel.proof.residues.series import Series
from kernel.proof.residues.system import Direction, Identity, Reduction, System, Witness, composition, in_n
from kernel.proof.residues.terms import RING, UNIT, Shape, T, Term, polynomial
from kernel.proof.residues.translation import Translation

LAST_EVALUATED = (5000, 1000, 170, 70, 40)  # The index, by the depth of the sums and the number of variables.


@record
class Residues:
    """A reduction for each family, in the order in which they come up."""

    reductions: tuple[Reduction, ...]
    recurrence: Recurrence
    version = 3

    def follow(self, subject: object) -> PRecursive:
        return followed(expect(subject, TermFormula), _Stored(self))[0]

    def as_json(self) -> dict[str, Any]:
        reductions = list(map(_reduction_json, self.reductions))
        return {"kind": "residues", "reductions": reductions, "recurrence": operator_json(self.recurrence.coefficients)}


class _Stored:
    def __init__(self, link: Residues) -> None:
        self._link, self._reductions = link, iter(link.reductions)

    def reduction(self, sums: Sequence[Sequence[Term]], series: Series) -> Reduction:
        if (found := next(self._reductions, None)) is None:
            raise Rejected("a family of terms has no reduction")
        return found

    def recurrence(self, system: System) -> Recurrence:
        return self._link.recurrence


def followed(problem: TermFormula, witness: Witness) -> tuple[PRecursive, System]:
    require(not problem.parameters, "the formula has parameters")
    translation = Translation(problem)
    faces, whole = translation.faces, list(translation.whole())
    depth = max((_depth(term.shape) for term in whole), default=0)
    if depth >= len(LAST_EVALUATED):
        raise OutOfReach(
            f"the formula has more than the limit of {len(LAST_EVALUATED) - 1} sums and variables in one term"
        )
    earlier = [face for term in whole if _has_history(term) for face in faces.of(term)]
    linear = _linear_part(earlier)
    rest = (
        term.scaled(_in_t(linear.shifted(-linear.order).coefficients[-1], term.shape))
        for term in whole
        if not _has_history(term)
    )
    system = System(rest, faces, translation.series, witness)
    recurrence = witness.recurrence(system)
    require(not system.applied(recurrence, system.first).numerators, "the sums do not obey the recurrence")
    recurrence, start = composition(recurrence.shifted(linear.order), linear), faces.start - linear.order
    if max([start + recurrence.order, *recurrence.singular_indices()]) > (limit := LAST_EVALUATED[depth]):
        raise OutOfReach(f"the recurrence of the formula needs its terms beyond the limit of n = {limit:,}")
    ring = rational_ring("n")
    return sequence_of(problem, [multivariate(c, ring, 0) for c in recurrence.coefficients], start), system


def _depth(shape: Shape) -> int:
    """The index for a floor comes with an equation."""
    return len(shape.indices) + len(shape.variables) - sum(factor.kind == "zero" for factor in shape.factors)


def _has_history(term: Term) -> bool:
    return any(factor.kind == "sequence" for factor in term.shape.factors)


def _in_t(factor: fmpz_poly, shape: Shape) -> Ratio:
    n = polynomial(variable(T, shape.period, shape.residue))
    return Ratio.of(sum((c * n**i for i, c in enumerate(factor.coeffs())), UNIT * 0))


def _linear_part(terms: Sequence[Term]) -> Recurrence:
    """a(n) less these terms, times their denominators, as the left side of a recurrence that ends at a(n)."""
    scale, lags = UNIT, {0: Ratio.of(UNIT)}
    for value, shape in terms:
        if shape != Shape(shape.factors[:1]) or shape.factors[0].form[1:] != (1,):
            raise OutOfReach("the formula is not linear in a fixed number of earlier terms, with rational coefficients")
        lag = -shape.factors[0].form[0]
        scale, lags[lag] = scale * value.denominator, lags[lag] - value if lag in lags else -value
    order = max(lags)
    parts = [(lags[lag] * Ratio.of(scale)).numerator if lag in lags else UNIT * 0 for lag in range(order, -1, -1)]
    return Recurrence(tuple(in_n(parts, Shape()))).shifted(order)


def _reduction_json(reduction: Reduction) -> dict[str, Any]:
    parts = (p for one in reduction.identities for p in (one.scale, *one.weights, *one.primitives.values()))
    names = [
        RING.names()[i] for i in sorted({RING.nvars() - T, *variables_of(*reduction.masters, *parts)}, reverse=True)
    ]

    def table(value: fmpq_mpoly) -> dict[str, str]:
        return polynomial_json(value.project_to_context(rational_ring(names)))

    identities = [
        {
            "scale": table(one.scale),
            "weights": list(map(table, one.weights)),
            "primitives": [[key if isinstance(key, int) else list(key), table(p)] for key, p in one.primitives.items()],
        }
        for one in reduction.identities
    ]
    offsets = {"narrow": list(reduction.narrow), "wide": list(reduction.wide)}
    return {"names": names, **offsets, "masters": list(map(table, reduction.masters)), "identities": identities}


def read(data: Mapping[str, Any]) -> Residues:
    reductions = (_read_reduction(read_object(part)) for part in field(data, "reductions", list))
    return Residues(tuple(reductions), Recurrence(read_operator(data, "recurrence")))


def _read_reduction(data: Mapping[str, Any]) -> Reduction:
    names = strings(data.get("names"))
    if not names or len({*names} & {*RING.names()}) < len(names):
        raise damaged("'names' has a value that is not known")

    def table(value: object) -> fmpq_mpoly:
        return read_table(value, rational_ring(names), len(names), 3).project_to_context(RING)

    def primitive(pair: object) -> tuple[Direction, fmpq_mpoly]:
        if not isinstance(pair, list) or len(pair) != 2:
            raise damaged("a primitive has the wrong form")
        return pair[0] if isinstance(pair[0], int) else _integers(pair[0]), table(pair[1])

    identities = (
        Identity(
            table(one.get("scale")),
            tuple(map(table, field(one, "weights", list))),
            dict(map(primitive, field(one, "primitives", list))),
        )
        for one in map(read_object, field(data, "identities", list))
    )
    masters = tuple(map(table, field(data, "masters", list)))
    return Reduction(_integers(data.get("narrow")), _integers(data.get("wide")), masters, tuple(identities))


def _integers(values: object) -> tuple[int, ...]:
    if not isinstance(values, list) or not all(isinstance(value, int) and abs(value) < 10**6 for value in values):
        raise damaged("a list of small integers is expected")
    return tuple(values)
