r"""
Products of consecutive units modulo ``p^k``: quotients of Morita's `\Gamma_p`, up to sign.

Sage evaluates `\Gamma_p` afresh at each point, in ``O(p k)`` steps. A far
coefficient needs thousands of points, so this module prepares once for all.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable
from functools import lru_cache
from itertools import accumulate
from math import factorial

from .. import limits
from ..integers import product_modulo, split

#: Tables are made up to this modulus (80 MB).
_LARGEST_TABLE = 10**7 + 100


def long_product(factor: Callable[[int], int], p: int, k: int) -> Callable[[int], int]:
    r"""
    The function ``T -> factor(0) ... factor(T - 1)`` modulo ``p^k``, for a unit ``factor(t)``
    that is a polynomial in ``X = p t`` over ``Z_p``.

    Let ``Phi(T)`` be that product divided by ``factor(0)^T``. Its ``j``-th difference is ``Phi`` times
    a polynomial in ``X`` and ``p``. If ``X`` weighs 1 and ``p`` weighs 2, each difference adds 1 to
    the weight. So the Mahler coefficients of ``Phi`` vanish modulo ``p^k`` from ``j = 2k`` on.
    """
    q, size = p**k, 2 * k
    first = factor(0)
    inverse = pow(first, -1, q)
    row = list(accumulate(range(size - 1), lambda phi, t: phi * factor(t) * inverse % q, initial=1))
    differences = []
    while row:
        differences.append(row[0])
        row = [(b - a) % q for a, b in zip(row, row[1:])]
    # The Mahler series over the denominator (size - 1)!, for Horner's rule.
    lost, unit = split(factorial(size - 1), p)
    modulus, scale, horner = q * p**lost, pow(unit, -1, q), []
    for j in reversed(range(size)):
        horner.append((j, differences[j] * scale % modulus))
        scale = scale * j % modulus

    def product(count: int) -> int:
        total, t = 0, count % modulus
        for j, term in horner:
            total = (total * (t - j) + term) % modulus
        return total // p**lost * pow(first, count % (q - q // p), q) % q

    return product


def _consecutive(start: int, stop: int, p: int, q: int) -> int:
    """The product of the integers in ``[start, stop)`` that are prime to ``p``."""
    result = 1
    for base in range(start - start % p, stop, p):
        result = result * product_modulo(range(max(start, base + 1), min(stop, base + p)), q) % q
    return result


@lru_cache(maxsize=2)
def _table(p: int, q: int) -> array[int]:
    """``_consecutive(0, y)`` for ``y <= 2q``."""
    table, value = array("I", [1]), 1
    for j in range(q):
        if j % p:
            value = value * j % q
        table.append(value)
    table.extend(table[1:] if value == 1 else array("I", map(q.__sub__, table[1:])))
    return table


@lru_cache(maxsize=8)
def _whole_blocks(p: int, k: int) -> Callable[[int], int]:
    """``T -> _consecutive(0, p T)``."""
    return long_product(lambda t: _consecutive(p * t, p * t + p, p, p**k), p, k)


def unit_products(spans: list[tuple[list[int], list[int]]], p: int, k: int) -> list[int]:
    """
    For each pair (starts, stops) of lists of integers in ``[0, 2 p^k]``, the product
    modulo ``p^k`` of the integers prime to ``p`` in all the ranges ``[start, stop)``.
    """
    q = p**k
    direct = sum(sum(stops) - sum(starts) for starts, stops in spans)
    if q <= _LARGEST_TABLE and q <= 2 * direct + 2000 and (k == 1 or q <= 10**5):
        at: Callable[[int], int] = _table(p, q).__getitem__
    else:
        points = {y for span in spans for side in span for y in side}
        words = 1 + q.bit_length() ** 2 // 10**5
        interpolated = 2 * k * (p + k) + sum(y % p + 8 * k for y in points)
        what = f"the number of products modulo {p}^{k}"
        limits.check("steps", min(direct, interpolated) * words, what)
        if direct <= interpolated:
            return [product_modulo([_consecutive(a, b, p, q) for a, b in zip(*span)], q) for span in spans]
        blocks = _whole_blocks(p, k)
        at = {y: blocks(y // p) * _consecutive(y - y % p, y, p, q) % q for y in points}.__getitem__
    return [
        product_modulo(list(map(at, stops)), q) * pow(product_modulo(list(map(at, starts)), q), -1, q) % q
        for starts, stops in spans
    ]
