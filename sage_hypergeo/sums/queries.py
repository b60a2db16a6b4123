"""
Short sums and near terms at many primes, as *queries* to one remainder forest.

The modulus of a query has extra digits for the factors ``p`` of its denominator, which are counted first.
"""

from __future__ import annotations

from collections import Counter
from contextlib import suppress
from itertools import accumulate
from math import isqrt
from typing import NamedTuple

import gmpy2
import numpy
from gmpy2 import mpz
from sage.all import QQ, Integer, Rational

from .. import limits
from ..integers import split
from ..padic.arrays import WORD, ManyResidues
from ..padic.long_products import Recurrence
from ..parameters import Product
from ..sage_types import Array, BigInt
from . import integral
from .forest import Forest
from .integral import IntegralForest

#: From so many fractions on, NumPy divides them quicker.
_MANY = 200

#: The bytes that a forest takes for each bit of its moduli, and for each query.
_BYTES_PER_BIT, _BYTES_PER_QUERY = 6, 750


class Queries(NamedTuple):
    """The last indices wanted, sorted; their primes; and the powers of those modulo which the answers are wanted."""

    ends: Array
    primes: Array
    precisions: Array


def integer_array(values: list[int]) -> Array:
    """In machine words, if they leave room for a small factor."""
    with suppress(OverflowError):
        words = numpy.fromiter(values, numpy.int64, len(values))
        if words.max(initial=0) < 2**56 and words.min(initial=0) > -(2**56):
            return words
    return numpy.array(values, dtype=object)


def worth_a_forest(recurrence: Recurrence, ends: Array) -> int:
    """How many of the sorted ends to give to a forest, for the least estimated cost. The rest are taken one by one."""
    order = recurrence.order()

    def forest_cost(end: int) -> int:
        return end * order * max(end.bit_length() - 10, 2) // 5

    if not len(ends) or forest_cost(int(ends[-1])) <= 300 * len(ends):
        return len(ends)
    ends = ends.tolist()
    alone = [300 + min(end, 30 * isqrt(order * end)) for end in ends]
    later = list(accumulate(reversed(alone), initial=0))[::-1]
    return min(range(len(ends) + 1), key=lambda i: later[i] + (forest_cost(ends[i - 1]) if i else 0))


def answers(recurrence: Recurrence, factor: Rational, queries: Queries) -> list[Rational]:
    """``factor`` times the sum up to each end inclusive, or times the term there if there is no weight."""
    if not len(queries.ends):
        return []
    limits.check("terms", int(queries.ends[-1]), "the number of terms in the remainder forest")
    is_integral = _for_integral_forest(recurrence, queries)
    general, others = (Queries(*(column[mask] for column in queries)) for mask in (~is_integral, is_integral))
    found = _answers(Forest, recurrence, factor, general)
    if not len(others.ends):
        return found
    merged = _answers(IntegralForest, recurrence, factor, others)
    for place, value in zip(numpy.flatnonzero(~is_integral).tolist(), found):  # these are few
        merged.insert(place, value)
    return merged


def _for_integral_forest(recurrence: Recurrence, queries: Queries) -> Array:
    """Which queries go there: none, or all but those at the primes of its constant."""
    ends, primes, precisions = queries
    if integral.applies(recurrence, int(ends[-1])):
        is_served = integral.constant(recurrence) % primes != 0
        bits = int(_bits(primes, precisions)[is_served].sum())
        if integral.pays(recurrence, int(ends[-1]), bits, limits.memory - _size(bits, len(ends))):
            return is_served
    return numpy.zeros(len(ends), bool)


def _answers(
    kind: type[Forest | IntegralForest], recurrence: Recurrence, factor: Rational, queries: Queries
) -> list[Rational]:
    ends, primes, precisions = queries
    if not len(ends):
        return []
    forest = kind(recurrence, int(ends[-1]))
    numerator, denominator = mpz(int(factor.numerator())), forest.denominator * int(factor.denominator())
    lost = _lost_digits(recurrence.below, denominator, forest.starts(ends), queries)
    # The denominator is needed to as many digits as the numerator, once its factors p are out.
    digits = precisions + 2 * lost
    bits = _bits(primes, digits)
    size = _size(int(bits.sum()), len(ends))
    limits.check("memory", size, "the size in bytes of the remainder forest", "give the primes in several calls")
    moduli = primes**digits if bits.max() < 60 else primes.astype(object) ** digits.astype(object)
    tops, bottoms = forest.fractions(numerator, denominator, ends.astype(numpy.int64), moduli)
    return _quotients(tops, bottoms, primes, precisions, (lost == 0) & (moduli < WORD))


def _bits(primes: Array, digits: Array) -> Array:
    return digits * (numpy.log2(primes) if primes.dtype != object else numpy.array([p.bit_length() for p in primes]))


def _size(bits: int, count: int) -> int:
    return _BYTES_PER_BIT * bits + _BYTES_PER_QUERY * count


def _lost_digits(below: Product, extra: BigInt, starts: Array, queries: Queries) -> Array:
    """For each query, the valuation of ``extra`` times the denominators of the ratios from its start to its end."""
    (ends, primes, _), factors = queries, Counter(below.factors)
    if max((abs(a) + b * (int(ends[-1]) + 1) for a, b in factors), default=0) >= 2**62:
        ends = ends.astype(object)
    lost = numpy.zeros(len(ends), numpy.int64)

    def up_to(bound: BigInt) -> zip[tuple[int, int, int, int]]:
        places = numpy.flatnonzero(primes <= bound)
        return zip(places.tolist(), starts[places].tolist(), ends[places].tolist(), primes[places].tolist())

    for number, is_repeated in ((below.constant, True), (extra, False)):
        for i, start, n, p in up_to(abs(int(number)) if abs(number) < 2**62 else int(primes.max())):
            if number % p == 0:
                lost[i] += split(number, p)[0] * (n - start if is_repeated else 1)
    for (a, b), times in factors.items():
        for i, start, n, p in up_to(abs(a) + b * (ends - 1)):
            power, largest, count = p, abs(a) + b * (n - 1), 0
            while power <= largest and b % p:
                root = -a * pow(b, -1, power) % power
                count += (n - 1 - root) // power - (start - 1 - root) // power
                power *= p
            lost[i] += times * count
    return lost


def _quotients(tops: Array, bottoms: Array, primes: Array, precisions: Array, in_words: Array) -> list[Rational]:
    """The representatives of fractions. Those ``in_words`` are machine words, with no factor ``p`` below."""
    found, others, columns = (
        numpy.zeros(len(tops), numpy.int64),
        numpy.arange(len(tops)),
        (tops, bottoms, primes, precisions),
    )
    if in_words.sum() >= _MANY:
        top, bottom, p, digits = (column[in_words].astype(numpy.int64) for column in columns)
        ring, others = ManyResidues(p**digits), others[~in_words]
        found[in_words] = ring.times(top, ring.inverses(bottom, p, int(digits.max())))
    values = list(map(Rational, found.tolist())) if len(others) < len(tops) else [QQ.zero()] * len(tops)
    for i, value in zip(others.tolist(), map(representative, *(column[others].tolist() for column in columns))):
        values[i] = value
    return values


def representative(top: BigInt, bottom: BigInt, p: int, precision: int) -> Rational:
    """The fraction modulo ``p^precision``, as a number below that, with a power of ``p`` for its denominator."""
    bottom, e = gmpy2.remove(bottom, p)
    modulus = p ** (precision + e)
    residue = Rational(int(top * gmpy2.invert(bottom, modulus) % modulus))
    return residue / Integer(p) ** e if e else residue
