"""Children with dots between them, as in (2)(3)...(k+1), to productions with ranges.

Dots stand for a run with a constant step, which ends at the first label after them. The labels just before them show
its start and its step; failing that, the two ends do. A run that would end before it starts is empty.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from gf.errors import InputError, Location
from gf.problems.expression import Binary, Expression, Name, Negative, Number, Product, Sum
from gf.problems.rule import Child, Loop, Production
from gf.problems.traversal import names_in
from gf.syntax.trees.arithmetic import constant_value

Form = dict[Expression, int]
"""A sum of terms, each with its coefficient. The constant is that of Number(1)."""

_ONE = Number(1)
_RANGE = "Show the step, as in (1)(3)(5)...(2k+1), or write a range: '(i) for i in 1..k' stands for (1)(2)...(k)."


def without_dots(production: Production, dots: dict[int, Location], marks: Sequence[str]) -> list[Production]:
    """The same children in the same order. `dots` has the index of each child that follows dots."""
    children, found, done = production.children, [], 0
    taken = {*marks, *production.head.parameters, *(loop.variable for loop in production.loops)}
    variable = next(name for name in (f"i{number or ''}" for number in count()) if name not in taken)
    for end, location in dots.items():
        if end == done:
            raise InputError("two runs of dots share a label", "Give each run a start of its own.", location)
        last, repeats = _without_repeats(children[end], children[end - 1])
        start, child, low, high = _Run(children[done:end], last, len(marks), location).as_range(Name(variable))
        if start:
            found.append(replace(production, children=children[done : done + start]))
        found.append(replace(production, children=(child,), loops=(*production.loops, Loop(variable, low, high))))
        found += [replace(production, children=(replace(last, multiplicity=Number(repeats)),))] * (repeats > 0)
        done = end + 1
    return found + [replace(production, children=children[done:])] * (done < len(children))


def _without_repeats(last: Child, before: Child) -> tuple[Child, int]:
    """In (2)(3)...(k)^2, the run ends at (k), which then comes once more."""
    if before.multiplicity == _ONE and isinstance(last.multiplicity, Number) and last.multiplicity.value > 1:
        return replace(last, multiplicity=_ONE), last.multiplicity.value - 1
    return last, 0


def _form(expression: Expression) -> Form:
    match expression:
        case Sum(terms):
            return _combined(*((1, _form(term)) for term in terms))
        case Negative(operand):
            return _combined((-1, _form(operand)))
        case _ if not names_in(expression):
            return _combined((constant_value(expression), {_ONE: 1}))
        case Product(factors) if len(varying := [factor for factor in factors if names_in(factor)]) == 1:
            scale = constant_value(Product(tuple(factor for factor in factors if not names_in(factor))))
            return _combined((scale, _form(varying[0])))
    return {expression: 1}


def _combined(*scaled: tuple[int, Form]) -> Form:
    total: Form = {}
    for scale, form in scaled:
        for term, coefficient in form.items():
            total[term] = total.get(term, 0) + scale * coefficient
    return {term: coefficient for term, coefficient in total.items() if coefficient}


def _expression(form: Form) -> Expression:
    terms: list[Expression] = []
    for term, coefficient in sorted(form.items(), key=lambda pair: (pair[1] < 0, pair[0] == _ONE)):
        size = Number(abs(coefficient))
        term = size if term == _ONE else term if size == _ONE else Product((size, term))
        terms.append(term if coefficient > 0 else Negative(term))
    return Number(0) if not terms else terms[0] if len(terms) == 1 else Sum(tuple(terms))


def _forms(child: Child) -> list[Form]:
    """Its parameters, then its multiplicity and the exponents of the marks, which may take steps too."""
    return [_form(part) for part in (*child.arguments, child.multiplicity, *child.exponents)]


def _difference(later: Child, earlier: Child) -> list[Form] | None:
    if later.name != earlier.name:
        return None
    return [_combined((1, a), (-1, b)) for a, b in zip(_forms(later), _forms(earlier))]


def _constants(forms: list[Form] | None) -> list[int] | None:
    return None if forms is None or any(form.keys() - {_ONE} for form in forms) else [f.get(_ONE, 0) for f in forms]


class _Run:
    """`before` are the children before the dots, back to the end of any earlier run."""

    def __init__(self, before: tuple[Child, ...], last: Child, marks: int, location: Location) -> None:
        *self.before, self.last = (replace(c, exponents=c.exponents or (Number(0),) * marks) for c in (*before, last))
        self.arity, self.location = len(last.arguments), location

    def as_range(self, variable: Name) -> tuple[int, Child, Expression, Expression]:
        """Where in `before` the run starts, its general child, and the ends of the range of `variable`."""
        start, step = self._shown_step() or (len(self.before) - 1, self._step_of_ends())
        first = _forms(self.before[start])
        length = self._length(self.before[start], step)
        assert length is not None
        # The variable is a parameter itself where one goes up by 1; otherwise it counts the steps.
        low = first[step.index(1)] if 1 in step[: self.arity] else {}
        steps = _combined((1, {variable: 1}), (-1, low))
        parts = tuple(_expression(_combined((1, form), (s, steps))) for form, s in zip(first, step))
        multiplicity, *exponents = parts[self.arity :]
        marked = tuple(exponents) if set(exponents) - {Number(0)} else ()
        child = Child(self.last.name, parts[: self.arity], multiplicity, marked)
        return start, child, _expression(low), _expression(_combined((1, low), (1, length)))

    def _no_step(self) -> InputError:
        return InputError("these dots show no constant step", _RANGE, self.location)

    def _length(self, first: Child, step: list[int]) -> Form | None:
        """How many steps lead from `first` to the last label, if every parameter agrees on that."""
        if (spans := _difference(self.last, first)) is None or not any(step):
            return None
        size, span = min(((s, span) for s, span in zip(step, spans) if s), key=lambda pair: abs(pair[0]))
        if any(_combined((size, other), (-s, span)) for s, other in zip(step, spans)):
            return None
        if all(coefficient % size == 0 for coefficient in span.values()):
            return {term: coefficient // size for term, coefficient in span.items()}
        if all(coefficient % size == 0 for term, coefficient in span.items() if term != _ONE):
            return None  # The steps can never land on the last label.
        return {Binary("//", _expression(_combined((1 if size > 0 else -1, span))), Number(abs(size))): 1}

    def _shown_step(self) -> tuple[int, list[int]] | None:
        """The start and the step, if the labels before the dots show a step that leads to the last one."""
        steps = [_constants(_difference(later, earlier)) for earlier, later in zip(self.before, self.before[1:])]
        if not steps or (step := steps[-1]) is None or not any(step[: self.arity]):
            return None
        start = len(steps)
        while start and steps[start - 1] == step:
            start -= 1
        if (length := self._length(self.before[-1], step)) is None:
            spans = _difference(self.last, self.before[-1]) or []
            moving = [bool(s) for s in step[: self.arity]]
            if [bool(span) for span in spans[: self.arity]] == moving and not any(step[self.arity :]):
                raise self._no_step()
            return None  # The label before belongs to no run, as the first in (2, 1)(1, 1)...(1, k).
        if start == len(steps) - 1 and all(abs(size) != 1 for size in step):
            # Two labels show little: (1)(2)(4)... and (2)(4)...(2^k) have no constant step.
            earlier = steps[start - 1] if start else None
            goes_on = earlier is not None and sum(a * b for a, b in zip(earlier[: self.arity], step)) > 0
            if goes_on or not _is_linear(_difference(self.last, self.before[-1]) or []):
                raise self._no_step()
        return None if _leads_away(length) else (start, step)

    def _step_of_ends(self) -> list[int]:
        """Each parameter that changes does so by 1, in the direction that it takes when the variables are large."""
        spans = _difference(self.last, self.before[-1])
        if spans is None or not any(spans[: self.arity]):
            raise self._no_step()
        signs = [{c > 0 for term, c in span.items() if term != _ONE or len(span) == 1} for span in spans]
        if any(len(sign) > 1 for sign in signs):
            if any(span and span != max(spans, key=len) for span in spans):
                raise InputError("it is unclear in which direction these dots run", _RANGE, self.location)
            signs = [{True} if span else set() for span in spans]  # As in (h)...(k), which goes up.
        step = [0 if not sign else 1 if True in sign else -1 for sign in signs]
        if self._length(self.before[-1], step) is None:
            raise self._no_step()
        return step


def _is_linear(forms: list[Form]) -> bool:
    return all(isinstance(term, Name | Number) for form in forms for term in form)


def _leads_away(length: Form) -> bool:
    """Whether it falls with the variables, and is at most 0 where they are 1, as in (2)(1)...(k)."""
    varying = {term: coefficient for term, coefficient in length.items() if term != _ONE}
    if len(varying) == 1 and isinstance(quotient := next(iter(varying)), Binary) and quotient.operator == "//":
        return _leads_away(_form(quotient.left))
    return bool(varying) and max(varying.values()) < 0 and sum(length.values()) <= 0
