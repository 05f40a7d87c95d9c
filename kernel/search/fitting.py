"""Write several algebraic series in terms of one, from their terms modulo primes.

Modulo the first prime, find a combination T of the series that generates them all, with its polynomial P, and each
series as N(x, T)/(d(x) dP/dT): a Hermite-Pade problem for each. More primes then give the integers.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import reduce

from flint import fmpz_mpoly, fmpz_poly, nmod_mpoly_ctx, nmod_poly

from gf import progress
from gf.algebra import series as power_series
from gf.algebra.algebraic import AlgebraicSeries
from gf.algebra.lifting import lifts
from gf.algebra.pade import relations
from gf.algebra.polynomial import XF, coefficients_in_f, from_coefficients
from gf.algebra.primes import combine, primes_worth, reconstruct
from gf.record import record
from kernel.proof.witness import Element

DEGREES = (1, 2, 4, 8, 16, 24, 36, 54, 84)
MOST_PRIMES = primes_worth(200)
PATIENT_TERMS = 120  # up to here, every series is tried as the first generator at every length
TRIALS = 2  # beyond that, so many: the likeliest, and the others in turn

Row = list[nmod_poly]


@record
class Parametrisation:
    """T is the sum of weights[j] times the j-th series."""

    weights: dict[int, int]
    polynomial: fmpz_mpoly
    elements: list[Element]


@record
class Shape:
    """What a fit has in common at other primes and other numbers for marks: T, and the lengths of its polynomials.

    `length` terms are enough to find it again.
    """

    weights: dict[int, int]
    sizes: list[list[int]]
    length: int

    def rows(self, values: Row) -> list[list[int]] | None:
        """The coefficients of the polynomial of T, and then of the relation for each series."""
        generator, (own, *others) = _combination(values, self.weights), self.sizes
        if not (polynomial := _again(_powers(generator, len(own) - 1, self.length), own, self.length)):
            return None
        basis, rows = _Basis(generator, polynomial, self.length), [_flatten(polynomial)]
        for value, sizes in zip(values, others):
            if not (row := _again(basis.problem(value), sizes, self.length)):
                return None
            rows.append(_flatten(row))
        return rows


class Parametriser:
    """Call `fit` with ever more terms. It remembers the best generator so far, and the rows that still hold.

    The generator is made of the first `eligible` series, whose exact first terms the caller has. Of these,
    the one at `likeliest` is tried most often.
    """

    def __init__(self, eligible: int, likeliest: int) -> None:
        self._weights: dict[int, int] = {}
        self._polynomial: Row = []
        self._rows: dict[int, Row] = {}
        self._eligible, self._likeliest = eligible, likeliest
        self._least_primes = 1
        self._turns: list[int] = []

    def fit(self, values: Row, length: int, more: Callable[[int], Iterator[Row]]) -> Parametrisation | None:
        """`more(length)` gives the same series modulo further primes."""
        if (found := self.first(values, length)) is None:
            return None
        (shape, residues), modulus = found, values[0].modulus()
        integers = [reconstruct(residue, modulus) for residue in residues]
        others = more(shape.length)
        for count in range(MOST_PRIMES):
            if all(integers) and count + 1 >= self._least_primes:
                self._least_primes = count + 2  # If the caller comes again, these were too few.
                return self._assemble([_unflatten(row or [], sizes) for row, sizes in zip(integers, shape.sizes)])
            progress.report(f"lifting the solution to the integers, prime {count + 2}")
            if (rows := shape.rows(values := next(others))) is None:
                return None
            residues = [combine(old, modulus, new, values[0].modulus()) for old, new in zip(residues, rows)]
            modulus *= values[0].modulus()
            integers = [reconstruct(residue, modulus) for residue in residues]
        return None

    def first(self, values: Row, length: int) -> tuple[Shape, list[list[int]]] | None:
        """The fit modulo one prime, as `Shape.rows` gives it."""
        if (rows := self._first_rows(values, length)) is None:
            return None
        sizes = [[c.length() for c in row] for row in rows]
        needed = min(length, max(len(row) * max(row) for row in sizes) + length // 8)
        return Shape(dict(self._weights), sizes, needed), [_flatten(row) for row in rows]

    def _first_rows(self, values: Row, length: int) -> list[Row] | None:
        """The polynomial of T, and the expression of each series."""
        generator = self._generator(values)
        if not self._polynomial or not _holds(
            _powers(generator, len(self._polynomial) - 1, length), self._polynomial, length
        ):
            zero = values[0] * 0  # There was no generator yet, or fewer terms had given a false relation.
            self._take({}, [zero, zero + 1])
            generator = zero
        basis, trials = _Basis(generator, self._polynomial, length), 0
        self._turns = self._turns or list(range(len(values)))
        favoured = self._likeliest if length > PATIENT_TERMS and not self._weights else None
        for j in sorted(self._turns, key=lambda j: j != favoured):
            problem = basis.problem(values[j])
            if j in self._rows and _holds(problem, self._rows[j], length):
                continue
            self._rows.pop(j, None)
            if row := _expression(problem, length):
                self._rows[j] = row
                continue
            self._turns.append(self._turns.pop(self._turns.index(j)))
            if j < self._eligible and self._improve(values, j, length):
                return self._first_rows(values, length)
            # Once there is a generator, a series that it does not express most likely needs more terms.
            trials += j < self._eligible
            if (trials and self._weights) or (trials >= TRIALS and length > PATIENT_TERMS):
                return None
        return (
            [self._polynomial, *map(self._rows.__getitem__, range(len(values)))]
            if len(self._rows) == len(values)
            else None
        )

    def _improve(self, values: Row, j: int, length: int) -> bool:
        """Take a generator of a larger field that holds the j-th series, or a simpler one of the same degree."""
        degrees, degree = (
            [d for d in DEGREES if d * d <= max(min(4 * length, 600), 1.6 * length)],
            len(self._polynomial) - 1,
        )
        own = _minimal(values[j], length, degrees)
        if own is None:
            return False
        if _merit(own) > _merit(self._polynomial):
            return self._take({j: 1}, own)
        for weight in (1, -2):
            larger = [degree * k for k in range(2, len(own)) if degree * k <= degrees[-1]]
            joint = _minimal(self._generator(values) + values[j] * weight, length, larger)
            if joint and len(joint) > len(self._polynomial):
                return self._take({**self._weights, j: self._weights.get(j, 0) + weight}, joint)
        return False

    def _take(self, weights: dict[int, int], polynomial: Row) -> bool:
        self._weights, self._polynomial, self._rows = weights, polynomial, {}
        return True

    def _generator(self, values: Row) -> nmod_poly:
        return _combination(values, self._weights)

    def _assemble(self, rows: list[list[fmpz_poly]]) -> Parametrisation:
        scale = -rows[0][-1].leading_coefficient()  # modulo the primes, P was monic
        elements = [Element(from_coefficients(row[:-1]) * scale, from_coefficients(row[-1:])) for row in rows[1:]]
        return Parametrisation(dict(self._weights), from_coefficients(rows[0]), elements)


def polynomial_of(fit: Parametrisation, generator: AlgebraicSeries, j: int) -> Iterator[fmpz_mpoly]:
    """Candidates for the minimal polynomial of the j-th series, from terms that the fit gives faster than lifting."""
    if fit.weights == {j: 1}:
        return iter([generator.polynomial])
    element, degree = fit.elements[j], generator.degree
    if element.numerator.is_zero():
        return iter([XF.gen(1)])
    if degree == 1:
        slope = coefficients_in_f(fit.polynomial)[1]
        return iter([element.denominator * from_coefficients([slope * 0, slope]) - element.numerator])
    top, bottom = map(coefficients_in_f, (element.numerator, element.denominator * fit.polynomial.derivative(1)))
    degrees = [degree]
    # This bounds the degree in x of the resultant that eliminates T.
    most = degree * max(c.degree() for c in top + bottom) + (degree - 1) * fit.polynomial.degrees()[0]
    length = (degree + 1) * (element.numerator.degrees()[0] + fit.polynomial.degrees()[0] + 8) * 8 // 7

    def image(prime: int) -> Row | None:
        nonlocal length, degrees
        while length < 4 * (degree + 1) * (most + 8):
            root = generator.modular(2 * length, prime)
            above, below = (
                power_series.substitute([nmod_poly(c, prime) for c in part], root, 2 * length) for part in (top, bottom)
            )
            if (shift := power_series.valuation(below)) is not None and shift <= length:
                series = (
                    (root * 0 + above)
                    .right_shift(shift)
                    .mul_low(power_series.inverse(below.right_shift(shift), length), length)
                )
                if row := _minimal(series, length, degrees):
                    degrees = [len(row) - 1]
                    return row
            length = length * 3 // 2
        return None

    return map(from_coefficients, lifts(image))


class _Basis:
    def __init__(self, generator: nmod_poly, polynomial: Row, length: int) -> None:
        self._length = length
        self._powers = _powers(generator, len(polynomial) - 2, length)
        self._derivative = power_series.substitute([c * j for j, c in enumerate(polynomial)][1:], generator, length)

    def problem(self, value: nmod_poly) -> Row:
        return [*self._powers, value.mul_low(self._derivative, self._length)]


def _combination(values: Row, weights: dict[int, int]) -> nmod_poly:
    return sum((values[j] * weight for j, weight in weights.items()), values[0] * 0)


def _merit(polynomial: Row) -> tuple[int, int]:
    return len(polynomial), -max(c.degree() for c in polynomial)


def _powers(series: nmod_poly, degree: int, length: int) -> Row:
    powers = [series * 0 + 1]
    for _ in range(degree):
        powers.append(powers[-1].mul_low(series, length))
    return powers


def _confirmed(series: Row, length: int, wanted: int = 0) -> Iterator[Row]:
    """Relations that hold on an eighth more terms than they have coefficients, with the last one monic."""
    return map(_monic, relations(series, length, max(length // 8, 6), wanted))


def _expression(series: Row, length: int) -> Row | None:
    """Of the last series by the others. These are independent, so enough terms leave only one relation."""
    if (row := next(_confirmed(series, length, 1), None)) is None or row[-1] != 0:
        return row
    return next((row for row in _confirmed(series, length) if row[-1] != 0), None)


def _again(series: Row, shape: list[int], length: int) -> Row | None:
    """The relation of this shape modulo another prime, from as few terms as will do."""
    for size in dict.fromkeys([min(length, len(shape) * max(shape) + 8), length]):
        for row in relations(series, size, 0):
            if [c.length() for c in row] == shape and _holds(series, row, length):
                return _monic(row)
    return None


def _holds(series: Row, row: Row, length: int) -> bool:
    return sum((a.mul_low(b, length) for a, b in zip(row, series, strict=True)), row[0] * 0) == 0


def _monic(row: Row) -> Row:
    scale = 1 / next(c for c in reversed(row) if c != 0).leading_coefficient()
    return [c * scale for c in row]


def _minimal(series: nmod_poly, length: int, degrees: Sequence[int]) -> Row | None:
    """The minimal polynomial, as the common factor of the relations at the first degree that has any."""
    prime, powers = series.modulus(), _powers(series, max(degrees, default=0), length)
    ring = nmod_mpoly_ctx.get(("x", "F"), modulus=prime)
    for degree in degrees:
        multiples = [
            ring.from_dict({(i, j): int(c) for j, column in enumerate(row) for i, c in enumerate(column.coeffs())})
            for row in _confirmed(powers[: degree + 1], length)
        ]
        common = reduce(lambda a, b: a.gcd(b), multiples, ring.constant(0))
        factors = [factor for factor, _ in common.factor()[1] if factor.degrees()[1] > 0]
        if len(factors) == 1:
            x_degree, f_degree = factors[0].degrees()
            terms = factors[0].to_dict()
            row = [nmod_poly([terms.get((i, j), 0) for i in range(x_degree + 1)], prime) for j in range(f_degree + 1)]
            if _holds(powers[: len(row)], row, length):
                return _monic(row)
    return None


def _flatten(row: Row) -> list[int]:
    return [int(c) for column in row for c in column.coeffs()]


def _unflatten(integers: list[int], shape: list[int]) -> list[fmpz_poly]:
    rest = iter(integers)
    return [fmpz_poly([next(rest) for _ in range(length)]) for length in shape]
