"""What a certificate offers the checker: exact values for the unknowns of the congruences."""

from __future__ import annotations

from collections.abc import Mapping

from flint import fmpz_mpoly

from gf.algebra.algebraic import AlgebraicSeries
from gf.record import record


@record
class Element:
    """numerator(x, T)/(denominator(x) dP/dT), where T is the witness's generator and P its polynomial."""

    numerator: fmpz_mpoly
    denominator: fmpz_mpoly


@record
class Witness:
    """Keys are labels, as in `Reduction.labels` and `Congruences.factors`. Polynomials in y are lists, from y^0 up.

    With `local`, a residue is given modulo each of `Congruences.parts` in turn, which takes far shorter numbers than
    modulo their product. With `explicit`, the system is the one that `gf.expansion.explicit` gives.
    With marks, all polynomials have these between x and T. `marked` is then that of T, and `generator` is T at numbers.
    """

    core: tuple[str, ...]
    composed: Mapping[str, fmpz_mpoly]
    generator: AlgebraicSeries
    sections: Mapping[str, Element]
    small_factors: Mapping[str, tuple[Element, ...]]
    residues: Mapping[str, tuple[Element, ...]]
    local: bool = False
    explicit: bool = False
    marked: fmpz_mpoly | None = None
