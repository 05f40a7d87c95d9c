"""The constants with which a sequence is made of the formal solutions of its recurrence, as balls.

They are read off the terms at a large index N, and `bounds` says how far they can still move. A longer series lets a
smaller N do. The terms at a second index must give the same constants, which tests the series and the bound alike.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from flint import acb, acb_mat, arb, arb_mat, ctx

from asymptotics.balls import NeedPrecision, to_ball, working_precision
from asymptotics.recurrences.bounds import Majorants, casoratian
from asymptotics.recurrences.scales import Scale
from asymptotics.recurrences.solutions import FormalSolution
from gf.algebra.precursive import PRecursive
from gf.errors import OutOfReach
from gf.holonomic.far.splitting import Products
from gf.holonomic.far.steps import Steps
from gf.progress import report
from gf.record import record

BLOCK = 64  # So many steps, at least, are multiplied exactly.
_BOUND_BITS = 256


class NeedLonger(Exception):
    """No index within reach makes the bound small enough for series of this length."""


@record
class Connection:
    """The constants of the top are proved. The others are right too if those of all larger solutions are 0."""

    constants: dict[FormalSolution, acb]
    checked_index: int


def connect(
    sequence: PRecursive, basis: Sequence[FormalSolution], top: Sequence[Scale], bits: int, indices: range
) -> Connection:
    """To about this many bits of the largest part of a(N), for an N among the indices."""
    majorants = Majorants(sequence.recurrence, basis, top)
    start = indices.start
    while True:
        report("bounding the remainder")
        determinant = _determinant(basis, start)
        with working_precision(min(ctx.prec, _BOUND_BITS)):
            eta = majorants.eta(start, determinant)
        if eta < arb(2) ** -bits:
            break
        if (start := start * 3 // 2) not in indices:
            raise NeedLonger
    later = start + start // 4
    near, far = _windows(sequence, (start, later), ctx.prec)
    first, second = _solve(casoratian(basis, start), near), _solve(casoratian(basis, later), far)
    error = arb(0, (2 * eta * max(z.abs_upper() for z in first)).upper())
    constants = {s: (z + acb(error, error)) / s.scale.at(start) for s, z in zip(basis, first)}
    for solution, z in zip(basis, second):
        if solution.scale in top and not constants[solution].overlaps(z / solution.scale.at(later)):
            raise OutOfReach(f"the expansion does not match the exact terms near n = {later}")
    return Connection(constants, later)


def _determinant(basis: Sequence[FormalSolution], n: int) -> arb:
    """The modulus of the Casoratian. The bound needs few of its bits."""
    if ctx.prec > 4 * _BOUND_BITS:
        with working_precision(ctx.prec // 4):
            if (rough := abs(casoratian(basis, n).det())).rel_accuracy_bits() > 32:
                return rough
    if (determinant := abs(casoratian(basis, n).det())).contains(0):
        raise NeedPrecision
    return determinant


def _solve(matrix: acb_mat, terms: arb_mat) -> list[acb]:
    try:
        return list(matrix.solve(acb_mat(terms), algorithm="lu").entries())
    except ZeroDivisionError:
        raise NeedPrecision from None


def _windows(sequence: PRecursive, starts: Sequence[int], bits: int) -> list[arb_mat]:
    """The terms from each start on, as many as the order. The recurrence loses bits, so they are made up for."""
    recurrence, guard = sequence.recurrence, 128
    first = len(sequence.values) - recurrence.order
    steps = Products(Steps.of(recurrence, len(sequence.values) - 1, sequence.values))
    while True:
        with working_precision(bits + guard):
            windows = [arb_mat([[to_ball(value)] for value in sequence.values[first:]])]
            for start, stop in pairwise([first, *starts]):
                windows.append(_transition(steps, start - first, stop - first) * windows[-1])
        errors = [max(t.rad() for t in w.entries()) / max(t.abs_lower() for t in w.entries()) for w in windows[1:]]
        if all(error < arb(2) ** -bits for error in errors):
            return windows[1:]
        guard *= 8


def _transition(steps: Products, start: int, stop: int) -> arb_mat:
    """The matrix that takes the terms at `start` to those at `stop`, by binary splitting.

    The products are exact until they are as long as the balls. A balanced product keeps the balls small.
    """
    if stop - start > max(BLOCK, ctx.prec // steps.bits(stop)):
        middle = steps.middle(start, stop)
        return _transition(steps, middle, stop) * _transition(steps, start, middle)
    report("applying the recurrence", start)
    matrix, divisor = steps.over(start, stop)
    return arb_mat(matrix) * (1 / arb(divisor))
