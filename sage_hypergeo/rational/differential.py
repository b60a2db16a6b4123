"""The hypergeometric differential operator and its monodromy."""

from __future__ import annotations

from typing import Any

from sage.all import QQ, ZZ, CyclotomicField, Rational, euler_phi, identity_matrix, lcm, matrix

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
    if point == "infinity":
        return matrix(field, _companion(field, top, d))
    if point == "zero":
        return matrix(field, _companion(field, [*bottom, d], d, inverse=True))
    # The two companion matrices differ in the last column only. Sage's product is very slow in a large field.
    column = [row[-1] for row in _companion(field, [*bottom, d], d)]
    last = [sum(a * b for a, b in zip(row, column)) for row in _companion(field, top, d, inverse=True)]
    return matrix(field, [[*(int(i == j) for j in range(len(top) - 1)), entry] for i, entry in enumerate(last)])


def _companion(field: Any, numerators: list[int], d: int, inverse: bool = False) -> list[list[Any]]:
    """The companion matrix with eigenvalues ``exp(2 pi i a/d)``. Its inverse is that of their inverses, turned over."""
    f = [field.one()]
    for a in numerators:
        root = field.gen() ** ((-a if inverse else a) % d)
        f = [lower - root * same for lower, same in zip([0, *f], [*f, 0])]
    n = len(numerators)
    rows = [[*(int(i == j + 1) for j in range(n - 1)), -f[i]] for i in range(n)]
    return [row[::-1] for row in reversed(rows)] if inverse else rows
