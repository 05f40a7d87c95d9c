"""Paths, words and walks, with every statement of their language.

A drawn description is evaluated with Python's `re`, on words in which a character for the height stands at each place.
"""

import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import count

from gf.plain.paths import description_terms
from gf.problems.paths import Quadrant
from tests.draws import Draw

FAR = 200
CONDITIONS = {
    "height 0": lambda h: h == 0,
    "height 1": lambda h: h == 1,
    "height -1": lambda h: h == -1,
    "height >= 2": lambda h: h >= 2,
    "height < 1": lambda h: h < 1,
    "height 1..3": lambda h: 1 <= h <= 3,
    "odd height": lambda h: h % 2 == 1,
    "even height": lambda h: h % 2 == 0,
    "even height > 0": lambda h: h % 2 == 0 and h > 0,
}
STEP_SETS = [
    (1, -1),
    (1, -1),
    (1, 0, -1),
    (1, 0, -1),
    (1, -2),
    (2, -1),
    (1, 0, -2),
    (2, 1, -1),
    (1, -1, -1),
    (2, -2),
    (1, 0),
]
COMPASS = {"N": (0, 1), "S": (0, -1), "E": (1, 0), "W": (-1, 0), "NE": (1, 1), "SW": (-1, -1)}


def place(height):
    return chr(0x1000 + height)


@dataclass
class Description:
    """`changes` and `sizes` are by letter. `marks` has a list of expressions for each mark."""

    changes: dict
    sizes: dict
    lines: list
    low: int = -FAR
    high: int = FAR
    start: int = 0
    end: int | None = None
    avoided: list = field(default_factory=list)
    required: list = field(default_factory=list)
    marks: list = field(default_factory=list)

    def rows(self, budget):
        """For each size, how many words have each value of the marks."""
        for n in count():
            room = 3 * n + 4  # No path of size n that counts goes further.
            found, pending = Counter(), [(place(self.start), self.start, 0)]
            while pending:
                word, height, size = pending.pop()
                budget.spend()
                if size == n and self.end in (None, height) and self.allows(word):
                    found[tuple(len(set().union(*(starts(e, word) for e in mark))) for mark in self.marks)] += 1
                for letter, changes in self.changes.items():
                    is_idle = changes == [0] and not self.sizes[letter] and word[-2:-1] == letter
                    for after in (height + change for change in changes if size + self.sizes[letter] <= n):
                        if max(self.low, -room) <= after <= min(self.high, room) and not is_idle:
                            pending.append((word + letter + place(after), after, size + self.sizes[letter]))
            yield found

    def allows(self, word):
        return not any(starts(e, word) for e in self.avoided) and all(starts(e, word) for e in self.required)


def starts(expression, word):
    compiled = re.compile(expression)
    return {i for i in range(0, len(word), 2) if compiled.match(word, i)}


def part(random, letters, depth):
    """Its text, and its expression for `re`. It has a letter in every match."""
    kind = random.random() if depth else 1
    if kind < 0.1:
        return ".", ".."
    if kind < 0.2:
        (a, b), (c, d) = (run(random, letters, depth - 1, 2) for _ in range(2))
        return f"({a}|{c})", f"(?:{b}|{d})"
    if kind < 0.35:
        (text, expression), sign = run(random, letters, depth - 1, 2), random.choice(["+", "*", "?", "{2}", "{1,2}"])
        letter = random.choice(letters) * (sign in "*?")
        return f"({text}){sign}{letter}", f"(?:{expression}){sign}{'.' * len(letter)}{letter}"
    return (letter := random.choice(letters)), f".{letter}"


def run(random, letters, depth, most):
    return tuple(map("".join, zip(*(part(random, letters, depth) for _ in range(random.randint(1, most))))))


def factor(random, letters, has_heights):
    (first, before), (last, after) = run(random, letters, 1, 1), run(random, letters, 1, 2)
    if random.random() < 0.1:
        first, before = f"(^|{first})", rf"(?:\A|{before})"
    if random.random() < 0.1:
        last, after = last + "$", after + r"(?=.\Z)"
    if not has_heights or random.random() < 0.55:
        return first + last, before + after
    name = random.choice(list(CONDITIONS))
    test = f"(?=[{''.join(place(h) for h in range(-FAR, FAR + 1) if CONDITIONS[name](h))}])"
    if random.random() < 0.5:
        return f"{first}@{last} at {name}", before + test + after
    return f"{first}{last} at {name}", test + before + after


def with_steps(random):
    """Steps of size 0, and families without end, go one way, in which the paths cannot go far."""
    changes = {letter: [change] for letter, change in zip("UHD", random.choice(STEP_SETS))}
    texts, sizes = {letter: str(own[0]) for letter, own in changes.items()}, dict.fromkeys(changes, 1)
    shape = random.choice(["excursions", "excursions", "meanders", "bridges", "walks"])
    made = Description(changes, sizes, [shape], 0 if shape[0] in "em" else -FAR, end=0 if shape[0] in "eb" else None)
    if random.random() < 0.2:
        made.low, made.high = max(made.low, -random.randint(0, 2)), random.randint(1, 4)
        made.lines.append(f"heights {made.low}..{made.high}")
    elif random.random() < 0.1:
        made.high = random.randint(1, 2)
        made.lines.append(f"heights <= {made.high}")
    if made.end is None and random.random() < 0.3:
        made.start, made.end = random.randint(0, 1), random.choice([None, 0, 1])
        made.lines += [f"start {made.start}", *[f"end at height {made.end}"] * (made.end is not None)]
    ways = [sign for sign, side in ((-1, made.low), (1, made.high)) if made.end is not None or abs(side) < FAR]
    way = random.choice(ways) if ways and random.random() < 0.5 else 0
    for letter, [change] in list(changes.items()):
        if change * way > 0 and random.random() < 0.35:
            stride, first = random.choice([1, 1, 2]), random.choice([-1, 0, 1, 1])
            changes[letter] = [way * stride * k for k in range(first, 40)]
            texts[letter] = f"{way * stride}*k for k >= {first}"
        elif change * way > 0 or (change == 0 and random.random() < 0.1):
            sizes[letter] = 0
        elif random.random() < 0.1:
            sizes[letter] = 2
        elif change and random.random() < 0.05:
            changes[letter], texts[letter] = [change, change - 1], f"{change} - k for k in 0..1"
        if changes[letter] == [0] and not sizes[letter]:
            made.lines.append(f"avoid {letter * 2}")
    made.lines.insert(0, "steps " + ", ".join(f"{letter} = {text}" for letter, text in texts.items()))
    if set(sizes.values()) != {1}:
        made.lines.append("size " + " + ".join(f"{size}*{letter}" for letter, size in sizes.items()))
    return made


def description(random, marks=0):
    has_heights = random.random() < 0.85
    if has_heights:
        made = with_steps(random)
    else:
        letters = random.choice(["ab", "abc", "01"])
        made = Description(
            {letter: [0] for letter in letters}, dict.fromkeys(letters, 1), [f"letters {', '.join(letters)}"]
        )
    letters = list(made.changes)

    def factors(opening, number):
        texts, expressions = zip(*(factor(random, letters, has_heights) for _ in range(number)))
        made.lines.append(f"{opening} {', '.join(texts)}")
        return list(expressions)

    if random.random() < 0.85:
        made.avoided = factors("avoid", random.choice([1, 1, 2]))
    if random.random() < 0.15:
        made.required = factors("contain", 1)
    if random.random() < 0.15:
        text, expression = run(random, letters, 1, 2)
        made.lines.append(f"match .*{text}")
        made.required.append(rf"{expression}.\Z")
    made.marks = [factors(f"mark {name}:", random.randint(1, 2)) for name in "tu"[:marks]]
    return made


def draw(random):
    if random.random() < 0.05:
        names, start = random.sample(list(COMPASS), 3), (random.randint(0, 1), 0)
        end = random.choice([(None, None), (0, 0)])
        walks = Quadrant(tuple((name, *COMPASS[name]) for name in names), start, end)
        text = f"Quadrant({', '.join(names)}); start {start}" + f"; end {end}" * (end == (0, 0))
        return Draw(text, lambda budget: description_terms(walks, budget))
    made = description(random, marks=random.choice([0, 0, 0, 1]))
    return Draw("; ".join(made.lines), lambda budget: (row.total() for row in made.rows(budget)))
