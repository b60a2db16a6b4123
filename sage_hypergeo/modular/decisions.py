"""The degree, equality and the Lucas property, read off the finite graph of sections."""

from __future__ import annotations

from graphlib import CycleError, TopologicalSorter
from itertools import zip_longest

from ..padic.local import Local
from ..parameters import Parameters
from ..series import check_truncation
from .expansion import modulo_prime_power
from .sections import Sections, units

#: A state, and the power of ``p`` modulo which it is taken.
Node = tuple[Local, int]


def degree(series: Parameters, p: int, precision: int = 1) -> int | None:
    """The degree of a `p`-integral series modulo ``p^precision``, or ``None`` if it is no polynomial."""
    sections = Sections(precision)
    root = sections.root(series, p), precision
    graph: dict[Node, list[tuple[int, Node]]] = {}
    queue = [root]
    for node in queue:
        if node not in graph:
            state, slack = node
            graph[node] = [(edge.high, (edge.target, slack - edge.cost)) for edge in sections.edges(state, slack)]
            if _is_recurrent(state) and any(digit for digit, _ in graph[node]):
                return None
            queue += (target for _, target in graph[node])
    # A node is constant if the digit 0 is all that it can reach. A cycle through any other goes on for ever.
    moving: set[Node] = set()
    while more := {n for n in graph.keys() - moving if any(digit or to in moving for digit, to in graph[n])}:
        moving |= more
    degrees = dict.fromkeys(graph, 0)
    try:
        for node in TopologicalSorter({n: [to for _, to in graph[n] if to in moving] for n in moving}).static_order():
            degrees[node] = max(digit + p * degrees[target] for digit, target in graph[node])
    except CycleError:
        return None
    return degrees[root]


def _is_recurrent(state: Local) -> bool:
    """Whether the digit 0 leads back to this state: the Dwork map permutes the parameters in ``(0, 1]``."""
    series = state.series
    return state.growth() == 0 and all(0 < g <= series.d for g in series.alpha + series.beta)


def are_equal(first: Parameters, second: Parameters, p: int, precision: int = 1) -> bool:
    """Whether two `p`-integral series agree modulo ``p^precision``."""

    def agree(count: int) -> bool:
        check_truncation(count, 1000)
        ours, theirs = (modulo_prime_power(series, count, p, precision) for series in (first, second))
        return all(a == b for a, b in zip_longest(ours, theirs, fillvalue=0))

    # One difference is a proof, and is quick to find for any p.
    if not agree(4 if precision == 1 else 1000) or not _agree_modulo_p(first, second, p):
        return False
    if precision == 1:
        return True
    ours, theirs = degree(first, p, precision), degree(second, p, precision)
    if ours is None and theirs is None:
        raise NotImplementedError(
            f"cannot decide equality modulo {p}^{precision}: the series agree modulo {p} and in their first 1000 terms"
        )
    return ours == theirs and agree((ours or 0) + 1)


def _agree_modulo_p(first: Parameters, second: Parameters, p: int) -> bool:
    """
    A claim ``G = ratio G'`` about two states holds if the constant terms agree and it holds
    for each section, by induction on the index. There are finitely many claims.
    """
    sections = Sections()
    claims = {(sections.root(first, p), sections.root(second, p)): 1}
    queue = list(claims)
    for left, right in queue:
        ratio = claims[left, right]
        if left == right and ratio == 1:
            continue
        starts = sections.minimum(left) == 0, sections.minimum(right) == 0
        if starts[0] != starts[1] or (starts[0] and ratio != 1):
            return False
        ours, theirs = _row(sections, left), _row(sections, right)
        if ours.keys() != theirs.keys():
            return False
        for r, (unit, target) in ours.items():
            other_unit, other = theirs[r]
            if (target, other) not in claims:
                claims[target, other] = ratio * other_unit * pow(unit, -1, p) % p
                queue.append((target, other))
            if (claims[target, other] * unit - ratio * other_unit) % p:
                return False
    return True


def _row(sections: Sections, state: Local) -> dict[int, tuple[int, Local]]:
    return {r: (u, edge.target) for edge in sections.edges(state) for r, u in enumerate(units(state, edge), edge.low)}


def is_lucas(series: Parameters, p: int) -> bool:
    """Whether ``h_(r + p k) = h_r h_k`` modulo ``p`` for all digits ``r``: every nonzero section is ``h_r h``."""
    sections = Sections()
    state = sections.root(series, p)
    targets = {edge.target for edge in sections.edges(state)}
    return all(
        target == state or (sections.minimum(target) == 0 and are_equal(target.unfolded(), series, p))
        for target in targets
    )
