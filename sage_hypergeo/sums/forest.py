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
from itertools import repeat
from math import prod
from operator import mod, mul
from time import monotonic

from gmpy2 import divexact, mpz
from sage.misc.verbose import verbose

from ..padic.long_products import Block, Recurrence
from ..sage_types import BigInt
from . import leaves
from .smooth import SmoothPart

#: A chunk has at least so many bits. Fewer chunks are quicker, and take more memory.
_CHUNK = 2**23


class Forest:
    """The sums up to the sorted ``ends``, inclusive; or the terms there, if the recurrence has no weight."""

    def __init__(self, recurrence: Recurrence, ends: list[int]) -> None:
        self._recurrence, self._ends = recurrence, ends
        self._smooth = SmoothPart(recurrence, leaves.SIZE, ends[-1])
        #: Each denominator that :meth:`fractions` stands for divides this times the product of the ``Q(k)``.
        self.denominator = self._smooth.denominator

    def fractions(self, moduli: list[BigInt]) -> tuple[list[BigInt], list[BigInt]]:
        """For each end, a numerator and a denominator, both right modulo its modulus."""
        ends, before = self._ends, (mpz(1), self.denominator, mpz(0))
        borders = [bisect_left(ends, start) for start in range(0, ends[-1] + leaves.SIZE + 1, leaves.SIZE)]
        products = [product(moduli[i:j]) for i, j in zip(borders, borders[1:])]
        tops: list[BigInt] = []
        bottoms: list[BigInt] = []
        stream = leaves.blocks(self._recurrence, ends, moduli, tops, bottoms)
        progress, done, remaining, bits = Progress(ends[-1]), 0, None, sum(m.bit_length() for m in products)
        while True:
            chunk, smooth_parts = self._chunk(stream, len(products) - done, max(bits, _CHUNK))
            blocks, nodes = _tree(chunk, products[done : done + len(chunk)])
            for (a, b, t), smooth in zip(_descend(before, blocks, nodes), smooth_parts):
                a, own = a * smooth % products[done], slice(borders[done], borders[done + 1])
                fractions = zip(tops[own], bottoms[own], moduli[own])
                tops[own] = [(t * bottom + a * top) % m for top, bottom, m in fractions]
                bottoms[own] = map(mod, map(mul, repeat(b), bottoms[own]), moduli[own])
                done += 1
            progress.report(min(done * leaves.SIZE, ends[-1]))
            if done == len(products):
                return tops, bottoms
            remaining = product(products[done:]) if remaining is None else divexact(remaining, nodes[-1][0])
            before, bits = _joined(before, _whole(blocks), remaining), remaining.bit_length()

    def _chunk(self, stream: Iterator[Block], left: int, bits: int) -> tuple[list[Block], list[BigInt]]:
        """Enough blocks to have so many bits, without their smooth parts, and that part of the first term of each."""
        chunk: list[Block] = []
        smooth_parts = []
        for block in stream:
            smooth_parts.append(self._smooth.numerator)
            chunk.append(self._smooth.reduce(block) if len(chunk) + 1 < left else block)  # the last is not used
            bits -= chunk[-1][1].bit_length() + 64
            if bits < 0 and not len(chunk) & (len(chunk) - 1):
                break
        return chunk, smooth_parts


def product(numbers: list[BigInt]) -> BigInt:
    while len(numbers) > 40 or (len(numbers) > 2 and numbers[0].bit_length() > 400):
        numbers = _pair_products(numbers)
    return prod(numbers, start=mpz(1))


def _pair_products(numbers: list[BigInt]) -> list[BigInt]:
    return [a * b for a, b in zip(numbers[::2], numbers[1::2])] + numbers[len(numbers) & ~1 :]


def _join(left: Block, right: Block) -> Block:
    (a, b, t), (c, d, u) = left, right
    return a * c, b * d, t * d + a * u


def _joined(left: Block, right: Block, modulus: BigInt) -> Block:
    (a, b, t), (c, d, u) = (
        block if 2 * block[1].bit_length() < 3 * modulus.bit_length() else _reduced(block, modulus)
        for block in (left, right)
    )
    return a * c % modulus, b * d % modulus, (t * d + a * u) % modulus


def _reduced(block: Block, modulus: BigInt) -> Block:
    return block[0] % modulus, block[1] % modulus, block[2] % modulus


def _tree(blocks: list[Block], moduli: list[BigInt]) -> tuple[list[list[Block]], list[list[BigInt]]]:
    """The blocks and the moduli of the nodes, by height. No node needs the last block of a height: it is left out."""
    all_blocks, all_moduli = [blocks], [moduli]
    while len(all_moduli[-1]) > 1:
        all_moduli.append(_pair_products(all_moduli[-1]))
        count = 2 * len(all_moduli[-1]) - 2
        all_blocks.append(list(map(_join, all_blocks[-1][:count:2], all_blocks[-1][1:count:2])))
    return all_blocks, all_moduli


def _whole(blocks: list[list[Block]]) -> Block:
    """The block of the root, if the number of leaves is a power of 2."""
    whole = blocks[0][-1]
    for height, row in enumerate(blocks[:-1]):
        whole = _join(row[-1 if height else -2], whole)
    return whole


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
