"""Polynomials over ``GF(p)``: Frobenius substitution, and elimination in linear forms."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from sage.rings.abc import IntegerModRing

from .. import limits
from ..sage_types import Polynomial, Ring

#: ``(i, e)`` stands for the series number ``i``, at ``x^(p^e)``.
Unknown = tuple[int, int]

#: A linear form that equals zero: its nonzero polynomial coefficients, by unknown.
Form = dict[Unknown, Polynomial]


def check_degree(degree: int, what: str, cheaper: str = "use frobenius_system() or frobenius_order()") -> None:
    limits.check("degree", degree, f"the degree of {what}", cheaper)


def from_integers(ring: Ring, coefficients: list[int]) -> Polynomial:
    """The polynomial with these reduced coefficients. Skipping Sage's check is 300 times faster, where it is safe."""
    base = ring.base_ring()
    if not isinstance(base, IntegerModRing) or base.characteristic() >= 2**62:
        return ring([base(c) for c in coefficients])
    return ring.element_class(ring, coefficients, check=False)


def inflate(f: Polynomial, q: int) -> Polynomial:
    """``f(x^q)``, for a power ``q`` of the characteristic."""
    if q == 1 or f.degree() < 1:
        return f
    if q % 2 == 0:  # squaring is linear in characteristic 2
        return f**q
    coefficients = [0] * (f.degree() * q + 1)
    coefficients[::q] = f.list()
    return from_integers(f.parent(), coefficients)


def at_multiple(columns: dict[int, Polynomial], exponent: int) -> dict[int, Polynomial]:
    """From the coefficients of ``P(y)``, by degree, those of ``P(x^exponent y)`` less their common power of ``x``."""
    least = min(f.valuation() + j * exponent for j, f in columns.items())
    return {j: f.shift(j * exponent - least) for j, f in columns.items()}


def frobenius(form: Form, p: int, e: int) -> Form:
    """The form at ``x^(p^e)``."""
    check_degree(p**e * max(f.degree() for f in form.values()), "an intermediate polynomial")
    return {(i, level + e): inflate(f, p**e) for (i, level), f in form.items()}


def primitive(form: Form) -> Form:
    """The form divided by the gcd of its coefficients."""
    content = None
    for f in sorted(form.values(), key=lambda f: f.degree()):
        content = f if content is None else content.gcd(f)
        if content.degree() == 0:
            return form
    return {unknown: f // content for unknown, f in form.items()}


def eliminate(form: Form, pivot: Form, unknown: Unknown) -> Form:
    """The primitive combination of two forms in which ``unknown`` does not occur."""
    if unknown not in form:
        return form
    a, b = pivot[unknown], form[unknown]
    if a.degree() > 0 and b.degree() > 0:
        common = a.gcd(b)
        a, b = a // common, b // common
    result = {key: f if a.is_one() else f * a for key, f in form.items() if key != unknown}
    for key, f in pivot.items():
        if key != unknown:
            result[key] = result[key] - f * b if key in result else -(f * b)
    return primitive({key: f for key, f in result.items() if f})


def at_level(level: int) -> Callable[[Form], Unknown | None]:
    """A choice of pivot: the series ``i >= 0`` at ``level`` that has the smallest coefficient."""
    return lambda form: min(
        (u for u in form if u[0] >= 0 and u[1] == level), key=lambda u: form[u].degree(), default=None
    )


def echelon(forms: Iterable[Form], choose: Callable[[Form], Unknown | None]) -> tuple[dict[Unknown, Form], list[Form]]:
    """
    Gaussian elimination, on the unknown that ``choose`` picks in each form, or ``None``.

    Return the pivots, each free of the unknowns of those before it, and the nonzero forms left without a pivot.
    """
    pivots: dict[Unknown, Form] = {}
    rest = []
    for form in forms:
        for unknown, pivot in pivots.items():
            form = eliminate(form, pivot, unknown)
        if form:
            chosen = choose(form)
            if chosen is None:
                rest.append(form)
            else:
                pivots[chosen] = form
    return pivots, rest
