"""A linear system as equations that read well: names, common factors, and notes on what each unknown counts."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import count, product
from math import gcd
from string import ascii_lowercase

from flint import fmpq, fmpq_mpoly

from gf.algebra.ratio import Ratio
from gf.errors import OutOfReach
from gf.problems.equations import Equation, Equations
from gf.problems.expression import Binary, Expression, Name, Negative, Number, Product, Sum, Unknown
from gf.problems.rule import letters_beside
from gf.problems.traversal import rebuilt
from kernel.derivation.assembly import LinearSystem
from kernel.derivation.forms import variable
from kernel.derivation.operators import Term
from kernel.derivation.system import COUNT, ROOT, SPECIAL_TYPES
from kernel.derivation.weights import LETTERS, ONE, content, letter, number
from kernel.derivation.wording import description

Summand = tuple[Ratio, Unknown | None]

_BRACKET = 6  # The most terms that sources share a bracket for.


def written(system: LinearSystem, marks: Sequence[str] = ()) -> Equations:
    """Each unknown has the marks as its last variables."""
    if max(map(len, system.axes)) + len(marks) >= len(LETTERS):
        raise OutOfReach(f"the equations would need more than {len(LETTERS) - 1} catalytic variables and marks")
    free = letters_beside(marks)
    shown = dict(zip(LETTERS, [*free[: len(LETTERS) - len(marks)], *marks]))
    names = _names(system)
    groups: dict[int, list[list[Summand]]] = {}
    for target, source, jump in sorted(system.terms):
        terms = _collected(system.terms[target, source, jump])
        size = letter(0) ** jump
        summands = [(term.factor * size, None if source == ROOT else _unknown(names[source], term)) for term in terms]
        groups.setdefault(target, []).extend([summands] if summands else [])
    equations, notes = [], []
    for index, name in [*names.items(), (COUNT, "F")]:
        node_type, letters = system.types[index], (*free[: len(system.axes[index]) + 1], *marks)
        right = _right_side(groups.get(index, []))
        equations.append(Equation(name, letters, _with_marks(right, shown, marks) if marks else right))
        axes = [(variable, node_type.coordinates[axis - 1]) for variable, axis in zip(free[1:], system.axes[index])]
        start = "weight * " * bool(marks) + f"{free[0]}^level"
        whole = f"the sum of {start} over the nodes that count"
        notes.append(
            f"{name}({','.join(letters)}) is {whole if index == COUNT else description(node_type, start, axes)}."
        )
    notes += ["The weight of a node is the product of those on the way down to it."] * bool(marks)
    return Equations(tuple(equations), tuple(notes))


def _with_marks(right: Expression, shown: Mapping[str, str], marks: Sequence[str]) -> Expression:
    """With the letters that the reader sees, and the marks passed on to each unknown."""
    if isinstance(right, Name):
        return Name(shown[right.name])
    right = rebuilt(right, lambda child: _with_marks(child, shown, marks))
    if isinstance(right, Unknown):
        return Unknown(right.name, (*right.derivatives, *[0] * len(marks)), (*right.arguments, *map(Name, marks)))
    return right


def _names(system: LinearSystem) -> dict[int, str]:
    """A label's own name goes only to a series of all its nodes whose variables mark parameters as they are."""
    indices = range(len(SPECIAL_TYPES), len(system.types))
    labels = [system.types[index].label for index in indices]
    stems = {label: label[0].upper() + label[1:] if label else "A" for label in labels}
    names: dict[int, str] = {}
    taken = {"F"}
    for index in sorted(indices, key=lambda index: not system.types[index].label):
        node_type = system.types[index]
        marked = [node_type.coordinates[axis - 1] for axis in system.axes[index]]
        unchanged = all((each.numerator, each.denominator) == (variable(each.position + 1), 1) for each in marked)
        if (
            unchanged
            and not node_type.factors
            and labels.count(node_type.label) == 1
            and stems[node_type.label] not in taken
        ):
            names[index] = stems[node_type.label]
            taken.add(names[index])
    taken |= set(stems.values())
    variants = {stem: _variants(stem) for stem in stems.values()}
    for index in indices:
        if index not in names:
            names[index] = next(name for name in variants[stems[system.types[index].label]] if name not in taken)
            taken.add(names[index])
    return dict(sorted(names.items()))


def _variants(stem: str) -> Iterator[str]:
    """A1, A2, ... and B1a, B1b, ..."""
    for length in count(1):
        if stem[-1].isdigit():
            yield from (stem + "".join(suffix) for suffix in product(ascii_lowercase, repeat=length))
        else:
            yield f"{stem}{length}"


def _collected(terms: Sequence[Term]) -> list[Term]:
    sums: dict[tuple, Term] = {}
    for term in terms:
        key = (sum(term.derivatives), term.derivatives, tuple(str(argument.numerator) for argument in term.arguments))
        sums[key] = Term(term.derivatives, term.arguments, term.factor + sums[key].factor) if key in sums else term
    return [sums[key] for key in sorted(sums) if not sums[key].factor.numerator.is_zero()]


def _unknown(name: str, term: Term) -> Unknown:
    return Unknown(name, term.derivatives, tuple(_sum(list(_monomials(each.numerator))) for each in term.arguments))


def _right_side(groups: list[list[Summand]]) -> Expression:
    """Each source's terms stand behind their common factor. Short ones with the same factor share it."""
    brackets: list[tuple[Ratio, list[Summand]]] = []
    for summands in groups:
        common = _common_factor([factor for factor, _ in summands])
        inside = [(factor / common, unknown) for factor, unknown in summands]
        shared = next((old for factor, old in brackets if factor == common and len(old + inside) <= _BRACKET), None)
        if shared is None or summands[0][1] is None or shared[0][1] is None:
            brackets.append((common, inside))
        else:
            shared += inside
    terms: list[Expression] = []
    for common, inside in brackets:
        if common == ONE or len(inside) == 1:
            terms += [_scaled(common * factor, unknown) for factor, unknown in inside]
            continue
        scales = [_scale(factor.numerator) for factor, _ in inside]
        divisor = gcd(*(int(scale.p) for scale in scales)) * (-1 if max(scales) < 0 else 1)
        parts = [_scaled(factor / number(divisor), unknown) for factor, unknown in inside]
        terms.append(_scaled(common * number(divisor), _sum(parts)))
    return _sum(terms)


def _common_factor(factors: list[Ratio]) -> Ratio:
    """The gcd of the numerators over the lcm of the denominators."""
    top, bottom = factors[0].numerator, factors[0].denominator
    for factor in factors:
        top = top.gcd(factor.numerator)
        bottom = bottom * factor.denominator / bottom.gcd(factor.denominator)
    return Ratio.of(_normalised(top), _normalised(bottom))


def _ordered(polynomial: fmpq_mpoly) -> list[tuple[tuple[int, ...], fmpq]]:
    """The terms by rising degree, as in 1 - y."""
    return sorted(polynomial.terms(), key=lambda term: (sum(term[0]), [-exponent for exponent in term[0]]))


def _scale(polynomial: fmpq_mpoly) -> fmpq:
    return content(polynomial) * (1 if _ordered(polynomial)[0][1] > 0 else -1)


def _normalised(polynomial: fmpq_mpoly) -> fmpq_mpoly:
    """With coprime integer coefficients, the first of them positive."""
    return polynomial / _scale(polynomial)


def _scaled(factor: Ratio, expression: Expression | None) -> Expression:
    """factor * expression, as in -2*x*y/(1 - y)^2*A(x,y)."""
    scale = fmpq(1)
    top: list[Expression] = []
    bottom: list[Expression] = []
    for polynomial, side, sign in ((factor.numerator, top, 1), (factor.denominator, bottom, -1)):
        monomial = polynomial.term_content()
        side += _powers(monomial.monoms()[0])
        rest = polynomial / monomial
        small = rest.total_degree() <= 12 and (sign < 0 or len(rest) > 2)
        pieces = rest.factor()[1] if small else [] if rest.is_constant() else [(rest, 1)]
        if sign > 0 and sum(len(piece) for piece, _ in pieces) > len(rest):
            pieces = [(rest, 1)]
        for piece, order in sorted(pieces, key=lambda pair: (pair[0].total_degree(), str(pair[0]))):
            rest /= _normalised(piece) ** order
            side.append(_power(_sum(list(_monomials(_normalised(piece)))), int(order)))
        scale *= rest.leading_coefficient() ** sign
    return _term(scale, top, bottom, [expression] if expression else [])


def _term(scale: fmpq, top: list[Expression], bottom: list[Expression], last: list[Expression]) -> Expression:
    top = top if abs(scale.p) == 1 else [Number(abs(int(scale.p))), *top]
    bottom = bottom if scale.q == 1 else [Number(int(scale.q)), *bottom]
    if not bottom:
        result = _product(top + last)
    elif top:
        result = _product([Binary("/", _product(top), _product(bottom)), *last])
    else:
        result = Binary("/", _product(last), _product(bottom))
    return Negative(result) if scale < 0 else result


def _monomials(polynomial: fmpq_mpoly) -> Iterator[Expression]:
    return (_term(entry, _powers(exponents), [], []) for exponents, entry in _ordered(polynomial))


def _powers(exponents: Sequence[int]) -> list[Expression]:
    return [_power(Name(name), int(exponent)) for name, exponent in zip(LETTERS, exponents) if exponent]


def _power(base: Expression, exponent: int) -> Expression:
    return base if exponent == 1 else Binary("^", base, Number(exponent))


def _product(factors: list[Expression]) -> Expression:
    return Product(tuple(factors)) if len(factors) > 1 else factors[0] if factors else Number(1)


def _sum(terms: list[Expression]) -> Expression:
    """A positive term comes first, if there is one."""
    first = next((i for i, term in enumerate(terms) if not isinstance(term, Negative)), 0)
    terms = terms[first : first + 1] + terms[:first] + terms[first + 1 :]
    return Sum(tuple(terms)) if len(terms) > 1 else terms[0] if terms else Number(0)
