"""Which base ring a series lives over, and how to read its argument ``scale * x``."""

from __future__ import annotations

from typing import Any

from sage.all import GF, QQ, ZZ, Rational
from sage.categories.commutative_rings import CommutativeRings
from sage.categories.pushout import pushout
from sage.rings.abc import ComplexDoubleField, ComplexField, RealDoubleField, RealField
from sage.rings.fraction_field import FractionField_generic
from sage.rings.laurent_series_ring_element import LaurentSeries
from sage.rings.padics.padic_generic import pAdicGeneric
from sage.rings.polynomial.laurent_polynomial import LaurentPolynomial
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.power_series_ring_element import PowerSeries
from sage.structure.element import parent
from sage.symbolic.expression import Expression

from .. import compat
from ..arguments import PROVED_BITS, read_rational
from ..symbolic.expressions import read_multiple

FLOATING_POINT = (RealField, ComplexField, RealDoubleField, ComplexDoubleField)


def is_padic(ring: Any) -> bool:
    return isinstance(ring, pAdicGeneric)


def is_exact_zero(c: Any) -> bool:
    """``O(p^n)`` is not: a series with that scalar keeps its parameters, so as to claim no digit that it lacks."""
    return not c and (not is_padic(c.parent()) or c._is_exact_zero())


def padic_field(ring: Any) -> Any:
    """The field of a `p`-adic ring, with the kind of precision that tracks which digits are known."""
    if ring.is_capped_relative() or ring.is_capped_absolute():
        return ring.fraction_field()
    return ring.change(type="capped-rel", field=True)


def prime_field(p: int) -> Any:
    """``GF(p)``. Sage makes a different field without the proof of primality, so it is skipped only for huge ``p``."""
    return GF(p) if ZZ(p).nbits() <= PROVED_BITS else GF(p, proof=False)


def base_ring(ring: Any) -> Any:
    """The ring that holds the coefficients: in characteristic zero, it must contain ``QQ``."""
    if ring is QQ or ring is ZZ:
        return QQ
    if is_padic(ring):
        return padic_field(ring)
    if ring not in CommutativeRings():
        raise TypeError(f"the base must be a commutative ring, not {ring!r}")
    if ring.characteristic() == 1:
        raise ValueError(f"the base must not be the zero ring, as {ring} is")
    return ring if ring.characteristic() or ring.has_coerce_map_from(QQ) else pushout(ring, QQ)


def is_formal(z: Any) -> bool:
    """Whether ``z`` is a polynomial, a series or a rational function, rather than a number or an expression."""
    ring = parent(z)
    if isinstance(z, (Polynomial, MPolynomial, PowerSeries, LaurentPolynomial, LaurentSeries)):
        return True
    return isinstance(ring, FractionField_generic) or compat.is_lazy_series_ring(ring)


def as_monomial(z: Any) -> tuple[Any, str, int] | None:
    """``(c, name, k)`` if the formal ``z`` is exactly ``c * name^k``, with ``c != 0`` and ``k >= 0``."""
    try:
        if isinstance(z, (PowerSeries, LaurentSeries)):
            if z.prec() in ZZ:
                return None
            z = z.polynomial() if isinstance(z, PowerSeries) else z.laurent_polynomial()
        elif compat.is_lazy_series_ring(z.parent()):
            z = z.polynomial()
        elif isinstance(z.parent(), FractionField_generic):
            z = z.numerator() / z.base_ring()(z.denominator())
    except (TypeError, ValueError):
        return None
    terms = [(exponent, c) for exponent, c in z.dict().items() if c]
    if len(terms) != 1:
        return None
    ((exponent, c),) = terms
    names = z.parent().variable_names()
    powers = [
        (name, int(k)) for name, k in zip(names, exponent if len(names) > 1 or exponent not in ZZ else [exponent]) if k
    ]
    name, k = powers[0] if powers else (names[0], 0)
    return (c, name, k) if len(powers) <= 1 and k >= 0 else None


def read_argument(z: Any) -> tuple[Any, str, Rational]:
    """The base ring, the name of ``x`` and the scale, for ``z = scale * x``."""
    if isinstance(z, Expression) and len(z.variables()) == 1:
        (x,) = z.variables()
        return QQ, str(x), read_multiple(z, x)
    if not is_formal(z):
        raise TypeError(f"the argument must be a multiple of the generator of a polynomial or series ring, not {z!r}")
    monomial = as_monomial(z)
    if monomial is None or monomial[2] != 1:
        hint = "; if the ring has lost the multiple, pass it as scale=, or reduce with h % p" if not z else ""
        raise ValueError(f"the argument must be a nonzero rational multiple of the variable, not {z}{hint}")
    scale = _exact_scale(monomial[0])
    if scale is None:
        raise ValueError(
            f"the argument {z} does not determine an exact rational multiple of {monomial[1]}; "
            "pass that as scale=, or build the series over QQ and reduce it with h % p"
        )
    return z.parent().base_ring(), monomial[1], scale


def _exact_scale(c: Any) -> Rational | None:
    """The rational that ``c`` stands for, if taking it loses nothing."""
    ring = c.parent()
    if isinstance(c, (Polynomial, MPolynomial)):
        return _exact_scale(c.constant_coefficient()) if c.is_constant() else None
    if isinstance(ring, FLOATING_POINT):
        return None if c.imag() else read_rational(c.real(), "the multiple of the variable")
    try:
        if is_padic(ring):
            return _small_padic(c)
        if ring.characteristic():  # the series depends only on the class of a unit
            return QQ(ZZ(c)) if c.is_unit() else None
        return QQ(c) if ring.is_exact() else None
    except (TypeError, ValueError):
        return None


def _small_padic(c: Any) -> Rational | None:
    """A power of ``p`` times an integer that fills at most half of the digits, all of which are known."""
    ring = c.parent()
    if ring.absolute_degree() > 1:
        return _small_padic(ring.base_ring()(c)) if c == ring.base_ring()(c) else None
    p, digits = ring.prime(), c.precision_relative()
    if max(digits, c.precision_absolute()) < ring.precision_cap():
        return None
    unit = ZZ(c.unit_part().lift()) % p**digits
    unit = min(unit, unit - p**digits, key=abs)
    return QQ(p) ** c.valuation() * unit if unit**2 < p**digits else None
