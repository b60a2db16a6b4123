"""The element class, with the methods that every base ring has."""

from __future__ import annotations

import operator
from typing import Any

from sage.all import QQ, SR, ZZ, Infinity, Integer, OrePolynomialRing, Rational, RealField, Zmod
from sage.misc.derivative import derivative_parse
from sage.misc.inherit_comparison import InheritComparisonClasscallMetaclass
from sage.structure.element import Element, coercion_model

from .. import compat, series
from ..arguments import read_integer, read_natural, read_rational
from ..parameters import Parameters
from ..rational import differential
from ..symbolic.terms import read_term
from . import arithmetic, printing, rings, values


def _locate(z: Any) -> tuple[Any, Any]:
    from .constructor import locate  # the class is its own constructor, so it must reach up to its parent

    return locate(z)


class HypergeometricFunction(Element, metaclass=InheritComparisonClasscallMetaclass):
    r"""
    The series `c \, x^s \, {}_pF_q(\text{top}; \text{bottom}; \lambda x)`.

    INPUT:

    - ``top``, ``bottom`` -- lists of rational parameters; the `k!` is implicit

    - ``z`` -- `\lambda x`, as for :func:`~sage_hypergeo.hypergeometric`, or symbolic (default: `x` over ``QQ``)

    - ``scale`` -- an exact rational that multiplies `\lambda`

    - ``scalar`` -- `c`, in the base ring

    - ``x_valuation`` -- `s \geq 0`

    EXAMPLES::

        sage: from sage_hypergeo import HypergeometricFunction
        sage: h = HypergeometricFunction([1/2], [], scale=4, scalar=2, x_valuation=3); h
        2*x^3*hypergeometric((1/2,), (), 4*x)
        sage: h[5], h + h
        (12, 4*x^3*hypergeometric((1/2,), (), 4*x))

    A result that is not a multiple of the series goes to the symbolic ring::

        sage: (h + 1).parent()
        Symbolic Ring

    TESTS::

        sage: TestSuite(h).run()
    """

    @staticmethod
    def __classcall_private__(
        cls: Any, top: Any, bottom: Any, z: Any = None, *, scale: Any = 1, scalar: Any = 1, x_valuation: Any = 0
    ) -> Any:
        space, multiple = _locate(z)
        return space._build(top, bottom, scalar, scale, multiple, read_natural(x_valuation, "x_valuation"))

    def __init__(self, parent: Any, parameters: Parameters, scalar: Any, shift: int) -> None:
        Element.__init__(self, parent)
        self._series, self._scalar, self._shift = parameters, scalar, shift

    @staticmethod
    def from_pochhammer(alpha: Any, beta: Any, z: Any = None) -> Any:
        r"""
        Return the paper's `\mathcal H(\alpha, \beta; z)`, which has no implicit `k!`.

        EXAMPLES::

            sage: from sage_hypergeo import HypergeometricFunction
            sage: HypergeometricFunction.from_pochhammer([1/3, 4/3], [2/3, 1])
            hypergeometric((1/3, 4/3), (2/3,), x)
        """
        space, multiple = _locate(z)
        return space._build(alpha, beta, 1, 1, multiple, 0, factorial=False)

    @staticmethod
    def from_term(term: Any, n: Any) -> Any:
        r"""
        Return `\sum_{n \geq 0} \text{term}(n) \, x^n`, over ``QQ``.

        The term is a symbolic product of powers of ``factorial``, ``binomial`` and ``gamma`` of
        linear forms in ``n``, of `c^n`, of linear factors and of constants. Its first nonzero
        value must be rational.

        EXAMPLES::

            sage: from sage_hypergeo import HypergeometricFunction
            sage: n = var('n')
            sage: HypergeometricFunction.from_term(binomial(2*n, n)/(n + 1), n)
            hypergeometric((1/2, 1), (2,), 4*x)
            sage: HypergeometricFunction.from_term(n*binomial(2*n, n), n)
            2*x*hypergeometric((3/2,), (), 4*x)
            sage: HypergeometricFunction.from_term((n - 3)*binomial(2*n, n), n)
            Traceback (most recent call last):
            ...
            ValueError: (n - 3)*binomial(2*n, n) is not the term of a hypergeometric series:
            it is zero at n = 3, between nonzero terms
        """
        space, found = _locate(None)[0], read_term(term, n)
        return space.zero() if found is None else space._make(*found)

    # What the subclasses change.

    @classmethod
    def _normalized(cls, parent: Any, parameters: Parameters, scalar: Any, shift: int, factor: Rational) -> Any:
        """The element ``factor * scalar * x^shift * parameters``, for a rational ``factor != 0``."""
        if not factor.is_one():
            scalar = scalar * parent.base_ring()(factor)
        return parent.zero() if rings.is_exact_zero(scalar) else cls(parent, parameters, scalar, shift)

    def _scalar_over(self, ring: Any) -> tuple[Rational, Any]:
        """The scalar, as an exact rational times an element of ``ring``."""
        if rings.is_exact_zero(self._scalar):
            return QQ.one(), ring.zero()
        try:
            return QQ.one(), ring(self._scalar)
        except (TypeError, ValueError, ArithmeticError):
            if self._scalar == 1:
                return QQ.one(), ring.one()
            raise TypeError(f"the scalar {self._scalar} has no image in {ring}") from None

    def _term(self, n: int) -> Any:
        """The term ``n`` of the factor ``pFq``, in the base ring."""
        return self.base_ring()(series.coefficient(self._series, n))

    def _rational_term(self, n: int) -> Rational:
        """A rational that can stand for the term ``n`` of the factor ``pFq``, in a product with other terms."""
        return series.coefficient(self._series, n)

    def _truncation(self, count: int) -> Any:
        """The first terms of the factor ``pFq``, as a polynomial."""
        base, count = self.base_ring(), series.length(self._series, count)
        if isinstance(base, rings.FLOATING_POINT):  # guard bits absorb the rounding of each step
            field = RealField(base.precision() + 64)
            series.check_truncation(count, field.precision() + 1000)
        else:
            field = QQ
            series.check_truncation(count, series.term_bits(self._series, count) + 1000)
        return self.parent().polynomial_ring()([base(term) for term in series.terms(self._series, count, field)])

    def _degree(self) -> int | None:
        """The degree of the factor ``pFq`` times the nonzero scalar, if finite."""
        return self._series.last

    def _has_terms_of(self, other: Parameters) -> bool:
        """Whether the nonzero scalar times ``other`` is the scalar times this factor ``pFq``."""
        return series.are_equal(self._series, other)

    # Sage's protocols.

    def _with_scalar(self, scalar: Any, shift: int | None = None) -> Any:
        space, scalar = self.parent(), self.base_ring()(scalar)
        if rings.is_exact_zero(scalar):
            return space.zero()
        return space.element_class(space, self._series, scalar, self._shift if shift is None else shift)

    def _new_name(self, var: str) -> str:
        if str(var) == self.parent().variable_name():
            raise ValueError(f"the series is already in the variable {var}; pass another name as var")
        return var

    def __reduce__(self) -> tuple[Any, ...]:
        from ..pickling import element_v1

        def pair(value: Rational) -> tuple[int, int]:
            return int(value.numerator()), int(value.denominator())

        top, bottom = tuple(map(pair, self.top())), tuple(map(pair, self.bottom()))
        return element_v1, (self.parent(), top, bottom, pair(self.scale()), self._scalar, self._shift)

    def _repr_(self) -> str:
        return printing.as_text(self._series, self._scalar, self._shift, self.parent().variable_name())

    def _latex_(self) -> str:
        return printing.as_latex(self._series, self._scalar, self._shift, self.parent().variable_name())

    def _repr_latex_(self) -> str:
        return f"${self._latex_()}$"

    def _rich_repr_(self, display_manager: Any, **options: Any) -> Any:
        """Typeset in Sage's notebooks, unless the user has chosen a ``%display``."""
        html = display_manager.types.OutputHtml
        if display_manager.preferences.text is None and html in display_manager.supported_output():
            return html(rf"<html>\(\displaystyle {self._latex_()}\)</html>")
        return None

    def _symbolic_(self, ring: Any) -> Any:
        if not self.parent()._is_symbolic:
            raise TypeError(f"{self} over {self.base_ring()} has no symbolic form; expand it with power_series()")
        return ring(values.in_symbolic_ring(self, SR.var(self.parent().variable_name())))

    def __bool__(self) -> bool:
        return bool(self._scalar)

    def __hash__(self) -> int:
        # The scalar is left out: equal ones in different rings need not hash alike.
        if not self:
            return 0
        return hash((self._shift, self._series if self.parent().symbolic_equality() else None))

    def __eq__(self, other: Any) -> bool:
        if not isinstance(other, HypergeometricFunction):
            return not self and isinstance(other, (int, Element)) and bool(other == 0)
        try:
            left, right = self._common(other)
        except TypeError:
            return False
        if self.parent().symbolic_equality() and other.parent().symbolic_equality():
            return left.is_equal_symbolically(right)
        return left.is_equal_as_series(right)

    def __ne__(self, other: Any) -> bool:
        return not self == other

    def _common(self, other: Any) -> tuple[Any, Any]:
        """Both series, in one parent."""
        if not isinstance(other, HypergeometricFunction):
            raise TypeError(f"{other!r} is not a hypergeometric series")
        if other.parent() is self.parent():
            return self, other
        space = self.parent().change_ring(coercion_model.common_parent(self.base_ring(), other.base_ring()))
        return space(self), space(other)

    def __neg__(self) -> Any:
        return self._with_scalar(-self._scalar)

    __add__, __radd__ = arithmetic.operators(operator.add)
    __sub__, __rsub__ = arithmetic.operators(operator.sub)
    __mul__, __rmul__ = arithmetic.operators(operator.mul)
    __truediv__, __rtruediv__ = arithmetic.operators(operator.truediv)

    def __pow__(self, exponent: Any) -> Any:
        if not self.parent()._is_symbolic and exponent == 1:
            return self
        return arithmetic.symbolic(operator.pow, self, exponent, self.parent())

    def __iter__(self) -> Any:
        # Without this, Python would iterate for ever through `__getitem__`.
        raise TypeError(f"{self} is not iterable; use power_series(n).list()")

    def _test_series(self, **options: Any) -> None:
        """For ``TestSuite``: single terms, the series and the differential operator agree."""
        tester, count = self._tester(**options), 12
        if self.base_ring().is_exact():
            f = self._truncation(count)
            tester.assertEqual(f.padded_list(count), [self._term(n) for n in range(count)])
            image = self.parent().polynomial_ring().zero()
            for c in self._with_scalar(1, 0).differential_operator().list():
                image, f = image + c * f, f.derivative()
            tester.assertFalse(image.truncate(count - 1))

    # The data.

    def top(self) -> tuple[Rational, ...]:
        r"""
        Return the top parameters, sorted. Those equal to a bottom one are gone, unless they are integers `\leq 0`.

        EXAMPLES::

            sage: from sage_hypergeo import HypergeometricFunction as F
            sage: F([2/3, 1/2, 1/3], [1/2]).top()
            (1/3, 2/3)
        """
        return self._series.top()

    def bottom(self) -> tuple[Rational, ...]:
        r"""
        Return the bottom parameters, sorted, without the 1 of `k!`.

        EXAMPLES::

            sage: from sage_hypergeo import HypergeometricFunction as F
            sage: F([1/9, 4/9, 5/9], [1, 1/3]).bottom()
            (1/3, 1)
        """
        return self._series.bottom()

    def scalar(self) -> Any:
        r"""
        Return `c`, the first nonzero coefficient.

        EXAMPLES::

            sage: from sage_hypergeo import HypergeometricFunction as F
            sage: (3*F([1/2], [])).scalar()
            3
        """
        return self._scalar

    def scale(self) -> Rational:
        r"""
        Return `\lambda`, an exact rational over every base ring.

        EXAMPLES::

            sage: from sage_hypergeo import HypergeometricFunction as F
            sage: (F([1/2], [], scale=4) % 2).scale()
            4
        """
        return self._series.scale

    def x_valuation(self) -> Integer:
        r"""
        Return `s`, the index of the first nonzero coefficient (0 for the zero series).

        EXAMPLES::

            sage: from sage_hypergeo import HypergeometricFunction as F
            sage: F([1/2], [], x_valuation=3).x_valuation()
            3
        """
        return ZZ(self._shift)

    def change_ring(self, R: Any) -> Any:
        r"""
        Return the same series over the ring ``R``.

        EXAMPLES::

            sage: from sage_hypergeo import HypergeometricFunction as F
            sage: F([1/2], [], scale=4).change_ring(Zmod(8)).power_series(4)
            1 + 2*x + 6*x^2 + 4*x^3 + O(x^4)
        """
        return self.parent().change_ring(R)(self)

    def change_variable_name(self, name: str) -> Any:
        r"""
        Return the same series in another variable.

        EXAMPLES::

            sage: from sage_hypergeo import HypergeometricFunction as F
            sage: F([1/2], [], scale=4).change_variable_name('t')
            hypergeometric((1/2,), (), 4*t)
        """
        return self.parent().change_variable_name(name)(self)

    # Coefficients and values.

    def coefficient(self, n: int) -> Any:
        r"""
        Return the coefficient of `x^n`, which is also ``h[n]``.

        Over ``Qp``, ``Zmod`` and finite fields, the cost grows with the digits of `n` only.

        EXAMPLES::

            sage: from sage_hypergeo import HypergeometricFunction as F
            sage: h = F([1/2], [], scale=4)
            sage: h.coefficient(5), h.change_ring(Zmod(7^3))[7^100]
            (252, 2)
        """
        n = read_integer(n, "the index") - self._shift
        return self.base_ring().zero() if n < 0 else self._scalar * self._term(n)

    __getitem__ = coefficient

    def power_series(self, prec: Any = 20) -> Any:
        r"""
        Return the expansion up to `O(x^{\text{prec}})`, or a lazy series for ``Infinity``.

        EXAMPLES::

            sage: from sage_hypergeo import HypergeometricFunction as F
            sage: h = F([1/2], [], scale=4)
            sage: h.power_series(5)
            1 + 2*x + 6*x^2 + 20*x^3 + 70*x^4 + O(x^5)
            sage: (h.power_series(Infinity)^2)[10]
            1048576
        """
        if not isinstance(prec, (int, Integer)) and prec == Infinity:
            return compat.lazy_series(self.parent().power_series_ring(Infinity), self.coefficient)
        prec = read_natural(prec, "the precision")
        return self.parent().power_series_ring()(self._polynomial(prec), prec)

    series = power_series

    def _polynomial(self, count: int) -> Any:
        """The terms below ``count``."""
        if count <= self._shift:
            return self.parent().polynomial_ring().zero()
        series.check_truncation(self._shift, 64)
        f = self._truncation(count - self._shift)
        if not self.base_ring().is_exact() or self._scalar != 1:
            f = f * f.parent()(self._scalar)
        return f.shift(self._shift) if self._shift else f

    def degree(self) -> Any:
        r"""
        Return the degree: `-1` for zero, and ``+Infinity`` if the series is no polynomial.

        It is decided exactly, in positive characteristic too.

        EXAMPLES::

            sage: from sage_hypergeo import HypergeometricFunction as F
            sage: h = F([1, 1], [])
            sage: h.degree(), (h % 7).degree(), (h % 49).degree()
            (+Infinity, 6, 13)
        """
        if not self:
            return ZZ(-1)
        degree = self._degree()
        return Infinity if degree is None else ZZ(degree + self._shift)

    def is_polynomial(self) -> bool:
        r"""
        Return whether only finitely many coefficients are nonzero.

        EXAMPLES::

            sage: from sage_hypergeo import HypergeometricFunction as F
            sage: h = F([1/3, 2/3], [1])
            sage: h.is_polynomial(), (h % 2).is_polynomial()
            (False, True)
        """
        return self._series.last is not None or self.degree() is not Infinity

    def polynomial(self) -> Any:
        r"""
        Return the series as a polynomial, if it is one.

        EXAMPLES::

            sage: from sage_hypergeo import HypergeometricFunction as F
            sage: F([-2, 3], [1]).polynomial()
            6*x^2 - 6*x + 1
        """
        degree = self.degree()
        if degree is Infinity:
            raise ValueError(f"this hypergeometric series is not a polynomial: {self}")
        return self._polynomial(int(degree) + 1)

    def __call__(self, x: Any) -> Any:
        r"""
        Return the value at a point.

        At a `p`-adic point, every digit is right for all the numbers that the point may stand for.
        A polynomial is exact at a rational. Other values come from Sage's own ``hypergeometric``.

        EXAMPLES::

            sage: from sage_hypergeo import HypergeometricFunction as F
            sage: h = F([1/2], [])
            sage: h(Qp(7, 5)(7))
            1 + 4*7 + 6*7^2 + 6*7^3 + 3*7^4 + O(7^5)
            sage: _^2 * (1 - 7)
            1 + O(7^5)
            sage: h(0.75), h(1/2), F([-1, 1], [-1])(2)
            (2.00000000000000, hypergeometric((1/2,), (), 1/2), 3)
        """
        return values.evaluate(self, x)

    def subs(self, in_dict: Any = None, **values: Any) -> Any:
        r"""
        Return the value at the point given for the variable. The same as ``substitute``.

        EXAMPLES::

            sage: from sage_hypergeo import HypergeometricFunction as F
            sage: F([-2], []).subs(x=3)
            4
        """
        values.update({str(variable): value for variable, value in (in_dict or {}).items()})
        name = self.parent().variable_name()
        others = {variable: value for variable, value in values.items() if variable != name}
        h = self._with_scalar(self._scalar.subs(**others)) if others else self
        return h(values[name]) if name in values else h

    substitute = subs

    # New series from old.

    def shift(self, s: Any) -> Any:
        r"""
        Return the series with ``s`` added to each parameter, the 1 of `k!` included.

        It acts on the factor `{}_pF_q`, whose terms become `h_{k+s} / h_s`.

        EXAMPLES::

            sage: from sage_hypergeo import HypergeometricFunction as F
            sage: F([1/3, 2/3], [1/2]).shift(1)
            hypergeometric((1, 4/3, 5/3), (3/2, 2), x)
        """
        s = read_rational(s, "the shift")
        return self.parent()._make(self._series.shift(s), self._scalar, self._shift) if self else self

    def derivative(self, *args: Any) -> Any:
        r"""
        Return the derivative. As for Sage's polynomials, it takes the variable, a count, or both.

        EXAMPLES::

            sage: from sage_hypergeo import HypergeometricFunction as F
            sage: F([1/3, 2/3], [1/2]).derivative()
            4/9*hypergeometric((4/3, 5/3), (3/2,), x)
            sage: F([1/2], [], x_valuation=2).derivative()
            2*x*hypergeometric((1/2, 3), (2,), x)
        """
        result = self
        for variable in derivative_parse(args):
            if variable is not None and str(variable) != self.parent().variable_name():
                raise ValueError(f"the variable of {self} is not {variable}")
            terms, shift, factor = series.derivative(result._series, result._shift)
            result = self.parent()._make(terms, result._scalar, shift, factor)
        return result

    def hadamard_product(self, other: Any) -> Any:
        r"""
        Return the series whose coefficients are the products of those of the two series.

        EXAMPLES::

            sage: from sage_hypergeo import HypergeometricFunction as F
            sage: h = F([1/2], [], scale=4)
            sage: h.hadamard_product(h)
            hypergeometric((1/2, 1/2), (1,), 16*x)
        """
        early, late = sorted(self._common(other), key=lambda h: h._shift)
        gap, last = late._shift - early._shift, early._series.last
        if last is not None and gap > last:
            return early.parent().zero()
        product = early._series.shift(gap).hadamard(late._series)
        return early.parent()._make(product, early._scalar * late._scalar, late._shift, early._rational_term(gap))

    def differential_operator(self, var: str = "d") -> Any:
        r"""
        Return the hypergeometric differential operator, which kills the series.

        In positive characteristic, denominators that are not units are cleared first.
        If Sage has no derivations over the base ring, as for ``RR``, the operator is over ``QQ``.

        EXAMPLES::

            sage: from sage_hypergeo import HypergeometricFunction as F
            sage: F([1/3, 2/3], [1/2]).differential_operator()
            (-x^2 + x)*d^2 + (-2*x + 1/2)*d - 2/9
        """
        ring = self.parent().polynomial_ring()
        try:
            derivation = ring.derivation(ring.gen())
        except NotImplementedError:
            ring = ring.change_ring(Zmod(ring.characteristic()) if ring.characteristic() else QQ)
            derivation = ring.derivation(ring.gen())
        ore = OrePolynomialRing(ring, derivation, names=self._new_name(var))
        if not self:
            return ore.one()
        coefficients = differential.operator(self._series, self._shift, int(ring.characteristic()))
        return ore([ring({k: ring.base_ring()(c) for k, c in terms.items()}) for terms in coefficients])

    # Equality.

    def is_equal_symbolically(self, other: Any) -> bool:
        r"""
        Return whether the two have the same parameters, scale, scalar and power of `x`.

        EXAMPLES::

            sage: from sage_hypergeo import HypergeometricFunction as F
            sage: F([-1], []).is_equal_symbolically(F([-1, 2], [2]))
            True
            sage: F([-1], []).is_equal_symbolically(F([-1, 2], [], scale=1/2))
            False
        """
        left, right = self._common(other)
        return bool(left._scalar == right._scalar) and (
            not left or (left._shift == right._shift and left._series == right._series)
        )

    def is_equal_as_series(self, other: Any) -> bool:
        r"""
        Return whether all the coefficients of the two are equal. It is decided exactly.

        EXAMPLES::

            sage: from sage_hypergeo import HypergeometricFunction as F
            sage: f, g = F([1/12, 1/4], [1/2]), F([1/12, 1/6], [1/3])
            sage: f.is_equal_as_series(g), (f % 13).is_equal_as_series(g % 13)
            (False, True)
        """
        left, right = self._common(other)
        if left.is_equal_symbolically(right):
            return True
        return bool(left._scalar == right._scalar) and left._shift == right._shift and left._has_terms_of(right._series)
