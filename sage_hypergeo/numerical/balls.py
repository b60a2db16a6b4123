r"""
Certified values of a convergent series that does not end, on Arb's balls.

Arb sums the series, but does not continue every ``pFq`` to the edge of its disc and past it. There the vector
``Y = (H, tH, ..., t^(n-1) H)``, with ``t = z d/dz``, is carried along a segment by Taylor steps. It obeys
``Y' = (A/z + B/(z - 1)) Y``. At a distance ``R`` from 0 and 1, let ``M = |A| + |B|``. Then ``Y`` has the majorant
``|Y_0| (1 - u/R)^-M``, which bounds the terms that each step leaves out.
"""

from __future__ import annotations

from typing import Any

from sage.all import QQ, ComplexBallField, Rational, prod

from .. import limits
from ..parameters import Parameters

#: Sage's ``ComplexBall``.
Ball = Any


def enclosure(parameters: Parameters, point: Ball, bits: int) -> Ball:
    """A ball that holds the values on ``point``, worked out to ``bits``. On the cut, they are the limits from below."""
    z = ComplexBallField(bits)(point) * parameters.scale
    value = z.hypergeometric(list(parameters.top()), list(parameters.bottom()))
    if parameters.excess or not 2 * z.below_abs() > 1 or (z - 1).contains_zero():
        return value
    if 2 * value.accuracy() > min(bits, z.accuracy()):
        return value
    side = z.imag()
    if side.contains_zero() and not side.is_zero() and not z.real() < 1:  # the ball lies across the cut
        return _continued(parameters, z, 1).union(_continued(parameters, z, -1))
    return _continued(parameters, z, 1 if side > 0 else -1)


def _continued(parameters: Parameters, z: Ball, side: int) -> Ball:
    """The value at ``z`` with scale 1, reached from ``side * i/2``."""
    field, top, bottom = z.parent(), parameters.top(), parameters.bottom()
    t = QQ["t"].gen()
    right, left = prod(t + a for a in top).list(), (t * prod(t + b - 1 for b in bottom)).list()
    over_z = [-b for b in left[:-1]]  # the last row of A; the rows above it shift Y
    over_z_less_1 = [b - a for a, b in zip(right[:-1], left)]  # the last row of B, its only one
    norm = QQ(max(sum(map(abs, over_z)), 1) + sum(map(abs, over_z_less_1))).ceil()
    center, target = field(0, QQ((side, 2))), field(z.mid())
    vector = [_theta_derivative(parameters, center, i) for i in range(len(top))]
    rows, work = (list(map(field, over_z)), list(map(field, over_z_less_1))), 0
    while True:
        distance = min(center.below_abs().lower(), (center - 1).below_abs().lower())
        arrived = (z - center).above_abs().upper() <= distance / 2
        if not arrived and (target - center).below_abs().lower() <= distance / 100:
            return field("nan")  # z is too wide for its distance to 0 and 1
        reach = min(distance / 2.01 / (target - center).above_abs().upper(), 1) if not arrived else 1
        following = z if arrived else field((center + (target - center) * field(reach)).mid())
        work += 300 * len(top) * (field.precision() + 5 * norm)
        limits.check("steps", work, "the cost of the analytic continuation", "use a point inside the disc")
        vector = _taylor_step(vector, center, following - center, rows, norm)
        if arrived:
            return vector[0]
        center = following


def _theta_derivative(parameters: Parameters, z: Ball, order: int) -> Ball:
    """``(z d/dz)^order`` of the series with scale 1. From ``k = 1`` on, its terms are hypergeometric too."""
    if not order:
        return z.hypergeometric(list(parameters.top()), list(parameters.bottom()))
    first: Rational = prod(parameters.top()) / prod(parameters.bottom())
    rest = parameters.shift(1).hadamard(Parameters.over([2] * order, [1] * order, 1, QQ.one()))
    return first * z * z.hypergeometric(list(rest.top()), list(rest.bottom()))


def _taylor_step(
    vector: list[Ball], center: Ball, step: Ball, rows: tuple[list[Ball], list[Ball]], norm: int
) -> list[Ball]:
    """``Y(center + step)``, for a step of at most half of ``R``. Each list holds the terms of one degree."""
    field = center.parent()
    size = max(y.above_abs().upper() for y in vector)
    majorant, n = field.base().one(), 0  # binomial(M + n - 1, n) / 2^n
    total = term = vector
    by_z = by_z_less_1 = [field.zero()] * len(vector)  # the terms of Y/z and of Y/(z - 1), times the step
    to_zero, to_one, small = step / center, step / (center - 1), field.base()(2) ** -field.precision()
    while n < 2 * norm or not majorant < small:
        by_z = [(y - u) * to_zero for y, u in zip(term, by_z)]
        by_z_less_1 = [(y - u) * to_one for y, u in zip(term, by_z_less_1)]
        last = sum(a * u for a, u in zip(rows[0], by_z)) + sum(b * u for b, u in zip(rows[1], by_z_less_1))
        majorant, n = majorant * (norm + n) / (2 * n + 2), n + 1
        term = [u / n for u in (*by_z[1:], last)]
        total = [a + b for a, b in zip(total, term)]
    # From n >= 2M on, each term of the majorant is at most 3/4 of the one before.
    return [y.add_error(field(3 * majorant * field.base()(size))) for y in total]
