"""Recurrences mean what was typed: floors, divisors, ranges, SymPy's forms, and the plain evaluator as a net."""

import logging
import random
from dataclasses import replace
from fractions import Fraction
from math import comb

import pytest
import sympy

import gfkit
from gf.algebra.operators import VARIABLE, Recurrence
from gf.algebra.precursive import PRecursive
from gf.errors import Fault, InputError, OutOfReach
from gf.holonomic.typed import compare, sequence_of
from gf.holonomic.zeros import nonzero_from
from gf.plain import recurrences as plain
from gf.plain.budget import Budget, first_terms
from gf.problems.terms import Terms
from gf.syntax.recurrences import parser as recurrence_parser
from gf.syntax.recurrences.parser import parse_recurrence
from gf.syntax.recurrences.printer import recurrence_text
from gf.syntax.recurrences.terms import Expander

FIBONACCI = [0, 1, 1, 2, 3, 5, 8, 13]


@pytest.mark.parametrize(
    ("text", "formula", "note"),
    [
        ("a(n) = [n^2/4]", lambda n: n * n // 4, "floor"),
        ("a(n) = [n/2]*[(n+1)/2]", lambda n: n * n // 4, "floor"),
        ("a(n) = a(n-1) + [n/2], a(0) = [7/2]", lambda n: n * n // 4 + 3, "floor"),
        ("a(n) = [[n/2]/3 + 1/2]", lambda n: (2 * (n // 2) + 3) // 6, "floor"),
        (r"a_n = \lfloor (5-n)/3 \rfloor 2^n + ⌈n^3/7⌉", lambda n: (5 - n) // 3 * 2**n - -(n**3) // 7, None),
        ("a(n) = a(n-1) + Floor[n/2] + n! - (n-1)!, a(0) = 1", lambda n: n * n // 4 + sympy.factorial(n), None),
        ("a(n) = [n*(n+1)/2]", lambda n: comb(n + 1, 2), None),
        ("a(n) = (n-1)*[a(n-1) + a(n-2)], a(0) = 1, a(1) = 0", sympy.subfactorial, None),
        ("a(n) = [(4n-2)/(n+1)]*a(n-1), a(0) = 1", sympy.catalan, "group"),
    ],
)
def test_floors_and_square_brackets(text, formula, note, caplog):
    with caplog.at_level(logging.WARNING, "gfkit"):
        assert gfkit.count(text, 60) == [formula(n) for n in range(61)]
    notes = [message for message in caplog.messages if "[" in message]
    assert bool(notes) == bool(note) and all(note in message for message in notes)


def test_a_floor_is_proved_and_a_bracket_in_a_series_groups():
    solution = gfkit.solve("a(n) = [n^2/4]")
    x = sympy.Symbol("x")
    assert sympy.cancel(solution.closed_form - x**2 / ((1 - x) ** 3 * (1 + x))) == 0
    assert gfkit.check(solution.certificate).status == "proved"
    verdict = gfkit.verify(solution, recurrence="a(n) = [n^2/4] for n >= 0")
    assert gfkit.check(verdict.certificate).status == "proved" and "floor(n^2/4)" in str(verdict)
    assert gfkit.verify(solution, recurrence="a(n) = [n^2/4 + n/1000]").status == "refuted"
    assert gfkit.count("F(x) = [1 + x/2]^2", 2) == [1, 1, Fraction(1, 4)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a(n) = [2^n/3]", "round down, or only group"),
        ("a(n) = [2^(n-1)]", "round down, or only group"),
        ("a(n) = [n^2/(n+1)]", "round down, or only group"),
        ("a(n) = [3*a(n-1)/2], a(0) = 2", "round down, or only group"),
        ("a(n+1)/a(n) = 7, a(0) = 0", r"divides by a\(0\)"),
        ("a(n+1)/a(n) = (n-300)/(n+1), a(0) = 1", r"divides by a\(301\)"),
        ("a(n-1)/a(n) = 2, a(0) = 0", r"divides by a\(1\)"),
        ("a(n)^2/a(n) = n - 70", r"divides by a\(70\)"),
        ("a(n) = a(n-1) + 0/a(n-1) - 1, a(0) = 150", r"divides by a\(150\)"),
        ("a(n) = a(n-1) + a(n-5)/a(n-5), a(0) = 1", r"uses a\(-4\)"),
        ("a(n) = a(n-1) + (n-3)!/(n-3)!, a(0) = 1", r"a\(1\) is missing"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        gfkit.recurrence(text)


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("a(n) = [(n+1)/2]*a(n-1), a(0) = 1", [1, 1, 1, 2, 4]),
        ("a(n) = a(n-1) + [n = 3], a(0) = 0", [0, 0, 0, 1, 1]),
        ("a(n) = a(n-1) + [n even], a(0) = 0", [0, 0, 1, 1, 2]),
        ("a(n) = a(n-1) + floor(n/2)*n!, a(0) = 0", [0, 0, 2, 8, 56]),
        ("a(n) = a(n-1) + floor(2^n/3), a(0) = 0", [0, 0, 1, 3, 8]),
        ("a(n) = floor(n^2/100003)", [0, 0, 0, 0, 0]),
    ],
)
def test_what_is_no_linear_recurrence_is_a_formula_for_the_terms(text, terms):
    assert gfkit.count(text, 4) == terms


@pytest.mark.parametrize(
    ("source", "conjecture", "status", "index"),
    [
        ("1+x", "a(n+1)/a(n) = 7 for n >= 2", "refuted", 2),
        ("1+x", "a(n+1)/a(n) = 7", "refuted", 0),
        ("(1+x)^500", "a(n+1)/a(n) = (500-n)/(n+1) for n >= 0", "refuted", 501),
        ("1/(1-x^2)", "a(n+2)/a(n) = 1", "refuted", 1),
        ("x/(1-x)^2 - 150/(1-x)", "a(n+1)/a(n) = 1 + 1/a(n) for n >= 0", "refuted", 150),
        ("1/(1-x)", "a(n) = a(n-1)*(n-500)/(n-500) for n >= 1", "refuted", 500),
        ("1/(1-x)", "a(n) = a(n-1) + 0/binomial(2n, n+3) for n >= 1", "refuted", 1),
        ("1/(1-x)", "a(n) = a(n-1)*(n-500)/(n-500) for n >= 1, n != 500", "proved", 501),
        ("1/(1-7x)", "a(n+1)/a(n) = 7 for n >= 2", "proved", 0),
        ("x/(1-x-x^2)", "a(n+1)/a(n) = 1 + a(n-1)/a(n)", "proved", 1),
        ("1/(1+3x+x^2)", "(a(n+1) + a(n-1))/a(n) = -3", "proved", 1),
        ("1/(1-x+2x^2)", "a(n+1)/a(n) = 1 - 2*a(n-1)/a(n)", "conjectured", 1),
    ],
)
def test_a_divisor_of_a_conjecture_must_not_vanish(source, conjecture, status, index):
    verdict = gfkit.verify(source, recurrence=conjecture)
    assert (verdict.status, verdict.first_mismatch if status == "refuted" else verdict.valid_from) == (status, index)
    if status == "proved":
        assert verdict.certificate["conjecture"] == conjecture
        assert gfkit.check(verdict.certificate).status == "proved"


def test_check_rejects_a_divisor_that_vanishes():
    certificate = gfkit.verify("(1+x)^200", recurrence="(n+1)*a(n+1) = (200-n)*a(n) for n >= 0").certificate
    assert gfkit.check(certificate).status == "proved"
    forged = certificate | {"conjecture": "a(n+1)/a(n) = (200-n)/(n+1) for n >= 0"}
    assert "does not obey" in gfkit.check(forged).reason
    certificate = gfkit.recurrence("(n+1)*a(n+1) = (200-n)*a(n), a(0) = 1").certificate
    certificate["problem"]["text"] = "a(n+1)/a(n) = (200-n)/(n+1), a(0) = 1"
    assert "divides by a(201)" in gfkit.check(certificate).reason


def test_a_released_certificate_whose_range_starts_too_early():
    certificate = gfkit.verify("E.g.f.: -log(1-x)", recurrence="a(n) = (n-1)! for n >= 1").certificate
    checked = gfkit.check(certificate | {"conjecture": "a(n) = (n-1)! for n >= 0\n"})
    assert (checked.status, checked.valid_from) == ("proved", 1)


def test_the_net_raises_no_false_alarm():
    assert gfkit.verify([1, 1, 1], recurrence="(n-5)/(n-5)*a(n) = a(n-1) for n > 0").status == "conjectured"
    assert gfkit.verify("1/(1-x)", recurrence="a(n) = a(n-1) + a(n+40) - a(n+40)").status == "proved"
    assert gfkit.verify("1/(1-x) + x^60/(1-2x)", recurrence="a(n) = a(n-1) for n > 0").first_mismatch == 60


def test_a_source_with_a_divisor():
    assert gfkit.recurrence("a(n+1)/a(n) = (n+1)/n, a(0) = 0, a(1) = 1").terms(5) == [0, 1, 2, 3, 4, 5]
    assert gfkit.recurrence("a(n+1)/a(n) = 2, a(0) = 0, a(1) = 3").terms(3) == [0, 3, 6, 12]
    undecided = "a(n+1)/a(n) = 1 - 2*a(n-1)/a(n), a(0) = a(1) = 1"
    assert gfkit.count(undecided, 6) == [1, 1, -1, -3, -1, 5, 7]
    assert gfkit.solve(undecided).status == "conjectured"


def test_a_divisor_of_a_polynomial_must_not_vanish():
    x, F = sympy.symbols("x F")
    with pytest.raises(InputError, match="divides by zero"):
        gfkit.verify("1+x", "(F-1-x)^2/(F-1-x)")
    assert gfkit.verify("1+x", "(F-2)*(F-1-x)^2/(F-1-x)").status == "refuted"
    assert gfkit.verify("1+x", "(F-2)^2*(F-1-x)/(F-2)").status == "proved"
    with pytest.raises(InputError, match="divides by zero"):
        gfkit.verify("1+x", sympy.Eq(F + 1 / (F - 1 - x), 1 + x + 1 / (F - 1 - x), evaluate=False))
    assert gfkit.verify("F = 1 + x*F^2", "F = 1/(1 - x*F)").status == "proved"


def test_without_a_range_only_a_proof_refutes():
    verdict = gfkit.verify("Sum_{k=1..3000} x^k", recurrence="a(n) = 0")
    assert (verdict.status, verdict.valid_from) in (("unknown", None), ("proved", 3001))
    assert gfkit.verify([1] * 50, recurrence="a(n) = 0").status == "unknown"
    assert gfkit.verify([1] * 50, recurrence="a(n) = 0 for n > 9").status == "refuted"
    assert gfkit.verify("1/(1-x)", recurrence="a(n) = 0").status == "refuted"


def test_sympy_recurrences():
    a, y, (n, t) = sympy.Function("a"), sympy.Function("fib"), sympy.symbols("n t", integer=True)
    equation = sympy.Eq(a(n), a(n - 1) + a(n - 2))
    assert gfkit.count(equation, 7, terms=[0, 1]) == FIBONACCI
    assert gfkit.count([equation, sympy.Eq(a(0), 0), sympy.Eq(a(1), 1)], 7) == FIBONACCI
    assert gfkit.count(y(t + 2) - y(t + 1) - y(t), 7, terms={y(2): 1, y(1): 1}) == FIBONACCI
    assert gfkit.solve(equation, terms=[0, 1], timeout=60).status == "proved"
    right = a(n - 1) / n + sympy.factorial(n) * (-1) ** n + sympy.floor(n / 2) + sympy.binomial(2 * n, n) / 2**n
    terms = [1]
    for k in range(1, 9):
        terms.append(right.subs(n, k).subs(a(k - 1), terms[-1]))
    assert gfkit.count(sympy.Eq(a(n), right), 8, terms=[1]) == terms
    with pytest.raises(InputError, match=r"a\(0\) is missing"):
        gfkit.count(equation, 7)
    assert gfkit.count(a(n + 1) - a(n) ** 2, 4, terms=[2]) == [2, 4, 16, 256, 65536]


def test_a_certificate_holds_the_text_as_typed():
    text = "u[k+1]/u[k] = (4k+2)/(k+2)  # Catalan"
    certificate = gfkit.recurrence(text, terms=[1]).certificate
    assert certificate["problem"]["text"].startswith(text)
    assert gfkit.check(certificate).status == "proved"


@pytest.fixture
def planted(monkeypatch):
    """A fault in multiplying out: the floor is left out."""
    return lambda: monkeypatch.setattr(Expander, "_floor", lambda self, form: form)


def test_a_fault_in_reading_a_source_is_caught(planted):
    certificate = gfkit.recurrence("a(n) = n^2/4").certificate
    certificate["problem"]["text"] = "a(n) = floor(n^2/4)"
    planted()
    for call in (gfkit.solve, gfkit.recurrence, lambda text: gfkit.count(text, 9)):
        with pytest.raises(Fault, match="n = 1"):
            call("a(n) = floor(n^2/4)")
    assert "plain count" in gfkit.check(certificate).reason


def test_a_fault_in_reading_a_conjecture_is_caught(planted):
    certificate = gfkit.verify("x/(2*(1-x)^2)", recurrence="a(n) = n/2").certificate
    planted()
    for source in ("x/(2*(1-x)^2)", "x^2/((1-x)^2*(1+x))", [0, 0, 1, 1, 2, 2]):
        with pytest.raises(Fault, match="n = 1"):
            gfkit.verify(source, recurrence="a(n) = floor(n/2) for n >= 0")
    assert "as it is typed" in gfkit.check(certificate | {"conjecture": "a(n) = floor(n/2)"}).reason


def test_a_forgotten_divisor_is_caught(monkeypatch):
    linear = recurrence_parser.linear
    monkeypatch.setattr(recurrence_parser, "linear", lambda *given: replace(linear(*given), divisors=()))
    with pytest.raises(Fault):
        gfkit.verify("1+x", recurrence="a(n+1)/a(n) = 7 for n >= 2")
    with pytest.raises(Fault, match=r"does not give a\(5\)"):
        gfkit.solve("a(n+1)/a(n) = (n-3)/(n+1), a(0) = 1")


def random_text(draw):
    def shift():
        return f"{draw.randint(-3, 2):+}"

    def rational():
        return draw.choice(["1", "2", "(-1)", f"(n{shift()})", f"(1/(n{shift()}))", f"((n{shift()})/(n{shift()}))"])

    def part(depth=2):
        if depth and draw.random() < 0.6:
            return f"({part(depth - 1)} {draw.choice('**/-')} {part(depth - 1)})" + draw.choice(["", "", "^2", "^(-1)"])
        atoms = ["0", rational(), f"(n{shift()})!", f"(2n{shift()})!!", f"(-2)^(n{shift()})", f"Catalan(n{shift()})"]
        return draw.choice([*atoms, f"binomial(2n{shift()}, n{shift()})", f"floor((n^2{shift()}n)/3)", "[n/2]"])

    top = draw.randint(-1, 1)
    terms = [f"{rational()}*a(n{top - k:+})" for k in range(draw.randint(1, 3))]
    left, right = terms[0], " + ".join([*terms[1:], part() if draw.random() < 0.7 else "0"])
    if draw.random() < 0.3:
        divisor = f"a(n{top - draw.randrange(len(terms)):+})"
        left, right = f"{left}/{divisor}", f"({right})/{divisor}"
    return f"{left} = {right}" + draw.choice(["", f" for n >= {draw.randint(-1, 5)}"])


@pytest.mark.parametrize("draws", [150, pytest.param(3000, marks=pytest.mark.slow)])
def test_both_paths_agree_on_random_recurrences(draws):
    draw, counted = random.Random(draws), 0
    for _ in range(draws):
        text = random_text(draw)
        try:
            problem = parse_recurrence(text)
        except InputError:
            continue
        assert parse_recurrence(recurrence_text(problem)) == problem, text
        values = {}
        while len(values) < 12:  # Each value that is asked for is supplied.
            source = replace(problem, values=tuple(sorted(values.items())))
            try:
                terms = sequence_of(source).terms(24)
            except InputError as error:
                if "is missing" not in error.cause:
                    break
                values[int(error.cause.split("(")[1].split(")")[0])] = draw.randint(0, 3)
            except OutOfReach:
                break
            else:
                counted += 1
                assert first_terms(lambda b, s=source: plain.terms(s, b), Budget(steps=10**9), 25) == terms, text
                found = compare(problem, Terms(tuple(terms)))
                for n in range(problem.start if problem.start is not None else 4, 20):
                    fails = n in found.failures or n in problem.poles
                    assert plain.holds(problem, n, lambda k, t=terms: t[k] if k >= 0 else 0) != fails, (text, n)
                break
    assert counted > draws // 4


def test_no_zero_follows_the_index_that_is_proved():
    draw, decided = random.Random(1), 0
    for _ in range(300):
        rows = [draw.randint(-3, 3) * VARIABLE ** draw.randint(0, 1) + draw.randint(-9, 9) for _ in range(3)]
        if not (rows[0] and rows[-1]):
            continue
        sequence = PRecursive.of(
            Recurrence(tuple(rows)), lambda last: [draw.randint(-2, 2) for _ in range(last + 1)], 12
        )
        try:
            safe = nonzero_from(sequence)
        except OutOfReach:
            continue
        decided += 1
        terms = sequence.terms((safe or 0) + 100)
        assert not all(terms[-2:]) if safe is None else all(terms[safe:])
        if safe is not None and rows[1]:
            assert len({(one > 0) == (two > 0) for one, two in zip(terms[safe:], terms[safe + 1 :])}) == 1
    assert decided > 100
