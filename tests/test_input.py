"""Input as people type it is read right, or refused by name."""

from fractions import Fraction

import numpy
import pytest
import sympy
from hypothesis import given
from sage.all import (
    CC,
    GF,
    QQ,
    RDF,
    RR,
    SR,
    ZZ,
    Infinity,
    Qp,
    RealField,
    Zmod,
    pi,
    polygen,
    sqrt,
)
from sage.all import hypergeometric as sage_hypergeometric

from sage_hypergeo import HypergeometricFunction as F
from sage_hypergeo import HypergeometricFunctions, hypergeometric
from strategies import series

x, n = polygen(QQ), SR.var("n")
THIRD = QQ("1/3")


@pytest.mark.parametrize(
    "value",
    [THIRD, Fraction(1, 3), "1/3", " +2 / 6 ", 1 / 3, 1 - 2 / 3, RR(THIRD), RDF(THIRD), RealField(200)(THIRD)]
    + [SR(THIRD), sympy.Rational(1, 3), sympy.Float(1 / 3), numpy.float64(1 / 3), numpy.float32(1 / 3)],
    ids=repr,
)
def test_one_third(value):
    h = F([value], [value, 2], scale=value, scalar=value).shift(value)
    assert hypergeometric([value], [], x).top() == (THIRD,) and h.scale() == h.scalar() == THIRD


def test_containers_and_integer_types():
    expected = F([1, 2], [3])
    for top in ((2, 1), {1, 2}, range(1, 3), iter("12"), numpy.array([1, 2]), (k for k in (1, 2)), ["1", "02"]):
        assert F(top, [3]) == expected
    h = F(["1/3", "4/3"], ["2/3"])
    for seven in (7, ZZ(7), QQ(7), SR(7), numpy.int8(7), sympy.Integer(7)):
        assert h.valuation(seven) == 0 and h[seven] == h[7] and (h % seven).section(seven) == (h % 7).section(7)
    assert F(["\N{MINUS SIGN}1/2", "0.25"], []).top() == (QQ("-1/2"), QQ("1/4"))


@pytest.mark.parametrize(
    "value",
    [0.3333333333, RR(pi), RealField(10)(THIRD), float("nan"), RR(Infinity), 1e300, "0.3333333333", "1/0", "1/3+1", ""]
    + ["__import__('os')", sqrt(2), n],
    ids=repr,
)
def test_a_wrong_parameter_is_named(value):
    with pytest.raises(ValueError, match="top parameter") as error:
        F([value], [])
    assert str(value) in str(error.value)


@pytest.mark.parametrize(
    "top", ["12", "1/3", 5, None, x + 1, {1: 2}, [None], [True], [[1]], [GF(5)(2)], [CC(1)]], ids=repr
)
def test_wrong_types(top):
    with pytest.raises(TypeError, match="top parameter"):
        F(top, [])


@pytest.mark.parametrize(
    "z", [x**2, 1 - x, 0 * x, x + x**2, x**0, 1 / x, x / (1 - x), QQ[["x"]].gen().add_bigoh(4)], ids=str
)
def test_a_wrong_argument_is_named(z):
    with pytest.raises(ValueError, match="multiple of the variable") as error:
        hypergeometric([1], [], z)
    assert f"not {z}" in str(error.value)


def test_arguments_from_other_rings():
    lazy = HypergeometricFunctions(QQ, "t").power_series_ring(Infinity)
    for t in (polygen(ZZ, "t"), QQ[["t"]].gen(), lazy.gen(), QQ["s,t"].gen(1), QQ["t"].fraction_field().gen()):
        h = hypergeometric([1], [], -4 * t, scale="1/3")
        assert h.parent() is HypergeometricFunctions(QQ, "t") and h.scale() == QQ("-4/3")
    for ring in (GF(7), GF(49), Zmod(25), Qp(2), Qp(5), RR, CC, QQ["y"], GF(7)["y"]):
        assert hypergeometric([1], [], 4 * polygen(ring)).scale() == 4
    assert F([1], [], -4 * SR.var("t") / 3) == h
    assert hypergeometric([1], [], -27 * polygen(Qp(3))).scale() == -27
    with pytest.raises(ValueError):
        hypergeometric([1], [], 1 / (1 - lazy.gen()))


@pytest.mark.parametrize(
    "c",
    [GF(2)(4), Zmod(8)(4), GF(49).gen(), Qp(7)(2).sqrt(), Qp(7)(4, 2), Qp(7)(THIRD), CC(1, 1), QQ["y"].gen()],
    ids=str,
)
def test_a_scale_that_the_ring_has_lost(c):
    with pytest.raises(ValueError, match="scale=.*h % p"):
        hypergeometric([1], [], c * polygen(c.parent()))


def test_wrong_values_are_named():
    h = F(["1/3", "4/3"], ["2/3"])
    for call, message in [
        (lambda: h.valuation(15), "prime number, not 15"),
        (lambda: h.first_bad_index(-7), "prime number, not -7"),
        (lambda: F([1], [-2]), "bottom parameter -2"),
        (lambda: F([-3], [-2]), "bottom parameter -2"),
        (lambda: F([1], [], scale=0), "scale must not be 0"),
        (lambda: F([1], [], x_valuation=-1), "x_valuation must be nonnegative, not -1"),
        (lambda: h % 11, "bad reduction at 11"),
        (lambda: h % 1, "at least 2, not 1"),
        (lambda: h(Qp(7, 3)(2)), r"2 \+ O\(7\^3\) is outside"),
        (lambda: h.valuation(7, algorithm="polyhedra"), "not 'polyhedra'"),
        (lambda: h.newton_polygon(7, 1), "log_radius=1"),
        (lambda: h[THIRD], "integer, not 1/3"),
        (lambda: (h % 7).section(-1), "nonnegative, not -1"),
        (lambda: (h % 7).minimal_polynomial("x"), "variable x"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()
    for call in (lambda: h.valuation(7.0), lambda: h["3"], lambda: list(h), lambda: hypergeometric([1], [], "x")):
        with pytest.raises(TypeError):
            call()


def test_a_float_scalar_is_a_fraction_unless_the_ring_has_floats():
    assert F([1], [], polygen(RR), scalar=0.3333333333).scalar() == 0.3333333333
    for ring in (QQ, Qp(5), GF(5)):
        assert F([1], [], polygen(ring), scalar=RR(THIRD)).scalar() == ring(THIRD)
        with pytest.raises(ValueError, match="scalar is the float"):
            F([1], [], polygen(ring), scalar=RR(0.3333333333))


def test_integer_parameters_cancel_only_when_positive():
    assert F([-1, 1], [-1])(2) == 3 and F([-1, 1], [-1]).top() == (-1, 1)
    assert F([2, 1], [2]).top() == (1,) and F([-5, -2], [-3]).degree() == 2
    assert F.from_pochhammer([], []) == F([1], [])


@given(series())
def test_to_and_from_sages_symbolic_function(h):
    assert h.parent()(SR(h)) == h


def test_numbers_and_expressions_go_to_sage():
    t = SR.var("t")
    assert hypergeometric([t], [2], t**2).is_trivially_equal(sage_hypergeometric([t], [2], t**2))
    assert hypergeometric([1], [], 0.25, scale=2) == 2
    assert hypergeometric([1], [], 0, hold=True).operator() is sage_hypergeometric
    f = sage_hypergeometric([1], [], t)
    for wrong in (f + 1, f**2, f / t, f.subs(t=t**2), f.subs(t=n), sage_hypergeometric([n], [], t), n * f):
        with pytest.raises((ValueError, TypeError)):
            HypergeometricFunctions(QQ, "t")(wrong)
