"""The ways in which a formula for a(n) is written, each against the first terms of a well-known sequence."""

from contextlib import suppress
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gfkit
from gf.errors import InputError, LimitError
from gf.expansion.sequences.terms import Evaluation, terms
from gf.plain import term_formulas as plain
from gf.plain.budget import Budget, first_terms
from gf.problems.term_formula import TermFormula
from gf.progress import reading_remarks
from gf.readers.files import read_text
from gf.syntax.sequences.parser import parse_term_formula
from gf.syntax.sequences.printer import term_formula_latex_lines, term_formula_text

SPELLINGS = {
    "1 2 6 20 70 252": [
        "binomial(2n,n)",
        "Sum_{k=0..n} C(n,k)^2",
        "b(k) = Sum_{j=0..k} binomial(k,j)^2",
        "%F A000984 a(n) = Sum_{k>=0} binomial(n,k)^2. - _N. N._, Jan 01 2020",
        "a(n) = Sum{k=0..n, binomial(n,k)^2}",
        "a(n) = Sum_{k=0..n, binomial(n,k)^2}",
        "a(n) = Sum_{0<=k<n+1} binomial(n,k)^2 (conjectured)",
        "a(n) = ∑_{k=0..n} C(n,k)²",
        "a(n) = Sum_{i+j=n} (n!/(i!*j!))^2",
        "a(n) = Sum_{k=-n..n} (-1)^k*binomial(2n,n+k)^2",
        "a := n -> add(binomial(n,k)^2, k = 0 .. n): seq(a(n), n=0..20);",
        "a := n -> simplify(hypergeom([-n, -n], [1], 1));",
        "Table[Sum[Binomial[n, k]^2, {k, 0, n}], {n, 0, 20}] (* _N. N._, Jan 01 2020 *)",
        "a[n_] := Hypergeometric2F1[-n, -n, 1, 1]",
        "a(n) = 2F1(-n, -n; 1; 1)",
        "a(n) = GegenbauerC(n, -n, -1)",
        "a[n_] := SeriesCoefficient[1/Sqrt[1-4x], {x, 0, n}]",
        r"\sum_k {n \choose k}^2",
        r"a_n = [z^n] \frac{1}{(1-z)^{n+1}}",
        r"a_n = 4^n \frac{(1/2)_n}{n!}",
        "Sum(binomial(n,k)**2, (k, 0, n))",
        "a(n) = [x^n] [y^n] 1/(1-x-y)",
        "a(n) = [(x*y)^n] 1/(1-x-y)",
        "a(n) = [x^0] (x + 2 + 1/x)^n",
        "a(n) = 4^n*Gamma(n+1/2)/(sqrt(Pi)*n!)",
        "a(n) = T(2*n,n), where T(n,k) = binomial(n,k)",
        "a(n) = Sum_{k=0..n} binomial(n,k)^2*z^k, where z = 1",
    ],
    "1 1 2 5 14 42": [
        "Catalan(n)",
        r"(PARI) a(n)=if(n<1, n==0, sum(k=1,n,binomial(n,k)*binomial(n,k-1))/n) \\ _N. N._, Jan 01 2020",
        "a:= n-> `if`(n=0, 1, add(a(k)*a(n-1-k), k=0..n-1)):",
        "a := proc(n) option remember; if n = 0 then 1 else add(a(k)*a(n-1-k), k=0..n-1) fi end:",
        "a[0] = 1; a[n_] := a[n] = Sum[a[k] a[n - 1 - k], {k, 0, n - 1}]; Table[a[n], {n, 0, 20}]",
        r"c_{n+1} = \sum_{k=0}^{n} c_k c_{n-k}, \quad c_0 = 1",
        "For n > 0, a(n) = Sum_{k=1..n} a(k-1)*a(n-k), with a(0) = 1.",
        "a(0)=1; for n>0 a(n) = Sum_{k=0..n-1} a(k)*a(n-1-k)",
        "a(n) = [x^n] (1+x)^(2*n) - [x^(n+1)] (1+x)^(2*n)",
        "a(n) = [x^n] c(x), where c(x) = (1-sqrt(1-4*x))/(2*x)",
    ],
    "1 1 3 7 19 51": [
        "[x^n] (1+x+x^2)^n",
        "{a(n) = if( n<0, 0, polcoeff( (1 + x + x^2)^n + x*O(x^n), n))};",
        "a := n -> coeff(series((1+x+x^2)^n, x, n+1), x, n)",
        r"a(n)=sum(k=0,n\2,binomial(n,2*k)*binomial(2*k,k))",
        r"$a_n = \sum_{k=0}^{\lfloor n/2 \rfloor} \binom{n}{2k} \binom{2k}{k}$",
        "a(n) = Sum_{k=0..n/2} n!/(k!^2*(n-2k)!)",
        "a(n) = Sum_{k=0..n} n!/(k!^2*(n-2*k)!)",
        "a(n) = Sum_{k=0..n, k even} binomial(n,k)*binomial(k,k/2)",
        "a(n) = Sum_{k=0..n} binomial(n,k)*binomial(k,k/2)*(1+(-1)^k)/2",
        "a(n) = Sum_{k=0..n} (1-(-1)^(n-k+1))/2*C(n,k)*Catalan((n-k)/2)*((n-k)/2+1)",
        "a(n) = n! * [x^n] exp(x)*BesselI(0, 2*x)",
        "a(n) = [x^n/n!] exp(x)*BesselI(0, 2*x)",
    ],
    "0 1 1 2 3 5": [
        "Fibonacci(n)",
        "a(n) = round(((1+sqrt(5))/2)^n/sqrt(5))",
        "a(n) = (phi^n - (-phi)^(-n))/sqrt(5), where phi = (1+sqrt(5))/2",
        "a(n) = Sum_{k=0..[(n-1)/2]} C(n-1-k,k)",
        "a(0..2) = 0, 1, 1; a(n)*a(n-2) = a(n-1)^2 - (-1)^n",
    ],
    "0 4 1 10 2 16": [
        "a(n) = n/2 if n is even, 3n+1 if n is odd",
        "a(n) = n/2 if n mod 2 = 0, otherwise 3n+1",
        "If n is even then a(n) = n/2, else a(n) = 3*n+1.",
        "a(n) = 3*n+1 for odd n, a(n) = n/2 for even n",
        "a(n) = 3n+1 if n == 1 (mod 2), and n/2 otherwise",
        "a(2m) = m; a(2m+1) = 6m+4",
        "a[n_] := If[EvenQ[n], n/2, 3n+1]",
        "a(n) = if(n%2, 3*n+1, n/2)",
        "a(n) = Piecewise((n/2, Eq(Mod(n, 2), 0)), (3*n + 1, True))",
        "a(n) = [2|n]*n/2 + (n mod 2)*(3n+1)",
        r"a_n = \begin{cases} n/2 & \text{if } n \text{ is even} \\ 3n+1 & \text{otherwise} \end{cases}",
    ],
    "1 1 0 -2 -4 -4": ["a(n) = 2^(n/2)*cos(n*Pi/4)", "a(n) = ((1+i)^n + (1-i)^n)/2"],
    "1 1 3 15 105 945": ["a[n_] := Product[2k-1, {k, n}]", r"\prod_{k=1}^{n} \left(2k-1\right)", "(2n-1)!!"],
    "0 1 5/4 49/36 205/144 5269/3600": ["a_n = H_n^{(2)}", "harmonic(n, 2)", "a(n) = Sum_{k=1..n} k^-2"],
    "0 1 3 4 7 6": ["a(n) = Sum_{d|n} d for n >= 1", "a(n) = sumdiv(n, d, d) for n > 0"],
    "0 0 2 11 35 85": ["a(n) = Sum_{1<=i<j<=n} i*j", "a[n_] := Sum[i j, {j, 1, n}, {i, 1, j-1}]"],
    "0 1 1 2 1 3": ["a_{2n} = a_n, a_{2n+1} = a_n + a_{n+1}, a_0 = 0, a_1 = 1"],
    "0 1 1 2 3 3": ["a(1) = a(2) = 1; a(n) = a(n - a(n-1)) + a(n - a(n-2)) for n > 2"],
    "1 1 2 3 5 7": ["n*a(n) = Sum_{k=1..n} sigma(k)*a(n-k), a(0) = 1", "[x^n] Product_{k>=1} 1/(1-x^k)"],
    "0 2 4 8 12 18": ["a(n) = Sum_{k=0..n} |n-2k|"],
    "2 2 5 16 65 326": ["a(n) = floor(e*n!)"],
    "1 2 4 7 11 16": ["a(n) = Sum_{k=1..n} k + 1", "a[n_] := n (n+1)/2 + 1", "a := n -> n*(n+1)/2 + 1"],
    "0 0 0 1 1 3": ["a(n) = Sum_{0<k<n/2} k", "a(n) = Sum_{n/2<k<=n} (n-k)", "a(n) = Sum_{i+j=n, i<j} i"],
    "0 0 0 1 6 21": ["a(n) = Sum_{i+j+k=n, i,j,k>=1} i*j*k", "a(n) = [x^floor(2*n/2)] x^3/(1-x)^6"],
    "0 1 9 36 100 225": ["a(n) = Sum_{0<=i,j<=n} i*j", "f[n_] := Sum[k^3, {k, n}]; Array[f, 20, 0]"],
    "0 1 4 8 15 21": ["a(n) = Sum_{j=1..n} Sum_{k=1..n, k|j} k", "a(n) = Sum_{k=1..n, d|k} d"],
    "0 1 1 1 5 5": ["a(n) = Sum_{k=0..n, k == 1 mod 3} k", "a(n) = Sum_{k=0..n, k ≡ -2 mod 3} k"],
}


@pytest.mark.parametrize(("expected", "text"), [(key, text) for key, texts in SPELLINGS.items() for text in texts])
def test_spellings(expected, text):
    problem, values = read_text(text), list(map(Fraction, expected.split()))
    assert isinstance(problem, TermFormula) and terms(problem, 5) == values
    assert terms(parse_term_formula(term_formula_text(problem)), 5) == values
    plainly = first_terms(lambda budget: plain.terms(problem, budget), Budget(0, 100_000), 6)
    assert plainly == values[: len(plainly)]
    latex = "".join(term_formula_latex_lines(problem))
    assert latex.count("{") == latex.count("}")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a(n) = Sum_{k=0..n} binomial(n,k)/(k-3)", "at n = 3, k = 3, the formula divides by 0"),
        ("a(n) = Sum_{i=0..n} Sum_{j=0..i} 0/(i+j-5)", "at n = 3, i = 3, j = 2, the formula divides by 0"),
        ("a(2*m) = 1; a(2*m+1) = Catalan(m)/(m-1)", r"at n = 1, for a\(3\), the formula divides"),
        ("a(n) = Sum_{k=0..n} (k-3)!", "at n = 0, k = 0, the formula has the factorial of -3"),
        ("a(n) = Sum_{k=0..n} 1/(1 + (k-3)!)", "the factorial of -3"),
        ("a(n) = Sum_{k=0..n} 1/(k*(k-3)!)", "the factorial of -3"),
        ("a(n) = Sum_{k=0..n} binomial(n,k/2)", "1/2 as the lower index"),
        ("a(n) = sqrt(n)", "at n = 2, .* not rational"),
        ("a(n) = hypergeom([n+1], [], 1/2)", "does not end"),
        ("a(n) = [x^n*y^n] 1/(x+y)", "no power series"),
        ("a(n) = a(n-1)*a(n-2)", r"uses a\(-1\), which is not given"),
        ("a(n) = Sum_{k=0..n} a(k)", "no earlier term"),
        ("a(0) = 1; a(n) = Fibonacci(n) for n >= 3", r"no case gives a\(1\)"),
        ("a(2*n) = Fibonacci(n)", r"no case gives a\(1\)"),
        ("a(n) = Fibonacci(n) for n >= 0; a(n) = Lucas(n) for n >= 5", "two formulas"),
        ("a(n) = Fibonacci(n) if prime(n) > 3", "condition is not read"),
        ("a(n) = Sum_{k=0..n} k mod 2", "how far 'mod' reaches"),
        ("a(n) = n + 1 mod 2", "how far 'mod' reaches"),
        ("a(n) = Sum_{k=0..n} 2^2k", "belongs to the exponent"),
        ("a(n) = Sum_{k=0..n} n!/k!(n-k)!", "belongs to the divisor"),
        ("a(n) = Sum_{k>=0} k^n/2^k", "has no end"),
        ("a(n) = add(k, k=0..n) + k", "k stands outside"),
        ("a(n) = floor(log_2(n+1))", "both a subscript and an argument"),
        ("a(n) = sigma_2(n+1)", "both a subscript and an argument"),
        ("a(n) = A000108(n+1)", "'A000108' is not defined"),
        ("a(n) = Sum_{k=0..n} C(k)", "'C' is not defined"),
        ("a(n) = Fibonacci(n)*phi^n", "'phi' is not defined"),
        ("a(n) = Sum_{k=0..n} b(k), where b(k) = k*b(k-1)", "by itself"),
        ("T(n,k) = binomial(n,k)", "two indices"),
        ("a(n) = Sum_{i=1..n, i+j=n} 1", "two ranges"),
        ("a(n) = Sum_{k=0..n, k == n mod 2} k", "a congruence, or a remainder"),
        ("a(n) = [x^n-1] (1+x)^(3*n)", "could take a coefficient"),
        ("a[n_] := Binomial[2n,n]; Table[a[n]/(n+1), {n,0,20}]", "lists something other"),
        ("a:= n-> binomial(2*n,n): b:= n-> a(n)^2: seq(a(n), n=0..20);", "lists something other"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        gfkit.count(text, 8)


@pytest.mark.parametrize(
    "text",
    [
        "a(n) = 2^2^2^2^n",
        "a(0) = 2; a(n) = a(n-1)^2*a(n-1)",
        "a(n) = Sum_{k=0..10^(7*n)} k",
        "a(n) = " + "".join(f"Sum_{{{index}=0..n}} " for index in "ijklmpqrs") + "1",
        "a(n) = Fibonacci(n) if n mod 11 = 0; a(13*n+1) = 1; a(n) = 0 otherwise",
    ],
)
def test_limits(text):
    with pytest.raises(LimitError, match="limit"):
        gfkit.count(text, 40)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("a(n) = Sum_{k=0..n} binomial(k-2,k-3)", "binomial(-2, -3) is taken to be 0"),
        ("a(n) = Sum_{k=0..n} 1/(n-2*k)!", "1/m! is taken to be 0"),
        ("a(n) = Sum_{k>=0} binomial(n-k,k)", "taken to end at floor(n/2)"),
        ("a(n) = Sum_{k=0..n} binomial(m,k)", "m is a free parameter"),
        ("a(n) = Sum_{k=0..n} 1/(s+k)", "divides by 0 where s = 0 or s + 1 = 0"),
        ("a(n) = Fibonacci(n)/n for n >= 1", "begins at a(1)"),
        ("a[n_] := Round[n/2]", "round(1/2) is taken to be 1"),
        ("a(n) = binomial(n+r,r)", "is read as binomial(u, u - v)"),
        ("a(n) = Sum_{j=1..n} Sum_{k=1..n, j|k} k", "runs over a new j"),
    ],
)
def test_notes(text, note):
    notes = []
    with reading_remarks(notes.append):
        gfkit.count(text, 4)
    assert sum(note in line for line in notes) == 1


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("a(n) = binomial(2*n,n)/(n+1)", "RecurrenceProblem"),
        ("a(n) = a(n-1) + floor(n/2), a(0) = 0", "RecurrenceProblem"),
        ("C(n) = 1 + n*C(n)^2", "Equations"),
        ("Sum_{n>=0} binomial(2*n,n)*x^n", "Formula"),
        ("n a(n)\n0 1\n1 2", "Terms"),
    ],
)
def test_other_texts_keep_their_kind(text, kind):
    assert type(read_text(text)).__name__ == kind


PIECES = r"a( a(n) a(n-1) n k x 0 1 2 ) ( [ ] { } , ; = .. + - * / ^ ! | _ \ < >= Sum_{k=0..n} Sum add( if for mod"
PIECES += r" even where otherwise [x^n] binomial(n,k) coeff( hypergeom( Piecewise( H \sum \frac b(k) : ->"


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(PIECES.split()), max_size=12), st.sampled_from(["", "a(n) = ", "a(n) = n if "]))
def test_any_text_is_read_or_refused(pieces, opening):
    with suppress(InputError):
        Evaluation(parse_term_formula(opening + " ".join(pieces))).affordable(3, 1)


def test_a_parity_in_brackets_after_a_formula_is_its_range():
    assert gfkit.count("a(n) = n/2 (n even), a(n) = n! (n odd)", 5) == [0, 1, 1, 6, 2, 120]
    assert gfkit.count("a(n) = n! + (n odd)", 3) == [1, 2, 2, 7]
    with pytest.raises(gfkit.InputError, match="no case gives"):
        gfkit.count("a(n) = (n^2-1)/4 (n odd)", 5)
