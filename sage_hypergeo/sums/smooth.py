r"""
Take the small primes out of the blocks of a balanced series, where they nearly cancel.

At a prime ``l`` that divides no denominator, every rising factorial has the valuation of ``n!``, plus at most the
number of digits of its factors. So if as many stand above as below, the part ``s_n`` of the term that is made of
small primes is a short number, though those primes make up half of ``P`` and ``Q``. A block may thus keep only the
*rough* parts of ``P`` and ``Q``, if ``s_n`` is counted as part of the weight. A sieve finds the rough parts.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from math import prod

import numpy
from gmpy2 import divexact, mpz
from sage.all import prime_range

from ..integers import digit_count
from ..padic.long_products import Block, Recurrence
from ..parameters import Product
from ..sage_types import Array, BigInt

#: The primes up to this are small.
_BOUND = 700

#: So many indices are sieved at a time.
_SEGMENT = 2**16


class SmoothPart:
    """
    Follows ``s_n`` through consecutive blocks of ``size`` indices, which end by ``end``.

    ``numerator / denominator`` is ``s_n`` at the start of the next block. The denominator serves for all ``n``.
    """

    def __init__(self, recurrence: Recurrence, size: int, end: int) -> None:
        above, below, _ = recurrence
        factors = above.factors + below.factors
        largest = max((abs(a) + b * (end + size) for a, b in factors), default=1)
        pays = len(above.factors) == len(below.factors) > 0 and end > 8 * size and largest < 2**62
        self._primes = [q for q in prime_range(_BOUND, py_ints=True) if all(b % q for _, b in factors)] if pays else []
        self._size, self._end, self._largest = size, end, largest
        self._rough = zip(self._rough_products(above), self._rough_products(below))
        others = sum(factor != (1, 1) for factor in below.factors)  # n! divides the rising factorial above it
        common = prod(q ** (digit_count(largest, q) - 1) for q in self._primes) if others else 1
        self.numerator = self.denominator = mpz(common) ** others

    def reduce(self, block: Block) -> Block:
        """The next block, with rough ``P`` and ``Q``, and with ``denominator * s_n`` in its weight."""
        if not self._primes:
            return block
        (above, below, total), (rough_above, rough_below) = block, next(self._rough)
        smooth_below = divexact(below, rough_below)
        total = divexact(total * self.numerator, smooth_below)
        self.numerator = divexact(self.numerator * divexact(above, rough_above), smooth_below)
        return rough_above, rough_below, total

    def _rough_products(self, side: Product) -> Iterator[BigInt]:
        """For each block, the product of a side without its small primes. Its constant stays whole."""
        constant, factors = mpz(side.constant) ** self._size, Counter(side.factors)
        for start in range(0, self._end, _SEGMENT):
            count = max(min(_SEGMENT, self._end - start) // self._size, 1) * self._size
            columns = [self._rough_values(a + b * start, b, count) for a, b in factors]
            for rows in zip(*columns):
                yield prod((prod(row, start=mpz(1)) ** e for row, e in zip(rows, factors.values())), start=constant)

    def _rough_values(self, first: int, step: int, count: int) -> list[list[int]]:
        """For each block, a few words whose product is the rough part of a progression there."""
        values: Array = first + step * numpy.arange(count, dtype=numpy.int64)
        for prime in self._primes:
            power = prime
            while power <= self._largest:
                values[-first * pow(step, -1, power) % power :: power] //= prime
                power *= prime
        values = values.reshape(-1, self._size)
        bound = int(abs(values).max())
        while bound**2 < 2**63 and values.shape[1] % 2 == 0:
            values = values[:, ::2] * values[:, 1::2]
            bound = int(abs(values).max())
        return values.tolist()
