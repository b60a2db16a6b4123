"""Algebraicity over ``QQ(x)``: the criterion of Fürnsinn and Yurkevich (2024)."""

from __future__ import annotations

from ..parameters import Parameters
from .circle import unit_classes


def is_algebraic(parameters: Parameters) -> bool:
    """Contract the parameters, then apply the interlacing test of Beukers and Heckman."""
    if parameters.last is not None:
        return True
    if parameters.excess:
        return False
    d, top, bottom = parameters.d, list(parameters.alpha), list(parameters.beta)
    for _, a, b in sorted((a - b, a, b) for a in top for b in bottom if a >= b and (a - b) % d == 0):
        while a in top and b in bottom:
            top.remove(a)
            bottom.remove(b)
    if len({g % d for g in top + bottom}) < 2 * len(top):
        return False
    if len(top) <= 1:  # one pair interlaces at both 1 and -1 only if the bottom is an integer
        return all(b % d == 0 for b in bottom)
    return all(_interlaced(top, bottom, c, d) for c in unit_classes(d, patient=True))


def _interlaced(top: list[int], bottom: list[int], c: int, d: int) -> bool:
    """Whether the ``<c gamma>`` alternate in ``(0, 1]``, with a top parameter first."""
    previous = -1
    for a, b in zip(sorted([(a * c - 1) % d for a in top]), sorted([(b * c - 1) % d for b in bottom])):
        if not previous < a < b:
            return False
        previous = b
    return True
