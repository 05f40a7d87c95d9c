"""The terms of a formula for a(n), one after another."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import count, islice
from time import thread_time
from typing import Any

from flint import fmpq

from gf.algebra.numbers import from_fmpq
from gf.algebra.ratio import Ratio, rational_ring
from gf.errors import InputError, LimitError
from gf.expansion.sequences.evaluation import Compiler
from gf.expansion.sequences.values import RATIONAL, NoValue, Parametric, Value, require_small, shown
from gf.problems.expression import Expression, Extraction
from gf.problems.term_formula import INDEX, TermFormula
from gf.problems.traversal import walk
from gf.progress import report
from gf.syntax.trees.cases import inlined


class WithoutValue(InputError):
    """A formula has no value at some n. The message names it, and the indices of the sums around the fault."""

    index: int | None = None  # Of the term.


class Evaluation:
    """Its terms are integers and fractions or, where there are parameters, each a `Ratio` in these."""

    modulus: int | None = None  # Of the terms that are residues.

    def __init__(self, problem: TermFormula) -> None:
        self.problem = problem
        self.values: dict[int, Value] = {}
        bodies = [inlined(case.body, problem) for case in problem.cases]
        self.compiler = Compiler(problem.parameters, _variables(*bodies), self._earlier)
        self._bodies = {id(case): body for case, body in zip(problem.cases, bodies)}
        self._compiled: dict[int, Any] = {}
        self._index, self._has_history = 0, problem.has_history

    def endless(self) -> Iterator[Any]:
        """a(0), a(1), ... Raises WithoutValue at the first that has none."""
        for index in count():
            if index % 16 == 15:
                report(f"evaluating the formula, at n = {index:,}")
            yield self.term(index)

    def term(self, index: int) -> Any:
        """a(index). If it rests on earlier terms, these must have been asked for."""
        value = self._value(index) if index >= self.problem.start else 0
        return _plain(value, self.problem.parameters)

    def affordable(self, most: int, seconds: float) -> list[Any]:
        """The terms up to the index `most`, or as many as take `seconds` of processor time and pass no limit."""
        found: list[Any] = []
        deadline = thread_time() + seconds
        with suppress(LimitError):
            for term in islice(self.endless(), most + 1):
                found.append(term)
                if thread_time() > deadline:
                    break
        return found

    def _value(self, index: int) -> Value:
        found = self.problem.case_of(index)
        assert found is not None
        (case, n), outer = found, self._index
        if id(case) not in self._compiled:
            self._compiled[id(case)] = self.compiler.compiled(self._bodies[id(case)], frozenset({INDEX}))
        self._index = index
        try:
            value = self._as_term(self._compiled[id(case)]({INDEX: n}))
        except NoValue as failure:
            place = ", ".join([f"n = {n}", *failure.places]) + f", for a({index})" * (n != index)
            is_first = index == self.problem.start or index <= self.problem.settled + 1
            later = f"If the formula starts later, add 'for n >= {n + 1}', or give a({index}) as a first value."
            remedy = failure.remedy or (later if is_first else "Check the formula, and where its sums start and end.")
            error = WithoutValue(f"at {place}, the formula {failure}", remedy)
            error.index = index
            raise error from None
        except InputError as fault:
            kind = LimitError if isinstance(fault, LimitError) else WithoutValue
            raise kind(f"at n = {n}, {fault.cause}", fault.remedy) from None
        finally:
            self._index = outer
        if isinstance(value, Parametric):
            self.compiler.divisor(Parametric(Ratio.of(value.ratio.denominator)))
        if self._has_history:
            self.values[index] = value
        return value

    def _as_term(self, value: Value) -> Value:
        return _rational(value)

    def _earlier(self, index: int) -> Value:
        if index >= self._index:
            raise NoValue(f"uses a({shown(index)}), which is no earlier term", "Give each term by those before it.")
        if index in self.values:
            return self.values[index]
        if self.problem.case_of(index) is None:
            remedy = f"Give the first values, as in 'a({max(index, self._index)}) = 1', or 'a(n) = 0 for n < 0'."
            raise NoValue(f"uses a({shown(index)}), which is not given", remedy)
        return self._value(index)


def terms(problem: TermFormula, n: int) -> list[Any]:
    """a(0), ..., a(n).

    >>> from gf.syntax.sequences.parser import parse_term_formula
    >>> terms(parse_term_formula("a(n) = Sum_{k=0..n} binomial(n,k)^3"), 5)
    [1, 2, 10, 56, 346, 2252]
    """
    return list(islice(Evaluation(problem).endless(), max(n + 1, 0)))


def value_of(tree: Expression, indices: Mapping[str, int], parameters: Sequence[str] = ()) -> Any:
    """Of a tree without calls, in the form of a term. Raises WithoutValue where it has none, or an irrational one.

    >>> from gf.problems.expression import Binary, Name, Number
    >>> value_of(Binary("/", Number(3), Name("k")), {"k": 6})
    Fraction(1, 2)
    """
    run = Compiler(parameters, _variables(tree), _no_history).compiled(tree, frozenset(indices))
    try:
        return _plain(_rational(run(dict(indices))), parameters)
    except NoValue as failure:
        places = [*(f"{name} = {value}" for name, value in indices.items()), *failure.places]
        raise WithoutValue(f"at {', '.join(places)}, " * bool(places) + f"the formula {failure}") from None


def _no_history(index: int) -> Value:
    raise NoValue("uses an earlier term")


def _variables(*trees: Expression) -> list[str]:
    return [name for tree in trees for node in walk(tree) if isinstance(node, Extraction) for name in node.variables]


def _rational(value: Value) -> Value:
    if not isinstance(value, (*RATIONAL, Parametric)):
        raise NoValue(f"gives {shown(value)}, which is not rational", "gfkit counts with rational terms.")
    require_small(value)
    return value.p if isinstance(value, fmpq) and value.q == 1 else value


def _plain(value: Value, parameters: Sequence[str]) -> Any:
    if not parameters:
        return from_fmpq(value) if isinstance(value, fmpq) else int(value)
    ring = rational_ring(parameters)
    if not isinstance(value, Parametric):
        return Ratio.of(ring.constant(value))
    return Ratio(*(part.project_to_context(ring) for part in (value.ratio.numerator, value.ratio.denominator)))
