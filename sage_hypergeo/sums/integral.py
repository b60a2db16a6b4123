"""
A quicker remainder forest for a series whose terms are integers, once powers of a few *bases* are taken out.

Then the divisors of :mod:`.lowest_terms` are integers too. So a node needs two residues, where :mod:`.forest` needs
three: its divisor, and the sum before it. Each tree is built whole, and then descended a level at a time. From one tree
to the next, the term and the sum are kept exactly, since their length is only linear in the index.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import chain, repeat
from math import log2
from operator import add, mul

import numpy
from gmpy2 import divexact, mpz, powmod, remove

from ..compat import object_array
from ..padic.arrays import WORD, ManyResidues
from ..padic.long_products import Recurrence
from ..sage_types import Array, BigInt
from .common import cancels_fully, has_denominator
from .leaves import SIZE
from .lowest_terms import Level, Trees
from .progress import Progress
from .remainders import shortener, shorteners
from .tails import Fractions, Tails

#: The first trees have so many leaves. A later one has up to this fraction of the leaves before it.
_SMALLEST, _FRACTION = 32, 3

#: Below this index, the other forest is quicker.
_LEAST = 10000


def constant(recurrence: Recurrence) -> int:
    """A multiple of the bases. This forest does not serve its primes."""
    return abs(recurrence.below.constant) * recurrence.d()


def applies(recurrence: Recurrence, end: int) -> bool:
    """Whether this forest is right for a series, up to an index that is worth it."""
    fits = end >= _LEAST and cancels_fully(recurrence, end) and constant(recurrence) < WORD
    return fits and has_denominator(recurrence)


def pays(recurrence: Recurrence, end: int, bits: int, room: int) -> bool:
    """
    Whether it is the quicker forest for moduli of so many bits, and fits into so many bytes.

    Long constants lengthen the exact sum, and long moduli make up for that. The other forest is slowed by each bottom
    parameter but 1. The rule is fitted to timings.
    """
    (above, below, _), order = recurrence, recurrence.order()
    height = log2(max(abs(above.constant), abs(below.constant)))
    others = sum(factor != (1, 1) for factor in below.factors)
    size = end * (height + 6 * order + 2 * recurrence.d())  # the largest tree, and the tables of jumps
    return bits >= end * max(3 * height / (order + 2 * others) - 2, 1) and size <= room


class IntegralForest:
    """It is used as :class:`.Forest` is. A denominator has the factors ``Q`` of its own leaf alone."""

    def __init__(self, recurrence: Recurrence, end: int) -> None:
        ranges = _ranges(end)
        self._recurrence, self._ranges, self._progress = recurrence, ranges, Progress(ranges[-1].stop * SIZE)
        self._trees = Trees(recurrence, ranges)
        self._power, self._first = self._trees.common.power, self._trees.common.denominator()
        self.denominator = self._first**self._power

    def starts(self, ends: Array) -> Array:
        return ends // SIZE * SIZE

    def fractions(self, numerator: BigInt, denominator: BigInt, ends: Array, moduli: Array) -> Fractions:
        tails = Tails(self._recurrence, ends, moduli, self._ranges[-1].stop)
        term, total, orders = self._first, mpz(0), []
        for tree in self._ranges:
            firsts, columns = self._trees.leaves(tree)
            levels: list[Level] = []
            while len(columns[1]) > 1:
                self._report(tree, len(levels))
                level, columns = self._trees.joined(tree, columns)
                levels.append(level)
            lasts, (first,), sums = columns
            first, total, more = self._without_bases(first, total, len(tree))
            orders.append(more)
            root, leaves = divexact(term, first), tails.moduli(tree)
            divisor = numerator * root**self._power
            divisors, totals = self._descend(tree, levels, leaves, divisor, total)
            for leaf, a, t, modulus in zip(tree, map(mul, divisors, firsts), totals, leaves):
                tails.add(leaf, a, denominator, t, modulus)
            if lasts:
                term, total = root * lasts[0], total + divisor * sums[0]
        tops, bottoms = tails.fractions()
        counts = numpy.diff(ends.searchsorted([0, *(tree.stop * SIZE for tree in self._ranges)]))
        return tops, _times_powers(bottoms, list(self._trees.common.base), numpy.cumsum(orders, axis=0), counts, moduli)

    def _without_bases(self, first: BigInt, total: BigInt, size: int) -> tuple[BigInt, BigInt, list[int]]:
        """Move the bases from the first term of a tree to the denominator of the sum, and tell their exponents."""
        orders = []
        for base, order in self._trees.common.base.items():
            first, more = remove(first, base) if base in self._trees.common.special else (first, 0)
            orders.append((order * size + more) * self._power)
            total = total << orders[-1] if base == 2 else total * mpz(base) ** orders[-1]
        return first, total, orders

    def _descend(
        self, tree: range, levels: list[Level], leaves: list[BigInt], divisor: BigInt, total: BigInt
    ) -> tuple[list[BigInt], list[BigInt]]:
        """From the divisor of a tree and the sum before it, to those of its leaves modulo their moduli."""
        moduli = [leaves]
        while len(moduli[-1]) > 1:
            moduli.append(list(map(mul, moduli[-1][::2], moduli[-1][1::2])))
        short = shortener(moduli.pop()[0])
        divisors, totals = [short(divisor)], [short(total)]
        while levels:
            self._report(tree, 2 * len(tree).bit_length() - len(levels))
            (lefts, rights, sums), both = levels.pop(), moduli.pop()
            left, right = shorteners(both[::2]), shorteners(both[1::2])
            later = list(right(divisors))
            totals = _in_turn(left(totals), right(map(add, totals, map(mul, later, right(sums)))))
            divisors = _in_turn(left(map(mul, left(divisors), left(lefts))), right(map(mul, later, right(rights))))
        return divisors, totals

    def _report(self, tree: range, levels: int) -> None:
        """Count each level, up or down, as an equal part of its tree."""
        self._progress.report(tree.start * SIZE + len(tree) * SIZE * levels // (2 * len(tree).bit_length()))


def _ranges(end: int) -> list[range]:
    """The leaves of each tree, to a little beyond an index. Their numbers are powers of 2, which rise and then fall."""
    count = end // SIZE + 1
    count += -count % 2 ** max(count.bit_length() - 5, 0)
    found, first, size = [], 0, _SMALLEST
    while first < count:
        if first % (2 * size) == 0 and 2 * size * _FRACTION <= first:
            size *= 2
        while first + size > count:
            size //= 2
        found.append(range(first, first + size))
        first += size
    return found


def _in_turn(evens: Iterable[BigInt], odds: Iterable[BigInt]) -> list[BigInt]:
    return list(chain.from_iterable(zip(evens, odds)))


def _times_powers(values: Array, bases: list[int], exponents: Array, counts: Array, moduli: Array) -> Array:
    """The values times the bases to their exponents, of which each row serves for a count of consecutive values."""
    if moduli.max() >= WORD:
        found, each = values.tolist(), moduli.tolist()
        for base, column in zip(bases, exponents.T):
            found = list(map(mul, found, map(powmod, repeat(base), column.repeat(counts).tolist(), each)))
        return object_array(found) % moduli
    ring, power = ManyResidues(moduli.astype(numpy.int64)), numpy.ones(len(values), numpy.int64)
    for bit in reversed(range(int(exponents.max()).bit_length())):
        factors = (numpy.array(bases) ** (exponents >> bit & 1)).prod(axis=1)
        power = ring.loosely_times(ring.loosely_times(power, power), factors.repeat(counts))
    return ring.times(power, values.astype(numpy.int64))
