"""The value that elements hold and that algorithms take and return: an exact series over ``QQ``."""

from __future__ import annotations

from typing import NamedTuple

from sage.all import QQ, Rational

from . import exact, limits
from .parameters import CONSTANT, Parameters
from .weights import UNIT_WEIGHT, Weight


class Series(NamedTuple):
    """
    ``factor * x^x_valuation * H(x)``, where ``H = 1 + ...`` is the series that ``parameters`` define.

    The zero series is :data:`ZERO`, the only one with the factor 0.
    """

    factor: Rational
    x_valuation: int
    parameters: Parameters

    def is_zero(self) -> bool:
        return not self.factor

    def times(self, factor: Rational) -> Series:
        """The multiple by a rational."""
        return Series(self.factor * factor, self.x_valuation, self.parameters) if factor and self.factor else ZERO

    def starting_at(self, x_valuation: int) -> Series:
        """The same terms, from another power of ``x`` on."""
        return Series(self.factor, x_valuation, self.parameters) if self.factor else ZERO

    def with_parameters(self, parameters: Parameters) -> Series:
        """The same first term, and other term ratios."""
        return Series(self.factor, self.x_valuation, parameters) if self.factor else ZERO

    def ends_before(self, n: int) -> bool:
        """Whether the coefficients from ``x^n`` on are all zero."""
        return self.parameters.last is not None and n > self.x_valuation + self.parameters.last

    def coefficient(self, n: int) -> Rational:
        """The coefficient of ``x^n``."""
        if n < self.x_valuation:
            return QQ.zero()
        return self.factor * exact.coefficient(self.parameters, n - self.x_valuation)

    def tail(self, n: int) -> Series:
        """The terms from ``x^n`` on."""
        if n <= self.x_valuation:
            return self
        if self.ends_before(n):
            return ZERO
        return Series(self.coefficient(n), n, self.parameters.shift(n - self.x_valuation))

    def at(self, point: Rational) -> Series:
        """The series at ``point * x``."""
        if not point:
            return ONE.times(self.coefficient(0))
        limits.check(
            "bits", self.x_valuation * (point.height().nbits() - 1), "the size of a power of the point in bits"
        )
        power = point ** (self.x_valuation % 2 if abs(point) == 1 else self.x_valuation)
        return self.with_parameters(self.parameters.scaled(point)).times(power)

    def sum_below(self, n: int, weight: Weight = UNIT_WEIGHT) -> Rational:
        """The sum of the coefficients below ``x^n``, with a weight that counts from the first term."""
        if n <= self.x_valuation:
            return QQ.zero()
        numerator, denominator = exact.partial_sum(self.parameters, n - self.x_valuation, weight)
        return self.factor * numerator / denominator

    def derivative(self) -> Series:
        factor, start, parameters = self.tail(1)
        if not factor:
            return ZERO
        counting = Parameters.over([start + 1], [start], 1, QQ.one())  # its terms are (k + start)/start
        return Series(factor * start, start - 1, parameters.hadamard(counting))

    def hadamard(self, other: Series) -> Series:
        """The termwise product."""
        start = max(self.x_valuation, other.x_valuation)
        left, right = self.tail(start), other.tail(start)
        if left.is_zero() or right.is_zero():
            return ZERO
        return Series(left.factor * right.factor, start, left.parameters.hadamard(right.parameters))


ZERO = Series(QQ.zero(), 0, CONSTANT)
ONE = Series(QQ.one(), 0, CONSTANT)
