"""``h(a)``: choose the method by the kind of point. The element is asked through its public methods only."""

from __future__ import annotations

from typing import TYPE_CHECKING

from sage.all import QQ, SR, Infinity, Rational, Rings
from sage.rings.laurent_series_ring_element import LaurentSeries
from sage.rings.power_series_ring_element import PowerSeries
from sage.structure.coerce import py_scalar_to_element
from sage.structure.element import Element

from .. import exact, limits
from ..arguments import read_rational
from ..numerical import values as numerical
from ..padic import evaluation
from ..sage_types import PadicNumber, PointLike, RingElement
from ..series import Series
from ..symbolic import expressions
from . import padics, rings

if TYPE_CHECKING:
    from .element import HypergeometricFunction


def read_point(point: PointLike) -> RingElement:
    point = py_scalar_to_element(point)
    return point if isinstance(point, Element) else read_rational(point, "the point")


def evaluate(h: HypergeometricFunction, series: Series, point: RingElement) -> RingElement:
    """The value of ``h``. In characteristic zero, ``h`` is its scalar times ``series``."""
    base, ring = h.base_ring(), point.parent()
    is_rational = QQ.has_coerce_map_from(ring)
    if not base.characteristic():
        if padics.is_padic(ring) or (padics.is_padic(base) and is_rational):
            return _at_padic(series, h.scalar(), base(point) if is_rational else point)
        if base is QQ and ring in Rings() and ring.characteristic():
            return h.change_ring(rings.prime_ring(ring))(point)
    if isinstance(point, (PowerSeries, LaurentSeries)) and point.valuation() > 0:
        point = point if isinstance(point, PowerSeries) else point.power_series()
        precision = point.parent().default_prec() if point.prec() == Infinity else point.prec()
        return (
            ring(h.power_series(precision)(point))
            if ring.has_coerce_map_from(base)
            else h.power_series(precision)(point)
        )
    if base.characteristic():
        if not h.is_polynomial() and point:
            raise ValueError(
                f"{h} over {base} is no polynomial, so it has no value at {point}; "
                "use partial_sum(N, x) for a truncated sum, or power_series()"
            )
        return h.polynomial()(point) if point else h[0] + point
    if series.parameters.last is not None:
        return _of_polynomial(h, series, point)
    if is_rational and not point:
        return h[0]
    if is_rational and isinstance(base, numerical.FLOATING_POINT):
        point, ring = base(point), base
    if ring is SR and point.is_numeric() and not expressions.is_exact(point):
        return SR(evaluate(h, series, read_point(point.pyobject())))
    if isinstance(ring, numerical.FLOATING_POINT + numerical.ENCLOSURES):
        at = numerical.at_float if isinstance(ring, numerical.FLOATING_POINT) else numerical.at_enclosure
        value = at(series.parameters, point)
        return h.scalar() * (value * point**series.x_valuation if series.x_valuation else value)
    if not rings.embeds_in_symbolic_ring(base) or not SR.has_coerce_map_from(ring) or ring.characteristic():
        raise TypeError(f"cannot evaluate a series over {base} at {point}, which is in {ring}")
    return h.scalar() * expressions.as_hypergeometric(series, SR(point))


def _of_polynomial(h: HypergeometricFunction, series: Series, point: RingElement) -> RingElement:
    ring = point.parent()
    if QQ.has_coerce_map_from(ring):
        return h.scalar() * _at_rational(series, QQ(point))
    if ring is SR and point.is_numeric():
        return SR(_of_polynomial(h, series, read_point(point.pyobject())))
    if ring is SR:
        return h.scalar() * expressions.as_polynomial(series, point)
    if not isinstance(ring, numerical.FLOATING_POINT):
        return h.polynomial()(point)
    z = numerical.exact_point(point)  # floats would cancel in an alternating sum
    if z.parent() is QQ:
        return h.scalar() * ring(_at_rational(series, z))
    count = (series.parameters.last or 0) + 1
    limits.check("steps", count**2 * ring.precision() // 20, f"the cost of an exact sum of {count} complex terms")
    value = exact.truncation(series.parameters, count, QQ["x"])(z)
    return h.scalar() * numerical.rounded(z.parent()(value), ring) * point**series.x_valuation


def _at_rational(series: Series, point: Rational) -> Rational:
    return series.at(point).sum_below(series.x_valuation + (series.parameters.last or 0) + 1)


def _at_padic(series: Series, scalar: RingElement, point: PadicNumber) -> PadicNumber:
    point, scalar = padics.together(point, scalar)
    value = evaluation.value(series.parameters, point) * scalar
    return value * point**series.x_valuation if series.x_valuation else value
