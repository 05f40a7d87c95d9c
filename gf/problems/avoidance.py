"""Classes of objects that avoid patterns, counted by length and perhaps by a statistic."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from gf.errors import InputError
from gf.problems.patterns import Patterns, is_permutation, read_patterns, shape_of, standard_patterns, typed_words

# Each family, with the symbol of its classes and the name of its objects.
FAMILY_NAMES = {
    "inversion": ("I", "inversion sequences"),
    "permutation": ("Av", "permutations"),
    "ascent": ("Asc", "ascent sequences"),
    "partition": ("RGF", "set partitions, as restricted growth functions,"),
    "catalan": ("Cat", "Catalan words"),
    "cayley": ("Cay", "Cayley permutations"),
    "word": ("Words", "words"),
}
FROM_ONE = ("permutation", "cayley")  # The entries of the other families start from 0.
MARK = "t"


class Statistic(NamedTuple):
    """What it counts, in words. With `patterns`, it counts their occurrences."""

    words: str
    patterns: Patterns = ()


STATISTICS = {
    "ascents": Statistic("the ascents", ("[01]",)),
    "descents": Statistic("the descents", ("[10]",)),
    "levels": Statistic("the pairs of equal neighbours", ("[00]",)),
    "peaks": Statistic("the peaks a < b > c", ("[010]", "[021]", "[120]")),
    "valleys": Statistic("the valleys a > b < c", ("[101]", "[102]", "[201]")),
    "inversions": Statistic("the inversions", ("10",)),
    "records": Statistic("the entries that are larger than all before them"),
    "zeros": Statistic("the zeros"),
    "distinct": Statistic("the distinct values"),
    "last": Statistic("the value of the last entry"),
}


@dataclass(frozen=True)
class Avoidance:
    """The objects of a family that avoid `patterns`, counted by length. The patterns are made standard, and sorted.

    Words have a number of `letters`. A `statistic` is a name of `STATISTICS`, or patterns whose occurrences count.

    >>> print(Avoidance(("2341", "1[32]"), "permutation"))
    Av(1[32],2341)
    """

    patterns: Patterns
    family: str = "inversion"
    letters: int | None = field(default=None, kw_only=True)
    statistic: str | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        if not isinstance(self.family, str) or self.family not in FAMILY_NAMES:
            remedy = f"Choose {', '.join(family for family in FAMILY_NAMES if family != 'word')}; or --words K."
            raise InputError(f"there is no family {str(self.family)[:40]!r}", remedy)
        if not (type(self.letters) is int and self.letters >= 0 if self.family == "word" else self.letters is None):
            cause = "words, and no other family, have a number of letters"
            raise InputError(cause, "Give it as in Words_3(120), or --avoid 120 --words 3.")
        object.__setattr__(self, "patterns", read_patterns(self._words(self.patterns)))
        if self.statistic is not None:
            object.__setattr__(self, "statistic", self._standard_statistic())

    def __str__(self) -> str:
        return f"{self._symbol}({','.join(self.written)})"

    def __repr__(self) -> str:
        family = None if self.family in ("inversion", "word") else self.family
        given = {"family": family, "words": self.letters, "statistic": self.statistic}
        options = [f"{name}={value!r}" for name, value in given.items() if value is not None]
        return f"avoiding({', '.join([*map(repr, self.written), *options])})"

    def _repr_latex_(self) -> str:
        symbol = FAMILY_NAMES[self.family][0]
        index = "" if self.letters is None else f"_{{{self.letters}}}"
        patterns = ", ".join(self.written).replace("[", r"\underline{").replace("]", "}")
        patterns = patterns.replace(r"}\under", r"}\,\under")  # Or two blocks would look like one.
        return rf"$\math{'cal' if len(symbol) == 1 else 'rm'}{{{symbol}}}{index}({patterns})$"

    def in_words(self) -> str:
        """Such as 'Av(132), the permutations that avoid 132'."""
        objects = FAMILY_NAMES[self.family][1]
        if self.letters is not None:
            objects += f" over {self.letters} letter{'s' * (self.letters != 1)}"
        sentence = f"{self}, the {objects} that avoid {_listed(self.written) or 'no pattern'}"
        if self.statistic:
            named = STATISTICS.get(self.statistic)
            counted = named.words if named else f"the occurrences of {_listed(self.statistic.split(','))}"
            start = f", where entries start from {int(self.family in FROM_ONE)}" * (self.statistic in ("zeros", "last"))
            sentence += f"; {MARK} marks {counted}{start}"
        return sentence + " (letters in brackets are adjacent)" * ("[" in sentence)

    @property
    def written(self) -> list[str]:
        """The patterns as they are shown: those of permutations start from 1, where the digits allow it."""
        return self._shown(self.patterns)

    @property
    def counted(self) -> Patterns:
        """The patterns whose occurrences the statistic counts, if it is of that kind."""
        if self.statistic is None:
            return ()
        named = STATISTICS.get(self.statistic)
        patterns = named.patterns if named else standard_patterns(self.statistic.split(","))
        return tuple(p for p in patterns if self.family != "permutation" or is_permutation(p))

    @property
    def longest(self) -> int:
        """The most letters in a pattern that is avoided or counted."""
        return max((len(shape_of(pattern)[0]) for pattern in (*self.patterns, *self.counted)), default=0)

    @property
    def is_classical(self) -> bool:
        """Whether no pattern has adjacent letters, and there is no statistic."""
        return self.statistic is None and "[" not in "".join(self.patterns)

    @property
    def unmarked(self) -> Avoidance:
        """The class without its statistic."""
        return replace(self, statistic=None) if self.statistic else self

    @property
    def _symbol(self) -> str:
        return FAMILY_NAMES[self.family][0] + ("" if self.letters is None else f"_{self.letters}")

    def _shown(self, patterns: Patterns) -> list[str]:
        raised = str.maketrans("012345678", "123456789")
        return [p if "9" in p or self.family != "permutation" else p.translate(raised) for p in patterns]

    def _words(self, given: object) -> list[str]:
        words = typed_words(given)
        if self.family == "permutation" and (bad := next((word for word in words if not is_permutation(word)), None)):
            raise InputError(
                f"{bad} is not a pattern of permutations",
                "A pattern of permutations has each of the digits 1, ..., n once, as in 1342.",
            )
        return words

    def _standard_statistic(self) -> str:
        """A name, where the statistic has one."""
        text = self.statistic.strip().lower() if isinstance(self.statistic, str) else ""
        if text not in STATISTICS and not any(map(str.isdigit, text)):
            remedy = f"Choose one of {', '.join(STATISTICS)}; or a pattern, such as [132], for its occurrences."
            raise InputError(f"there is no statistic {str(self.statistic)[:40]!r}", remedy)
        lacking = f"{FAMILY_NAMES[self.family][1]} do not have the statistic {text}"
        if text == "zeros" and self.family in FROM_ONE:
            raise InputError(f"{lacking}: their entries start from 1", "Choose another.")
        if text == "levels" and self.family == "permutation":
            raise InputError(f"{lacking}: no two entries are equal", "Choose another.")
        if text in STATISTICS:
            return text
        patterns = standard_patterns(self._words(text))
        for name, statistic in STATISTICS.items():
            if patterns == tuple(p for p in statistic.patterns if self.family != "permutation" or is_permutation(p)):
                return name
        return ",".join(self._shown(patterns))


def _listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
