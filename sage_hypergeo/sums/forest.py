r"""
Many initial sums of one recurrence, each modulo its own number: a remainder forest [CGH2014]_.

Blocks are those of :mod:`..padic.long_products`. The indices are cut into chunks. Within a chunk, a tree of exact
blocks and of moduli is built upwards. On the way down, each node gets the block of all that lies before it, modulo
the moduli beneath it. Between chunks only that block is kept, modulo the moduli still to come. So the time is nearly
linear, and the memory is that of one tree of the size of all the moduli. :mod:`.smooth` halves the size of the blocks.
"""

from __future__ import annotations

import sys
from bisect import bisect_left
from collections.abc import Iterator
from itertools import count, islice
from math import prod
from time import monotonic
from typing import NamedTuple

from gmpy2 import divexact, mpz, xmpz
from sage.misc.verbose import verbose

from ..padic.long_products import Block, Recurrence
from ..sage_types import BigInt
from ..weights import UNIT_WEIGHT
from .smooth import SmoothPart

#: The number of indices in a leaf, which are taken one by one.
_LEAF = 128

_EMPTY: Block = (mpz(1), mpz(1), mpz(0))


class _Leaf(NamedTuple):
    """
    Its block, its moduli and their product, and the smooth part of its first term. For each modulus,
    ``tops[i] / bottoms[i]`` is what is wanted, counted from that term.
    """

    block: Block
    modulus: BigInt
    smooth: BigInt
    moduli: list[BigInt]
    tops: list[BigInt]
    bottoms: list[BigInt]


class Forest:
    """The sums up to the sorted ``ends``, inclusive; or the terms there, if the recurrence has no weight."""

    def __init__(self, recurrence: Recurrence, ends: list[int]) -> None:
        self._recurrence, self._ends = recurrence, ends
        self._smooth = SmoothPart(recurrence, _LEAF, ends[-1])
        #: Each denominator that :meth:`fractions` stands for divides this times the product of the ``Q(k)``.
        self.denominator = self._smooth.denominator

    def fractions(self, moduli: list[BigInt]) -> tuple[list[BigInt], list[BigInt]]:
        """For each end, a numerator and a denominator, both right modulo its modulus."""
        ends, before = self._ends, (mpz(1), self.denominator, mpz(0))
        borders = [bisect_left(ends, start) for start in range(0, ends[-1] + _LEAF + 1, _LEAF)]
        products = [product(moduli[i:j]) for i, j in zip(borders, borders[1:])]
        remaining, leaves = product(products), self._leaves(borders, moduli, products)
        progress, done = Progress(ends[-1]), 0
        tops: list[BigInt] = []
        bottoms: list[BigInt] = []
        while True:
            chunk, size = [], 0
            for leaf in leaves:
                chunk.append(leaf)
                size += leaf.block[1].bit_length() + 64
                if size > remaining.bit_length() and not len(chunk) & (len(chunk) - 1):
                    break
            blocks, nodes = _tree([leaf.block for leaf in chunk], [leaf.modulus for leaf in chunk])
            for (a, b, t), leaf in zip(_descend(before, blocks, nodes), chunk):
                a = a * leaf.smooth % leaf.modulus
                tops += [(t * bottom + a * top) % m for top, bottom, m in zip(leaf.tops, leaf.bottoms, leaf.moduli)]
                bottoms += [b * bottom % m for bottom, m in zip(leaf.bottoms, leaf.moduli)]
            if len(tops) == len(ends):
                return tops, bottoms
            remaining, done = divexact(remaining, nodes[-1][0]), done + len(chunk)
            before = _joined(before, _pairs(blocks[-1])[0], remaining)
            progress.report(done * _LEAF)

    def _leaves(self, borders: list[int], moduli: list[BigInt], products: list[BigInt]) -> Iterator[_Leaf]:
        """The leaf ``i`` has the ends from ``borders[i]`` up to the next border."""
        (above, below, weight), ends = self._recurrence, self._ends
        indices, is_plain = range(ends[-1]), weight == UNIT_WEIGHT
        sides = [above.values(indices), below.values(indices)]
        steps = zip(*sides, weight.stream(range(1, ends[-1] + 1))) if weight and not is_plain else zip(*sides)
        for start, first, following, modulus in zip(count(0, _LEAF), borders, borders[1:], products):
            # Invariant: a/b is the term k over the term `start`, and t/b is the sum from `start` to k inclusive.
            a, b, t, k = xmpz(1), xmpz(1), xmpz(weight.at(start) if weight else 0), start
            own, tops, bottoms, top = moduli[first:following], [], [], t if weight else a
            for end, m in zip([*ends[first:following], start + _LEAF], [*own, None]):
                if is_plain:
                    for c, d in islice(steps, end - k):
                        a *= c
                        b *= d
                        t *= d
                        t += a
                else:
                    for c, d, *w in islice(steps, end - k):
                        a *= c
                        b *= d
                        if w:
                            t *= d
                            t += a * w[0]
                if m is None:
                    break
                k = end
                tops.append(top % m)
                bottoms.append(b % m)
            smooth, block = self._smooth.numerator, _EMPTY
            if start + _LEAF <= ends[-1]:  # the last term belongs to the next leaf
                block = self._smooth.reduce((mpz(a), mpz(b), t - a * (weight.at(start + _LEAF) if weight else 0)))
            yield _Leaf(block, modulus, smooth, own, tops, bottoms)


def product(numbers: list[BigInt]) -> BigInt:
    while len(numbers) > 40 or (len(numbers) > 2 and numbers[0].bit_length() > 400):
        numbers = _pair_products(numbers)
    return prod(numbers, start=mpz(1))


def _pair_products(numbers: list[BigInt]) -> list[BigInt]:
    return [a * b for a, b in zip(numbers[::2], numbers[1::2])] + numbers[len(numbers) & ~1 :]


def _pairs(blocks: list[Block]) -> list[Block]:
    """Join neighbours, exactly."""
    joined = [(a * c, b * d, t * d + a * u) for (a, b, t), (c, d, u) in zip(blocks[::2], blocks[1::2])]
    return joined + blocks[len(blocks) & ~1 :]


def _joined(left: Block, right: Block, modulus: BigInt) -> Block:
    (a, b, t), (c, d, u) = (
        block if 2 * block[1].bit_length() < 3 * modulus.bit_length() else _reduced(block, modulus)
        for block in (left, right)
    )
    return a * c % modulus, b * d % modulus, (t * d + a * u) % modulus


def _reduced(block: Block, modulus: BigInt) -> Block:
    return block[0] % modulus, block[1] % modulus, block[2] % modulus


def _tree(blocks: list[Block], moduli: list[BigInt]) -> tuple[list[list[Block]], list[list[BigInt]]]:
    """The blocks and the moduli of the nodes, by height. The block of the root is left for later."""
    all_blocks, all_moduli = [blocks], [moduli]
    while len(all_moduli[-1]) > 1:
        all_moduli.append(_pair_products(all_moduli[-1]))
        if len(all_moduli[-1]) > 1:
            all_blocks.append(_pairs(all_blocks[-1]))
    return all_blocks, all_moduli


def _descend(before: Block, blocks: list[list[Block]], moduli: list[list[BigInt]]) -> list[Block]:
    """For each leaf, the block of all that lies before it, modulo its own modulus."""
    starts = [_reduced(before, moduli[-1][0])]
    for height in reversed(range(len(moduli) - 1)):
        starts = [
            _joined(starts[i // 2], blocks[height][i - 1], modulus) if i % 2 else _reduced(starts[i // 2], modulus)
            for i, modulus in enumerate(moduli[height])
        ]
    return starts


class Progress:
    """Reports on a search that has run for a while, whatever the level of verbosity."""

    def __init__(self, total: int, unit: str = "terms") -> None:
        self._total, self._unit, self._next = total, unit, monotonic() + 20

    def report(self, done: int) -> None:
        message = f"sums at many primes: {done} of {self._total} {self._unit}"
        if monotonic() < self._next:
            verbose(message, level=1)
        else:
            print(message, file=sys.stderr, flush=True)
            self._next = monotonic() + 20
