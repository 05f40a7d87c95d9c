"""Division and least orders for P-recursive sequences, against their terms."""

from fractions import Fraction
from math import comb, factorial

import pytest
from flint import fmpz_poly
from hypothesis import given, settings
from hypothesis import strategies as st

from gf.algebra.operators import VARIABLE as N
from gf.algebra.operators import DifferentialEquation, Recurrence
from gf.algebra.precursive import PRecursive
from gf.errors import OutOfReach
from gf.holonomic.division import holds_from, satisfies
from gf.holonomic.expand import residues
from gf.holonomic.least import least_equation, least_recurrence
from gf.holonomic.typed import _product, decide, sequence_of
from gf.problems.terms import Terms
from gf.syntax.recurrences.parser import parse_recurrence

seeded = settings(max_examples=60, derandomize=True, deadline=None)
polynomials = st.lists(st.integers(-4, 4), min_size=1, max_size=3).map(fmpz_poly).filter(bool)
recurrences = st.lists(polynomials, min_size=2, max_size=3).map(lambda row: Recurrence(tuple(row)))


def started(recurrence, start=0):
    """A solution from `start` on, with arbitrary values wherever it is free."""
    start = max([start, *(index + 1 - recurrence.order for index in recurrence.singular_indices())])
    return PRecursive.of(recurrence, lambda last: [k * k - 3 for k in range(last + 1)], start)


def typed(text):
    return sequence_of(parse_recurrence(text))


@seeded
@given(recurrences, recurrences, recurrences, st.integers(0, 4), st.booleans())
def test_division_agrees_with_sixty_terms(factor, left, other, start, related):
    terms = started(factor, start).terms(80)
    sequence = PRecursive.of(_product(left, factor), lambda last: terms, started(factor, start).start)
    conjecture = _product(other, factor) if related else other
    failures = conjecture.failures(Terms(tuple(terms[:60])))
    expected = None if failures and failures[-1] > 40 else max(failures, default=-1) + 1
    assert holds_from(sequence, conjecture) == expected


@seeded
@given(recurrences, recurrences)
def test_a_right_factor_is_found_again(factor, left):
    known = started(factor)
    sequence = PRecursive.of(_product(left, factor), known.terms, known.start)
    least, equation = least_recurrence(sequence), least_equation(sequence)
    assert least.recurrence.order <= factor.order and least.terms(60) == known.terms(60)
    assert not equation.recurrence().failures(Terms((0,) * 30 + tuple(known.terms(60)), -30))


def test_a_recurrence_that_holds_for_a_thousand_terms_is_still_refuted():
    late = typed("(n-1000)*a(n) = 2*(n-1000)*a(n-1), a(0) = 0, a(1000) = 1")
    assert holds_from(late, Recurrence((-3 * N**0, N**0))) is None
    assert holds_from(late, Recurrence((-2 * N**0, N**0))) == 1000


def test_a_difference_that_dies_out_late_is_seen():
    sequence = typed("(n+1)*a(n+1) = (70-n)*a(n), a(0) = 1")
    assert sequence.terms(70) == [comb(70, k) for k in range(71)]
    assert holds_from(sequence, Recurrence((N**0,))) == 71


def test_an_equation_must_hold_at_the_lowest_powers_too():
    geometric = DifferentialEquation((-N, 1 - N))
    assert satisfies(typed("a(n) = a(n-1), a(0) = 1"), geometric)
    assert not satisfies(typed("a(n) = a(n-1) for n > 1, a(0) = 2, a(1) = 1"), geometric)
    assert not satisfies(typed("a(n) = 0 for n > 0, a(0) = 1"), DifferentialEquation((N**0,)))


def test_a_singular_index_out_of_reach_is_said_to_be():
    with pytest.raises(OutOfReach, match="limit"):
        typed("(n - 10^9)*a(n) = a(n-1), a(0) = 1")


@pytest.mark.parametrize(
    ("text", "valid_from", "failures"),
    [
        ("a(n) = n*a(n-1) + (-1)^n", 1, ()),
        ("a(n) = (n-1)*(a(n-1) + a(n-2)) for n > 5", 2, ()),
        ("a(n+1) = (n+1)*a(n) - (-1)^n", 0, ()),
        ("(n-7)*a(n)/(n-7) = n*a(n-1) + (-1)^n", 8, ()),
        ("a(n) = n*a(n-1) + (-1)^n + binomial(n, 30)", None, (30,)),
        ("a(n) = n*a(n-1) + 1", None, (1,)),
    ],
)
def test_typed_conjectures_on_derangements(text, valid_from, failures):
    found = decide(parse_recurrence(text), typed("a(n) = (n-1)*(a(n-1) + a(n-2)), a(0) = 1, a(1) = 0"))
    assert (found.valid_from, found.failures[:1]) == (valid_from, failures)


def test_residues_stop_before_a_division_that_fails():
    sequence = typed("n*a(n) = a(n-1), a(0) = 1")
    assert sequence.terms(3) == [Fraction(1, factorial(k)) for k in range(4)]
    assert residues(sequence, 20, 7) == [pow(factorial(k), -1, 7) for k in range(7)]
