"""Series over ``GF(p)``."""

from __future__ import annotations

from typing import Any

from sage.all import ZZ, Integer, OrePolynomialRing, PolynomialRing, matrix

from .. import series
from ..arguments import read_natural
from ..modular import (
    annihilator,
    automaton,
    curvature,
    decisions,
    expansion,
    frobenius_system,
    minimal_polynomial,
    sections,
)
from ..modular.order import order
from .residues import OverResidues


class OverPrimeField(OverResidues):
    r"""
    A series over ``GF(p)``.

    EXAMPLES::

        sage: from sage_hypergeo import HypergeometricFunction as F
        sage: (F([1/2, 1], [2], scale=4) % 2)[2^1000 - 1]
        1
    """

    def _prime(self) -> int:
        return int(self.base_ring().characteristic())

    def _ring(self) -> Any:
        return self.parent().polynomial_ring()

    def _truncation(self, count: int) -> Any:
        count, bits = self._needed(count), self._prime().bit_length()
        series.check_truncation(count, 256 if bits < 64 else 4 * bits + 1000)
        return expansion.modulo_prime(self._series, count, self._ring())

    def _from_term(self, term: sections.Term, shift: int = 0) -> Any:
        """The scalar of this series times ``x^shift`` times ``term``."""
        space = self.parent()
        return space.element_class(space, term.series, self._scalar * term.coefficient, term.power + shift)

    def section(self, r: int) -> Any:
        r"""
        Return `\sum_k h_{r + pk} \, x^k`, for any `r \geq 0`.

        EXAMPLES::

            sage: from sage_hypergeo import HypergeometricFunction as F
            sage: h = F([7/8, 9/8, 11/8], [3/2, 7/4]) % 5
            sage: h.section(1)
            2*hypergeometric((3/8, 5/8, 7/8), (1/2, 3/4), x)
            sage: h.section(3)
            x^3*hypergeometric((1, 31/8, 35/8, 37/8), (4, 9/2, 19/4), x)
        """
        p, r = self._prime(), read_natural(r, "the index r of a section") - self._shift
        delay = max(-(r // p), 0)
        term = sections.section(self._series, p, r + p * delay) if self else None
        return self.parent().zero() if term is None else self._from_term(term, delay)

    def dwork_relation(self) -> dict[Any, Any]:
        r"""
        Return a dictionary ``{g: P}`` with `h = \sum P g^p`, where each `g` starts with 1.

        EXAMPLES::

            sage: from sage_hypergeo import HypergeometricFunction as F
            sage: (F([1/3, 2/3], [1/2]) % 5).dwork_relation()
            {hypergeometric((1/3, 2/3), (1/2,), x): x + 1,
             hypergeometric((2/3, 4/3), (3/2,), x): 2*x^3}
        """
        space = self.parent()
        relation: dict[Any, Any] = {}
        for parameters, f in sections.dwork_relation(self._series, self._ring(), self._shift).items() if self else ():
            g = space.element_class(space, parameters, self.base_ring().one(), 0)
            relation[g] = relation.get(g, 0) + f * self._scalar  # keys can be equal as series
        return relation

    def frobenius_system(self) -> tuple[Any, tuple[Any, ...]]:
        r"""
        Return ``(A, G)``: a matrix over ``GF(p)[x]`` and series, with ``G[0] = h`` and `G(x) = A(x) G(x^p)`.

        The entries of `A` have degree below `p`.

        EXAMPLES::

            sage: from sage_hypergeo import HypergeometricFunction as F
            sage: A, G = (F([1/3, 2/3], [1/2]) % 5).frobenius_system()
            sage: A
            [  x + 1   2*x^3]
            [3*x + 1   4*x^2]
            sage: G
            (hypergeometric((1/3, 2/3), (1/2,), x), hypergeometric((2/3, 4/3), (3/2,), x))
        """
        system = frobenius_system.frobenius_system(self._series, self._ring(), self._shift)
        entries = {(i, j): f for i, row in enumerate(system.rows) for j, f in row.items()}
        size = len(system.rows)
        members = (self, *map(self._from_term, system.members()[1:]))
        return matrix(self._ring(), size, size, entries, sparse=False), members

    def frobenius_order(self) -> Integer:
        r"""
        Return the order of :meth:`annihilating_ore_polynomial`, without building it.

        EXAMPLES::

            sage: from sage_hypergeo import HypergeometricFunction as F
            sage: (F([1/5], []) % 10007).frobenius_order()
            4
        """
        return ZZ(order(self._series, self._ring()) if self else 0)

    def annihilating_ore_polynomial(self, var: str = "Frob") -> Any:
        r"""
        Return the polynomial `\sum c_i \, \text{Frob}^i` of least order with `\sum c_i h^{p^i} = 0`.

        The `c_i` are coprime, and `c_0` is monic.

        EXAMPLES::

            sage: from sage_hypergeo import HypergeometricFunction as F
            sage: (F([1/3, 2/3], [1/2]) % 5).annihilating_ore_polynomial()
            (4*x^10 + 2*x^5 + 4)*Frob^2 + (4*x^3 + 4*x^2 + 1)*Frob + x^2
        """
        ring, var = self._ring(), self._new_name(var)
        coefficients = annihilator.annihilator(self._series, ring, self._shift) if self else [ring.one()]
        ore = OrePolynomialRing(ring, ring.frobenius_endomorphism(), names=var)
        return ore.element_class(ore, coefficients, check=False)

    def minimal_polynomial(self, var: str = "y") -> Any:
        r"""
        Return the irreducible `P` in ``GF(p)[x][y]`` with `P(x, h) = 0`, whose leading coefficient is monic.

        EXAMPLES::

            sage: from sage_hypergeo import HypergeometricFunction as F
            sage: (F([1/2, 1], [2], scale=4) % 101).minimal_polynomial()
            x*y^2 + 100*y + 1
            sage: (F([1/2, 1/2], [1], scale=16) % 5).minimal_polynomial()
            (x^2 + 4*x + 1)*y^4 + 4
        """
        ring = PolynomialRing(self._ring(), self._new_name(var))
        if self.is_polynomial():
            return ring.gen() - self.polynomial()
        coefficients = annihilator.annihilator(self._series, self._ring(), self._shift)
        return minimal_polynomial.minimal_polynomial(coefficients, self._polynomial, self._scalar, ring)

    def automaton(self) -> Any:
        r"""
        Return the minimal ``Transducer`` `T` with ``T(n.digits(p)) == [h[n]]``.

        It reads the least significant digit first, and leading zeros do not change its answer.
        Each state is named by a number and by the output if the digits end there.

        EXAMPLES:

        The Catalan numbers are odd only where all the binary digits are 1::

            sage: from sage_hypergeo import HypergeometricFunction as F
            sage: T = (F([1/2, 1], [2], scale=4) % 2).automaton(); T
            Transducer with 3 states
            sage: T.transitions()
            [Transition from 'q0: 1' to 'q1: 1': 0|-, Transition from 'q0: 1' to 'q0: 1': 1|-,
             Transition from 'q1: 1' to 'q1: 1': 0|-, Transition from 'q1: 1' to 'q2: 0': 1|-,
             Transition from 'q2: 0' to 'q2: 0': 0|-, Transition from 'q2: 0' to 'q2: 0': 1|-]
            sage: [n for n in srange(100) if T(n.digits(2)) == [1]]
            [0, 1, 3, 7, 15, 31, 63]
        """
        automaton.check_alphabet(self._prime())
        system = frobenius_system.frobenius_system(self._series, self._ring(), self._shift)
        return automaton.automaton(system, int(self._scalar))

    def is_algebraic(self) -> bool:
        r"""
        Return ``True``: by the paper's main theorem, every reduction is algebraic over `\mathbb F_p(x)`.

        EXAMPLES::

            sage: from sage_hypergeo import HypergeometricFunction as F
            sage: (F([1/2, 1/2], [1]) % 5).is_algebraic()
            True
        """
        return True

    def is_lucas(self) -> bool:
        r"""
        Return whether `h_{r + pk} = h_r h_k` for all `k` and all digits `r`, as in Lucas's theorem.

        EXAMPLES::

            sage: from sage_hypergeo import HypergeometricFunction as F
            sage: [p for p in primes(6, 40) if (F([1/5, 4/5], [1]) % p).is_lucas()]
            [11, 19, 29, 31]
        """
        starts_with_one = self._scalar == 1 and self._shift == 0
        return not self or (starts_with_one and decisions.is_lucas(self._series, self._prime()))

    def p_curvature(self) -> Any:
        r"""
        Return the matrix of `d^p` on the quotient by :meth:`differential_operator`, in the basis `1, d, d^2, \dots`.

        EXAMPLES::

            sage: from sage_hypergeo import HypergeometricFunction as F
            sage: (F([1/9, 4/9, 5/9], [1/3, 1]) % 5).p_curvature()
            [              0 2/(x^5 + 4*x^4) 1/(x^4 + 4*x^3)]
            [              0               0               0]
            [              0               0               0]
        """
        if not self:
            return matrix(self._ring().fraction_field(), 0, 0)
        return curvature.p_curvature(self._series, self._ring(), self._shift)

    def p_curvature_corank(self) -> Integer:
        r"""
        Return the dimension of the kernel of :meth:`p_curvature`, without building it.

        EXAMPLES::

            sage: from sage_hypergeo import HypergeometricFunction as F
            sage: (F([1/9, 4/9, 5/9], [1/3, 1]) % (2^127 - 1)).p_curvature_corank()
            2
        """
        return ZZ(curvature.corank(self._series, self._prime()) if self else 0)
