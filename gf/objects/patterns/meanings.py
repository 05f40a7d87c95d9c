"""What the labels of a specification mean, in words."""

from __future__ import annotations

import re
from collections.abc import Iterable
from math import inf
from string import ascii_uppercase
from textwrap import wrap

from gf.objects.patterns.families import FAMILIES, GAP, PAIR, VALUE
from gf.objects.patterns.fillings import Filling
from gf.objects.patterns.slots import Row, Template, template_of
from gf.objects.patterns.specification import Specification
from gf.objects.patterns.translation import END, Labels, label_name, parameter_names
from gf.objects.patterns.words import Word
from gf.problems.avoidance import MARK, Avoidance
from gf.problems.patterns import Patterns, with_brackets

WIDTH = 110
_CELLS = {GAP: "gap", VALUE: "value", PAIR: "pair"}
_VALUES = "ijklnoyz"
_SLOTS = (
    "Entries are put into slots. A slot from b is a place for a Catalan word on b, b + 1, ...: it is empty, or it is "
    "the entry b, a slot from b + 1 and a slot from b. A label has slots A, B, ..., lowered until one is from 0, and "
    "lists what they must avoid beside the patterns. Thus A=*j* B=*0i, i < j is an entry in A, while B ends with 0 and "
    "an entry below that one. A star is any entries or none, and A=() is an empty A."
)


def legend(avoidance: Avoidance, specification: Labels) -> list[str]:
    """The sentences that tell how to read `meanings`."""
    sentences = [_SLOTS] if isinstance(specification, Filling) else _runs_legend(avoidance, specification)
    if avoidance.statistic:
        beside = ", as the statistic's own patterns do" * bool(avoidance.counted)
        sentences.append(f"What a label lists after 'count' adds a factor {MARK} each time that it occurs{beside}.")
    if specification.is_rule and any(specification.ends):
        sentences.append(f"Where a word that stops gains a further factor, a node {END}() counts in its place.")
    return sentences


def _runs_legend(avoidance: Avoidance, specification: Specification) -> list[str]:
    family, grown, sentences = FAMILIES[avoidance.family], specification.grown, []
    cells = "gaps between the values so far" if family.gaps else "values"
    cells = "values so far and the gaps between them" if family.mixed else cells
    if (grown.patterns, grown.statistic) != (avoidance.patterns, avoidance.statistic):
        by = f", by {grown.statistic}," if grown.statistic else ""
        sentences.append(f"By symmetry, {grown}{by} has the same counts, and is grown in its place.")
    sentences.append(
        f"Entries are added on the right. A label cuts the {cells} that may still be used into runs A, B, ..., and "
        "lists what the later entries must avoid beside the patterns. Thus B2 A B1 is an entry in B, one in A, "
        f"and then one lower in B{'' if family.gaps else '; and A A is one value of A twice'}."
    )
    if family.mixed:
        sentences.append("A new value goes into a gap. A pair is a gap and a value.")
    if "[" in "".join(grown.patterns + grown.counted):
        sentences.append("Entries in brackets are adjacent, and ^B is an entry in B that comes next.")
    return sentences


def meanings(specification: Labels) -> list[str]:
    """A line for each label."""
    lines = []
    for number in range(len(specification.labels)):
        if isinstance(specification, Filling):
            clauses = _row_clauses(specification.grown, specification.labels[number])
        else:
            clauses = _state_clauses(specification, number)
        name = "" if specification.is_rule and len(specification.labels) == 1 else label_name(specification, number)
        lines.append(f"{name}({', '.join(parameter_names(specification, number).values())}): {'; '.join(clauses)}")
    return lines


def _state_clauses(specification: Specification, number: int) -> list[str]:
    family, label = FAMILIES[specification.grown.family], specification.labels[number]
    parameters, cell = parameter_names(specification, number), GAP if family.gaps else VALUE
    runs = [
        f"{ascii_uppercase[run]} has {parameters.get(run, size)} {_CELLS[kind]}{'s' * (size != 1)}"
        for run, (size, kind) in enumerate(zip(label.sizes, label.kinds or cell * len(label.sizes)))
    ]
    if label.mark is not None:
        runs[-1] += " on offer and all to come"
    clauses = [", ".join(runs) or f"no {_CELLS[cell]} is left"]
    if label.mark and family.rising == "above":
        clauses.append(f"the ascents are from {ascii_uppercase[label.mark]} up")
    if label.late:
        clauses.append(f"the next entry is not in {' or '.join(ascii_uppercase[run] for run in sorted(label.late))}")
    counted = (_times(_word(word), times) for word, times in label.counted)
    return [*clauses, *_listed("avoid", map(_word, label.words)), *_listed("count", counted)]


def _row_clauses(avoidance: Avoidance, row: Row) -> list[str]:
    def is_plain(template: Template, patterns: Patterns) -> bool:
        """Whether it is an occurrence of a pattern, and no more."""
        whole = re.sub(r"\*(\|\*)+", "*", "|".join(template[0]))
        return any((whole,) == template_of(pattern)[0] for pattern in patterns)

    forbidden = [template for template in row.forbidden if not is_plain(template, avoidance.patterns)]
    clauses = [
        ", ".join(f"{ascii_uppercase[slot]} from {base}" for slot, base in enumerate(row.bases)) or "no slot is left"
    ]
    counted = [
        _times(_template(template), times)
        for template, times in row.counted
        if not is_plain(template, avoidance.counted)
    ]
    counted += [f"each distinct value from {row.unused} up"] * (row.unused is not None)
    return [*clauses, *_listed("avoid", map(_template, forbidden), " | "), *_listed("count", counted, " | ")]


def _listed(verb: str, texts: Iterable[str], between: str = ", ") -> list[str]:
    listed = between.join(sorted(texts, key=lambda text: (len(text), text)))
    return [f"{verb} {listed}"] if listed else []


def _times(text: str, times: int) -> str:
    return text if times == 1 else f"{text} ({times} times)"


def _word(word: Word) -> str:
    pattern, runs, bars, glue = word
    names = [
        ascii_uppercase[run] + (str(value - runs.index(run) + 1) if runs.count(run) > 1 else "")
        for value, run in enumerate(runs)
    ]
    apart = [f"{names[value]} and {names[value + 1]}" for value in range(len(runs)) if bars >> value & 1]
    entries = "^" * (glue & 1) + with_brackets([names[int(value)] for value in pattern], glue, " ")
    return entries + (f" ({', '.join(apart)} in two gaps)" if apart else "")


def _template(template: Template) -> str:
    """A value with one level is a number. Any other is a letter, with its bounds."""
    texts, ranges = template
    letters, names, chains = iter(_VALUES), [], []
    for value, (low, high) in enumerate(ranges):
        names.append(name := f"{low:g}" if low == high else next(letters))
        if low == high:
            continue
        follows = value > 0 and ranges[value - 1][0] != ranges[value - 1][1]
        chains += [f"{names[-2]} < {name}"] if follows else []
        chains += [f"{low - 1:g} < {name}"] * (low > (ranges[value - 1][0] + 1 if follows else 0))
        chains += [f"{name} < {high + 1:g}"] * (high < inf)
    slots = (
        f"{ascii_uppercase[slot]}={''.join(sign if sign == '*' else names[int(sign)] for sign in text) or '()'}"
        for slot, text in enumerate(texts)
        if text != "*"
    )
    return ", ".join([" ".join(slots), *chains])


def label_notes(avoidance: Avoidance, specification: Labels) -> list[str]:
    """The legend and the meanings, in lines that fit a page."""
    lines = (*legend(avoidance, specification), *meanings(specification))
    return [piece for line in lines for piece in wrap(line, WIDTH, subsequent_indent="  " * (": " in line[:20]))]


def equation_notes(avoidance: Avoidance, specification: Labels) -> list[str]:
    """What the unknowns of `equations_of` count, in lines that fit a page."""
    return [*label_notes(avoidance, specification), *wrap(unknowns(specification), WIDTH)]


def unknowns(specification: Labels) -> str:
    """What the unknowns of `equations_of` count."""
    family = FAMILIES[specification.grown.family]
    cells = "gaps" if family.gaps else "gaps, values or pairs" if family.mixed else "values"
    marked = "the entries put into its slots" if family.ceiling else "the length of a continuation"
    marked += f", and {MARK} its weight" * bool(specification.grown.statistic)
    sentences = [f"Each label has a series with its letter, in which x marks {marked}."]
    if specification.parameters:
        sentences.append(
            f"Its coefficient of y^d counts those that use just d given {cells} of the k. "
            "Each p in a name stands for k + 1 in place of k."
        )
    if not specification.is_rule and family.ceiling:
        sentences.append("A product stands for slots that are filled independently.")
    elif not specification.is_rule:
        sentences.append("A product is a continuation in two stages, of which the second forbids runs of the first.")
    return " ".join(sentences)
