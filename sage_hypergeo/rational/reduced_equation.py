r"""
The degree and the minimal polynomial of a series modulo ``p``, by the cheapest of four routes.

1. The series is algebraic over ``QQ``, and ``p`` does not divide the order of its group. Then its curve has good
   reduction with the same group, so the degree is the same, and the equation over ``QQ`` stays irreducible.
2. The series is a radical (``modular.radicals``).
3. The series has an equation over ``QQ`` that is within the limits. One factor of its reduction is the answer.
4. A factor of the annihilator is the answer.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from sage.all import QQ, gcd

from ..limits import LimitExceeded
from ..modular import minimal_polynomial as factors
from ..modular import radicals
from ..modular.frobenius_system import frobenius_system
from ..sage_types import Polynomial, Ring, RingElement
from ..series import Series
from . import equation, groups
from .algebraicity import contract, is_algebraic


class Reduction:
    """
    ``multiplier`` times a primitive series modulo ``p``, which must not be a polynomial there.

    ``expand(n)`` is that product modulo ``x^n``, and ``ring`` is ``GF(p)[x][y]``.
    """

    def __init__(
        self, series: Series, multiplier: RingElement, expand: Callable[[int], Polynomial], ring: Ring
    ) -> None:
        self._series, self._multiplier, self._expand, self._ring = series, multiplier, expand, ring
        self._orbit = groups.orbit(contract(series.parameters).core) if is_algebraic(series.parameters) else None
        p = ring.characteristic()
        self._tame = self._orbit and self._orbit.group_order() % p and series.parameters.scale.valuation(p) == 0

    def degree(self) -> int:
        if self._orbit and self._tame:
            return self._orbit.size
        radical = self._radical()
        return radical.degree() if radical else int(self._by_factoring().degree())

    def minimal_polynomial(self) -> Polynomial:
        """Its leading coefficient is monic."""
        if self._tame:
            found = self._from_rationals()
        elif radical := self._radical():
            found = radical.minimal_polynomial(self._series.x_valuation, self._multiplier, self._ring)
        else:
            found = self._by_factoring()
        return found * ~found.leading_coefficient().leading_coefficient()

    def _radical(self) -> radicals.Radical | None:
        with suppress(LimitExceeded):  # the other routes may need no system, and they refuse if they do
            return radicals.of_system(frobenius_system(self._series.starting_at(0), self._ring.base_ring()))
        return None

    def _from_rationals(self) -> Polynomial:
        """The reduction of the equation over ``QQ``, without its content."""
        inner = self._ring.base_ring()
        exact = equation.minimal_polynomial(self._series, QQ["x"]["y"])
        columns = {j: inner(f.numerator().list()) * self._multiplier**-j for j, f in exact.dict().items()}
        content = gcd(list(columns.values()))
        return self._ring({j: f // content for j, f in columns.items()})

    def _by_factoring(self) -> Polynomial:
        if self._orbit:
            with suppress(LimitExceeded):
                return factors.factor_at_series(self._from_rationals(), self._expand)
        return factors.of_annihilator(self._series, self._expand, self._ring)
