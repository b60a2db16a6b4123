"""The hypergeometric differential operator and its monodromy."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from sage.all import QQ, ZZ, CyclotomicField, Rational, euler_phi, identity_matrix, lcm, matrix, prod

from .. import limits
from ..modular.curvature import falling_basis
from ..parameters import Parameters


def operator(series: Parameters, shift: int, characteristic: int = 0) -> list[dict[int, Rational]]:
    """
    The operator of ``x^shift`` times the series: for each power of ``d/dx``, its coefficient by degree.

    With ``t = x d/dx - shift``, it is ``t prod(t + b - 1) - scale x prod(t + a)``, divided by ``x`` if it can be.
    Its denominators are cleared of the primes of ``characteristic``.
    """
    left = falling_basis((1, b - 1 - shift) for b in (*series.bottom(), 1))
    right = falling_basis((1, a - shift) for a in series.top())
    drop = 0 if shift else 1
    result: list[dict[int, Rational]] = [{} for _ in range(max(len(left), len(right)))]
    for degree, constant, coefficients in ((0, 1, left), (1, -series.scale, right)):
        for j, c in enumerate(coefficients):
            if c:
                result[j][j + degree - drop] = QQ(constant * c)
    denominator = lcm([c.denominator() for terms in result for c in terms.values()]) if characteristic else ZZ.one()
    multiplier = denominator // denominator.prime_to_m_part(characteristic or 1)
    return [{k: c * multiplier for k, c in terms.items()} for terms in result]


def monodromy(series: Parameters, point: str, name: str) -> Any:
    """Levelt's matrix at ``point``, which is ``'zero'``, ``'finite'``, ``'infinity'`` or ``'regular'``."""
    d, (top, bottom) = series.d, series.classical()
    if series.excess:
        raise ValueError(
            f"the hypergeometric equation is not Fuchsian: it has {len(top)} top and {len(bottom)} bottom parameters"
        )
    degree = int(euler_phi(d)) if d < 10**20 else d
    limits.check("field_degree", degree, f"the degree of the field of roots of unity of order {d}")
    field = CyclotomicField(d, names=name)
    if point == "regular":
        return identity_matrix(field, len(top))
    at_infinity = _companion(field, (a % d for a in top))
    if point == "infinity":
        return at_infinity
    at_zero_inverse = _companion(field, (b % d for b in [*bottom, d]))
    return _inverse(at_zero_inverse) if point == "zero" else _inverse(at_infinity) * at_zero_inverse


def _companion(field: Any, exponents: Iterable[int]) -> Any:
    polynomial = prod(field["X"].gen() - field.gen() ** e for e in exponents)
    n = polynomial.degree()
    return matrix(field, n, n, lambda i, j: -polynomial[i] if j == n - 1 else int(i == j + 1))


def _inverse(companion: Any) -> Any:
    n, unit = companion.nrows(), ~companion[0, -1]

    def entry(i: int, j: int) -> Any:
        return int(j == i + 1) if j else unit if i == n - 1 else -companion[i + 1, -1] * unit

    return matrix(companion.base_ring(), n, n, entry)
