"""Rules for whether an iterated search goes on from its new result."""

import math
from collections.abc import Sequence
from typing import Any

from ge_qubo.algorithms.language.component import component
from ge_qubo.algorithms.language.kinds import Acceptance
from ge_qubo.algorithms.language.parameters import count, formula, number
from ge_qubo.algorithms.language.sizes import Formula
from ge_qubo.algorithms.runtime.prices import PYTHON_STEP
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.runtime.sweeps.scales import temperature_scale
from ge_qubo.algorithms.solution import Solution

LONGEST_PAST = 10_000  # ILS keeps the scores of so many rounds, for LATE to look back on


@component("ALWAYS")
class Always(Acceptance):
    """Accept every result: a random walk over local optima."""

    steps = "Accept the result, even if it is worse."

    def accepts(self, run: Run, found: Solution, current: Solution, past: Sequence[int]) -> bool:
        return True


@component("BETTER")
class Better(Acceptance):
    """Accept only a better result. (`origin=best` also moves on to an equal one.)"""

    steps = "Accept the result only if it beats the current solution."

    def accepts(self, run: Run, found: Solution, current: Solution, past: Sequence[int]) -> bool:
        return found > current


@component("METROPOLIS", source="Martin, Otto and Felten 1991")
class Metropolis(Acceptance):
    """Accept a result that loses d with probability exp(-d / temperature), and any other always."""

    temperature: float = number(0.5, 0, 1e6, "as a multiple of the instance's scale")
    steps = """
        Accept the result {temperature:0=unless it is worse|if it is no worse, or at a loss d with \
            probability exp(-d/t), t = {temperature:T}}.
    """

    def accepts(self, run: Run, found: Solution, current: Solution, past: Sequence[int]) -> bool:
        run.charge(PYTHON_STEP)
        tolerated = self.temperature * temperature_scale(run) * run.rng.exponential()
        return not found < Solution(current.x, current.score - int(tolerated), current.violation)


@component("ACCEPT", source="Dueck and Scheuer 1990")
class AcceptanceByFormula(Acceptance):
    """Accept a result that loses no more than a formula allows."""

    tolerance: Formula = formula(
        "1 - progress",
        {
            "progress": "the share of the budget that is gone",
            "idle": "the rounds since the run's last new best",
            "behind": "how far the current solution is below the run's best, in T",
            "distance": "the share of the variables in which the result and the current one differ",
        },
        "the largest loss, as a multiple of the instance's scale",
    )
    steps = "Accept the result unless it loses more than {tolerance:T}."

    def accepts(self, run: Run, found: Solution, current: Solution, past: Sequence[int]) -> bool:
        first: dict[str, Any] = {"best": run.best, "idle": 0}
        seen = run.remember((AcceptanceByFormula, id(self)), lambda: first)
        seen.update(best=run.best, idle=0 if run.best > seen["best"] else seen["idle"] + 1)
        scale, is_needed = temperature_scale(run) or 1.0, "distance" in self.tolerance.names
        tolerance = run.evaluate(
            self.tolerance,
            progress=run.progress,
            idle=seen["idle"],
            behind=(run.best.score - current.score) / scale,
            distance=run.distance(found, current) / run.n if is_needed else 0,
        )
        least = current.score - math.floor(tolerance * scale)
        return not found < Solution(current.x, least, current.violation)


@component("LATE", source="Burke and Bykov 2017")
class LateAcceptance(Acceptance):
    """Accept a result that is no worse than the current solution is, or was some rounds ago."""

    delay: int = count(20, 1, LONGEST_PAST - 1, "how many rounds ago")
    steps = "Accept the result if no worse than the current solution, now or {delay:round} ago."

    def accepts(self, run: Run, found: Solution, current: Solution, past: Sequence[int]) -> bool:
        earlier = past[max(0, len(past) - 1 - self.delay)]
        return not found < Solution(current.x, min(current.score, earlier), current.violation)
