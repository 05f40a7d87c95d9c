"""The ways in which contributors word their lines."""

from math import factorial

from tests.gfkit.api.audits.made_up import CATALAN, judged
from tests.gfkit.api.audits.test_verdicts import NAME, verdicts

SQUARES = [n * n // 4 for n in range(22)]


def test_words_that_make_another_claim_are_not_passed_over():
    lines = [
        "a(n) = binomial(2*n,n)/(n+1), plus 1 if n is a square.",
        "a(n) = binomial(2*n,n)/(n+1) if n is prime, otherwise 7.",
        "It is not true that a(n) = binomial(2*n,n)/(n+1).",
        "G.f. of the partial sums: (1-sqrt(1-4*x))/(2*x).",
        "Dirichlet g.f.: (1-sqrt(1-4*x))/(2*x).",
        "a(n) = C(n), where C(n) is the n-th central binomial coefficient.",
        "G.f.: c(x), where c(x) is the g.f. of the Motzkin numbers.",
    ]
    cases = [(line, "not read") for line in lines]
    verdicts(CATALAN, NAME, [*cases, ("a(n) = C(n), where C(n) is the n-th Catalan number.", "proved")])


def test_no_proof_covers_words_of_an_unknown_kind():
    formula, series = "a(n) = binomial(2*n,n)/(n+1)", "(1-sqrt(1-4*x))/(2*x)"
    unsure = [
        f"Twice {formula}.",
        f"The number of digits of {formula}.",
        f"{formula}, halved.",
        f"{formula} (read backwards).",
        f"G.f.: {series}, with every other coefficient dropped.",
        f"G.f. of the odd terms: {series}.",
        f"Square of the g.f.: {series}.",
        "Half of a(n) ~ 4^n/(sqrt(Pi)*n^(3/2)).",
    ]
    sure = [f"Using a bijection, {formula}.", f"{formula} (see the Smith link).", f"G.f. (for offset 0): {series}."]
    cases = [(line, "agrees", "another claim") for line in unsure] + [(line, "proved") for line in sure]
    verdicts(CATALAN, NAME, cases)


def test_one_equation_does_not_prove_its_neighbours():
    verdicts([3, 2, 2] * 9, "G.f.: (3+2*x+2*x^2)/(1-x^3).", [("a(3n)=3, a(3n+1)=a(3n+2)=7.", "agrees", "passed over")])


def test_a_parity_is_a_range():
    cases = [
        ("a(n) = (n^2-1)/4 (n odd).", "proved"),
        ("If n is even then a(n) = n^2/4.", "proved"),
        ("a(n) = a(n-1) + n/2 for even n.", "proved"),
        ("a(n) = n^2/4 + floor(n/40) for n even.", "agrees"),
        ("a(n) = a(-n) for all n in Z.", "agrees", "negative"),
        ("a(n) = a(1-n) for all n in Z.", "not read"),
    ]
    verdicts(SQUARES, "a(n) = floor(n^2/4).", cases)
    assert [line.verdict for line in judged(SQUARES, "a(n) = floor(n^2/4).", "a(n) = n^2/4", "for n even.")] == [
        "proved"
    ]


def test_a_stated_value_is_not_also_computed():
    cases = [
        ("Recurrence: {a(0) = 0, a(1) = 2, (-1-n)*a(n+1) + a(n+2) = 0}.", "proved", "shifted"),
        ("Recurrence: {a(0) = 0, a(1) = 3, (-1-n)*a(n+1) + a(n+2) = 0}.", "refuted"),
    ]
    verdicts([0, *(2 * factorial(n) for n in range(1, 16))], "E.g.f.: 2*x/(1-x).", cases)


def test_loose_notation():
    lines = [
        "a(n) = 2n!/(n!*(n+1)!).",
        "a(n) = Sum_{k=0..n} -1^k*2^(n-k)*binomial(n,k)*binomial(k,floor(k/2)).",
        "a(n) = binomial(2*n,n) - binomial(2*n,n+1) - A. N. Other",
        "g(z) = (1-(1-4z)^1/2)/(2z).",
        "G.f.: F(x)/x where F(x) is the reversion of x-x^2.",
        "G.f.: 1/(1-x-x^2/(1-2x-x^2/(1-2x-x^2/(1-2x-x^2/(1-2x.... (continued fraction).",
        "G.f.: 1/G(0), where G(k) = 1 - x/G(k+1); (continued fraction).",
        "P(n)*a(n) = (4*n-2)*a(n-1), where P(n) = n + 1 = A020725(n).",
        "a(n) ~ c*4^n/n^(3/2), where d = 2*sqrt(4) is the root of the equation d-4=0 and c = sqrt(4/d/Pi).",
    ]
    cases = [
        ("a(n) = Integral_{x=0..4} x^n*w(x) dx, where the weight w(x) = sqrt((4-x)/x)/(2*Pi).", "agrees"),
        ("2 + 4*sqrt(3)*Pi/27 = Sum_{n>=0} 1/a(n).", "agrees"),
        ("G.f.: 1/G(0), where G(k) = 1 - x/G(k+1) + x^50; (continued fraction).", "refuted"),
    ]
    verdicts(CATALAN, NAME, [*((line, "proved") for line in lines), *cases])


def test_a_rational_definition_is_put_into_an_equation():
    cases = [("a(2n-1) = n*(n-1).", "proved"), ("a(2n) = n^2 + floor(n/40).", "agrees")]
    verdicts(SQUARES, "a(n) = 2*a(n-1) - 2*a(n-3) + a(n-4).", cases)
