"""The bounds on which a proved form rests, each held against the value that it claims to enclose."""

from random import Random

import pytest
from flint import acb, arb, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from asymptotics.analytic.finite.discs import Affine, Enclosure
from asymptotics.analytic.finite.dominant import dominance
from asymptotics.analytic.finite.known import Known, TooWide
from asymptotics.analytic.finite.numbers import Field
from asymptotics.analytic.finite.tails import Tail
from asymptotics.analytic.finite.translation import translated
from asymptotics.balls import working_precision
from gf.expansion.formulas.arithmetic import Arithmetic
from gf.expansion.formulas.definitions import Definitions
from gf.expansion.formulas.terms import Branch
from gf.syntax.formulas.parser import parse_formula
from tests.asymptotics.analytic.drawn import described

FUNCTIONS = {
    "1/(2 - exp(x))^2": lambda x: (2 - x.exp()) ** -2,
    "log(1 + log(1 - x))": lambda x: (1 + (1 - x).log()).log(),
    "(1 - x)^(-x)": lambda x: (1 - x) ** -x,
    "x/log(1 + x)": lambda x: x / (1 + x).log(),
    "sqrt(cos(x))*arctan(x/2)": lambda x: x.cos().sqrt() * (x / 2).atan(),
    "log(1 + LambertW(-x))": lambda x: (1 + (-x).lambertw()).log(),
    "LambertW(x*sqrt(1 - 4*x))": lambda x: (x * (1 - 4 * x).sqrt()).lambertw(),
    "1/BesselJ(0, 2*x)": lambda x: 1 / (2 * x).bessel_j(0),
}


@pytest.mark.parametrize("text", FUNCTIONS)
@working_precision(200)
def test_an_expansion_holds_the_function_on_its_slit_disc(text):
    found, random = dominance(described(text), 100), Random(0)
    for site in found.sites:
        for _ in range(60):
            t = site.radius * random.choice([1, 0.5, 1e-3]) * acb(random.uniform(-0.99, 0.99)).exp_pi_i()
            value = site.values[found.translation.wanted].at(t)
            assert value.is_finite() and value.overlaps(FUNCTIONS[text](site.point.place.ball * (1 - t)))


@pytest.mark.parametrize("text", FUNCTIONS)
@working_precision(64)
def test_an_enclosure_holds_the_function_on_its_disc(text):
    wanted = translated(Branch(parse_formula(text), {}), {}, 1, 64).wanted
    circuit, random, shown = wanted.circuit, Random(1), 0
    hints = {node: acb(0) for node in circuit.memory.values() if node.kind in ("log", "unknown")}
    for _ in range(30):
        centre, radius = acb(random.uniform(0.05, 0.2), random.uniform(-0.1, 0.1)), random.uniform(0.01, 0.1)
        try:
            value = (
                Enclosure({circuit.x: Affine(centre, acb(radius))}, hints).run(circuit.steps([wanted])).values[wanted]
            )
        except TooWide:
            continue
        shown += 1
        for u in (acb(fmpq(k, 4)).exp_pi_i() for k in range(8)):
            assert not abs(value.c + value.d * u - FUNCTIONS[text](centre + radius * u)) > value.e
    assert shown


@pytest.mark.parametrize("body", ["x^k/k", "k^3*x^k", "(-2)^k*x^(k^2)", "x^k/k!", "sigma(k)*x^k/(1 + x^k)^2"])
@pytest.mark.parametrize("radius", [fmpq(1, 4), fmpq(1, 2)])
@working_precision(64)
def test_a_tail_is_within_its_bound(body, radius):
    formula = parse_formula(f"Sum_{{k>=4}} {body}")
    bound = Tail("k", 4, arb(radius), Arithmetic(Definitions(formula)), None).bound(formula.wanted)
    terms = Branch(formula, {}).terms(100)
    for k in range(8):
        x = acb(fmpq(k, 4)).exp_pi_i() * radius
        assert abs(sum(x**n * c.numerator / c.denominator for n, c in enumerate(terms))) < bound


@pytest.mark.parametrize("text", ["Sum_{k>=4} 3^k*x^k", "Sum_{k>=4} k!*x^k", "Sum_{k>=4} x^k/(1 - 20*x^k)"])
@working_precision(64)
def test_a_tail_that_is_not_analytic_has_no_bound(text):
    formula = parse_formula(text)
    with pytest.raises(TooWide):
        Tail("k", 4, arb(0.5), Arithmetic(Definitions(formula)), None).bound(formula.wanted)


@settings(max_examples=30, derandomize=True, deadline=None)
@given(st.integers(0, 5), st.floats(-0.25, 0.25), st.floats(-0.2, 0.2))
def test_a_known_series_holds_its_derivatives(j, real, imaginary):
    with working_precision(64):
        z = acb(arb(real, 1e-3), imaginary)
        known = Known([fmpq(1)] * 30, arb(0.75), arb(4))
        assert known.taylor(j, z).contains((1 - z.mid() - 1e-3) ** -(j + 1))


@working_precision(128)
def test_a_number_is_not_called_0_because_it_is_small():
    field = Field()
    s = field.named(acb(2).log())
    field.assume(s.exp() - 2)
    assert ((s * 2).exp() - 4).is_zero() and (field.lifted(4).log(acb(4).log()) - s * 2).is_zero()
    assert not ((s * 2).exp() - 4 + fmpq(1, 10**60)).is_zero()
    assert not ((s * (2 + fmpq(1, 10**60))).exp() - 4).is_zero()
    assert not (field.lifted(2 + fmpq(1, 10**60)).log(acb(2).log() + arb(0, 1e-50)) - s).is_zero()
