"""Laws of formulas that are not algebraic: against their known constants, and on series that have no such law."""

from math import e, log

import pytest

from asymptotics.laws.analytic import analytic_law
from asymptotics.laws.table import Table
from gf.errors import OutOfReach
from gfkit.sources.dispatch import as_source
from gfkit.sources.power_sums import described

slow = pytest.mark.slow
TREES = "; T = Z*SET(T)"


def law_of(text, place=0):
    source = as_source(text)
    sums = [sums[0] for sums in Table.of(source.rows(30), 0).power_sums]
    return analytic_law(*described(source, place, sums))


@pytest.mark.parametrize(
    ("text", "order", "mean", "variance"),
    [
        ("E.g.f.: (t - 1)/(t - exp(x*(t - 1)))", (1, 0), 1 / 2, 1 / 12),
        ("E.g.f.: (1 - x)^(-u)", (0, 1), 1, 1),
        ("labelled T = u*Z + Z*SET(T, card >= 1)", (1, 0), 1 / e, (e - 2) / e**2),
        pytest.param("E.g.f.: T(x,u), where T(x,u) = x*(u - 1 + exp(T))", (1, 0), 1 / e, (e - 2) / e**2, marks=slow),
        pytest.param("E.g.f.: (1 - t)/(exp(x*t) - t*exp(x))", (1, 0), 1 / 2, 1 / 12, marks=slow),
        pytest.param("labelled P = SEQ(u*CYC(Z))", (1, 0), 1 / (e - 1), 1 / (e - 1) ** 2, marks=slow),
        pytest.param("labelled P = SET(u*CYC(T))" + TREES, (0, 1), 1 / 2, 1 / 2, marks=slow),
        pytest.param("E.g.f.: 1/cos(x)^u", (0, 1), 1, 1, marks=slow),
        pytest.param("E.g.f.: (1 - x)^(-u^2)", (0, 1), 2, 4, marks=slow),
        pytest.param(
            "labelled P = CYC(u*SET(Z, card >= 1))", (1, 0), 1 / log(4), (1 - log(2)) / log(4) ** 2, marks=slow
        ),
    ],
)
def test_gaussian_laws(text, order, mean, variance):
    law = law_of(text)
    assert (law.name, law.mean.order, law.variance.order) == ("gaussian", order, order)
    assert [float(law.mean.constant), float(law.variance.constant)] == pytest.approx([mean, variance], rel=1e-12)


@pytest.mark.parametrize(
    "text", ["E.g.f.: exp((u - 1)*x)/(1 - x)", pytest.param("labelled F = SET(u*T)" + TREES, marks=slow)]
)
def test_discrete_laws(text):
    assert law_of(text).name == "discrete"


@slow
@pytest.mark.parametrize("marks", ["uv", "vu"])
def test_each_of_several_marks_has_its_own_law(marks):
    for text in ("labelled P = SET({}*Z)*SEQ({}*SET(Z, card >= 1))", "E.g.f.: exp({}*x)/(1 - {}*(exp(x) - 1))"):
        letters = as_source(text := text.format(*marks)).marks
        assert [law_of(text, letters.index(mark)).name for mark in marks] == ["discrete", "gaussian"]


@pytest.mark.parametrize(
    "text",
    [
        "E.g.f.: exp(x)/((1 - x)*(1 - x*t))",  # Uniform.
        "E.g.f.: exp(x)/(1 - x - x*t) + x^2*(t - 1)^2/8/(1 - x - x*t)^2",  # The pole is double unless t = 1.
        "T = u*Z + Z*MSET(T, card >= 1)",  # It is Gaussian, but T(x^2, u^2) is not followed.
        *(
            pytest.param(text, marks=slow)
            for text in (
                "labelled F = SEQ(u*T)" + TREES,  # Rayleigh.
                "E.g.f.: (1 - x)^(-u) + (1 - x)^(-u^2)",  # A mixture.
                "E.g.f.: (1 - x)^(-u) + 1/(1 - x)",
                "E.g.f.: exp(x)/(1 - x) + (u - 1)^2*x^4*log(1/(1 - x))/(1 - x)/1000",
                "E.g.f.: exp(x)/(1 - x - x*t) + 1/(1 - 2*x*t)",
                "E.g.f.: exp(x)/(1 - x - x*t) + (t - 1)^3*x^40/(1 - 5*x)",
                "E.g.f.: exp(x)/(1 - x - x*t) + x^40/(1 - 5*x*t) - x^40/(1 - 5*x)",
                "E.g.f.: exp(x^2)*(1 + x*t)/(1 - x^2)",  # The mark is the parity of n.
                "E.g.f.: exp(x)/(1 - x*t)",  # It is n less the mark that converges.
                "E.g.f.: log(1/(1 - x))/(1 - x*t)",
                "E.g.f.: exp(t*x/(1 - x))",
                "E.g.f.: 1/(1 - x - x*t) - exp(x)/(1 - 3*x)/10^70",
                # The mean is log(n)/500, twice what the exponent suggests. No weight is negative before n = e^999.
                "G.f.: 9*exp(x) + (1 - x)^((1 - t)/1000)*log(1/(1 - x))",
                # Two exponents add up to 1/4, which leads unless t = 1.
                "G.f.: W^(t + 1/2) + (t - 1)^2*x^4*exp(W^t*W^(1/4 - t) - 1)/10^6, where W = 1 - x - x*t",
                # The pole moves, though the terms of the divisor that are kept do not show it.
                "E.g.f.: (t - 1)/((t - 1)*(2 - exp(x)) + (t - 1)^2*(sinh(x) + cosh(x) - exp(x)) + (t - 1)^4*x^40)",
                "E.g.f.: 1/(1 - x*t - Integral(exp(t*x), x))",
            )
        ),
    ],
)
def test_no_law_is_proved_without_its_conditions(text):
    with pytest.raises(OutOfReach):
        law_of(text)
