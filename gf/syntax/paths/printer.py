"""Factors as they are typed, and a description as a sentence."""

from __future__ import annotations

import re
from collections.abc import Sequence

from gf.problems.paths import Anchor, At, Chain, Choice, Heights, Letters, Paths, Pattern, Quadrant, Repeat, Step

_CONDITION = re.compile(" at (?:odd |even )?height")


def listed(words: Sequence[str], last: str = "and") -> str:
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else words[0]


def factor_text(pattern: Pattern, steps: Sequence[Step]) -> str:
    """It reads back, if its conditions are those of one factor."""
    gap, asked = " " * any(len(step.name) > 1 for step in steps), []

    def text(part: Pattern, binding: int) -> str:
        """A choice needs brackets from the binding 1 on, and a chain or a repetition from 2."""
        match part:
            case Letters(names):
                return names[0] if len(names) == 1 else "." if len(names) == len(steps) else f"[{gap.join(names)}]"
            case Anchor(sign):
                return sign
            case At(heights):
                asked.append(heights)
                return "@"
            case Chain(parts):
                inner, own = gap.join(text(one, 1) for one in parts), 1
            case Choice(parts):
                inner, own = "|".join(text(one, 0) for one in parts), 0
            case Repeat(one, least, most):
                times = f"{{{least}}}" if least == most else f"{{{least},{'' if most is None else most}}}"
                inner, own = text(one, 2) + {"{0,}": "*", "{1,}": "+", "{0,1}": "?"}.get(times, times), 1
        return f"({inner})" if binding > own else inner

    written = text(pattern, 0)
    if not asked or asked[0] == Heights():
        return written
    written = written[1:].lstrip() if len(asked) == 1 and written[0] == "@" and written != "@" else written
    parity = "" if asked[0].parity is None else ["even ", "odd "][asked[0].parity]
    return f"{written} at {parity}height {_heights_text(asked[0])}".rstrip()


def in_words(description: Paths | Quadrant) -> str:
    """What is counted, and by what.

    >>> print(in_words(Paths((Step("a"), Step("b", size=0)), avoided=(Letters(("a",)),), are_words=True)))
    the words over a, b that avoid a, by the number of letters a
    """
    if isinstance(description, Quadrant):
        end = ", ".join("*" if at is None else str(at) for at in description.end)
        to = "anywhere" if description.end == (None, None) else f"({end})"
        steps = ", ".join(name for name, *_ in description.steps)
        return f"the walks in the quadrant with steps {steps}, from {description.start} to {to}, by length"
    paths = description

    def factors(patterns: Sequence[Pattern], last: str = "and") -> str:
        texts = [factor_text(pattern, paths.steps) for pattern in patterns]
        is_mixed = any(map(_CONDITION.search, texts))  # A condition belongs to its own factor alone.
        return listed([text + " anywhere" * (is_mixed and not _CONDITION.search(text)) for text in texts], last)

    verbs = {"avoid": paths.avoided, "contain": paths.required, "match": paths.matched}
    clauses = [f"{verb} {factors(patterns)}" for verb, patterns in verbs.items() if patterns]
    if paths.are_words:
        opening = f"the words over {', '.join(step.name for step in paths.steps)}"
    else:
        opening = f"the paths with steps {', '.join(map(_step_text, paths.steps))}, from height {paths.start} to "
        opening += "any height" if paths.end is None else f"height {paths.end}"
        low, high = paths.strip.low, paths.strip.high
        sides = [f"never below {low}"] * (low is not None) + [f"never above {high}"] * (high is not None)
        sides = [f"within the heights {low}..{high}"] if len(sides) == 2 else sides
        opening += (f" and {sides[0]}" if sides else "") + "," * bool(clauses)
    sentence = opening + (f" that {', and '.join(clauses)}" if clauses else "") + f", by {_size_text(paths)}"
    marks = [f"{mark.name} marks each start of {factors(mark.factors, 'or')}" for mark in paths.marks]
    return "; ".join([sentence, *marks])


def _heights_text(heights: Heights) -> str:
    low, high = heights.low, heights.high
    if low is None or high is None:
        return "" if low is high else f">= {low}" if high is None else f"<= {high}"
    return f"{low}" if low == high else f"{low}..{high}"


def _step_text(step: Step) -> str:
    if step.name.startswith("("):
        return step.name if "," in step.name else step.name[1:-1]
    changes = [*step.changes, *(step.changes[-1] + step.stride * k for k in (1, 2) if step.stride)]
    shown = [*map(str, changes), "..."] if step.stride else list(map(str, changes))
    return f"{step.name} = {' or '.join(shown if len(shown) <= 4 else [*shown[:2], '...', shown[-1]])}"


def _size_text(paths: Paths) -> str:
    if all(step.size == 1 for step in paths.steps):
        return "length"
    noun, counted = "letters" if paths.are_words else "steps", [step for step in paths.steps if step.size]
    if counted and all(step.size == 1 for step in counted):
        return f"the number of {noun} {listed([step.name for step in counted])}"
    return "the size " + (" + ".join(f"{step.size}*" * (step.size > 1) + step.name for step in counted) or "0")
