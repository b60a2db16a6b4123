"""Values at floats, balls and intervals."""

from __future__ import annotations

from typing import Any

import mpmath
import sage.all
from sage.all import QQ, ComplexBallField, ComplexField, QuadraticField, Rational, RealBallField
from sage.rings import abc

from .. import exact
from ..parameters import Parameters
from ..sage_types import Ring, RingElement
from .balls import Ball, enclosure

FLOATING_POINT = (abc.RealField, abc.ComplexField, abc.RealDoubleField, abc.ComplexDoubleField)
ENCLOSURES = (abc.RealBallField, abc.ComplexBallField, abc.RealIntervalField, abc.ComplexIntervalField)
_REAL = (abc.RealField, abc.RealDoubleField, abc.RealBallField, abc.RealIntervalField)

#: The working precision is doubled so many times, to make up for cancellation.
_DOUBLINGS = 6


def exact_parts(point: RingElement) -> tuple[Rational, Rational]:
    """The real and imaginary parts of a float, exactly."""
    z = ComplexField(point.parent().precision())(point)
    if any(part.is_NaN() or part.is_infinity() for part in (z.real(), z.imag())):
        raise ValueError(f"the point must be a finite number, not {point}")
    return z.real().exact_rational(), z.imag().exact_rational()


def exact_point(point: RingElement) -> RingElement:
    """The rational or the Gaussian rational that a float is."""
    real, imaginary = exact_parts(point)
    return real + imaginary * QuadraticField(-1, "i").gen() if imaginary else real


def rounded(value: RingElement, ring: Ring) -> RingElement:
    """A rational or a Gaussian rational, as a float."""
    return ring(value) if value.parent() is QQ else ring(*value.list())


def _holding(ring: Ring, is_real: bool) -> Ring:
    """The ring of the point, or its complex form if the value needs that."""
    return ring if is_real or not isinstance(ring, _REAL) else ring.algebraic_closure()


def _tightest(parameters: Parameters, point: Ball, bits: int) -> Ball:
    """Raise the working precision until the ball has ``bits`` right, or the width of the point is what is left."""
    for doubling in range(_DOUBLINGS + 1):
        value = enclosure(parameters, point, (bits + 40) << doubling)
        if value.accuracy() >= min(bits, point.accuracy() - 8) or (point.accuracy() < bits + 8 and doubling > 1):
            break
    return value


def at_enclosure(parameters: Parameters, point: RingElement) -> RingElement:
    """A ball or an interval that holds every value on ``point``, for a series that does not end."""
    ring = point.parent()
    if parameters.excess > 0 and not point.is_zero():
        raise ValueError(f"the series diverges at {point}, so no ball holds its sum")
    z = ComplexBallField(ring.precision() + 40)(point)
    value = _tightest(parameters, z, ring.precision())
    if not (value.real().is_finite() and value.imag().is_finite()):
        raise ValueError(
            f"no finite enclosure was found at {point}; the point may be too wide, or too near a singular one"
        )
    is_real = isinstance(ring, _REAL) and (parameters.excess < 0 or (z * parameters.scale).real() <= 1)
    if is_real:
        return ring(RealBallField(ring.precision())(value.real()))
    return _holding(ring, False)(ComplexBallField(ring.precision())(value))


def at_float(parameters: Parameters, point: RingElement) -> RingElement:
    """The value at a float, for a series that does not end."""
    ring, (real, imaginary) = point.parent(), exact_parts(point)
    bits, z = ring.precision(), (real * parameters.scale, imaginary * parameters.scale)
    if parameters.excess > 0:
        return _resummed(parameters, point)
    if z != (1, 0) or parameters.excess:
        value = _tightest(parameters, ComplexBallField(bits)(real, imaginary), bits + 4)
        is_real = not imaginary and (parameters.excess < 0 or z[0] < 1)
        if value.accuracy() >= bits:
            middle = value.mid()
            return ring(middle.real()) if is_real else _holding(ring, False)(middle.real(), middle.imag())
        if value.contains_zero() and value.above_abs() < QQ(2) ** (-30 * bits):
            return ring.zero()
    # What is left is the point 1, and far points of entire functions. mpmath has special methods for both.
    argument = ring(1) if z == (1, 0) else parameters.scale * point
    try:
        return sage.all.hypergeometric(parameters.top(), parameters.bottom(), argument)
    except ZeroDivisionError:
        raise ZeroDivisionError(f"the series has a pole at {point}") from None
    except mpmath.libmp.NoConvergence:
        raise ValueError(f"no method converges at {point}") from None


def _resummed(parameters: Parameters, point: RingElement) -> RingElement:
    """A divergent series: its sum up to a negligible term if there is one, or else its Borel sum."""
    ring = point.parent()
    field = ComplexField(ring.precision() + 64)
    z, total, term = field(point), field.one(), field.one()
    for above, below in exact.ratios(parameters, 100 * ring.precision()):
        term = term * z * above / below
        total += term
        if abs(term) <= abs(total) >> (ring.precision() + 16):
            return ring(total.real()) if isinstance(ring, _REAL) else ring(total)
    if parameters.excess > 1:
        raise ValueError(f"the series diverges at {point}, too fast to have a Borel sum")

    def number(value: Any) -> Any:
        return mpmath.mpf(int(value.numerator())) / int(value.denominator())

    real, imaginary = (part * parameters.scale for part in exact_parts(point))
    with mpmath.workprec(field.precision()):
        top, bottom = list(map(number, parameters.top())), list(map(number, parameters.bottom()))
        w = -mpmath.mpc(number(real), number(imaginary))
        rows = [[1 - a for a in top], []], [[0], [1 - b for b in bottom]]
        try:  # the Mellin-Barnes integral, summed on its convergent side; on the cut, from above
            value = mpmath.gammaprod(bottom, top) * mpmath.meijerg(*rows, w, series=2)
        except (mpmath.libmp.NoConvergence, ValueError):
            raise ValueError(f"the series diverges at {point}, and its Borel sum was not found") from None
        parts = [field(str(part)).real() for part in (value.real, value.imag if imaginary else -value.imag)]
    return ring(parts[0]) if not imaginary and real < 0 else _holding(ring, False)(*parts)
