"""Rules, equations and formulas with marks."""

from tests.draws import Draw
from tests.kernel.derivation.random_rules import Writer


def draw(random):
    marks = random.choice([["t"], ["t"], ["y"], ["q"], ["u", "t"]])
    return Draw(random.choice([walk, walk, any_rule, equations, formula])(random, marks))


def weight(random, marks, names=()):
    mark = random.choice(marks)
    exponents = [f"({name} % 2)" for name in names] + [f"min({name}, 2)" for name in names] + ["2"]
    others = [f"2*{mark}", f"1 + {mark}", f"{mark}^{random.choice(exponents)}", "*".join(marks)]
    return random.choice(["1", "1", mark, mark, *others, *(f"{mark}^{name}" for name in names if name == "i")])


def walk(random, marks):
    lines = [f"mark {', '.join(marks)}", "axiom (0)", f"(k) -> (k+1)^({'*'.join(marks)})"]
    moves = [("k-1", " if k > 0"), ("k-2", " if k > 1"), ("k", ""), ("0", ""), ("k", " if k == 1"), ("k+1", "")]
    for label, guard in random.sample(moves, random.randint(1, 2)):
        lines.append(f"(k) -> ({label})^({weight(random, marks, 'k')}){guard}")
    if random.random() < 0.3:
        lines.append(f"(k) -> ({random.choice(['i', 'k-i'])})^({weight(random, marks, 'i')}) for i in 0..k")
    return "\n".join(lines + ["count (0)"] * random.randint(0, 1))


def any_rule(random, marks):
    writer = Writer(random.getrandbits(48))
    plain = writer.multiplicity
    writer.multiplicity = lambda names: f"({plain(names)})*({weight(random, marks, names)})"
    return f"mark {', '.join(marks)}\n{writer.text()}"


def equations(random, marks):
    a, b, c = (f"({weight(random, marks)})" for _ in range(3))
    own, at = ",".join(marks), random.choice(["0", "1", "1", marks[0]])
    if random.random() < 0.5:
        return f"B(x,{own}) = {a}*x*F(x,{own}) + x*B(x,{own})^2\nF(x,{own}) = {b} + {c}*x*F(x,{own})*B(x,{own})"
    whole, section = f"A(x,v,{own})", f"A(x,{at},{own})"
    growth = random.choice([whole, whole, f"{whole}*{section}"])
    step = f"({whole} - {section})/(v - {at})"
    return f"{whole} = {a} + {b}*x*v*{growth} + {c}*x*{step}\nF(x,{own}) = {section}"


def formula(random, marks):
    def small():
        return f"({weight(random, marks)})*x^{random.randint(1, 2)}"

    forms = [
        "sqrt(1 - {} - {})",
        "1/(1 - {} - {})",
        "(1 - {})^(1/3)/(1 - {})",
        "exp({} + {})",
        "cos({})/(1 - {})",
        "Series_Reversion(x - x*{} - x*{})",
        "Product_{{k>=1}} (1 + {}*x^k)",
        "Sum_{{k>=0}} (({})^k/(1 - k*{}))",
        "int(log(1 + {}), x) + diff(1/(1 - {}), x)",
    ]
    first, second = (random.choice(forms).format(small(), small()) for _ in range(2))
    body = random.choice([first, first, f"({first})*({second})"])
    return f"{random.choice(['G.f.', 'G.f.', 'E.g.f.'])}: F(x,{','.join(marks)}) = {body}"
