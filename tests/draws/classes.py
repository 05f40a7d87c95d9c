"""Classes of every family, with a few short patterns, some of whose letters may have to be adjacent."""

from functools import partial

from gf.plain import classes
from gf.problems.avoidance import FAMILY_NAMES, Avoidance
from gf.problems.patterns import with_brackets
from tests.draws import Draw


def pattern(random, family, glued, lengths=(3, 3, 3, 4)):
    """`glued` is the chance that it has adjacent letters."""
    length = random.choice(lengths)
    letters = (
        random.sample(range(1, length + 1), length)
        if family == "permutation"
        else random.choices(range(length), k=length)
    )
    return with_brackets(list(map(str, letters)), random.getrandbits(length) & ~1 if random.random() < glued else 0)


def parts(random, least=2, lengths=(3, 3, 3, 4)):
    """The patterns, the family and the number of letters."""
    family, glued = random.choice(list(FAMILY_NAMES)), random.choice([0, 0.5, 1])
    patterns = tuple(pattern(random, family, glued, lengths) for _ in range(random.randint(least, least + 3)))
    return patterns, family, random.randint(0, 4) if family == "word" else None


def draw(random):
    patterns, family, letters = parts(random)
    symbol = FAMILY_NAMES[family][0] + ("" if letters is None else f"_{letters}")
    return Draw(
        f"{symbol}({', '.join(patterns)})", partial(classes.terms, Avoidance(patterns, family, letters=letters))
    )
