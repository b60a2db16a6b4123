r"""
The irreducible factor of the annihilator ``L(y) = sum c_i y^(p^i)`` that vanishes at the series.

One test proves a factor right. If ``L = P Q`` and ``P(h)`` is not zero, then ``Q(h)`` is, and
``c_0 = L'(h) = P(h) Q'(h)``. So a factor with ``P(h) = O(x^n)``, for ``n`` above the
valuation of ``c_0``, vanishes at ``h``.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

from sage.all import PolynomialRing, gcd, matrix, prod

from .. import limits
from ..sage_types import Polynomial, Ring, RingElement
from .polynomials import inflate

#: The degrees in x and in y of the small equations that are tried before factoring.
_GUESSES = (3, 8, 20)


def minimal_polynomial(
    annihilator: list[Polynomial], expand: Callable[[int], Polynomial], leading: RingElement, ring: Ring
) -> Polynomial:
    """
    The minimal polynomial, in ``ring = GF(p)[x][y]``, with a monic leading coefficient.

    ``expand(n)`` is the series modulo ``x^n``, and ``leading`` is its first nonzero coefficient.
    """
    if len(annihilator) == 2:
        result = _radical(annihilator, leading, ring)
    else:
        precision = int(annihilator[0].valuation()) + 1
        result = next(f for f in _factors(annihilator, expand, ring) if not _evaluate(f, expand(precision), precision))
    return result * ~result.leading_coefficient().leading_coefficient()


def _radical(annihilator: list[Polynomial], leading: RingElement, ring: Ring) -> Polynomial:
    """
    For order 1, ``h^(p-1)`` is a rational function. Take the largest root of it that is rational, of an
    index that divides ``p - 1``. What is left is irreducible, by Kummer theory.
    """
    p = int(ring.characteristic())
    parts: list[Polynomial]
    if p == 2:  # the index can only be 1
        parts = [[(c, 1)] for c in annihilator]
    else:
        parts = [c.squarefree_decomposition() if c.degree() else [] for c in annihilator]
    index = int(gcd([p - 1, *(e for part in parts for _, e in part)]))
    above, below = (prod((f ** (e // index) for f, e in part), ring.base_ring().one()) for part in parts)
    degree = (p - 1) // index
    constant = leading**degree * below[below.valuation()] / above[above.valuation()]
    limits.check("memory", 100 * degree, f"the size in bytes of a polynomial of degree {degree}")
    return ring({degree: below, 0: -constant * above})


def _factors(annihilator: list[Polynomial], expand: Callable[[int], Polynomial], ring: Ring) -> Iterator[Polynomial]:
    """Irreducible factors of the annihilator, those most likely to be right first."""
    p = int(ring.characteristic())
    for size in _GUESSES:
        for factor in _irreducible_factors(_guess(expand, size, ring)):
            if _divides(factor, annihilator):
                yield factor
    size = (p ** (len(annihilator) - 1) - 1) * max(c.degree() + 1 for c in annihilator)
    what = "the product of the degrees in x and y of the polynomial to factor"
    limits.check("factor_size", size, what, "use annihilating_ore_polynomial()")
    yield from _irreducible_factors(ring({p**e - 1: c for e, c in enumerate(annihilator)}))


def _guess(expand: Callable[[int], Polynomial], size: int, ring: Ring) -> Polynomial:
    """A polynomial of degrees at most ``size`` that fits the first terms, or 1. It proves nothing."""
    count = (size + 1) ** 2 + 8 * size
    h, power = expand(count), ring.base_ring().one()
    rows: list[list[Polynomial]] = []
    for _ in range(size + 1):
        coefficients = power.padded_list(count)
        rows += ([0] * i + coefficients[: count - i] for i in range(size + 1))
        power = (power * h).truncate(count)
    kernel = matrix(h.base_ring(), rows).left_kernel().basis()
    if not kernel:
        return ring.one()
    entries = kernel[-1].list()
    return ring([ring.base_ring()(entries[j : j + size + 1]) for j in range(0, len(entries), size + 1)])


def _irreducible_factors(f: Polynomial) -> list[Polynomial]:
    """The factors that involve ``y``, from Singular."""
    if f.degree() < 1:
        return []
    ring = f.parent()
    inner = ring.base_ring()
    flat = PolynomialRing(inner.base_ring(), "x,y")
    result = []
    for factor, _ in flat({(i, j): c for j, g in f.dict().items() for i, c in g.dict().items()}).factor():
        columns: dict[int, dict[int, Polynomial]] = {}
        for (i, j), c in factor.dict().items():
            columns.setdefault(j, {})[i] = c
        result.append(ring({j: inner(column) for j, column in columns.items()}))
    return [factor for factor in result if factor.degree() > 0]


def _divides(factor: Polynomial, annihilator: list[Polynomial]) -> bool:
    """Whether ``factor`` divides ``L``, computed with the integral root ``z = lead * y``."""
    ring, lead, n = factor.parent(), factor.leading_coefficient(), factor.degree()
    p = int(ring.characteristic())
    monic = ring([c * lead ** (n - 1 - j) for j, c in enumerate(factor.list()[:-1])] + [1])

    def times(a: Polynomial, b: Polynomial) -> Polynomial:
        return (a * b) % monic

    z, image = ring.gen() % monic, ring.one()
    for bit in bin(p)[2:]:
        image = times(image, image) if bit == "0" else times(times(image, image), z)
    power, denominator, total = z, lead, ring.zero()  # y^(p^e) = power / denominator
    for e, c in enumerate(annihilator):
        if e:
            total *= inflate(denominator, p) // denominator
            denominator, previous, power = inflate(denominator, p), power, ring.zero()
            for coefficient in reversed(previous.list()):
                power = times(power, image) + inflate(coefficient, p)
        total += power * c
    return not total


def _evaluate(f: Polynomial, h: Polynomial, precision: int) -> Polynomial:
    total = h.parent().zero()
    for c in reversed(f.list()):
        total = (total * h + c).truncate(precision)
    return total
