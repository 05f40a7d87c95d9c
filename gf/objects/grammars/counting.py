"""The terms of a grammar: its circuit is run modulo many primes at once, as arrays.

Each product costs n^2/2 multiplications for each prime. One more run, in logarithms that are rounded up and with every
sign made positive, bounds the terms.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial
from math import inf, isqrt, log
from typing import Any

import numpy as np
from flint import fmpz

from gf.objects.grammars.circuit import Stream, circuit
from gf.problems.grammar import Grammar
from gf.progress import report
from gf.residues.engine import Job, Options, run
from gf.residues.machine import require_memory
from gf.residues.threads import processor_time

_WORD = 2**63
_BATCH_BYTES, _MOST_LANES = 100_000_000, 128
_MANY = 4  # So many products with a common factor are taken in one step.


class _Residues:
    """A number is an array of residues. The moduli have no factor up to n or 4."""

    def __init__(self, moduli: Sequence[int], n: int) -> None:
        self.kind: Any = np.int64 if max(moduli) < 2**31 else object
        self.p = p = np.array(moduli, self.kind)
        self.zero, self.one, self.is_roomy = 0 * p, 0 * p + 1, max(moduli) ** 2 * (n + 1) < _WORD
        self.inverses = np.ones((n + 2, len(p)), self.kind)
        for i in range(2, n + 1):
            self.inverses[i] = -(p // i) * self.inverses[(p % i).astype(int), np.arange(len(p))] % p
        self.power = cache(lambda value, exponent: np.array([pow(value, exponent, q) for q in moduli], self.kind))

    def inner(self, a: Any, b: Any) -> Any:
        """The sum over i of a[i] b[..., i]."""
        return (np.einsum("ip,...ip->...p", a, b) if self.is_roomy else (a * b % self.p).sum(-2)) % self.p

    def plus(self, total: Any, weight: int, value: Any) -> Any:
        return total + (value if weight == 1 else value * self.power(weight, 1) % self.p)

    def scaled(self, total: Any, times: int, over: int) -> Any:
        value = total % self.p if times == 1 else total % self.p * times % self.p
        if over > 1:
            value = value * (self.inverses[over] if over < len(self.inverses) - 1 else self.power(over, -1)) % self.p
        return value


class _Logarithms:
    """A number is an upper bound on the logarithm of its absolute value. The margin is far above rounding errors."""

    zero, one = np.array([-inf]), np.zeros(1)

    def inner(self, a: Any, b: Any) -> Any:
        top = np.maximum((products := a + b).max(-2, keepdims=True), -1e300)
        return top[..., 0, :] + np.log(np.exp(products - top).sum(-2))

    def plus(self, total: Any, weight: int, value: Any) -> Any:
        return np.logaddexp(total, value if abs(weight) == 1 else value + log(abs(weight)))

    def scaled(self, total: Any, times: int, over: int) -> Any:
        value = total.item() + log(times) - log(over)
        return np.array([value + 1e-7 + 1e-12 * abs(value) if value > -inf else value])


def _evaluated(grammar: Grammar, n: int, numbers: _Residues | _Logarithms) -> Any:
    """The coefficients of the wanted series, times m! for labelled objects."""
    streams, x, wanted = circuit(grammar, n)
    require_memory(8 * len(streams) * (n + 2) * len(numbers.zero), f"counting to n = {n}")
    place = {stream: i for i, stream in enumerate((x, *streams))}
    values = np.tile(numbers.zero, (len(place), n + 2, 1))  # Without the constant terms.
    first, last, zero = [n + 1] * len(place), [0] * len(place), numbers.zero.tobytes()  # Outside these they are 0.
    values[0, 1], first[0], last[0] = numbers.one, 1, 1
    divisors: list[list[int]] = [[] for _ in range(n + 1)]
    for d in range(1, n + 1):
        for m in range(d, n + 1, d):
            divisors[m].append(d)
    plans, products = [(s, _terms_by_stride(s, place)) for s in streams], _products(streams, place)
    for m in range(1, n + 1):
        report("counting", m, n)
        totals = np.tile(numbers.zero, (len(place), 1))
        for weight, a, d, b, target in products:
            start, end = (first[b], last[b]) if isinstance(b, int) else (1, m)
            low, high = max(first[a], -((end - m) // d)), min(last[a], (m - start) // d)
            if low <= high:
                inner = numbers.inner(values[a, low : high + 1], values[b, m - d * low : m - d * high - 1 : -d])
                totals[target] = numbers.plus(totals[target], weight, inner)
        for i, (stream, terms) in enumerate(plans, 1):
            total = totals[i]
            for d in terms if len(terms) < _MANY else divisors[m]:
                for weight, a in terms.get(d, ()) if m % d == 0 else ():
                    if first[a] <= m // d <= last[a]:
                        total = numbers.plus(total, weight, values[a, m // d])
            if total.dtype == object or total.tobytes() != zero:
                times, over = m if stream.power > 0 else 1, m if stream.power < 0 else stream.divisor
                values[i, m] = numbers.scaled(total, times, over)
                first[i], last[i] = min(first[i], m), m
    row, scale = values[place[wanted], : n + 1], numbers.one
    if wanted.constant:
        row[0] = numbers.scaled(numbers.plus(numbers.zero, wanted.constant, numbers.one), 1, 1)
    for m in range(2, n + 1) if grammar.labelled else ():
        scale = numbers.scaled(scale, m, 1)
        row[m] = numbers.inner(row[m : m + 1], scale[None])
    return row


def _terms_by_stride(stream: Stream, place: dict[Stream, int]) -> dict[int, list[tuple[int, int]]]:
    terms = defaultdict(list)
    for weight, source, d in stream.terms:
        terms[d].append((weight, place[source]))
    return dict(terms)


def _products(streams: list[Stream], place: dict[Stream, int]) -> list[tuple[int, int, int, Any, Any]]:
    """Each pair with the place of its stream. Where many differ only in these last two, they are arrays."""
    groups = defaultdict(list)
    for stream in streams:
        for weight, a, d, b in stream.pairs:
            groups[weight, place[a], d].append((place[b], place[stream]))
    products: list[tuple[int, int, int, Any, Any]] = []
    for key, ends in groups.items():
        is_many = len({target for _, target in ends}) == len(ends) >= _MANY
        products += [(*key, b, target) for b, target in ([np.array(ends).T] if is_many else ends)]
    return products


def _residues(grammar: Grammar, n: int, moduli: Sequence[int]) -> Any:
    return _evaluated(grammar, n, _Residues(moduli, n)).T


def takes_one_run(n: int, modulus: int) -> bool:
    """Whether no step divides by a factor of the modulus."""
    return bool(fmpz.primorial_ui(max(n, 4)).gcd(modulus) == 1)


def count_grammar(grammar: Grammar, n: int, options: Options | None = None) -> list[int]:
    """The number of objects of each size up to n. The grammar must be well-founded.

    >>> from gf.syntax.specifications.parser import parse_grammar
    >>> count_grammar(parse_grammar("T = Z*MSET(T)"), 10)
    [0, 1, 1, 2, 4, 9, 20, 48, 115, 286, 719]
    """
    grammar, options = replace(grammar, marks=()), options or Options()
    require_memory(200 * n, f"counting to n = {n}")
    modulus = options.modulus
    if modulus and not options.wants_primes and takes_one_run(n, modulus):
        return [int(term) for term in _residues(grammar, n, [modulus])[0]]
    with np.errstate(divide="ignore"):
        bits = int(max(_evaluated(grammar, n, _Logarithms()).max(), 0) / log(2)) + 2
    lane = 16 * (n + 2) * (len(circuit(grammar, n)[0]) + 2)
    batch = min(max(_BATCH_BYTES // lane, 1), _MOST_LANES)
    identity = f"grammar {grammar.wanted} {grammar.labelled} {grammar.rules}"
    bound = isqrt(_WORD // max(n + 1, 2048)) - 1
    return run(Job(identity, n, bits, partial(_residues, grammar), bound, batch, batch * lane), options)


def affordable_terms(grammar: Grammar, most: int, seconds: float) -> list[int]:
    """The terms up to the index `most`, or as many as take about `seconds` of processor time.

    >>> from gf.syntax.specifications.parser import parse_grammar
    >>> affordable_terms(parse_grammar("SET(CYC(Z))"), 5, 1.0)
    [1, 1, 2, 6, 24, 120]
    """
    deadline, n = processor_time() + seconds, min(most, 64)
    while True:
        start, terms = processor_time(), count_grammar(grammar, n)
        now = processor_time()
        growth = min(max(deadline - now, 0) / max(now - start, 1e-4), 64) ** (1 / 3)
        if n == most or growth < 1.2:
            return terms
        n = min(most, int(n * growth))
