"""Classes as they are written in papers: Av(1342, 2341), I_n(102, 201), Words_3(120), or relations such as (>,<=,!=).

After Martinez and Savage, a sequence avoids the triple (r, s, t) if it has no entries a, b, c, in that order, with
a r b, b s c and a t c. That is to avoid the patterns of length 3 that satisfy all three. After Auli and Elizalde,
a pair [r, s] forbids three adjacent entries with a r b and b s c.
"""

from __future__ import annotations

import operator
import re
from collections.abc import Callable
from itertools import product

from gf.errors import InputError
from gf.problems.avoidance import FAMILY_NAMES, Avoidance
from gf.problems.patterns import PatternsLike, is_permutation, standard, typed_words

_FAMILIES = {symbol: family for family, (symbol, _) in FAMILY_NAMES.items()} | {
    "av": "permutation",
    "AV": "permutation",
}
_FONT = re.compile(r"\\(?:mathcal|mathrm|mathbf|operatorname|text|textrm)\s*\{\s*(\w+)\s*\}")
_CLASS = re.compile(r"([A-Za-z]+?)(_n|_\{n\}|ₙ|_[0-9]{1,12}|_\{[0-9]{1,12}\}|)\s*\(([^()]*)\)")
_PAIR = re.compile(r"\[(.*)\]|\\underline *\{(.*)\}")
_SPELLINGS: dict[str, Callable[[int, int], bool]] = {
    r"< \lt": operator.lt,
    r"> \gt": operator.gt,
    r"<= ≤ ⩽ \le \leq \leqslant": operator.le,
    r">= ≥ ⩾ \ge \geq \geqslant": operator.ge,
    r"= ==": operator.eq,
    r"!= ≠ <> /= \ne \neq \not=": operator.ne,
    r"- − – —": lambda a, b: True,
}
_RELATIONS = {spelling: relation for spellings, relation in _SPELLINGS.items() for spelling in spellings.split()}
_LONGEST_TEXT = 100_000


def read_class(text: str) -> Avoidance | None:
    """The class that a text names, or None if it is no such name.

    >>> read_class("Av(2341, 1342)"), read_class("I(>, <=, !=)"), read_class("F(x) = 1")
    (avoiding('1342', '2341', family='permutation'), avoiding('100', '102', '201'), None)
    """
    if len(text) > _LONGEST_TEXT:
        return None
    bare = _FONT.sub(r"\1", re.sub(r"#.*", "", text).strip().strip("$").removesuffix(".")).strip()
    if not (named := _CLASS.fullmatch(bare)):
        return class_of(bare, None) if bare.startswith("(") and _satisfying(bare) is not None else None
    symbol, index, inside = named.groups()
    family = "permutation" if symbol == "S" and index else _FAMILIES.get(symbol)
    letters = int(digits) if (digits := index.strip("_{}")).isdigit() else None
    if family is None or (letters is not None and family != "word"):
        return None
    has_letter = re.search(r"[A-Za-z]", re.sub(r"\\[A-Za-z]+", "", inside)) or re.fullmatch(r"\s*\\\w+\s*", inside)
    if symbol in ("I", "Cat", "Cay", "Words") and has_letter:
        return None  # I(x) is a series, and Cat(n) a number.
    return class_of(inside if inside.strip() else (), family, letters)


def class_of(given: PatternsLike, family: str | None, letters: int | None = None) -> Avoidance:
    """The class of patterns, of relations, or of a name such as Av(132). By default, inversion sequences."""
    words: list[str] = []
    typed: list[PatternsLike] = []
    for part in given if isinstance(given, tuple) else [given]:
        if isinstance(part, str) and (satisfying := _satisfying(part)) is not None:
            words += [word for word in satisfying if family != "permutation" or is_permutation(word)]
        elif isinstance(part, str) and (named := read_class(part)):
            if family is not None and (family, letters) != (named.family, named.letters):
                raise InputError(f"{named} is not a class of the family {family!r}", "Leave out the family.")
            family, letters = named.family, named.letters
            words += named.patterns
        elif isinstance(part, str) and re.search(r"[<>=≤≥≠]", part):
            raise InputError(
                f"{part[:40]!r} is not a triple of relations",
                "Give three of < <= = != >= > and - (for any), with commas, as in (>,<=,!=); or two, for adjacent "
                "entries, as in [>,<=].",
            )
        else:
            typed.append(part)
    return Avoidance((*words, *typed_words(typed)), "inversion" if family is None else family, letters=letters)


def as_words(avoidance: Avoidance, letters: int | None) -> Avoidance:
    """The words over so many letters that avoid the same patterns. These must be of the default family."""
    if letters is None or letters == avoidance.letters:
        return avoidance
    if avoidance.family != "inversion":
        words = Avoidance(avoidance.patterns, "word", letters=letters)
        raise InputError(
            f"words over {letters} letters are not counted for {avoidance}", f"Leave out the family, or write {words}."
        )
    return Avoidance(avoidance.patterns, "word", letters=letters, statistic=avoidance.statistic)


def _satisfying(text: str) -> list[str] | None:
    """The patterns of a triple of relations, or of a pair in brackets. None for any other text."""
    inside = text.strip().removeprefix("(").removesuffix(")").strip()
    pair = _PAIR.fullmatch(inside)
    signs = [sign.strip() for sign in (f"{pair[1] or pair[2]},-" if pair else inside).split(",")]
    if len(signs) != 3 or not all(sign in _RELATIONS for sign in signs):
        return None
    r, s, t = map(_RELATIONS.__getitem__, signs)
    patterns = sorted(
        {standard((a, b, c)) for a, b, c in product(range(3), repeat=3) if r(a, b) and s(b, c) and t(a, c)}
    )
    return [f"[{pattern}]" for pattern in patterns] if pair else patterns
