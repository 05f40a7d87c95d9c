"""Continued fractions that end in dots."""

from math import comb, factorial

import pytest

import gfkit


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("1/(1-x/(1-x/(1-x/(1-...", [comb(2 * n, n) // (n + 1) for n in range(9)]),
        ("G.f.: 1/(1-x/(1-x/(1-2x/(1-2x/(1-3x/(1-3x/(1-... (continued fraction).", [*map(factorial, range(9))]),
        ("G.f.: 1/(1-x-x^2/(1-3x-4x^2/(1-5x-9x^2/(1-7x-16x^2/(1-...))))).", [*map(factorial, range(9))]),
        ("G.f.: 1/(1 - 2*x/(1 - x/(1 - x/(1 - x/...))))", [comb(2 * n, n) for n in range(9)]),
    ],
)
def test_the_rule_is_followed(text, terms):
    assert gfkit.count(text, 8) == terms


def test_a_periodic_one_is_algebraic():
    assert gfkit.verify("G.f.: 1/(1-x/(1-x/(1-x/(1-...", "x*F^2 - F + 1").status == "proved"


@pytest.mark.parametrize(
    "text",
    [
        "1/(1-x/(1-2x/(1-...",
        "1/(1-x/(1-2x/(1-4x/(1-8x/(1-...",
        "1/(1-x/(1-x/(1-x/(1-5x...",
        "1/(1-x/(1-x/(1-x^2-...)))",
    ],
)
def test_a_rule_in_doubt_is_refused(text):
    with pytest.raises(gfkit.InputError):
        gfkit.count(f"G.f.: {text}", 5)
