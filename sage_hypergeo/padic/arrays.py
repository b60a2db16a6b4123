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

#: The moduli of :class:`ManyResidues`, and the other numbers by which it multiplies, are below this.
WORD = 2**49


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


class ManyResidues:
    """Arrays of machine words whose last axis runs over moduli. Floats give quotients, as in :class:`WordResidues`."""

    def __init__(self, moduli: Array, reciprocals: Array | None = None) -> None:
        self.moduli, self._reciprocals = moduli, 1 / moduli if reciprocals is None else reciprocals

    def first(self, count: int) -> ManyResidues:
        return ManyResidues(self.moduli[:count], self._reciprocals[:count])

    def loosely_times(self, a: Array, b: Array) -> Array:
        """Products within twice the moduli of 0, if ``|a b|`` is at most ``4 WORD`` times the moduli."""
        quotients = a * self._reciprocals
        quotients *= b
        multiples = quotients.astype(numpy.int64)
        multiples *= self.moduli
        return numpy.subtract(a * b, multiples, out=multiples)

    def times(self, a: Array, b: Array) -> Array:
        return self.loosely_times(a, b) % self.moduli

    def inverses(self, units: Array, primes: Array, digits: int) -> Array:
        """For moduli that are powers of the primes, with at most so many digits. Fermat's theorem, then Newton's."""
        field, exponents = ManyResidues(primes), primes - 2
        inverses, power = numpy.ones_like(units), units % primes
        for bit in range(int(exponents.max()).bit_length()):
            inverses = field.loosely_times(inverses, (power - 1) * (exponents >> bit & 1) + 1)
            power = field.loosely_times(power, power)
        for _ in range((digits - 1).bit_length()):
            inverses = self.loosely_times(inverses, 2 - self.times(units, inverses))
        return inverses % self.moduli

    def remainders(self, numbers: list[BigInt], owners: Array) -> Array:
        """For each modulus, the residue of the natural number at its owner's place. Horner's rule reads 6 bytes."""
        size = max(numbers).bit_length() // 48 + 1
        data = gmpy2.to_binary(gmpy2.pack([*numbers, 1], 48 * size + 16))  # the 1 keeps leading zeros
        digits = numpy.ndarray((size, len(numbers)), "<i8", data, len(_HEADER), (6, 6 * size + 2)) & (2**48 - 1)
        rests = numpy.zeros_like(self.moduli)
        for digit in digits[::-1]:
            low, quotients = digit.take(owners), rests * 2.0**48
            quotients += low
            quotients *= self._reciprocals
            rests <<= 48
            rests += low
            rests -= quotients.astype(numpy.int64) * self.moduli
        return rests % self.moduli
