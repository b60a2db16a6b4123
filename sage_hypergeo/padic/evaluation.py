r"""
Values at `p`-adic points (Section 2.4).

If ``a`` has valuation ``v`` and relative precision ``rho``, moving it within that
precision changes the term ``k >= 1`` by a multiple of ``h_k a^k p^rho``. So the value
is known to ``rho`` digits past the least valuation of those terms, and no further.
"""

from __future__ import annotations

from itertools import accumulate
from math import isqrt
from typing import Any

import gmpy2
from gmpy2 import mpz, xmpz
from sage.all import QQ, ZZ
from sage.misc.verbose import verbose

from .. import limits
from ..parameters import Parameters
from ..series import length, partial_sum, ratios
from . import valuation
from .local import Local


def term_count(local: Local, a: int, b: int, precision: int) -> tuple[int, int]:
    """
    ``(count, loss)``: the terms from ``count`` on have ``val(h_k) + k a/b >= precision``, and
    before it the valuation of ``h_k / h_j`` is at most ``loss`` below ``(k - j) log_radius``.
    """
    growth, last = local.growth(a, b), local.series.last
    if last is not None and growth <= 0:
        return last + 1, local.width() * local.digits_to(last)
    loss = local.width() * local.horizon(a, b, max(precision, 0))
    return length(local.series, max((precision + loss) * b * (local.p - 1) // growth + 1, 1)), loss


def value(series: Parameters, point: Any) -> Any:
    """The sum at ``point``, an element of a `p`-adic field with capped relative precision."""
    field = point.parent()
    if series.last == 0 or point._is_exact_zero():
        return field.one()
    p, e, v = int(field.prime()), int(field.absolute_e()), int(point.valuation())
    local = Local.at(series, p)
    growth = local.growth(v, e)
    if growth <= 0 and series.last is None:
        raise ValueError(
            f"{point} is outside the domain of convergence: its valuation {QQ((v, e))} "
            f"must be above {-local.log_radius()}"
        )
    # Precisions count powers of the uniformizer, as do valuations with the drift v/e.
    known, cap = int(point.precision_relative()), int(field.precision_cap())
    least: Any = valuation.minimum(local, v, e)
    moving: Any = least if least < 0 or known >= cap else valuation.minimum_after_constant(local, v, e)
    precision = min(moving + known, least + cap)
    if not known:
        return field.one().add_bigoh(precision)
    count, loss = term_count(local, v, e, -(-precision // e))
    limits.check("terms", count, "the number of terms to sum")
    limits.check("steps", count * (10 + cap * p.bit_length() // 1000), f"the cost of {count} terms to {cap} digits")
    if count == 1:
        return field.one().add_bigoh(precision)
    if growth < 0 or field.absolute_degree() > 1:
        return _sum_in_field(series, point, count).add_bigoh(precision)

    series, unit = series.scaled(QQ(p) ** v), point.unit_part().lift()
    small = _small_fraction(unit, ZZ(p), known) if count > 2000 else None
    if small is None:
        total = _rectangular_sum(series, p, mpz(unit), count, precision, (growth, p - 1), loss)
    else:
        numerator, denominator = map(mpz, partial_sum(series.scaled(small), count))
        denominator, lost = gmpy2.remove(denominator, p)
        modulus = mpz(p) ** (precision + loss)
        total = numerator * mpz(p) ** loss // mpz(p) ** lost % modulus * gmpy2.invert(denominator, modulus) % modulus
    return field(ZZ(total), precision + loss) >> loss


def _sum_in_field(series: Parameters, point: Any, count: int) -> Any:
    """Term by term. Products lose no relative precision, so Sage's tracking is sharp."""
    field = point.parent()
    total = term = field.one()
    for ratio in ratios(series, count - 1):
        term = term * point * field(QQ(ratio))
        total += term
    return total


def _small_fraction(unit: Any, p: Any, digits: int) -> Any:
    """A fraction of at most 128 bits that has the same digits as ``unit``, if there is one."""
    modulus, short = p**digits, p ** min(digits, 260 // (p.nbits() - 1) + 1)
    try:
        fraction = (unit % short).rational_reconstruction(short)
    except (ArithmeticError, ValueError):
        return None
    fits = fraction.height().nbits() <= 128 and (unit * fraction.denominator() - fraction.numerator()) % modulus == 0
    return fraction if fits else None


def _rectangular_sum(
    series: Parameters, p: int, unit: Any, count: int, precision: int, gain: tuple[int, int], loss: int
) -> Any:
    """
    ``p^loss`` times the sum of ``h_k unit^k`` for ``k < count``, modulo ``p^(precision + loss)``.

    Horner's rule runs backwards by blocks. Within a block it needs only stored powers of
    ``unit`` and products by small integers. ``tail`` is ``p^loss`` times the rest of the sum
    divided by its first term, hence an integer. That term has valuation at least
    ``start * gain - loss``, so the early blocks of the loop need few digits.
    """
    prime, block = mpz(p), count - 1 if count < 48 else max(20, isqrt(count) // 3)
    most = precision + 2 * loss
    modulus = prime**most
    powers = list(accumulate([unit] * block, lambda a, b: a * b % modulus, initial=prime**loss))
    # The stored powers, and last unit^block, cut to fewer and fewer digits.
    stages = [(most, [*powers, gmpy2.powmod(unit, block, modulus)])]
    stride = max(most // 8, 1000 // p.bit_length(), 1)
    for digits in range(most - stride, stride // 2, -stride):
        cut = prime**digits
        stages.append((digits, [x % cut for x in stages[-1][1]]))

    tail, (above, below) = None, series.ratios(range(count - 2, -1, -1))
    for start in reversed(range(0, count - 1, block)):
        size, digits = min(block, count - 1 - start), most - start * gain[0] // gain[1]
        while stages[-1][0] < digits:
            stages.pop()
            if count > 10**4:
                verbose(f"value at {p}: {count - start} of {count} terms", level=1)
        short = stages[-1][1]
        total, denominator = xmpz(short[size] if tail is None else tail * short[-1] % modulus), xmpz(1)
        for power, a, b in zip(short[size - 1 :: -1], above, below):
            denominator *= b
            total *= a
            total += power * denominator
        modulus = prime**digits
        denominator, lost = gmpy2.remove(denominator, prime)
        tail = _divide(gmpy2.divexact(total, prime**lost), denominator, modulus)
    return tail % prime ** (precision + loss)


def _divide(numerator: Any, denominator: Any, modulus: Any) -> Any:
    """A quotient modulo ``modulus``, without a product of two long numbers if the denominator is short."""
    size = abs(denominator)
    if size >= modulus or size == 1:
        return numerator * gmpy2.invert(denominator, modulus) % modulus
    multiple = -(numerator % size) * gmpy2.invert(modulus, size) % size
    return gmpy2.divexact(numerator + multiple * modulus, denominator) % modulus
