"""Values at floats, balls and symbolic points."""

import mpmath
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from sage.all import CBF, CC, CDF, CIF, QQ, RBF, RDF, RIF, RR, SR, ComplexField, I, Infinity, RealField, plot

import naive
from sage_hypergeo import HypergeometricFunction as F
from sage_hypergeo import hypergeometric
from strategies import series

CENTRAL = F(["1/2"], [], scale=4)
CLAUSEN = F(["1/2", "1/2", "1/2"], [1, 1])
z = SR.var("z")


def test_a_terminating_series_is_its_polynomial_at_floats():
    for point in (700.0, 700 + 0j, CC(700), CDF(700), RDF(700), RR(700), SR(RR(700)), RBF(700), CIF(700)):
        assert F([-1, 1], [-2, 2])(point) == 176 == hypergeometric([-1, 1], [-2, 2], point)
    assert F([-1, 3], ["3/2"])(RDF(0.5)) == 0 == hypergeometric([-1, 3], [QQ("3/2")], RDF(0.5))
    assert F([-200], [])(CC(1, 1)) == 1


def test_a_terminating_series_is_its_polynomial_in_the_symbolic_ring():
    x, h = SR.var("x"), F([2, -1], [-1])
    assert ((x * F([-2], [-2])).simplify() - x * (1 + x + x**2 / 2)).expand() == 0
    for value in (h(z), hypergeometric([2, -1], [-1], z), SR(h).subs(x=z)):
        assert str(value.simplify()) == "2*z + 1" == str(value.series(z, 3).truncate())


@given(series(), st.integers(0, 12), st.integers(0, 3), st.sampled_from([QQ("1/2"), QQ(700), QQ(-3)]))
def test_polynomials_at_every_kind_of_point(h, degree, gap, a):
    h = F([-degree, *h.top()], [-degree - gap, *h.bottom()] if gap else h.bottom(), scale=h.scale())
    f = QQ["x"](naive.terms(h, degree + 1))
    assert h(z).subs(z=a) == f(a) == h(SR(a)) and h(RR(a)) == RR(f(a)) and h(RBF(a)).contains_exact(f(a))
    assert h(CC(a, 1)) == CC(f(a + I)) or abs(h(CC(a, 1)) / CC(f(a + I)) - 1) < 1e-15


@pytest.mark.parametrize("point", [1.00001, 0.99999, -1.0, 3.0, -50.0, CC(0.6, 0.8), CC(1.1, -1e-9), CC(1.1, 1e-9)])
def test_on_the_edge_of_the_disc_against_clausens_formula(point):
    with mpmath.workdps(40):
        w = mpmath.mpc(complex(point))
        expected = complex(mpmath.hyp2f1(0.25, 0.25, 1, w if w.imag else w.real) ** 2)
    assert abs(CLAUSEN(point) - expected) < 1e-15
    ball = CLAUSEN(CBF(point))
    assert ball.rad() < 1e-14 and abs(ball.mid() - expected) < 1e-15


@settings(max_examples=settings().max_examples // 2)
@given(series(plain=True), st.sampled_from([QQ("1/3"), QQ("-7/10"), QQ("4/5")]))
def test_balls_hold_the_sum_of_the_terms(h, a):
    assume(len(h.top()) <= len(h.bottom()) + 1 and h.degree() == Infinity)
    h = F(h.top(), h.bottom())
    total = RealField(300)(QQ["x"](naive.terms(h, 500))(a))
    for ring in (RBF, RIF, CBF, CIF):
        value = h(ring(a))
        assert value.parent() is ring and CBF(value).overlaps(CBF(total)) and CBF(value).rad() < 1e-6 * (1 + abs(total))
    assert abs(h(RealField(200)(a)) - total) < 1e-20 * (1 + abs(total))


def test_balls_near_the_cut():
    assert CENTRAL(RBF(1)).overlaps(1 / CBF(-3).sqrt()) and CLAUSEN(RIF(2)).parent() is CIF
    across = CLAUSEN(CBF(2).add_error(RBF(1e-9)))
    assert across.overlaps(CLAUSEN(CBF(2, 1e-10))) and across.overlaps(CLAUSEN(CBF(2, -1e-10)))
    for h, point in ((CENTRAL, RIF(0.2, 0.3)), (F([1, 1], []), RBF(0.1))):
        with pytest.raises(ValueError, match="too wide|diverges"):
            h(point)


def test_the_point_one():
    assert abs(CLAUSEN(1.0) - RR.pi() / RR(0.75).gamma() ** 4) < 1e-14
    with pytest.raises(ZeroDivisionError, match="pole at 0.25"):
        CENTRAL(0.25)


def test_divergent_series():
    with pytest.raises(ValueError, match="diverges at 0.01"):
        F([1, 1, 1, 1], [2])(0.01)
    assert abs(F([1, 1, 1, 1], [2])(1e-9) - 1 - 5e-10) < 1e-15
    for point in (RR(-0.1), RR(0.1), CC(1, 2), ComplexField(100)(-3, -1)):  # Borel sums
        expected = complex(mpmath.hyp2f0(1, 0.5, complex(point) if point.imag() else float(point)))
        assert abs(F([1, "1/2"], [])(point) - expected) < 1e-14


def test_a_graph():
    (curve,) = plot(2 * CENTRAL, 0, 0.2)
    assert len(curve) > 100 and all(abs(y * y * (1 - 4 * x) - 4) < 1e-12 for x, y in curve)


def test_monodromy_at_a_rounded_point():
    h = F(["1/2", "1/2"], [1], scale=49)
    assert h.monodromy(1 / 49.0) == h.monodromy(QQ("1/49")) == h.monodromy(CC(1 / 49.0)) != 1 == h.monodromy(0.0204)
    for unclear in (1 / 49.0 + 1e-16, RBF(QQ("1/49"))):
        with pytest.raises(ValueError, match="give the point exactly"):
            h.monodromy(unclear)
