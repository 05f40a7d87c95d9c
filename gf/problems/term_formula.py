"""A formula for a(n): a closed form, a finite sum or product, a coefficient, or a recurrence over earlier terms.

The trees are those of `gf.problems.expression`, as they were typed, but the index is always Name("n") and a term of the
sequence is Unknown("a", (0,), (index,)). Any other `Unknown` calls one of the `definitions`. Any other free `Name` is a
parameter, an indeterminate. What the trees mean:

- Every part must have a value. Nothing is divided by 0, even where another factor is 0. 0^0 is 1.
- The limits of a sum or product are integers. It is empty where the last is below the first: 0 for a sum, and 1 for a
  product.
- binomial(u, k) needs an integer k. It is 0 for k < 0, and u (u - 1) ... (u - k + 1)/k! otherwise.
- The factorial of a negative integer has no value, unless it is a factor of a divisor, and then the quotient is 0.
- A power with a fraction as its exponent is the principal one. The numbers on the way may be surds, but a term is
  rational, or a rational function of the parameters.
- A `Hypergeometric` number ends at the first upper parameter that gives a factor 0.
- An `Extraction` takes a coefficient of a Laurent series in one variable, or of a power series in several, which may
  be divided by a monomial.
"""

from __future__ import annotations

from dataclasses import field

from gf.problems.expression import Expression, Unknown
from gf.problems.traversal import walk
from gf.record import record

INDEX = "n"
SEQUENCE = "a"

TERM_ARITIES: dict[str, int] = {
    **dict.fromkeys(("Pi", "I"), 0),
    **dict.fromkeys(("factorial", "double_factorial", "Gamma", "floor", "ceiling", "round", "abs", "sign"), 1),
    **dict.fromkeys(("Fibonacci", "Lucas", "Catalan", "Bell", "Bernoulli", "sqrt", "cos", "sin"), 1),
    **dict.fromkeys(("prime", "moebius", "totient", "sigma", "tau"), 1),
    **dict.fromkeys(("binomial", "Pochhammer", "H", "Stirling1", "Stirling2", "mod", "gcd", "lcm", "min", "max"), 2),
}
"""Each `Function` of numbers, with the number of its arguments. Those of series may stand in an `Extraction` too.

H(m, r) is the sum of 1/j^r over j = 1..m, and H(m) is read as H(m, 1). Pochhammer(u, k) is u (u + 1) ... (u + k - 1).
Catalan, H and Pochhammer need m, k >= 0, and m!! needs m >= -1. Fibonacci and Lucas take any integer. mod(u, m) is
u - m floor(u/m), round(u) is floor(u + 1/2), and Bernoulli(1) is -1/2. For a fraction u, u! is Gamma(u + 1).
"""


@record
class Case:
    """a(step n + shift) = body, for the n from `first` to `last` whose remainder by `modulus` is one of `residues`.

    Without `first`, it holds from the first term of the sequence on, and without `last`, for ever.
    """

    body: Expression
    step: int = 1
    shift: int = 0
    first: int | None = None
    last: int | None = None
    modulus: int = 1
    residues: tuple[int, ...] = (0,)

    def argument(self, index: int) -> int | None:
        """The n at which it gives a(index), if there is one.

        >>> from gf.problems.expression import Name
        >>> [Case(Name("n"), 2, 1, first=1).argument(index) for index in range(6)]
        [None, None, None, 1, None, 2]
        """
        n, rest = divmod(index - self.shift, self.step)
        is_inside = (self.first is None or n >= self.first) and (self.last is None or n <= self.last)
        return n if is_inside and not rest and n % self.modulus in self.residues else None


@record
class Definition:
    """name(variables) = body. It calls only the definitions before it, and its other free names are parameters."""

    name: str
    variables: tuple[str, ...]
    body: Expression


@record
class TermFormula:
    """The sequence whose term a(i), for i >= `start` >= 0, is given by the first of the `cases` that has an n for i.

    There is one for each such i. A first value is a case for one n. Before `start` the terms are taken to be 0, but a
    body cannot use them: it may use a(j) only for j < i, and only where j >= `start` or a case with a `last` gives it.
    """

    cases: tuple[Case, ...]
    start: int = 0
    definitions: tuple[Definition, ...] = ()
    parameters: tuple[str, ...] = ()  # In alphabetical order.
    typed: str | None = field(default=None, compare=False)  # The text that it was read from.
    notes: tuple[str, ...] = field(default=(), compare=False)  # On the choices made in reading it.

    def case_of(self, index: int) -> tuple[Case, int] | None:
        """The case that gives a(index), and its n."""
        known = (case for case in self.cases if index >= self.start or case.last is not None)
        return next(((case, n) for case in known if (n := case.argument(index)) is not None), None)

    @property
    def settled(self) -> int:
        """The index from which the choice of a case depends on a remainder alone."""
        firsts = (case.step * case.first + case.shift for case in self.cases if case.first is not None)
        lasts = (case.step * case.last + case.shift + 1 for case in self.cases if case.last is not None)
        return max([self.start, *firsts, *lasts])

    @property
    def has_history(self) -> bool:
        """Whether a term is given by earlier ones."""
        nodes = (node for part in (*self.cases, *self.definitions) for node in walk(part.body))  # type: ignore[attr-defined]
        return any(isinstance(node, Unknown) and node.name == SEQUENCE for node in nodes)
