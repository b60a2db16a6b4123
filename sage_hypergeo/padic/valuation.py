r"""
Drifted valuations (Section 2.2), on plain integers.

A drift is a fraction ``a/b``, and all values here are multiplied by ``b``.
``mu[i]`` is the least drifted partial sum on interval ``i`` of the current level.
``mu[0]`` is a true minimum of the drifted valuations, since the higher zigzag
functions vanish on the first interval.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from math import inf
from typing import Any

from sage.all import ZZ
from sage.misc.verbose import verbose

from .. import limits
from ..integers import digit_count, split
from . import zigzag
from .local import Local

#: Integers, with ``inf`` for an empty interval. No sum ever involves ``inf``: it could overflow.
Vector = list[Any]

#: How many levels to search for a proof of unboundedness when the period is long.
_SEARCH = 1000

#: Runs shorter than this many levels are too cheap to check against the limits.
_CHEAP = 1000


def _step(mu: Vector, level: zigzag.Level, cost: int, b: int) -> Vector:
    """One product ``mu * T_r``, where each unit of the new digit costs ``cost``."""
    least, result = min(mu), []
    size, w, digit, start = len(mu), 0, 0, 0
    for cut, rank, _, weight in level:
        if cut == digit:
            best = min(mu[start : rank + 1])
            if best is not inf:
                best += cut * cost + w
        elif not cost and cut - digit > 1:
            best = least + w
        else:
            # Of the whole digits in between, only the cheapest counts, and it beats one of the two ends.
            if cut - digit == 1 or cost < 0:
                best = min(mu[: rank + 1]) + cut * cost
            else:
                best = least + (digit + 1) * cost
            if cut - digit > 1 and cost < 0:
                best = min(best, least + (cut - 1) * cost)
            elif start < size and (other := min(mu[start:])) is not inf:
                best = min(best, other + digit * cost)
            best += w
        result.append(best)
        w, digit, start = w + b * weight, cut, rank + 1
    return result


def _minima(local: Local, cuts: list[tuple[int, int]], a: int, b: int) -> Iterator[Vector]:
    """The vectors ``mu_1, mu_2, ...``, starting from the index 0 alone."""
    p, cost, drag = local.p, a + b * local.slope, b * local.series.excess
    mu: Vector = [inf] * len(cuts)
    mu[0] = 0
    for level in zigzag.levels(cuts, local.series.d, p):
        mu = _step(mu, level, cost, b)
        yield mu
        cost = cost * p + drag


def minimum(local: Local, a: int = 0, b: int = 1, floor: Any = -inf) -> int | None:
    """``b`` times the least of ``val(h_k) + k a/b``; ``None`` if these are unbounded or go below ``floor``."""
    series, growth = local.series, local.growth(a, b)
    if floor > 0 or (growth < 0 and series.last is None):
        return None
    if growth >= 0 and a + b * local.slope >= 0 and series.has_only_factorials_below():
        return 0  # k! divides every rising factorial
    if growth == 0 and series.last is None:
        return _minimum_on_boundary(local, a, b, floor)
    cuts, depth = series.cuts(), local.depth(a, b) or 0
    if depth > _CHEAP:
        limits.check(
            "steps", len(cuts) * depth**2 * local.p.bit_length() // 500, f"the cost of {depth} levels of the recurrence"
        )
    for mu in islice(_minima(local, cuts, a, b), depth):
        if mu[0] < floor:
            return None
    return mu[0]


def _minimum_on_boundary(local: Local, a: int, b: int, floor: Any) -> int | None:
    """The case ``nu = nu_0``, where the matrices are periodic: a search for shortest paths."""
    p, d, cuts = local.p, local.series.d, local.series.cuts()
    e = zigzag.short_period(p, d, _SEARCH)
    # Past these levels the cuts are in the order of `periodic_cuts`, up to a phase.
    settled = digit_count(2 * local.largest_numerator(), p) + (0 if e else _SEARCH)
    if e and not local.series.excess and not zigzag.may_be_negative(cuts, d, p, settled + e - 1):
        return 0
    # A negative path from the first interval to itself can be repeated without end.
    for mu in islice(_minima(local, zigzag.periodic_cuts(cuts, d), a, b), (e or _SEARCH) + digit_count(d, p) + 1):
        if mu[0] < 0:
            return None

    vectors = _minima(local, cuts, a, b)
    for mu in islice(vectors, settled):
        if mu[0] < floor:
            return None
    e = e or zigzag.period(p, d, "stay inside the disc of convergence (a larger drift, a smaller log_radius)")
    best = mu
    # Bellman and Ford: with no negative cycle, the minima settle after one round for each interval.
    for turn in range(len(cuts) + 1):
        if e > _SEARCH:
            verbose(f"valuation at {p}: period {turn + 1} of at most {len(cuts) + 1}, {e} levels each", level=1)
        for mu in islice(vectors, e):
            if mu[0] < floor:
                return None
        if all(new >= old for new, old in zip(mu, best)):
            return best[0]
        if turn == 0 and _has_falling_sliver(local, settled, best, mu):
            return None
        best = list(map(min, mu, best))
    return None


def _has_falling_sliver(local: Local, r: int, before: Vector, after: Vector) -> bool:
    """
    Whether the minimum fell, over the period from level ``r``, between two cuts an integer apart.

    Only such an interval leads to itself, so it falls by as much in every period.
    """
    p, d, cuts = local.p, local.series.d, local.series.cuts()
    unit = pow(p, -r, d)
    places = sorted((a * unit - 1) % d for a, _ in cuts)
    return any(places[i] == places[i - 1] and after[i] < before[i] for i in range(1, len(cuts)))


def is_at_least(local: Local, floor: int, drift: int = 0) -> bool:
    """Whether ``val(h_k) + k drift >= floor`` for all ``k``."""
    return minimum(local, drift, 1, floor) is not None


def minimum_after_constant(local: Local, a: int = 0, b: int = 1) -> int | None:
    """Like :func:`minimum`, over ``k >= 1``, for a series that is not constant."""
    p, series = local.p, local.series
    (above,), (below,) = series.ratios(range(1))
    rest = minimum(Local(p, series.shift(1), local.slope), a, b)
    return None if rest is None else rest + a + b * (local.slope + split(above, p)[0] - split(below, p)[0])


def first_index_below(local: Local, bound: int, a: int = 0, b: int = 1) -> int:
    """The least ``k`` with ``b val(h_k) + a k < bound``. There must be one."""
    if bound > 0:
        return 0
    p, cuts, cost = local.p, local.series.cuts(), a + b * local.slope
    mu: Vector = [0] + [inf] * (len(cuts) - 1)
    history = []
    for level in zigzag.levels(cuts, local.series.d, p):
        history.append((mu, level, cost))
        if len(history) % _CHEAP == 0:
            size = len(history) * len(cuts) * (200 + (cost.bit_length() + b.bit_length()) // 8)
            limits.check("memory", size, f"the size in bytes of the first {len(history)} levels of the recurrence")
        mu, cost = _step(mu, level, cost, b), cost * p + b * local.series.excess
        if mu[0] < bound:
            break
    # From the leading digit down, take the least (digit, interval) that can still get below the bound.
    digits, interval = [], 0
    for mu, level, cost in reversed(history):
        w, blocks = next(islice(zigzag.pieces(level), interval, None))
        bound -= b * w
        options = []
        for low, high, start, stop in blocks:
            for j in range(start, stop):
                if mu[j] is not inf:
                    digit = low if cost >= 0 else max(low, (mu[j] - bound) // -cost + 1)
                    if digit <= high and mu[j] + digit * cost < bound:
                        options.append((digit, j))
        digit, interval = min(options)
        digits.append(digit)
        bound -= digit * cost
    return int(ZZ(digits[::-1], p))


def position(local: Local, least: int, a: int = 0, b: int = 1) -> int:
    """The first index that reaches ``least``, the result of :func:`minimum`."""
    return first_index_below(local, least + 1, a, b)
