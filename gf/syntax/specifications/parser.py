"""Text to a `Grammar`: its rules, whether it is labelled, and which class is counted."""

from __future__ import annotations

import re
from collections.abc import Container
from dataclasses import replace
from itertools import count

from gf import limits
from gf.algebra.graphs import reachable
from gf.errors import InputError, LimitError, Location
from gf.problems.grammar import (
    Atom,
    ClassRule,
    Collection,
    Construction,
    Grammar,
    Kind,
    Mark,
    Reference,
    Tuples,
    Union,
    constructions_in,
    uses,
)
from gf.syntax.grammar.tokens import Token, outermost, quoted
from gf.syntax.specifications.constructions import Reader
from gf.syntax.specifications.layout import Layout, class_name, layout_of

Sides = dict[str, tuple[Token, list[Token]]]
Waiting = dict[str, tuple[Construction, Construction, Token]]  # Each Subst, under the name that stands for it.

_SAY_WHICH = "Put the word labelled or unlabelled in front."


def parse_grammar(text: str, file: str | None = None) -> Grammar:
    """The grammar that a text describes. `file` names the text in error messages.

    >>> grammar = parse_grammar("F = SET(CYC(T)); T = u*Z*SET(T)")
    >>> grammar.wanted, grammar.labelled, grammar.marks
    ('F', True, ('u',))
    """
    return grammar_with_notes(text, file)[0]


def grammar_with_notes(text: str, file: str | None = None) -> tuple[Grammar, list[str]]:
    """The grammar, and a line for each choice that was made in reading it.

    >>> grammar_with_notes("A = Z*SEQ(B); B = Z + Z*A")[1]
    ["counting the class B; a line such as 'count A' chooses another"]
    """
    layout, notes = layout_of(text, file), list[str]()
    sides = _sides(layout, file)
    rules, waiting = _rules(sides, {})
    rights = [*(rule.right for rule in rules.values()), *(right for entry in waiting.values() for right in entry[:2])]
    found = [node for right in rights for node in constructions_in(right) if isinstance(node, Collection)]
    labelled = _is_labelled(layout, found, notes)
    rules, waiting = _rules(sides, {"MSET": "SET", "PSET": "SET"} if labelled else {"SET": "MSET"})
    used = uses((*rules.values(), *(ClassRule(name, Tuples(entry[:2])) for name, entry in waiting.items())))
    wanted = _wanted(layout, list(sides), used, notes)
    while waiting:
        _substitute(waiting, rules)
    return _counting(Grammar(tuple(rules.values()), wanted, labelled, typed=text), wanted), notes


def with_wanted(grammar: Grammar, series: str) -> Grammar:
    """The class that --series names. In 'B(x,1)' there is a letter or a 1 for each mark of B.

    >>> with_wanted(parse_grammar("T = Z*SEQ(B); B = u*Z + v*T"), "B(x,1,v)").marks
    ('v',)
    """
    found = re.fullmatch(r"([\w']+)(?:\([a-z]((?:,(?:1|[^\W\d]\w*))*)\))?", "".join(series.split()))
    names = [rule.name for rule in grammar.rules]
    if not found or found[1] not in names:
        raise InputError(f"{quoted(series)} is not a class of the grammar", f"Name one of {', '.join(names[:12])}.")
    chosen = _counting(grammar, found[1])
    if found[2] is None:
        return chosen
    values = found[2].split(",")[1:]
    if len(values) != len(chosen.marks) or any(value not in ("1", mark) for value, mark in zip(values, chosen.marks)):
        remedy = f"Write {found[1]}({','.join(['x', *chosen.marks])})" + ", with 1 for any mark." * bool(chosen.marks)
        raise InputError(f"{quoted(series)} has other arguments than the marks of {found[1]}", remedy)
    return replace(chosen, marks=tuple(value for value in values if value != "1"))


def _counting(grammar: Grammar, wanted: str) -> Grammar:
    needed = reachable([wanted], uses(grammar.rules))
    nodes = (node for rule in grammar.rules if rule.name in needed for node in constructions_in(rule.right))
    marks = tuple(dict.fromkeys(node.name for node in nodes if isinstance(node, Mark)))
    if len(marks) > limits.MARKS:
        raise LimitError(f"there are more marks than the limit of {limits.MARKS}", "Write 1 for some.")
    return replace(grammar, wanted=wanted, marks=marks)


def _sides(layout: Layout, file: str | None) -> Sides:
    """The first token and the right side of each rule. A construction alone is the class that is asked for."""
    sides: Sides = {}
    bare = []
    for tokens in layout.statements:
        sign = next((token for token in outermost(tokens) if token.type == "_EQUALS"), None)
        at = next((i for i, token in enumerate(tokens) if token is sign), 0)
        if sign is None:
            bare.append(tokens)
        elif not at or not (name := class_name(tokens[:at])) or at == len(tokens) - 1:
            raise InputError("this is not a rule", "Write a name, =, and a construction.", tokens[0].location)
        elif name in sides:
            raise InputError(f"the class {name} has two rules", "Join them with +.", tokens[0].location)
        else:
            sides[name] = tokens[0], tokens[at + 1 :]
    words = {token.value for tokens in layout.statements for token in tokens}
    for tokens in bare:
        name = _fresh("F", {*words, *sides})
        sides[name] = tokens[0], tokens
        layout.names.append(tokens[0].part("NAME", name))
    if not sides:
        raise InputError("the grammar has no rule", "Write one, such as T = Z*SEQ(T).", Location(1, 1, file))
    if len(sides) > limits.LABELS:
        raise LimitError(f"the grammar has more rules than the limit of {limits.LABELS:,}", None, Location(1, 1, file))
    return sides


def _rules(sides: Sides, kinds: dict[Kind, Kind]) -> tuple[dict[str, ClassRule], Waiting]:
    rules: dict[str, ClassRule] = {}
    waiting: Waiting = {}

    def substitute(inner: Construction, outer: Construction, token: Token) -> Construction:
        waiting[name := _fresh("Subst", {*sides, *waiting})] = inner, outer, token
        return Reference(name)

    reader = Reader(sides, kinds, substitute)
    for name, (start, tokens) in sides.items():
        right = reader.construction(tokens, start)
        rules[name] = ClassRule(name, Atom(name) if [t.value for t in tokens] == ["Atom"] else right, start.location)
    return rules, waiting


def _fresh(stem: str, taken: Container[str]) -> str:
    return next(name for i in count() if (name := f"{stem}{i or ''}") not in taken)


def _is_labelled(layout: Layout, found: list[Collection], notes: list[str]) -> bool:
    said = {token.value.lower().startswith("l"): token for token in layout.universes}
    first = {node.kind: node.location for node in reversed(found)}
    if len(said) > 1 or False in said and layout.has_star:
        cause = "the grammar is said to be unlabelled, and also " + ("labelled" if True in said else "has a star")
        raise InputError(cause, "Keep one. The star is the labelled product.", said[False].location)
    if said:
        return True in said
    unlabelled = first.keys() & {"MSET", "PSET"}
    if unlabelled and ("SET" in first or layout.has_star):
        cause = f"{min(unlabelled)} is for unlabelled objects, and {'SET' if 'SET' in first else 'the star'} is not"
        raise InputError(cause, _SAY_WHICH, first[min(unlabelled)])
    if "SET" in first and layout.brackets and not layout.has_star:
        if "[" in layout.brackets:
            cause = "a set means labelled objects here, but Maple counts unlabelled ones unless it is told otherwise"
            raise InputError(cause, "Add labelled or unlabelled, as in [S, {...}, unlabelled].", first["SET"])
        notes.append("a set means labelled objects; for Maple's default, add the word unlabelled")
    if not unlabelled and not layout.has_star and "SET" not in first and (cycles := first.keys() & {"CYC", "DIH"}):
        cause = f"{min(cycles)} does not say whether the objects are labelled"
        raise InputError(cause, _SAY_WHICH, first[min(cycles)])
    return "SET" in first or layout.has_star


def _wanted(layout: Layout, names: list[str], used: dict[str, list[str]], notes: list[str]) -> str:
    """The class that is named, or stands before 'where', or else the last of those that no other is built on."""
    for token in layout.names:
        if token.value not in names:
            remedy = "Words can change the meaning, so none is skipped. A name alone asks for that class."
            raise InputError(f"the class {quoted(token.value)} has no rule", remedy, token.location)
        if token.value != layout.names[0].value:
            raise InputError("two classes are asked for", "Ask for one, and give the other a rule.", token.location)
    if layout.names or layout.has_where:
        return layout.names[0].value if layout.names else names[0]
    reach = {name: reachable([name], used) for name in names}
    below = {other for name in names for other in reach[name] if other in reach and name not in reach[other]}
    *others, last = (name for name in names if name not in below)
    if others:
        notes.append(f"counting the class {last}; a line such as 'count {others[0]}' chooses another")
    return last


def _substitute(waiting: Waiting, rules: dict[str, ClassRule]) -> None:
    """Carry out one Subst(A, B): the rules that B needs are copied, with A for each atom."""
    used = uses((*rules.values(), *(ClassRule(name, entry[1]) for name, entry in waiting.items())))
    name = next((name for name in waiting if reachable(used[name], used).isdisjoint(waiting)), None)
    if name is None:
        token = next(iter(waiting.values()))[2]
        raise InputError("Subst puts objects into a class that is made from it", None, token.location)
    (inner, outer, token), needed = waiting.pop(name), reachable(used[name], used)
    taken, copies = {*rules, *waiting, name}, dict[str, str]()
    for old in ("", *(old for old in rules if old in needed)):  # The first is for A.
        taken.add(copies.setdefault(old, _fresh(f"{name}_" + (old.rstrip("'") or "part"), taken)))

    def copied(node: Construction) -> Construction:
        match node:
            case Atom() | Reference():
                return Reference(copies[node.name if isinstance(node, Reference) else ""])
            case Union(parts) | Tuples(parts):
                return type(node)(tuple(map(copied, parts)))
        return replace(node, part=copied(node.part)) if isinstance(node, Collection) else node

    rights = {name: copied(outer)} | {new: copied(rules[old].right) if old else inner for old, new in copies.items()}
    rules |= {new: ClassRule(new, right, token.location) for new, right in rights.items()}
    if len(rules) > limits.LABELS:
        raise LimitError(f"Subst makes more rules than the limit of {limits.LABELS:,}", None, token.location)
