"""A grammar as text, and what it counts in words."""

from __future__ import annotations

from collections import Counter

from gf.algebra.numbers import term_text
from gf.problems.grammar import Atom, Cards, Collection, Construction, Grammar, Mark, Neutral, Reference, Tuples, Union

_NOUNS = {"SEQ": "sequence", "SET": "set", "MSET": "multiset", "PSET": "set", "CYC": "cycle", "DIH": "undirected cycle"}
_LONGEST_DESCRIPTION = 240


def grammar_text(grammar: Grammar) -> str:
    """The rules as they were understood.

    >>> from gf.syntax.specifications.parser import parse_grammar
    >>> print(grammar_text(parse_grammar("{B = Union(Z, Set(B, 1 < card))}, unlabeled")))
    unlabelled
    B = Z + MSET(B, card >= 2)
    """
    lines = ["labelled" if grammar.labelled else "unlabelled"]
    for rule in grammar.rules:
        lines.append(f"{rule.name} = {'Atom' if rule.right == Atom(rule.name) else construction_text(rule.right)}")
    return "\n".join(lines + [f"count {grammar.wanted}"] * (len(grammar.rules) > 1))


def construction_text(node: Construction, inside: tuple[type, ...] = ()) -> str:
    """It gets brackets if it is of a type that is `inside`.

    >>> construction_text(Tuples((Union((Neutral(), Atom())), Collection("SEQ", Atom(), Cards((2,))))))
    '(1 + Z)*Z^2'
    """
    if isinstance(node, inside):
        return f"({construction_text(node)})"
    match node:
        case Neutral(number):
            return term_text(number)
        case Atom(name) | Mark(name) | Reference(name):
            return name
        case Union(parts):
            return " + ".join(construction_text(part, (Union,)) for part in parts)
        case Tuples(parts):
            return "*".join(construction_text(part, (Union, Tuples)) for part in parts)
        case Collection("SEQ", part, Cards((k,), None)):
            return f"{construction_text(part, (Union, Tuples, Collection))}^{k}"
    return f"{node.kind}({', '.join([construction_text(node.part), *_conditions(node)])})"


def _conditions(node: Collection) -> list[str]:
    cards, least = node.cards, int(node.kind in ("CYC", "DIH"))
    low, high = next(iter(cards)), cards.listed[-1] if cards.start is None else cards.start
    step = cards.step if cards.start is not None else 1
    gaps = [k for k in range(low, high, step) if k not in cards]
    if cards.start is None and (low == high or gaps):
        return [f"card = {low}" if low == high else f"card in {{{', '.join(map(str, cards.listed))}}}"]
    bounds = [f"card >= {low}"] * (low >= least + step) + [f"card <= {high}"] * (cards.start is None)
    return [f"{('even', 'odd')[low % 2]} card"] * (step == 2) + bounds + [f"card != {k}" for k in gaps]


def in_words(grammar: Grammar) -> str:
    """What is counted.

    >>> from gf.syntax.specifications.parser import parse_grammar
    >>> print(in_words(parse_grammar("D = SET(CYC(Z, card >= 2))")))
    the labelled objects of D, by their number of atoms; each is a set of cycles of 2 or more atoms
    """
    sentence = f"the {'labelled' if grammar.labelled else 'unlabelled'} objects of {grammar.wanted}, "
    sentence += "by their number of atoms" + "".join(f" and of marks {mark}" for mark in grammar.marks)
    description = _described(next(rule.right for rule in grammar.rules if rule.name == grammar.wanted), top=True)
    return f"{sentence}; each is {description}" if len(description) <= _LONGEST_DESCRIPTION else sentence


def _described(node: Construction, many: bool = False, top: bool = False) -> str:
    def noun(word: str) -> str:
        return f"{word}s" if many else f"{'an' if word[0] in 'aeiou' else 'a'} {word}"

    match node:
        case Atom(name):
            return noun("atom") + f" {name}" * (name != "Z")
        case Neutral(number):
            return noun("empty object") + f" of {term_text(number)} kinds" * (number != 1)
        case Mark(name):
            return f"{noun('mark')} {name}"
        case Reference(name):
            return f"{noun('object')} of {name}"
        case Union(parts):
            kinds = Counter(parts).items()
            text = ", or ".join(_described(part, many, top) + f" of {k} kinds" * (k > 1) for part, k in kinds)
            top = top or len(kinds) == 1
        case Collection("SEQ", part, Cards((k,), None)):
            return f"{noun('tuple')} of {k} {_described(part, many=k != 1)}"
        case Tuples(parts):
            text = " with ".join(_described(part, many and i == 0) for i, part in enumerate(parts))
        case Collection(kind, part):
            amount = _amount(node) + "different " * (kind == "PSET")
            return f"{noun(_NOUNS[kind])} of {amount}{_described(part, many=True)}"
    return text if top else f"({text})"


def _amount(node: Collection) -> str:
    match _conditions(node):
        case []:
            return ""
        case [one] if one.startswith(("card =", "card in")):
            return " or ".join(map(str, node.cards.listed)) + " "
        case [one] if one.startswith("card >="):
            return f"{node.cards.start} or more "
        case [one] if one.startswith("card <="):
            return f"at most {node.cards.listed[-1]} "
        case ["odd card" | "even card" as one]:
            return f"an {one.split()[0]} number of "
        case several:
            return f"k ({', '.join(several).replace('card', 'k')}) "
