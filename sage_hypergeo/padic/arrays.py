"""Exact arithmetic on long arrays of residues: in machine words where they fit, and on gmpy2's integers otherwise."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import accumulate
from math import isqrt

import gmpy2
import numpy
from gmpy2 import mpz

from ..compat import object_array
from ..sage_types import Array, BigInt

#: What gmpy2's binary form of a positive integer starts with. Its bytes follow, the lowest first.
_HEADER = b"\x01\x01"


class LongResidues:
    """Arrays of reduced residues modulo any integer."""

    def __init__(self, modulus: BigInt) -> None:
        self.modulus = mpz(modulus)

    def array(self, values: Iterable[BigInt]) -> Array:
        return object_array([value % self.modulus for value in values])

    def integers(self, start: int, stop: int, step: int = 1) -> Array:
        """A range of integers that are already reduced."""
        return numpy.arange(start, stop, step).astype(object)

    def times(self, a: Array, b: Array) -> Array:
        return a * b % self.modulus

    def running_products(self, first: BigInt, factors: Array) -> Array:
        """``first``, then its products with the first factor, the first two, and so on."""
        modulus = self.modulus
        return object_array(list(accumulate(factors, lambda a, b: a * b % modulus, initial=mpz(first))))

    def pack(self, values: Array, size: int) -> BigInt:
        """One integer that holds the values in slots of ``size`` bytes. Polynomials multiply as these integers do."""
        return gmpy2.pack(values.tolist(), 8 * size)

    def unpack(self, number: BigInt, size: int, start: int, stop: int) -> Array:
        """Some of the slots, not necessarily reduced."""
        bits = 8 * size * (stop - start)
        part = gmpy2.f_mod_2exp(number >> (8 * size * start), bits).bit_set(bits)  # this bit keeps leading zeros
        return object_array(gmpy2.unpack(part, 8 * size)[: stop - start])


class WordResidues(LongResidues):
    """The same for a modulus below ``2^50``."""

    def __init__(self, modulus: BigInt) -> None:
        self.modulus = int(modulus)

    def array(self, values: Iterable[BigInt]) -> Array:
        return numpy.fromiter((int(value % self.modulus) for value in values), dtype=numpy.int64)

    def integers(self, start: int, stop: int, step: int = 1) -> Array:
        return numpy.arange(start, stop, step, dtype=numpy.int64)

    def times(self, a: Array, b: Array) -> Array:
        """Floats give the quotient to within 1. So the remainder is small, and right though products overflow."""
        quotient = (a * (1 / self.modulus) * b).astype(numpy.int64)
        rest = a * b - quotient * self.modulus
        return rest - rest // self.modulus * self.modulus

    def running_products(self, first: BigInt, factors: Array) -> Array:
        """Along the rows of a square, all at once, and then down it."""
        count = len(factors) + 1
        side = isqrt(count) // 4 + 1
        square = numpy.ones(-(-count // side) * side, dtype=numpy.int64)
        square[1:count] = factors
        columns = square.reshape(-1, side).T.copy()
        for j in range(1, side):
            columns[j] = self.times(columns[j - 1], columns[j])
        starts = accumulate(columns[-1, :-1].tolist(), lambda a, b: a * b % self.modulus, initial=int(first))
        return self.times(columns, self.array(starts)).T.ravel()[:count]

    def pack(self, values: Array, size: int) -> BigInt:
        slots = numpy.zeros((len(values), size), dtype=numpy.uint8)
        slots[:, :8] = values.astype("<i8").view(numpy.uint8).reshape(-1, 8)[:, :size]
        return gmpy2.from_binary(_HEADER + slots.tobytes())

    def unpack(self, number: BigInt, size: int, start: int, stop: int) -> Array:
        data = gmpy2.to_binary(number)[len(_HEADER) + size * start : len(_HEADER) + size * stop]
        slots = numpy.zeros((stop - start, 16), dtype=numpy.uint8)
        slots[:, :size] = numpy.frombuffer(data.ljust(size * (stop - start), b"\0"), numpy.uint8).reshape(-1, size)
        words, modulus = slots.view("<u8"), numpy.uint64(self.modulus)
        low, high = (words - words // modulus * modulus).astype(numpy.int64).T
        return (self.times(high, 2**64 % self.modulus) + low) % self.modulus


def residues_modulo(modulus: BigInt) -> LongResidues:
    return WordResidues(modulus) if modulus < 2**50 else LongResidues(modulus)
