"""The minimal automaton that reads the digits of ``n``, least significant first, and gives ``h_n`` modulo ``p``."""

from __future__ import annotations

from sage.all import Transducer

from .. import limits
from .frobenius_system import System

_CHEAPER = "use frobenius_system() or h[n]"


def check_alphabet(p: int) -> None:
    limits.check("transitions", p, "the number of transitions from each state", _CHEAPER)


def automaton(system: System, scalar: int) -> Transducer:
    """Each state is a series ``c G_i`` that sections lead to; equal series are merged."""
    from sage.combinat.finite_state_machine import FSMTransition  # slow to import

    field = system.ring.base_ring()
    p, constants = int(field.order()), system.constant_terms()
    moves = [{r: (int(c), j) for j, f in row.items() for r, c in f.dict().items()} for row in system.rows]
    states = [(scalar, 0)]
    index, table = {states[0]: 0}, []
    for c, i in states:
        targets = []
        for r in range(p):
            unit, j = moves[i].get(r, (0, 0))
            state = (c * unit % p, j) if c and unit else (0, 0)
            if state not in index:
                index[state] = len(states)
                states.append(state)
            targets.append(index[state])
        table.append(targets)
        limits.check("transitions", p * len(states), "the number of transitions found so far", _CHEAPER)

    outputs = [c * constants[i] for c, i in states]
    labels = [f"q{number}: {output}" for number, output in zip(_merge(table, outputs), outputs)]
    members = dict(zip(labels, range(len(labels))))
    machine = Transducer(
        {label: {} for label in members},
        initial_states=[labels[0]],
        final_states=list(members),
        input_alphabet=list(range(p)),
    )
    for label, i in members.items():
        state = machine.state(label)
        state.final_word_out = [field(outputs[i])]
        # `add_transition` would search the state's other transitions each time.
        state.transitions = [FSMTransition(state, machine.state(labels[j]), r) for r, j in enumerate(table[i])]
    return machine


def _merge(table: list[list[int]], outputs: list[int]) -> list[int]:
    """Moore's algorithm: number the classes of states with the same behaviour, in order of appearance."""
    labels, size = outputs, 0
    while True:
        numbers: dict[tuple[int, ...], int] = {}
        signatures = ((label, *map(labels.__getitem__, targets)) for label, targets in zip(labels, table))
        labels = [numbers.setdefault(signature, len(numbers)) for signature in signatures]
        if len(numbers) == size:
            return labels
        size = len(numbers)
