"""Adaptive penalties, for the constraints that no move keeps."""

from typing import Any, NamedTuple

from numba import int64, uint64

from ge_qubo.kernels.compiler.jit import inline
from ge_qubo.kernels.constrained.layouts import TOLERANCE, System
from ge_qubo.kernels.constrained.state import OVER, ROW_PRICE, UNDER, State, span
from ge_qubo.kernels.entries import entry, replace
from ge_qubo.kernels.meter import afford

_HEAVIEST_CONFLICT = 15  # times its own weight, which keeps the fields within 32 bits
_WEIGHT_RANGE = 1e4  # either way from a row's first weight


class Penalties(NamedTuple):
    rate: float  # by which weights adapt
    tolerance: float  # about how many rows they let be broken at a time
    load_share: float  # of a row's weights, that a unit of load costs even within its range
    pairs: int  # of 256 moves, how many try a second step


@inline
def adapt(meter: Any, system: System, s: State, penalties: Penalties) -> None:
    work = ROW_PRICE * len(s.loads)
    _adapt_rows(system, s, penalties)
    if len(system.conflicts.items) and s.progress.broken:
        work += _adapt_conflicts(system, s, penalties)
    afford(meter, work)


@inline
def _adapt_conflicts(system: System, s: State, penalties: Penalties) -> int:
    """Raise the weight of each pair that clashes, as in Morris's breakout. Gives the price."""
    conflicts, pairs, work = system.conflicts, system.cost.pairs, len(s.x) // 2
    for i in system.movable:
        if s.x[uint64(i)] and s.clashes[uint64(i)]:
            work += len(span(conflicts, i))
            for at in span(conflicts, i):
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
        for side, excess in ((OVER, over), (UNDER, under)):
            weight = s.weights[r, side] * (rise if excess > TOLERANCE else fall)
            s.weights[r, side] = min(max(weight, least), most)
