"""Check a certificate: derive the equations again, verify the witness, and compare the claim with what it proves."""

from __future__ import annotations

from flint import fmpz_mpoly

from gf.algebraic import AlgebraicSeries
from gf.errors import InputError, OutOfReach
from gf.polynomial import primitive
from gf.ratio import univariate
from gf.series import to_terms
from gf.syntax.parser import parse_equations
from gf.syntax.printer import equations_text
from gf.terms import term_text
from kernel.proof import bivariate
from kernel.proof.certificate import Certificate
from kernel.proof.reduction import Y
from kernel.proof.symbols import Section
from kernel.proof.verification import Rejected, Verified, require


def check(certificate: Certificate) -> None:
    """Returns only if the claim is true. Raises Rejected otherwise, with the step that fails."""
    try:
        if certificate.stated_equations is not None:
            derived = parse_equations(equations_text(certificate.problem.source_equations))
            require(derived == certificate.stated_equations, "the rule gives other equations than those stated")
        verified = Verified(certificate.problem.expansion(), certificate.witness)
        check_claim(verified, certificate.polynomial, certificate.terms)
    except (InputError, OutOfReach) as failure:
        raise Rejected(getattr(failure, "cause", str(failure))) from None


def check_claim(verified: Verified, polynomial: fmpz_mpoly, terms: tuple[str, ...]) -> None:
    system = verified.expansion.system
    require(
        polynomial.context().nvars() == 2 + system.is_bivariate, "the polynomial has other variables than the series"
    )
    require(terms == first_terms(verified, len(terms)), "the terms are not those of the series")
    if system.is_bivariate:
        require(
            primitive(polynomial) == bivariate.minimal_polynomial(verified), "the polynomial is not the minimal one"
        )
        return
    series = verified.section(Section(system.wanted))
    require(verified.field.is_root(series, polynomial), "the series is not a root of the polynomial")
    root = AlgebraicSeries.from_terms(polynomial, to_terms(verified.field.series(series, len(terms) + 1), len(terms)))
    require(root.polynomial == primitive(polynomial), "the polynomial is not irreducible")


def first_terms(verified: Verified, count: int) -> tuple[str, ...]:
    """As a certificate writes them."""
    system = verified.expansion.system
    if system.is_bivariate:
        rows = (univariate(verified.expansion.coefficient(system.plain(system.wanted), n), Y) for n in range(count))
        return tuple(" ".join(map(str, row.coeffs() or [0])) for row in rows)
    series = verified.field.series(verified.section(Section(system.wanted)), count + 1)
    return tuple(map(term_text, to_terms(series, count)))
