"""What must hold of every source. Any disagreement is an AssertionError, or gfkit's own Fault."""

import importlib
import json
import random
from contextlib import suppress

import gfkit
from gf.algebra.numbers import to_fmpq
from gf.plain.budget import Budget, first_terms
from gf.plain.comparison import against, against_rows
from gfkit.sources.dispatch import as_source

LAST, LAST_ROW = 14, 8
STEPS = 30_000


def drawn(kind, seed):
    return importlib.import_module(f"tests.draws.{kind}").draw(random.Random(f"{kind} {seed}"))


def outcome(kind, seed):
    """How far the draw got: 'refused', 'counted', 'recurrence' or 'polynomial'."""
    text, plain = drawn(kind, seed)
    try:
        source = as_source(text)
        terms = gfkit.count(text, min(LAST, len(source.affordable(LAST, 0.2)) - 1))
    except gfkit.InputError:
        assert_nothing_is_proved_of_a_refused_source(text)
        return "refused"
    for evaluator in filter(None, (plain, source.plain_terms)):
        expected = first_terms(evaluator, Budget(0, STEPS), len(terms))
        assert against(lambda n: terms)(expected) is None, (terms, expected)
    try:
        holds_for_rows(source, terms)
        is_algebraic, is_holonomic = holds_for_solve(text, terms), holds_for_recurrence(text, terms)
    except gfkit.InputError:  # It is ill-posed beyond the terms that were counted.
        try:
            source.affordable(200, 2)
        except gfkit.InputError:
            return "refused"
        raise
    return "polynomial" if is_algebraic else "recurrence" if is_holonomic else "counted"


def assert_nothing_is_proved_of_a_refused_source(text):
    for prove in (lambda: as_source(text).proof(), lambda: as_source(text).recurrence()):
        try:
            prove()
        except gfkit.Error:
            continue
        raise AssertionError("count refuses what another command proves")


def is_accepted(certificate):
    return gfkit.check(json.dumps(certificate)).status == "proved"


def holds_for_rows(source, terms):
    if source.marks:
        last, twos = min(len(terms) - 1, LAST_ROW), [2] * len(source.marks)
        rows = source.rows(last)
        assert against(lambda n: terms)(rows) is None
        assert against_rows(lambda n: rows)(first_terms(source.plain_terms, Budget(0, STEPS), last + 1)) is None
        with suppress(gfkit.OutOfReach):  # Pólya's operators take no number for a mark.
            assert list(map(to_fmpq, gfkit.count(source.at(twos), last))) == [row(*twos) for row in rows]


def holds_for_solve(text, terms):
    solution = gfkit.solve(text, fallback=False)
    if solution.status != "proved":
        return False
    if solution.algebraic is None:  # It has marks.
        assert as_source(solution).rows(LAST) == as_source(text).rows(LAST)
        assert gfkit.verify(text, solution.as_json()["minpoly"]).minimal
        assert is_accepted(solution.certificate)
        return True
    assert solution.terms(len(terms) - 1) == terms
    assert is_accepted(solution.certificate)
    polynomial = solution.as_json()["minpoly"]
    assert gfkit.verify(text, polynomial).minimal
    assert gfkit.verify(text, f"{polynomial} + x**70").status == "refuted"
    if solution.algebraic.degree <= 4:
        assert as_source(text).recurrence(), "what solve proves, recurrence must"
    return True


def holds_for_recurrence(text, terms):
    try:
        as_source(text).recurrence()
    except gfkit.OutOfReach:
        return False  # The command would go on to guess.
    result = gfkit.recurrence(text)
    if result.status != "proved":
        return False
    assert result.terms(len(terms) - 1) == terms
    assert is_accepted(result.certificate)
    left = " + ".join(f"({c})*a(n+{i})" for i, c in enumerate(result.as_json()["recurrence"]))
    verdict = gfkit.verify(text, recurrence=f"{left} = 0 for n >= {result.valid_from}")
    assert verdict.status == "proved" and is_accepted(verdict.certificate)
    assert gfkit.verify(text, recurrence=f"{left} = 1").status == "refuted"
    if formula := result.as_json()["formula"]:
        verdict = gfkit.verify(text, equals=f"a(n) = {formula} for n >= {result.formula_from}")
        assert verdict.status == "proved" and is_accepted(verdict.certificate), formula
    return True
