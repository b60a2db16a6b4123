"""
Truncated sums and single terms, at many primes at once.

A length of a few times ``p`` is one query to a remainder forest. Its modulus has extra digits for the factors ``p``
of the denominator, which are counted first. A longer sum goes through :mod:`.digits`, and the requests of all the
primes at one level share forests. Primes that are too sparse for a forest are taken one by one.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Generator, Iterator
from itertools import accumulate
from math import inf, isqrt

import gmpy2
from gmpy2 import mpz
from sage.all import QQ, ZZ, Integer, Rational

from .. import limits
from ..integers import split, split_rational
from ..padic.coefficients import valuation_and_unit
from ..padic.evaluation import term_count
from ..padic.local import NO_DRIFT, Local
from ..padic.long_products import Recurrence
from ..parameters import Parameters, Product
from ..sage_types import BigInt
from ..series import Series
from ..weights import UNIT_WEIGHT, Weight
from . import forest
from .digits import Plan, Sum
from .ranges import OnePrime, Request

#: The last index wanted, a prime, and the power of it modulo which the answer is wanted.
Query = tuple[int, int, int]

#: Up to so many times ``p``, a length is one query.
_SHORT = 8

#: From this many long sums on, they share forests.
_MANY = 300

#: Far terms are differences of such sums, once there are this many times the root of the largest prime.
_TERMS_FOR_FORESTS = 40


def sums(series: Series, weight: Weight, lengths: dict[int, int], precision: int) -> dict[int, Rational]:
    """For each prime, the weighted sum of the coefficients below its length, modulo ``p^precision``."""
    factor, start, parameters = series
    if not factor:
        return dict.fromkeys(lengths, QQ.zero())
    end = inf if parameters.last is None else start + parameters.last + 1
    counts = lengths if end == inf and not start else {p: int(min(n, end)) - start for p, n in lengths.items()}
    queries = [(count - 1, p, precision) for p, count in counts.items() if 0 < count <= _SHORT * p]
    long = []
    for p in [p for p, count in counts.items() if count > _SHORT * p]:
        count = counts[p]
        if parameters.excess > 0 and parameters.d % p and (local := Local.at(parameters, p)).growth() > 0:
            count = min(count, term_count(local, NO_DRIFT, precision - int(factor.valuation(p)))[0])
        if parameters.excess > 0 and count < 100 * p:  # the later terms vanish
            queries.append((count - 1, p, precision))
        else:
            long.append(p)
    found, recurrence = dict.fromkeys(lengths, QQ.zero()), Recurrence(*parameters.ratio(), weight)
    queries, sparse = _worth_a_forest(recurrence, queries)
    found.update(zip([p for _, p, _ in queries], _by_forest(recurrence, factor, queries)))
    for p, total in _by_digits(series, weight, {p: lengths[p] for p in long + sparse}, precision):
        found[p] = total.residue * QQ(p) ** total.order
    return found


def terms(series: Series, indices: dict[int, int], precision: int) -> dict[int, Rational]:
    """For each prime, the coefficient at its index, modulo ``p^precision``."""
    factor, start, parameters = series
    found = dict.fromkeys(indices, QQ.zero())
    wanted = [
        (n - start, p, precision) for p, n in indices.items() if factor and n >= start and not series.ends_before(n)
    ]
    recurrence = Recurrence(*parameters.ratio(), None)
    queries, sparse = _worth_a_forest(recurrence, [query for query in wanted if query[0] <= _SHORT * query[1]])
    found.update(zip([p for _, p, _ in queries], _by_forest(recurrence, factor, queries)))
    alone = {}  # the valuations of the other terms that are not zero modulo p^precision
    for p in [*sparse, *(p for n, p, _ in wanted if n > _SHORT * p)]:
        order = valuation_and_unit(parameters, p, indices[p] - start, below=-inf)[0] + int(factor.valuation(p))
        limits.check("bits", 100 * (precision - order) * p.bit_length(), f"100 times the bits of the term at {p}")
        if order < precision:
            alone[p] = order
    if not parameters.excess and len(alone) > _TERMS_FOR_FORESTS * isqrt(max(alone, default=1)):
        below, to = (sums(series, UNIT_WEIGHT, {p: indices[p] + i for p in alone}, precision) for i in (0, 1))
        return {**found, **{p: to[p] - below[p] + (to[p] < below[p]) * ZZ(p) ** precision for p in alone}}
    progress = forest.Progress(len(alone), "primes")
    for done, (p, order) in enumerate(sorted(alone.items(), reverse=True)):
        modulus = p ** (precision - order)
        unit = valuation_and_unit(parameters, p, indices[p] - start, precision - order)[1]
        found[p] = unit * split_rational(factor, p, modulus)[1] % modulus * QQ(p) ** order
        progress.report(done)
    return found


def _worth_a_forest(recurrence: Recurrence, queries: list[Query]) -> tuple[list[Query], list[int]]:
    """The first queries, sorted, and the primes of the rest, split where the estimated total cost is least."""
    queries.sort()
    order = recurrence.order()

    def forest_cost(end: int) -> int:
        return end * order * max(end.bit_length() - 10, 2) // 5

    if not queries or forest_cost(queries[-1][0]) <= 300 * len(queries):
        return queries, []
    alone = [300 + min(end, 30 * isqrt(order * end)) for end, _, _ in queries]
    later = list(accumulate(reversed(alone), initial=0))[::-1]
    cut = min(range(len(queries) + 1), key=lambda i: later[i] + (forest_cost(queries[i - 1][0]) if i else 0))
    return queries[:cut], [p for _, p, _ in queries[cut:]]


def _lost_digits(below: Product, queries: list[Query]) -> list[int]:
    """For each query, the valuation of the product of the denominators of the ratios up to its index."""
    constant, factors = below.constant, Counter(below.factors).items()
    lost = [0 if constant % p else n * split(constant, p)[0] for n, p, _ in queries]
    for (a, b), times in factors:
        for i in [i for i, (n, p, _) in enumerate(queries) if p <= abs(a) + b * (n - 1)]:
            n, p, _ = queries[i]
            power, largest = p, abs(a) + b * (n - 1)
            while power <= largest and b % p:
                lost[i] += times * ((n - 1 - -a * pow(b, -1, power) % power) // power + 1)
                power *= p
    return lost


def _by_forest(recurrence: Recurrence, factor: Rational, queries: list[Query]) -> list[Rational]:
    """``factor`` times the sum up to each index inclusive, or times the term there if there is no weight."""
    if not queries:
        return []
    trees = forest.Forest(recurrence, [n for n, _, _ in queries])
    above, below = int(factor.numerator()), int(factor.denominator())
    lost = _lost_digits(recurrence.below, queries)
    if (extra := below * trees.denominator) > 1:
        lost = [e + split(extra, p)[0] for e, (_, p, _) in zip(lost, queries)]
    size = (max(lost) + queries[-1][2]) * queries[-1][1].bit_length() * len(queries) // 8
    if size > 10**5:
        size = sum((precision + 2 * e) * p.bit_length() for e, (_, p, precision) in zip(lost, queries)) // 8
        limits.check(
            "memory", 150 * size, "the size in bytes of the remainder forest", "give the primes in several calls"
        )
    limits.check("terms", queries[-1][0], "the number of terms in the remainder forest")
    # The denominator is needed to as many digits as the numerator, once its factors p are out.
    moduli = [mpz(p ** (precision + 2 * e)) for e, (_, p, precision) in zip(lost, queries)]
    tops, bottoms = trees.fractions(moduli)
    if not factor.is_one():
        tops, bottoms = [top * above for top in tops], [bottom * below for bottom in bottoms]
    return [
        _quotient(top, bottom % m, *query[1:]) if e else Rational(int(top * gmpy2.invert(bottom, m) % m))
        for top, bottom, m, e, query in zip(tops, bottoms, moduli, lost, queries)
    ]


def _quotient(top: BigInt, bottom: BigInt, p: int, precision: int) -> Rational:
    """The representative of a fraction whose denominator may have factors ``p``."""
    bottom, e = gmpy2.remove(bottom, p)
    modulus = mpz(p) ** (precision + e)
    return Integer(top * gmpy2.invert(bottom, modulus) % modulus) / Integer(p) ** e


def _by_digits(series: Series, weight: Weight, lengths: dict[int, int], precision: int) -> Iterator[tuple[int, Sum]]:
    """The sums that are not zero for want of terms, the dearest first, so that a refusal is quick."""
    primes, parameters = sorted(lengths, reverse=True), series.parameters
    shared = [p for p in primes if lengths[p] > _SHORT * p > 400 and Local.at(parameters, p) == (p, parameters, 0)]
    if parameters.excess or len(shared) < max(_MANY, isqrt(primes[0]) if primes else 0):
        shared = []
    progress = forest.Progress(len(primes), "primes")
    for done, p in enumerate(sorted(set(primes).difference(shared), reverse=True)):
        plan = Plan(series, p, lengths[p])
        if plan.least < precision:
            yield p, plan.sum(weight, precision - plan.least)
        progress.report(done)
    batch = max(2000, len(shared) // 16)  # a bounded number of batches keeps the time nearly linear
    for first in range(0, len(shared), batch):
        plans = {p: Plan(series, p, lengths[p]) for p in shared[first : first + batch]}
        jobs = {p: plan.requests(weight, precision - plan.least) for p, plan in plans.items() if plan.least < precision}
        yield from _together(jobs, weight)
        progress.report(len(primes) - len(shared) + first + len(plans))


def _together(jobs: dict[int, Generator[Request, list[BigInt], Sum]], weight: Weight) -> Iterator[tuple[int, Sum]]:
    """Run the sums side by side. In each round, the requests about one state share their forests."""
    pending = {p: next(job) for p, job in jobs.items()}
    while pending:
        groups: dict[Parameters, list[Request]] = {}
        for request in pending.values():
            groups.setdefault(request.state.parameters, []).append(request)
        pending = {}
        for parameters, requests in groups.items():
            for request, answer in zip(requests, _answers(parameters, requests, weight)):
                p = request.state.p
                try:
                    pending[p] = jobs[p].send(answer)
                except StopIteration as end:
                    yield p, end.value


def _answers(parameters: Parameters, requests: list[Request], first_weight: Weight) -> list[list[BigInt]]:
    """Later weights depend on the prime, so each binomial coefficient in them gets a forest of its own."""
    degree, ends = max(request.weight.degree for request in requests), [request.ranges[-1][1] for request in requests]
    is_common = all(request.weight == first_weight for request in requests)
    basis = [first_weight] if is_common else [Weight((0,) * j + UNIT_WEIGHT.coefficients) for j in range(degree + 1)]
    if 3 * len(basis) * max(ends) > sum(min(end, 40 * isqrt(end)) for end in ends):
        return [OnePrime().answer(request) for request in requests]
    queries = []
    for (p, _, _), _, precision, ranges in requests:
        digits = precision + max(0, *(order for _, _, order in ranges))
        queries += [(n - 1, p, digits) for n in {n for start, stop, _ in ranges for n in (start, stop)} if n]
    queries.sort()
    multiples = {request.state.p: (1,) if is_common else request.weight.coefficients for request in requests}
    totals = {(p, 0): QQ.zero() for p in multiples}
    for j, weight in enumerate(basis):
        for (n, p, _), value in zip(queries, _by_forest(Recurrence(*parameters.ratio(), weight), QQ.one(), queries)):
            multiple = multiples[p][j] if j < len(multiples[p]) else 0
            totals[p, n + 1] = totals.get((p, n + 1), 0) + ZZ(multiple) * value
    return [
        [int((totals[p, stop] - totals[p, start]) / QQ(p) ** order) % p**precision for start, stop, order in ranges]
        for (p, _, _), _, precision, ranges in requests
    ]
