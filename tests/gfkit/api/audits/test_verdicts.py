"""Each kind of line gets its verdict, and no line that may be misread is called false."""

from math import comb, factorial
from random import Random

import pytest

import gfkit
from tests.gfkit.api.audits.made_up import CATALAN, ENTRIES, entry, judged

NAME = "a(n) = binomial(2*n,n)/(n+1)."


def verdicts(terms, name, cases, **options):
    """Each case is a line, its verdict, and words of its reason."""
    lines = judged(terms, name, *(case[0] for case in cases), **options)
    assert [(line.text, line.verdict) for line in lines] == [case[:2] for case in cases]
    for line, (_, _, *words) in zip(lines, cases):
        assert all(word in (line.reason or "") for word in words), line
    return lines


def test_the_made_up_entry():
    found = gfkit.audit(ENTRIES / "made-up.txt")
    assert [(line.verdict, line.first_mismatch) for line in found.lines] == [
        ("definition", None),
        *[("proved", None)] * 3,
        ("refuted", 3),
        ("proved", None),
        ("refuted", 30),
        ("not read", None),
    ]
    assert (found.id, found.status, found.definition) == ("A999999", "refuted", "Expansion of 1/sqrt(1-2x-7x^2).")
    assert found.lines[6].uses == ("A000108",)
    assert [line.is_conjecture for line in found.lines[2:6]] == [False, True, True, False]


def test_shifts_and_first_terms_are_no_refutations():
    lines = verdicts(
        CATALAN,
        NAME,
        [
            ("G.f.: (1-sqrt(1-4*x))/2.", "proved", "a(n-1) of the entry"),
            ("a(n) = binomial(2*n+2,n+1)/(n+2).", "proved", "a(n+1) of the entry"),
            ("n*a(n) = (4*n-6)*a(n-1).", "proved", "shifted"),
            ("a(n) = binomial(2*n,n-1)/n.", "proved", "no value at n = 0"),
            ("G.f.: 7 + x + (1-sqrt(1-4*x))/(2*x).", "proved", "fails at n = 0, 1"),
            ("a(n) ~ 4^(n-1)/sqrt(Pi*n^3).", "proved", "shifted"),
            ("a(n) = Sum_{k=0..n-1} a(k)*a(n-1-k) for n > 0.", "proved"),
            ("G.f.: 1 + x*A000108(x)^2.", "proved", "A000108"),
            ("G.f. A(x) satisfies x*A(x)^2 - A(x) + 1 = 0.", "proved"),
        ],
    )
    assert [line.valid_from for line in lines[3:5]] == [1, 2]


def test_false_lines():
    lines = verdicts(
        CATALAN,
        NAME,
        [
            ("G.f.: (1-sqrt(1-4*x))/(2*x) + x^17.", "refuted"),
            ("G.f.: (1-sqrt(1-4*x))/(2*x) + x^60/(1-x).", "refuted", "fits the listed terms"),
            ("(n+1)*a(n) = (4*n-1)*a(n-1).", "refuted"),
            ("a(n) = 2*(2*n-1)*a(n-1)/(n+1), a(0) = 2.", "refuted"),
            ("a(2*n) = binomial(4*n,2*n)/(n+1).", "refuted"),
            ("a(n) ~ 4^n/(Pi*n^(3/2)).", "refuted", "tends to 1.77245385"),
            ("a(n) ~ 4^n/sqrt(Pi*n).", "refuted", "power of n"),
            ("a(n) ~ c*d^n/n^(3/2), where d = 4.01000, c = 0.5641895.", "refuted", "growth rate"),
            ("a(n) ~ c*4^n/n^(3/2), where c = 0.5641895835...", "proved"),
            ("a(n) ~ c*4^n/n^(3/2), where c = 0.5641895899...", "agrees", "last digits"),
        ],
    )
    assert [line.first_mismatch for line in lines[:5]] == [17, 60, 1, 0, 1]


def test_what_may_be_misread_is_neither_false_nor_proved():
    verdicts(
        CATALAN,
        NAME,
        [
            ("a(n) = 1 mod 2.", "not read", "congruence"),
            ("a(p) = 2.", "not read", "prime"),
            ("a(n) = 2^n for n prime.", "not read"),
            ("G.f. of the partial sums: 1/(1-x)^2.", "not read", "passed over"),
            ("E.g.f.: (1-sqrt(1-4*x))/(2*x).", "not read", "only as an ordinary"),
            ("G.f.: (1-sqrt(1-4*x^2))/(2*x^2).", "not read", "zeros"),
            ("a(n) = (-1)^n*binomial(2*n,n)/(n+1).", "not read", "signs"),
            ("For another sequence:", "not read"),
            ("a(n) = n^2.", "not read", "words above"),
            ("a(n) = n^3. - _N. N._, Jan 01 2020 [This is for the cubes.]", "not read", "signature"),
        ],
    )


def test_two_readings_are_tried():
    verdicts(
        [2**n + 1 for n in range(16)],
        "a(n) = 2^n + 1.",
        [
            ("G.f.: (2-3*x)/(1-x)(1-2*x).", "proved", "all the factors"),
            ("a(n) = Sum_{k=0..n} binomial(n,k) + 1.", "proved"),
            ("a(n) = Sum_{k=0..n} binomial(n,k) + 1/(n+1).", "proved", "all that follows"),
            ("a(n) = 2^n + F(n+2) - F(n+1) - F(n) + 1.", "proved", "Fibonacci"),
            ("a(2*n) = 4^n + 1.", "proved"),
            ("a(n+1)*a(n-1) - a(n)^2 = 2^(n-1).", "proved"),
        ],
    )


def test_a_conjecture_or_a_misfit_is_no_definition():
    lines = judged(CATALAN, "Some trees.", f"Conjecture: {NAME}", "a(n) = 2^n.", "G.f.: (1-sqrt(1-4*x))/(2*x).")
    assert [line.verdict for line in lines] == ["proved", "refuted", "definition"]
    block = ["Conjectures from _N. N._, Jan 01 2020: (Start)", NAME, "G.f.: (1-sqrt(1-4*x))/(2*x). (End)"]
    assert [line.verdict for line in judged(CATALAN, "Some trees.", *block)] == ["agrees", "agrees"]


@pytest.mark.slow
def test_growth_with_factorials_and_classes():
    involutions = [
        sum(comb(n, 2 * k) * factorial(2 * k) // (2**k * factorial(k)) for k in range(n)) or 1 for n in range(16)
    ]
    cases = [
        ("a(n) ~ n^(n/2)*exp(sqrt(n) - n/2 - 1/4)/sqrt(2).", "proved"),
        ("a(n) ~ n^(n/2)*exp(2*sqrt(n) - n/2 - 1/4)/sqrt(2).", "refuted", "exp(c*n^(1/2))"),
    ]
    verdicts(involutions, "E.g.f.: exp(x + x^2/2).", cases)
    cases = [("a(n) ~ 2^n*(3 + (-1)^n).", "proved"), ("a(n) ~ 3*2^n.", "refuted")]
    verdicts([2**n * (3 + (-1) ** n) + n for n in range(16)], "a(n) = 3*2^n + (-2)^n + n.", cases)


@pytest.mark.slow
def test_a_line_that_runs_out_of_time_costs_no_other():
    slow = "a(n) = Sum_{i=0..900} Sum_{j=0..900} Sum_{k=0..900} gcd(i+n,j*k+i)."
    found = gfkit.audit(entry(CATALAN, NAME, slow, "(n+1)*a(n) = (4*n-2)*a(n-1)."), timeout=2)
    assert [line.verdict for line in found.lines] == ["definition", "not read", "proved"]
    assert "time limit" in found.lines[1].reason


def test_a_page_copied_from_the_web():
    page = f"""A900002 Some trees, in a name
that has two lines.
(Formerly M0001 N0001)
12
{", ".join(map(str, CATALAN[:12]))},
{", ".join(map(str, CATALAN[12:]))} (list; graph; refs; listen; history; text; internal format)
OFFSET
1,3
COMMENTS
a(n) = 5 is no formula here.
FORMULA
G.f.: (1-sqrt(1-4*x))/2. - Some One, Jan 01 2020
From Some One, Jan 02 2020: (Start)
a(n) = binomial(2*n-2,n-1)/n. (End)
MAPLE
a := n -> 1;
KEYWORD
nonn,easy
"""
    found = gfkit.audit(page)
    assert (found.id, found.name) == ("A900002", "Some trees, in a name that has two lines.")
    assert [line.verdict for line in found.lines] == ["not read", "definition", "proved"]
    assert gfkit.count(page, 4) == [0, 1, 1, 2, 5]


@pytest.mark.parametrize(
    ("formula", "offset"),
    [
        ("G.f.: (1-sqrt(1-4*x))/(2*x).", 1),
        ("G.f.: 5 + (1-sqrt(1-4*x))/2.", 0),
        ("E.g.f.: exp(2*x)*(BesselI(0,2*x) - BesselI(1,2*x)).", 2),
        ("n*a(n) = (4*n-6)*a(n-1).", 0),
        ("a(n) = binomial(2*n,n-1)/n.", 0),
        ("a(n+1) = Sum_{k=0..n} a(k)*a(n-k).", 1),
    ],
)
def test_an_entry_is_its_definition_with_its_own_first_terms_and_offset(formula, offset):
    text = entry(CATALAN[:14], "Some trees.", formula, offset=offset)
    assert gfkit.count(text, 21 + offset)[offset:] == CATALAN
    assert gfkit.check(gfkit.recurrence(text).certificate).status == "proved"


def test_an_entry_without_a_definition_is_its_terms():
    assert gfkit.solve(entry(CATALAN, "Some trees.", f"Empirical: {NAME}")).status == "conjectured"


def test_tables():
    verdicts(
        [comb(n, k) * 2 ** (n - k) for n in range(9) for k in range(n + 1)],
        "Triangle read by rows: T(n,k) = binomial(n,k)*2^(n-k).",
        [
            ("G.f.: 1/(1-2*z-t*z).", "agrees"),
            ("G.f.: G-1, where G = G(t,z) satisfies G = 1 + z*t*G + 2*z*G.", "agrees", "edge"),
            ("T(n,k) = T(n-1,k-1) + 2*T(n-1,k) for n > 0.", "agrees"),
            ("Riordan array (1/(1-2*x), x/(1-2*x)).", "agrees"),
            ("T(n,k) = T(n-1,k-1) + 4*T(n-1,k), T(n,k) = 0 if k < 0 or if k > n.", "not read", "fails at T(2,1)"),
            ("T(n,k) = binomial(n-1,k-1)*2^(n-k).", "agrees", "T(1,1)"),
            ("G.f. for column k: x^k/(1-2*x)^(k+1).", "agrees"),
            ("T(n,k) = T(n-1,k-1) + 3*T(n-1,k).", "refuted"),
            ("G.f.: 1/(1-3*z-t*z).", "refuted"),
            ("G.f.: 1/(1-2*x).", "not read", "column"),
            ("T(n,1) = 3^n.", "not read"),
        ],
        keywords="tabl",
    )


def test_numbers_are_tried_and_prove_nothing():
    verdicts(
        CATALAN,
        NAME,
        [
            ("Sum_{n>=0} 1/a(n) = 2 + 4*sqrt(3)*Pi/27.", "agrees"),
            ("Sum_{n>=0} 1/a(n) = 2 + 4*sqrt(3)*Pi/28.", "not read", "2.806133051"),
            ("Limit_{n->oo} a(n+1)/a(n) = 4.", "agrees"),
            ("a(n) = (1/(2*Pi))*Integral_{x=0..4} x^n*sqrt((4-x)/x) dx.", "agrees"),
            ("a(n) = (1/Pi)*Integral_{x=0..4} x^n*sqrt((4-x)/x) dx.", "not read"),
        ],
    )


def test_a_verdict_covers_only_what_was_read():
    lines = judged(CATALAN, NAME, "G.f. A(x) satisfies A(x) = 1 + x*A(x)^2 and A(x) = 1 + x*A(x)^3.")
    assert [line.verdict for line in lines] == ["proved", "refuted"]
    assert [line.verdict for line in judged(CATALAN, NAME, "a(n) = f(n,x) evaluated at x = 0.")] == ["not read"]


def test_a_shifted_line_may_need_a_term_that_is_not_listed():
    verdicts(CATALAN[1:], "Trees.", [("a(n) = Sum_{k=0..n-1} a(k)*a(n-1-k).", "definition", "taken to be 1")])


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(25))
def test_random_entries_with_a_planted_slip(seed):
    draw = Random(seed)
    p, q, u, v = (draw.randint(1, 6) for _ in range(4))
    terms, offset = [u, v + u], draw.randint(0, 2)
    for _ in range(16):
        terms.append(p * terms[-1] + q * terms[-2])
    series = f"G.f.: x^{draw.randint(0, 2)}*({u} + ({terms[1] - p * u})*x)/(1 - {p}*x - {{}}*x^2)."
    recurrence = f"a(n) = {p}*a(n-1) + {{}}*a(n-2)."
    lines = [form.format(q + slip) for slip in (1, 0) for form in draw.sample([series, recurrence], 2)]
    found = judged(terms, "Some words.", *lines, offset=offset)
    assert [line.verdict for line in found] == ["refuted", "refuted", "definition", "proved"]


def test_an_entry_has_no_terms_before_its_offset_and_guess_takes_those_it_lists():
    text = entry(CATALAN[1:], "G.f.: (1-sqrt(1-4*x))/(2*x).", offset=1)
    assert gfkit.count(text, 3) == [0, 1, 2, 5]
    assert (gfkit.guess(text).offset, gfkit.guess(text).given_terms) == (1, 21)


def test_a_formula_may_be_named_by_its_number():
    assert gfkit.count("A000217(n) = n*(n+1)/2", 4) == [0, 1, 3, 6, 10]
