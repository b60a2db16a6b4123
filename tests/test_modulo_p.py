"""Sections, equations and automata modulo p, against the reduced terms."""

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from sage.all import GF, QQ, ZZ, Infinity, binomial, gcd, prod

import naive
from sage_hypergeo import HypergeometricFunction as F
from strategies import integral_series, rebuilt

COUNT = 900
CATALAN = F(["1/2", 1], [2], scale=4)
CHRISTOL = F(["1/9", "4/9", "5/9"], ["1/3", 1], scale=729)
small_primes = st.sampled_from([2, 3, 5])


def start(g, count=COUNT):
    return g.power_series(count).polynomial()


@given(integral_series(large=True))
def test_series_coefficients_and_sections(case):
    h, p = case
    g, expected = h % p, naive.reduction(h, p, COUNT)
    assert start(g) == expected
    assert all(g[n] == expected[n] for n in (0, 1, p, 77, 500, expected.degree()))
    for r in [*range(p), p, 2 * p + 1, 53]:
        count = (COUNT - r) // p
        assert start(g.section(r), count) == expected.parent()(expected.padded_list(COUNT)[r::p][:count])


@given(integral_series(), st.integers(10**30, 10**60))
def test_far_coefficients_follow_the_sections(case, n):
    h, p = case
    g = section = h % p
    n = ZZ([digit if digit < 2 else 0 for digit in ZZ(n).digits(p)], p)  # small digits keep more of them nonzero
    for digit in n.digits(p):
        section = section.section(digit)
    assert g[n] == section[0] and (g[n] == 0) == (naive.valuation_at(h, p, n) > 0)


@given(integral_series())
def test_dwork_relation_and_frobenius_system(case):
    h, p = case
    g, expected = h % p, naive.reduction(h, p, COUNT)
    relation = g.dwork_relation()
    assert all(f.scalar() == 1 and f.x_valuation() == 0 for f in relation)
    assert sum(P * naive.frobenius(start(f), 1, COUNT) for f, P in relation.items()).truncate(COUNT) == expected
    A, G = g.frobenius_system()
    assert G[0] == g and all(entry.degree() < p for entry in A.list())
    powers = [naive.frobenius(start(f, 300), 1, 300) for f in G]
    for f, row in zip(G, A):
        assert sum(a * power for a, power in zip(row, powers)).truncate(300) == start(f, 300)


@given(integral_series(primes=st.sampled_from([2, 3, 5, 7])))
def test_annihilator_kills_the_series_and_has_least_order(case):
    h, p = case
    g, order = h % p, (h % p).frobenius_order()
    assume(p**order <= 130)
    c = g.annihilating_ore_polynomial().list()
    degree = max(f.degree() for f in c)
    assume(degree < 4000)
    assert len(c) == order + 1 and gcd(c).degree() == 0 and c[0].is_monic()
    count = 2 * degree + COUNT
    powers = [naive.frobenius(naive.reduction(h, p, count), e, count) for e in range(order + 1)]
    assert sum(a * f for a, f in zip(c, powers)).truncate(count) == 0
    # A shorter annihilator M would divide this one on the right. The least is found by plain linear algebra.
    if order > 1 and degree < 60 and g.x_valuation() == 0:
        powers = [naive.frobenius(naive.reduction(h, p, 6000), e, 6000) for e in range(order)]
        assert not naive.has_relation(powers, degree, 6000)


@pytest.mark.parametrize(
    "h, p, order",
    [
        (F(["1/10", "5/24"], ["5/12"]), 11, 1),
        (CHRISTOL, 19, 2),
        (CHRISTOL, 2, 6),
        (CHRISTOL, 10007, 2),
        (CATALAN, 10007, 2),
        (F(["1/5"], []), 10007, 4),
        (F(["26/5"], []), 10007, 4),
        (F(["1/31"], []), 3, 30),
        (F([5], []), 10007, 1),
    ],
)
def test_known_orders(h, p, order):
    assert (h % p).frobenius_order() == order


@pytest.mark.parametrize("p", [2, 3, 5, 101])
def test_known_algebraic_equations(p):
    ring = GF(p)["x"]["y"]
    x, y = ring.base_ring().gen(), ring.gen()
    assert (CATALAN % p).minimal_polynomial() == x * y**2 - y + 1
    assert (F(["1/3", "2/3"], ["3/2"], scale="27/4") % p).minimal_polynomial() == x * y**3 - y + 1
    assert (F([1], [], scalar=-1, x_valuation=2) % p).minimal_polynomial() == (x - 1) * y - x**2


def test_minimal_polynomial_of_a_radical():
    ring = GF(10007)["x"]["y"]
    x, y = ring.base_ring().gen(), ring.gen()
    assert (F(["3/2"], []) % 10007).minimal_polynomial() == (x - 1) ** 3 * y**2 + 1
    assert (F(["1/2", "1/2"], [1]) % 101).minimal_polynomial().degree() == 100


@given(integral_series())
def test_degree(case):
    h, p = case
    g = h % p
    degree = g.degree()
    assert g.is_polynomial() == (degree != Infinity)
    if degree == Infinity:  # some far section is not zero
        A, G = g.frobenius_system()
        assert any(entry.degree() > 0 for entry in (A ** len(G)).list()) if len(G) < 8 else A
        assert not h.is_polynomial() and h.log_radius_of_convergence(p) == 0
    else:
        assert naive.valuation_at(h, p, degree) == 0
        assert naive.reduction(h, p, 3000).degree() <= degree
        if degree < 3000:
            assert g.polynomial() == naive.reduction(h, p, 3000)


def test_degree_is_not_read_off_the_first_terms():
    assert (F(["1/3", "2/3"], [1]) % 2).polynomial() == 1
    assert (F([-(3**40)], []) % 3).degree() == 3**40
    sparse = F([3**40], []) % 3  # 1 / (1 - x^(3^40))
    assert sparse.power_series(1000) == 1 and sparse.degree() == Infinity
    assert not sparse.is_equal_as_series(F([0], []) % 3) and not sparse.is_lucas()


@given(integral_series(plain=True), st.data())
def test_equality_and_the_lucas_property(case, data):
    h, p = case
    assume(h.scalar() == 1 and h.top())
    step = data.draw(st.sampled_from([1, p, p * p, 12]))
    try:
        other = F(
            [h.top()[0] + step, *h.top()[1:]], h.bottom(), scale=h.scale() * data.draw(st.sampled_from([1, p + 1]))
        )
    except ValueError:
        assume(False)
    terms = naive.residues(h, p, 3000)
    if (h % p).is_lucas():
        assert all(c == prod(terms[r] for r in ZZ(n).digits(p)) % p for n, c in enumerate(terms))
    else:
        assert any(not (h % p).section(r).is_equal_as_series(terms[r] * (h % p)) for r in range(p))
    if other.has_good_reduction(p):
        equal = (h % p).is_equal_as_series(other % p)
        if equal:
            assert terms == naive.residues(other, p, 3000)
        elif terms == naive.residues(other, p, 3000):
            assert (h % p).annihilating_ore_polynomial() != (other % p).annihilating_ore_polynomial()
    assert (h % p).is_equal_as_series(rebuilt(h, scale=p + 1) % p)


def test_lucas_theorem():
    g, n = F(["1/2"], [], scale=4) % 1009, ZZ([(37 * i) % 500 for i in range(1500)], 1009)
    assert g.is_lucas() and g[n] == prod(GF(1009)(binomial(2 * r, r)) for r in n.digits(1009)) != 0


@given(integral_series())
def test_p_curvature(case):
    h, p = case
    g = h % p
    operator = g.differential_operator()
    assert naive.apply_operator(operator, start(g, 60)).truncate(50) == 0
    expected = naive.p_curvature(operator.list(), p)
    assert g.p_curvature() == expected and g.p_curvature_corank() == expected.nullity()


def test_p_curvature_by_binary_splitting():
    g = F(["1/3", "1/4"], [1], scale=3, x_valuation=2) % 137
    assert g.p_curvature() == naive.p_curvature(g.differential_operator().list(), 137)


@given(integral_series(), integral_series())
def test_derivative_and_hadamard_product(case, second):
    h, p = case
    g, expected = h % p, naive.reduction(h, p, 200)
    assert start(g.derivative(), 199) == expected.derivative()
    other = second[0]
    if other.has_good_reduction(p):
        product = [a * b for a, b in zip(expected.padded_list(200), naive.residues(other, p, 200))]
        assert start(g.hadamard_product(other % p), 200) == expected.parent()(product)


def test_a_multiple_can_have_good_reduction():
    h = F([-80, 1], [QQ(71)])
    assert not h.has_good_reduction(73) and (73 * h).has_good_reduction(73)
    assert start((73 * h) % 73, 90) == naive.reduction(73 * h, 73, 90) != 0
    assert (73**2 * h) % 73 == 0
    with pytest.raises(ValueError, match="bad reduction at 73"):
        h % 73
