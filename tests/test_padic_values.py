"""Values, far coefficients and Tate series, against exact rationals."""

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from sage.all import GF, QQ, ZZ, Infinity, Qp, Qq, Zmod, Zp, ZpCA, ZpFM, binomial, polygen

import naive
from sage_hypergeo import HypergeometricFunction as F
from sage_hypergeo import hypergeometric
from strategies import integral_series, primes, series

CENTRAL = F(["1/2"], [], scale=4)


def inside(h, p, extra):
    """A valuation at which the series converges, with room to spare."""
    radius = h.log_radius_of_convergence(p)
    return extra - 2 if radius == Infinity else (QQ(1) / 2 - radius).ceil() + extra


@given(series(large=True), primes, st.integers(0, 2), st.integers(1, 10**80), st.sampled_from([3, 12, 70]), st.data())
def test_every_digit_is_right_and_none_is_dropped(h, p, extra, unit, cap, data):
    v, known = inside(h, p, extra), data.draw(st.sampled_from([1, 2, cap, cap]))
    point = QQ(p) ** v * (unit % p**cap * p + 1)
    value = h(Qp(p, cap)(point).add_bigoh(v + known))
    coefficients = naive.terms(h, 2 * cap + 150)
    for nearby in (point, point * (1 + p**known), point * (1 - 5 * p**known)):
        assert (QQ["x"](coefficients)(nearby) - value.lift()).valuation(p) >= value.precision_absolute()
    gauss = min(c.valuation(p) + k * v for k, c in enumerate(coefficients))
    assert value.precision_absolute() >= gauss + known
    assert value.parent() is Qp(p, cap)


@pytest.mark.parametrize("p", [2, 3, 7, 101])
@pytest.mark.parametrize("digits, short", [(300, False), (2500, False), (2500, True)])
def test_long_values_against_a_closed_form(p, digits, short):
    field = Qp(p, digits)
    a = field(p * (QQ("5/11") if short else ZZ(13).powermod(10**9, p**digits)))
    value = F(["1/5"], [])(a)
    assert value.precision_absolute() == digits
    assert value**5 * (1 - a) == 1 and (value - 1).valuation() > 0


def test_exponential_and_logarithm():
    a = Qp(3, 200)(QQ("3/7"))
    assert F([], [])(a) == a.exp()
    assert F([1, 1], [2], x_valuation=1)(a) == -(1 - a).log()


@pytest.mark.parametrize("kind", ["unramified", "ramified"])
def test_extensions(kind):
    if kind == "unramified":
        field = Qq(ZZ(25), 10, names="w")
        a = 5 * field.gen()
    else:
        field = Qp(5, 10).extension(polygen(ZZ) ** 3 - 5, names="w")
        a = field.gen()
    for h in (CENTRAL, CENTRAL.change_ring(Qp(5, 30)), CENTRAL.change_ring(field)):
        value = h(a)
        assert value.parent() is field and value.precision_absolute() == field.precision_cap()
        assert value**2 * (1 - 4 * a) == 1
    assert CENTRAL(a.add_bigoh(4)).precision_absolute() == 4
    assert CENTRAL.change_ring(field)[7] == binomial(14, 7)
    assert CENTRAL.change_ring(field).residue()[2] == 6
    with pytest.raises(ValueError, match="outside the domain of convergence"):
        F([], [])(field(2))


def test_points_that_are_zero_or_from_other_rings():
    assert CENTRAL(Qp(5)(0)) == 1 and F([1], [], x_valuation=1)(Qp(5)(0)).valuation() == Infinity
    assert CENTRAL(Qp(5)(0, 3)).precision_absolute() == 3
    for ring in (Zp(5, 8), ZpCA(5, 8), ZpFM(5, 8)):
        assert CENTRAL(ring(5)) == CENTRAL(Qp(5, 8)(5))
    assert hypergeometric(["1/2"], [], Qp(5)(20)) == CENTRAL(Qp(5)(5))
    with pytest.raises(ValueError, match="7-adic"):
        CENTRAL.change_ring(Qp(5))(Qp(7)(7))


def test_an_inexact_zero_scalar_claims_no_digits():
    h = CENTRAL.change_ring(Qp(5, 4))
    assert (h - h).is_zero() and (h - h)(5).precision_absolute() == 4 and (h - h)[3].precision_absolute() == 5


@given(series(large=True), primes, st.integers(0, 700), st.sampled_from([1, 2, 3, 5, 12]))
def test_coefficients_at_full_precision(h, p, n, digits):
    field, exact = Qp(p, digits), naive.terms(h, n + 1)[n]
    found = h.change_ring(field)[n]
    assert found == field(exact) and found.valuation() == exact.valuation(p)
    assert not exact or found.precision_relative() == digits


@given(series(balanced=True, plain=True), primes, st.integers(10**20, 10**100), st.sampled_from([1, 2, 4, 9]))
def test_far_coefficients_obey_the_term_ratio(h, p, n, digits):
    assume(h.log_radius_of_convergence(p) == 0)
    n -= n % p**3 + 1  # so that the next index carries
    g = h.change_ring(Qp(p, digits))
    assert g[n].valuation() == naive.valuation_at(h, p, n)
    assert g[n + 1] == g[n] * next(naive.ratios(h.shift(n), 1))


@given(integral_series(), st.integers(2, 5))
def test_prime_power_moduli(case, digits):
    h, p = case
    assume((h / h.scalar()).has_good_reduction(p))
    g, expected = h % p**digits, naive.residues(h, p, 200, digits)
    assert g.power_series(200).padded_list(200) == expected
    assert [g[n] for n in (0, 9, 77, 199)] == [expected[n] for n in (0, 9, 77, 199)]
    if g.degree() < 200:
        assert not any(naive.residues(h, p, 600, digits)[g.degree() + 1 :]) and expected[g.degree()]


@pytest.mark.parametrize("p, loss", [(2, 2), (3, 1), (5, 0), (1009, 0)])
def test_jacobsthals_congruence(p, loss):
    """binomial(2pn, pn) / binomial(2n, n) = 1 modulo p^3 n^3, with a digit or two less at 2 and 3."""
    n = p**2 * (10**100 * p + 1)
    g = CENTRAL.change_ring(Qp(p, 14))
    assert 9 - loss <= (g[p * n] / g[n] - 1).valuation() < 14


@pytest.mark.parametrize(
    "p, digits, n", [(10007, 2, 25000), (10007, 5, 70000), (200003, 1, 150000), (200003, 1, 450000)]
)
def test_coefficients_at_large_primes(p, digits, n):
    h = F(["1/3", "1/7"], ["-2/5"])
    order, unit, q = 0, 1, ZZ(p) ** digits
    for ratio in naive.ratios(h, n):
        v, u = ratio.val_unit(ZZ(p))
        order, unit = order + v, unit * (u % q) % q
    found = h.change_ring(Qp(p, digits))[n]
    assert (found.valuation(), found.unit_part().lift()) == (order, unit)


def test_far_coefficient_with_p_in_a_denominator():
    g, n = CENTRAL.change_ring(Qp(2, 30)), ZZ(10) ** 100
    assert g[n].valuation() == n.popcount() and g[n + 1] == g[n] * (4 * n + 2) / (n + 1)
    with pytest.raises(ValueError, match="too large for Sage"):
        F(["1/2"], []).change_ring(Qp(2))[n]


def test_composite_moduli():
    g = CENTRAL.change_ring(Zmod(360))
    expected = [binomial(2 * n, n) % 360 for n in range(130)]
    assert g.power_series(130).padded_list(130) == expected == [g[n] for n in range(130)]


@given(series(), st.sampled_from([2, 3, 5]), st.integers(0, 1), st.integers(-2, 9))
def test_tate_series(h, p, extra, precision):
    v = inside(h, p, extra)
    try:
        f = h.change_ring(Qp(p, 40)).tate_series(-v, precision)
    except NotImplementedError as error:
        assert v < 0 and "Sage 9." in str(error)
        return
    assert f.precision_absolute() == precision
    found = {term.exponent()[0]: term.coefficient().lift() for term in f.terms()}
    for k, c in enumerate(naive.terms(h, 120)):
        error = (c - found.get(k, 0)).valuation(p)
        assert error + k * v >= precision or error >= c.valuation(p) + 40


@given(integral_series())
def test_residue(case):
    h, p = case
    g = h.change_ring(Qp(p))
    assert g.residue() == g.change_ring(GF(p)) == h % p
    assert (p * g).residue() == 0
    with pytest.raises(ValueError, match=f"bad reduction at {p}"):
        (g / p).residue()


def test_dwork_image():
    h = F(["1/3", "1/7", -15], ["-5/2"], scale=2, scalar=3, x_valuation=1).change_ring(Qp(7))
    assert h.dwork_image() == F(["1/3", "1/7", -2], ["1/2"], scale=2, scalar=3, x_valuation=1)
