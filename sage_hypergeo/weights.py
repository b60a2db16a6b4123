"""The polynomial weight of a truncated sum, in the basis of binomial coefficients."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import accumulate, chain
from math import comb, lcm
from typing import NamedTuple

from sage.all import QQ, ZZ, Rational

from .sage_types import Polynomial


def differences(values: Sequence[int], modulus: int = 0) -> list[int]:
    """The coefficients, in the basis ``binomial(n, j)``, of the polynomial with these first values."""
    found = []
    while values:
        found.append(values[0] % modulus if modulus else values[0])
        values = [b - a for a, b in zip(values, values[1:])]
    while len(found) > 1 and not found[-1]:
        found.pop()
    return found


class Weight(NamedTuple):
    """The integer-valued polynomial ``sum(coefficients[j] * binomial(n, j))``."""

    coefficients: tuple[int, ...]

    @staticmethod
    def through(values: Sequence[int], modulus: int = 0) -> Weight:
        """The one with these first values, modulo ``modulus`` if there is one."""
        return Weight(tuple(differences(values, modulus)))

    @staticmethod
    def split(f: Polynomial, start: int) -> tuple[Rational, Weight]:
        """``(c, w)`` with ``f(start + n) = c w(n)``, for ``f`` over ``QQ``. Every value of ``f / c`` is an integer."""
        if f.degree() < 1:
            return QQ(f[0]), UNIT_WEIGHT
        values = [f(ZZ(start + n)) for n in range(f.degree() + 1)]
        denominator = lcm(*(int(value.denominator()) for value in values))
        return QQ((1, denominator)), Weight.through([int(value * denominator) for value in values])

    @property
    def degree(self) -> int:
        return len(self.coefficients) - 1

    def at(self, n: int) -> int:
        return sum(c * comb(n, j) for j, c in enumerate(self.coefficients)) if self.degree else self.coefficients[0]

    def bound(self, n: int) -> int:
        """No value up to ``n`` is larger in size."""
        return sum(abs(c) * comb(n, j) for j, c in enumerate(self.coefficients))

    def stream(self, indices: range) -> Iterator[int]:
        """:meth:`values`, a few at a time."""
        return chain.from_iterable(self.values(indices[i : i + 2**14]) for i in range(0, len(indices), 2**14))

    def values(self, indices: range) -> list[int]:
        """Those on a progression, by sums of differences."""
        if len(indices) <= self.degree + 1:
            return list(map(self.at, indices))
        plain = indices.start == 0 and indices.step == 1
        first = self.coefficients if plain else differences(list(map(self.at, indices[: self.degree + 1])))
        values = [first[-1]] * len(indices)
        for c in reversed(first[:-1]):
            values.pop()
            values = list(accumulate(values, initial=c))
        return values


UNIT_WEIGHT = Weight((1,))
