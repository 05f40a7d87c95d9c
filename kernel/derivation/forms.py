"""Affine forms with integer coefficients.

The tuple (c, a1, a2, ...) stands for c + a1 v1 + a2 v2 + ... Variables count from 1, and trailing zeros are dropped,
so that equal forms are equal tuples.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import zip_longest

Form = tuple[int, ...]
Substitution = Mapping[int, Form]


def trimmed(entries: Iterable[int]) -> Form:
    form = list(entries)
    while len(form) > 1 and not form[-1]:
        form.pop()
    return tuple(form)


def variable(index: int, factor: int = 1, constant: int = 0) -> Form:
    """factor * v_index + constant."""
    return (constant, *[0] * (index - 1), factor) if factor else (constant,)


def coefficient(form: Form, index: int) -> int:
    return form[index] if index < len(form) else 0


def support(*forms: Form) -> list[int]:
    """The variables that occur, in increasing order."""
    return sorted({index for form in forms for index in range(1, len(form)) if form[index]})


def plus(first: Form, second: Form, factor: int = 1) -> Form:
    """first + factor * second."""
    return trimmed([a + factor * b for a, b in zip_longest(first, second, fillvalue=0)])


def minus(first: Form, second: Form) -> Form:
    return plus(first, second, -1)


def times(form: Form, factor: int) -> Form:
    return tuple([factor * entry for entry in form]) if factor else (0,)


def shifted(form: Form, amount: int) -> Form:
    return (form[0] + amount, *form[1:])


def direction(form: Form) -> Form:
    """The form without its constant."""
    return (0, *form[1:])


def negation(form: Form) -> Form:
    """The form that is at least 0 exactly where this one is not."""
    return shifted(times(form, -1), -1)


def is_upright(form: Form) -> bool:
    """Whether the first variable that occurs has a positive coefficient. Of f and -f, one is upright."""
    return next((entry for entry in form[1:] if entry), 0) > 0


def solved(form: Form, index: int) -> Form:
    """The value of a variable with coefficient 1 or -1 where the form is 0."""
    assert abs(form[index]) == 1
    return plus(variable(index), form, -form[index])


def substituted(form: Form, images: Substitution) -> Form:
    """Replace variables by their images, all at once."""
    used = [index for index in images if index < len(form) and form[index]]
    if not used:
        return form
    result = trimmed(0 if index in images else entry for index, entry in enumerate(form))
    for index in used:
        result = plus(result, images[index], form[index])
    return result


def renumbering(kept: Iterable[int]) -> dict[int, Form]:
    """The substitution that calls these variables v1, v2, ..."""
    return {old: variable(new) for new, old in enumerate(kept, 1) if old != new}
