"""Formulas for a(n) of each kind, in several notations and with awkward edges, and their terms by plain Python."""

from fractions import Fraction
from itertools import count
from math import ceil, factorial, floor, prod

from gf.plain.budget import Stop
from tests.draws import Draw


def binomial(top, k):
    return prod((Fraction(top - i, i + 1) for i in range(k)), start=Fraction(k >= 0))


def fibonacci(m):
    return (
        m
        if 0 <= m < 2
        else fibonacci(m + 2) - fibonacci(m + 1)
        if m < 0
        else sum(binomial(m - 1 - i, i) for i in range((m + 1) // 2))
    )


def linear(random, names, slopes=(-1, 0, 1, 1, 2), constants=(0, 0, 0, 1, 2, -1)):
    """Each piece is its text and its value, given those of the indices."""
    coefficients, constant = {name: random.choice(slopes) for name in names}, random.choice(constants)
    text = " + ".join([*(f"{c}*{name}".removeprefix("1*") for name, c in coefficients.items() if c), str(constant)])
    return text.replace("+ -", "- ").removesuffix(
        " + 0"
    ), lambda v: sum(c * v[name] for name, c in coefficients.items()) + constant


def factor(random, names):
    (u, top), (v, bottom), (w, size) = (
        linear(random, names),
        linear(random, names),
        linear(random, names, (0, 1), (0, 1, 3)),
    )
    base = random.choice([-1, 2, -3, Fraction(1, 2)])
    return random.choice(
        [
            *[(f"binomial({u}, {v})", lambda i: binomial(top(i), bottom(i)))] * 6,
            (f"({base})^({u})", lambda i: Fraction(base) ** top(i)),
            (f"({w})!", lambda i: factorial(size(i))),
            (f"(1/({w})!)", lambda i: Fraction(1, factorial(size(i)))),
            (f"({u})", top),
            (f"(1/({w} + 1))", lambda i: Fraction(1, size(i) + 1)),
            (f"(1/({u} - 9))", lambda i: Fraction(1, top(i) - 9)),
            (f"Catalan({w})", lambda i: binomial(2 * size(i), size(i)) / (size(i) + 1)),
            (f"Fibonacci({w})", lambda i: fibonacci(size(i))),
            (f"H({w})", lambda i: sum(Fraction(1, j) for j in range(1, size(i) + 1))),
            (f"floor(({u})/2)", lambda i: top(i) // 2),
            (f"(({u}) mod 3)", lambda i: top(i) % 3),
            (f"abs({u})", lambda i: abs(top(i))),
            (f"[{u} >= {v}]", lambda i: int(top(i) >= bottom(i))),
        ]
    )


def term(random, names, most=3):
    factors = [factor(random, names) for _ in range(random.randint(1, most))]
    return "*".join(text for text, _ in factors), lambda i: prod(value(i) for _, value in factors)


def iterated(random, names, index, body, kind="Sum"):
    outer = random.choice(names)
    low, first = random.choice(
        [*[("0", lambda i: 0)] * 3, ("1", lambda i: 1), (f"ceiling({outer}/2)", lambda i: ceil(i[outer] / 2))]
    )
    high, last = random.choice(
        [
            *[(outer, lambda i: i[outer])] * 3,
            (f"{outer}-1", lambda i: i[outer] - 1),
            (f"2*{outer}", lambda i: 2 * i[outer]),
            (f"{outer}/3", lambda i: floor(i[outer] / 3)),
            ("4", lambda i: 4),
        ]
    )
    text = random.choice(
        [
            f"({kind}_{{{index}={low}..{high}}} ({body[0]}))",
            f"{'add' if kind == 'Sum' else 'mul'}({body[0]}, {index}={low}..{high})",
            f"{kind.lower().removesuffix('uct')}({index}={low}, {high}, {body[0]})",
            f"{kind}[{body[0]}, {{{index}, {low}, {high}}}]",
        ]
    )
    return text, lambda i: (sum if kind == "Sum" else prod)(
        [body[1](i | {index: k}) for k in range(first(i), last(i) + 1)]
    )


def coefficient(random):
    row = [1, *(random.randint(-2, 2) for _ in range(random.randint(1, 3)))]
    (e, exponent), (t, target) = linear(random, "n", (1, 1, 2), (0, 1)), linear(random, "n", (1, 1, 2))
    (d, depth), polynomial = linear(random, "n", (0, 1), (0, 1)), " + ".join(f"({c})*x^{i}" for i, c in enumerate(row))

    def value(i):
        series = [1, *[0] * target(i)]
        for _ in range(exponent(i)):
            series = [sum(c * series[m - j] for j, c in enumerate(row[: m + 1])) for m in range(len(series))]
        return sum(series[j] * binomial(depth(i) + target(i) - j - 1, target(i) - j) for j in range(target(i) + 1))

    return f"[x^({t})] ({polynomial})^({e})/(1-x)^({d})", value


def history(random):
    weight = term(random, "nk", 1)
    earlier = random.choice(
        [
            ("a(k)*a(n-1-k)", lambda i: i["a"][i["k"]] * i["a"][i["n"] - 1 - i["k"]]),
            (f"a(k)*{weight[0]}", lambda i: i["a"][i["k"]] * weight[1](i)),
            ("a(floor(k/2))", lambda i: i["a"][i["k"] // 2]),
            ("(n-k)^2*a(k)", lambda i: (i["n"] - i["k"]) ** 2 * i["a"][i["k"]]),
        ]
    )
    c, low = random.randint(-1, 2), random.choice([0, 0, 1])
    text = f"({c})*a(n-1) + Sum_{{k={low}..n-1}} {earlier[0]}"
    return text, lambda i: c * i["a"][i["n"] - 1] + sum(earlier[1](i | {"k": k}) for k in range(low, i["n"]))


def explicit(random):
    match random.choice(["closed", "sum", "sum", "sum", "product", "double", "coefficient"]):
        case "closed":
            one, other = term(random, "n"), term(random, "n", 2)
            return f"{one[0]} - {other[0]}", lambda i: one[1](i) - other[1](i)
        case "sum":
            return iterated(random, "n", "k", term(random, "nk"))
        case "product":
            text, value = linear(random, "nk")
            return iterated(random, "n", "k", (text, value), "Product")
        case "double":
            outer, inner = (
                term(random, "nk", 1),
                iterated(random, "nk", "j", term(random, random.choice(["kj", "nkj"]), 2)),
            )
            return iterated(random, "n", "k", (f"{outer[0]}*{inner[0]}", lambda i: outer[1](i) * inner[1](i)))
    return coefficient(random)


def draw(random):
    shape, start = random.choice(["plain"] * 5 + ["range", "parity", "history", "history"]), 0
    bodies = [history(random)] if shape == "history" else [explicit(random) for _ in range(1 + (shape == "parity"))]
    if shape == "history":
        text = f"a(0) = 1; a(n) = {bodies[0][0]}"
    elif shape == "parity":
        text = f"a(2*n) = {bodies[0][0]}; a(2*n+1) = {bodies[1][0]}"
    else:
        start = random.randint(1, 3) * (shape == "range")
        text = f"a(n) = {bodies[0][0]} for n >= {start}"

    def plain(budget):
        terms = []
        for index in count():
            n, residue = divmod(index, len(bodies))
            try:
                terms.append(
                    0
                    if index < start
                    else 1
                    if shape == "history" and not n
                    else bodies[residue][1]({"n": n, "a": terms})
                )
            except ZeroDivisionError:
                raise Stop from None
            yield terms[-1]

    return Draw(text, plain)
