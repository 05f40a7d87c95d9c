"""The order in which formulas for a P-recursive sequence are looked for: closed forms, single sums, double sums."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import islice
from math import gcd

from gf.algebra.precursive import PRecursive
from gf.errors import OutOfReach
from gf.explicit import closed, solutions
from gf.explicit.chains import by_first_order_factors
from gf.explicit.coefficients import by_expanding
from gf.explicit.fitting import Explicit, regular_from, tried
from gf.explicit.series import SeriesForms
from gf.explicit.transforms import by_transforms
from gf.explicit.trees import length
from gf.problems.expression import Expression, Number
from gf.progress import report

MOST_DEPTH = 3
LATEST_START = 24  # Of the recurrence, for a sum to be looked for.
_MOST_TRIED, _DELAY_COST = 24, 12  # Candidates of one method, and the characters that a later start is worth.
_SHORT = 72  # Characters. After such a sum, no other method is asked.


def closed_form(sequence: PRecursive) -> Explicit | None:
    """The recurrence should be of the least order.

    >>> from gf.algebra.operators import VARIABLE as n, Recurrence
    >>> from gf.syntax.sequences.printer import tree_text
    >>> tree_text(closed_form(PRecursive(Recurrence((6 * n**0, -5 * n**0, n**0)), (0, 1))).tree)
    '3^n - 2^n'
    """
    report("looking for a formula")
    with suppress(OutOfReach):
        return _best(closed.closed_forms(sequence), sequence)
    return None


def sums(sequence: PRecursive, most_depth: int = MOST_DEPTH, formula: Expression | None = None) -> Iterator[Explicit]:
    """The best that each method has, the shallowest first. Each fits the first terms, and none is proved.

    `formula` is one for a(n) that may take a coefficient.
    """
    if regular_from(sequence) > LATEST_START:
        return
    with suppress(OutOfReach):
        if (spacing := _spacing(sequence))[0] > 1:
            yield from _spread(sequence, *spacing, most_depth)
            return
        forms, is_small = SeriesForms(sequence), closed.is_small(sequence)
        for depth in range(1, most_depth + 1):
            methods = [by_expanding(formula, depth)] if formula and depth < 3 else []
            methods += [by_first_order_factors(sequence, partial(_within, depth - 1))] * is_small
            methods += [by_transforms(sequence)] * (depth == 1) + [forms.candidates(depth)] * (depth < 3)
            longer = []
            for found in filter(None, (_best(method, sequence) for method in methods)):
                yield from [found] * (_cost(found) <= _SHORT)
                longer += [found] * (_cost(found) > _SHORT)
            yield from sorted(longer, key=_cost)


def _within(depth: int, sequence: PRecursive) -> Explicit | None:
    return closed_form(sequence) or (next(sums(sequence, depth), None) if depth else None)


def _best(candidates: Iterable[Expression], sequence: PRecursive) -> Explicit | None:
    best = None
    for tree in sorted(dict.fromkeys(islice(candidates, 4 * _MOST_TRIED)), key=length)[:_MOST_TRIED]:
        if best and length(tree) >= _cost(best):
            break
        if (found := tried(tree, sequence)) and (best is None or _cost(found) < _cost(best)):
            best = found
    return best


def _cost(found: Explicit) -> int:
    return length(found.tree) + _DELAY_COST * found.valid_from


def _spacing(sequence: PRecursive) -> tuple[int, int]:
    """The step and the remainder of the indices whose terms are not 0, from some index on."""
    first = regular_from(sequence) + 1
    places = [n for n, term in enumerate(sequence.terms(first + 4 * sequence.recurrence.order)) if term and n >= first]
    step = gcd(*(n - places[0] for n in places))
    return (step, places[0] % step) if step else (1, 0)


def _spread(sequence: PRecursive, step: int, residue: int, most_depth: int) -> Iterator[Explicit]:
    section = closed.section(sequence, solutions.in_steps(sequence.recurrence, step), step, residue)
    for found in sums(section, most_depth):
        tree = closed.by_cases([found.tree if r == residue else Number(0) for r in range(step)])
        yield from filter(None, [tried(tree, sequence)])
