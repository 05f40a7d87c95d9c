"""The relation for the link `words`: the least recurrence of a random combination of the states' counts.

It is found by the algorithm of Berlekamp and Massey, modulo a prime that is larger than twice its coefficients. Over K
letters its roots are at most K in modulus, so at the order d these are at most (K + 1)^d.
"""

from __future__ import annotations

import random
from collections import defaultdict

from flint import fmpz_mod_poly_ctx

from gf.errors import OutOfReach
from kernel.proof.links.objects.words import Relation, has_transfer_matrix, levels
from kernel.proof.statements.avoidance import ClassProblem

_MERSENNE = (127, 521, 1279, 2281, 4423)
_SPARE = 8


def relation_of(statement: ClassProblem) -> Relation:
    """Raises OutOfReach where the states are too many, or the order is too high."""
    if not has_transfer_matrix(statement):
        raise OutOfReach("the class has no transfer matrix")
    avoidance = statement.avoidance
    draw, walk, terms = random.Random(0), levels(avoidance), list[int]()
    weights: defaultdict[int, int] = defaultdict(lambda: draw.getrandbits(62))
    for exponent in _MERSENNE:
        prime, most = 2**exponent - 1, (exponent - 2) // ((avoidance.letters or 0) + 1).bit_length()
        while len(terms) < 2 * most + _SPARE:
            terms.append(sum(weights[state] * count for state, count in next(walk).items()))
        relation = [int(q) for q in fmpz_mod_poly_ctx(prime).minpoly(terms).coeffs()]
        if len(relation) <= most + 1:
            return Relation(tuple(q - prime * (2 * q > prime) for q in relation))
    raise OutOfReach(f"the transfer matrix of these words has no relation of an order up to {most}")
