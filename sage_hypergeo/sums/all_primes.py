"""
Truncated sums and single terms, at many primes at once.

A length of a few times ``p`` is one of the :mod:`.queries` to a remainder forest. A longer sum goes through
:mod:`.digits`, and the requests of all the primes at one level share forests. Primes that are too sparse for a forest
are taken one by one, and so are :mod:`.poles`.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator
from math import inf, isqrt

import numpy
from sage.all import QQ, ZZ, Rational

from .. import exact, limits
from ..integers import split_rational
from ..padic.coefficients import valuation_and_unit
from ..padic.evaluation import term_count
from ..padic.local import NO_DRIFT, Local
from ..padic.long_products import Recurrence
from ..parameters import Parameters
from ..sage_types import Array, BigInt
from ..series import Series
from ..weights import UNIT_WEIGHT, Weight
from .digits import Plan, Sum
from .poles import Poles
from .progress import Progress
from .queries import Queries, answers, integer_array, worth_a_forest
from .ranges import OnePrime, Request

#: Up to so many times ``p``, a length is one query.
_SHORT = 8

#: From this many long sums on, they share forests.
_MANY = 300

#: Far terms are differences of such sums, once there are this many times the root of the largest prime.
_TERMS_FOR_FORESTS = 40


def sums(series: Series, weight: Weight, primes: list[int], lengths: list[int], precision: int) -> list[Rational]:
    """For each prime, the weighted sum of the coefficients below its length, modulo ``p^precision``."""
    factor, start, parameters = series
    found = [QQ.zero()] * len(primes)
    if not factor:
        return found
    end = inf if parameters.last is None else start + parameters.last + 1
    counts = lengths if end == inf and not start else [int(min(n, end)) - start for n in lengths]
    ends, bases = integer_array(counts) - 1, integer_array(primes)
    is_long = ends >= _SHORT * bases
    for i in numpy.flatnonzero(is_long).tolist() if parameters.excess > 0 else ():  # the later terms may vanish
        p, count = primes[i], counts[i]
        if parameters.d % p and (local := Local.at(parameters, p)).growth() > 0:
            count = min(count, term_count(local, NO_DRIFT, precision - int(factor.valuation(p)))[0])
        if count < 100 * p:
            ends[i], is_long[i] = count - 1, False
    short = numpy.flatnonzero((ends >= 0) & ~is_long)
    sparse = _fill(found, Recurrence(*parameters.ratio(), weight), factor, short, ends, bases, precision)
    places = {primes[i]: i for i in sparse + numpy.flatnonzero(is_long).tolist()}
    for p, value in _long_sums(series, weight, {p: lengths[i] for p, i in places.items()}, precision):
        found[places[p]] = value
    return found


def terms(series: Series, primes: list[int], indices: list[int], precision: int) -> list[Rational]:
    """For each prime, the coefficient at its index, modulo ``p^precision``."""
    factor, start, parameters = series
    found = [QQ.zero()] * len(primes)
    ends = integer_array([n - start if factor and not series.ends_before(n) else -1 for n in indices])
    bases = integer_array(primes)
    is_far = ends > _SHORT * bases
    near = numpy.flatnonzero((ends >= 0) & ~is_far)
    sparse = _fill(found, Recurrence(*parameters.ratio(), None), factor, near, ends, bases, precision)
    alone = {}  # the valuations of the other terms that are not zero modulo p^precision
    poles = Poles(series, lambda n: exact.coefficient(parameters, n).as_integer_ratio())
    for i in sparse + numpy.flatnonzero(is_far).tolist():
        p, n = primes[i], indices[i] - start
        order = valuation_and_unit(parameters, p, n, below=-inf)[0] + int(factor.valuation(p))
        if order >= precision:
            continue
        if (value := poles.value(p, n, order, precision)) is not None:
            found[i] = value
        else:
            limits.check("bits", 100 * (precision - order) * p.bit_length(), f"100 times the bits of the term at {p}")
            alone[i] = order
    left = [primes[i] for i in alone]
    if not parameters.excess and len(left) > _TERMS_FOR_FORESTS * isqrt(max(left, default=1)):
        both = (sums(series, UNIT_WEIGHT, left, [indices[i] + more for i in alone], precision) for more in (0, 1))
        for i, below, to in zip(alone, *both):
            found[i] = to - below + (to < below) * ZZ(primes[i]) ** precision
        return found
    progress = Progress(len(alone), "primes")
    for done, (p, i) in enumerate(sorted(zip(left, alone), reverse=True)):
        modulus = p ** (precision - alone[i])
        unit = valuation_and_unit(parameters, p, indices[i] - start, precision - alone[i])[1]
        found[i] = unit * split_rational(factor, p, modulus)[1] % modulus * QQ(p) ** alone[i]
        progress.report(done)
    return found


def _fill(
    found: list[Rational], recurrence: Recurrence, factor: Rational, places: Array, ends: Array, primes: Array, k: int
) -> list[int]:
    """Fill in the places that are worth a forest, modulo ``p^k``, and return the others."""
    places = places[numpy.argsort(ends[places], kind="stable")]
    places, others = numpy.split(places, [worth_a_forest(recurrence, ends[places])])
    queries = Queries(ends[places], primes[places], numpy.full(len(places), k))
    for i, value in zip(places.tolist(), answers(recurrence, factor, queries)):
        found[i] = value
    return others.tolist()


def _long_sums(series: Series, weight: Weight, lengths: dict[int, int], k: int) -> Iterator[tuple[int, Rational]]:
    """The sums that are not zero for want of terms, the dearest first, so that a refusal is quick."""
    primes, parameters = sorted(lengths, reverse=True), series.parameters
    shared = [p for p in primes if lengths[p] > _SHORT * p > 400 and Local.at(parameters, p) == (p, parameters, 0)]
    if parameters.excess or len(shared) < max(_MANY, isqrt(primes[0]) if primes else 0):
        shared = []
    progress = Progress(len(primes), "primes")
    poles = Poles(series, lambda count: exact.partial_sum(parameters, count, weight))
    for done, p in enumerate(sorted(set(primes).difference(shared), reverse=True)):
        plan = Plan(series, p, lengths[p])
        if plan.least < k:
            value = poles.value(p, exact.length(parameters, lengths[p] - series.x_valuation), plan.least, k)
            yield p, _value(p, plan.sum(weight, k - plan.least)) if value is None else value
        progress.report(done)
    batch = max(2000, len(shared) // 16)  # a bounded number of batches keeps the time nearly linear
    for first in range(0, len(shared), batch):
        plans = {p: Plan(series, p, lengths[p]) for p in shared[first : first + batch]}
        jobs = {p: plan.requests(weight, k - plan.least) for p, plan in plans.items() if plan.least < k}
        yield from ((p, _value(p, total)) for p, total in _together(jobs, weight))
        progress.report(len(primes) - len(shared) + first + len(plans))


def _value(p: int, total: Sum) -> Rational:
    return total.residue * QQ(p) ** total.order


def _together(jobs: dict[int, Generator[Request, list[BigInt], Sum]], weight: Weight) -> Iterator[tuple[int, Sum]]:
    """Run the sums side by side. In each round, the requests about one state share their forests."""
    pending = {p: next(job) for p, job in jobs.items()}
    while pending:
        groups: dict[Parameters, list[Request]] = {}
        for request in pending.values():
            groups.setdefault(request.state.parameters, []).append(request)
        pending = {}
        for parameters, requests in groups.items():
            for request, answer in zip(requests, _shared_answers(parameters, requests, weight)):
                p = request.state.p
                try:
                    pending[p] = jobs[p].send(answer)
                except StopIteration as end:
                    yield p, end.value


def _shared_answers(parameters: Parameters, requests: list[Request], first_weight: Weight) -> list[list[BigInt]]:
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
    columns = Queries(*(integer_array([query[i] for query in queries]) for i in range(3)))
    multiples = {request.state.p: (1,) if is_common else request.weight.coefficients for request in requests}
    totals = {(p, 0): QQ.zero() for p in multiples}
    for j, weight in enumerate(basis):
        for (n, p, _), value in zip(queries, answers(Recurrence(*parameters.ratio(), weight), QQ.one(), columns)):
            multiple = multiples[p][j] if j < len(multiples[p]) else 0
            totals[p, n + 1] = totals.get((p, n + 1), 0) + ZZ(multiple) * value
    return [
        [int((totals[p, stop] - totals[p, start]) / QQ(p) ** order) % p**precision for start, stop, order in ranges]
        for (p, _, _), _, precision, ranges in requests
    ]
