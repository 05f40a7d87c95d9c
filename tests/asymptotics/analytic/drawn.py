"""Random formulas and equations with singularities at finite distance, and a check of a form against exact terms."""

from __future__ import annotations

from dataclasses import replace
from random import Random

from flint import arb

from asymptotics.analytic.description import Description
from asymptotics.approximation import value_at
from asymptotics.balls import to_ball, working_precision
from gfkit.sources.dispatch import as_source

SMALL = ["exp({}) - 1", "sin({})", "tan({})", "log(1 + {})", "log(1/(1 - {}))", "sinh({})", "arctan({})", "1 - cos({})"]
SMALL += ["({})/(1 - x)", "x*exp({})", "1 - sqrt(1 - 2*({}))", "LambertW({})", "arcsin({})", "x + ({})^2", "tanh({})"]
OUTER = ["1/(1 - ({}))", "1/(1 - ({}))^2", "log(1 + {})", "sqrt(1 - ({}))", "(1 - ({}))^(-1/3)", "{}", "exp({})"]
OUTER += ["log(1 - ({}))^2", "exp(x)/(1 + {})", "({})/x"]


def small(random: Random, inner: str, depth: int) -> str:
    """A series without a constant term."""
    for _ in range(depth):
        inner = f"{random.choice(['1', '1', '1', '2', '(-1)', '(1/2)'])}*({random.choice(SMALL).format(inner)})"
    return inner


def drawn(seed: int) -> str:
    random = Random(seed)
    outer = random.choice(OUTER)
    match seed % 4:
        case 0 | 1:
            return outer.format(small(random, "x", random.randint(1, 2)))
        case 2:
            return f"G.f.: {outer.format('A(x)')}, where A(x) = x*(1 + {small(random, 'A(x)', random.randint(1, 2))})"
    parts = ["A(x^2)", "A(x^2)*A(x)", "A(x^3)", "(-1)*A(x^2)", "Sum_{k>=2} (A(x^k)/k)"]
    rest = f"{small(random, 'A(x)', 1)} + {random.choice(parts)}"
    return f"G.f.: {outer.format('A(x)')}, where A(x) = x*(1 + A(x)^2 + {rest})"


def described(text: str) -> Description:
    source = as_source(text)
    return Description(*source.as_formula(), source.affordable)


@working_precision(200)
def deviation(form, description: Description, last: int) -> float:
    """The largest error of the form at the indices near the last, over the largest coefficient, both scaled by mu^n."""
    terms, form, errors, sizes = description.terms(last, 60), replace(form, smaller_classes=()), [], []
    for n in range(last - (form.period or 1) - 3, last + 1):
        exact = to_ball(terms[n]) / (arb.fac_ui(n) if description.formula.exponential else 1)
        scale = to_ball(form.growth) ** n
        errors.append(float(abs(exact - value_at(form, n)) / scale))
        sizes.append(float(abs(exact) / scale))
    return max(errors) / max(sizes)
