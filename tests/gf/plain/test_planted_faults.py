"""A fault in the main path gives a proof of another sequence, which only the plain evaluator can notice."""

from dataclasses import replace

import pytest

import gfkit
from gf.errors import Fault
from gf.plain.comparison import difference

RULE = "axiom (1); (k) -> (i) for i in 2..k+1"


def misread_rules(patch):
    """The derivation and the fast counter share a wrong idea of the rule."""
    from kernel.derivation import derive

    other = gfkit.Rule.parse("axiom (1); (k) -> (i) for i in 1..k+1")
    patch.setattr("kernel.derivation.derive", lambda rule: derive(other))
    patch.setattr("kernel.solver.affordable_terms", lambda rule, most, seconds: gfkit.count(other, most))


def misread_equations(patch):
    from gf.expansion.system import System

    other, start = gfkit.Equations.parse("A(x,y) = 1 + x*y*A(x,y) + x^3*A(x,1); F(x) = A(x,1)"), System.__init__
    patch.setattr(System, "__init__", lambda self, equations: start(self, other))


def misread_classes(patch):
    from gf.objects.patterns.construction import specifications
    from gf.problems.avoidance import Avoidance
    from kernel.proof.links.objects.labels import Labelled

    other, follow = Avoidance(("123", "132"), "permutation"), Labelled.follow
    patch.setattr("gfkit.sources.kinds.class_proofs.specifications", lambda avoidance: specifications(other))
    patch.setattr(Labelled, "follow", lambda self, subject: follow(self, replace(subject, avoidance=other)))


def misread_formulas(patch):
    """The links take the formula for another."""
    from gf.holonomic.closure import formula_equation
    from kernel.proof.links.closure import Closure
    from kernel.proof.links.resultants import Resultants

    other = gfkit.Equations.parse("sqrt(1 - 4*x + 4*x^4)")
    patch.setattr("kernel.recurrences.formulas.formula_equation", lambda formula: formula_equation(other))
    for link in (Closure, Resultants):
        patch.setattr(
            link, "follow", lambda self, subject, follow=link.follow: follow(self, replace(subject, formula=other))
        )


def misread_grammars(patch):
    """The equations and the fast counter are those of another grammar."""
    from gf.objects.grammars.circuit import circuit
    from gf.objects.grammars.translation import translated
    from gf.syntax.specifications.parser import parse_grammar

    other = parse_grammar("T = Z*SEQ(T, card <= 2)")
    patch.setattr("kernel.proof.statements.grammar.translated", lambda grammar: translated(other))
    patch.setattr("gf.objects.grammars.counting.circuit", lambda grammar, n: circuit(other, n))


def misread_sums(patch):
    """The telescoping and the first terms are those of another sum."""
    from gf.expansion.sequences.terms import terms
    from gf.syntax.sequences.parser import parse_term_formula
    from gf.syntax.trees.cases import tail_of

    other = parse_term_formula("Sum_{k=0..n} binomial(n,k)*binomial(n+k,k)")
    patch.setattr("kernel.proof.sums.tails.tail_of", lambda problem: tail_of(other))
    patch.setattr("kernel.proof.links.terms.telescoping.terms", lambda problem, last: terms(other, last))


def misread_paths(patch):
    """The automaton forbids another factor."""
    from gf.objects.paths import translation
    from gf.syntax.paths.parser import parse_description

    other = translation.translation(parse_description("Motzkin(UHD)", None))
    for module in ("gf.objects.paths.translation", "kernel.paths", "gfkit.sources.kinds.paths"):
        patch.setattr(f"{module}.translation", lambda paths: other)


FAULTS = [
    ("Motzkin(UD)", misread_paths),
    ("Sum_{k=0..n} binomial(n,k)^2", misread_sums),
    ("T = Z*SEQ(T)", misread_grammars),
    (RULE, misread_rules),
    ("A(x,y) = 1 + x*y*A(x,y) + x*A(x,1); F(x) = A(x,1)", misread_equations),
    ("Av(123)", misread_classes),
    ("sqrt(1 - 4*x)", misread_formulas),
]


@pytest.mark.parametrize("command", [gfkit.solve, gfkit.recurrence, gfkit.asymptotics])
@pytest.mark.parametrize(("source", "plant"), FAULTS)
def test_a_search_ends_as_a_fault(monkeypatch, source, plant, command):
    plant(monkeypatch)
    with pytest.raises(Fault, match="differs from a plain count"):
        command(source)


@pytest.mark.parametrize(("source", "plant"), FAULTS)
def test_check_rejects(monkeypatch, source, plant):
    plant(monkeypatch)
    with monkeypatch.context() as without_net:
        without_net.setattr("gfkit.sources.base.difference", lambda *arguments: None)
        certificate = gfkit.solve(source).certificate
    result = gfkit.check(certificate)
    assert result.status != "proved" and "differs from a plain count" in result.reason


@pytest.mark.parametrize("modulus", [None, 7])
def test_a_wrong_count_is_a_fault(monkeypatch, modulus):
    monkeypatch.setattr("gf.counting.rules.count_rule", lambda *arguments: [1, 1, 2, 6])
    with pytest.raises(Fault, match="n = 3"):
        gfkit.count(RULE, 3, mod=modulus)


@pytest.mark.parametrize("text", ["Sum_{k=0..n} Fibonacci(k)", "Sum_{k=0..n} Fibonacci(k)*z^k"])
def test_a_wrong_term_of_a_formula_is_a_fault(monkeypatch, text):
    from gf.expansion.sequences.functions import FUNCTIONS

    monkeypatch.setitem(FUNCTIONS, "Fibonacci", lambda k: k)
    with pytest.raises(Fault, match="n = 2"):
        gfkit.count(text, 5)


def test_check_holds_each_side_of_an_equality_against_its_plain_evaluator(monkeypatch):
    misread_formulas(monkeypatch)
    with monkeypatch.context() as without_net:
        without_net.setattr("gfkit.sources.base.difference", lambda *arguments: None)
        without_net.setattr("gfkit.sources.sides.FIRST_TRIAL", (-1, 0.2))
        certificate = gfkit.verify("sqrt(1 - 4*x)", equals="sqrt(1 - 4*x + 4*x^4)").certificate
    result = gfkit.check(certificate)
    assert (result.status, result.first_mismatch) == ("refuted", 4) and "for one side" in result.reason


def test_a_series_in_two_variables_is_compared(monkeypatch):
    text = "A(x,y) = 1 + x*y*A(x,y) + x*A(x,1)"
    from gf.expansion.system import System

    other, start = gfkit.Equations.parse("A(x,y) = 1 + x*A(x,y) + x*A(x,1)*y^2"), System.__init__
    monkeypatch.setattr(System, "__init__", lambda self, equations: start(self, other))
    with pytest.raises(Fault, match="differs from a plain count"):
        gfkit.solve(text)


def test_rows_are_compared_and_not_only_their_sums(monkeypatch):
    """The mark is moved to another child, which keeps every sum."""
    from gf.counting.rows import count_rows
    from kernel.derivation import derive

    text = "mark t; axiom (0); (k) -> (k+1)^t; (k) -> (i) for i in 1..k"
    other = gfkit.Rule.parse("mark t; axiom (0); (k) -> (k+1); (k) -> (i)^t for i in 1..k")
    monkeypatch.setattr("kernel.derivation.derive", lambda rule: derive(other))
    monkeypatch.setattr("gf.counting.rows.count_rows", lambda rule, n: count_rows(other, n))
    for command in (gfkit.solve, lambda text: gfkit.sources.dispatch.as_source(text).rows(5)):
        with pytest.raises(Fault, match="differs from a plain count"):
            command(text)
    with monkeypatch.context() as without_net:
        without_net.setattr("gfkit.sources.base.difference", lambda *arguments: None)
        certificate = gfkit.solve(text).certificate
    assert "differs from a plain count" in gfkit.check(certificate).reason


def test_a_part_without_a_value_is_a_difference():
    source = gfkit.sources.dispatch.as_source("axiom (1); (k) -> (k+1)^(3-2*k)")
    assert "negative number of children" in difference(source.plain_terms, lambda terms: None, 0)
