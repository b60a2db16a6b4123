"""Valuations and Newton polygons of an element at one prime, for the classes over ``QQ`` and ``Qp``."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import Any

from sage.all import QQ, ZZ, Infinity, Integer, Rational
from sage.geometry.newton_polygon import NewtonPolygon

from .. import limits
from ..arguments import read_choice, read_rational
from ..padic import newton_polygon as polygons
from ..padic import recurrence, valuation
from ..padic.local import Local

_MINUS_INFINITY = -Infinity


def drifted_valuation(h: Any, p: int, drift: Any, position: bool, algorithm: str | None = None) -> Any:
    if algorithm is not None:
        read_choice(algorithm, "algorithm", (None, "tropical"))
    a, b = (drift, 1) if type(drift) is int else map(int, read_rational(drift, "the drift").as_integer_ratio())
    if not h:
        return (Infinity, None) if position else Infinity
    local = Local.at(h._series, p)
    if algorithm is None:
        least = valuation.minimum(local, a, b)
    else:
        found = recurrence.tropical_valuation(local, QQ((a, b)))
        least = None if found is None else int(found * b)
    if least is None:
        return (_MINUS_INFINITY, None) if position else _MINUS_INFINITY
    value = QQ((least + a * h._shift, b)) + h._scalar_valuation(p)
    return (value, ZZ(valuation.position(local, least, a, b) + h._shift)) if position else value


def log_radius_of_convergence(h: Any, p: int) -> Any:
    return Local.at(h._series, p).log_radius() if h and h._series.last is None else Infinity


def newton_polygon(h: Any, p: int, log_radius: Any, algorithm: str | None = None) -> Any:
    read_choice(algorithm, "algorithm", (None, "polyhedra"))
    radius, local = log_radius_of_convergence(h, p), Local.at(h._series, p)
    slope = radius if log_radius is None else log_radius
    slope = None if slope is Infinity else read_rational(slope, "log_radius")
    if not h:
        return NewtonPolygon(0)
    if (slope is None and radius is not Infinity) or not polygons.is_finite(local, slope):
        raise ValueError(
            f"infinite Newton polygon; try to truncate it by giving a log radius less than {radius}: "
            f"with log_radius={slope if slope is not None else Infinity} it has no last vertex"
        )
    if algorithm is not None:
        vertices: Any = recurrence.polyhedral_vertices(local, slope)
    else:
        depth = (slope is not None and local.depth(-int(slope.numerator()), int(slope.denominator()))) or 0
        limits.check("memory", depth**2 * p.bit_length(), "the size of the polygon in bytes", "use newton_vertices(p)")
        vertices = polygons.vertices(local, slope)
    order = h._scalar_valuation(p)
    return NewtonPolygon(
        [(k + h._shift, v + order) for k, v in vertices], last_slope=Infinity if slope is None else slope
    )


class NewtonVertices(Iterator[tuple[Integer, Rational]]):
    """The vertices, one by one. Unlike a generator, it pickles, and goes on after an interrupt."""

    def __init__(self, h: Any, p: int, done: int = 0) -> None:
        self._h, self._p, self._done = h, p, done
        self._rest: Iterator[tuple[int, int]] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return self._h.newton_vertices, (self._p,), {"_done": self._done}

    def __next__(self) -> tuple[Integer, Rational]:
        h, rest, self._rest = self._h, self._rest, None
        if not h:
            raise StopIteration
        if rest is None:
            rest = islice(polygons.vertices(Local.at(h._series, self._p)), self._done, None)
        k, v = next(rest)
        vertex = ZZ(k + h._shift), QQ(v + h._scalar_valuation(self._p))
        self._done, self._rest = self._done + 1, rest
        return vertex


def outline(h: Any, p: int, log_radius: Any, edges: int) -> tuple[list[Any], Any]:
    """The vertices to draw, and the slope that follows them: that of the next edge, if they go on for ever."""
    if log_radius is not None or polygons.is_finite(Local.at(h._series, p), None):
        polygon = newton_polygon(h, p, log_radius)
        return polygon.vertices(), polygon.last_slope()
    if edges < 1:
        raise ValueError(f"the number of edges must be at least 1, not {edges}")
    *vertices, (k, v) = islice(NewtonVertices(h, p), edges + 2)
    return vertices, (v - vertices[-1][1]) / (k - vertices[-1][0])
