"""What the labels of a description's rule mean, in sentences."""

from __future__ import annotations

from fractions import Fraction

from gf.objects.paths.automaton import Remainders
from gf.objects.paths.machine import ENDED, LEAVING, Label
from gf.objects.paths.rules import START, has_start, names_of
from gf.objects.paths.translation import Translation
from gf.problems.paths import Chain, Letters, Repeat
from gf.syntax.paths.printer import factor_text, listed

MOST_SHOWN = 12  # Remainders in one list.
_THREADS = {
    None: "{0} next would give a {1}",
    True: "{0} must come next, for {1}",
    False: "{0} may not come next, for {1}",
}


def meanings(found: Translation) -> list[str]:
    """A sentence on all labels, and then a line for each."""
    walker, (unit, tilt, last) = found.walker, found.clock
    noun = "word" if walker.paths.are_words else "path"
    if not found.machine.moves:
        return [f"There is no such {noun}."]
    legend = f"A node is the start of a {noun}"
    h = _height_letter(found)
    legend += f", and {h} is {'the parity of ' * walker.forgets}its height" * bool(found.parameter)
    if tilt:
        gap = f"({h} {'-' if last > 0 else '+'} {abs(last)})" if last else h
        legend += f". Its level is the whole part of size {'+' if tilt > 0 else '-'} {gap}{f'/{unit}' * (unit > 1)}"
        legend += ", which is the size at the end. A child takes steps until it reaches a new level"
    else:
        legend += ". Its level is its size"
    names = names_of(found.machine)
    lines = [f"{names[label]}({found.parameter}): {_meaning(found, label)}" for label in names]
    start = [f"{START}(): the {noun} bears a mark before it leaves level 0"] * has_start(found.machine)
    return [f"{legend}.", *lines, *start]


def _height_letter(found: Translation) -> str:
    if found.lattice.modulus == 1 and found.parameter:
        return found.parameter
    return "height" if "h" in found.walker.paths.mark_names else "h"


def _meaning(found: Translation, label: Label) -> str:
    walker, (modulus, rests) = found.walker, found.lattice
    paths, derivatives = walker.paths, walker.automaton.derivatives
    h = _height_letter(found)
    clauses = [f"{h} = {modulus}*{found.parameter}" + f" + {rests[label]}" * bool(rests[label])] * (modulus > 1)
    clauses += [f"{Fraction(label.phase, found.clock.unit)} beyond its level"] * bool(label.phase)
    if label.state in (ENDED, LEAVING):
        return "; ".join(
            [*clauses, "the path is over" + f", and {h} goes on to {found.clock.last}" * (label.state == LEAVING)]
        )

    def texts(remainders: Remainders) -> str:
        patterns = sorted(factor_text(derivatives.pattern(remainder), paths.steps) or "$" for remainder in remainders)
        return listed([*patterns[:MOST_SHOWN], *["..."] * (len(patterns) > MOST_SHOWN)], "or")

    state = walker.automaton.states[label.state]
    if label.inside >= 0:
        clauses.append(f"a step {paths.steps[label.inside].name} has begun, and may go further")
    anything = Chain((Repeat(Letters(tuple(step.name for step in paths.steps)), 0, None),))
    needs = [needed for needed in state.needed if anything not in map(derivatives.pattern, needed)]
    future = [f"{texts(state.forbidden)} may not come next"] if state.forbidden else []
    future += [f"the rest must match {texts(needed)}" for needed in needs]
    for mark, threads in zip(paths.mark_names, state.threads):
        future += sorted(_THREADS[guess].format(texts(remainders), mark) for remainders, guess in threads)
    if state.is_first and paths.avoided:
        future.insert(0, "as at the start")
    return "; ".join(
        clauses + (future or ["no forbidden factor has begun" if paths.avoided else "any step may follow"])
    )
