"""Multiple sums, coefficients in one or two variables, and convolutions, with their terms by plain Python."""

from collections import Counter
from fractions import Fraction
from itertools import count
from math import comb, perm

from gf.plain.budget import Stop
from tests.draws import Draw
from tests.draws.term_formulas import coefficient, iterated, linear, term


def double(random):
    return iterated(random, "n", "k", iterated(random, "nk", "j", term(random, "nkj", 2)))


def triple(random):
    inner = iterated(random, "nkj", "m", term(random, random.choice(["nm", "kjm", "nkm"]), 1))
    return iterated(random, "n", "k", iterated(random, "nk", "j", inner))


def diagonal(random):
    """A weighted count of walks, whose number of steps is free or is given."""
    steps = {step: random.choice([1, 1, 2, -1]) for step in random.sample([(1, 0), (0, 1), (1, 1), (2, 0), (1, 2)], 3)}
    polynomial = " + ".join(f"({c})*x^{i}*y^{j}" for (i, j), c in steps.items())
    (u, width), (e, length) = (linear(random, "n", (1, 1, 2), (0, 0, 1)) for _ in range(2))
    is_free = random.random() < 0.6

    def value(v):
        end, total, walks = (width(v), v["n"]), 0, Counter({(0, 0): 1})
        for taken in range(sum(end) + 1):
            total += walks[end] * (1 if is_free else comb(length(v), taken))
            walks, before = Counter(), walks
            for (a, b), weight in before.items():
                walks.update({(a + i, b + j): weight * c for (i, j), c in steps.items() if b + j <= end[1]})
        return total

    return f"[x^({u})*y^n] " + (f"1/(1 - ({polynomial}))" if is_free else f"(1 + {polynomial})^({e})"), value


def convolution(random):
    low, lag, short = random.randint(0, 2), random.randint(1, 3), random.randint(0, 1)
    (w, weight), (f, free) = term(random, "k", 1), term(random, "n", 1)
    summand, value = random.choice(
        [
            *[(f"a(k)*a(n-{lag}-k)", lambda v: v["a"][v["k"]] * v["a"][v["n"] - lag - v["k"]])] * 2,
            (f"{w}*a(n-{lag}-k)", lambda v: weight(v) * v["a"][v["n"] - lag - v["k"]]),
            (f"(n-k)*a(k)/(n+{lag})", lambda v: Fraction(v["n"] - v["k"], v["n"] + lag) * v["a"][v["k"]]),
            (f"binomial(n,k)*a(k)*(n-k)!*{lag}", lambda v: lag * perm(v["n"], v["n"] - v["k"]) * v["a"][v["k"]]),
        ]
    )
    text = f"{f} + Sum_{{k={low}..n-{lag + short}}} {summand}"
    return text, lambda v: free(v) + sum(value(v | {"k": k}) for k in range(low, v["n"] - lag - short + 1))


def draw(random):
    kind = random.choice([double, double, double, triple, coefficient, diagonal, convolution, convolution])
    text, value = kind(random)
    first = [random.randint(1, 2)] * (kind is convolution)

    def plain(budget):
        terms = []
        for n in count():
            try:
                terms.append(first[n] if n < len(first) else value({"n": n, "a": terms}))
            except ZeroDivisionError:
                raise Stop from None
            yield terms[-1]

    return Draw("".join(f"a(0) = {c}; " for c in first) + f"a(n) = {text}", plain)
