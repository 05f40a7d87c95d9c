"""Any class: the rule or the equations that are found for it, and its counts by them or by the exhaustive search."""

from __future__ import annotations

import warnings
from dataclasses import replace
from typing import TYPE_CHECKING

from gf.lazy import lazy
from gf.objects.patterns.construction import simplest
from gf.objects.patterns.meanings import equation_notes
from gf.objects.patterns.search import affordable_search, search_class
from gf.objects.patterns.translation import Labels, equations_of, rule_of
from gf.problems.avoidance import Avoidance
from gf.problems.equations import Equations
from gf.problems.rule import Rule
from gf.residues.engine import Options

if TYPE_CHECKING:
    from gf.counting import rules as counting
    from gf.counting.rules import Shortcut
    from gf.expansion import terms as expansion
else:
    counting = lazy("gf.counting.rules")
    expansion = lazy("gf.expansion.terms")

FEW_TERMS = 8  # Up to here the search is quicker than looking for a rule.


def no_rule(avoidance: Avoidance) -> str:
    """The reason for an `unknown`."""
    reason = "no succession rule or system was found for this class"
    return f"{reason} with this statistic; `gfkit distribution` gives its table" if avoidance.statistic else reason


def problem_of(avoidance: Avoidance, specification: Labels) -> Rule | Equations:
    """The rule of a specification or, where it has stages, its equations with the meaning of each unknown."""
    if specification.is_rule:
        return rule_of(specification)
    return replace(equations_of(specification), notes=tuple(equation_notes(avoidance, specification)))


def found_problem(avoidance: Avoidance, rule_first: bool = False) -> Rule | Equations | None:
    """What the simplest specification gives. With `rule_first`, any rule is preferred to equations."""
    specification = (rule_first and simplest(avoidance, rule=True)) or simplest(avoidance)
    return problem_of(avoidance, specification) if specification else None


def count_by(
    problem: Rule | Equations | None, avoidance: Avoidance, n: int, options: Options, shortcut: Shortcut | None = None
) -> list[int]:
    """The terms of a class up to the index n, by its rule or equations or else by the search. See `count_rule`."""
    if isinstance(problem, Rule):
        return counting.count_rule(problem, n, options, shortcut)
    if options.wants_primes:
        warnings.warn("this class is not counted modulo primes: no checkpoint or cluster is used", stacklevel=3)
    if problem is None:
        return options.reduced(search_class(avoidance, n))
    return options.reduced([int(term) for term in expansion.count_equations(problem, n)])


def affordable_by(problem: Rule | Equations | None, avoidance: Avoidance, most: int, seconds: float) -> list[int]:
    """The terms up to the index `most`, or as many as take roughly `seconds` of processor time."""
    if problem is None:
        return affordable_search(avoidance, most, seconds)
    if isinstance(problem, Rule):
        return counting.affordable_terms(problem, most, seconds)
    return [int(term) for term in expansion.affordable_equation_terms(problem, most, seconds)]
