"""The naive twins: everything term by term, from the definition, with none of the package's algorithms."""

from sage.all import GF, QQ, ZZ, Infinity, PolynomialRing, matrix, prod


def ratios(h, count):
    """The ratios of consecutive terms of the factor pFq, until it ends."""
    top, bottom, scale = h.top(), [*h.bottom(), 1], h.scale()
    for k in range(count):
        above = prod((a + k for a in top), scale)
        if above == 0:
            return
        yield above / prod(b + k for b in bottom)


def terms(h, count):
    """The first coefficients of a series over QQ."""
    found = [QQ(0)] * h.x_valuation() + [h.scalar()]
    for ratio in ratios(h, count):
        found.append(found[-1] * ratio)
    return (found + [QQ(0)] * count)[:count]


def valuations(h, p, count):
    """The points (k, val(h_k)) for the nonzero coefficients with k < x_valuation + count."""
    points = [(h.x_valuation(), h.scalar().valuation(p))]
    for ratio in ratios(h, count - 1):
        points.append((points[-1][0] + 1, points[-1][1] + ratio.valuation(p)))
    return points


def valuation_at(h, p, n):
    """val(h_n) for any n, by Legendre's count of the multiples of each power of p."""
    n = n - h.x_valuation()
    if n < 0:
        return Infinity

    def rising(gamma):
        if gamma and gamma.valuation(p) < 0:
            return n * gamma.valuation(p)
        if n and gamma in ZZ and -n < gamma <= 0:
            return Infinity
        total, q = 0, ZZ(p)
        while (first := QQ(-gamma) % q) < n:
            total, q = total + (n - first + q - 1) // q, q * p
        return total

    above = sum(map(rising, h.top()))
    if above == Infinity:
        return Infinity
    below = sum(map(rising, [*h.bottom(), QQ(1)]))
    return above - below + n * h.scale().valuation(p) + h.scalar().valuation(p)


def residues(h, p, count, digits=1):
    """The first coefficients of a p-integral series over QQ, as integers modulo p^digits."""
    q, found, order, unit = ZZ(p) ** digits, [0] * h.x_valuation(), 0, 1
    for ratio in [h.scalar(), *ratios(h, count)]:
        v, u = ratio.val_unit(ZZ(p))
        order, unit = order + v, unit * (u % q) % q
        assert order >= 0
        found.append(unit * ZZ(p) ** order % q if order < digits else 0)
    return (found + [0] * count)[:count]


def partial_sum(h, count, point=1, weight=None):
    return sum((weight(k) if weight is not None else 1) * c * QQ(point) ** k for k, c in enumerate(terms(h, count)))


def representative(value, p, digits):
    """The rational in [0, p^digits) with a power of p as its denominator that is ``value`` modulo p^digits."""
    power = ZZ(p) ** max(-QQ(value).valuation(p), 0)
    return QQ(value * power) % (power * ZZ(p) ** digits) / power


def reduction(h, p, count):
    return PolynomialRing(GF(p), "x")(residues(h, p, count))


def frobenius(f, e, count):
    """f^(p^e) modulo x^count."""
    q = f.base_ring().order() ** e
    return f.parent()({k * q: c for k, c in enumerate(f.list()) if k * q < count})


def hull(points, slope=None):
    """The vertices of the lower hull that come before the given slope, by gift wrapping."""
    found = [points[0]]
    while rest := [point for point in points if point[0] > found[-1][0]]:
        k, v = found[-1]
        rate, _, best = min((QQ(y - v) / (x - k), -x, (x, y)) for x, y in rest)
        if slope is not None and rate >= slope:
            break
        found.append(best)
    return found


def p_curvature(coefficients, p):
    """The rows d^(p+i) modulo the operator with these coefficients, by repeated derivation in the fraction field."""
    while not coefficients[-1]:
        coefficients = coefficients[:-1]
    field = coefficients[-1].parent().fraction_field()
    monic = [field(c) / field(coefficients[-1]) for c in coefficients[:-1]]
    n = len(monic)
    row, rows = [field(int(i == 0)) for i in range(n)], []
    for _ in range(p + n):
        rows.append(row)
        row = [derivative(row[j]) + (row[j - 1] if j else 0) - row[-1] * monic[j] for j in range(n)]
    return matrix(field, rows[p:])


def derivative(f):
    a, b = f.numerator(), f.denominator()
    return f.parent()(a.derivative() * b - a * b.derivative(), b**2)


def apply_operator(operator, f):
    total = 0
    for c in operator.list():
        total, f = total + c * f, f.derivative()
    return total


def has_relation(series, degree, count):
    """Whether the polynomials in ``series`` have a linear relation of that degree, modulo x^count."""
    rows = [f.shift(j).padded_list(count)[:count] for f in series for j in range(degree + 1)]
    return matrix(series[0].base_ring(), rows).rank() < len(rows)


def check_at_primes(h, primes, digits, length, weight=None):
    """Compare the sums and the coefficients at many primes with the exact ones."""
    exact_terms, sums = terms(h, max(map(length, primes)) + 1), [0]
    for n, term in enumerate(exact_terms):
        sums.append(sums[-1] + (term if weight is None else weight(n) * term))
    for found, exact in (
        (h.partial_sums_at_primes(primes, digits, length, weight=1 if weight is None else weight), sums),
        (h.coefficients_at_primes(primes, digits, length), exact_terms),
    ):
        assert found == {p: representative(exact[length(p)], p, digits) for p in primes}
