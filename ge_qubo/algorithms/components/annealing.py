"""Simulated annealing."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ge_qubo.algorithms.components.clusters import ClusterCrossover
from ge_qubo.algorithms.components.local_search import descend
from ge_qubo.algorithms.components.tabu import TabuSearch
from ge_qubo.algorithms.components.variables import PROGRESS, SITE
from ge_qubo.algorithms.language.component import component
from ge_qubo.algorithms.language.kinds import Crossover, Search
from ge_qubo.algorithms.language.parameters import choice, count, formula, length, number
from ge_qubo.algorithms.language.sizes import Formula, Size
from ge_qubo.algorithms.runtime.formulas import values_of
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.runtime.sweeps import metropolis
from ge_qubo.algorithms.runtime.sweeps.replicas import Replicas
from ge_qubo.algorithms.runtime.sweeps.scales import Scale, annealing_scale
from ge_qubo.algorithms.runtime.sweeps.schedules import (
    FEWEST_STAGES,
    MOST_STAGES,
    Stage,
    stages,
)
from ge_qubo.algorithms.runtime.sweeps.sweepers import (
    Heat,
    Sweeper,
    sweeper_for,
    typical_step_price,
)
from ge_qubo.algorithms.solution import Solution
from ge_qubo.kernels.layout import LANES

_SWEEPING_OVER_COOLING = (
    15  # the sweeps at a temperature cost this many times as much as setting it
)
_FEWEST_SWEEPS = 5  # of a whole run; fewer would all go on measuring the scale of temperature
_RAMP = 8_000_000  # work between returns to Python
_PIECES = 1000  # straight ones, in which a cooling curve is followed
WORTH_ANNEALING = 100  # sweeps that each replica should get, even if that means fewer replicas
TEMPERATURES = (
    "{cooling:none={?{schedule:linear=linearly|geometrically} }from {hot:T}"
    "{? h{local:1=|^{local}}} to {cold:T}|at {cooling:T}{?, at first times h{local:1=|^{local}}}}."
    "{? Multiply each variable's temperature by {heat:formula}.}"
)


@component(
    "SA",
    source="Kirkpatrick, Gelatt and Vecchi 1983; Katayama and Narihisa 2001",
    words="annealing{replicas:1=| of {replicas} replicas{?, merged by {crossover}}}",
)
class Annealing(Search):
    """Metropolis sweeps at a falling temperature, ending in a descent.

    Replicas are swept together: 64 cost about as much as one. With small whole weights they
    are up to four times as fast, and 256 cost about twice as much as 64. A crossover merges them
    at the end. There are fewer if the budget cannot give each 100 sweeps. In a population, a length
    that is a share of the budget is stretched to 100 sweeps. Started cool, this is reannealing.

    At one temperature, hubs freeze before the other variables. `local` therefore starts each at
    its own, and the differences fade. Where most pairs interact, `local` is ignored and replicas
    run in turn. If the whole run has under five sweeps, this is `STS`.
    """

    crossover: Crossover | None = None
    hot: float = number(
        0.35, 1e-12, 1e6, "the first temperature", only_if=lambda self: not self.cooling
    )
    cold: float = number(
        0.04, 1e-12, 1e6, "the last temperature", only_if=lambda self: not self.cooling
    )
    schedule: str = choice(
        ["linear", "geometric"],
        "how the temperature falls",
        only_if=lambda self: not self.cooling and self.hot != self.cold,
    )
    length: Size = length(1000, "sweeps")
    replicas: int = count(1, 1, 4096, "how many copies anneal")
    local: float = number(
        0, 0, 4, "a variable starts hotter by the relative norm of its couplings, to this power"
    )
    cooling: Formula | None = formula(
        None, PROGRESS, "the temperature, in place of `hot`, `cold` and `schedule`", may_draw=False
    )
    heat: Formula | None = formula(
        None,
        SITE | PROGRESS,
        "a factor on each variable's temperature, wherever `local` would apply",
        usual="1",
        may_draw=False,
    )
    steps = f"""
        Anneal{{replicas:1=| {{replicas}} replicas}} for {{length}}, {TEMPERATURES}
        {{replicas:1=|{{?Merge the replicas, a few at a time: {{crossover:clause}}}}}}
    """

    @property
    def idle_slots(self) -> tuple[str, ...]:
        return ("crossover",) if self.replicas == 1 else ()

    def improve(self, run: Run, solution: Solution) -> Solution:
        if run.features["sweeps"] < _FEWEST_SWEEPS:
            return TabuSearch().improve(run, solution)
        population = self._anneal(run, [solution], self.replicas)
        return self.crossover.merge(run, population) if self.crossover else max(population)

    def improve_all(self, run: Run, solutions: Sequence[Solution]) -> list[Solution]:
        if self.crossover:
            return super().improve_all(run, solutions)
        count = max(self.replicas, len(solutions))
        return list(self._anneal(run, solutions, count, WORTH_ANNEALING))

    def temperature(self, progress: float) -> float:
        if self.cooling:
            piece, rest = divmod(min(max(progress, 0), 1) * _PIECES, 1)
            start, end = self._curve[int(piece) : int(piece) + 2]
            return start * (1 - rest) + end * rest
        if self.schedule == "geometric":
            return self.hot * (self.cold / self.hot) ** progress
        return self.hot + (self.cold - self.hot) * progress

    @cached_property
    def _curve(self) -> list[float]:
        """The temperatures at the ends of the pieces, the last one twice."""
        assert self.cooling
        ends = np.minimum(np.arange(_PIECES + 2) / _PIECES, 1)
        values = np.broadcast_to(values_of(self.cooling, {"progress": ends}), ends.shape)
        return list(np.clip(values, 1e-12, 1e6).tolist())

    @property
    def _is_tiered(self) -> bool:
        return self.local > 0 or self.heat is not None

    def _temperature_at(self, scale: Scale, progress: float) -> float:
        """The temperature in the model's own numbers."""
        return scale.at(progress) * self.temperature(progress)

    def _anneal(
        self, run: Run, starts: Sequence[Solution], count: int, fewest: int = 0
    ) -> Sequence[Solution]:
        """Anneals up to `count` replicas, or as many as the budget can give enough sweeps.

        A length that is a share of the budget is stretched to the `fewest` sweeps.
        """
        scale, length = annealing_scale(run), run.real(self.length)
        work, sweeps = run.budget.left(), min(length, WORTH_ANNEALING)
        if length <= 1:
            sweeps = WORTH_ANNEALING
            work = work if fewest else min(work, length * run.budget.size())
        in_lanes = (self.replicas > 1 or self._is_tiered) and run.model.graph
        cooling = FEWEST_STAGES * typical_step_price(self._is_tiered)
        if in_lanes and (groups := Replicas.affordable(run, work - cooling, sweeps, rounded=True)):
            return self._in_lanes(run, starts, min(count, groups * LANES), scale, length, fewest)
        if fewest:  # a population keeps half of the budget for breeding
            work /= 2
        count = min(count, max(1, int(work / (sweeps * metropolis.sweep_price(run)))))
        length = length / count if length <= 1 else length
        origins = (starts[k % len(starts)] for k in range(count))
        return [self._alone(run, origin, scale, length, fewest) for origin in origins]

    def _alone(
        self, run: Run, solution: Solution, scale: Scale, length: float, fewest: int
    ) -> Solution:
        price = metropolis.sweep_price(run)
        run.go_to(solution.x)
        for stage in stages(run, length, price, 4 * run.prices.walk + price, fewest):
            metropolis.sweep(run, self._temperature_at(scale, stage.progress), stage.sweeps)
        visited, last = run.best_of_walk(), run.position()
        # After a cool anneal the best solution visited is often the start itself. Returning that
        # would add nothing to a population, so the last solution is preferred.
        found = descend(run, last)
        return descend(run, visited) if visited > max(found, solution) else found

    def _in_lanes(
        self,
        run: Run,
        starts: Sequence[Solution],
        count: int,
        scale: Scale,
        length: float,
        fewest: int,
    ) -> Sequence[Solution]:
        """Anneals all replicas together, each in one lane of the processor's vectors."""
        replicas = Replicas(run, starts[:count], count)
        reserve = replicas.best_price + replicas.closing_price
        reserve += self._merging_price(run, count, replicas.sweep_price)
        with replicas.rescuing():
            sweeper = sweeper_for(replicas, self._is_tiered, length, fewest, self.heat)
            # A stage is sized by the last one's price. It must fit even if sweeps then get dearer.
            coldest = min(self._temperature_at(scale, end) for end in (0, 1))
            fitting = run.budget.size() / 4 * sweeper.sweep_price / sweeper.price_at(coldest)
            ramp = min(self._ramp(replicas), fitting)
            for stage in stages(run, length, sweeper.sweep_price, reserve, fewest, ramp):
                self._cool(sweeper, stage, scale)
                if run.report_is_due(replicas.best_price):
                    replicas.best()
            replicas.descend()
            return replicas.solutions()

    def _merging_price(self, run: Run, count: int, sweep_price: float) -> float:
        """A guess at what the crossover needs for so many replicas."""
        if isinstance(self.crossover, ClusterCrossover):
            return count * self.crossover.price(run)
        return count * (10_000 + 4 * sweep_price) if self.crossover else 0

    def _ramp(self, replicas: Replicas) -> float:
        """The work of a stage: one call of the kernel, through several temperatures."""
        return _RAMP

    def _cool(self, sweeper: Sweeper, stage: Stage, scale: Scale) -> None:
        whole = stage.sweeps * sweeper.sweep_price / stage.span
        affordable = whole / (_SWEEPING_OVER_COOLING * sweeper.step_price)
        steps = stage.steps(min(max(affordable, FEWEST_STAGES), MOST_STAGES))
        heats = [
            Heat(
                self._temperature_at(scale, progress), self.local * (1 - progress), sweeps, progress
            )
            for progress, sweeps in steps
        ]
        sweeper.anneal(heats)
