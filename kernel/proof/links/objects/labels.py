"""From a class to its rule or its equations, by labels that carry their meaning.

docs/referees/patterns.md has the argument.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

from gf.objects.patterns.families import FAMILIES, GAP, PAIR, VALUE, Family
from gf.objects.patterns.fillings import Filling
from gf.objects.patterns.specification import Instance, Outcome, Specification, Staged, Unsound
from gf.objects.patterns.states import State
from gf.objects.patterns.translation import Labels, equations_of, has_equations, rule_of
from gf.objects.patterns.words import LONGEST, Word
from gf.problems.patterns import shape_of, with_brackets
from gf.record import record
from kernel.proof.chain import Rejected, expect, require
from kernel.proof.fields import damaged, field, optional, strings
from kernel.proof.problem import Problem
from kernel.proof.statements.avoidance import ClassProblem, class_json, read_class, version_of

MOST_RUNS = 16  # Of a label. Also the largest fixed size of a run, and the most stages within stages.
MOST_TIMES = 1000  # That a word is counted.
_WORD = re.compile(rf"(\^?)([][0-9]{{1,{2 * LONGEST}}}) in ([0-9]{{1,2}}(?:[ |][0-9]{{1,2}})*)")


@record
class Labelled:
    """With `by_rule` the specification is read as a succession rule, and otherwise as equations."""

    specification: Labels
    by_rule: bool

    @property
    def version(self) -> int:
        return version_of(self.specification.grown)

    def follow(self, subject: object) -> Problem:
        stated, specification = expect(subject, ClassProblem), self.specification
        require(specification.grown.longest <= LONGEST, "a pattern is too long for labels")
        try:
            specification.check(stated.avoidance)
        except Unsound as failure:
            raise Rejected(str(failure)) from None
        require(
            specification.is_rule if self.by_rule else has_equations(specification),
            "the labels do not have the stated form",
        )
        return Problem(rule_of(specification) if self.by_rule else equations_of(specification), stated.series)

    def as_json(self) -> dict[str, Any]:
        specification = self.specification
        opening = {"kind": "labels", **class_json(specification.grown), "by_rule": self.by_rule}
        if isinstance(specification, Filling):
            return opening | {"products": specification.products, "orders": list(map(list, specification.orders))}
        labels = list(map(_label_json, specification.labels, specification.children))
        return opening | {"root": _outcome_json(specification.root), "labels": labels}


def read(data: Mapping[str, Any]) -> Labelled:
    grown, by_rule = read_class(data), field(data, "by_rule", bool)
    if (family := FAMILIES[grown.family]).ceiling:
        orders = tuple(_numbers(order, MOST_RUNS) for order in field(data, "orders", list))
        return Labelled(Filling(grown, orders, field(data, "products", bool)), by_rule)
    entries = list(map(_object, field(data, "labels", list)))
    labels = tuple(_read_label(entry, family) for entry in entries)
    children = tuple(tuple(map(_read_outcome, field(entry, "children", list))) for entry in entries)
    return Labelled(Specification(grown, labels, _read_instance(data.get("root")), children), by_rule)


def _label_json(label: State, children: tuple[Outcome, ...]) -> dict[str, Any]:
    more = {
        "counted": dict(sorted((_word_text(word), times) for word, times in label.counted)),
        "kinds": list(label.kinds),
    }
    return {
        "sizes": list(label.sizes),
        "words": sorted(map(_word_text, label.words)),
        "mark": label.mark,
        "late": sorted(label.late),
        **{name: value for name, value in more.items() if value},
        "children": list(map(_outcome_json, children)),
    }


def _word_text(word: Word) -> str:
    """'102 in 0 2|2' has the value 0 in run 0, and 1 and 2 in different gaps of run 2. Glue is as in '^[10]2'."""
    pattern, runs, bars, glue = word
    placing = "".join(str(run) + " |"[bars >> value & 1] for value, run in enumerate(runs)).rstrip()
    return f"{'^' * (glue & 1)}{with_brackets(pattern, glue)} in {placing}"


def _outcome_json(outcome: Outcome) -> dict[str, Any]:
    if isinstance(outcome, Instance):
        return {"label": outcome.label, "parts": list(map(list, outcome.parts))}
    return {"inner": list(outcome.inner), "products": [list(map(_outcome_json, pair)) for pair in outcome.products]}


def _read_label(data: Mapping[str, Any], family: Family) -> State:
    sizes, mark = field(data, "sizes", list), optional(data, "mark", int)
    _numbers([len(sizes), *(size for size in sizes if size is not None)], MOST_RUNS + 1)
    _numbers([] if mark is None else [mark], len(sizes) if family.rising else 0)
    words = frozenset(_read_word(text, len(sizes), family.gaps) for text in strings(data.get("words")))
    texts, kinds = _object(data.get("counted", {})), tuple(strings(data.get("kinds", [])))
    counted = {_read_word(text, len(sizes), family.gaps): times for text, times in texts.items()}
    _numbers(list(counted.values()), MOST_TIMES + 1)
    if len(kinds) != len(sizes) * family.mixed or not {*kinds} <= {GAP, VALUE, PAIR}:
        raise damaged("the kinds of a label do not fit its runs")
    late = frozenset(_numbers(data.get("late"), len(sizes)))
    return State(tuple(sizes), words, mark, late, frozenset(counted.items()), kinds)


def _read_word(text: object, count: int, gaps: bool) -> Word:
    if isinstance(text, str) and (match := _WORD.fullmatch(text)):
        (pattern, glue), runs = shape_of(match[2]), _numbers([int(run) for run in re.split("[ |]", match[3])], count)
        bars = [value for value, sign in enumerate(re.findall("[ |]", match[3])) if sign == "|"]
        is_placed = len(runs) == len(pattern if gaps else set(pattern)) == len(set(pattern))
        is_placed = is_placed and list(runs) == sorted(runs) and all(gaps and runs[v] == runs[v + 1] for v in bars)
        if is_placed and len(pattern) <= LONGEST and match[2] == with_brackets(pattern, glue):
            return pattern, runs, sum(1 << value for value in bars), glue | bool(match[1])
    raise damaged("a label has a word that is not well formed")


def _read_instance(data: object) -> Instance:
    parts = field(_object(data), "parts", list)
    return Instance(field(_object(data), "label", int), tuple(_numbers(part, 2 * MOST_RUNS) for part in parts))


def _read_outcome(data: object, depth: int = MOST_RUNS) -> Outcome:
    if "inner" not in (entry := _object(data)):
        return _read_instance(entry)
    pairs = field(entry, "products", list)
    if not depth or not all(isinstance(pair, list) and len(pair) == 2 for pair in pairs):
        raise damaged("the stages of a production are not well formed")
    products = tuple((_read_outcome(u, depth - 1), _read_outcome(v, depth - 1)) for u, v in pairs)
    return Staged(_numbers(entry["inner"], 2 * MOST_RUNS), products)


def _numbers(values: object, bound: int) -> tuple[int, ...]:
    if not isinstance(values, list) or not all(type(value) is int and 0 <= value < bound for value in values):
        raise damaged("a label has a number that is out of range")
    return tuple(values)


def _object(data: object) -> Mapping[str, Any]:
    if not isinstance(data, Mapping):
        raise damaged("a value is not an object")
    return data
