r"""
Long products and sums modulo a power of a large prime, in about the square root of their length [BGS2007]_.

For a term with ratio ``P(k)/Q(k)`` and a weight ``w``, the *block* of the indices ``a <= k < b`` is ``(P, Q, T)``.
``P/Q`` is the product of their ratios, and ``T/Q`` is the sum of the ``w(k) h_k / h_a``.

The three numbers of the block ``[s i, s i + s)`` are polynomials in ``i``, and are kept as their first values.
Lagrange's formula gives four times as many values by one product of long integers. Joining neighbours then gives
enough values for blocks twice as long. The only divisions are by integers below the number of values.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import accumulate
from math import isqrt
from typing import NamedTuple

import gmpy2
from gmpy2 import mpz
from sage.all import ZZ

from .. import limits
from ..integers import product_modulo
from ..parameters import Product
from ..sage_types import BigInt
from ..weights import Weight

Block = tuple[BigInt, BigInt, BigInt]

#: What one value of a table costs, in the steps of one factor taken directly.
_VALUE_COST = 12


class Recurrence(NamedTuple):
    """A term ratio ``above/below``, and a weight, or ``None`` if the sum is not wanted."""

    above: Product
    below: Product
    weight: Weight | None

    def order(self) -> int:
        return max(len(self.above.factors), len(self.below.factors), 1)

    def block(self, start: int, stop: int, modulus: BigInt) -> Block:
        """One block, index by index."""
        above, below, total = mpz(1), mpz(1), mpz(0)
        for first in range(start, stop, 4096):
            indices = range(first, min(first + 4096, stop))
            if self.weight is None:
                above = above * product_modulo(list(self.above.values(indices)), modulus) % modulus
                below = below * product_modulo(list(self.below.values(indices)), modulus) % modulus
                continue
            for a, b, w in zip(self.above.values(indices), self.below.values(indices), self.weight.values(indices)):
                above, below, total = above * a % modulus, below * b % modulus, (total + w * above) * b % modulus
        return above, below, total


def joined(blocks: Iterable[Block], modulus: BigInt) -> Block:
    """The block that consecutive blocks make up."""
    above, below, total = mpz(1), mpz(1), mpz(0)
    for a, b, t in blocks:
        above, below, total = above * a % modulus, below * b % modulus, (total * b + above * t) % modulus
    return above, below, total


class _Lagrange:
    """From the first values of a polynomial to later ones, below ``count``, which must be at most ``p``."""

    def __init__(self, count: int, modulus: BigInt) -> None:
        def times(a: BigInt, b: int) -> BigInt:
            return a * b % modulus

        self._modulus = modulus
        self._factorials = list(accumulate(range(1, count), times, initial=mpz(1)))
        last = gmpy2.invert(self._factorials[-1], modulus)
        self._inverse_factorials = list(accumulate(range(count - 1, 0, -1), times, initial=last))[::-1]
        self._inverses = [a * b % modulus for a, b in zip(self._factorials, self._inverse_factorials[1:])]

    def extend(self, columns: list[list[BigInt]], count: int) -> list[list[BigInt]]:
        """
        With ``D + 1`` values given, ``f(x) = x!/(x - D - 1)! * sum(c_i f(i) / (x - i))`` for ``x > D``, where
        ``c_i = (-1)^(D - i) / (i! (D - i)!)``. The sums are coefficients of a product of polynomials.
        """
        modulus, known = self._modulus, len(columns[0])
        if count <= known:
            return [column[:count] for column in columns]
        inverse = self._inverse_factorials
        nodes = [a * b for a, b in zip(inverse[:known], inverse[known - 1 :: -1])]
        nodes[known % 2 :: 2] = [-c for c in nodes[known % 2 :: 2]]
        falling = [a * b % modulus for a, b in zip(self._factorials[known:count], inverse)]
        bits = 2 * modulus.bit_length() + known.bit_length()
        kernel, result = gmpy2.pack(self._inverses[: count - 1], bits), []
        for column in columns:
            product = gmpy2.pack([c * f % modulus for c, f in zip(nodes, column)], bits) * kernel
            middle = gmpy2.f_mod_2exp(product >> (bits * (known - 1)), bits * (count - known))
            sums = gmpy2.unpack(middle.bit_set(bits * (count - known)), bits)  # the extra bit keeps leading zeros
            result.append(column + [a * b % modulus for a, b in zip(sums, falling)])
        return result


def block_size(order: int, length: int) -> int:
    """The power of two that makes a table cheapest."""
    return 1 << max(isqrt(length // order).bit_length() - 1, 0)


def table_cost(order: int, length: int, p: int) -> int | None:
    """The cost of :func:`blocks` in factors taken directly, or ``None`` if ``p`` is too small for it."""
    size = block_size(order, length)
    values = max(2 * order * size, length // size)
    return _VALUE_COST * (2 * order * size + length // size) if size >= 8 and 2 * values + 1000 < p else None


def check_table(order: int, length: int, modulus: BigInt, what: str) -> None:
    values = 4 * isqrt(order * length)
    limits.check("steps", 50 * values * (1 + modulus.bit_length() // 64), f"the cost of {what}")
    limits.check("memory", values * (250 + 2 * modulus.bit_length()), f"the size in bytes of the tables for {what}")


def blocks(recurrence: Recurrence, start: int, size: int, count: int, modulus: BigInt) -> list[Block]:
    """The first ``count`` blocks of ``size`` indices from ``start`` on. ``size`` is a power of two."""
    above, below, weight = recurrence
    order, extra = recurrence.order(), weight.degree if weight else 0
    lagrange = _Lagrange(max(count, 2 * (order * size + extra + 1)), modulus)

    def extend(columns: list[list[BigInt]], count: int) -> list[list[BigInt]]:
        moving = [i for i, column in enumerate(columns) if column.count(column[0]) < len(column)]
        longer = dict(zip(moving, lagrange.extend([columns[i] for i in moving], count))) if moving else {}
        return [longer.get(i) or column[:1] * count for i, column in enumerate(columns)]

    indices = range(start, start + order + extra + 1)
    tops, bottoms = ([mpz(value) % modulus for value in side.values(indices)] for side in (above, below))
    totals = [w * b % modulus for w, b in zip(weight.values(indices), bottoms)] if weight else [mpz(0)] * len(indices)
    # Invariant: the columns hold the blocks of `length` indices, as many as their degree plus one.
    for length in (1 << e for e in range(size.bit_length() - 1)):
        tops, bottoms, totals = extend([tops, bottoms, totals], 2 * (2 * order * length + extra + 1))
        firsts, seconds = tops[::2], bottoms[1::2]
        totals = [(t * b + a * u) % modulus for t, b, a, u in zip(totals[::2], seconds, firsts, totals[1::2])]
        tops = [a * b % modulus for a, b in zip(firsts, tops[1::2])]
        bottoms = [a * b % modulus for a, b in zip(bottoms[::2], seconds)]
    return list(zip(*extend([tops, bottoms, totals], count)))


class Table:
    """Blocks anywhere in ``[start, stop)``, through a table if that is cheaper for ``uses`` calls that cover it."""

    def __init__(self, recurrence: Recurrence, start: int, stop: int, p: int, modulus: BigInt, uses: int = 1) -> None:
        self._recurrence, self._start, self._modulus = recurrence, start, modulus
        order, length = recurrence.order(), stop - start
        self._size = block_size(order, length)
        self._blocks: list[Block] = []
        cost, what = table_cost(order, length, p), f"{ZZ(length)} factors modulo a power of {ZZ(p)}"
        small_weight = recurrence.weight is None or recurrence.weight.degree < 400
        if cost is not None and small_weight and cost + uses * self._size < length:
            check_table(order, length, modulus, what)
            self._blocks = blocks(recurrence, start, self._size, length // self._size, modulus)
        else:
            degree = recurrence.weight.degree if recurrence.weight else 0
            each = (10 + order + degree) * (1 + modulus.bit_length() // 500)
            limits.check("steps", length * each, f"the cost of {what}")

    def block(self, start: int, stop: int) -> Block:
        size, direct, modulus = self._size, self._recurrence.block, self._modulus
        first, last = -((self._start - start) // size), (stop - self._start) // size
        if not self._blocks or first >= last:
            return direct(start, stop, modulus)
        before, after = (
            direct(start, self._start + first * size, modulus),
            direct(self._start + last * size, stop, modulus),
        )
        return joined([before, *self._blocks[first:last], after], modulus)
