"""``h(a)``: choose the method by the kind of point."""

from __future__ import annotations

from typing import Any

import sage.all
from sage.all import QQ, SR, ZZ, Infinity, Rings
from sage.rings.power_series_ring_element import PowerSeries
from sage.structure.coerce import py_scalar_to_element
from sage.structure.element import Element

from .. import limits
from ..arguments import read_rational
from ..padic import evaluation
from ..series import partial_sum
from . import rings


def evaluate(h: Any, point: Any) -> Any:
    if not isinstance(point, Element):
        point = py_scalar_to_element(point)
        if not isinstance(point, Element):
            point = read_rational(point, "the point")
    base, ring = h.base_ring(), point.parent()
    if rings.is_padic(ring) and not base.characteristic():
        return _at_padic(h, point)
    if isinstance(point, PowerSeries) and point.valuation() > 0:
        precision = point.parent().default_prec() if point.prec() == Infinity else point.prec()
        return h.power_series(precision)(point)
    is_rational = QQ.has_coerce_map_from(ring)
    if rings.is_padic(base) and is_rational:
        return _at_padic(h, base(point))
    if base.characteristic():
        if not h.is_polynomial() and point:
            raise ValueError(f"{h} over {base} is no polynomial, so it has no value at {point}; see power_series()")
        return h.polynomial()(point) if point else h[0] + point
    if base is QQ and ring in Rings() and ring.characteristic():
        return evaluate(h.change_ring(ring), point)
    if h._series.last is not None and (is_rational or isinstance(ring, sage.rings.abc.RealField)):
        exact = QQ(point) if is_rational else point.exact_rational()  # floats would cancel in an alternating sum
        value = _exact(h, exact)
        return h._scalar * (value if is_rational else ring(value))
    if is_rational and not point:
        return h[0]
    if h._series.last is not None and ring is not SR and not isinstance(ring, rings.FLOATING_POINT):
        return h.polynomial()(point)
    if not h.parent()._is_symbolic or not SR.has_coerce_map_from(ring) or ring.characteristic():
        raise TypeError(f"cannot evaluate a series over {base} at {point}, which is in {ring}")
    return in_symbolic_ring(h, base(point) if is_rational and isinstance(base, rings.FLOATING_POINT) else point)


def in_symbolic_ring(h: Any, point: Any) -> Any:
    """Through Sage's own function, which is numerical at a floating-point number."""
    if not h:
        return SR.zero()
    point = point if isinstance(point.parent(), rings.FLOATING_POINT) else SR(point)
    value = sage.all.hypergeometric(h.top(), h.bottom(), h.scale() * point)
    return h._scalar * (value * point ** ZZ(h._shift) if h._shift else value)


def _exact(h: Any, point: Any) -> Any:
    if not point:
        return QQ(h._shift == 0)
    limits.check("bits", h._shift * (point.height().nbits() - 1), "the size of the value in bits")
    numerator, denominator = partial_sum(h._series.scaled(point), h._series.last + 1)
    return numerator / denominator * point**h._shift


def _at_padic(h: Any, point: Any) -> Any:
    base, field, scalar = h.base_ring(), point.parent(), h._scalar
    if field is not base:
        field = rings.padic_field(field)
        if rings.is_padic(base):
            if base.prime() != field.prime():
                raise ValueError(f"the point {point} is {field.prime()}-adic, but the series is over {base}")
            field = base if field.absolute_degree() == 1 else field
        point = field(point)
    value = evaluation.value(h._series, point) * (field(scalar) if base is QQ or rings.is_padic(base) else scalar)
    return value * point**h._shift if h._shift else value
