"""Formulas in the notations of papers, programs and the OEIS: each reads as its plain spelling does, or is refused."""

import random
import time

import pytest

from gf.errors import InputError, LimitError
from gf.problems.expression import Binary, Function, Iterated, Name, Negative, Number, Product, Sum, Unknown
from gf.problems.formula import FirstValue, Formula, Relation
from gf.syntax.formulas.parser import formula_with_notes, parse_formula, with_wanted
from gf.syntax.formulas.printer import formula_latex_lines, formula_text

X, K, ONE = Name("x"), Name("k"), Number(1)
ROOT = "(1 - sqrt(1 - 4*x))/(2*x)"

SPELLINGS = [
    # Plain signs
    ("C = 1 + xC²", "C(x) = 1 + x*C(x)^2"),
    ("C(x) = 1 + xC^2(x) + xC²(x^2)", "C(x) = 1 + x*C(x)^2 + x*C(x^2)^2"),
    ("C = 1 + xC(1 + C)", "C(x) = 1 + x*C(x)*(1 + C(x))"),
    ("xy^2 - y + 1 = 0", "x*y(x)^2 - y(x) + 1 = 0"),
    ("y(1 - y) = t", "y(t)*(1 - y(t)) = t"),
    ("y'' + y = 0, y(0) = 1", "y''(x) + y(x) = 0, y(0) = 1"),
    ("z = T e^(-T)", "z = T(z)*exp(-T(z))"),
    ("u(x)-x=xu(x)+xu(x)^2", "u(x) - x = x*u(x) + x*u(x)^2"),
    ("sin^2(x) + sin x cos 2x + tan^-1(x)", "sin(x)^2 + sin(x)*cos(2*x) + arctan(x)"),
    ("sqrt 5 + sqrt5*x + √(1+x) + cbrt(1+x)", "sqrt(5) + sqrt(5)*x + sqrt(1+x) + (1+x)^(1/3)"),
    ("xe^x + ln(1+x) + asinh(x) + xsqrt(1+x)", "x*exp(x) + log(1+x) + arcsinh(x) + x*sqrt(1+x)"),
    ("A″ = A′ + (xA)', A(0) = A'(0) = 1", "A''(x) = A'(x) + diff(x*A(x), x)\nA(0) = 1\nA'(0) = 1"),
    ("A = 1 + x*B\n-B + 1 + x*A^2 = 0", "A = 1 + x*B, -B + 1 + x*A^2 = 0"),
    ("F = 1\n - x*F^2\n + x^2", "F = 1 - x*F^2 + x^2"),
    ("F(t;u) = 1 + t*F_u(t;1)", "F(t,u) = 1 + t*F_u(t,1)"),
    ("K(z,u) = 1 - z*u\nK(z,u)*F(z,u) = F(z,0)", "(1 - z*u)*F(z,u) = F(z,0)"),
    ("A(x) = x*B(x)\nB(t) = exp(t)\nA(x)", "A(x), A(x) = x*B(x), B(x) = exp(x)"),
    ("FA'(x) = 1", "diff(FA(x), x) = 1"),
    # Programs
    ("A[x_] := 1 + x A[x]^3 + Sqrt[1 - 4 x] + E^x", "A(x) = 1 + x*A(x)^3 + sqrt(1 - 4*x) + exp(x)"),
    ("{D[A[x], x] == A[x], A[0] == 1}", "A'(x) = A(x), A(0) = 1"),
    ("eqs := [\nF_0 = 1 + F_1*F_0**2,\nF_1 = x\n]:", "F_0, F_0 = 1 + F_1*F_0^2, F_1 = x"),
    ("eq1 := F[0] = 1 + F[1]*F[0]^2; eq2 := F[1] = x;", "F_0, F_0 = 1 + F_1*F_0^2, F_1 = x"),
    ("Eq(Derivative(F(x), (x)), x*F(x)**2)", "F'(x) = x*F(x)^2"),
    ("serreverse(x - x^2) + ProductLog[x]", "Series_Reversion(x - x^2) + LambertW(x)"),
    ("2F1(1/3, 2/3; 3/2; x) + HypergeometricPFQ[{1}, {}, x]", "hypergeom([1/3,2/3],[3/2],x) + hypergeom([1],[],x)"),
    *(
        (text, "1/(1 - t)")
        for text in [
            *("series(1/(1-t), t, 20);", "taylor(1/(1-t), t, 0, 4)", "Vec(1/(1-t) + O(t^9))", "t |--> 1/(1-t)"),
            *("CoefficientList[Series[1/(1 - t), {t, 0, 20}], t]", "%1 = 1/(1-t)", "sage: 1/(1-t)"),
        ]
    ),
    ("Vec(serlaplace(exp(x) + O(x^9)))", "E.g.f.: exp(x)"),
    ("f := s -> 1/(1-s);", "f(s) = 1/(1-s)"),
    ("{{y -> 1/(1 - x)}}", "y = 1/(1-x)"),
    ("{diff(y(x),x$3) + y(x), y(0)=0, D(y)(0)=1, (D@@2)(y)(0)=2}", "y''' + y = 0, y(0) = 0, y'(0) = 1, y''(0) = 2"),
    ("(1 - 4*x)**Rational(1, 2)", "(1 - 4*x)^(1/2)"),
    # Papers
    (r"(1 - t\bar{u})F(t;u) = 1 - t\bar u F(t;0), \text{ where } \bar u = 1/u",
     "(1 - t*(1/u))*F(t,u) = 1 - t*(1/u)*F(t,0)"),
    ("M(y) = 1 + ty^2M(y)^2 + tM(1)", "M(t,y) = 1 + t*y^2*M(t,y)^2 + t*M(t,1)"),
    (r"\sum_{n\ge 0} C_n x^n = \frac{1}{1-x}", "1/(1-x)"),
    (r"\sum_{n\geq0} b_n \frac{x^n}{n!} = e^x", "E.g.f.: exp(x)"),
    (r"B(x) = \sum_{n=0}^{\infty} \frac{b_n}{n!} x^n = e^x", "E.g.f.: B(x) = exp(x)"),
    # Sums, products and integrals
    ("Product_{p prime} (1 + x^p)", "Product(1 + x^prime(p), p=1..oo)"),
    ("Sum(k>=0, t/(1+t), t=x^2^k)", "Sum(x^(2^k)/(1 + x^(2^k)), k=0..oo)"),
    ("Sum_{n>=0} (n^2 mod 3)*x^n", "Sum(mod(n^2, 3)*x^n, n=0..oo)"),
    ("Sum_{n>=1} sigma_2(n)*x^n", "Sum(Sum(j^2, j|n)*x^n, n=1..oo)"),
    *(
        (text, "Sum(x^k/k, k = 1..oo)")
        for text in [
            *("Sum_{k>=1} x^k/k", "Sum_{k>0} x^k/k", "sum{k=1..inf} x^k/k", "sum(k>=1, x^k/k)", "sum{k>=1, x^k/k}"),
            *("sum(k=1, oo, x^k/k)", "sum(x^k/k, k, 1, inf)", "Sum[x^k/k, {k, 1, Infinity}]", "∑_{k≥1} x^k/k"),
            *(r"\sum_{k=1}^{\infty} \frac{x^k}{k}", r"\sum\limits_{k\ge 1} x^k/k", "Sum_{1<=k<oo} x^k/k"),
        ]
    ),
    ("Sum_{k>=1} x^k - 1", "Sum(x^k, k=1..oo) - 1"),
    ("Sum_{k>=1} x^k - kx^(2k) + 1", "Sum(x^k - k*x^(2*k), k=1..oo) + 1"),
    ("Product_{k>=1} (1+x^k)/(1-x^k)/(1-x)", "Product((1+x^k)/(1-x^k), k=1..oo)/(1-x)"),
    ("Product_{k>0} (1+x^k) / Product_{k>0} (1-x^k)", "Product(1+x^k, k=1..oo)/Product(1-x^k, k=1..oo)"),
    ("Sum_{n>=0} x^n/Product_{k=1..n} (1-kx)", "Sum(x^n/Product(1-k*x, k=1..n), n=0..oo)"),
    ("Sum_{i,j>=1} C(i+j,i)*x^(i*j)", "Sum(Sum(binomial(i+j,i)*x^(i*j), j=1..oo), i=1..oo)"),
    ("Sum_{n>=1} x^n*Sum_{d|n} d", "Sum(x^n*Sum(d, d|n), n=1..oo)"),
    ("G.f.: 1/Q(0), where Q(k) = 1 - x*k/Q(k+1); (continued fraction).", "1/ContinuedFraction(1 - x*k/k', k=0..oo)"),
    ("G.f.: f(x^2) where f(u) = u + s and s = sqrt(1 - x).", "x^2 + s(x), s(x) = sqrt(1 - x)"),
    ("G.f. A(x) satisfies: (1) A = 1 + x*A^2, (2) A = 1/(1 - x*A).", "A = 1 + x*A^2"),
    ("E.g.f.: RootOf(_Z^2 - _Z + x)^2 + RootOf(_Z^2 - _Z + x)", "E.g.f.: Z1^2 + Z1, Z1^2 - Z1 + x = 0"),
    ("G.f.: Sum_{k>=0} t/(1-t), where t = x^2^k.", "Sum(x^(2^k)/(1 - x^(2^k)), k=0..oo)"),
    ("E.g.f.: exp(phi*x), with the golden ratio phi:=(1+sqrt(5))/2. (See A001622).", "E.g.f.: exp((1+sqrt(5))/2*x)"),
    ("Sum_{n in Z} x^(n^2)", "Sum(x^(n^2), n=-oo..oo)"),
    ("A = 1 + Integral A^2 dx + Integral_{t=0..x} A(t) dt", "A = 1 + int(A^2, x) + int(A, x)"),
    ("A = 1 + x*d/dx (x*A) + x^3*(d^2/dx^2 A(x))", "A = 1 + x*diff(x*A, x) + x^3*A''(x)"),
    # LaTeX
    (r"$F(x) = \dfrac{1 - \sqrt{1-4x}}{2x}$", f"F(x) = {ROOT}"),
    (r"\[ F{\left(x \right)} = x F^{2}{\left(x \right)} + 1 \]", "F = x*F^2 + 1"),
    (r"\frac12 + \sqrt[3]{1+x} \cdot {\mathrm e}^{2x} + {x \over 1-x}", "1/2 + (1+x)^(1/3)*exp(2*x) + x/(1-x)"),
    (r"F = 1 + xF\frac{x}{1-x}", "F = 1 + x*F*(x/(1-x))"),
    (r"\frac{d}{dx} F(x) = F^{\prime\prime}(x), \quad F(0) = 1", "F' = F'', F(0) = 1"),
    ("\\begin{align*}\nA &= 1 + xB \\\\\n &+ x^2, \\\\[2pt]\n\\mathcal{B} &= A^2. \\tag{2}\n\\end{align*}",
     "A=1+x*B+x^2, B=A^2"),
    (r"$A = 1 + xB$ \qquad $B = A^2$", "A = 1 + x*B, B = A^2"),
    (r"\left\{\begin{array}{l} F_{1} = x \\ F_{0} = F_{1}^2 \end{array}\right.", "F_1 = x, F_0 = F_1^2"),
    # The OEIS
    *(
        (text, "x/(1 - 3*x)")
        for text in [
            *("G.f.: x/(1-3x).", "G.f.=x/(1-3x)", "O.g.f. x/(1-3x). (End)", "Expansion of x/(1-3x) in powers of x."),
            "Empirical g.f.: x/(1-3x). - _N. N._, Jan 01 2020",
            "Conjecture: G.f.: x/(1-3x) - Anne O'Nymous-Doe, Feb 2 2021 [corrected by _A. de B._, Mar 03 2022]",
            "%F A999999 G.f. (conjectured): x/(1-3x). [From Jo Doe (jo(AT)example.org), Jan 01 2009]",
            "From _N. N._, Jan 01 2020: (Start)\nG.f.: x/(1-3x).\n(End)",
            "G.f.: Sum_{n>=1} a(n)*x^n = x/(1-3x).",
            "G.f. appears to be x/(1-3x). - _A. B._, Jan 01 2020 - _C. D._, Jan 02 2020",
            "G.f.: x/(1-k*x) where k = 3.",
        ]
    ),
    ("Expansion of e.g.f.: exp(x).", "E.g.f.: exp(x)"),
    ("G.f.: Sum_{n>=0} a(n)*x^n/n! = exp(x).", "E.g.f.: exp(x)"),
    ("Expansion of g.f. A(x) satisfying A(x) = 1 + x*A(x)^3.", "A = 1 + x*A^3"),
    ("G.f.: G = G(z) satisfies G = 1 + zG^2.", "G(z) = 1 + z*G(z)^2"),
    ("G.f. A(x) satisfies 0 = f(A(x), A(x^2)) where f(u, v) = u - x - v*x.", "0 = A(x) - x - A(x^2)*x"),
    ("G.f.: c(x^2), where c(t) = 1/(1 - t*s) and s = 2.", "c(x^2), c(x) = 1/(1 - x*2)"),
    ("G.f.: f(x^2), where f(u) = sqrt(1 + u + x).", "f(x^2,x), f(x,u) = sqrt(1 + x + u)"),
    ("G.f.: Sum_{k>=1} x^k*f(k) with f(n) = Sum_{k=0..n} x^k.", "Sum(x^k*Sum(x^k1, k1=0..k), k=1..oo)"),
    ("G.f.: x*T(x) where T(x) satisfies T^2 = 1 + x.", "x*T(x), T(x)^2 = 1 + x"),
    ("G.f.: (1/x) * series reversion of x - x^2.", "(1/x)*Series_Reversion(x - x^2)"),
    ("E.g.f.: -W(-x), where W is the Lambert W function.", "E.g.f.: -LambertW(-x)"),
    ("Expansion of phi(-q) in powers of q where phi() is a Ramanujan theta function.", "theta_3(-q)"),
    ("Expansion of f(x, x^2) + f(-x) where f(, ) is Ramanujan's general theta function.",
     "Sum(x^(j*(j+1)/2)*(x^2)^(j*(j-1)/2), j=-oo..oo) + Product(1 - (-(-x))^j, j=1..oo)"),
    ("G.f.: z*g, where g=1+zg^2=A000108.", "z*g(z), g(z) = 1 + z*g(z)^2"),
    ("G.f.: x*G(x), where G(x) is the g.f. of some trees (A999999): G = 1 + x*G^2.", "x*G(x), G = 1 + x*G^2"),
    ("G.f. y = A(x) satisfies y = 1 + x*y^3.", "y = 1 + x*y^3"),
    ("G.f.: A(x) is the solution of A = 1 + x*A^3.", "A = 1 + x*A^3"),
    ("G.f. A(x) satisfies the following formulas.\n(1) A = 1 + x*A^3.", "A = 1 + x*A^3"),
    ("E.g.f.: I_1(2x), where I_n is the modified Bessel function of the first kind.", "E.g.f.: BesselI(1, 2*x)"),
    ("E.g.f.: 1/(1-T), where T=T(x) is Euler's tree function.", "E.g.f.: 1/(1 - (-LambertW(-x)))"),
    ("G.f.: Sum_{k>0} d(k)*x^k, where d(k) = number of divisors of k (A000005).", "Sum(tau(k)*x^k, k=1..oo)"),
    ("Expansion of b(q) where b() is a cubic AGM theta function.", "eta(q)^3/eta(q^3)"),
    ("G.f. satisfies A'' = A, with a(0) = 1, a(2) = 3.", "A'' = A, A(0) = 1, A''(0) = 2*3"),
]  # fmt: skip

REFUSED = [
    ("G.f.: 1/(1-x) for n > 0.", "for", "'for' is not understood"),
    ("G.f.: 1/(1-x). + 1", ". +", "unexpected '.'"),
    ("G.f.: 1/(1-x). - _N. N._, Jan 01 2020 + 1", "_N", "not understood"),
    ("G.f.: 1/(1-x). - _N. N._, Jan 01 2020 (unsigned version)", "_N", "not understood"),
    ("G.f.: 1/(1-x) - B - _N. N._, Jan 01 2020", "B", "has no equation"),
    ("Expansion of e.g.f. sin(x) (odd powers only).", "odd", "'odd'"),
    ("Expansion of 1/(1-q^2) in powers of q^2.", "powers", "'powers'"),
    ("G.f.: x*C(x)^2 where C(x) is the g.f. of A000108.", "is the", "not self-contained"),
    ("G.f.: Sum_{k>=1} A000005(k)*x^k.", "A000005", "not self-contained"),
    ("G.f.: 1 = Sum_{n>=0} a(n)*x^n*(1-x)^n.", "a(n)", "terms a(n)"),
    ("G.f.: c(x) where c(x) = 1/(1-x) of A000012, minus one.", "A000012", "not self-contained"),
    ("G.f.: 1/c(x) = 1 - x*c(x).", "1/c", "unclear whether the series is c"),
    ("G.f.: 1/(1-x), n = 1.", "n =", "does not depend"),
    ("G.f.: 1/(1-x) where x = t*(1-t).", "x = t", "does not depend"),
    ("G.f.: 1/(1-x-x*r).", "r", "'r' has no value"),
    ("G.f.: G(u,t) = 1/(1-t-u*t).", "G(u", "several variables"),
    ("Dirichlet g.f.: 1/(1-x).", "Dirichlet", "neither"),
    ("G.f. = 1 + x + 2*x^2 + ...", "...", "dots"),
    ("1/(1-x)(1-x^2)", "(1-x^2)", "divisor"),
    ("(1-sqrt(1-4x))/2x + 0", "x + 0", "divisor"),
    ("(1-4x)^-1/2", "^", "root"),
    ("e^2x", "x", "exponent"),
    ("Sum_{n>=0} x^2n + 0", "n + 0", "exponent"),
    ("sin x/2", "sin", "applies to"),
    ("√1-4x", "√", "applies to"),
    ("Sum_{n>=0} x^[n/2]", "[", "round down"),
    ("[x^3] 1/(1-x)", "[", "coefficient"),
    ("Sum_{n>=1, n odd} x^n", "odd", "'odd'"),
    ("Sum_{n>=0} Product_{k=1..n} (k*x)/(1-x)", "/", "whether this factor is inside"),
    ("A = 1/(1 - x*(d/dx x + x^2*A(x)))", "d/dx", "how far"),
    ("A = 1 + x*d/dx A*x", "d/dx", "how far"),
    ("A = 1 + Integral_{t=1..x} A(t) dt", "Integral", "from 0"),
    ("C(x) = x + C^{-1}(x)", "^", "inverse"),
    ("C(x) = 1 + xC^(2)(x)", "^", "derivative"),
    ("a(x + a)", "a(", "'a' has no value"),
    ("T = x + T(x + T)", "(", "argument or a factor"),
    ("F = 1 + x*F^2    (3)", "(3)", "number of the equation"),
    ("F = 1 + x\nx*F", "x*F", "no '='"),
    ("A = 1 + x*B  B = 1 + x*A^2", "B =", "another equation"),
    ("F = 1 + x\nF = 2", "F = 2", "defined twice"),
    ("x*F^2 - F + 1", "F^2", "= 0"),
    ("A' = A, a(2) = 1 - x", "a(2)", "cannot depend on x"),
    ("F(1) = 2, F = 1 + x*F", "F(1)", "value at 0"),
    ("n^2 + 1", "n", "index of a term"),
    ("EllipticK(x)", "Elliptic", "not a function that gfkit knows"),
    ("Expansion of (1+x)^x.", "(1", "Expansion of e.g.f."),
    ("Expansion of theta_3(z)*theta_3(3z).", "theta_3(3z", "could be a period"),
    ("Expansion of exp(x).", "exp", "Expansion of e.g.f."),
    (r"\sum_{n\ge0} a_n x^{2n} = 1/(1-x^2)", "a_n", "terms a_n"),
    (r"\bar y = 1 + x \bar y^2", "\\bar", "y is none"),
    ("F(x) = 1 + t*x*F(x)^2, F(0) = 1", "t", "'t' has no value"),
    ("G.f.: Sum_{k>=1} d(k)*x^k, where d(k) is the number of divisors of k that are odd.", "is the", "in words"),
    ("Sum(k>=0, t*t*t*t, t=" * 9 + "x" + ")" * 9, "t=", "too long"),
    ("Sum_{p prime, k=1..p} x^(k*p)", "{", "range"),
    ("Sum_{n>=0} (n + 1 mod 2)*x^n", "mod", "applies to"),
    ("series(1/(1-x), x, 1)", "series", "not a function"),
    ("G(t,z) = 1 + z*t*G(t,z)^2, F(z) = G(1,z)", "F(z)", "size comes first"),
    (r"$F = 1 + x^23$", "23", "only the first"),
    (r"F = \frac{1}{1 - \foo x}", r"\foo", "not read"),
    (r"F = \frac{1}{1 - x + }", " }", "syntax error"),
    (r"F = \sqrt{1 - x", "{", "never closed"),
]

NOTED = [
    ("G.f.: 1/2x", "no part of the divisor"),
    ("G.f.: 1/(1-x) (with offset 1).", "'(with offset 1)' is taken as a comment"),
    ("G.f.: 1/(1-x). a(n) = 1.", "'a(n) = 1.' is taken as a comment"),
    (f"G.f.: x*c(x), where c(x) = {ROOT} is the g.f. of A000108.", "'is the g.f. of A000108' is taken as a comment"),
    ("G.f.: 1/(1-x) = 1 + x + x^2 + ...", "first terms are not checked"),
    ("Expansion of 1/(1-x); number of points.", "'number of points.' is taken as a comment"),
    ("G.f.: 1/(1-x), a special case of 1/(1-k*x).", "'a special case of 1/(1-k*x).' is taken as a comment"),
    ("x/1-x", "divides by 1 alone"),
    ("F(u) = 1 + z*(F(u) - F(0))/u", "F(u) is read as F(z,u)"),
    (r"F(t,u) = 1 + t\bar u(F(t,u) - F(t,0))", "read as 1/u"),
    ("Vec(x/(1-x) + O(x^9))", "from its constant term"),
    ("F_0 = 1 + F_1*F_0^2, F_1 = x", "the series is F_0; --series"),
    ("A = 1 + x*B, B = 1 + x*B^2", "the series is B, which does not use A; --series"),
    ("A + B = 2 + x*A*B, A - B = x*A^2", "the series is A; --series"),
    ("G(t,z) = 1 + z*t*G(t,z)^2", "t marks size"),
]


def test_every_part_of_a_formula():
    series = Unknown("A", (0,), (X,))
    body = Binary("/", Unknown("A", (0,), (Binary("^", X, K),)), Function("factorial", (K,)))
    right = Sum((Function("exp", (X,)), Negative(Product((X, Iterated("Sum", "k", ONE, None, body))))))
    assert parse_formula("E.g.f. A(x) satisfies A'(x) = e^x - x*Sum_{k>0} A(x^k)/k!, with A(0) = 1.") == Formula(
        series, (Relation(Unknown("A", (1,), (X,)), right),), first_values=(FirstValue("A", 0, ONE),), exponential=True
    )


@pytest.mark.parametrize(("typed", "plain"), SPELLINGS)
def test_spellings(typed, plain):
    formula = parse_formula(typed)
    assert formula == parse_formula(plain) == parse_formula(formula_text(formula))


@pytest.mark.parametrize(("text", "place", "words"), REFUSED)
def test_errors_point_into_the_text_as_typed(text, place, words):
    with pytest.raises(InputError) as caught:
        parse_formula(text, "my.txt")
    location = caught.value.location
    assert words in str(caught.value) and caught.value.remedy and location.file == "my.txt"
    assert text.splitlines()[location.line - 1][location.column - 1 :].startswith(place)


@pytest.mark.parametrize(("text", "words"), NOTED)
def test_each_choice_has_its_note(text, words):
    (note,) = formula_with_notes(text)[1]
    assert words in note


@pytest.mark.parametrize("text", [f"G.f.: {ROOT}. - _N. N._, Jan 01 2020", "A = 1 + x*B, B = A^2", "1/2 x + x/2"])
def test_no_choice_has_no_note(text):
    assert formula_with_notes(text)[1] == []


def test_another_series_of_the_same_relations():
    formula = parse_formula("(z*u^2 - u + z)*F(z,u) = z*F(z,0) - u")
    for text, wanted in [("F(z,0)", "F(z,0)"), ("F(x,y)", "F(z,u)"), ("zF_u(z,1)", "z*F_u(z,1)")]:
        chosen = with_wanted(formula, text)
        assert formula_text(chosen).startswith(f"{wanted},\n") and parse_formula(formula_text(chosen)) == chosen
    for text in ["", "G(z)", "F(z)", "F(z,w)", "F(1,z)", "F = 1"]:
        with pytest.raises(InputError):
            with_wanted(formula, text)


@pytest.mark.parametrize(
    "text",
    [
        "sqrt(" * 500 + "x" + ")" * 500,
        r"\sqrt" * 5_000 + " x",
        "{" * 5_000 + r"\pi",
        "Sum_{k>=1} " * 500 + "x",
        "(x)" + "'" * 500,
        "x^9^9^9",
        "1^" * 200 + "1",
        "diff(1/(1-x), x, 100)",
        "f0(x) where " + ", ".join(f"f{i}(x) = f{i + 1}(f{i + 1}(x))" for i in range(40)) + ", f40(x) = x + x^2",
    ],
    ids=lambda text: text[:20],
)
def test_limits_are_named(text):
    with pytest.raises(LimitError, match="limit of"):
        parse_formula(text)


PIECES = [*"()[]{}^*/-+=<>,.;:|!'_$&\\ \n0129kxyeACF²√…", "..", "oo", "dx", "d/dx", "a(n)", "(0)", "9^9^9", "_{", "^{"]
PIECES += [" where ", " and ", " satisfies ", "Sum_{k>=1}", "Integral ", "sqrt", "sin ", "diff(", "G.f.: ", "E.g.f. "]
PIECES += [r"\frac", r"\left", r"\right", r"\\", r"\begin{cases}", r"\sqrt[", r"\over ", " - _N. N._, Jan 01 2020"]


def mutated(generator, texts):
    text = generator.choice(texts)
    for _ in range(generator.randint(1, 3)):
        start, other = generator.randrange(len(text) + 1), generator.choice(texts)
        piece = generator.choice(["", generator.choice(PIECES), other[generator.randrange(len(other)) :][:12]])
        text = text[:start] + piece + text[start + generator.choice([0, 0, 1, 1, 5]) :]
    return text


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 8))])
def test_mutated_text_gives_an_error_or_a_formula_that_reads_back(seed):
    generator, texts, read = random.Random(seed), [case[0] for case in SPELLINGS + REFUSED + NOTED], 0
    for _ in range(3_000):
        text, start = mutated(generator, texts), time.thread_time()
        try:
            formula = parse_formula(text)
        except InputError as error:
            assert error.location and error.remedy, text
        else:
            read += 1
            assert parse_formula(formula_text(formula)) == formula and formula_latex_lines(formula), text
        assert time.thread_time() - start < 5, text
    assert 200 < read < 2_500
