"""Series over a ring of positive characteristic."""

from __future__ import annotations

from functools import lru_cache
from math import prod
from operator import mul
from typing import Any

from sage.all import QQ, ZZ, Rational, crt

from .. import series
from ..integers import factor
from ..modular import decisions, expansion
from ..padic import valuation
from ..padic.coefficients import residue, valuation_and_unit
from ..padic.local import Local
from ..parameters import Parameters
from . import rings
from .element import HypergeometricFunction


@lru_cache(maxsize=64)
def _prime_powers(n: int) -> tuple[tuple[int, int], ...]:
    return tuple(factor(int(n)))


def _combine(residues: list[int], powers: Any) -> Any:
    return residues[0] if len(residues) == 1 else crt(list(map(ZZ, residues)), [ZZ(p) ** k for p, k in powers])


class OverResidues(HypergeometricFunction):
    r"""
    A series over ``Zmod(n)``, ``GF(q)`` or another ring of positive characteristic.

    The factor `{}_pF_q` itself always has good reduction.

    EXAMPLES::

        sage: from sage_hypergeo import HypergeometricFunction as F
        sage: R.<y> = GF(13)[]
        sage: ((y + 1)*F([1/2], [], scale=4).change_ring(R)).power_series(2)
        y + 1 + (2*y + 2)*x + O(x^2)
    """

    @classmethod
    def _normalized(cls, parent: Any, parameters: Parameters, scalar: Any, shift: int, factor: Rational) -> Any:
        """If only the product with ``factor`` is integral, start the series at its first nonzero term."""
        base = parent.base_ring()
        powers, starts, plain = _prime_powers(base.characteristic()), [], True
        for p, k in powers:
            local, order = Local.at(parameters, p), int(factor.valuation(p))
            least = valuation.minimum(local, floor=-order)
            if least is None:
                multiple = "" if factor == 1 else f", times {factor},"
                raise ValueError(
                    f"the parameters {parameters.top()} and {parameters.bottom()}"
                    f"{'' if parameters.scale == 1 else f' with scale {parameters.scale}'}{multiple} do not define a "
                    f"hypergeometric function in characteristic {base.characteristic()}: bad reduction at {p}"
                )
            plain = plain and least == 0
            if least + order < k:
                starts.append(valuation.first_index_below(local, k - order))
        if not starts or not scalar:
            return parent.zero()
        if plain:
            return super()._normalized(parent, parameters, scalar, shift, factor)
        start = min(starts)
        rest = parameters.shift(start)
        if not all(valuation.is_at_least(Local.at(rest, p), 0) for p, _ in powers):
            raise ValueError(
                f"{factor} times the series with parameters {parameters.top()} and {parameters.bottom()} is integral, "
                f"but over {base} it is no multiple of a hypergeometric series; work over Qp, or use power_series()"
            )
        leading = []
        for p, k in powers:
            order = int(factor.valuation(p))
            leading.append(residue(parameters, start, p, k, order) * (factor / QQ(p) ** order % p**k))
        return super()._normalized(parent, rest, scalar, shift + start, QQ(_combine(leading, powers)))

    def _powers(self) -> tuple[tuple[int, int], ...]:
        return _prime_powers(self.base_ring().characteristic())

    def _visible_powers(self) -> list[tuple[int, int]]:
        """The factors of the additive order of the scalar: the terms matter modulo these."""
        n, result = prod(p**k for p, k in self._powers()), []
        for p, k in self._powers():
            while k and not self._scalar * ZZ(n // p):
                n, k = n // p, k - 1
            result += [(p, k)] if k else []
        return result

    def _term(self, n: int) -> Any:
        powers = self._powers()
        return self.base_ring()(_combine([residue(self._series, n, p, k) for p, k in powers], powers))

    def _rational_term(self, n: int) -> Rational:
        if len(self._powers()) > 1:
            return super()._rational_term(n)
        ((p, k),) = self._powers()
        order, unit = valuation_and_unit(self._series, p, n, k)
        # With a higher power of p than this, all later terms vanish just the same.
        least = valuation.minimum(Local.at(self._series.shift(n), p)) or 0
        return QQ(p) ** min(order, k - least) * unit

    def _truncation(self, count: int) -> Any:
        ring, powers = self.parent().polynomial_ring(), self._powers()
        count, p = self._needed(count), ZZ(ring.characteristic())
        series.check_truncation(count, p.nbits() + 1000)
        if powers[0] == (p, 1):
            values = expansion.modulo_prime(self._series, count, rings.prime_field(p)["x"]).list()
        else:
            columns = [expansion.modulo_prime_power(self._series, count, *power) for power in powers]
            weights = [_combine([int(other == power) for other in powers], powers) for power in powers]
            values = [sum(map(mul, weights, row)) for row in zip(*columns)]
        return ring([ring.base_ring()(ZZ(c)) for c in values])

    def _needed(self, count: int) -> int:
        """How many of the first terms may be nonzero: a long request stops where a polynomial does."""
        count = series.length(self._series, count)
        if count > 10**4 and all(Local.at(self._series, p).growth() > 0 for p, _ in self._powers()):
            return int(min(count, self._with_scalar(1, 0).degree() + 1))
        return count

    def _degree(self) -> int | None:
        degrees = [decisions.degree(self._series, p, k) for p, k in self._visible_powers()]
        return None if None in degrees else max(degree or 0 for degree in degrees)

    def _has_terms_of(self, other: Parameters) -> bool:
        return series.are_equal(self._series, other) or all(
            decisions.are_equal(self._series, other, p, k) for p, k in self._visible_powers()
        )
