"""The function that users call to make a series."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import sage.all
from sage.all import QQ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import parent

from ..arguments import read_parameters, read_rational
from . import rings
from .parent import HypergeometricFunctions

_cached_parent = lru_cache(maxsize=32)(HypergeometricFunctions)


def locate(z: Any, symbolic_equality: bool = True) -> tuple[HypergeometricFunctions, Any]:
    """The parent and the scale for the argument ``z``. ``None`` is ``x`` over ``QQ``."""
    if z is None:
        base, name, scale = QQ, "x", 1
    elif isinstance(z, Polynomial) and z.is_gen():
        base, name, scale = z.base_ring(), z.variable_name(), 1
    else:
        base, name, scale = rings.read_argument(z)
    return _cached_parent(base, name, symbolic_equality), scale


def hypergeometric(
    top: Any, bottom: Any, z: Any, symbolic_equality: bool = True, *, scale: Any = 1, **options: Any
) -> Any:
    r"""
    Return the hypergeometric series `{}_pF_q(\text{top}; \text{bottom}; z)`.

    INPUT:

    - ``top``, ``bottom`` -- lists of rational parameters; the `k!` is implicit

    - ``z`` -- `\lambda x`, where `x` generates a polynomial, power series or lazy
      series ring; or a number or symbolic expression, which goes to Sage's own function

    - ``symbolic_equality`` -- whether ``==`` compares parameters (the default) or series

    - ``scale`` -- an exact rational that multiplies `\lambda`

    EXAMPLES::

        sage: from sage_hypergeo import hypergeometric
        sage: S.<x> = QQ[]
        sage: catalan = hypergeometric([1/2, 1], [2], 4*x); catalan
        hypergeometric((1/2, 1), (2,), 4*x)
        sage: catalan.power_series(6)
        1 + x + 2*x^2 + 5*x^3 + 14*x^4 + 42*x^5 + O(x^6)

    Over ``GF(2)``, ``4*x`` is zero, so the scale must be given apart::

        sage: hypergeometric([1/2, 1], [2], polygen(GF(2)), scale=4).power_series(9)
        1 + x + x^3 + x^7 + O(x^9)

    Numbers and symbolic arguments work as they do without this package::

        sage: hypergeometric([1/2], [], 0.75)
        2.00000000000000
    """
    if isinstance(z, Polynomial) or rings.is_formal(z):
        if options:
            raise TypeError(f"the options {sorted(options)} need a numeric or symbolic argument, not {z}")
        space, multiple = locate(z, symbolic_equality)
        return space._build(top, bottom, 1, scale, multiple, 0)
    if isinstance(z, str) or z is None:
        raise TypeError(f"the argument must be a number, an expression or a multiple of a variable, not {z!r}")
    if rings.is_padic(parent(z)):  # Sage's own function cannot take these
        return locate(None)[0](top, bottom, scale=scale)(z)
    if any(isinstance(side, str) for side in (top, bottom)):
        top, bottom = read_parameters(top, "top"), read_parameters(bottom, "bottom")
    top, bottom = (
        [read_rational(g, "a parameter") if isinstance(g, str) else g for g in side] for side in (top, bottom)
    )
    scale = read_rational(scale, "the scale")
    return sage.all.hypergeometric(top, bottom, z if scale == 1 else scale * z, **options)
