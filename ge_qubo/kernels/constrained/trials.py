"""Proposing and judging moves that keep the groups.

A step flips a variable, and another of its group where the count must stay. A move is one step, or
two whose effects on a row cancel, as when an item leaves a knapsack for another to enter. Products
follow their factors. A move is judged by making it in `x` and `loads` alone, and is then undone.
"""

from typing import Any, NamedTuple

from numba import int64, uint64

from ge_qubo.kernels.compiler.jit import inline
from ge_qubo.kernels.constrained.layouts import System
from ge_qubo.kernels.constrained.state import (
    FLIP_PRICE,
    OVER,
    ROW_PRICE,
    STEP_PRICE,
    UNDER,
    State,
    span,
    variable,
)
from ge_qubo.kernels.entries import entry
from ge_qubo.kernels.meter import below, next_random, scaled

_TRIES = 6  # to draw a second step
_SCANNED = 64  # members of a group, for one that shares a row


class Trial(NamedTuple):
    """The move that is being judged."""

    flips: int
    cost: int
    penalty: float
    work: int


@inline
def _shift_loads(system: System, s: State, i: int) -> None:
    """Flip i in `x` and `loads`."""
    sign = 1 - 2 * s.x[uint64(i)]
    s.x[uint64(i)] ^= 1
    for at in span(system.columns, i):
        s.loads[uint64(system.columns.items[uint64(at)])] += (
            sign * system.columns.values[uint64(at)]
        )


@inline
def _push(system: System, s: State, share: float, trial: Trial, i: int) -> Trial:
    """Add a flip to the move."""
    sign, cost, penalty = 1 - 2 * s.x[uint64(i)], int64(s.fields[uint64(i)]), trial.penalty
    for k in range(trial.flips):
        other = s.move[uint64(k)]
        cost += (1 - 2 * int64(other < 0)) * entry(system.cost.pairs, i, variable(other))
    s.move[uint64(trial.flips)] = i if sign > 0 else ~i
    s.x[uint64(i)] ^= 1
    work = trial.work + FLIP_PRICE + 2 * trial.flips
    for at in span(system.columns, i):
        r, change = (
            uint64(system.columns.items[uint64(at)]),
            sign * system.columns.values[uint64(at)],
        )
        before, low, high = s.loads[r], system.low[r], system.high[r]
        s.loads[r] = after = before + change
        over = max(after, high) - max(before, high) + share * change
        under = min(before, low) - min(after, low) - share * change
        penalty += s.weights[r, OVER] * over + s.weights[r, UNDER] * under
        work += ROW_PRICE
    return Trial(trial.flips + 1, trial.cost + sign * cost, penalty, work)


@inline
def _follow(system: System, s: State, share: float, trial: Trial, first: int) -> Trial:
    """Add the flips of the products of those from `first` on."""
    while first < trial.flips:
        for at in span(system.products, variable(s.move[first])):
            z = system.products.items[at]
            wrong = s.x[z] != s.x[system.factors[z, 0]] & s.x[system.factors[z, 1]]
            if wrong and trial.flips < len(s.move) - 4:
                trial = _push(system, s, share, trial, z)
        first += 1
    return trial


@inline
def undo(system: System, s: State, flips: int) -> None:
    for k in range(flips):
        _shift_loads(system, s, variable(s.move[uint64(k)]))


@inline
def _first_row(system: System, i: int) -> int:
    at = system.columns.starts[uint64(i)]
    return system.columns.items[uint64(at)] if at < system.columns.starts[uint64(i + 1)] else -1


@inline
def _opposite(system: System, s: State, i: int, state: Any) -> int:
    """A random member of i's group that is chosen if i is not, and the reverse; or -1."""
    group = uint64(system.group_of[uint64(i)])
    first, count = system.groups.starts[group], s.chosen[group]
    if s.x[uint64(i)]:
        first, count = first + count, system.groups.starts[group + uint64(1)] - first - count
    return s.members[uint64(first + scaled(state, count))] if count else -1


@inline
def _needs_partner(system: System, s: State, i: int) -> bool:
    group = uint64(system.group_of[uint64(i)])
    return s.chosen[group] == (system.least[group] if s.x[uint64(i)] else system.most[group])


@inline
def _partner_in_row(system: System, s: State, i: int, r: int, otherwise: int) -> int:
    """As `_opposite`, but one whose first row is r."""
    members = span(system.groups, system.group_of[uint64(i)])
    if r >= 0 and len(members) <= _SCANNED:
        for at in members:
            j = s.members[uint64(at)]
            if s.x[uint64(j)] != s.x[uint64(i)] and _first_row(system, j) == r:
                return j
    return otherwise


@inline
def _counterweight(meter: Any, system: System, s: State, i: int) -> int:
    """A variable whose flip would offset that of i, which is made, in one of its rows; or -1."""
    rows, own = system.rows, span(system.columns, i)
    if not len(own):
        return -1
    at = uint64(own.start + below(meter, len(own)))
    effect = (2 * s.x[uint64(i)] - 1) * system.columns.values[at]
    others, group = span(rows, system.columns.items[at]), system.group_of[uint64(i)]
    for _ in range(_TRIES):
        at = uint64(others.start + below(meter, len(others)))
        j = rows.items[at]
        if (2 * s.x[uint64(j)] - 1) * rows.values[at] * effect > 0 and j != i:
            theirs = system.group_of[uint64(j)]
            if theirs >= 0 and (theirs != group or group == len(s.chosen) - 1):
                return j
    return -1


@inline
def first_step(meter: Any, system: System, s: State, share: float, i: int) -> Trial:
    trial, partner = Trial(0, 0, 0.0, STEP_PRICE), -1
    if _needs_partner(system, s, i):
        meter.random = next_random(meter.random)
        partner = _opposite(system, s, i, meter.random)
        if partner < 0:
            return trial
    trial = _push(system, s, share, trial, i)
    if partner >= 0:
        trial = _push(system, s, share, trial, partner)
    return _follow(system, s, share, trial, 0) if len(system.products.items) else trial


@inline
def second_step(meter: Any, system: System, s: State, share: float, trial: Trial, i: int) -> Trial:
    j, done, partner = _counterweight(meter, system, s, i), trial.flips, -1
    trial = Trial(done, trial.cost, trial.penalty, trial.work + 2 * STEP_PRICE)
    if j < 0:
        return trial
    if _needs_partner(system, s, j):
        meter.random = next_random(meter.random)
        partner = _opposite(system, s, j, meter.random)
        if partner < 0:
            return trial
        if done > 1:  # two tasks trade their agents
            left = _first_row(system, variable(s.move[1]))
            partner = _partner_in_row(system, s, j, left, partner)
    trial = _push(system, s, share, trial, j)
    if partner >= 0:
        trial = _push(system, s, share, trial, partner)
    return _follow(system, s, share, trial, done) if len(system.products.items) else trial
