"""The steps of a specification as a succession rule, or as equations. Proofs trust this module.

For the equations, let c(n, k) count the continuations of length n of a label whose parameter is k. It is a polynomial
in k: the sum of t(n, d) binomial(k, d), where t(n, d) counts those that use just d given cells of the run. The label's
series is T(x, y), the sum of t(n, d) x^n y^d. Then k = 0 is y = 0; one more cell gives T + (T - T(x, 0))/y, by Pascal's
rule; and a sum over the cells of the run gives y times the series below the cell times the series above it.
The mark of a statistic is the last variable of every series.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping

from gf.objects.patterns.fillings import Filling
from gf.objects.patterns.specification import ABOVE, BELOW, Factor, Size, Specification, Summand
from gf.problems.avoidance import MARK
from gf.problems.equations import Equation, Equations
from gf.problems.expression import Binary, Expression, Name, Negative, Number, Product, Sum, Unknown
from gf.problems.rule import Axiom, Child, Counted, Head, Loop, Production, Rule

Labels = Specification | Filling

MOST_LETTERS = 100
END = "end"
_LETTERS = "abcdegmpqrstuvw"  # Of labels. F is the class's own series, and h to l are parameters.
_X, _Y, _ZERO = Name("x"), Name("y"), Number(0)


def label_name(specification: Labels, label: int) -> str:
    letters = _LETTERS.replace(MARK, "") if specification.grown.statistic else _LETTERS
    return letters[label] if len(specification.labels) <= len(letters) else f"s{label}"


def parameter_names(specification: Labels, label: int) -> dict[int, str]:
    """For each run that has a parameter."""
    runs = specification.parameter_runs(label)
    names = {1: "k", 2: "hk", 3: "jkl"}.get(len(runs)) or [f"k{number}" for number in range(1, len(runs) + 1)]
    return dict(zip(runs, names))


def has_equations(specification: Labels) -> bool:
    """Whether `equations_of` applies. It has an unknown for each cell that the first label's parameter counts."""
    return specification.parameters <= 1 and (
        not specification.parameters or (specification.grown.letters or 0) <= MOST_LETTERS
    )


def rule_of(specification: Labels) -> Rule:
    """The rule of a specification without stages. A lone label has no name.

    A node counts with the weight 1. Where a label ends with another weight, the childless `END` counts in its place.
    """
    assert specification.is_rule
    ends, marks = specification.ends, (MARK,) if specification.grown.statistic else ()
    names = [label_name(specification, n) for n in range(len(ends))] if len(ends) > 1 else [""]
    productions = []
    for label, steps in enumerate(specification.steps):
        parameters = parameter_names(specification, label)
        lines: dict[tuple[Loop, ...], dict[tuple[str, tuple[Expression, ...], int], Counter[str]]] = {(): {}}
        for step in steps:
            loops, arguments, times = _child(step, parameters)
            child, line = step.factors[0][0], lines.setdefault(loops, {})
            line.setdefault((names[child], arguments, step.weight), Counter())[times] += 1
            if last := ends[child]:
                line.setdefault((END, (), step.weight + last), Counter())[times] += 1
        for loops, line in lines.items():
            children = tuple(
                Child(name, arguments, _sum(times), (Number(weight),) if weight else ())
                for (name, arguments, weight), times in line.items()
            )
            if children:
                productions.append(Production(Head(names[label], tuple(parameters.values())), children, loops=loops))
    root, values = specification.start
    ending = [name for name, end in zip(names, ends) if end == 0] + [END] * any(ends)
    counted = () if set(ends) == {0} else tuple(Counted(Head(name, ())) for name in ending)
    axiom = Axiom(names[root], tuple(value.constant for value in values))
    return Rule((axiom,), tuple(productions), counted, marks=marks)


def _child(step: Summand, parameters: Mapping[int, str]) -> tuple[tuple[Loop, ...], tuple[Expression, ...], str]:
    """The loop, the arguments and the multiplicity ('' for 1). The loop's variable is the first size that varies."""
    ((_, values),) = step.factors
    whole = "" if step.run is None else parameters[step.run]
    varying = [value for value in values if (BELOW in value.runs) != (ABOVE in value.runs)]
    lead = min(varying, key=lambda value: len(value.runs), default=Size(0, (BELOW,)))
    near, far = (BELOW, ABOVE) if BELOW in lead.runs else (ABOVE, BELOW)
    forms = {near: {"i": 1, "": -lead.constant}, far: {whole: 1, "i": -1, "": lead.constant - 1}}
    forms |= {run: {name: 1} for run, name in parameters.items()}
    arguments = []
    for value in values:
        form = Counter({"": value.constant})
        for run in value.runs:
            form.update(forms[run])
        arguments.append(_sum(form))
    if not varying:
        return (), tuple(arguments), whole
    return (Loop("i", Number(lead.constant), _sum({whole: 1, "": lead.constant - 1})),), tuple(arguments), ""


def _sum(form: Mapping[str, int]) -> Expression:
    """A linear form, whose constant has the name ''."""
    names = sorted(form, key=lambda name: (not name, form[name] < 0, name))
    return _combination(((Name(name),) if name else (), form[name]) for name in names)


def _combination(terms: Iterable[tuple[tuple[Expression, ...], int]]) -> Expression:
    """A sum of products, each with an integer factor."""
    parts: list[Expression] = []
    for factors, times in terms:
        if times:
            factors = factors if factors and abs(times) == 1 else (Number(abs(times)), *factors)
            term = factors[0] if len(factors) == 1 else Product(factors)
            parts.append(term if times > 0 else Negative(term))
    return Sum(tuple(parts)) if len(parts) > 1 else parts[0] if parts else _ZERO


def _marked(weight: int) -> tuple[Expression, ...]:
    return (Name(MARK) if weight == 1 else Binary("^", Name(MARK), Number(weight)),) * (weight > 0)


def equations_of(specification: Labels) -> Equations:
    """The equations, where labels have at most one parameter. Ap is A with one more cell, and App with two."""
    assert has_equations(specification)
    longest: Counter[int] = Counter()
    marks = (MARK,) if specification.grown.statistic else ()

    def unknown(name: str, *arguments: Expression, derivative: int = 0) -> Unknown:
        arguments = (_X, *arguments, *map(Name, marks))
        return Unknown(name, tuple(derivative * (place == 1) for place in range(len(arguments))), arguments)

    def name(label: int, more: int = 0) -> str:
        longest[label] = max(longest[label], more)
        return label_name(specification, label).upper() + ("p" * more)

    def series(factor: Factor) -> Expression:
        label, values = factor
        if not values:
            return unknown(name(label))
        ((more, runs),) = values
        plain = unknown(name(label, more), _Y if runs else _ZERO)
        if len(runs) < 2:
            return plain
        return Sum((plain, Product((_Y, unknown(plain.name, _Y, derivative=1)))))  # d cells are cut in d + 1 ways.

    widths = [len(specification.parameter_runs(label)) for label in range(len(specification.labels))]
    unknowns = [series((label, (Size(0, (0,)),) * width)) for label, width in enumerate(widths)]
    rights = [Counter([] if end is None else [_marked(end)]) for end in specification.ends]
    for terms, steps in zip(rights, specification.steps):
        for run, sign, factors, weight in steps:
            terms[(_X, *_marked(weight), *[_Y] * (run is not None), *map(series, sorted(factors)))] += sign
    variables = [("x", *"y" * width, *marks) for width in widths]
    equations = []
    for label, terms in enumerate(rights):
        # Where the right side holds all that of another unknown, and more, that unknown stands for it.
        alike = [n for n in range(len(rights)) if variables[n] == variables[label]]
        within = [n for n in alike if len(rights[n]) > 1 and rights[n].items() < terms.items()]
        if (other := max(within, key=lambda n: len(rights[n]), default=None)) is not None:
            terms = Counter(
                {(unknowns[other],): 1} | {term: n for term, n in terms.items() if term not in rights[other]}
            )
        equations.append(Equation(name(label), variables[label], _combination(terms.items())))
    last = Equation("F", ("x", *marks), series(specification.start))
    for label, most in sorted(longest.items()):
        for more in range(most):
            whole, section = (unknown(name(label, more), y) for y in (_Y, _ZERO))
            right = Sum((whole, Binary("/", Sum((whole, Negative(section))), _Y)))
            equations.append(Equation(name(label, more + 1), ("x", "y", *marks), right))
    return Equations((*equations, last))
