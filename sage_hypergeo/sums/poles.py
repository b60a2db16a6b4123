"""
Values at *poles*: primes with a high power in the denominators of the terms.

Modulo ``p^k``, a value of valuation ``-v`` has ``v + k`` digits, and the `p`-adic methods are quadratic in the digits.
Exact arithmetic is nearly linear in the number of terms.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache

from gmpy2 import mpz
from sage.all import Integer, Rational

from ..limits import LimitExceeded
from ..series import Series
from .queries import representative


class Poles:
    """``fraction(n)`` is the exact value that takes ``n`` terms of the parameters, without the factor of the series."""

    def __init__(self, series: Series, fraction: Callable[[int], tuple[Integer, Integer]]) -> None:
        self._factor, self._fraction = series.factor, lru_cache(1)(fraction)
        self._words = max(map(abs, series.parameters.alpha + series.parameters.beta), default=0).bit_length() // 64 + 1

    def value(self, p: int, n: int, order: int, precision: int) -> Rational | None:
        """The value modulo ``p^precision``, if that way is the quicker one. ``order`` is that of the largest term."""
        depth = int(self._factor.valuation(p)) - order
        if depth <= 0 or n * self._words >= depth**2:
            return None
        try:
            top, bottom = self._fraction(n)
        except LimitExceeded:  # the other methods have their own limits
            return None
        numerator, denominator = self._factor.as_integer_ratio()
        return representative(mpz(top * numerator), mpz(bottom * denominator), p, precision)
