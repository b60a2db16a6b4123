"""The first terms of a series modulo a prime, or modulo a power of one."""

from __future__ import annotations

from typing import Any

from ..integers import split
from ..padic.local import Local
from ..parameters import Parameters
from ..series import length, ratios
from .polynomials import from_integers, inflate
from .sections import Sections, units


def modulo_prime(series: Parameters, count: int, ring: Any) -> Any:
    """The terms below ``count`` in ``ring = GF(p)[x]``. Each Dwork relation multiplies the precision by ``p``."""
    p, sections = int(ring.characteristic()), Sections()
    known: dict[tuple[Local, int], Any] = {}

    def expand(state: Local, count: int) -> Any:
        if count <= 1:
            return ring.one() if count == 1 and sections.minimum(state) == 0 else ring.zero()
        if (state, count) not in known:
            total, inner = ring.zero(), -(-count // p)
            for edge in sections.edges(state, stop=count):
                rest = expand(edge.target, inner)
                if rest:
                    total += (from_integers(ring, units(state, edge)) * inflate(rest, p)).shift(edge.low)
            known[state, count] = total.truncate(count)
        return known[state, count]

    return expand(sections.root(series, p), length(series, count))


def modulo_prime_power(series: Parameters, count: int, p: int, k: int) -> list[int]:
    """The terms below ``count >= 1`` of a `p`-integral series modulo ``p^k``, up to the end of the series."""
    q, order, unit, result = p**k, 0, 1, [1]
    for above, below in ratios(series, length(series, count) - 1):
        (up, above), (down, below) = split(above, p), split(below, p)
        order, unit = order + up - down, unit * above * pow(below, -1, q) % q
        result.append(unit * p**order % q if order < k else 0)
    return result
