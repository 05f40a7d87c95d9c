"""Classes of inversion sequences: the sequences with 0 <= e(i) < i that avoid a set of patterns."""

from __future__ import annotations

import json
import time
import warnings
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING

from flint import fmpz_mpoly

from gf.counting.engine import Options
from gf.errors import LimitError
from gf.inversion.catalogue import BY_PATTERNS, Entry
from gf.inversion.patterns import Patterns, PatternsLike, read_patterns
from gf.inversion.search import Search, search
from gf.rule import Rule

if TYPE_CHECKING:
    from gf.algebraic import AlgebraicSeries
    from gf.equations import Equations


@dataclass(frozen=True)
class InversionClass:
    """The inversion sequences that avoid `patterns`, which are in standard form and sorted. See `avoiding`."""

    patterns: Patterns

    def __post_init__(self) -> None:
        object.__setattr__(self, "patterns", read_patterns(self.patterns))

    @property
    def problem(self) -> Rule | Equations | None:
        """A succession rule or a system of equations with the same counts, where one is built in."""
        entry = BY_PATTERNS.get(self.patterns)
        return _problem(entry) if entry else None

    @property
    def oeis(self) -> str | None:
        """The A-number of a built-in class. The OEIS may start it at another index."""
        entry = BY_PATTERNS.get(self.patterns)
        return entry.oeis if entry else None

    def __str__(self) -> str:
        return f"I({','.join(self.patterns)})"

    def __repr__(self) -> str:
        return f"avoiding({', '.join(map(repr, self.patterns))})"

    def _repr_latex_(self) -> str:
        return rf"$\mathcal{{I}}({', '.join(self.patterns)})$"


def avoiding(*patterns: PatternsLike) -> InversionClass:
    """The inversion sequences that avoid these patterns.

    Their order does not matter, 132 means 021, and a pattern that contains another is dropped.

    >>> avoiding("312", "102", "2013")
    avoiding('102', '201')
    """
    return InversionClass(read_patterns(patterns))


def count_class(
    inversion_class: InversionClass, n: int, options: Options | None = None, direct: bool = False
) -> list[int]:
    """How many sequences of the class have the sizes 0, ..., n. With `direct`, no stored polynomial is used.

    >>> count_class(avoiding("010"), 7)
    [1, 1, 2, 5, 15, 53, 215, 979]
    """
    options = options or Options()
    entry = BY_PATTERNS.get(inversion_class.patterns)
    if entry is None:
        _warn_of_no_primes(inversion_class, options)
        return options.reduced(search(inversion_class.patterns, n))
    if series := None if direct else series_for_counting(inversion_class, options):
        from gf.holonomic.expand import algebraic_terms

        return options.reduced([int(term) for term in algebraic_terms(series, n)])
    if entry.recurrence:
        return entry.recurrence.count(n, options)
    problem = _problem(entry)
    if isinstance(problem, Rule):
        from gf.counting.rules import count_rule

        return count_rule(problem, n, options)
    from gf.expansion.terms import count_equations

    assert problem is not None
    _warn_of_no_primes(inversion_class, options)
    return options.reduced([int(term) for term in count_equations(problem, n)])


def series_for_counting(inversion_class: InversionClass, options: Options) -> AlgebraicSeries | None:
    """The stored series of a class, unless the options ask for primes."""
    entry = BY_PATTERNS.get(inversion_class.patterns)
    if entry is None or options.wants_primes:
        return None
    return stored_series(entry)


def affordable_class_terms(inversion_class: InversionClass, most: int, seconds: float) -> list[int]:
    """The terms up to the index `most`, or as many as take roughly `seconds` of processor time."""
    entry = BY_PATTERNS.get(inversion_class.patterns)
    if entry is None:
        return _affordable_search(inversion_class.patterns, most, seconds)
    if not entry.file(".json"):
        if entry.recurrence:
            return entry.recurrence.count(entry.recurrence.affordable(most, seconds), Options())
        if isinstance(problem := _problem(entry), Rule):
            from gf.counting.rules import affordable_terms

            return affordable_terms(problem, most, seconds)
    return count_class(inversion_class, most)


@cache
def stored_series(entry: Entry) -> AlgebraicSeries | None:
    """The series that `gfkit solve` proved for a class, where it is stored."""
    path = entry.file(".json")
    if path is None:
        return None
    from gf.algebraic import AlgebraicSeries
    from gf.polynomial import XF

    solution = json.loads(path.read_text(encoding="utf-8"))
    polynomial = fmpz_mpoly(solution["minpoly"].replace("**", "^").replace(" ", ""), XF)  # Quicker than loading Lark.
    return AlgebraicSeries.from_terms(polynomial, [int(term) for term in solution["terms"]])


@cache
def _problem(entry: Entry) -> Rule | Equations | None:
    path = entry.file(".rule", ".eq")
    if path is None:
        return None
    from gf.syntax.parser import parse_equations, parse_rule

    text = path.read_text(encoding="utf-8")
    return parse_rule(text, path.name) if path.suffix == ".rule" else parse_equations(text, path.name)


def _warn_of_no_primes(inversion_class: InversionClass, options: Options) -> None:
    if options.wants_primes:
        warnings.warn(f"{inversion_class} is not counted modulo primes: no checkpoint or cluster is used", stacklevel=3)


def _affordable_search(patterns: Patterns, most: int, seconds: float) -> list[int]:
    walk, end = Search(patterns, most), time.process_time() + seconds
    walk.deadline = lambda: time.process_time() > end
    terms: list[int] = []
    try:
        for term in walk.terms(forecast=False):
            terms.append(term)
    except LimitError:
        pass  # The terms so far are what was asked for.
    return terms
