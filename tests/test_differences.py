"""Cases where Sage 10.10 gives another answer. Each is settled by the terms."""

from sage.all import GF, QQ, Infinity, Qp

import naive
from sage_hypergeo import HypergeometricFunction as F


def test_a_top_parameter_zero_ends_the_series():
    h = F([0, 1, 1], [-2, "3/4"])
    assert h.power_series(12).list() == [1] == naive.terms(h, 12)[:1] and not any(naive.terms(h, 12)[1:])
    assert h.is_algebraic() and h.is_globally_bounded() and h.change_ring(Qp(13)).dwork_image().degree() == 0


def test_a_prime_in_a_denominator():
    h = F(["1/3", 1], [])
    assert naive.terms(h, 2)[1] == QQ("1/3") and 3 not in h.good_reduction_primes()
    assert F([1, "2/3", "1/3"], []).valuation(3) == -Infinity
    h, slope = 3 * F([1, "11/6"], ["1/4"]), QQ("-31/20")
    expected = [(0, 1), (3, -4), (21, -32)]
    assert h.newton_polygon(3, slope).vertices() == expected == naive.hull(naive.valuations(h, 3, 500), slope)


def test_the_scalar_counts_once():
    h = (2 * F(["1/2", -2], [1])).change_ring(Qp(5, 8))
    assert h(5) == 2 - 2 * 5 + QQ("3/4") * 25 == h.tate_series(-1)(h.base_ring()(5))


def test_unbalanced_series_modulo_p():
    h = F([1, 1], [])
    g, x = h % 5, GF(5)["x"].gen()
    assert g.polynomial() == naive.reduction(h, 5, 600) == 4 * x**4 + x**3 + 2 * x**2 + x + 1
    assert g[555] == 0 and g.section(3).polynomial() == 1 and [f.degree() for f in g.dwork_relation()] == [0]
    h = F(["1/2", "1/2"], [])
    assert naive.residues(h, 3, 4) == [1, 1, 0, 0] and not (h % 3).is_lucas()


def test_least_orders():
    assert str((F(["-6/5", "1/5"], [1]) % 2).annihilating_ore_polynomial()) == "Frob + x^2 + 1"
    assert str((F(["4/5", "1/4"], [1]) % 3).annihilating_ore_polynomial()) == "(x + 2)*Frob^2 + 1"


def test_exceptional_coranks():
    for h, p, corank in (
        (F([1, -1], ["2/3"]), 2, 1),
        (F(["7/8", "1/5"], ["-4/3"]), 23, 1),
        (F(["1/3", "4/3"], ["2/3"]), 2, 2),
    ):
        operator = [GF(p)["x"](c) for c in h.differential_operator().list()]
        assert p in h.p_curvature_coranks()[corank] and naive.p_curvature(operator, p).nullity() == corank
