"""Marks in the text of a rule."""

import pytest

import gfkit
from gf.syntax.printing.text import rule_text
from gf.syntax.rules.parser import parse_rule


@pytest.mark.parametrize(
    ("typed", "read"),
    [
        ("(k) -> (k+1)^t", "(k) -> (k+1)^t"),
        ("(k) -> (k)^(2t) (k)^(t*k)", "(k) -> (k)^(2*t) (k)^(k*t)"),
        ("(k) -> (i)^(t^(k-i)) for i in 1..k", "(k) -> (i)^(t^(k-i)) for i in 1..k"),
        ("(k) -> (k)^(t + k - 1)", "(k) -> (k)^(k-1) (k)^t"),
        ("(k) -> (k)^((2*t)^k)", "(k) -> (k)^(2^k*t^k)"),
        ("(k) -> (k)^(t*(1+t))", "(k) -> (k)^t (k)^(t^2)"),
        ("(k) -> (1)^t (2)^t ... (k)^t", "(k) -> (i)^t for i in 1..k"),
        ("(k) -> (0) (1)^t (2)^(t^2) ... (k)^(t^k)", "(k) -> (i)^(t^i) for i in 0..k"),
        (r"(k) \to (k+1)^{t^{k}}", "(k) -> (k+1)^(t^k)"),
    ],
)
def test_weights_are_read_and_printed(typed, read):
    rule = parse_rule(f"mark t; axiom (1); {typed}")
    assert rule_text(rule) == f"mark t\naxiom (1)\n{read}"
    assert parse_rule(rule_text(rule)) == rule


@pytest.mark.parametrize("opening", ["mark t, u; axiom (1)", "Marks: t u; (1)", "mark t; axiom (1); mark u"])
def test_the_ways_to_declare_marks(opening):
    assert parse_rule(f"{opening}; (k) -> (k)^t (k)^u").marks == ("t", "u")


@pytest.mark.parametrize(
    "text", ["axiom mark(0); mark(k) -> mark(k) mark(k); count mark", "mark(0); mark(k) -> mark(k)^2"]
)
def test_mark_still_names_a_label(text):
    assert gfkit.count(text, 3) == [1, 2, 4, 8]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("(k) -> (k)", "the mark t occurs nowhere"),
        ("(k) -> (k)^(t^0)", "the mark t occurs nowhere"),
        ("(k) -> (k)^(1-t)", "negative"),
        ("(k) -> (k)^(t-1)", "negative"),
        ("(k) -> (k)^(-2*t)", "negative"),
        ("(k) -> (k)^(t^(-1))", "negative"),
        ("(k) -> (k+t)^t", "outside a weight"),
        ("(k) -> (k)^t if t > 0", "outside a weight"),
        ("(k) -> (k)^(2^t)", "in an exponent"),
        ("(k) -> (k)^((1+t)^k)", "no number"),
        ("(k) -> (k)^((1+t)^99)", "limit"),
        ("(t) -> (1)^t", "a variable of this line too"),
        ("(k) -> (1)^(1+t) ... (k)^(1+t)", "beside dots"),
        ("(k) -> (1)(2)...(k)^t", "no constant step"),
        ("(k) -> (k)^t; mark t", "twice"),
        ("(k) -> (k)^t; mark T", "small letter"),
        ("(k) -> (k)^t; mark", "small letter"),
        ("(k) -> (k)^t; mark a b c d f g", "limit"),
        ("(k) -> (k)^t (k)^u", "'u' is not defined"),
    ],
)
def test_what_is_refused(line, cause):
    with pytest.raises(gfkit.InputError, match=cause) as failure:
        gfkit.count(f"mark t; axiom (1); {line}", 0)
    assert failure.value.location
