"""From a class of words over a fixed alphabet to its rational series, by the transfer matrix.

Let v(n) count the words of length n by the state that they leave, as the exhaustive search keeps it. Then v(n + 1) is
A v(n), for one matrix A. So if the sum of q(i) v(i) is the vector 0, the sum of q(i) v(n + i) is 0 for every n, and the
numbers of words obey the same recurrence.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from flint import fmpz_poly

from gf import progress
from gf.errors import OutOfReach
from gf.objects.patterns.families import FAMILIES
from gf.objects.patterns.partials import ENDLESS
from gf.objects.patterns.prefixes import Prefix, Prefixes
from gf.problems.avoidance import Avoidance
from gf.record import record
from gf.syntax.equations.parser import parse_equations
from kernel.proof.chain import expect, require
from kernel.proof.fields import read_terms
from kernel.proof.problem import Problem
from kernel.proof.statements.avoidance import ClassProblem

MOST_MOVES = 100_000  # States, times the letters that each offers.


@record
class Relation:
    """`relation` is q(0), q(1), ..., and ends with 1."""

    relation: tuple[int, ...]
    version = 3

    def follow(self, subject: object) -> Problem:
        stated = expect(subject, ClassProblem)
        require(has_transfer_matrix(stated), "the class has no transfer matrix")
        require(self.relation[-1:] == (1,) and all(type(q) is int for q in self.relation), "the relation is not monic")
        total, terms = Counter[int](), []
        for q, level in zip(self.relation, levels(stated.avoidance)):
            total.update({state: q * count for state, count in level.items()})
            terms.append(sum(level.values()))
        require(not any(total.values()), "the relation does not hold for the states")
        bottom = fmpz_poly(list(self.relation[::-1]))
        top = (bottom * fmpz_poly(terms)).truncate(len(terms) - 1)
        common = top.gcd(bottom)
        return Problem(parse_equations(f"F(x) = ({top // common})/({bottom // common})"))

    def as_json(self) -> dict[str, Any]:
        return {"kind": "words", "relation": list(map(str, self.relation))}


def read(data: Mapping[str, Any]) -> Relation:
    return Relation(read_terms(data.get("relation")))  # type: ignore[arg-type]


def has_transfer_matrix(stated: ClassProblem) -> bool:
    return stated.avoidance.letters is not None and stated.avoidance.statistic is None and stated.series is None


def levels(avoidance: Avoidance) -> Iterator[Counter[int]]:
    """v(0), v(1), ..., with the states numbered as they are met. Raises OutOfReach where they are too many."""
    prefixes = Prefixes(avoidance.patterns, FAMILIES["word"])
    states, moves = [prefixes.empty(avoidance.letters or 0, growing=False)], 0
    numbers, children = {states[0]: 0}, list[Counter[int]]()

    def number(prefix: Prefix) -> int:
        if numbers.setdefault(prefix, len(states)) == len(states):
            states.append(prefix)
        return numbers[prefix]

    for state in states:  # They grow meanwhile.
        progress.report("building the transfer matrix", moves, MOST_MOVES)
        if (moves := moves + state.cells) > MOST_MOVES:
            raise OutOfReach(f"the transfer matrix of these words has over {MOST_MOVES:,} entries")
        cells = prefixes.offered(state)
        children.append(Counter(number(prefixes.reduced(prefixes.after(state, cell, ENDLESS))) for cell in cells))
    level = Counter([0])
    while True:
        yield level
        following: Counter[int] = Counter()
        for parent, count in level.items():
            for child, ways in children[parent].items():
                following[child] += ways * count
        level = following
