"""Pictures of Newton polygons, zigzag functions and parameters."""

from __future__ import annotations

import cmath
import math
from collections import Counter
from collections.abc import Callable

import sage.all as sage
from sage.all import QQ, ZZ, Infinity, Rational

from ..padic.coefficients import valuations
from ..padic.local import Local
from ..padic.points import Vertex
from ..parameters import Parameters
from ..sage_types import Extended, Graphics
from ..series import Series

_BLUE, _RED, _GREY = "#1f5fa8", "#c8372d", "#8a8f98"

#: At most about so many terms are drawn; beyond that they are sampled.
_POINTS = 1500


def _finish(
    picture: Graphics, labels: tuple[str, str], defaults: dict[str, object], options: dict[str, object]
) -> Graphics:
    picture.axes_labels(list(labels))
    if "ticks" in options:  # our labels belong to our own ticks
        defaults.pop("tick_formatter", None)
    picture._set_extra_kwds(
        {"frame": True, "axes": False, "axes_labels_size": 1.2, "figsize": (7, 4), **defaults, **options}
    )
    return picture


def _power_of_ten(e: int) -> str:
    return f"${10**e}$" if e < 3 else f"$10^{{{e}}}$"


def newton_polygon(
    series: Series,
    p: int,
    vertices: list[Vertex],
    slope: Extended,
    logarithmic: bool | None,
    options: dict[str, object],
) -> Graphics:
    """
    The terms over their hull. ``slope`` follows the last vertex.

    On a logarithmic axis straight edges look curved, and the linear growth of the valuations would hide all
    else, so it is taken off.
    """
    factor, first, parameters = series
    height, reach = factor.valuation(p), int(vertices[-1][0])
    end = reach + max((reach - first) // 2, min(p * p, 200), 30)
    end = end if parameters.last is None else min(end, first + parameters.last)
    if logarithmic is None:
        logarithmic = end - first > _POINTS or end >= 10**15
    if not logarithmic and end >= 10**300:
        raise ValueError(f"an index of {ZZ(end).ndigits()} digits needs logarithmic=True")
    trend = Local.at(parameters, p).log_radius() if logarithmic else 0

    def place(k: int, v: Rational) -> tuple[float, float]:
        return math.log10(int(k) + 1) if logarithmic else float(k), float(v - trend * k)

    def sample(start: int, stop: int, count: int) -> list[int]:
        if stop - start <= count:
            return list(range(start, stop + 1))
        if not logarithmic:
            return [start + (stop - start) * i // count for i in range(count + 1)]
        field = sage.RealField(stop.bit_length() + 20)
        ratio = (field(stop + 1) / (start + 1)).nth_root(count)
        return sorted({start, stop, *(max(int((start + 1) * ratio**i) - 1, start) for i in range(1, count))})

    def edge(start: Vertex, stop: int, rate: Rational) -> list[tuple[float, float]]:
        return [place(k, start[1] + rate * (k - start[0])) for k in sample(int(start[0]), stop, 60)]

    indices = sample(first, end, _POINTS)
    heights = valuations(parameters, p, (k - first for k in indices))
    dots = [place(k, v + height) for k, v in zip(indices, heights)]
    label = "terms" if len(indices) > end - first else "terms (a sample)"
    picture = sage.points(dots, color=_GREY, size=9, legend_label=label)
    hull = [xy for a, b in zip(vertices, vertices[1:]) for xy in edge(a, int(b[0]), (b[1] - a[1]) / (b[0] - a[0]))]
    if hull:
        picture += sage.line(hull, color=_BLUE, thickness=2, legend_label="Newton polygon")
    if slope is not Infinity and end > reach:
        picture += sage.line(edge(vertices[-1], end, slope), color=_BLUE, thickness=2, linestyle="--")
    picture += sage.points([place(*v) for v in vertices], color=_RED, size=40, zorder=5, legend_label="vertices")
    picture.set_legend_options(loc="upper left", shadow=False, back_color="white", font_size="small")

    defaults: dict[str, object] = {}
    if logarithmic:
        top = int(math.log10(end + 1))
        exponents = range(0, top + 1, top // 8 + 1)
        defaults["ticks"] = [[0.0, *(math.log10(10**e + 1) for e in exponents if e or top < 12)], None]
        defaults["tick_formatter"] = [["$0$", *(_power_of_ten(e) for e in exponents if e or top < 12)], None]
    removed = f" {'-' if trend > 0 else '+'} {sage.latex(abs(trend)) if abs(trend) != 1 else ''}k" if trend else ""
    return _finish(picture, ("$k$", rf"$\mathrm{{val}}_{{{p}}}(h_k){removed}$"), defaults, options)


def zigzag(local: Local, r: int, w: Callable[[int], int], options: dict[str, object]) -> Graphics:
    """One period of ``w = w_r``. Breakpoints too close to tell apart share a label."""
    period, d = local.p**r, local.parameters.d
    inverse = pow(-d, -1, period)
    jumps = sorted((a * inverse % period + 1, QQ((a, d)), weight) for a, weight in local.parameters.cuts() if weight)
    ends = sorted({0, period, *(k for k, _, _ in jumps)})
    values = [int(w(k)) for k in ends]
    unit = 1 if period < 10**6 else period  # long periods are drawn as fractions of p^r
    path = [(k / unit, v) for start, stop, v in zip(ends, ends[1:], values) for k in (start, stop)]
    picture = sage.line([(0, 0), (period / unit, 0)], color=_GREY, thickness=0.6)
    picture += sage.line([*path, (period / unit, values[-1])], color=_BLUE, thickness=2)
    picture += sage.points([(k / unit, v) for k, v in zip(ends, values)], color=_BLUE, size=30, zorder=5)

    groups: list[list[tuple[int, Rational, int]]] = []
    for jump in jumps:
        if groups and 9 * (jump[0] - groups[-1][0][0]) < period:
            groups[-1].append(jump)
        else:
            groups.append([jump])
    top, span = max(values), max(max(values) - min(values), 1)
    for group in groups:
        for row, (k, gamma, weight) in enumerate(group):
            color, name = (_BLUE, r"\alpha") if weight > 0 else (_RED, r"\beta")
            where = f"{k}: " if unit == 1 else ""
            y = top + span * (0.12 + 0.12 * row)
            picture += sage.line([(k / unit, min(values)), (k / unit, y - 0.05 * span)], color=color, linestyle=":")
            picture += sage.text(f"${where}{name} = {gamma}$", (k / unit, y), color=color, fontsize=9)
    defaults = {
        "xmin": -0.03 * (period / unit),
        "xmax": 1.08 * (period / unit),
        "ymax": top + span * 0.12 * (max(map(len, groups), default=0) + 1),
        "ticks": [None, list(range(min(values), top + 1, span // 10 + 1))],
    }
    return _finish(picture, ("$k$" if unit == 1 else f"$k / {local.p}^{{{r}}}$", f"$w_{{{r}}}(k)$"), defaults, options)


def parameter_circle(parameters: Parameters, multiplier: int, options: dict[str, object]) -> Graphics:
    """Top parameters are named outside the circle, and bottom ones, with the 1 of ``k!``, inside."""
    d, (top, bottom) = parameters.d, parameters.classical()
    picture = sage.circle((0, 0), 1, color=_GREY)
    sides = ((top, "top", _BLUE, "o", 110, 1.2), ([*bottom, d], "bottom", _RED, "s", 40, 0.78))
    for numerators, label, color, marker, size, radius in sides:
        names: dict[int, list[str]] = {}
        for a, times in sorted(Counter(numerators).items()):
            names.setdefault(a * multiplier % d, []).append(f"{QQ((a, d))}" + (f" (×{times})" if times > 1 else ""))
        places = {a: cmath.exp(2j * math.pi * (a / d)) for a in names}
        if places:
            spots = [(z.real, z.imag) for z in places.values()]
            picture += sage.points(spots, color=color, marker=marker, size=size, zorder=200 - size, legend_label=label)
        for a, z in places.items():
            picture += sage.text("\n".join(names[a]), (radius * z.real, radius * z.imag), color=color, fontsize=9)
    picture.set_legend_options(loc="center", shadow=False, back_color="white", font_size="small")
    defaults = {"aspect_ratio": 1.0, "figsize": (5, 5), "xmin": -1.4, "xmax": 1.4, "ymin": -1.4, "ymax": 1.4}
    turn = rf"2\pi{'' if multiplier == 1 else rf'({multiplier})'}\gamma"
    return _finish(picture, (rf"$\cos {turn}$", rf"$\sin {turn}$"), defaults, options)
