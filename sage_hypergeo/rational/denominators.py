"""Integrality over all primes and all indices."""

from __future__ import annotations

from sage.all import QQ, ZZ, Integer, Rational

from .. import limits
from ..padic import valuation
from ..padic.local import Local
from ..parameters import Parameters
from ..series import coefficient, common_denominator
from .good_primes import almost_all_good, is_good, suspects

#: So many terms are cheaper to write down than the primes are to find.
_FEW = 64


def first_bad_index(series: Parameters, scalar: Rational, p: int) -> int | None:
    """The least index of a term of ``scalar != 0`` times the series with ``p`` in its denominator."""
    if is_good(series, scalar, p):
        return None
    return valuation.first_index_below(Local.at(series, p), -int(scalar.valuation(p)))


def is_integral(series: Parameters, scalar: Rational) -> bool:
    """Whether all terms of ``scalar != 0`` times the series are integers."""
    if common_denominator(series, _FEW, scalar) > 1:  # one fraction is a proof
        return False
    if series.last is not None and series.last < _FEW:
        return True
    return almost_all_good(series) and all(is_good(series, scalar, p) for p in suspects(series, scalar))


def denominator(series: Parameters, scalar: Rational) -> Integer | None:
    """The least common denominator of the terms of ``scalar != 0`` times the series, if they have one."""
    if series.last is not None and series.last < _FEW:
        return ZZ(common_denominator(series, _FEW, scalar))
    if not almost_all_good(series):
        return None
    powers = {}
    for p in suspects(series, scalar):
        least = valuation.minimum(Local.at(series, p))
        if least is None:
            return None
        powers[p] = max(-least - int(scalar.valuation(p)), 0)
    return _product(powers).numerator()


def eisenstein_constant(series: Parameters) -> Rational | None:
    """The least positive ``C`` that makes the series at ``C x`` integral, if there is one."""
    if series.last == 0:
        return QQ.one()
    if not almost_all_good(series):
        return None
    # Dividing by the first term leaves the least constant an integer, with no prime but the bad ones.
    first = abs(coefficient(series, 1))
    series = series.scaled(1 / first)
    powers = {}
    for p in suspects(series, QQ.one()):
        local, drift = Local.at(series, p), 0
        while not valuation.is_at_least(local, 0, drift):
            drift += 1
        powers[p] = drift
    return _product(powers) / first


def _product(powers: dict[int, int]) -> Rational:
    size = sum(e * p.bit_length() for p, e in powers.items())
    limits.check("bits", size, "the size of the answer in bits", "use valuation(p)")
    return QQ(ZZ.prod(ZZ(p) ** e for p, e in powers.items() if e))
