"""Every difference between the Sage hosts: passagemath 10.8, and sagemath-standard from 9.5 on."""

from __future__ import annotations

import copyreg
import inspect
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import count, islice
from typing import Any

import numpy
from sage.all import (
    QQ,
    SR,
    ZZ,
    Infinity,
    Integer,
    Parent,
    PolynomialRing,
    Primes,
    UniqueRepresentation,
    euler_phi,
    hypergeometric,
)
from sage.categories.enumerated_sets import EnumeratedSets
from sage.data_structures.stream import Stream_function
from sage.rings import lazy_series_ring as _lazy
from sage.rings.morphism import FrobeniusEndomorphism_generic
from sage.symbolic.expression import Expression
from sage.version import version

from .sage_types import Array, BigInt, Extended, PadicNumber, PowerSeries, Ring, RingElement, SetOfPrimes

_VERSION = tuple(map(int, version.split(".")[:2]))
_NUMPY_VERSION = tuple(map(int, numpy.__version__.split(".")[:2]))
_HAS_LAZY_POWER_SERIES = hasattr(_lazy, "LazyPowerSeriesRing")
_HAS_PRIMES_BY_CONGRUENCES = "modulus" in inspect.signature(Primes.__init__).parameters
_STREAMS_TAKE_A_RING = "ring" in inspect.signature(Stream_function.__init__).parameters


def lazy_series_ring(base: Ring, name: str) -> Ring:
    """Sage 9.5 has lazy Laurent series only."""
    return (_lazy.LazyPowerSeriesRing if _HAS_LAZY_POWER_SERIES else _lazy.LazyLaurentSeriesRing)(base, name)


def is_lazy_series_ring(ring: Ring) -> bool:
    return isinstance(ring, (_lazy.LazyLaurentSeriesRing, getattr(_lazy, "LazyPowerSeriesRing", ())))


def lazy_series(ring: Ring, coefficient: Callable[[int], RingElement], start: int) -> PowerSeries:
    """Made from the stream, since the ring would wrap ``coefficient`` in a function that cannot be pickled."""
    if _STREAMS_TAKE_A_RING:
        return ring.element_class(ring, Stream_function(coefficient, ring.base_ring(), True, start))
    return ring.element_class(ring, Stream_function(coefficient, True, start))


def object_array(values: list[BigInt]) -> Array:
    """NumPy inspects each of gmpy2's integers in a list at great cost. From 1.23 on, it need not."""
    return numpy.fromiter(values, dtype=object) if _NUMPY_VERSION >= (1, 23) else numpy.array(values, dtype=object)


def tate_series(algebra: Ring, coefficients: list[PadicNumber], precision: int) -> RingElement:
    """The series with these coefficients, known up to a Gauss valuation of ``precision``."""
    if algebra.log_radii()[0] > 0 and not algebra.gen().add_bigoh(0):
        # Sage 9.5 cuts coefficients with the wrong sign. For a negative radius that only keeps more digits.
        raise NotImplementedError(f"Sage {version} drops terms of Tate series when log_radius is positive")
    ring = PolynomialRing(algebra.base_ring(), 1, algebra.variable_names())
    return algebra(ring({(k,): c for k, c in enumerate(coefficients)})).add_bigoh(precision)


class _LargeFrobenius(FrobeniusEndomorphism_generic):
    """Sage asks a twist whether it is the identity, and would build ``x^p`` densely to find out."""

    def is_identity(self) -> bool:
        return False

    def __reduce__(self) -> tuple[object, ...]:
        return frobenius, (self.domain(),)


@cache  # Sage would compare two copies by their images too
def frobenius(ring: Ring) -> FrobeniusEndomorphism_generic:
    """The Frobenius of ``GF(p)[x]``."""
    return ring.frobenius_endomorphism() if ring.characteristic() < 10**6 else _LargeFrobenius(ring)


def _reduce_frobenius(morphism: FrobeniusEndomorphism_generic) -> tuple[Any, ...]:
    return _frobenius, (morphism.domain(), morphism.power())


def _frobenius(ring: Ring, power: int) -> FrobeniusEndomorphism_generic:
    return ring.frobenius_endomorphism(power)


if _VERSION < (10, 0):
    # There an unpickled Frobenius has lost its power, and so has every Ore polynomial twisted by it.
    copyreg.pickle(FrobeniusEndomorphism_generic, _reduce_frobenius)


def _has_empty_list(expression: Expression) -> bool:
    operands = expression.operands()
    return (expression.operator() is tuple and not operands) or any(map(_has_empty_list, operands))


def _reduce_expression(expression: Expression) -> tuple[Any, ...]:
    """Take apart an expression with an empty list of parameters. Any other keeps Sage's own pickle."""
    native: Any = expression.__reduce_ex__(2)
    if "exprseq" not in str(native[2:3]) or not _has_empty_list(expression):
        return native
    operands = [part.operands() if part.operator() is tuple else part for part in expression.operands()]
    return expression.operator(), tuple(operands)


# On every host, Sage's pickle of `hypergeometric((1/2,), (), x)` opens as another function, or crashes.
for _kind in (Expression, type(hypergeometric([1], [1], SR.symbol("x")))):
    copyreg.pickle(_kind, _reduce_expression)


def primes(modulus: int, classes: Iterable[int], exceptions: dict[int, bool]) -> SetOfPrimes:
    """
    The primes in ``classes``, which are units modulo ``modulus``, overruled by ``exceptions``.

    A prime that divides the modulus is in the set only if ``exceptions`` says so.
    """
    if _HAS_PRIMES_BY_CONGRUENCES:
        return Primes(modulus, list(classes), exceptions)
    members = {c % modulus for c in classes}
    verdicts = {**dict.fromkeys(map(int, ZZ(modulus).prime_divisors()), False), **exceptions}
    for p in map(int, ZZ(modulus).prime_divisors()):
        while modulus % p == 0:
            smaller = modulus // p
            images = {c % smaller for c in members}
            if len(images) * euler_phi(modulus) != len(members) * euler_phi(smaller):
                break
            modulus, members = smaller, images
    unusual = ((ZZ(p), verdict) for p, verdict in verdicts.items() if verdict != (p % modulus in members))
    return CongruencePrimes(ZZ(modulus), tuple(sorted(members)), tuple(sorted(unusual)))


class CongruencePrimes(UniqueRepresentation, Parent):
    """A stand-in for ``Primes`` by congruences, where Sage has none. It prints as Sage 10.10's does."""

    def __init__(
        self, modulus: Integer, classes: tuple[int, ...], exceptions: tuple[tuple[Integer, bool], ...]
    ) -> None:
        self._modulus, self._classes, self._exceptions = modulus, frozenset(classes), dict(exceptions)
        Parent.__init__(self, facade=ZZ, category=EnumeratedSets().Infinite() if classes else EnumeratedSets().Finite())

    def __reduce__(self) -> tuple[object, ...]:
        return primes, (int(self._modulus), sorted(self._classes), {int(p): v for p, v in self._exceptions.items()})

    def __contains__(self, x: RingElement) -> bool:
        return bool(
            x in ZZ and ZZ(x).is_prime() and self._exceptions.get(ZZ(x), ZZ(x) % self._modulus in self._classes)
        )

    def __iter__(self) -> Iterator[Integer]:
        return (p for p in Primes() if p in self) if self._classes else iter(self.included())

    def _repr_(self) -> str:
        def brief(items: list[int]) -> str:
            return ", ".join(map(str, items if len(items) < 8 else [*items[:4], "...", *items[-2:]]))

        if self.is_finite():
            return (
                f"Finite set of prime numbers: {brief(self.included())}"
                if self._exceptions
                else "Empty set of prime numbers"
            )
        congruent = f"prime numbers congruent to {brief(sorted(self._classes))} modulo {self._modulus}"
        lists = (("included", self.included()), ("excluded", self.excluded()))
        exceptions = " and ".join(f"{brief(items)} {word}" for word, items in lists if items)
        return (
            f"Set of {'all prime numbers' if self._modulus == 1 else congruent}"
            f"{' with ' if exceptions else ''}{exceptions}: {brief(list(islice(self, 4)))}, ..."
        )

    def congruence_classes(self) -> tuple[Integer, list[int]]:
        return self._modulus, sorted(self._classes)

    def included(self) -> list[Integer]:
        return [p for p, verdict in self._exceptions.items() if verdict]

    def excluded(self) -> list[Integer]:
        return [p for p, verdict in self._exceptions.items() if not verdict]

    def is_empty(self) -> bool:
        return not self._classes and not self._exceptions

    def is_cofinite(self) -> bool:
        return bool(self._classes) and self._modulus == 1

    def cardinality(self) -> Extended:
        return Infinity if self._classes else ZZ(len(self._exceptions))

    def density(self) -> Extended:
        return QQ(len(self._classes)) / euler_phi(self._modulus)

    def next(self, x: int) -> Integer:
        for p in count(int(x) + 1) if self._classes else self.included():
            if p > x and p in self:
                return ZZ(p)
        raise ValueError(f"this set has no element above {x}")
