"""Meinardus' theorem against published constants, and against terms from Euler's recurrence."""

import pickle
from fractions import Fraction
from math import factorial, gcd

import pytest
import sympy
from flint import arb, arb_mat, fmpq_poly
from hypothesis import given, settings
from hypothesis import strategies as st

import gfkit
from asymptotics.analytic.description import Description
from asymptotics.analytic.explicit import written_out
from asymptotics.analytic.products import meinardus
from asymptotics.analytic.products.reading import summands_of
from asymptotics.approximation import closer_value, value_at
from asymptotics.balls import working_precision
from gf.algebra.ratio import univariate
from gf.errors import OutOfReach
from gfkit.sources.dispatch import as_source


def described(text):
    source = as_source(text)
    return Description(*source.as_formula(), source.affordable)


def euler(exponent, last):
    """The coefficients of the product of (1 - x^k)^(-exponent(k)), for whole exponents."""
    sums, terms = [0] * (last + 1), [1]
    for k in range(1, last + 1):
        for m in range(k, last + 1, k):
            sums[m] += k * exponent(k)
    for n in range(1, last + 1):
        terms.append(sum(a * b for a, b in zip(sums[n:0:-1], terms)) // n)
    return terms


pi, root, third = sympy.pi, sympy.sqrt, sympy.Rational(1, 3)
fourth = lambda value: sympy.root(value, 4)  # noqa: E731


@pytest.mark.parametrize(
    ("text", "constant", "coefficient", "exponent"),
    [
        ("Product_{k>=1} 1/(1 - x^k)", 1 / (4 * root(3)), pi * root(2 * third), -1),  # Hardy and Ramanujan
        ("P = MSET(SEQ(Z, card >= 1))", 1 / (4 * root(3)), pi * root(2 * third), -1),
        ("Product_{k>=1} (1 + x^k)", 1 / (4 * fourth(3)), pi / root(3), "-3/4"),
        ("1/Product_{k>=0} (1 - x^(2*k+1))", 1 / (4 * fourth(3)), pi / root(3), "-3/4"),
        ("P = PSET(SEQ(Z, card >= 1))", 1 / (4 * fourth(3)), pi / root(3), "-3/4"),
        ("Product_{k>=1} (1 + x^(2*k-1))", 1 / (2 * fourth(24)), pi / root(6), "-3/4"),
        ("1/theta_4(x)", sympy.Rational(1, 8), pi, -1),
        ("Product_{k>=2} 1/(1 - x^k)", pi / (12 * root(2)), pi * root(2 * third), "-3/2"),
        ("x/eta(x)^24", 1 / root(2), 4 * pi, "-27/4"),
    ],
)
def test_published_forms(text, constant, coefficient, exponent):
    form = meinardus.analyse(described(text), 40, 1)
    (stretch,) = form.stretches
    assert (form.exponent, stretch.power, form.period) == (Fraction(exponent), Fraction(1, 2), 1)
    found = (form.constants[0], form.closed_constants[0], stretch.coefficient, stretch.closed_form)
    for value, exact in zip(found, (constant, constant, coefficient, coefficient)):
        assert abs(sympy.N(sympy.S(str(value)) / exact, 50) - 1) < 1e-38


def limit_of_ratio(form, terms, count):
    """Richardson's extrapolation of term/form, in the powers of n that the theory gives."""
    denominator, last, gap = form.stretches[0].power.denominator, len(terms) - 1, 12 * form.period
    indices = [last - gap * i for i in range(count)]
    matrix = arb_mat([[arb(n).root(denominator) ** -j for j in range(count)] for n in indices])
    return matrix.solve(arb_mat([[terms[n] / value_at(form, n)] for n in indices]))[0, 0]


@pytest.mark.parametrize(
    ("body", "exponent"),
    [
        ("1/(1 - x^k)^k", lambda k: k),
        ("1/(1 - x^k)^(k^2 + 3*k + 2)", lambda k: k * k + 3 * k + 2),
        ("1/(1 - x^k)^(k^3 + k^2)", lambda k: k**3 + k**2),
        ("1/(1 - x^k)^(k + k*mod(k, 3) - 1)", lambda k: k + k * (k % 3) - 1),
        ("1/(1 - x^k)^(5 + mod(k, 4))", lambda k: 5 + k % 4),
        ("1/(1 - x^k)^(3*gcd(k, 6))", lambda k: 3 * gcd(k, 6)),
        ("(1 - x^(2*k - 1))^(8*k)", lambda k: -4 * (k + 1) * (k % 2)),
        ("1/(1 - x^(2*k + 2))^(9*k)", lambda k: 9 * (k // 2 - 1) * (k % 2 == 0)),
    ],
)
def test_the_ratio_of_the_terms_to_the_form_tends_to_one(body, exponent):
    form = meinardus.analyse(described(f"Product_{{k>=1}} {body}"), 80, 1)
    with working_precision(600):
        assert abs(limit_of_ratio(form, euler(exponent, 900), 14) - 1) < 1e-5


@pytest.mark.parametrize(
    ("text", "exponent", "tolerance"),
    [
        ("Product_{k>=2} 1/(1 - x^k)", lambda k: k >= 2, 1e-9),
        ("Product_{k>=30} 1/(1 - x^k)", lambda k: k >= 30, 1e-4),
        ("Product_{k>=1} 1/(1 - x^k)^24", lambda k: 24, 1e-25),
        ("Product_{k>=1} 1/(1 - x^k)^(k - 3)", lambda k: k - 3, 1e-12),
        ("Product_{k>=1} 1/(1 + x^k)", lambda k: -(k % 2), 1e-5),
        ("1/(1 - x)*Product_{k>=1} 1/(1 - x^(2*k))^3", lambda k: 3 * (k % 2 == 0) + (k == 1), 1e-12),
    ],
)
def test_the_integral_is_close_to_the_terms_and_tends_to_the_form(text, exponent, tolerance):
    form, terms = pickle.loads(pickle.dumps(meinardus.analyse(described(text), 40, 1))), euler(exponent, 400)
    with working_precision(300):
        assert all(abs(closer_value(form, n) / terms[n] - 1) < tolerance for n in (399, 400))
        assert abs(closer_value(form, 10**30) / value_at(form, 10**30) - 1) < 1e-8


def test_the_value_at_an_index_is_that_of_the_integral():
    result = gfkit.asymptotics("E.g.f.: x*Product_{k>=1} 1/(1 - x^(2*k))^24", at=401, digits=10)
    assert abs(result.value / (factorial(401) * euler(lambda k: 24, 200)[200]) - 1) < 1e-9
    assert any("saddle-point integral" in note for note in result.notes)
    assert gfkit.asymptotics("x*Product_{k>=1} 1/(1 - x^(2*k))^24", at=400).value == 0


FACTORS = ["(1 - x^(P))", "(1 + x^(P))", "(1 - x^(P) + x^(2*(P)))", "(1 + x^(P)/(1 - x^(P)))", "(1 - (-x)^(P))"]
EXPONENTS = [
    "1",
    "-2",
    "k",
    "(-1)^k",
    "floor(k/2)",
    "ceiling(k^2/3)",
    "mod(k + 1, 3)",
    "binomial(k + 2, k)",
    "gcd(k, 4)",
]
factors = st.builds(
    lambda base, step, start, exponent: base.replace("P", f"{step}*k + {start}") + f"^({exponent})",
    st.sampled_from(FACTORS),
    st.integers(1, 3),
    st.integers(1, 4),
    st.sampled_from(EXPONENTS),
)


def assert_read_rightly(text, last=30):
    description, total = described(text), fmpq_poly()
    terms, bottom = description.terms(last, 10), fmpq_poly([1])
    for exponents, ratio in summands_of(written_out(description), description.formula.variable).items():
        series = fmpq_poly(euler(lambda k, e=exponents: int(e.at(k)(k)), last)) * univariate(ratio.numerator, 0)
        total = total * univariate(ratio.denominator, 0) + series * bottom
        bottom *= univariate(ratio.denominator, 0)
    assert (fmpq_poly(terms) * bottom - total).truncate(last + 1) == 0


@settings(max_examples=12, deadline=None, derandomize=True)
@given(st.lists(factors, min_size=1, max_size=2), st.integers(0, 3))
def test_a_product_is_read_with_its_terms(parts, first):
    assert_read_rightly(f"Product_{{k>={first}}} ({'*'.join(parts)})")


@pytest.mark.parametrize(
    "text",
    [
        "Product_{k>=0} (1 + x^k)",
        "Product_{k>=-1} (1 - x^(k + 3))^(mod(2 - k, 3) + floor(-k/2) + gcd(k - 3, 4) + (-1)^k)",
        "Product_{k>=1} Sum_{j=0..3} x^(j*k)",
        "theta_3(x)/theta_4(-x^3) + theta_3(-x^2)^2 - theta_2(x^4)/(1 - x)",
        "q^(-1/24)*eta(q^2)/eta(q)",
        "P = MSET(I)\nI = Z + Z*Z*I",
        "P = PSET(Z*Z*Z*SEQ(Z*Z)*SEQ(Z))",
        "P = MSET(I*I + Z, card >= 2)\nI = SEQ(Z, card >= 1)",
        "P = PSET(SEQ(Z, card >= 1), card even)",
        "G.f.: B(x^2)*B(-x), where B(x) = Product_{k>=1} 1/(1 - x^k)^k",
    ],
)
def test_other_ways_to_write_a_product(text):
    assert_read_rightly(text)


def test_each_class_has_its_own_order():
    description = described("(1 + x - x^4)*Product_{k>=1} 1/(1 + x^(3*k))^4")
    form, terms = meinardus.analyse(description, 30, 1), description.terms(600, 20)
    assert [(c > 0) - (c < 0) for c in form.constants] == [1, 1, 0, -1, -1, 0] and not form.smaller_classes
    description = described("(1 + x - x^4)*Product_{k>=1} 1/(1 - x^(3*k))^4")
    other, others = meinardus.analyse(description, 30, 1), description.terms(600, 20)
    assert [(n, inner.exponent - other.exponent) for n, inner in other.smaller_classes] == [(1, Fraction(-1, 2))]
    with working_precision(200):
        for found, exact in ((form, terms), (other, others)):
            assert all(abs(value_at(found, n) - exact[n]) <= abs(exact[n]) // 3 for n in range(594, 601))


@pytest.mark.parametrize(
    ("text", "condition"),
    [
        ("Product_{k>=1} (1 - x^k)", "grows exponentially"),
        ("Product_{k>=1} (1 - x^k)^k", "grows exponentially"),
        ("Product_{k>=1000} 1/(1 - x^k)", "degree above the limit"),
        ("theta_3(x)^2", "grows exponentially"),
        ("1/(1 - 1001*x^50/1000)*Product_{k>=1} 1/(1 - x^k)", "no pole"),
        ("Product_{k>=1} (1 - x^k)/(1 - x^(3*k))^9", "root of unity"),
        ("Product_{k>=1} 1/(1 - x^k) + Product_{k>=1} 1/(1 - (-x)^k)", "root of unity"),
        ("Product_{k>=1} 1/(1 - x^k) - Product_{k>=1} (1 + x^k)^2", "root of unity"),
        ("Product_{k>=1} 1/((1 - x^(2*k))^k*(1 - x^k))", "root of unity -1"),
    ],
)
def test_a_condition_that_fails_is_named(text, condition):
    with pytest.raises(OutOfReach, match=condition):
        meinardus.analyse(described(text), 20, 1)


@pytest.mark.parametrize(
    "text",
    [
        "Product_{k>=1} (1 + 2*x^k)",
        "Product_{k>=1} 1/(1 - x^(k^2))",
        "Product_{k>=1} 1/(1 - x^k)^(2^k)",
        "Product_{k>=1} 1/(1 - k*x^k)",
        "Product_{k>=1} (1 + x^k + x^(k+1))",
        "1/(2 - Product_{k>=1} (1 + x^k))",
        "exp(Sum_{k>=1} x^k/(1 - x^k)/k^2)",
        "Product_{k=1..9} 1/(1 - x^k)",
        "T = Z*MSET(T)",
    ],
)
def test_other_products_are_left_alone(text):
    assert meinardus.analyse(described(text), 20, 1) is None
