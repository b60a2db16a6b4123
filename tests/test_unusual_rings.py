"""Points and scalars from every kind of ring, and the coercions between parents."""

import pytest
import sage.all
from hypothesis import given
from hypothesis import strategies as st
from sage.all import CBF, CC, CDF, GF, QQ, RBF, RDF, RIF, RR, ZZ, Infinity, Qp, Qq, Zmod, loads, polygen
from sage.categories.pushout import pushout

import naive
from sage_hypergeo import HypergeometricFunction as F
from sage_hypergeo import HypergeometricFunctions, hypergeometric
from strategies import integral_series

pytestmark = pytest.mark.filterwarnings("ignore:.*experimental")

CENTRAL = F(["1/2"], [], scale=4)
RAMIFIED = Qp(5, 6).extension(polygen(ZZ) ** 2 - 5, names="w")
KINDS = ["Qp", "Zp", "ZpCA", "ZpFM", "QpFP", "ZpFP", "QpLC", "ZpLC", "QpLF", "ZpLF", "QpER", "ZpER"]
FIVE = st.just(5)


def padic_rings():
    plain = [getattr(sage.all, kind)(5, 6) for kind in KINDS if hasattr(sage.all, kind)]
    return [*plain, RAMIFIED, Qq(ZZ(25), 6, names="w"), sage.all.ZqFM(ZZ(25), 6, names="w")]


@given(integral_series(primes=FIVE), st.data(), st.integers(1, 10**4), st.integers(1, 10**4))
def test_padic_points_and_scalars_of_every_kind(case, data, a, c):
    (h, _), ring = case, data.draw(st.sampled_from(padic_rings()))
    expected = QQ["x"](naive.terms(h, 30))(5 * a)
    value = h(ring(5 * a))
    assert value == value.parent()(expected) and "O(" in str(value) and value.precision_absolute() >= 5
    g = h.parent().change_ring(ring)(h, scalar=ring(c))
    assert g(5 * a) == g.base_ring()(c * expected) and g[9] == g.base_ring()(c * h[9])


OTHERS = [QQ, ZZ, RR, CC, RDF, CDF, RBF, CBF, RIF, QQ["y"], GF(5), GF(25, "a"), Zmod(125), GF(5)["y"], Zmod(25)["y"]]


@given(integral_series(primes=FIVE), st.sampled_from(OTHERS), st.integers(-9, 9), st.integers(1, 30))
def test_points_and_scalars_of_the_other_kinds(case, ring, a, c):
    def agree(found, exact):
        if found.parent().is_exact():
            return found == found.parent()(exact)
        return abs(CBF(found).mid() - exact) <= 1e-9 * abs(exact) + 1e-300 or CBF(found).contains_exact(exact)

    h = case[0]
    g = h.parent().change_ring(ring)(h, scalar=ring(c))
    assert all(agree(g[n], c * term) for n, term in enumerate(naive.terms(h, 12)))
    cut = h.hadamard_product(F([-9, 1], [-9]))  # its first ten terms
    assert agree(cut(ring(a)), QQ["x"](naive.terms(h, 10))(a))


def test_padic_points_that_sage_converts_wrongly():
    value = F([1], [], scale=125)(sage.all.QpLF(5, 6)(QQ("1/25")))
    assert value == Qp(5, 6)(QQ("-1/4")) and value.precision_absolute() == 6
    assert str(CENTRAL(sage.all.ZpFM(5, 3)(5))) == "1 + 2*5 + 5^2 + O(5^3)"


def test_a_padic_scalar_reduces_exactly_when_it_determines_the_series():
    for scalar in (RAMIFIED(6).add_bigoh(2), 1 + RAMIFIED.gen() ** 3, Qp(5)(6, 1), Qp(5)(0, 1)):
        with pytest.raises(ValueError, match="does not determine"):
            (scalar * CENTRAL.change_ring(scalar.parent())).change_ring(Zmod(25))
    assert (RAMIFIED(6).add_bigoh(4) * CENTRAL.change_ring(RAMIFIED)).change_ring(Zmod(25)) == 6 * CENTRAL % 25
    assert (81 * CENTRAL.change_ring(Qp(3, 5))).change_ring(Zmod(3**7)) == 81 * CENTRAL % 3**7
    assert (Qp(5)(0, 2) * CENTRAL.change_ring(Qp(5))).change_ring(Zmod(25)) == 0
    ballot = F(["1/2", 1], [3], scale=4, scalar=3)  # its factor pFq has a denominator 3, which costs a digit
    assert ballot.change_ring(Qp(3, 2)).change_ring(Zmod(9)) == ballot % 9
    with pytest.raises(ValueError, match="does not determine"):
        ballot.change_ring(Qp(3, 2)).change_ring(Zmod(27))


def test_a_tate_series_claims_no_digit_that_its_scalar_lacks():
    for scalar in (Qp(5, 4)(0, 2), Qp(5, 4)(1, 2)):
        assert (scalar * CENTRAL.change_ring(Qp(5, 4))).tate_series(-1).precision_absolute() == 2


def test_arguments_and_points_in_larger_rings():
    field, t = Qq(ZZ(25), names="w"), GF(3)[["t"]].gen()
    assert hypergeometric([1], [], 5 * polygen(field)).scale() == 5
    with pytest.raises(ValueError, match="scale="):
        hypergeometric([1], [], field.gen() * polygen(field))
    assert CENTRAL(t) ** 2 * (1 - 4 * t) == 1 and CENTRAL(t).parent() is t.parent() and CENTRAL(t).prec() == 20


@pytest.mark.parametrize("field", [GF(7)["t"].quotient(polygen(GF(7), "t") - 1), GF(7, impl="givaro")], ids=str)
def test_a_prime_field_in_disguise(field):
    g, plain = CENTRAL.change_ring(field), CENTRAL % 7
    for method in ("dwork_relation", "power_series", "frobenius_order", "minimal_polynomial", "p_curvature_corank"):
        assert str(getattr(g, method)()) == str(getattr(plain, method)())
    assert str(g.annihilating_ore_polynomial()) == str(plain.annihilating_ore_polynomial())


def test_a_small_answer_at_a_large_prime():
    operator = (F([0], []) % (10**9 + 7)).annihilating_ore_polynomial()
    assert operator.list() == [1, -1] and loads(operator.dumps()) == operator


def test_calls_that_must_end(tmp_path):
    n = sage.all.SR.var("n")
    assert F.from_term(sage.all.binomial(20000 * n, n), n)[2] == 20000 * 39999
    assert (0 * CENTRAL).power_series(Infinity).valuation() == Infinity
    assert F([1], [], x_valuation=10**9).power_series(Infinity).valuation() == 10**9
    F(["1/3", "4/3"], ["2/3"]).plot_newton_polygon(11, ticks=[1, 1]).save(str(tmp_path / "ticks.png"))


def test_different_variables_do_not_mix():
    x, y = polygen(QQ), polygen(QQ, "y")
    f, g = F([1], [], x), F([1], [], y)
    assert (f - g).subs(x=RR(0.5), y=0) == 1 and f != g and not f.parent().has_coerce_map_from(g.parent())
    assert f.parent()(g) == f and f.is_equal_as_series(g)
    with pytest.raises(TypeError):
        f % 5 - g % 5


@pytest.mark.parametrize("ring", [QQ, GF(13), Zmod(169)], ids=str)
def test_the_two_kinds_of_equality(ring):
    strict, loose = HypergeometricFunctions(ring, "x"), HypergeometricFunctions(ring, "x", None)
    assert not loose.symbolic_equality() and pushout(strict, loose) is loose is pushout(loose, strict)
    assert loose.has_coerce_map_from(strict) and not strict.has_coerce_map_from(loose)
    a, b = strict([-2, 3], [1]), loose([-2, 1], ["1/2"], scale="3/2")
    assert a == b and hash(a) == hash(b) and (a + loose(a)).parent() is loose


def test_a_scale_counts_modulo_the_characteristic():
    a, b = hypergeometric(["1/2"], [], -polygen(GF(7))), F(["1/2"], [], -polygen(QQ)) % 7
    assert a == b and hash(a) == hash(b) and a - b == 0 and a != F(["1/2"], []) % 7
