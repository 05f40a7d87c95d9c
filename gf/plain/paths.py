"""Paths, words and walks in the quadrant, listed: each is made one step longer in all ways, and then tested.

A factor is matched against the whole word so far. A set of places in the word is an integer, with a bit for each.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import count
from math import inf
from typing import Any

from flint import fmpq_mpoly_ctx

from gf.plain.budget import Budget
from gf.problems.paths import Anchor, At, Chain, Choice, Letters, Paths, Pattern, Quadrant, Repeat, Step

Path = tuple[tuple[Step, int], ...]  # Each step, with its change of height.


class Word:
    """The steps of a path so far, and its heights."""

    def __init__(self, start: int, budget: Budget) -> None:
        self.steps: list[tuple[Step, int]] = []
        self.heights, self.budget = [start], budget
        self._before: Counter[str] = Counter()  # The places just before each letter.

    def push(self, step: Step, change: int) -> None:
        self._before[step.name] ^= 1 << len(self.steps)
        self.steps.append((step, change))
        self.heights.append(self.heights[-1] + change)

    def pop(self) -> None:
        self.heights.pop()
        self._before[self.steps.pop()[0].name] ^= 1 << len(self.steps)

    def ends(self, pattern: Pattern, starts: int, future: str = "none") -> int:
        """The places where a match from one of `starts` ends.

        The `future` is 'none' if the word is whole, and otherwise 'unknown', or 'best' for one that suits the match.
        That future is one further place.
        """
        last = 1 << len(self.steps)
        beyond = 2 * last * (future == "best")
        match pattern:
            case Letters(names):
                inner = (starts & sum(self._before[name] for name in names)) << 1
                return inner | beyond * (starts >= last)
            case Anchor(sign):
                return starts & (1 if sign == "^" else (last | beyond) * (future != "unknown"))
            case At(heights):
                return starts & (beyond | sum(1 << i for i, height in enumerate(self.heights) if height in heights))
            case Chain(parts):
                for part in parts:
                    starts = starts and self.ends(part, starts, future)
                return starts
            case Choice(parts):
                found = 0
                for part in parts:
                    found |= self.ends(part, starts, future)
                return found
            case Repeat(part, least, most):
                for _ in range(least):
                    self.budget.spend()
                    starts = starts and self.ends(part, starts, future)
                found = starts
                for _ in count() if most is None else range(most - least):
                    self.budget.spend()
                    if not (starts := self.ends(part, starts, future) & ~found):
                        break
                    found |= starts
                return found

    def has(self, factor: Pattern, future: str = "none") -> bool:
        self.budget.spend()
        return bool(self.ends(factor, (2 << len(self.steps)) - 1, future))

    def may_go_on(self, paths: Paths) -> bool:
        is_free = not any(self.has(factor, "unknown") for factor in paths.avoided)
        return is_free and all(self.ends(whole, 1, "best") >> len(self.steps) for whole in paths.matched)

    def counts(self, paths: Paths) -> bool:
        return (
            paths.end in (None, self.heights[-1])
            and not any(map(self.has, paths.avoided))
            and all(map(self.has, paths.required))
            and all(self.ends(whole, 1) >> len(self.steps) for whole in paths.matched)
        )

    def marks(self, paths: Paths) -> tuple[int, ...]:
        places = range(len(self.heights))
        self.budget.spend(len(places) * len(paths.marks))
        return tuple(sum(any(self.ends(f, 1 << i) for f in mark.factors) for i in places) for mark in paths.marks)


def words(paths: Paths, n: int, budget: Budget, known: int | None = None) -> Iterator[Word]:
    """Those of size n. Each is valid until the next is asked for.

    Steps of size 0 and the members of a family cost effort, and ever more of it is allowed, until that cuts no path
    short. A search that dead ends would keep going stops when it has the `known` number.
    """
    done, allowed, found = -1, 16 + 8 * n, 0
    while True:
        search = _Search(paths, n, allowed, budget)
        for effort in search.efforts():
            if effort > done:
                found += 1
                yield search.word
        if not search.is_cut or found == known:
            return
        done, allowed = allowed, 2 * allowed


class _Search:
    def __init__(self, paths: Paths, n: int, allowed: int, budget: Budget) -> None:
        self.paths, self.n, self.allowed, self.is_cut = paths, n, allowed, False
        self.word, self._rates = Word(paths.start, budget), {sign: _rate(paths, sign) for sign in (1, -1)}

    def efforts(self) -> Iterator[int]:
        """One each time that `word` is a path of size n."""
        paths, word, stack = self.paths, self.word, [self._next_steps(0, 0)]
        if self.n == 0 and word.counts(paths):
            yield 0
        while stack:
            if (chosen := next(stack[-1], None)) is None:
                stack.pop()
                if stack:
                    word.pop()
                continue
            step, change, size, effort = chosen
            word.push(step, change)
            if not word.may_go_on(paths):
                word.pop()
                continue
            if size == self.n and word.counts(paths):
                yield effort
            stack.append(self._next_steps(size, effort))

    def _next_steps(self, size: int, effort: int) -> Iterator[tuple[Step, int, int, int]]:
        for step in (step for step in self.paths.steps if size + step.size <= self.n):
            for place, change in enumerate(count(step.changes[0], step.stride) if step.stride else step.changes):
                self.word.budget.spend()
                side = self._beyond(self.word.heights[-1] + change, self.n - size - step.size)
                if side * step.stride > 0:
                    break
                if (total := effort + (step.size == 0) + place * bool(step.stride)) > self.allowed:
                    self.is_cut = True
                    break
                if not side:
                    yield step, change, size + step.size, total

    def _beyond(self, height: int, left: int) -> int:
        """1 or -1 if a height is too high or too low: for the strip, or to reach the end with the size that is left."""
        end, strip = self.paths.end, self.paths.strip
        for sign, bound in ((1, strip.high), (-1, strip.low)):
            is_lost = end is not None and self._rates[-sign] < inf and sign * (height - end) > self._rates[-sign] * left
            if is_lost or (bound is not None and sign * height > sign * bound):
                return sign
        return 0


def _rate(paths: Paths, sign: int) -> float:
    """The most that a path can move in this direction for each unit of size."""
    moves = [(sign * change, step.size) for step in paths.steps for change in step.changes]
    if any(sign * step.stride > 0 for step in paths.steps) or any(far > 0 and not size for far, size in moves):
        return inf
    return max([0, *(-(-far // size) for far, size in moves if size)])


def terms(paths: Paths, budget: Budget) -> Iterator[Any]:
    """Polynomials in the marks, if there are any."""
    for n in count():
        budget.spend()
        weights = Counter(word.marks(paths) for word in words(paths, n, budget))
        names = tuple(f"t{i}" for i in range(len(paths.marks)))
        yield fmpq_mpoly_ctx.get(names, "lex").from_dict(weights) if paths.marks else weights[()]


def quadrant_walks(walks: Quadrant, n: int, budget: Budget) -> Iterator[tuple[tuple[str, int, int], ...]]:
    pending: list[tuple[tuple[tuple[str, int, int], ...], int, int]] = [((), *walks.start)]
    longest = max(abs(change) for _, *step in walks.steps for change in step)
    while pending:
        budget.spend()
        walk, i, j = pending.pop()
        gap = max(0 if end is None else abs(end - at) for end, at in zip(walks.end, (i, j)))
        if min(i, j) < 0 or gap > longest * (n - len(walk)):
            continue
        if len(walk) == n:
            yield walk
        else:
            pending += [((*walk, step), i + step[1], j + step[2]) for step in reversed(walks.steps)]


def description_terms(description: Paths | Quadrant, budget: Budget) -> Iterator[Any]:
    if isinstance(description, Paths):
        return terms(description, budget)
    return (sum(1 for _ in quadrant_walks(description, n, budget)) for n in count())
