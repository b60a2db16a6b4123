"""The picture of an automaton. Places are complex numbers, in units of the usual length of an edge."""

from __future__ import annotations

from itertools import groupby

import numpy
import sage.all as sage

from .. import limits
from ..modular.automaton import Automaton
from ..sage_types import Array, Graphics

_INK, _FILL, _START = "#1f5fa8", "#e8f0fa", "#c8372d"
_RADIUS = 0.2

#: Where the points of a curve are taken, and the bends that an edge may have.
_TIMES = numpy.linspace(0, 1, 61)
_BENDS = (0, 0.3, -0.3, 0.55, -0.55, 0.85, -0.85, 1.3, -1.3)


def draw(automaton: Automaton, options: dict[str, object]) -> Graphics:
    count = len(automaton.moves)
    limits.check("states", 10 * count, "10 times the number of states to draw", "use automaton() or to_walnut()")
    edges: dict[tuple[int, int], list[int]] = {}
    for i, targets in enumerate(automaton.moves):
        for digit, j in enumerate(targets):
            edges.setdefault((i, j), []).append(digit)
    places = _layout(count, list(edges))
    curves = {(i, j): _edge(places, i, j, (j, i) in edges) for i, j in edges if i != j}
    outward = _free_direction(places[0], [places[1:], *curves.values()], -1)
    start = places[0] + outward * (_RADIUS + 0.35 * (1 - _TIMES))
    for i in (i for i, j in edges if i == j):
        away = _free_direction(places[i], [numpy.delete(places, i), start, *curves.values()], 1j)
        ring = places[i] + away * (1.5 * _RADIUS - 0.75 * _RADIUS * numpy.exp(2j * numpy.pi * _TIMES))
        curves[i, i] = ring[abs(ring - places[i]) >= _RADIUS]

    picture = _arrow(start, _START) + sage.text("start", _xy(start[0] + 0.15 * outward), color=_START, fontsize=10)
    taken = list(places)
    for (i, j), curve in curves.items():
        others = numpy.concatenate([start, *(other for other in curves.values() if other is not curve)])
        spots = curve[len(curve) // 2 :][:1] if i == j else curve[len(curve) // 5 : 3 * len(curve) // 4]
        room = numpy.minimum(numpy.minimum(_distance(spots, numpy.array(taken)) / 2, _distance(spots, others)), 0.15)
        spot = spots[numpy.argmax(room - 1e-4 * abs(numpy.arange(len(spots)) - len(spots) / 2))]
        taken.append(spot)
        picture += _arrow(curve, _INK)
        picture += sage.text(
            _label(edges[i, j]), _xy(spot), color="black", fontsize=9, background_color="white", zorder=6
        )
    for i, (place, output) in enumerate(zip(places, automaton.outputs)):
        picture += sage.circle(_xy(place), _RADIUS, fill=True, facecolor=_FILL, edgecolor=_INK, zorder=7)
        picture += sage.text(f"q{i}\n{output}", _xy(place), color="black", fontsize=9, zorder=8)

    extent = numpy.concatenate(
        [places - _RADIUS * (1 + 1j), places + _RADIUS * (1 + 1j), start + 0.3 * outward, *curves.values()]
    )
    (left, low), (right, high) = ((f(extent.real), f(extent.imag)) for f in (min, max))
    frame = {"xmin": left - 0.1, "xmax": right + 0.1, "ymin": low - 0.1, "ymax": high + 0.1}
    size = tuple(float(1.45 * side + 0.5) for side in (right - left, high - low))  # text keeps its size beside a state
    picture.set_aspect_ratio(1)
    picture._set_extra_kwds({"axes": False, "figsize": size, **{key: float(v) for key, v in frame.items()}, **options})
    return picture


def _xy(z: complex) -> tuple[float, float]:
    return float(z.real), float(z.imag)


def _distance(points: Array, obstacles: Array) -> Array:
    return abs(points[:, None] - obstacles).min(axis=1, initial=9)


def _layout(count: int, edges: list[tuple[int, int]]) -> Array:
    """Stress majorisation, from columns by depth: places are about as far apart as states are in the graph."""
    steps = numpy.full((count, count), float(count))
    for i, j in edges:
        steps[i, j] = steps[j, i] = 1
    numpy.fill_diagonal(steps, 0)
    for via in range(count):
        steps = numpy.minimum(steps, steps[:, via, None] + steps[via])
    places = numpy.array([depth + 1j * (steps[0, :i] == depth).sum() for i, depth in enumerate(steps[0])])
    weights = 1 / numpy.where(steps, steps, numpy.inf) ** 2
    for _ in range(300 if count > 1 else 0):
        gaps = places[:, None] - places
        places = (weights * (places + steps * gaps / (abs(gaps) + 1e-9))).sum(axis=1) / weights.sum(axis=1)
    nearest = (abs(places[:, None] - places) + numpy.eye(count)).min()
    return places * max(1.1, 0.95 / max(nearest, 0.1))


def _edge(places: Array, i: int, j: int, has_reverse: bool) -> Array:
    """The least bent arc that clears the other states. An edge and its reverse bend to different sides."""
    a, b, others = places[i], places[j], numpy.delete(places, [i, j])
    arcs = [
        a + (b - a) * _TIMES + 2j * bend * (b - a) / abs(b - a) * _TIMES * (1 - _TIMES)
        for bend in _BENDS
        if bend > 0 or not has_reverse
    ]
    arc = max(arcs, key=lambda arc: min(_distance(arc, others).min(), 1.8 * _RADIUS))
    return arc[(abs(arc - a) >= 0.9 * _RADIUS) & (abs(arc - b) >= _RADIUS)]


def _free_direction(place: complex, obstacles: list[Array], preferred: complex) -> complex:
    directions = preferred * numpy.exp(2j * numpy.pi * numpy.arange(24) / 24)
    room = _distance(place + 2 * _RADIUS * directions, numpy.concatenate(obstacles))
    return complex(directions[numpy.argmax(numpy.minimum(room, 0.35) + 1e-3 * (directions / preferred).real)])


def _arrow(curve: Array, color: str) -> Graphics:
    heading = (curve[-1] - curve[-4]) / abs(curve[-1] - curve[-4])
    head = [curve[-1], *(curve[-1] - heading * (0.09 + side * 0.03j) for side in (1, -1))]
    return sage.line(list(map(_xy, curve)), color=color, thickness=1) + sage.polygon(list(map(_xy, head)), color=color)


def _label(digits: list[int]) -> str:
    """Three or more digits in a row become a range."""
    runs = ([digit for _, digit in run] for _, run in groupby(enumerate(digits), lambda pair: pair[1] - pair[0]))
    return ",".join(f"{run[0]}-{run[-1]}" if len(run) > 2 else ",".join(map(str, run)) for run in runs)
