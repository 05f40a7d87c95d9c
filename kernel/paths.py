"""Two short ways to the series of paths: a transfer matrix where that is finite, and else a product over conjugates."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from itertools import islice

from flint import fmpz_mod_poly_ctx, fmpz_poly, nmod_poly

from gf.algebra.algebraic import AlgebraicSeries
from gf.algebra.lifting import lifts
from gf.algebra.numbers import term_text
from gf.algebra.polynomial import from_coefficients, polynomial_text, primitive
from gf.errors import Fault
from gf.objects.paths.machine import Machine
from gf.objects.paths.transfer import degree_bound, finite_terms
from gf.objects.paths.translation import translation
from gf.problems.paths import Paths
from gf.syntax.grammar.tokens import several
from gf.syntax.printing.latex import equations_lines
from gf.syntax.printing.text import equations_text
from kernel.proof.certificate import Certificate
from kernel.proof.chain import Link, Rejected, Statement, expect
from kernel.proof.conjugates.conditions import Kernel
from kernel.proof.conjugates.norm import Degenerate
from kernel.proof.links.objects.conjugates import Conjugates
from kernel.proof.links.objects.steps import Stepwise
from kernel.proof.links.objects.transfer import Transfer
from kernel.proof.links.polynomial import MinimalPolynomial
from kernel.proof.problem import Problem
from kernel.proof.statements.paths import Described
from kernel.solver import STATED_TERMS, Paragraph, Proof

_SPARE_TERMS = 16


def prove(statement: Described, explanation: Sequence[Paragraph]) -> Proof | None:
    """For paths without marks, whose rule `explanation` tells.

    None where the general solver may do better, and OutOfReach where it cannot.
    """
    machine = translation(expect(statement.description, Paths)).machine
    if machine.is_finite:
        return _by_transfer_matrix(statement, machine).after(statement, [], explanation)
    try:
        return _by_conjugates(Stepwise().follow(statement)).after(statement, [Stepwise()], explanation)
    except Degenerate:
        return None


def _by_transfer_matrix(statement: Described, machine: Machine) -> Proof:
    """The quotient is fitted to ever more terms, by Berlekamp and Massey. Twice the bound on its degree must do."""
    bound, last = degree_bound(machine), 0
    while last < 2 * bound + 2 * _SPARE_TERMS:
        last = min(4 * last + 64, 2 * bound + 2 * _SPARE_TERMS)
        terms = finite_terms(machine, last)
        for [characteristic] in islice(lifts(partial(_characteristic, terms)), 3):
            below = fmpz_poly(characteristic.coeffs()[::-1])
            above = (below * fmpz_poly(terms)).truncate(characteristic.degree())
            link = Transfer(primitive(from_coefficients([-above, below])))
            with suppress(Rejected):
                text = (
                    f"The rule has {several(len(machine.moves), 'label')} in all, so by Cramer's rule its series is a "
                    f"quotient of polynomials of degree at most {bound}. The quotient below is fitted to the first "
                    f"terms. The two agree up to x^{bound + link.polynomial.degrees()[0]}, and so they are equal."
                )
                return _proof(statement, link, link.follow(statement), "transfer-matrix", Paragraph(text))
    raise Fault("no quotient fits the terms of a transfer matrix")


def _characteristic(terms: list[int], prime: int) -> list[nmod_poly] | None:
    found = fmpz_mod_poly_ctx(prime).minpoly(terms)
    return (
        [nmod_poly(list(map(int, found.coeffs())), prime)] if 2 * found.degree() + _SPARE_TERMS <= len(terms) else None
    )


def _by_conjugates(problem: Problem) -> Proof:
    link, equations = Conjugates(), problem.equations()
    series, conditions = link.solved(problem)
    explanation = [
        Paragraph("The equations.", tuple(equations_text(equations).splitlines()), tuple(equations_lines(equations)))
    ]
    text = "They are linear. Solved for the unknowns, they give quotients, which can have no pole at a small root in y."
    if not conditions.kernels:
        return _proof(problem, link, series, "kernel", *explanation, Paragraph(f"{text} That determines the sections."))
    explanation += [
        Paragraph(
            f"{text} The kernels, with a power of y written as y where they have no others:",
            tuple(map(_kernel_line, conditions.kernels)),
        ),
        Paragraph(
            "Each small root gives a linear condition on the sections, so F is a quotient of two determinants in these "
            "roots. The product over all choices of as many roots is a polynomial in x and F. The first terms single "
            "out its factor that vanishes at the series."
        ),
    ]
    return _proof(problem, link, series, "kernel", *explanation)


def _kernel_line(kernel: Kernel) -> str:
    text = polynomial_text(kernel.polynomial).replace("**", "^")
    return f"{text}, with {several(kernel.small, 'small root')} out of {kernel.degree}"


def _proof(statement: Statement, link: Link, series: AlgebraicSeries, method: str, *explanation: Paragraph) -> Proof:
    terms = series.terms(max(STATED_TERMS, len(series.branch)) - 1)
    claim = MinimalPolynomial(series.polynomial, tuple(map(term_text, terms)))
    return Proof(Certificate(statement, (link,), claim), method, series, explanation=explanation)
