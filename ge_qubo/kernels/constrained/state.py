"""Where a walk under any mix of constraints stands.

Slack bits take no part in it: `fill` sets them at the end.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import int64, uint64

from ge_qubo.kernels.compiler.jit import inline, kernel
from ge_qubo.kernels.constrained.layouts import TOLERANCE, Lists, Slack, System
from ge_qubo.kernels.constrained.progress import keep_best
from ge_qubo.kernels.meter import afford, below
from ge_qubo.kernels.storage import row, spread

STEP_PRICE, FLIP_PRICE, ROW_PRICE = 12, 8, 4
OVER, UNDER = 0, 1


class State(NamedTuple):
    x: np.ndarray
    best: np.ndarray
    fields: np.ndarray  # what each variable would add to the cost of those that are chosen
    members: np.ndarray  # the groups' lists, each with its chosen members first
    place: np.ndarray  # of each variable in `members`
    chosen: np.ndarray  # how many, in each group
    clashes: np.ndarray  # how many chosen variables each one is in conflict with
    focus: np.ndarray  # room for a list of variables
    loads: np.ndarray
    weights: np.ndarray  # of each row, for a unit over its range and a unit under it
    first_weights: np.ndarray
    until: np.ndarray  # the step at which each variable stops being tabu
    move: np.ndarray  # the flips of the move that is being judged
    kept: np.ndarray  # those of the best move so far
    progress: Any
    entry_price: float  # of a field that a flip changes


@inline
def span(lists: Lists, k: int) -> range:
    return range(lists.starts[uint64(k)], lists.starts[uint64(k + 1)])


@inline
def variable(listed: int) -> int:
    """A move lists a flip to 1 as the variable's number, and a flip to 0 as its complement."""
    return max(listed, ~listed)


@inline
def is_broken(system: System, r: int, load: float) -> int:
    return int64((load > system.high[r] + TOLERANCE) | (load < system.low[r] - TOLERANCE))


@inline
def _flip(system: System, s: State, i: int) -> int:
    """Flip i in all of the state. Gives the price of that."""
    sign, group = 1 - 2 * s.x[i], system.group_of[i]
    s.progress.cost += sign * s.fields[i]
    spread(system.cost.pairs, s.fields, i, sign)
    s.x[i] ^= 1
    for at in span(system.columns, i):
        r = system.columns.items[at]
        before = s.loads[r]
        s.loads[r] += sign * system.columns.values[at]
        s.progress.broken += is_broken(system, r, s.loads[r]) - is_broken(system, r, before)
    for at in span(system.conflicts, i):
        s.clashes[uint64(system.conflicts.items[uint64(at)])] += sign
    s.progress.broken += sign * s.clashes[i]
    if group >= 0:
        border = system.groups.starts[group] + s.chosen[group] - (sign < 0)
        other, s.chosen[group] = s.members[border], s.chosen[group] + sign
        s.members[s.place[i]], s.place[other] = other, s.place[i]
        s.members[border], s.place[i] = i, border
    first, last = row(system.cost.pairs, i)
    lists = ROW_PRICE * len(span(system.columns, i)) + len(span(system.conflicts, i)) // 4
    return 2 * FLIP_PRICE + lists + int64(s.entry_price * (last - first))


@inline
def commit(meter: Any, system: System, s: State, move: np.ndarray, flips: int) -> bool:
    """Make the first `flips` flips of `move`, in all of the state. Says if that is a new best."""
    work, progress = 0, s.progress
    for k in range(flips):
        work += _flip(system, s, variable(move[k]))
    level = progress.broken == progress.fewest
    better = progress.broken < progress.fewest or (level and progress.cost < progress.best)
    if better:
        keep_best(s.progress, s.x, s.best)
    afford(meter, work + better * (len(s.x) >> 4))
    return better


@kernel
def enter(meter: Any, system: System, s: State, wishes: np.ndarray, order: np.ndarray) -> None:
    """Begin a walk at a state that keeps the groups, and has the variables wished for if it can.

    `wishes` counts, for each variable, how many of two parents have chosen it. One that both have
    is chosen if its group has room, and one that only one has, with even odds. Groups that are
    then short are filled up. `order` lists the movable variables in the order in which to try them.
    """
    s.x[:], s.loads[:], s.chosen[:], s.clashes[:] = 0, 0, 0, 0
    s.progress.cost = s.progress.broken = work = 0
    for i in range(len(system.cost.linear)):
        s.fields[i] = system.cost.linear[i]
    for r in range(len(s.loads)):
        s.progress.broken += is_broken(system, r, 0.0)
    for level in range(2, -1, -1):
        for i in order:
            group = system.group_of[i]
            if wishes[i] == level and s.chosen[group] < system.most[group]:
                needed = s.chosen[group] < system.least[group]
                if needed or level == 2 or (level == 1 and below(meter, 2)):
                    work += _flip(system, s, i)
    for z in system.derived:
        if s.x[z] != s.x[system.factors[z, 0]] & s.x[system.factors[z, 1]]:
            work += _flip(system, s, z)
    keep_best(s.progress, s.x, s.best)
    afford(meter, work)


@kernel
def fill(rows: Slack, x: np.ndarray) -> None:
    """Set the slack bits that bring each constraint nearest to its total, the largest first."""
    filled, slack = rows.loads, rows.bits
    for r in range(len(rows.totals)):
        room = rows.totals[r]
        for at in span(filled, r):
            room -= filled.values[at] * x[filled.items[at]]
        for at in span(slack, r):  # a bit that counts down is off when it makes room
            room -= min(slack.values[at], 0.0)
        smallest = abs(slack.values[slack.starts[r + 1] - 1])
        for at in span(slack, r):
            used = abs(slack.values[at]) <= room + smallest / 2
            room -= used * abs(slack.values[at])
            x[slack.items[at]] = used == (slack.values[at] > 0)
