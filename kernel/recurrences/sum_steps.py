"""A proof by creative telescoping, as a paper would tell it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import replace
from fractions import Fraction
from itertools import count

from flint import fmpq, fmpq_mpoly

from gf.algebra.ratio import Ratio
from gf.problems.expression import Binary, Expression, Iterated, Name, Negative, Number, Sum, Unknown
from gf.problems.term_formula import INDEX, SEQUENCE
from gf.syntax.printing.latex import filled
from gf.syntax.sequences.printer import TermSetter, tree_text
from gf.syntax.trees.cases import affine
from kernel.proof.sums.nesting import INNER, OUTER, renamed
from kernel.proof.sums.operators import Operators
from kernel.proof.sums.regions import ALONG_K, ALONG_N
from kernel.proof.sums.summation import Relation
from kernel.solver import Paragraph
from kernel.telescoping.search import Search
from kernel.tidy import powers, times, total

_LONGEST = 80  # The monomials of a formula that is shown.


def explanation(search: Search, operators: Operators, start: int, what: str = SEQUENCE) -> tuple[Paragraph, ...]:
    """`what` is the letter of the sequence that obeys the recurrence."""
    writer, relations = _Writer(search.space.parameters), search.space.relations
    letters = ["S"] if len(relations) == 1 else [f"S{i}" for i in range(1, len(relations) + 1)]
    paragraphs = [part for letter, found in zip(letters, relations) for part in writer.sum(letter, found)]
    text = "For large n" + f", and each remainder of n by {search.period}" * (search.period > 1)
    text += ", the formula is a combination of hypergeometric terms" + " and these sums" * bool(relations)
    order = len(operators.recurrence) - 1
    text += f". Its shifts are dependent, which gives a recurrence of order {order} for n >= {start}"
    left = writer.applied(operators.recurrence, what)
    last = writer.paragraph(text + (":" if left else "."), *[(left, Number(0))] if left else [])
    return (*paragraphs, last, Paragraph("The earlier terms, and those that it leaves free, are evaluated one by one."))


class _Writer:
    def __init__(self, parameters: Sequence[str]) -> None:
        candidates = (letter + str(i or "") for i in count() for letter in "kjihgf")
        self.letters = [name for name, _ in zip((c for c in candidates if c not in parameters), range(len(INNER)))]
        self.names = [Name(name) for name in (INDEX, self.letters[0], *parameters)]

    def paragraph(self, text: str, *formulas: tuple[Expression, Expression]) -> Paragraph:
        lines = tuple(f"{tree_text(left)} = {tree_text(right)}" for left, right in formulas)
        latex = (filled(f"{TermSetter().latex(left)} = {TermSetter().latex(right)}") for left, right in formulas)
        return Paragraph(text, lines, tuple(line for formula in latex for line in formula))

    def sum(self, letter: str, relation: Relation) -> Iterator[Paragraph]:
        pieces, k = relation.pieces, self.letters[0]
        summand, is_open = pieces.summand, len(relation.edges) == len(pieces.sectors)
        has_edges = is_open or not all(edge.is_zero for edge in relation.edges)
        tree = renamed(
            replace(summand.tree, last=Name("end")) if is_open else summand.tree,
            {OUTER: affine(summand.index.a, summand.index.c)},
            names=self.letters,
        )
        assert isinstance(tree, Iterated)
        text = f"Take this sum, and call its summand F(n,{k})"
        if pieces.step > 1:
            text = f"Take this sum, and let F(n,{k}) be the total of its {pieces.step} terms from {pieces.step}*{k} on"
        if lines := [f"{k} = {tree_text(_multiple(sector.low))}" for sector in pieces.sectors[1:]]:
            text += f". Its nature changes near {' and '.join(lines)}, so the range is cut there"
        yield self.paragraph(f"{text}:", (_call(letter, Name(INDEX)), tree))
        order, left = len(relation.coefficients) - 1, self.applied(relation.coefficients, "F", Name(k))
        text = f"Creative telescoping gives an identity of order {order}" + " on each piece" * bool(lines)
        here, following = (_call("G", Name(INDEX), affine(1, step, k)) for step in (0, 1))
        formulas: list[tuple[Expression, Expression]] = [(left, Sum((following, Negative(here))))] if left else []
        if left and (ratio := self._certificate(relation)):
            formulas.append((here, times(fmpq(1), [ratio, _call("F", *self.names[:2])])))
        text += (
            ":" if len(formulas) == 2 else ", where the certificate holds G:" if left else ". The certificate holds it."
        )
        yield self.paragraph(text, *formulas)
        text = f"Sum it over {k}, away from the poles of G, and add the few terms near the edges one by one. "
        left = self.applied(relation.coefficients, letter)
        if has_edges or not left:
            ending = "They leave a right side, in closed form for each remainder of n." if has_edges else "They cancel."
            yield Paragraph(text + ending)
        else:
            yield self.paragraph(f"{text}They cancel, so for large n:", (left, Number(0)))

    def applied(self, coefficients: Sequence[fmpq_mpoly], letter: str, *more: Expression) -> Expression | None:
        """None if it is too long to show."""
        if sum(map(len, coefficients)) > _LONGEST:
            return None
        shifts = [(c, _call(letter, affine(1, i), *more)) for i, c in enumerate(coefficients) if c]
        return total(
            [times(scale, [*factors, term]) for c, term in reversed(shifts) for scale, factors in [self._factors(c)]]
        )

    def _certificate(self, relation: Relation) -> Expression | None:
        """G/F, if that is one short rational function."""
        pieces = relation.pieces
        summand, following = pieces.shifted(0)[0], relation.following[0]
        if len(pieces.sectors) > 1 or len(summand.terms) != 1 or following.terms.keys() != summand.terms.keys():
            return None
        if sum(len(c.numerator) for c in following.terms.values()) > 4 * _LONGEST:
            return None
        primitive = following.at(ALONG_N, ALONG_K - 1, copy(pieces.sectors[0]))
        ratio: Ratio = next(iter(primitive.terms.values())) / next(iter(summand.terms.values()))
        (above, top), (below, bottom) = self._factors(ratio.numerator), self._factors(ratio.denominator)
        scale = above / below
        numerator = times(fmpq(abs(scale.p)), top)
        quotient = Binary("/", numerator, times(fmpq(scale.q), bottom)) if bottom or scale.q > 1 else numerator
        return Negative(quotient) if scale < 0 else quotient

    def _factors(self, polynomial: fmpq_mpoly) -> tuple[fmpq, list[Expression]]:
        scale, factors = polynomial.factor()
        factors.sort(key=lambda pair: (pair[0].total_degree(), len(pair[0]), str(pair[0])))
        sums = [total([times(c, powers(self.names, e)) for e, c in factor.terms()]) for factor, _ in factors]
        return scale, powers(sums, [exponent for _, exponent in factors])


def _call(letter: str, *arguments: Expression) -> Unknown:
    return Unknown(letter, (0,) * len(arguments), arguments)


def _multiple(slope: Fraction) -> Expression:
    return times(fmpq(slope.numerator, slope.denominator), [Name(INDEX)]) if slope else Number(0)
