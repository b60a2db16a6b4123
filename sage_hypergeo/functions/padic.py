"""Series over a `p`-adic field."""

from __future__ import annotations

from typing import Any

from sage.all import QQ, ZZ, Rational, TateAlgebra

from .. import compat, series
from ..arguments import read_integer, read_rational
from ..padic import evaluation, valuation
from ..padic.coefficients import valuation_and_unit
from ..padic.local import Local
from . import at_prime
from .element import HypergeometricFunction


class OverPadics(HypergeometricFunction):
    r"""
    A series over ``Qp`` or an extension of it. Valuations are normalised so that `p` has valuation 1.

    EXAMPLES::

        sage: from sage_hypergeo import HypergeometricFunction as F
        sage: F([1/2], [], scale=4).change_ring(Qp(2, 5))[10^100]
        2^105 + 2^106 + 2^109 + O(2^110)
    """

    def _prime(self) -> int:
        return int(self.base_ring().prime())

    def _scalar_valuation(self, p: int) -> Rational:
        return self._scalar.valuation() / QQ(self.base_ring().absolute_e())

    def _scalar_over(self, ring: Any) -> tuple[Rational, Any]:
        characteristic, p = ZZ(ring.characteristic()), self._prime()
        if not characteristic or self._scalar._is_exact_zero():
            return super()._scalar_over(ring)
        power = self._scalar_valuation(p).floor()
        unit = self._scalar * self.base_ring()(p) ** -power
        digits = characteristic.valuation(p)
        if characteristic != p**digits or unit.precision_absolute() < digits:
            raise ValueError(f"the scalar {self._scalar} does not determine an element of {ring}")
        return QQ(p) ** power, ring(unit.residue() if digits == 1 else ZZ(unit))

    def _term(self, n: int) -> Any:
        base, last = self.base_ring(), self._series.last
        if last is not None and n > last:
            return base.zero()
        digits = -(-int(base.precision_cap()) // int(base.absolute_e()))
        order, unit = valuation_and_unit(self._series, self._prime(), n, digits)
        if abs(order) * base.absolute_e() >= 2**61:
            raise ValueError(f"the coefficient has valuation {ZZ(order)}, which is too large for Sage's {base}")
        return base(ZZ(unit)) * base(self._prime()) ** order

    def _truncation(self, count: int) -> Any:
        base, count = self.base_ring(), series.length(self._series, count)
        series.check_truncation(count, int(base.precision_cap()) * self._prime().bit_length() + 1000)
        return self.parent().polynomial_ring()(list(series.terms(self._series, count, base)))

    def valuation(self, log_radius: Any = 0, position: bool = False) -> Any:
        r"""
        Return the least of `\operatorname{val}(h_k) - \text{log\_radius} \cdot k`, or ``-Infinity``.

        With ``position``, return also the first `k` that reaches it.

        EXAMPLES::

            sage: from sage_hypergeo import HypergeometricFunction as F
            sage: h = F([1/3, 4/3], [2/3]).change_ring(Qp(11))
            sage: h.valuation(), h.valuation(-1/1000, position=True)
            (-Infinity, (-189/125, 488))
        """
        return at_prime.drifted_valuation(self, self._prime(), -read_rational(log_radius, "log_radius"), position)

    def log_radius_of_convergence(self) -> Any:
        r"""
        Return the limit of `\operatorname{val}(h_k) / k`; ``+Infinity`` for a polynomial.

        EXAMPLES::

            sage: from sage_hypergeo import HypergeometricFunction as F
            sage: F([1/9, 4/9, 5/9], [1/3, 1]).change_ring(Qp(3)).log_radius_of_convergence()
            -6
        """
        return at_prime.log_radius_of_convergence(self, self._prime())

    def newton_polygon(self, log_radius: Any = None) -> Any:
        r"""
        Return the Newton polygon, ending in a ray of slope ``log_radius`` (default: that of convergence).

        EXAMPLES::

            sage: from sage_hypergeo import HypergeometricFunction as F
            sage: F([1/3, 4/3], [2/3]).change_ring(Qp(11)).newton_polygon(-1/100)
            Infinite Newton polygon with 2 vertices: (0, 0), (4, -1) ending by an infinite line of slope -1/100
        """
        return at_prime.newton_polygon(self, self._prime(), log_radius)

    def tate_series(self, log_radius: int, prec: int | None = None) -> Any:
        r"""
        Return the series in the Tate algebra of an integer ``log_radius``, with Gauss precision ``prec``.

        The default precision is the cap of the base ring.

        EXAMPLES::

            sage: from sage_hypergeo import HypergeometricFunction as F
            sage: f = F([1/2], []).change_ring(Qp(5, 3)).tate_series(-1)
            sage: f.precision_absolute(), f(5) == F([1/2], [])(Qp(5, 3)(5))
            (3, True)
        """
        base, p = self.base_ring(), self._prime()
        radius, e = read_integer(read_rational(log_radius, "log_radius"), "log_radius"), int(base.absolute_e())
        prec = int(base.precision_cap()) if prec is None else read_integer(prec, "the precision")
        algebra = TateAlgebra(base, log_radii=radius * e, names=self.parent().variable_name())
        if self._scalar._is_exact_zero():
            return algebra.zero()
        local = Local.at(self._series, p)
        if self._series.last is None and local.growth(-radius) <= 0:
            raise ValueError(
                f"log_radius={radius} is outside the domain of convergence: it must be below {local.log_radius()}"
            )
        needed = int((QQ((prec, e)) - self._scalar_valuation(p)).ceil()) + radius * self._shift
        count = evaluation.term_count(local, -radius, 1, needed)[0]
        return compat.tate_series(algebra, self._polynomial(count + self._shift).list(), prec)

    def residue(self) -> Any:
        r"""
        Return the reduction over the residue field.

        EXAMPLES::

            sage: from sage_hypergeo import HypergeometricFunction as F
            sage: F([1/3, 4/3], [2/3]).change_ring(Qp(7)).residue().parent()
            Hypergeometric functions in x over Finite Field of size 7
        """
        field = self.base_ring().residue_field()
        least = valuation.minimum(Local.at(self._series, self._prime()))
        if least is not None and (self._scalar._is_exact_zero() or self._scalar_valuation(self._prime()) + least > 0):
            return self.parent().change_ring(field).zero()
        return self.change_ring(field)

    def dwork_image(self) -> Any:
        r"""
        Return the series with the Dwork map applied to each parameter.

        EXAMPLES::

            sage: from sage_hypergeo import HypergeometricFunction as F
            sage: F([1/4, 1/3, 1/2], [2/5, 3/5]).change_ring(Qp(7)).dwork_image()
            hypergeometric((1/3, 1/2, 3/4), (1/5, 4/5), x)
        """
        return self.parent()._make(self._series.dwork(self._prime()), self._scalar, self._shift)
