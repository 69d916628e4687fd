"""Races that may do well on a set of cases, judged by how their members do alone."""

from collections.abc import Iterator, Sequence

import numpy as np

from experiments.cliffs.runs import Case
from experiments.default.table import Table, complements
from ge_qubo.algorithms.language.notation import parse

_PRICE = 0.01  # of a character, in losses

# How a race spends its budget: all trials' share, finalists, each one's share, and their origin.
# Of six that were tried on all constrained cases, these two did best.
SCHEDULES = [(0.6, 1, 0.1, "own"), (0.5, 2, 0.15, "best")]


def races(
    table: Table,
    cases: Sequence[Case],
    members: Sequence[str],
    sizes: Sequence[int],
    schedules: Sequence[tuple[float, int, float, str]] = SCHEDULES,
) -> Iterator[str]:
    """Of the members that complement each other best, the best alone first."""
    lengths = np.array([len(text) for text in members])
    order = complements(table.losses(cases, members), max(sizes), _PRICE * lengths)
    for size in sizes:
        chosen = ", ".join(members[at] for at in order[:size])
        for trials, finalists, final, origin in schedules:
            numbers = f"trial={trials / size:.2g}, finalists={min(finalists, size)}, final={final}"
            yield parse(f"RACE({chosen}, {numbers}, origin={origin})").text
