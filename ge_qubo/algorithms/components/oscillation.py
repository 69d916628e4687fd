"""Strategic oscillation."""

import numpy as np

from ge_qubo import kernels
from ge_qubo.algorithms.language.component import component
from ge_qubo.algorithms.language.kinds import Search
from ge_qubo.algorithms.language.parameters import constant, count, number, size
from ge_qubo.algorithms.language.sizes import Size
from ge_qubo.algorithms.runtime.prices import KERNEL_CALL, NUMPY_CALL
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.solution import Solution

# The source's schedule: a narrow span s lasts 7 s phases, and a wider one 4.
_NARROW, _PHASES_PER_NARROW_STEP, _PHASES_WHEN_WIDE = 3, 7, 4


def span_schedule(widest: int) -> np.ndarray:
    """The span of each phase, as it rises from 1 to `widest` and falls again."""
    if widest == 0:
        return np.zeros(1, np.int64)
    spans = np.arange(1, widest + 1, dtype=np.int64)
    phases = np.where(spans <= _NARROW, _PHASES_PER_NARROW_STEP * spans, _PHASES_WHEN_WIDE)
    rising = np.repeat(spans, phases)
    return np.concatenate([rising, rising[::-1]])


def _remembers(search: "StrategicOscillation") -> bool:
    return search.k > 0


def _passes_critical_solutions(search: "StrategicOscillation") -> bool:
    span = constant(search.span)
    return span is None or span >= 1


@component(
    "OSCILLATE", source="Glover, Kochenberger and Alidaee 1998", words="strategic oscillation"
)
class StrategicOscillation(Search):
    """Alternate phases that only set variables and only clear them, each going past its last gain.

    The solution at which a phase stops gaining is *critical*. A phase's first flips are penalised,
    in multiples of the largest coupling, for returning to the values of critical solutions.
    With `span=0, k=0` it is a descent.
    """

    span: Size = size(7, "the flips past a critical solution rise from 1 to this, and fall again")
    k: int = count(3, 0, 1000, "the number of penalised flips cycles from 1 to this")
    recent: int = count(3, 0, 63, "how many critical solutions count as recent", only_if=_remembers)
    recency: float = number(
        1,
        0,
        1e6,
        "the penalty for each recent one that had the value",
        only_if=lambda self: self.k > 0 and self.recent > 0,
    )
    frequency: float = number(
        1, 0, 1e6, "the penalty for a value that all of them had", only_if=_remembers
    )
    stagnation: Size = size(
        "10*n",
        "moves without a new best before it stops",
        only_if=lambda self: self.k > 0 or _passes_critical_solutions(self),
    )
    steps = """
        Alternate between phases that only set variables to 1 and only to 0{?, until \
            {stagnation:move brings|moves bring} no new best}{k:0={span:0=, until neither gains}}:
            {?Make {k:1=one flip|1 to {k} flips} away from the solutions at which earlier phases \
                stopped gaining.}
                {?Penalise a value by {recency:1=|{recency} times} the largest coupling for \
                    {recent:1=the last of those solutions, if it|each of the last {recent} of \
                    those solutions that} had it.}
                {?Penalise a value by {frequency:1=|{frequency} times} the largest coupling, \
                    times the share of all those solutions that had it.}
            Make the best flip while it gains.
            {span:0=|Make {span:1=one more flip|inf=1 to n more flips|1 to {span} more flips}, \
                even at a loss.}
    """

    def improve(self, run: Run, solution: Solution) -> Solution:
        widest, unit = run.size(self.span, 0, run.n), float(run.model.largest_weight)
        run.charge(KERNEL_CALL + 7 * NUMPY_CALL + 3 * run.n + 30 * widest)
        penalties = self.recency * unit, self.frequency * unit
        plan = kernels.oscillation.Oscillation(
            span_schedule(widest), self.k, self.recent, *penalties
        )
        memory = run.remember(StrategicOscillation, lambda: kernels.oscillation.new_memory(run.n))
        stagnation = run.size(self.stagnation, 1)
        return run.walk(solution, kernels.oscillation.oscillate, plan, memory, stagnation)
