"""The element and its parent over every base ring: Sage 10.10's names, printing and coercions."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sage.all import (
    CC,
    GF,
    QQ,
    RR,
    SR,
    ZZ,
    Infinity,
    Qp,
    Zmod,
    Zp,
    diff,
    latex,
    legendre_P,
    polygen,
    prod,
    sin,
)
from sage.all import TestSuite as Suite
from sage.categories.pushout import pushout

import naive
from sage_hypergeo import HypergeometricFunction as F
from sage_hypergeo import HypergeometricFunctions, hypergeometric
from strategies import series

x = polygen(QQ)
f = F(["1/3", "2/3"], ["1/2"])
g = F(["1/9", "4/9", "5/9"], ["1/3", 1])
RINGS = [QQ, Qp(5), Zp(5), GF(5), GF(25, "a"), Zmod(5), Zmod(125), Zmod(35), RR, CC, QQ["y"], GF(13)["y"], Qp(5)["y"]]
every_ring = pytest.mark.parametrize("ring", RINGS, ids=str)


def close(found, exact):
    expected = found.parent()(exact)
    return abs(found - expected) <= 1e-13 * abs(expected) if found.parent() in (RR, CC) else found == expected


@every_ring
def test_every_ring_has_the_common_methods(ring):
    exact = F(["1/3", "2/3"], ["1/2"], scale=-2, scalar=3, x_valuation=2)
    h = exact.change_ring(ring)
    Suite(h).run(raise_on_failure=True)
    Suite(h.parent()).run(raise_on_failure=True)
    assert isinstance(h, F) and (h.top(), h.bottom(), h.scale(), h.x_valuation()) == (f.top(), f.bottom(), -2, 2)
    assert h == F(f.top(), f.bottom(), polygen(ring), scale=-2, scalar=3, x_valuation=2) and h != 2 * h
    terms = naive.terms(exact, 31)
    for k in range(30):
        for found in (h[k], h.power_series(30)[k], h.power_series(Infinity)[k]):
            assert close(found, terms[k])
        assert close(h.hadamard_product(h)[k], terms[k] ** 2) and close((h + h - h / 2)[k], 3 * terms[k] / 2)
        assert close(h.derivative()[k], (k + 1) * terms[k + 1])
    assert h.degree() == Infinity and h.differential_operator().degree() == 2 and h[-1] == 0


@every_ring
def test_the_zero_element(ring):
    space = HypergeometricFunctions(ring, "x")
    for zero in (space.zero(), space(0), 0 * space(f), space(f, scalar=0)):
        assert all(y == 0 for y in (zero, zero[3], zero.power_series(), zero.polynomial(), zero(2), zero.derivative()))
        assert zero == zero.shift(1) == zero.hadamard_product(space(f)) == -zero == space.zero()
        assert (str(zero), latex(zero), zero.degree(), zero.is_polynomial(), hash(zero)) == ("0", "0", -1, True, 0)
        assert zero + space(f) == space(f) and zero.differential_operator() == 1
        assert zero.is_equal_as_series(space.zero()) and not zero.is_equal_as_series(space(f))


def test_special_methods_on_zero():
    zero = 0 * f
    assert zero.valuation(3, True) == (Infinity, None) and zero.newton_polygon(3).vertices() == []
    assert list(zero.newton_vertices(3)) == [] and zero.log_radius_of_convergence(3) == Infinity
    assert zero.is_algebraic() and zero.is_globally_bounded() and zero.is_integral() and zero.has_good_reduction(3)
    assert zero.good_reduction_primes().is_cofinite() and zero.first_bad_index(3) is None and SR(zero) == 0
    assert zero.coefficient_denominator() == zero.eisenstein_constant() == 1 and zero.monodromy().nrows() == 0
    assert list(zero.p_curvature_coranks()) == [0] and zero.is_mum() and zero(Qp(3)(1)) == 0
    padic = zero.change_ring(Qp(3))
    assert padic.valuation() == Infinity and padic.residue() == 0 == padic.dwork_image() and padic.tate_series(0) == 0
    mod = zero % 3
    assert mod.section(1) == 0 and mod.dwork_relation() == {} and mod.annihilating_ore_polynomial() == 1
    assert mod.frobenius_order() == mod.p_curvature_corank() == mod.p_curvature().nrows() == 0 and mod.is_lucas()
    assert str(mod.minimal_polynomial()) == "y" and mod.automaton()([1, 2]) == [0] and mod.frobenius_system()[1] == (0,)


def test_printing():
    assert [
        str(h) for h in (f, -f, f / 2, 1.5 * f.change_ring(RR), 2 * f.change_ring(Qp(5, 2)), F([], [], scale=-1))
    ] == [
        "hypergeometric((1/3, 2/3), (1/2,), x)",
        "-hypergeometric((1/3, 2/3), (1/2,), x)",
        "1/2*hypergeometric((1/3, 2/3), (1/2,), x)",
        "1.50000000000000*hypergeometric((1/3, 2/3), (1/2,), x)",
        "(2 + O(5^2))*hypergeometric((1/3, 2/3), (1/2,), x)",
        "hypergeometric((), (), -x)",
    ]
    assert latex(f) == r"\,_{2} F_{1} \left(\begin{matrix} \frac{1}{3},\frac{2}{3}\\\frac{1}{2}\end{matrix}; x \right)"
    h = F([1], [2], polygen(QQ, "xi"), scale=4, scalar=2, x_valuation=3)
    assert latex(h) == r"2 \xi^{3} \,_{1} F_{1} \left(\begin{matrix} 1 \\ 2 \end{matrix}; 4 \xi \right)"
    assert h._repr_latex_() == f"${latex(h)}$"


def test_arithmetic_goes_to_the_symbolic_ring():
    for result in (f + g, f - g, f * g, f / g, f + 1, 1 - f, x * f, f / x, 1 / f, f**2, RR(1.5) * f, sin(f), SR(2) * f):
        assert result.parent() is SR
    for result in (f + f, f - 3 * f, 2 * f, f * QQ(2), f / 2, -f):
        assert result.parent() is f.parent()
    assert abs((x * f + g).subs(x=0.1) - 0.1 * f(0.1) - g(0.1)) < 1e-14
    with pytest.raises(ZeroDivisionError):
        f / 0


@pytest.mark.parametrize("ring", [GF(13), GF(13)["y"], Qp(13)], ids=str)
def test_arithmetic_without_the_symbolic_ring(ring):
    a, b, t = f.change_ring(ring), g.change_ring(ring), polygen(ring)
    assert 3 * t**2 * a == F(f.top(), f.bottom(), t, scalar=3, x_valuation=2) and t * a / t == a == a + 0 == sum([a])
    assert (2 * a / a).polynomial() == 2 and a * F([0], [], t, scalar=2) == 2 * a == a / QQ("1/2")
    for call in (
        lambda: a + b,
        lambda: a * b,
        lambda: a + 1,
        lambda: 1 / a,
        lambda: (1 + t) * a,
        lambda: a**2,
        lambda: SR(a),
    ):
        with pytest.raises(TypeError, match="power_series"):
            call()
    with pytest.raises(ValueError, match="power_series"):
        a / t


def test_scalars_in_larger_rings():
    y = polygen(GF(13), "y")
    a, b = (F(["1/12", top], [bottom]).change_ring(y.parent()) for top, bottom in (("1/4", "1/2"), ("1/6", "1/3")))
    assert ((y + 1) * a)[14] == 10 * (y + 1) and (y * a).is_equal_as_series(y * b) and y * a + b == (y + 1) * a
    assert [(c * (F([1, 1], []) % 49)).degree() for c in (1, 7, 49)] == [13, 6, -1]
    h = F([-80, 1], [71]).change_ring(QQ["y"]) * polygen(QQ, "y") * 73
    with pytest.raises(ValueError, match="bad reduction"):  # rather than a wrong zero
        h.change_ring(GF(73)["y"])


def test_coercions():
    space = f.parent()
    assert space is HypergeometricFunctions(ZZ, "x") and SR.has_coerce_map_from(space)
    assert [space.change_ring(ring).has_coerce_map_from(space) for ring in (RR, Qp(5), GF(5))] == [True, True, False]
    assert pushout(space, QQ["x"]) is SR
    assert pushout(space.change_ring(QQ["y"]), space.change_ring(RR)) is space.change_ring(RR["y"])
    assert (f + f.change_ring(RR)).base_ring() is RR and (f % 5).base_ring() is GF(5)
    assert f == f.change_ring(RR) != f.change_variable_name("t") and hash(f) == hash(f.change_ring(RR))
    assert f != f % 5 and f != 1 and f != "f"


def test_equality_as_series():
    space = HypergeometricFunctions(GF(13), "x", symbolic_equality=False)
    a, b = space(["1/12", "1/4"], ["1/2"]), space(["1/12", "1/6"], ["1/3"])
    assert a == b and len({a, b}) == 1 and not a.is_equal_symbolically(b) and a - b == 0
    assert not space.change_ring(QQ).symbolic_equality()
    assert F([-2, 3], [1]).is_equal_as_series(F([-2, 1], ["1/2"], scale="3/2"))
    assert not F([-2, 3], [1]).is_equal_as_series(F([-2, 3], [2], scale=2))
    assert (F([1, 1], []) % 9).is_equal_as_series(F([1, 28], []) % 9)
    assert not (F([1], []) % 9).is_equal_as_series(F([4], []) % 9)


@given(series(large=True), series(), st.integers(0, 60))
def test_operations_over_the_rationals(h, other, k):
    terms = naive.terms(h, 62)
    assert h.power_series(62).padded_list(62) == terms and h[k] == terms[k]
    assert h.derivative()[k] == diff(h, x)[k] == (k + 1) * terms[k + 1]
    assert h.hadamard_product(other)[k] == terms[k] * naive.terms(other, 62)[k]
    assert naive.apply_operator(h.differential_operator(), QQ["x"](terms)).truncate(55) == 0
    if h.degree() < 62:
        assert h.polynomial() == QQ["x"](terms) and h(QQ("-2/3")) == h.polynomial()(QQ("-2/3"))
    if h[h.x_valuation() + 3]:
        assert h.shift(3)[k] * h[h.x_valuation() + 3] == (h.scalar() * h[k + 3] if k >= h.x_valuation() else 0)


def test_far_rational_coefficients():
    assert F([1, 1], [2], scale=-1)[10**30 + 1] == QQ(-1) / (10**30 + 2) and F([-3], [])[10**30] == 0


def test_numerical_values():
    h = F(["1/2"], [], scale=4, scalar=2, x_valuation=1)
    for ring, a in ((RR, RR(0.1)), (RR, QQ("1/10")), (CC, CC(1, 1)), (QQ, 0.1)):
        assert abs(h.change_ring(ring)(a) - 2 * a / (1 - 4 * CC(a)).sqrt()) < 1e-14
    assert F([-200, 201], [1])(RR(0.25)) == RR(legendre_P(200, QQ("1/2")))
    assert F([-1, 1], [-1])(2.0) == 3 and F([-2], [])(GF(5)(3)) == 4 == F([-2], [])(Fraction(3))
    assert Fraction(1, 2) * h == h / 2
    t = QQ[["t"]].gen()
    assert hypergeometric([1], [], x)(t**2) == 1 / (1 - t**2)


@given(series(balanced=True))
def test_monodromy(h):
    at_zero, finite, at_infinity = (h.monodromy(point) for point in (0, 1 / h.scale(), Infinity))
    field = at_zero.base_ring()
    X, d = polygen(field), field._n()
    assert at_infinity * finite * at_zero == 1 == h.monodromy(1 / h.scale() + QQ("1/7")) and (finite - 1).rank() <= 1
    assert at_infinity.charpoly() == prod(X - field.gen() ** (a * d) for a in h.top())
    assert at_zero.charpoly() == prod(X - field.gen() ** (-b * d) for b in [*h.bottom(), 1])
    assert h.is_mum() == ((at_zero - 1) ** len(h.top()) == 0)
