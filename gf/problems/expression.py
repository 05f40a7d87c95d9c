"""The expression trees that rules, equations, formulas and polynomials share.

Sums and products are flat, so the depth of a tree is the nesting of its text and not its length.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

from gf.record import record

if TYPE_CHECKING:
    from fractions import Fraction


@record
class Number:
    """A non-negative integer. A negative one is the `Negative` of a `Number`."""

    value: int


@record
class Name:
    name: str


@record
class Negative:
    operand: Expression


@record
class Sum:
    terms: tuple[Expression, ...]


@record
class Product:
    factors: tuple[Expression, ...]


@record
class Binary:
    """`/` belongs to equations; `//` and `%` belong to rules, and round as Python does."""

    operator: Literal["/", "//", "%", "^"]
    left: Expression
    right: Expression


@record
class Call:
    """A function in a rule. binomial(n, k) is 0 unless 0 <= k <= n."""

    function: Literal["binomial", "min", "max", "abs"]
    arguments: tuple[Expression, ...]


@record
class Unknown:
    """An unknown series in an equation, differentiated `derivatives[i]` times in its i-th variable, then evaluated."""

    name: str
    derivatives: tuple[int, ...]
    arguments: tuple[Expression, ...]


@record
class Function:
    """A function of `gf.problems.formula.ARITIES`, on its principal branch. The number e is exp(1)."""

    name: str
    arguments: tuple[Expression, ...]


@record
class Hypergeometric:
    """The series pFq(upper; lower; argument)."""

    upper: tuple[Expression, ...]
    lower: tuple[Expression, ...]
    argument: Expression


@record
class Iterated:
    """The sum or product of `body`, in which `index` is a `Name`, over first..last. None is an infinite end."""

    kind: Literal["Sum", "Product"]
    index: str
    first: Expression | None
    last: Expression | None
    body: Expression


@record
class OverDivisors:
    """The sum or product of `body`, in which `index` is a `Name`, over the positive divisors of `number`."""

    kind: Literal["Sum", "Product"]
    index: str
    number: Expression
    body: Expression


@record
class ContinuedFraction:
    """Q(start), where Q(index) = body. In the body, the `Name` of the index with a prime stands for Q(index + 1)."""

    index: str
    start: Expression
    body: Expression


@record
class Calculus:
    """The derivative of `operand` in the size variable, or its integral from 0."""

    kind: Literal["Derivative", "Integral"]
    operand: Expression


@record
class Extraction:
    """[x^i y^j] body: the coefficient of these powers of the variables, which are `Name`s in the body alone."""

    variables: tuple[str, ...]
    exponents: tuple[Expression, ...]
    body: Expression


@record
class Conditional:
    """Only the branch that is taken needs a value. Iverson's bracket has the branches 1 and 0."""

    condition: Condition
    then: Expression
    otherwise: Expression


# These occur in a `Formula` or a `TermFormula` alone, and the last two only in the latter.
Special = Function | Hypergeometric | Iterated | OverDivisors | ContinuedFraction | Calculus | Extraction | Conditional
Expression = Number | Name | Negative | Sum | Product | Binary | Call | Unknown | Special


@record
class Comparison:
    operator: Literal["<", "<=", "==", "!=", ">=", ">"]
    left: Expression
    right: Expression

    @property
    def signs(self) -> tuple[int, ...]:
        """Those of left - right at which it holds."""
        return _SIGNS[self.operator]


_SIGNS = {"<": (-1,), "<=": (-1, 0), "==": (0,), "!=": (-1, 1), ">=": (0, 1), ">": (1,)}


@record
class Junction:
    operator: Literal["and", "or"]
    operands: tuple[Condition, ...]


@record
class Not:
    operand: Condition


Condition = Comparison | Junction | Not


def number_tree(value: int | Fraction) -> Expression:
    size = Number(abs(value.numerator))
    top = size if value >= 0 else Negative(size)
    return top if value.denominator == 1 else Binary("/", top, Number(value.denominator))


def lone(side: Expression) -> Unknown | None:
    """The side, if it is an unknown at distinct variables."""
    if isinstance(side, Unknown) and not any(side.derivatives):
        names = {argument.name for argument in side.arguments if isinstance(argument, Name)}
        return side if len(names) == len(side.arguments) else None
    return None


def variables_of(unknown: Unknown) -> tuple[str, ...]:
    return tuple(argument.name for argument in unknown.arguments if isinstance(argument, Name))
