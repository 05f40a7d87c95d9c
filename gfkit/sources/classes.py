"""Classes of objects that avoid patterns, as users make and hold them."""

from __future__ import annotations

from dataclasses import dataclass, field

from gf.inversion.classes import counting_problem, entry_of
from gf.problems.avoidance import Avoidance
from gf.problems.equations import Equations
from gf.problems.patterns import PatternsLike
from gf.problems.rule import Rule
from gf.readers.classes import as_words, class_of
from gfkit.sources.arguments import as_integer
from gfkit.sources.public import shown


@dataclass(frozen=True, repr=False)
class InversionClass(Avoidance):
    """The inversion sequences that avoid `patterns`, which are in standard form and sorted. See `avoiding`."""

    family: str = field(default="inversion", init=False)

    @property
    def problem(self) -> Rule | Equations | None:
        """A succession rule or a system of equations with the same counts, where one is built in or is found."""
        return shown(counting_problem(self, primes=True))

    @property
    def oeis(self) -> str | None:
        """The A-number of a built-in class. The OEIS may start it at another index."""
        entry = entry_of(self)
        return entry.oeis if entry else None


def avoiding(*patterns: PatternsLike, family: str | None = None, words: int | None = None) -> Avoidance:
    """The objects that avoid these patterns, or triples of relations such as '(>,<=,!=)'.

    `family` is 'inversion' (the default, which gives an `InversionClass`), 'permutation', 'ascent', 'partition',
    'catalan' or 'cayley'. In its place, `words` is a number of letters. In '1[23]', the 2 and 3 are adjacent.
    The order of the patterns does not matter, 132 means 021, and a pattern that contains another is dropped.

    >>> avoiding("312", "102", "2013")
    avoiding('102', '201')
    >>> print(avoiding("2341", "1342", family="permutation"))
    Av(1342,2341)
    >>> print(avoiding("1-23", words=4))
    Words_4(0[12])
    """
    is_one = len(patterns) > 1 and all(type(part) is int and 0 <= part <= 9 for part in patterns)
    letters = None if words is None else as_integer(words, "the number of letters")
    given = (patterns,) if is_one else patterns
    found = as_words(class_of(given, family, letters if family == "word" else None), letters)
    return InversionClass(found.patterns) if found.family == "inversion" else found
