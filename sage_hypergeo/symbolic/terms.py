r"""
From a term ``t(n)`` as people print it to the parameters of ``sum t(n) x^n``.

The ratio ``t(n+1)/t(n)`` is formally a product of linear factors. That formula can fail only where a
linear form in the term passes zero, so the term is examined at those *critical* indices. Between
them it is zero throughout, undefined throughout, or true to the formula.
"""

from __future__ import annotations

import operator
from collections import Counter
from typing import Any, NamedTuple

from sage.all import QQ, SR, ZZ, QQbar, Rational, binomial, factorial, gamma, pi, prod, rising_factorial, sin
from sage.symbolic.expression import Expression
from sage.symbolic.operators import add_vararg, mul_vararg

from .. import limits
from ..parameters import Parameters
from ..series import ZERO, Series
from .expressions import as_rational, factors, is_exact

#: The linear form ``a n + b``, as ``(a, b)``.
Linear = tuple[Rational, Rational]

_ZERO, _POLE = "zero", "pole"


class _Factor(NamedTuple):
    """``kind(forms)^exponent``, where the kind is ``'linear'``, ``'gamma'`` or ``'binomial'``."""

    kind: str
    forms: tuple[Linear, ...]
    exponent: int

    def gammas(self) -> list[tuple[Linear, int]]:
        """The factor as a formal product of powers of Gamma."""
        (a, b), (c, e) = self.forms[0], self.forms[-1]
        if self.kind == "binomial":
            return [((a, b + 1), 1), ((c, e + 1), -1), ((a - c, b - e + 1), -1)]
        return [((a, b), 1)] if self.kind == "gamma" else [((a, b + 1), 1), ((a, b), -1)]

    def at(self, n: int) -> str | tuple[Rational, list[tuple[Rational, int]]]:
        """Before the exponent: zero, a pole, or a rational times powers of Gamma at regular points."""
        upper, lower = (a * n + b for a, b in (self.forms[0], self.forms[-1]))
        if self.kind == "linear":
            return (upper, []) if upper else _ZERO
        if self.kind == "binomial" and _is_pole(upper + 1) and lower in ZZ:
            sign = QQ(1 - 2 * (ZZ(lower) % 2))
            return _ZERO if lower < 0 else (sign, [(lower - upper, 1), (-upper, -1), (lower + 1, -1)])
        points = [(a * n + b, e) for (a, b), e in self.gammas()]
        if _is_pole(points[0][0]):
            return _POLE
        return _ZERO if any(_is_pole(point) for point, _ in points) else (QQ.one(), points)


def _is_pole(value: Rational) -> bool:
    return value <= 0 and value in ZZ


class _Term:
    """A parsed term: ``constant * base^n`` times the factors."""

    def __init__(self, term: Any, n: Any) -> None:
        self.term, self.n, self.field = term, n, QQ["n"].fraction_field()
        self.constant, self.base = SR.one(), SR.one()
        self.factors: list[_Factor] = []
        for part, exponent in factors(term):
            self._read(part, exponent)

    def refusal(self, cause: str) -> ValueError:
        return ValueError(f"{self.term} is not the term of a hypergeometric series: {cause}")

    def _read(self, part: Any, exponent: int) -> None:
        operation, operands = part.operator(), part.operands()
        if operation is binomial:
            self.factors.append(_Factor("binomial", tuple(map(self._linear, operands)), exponent))
        elif operation is factorial or (operation is not None and getattr(operation, "name", str)() == "gamma"):
            argument = operands[0] + 1 if operation is factorial else operands[0]
            self.factors.append(_Factor("gamma", (self._linear(argument),), exponent))
        elif not part.has(self.n):
            self.constant *= part**exponent
        elif operation is operator.pow and not operands[0].has(self.n):
            a, b = self._linear(operands[1])
            if operands[0].is_trivial_zero():
                raise self.refusal(f"the base of {part} is zero")
            self.base *= operands[0] ** (a * exponent)
            self.constant *= operands[0] ** (b * exponent)
        else:
            function = self._rational_function(part)
            if not function:
                raise self.refusal(f"the factor {part} is zero")
            decomposition = function.factor()
            self.constant *= QQ(decomposition.unit()) ** exponent
            for f, e in decomposition:
                if f.degree() > 1:
                    raise self.refusal(f"the factor {f} has irrational roots")
                self.constant *= f[1] ** (e * exponent)
                self.factors.append(_Factor("linear", ((QQ.one(), f[0] / f[1]),), int(e * exponent)))

    def _rational_function(self, part: Any) -> Any:
        operation, operands, value = part.operator(), part.operands(), as_rational(part)
        if value is not None:
            return self.field(value)
        if part.is_symbol() and part.is_trivially_equal(self.n):
            return self.field.gen()
        if operation is add_vararg or operation is mul_vararg:
            return operation(*map(self._rational_function, operands))
        if operation is operator.pow and as_rational(operands[1]) in ZZ:
            return self._rational_function(operands[0]) ** ZZ(operands[1])
        raise self.refusal(f"{part} stands where only a rational function of {self.n} over QQ can")

    def _linear(self, part: Any) -> Linear:
        function = self._rational_function(part)
        if function.denominator().degree() > 0 or function.numerator().degree() > 1:
            raise self.refusal(f"{part} is not linear in {self.n}")
        f = function.numerator() / function.denominator()[0]
        return f[1], f[0]

    def rational(self, value: Any, what: str) -> Rational:
        found = as_rational(value)
        if found is None and not value.variables() and is_exact(value):
            try:
                found = QQ(QQbar(value))
            except (TypeError, ValueError, NotImplementedError):
                found = None
        if found is None:
            raise self.refusal(f"{what} is {value}, not an exact rational")
        return found

    def ratio(self) -> tuple[Counter[Rational], Rational]:
        """The formal ratio ``scale * prod((n + g)^weight)``, as the weights by ``g`` and the scale."""
        weights: Counter[Rational] = Counter()
        scale = self.rational(self.base, f"the base of the power of {self.n}")
        for factor in self.factors:
            for (a, b), e in factor.gammas():
                if a not in ZZ:
                    raise self.refusal(f"the multiple {a} of {self.n} in a factorial is not an integer")
                limits.check("terms", 1000 * abs(a), f"1000 times the number of parameters in a factorial of {a}*n")
                scale *= a ** (a * e * factor.exponent) if a else 1
                for j in range(min(a, 0), max(a, 0)):
                    weights[(b + j) / a] += int(a.sign()) * e * factor.exponent
        return weights, scale

    def critical(self) -> list[int]:
        """0, and the indices next to a place where a linear form passes 0 or 1."""
        forms = [form for factor in self.factors for form, _ in factor.gammas()]
        roots = {int(((level - b) / a).floor()) for a, b in forms if a and b in ZZ for level in (0, 1)}
        return sorted({0} | {root + j for root in roots for j in (-1, 0, 1, 2) if root + j > 0})

    def at(self, n: int) -> tuple[Rational, list[tuple[Rational, int]]] | None:
        """The factors at ``n``, as for :meth:`_Factor.at`, or ``None`` if the term is zero."""
        value, gammas, vanishes = QQ.one(), [], False
        for factor in self.factors:
            found = factor.at(n)
            if isinstance(found, str):
                if (found == _POLE) == (factor.exponent > 0):
                    raise self.refusal(f"it is undefined at {self.n} = {n}")
                vanishes = True
            else:
                value *= found[0] ** factor.exponent
                gammas += [(point, e * factor.exponent) for point, e in found[1]]
        return None if vanishes else (value, gammas)


def _gamma_product(gammas: list[tuple[Rational, int]]) -> Any:
    """A product of values of Gamma, with each class modulo 1 brought down to one value in ``(0, 1/2]``."""
    classes: dict[Rational, list[tuple[Rational, int]]] = {}
    for point, e in sorted(gammas):
        classes.setdefault(point - point.ceil() + 1, []).append((point, e))
    result = SR.one()
    for base, members in classes.items():
        remaining = sum(e for _, e in members)
        value = gamma(base) if base <= QQ((1, 2)) or base == 1 else pi / (sin(pi * base) * gamma(1 - base))
        result *= SR(value) ** remaining
        previous = base
        for point, e in members:  # from each point to the next, so that close ones cancel at once
            if remaining:
                low, count = min(previous, point), ZZ(abs(point - previous))
                limits.check("bits", 100 * count * count.nbits(), "100 times the size of the first term in bits")
                step = QQ(factorial(count) if low == 1 else rising_factorial(low, count))
                result *= step ** (remaining if point > previous else -remaining)
            previous, remaining = point, remaining - e
    return result


def read_term(term: Any, n: Any) -> Series:
    """The series ``sum term(n) x^n``."""
    if not (isinstance(n, Expression) and n.is_symbol()):
        raise TypeError(f"the index must be a symbolic variable, not {n!r}")
    if isinstance(term, str) or not (isinstance(term, Expression) or term in QQ):
        raise TypeError(f"the term must be a symbolic expression, not {term!r} of type {type(term).__name__}")
    parsed = _Term(SR(term), n)
    weights, scale = parsed.ratio()
    values = {k: parsed.at(k) for k in parsed.critical()}
    support = [k for k, value in values.items() if value]
    if not support or parsed.constant.is_trivial_zero():
        return ZERO
    first, last = support[0], support[-1]
    for k in values:
        if first < k < last and not values[k]:
            raise parsed.refusal(f"it is zero at {n} = {k}, between nonzero terms")
        here, there = values[k], values.get(k + 1)
        if here and there:
            true = there[0] / here[0] * _gamma_product(there[1] + [(point, -e) for point, e in here[1]]) * parsed.base
            if weights[-k] or parsed.rational(true, "a ratio") != scale * prod(
                (k + g) ** e for g, e in weights.items() if e
            ):
                raise parsed.refusal(f"its ratio from {n} = {k} to {k + 1} breaks the rule of the others")
    alpha, beta = ([g + first for g in side.elements()] for side in (+weights, -weights))
    if last < max(values) and first - last not in alpha:  # the term ends, though its ratio does not vanish
        alpha, beta = [*alpha, QQ(first - last)], [*beta, QQ(first - last)]
    value, gammas = values[first] or (QQ.zero(), [])
    limits.check("bits", 0 if parsed.base.is_trivially_equal(1) else first, "the size of the first term in bits")
    scalar = parsed.rational(parsed.constant * parsed.base**first * value * _gamma_product(gammas), "its first term")
    return Series(scalar, first, Parameters.of(alpha, beta, scale, factorial=False)) if scalar else ZERO
