"""Classes of inversion sequences: the sequences with 0 <= e(i) < i that avoid a set of patterns."""

from __future__ import annotations

import json
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING

from flint import fmpz_mpoly

from gf.algebra.algebraic import AlgebraicSeries
from gf.algebra.polynomial import XF
from gf.inversion.catalogue import BY_PATTERNS, PROBLEMS, Entry
from gf.lazy import lazy
from gf.objects.patterns.classes import affordable_by, count_by, found_problem
from gf.problems.avoidance import Avoidance
from gf.problems.patterns import Patterns
from gf.problems.rule import Rule
from gf.residues.engine import Options

if TYPE_CHECKING:
    from gf.algebra.algebraic import AlgebraicSeries
    from gf.holonomic import expand
    from gf.problems.equations import Equations
    from gf.syntax.equations import parser as equation_parser
    from gf.syntax.rules import parser as rule_parser
else:
    expand = lazy("gf.holonomic.expand")
    equation_parser = lazy("gf.syntax.equations.parser")
    rule_parser = lazy("gf.syntax.rules.parser")


def count_class(patterns: Patterns, n: int, options: Options | None = None, direct: bool = False) -> list[int]:
    """How many sequences of the class have the sizes 0, ..., n. With `direct`, no stored polynomial is used.

    >>> count_class(("010",), 7)
    [1, 1, 2, 5, 15, 53, 215, 979]
    """
    options = options or Options()
    entry, avoidance = BY_PATTERNS.get(patterns), Avoidance(patterns)
    if series := None if direct else series_for_counting(patterns, options):
        return options.reduced([int(term) for term in expand.algebraic_terms(series, n)])
    if entry and entry.recurrence:
        return entry.recurrence.count(n, options)
    return count_by(counting_problem(avoidance, options.wants_primes), avoidance, n, named(options, avoidance))


def counting_problem(avoidance: Avoidance, primes: bool = False) -> Rule | Equations | None:
    """The stored problem, or else one that is found. `primes` need a rule."""
    entry = entry_of(avoidance)
    return (entry and stored_problem(entry)) or found_problem(avoidance, rule_first=primes)


def named(options: Options, avoidance: Avoidance) -> Options:
    """The options, with a name for checkpoints that does not depend on which rule is found.

    checkpoints.json has the names under which version 0.1 kept those of the classes that then had a stored rule.
    """
    entry = entry_of(avoidance)
    if options.checkpoint is None or (entry and entry.file(".rule")):
        return options
    earlier = json.loads(PROBLEMS.with_name("checkpoints.json").read_text(encoding="utf-8")).get(entry and entry.stem)
    return replace(options, identities=(f"class {avoidance}", *([earlier] if earlier else [])))


def entry_of(avoidance: Avoidance) -> Entry | None:
    return BY_PATTERNS.get(avoidance.patterns) if avoidance.family == "inversion" and avoidance.is_classical else None


def series_for_counting(patterns: Patterns, options: Options) -> AlgebraicSeries | None:
    """The stored series of a class, unless the options ask for primes."""
    entry = BY_PATTERNS.get(patterns)
    if entry is None or options.wants_primes:
        return None
    return stored_series(entry)


def affordable_class_terms(patterns: Patterns, most: int, seconds: float) -> list[int]:
    """The terms up to the index `most`, or as many as take roughly `seconds` of processor time."""
    entry, avoidance = BY_PATTERNS.get(patterns), Avoidance(patterns)
    if entry and entry.file(".json"):
        return count_class(patterns, most)
    if entry and entry.recurrence:
        return entry.recurrence.count(entry.recurrence.affordable(most, seconds), Options())
    return affordable_by(counting_problem(avoidance), avoidance, most, seconds)


@cache
def stored_series(entry: Entry) -> AlgebraicSeries | None:
    """The series that `gfkit solve` proved for a class, where it is stored."""
    path = entry.file(".json")
    if path is None:
        return None
    solution = json.loads(path.read_text(encoding="utf-8"))
    polynomial = fmpz_mpoly(solution["minpoly"].replace("**", "^").replace(" ", ""), XF)  # Quicker than loading Lark.
    return AlgebraicSeries.from_terms(polynomial, [int(term) for term in solution["terms"]])


@cache
def stored_problem(entry: Entry) -> Rule | Equations | None:
    path = entry.file(".rule", ".eq")
    if path is None:
        return None
    text = path.read_text(encoding="utf-8")
    return (
        rule_parser.parse_rule(text, path.name)
        if path.suffix == ".rule"
        else equation_parser.parse_equations(text, path.name)
    )


def caveat(stored: Rule | Equations) -> str:
    """What a result that rests on a stored problem says."""
    what = "rule counts" if isinstance(stored, Rule) else "equations count"
    return f"that the built-in {what} this class is taken as given"
