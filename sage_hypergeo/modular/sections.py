r"""
Section operators and Dwork relations (Section 3.2).

A *state* is a :class:`.Local` series ``H`` with a finite valuation ``V``. It stands for
``G = p^-V H`` modulo ``p``, which is not zero. The section ``r`` of ``H`` is multiplicatively
congruent to ``h_r`` times the series :func:`image`, so the section ``r`` of ``G`` is zero or a
constant times another state. The digits ``r`` fall into runs with the same image.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import accumulate
from typing import Any, NamedTuple

from .. import limits
from ..integers import split
from ..padic import valuation
from ..padic.coefficients import valuation_and_unit
from ..padic.local import Local
from ..parameters import CONSTANT, Parameters
from ..series import length
from .polynomials import check_degree, from_integers


class Term(NamedTuple):
    """The series ``coefficient * x^power * series`` modulo ``p``, where ``series`` is `p`-integral."""

    coefficient: int
    power: int
    series: Parameters


class Edge(NamedTuple):
    """For ``low <= r <= high``, the section ``r`` is a unit times ``p^cost`` times ``target``."""

    low: int
    high: int
    target: Local
    cost: int


def image(state: Local, r: int, precision: int = 1) -> Local:
    """The series of the paper's proposition on sections, or 1 if that is all it is modulo ``p^precision``."""
    p, series = state.p, state.series.dwork(state.p, r)
    if series.excess % 2 and p > 2:
        series = series.scaled(-1)
    result = Local(p, series, state.slope + state.growth())
    if series.last == 0 or (result.growth() > 0 and (valuation.minimum_after_constant(result) or 0) >= precision):
        return Local(p, CONSTANT, 0)
    return result


def leading_term(state: Local, least: int) -> Term:
    """The state, whose valuation is ``least``, written from its first nonzero term on."""
    start = valuation.position(state, least)
    return Term(valuation_and_unit(state.series, state.p, start)[1], start, state.unfolded().shift(start))


def section(series: Parameters, p: int, r: int) -> Term | None:
    """The section ``r >= 0`` of a `p`-integral series, or ``None`` if it is zero."""
    if series.last is not None and r > series.last:
        return None
    state = Local.at(series, p)
    target = image(state, r)
    least = _finite_minimum(target)
    order, unit = valuation_and_unit(series, p, r, below=1 - least)
    if order + least > 0:
        return None
    coefficient, power, rest = leading_term(target, least)
    return Term(coefficient * unit % p, power, rest)


def _finite_minimum(state: Local) -> int:
    least = valuation.minimum(state)
    assert least is not None, "a section of a bounded series is bounded"
    return least


class Sections:
    """The graph of states, explored on demand, modulo ``p^precision``. It lives for one call."""

    def __init__(self, precision: int = 1) -> None:
        self._precision = precision
        self._minima: dict[Local, int] = {}

    def root(self, series: Parameters, p: int) -> Local:
        """The state of a `p`-integral series."""
        state = Local.at(series, p)
        self._minima[state] = 0
        return state

    def minimum(self, state: Local) -> int:
        """``V``."""
        if state not in self._minima:
            self._minima[state] = _finite_minimum(state)
        return self._minima[state]

    def edges(self, state: Local, slack: int = 1, stop: int | None = None) -> Iterator[Edge]:
        """The edges that cost less than ``slack``, for the digits below ``stop``. It takes no time in ``p``."""
        p, series, slope = state
        end = length(series, p if stop is None else min(stop, p))
        limits.check("states", len(self._minima) // (2 * state.width() + 2), "the number of states found so far")
        inverse = pow(-series.d, -1, p)
        low, order = 0, -self.minimum(state)  # val(h_r) - V = order + slope r, on the current run
        for digit, a, weight in sorted((a * inverse % p, a, weight) for a, weight in series.cuts()):
            if low <= digit:
                high, target = min(digit, end - 1), image(state, low, self._precision)
                if order + min(slope * low, slope * high) == 0:  # no cost is negative, and no V is positive
                    self._minima[target] = 0
                cost = order + self.minimum(target)
                if slope:
                    for r in range(low, high + 1) if slope > 0 else range(high, low - 1, -1):
                        if cost + slope * r >= slack:
                            break
                        yield Edge(r, r, target, cost + slope * r)
                elif cost < slack:
                    yield Edge(low, high, target, cost)
                low = digit + 1
            if low >= end:
                return
            order += weight * split(a + digit * series.d, p)[0]


def units(state: Local, edge: Edge) -> list[int]:
    """The constants of the sections along an edge. No term ratio in a run has a factor ``p``."""
    p, series = state.p, state.series
    limits.check("terms", edge.high - edge.low + 1, f"the number of digits modulo {p} to go through", "use section(r)")

    def times(a: int, b: int) -> int:
        return a * b % p

    result = [valuation_and_unit(series, p, edge.low)[1]]
    for start in range(edge.low, edge.high, 4096):
        above, below = series.ratios(range(start, min(start + 4096, edge.high)))
        rest = list(accumulate(reversed(list(below)), times, initial=1))  # one inversion serves the whole chunk
        first = result.pop() * pow(rest[-1], -1, p) % p
        result += map(times, accumulate(above, times, initial=first), reversed(rest))
    return result


def dwork_relation(series: Parameters, ring: Any, shift: int) -> dict[Parameters, Any]:
    """Polynomials ``P`` with ``x^shift h = sum P g^p``, by the parameters of ``g``."""
    p, sections = int(ring.characteristic()), Sections()
    state = sections.root(series, p)
    relation: dict[Parameters, Any] = {}
    for edge in sections.edges(state):
        coefficient, power, target = leading_term(edge.target, sections.minimum(edge.target))
        offset = shift + p * power
        check_degree(offset + edge.high, "the Dwork relation", "use section(r)")
        term = (from_integers(ring, units(state, edge)) * from_integers(ring, [coefficient])).shift(offset + edge.low)
        relation[target] = relation[target] + term if target in relation else term
    return relation
