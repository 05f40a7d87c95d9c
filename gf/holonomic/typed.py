"""The sequence that a typed recurrence defines, and where a given sequence contradicts one.

The right side is a sum of hypergeometric terms, so from some n on an operator M annihilates it. M times the left side
is then a homogeneous recurrence. Before that n, and where its leading coefficient vanishes, the equation is used as
it was typed. Where the text divides by a term of the sequence, that is the same equation only while the term is not 0.
So it is used as typed up to an index from which no term is.
"""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from flint import fmpz_poly

from gf.algebra.hypergeometric import ONE, HypergeometricTerm
from gf.algebra.numbers import Term, from_fmpq, term_text
from gf.algebra.operators import VARIABLE, Recurrence, normalised
from gf.algebra.precursive import PRecursive, within_reach
from gf.errors import InputError, OutOfReach
from gf.holonomic.division import holds_from
from gf.holonomic.zeros import nonzero_from
from gf.problems.recurrence import Periodic, RecurrenceProblem
from gf.problems.terms import Terms
from gf.progress import report
from gf.record import record

_ZERO = Recurrence((ONE,))
_EARLY = 50  # A division by zero among so many terms is reported, even where the later ones are not decided.


def sequence_of(problem: RecurrenceProblem) -> PRecursive:
    """Raises InputError where a first value is missing, or contradicts the recurrence.

    Raises OutOfReach where it is not decided whether the recurrence ever divides by zero.
    """
    homogeneous = _product(_annihilator(problem.right), problem.left).shifted(-problem.lowest)
    start = max(_regular_from(problem) + problem.lowest, first_index(problem))
    if not problem.divisors:
        return PRecursive.of(homogeneous, partial(unrolled, problem), start)
    # A value that is given may follow a division by zero, and then need not obey the equation multiplied out.
    start = max([start, *(index + 1 for index, _ in problem.values)])
    sequence = PRecursive.of(homogeneous, partial(unrolled, problem), start)
    unrolled(problem, last := len(sequence.values) + _EARLY)
    safe = nonzero_from(sequence)
    while safe is None or last < safe + problem.left.order:  # A division by zero raises an error.
        unrolled(problem, last := 2 * last)
    return sequence


def first_index(problem: RecurrenceProblem) -> int:
    """Where the sequence begins: at its first value, or at the first term that its range speaks of."""
    indices = [index for index, _ in problem.values[:1]]
    if (start := problem.start) is not None:
        used = (start + shift for shift, c in enumerate(problem.left.coefficients, problem.lowest) if c(start))
        indices.append(max(next(used, start + problem.highest), 0))
    return min(indices, default=0)


def unrolled(problem: RecurrenceProblem, last: int) -> list[Term]:
    """a(0), ..., a(last). Every value that was given is checked, however late."""
    given, offset, order = dict(problem.values), first_index(problem), problem.left.order
    stop = max([last, *given]) + 1
    within_reach(stop - offset - len(given))
    terms: list[Term] = [0] * order
    for index in range(offset, stop):
        report("applying the recurrence", index - offset, stop - offset)
        n, window = index - problem.highest, terms[len(terms) - order :]
        # Where it reaches back before the first term, the equation is used only if that term has the coefficient 0.
        early = [c(n) for c in problem.left.coefficients[: max(order - index + offset, 0)]]
        optional = bool(early) and problem.start is None and (index in given or index == offset)
        applies = (problem.start is None or n >= problem.start) and not any(early) and not optional
        value = problem.next_term(n, window) if applies else None
        if applies and value is None and problem.excess(n, window):
            cause = f"the first values contradict the recurrence at n = {n}, where a({index}) has the coefficient 0"
            raise InputError(cause, f"Check them, or let the recurrence start later, as in 'for n > {n}'.")
        if applies and index not in given:
            _check_divisors(problem, n, window if value is None else [*window, value])
        if value is None and index not in given:
            raise _missing(index, applies)
        if value is not None and given.get(index, value) != value:
            cause = f"a({index}) is given as {term_text(given[index])}, but the recurrence makes it {term_text(value)}"
            raise InputError(cause, f"Check the values and their indices, or add a range, such as 'for n > {n}'.")
        terms.append(given[index] if value is None else value)
    return [0] * offset + terms[order + max(-offset, 0) :]


def _check_divisors(problem: RecurrenceProblem, n: int, window: list[Term]) -> None:
    if problem.divisors and (zero := problem.zero_divisor(n, window)) is not None:
        cause = f"at n = {n} the recurrence divides by a({zero}), which is 0, so it gives no a({n + problem.highest})"
        raise InputError(cause, "If the equation is meant with its divisors multiplied out, write it that way.")


def _missing(index: int, singular: bool) -> InputError:
    why = ", since the recurrence leaves it free" * singular
    return InputError(f"the value of a({index}) is missing{why}", f"Add a({index}) = ..., or give --terms up to it.")


@record
class Agreement:
    """A typed recurrence against a sequence, in the user's n.

    `valid_from` is the least n from which it holds, or None if it never stops failing. `failures` are the n of its
    range at which it fails, as far as they were computed, and `wrong_values` the indices of its false first values.
    It fails also where it has no value, and those n are `undefined` too.
    """

    valid_from: int | None
    failures: tuple[int, ...]
    wrong_values: tuple[int, ...]
    undefined: frozenset[int] = frozenset()

    def confirms(self, problem: RecurrenceProblem) -> bool:
        """Without a range, it need only hold from some n on."""
        return self.valid_from is not None and not self.wrong_values and (problem.start is None or not self.failures)


def decide(problem: RecurrenceProblem, sequence: PRecursive) -> Agreement:
    """For all n. Raises OutOfReach where the sequence may be 0 at an index by which the recurrence divides."""
    annihilator, lowest, cleared = _annihilator(problem.right), problem.lowest, replace(problem, divisors=())
    homogeneous = _product(annihilator, problem.left).shifted(-lowest)

    def differences(last: int) -> list[Term]:
        """Between the two sides, numbered by their lowest index."""
        terms = sequence.terms(last + problem.left.order)
        excesses = (cleared.excess(k - lowest, terms[k : k + problem.left.order + 1]) for k in range(last + 1))
        return [1 if excess is None else from_fmpq(excess) for excess in excesses]

    if (obeyed := holds_from(sequence, homogeneous)) is None:
        start = None
    else:
        start = max(obeyed, _regular_from(problem) + lowest)
        start = holds_from(PRecursive.of(annihilator.shifted(-lowest), differences, start), _ZERO)
    if start is not None and problem.divisors:
        try:
            safe = nonzero_from(PRecursive.of(homogeneous, sequence.terms, obeyed or 0))
        except OutOfReach:
            safe = nonzero_from(sequence)
        start = None if safe is None else max(start, safe)
    last = max([(start or 0), (problem.start or 0) + lowest, -problem.lowest, *dict(problem.values)])
    last = within_reach(last) + problem.left.order + max(lowest, 0)
    found = compare(problem, Terms(tuple(sequence.terms(last))))
    while start is None and not found.failures:
        found = compare(problem, Terms(tuple(sequence.terms(last := 2 * last + 1))))
    return found if start is not None else replace(found, valid_from=None)


def compare(problem: RecurrenceProblem, terms: Terms) -> Agreement:
    """As far as the terms go. A range may reach before them, where they are 0 unless the problem gives a value."""
    given, stop = dict(problem.values), terms.offset + len(terms.values)
    natural = max(terms.offset - problem.lowest, min(terms.offset, 0))
    first = natural if problem.start is None else problem.start

    def term(index: int) -> Term:
        return terms.values[index - terms.offset] if index >= terms.offset else given.get(index, 0)

    valid_from, failures, undefined = min(first, natural), [], []
    for n in range(valid_from, stop - problem.highest):
        window = [term(index) for index in range(n + problem.lowest, n + problem.highest + 1)]
        if (excess := problem.excess(n, window)) == 0:
            continue
        valid_from = n + 1
        # Without a range, nothing is claimed at a pole.
        if n >= first and n not in problem.skipped and (problem.start is not None or n not in problem.poles):
            failures.append(n)
            undefined += [n] * (excess is None)
    wrong = [index for index, value in problem.values if index < stop and term(index) != value]
    return Agreement(valid_from, tuple(failures), tuple(wrong), frozenset(undefined))


def _regular_from(problem: RecurrenceProblem) -> int:
    """An n from which the equation is claimed, and `_annihilator` holds."""
    bounds = [term.regular_from() for term in problem.right] + [n + 1 for n in problem.skipped | problem.poles]
    return max([-problem.lowest if problem.start is None else problem.start, *bounds])


def _annihilator(terms: tuple[HypergeometricTerm, ...]) -> Recurrence:
    """Of their sum. A polynomial times c^n needs only constant coefficients, which have no singular index.

    With a factor of the period m, S^m - c^m lowers its degree, where S is the shift.
    """
    plain = [term for term in terms if not (term.factorials or term.binomials or term.denominator.degree())]
    operator = _ZERO
    for term in plain:
        (above, below), period = term.ratio(), len(term.cycle) if isinstance(term, Periodic) else 1
        lowering = Recurrence((-(above**period), *[fmpz_poly()] * (period - 1), below**period))
        for _ in range(term.numerator.degree() + 1):
            operator = _product(lowering, operator)
    for term in (term for term in terms if term not in plain):
        report("removing the right side of the recurrence")
        above, below = term.ratio()
        # The operator so far turns the term into top/bottom times its part without the rational function.
        top, bottom = fmpz_poly(), ONE
        for i, c in reversed(list(enumerate(operator.coefficients))):
            at = VARIABLE + i
            top, bottom = top * above(at), bottom * below(at)
            top, bottom = top * term.denominator(at) + c * term.numerator(at) * bottom, bottom * term.denominator(at)
        if top:
            at = VARIABLE + 1
            step = Recurrence(normalised([-top(at) * above * bottom, top * below * bottom(at)]))
            operator = _product(step, operator)
    return operator


def _product(first: Recurrence, second: Recurrence) -> Recurrence:
    total = [fmpz_poly() for _ in range(first.order + second.order + 1)]
    for i, outer in enumerate(first.coefficients):
        for j, inner in enumerate(second.shifted(i).coefficients if outer else ()):
            total[i + j] += outer * inner
    return Recurrence(tuple(total))
