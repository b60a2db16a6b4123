"""Every integral series modulo every N, against the exact terms."""

import pickle
from pathlib import Path

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from sage.all import QQ, ZZ, Infinity, Zmod, load, prod

import naive
from sage_hypergeo import HypergeometricFunction as F
from sage_hypergeo import HypergeometricFunctions
from strategies import integral_series, rebuilt, series

BALLOT = F(["1/2", 1], [3], scale=4, scalar=3)
COUNT = 60
moduli = st.sampled_from([4, 6, 8, 9, 12, 27, 35, 360])


def made_integral(h, modulus):
    primes = ZZ(modulus).prime_divisors()
    if h.degree() == Infinity:
        h = rebuilt(h, scale=prod(QQ(p) ** -h.log_radius_of_convergence(p).floor() for p in primes))
    assume(all(h.valuation(p) > -Infinity for p in primes))
    return h * prod(QQ(p) ** -h.valuation(p) for p in primes)


def start(g):
    return g.power_series(COUNT).padded_list(COUNT)


@given(series(), series(), moduli, st.integers(0, 12))
def test_reductions_and_their_operations(h, other, modulus, c):
    h, other, ring = made_integral(h, modulus), made_integral(other, modulus), Zmod(modulus)
    g, terms = h % modulus, [ring(t) for t in naive.terms(h, COUNT + 1)]
    assert start(g) == terms[:-1] == [g[n] for n in range(COUNT)]
    assert start(g.derivative()) == [n * t for n, t in enumerate(terms)][1:]
    assert start(g.hadamard_product(other % modulus)) == [a * ring(b) for a, b in zip(terms, naive.terms(other, COUNT))]
    assert start(c * g) == [c * t for t in terms[:-1]] and start(g + c * g) == start((c + 1) * g)
    assert c * g == (c * h) % modulus and hash(c * g) == hash((c * h) % modulus)
    assert pickle.loads(pickle.dumps(c * g)) == c * g
    if any(c * t for t in terms):
        assert ((c * g).x_valuation(), (c * g).scalar()) == next((n, c * t) for n, t in enumerate(terms) if c * t)
    if g.degree() < COUNT:
        assert g.polynomial() == ring["x"](terms) and terms[g.degree()]
    p = ZZ(modulus).prime_divisors()[0]
    assert start(g.change_ring(Zmod(p))) == start(h % p)
    with pytest.raises(ValueError, match=f"bad reduction at {p}"):
        (h / p) % modulus


def test_a_factor_that_is_not_integral():
    assert start(BALLOT % 6)[:5] == [3, 2, 3, 0, 2] and start(BALLOT % 9)[:5] == [3, 2, 3, 6, 5]
    assert (4 * (BALLOT % 9)).scalar() == 3 and 4 * (BALLOT % 9) != BALLOT % 9 == 10 * (BALLOT % 9)
    van_hamme = F(["1/2", "1/2", "1/2", "47/42"], [1, 1, "5/42"], scale="1/64", scalar=5)
    assert start(van_hamme % 5**4) == naive.residues(van_hamme, 5, COUNT, 4)
    assert (F(["1/5"], [], x_valuation=1) % 6).derivative(3) == 0
    y = Zmod(9)["y"].gen()
    assert str(y * BALLOT.change_ring(y.parent())) == "3*(y)*hypergeometric((1/2, 1), (3,), 4*x)"


def test_a_stored_element_of_format_2_opens():
    """Never change this file. It was saved on the oldest host."""
    stored = load(str(Path(__file__).parent / "data" / "pickles-v2" / "Zmod.sobj"))
    assert stored.parent() is HypergeometricFunctions(Zmod(9), "x") and stored == (4 * BALLOT) % 9


@given(integral_series(large=True), st.sampled_from([1, 2, 3, 6, 20]))
def test_long_series(case, digits):
    h, p = case
    assert (h % p**digits).power_series(2500).padded_list(2500) == naive.residues(h, p, 2500, digits)


@given(integral_series(primes=st.sampled_from([2, 3, 5])), st.integers(1, 3), st.integers(0, 6), st.booleans())
def test_equality_is_decided(case, digits, depth, move_scale):
    h, p = case
    assume(h.top())
    try:
        top = [h.top()[0] + (0 if move_scale else p**depth), *h.top()[1:]]
        other = F(top, h.bottom(), scale=h.scale() * (1 + move_scale * p**depth))
        other = F(other.top(), other.bottom(), scale=other.scale(), scalar=h.scalar(), x_valuation=h.x_valuation())
        a, b = h % p**digits, other % p**digits
    except ValueError:
        assume(False)
    count = min(4 * p ** (depth + 3), 200000)
    assert a.is_equal_as_series(b) == (a.power_series(count) == b.power_series(count)) or a.degree() > count


def test_equality_is_not_read_off_the_first_terms():
    one, sparse = F([1], []) % 9, F([1 + 3**40], []) % 9
    assert one.power_series(5000) == sparse.power_series(5000) and not one.is_equal_as_series(sparse)
    assert (F([1], [], scale=-1) % 4).is_equal_as_series(F([1, 1], [1], scale=3) % 4)
    odd = F([1, "3/2"], ["1/2"]) % 4  # the terms 2n + 1, which are (-1)^n modulo 4
    assert odd.is_equal_as_series(F([1], [], scale=-1) % 4) and not odd.is_equal_as_series(F([1], []) % 4)
