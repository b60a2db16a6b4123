r"""
Coefficients at huge indices, modulo ``p^k`` (the remark after the section operators, refined).

The factors of ``(gamma)_N`` that are prime to ``p`` are consecutive units, and the others
make ``p^N' (D gamma)_N'``, with ``D`` the Dwork map. ``N'`` is ``N // p`` plus a carry,
so one pass over the digits of ``N`` is enough.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from math import inf, prod
from typing import Any

from sage.all import ZZ

from ..integers import split
from ..parameters import Parameters
from ..series import ratios
from .gamma import long_product, unit_products


def valuation_and_unit(series: Parameters, p: int, n: int, k: int = 1, below: Any = inf) -> tuple[int, int]:
    """
    The valuation of the nonzero term ``h_n``, and its unit part modulo ``p^k``.

    The unit is not worked out, and is given as 0, unless the valuation is less than ``below``.
    """
    q = p**k
    if n <= 8 * k:
        return _short_product(series, p, n, q)
    digits = list(map(int, ZZ(n).digits(p)))
    windows = digits  # n // p^i modulo q
    if k > 1:
        window = 0
        windows = [window := (window * p + digit) % q for digit in reversed(digits)][::-1]
    weights = Counter(series.lowest_terms(series.alpha))
    weights.subtract(series.lowest_terms(series.beta))

    (up, above), (down, under) = (split(int(x), p) for x in (series.scale.numerator(), series.scale.denominator()))
    valuation, base, unit, excess = (up - down) * n, above * pow(under, -1, q), 1, 0
    spans, exponents, progressions = [], [], []
    for (a, b), weight in weights.items():
        if b % p == 0:
            lost, rest = split(b, p)
            valuation, base = valuation - weight * lost * n, base * pow(rest, -weight, q)
            progressions.append((a, b, weight))
            continue
        inverse, carry, carries, starts, stops = pow(b, -1, q), 0, 0, [], []
        for digit, window in zip(digits, windows):
            residue = a * inverse % q
            starts.append(residue)
            stops.append(residue + window + carry)
            cut = -residue % p
            carry = digit + carry > cut
            carries += carry
            a = (a + cut * b) // p
        if carry:  # one factor is left
            lost, rest = split(a, p)
            carries, unit = carries + lost, unit * pow(rest * inverse, weight, q)
        valuation, excess = valuation + weight * carries, excess + weight
        spans.append((starts, stops))
        exponents.append(weight)
    if excess:
        valuation += excess * ((n - sum(digits)) // (p - 1))
    if valuation >= below:
        return valuation, 0

    unit *= prod(pow(value, weight, q) for value, weight in zip(unit_products(spans, p, k), exponents))
    for a, b, weight in progressions:
        unit *= pow(long_product(range(a, a + 2 * k * b, b).__getitem__, p, k)(n), weight, q)
    if excess % 2 and (p > 2 or k == 2):
        # Each whole period of units gives -1, by Gauss's form of Wilson's theorem.
        unit *= (-1) ** ((n // p ** (k - 1) - sum(digits[k - 1 :])) // (p - 1) % 2)
    return valuation, unit * pow(base, n % (q - q // p), q) % q


def _short_product(series: Parameters, p: int, n: int, q: int) -> tuple[int, int]:
    valuation, above, below = 0, 1, 1
    for a, b in ratios(series, n):
        (up, a), (down, b) = split(a, p), split(b, p)
        valuation, above, below = valuation + up - down, above * a % q, below * b % q
    return valuation, above * pow(below, -1, q) % q


def valuations(series: Parameters, p: int, indices: Iterable[int]) -> list[int]:
    """The valuations of the given nonzero terms."""
    return [valuation_and_unit(series, p, n, below=-inf)[0] for n in indices]


def residue(series: Parameters, n: int, p: int, k: int, shift: int = 0) -> int:
    """``p^shift h_n`` modulo ``p^k``. It must be `p`-integral."""
    if series.last is not None and n > series.last:
        return 0
    valuation, unit = valuation_and_unit(series, p, n, k, k - shift)
    return unit * p ** (valuation + shift) % p**k if valuation + shift < k else 0
