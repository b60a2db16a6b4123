r"""
Many initial blocks of one recurrence, each modulo its own number: a remainder forest [CGH2014]_.

Blocks are those of :mod:`..padic.long_products`. The indices are cut into chunks. Within a chunk, a tree of exact
blocks and of moduli is built upwards. On the way down, each node gets the block of all that lies before it, modulo
the moduli beneath it. Between chunks only that block is kept, modulo the moduli still to come. So the time is nearly
linear, and the memory is that of one tree of the size of all the moduli.
"""

from __future__ import annotations

import sys
from bisect import bisect_left
from collections.abc import Iterator
from time import monotonic

from gmpy2 import divexact, mpz
from sage.misc.verbose import verbose

from ..padic.long_products import Block, Recurrence
from ..sage_types import BigInt

#: The number of indices in a leaf, which are taken one by one.
_LEAF = 32

_EMPTY: Block = (mpz(1), mpz(1), mpz(0))


def product(numbers: list[BigInt]) -> BigInt:
    while len(numbers) > 1:
        numbers = [a * b for a, b in zip(numbers[::2], numbers[1::2])] + numbers[len(numbers) & ~1 :]
    return numbers[0] if numbers else mpz(1)


def bits_per_index(recurrence: Recurrence, end: int) -> int:
    return max(abs(side.at(end + 1) or side.at(end + 2)).bit_length() for side in recurrence[:2]) + 1


def initial_blocks(recurrence: Recurrence, ends: list[int], moduli: list[BigInt]) -> Iterator[Block]:
    """The block ``[0, end)`` for each of the sorted ``ends``. It is right modulo its modulus, but not reduced."""
    remaining, before = product(moduli), _EMPTY
    each, start, done, progress = bits_per_index(recurrence, ends[-1]), 0, 0, Progress(ends[-1])
    while done < len(ends):
        leaves = 1 << max(remaining.bit_length() // (each * _LEAF), 8).bit_length()
        stop = min(start + leaves * _LEAF, ends[-1] + 1)
        following = bisect_left(ends, stop, done)
        tree = _Tree(recurrence, range(start, stop), ends[done:following], moduli[done:following])
        yield from tree.descend(before)
        start, done = stop, following
        if done < len(ends):
            remaining = divexact(remaining, tree.modulus)
            before = _join(before, tree.block(), remaining)
            progress.report(start)


def _join(left: Block, right: Block, modulus: BigInt) -> Block:
    (a, b, t), (c, d, u) = left, right
    if b.bit_length() > 2 * modulus.bit_length():
        a, b, t = a % modulus, b % modulus, t % modulus
    if d.bit_length() > 2 * modulus.bit_length():
        c, d, u = c % modulus, d % modulus, u % modulus
    return a * c % modulus, b * d % modulus, (t * d + a * u) % modulus


class _Tree:
    """One chunk. ``_blocks[i]`` and ``_moduli[i]`` list the nodes at height ``i``."""

    def __init__(self, recurrence: Recurrence, indices: range, ends: list[int], moduli: list[BigInt]) -> None:
        blocks, products = [], []
        self._wanted: list[list[tuple[Block, BigInt]]] = []  # by leaf: the block up to each end, and its modulus
        above, below, weight = recurrence
        steps = zip(
            indices,
            above.values(indices),
            below.values(indices),
            weight.values(indices) if weight else [0] * len(indices),
        )
        queries = zip(ends, moduli)
        end, modulus = next(queries, (-1, 1))
        for _ in range(0, len(indices), _LEAF):
            (a, b, t), wanted, leaf_modulus = _EMPTY, [], mpz(1)
            for _, (k, c, d, w) in zip(range(_LEAF), steps):
                while k == end:
                    wanted.append(((a, b, t), modulus))
                    leaf_modulus *= modulus
                    end, modulus = next(queries, (-1, 1))
                a, b, t = a * c, b * d, (t + a * w) * d
            blocks.append((a, b, t))
            products.append(leaf_modulus)
            self._wanted.append(wanted)
        self._blocks, self._moduli = [blocks], [products]
        while len(products) > 1:
            products = [a * b for a, b in zip(products[::2], products[1::2])] + products[len(products) & ~1 :]
            self._moduli.append(products)
            if len(products) > 1:
                blocks = _pairs(blocks)
                self._blocks.append(blocks)
        self.modulus = products[0]

    def block(self) -> Block:
        """That of the whole chunk."""
        return _pairs(self._blocks[-1])[0]

    def descend(self, before: Block) -> Iterator[Block]:
        starts = [tuple(x % self.modulus for x in before)]
        for height in reversed(range(len(self._moduli) - 1)):
            moduli, blocks, below = self._moduli[height], self._blocks[height], []
            for i, (a, b, t) in zip(range(0, len(moduli), 2), starts):
                m = moduli[i]
                below.append((a % m, b % m, t % m))
                if i + 1 < len(moduli):
                    m, (c, d, u) = moduli[i + 1], blocks[i]
                    a, b, t, c, d, u = a % m, b % m, t % m, c % m, d % m, u % m
                    below.append((a * c % m, b * d % m, (t * d + a * u) % m))
            starts = below
        for (a, b, t), wanted in zip(starts, self._wanted):
            for (c, d, u), _ in wanted:
                yield a * c, b * d, t * d + a * u


def _pairs(blocks: list[Block]) -> list[Block]:
    """Join neighbours, exactly."""
    joined = [(a * c, b * d, t * d + a * u) for (a, b, t), (c, d, u) in zip(blocks[::2], blocks[1::2])]
    return joined + blocks[len(blocks) & ~1 :]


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
