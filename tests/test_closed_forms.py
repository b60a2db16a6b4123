"""Newton polygons as formulas, against the vertices one by one."""

from itertools import islice

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from sage.all import QQ, SR, ZZ, Qp

import naive
from sage_hypergeo import HypergeometricFunction as F
from sage_hypergeo import LimitExceeded
from strategies import primes, series

j = SR.var("j")


def unrolled(initial, families, rounds):
    return initial + [tuple(QQ(e.subs(j=i)) for e in pair) for i in range(rounds) for pair in families]


def is_family(points):
    """Whether the indices are ``A q^j + B``, and the valuations ``rho k + C - s j``, for some constants."""
    gaps = [(QQ(c - a), d - b) for (a, b), (c, d) in zip(points, points[1:])]
    q = gaps[1][0] / gaps[0][0]
    rests = {after[1] - q * before[1] for before, after in zip(gaps, gaps[1:])}
    return len(rests) == 1 and all(after[0] == q * before[0] for before, after in zip(gaps, gaps[1:]))


@given(series(large=True, most=4), st.one_of(primes, st.sampled_from([101, 10**9 + 7])))
def test_the_formula_gives_every_vertex_and_is_the_shortest(h, p):
    initial, families = h.newton_closed_form(p)
    if not families:
        assert initial == h.newton_polygon(p).vertices()
        return
    start, size = len(initial), len(families)
    found = unrolled(initial, families, 12)
    assert found == list(islice(h.newton_vertices(p), len(found)))
    assert not any(all(is_family(found[start + i :: fewer]) for i in range(fewer)) for fewer in range(1, size))
    assert not start or not is_family(found[start - 1 :: size])


@given(series(), primes)
def test_the_formula_against_the_hull_of_the_terms(h, p):
    initial, families = h.newton_closed_form(p)
    found = [(k, v) for k, v in unrolled(initial, families, 12) if k < 2000]
    assume(len(found) > 1)
    assert found == naive.hull(naive.valuations(h, p, found[-1][0] + 1 - h.x_valuation()))


def test_the_papers_example():
    h = F(["1/3", "4/3"], ["2/3"])
    initial, ((k, v),) = h.newton_closed_form(11)
    assert initial == [] and (k - (121**j - 1) / 30).is_trivial_zero() and (v + j).is_trivial_zero()
    assert unrolled(*(11 * h).change_ring(Qp(11)).newton_closed_form(), 3) == [(0, 1), (4, 0), (488, -1)]
    assert (0 * h).newton_closed_form(11) == ([], ())


def test_large_parameters_and_long_periods():
    for h, p in [(F([10**30 + QQ("1/3"), "1/3"], ["2/3"]), 5), (F(["1/211", "5/211"], ["1/2"]), 3)]:
        found = unrolled(*h.newton_closed_form(p), 2)
        assert len(found) > 1 and found == list(islice(h.newton_vertices(p), len(found)))
        assert all(k in ZZ for k, _ in found)
    with pytest.raises(LimitExceeded, match="use newton_vertices"):
        F(["1/100003", "5/100003"], ["1/2"]).newton_closed_form(2)
