"""
The leaves of a remainder forest: exact blocks of ``SIZE`` indices, and the part of each query that lies in its leaf.

Three integers are changed in place, by machine words. The steps are chained as iterators, so no loop of Python's runs
over the indices.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice, repeat
from operator import iadd, imul, mul

from gmpy2 import mpz, xmpz

from ..padic.long_products import Block, Recurrence
from ..sage_types import BigInt
from ..weights import UNIT_WEIGHT

#: The number of indices in a leaf.
SIZE = 128

#: The words for so many indices are made at a time.
_SEGMENT = 32 * SIZE


def blocks(
    recurrence: Recurrence, ends: list[int], moduli: list[BigInt], tops: list[BigInt], bottoms: list[BigInt]
) -> Iterator[Block]:
    """
    The blocks, up to the leaf of the last end. For each end in a leaf, a top and a bottom are appended before its block
    comes. Their quotient is the sum up to that end inclusive, or the term there, counted from the start of the leaf.
    """
    weight, queries, stop = recurrence.weight, zip([*ends, -1], [*moduli, None]), (ends[-1] // SIZE + 1) * SIZE
    end, modulus = next(queries)
    # Invariant: a/b is the term k over the term `start`, and t/b is the sum from `start` to k inclusive.
    a, b, t = xmpz(), xmpz(), xmpz()
    top = t if weight else a
    for start in range(0, stop, SIZE):
        if start % _SEGMENT == 0:
            steps = _steps(recurrence, range(start, min(start + _SEGMENT, stop)), a, b, t)
        for number, first in ((a, 1), (b, 1), (t, weight.at(start) if weight else 0)):
            number *= 0
            number += first
        k = start
        while start <= end < start + SIZE:
            next(islice(steps, end - k, end - k), None)
            tops.append(top % modulus)
            bottoms.append(b % modulus)
            k, (end, modulus) = end, next(queries)
        next(islice(steps, start + SIZE - k, start + SIZE - k), None)
        yield mpz(a), mpz(b), t - a * (weight.at(start + SIZE) if weight else 0)  # the last term is the next leaf's


def _steps(recurrence: Recurrence, indices: range, a: xmpz, b: xmpz, t: xmpz) -> Iterator[object]:
    """An iterator that moves the three integers from ``k`` to ``k + 1`` each time that it is advanced."""
    above, below, weight = recurrence
    changes = [map(imul, repeat(a), column) for column in above.words(indices)]
    for number in (b, t) if weight else (b,):
        changes += [map(imul, repeat(number), column) for column in below.words(indices)]
    if weight:
        following = range(indices.start + 1, indices.stop + 1)
        terms = repeat(a) if weight == UNIT_WEIGHT else map(mul, repeat(a), weight.values(following))
        changes.append(map(iadd, repeat(t), terms))
    return zip(indices, *changes)
