"""
The functions that pickles name. Stored data depends on this module's path and on these signatures.

They take public data only. A new format gets a new function, and the old ones stay.
"""

from __future__ import annotations

from typing import Any

from sage.all import QQ

from .functions.parent import HypergeometricFunctions


def parent_v1(base: Any, name: str, symbolic_equality: bool) -> Any:
    return HypergeometricFunctions(base, name, symbolic_equality)


def element_v1(parent: Any, top: Any, bottom: Any, scale: Any, scalar: Any, x_valuation: int) -> Any:
    """The parameters and the scale are pairs (numerator, denominator)."""
    return parent(map(QQ, top), map(QQ, bottom), scalar, scale=QQ(scale), x_valuation=x_valuation)
