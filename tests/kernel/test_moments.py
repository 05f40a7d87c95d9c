"""The terms of differentiated equations and formulas are the power sums of the rows."""

from math import factorial

import pytest

from asymptotics.laws.table import Table
from gf.errors import OutOfReach
from gfkit.sources.dispatch import as_source
from gfkit.sources.power_sums import power_sums


@pytest.mark.parametrize(
    "text",
    [
        "F(x,q) = 1 + x*F(x,q)*F(q*x,q)",
        "F(x,q) = 1/(1 - x*F(q^2*x,q)^2)",
        "F(x,p,q) = 1 + p*x*F(x,p,q)*F(q*x,p,q)",
        "F(x,t) = 1 + x*F(x,t)*F(x,t^2)",
        "F(x,y) = 1 + x*(y*F(x,y) + (F(x,y) - F(x,0))/y)",
        "F(x,y) = 1 + x*y*(F(x,1) - y*F(x,y))/(1 - y)",
        "mark t; axiom (0); (k) -> (i)^(t^i) for i in 0..k+1",
        "E.g.f.: (t - 1)/(t - exp(x*(t - 1)))",
        "E.g.f.: ((1 - t)/(1 - t*exp(x*(1 - t))))^2",
        "E.g.f.: (1 - x*u)^(-u - v)*exp(v*x)",
        "E.g.f.: tan(u*x) + sec(x + u*x^2)*arctan(u*x) + arcsin(u*x)*cosh(u^2*x) + arctanh(x*u)",
        "E.g.f.: -LambertW(-u*x*exp(x))",
        "E.g.f.: T(x,u), where T(x,u) = x*(u - 1 + exp(T(x,u)))",
        "E.g.f.: exp(u*C(u*x)*x), where C(x) = 1 + x*C(x)^2",
        "labelled F = SET(u*T); T = Z*SET(T)",
    ],
)
def test_power_sums(text):
    source = as_source(text)
    for place in range(len(source.marks)):
        sums = Table.of(source.rows(7), place).power_sums
        for power in range(3):
            terms = power_sums(source, place, power).affordable(7, 20.0)
            scaled = [term * factorial(n) if source.is_exponential() else term for n, term in enumerate(terms)]
            assert scaled == [row[power] for row in sums]


def test_a_mark_in_an_infinite_product_is_refused():
    with pytest.raises(OutOfReach, match="not differentiated"):
        power_sums(as_source("G.f.: Product_{k>=1} 1/(1 - t*x^k)"), 0, 1)
