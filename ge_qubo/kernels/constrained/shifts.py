"""Searches under any mix of constraints. Moves keep the groups, and the rest have penalties."""

from typing import Any

import numpy as np
from numba import int64, uint64

from ge_qubo.kernels.compiler.jit import inline, kernel
from ge_qubo.kernels.constrained.layouts import System
from ge_qubo.kernels.constrained.progress import goes_on, keep_best
from ge_qubo.kernels.constrained.state import State, commit, is_broken, span, variable
from ge_qubo.kernels.constrained.trials import Trial, first_step, second_step, undo
from ge_qubo.kernels.constrained.weights import Penalties, adapt
from ge_qubo.kernels.meter import afford, below, next_random

_WINDOW = 256  # variables that a tabu move is chosen from


@kernel
def mean_change(meter: Any, system: System, s: State) -> float:
    """The mean size of the steps that change the cost."""
    total = count = work = 0
    for i in system.movable:
        trial = first_step(meter, system, s, 0.0, i)
        undo(system, s, trial.flips)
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
            trial = first_step(meter, system, s, penalties.load_share, i)
            meter.random = state = next_random(meter.random)
            allowed = temperature * losses[state >> uint64(52)]
            again = trial.flips and int64(state >> uint64(40)) & 255 < penalties.pairs
            if again and trial.cost + trial.penalty > allowed:
                trial = second_step(meter, system, s, penalties.load_share, trial, i)
            undo(system, s, trial.flips)
            if not afford(meter, trial.work):
                return
            meter.moves += 1
            if trial.cost + trial.penalty <= allowed:
                commit(meter, system, s, s.move, trial.flips)
        adapt(meter, system, s, penalties)


@inline
def _focus(system: System, s: State) -> int:
    """List the variables of the groups that clash, which alone move in TabuCol, and count them."""
    count = 0
    if len(system.conflicts.items) and s.progress.broken:
        for group in range(len(s.chosen) - 1):
            members = span(system.groups, group)
            if s.chosen[group] and s.clashes[s.members[members.start]]:
                for at in members:
                    s.focus[count], count = s.members[at], count + 1
    elif s.progress.fewest and len(system.movable) > _WINDOW:
        for r in range(len(s.loads)):
            if is_broken(system, r, s.loads[uint64(r)]):
                count = _focus_row(system, s, r, count)
    return count


@inline
def _focus_row(system: System, s: State, r: int, count: int) -> int:
    """Add the variables whose moves would mend a broken row, as far as there is room."""
    excess = s.loads[uint64(r)] - system.high[uint64(r)]
    for at in span(system.rows, r):
        i = system.rows.items[uint64(at)]
        group = system.group_of[uint64(i)]
        if group >= 0 and (2 * s.x[uint64(i)] - 1) * system.rows.values[uint64(at)] * excess > 0:
            members = span(system.groups, group)
            if not s.x[uint64(i)] or group == len(s.chosen) - 1:
                members = range(s.place[uint64(i)], s.place[uint64(i)] + 1)
            for place in members:
                if count < len(s.focus):
                    s.focus[count], count = s.members[place], count + 1
    return count


@inline
def _is_allowed(s: State, trial: Trial) -> bool:
    for k in range(trial.flips):
        if s.until[uint64(variable(s.move[uint64(k)]))] > s.progress.step:
            return False
    return trial.flips > 0


@kernel
def tabu(
    meter: Any, system: System, s: State, tenure: int, penalties: Penalties, enough: int
) -> None:
    """Make the best move from a window of variables, until only `enough` rows are broken."""
    progress = s.progress
    while goes_on(meter, progress) and progress.fewest > enough:
        least, flips, work = np.inf, 0, len(s.chosen)
        focused = _focus(system, s)
        count = focused or len(system.movable)
        at = below(meter, count)  # so that ties fall differently
        for _ in range(min(count, _WINDOW)):
            at = at + 1 if at + 1 < count else 0
            i = s.focus[uint64(at)] if focused else system.movable[uint64(at)]
            trial = first_step(meter, system, s, penalties.load_share, i)
            for steps in range(1 + (trial.flips > 0 and below(meter, 256) < penalties.pairs)):
                if steps:
                    trial = second_step(meter, system, s, penalties.load_share, trial, i)
                if trial.cost + trial.penalty < least and _is_allowed(s, trial):
                    least, flips = trial.cost + trial.penalty, trial.flips
                    for k in range(flips):
                        s.kept[k] = s.move[k]
            undo(system, s, trial.flips)
            work += trial.work
        if not afford(meter, work):
            return
        progress.step += 1
        meter.moves += 1
        for k in range(flips):
            i = variable(s.kept[k])
            if system.group_of[i] >= 0:
                s.until[i] = progress.step + 1 + below(meter, 2 * tenure)
        progress.idle = 0 if commit(meter, system, s, s.kept, flips) else progress.idle + 1
        adapt(meter, system, s, penalties)


@kernel
def shake(meter: Any, system: System, s: State, moves: int) -> None:
    """Make random moves, and count where they lead as the best."""
    for _ in range(moves):
        i = system.movable[below(meter, len(system.movable))]
        trial = first_step(meter, system, s, 0.0, i)
        if trial.flips:
            trial = second_step(meter, system, s, 0.0, trial, i)
        undo(system, s, trial.flips)
        if not afford(meter, trial.work):
            break
        commit(meter, system, s, s.move, trial.flips)
    keep_best(s.progress, s.x, s.best)
