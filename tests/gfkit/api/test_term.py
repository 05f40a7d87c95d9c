"""`gfkit term`, for each kind of source."""

import json
from fractions import Fraction
from math import comb

import pytest

import gfkit
from gfkit.cli import run

FIBONACCI = "G.f.: x/(1 - x - x^2)"


@pytest.mark.parametrize(
    "source",
    [
        pytest.param("axiom (1); (k) -> (i) for i in 2..k+1", marks=pytest.mark.slow),
        pytest.param("Dyck(UUU)", marks=pytest.mark.slow),
        "unlabelled B = 1 + Z*B^2",
        "E.g.f.: exp(x + x^2/2)",
        "G.f.: 1/(1 - x - x^50)",
        "F(x,t) = 1/(1 - x - t*x^2)",
        "a(n) = n*a(n-1) + (-1)^n, a(0) = 1",
        "a(n) = Sum_{k=0..n} binomial(n,k)^3",
        "a(n) = n^n + sigma(n+1)",
        "a(n) = a(floor(n/2)) + n, a(0) = 0",
    ],
)
def test_it_is_the_last_term_of_a_count(source):
    expected = gfkit.count(source, 1201)
    assert gfkit.term(source, 7) == expected[7]
    assert gfkit.term(source, 1201) == expected[1201]
    assert gfkit.term(source, 1200, mod=6 * 1009) == expected[1200] % (6 * 1009)


def test_very_far_terms():
    far, prime = 10**18, 10**9 + 7
    assert gfkit.term("a(n) = 2*a(n-1) + n, a(0) = 0", far, mod=10**12) == (pow(2, far + 1, 10**12) - far - 2) % 10**12
    assert gfkit.term("a(n) = Fibonacci(n)", far, mod=prime) == gfkit.term(FIBONACCI, far, mod=prime) == 209783453
    assert gfkit.term("a(n) = 2^(n^2)/3", far, mod=prime) == pow(2, far**2, prime) * pow(3, -1, prime) % prime
    assert gfkit.term("a(n) = Sum_{k=0..n} k^2", far) == far * (far + 1) * (2 * far + 1) // 6
    assert gfkit.term("a(n) = n!", prime - 1, mod=prime) == prime - 1
    assert gfkit.term(gfkit.solve("C = 1 + x*C^2"), 3000) == comb(6000, 3000) // 3001


def test_fractions():
    assert gfkit.term("G.f.: -log(1 - x)", 2000) == Fraction(1, 2000)
    assert [gfkit.term("G.f.: -log(1 - x)", n, mod=7) for n in (8, 2001)] == [1, 6]
    for n in (14, 2002):
        with pytest.raises(gfkit.InputError, match=rf"a\({n}\) is not an integer"):
            gfkit.term("G.f.: -log(1 - x)", n, mod=7)


@pytest.mark.parametrize(
    ("arguments", "status", "text"),
    [
        ([FIBONACCI, "10"], 0, "55\n"),
        ([FIBONACCI, "-n", "1e18", "--mod", "10**9+7"], 0, "209783453\n"),
        (["--avoid", "021", "5"], 0, "90\n"),
        (["--terms", "3,4,5", "--offset", "-1", "-n", "-1"], 0, "3\n"),
        (["--terms", "3,4,5", "-n", "3"], 1, "the terms end at a(2)"),
        ([FIBONACCI], 2, "N is missing"),
        ([FIBONACCI, "3", "-n", "3"], 2, "twice"),
        ([FIBONACCI, "-3"], 2, "n cannot be -3"),
        ([FIBONACCI, "2.5"], 2, "whole number"),
        ([FIBONACCI, "9^9999999"], 2, "too long"),
        ([FIBONACCI, "5", "--mod", "1"], 2, "the modulus cannot be 1"),
        ([FIBONACCI, "10^18"], 2, "e+17 digits"),
    ],
)
def test_the_command(arguments, status, text, capsys):
    assert run(["term", *arguments]) == status
    out, error = capsys.readouterr()
    assert out == text if status == 0 else text in out + error


def test_json(capsys):
    assert run(["term", FIBONACCI, "12", "--mod", "100", "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == {"status": "proved", "n": "12", "modulus": "100", "term": "44"}
