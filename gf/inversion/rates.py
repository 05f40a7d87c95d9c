"""The growth rate of a class of inversion sequences, as a geometric program. Proofs trust this module.

If every pattern is a block, the words that avoid them are the free chains of *steps*: an unused value, or a block. Let
T(z, y) count steps by letters and values. An inversion sequence is a word with as many values as letters; and, behind a
short start, enough of those words are inversion sequences. So a(n)^(1/n) tends to 1/x, where x is the largest product
z y with T(z, y) <= 1. Here T = y + y G(z, y/(1 - y)), and G is the series of `blocks`.

The rate thus depends on the numbers of words alone, which lets 201 and often 210 be exchanged for 120. With 011, the
other steps are those of sequences in which only 0 is repeated. docs/referees/growth-rates.md has the arguments.
"""

from __future__ import annotations

from gf.errors import Fault
from gf.inversion.blocks import BlockSystem, block_counts, block_system, is_block
from gf.inversion.relatives import count_words
from gf.objects.patterns.symmetry import symmetries
from gf.problems.patterns import Patterns
from gf.problems.program import Inequality, Monomial, Program

COMPARED_LENGTH = 6  # Or one more than that of the longest pattern.
_PRODUCT = Inequality([("x",)], ("y", "z"))
_ZEROS = Inequality([(), ("z", "zeros")], ("zeros",))  # zeros >= 1/(1 - z)


def growth_program(patterns: Patterns) -> Program | None:
    """A program whose largest x is 1/lim a(n)^(1/n), or None where the method does not fit.

    Raises OutOfReach where the blocks have too many types.

    >>> len(growth_program(("110", "120"))), growth_program(("102", "120"))
    (10, None)
    """
    if "011" in patterns:  # Only 0 is repeated, so a pattern that repeats a larger letter says nothing more.
        others = [p for p in patterns if all(p.count(letter) == 1 for letter in p if letter != "0")]
        return _with_repeated_zeros(others[0]) if others in (["120"], ["201"], ["210"]) else None
    if not all(is_block(pattern) and pattern not in ("0", "00") for pattern in patterns):
        return None
    if (image := with_120(patterns)) is None:
        return None
    inequalities, blocks = _blocks(_compared(block_system(image), patterns), "y")
    return [_PRODUCT, Inequality([("y",), *blocks]), *inequalities]


def with_120(patterns: Patterns) -> Patterns | None:
    """A set that has 120, and that as many words avoid, for each length and alphabet.

    >>> with_120(("110", "201")), with_120(("101", "210")), with_120(("100", "110", "210"))
    (('100', '120'), ('101', '120'), None)
    """
    for image in (patterns, _turned(patterns)):
        if "120" in image:
            return image
        others = [pattern for pattern in image if pattern != "210"]
        if "210" in image and all(pattern == "010" or set(pattern[1:]) == {"0"} for pattern in others):
            return _turned((*others, "201"))
    return None


def _turned(patterns: Patterns) -> Patterns:
    """Reversed and complemented."""
    return symmetries(patterns)[3]


def _with_repeated_zeros(pattern: str) -> Program:
    system = _compared(block_system(("00", "120")), ("00", pattern))
    inequalities, blocks = _blocks(system, "y")
    if pattern != "120":  # Zeros may stand before any block.
        return [_PRODUCT, _ZEROS, Inequality([("y",), *((*block, "zeros") for block in blocks)]), *inequalities]
    # Zeros end with the first record's factor, each value of which costs a zero at the start.
    further, early = _blocks(system, "x")
    steps = [Inequality([("x",), ("x", "z", "zeros"), *early]), Inequality([("y",), *blocks])]
    return [_PRODUCT, _ZEROS, *steps, *inequalities, *further]


def _blocks(system: BlockSystem, y: str) -> tuple[list[Inequality], list[Monomial]]:
    """Inequalities, and a sum whose least value under them is y G(z, y/(1 - y)), for the unknown of this name."""
    t, sums = f"{y}/(1 - {y})", dict[int, list[Monomial]]()
    for whole, letters, values, parts in system.productions:
        sums.setdefault(whole, []).append((*["z"] * letters, *[t] * values, *(f"{y}{part}" for part in parts)))
    inequalities = [Inequality(terms, (f"{y}{whole}",)) for whole, terms in sums.items()]
    return [Inequality([(y,), (y, t)], (t,)), *inequalities], [(y, f"{y}{block}") for block in system.blocks]


def _compared(system: BlockSystem, patterns: Patterns) -> BlockSystem:
    """The system, unless the exhaustive search finds other numbers of words that avoid these patterns."""
    length = max(COMPARED_LENGTH, 1 + max(map(len, patterns)))
    blocks = block_counts(system, length)
    chains = [blocks[0] + 1]
    for n in range(1, length + 1):
        chains.append(sum(blocks[first].left_shift(1) * chains[n - first] for first in range(1, n + 1)))
    for values in range(1, length + 1):
        if [chain[values] for chain in chains] != count_words(patterns, length, values, surjective=True):
            raise Fault(f"the blocks do not give the words with {values} values that avoid {','.join(patterns)}")
    return system
