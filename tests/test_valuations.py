"""Valuations, the paper's recurrence and Newton polygons, against sums over the terms."""

from itertools import islice

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from sage.all import QQ, ZZ, Infinity, Qp, TropicalSemiring

import naive
from sage_hypergeo import HypergeometricFunction as F
from strategies import primes, series

EXAMPLE = F(["1/3", "4/3"], ["2/3"])
margins = st.sampled_from([0, 0, 0, QQ(1), QQ("1/7"), QQ("1/50"), QQ("1/100000"), QQ("-1/9")])


def drift_near_boundary(h, p, margin):
    radius = h.log_radius_of_convergence(p)
    return margin - (0 if radius == Infinity else radius)


@given(series(large=True), primes, margins)
def test_valuation_is_the_least_term(h, p, margin):
    drift = drift_near_boundary(h, p, margin)
    value, position = h.valuation(p, position=True, drift=drift)
    least, first = min((v + drift * k, k) for k, v in naive.valuations(h, p, 1500))
    if value == -Infinity:
        assert position is None and margin <= 0 and not h.is_polynomial()
        if margin == 0:  # a witness: just inside the disc, some term is far below those seen
            far, k = h.valuation(p, position=True, drift=drift + QQ(p) ** -400)
            assert naive.valuation_at(h, p, k) + drift * k <= far < least
    elif position < 1500:
        assert (value, position) == (least, first)
    else:
        assert naive.valuation_at(h, p, position) + drift * position == value < least


@given(series(large=True), primes, margins)
def test_tuned_and_tropical_agree(h, p, margin):
    drift = drift_near_boundary(h, p, margin)
    assert h.valuation(p, True, drift=drift, algorithm="tropical") == h.valuation(p, True, drift=drift)
    assert h.change_ring(Qp(p)).valuation(-drift, position=True) == h.valuation(p, True, drift=drift)


@given(series(large=True), primes, st.integers(0, 6))
def test_first_bad_index(h, p, power):
    h = p**power * h
    index = h.first_bad_index(p)
    seen = next((k for k, v in naive.valuations(h, p, 1500) if v < 0), None)
    assert (index is None) == h.has_good_reduction(p) == (h.valuation(p) >= 0)
    if seen is not None:
        assert index == seen
    elif index is not None:
        assert index >= 1500 and naive.valuation_at(h, p, index) < 0 <= naive.valuation_at(h, p, index - 1)


def test_first_bad_index_of_sixty_digits():
    assert (11**29 * EXAMPLE).first_bad_index(11) == 4 * (11**60 - 1) // 120


@given(series(plain=True), st.sampled_from([2, 3, 5]), st.sampled_from([0, 1, QQ("-1/3")]))
def test_the_papers_objects_meet_their_definitions(h, p, drift):
    recurrence, ring = h.tropical_recurrence(p, drift), TropicalSemiring(QQ)
    signed = [(a, 1) for a in h.top()] + [(b, -1) for b in [*h.bottom(), QQ(1)]]
    integral = [(g, e) for g, e in signed if g.denominator() % p]
    slope = drift + h.scale().valuation(p) + sum(e * g.valuation(p) for g, e in signed if g.denominator() % p == 0)

    def w(r, k):
        return sum(e for g, e in integral for j in range(k) if (g + j).numerator() % p**r == 0)

    for r in (1, 2, 3):
        assert [recurrence.zigzag(r)(k) for k in range(30)] == [w(r, k) for k in range(30)]
        ends = [*recurrence.breakpoints(r), p**r]
        assert ends[:-1] == sorted((1 - g) % ZZ(p**r) for g in {g for g, _ in integral})
        sums = [ring(slope * k + sum(recurrence.zigzag(q)(k) for q in range(1, r + 1))) for k in range(p**r)]
        assert list(recurrence.vector(r)) == [ring.sum(sums[a:b]) for a, b in zip(ends, ends[1:])]


def test_the_papers_matrices():
    def lifted(rows):
        return [[None if entry.is_zero() else entry.lift() for entry in row] for row in rows]

    plain = [0, None, 2, 1]
    assert lifted(EXAMPLE.tropical_recurrence(7).matrix(5)) == [plain, [0, 1, 2, 1], plain, plain]
    assert lifted(EXAMPLE.tropical_recurrence(11).matrix(4)) == [plain, plain, [0, 1, 2, 1], plain]
    plain = [0, -1, None, 1]
    assert lifted(EXAMPLE.tropical_recurrence(11).matrix(5)) == [plain, [0, -1, 0, 1], plain, plain]


@given(series(large=True), primes, st.sampled_from([QQ(2), QQ("1/3"), QQ("1/20")]))
def test_truncated_polygon_is_the_hull_of_the_terms(h, p, margin):
    slope = -drift_near_boundary(h, p, margin)
    polygon = h.newton_polygon(p, slope)
    assert polygon.vertices() == naive.hull(naive.valuations(h, p, 1500), slope)
    assert polygon.last_slope() == slope


@given(series(large=True), primes)
def test_vertices_are_the_positions_of_the_valuations(h, p):
    vertices = list(islice(h.newton_vertices(p), 9))
    assert vertices[0] == (h.x_valuation(), h.scalar().valuation(p))
    for (k, v), (next_k, next_v) in zip(vertices, vertices[1:]):
        drift = (v - next_v) / (next_k - k)
        assert naive.valuation_at(h, p, next_k) == next_v
        assert h.valuation(p, position=True, drift=drift) == (v + drift * k, k)
    if h.is_polynomial():
        assert vertices == naive.hull(naive.valuations(h, p, 200))[:9]
    elif h.valuation(p, drift=drift_near_boundary(h, p, 0)) == -Infinity:
        assert len(vertices) == 9
        with pytest.raises(ValueError, match="log radius less than"):
            h.newton_polygon(p)
    else:
        assert h.newton_polygon(p).vertices() == list(h.newton_vertices(p))
        assert h.newton_polygon(p).vertices()[-1][0] == h.valuation(p, True, drift=drift_near_boundary(h, p, 0))[1]


@settings(max_examples=settings().max_examples // 4)
@given(series(most=2), primes, st.sampled_from([None, QQ("1/40")]))
def test_tuned_and_polyhedra_agree(h, p, margin):
    slope = margin and -drift_near_boundary(h, p, margin)
    assume(margin or h.valuation(p, drift=drift_near_boundary(h, p, 0)) > -Infinity)
    assert h.newton_polygon(p, slope, algorithm="polyhedra") == h.newton_polygon(p, slope)


def test_the_papers_vertices():
    expected = [(4 * (11 ** (2 * r) - 1) // 120, -r) for r in range(300)]
    assert list(islice(EXAMPLE.newton_vertices(11), 300)) == expected
    assert EXAMPLE.newton_polygon(11, -(QQ(10) ** -400)).vertices() == expected[:193]


def test_long_periods():
    d = 10007  # 5 generates the units
    assert F([QQ(1) / d, 1], [QQ(1) / d + 1]).valuation(5) == -Infinity
    assert F([QQ(1) / d, 1 - QQ(1) / d], ["1/2"]).valuation(5) == 0
    assert (F([QQ(1) / d, 1 - QQ(1) / d], ["3/2"])).valuation(5, True) == (-1, 2)
