"""Any mix of constraints: moves keep the groups, and the other rows have adaptive penalties.

A step flips a variable, and another of its group where the count must stay. A move is one step, or
two whose effects on a row cancel, as when an item leaves a knapsack for another to enter. Products
follow their factors. Slack bits take no part: `fill` sets them at the end.

A move is judged by making it in `x` and `loads`, from where it is then committed or undone.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import int64, uint64

from ge_qubo.kernels.compiler.jit import inline, kernel
from ge_qubo.kernels.entries import entry, replace
from ge_qubo.kernels.landscapes import Lists, System
from ge_qubo.kernels.meter import afford, below, next_random, scaled
from ge_qubo.kernels.storage import row, spread

STEP_PRICE, FLIP_PRICE, ROW_PRICE = 12, 8, 4
_TOLERANCE = 1e-6
_TRIES = 6  # to draw a second step
_SCANNED = 64  # members of a group, for one that shares a row
_WINDOW = 256  # variables that a tabu move is chosen from
_OVER, _UNDER = 0, 1
_HEAVIEST_CONFLICT = 15  # times its own weight, which keeps the fields within 32 bits
_WEIGHT_RANGE = 1e4  # either way from a row's first weight


class State(NamedTuple):
    x: np.ndarray
    best: np.ndarray
    fields: np.ndarray  # what each variable would add to the cost of those that are chosen
    members: np.ndarray  # the groups' lists, each with its chosen members first
    place: np.ndarray  # of each variable in `members`
    chosen: np.ndarray  # how many, in each group
    loads: np.ndarray
    weights: np.ndarray  # of each row, for a unit over its range and a unit under it
    first_weights: np.ndarray
    until: np.ndarray  # the step at which each variable stops being tabu
    move: np.ndarray  # the flips of the move that is being judged
    kept: np.ndarray  # those of the best move so far
    progress: Any
    entry_price: float  # of a field that a flip changes


class Penalties(NamedTuple):
    rate: float  # by which weights adapt
    tolerance: float  # about how many rows they let be broken at a time
    price: float  # of a unit of load anywhere in a row's range, as a share of its weights
    pairs: int  # of 256 moves, how many try a second step


class Trial(NamedTuple):
    """The move that is being judged."""

    flips: int
    cost: int
    penalty: float
    work: int


@inline
def _span(lists: Lists, k: int) -> range:
    return range(lists.starts[uint64(k)], lists.starts[uint64(k + 1)])


@inline
def _shift_loads(system: System, s: State, i: int) -> None:
    """Flip i in `x` and `loads`."""
    sign = 1 - 2 * s.x[uint64(i)]
    s.x[uint64(i)] ^= 1
    for at in _span(system.columns, i):
        s.loads[uint64(system.columns.items[uint64(at)])] += (
            sign * system.columns.values[uint64(at)]
        )


@inline
def _push(system: System, s: State, price: float, trial: Trial, i: int) -> Trial:
    """Add a flip to the move."""
    sign, cost, penalty = 1 - 2 * s.x[uint64(i)], int64(s.fields[uint64(i)]), trial.penalty
    for k in range(trial.flips):
        other = s.move[uint64(k)]
        cost += (1 - 2 * int64(other < 0)) * entry(system.cost.pairs, i, max(other, ~other))
    s.move[uint64(trial.flips)] = i if sign > 0 else ~i
    s.x[uint64(i)] ^= 1
    work = trial.work + FLIP_PRICE + 2 * trial.flips
    for at in _span(system.columns, i):
        r, change = (
            uint64(system.columns.items[uint64(at)]),
            sign * system.columns.values[uint64(at)],
        )
        before, low, high = s.loads[r], system.low[r], system.high[r]
        s.loads[r] = after = before + change
        over = max(after, high) - max(before, high) + price * change
        under = min(before, low) - min(after, low) - price * change
        penalty += s.weights[r, _OVER] * over + s.weights[r, _UNDER] * under
        work += ROW_PRICE
    return Trial(trial.flips + 1, trial.cost + sign * cost, penalty, work)


@inline
def _follow(system: System, s: State, price: float, trial: Trial, first: int) -> Trial:
    """Add the flips of the products of those from `first` on."""
    while first < trial.flips:
        for at in _span(system.products, max(s.move[first], ~s.move[first])):
            z = system.products.items[at]
            wrong = s.x[z] != s.x[system.factors[z, 0]] & s.x[system.factors[z, 1]]
            if wrong and trial.flips < len(s.move) - 4:
                trial = _push(system, s, price, trial, z)
        first += 1
    return trial


@inline
def _undo(system: System, s: State, flips: int) -> None:
    for k in range(flips):
        _shift_loads(system, s, max(s.move[uint64(k)], ~s.move[uint64(k)]))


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
    members = _span(system.groups, system.group_of[uint64(i)])
    if r >= 0 and len(members) <= _SCANNED:
        for at in members:
            j = s.members[uint64(at)]
            if s.x[uint64(j)] != s.x[uint64(i)] and _first_row(system, j) == r:
                return j
    return otherwise


@inline
def _counterweight(meter: Any, system: System, s: State, i: int) -> int:
    """A variable whose flip would offset that of i, which is made, in one of its rows; or -1."""
    rows, own = system.rows, _span(system.columns, i)
    if not len(own):
        return -1
    at = uint64(own.start + below(meter, len(own)))
    effect = (2 * s.x[uint64(i)] - 1) * system.columns.values[at]
    others, group = _span(rows, system.columns.items[at]), system.group_of[uint64(i)]
    for _ in range(_TRIES):
        at = uint64(others.start + below(meter, len(others)))
        j = rows.items[at]
        if (2 * s.x[uint64(j)] - 1) * rows.values[at] * effect > 0 and j != i:
            theirs = system.group_of[uint64(j)]
            if theirs >= 0 and (theirs != group or group == len(s.chosen) - 1):
                return j
    return -1


@inline
def _first_step(meter: Any, system: System, s: State, price: float, i: int) -> Trial:
    trial, partner = Trial(0, 0, 0.0, STEP_PRICE), -1
    if _needs_partner(system, s, i):
        meter.random = next_random(meter.random)
        partner = _opposite(system, s, i, meter.random)
        if partner < 0:
            return trial
    trial = _push(system, s, price, trial, i)
    if partner >= 0:
        trial = _push(system, s, price, trial, partner)
    return _follow(system, s, price, trial, 0) if len(system.products.items) else trial


@inline
def _second_step(meter: Any, system: System, s: State, price: float, trial: Trial, i: int) -> Trial:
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
            left = _first_row(system, max(s.move[1], ~s.move[1]))
            partner = _partner_in_row(system, s, j, left, partner)
    trial = _push(system, s, price, trial, j)
    if partner >= 0:
        trial = _push(system, s, price, trial, partner)
    return _follow(system, s, price, trial, done) if len(system.products.items) else trial


@inline
def _is_broken(system: System, r: int, load: float) -> int:
    return int64((load > system.high[r] + _TOLERANCE) | (load < system.low[r] - _TOLERANCE))


@inline
def _flip(system: System, s: State, i: int) -> int:
    """Flip i in all of the state. Gives the price of that."""
    sign, group = 1 - 2 * s.x[i], system.group_of[i]
    s.progress.cost += sign * s.fields[i]
    spread(system.cost.pairs, s.fields, i, sign)
    s.x[i] ^= 1
    for at in _span(system.columns, i):
        r = system.columns.items[at]
        before = s.loads[r]
        s.loads[r] += sign * system.columns.values[at]
        s.progress.broken += _is_broken(system, r, s.loads[r]) - _is_broken(system, r, before)
    clashes = 0
    for at in _span(system.conflicts, i):
        clashes += s.x[uint64(system.conflicts.items[uint64(at)])]
    s.progress.broken += sign * clashes
    if group >= 0:
        border = system.groups.starts[group] + s.chosen[group] - (sign < 0)
        other, s.chosen[group] = s.members[border], s.chosen[group] + sign
        s.members[s.place[i]], s.place[other] = other, s.place[i]
        s.members[border], s.place[i] = i, border
    first, last = row(system.cost.pairs, i)
    lists = ROW_PRICE * len(_span(system.columns, i)) + len(_span(system.conflicts, i)) // 2
    return 2 * FLIP_PRICE + lists + int64(s.entry_price * (last - first))


@inline
def _commit(meter: Any, system: System, s: State, move: np.ndarray, flips: int) -> bool:
    """Make a move that was undone. Says whether it reached a new best."""
    work, progress = 0, s.progress
    for k in range(flips):
        work += _flip(system, s, max(move[k], ~move[k]))
    level = progress.broken == progress.fewest
    better = progress.broken < progress.fewest or (level and progress.cost < progress.best)
    if better:
        _keep(s)
    afford(meter, work + better * (len(s.x) >> 4))
    return better


@inline
def _keep(s: State) -> None:
    s.progress.best, s.progress.fewest = s.progress.cost, s.progress.broken
    for i in range(len(s.x)):
        s.best[uint64(i)] = s.x[uint64(i)]


@inline
def _adapt(meter: Any, system: System, s: State, penalties: Penalties) -> None:
    work = ROW_PRICE * len(s.loads)
    _adapt_rows(system, s, penalties)
    if len(system.conflicts.items) and s.progress.broken:
        work += _adapt_conflicts(system, s, penalties)
    afford(meter, work)


@inline
def _adapt_conflicts(system: System, s: State, penalties: Penalties) -> int:
    """Raise the weight of each pair that clashes, as in Morris's breakout. Gives the price."""
    conflicts, pairs, work = system.conflicts, system.cost.pairs, len(s.x)
    for i in system.movable:
        if s.x[uint64(i)]:
            work += len(_span(conflicts, i))
            for at in _span(conflicts, i):
                j, own = conflicts.items[uint64(at)], conflicts.values[uint64(at)]
                if s.x[uint64(j)] and entry(pairs, i, j) < (_HEAVIEST_CONFLICT - 1) * own:
                    rise = int64(penalties.rate * own)
                    replace(pairs, i, j, entry(pairs, i, j) + rise)
                    s.fields[j] += rise
                    s.progress.cost += rise * (i < j)
    return work


@inline
def _adapt_rows(system: System, s: State, penalties: Penalties) -> None:
    """Raise the weights of broken rows, and lower the others, so as to hover near feasibility."""
    rise, share = 1 + penalties.rate, penalties.tolerance / max(2 * len(s.loads), 1)
    fall = 1 / (1 + penalties.rate * (min(share, 1.0) if s.progress.broken else 1.0))
    for r in range(len(s.loads)):
        over, under = s.loads[r] - system.high[r], system.low[r] - s.loads[r]
        least, most = s.first_weights[r] / _WEIGHT_RANGE, s.first_weights[r] * _WEIGHT_RANGE
        for side, excess in ((_OVER, over), (_UNDER, under)):
            weight = s.weights[r, side] * (rise if excess > _TOLERANCE else fall)
            s.weights[r, side] = min(max(weight, least), most)


@kernel
def enter(meter: Any, system: System, s: State, wishes: np.ndarray, order: np.ndarray) -> None:
    """Begin a walk at a state that keeps the groups, and has the variables wished for if it can.

    A wish of 2 is firm, and one of 1 is a parent's of two. `order` shuffles the movable variables.
    """
    s.x[:], s.loads[:], s.chosen[:] = 0, 0, 0
    s.progress.cost = s.progress.broken = work = 0
    for i in range(len(system.cost.linear)):
        s.fields[i] = system.cost.linear[i]
    for r in range(len(s.loads)):
        s.progress.broken += _is_broken(system, r, 0.0)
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
    _keep(s)
    afford(meter, work)


@kernel
def mean_change(meter: Any, system: System, s: State) -> float:
    """The mean size of the steps that change the cost."""
    total = count = work = 0
    for i in system.movable:
        trial = _first_step(meter, system, s, 0.0, i)
        _undo(system, s, trial.flips)
        total, count, work = total + abs(trial.cost), count + (trial.cost != 0), work + trial.work
    afford(meter, work)
    return total / count if count else 1.0


@kernel
def anneal(
    meter: Any,
    system: System,
    s: State,
    losses: np.ndarray,
    temperature: float,
    sweeps: int,
    penalties: Penalties,
) -> None:
    """A sweep tries a move from each variable. `losses` holds 4096 draws of -ln(u)."""
    for _ in range(sweeps):
        for i in system.movable:
            trial = _first_step(meter, system, s, penalties.price, i)
            meter.random = state = next_random(meter.random)
            allowed = temperature * losses[state >> uint64(52)]
            again = trial.flips and int64(state >> uint64(40)) & 255 < penalties.pairs
            if again and trial.cost + trial.penalty > allowed:
                trial = _second_step(meter, system, s, penalties.price, trial, i)
            _undo(system, s, trial.flips)
            if not afford(meter, trial.work):
                return
            meter.moves += 1
            if trial.cost + trial.penalty <= allowed:
                _commit(meter, system, s, s.move, trial.flips)
        _adapt(meter, system, s, penalties)


@inline
def _is_allowed(s: State, trial: Trial) -> bool:
    for k in range(trial.flips):
        if s.until[uint64(max(s.move[uint64(k)], ~s.move[uint64(k)]))] > s.progress.step:
            return False
    return trial.flips > 0


@kernel
def tabu(
    meter: Any,
    system: System,
    s: State,
    tenure: int,
    patience: int,
    penalties: Penalties,
    enough: int,
) -> None:
    """Make the best move from a window of variables, until only `enough` rows are broken."""
    progress, count, idle, at = s.progress, len(system.movable), 0, 0
    progress.step += 2 * tenure + 1  # past the last walk's tenures
    while idle < patience and progress.fewest > enough:
        least, flips, work = np.inf, 0, 0
        at = below(meter, count)  # so that ties fall differently
        for _ in range(min(count, _WINDOW)):
            at = at + 1 if at + 1 < count else 0
            i = system.movable[uint64(at)]
            trial = _first_step(meter, system, s, penalties.price, i)
            for steps in range(1 + (trial.flips > 0 and below(meter, 256) < penalties.pairs)):
                if steps:
                    trial = _second_step(meter, system, s, penalties.price, trial, i)
                if trial.cost + trial.penalty < least and _is_allowed(s, trial):
                    least, flips = trial.cost + trial.penalty, trial.flips
                    for k in range(flips):
                        s.kept[k] = s.move[k]
            _undo(system, s, trial.flips)
            work += trial.work
        if not afford(meter, work):
            return
        progress.step += 1
        meter.moves += 1
        for k in range(flips):
            i = max(s.kept[k], ~s.kept[k])
            if system.group_of[i] >= 0:
                s.until[i] = progress.step + 1 + below(meter, 2 * tenure)
        idle = 0 if _commit(meter, system, s, s.kept, flips) else idle + 1
        _adapt(meter, system, s, penalties)


@kernel
def shake(meter: Any, system: System, s: State, moves: int) -> None:
    """Make random moves, and count where they lead as the best."""
    for _ in range(moves):
        i = system.movable[below(meter, len(system.movable))]
        trial = _first_step(meter, system, s, 0.0, i)
        if trial.flips:
            trial = _second_step(meter, system, s, 0.0, trial, i)
        _undo(system, s, trial.flips)
        if not afford(meter, trial.work):
            break
        _commit(meter, system, s, s.move, trial.flips)
    _keep(s)


@kernel
def fill(system: System, x: np.ndarray) -> None:
    """Set the slack bits that bring each constraint nearest to its total, the largest first."""
    filled, slack = system.filled, system.slack
    for r in range(len(system.totals)):
        room = system.totals[r]
        for at in _span(filled, r):
            room -= filled.values[at] * x[filled.items[at]]
        for at in _span(slack, r):  # a bit that counts down is off when it makes room
            room -= min(slack.values[at], 0.0)
        smallest = abs(slack.values[slack.starts[r + 1] - 1])
        for at in _span(slack, r):
            used = abs(slack.values[at]) <= room + smallest / 2
            room -= used * abs(slack.values[at])
            x[slack.items[at]] = used == (slack.values[at] > 0)
