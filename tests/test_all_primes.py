"""Good primes, integrality, algebraicity and coranks, against one prime at a time."""

import pytest
from hypothesis import assume, given
from sage.all import GF, QQ, SR, ZZ, Infinity, factorial, lcm, prime_range

import naive
from sage_hypergeo import HypergeometricFunction as F
from strategies import rebuilt, series

PRIMES = prime_range(130) + prime_range(1000, 1200) + prime_range(10**6, 10**6 + 300)


@given(series(large=True, most=4))
def test_good_primes(h):
    good = h.good_reduction_primes()
    assert [p for p in PRIMES if p in good] == [p for p in PRIMES if h.valuation(p) >= 0]
    assert h.is_globally_bounded(include_infinity=False) == good.is_cofinite()
    converges = h.is_polynomial() or len(h.top()) <= len(h.bottom()) + 1
    assert h.is_globally_bounded() == (good.is_cofinite() and converges)


def test_a_class_that_christols_criterion_misses():
    good = F(["3/4", "7/4", "-1/2"], [2, "1/2"]).good_reduction_primes()
    assert good.congruence_classes() == (4, [3]) and good.excluded() == [3]


def test_an_exception_above_the_papers_bound():
    h = F.from_pochhammer(["8/9", "10/9"], ["7/9"])  # max(B, 2m) is 3, and 23 is 5 modulo 9
    assert naive.terms(h, 4)[3].valuation(5) == -1 and h.valuation(23, algorithm="tropical") == 0
    assert [p in h.good_reduction_primes() for p in (5, 23)] == [False, True]


def test_large_primes_in_the_scale_and_the_scalar():
    p, q = ZZ(10**20).next_prime(), 10**9 + 7  # q is 2 modulo 3
    assert F(["1/2"], [], scale=4 / QQ(p), scalar=1 / QQ(q)).good_reduction_primes().excluded() == [q, p]
    assert F(["1/3", "4/3"], ["2/3"], scale=q).good_reduction_primes().included() == [q]
    assert F([-2], [1 / QQ(q)]).good_reduction_primes().excluded() == ZZ(q + 1).prime_divisors()


def test_printing_of_prime_sets():
    assert [str(h.good_reduction_primes()) for h in (F([], []), F([], [], scale=6), F(["1/6"], []))] == [
        "Empty set of prime numbers",
        "Finite set of prime numbers: 2, 3",
        "Set of all prime numbers with 2, 3 excluded: 5, 7, 11, 13, ...",
    ]
    good = F(["1/3", "4/3"], ["2/3"], scale=2, scalar="1/7").good_reduction_primes()
    assert (
        str(good) == "Set of prime numbers congruent to 1 modulo 3 with 2 included and 7 excluded: 2, 13, 19, 31, ..."
    )
    assert (good.next(13), good.density(), good.cardinality(), 91 in good) == (19, QQ("1/2"), Infinity, False)


@given(series())
def test_eisenstein_constant_and_denominator(h):
    constant = h.eisenstein_constant()
    assert (constant == Infinity) == (not h.is_globally_bounded(include_infinity=False))
    assume(constant != Infinity and h.degree() != h.x_valuation())
    g = rebuilt(h, scale=constant, scalar=1 / h.scalar())
    assert g.is_integral() and all(c in ZZ for c in naive.terms(g, 60))
    for p in (2, 3, 5, 7, 11):
        smaller = rebuilt(g, scale=QQ(1) / p)
        assert not smaller.is_integral() and naive.valuation_at(smaller, p, smaller.first_bad_index(p)) < 0
    for f in (h, rebuilt(h, scale=constant.prime_to_S_part([ZZ(5), ZZ(7)]) * 6**9)):
        denominator, seen = f.coefficient_denominator(), lcm(c.denominator() for c in naive.terms(f, 150))
        assert f.is_integral() == (denominator == 1)
        if denominator == Infinity:
            assert any(f.valuation(p) == -Infinity for p in prime_range(100))
        else:
            assert denominator % seen == 0
            for p, e in denominator.factor():
                assert naive.valuation_at(f, p, f.valuation(p, position=True)[1]) == -e


def test_long_polynomials():
    assert F([-(10**18)], []).is_integral() and not F([-(10**18), "1/2"], ["1/3"]).is_integral()
    h = F([-200, "1/2"], ["1/3"])
    assert h.coefficient_denominator() == lcm(c.denominator() for c in naive.terms(h, 201))
    assert F([0], [], scale=5).eisenstein_constant() == 1


@pytest.mark.parametrize("divisor, least", [("1", 1), ("2*n + 1", 7), ("3*n + 1", 1), ("5*n + 1", 1)])
def test_the_conjectures_of_a211417(divisor, least):
    n = SR.var("n")
    a = factorial(30 * n) * factorial(n) / (factorial(15 * n) * factorial(10 * n) * factorial(6 * n))
    h = F.from_term(a / SR(divisor), n)
    assert h.coefficient_denominator() == least == lcm(c.denominator() for c in naive.terms(h, 100))


@given(series(most=4))
def test_algebraic_series_are_bounded_with_no_curvature(h):
    if h.is_algebraic():
        assert h.is_globally_bounded()
    apart = all(a - b not in ZZ for a in h.top() for b in [*h.bottom(), 1])
    if apart and not h.is_polynomial() and len(h.top()) == len(h.bottom()) + 1:  # Katz's theorem
        assert h.is_algebraic() == h.p_curvature_coranks()[len(h.top())].is_cofinite()


@given(series(large=True))
def test_coranks(h):
    coranks = h.p_curvature_coranks()
    for p in PRIMES[:25] + PRIMES[-8:]:
        found = [corank for corank, primes in coranks.items() if p in primes]
        if any(g.denominator() % p == 0 for g in (*h.top(), *h.bottom(), h.scale())):
            assert found == []
        elif p < 14:
            operator = h.differential_operator()
            ring = operator.base_ring().change_ring(GF(p))
            assert found == [naive.p_curvature([ring(c) for c in operator.list()], p).nullity()]
        else:
            assert len(found) == 1
            if h.has_good_reduction(p) and h.scalar() % p:
                assert found == [(h % p).p_curvature_corank()]
