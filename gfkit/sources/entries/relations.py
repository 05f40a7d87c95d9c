"""Equations that do not define a sequence, such as a(2n) = 3^n, and those for the cells of a table.

Each is a pair of sides, as functions of the indices, in which the entry's terms are looked up.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import pairwise
from time import thread_time

from gf.algebra.numbers import Term, from_fmpq, to_fmpq
from gf.errors import InputError, LimitError
from gf.expansion.sequences.evaluation import Compiler
from gf.expansion.sequences.values import RATIONAL, NoValue, Value
from gf.problems.expression import Expression, Extraction, Name, Unknown
from gf.problems.terms import Terms
from gf.problems.traversal import walk
from gf.record import record
from gf.syntax.grammar.tokens import quoted
from gf.syntax.pasted.statements import EQUALS, equation_span, masked
from gf.syntax.sequences.parser import parse_term_formula
from gf.syntax.trees.cases import inlined
from gfkit.sources.entries.claims import LEAST_RUN, TRIAL_SECONDS, Claim, Known, Trial, listed

WIDTH = 1 << 20  # The cell (n, k) is looked up as the term of the index n*WIDTH + k.
_CLAUSE = re.compile(r"[,;:]|\s(?=(?:where|with|for|if|when|and|otherwise)\b)")
_CONDITION = re.compile(r"(?i)(?:(?:and|for|if|when|with|where|all)\s+)*(.*(?:[<>]|\b(?:even|odd)\b).*)")


@record
class Equation:
    """left = right wherever the `condition` is not 0. Its trees call a, and have the `letters` as their indices."""

    left: Expression
    right: Expression
    condition: Expression
    letters: tuple[str, ...]

    def evaluator(self, table: Callable[[int], Term]) -> Callable[..., tuple[Term, Term] | None]:
        """Both sides at given indices, or None where nothing is claimed. It raises NoValue where one has none."""

        def earlier(index: int) -> Value:
            return term if isinstance(term := table(int(index)), int) else to_fmpq(term)

        trees = (self.condition, self.left, self.right)
        variables = [v for tree in trees for node in walk(tree) if isinstance(node, Extraction) for v in node.variables]
        compiler = Compiler((), variables, earlier)
        condition, *sides = (compiler.compiled(tree, frozenset(self.letters)) for tree in trees)

        def at(*indices: int) -> tuple[Term, Term] | None:
            with suppress(Known.Unlisted):
                if condition(dict(zip(self.letters, indices))):
                    values = [side(dict(zip(self.letters, indices))) for side in sides]
                    if not all(isinstance(value, RATIONAL) for value in values):
                        raise NoValue("is not rational")
                    return from_fmpq(to_fmpq(0) + values[0]), from_fmpq(to_fmpq(0) + values[1])
            return None

        return at


def read_equation(text: str, is_table: bool) -> tuple[Equation, tuple[str, ...]]:
    """With the notes of the reader. Values at single places or on an edge, as in 'T(n,0) = 1', are passed over."""
    if is_table:
        text = re.sub(r"(?<![A-Za-z_])[aAt](?= ?\((?:[^(),]|\([^()]*\))*,)", "T", text)
    start, end = _main_clause(text, is_table)
    sign = EQUALS.search(masked(text), start, end)
    if not sign:
        raise InputError("this is no equation")
    rest, mask = f"{text[:start]}, {text[end:]}", f"{masked(text)[:start]}, {masked(text)[end:]}"
    cuts = [0, *(found.end() for found in _CLAUSE.finditer(mask)), len(rest)]
    conditions, definitions, notes = ["1"], [], list[str]()
    is_edge = False  # Whether the conditions that come now belong to another equation.
    for place, clause in ((a, rest[a:b].strip(" ,;:.")) for a, b in pairwise(cuts)):
        plain = re.sub(r"(?i)^(?:(?:and|where|with)\b\s*)*", "", clause)
        is_edge = is_edge and place != start + 1
        if re.match(r"[aT] ?\(|otherwise|0$", plain) or is_edge and re.match(r"(?:if|for|when)\b", plain):
            is_edge = not re.match(r"[aT] ?\([^a-z]*\)", plain)
            notes.append(f"{quoted(plain)} is passed over")
        elif condition := _CONDITION.fullmatch(masked(plain)):
            said = re.sub(r"^(even|odd) ([a-z])$", r"\2 \1", plain[condition.start(1) :])
            conditions.append(f"if({said}, 1, 0)")
        elif plain:
            definitions.append(plain)
    letters = _letters(text[start:end], is_table)
    own, first = ",".join(letters), ",".join(["n"] * len(letters))
    parts = {
        "Side1": text[start : sign.start()],
        "Side2": text[sign.end() : end],
        "Range": "*".join(conditions),
    }
    definitions += [f"{name}({own}) = {part}" for name, part in parts.items()]
    definitions += [f"T(u,v) = a({WIDTH}*u+v)"] * is_table
    problem = parse_term_formula(
        f"a(n) = Side1({first}) + Side2({first}) + Range({first}), where {', '.join(definitions)}"
    )
    if problem.parameters:
        raise InputError(f"{problem.parameters[0]} has no value")
    calls = (Unknown(name, (0,) * len(letters), tuple(map(Name, letters))) for name in parts)
    left, right, when = (inlined(call, problem) for call in calls)
    return Equation(left, right, when, letters), (*problem.notes, *notes)


def _main_clause(text: str, is_table: bool) -> tuple[int, int]:
    """In a table, the first equation with both indices, which may follow those for its edges."""
    start = 0
    while True:
        first, end = (start + place for place in equation_span("terms", text[start:]))
        if not is_table or re.search(r"T ?\([^(),]*([a-z])[^(),]*,[^(),]*(?!\1)[a-z]", text[first:end]):
            return first, end
        if (start := end + 1) >= len(text):
            return equation_span("terms", text)


def _letters(equation: str, is_table: bool) -> tuple[str, ...]:
    if not is_table:
        found = re.search(r"(?<![A-Za-z])a\([-+*\d ]*([a-z])", equation)
        return ("n" if re.search(r"(?<![A-Za-z])n\b", equation) or not found else found[1],)
    found = re.search(r"T ?\([-+*\d ]*([a-z])[-+\d ]*,[-+*\d ]*(?!\1)([a-z])[-+\d ]*\)", equation)
    return (found[1], found[2]) if found else ("n", "k")


def holds_backwards(equation: Equation, terms: Terms, denominator: list[Term]) -> bool:
    """Whether it holds where the terms are continued to negative indices, by the denominator of their series."""
    table, order = listed(terms), len(denominator) - 1
    last, tried = max(table), 0
    if not 0 < order <= len(table) // 2:
        return False
    for index in range(min(table) - 1, -2 * last, -1):
        later = sum(c * table[index + order - i] for i, c in enumerate(denominator[:-1]))
        table[index] = from_fmpq(-to_fmpq(later) / to_fmpq(denominator[-1]))
    at = equation.evaluator(partial(term_in, table))
    for n in range(-last, last + 1):
        if sides := at(n):
            if sides[0] != sides[1]:
                return False
            tried += 1
    return tried >= 2 * order + LEAST_RUN


def term_in(table: dict[int, Term], index: int) -> Term:
    if index not in table:
        raise Known.Unlisted
    return table[index]


@record
class RelationClaim(Claim):
    """It is tried at the n of its text."""

    equation: Equation

    def trial(self, terms: Terms, shift: int) -> Trial:
        table, found = listed(terms), Trial()
        used: list[int] = []

        def term(index: int) -> Term:
            if index + shift not in table:
                raise Known.Unlisted
            used.append(index)
            return table[index + shift]

        at, end = self.equation.evaluator(term), thread_time() + TRIAL_SECONDS
        for n in range(max(table, default=0) + 2):
            used.clear()
            try:
                if thread_time() < end and (sides := at(n)) and used:
                    found.record(n, sides[1] - sides[0], 0)
            except NoValue as failure:
                found.without_value(n, f"at n = {n}, it {failure}")
            except LimitError:
                break
        found.failures = dict.fromkeys(found.failures)
        return found
