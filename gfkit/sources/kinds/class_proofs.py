"""The proof of a class's series: its specifications go to the solver, the most promising first."""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from gf.errors import LimitError, NotAlgebraic, OnlyDFinite, OutOfReach
from gf.expansion.system import System
from gf.inversion.classes import caveat
from gf.lazy import lazy
from gf.objects.patterns.classes import no_rule
from gf.objects.patterns.construction import simplest, specifications
from gf.objects.patterns.fillings import Filling
from gf.objects.patterns.growth import factorial_part
from gf.objects.patterns.meanings import legend, meanings, unknowns
from gf.objects.patterns.translation import Labels, equations_of, has_equations, rule_of
from gf.problems.avoidance import Avoidance
from gf.problems.equations import Equations
from gf.problems.rule import Rule
from gf.syntax.printing.latex import rule_lines
from gf.syntax.printing.text import rule_text
from gfkit.deadline import run_within
from gfkit.sources.kinds.proofs import orbit_recurrence, proof_of
from kernel.proof.links.objects.labels import Labelled
from kernel.proof.problem import Problem
from kernel.proof.statements.avoidance import ClassProblem
from kernel.search.core import choose_core
from kernel.search.following import followed
from kernel.solver import Paragraph, Proof

if TYPE_CHECKING:
    from kernel.recurrences import RecurrenceProof
    from kernel.search import words
else:
    words = lazy("kernel.search.words")

MOST_TRIES = 4  # Of the small rules, of the small systems, and of the large specifications.
SMALL_RULE, SMALL_SYSTEM, SMALL_LINEAR_SYSTEM, SMALL_FILLING = 8, 4, 16, 120  # In labels.
SMALL_ALPHABET = 6
LARGE_SECONDS = 25.0  # For all the large specifications of a class.


def prove_class(avoidance: Avoidance, stored: Rule | Equations | None, series: str | None, method: str) -> Proof:
    """From the patterns; from a `stored` problem where that fails or would be slow. Raises OutOfReach otherwise."""
    if series is None and (part := factorial_part(avoidance)):
        raise NotAlgebraic(
            f"the class grows faster than any exponential, so its series is the root of no polynomial: it holds {part}"
        )
    statement, reasons, seconds = ClassProblem(avoidance, series), [], LARGE_SECONDS
    if avoidance.letters is not None:
        with suppress(OutOfReach):
            return _by_transfer_matrix(statement, method)
    for link, is_small in _links(avoidance) if series is None else _shown_link(avoidance, stored):
        if stored and not is_small:
            break
        problem, start = followed(link.follow, statement), time.monotonic()
        try:
            proof = run_within(None if is_small else seconds, proof_of, problem, method)
        except OnlyDFinite:
            raise
        except (OutOfReach, LimitError) as failure:
            reasons.append(str(getattr(failure, "cause", failure)))
        else:
            return proof.after(statement, [link], _explanation(avoidance, link))
        if not is_small and (seconds := seconds - (time.monotonic() - start)) < 1:
            reasons.insert(0, f"its equations were not solved within {LARGE_SECONDS:g} s")
            break
    if stored is None:
        raise OutOfReach(reasons[0] if reasons else no_rule(avoidance))
    return replace(proof_of(Problem(stored, series), method), caveat=caveat(stored))


def class_orbit_recurrence(avoidance: Avoidance) -> RecurrenceProof | None:
    """By the orbit sum of a rule with several parameters, unless a specification with one parameter is found first."""
    if avoidance.letters is not None or factorial_part(avoidance):  # Rational, or beyond the growth of an orbit sum.
        return None
    statement = ClassProblem(avoidance)
    for link, is_small in _links(avoidance):
        if link.specification.parameters <= 1 or not is_small:
            return None
        with suppress(OutOfReach):
            if found := orbit_recurrence(followed(link.follow, statement)):
                explanation = (*_explanation(avoidance, link), *found.explanation)
                return replace(found, statement=statement, links=(link, *found.links), explanation=explanation)
    return None


def _by_transfer_matrix(statement: ClassProblem, method: str) -> Proof:
    link = words.relation_of(statement)
    problem = followed(link.follow, statement)
    sentence = (
        f"We count {statement.text()}. A word leaves one of finitely many states: the letters that may still come, and "
        "its partial occurrences of the patterns. The numbers of words in all the states obey one linear recurrence of "
        f"the order {len(link.relation) - 1} at its first place, and so, by the transfer matrix, at every place."
    )
    return proof_of(problem, method).after(statement, [link], [Paragraph(sentence)])


def _shown_link(avoidance: Avoidance, stored: Rule | Equations | None) -> list[tuple[Labelled, bool]]:
    """The link to the equations that `gfkit equations` shows, if they are not stored: --series names their unknowns."""
    specification = None if stored else simplest(avoidance)
    return [(Labelled(specification, specification.is_rule), True)] if specification else []


def _links(avoidance: Avoidance) -> Iterator[tuple[Labelled, bool]]:
    """Each link to try, and whether it is small. Small ones come as they are found, and the others at the end."""
    tries: Counter[tuple[bool, bool]] = Counter()
    large, seen = [], set()
    for specification in specifications(avoidance):
        is_rule, is_plain = specification.is_rule, has_equations(specification)
        if not (is_rule or is_plain):
            continue
        if (problem := rule_of(specification) if is_rule else equations_of(specification)) in seen:
            continue
        seen.add(problem)
        if not _is_small(specification):
            large.append(specification)
        elif tries[is_rule, is_plain] < MOST_TRIES:
            tries[is_rule, is_plain] += 1
            yield from ((Labelled(specification, by_rule), True) for by_rule in [False] * is_plain + [True] * is_rule)
    for specification in sorted(large, key=lambda specification: (specification.is_rule, len(specification.labels)))[
        :MOST_TRIES
    ]:
        yield Labelled(specification, specification.is_rule), False


def _is_small(specification: Labels) -> bool:
    """Whether the solver can be expected to answer or to decline within seconds."""
    labels = len(specification.labels)
    if (letters := specification.grown.letters) is not None:
        return letters <= SMALL_ALPHABET and labels <= SMALL_LINEAR_SYSTEM
    if isinstance(specification, Filling):
        return labels <= SMALL_FILLING
    if specification.is_rule:
        return specification.parameters <= 1 or labels <= SMALL_RULE
    return labels <= SMALL_SYSTEM or (
        labels <= SMALL_LINEAR_SYSTEM and not choose_core(System(equations_of(specification)))
    )


def _explanation(avoidance: Avoidance, link: Labelled) -> list[Paragraph]:
    specification = link.specification
    explanation = [
        Paragraph(
            " ".join([f"We count {avoidance.in_words()}.", *legend(avoidance, specification)]),
            tuple(meanings(specification)),
        )
    ]
    if specification.is_rule:
        rule = rule_of(specification)
        sentence = "Each choice of the next entry leads to a label again, whatever the parameters are. So the rule is"
        explanation.append(Paragraph(sentence, tuple(rule_text(rule).splitlines()), tuple(rule_lines(rule))))
    return explanation if link.by_rule else [*explanation, Paragraph(unknowns(specification))]
