r"""
Many initial sums of one recurrence, each modulo its own number: a remainder forest [CGH2014]_.

Blocks are those of :mod:`..padic.long_products`. A tree of the moduli stands over the :mod:`.leaves`, and is walked
from left to right. Each node is handed the block of all that lies before it, modulo the moduli beneath it, and hands
back its own block, with :mod:`.roots`. That is exact, or if it grows too long, right modulo the moduli still to come.
So the time is nearly linear, and the memory is that of the tree of moduli. From the twigs up, :mod:`.smooth` halves the
size of the blocks. Within a leaf, :mod:`.tails` goes the last steps.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy
from gmpy2 import mpz

from ..padic.long_products import Block, Recurrence
from ..sage_types import Array, BigInt
from .leaves import SIZE, blocks
from .progress import Progress
from .remainders import shortener
from .roots import Root
from .smooth import TWIG, SmoothPart
from .tails import Fractions, Tails


class _Node(NamedTuple):
    """The product of the moduli in some consecutive leaves, how many those are, and the nodes of their two halves."""

    modulus: BigInt
    size: int
    halves: tuple[_Node, ...]


class Forest:
    """Sums, or terms if there is no weight, up to ``end``. Divide them by ``denominator`` in :meth:`fractions`."""

    def __init__(self, recurrence: Recurrence, end: int) -> None:
        self._recurrence, self._count, self._done = recurrence, (end // (TWIG * SIZE) + 1) * TWIG, 0
        self._smooth, self._blocks = SmoothPart(recurrence, end), blocks(recurrence, self._count)
        self._above, self._below = Root.of(recurrence.above), Root.of(recurrence.below)
        self._progress, self.denominator = Progress(end), self._smooth.denominator

    def starts(self, ends: Array) -> Array:
        """For each end, the first index whose ``Q`` is in its denominator."""
        return numpy.zeros_like(ends)

    def fractions(self, numerator: BigInt, denominator: BigInt, ends: Array, moduli: Array) -> Fractions:
        """For each end, inclusive, that fraction times the value, as two numbers modulo its modulus. Call it once."""
        self._tails = Tails(self._recurrence, ends, moduli, self._count)
        before = numerator, denominator, mpz(0)
        node = _tree(self._tails.moduli(range(self._count)))
        short = shortener(node.modulus)
        while node.size > TWIG:  # nothing needs the blocks of the nodes on the right edge
            left, node = node.halves
            a, b, t = self._walk(left, _shortened(before, left.modulus), short)
            short = shortener(node.modulus)
            before = _joined(before, (self._above.raised(a, short), self._below.raised(b, short), t), short)
        self._walk_twig(node, before)
        return self._tails.fractions()

    def _walk(self, node: _Node, before: Block, short: Callable[[BigInt], BigInt]) -> Block:
        """Serve the ends beneath a node, and return its rough block. ``short`` works modulo the moduli to come."""
        if node.size == TWIG:
            return self._smooth.reduce(self._walk_twig(node, before))
        left, right = node.halves
        a, b, t = map(short, self._walk(left, _shortened(before, left.modulus), short))
        above, shorter = self._above.raised(a, short), shortener(right.modulus)
        later = _joined(before, (above, self._below.raised(b, shorter), t), shorter)
        c, d, u = map(short, self._walk(right, later, short))
        (b, more), (d, twos) = _odd_part(b), _odd_part(d)
        total = (t * self._below.raised(d, short) << twos * self._below.power) + above * u
        return a * c, b * d << (more + twos), total

    def _walk_twig(self, node: _Node, before: Block) -> Block:
        """The same for the two leaves of a twig. They are not rough, so the first term gets its smooth part back."""
        done, (left, right), (a, b, t) = self._done, node.halves, before
        if done // TWIG % (self._count // (100 * TWIG) + 32) == 0:
            self._progress.report(done * SIZE)
        (c, d, u), (e, f, v) = next(self._blocks), next(self._blocks)
        a, m = a * self._smooth.numerator % node.modulus, right.modulus
        above, below = c**self._above.power, d**self._below.power % m
        self._tails.add(done, a, b, t, left.modulus)
        self._tails.add(done + 1, a * (above % m), b * below, t * below + a * (u % m), m)
        self._done += TWIG
        return c * e, d * f, u * f**self._below.power + above * v


def _tree(moduli: list[BigInt]) -> _Node:
    if len(moduli) == 1:
        return _Node(moduli[0], 1, ())
    half = len(moduli) // (2 * TWIG) * TWIG or len(moduli) // 2
    left, right = _tree(moduli[:half]), _tree(moduli[half:])
    return _Node(left.modulus * right.modulus, len(moduli), (left, right))


def _odd_part(number: BigInt) -> tuple[BigInt, int]:
    """Factors 2 are often many, and a shift is quicker than a product with them."""
    twos = number.bit_scan1() or 0
    return number >> twos, twos


def _joined(left: Block, right: Block, short: Callable[[BigInt], BigInt]) -> Block:
    """One block, then another. Neither has roots."""
    a, b, t, c, d, u = map(short, left + right)
    return short(a * c), short(b * d), short(t * d + a * u)


def _shortened(block: Block, modulus: BigInt) -> Block:
    short, (a, b, t) = shortener(modulus), block
    return short(a), short(b), short(t)
