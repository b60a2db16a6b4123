"""The set of hypergeometric series over one ring, and its place in Sage's coercion system."""

from __future__ import annotations

from typing import Any

from sage.all import QQ, SR, Hom, Infinity, Parent, PolynomialRing, PowerSeriesRing, Sets, UniqueRepresentation
from sage.categories.morphism import SetMorphism
from sage.categories.pushout import pushout
from sage.rings.abc import IntegerModRing
from sage.structure.category_object import normalize_names
from sage.structure.coerce import py_scalar_to_element
from sage.structure.coerce_exceptions import CoercionException
from sage.structure.element import Element
from sage.symbolic.expression import Expression

from .. import compat
from ..arguments import read_choice, read_natural, read_parameters, read_rational
from ..parameters import CONSTANT, Parameters
from ..symbolic.expressions import read_hypergeometric
from . import arithmetic, rings
from .element import HypergeometricFunction
from .padic import OverPadics
from .prime_field import OverPrimeField
from .rational import OverRationals
from .residues import OverResidues

_ONE = QQ.one()


class HypergeometricFunctions(UniqueRepresentation, Parent):
    r"""
    The hypergeometric series in one variable over a base ring.

    INPUT:

    - ``base`` -- a commutative ring; in characteristic zero it is enlarged to hold ``QQ``

    - ``name`` -- the name of the variable

    - ``symbolic_equality`` -- whether ``==`` compares parameters (the default) or series

    Call it with the top and bottom parameters, with another series, or with Sage's
    symbolic ``hypergeometric``. The keywords are ``scalar``, ``scale`` and ``x_valuation``.

    EXAMPLES::

        sage: from sage_hypergeo import HypergeometricFunctions
        sage: H = HypergeometricFunctions(QQ, 'x'); H
        Hypergeometric functions in x over Rational Field
        sage: h = H([1/2], [], scalar=2, scale=4, x_valuation=3); h
        2*x^3*hypergeometric((1/2,), (), 4*x)
        sage: H(SR(h)) == h
        True

    TESTS::

        sage: TestSuite(H).run()
    """

    @staticmethod
    def __classcall_private__(cls: Any, base: Any, name: Any, symbolic_equality: bool = True) -> Any:
        (name,) = normalize_names(1, name)
        read_choice(symbolic_equality, "symbolic_equality", (True, False))
        return UniqueRepresentation.__classcall__(cls, rings.base_ring(base), name, bool(symbolic_equality))

    def __init__(self, base: Any, name: str, symbolic_equality: bool = True) -> None:
        self._symbolic_equality = symbolic_equality
        self.Element: Any = HypergeometricFunction
        if base is QQ:
            self.Element = OverRationals
        elif rings.is_padic(base):
            self.Element = OverPadics
        elif base.characteristic():
            prime = isinstance(base, IntegerModRing) or (base.is_finite() and base.order() == base.characteristic())
            self.Element = OverPrimeField if prime and base.is_field() else OverResidues
        Parent.__init__(self, base=base, names=(name,), category=Sets())
        self._is_symbolic = base.characteristic() == 0 and not rings.is_padic(base) and SR.has_coerce_map_from(base)
        if self._is_symbolic:
            self.register_embedding(SetMorphism(Hom(self, SR, Sets()), lambda h: h._symbolic_(SR)))

    def __reduce__(self) -> tuple[Any, ...]:
        from ..pickling import parent_v1

        return parent_v1, (self.base_ring(), self.variable_name(), self._symbolic_equality)

    def _repr_(self) -> str:
        return f"Hypergeometric functions in {self.variable_name()} over {self.base_ring()}"

    def _element_constructor_(
        self, top: Any, bottom: Any = None, scalar: Any = 1, *, scale: Any = 1, x_valuation: Any = 0, check: bool = True
    ) -> Any:
        """``check`` is taken for the sake of Sage 10.10's callers. The input is always checked."""
        shift = read_natural(x_valuation, "x_valuation")
        if bottom is not None:
            return self._build(top, bottom, scalar, scale, 1, shift)
        if isinstance(top, HypergeometricFunction):
            series, offset, (factor, own) = top._series, top._shift, top._scalar_over(self.base_ring())
        elif isinstance(top, Expression) and not top.is_trivial_zero():
            series, own, offset = read_hypergeometric(top, self.variable_name())
            factor, own = self._split(own)
        elif not isinstance(top, str) and top in QQ and top == 0:
            return self.zero()
        else:
            raise TypeError(f"cannot make a hypergeometric series from {top!r} alone: give top and bottom parameters")
        more, other = self._split(scalar)
        return self._make(series.scaled(_read_scale(scale)), own * other, offset + shift, factor * more)

    def _build(
        self, top: Any, bottom: Any, scalar: Any, scale: Any, multiple: Any, shift: int, factorial: bool = True
    ) -> Any:
        """An element from a user's input. ``multiple`` is the part of the scale that came with the variable."""
        scale = _ONE if type(scale) is int and scale == 1 else _read_scale(scale)
        top, bottom = read_parameters(top, "top"), read_parameters(bottom, "bottom")
        series = Parameters.of(top, bottom, scale if multiple == 1 else scale * multiple, factorial)
        factor, scalar = self._split(scalar)
        return self._make(series, scalar, shift, factor)

    def _split(self, scalar: Any) -> tuple[Any, Any]:
        """A user's scalar, as an exact rational times an element of the base ring."""
        base = self.base_ring()
        if type(scalar) is int and scalar == 1:
            return _ONE, base.one()
        element = py_scalar_to_element(scalar)
        ring = element.parent() if isinstance(element, Element) else QQ
        stray_float = isinstance(ring, rings.FLOATING_POINT) and not base.has_coerce_map_from(ring)
        if base is QQ or stray_float or QQ.has_coerce_map_from(ring):
            return read_rational(scalar, "the scalar"), base.one()
        try:
            return _ONE, base(element)
        except TypeError:
            raise TypeError(f"the scalar {scalar!r} is not in {base}") from None

    def _make(self, series: Parameters, scalar: Any, shift: int, factor: Any = _ONE) -> Any:
        """The element ``factor * scalar * x^shift * series``, for an exact rational ``factor``."""
        if not factor:
            return self.zero()
        return self.element_class._normalized(self, series, scalar, shift, factor)

    def _coerce_map_from_(self, other: Any) -> bool:
        return isinstance(other, HypergeometricFunctions) and self.base_ring().has_coerce_map_from(other.base_ring())

    def _pushout_(self, other: Any) -> Any:
        if isinstance(other, HypergeometricFunctions):
            try:
                return self.change_ring(pushout(self.base_ring(), other.base_ring()))
            except CoercionException:
                return None
        return SR if self._is_symbolic and SR.has_coerce_map_from(other) else None

    def _get_action_(self, other: Any, operation: Any, self_on_left: bool) -> Any:
        return (
            None
            if isinstance(other, HypergeometricFunctions)
            else arithmetic.action(self, other, operation, self_on_left)
        )

    def _an_element_(self) -> Any:
        return self([1], [])

    def zero(self) -> Any:
        r"""
        Return the zero series.

        EXAMPLES::

            sage: from sage_hypergeo import HypergeometricFunctions
            sage: HypergeometricFunctions(GF(5), 'x').zero().degree()
            -1
        """
        return self.element_class(self, CONSTANT, self.base_ring().zero(), 0)

    def symbolic_equality(self) -> bool:
        r"""
        Return whether ``==`` compares parameters, rather than series.

        EXAMPLES::

            sage: from sage_hypergeo import HypergeometricFunctions
            sage: H = HypergeometricFunctions(GF(13), 'x', symbolic_equality=False)
            sage: H.symbolic_equality(), H([1/12, 1/4], [1/2]) == H([1/12, 1/6], [1/3])
            (False, True)
        """
        return self._symbolic_equality

    def latex_variable_name(self) -> str:
        r"""
        Return the variable in LaTeX.

        EXAMPLES::

            sage: from sage_hypergeo import HypergeometricFunctions
            sage: HypergeometricFunctions(QQ, 'xi').latex_variable_name()
            '\\xi'
        """
        return self.latex_variable_names()[0]

    def change_ring(self, R: Any) -> HypergeometricFunctions:
        r"""
        Return the same parent over the ring ``R``.

        EXAMPLES::

            sage: from sage_hypergeo import HypergeometricFunctions
            sage: HypergeometricFunctions(QQ, 'x').change_ring(GF(5))
            Hypergeometric functions in x over Finite Field of size 5
        """
        return HypergeometricFunctions(R, self.variable_name(), self._symbolic_equality)

    base_extend = change_ring

    def change_variable_name(self, name: str) -> HypergeometricFunctions:
        r"""
        Return the same parent in another variable.

        EXAMPLES::

            sage: from sage_hypergeo import HypergeometricFunctions
            sage: HypergeometricFunctions(QQ, 'x').change_variable_name('t')
            Hypergeometric functions in t over Rational Field
        """
        return HypergeometricFunctions(self.base_ring(), name, self._symbolic_equality)

    def polynomial_ring(self) -> Any:
        r"""
        Return the polynomial ring with the same base and variable.

        EXAMPLES::

            sage: from sage_hypergeo import HypergeometricFunctions
            sage: HypergeometricFunctions(QQ, 'x').polynomial_ring()
            Univariate Polynomial Ring in x over Rational Field
        """
        return PolynomialRing(self.base_ring(), self.variable_name())

    def power_series_ring(self, default_prec: Any = None) -> Any:
        r"""
        Return the power series ring with the same base and variable; a lazy one for ``Infinity``.

        EXAMPLES::

            sage: from sage_hypergeo import HypergeometricFunctions
            sage: HypergeometricFunctions(QQ, 'x').power_series_ring()
            Power Series Ring in x over Rational Field
        """
        if default_prec is not None and default_prec == Infinity:
            return compat.lazy_series_ring(self.base_ring(), self.variable_name())
        return PowerSeriesRing(self.base_ring(), self.variable_name(), default_prec=default_prec)


def _read_scale(value: Any) -> Any:
    scale = read_rational(value, "the scale")
    if not scale:
        raise ValueError("the scale must not be 0")
    return scale
