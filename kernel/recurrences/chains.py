"""Chains of links from a problem to a P-recursive sequence."""

from __future__ import annotations

from gf.algebra.operators import DifferentialEquation
from gf.algebra.precursive import PRecursive
from gf.errors import OutOfReach
from gf.holonomic import conversion
from gf.holonomic.algebraic import as_sequence
from gf.record import record
from kernel.proof.chain import Link, Statement
from kernel.proof.links.differential import Differentiated
from kernel.solver import Paragraph, Proof


class NotMine(OutOfReach):
    """A problem is not of the kind that a method is for, so that the reason of another says more."""


@record
class RecurrenceProof:
    """The links, which whoever builds this has followed, lead from the statement to `sequence`.

    `method` completes the words 'proved ...'. `equation` is a differential equation that was proved on the way, if
    there was one. `caveat` names what the proof takes as given, and `explanation` tells the links.
    """

    statement: Statement
    links: tuple[Link, ...]
    sequence: PRecursive
    method: str
    equation: DifferentialEquation | None = None
    caveat: str | None = None
    explanation: tuple[Paragraph, ...] = ()


def from_algebraic(proof: Proof) -> RecurrenceProof:
    """Raises OutOfReach where the differential equation is too large."""
    if proof.series is None:
        raise OutOfReach("the series has two variables")
    equation, certificate = conversion.differential_equation(proof.series), proof.certificate
    links = (*certificate.links, certificate.claim, Differentiated(equation))
    sequence = as_sequence(proof.series, equation)
    explanation = (
        *proof.explanation,
        Paragraph("The series is algebraic: `gfkit solve --steps` derives its minimal polynomial."),
        Paragraph(f"Every root of that polynomial satisfies a linear differential equation of order {equation.order}."),
    )
    method = "from the minimal polynomial"
    return RecurrenceProof(certificate.problem, links, sequence, method, equation, proof.caveat, explanation)
