"""Removing from a rule the parameters that influence nothing, whatever arithmetic they are updated by.

A parameter matters if it is matched against a literal, or occurs in a guard, a range, a weight, or the value of
a parameter that matters. It also matters if working out its value could fail. The rest never change a count.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TypeVar

from gf.algebra.graphs import reachable
from gf.problems.expression import Condition, Expression
from gf.problems.rule import Head, Rule, may_fail
from gf.problems.traversal import names_in

Entry = TypeVar("Entry")


def without_idle_parameters(rule: Rule) -> Rule:
    """A rule with the same counts and the same faults."""
    live = _live_parameters(rule)

    def kept(name: str, entries: Sequence[Entry]) -> tuple[Entry, ...]:
        return tuple(entry for position, entry in enumerate(entries) if (name, position) in live)

    def head(old: Head) -> Head:
        return Head(old.name, kept(old.name, old.parameters))

    productions = (
        replace(
            line,
            head=head(line.head),
            children=tuple(replace(child, arguments=kept(child.name, child.arguments)) for child in line.children),
        )
        for line in rule.productions
    )
    return Rule(
        tuple(replace(axiom, values=kept(axiom.name, axiom.values)) for axiom in rule.axioms),
        tuple(productions),
        tuple(replace(line, head=head(line.head)) for line in rule.counted),
        marks=rule.marks,
    )


def _live_parameters(rule: Rule) -> set[tuple[str, int]]:
    live = {pair for line in rule.counted for pair in _read(line.head, [line.guard])}
    reads: dict[tuple[str, int], list[tuple[str, int]]] = {}
    for line in rule.productions:
        ends = [end for loop in line.loops for end in (loop.low, loop.high)]
        weights = [part for child in line.children for part in (child.multiplicity, *child.exponents)]
        live |= _read(line.head, [line.guard, *ends, *weights])
        for child in line.children:
            for position, argument in enumerate(child.arguments):
                reads.setdefault((child.name, position), []).extend(_read(line.head, [argument]))
                if may_fail(argument):
                    live.add((child.name, position))
    return reachable(live, reads)


def _read(head: Head, nodes: Iterable[Expression | Condition | None]) -> set[tuple[str, int]]:
    names = {name for node in nodes if node is not None for name in names_in(node)}
    return {(head.name, i) for i, entry in enumerate(head.parameters) if isinstance(entry, int) or entry in names}
