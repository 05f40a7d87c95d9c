"""Random rules and equations: the eliminated series must continue like the direct count."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gf.counting.rules import count_rule
from gf.expansion.terms import count_equations
from gfkit import Equations, Rule
from kernel.groebner import eliminate
from tests.kernel.groebner.problems import expansion_of

TERMS = 24


@st.composite
def rules(draw):
    lines, colours = [f"axiom a({draw(st.integers(0, 2))})"], draw(st.sampled_from(["a", "ab"]))
    for head in colours:
        for _ in range(draw(st.integers(1, 2))):
            child, step = draw(st.sampled_from(colours)), draw(st.sampled_from(["-1", "+0", "+1", "+2"]))
            choices = [
                f"{child}(k{step})^2 if k{step} >= 0",
                f"{child}(i) for i in {draw(st.integers(0, 2))}..k{step}",
                f"{child}(i)^(k-i+1) for i in 0..k",
                f"{child}(i)^(2^(k-i)) for i in 0..k",
            ]
            lines.append(f"{head}(k) {draw(st.sampled_from(['->', '-2->']))} {draw(st.sampled_from(choices))}")
    return "\n".join(lines + draw(st.sampled_from([[], ["count a(k) if k == 0"]])))


@st.composite
def rules_with_the_level(draw):
    low = draw(st.sampled_from(["m", "m+1", "max(m,1)", "max(m,2)"]))
    lines = ["axiom a(0,0)", f"a(n,m) -> a(n+1,i) for i in {low}..n+{draw(st.integers(0, 1))}"]
    lines += draw(st.sampled_from([[], ["a(n,m) -> a(n+1,m)"], ["a(n,m) -> a(n+1,m+1)"]]))
    if draw(st.booleans()):
        weight = draw(st.sampled_from(["", "^(n-i+1)"]))
        lines += [f"a(n,m) -> c(i){weight} for i in 0..m-1", "c(l) -> c(i) for i in 0..l"]
    return "\n".join(lines)


@st.composite
def catalytic_equations(draw, order):
    point = draw(st.integers(0, 1))
    step = f"(y-{point})"
    atoms = ["A(x,y)", f"A(x,{point})", f"((A(x,y) - A(x,{point}))/{step})"]
    highest = atoms[-1] if order == 1 else f"(A(x,y) - A(x,{point}) - {step}*A_y(x,{point}))/{step}^2"
    factors = st.lists(st.sampled_from(atoms[: 4 - order]), min_size=1, max_size=4 - order)
    monomial = st.builds(lambda c, rest: "*".join([c, *rest]), st.sampled_from(["1", "2", "y", "x*y"]), factors)
    right = " + ".join([*draw(st.lists(monomial, max_size=2)), "y*A(x,y)^2", highest])
    return f"A(x,y) = {draw(st.sampled_from(['1', 'y', '1+y']))} + x*({right})\nF(x) = A(x,{point})"


@st.composite
def grammars(draw):
    unknowns = "ABF"[-draw(st.integers(1, 3)) :]
    factors = st.lists(st.sampled_from([f"{name}(x)" for name in unknowns]), max_size=2)
    monomial = st.builds(lambda c, rest: "*".join([str(c), *rest]), st.integers(1, 3), factors)
    sums = st.lists(monomial, min_size=1, max_size=3).map(" + ".join)
    return "\n".join(f"{name}(x) = {draw(st.integers(0, 1))} + x*({draw(sums)})" for name in unknowns)


@given(rules() | rules_with_the_level())
@settings(max_examples=50)
@pytest.mark.slow
def test_rules(text):
    assert eliminate(expansion_of(text)).series.terms(TERMS) == count_rule(Rule.parse(text), TERMS)


@given(catalytic_equations(1) | catalytic_equations(2) | grammars())
@settings(max_examples=50)
@pytest.mark.slow
def test_equations(text):
    assert eliminate(expansion_of(text)).series.terms(TERMS) == count_equations(Equations.parse(text), TERMS)
