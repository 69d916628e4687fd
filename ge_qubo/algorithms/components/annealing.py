"""Simulated annealing."""

from collections.abc import Sequence
from contextlib import ExitStack

from ge_qubo import kernels
from ge_qubo.algorithms.components.local_search import descend
from ge_qubo.algorithms.language.component import component
from ge_qubo.algorithms.language.kinds import Crossover, Search
from ge_qubo.algorithms.language.parameters import choice, count, length, number
from ge_qubo.algorithms.language.sizes import Size
from ge_qubo.algorithms.runtime.replicas import Replicas
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.runtime.schedules import stages, temperature_scale
from ge_qubo.algorithms.solution import Solution
from ge_qubo.kernels.layout import LANES, aligned_zeros

_WORTH_SCORING = 10  # sweeps; scoring the replicas costs about one
_WORTH_ANNEALING = 100  # sweeps; fewer replicas that get so many beat more replicas that do not


@component("SA", source="Kirkpatrick, Gelatt and Vecchi 1983; Katayama and Narihisa 2001")
class Annealing(Search):
    """Metropolis sweeps at a falling temperature, ending in a descent.

    Temperatures are multiples of the instance's own scale. Replicas run 64 at a time in vector
    lanes, for about the price of one; where most pairs interact they run in turn instead. A
    crossover, if there is one, merges them at the end. Started cool, this is reannealing.
    Where the budget cannot give each replica 100 sweeps, there are fewer replicas. In a
    population, a length that is a share of the budget is stretched to 100 sweeps.

    At one temperature, hubs freeze before the rest have found their order. With `local`, each
    variable starts at a temperature of its own, and the differences fade as the anneal goes on.
    That needs lanes, so it is ignored where most pairs interact.
    """

    crossover: Crossover | None = None
    hot: float = number(0.35, 1e-12, 1e6, "the first temperature")
    cold: float = number(0.04, 1e-12, 1e6, "the last temperature")
    schedule: str = choice(["linear", "geometric"], "how the temperature falls")
    length: Size = length(1000, "sweeps")
    replicas: int = count(1, 1, 4096, "how many copies anneal")
    local: float = number(0, 0, 4, "at first, a variable is hotter by its pull to this power")
    steps = """
        Anneal {replicas} replica(s) over {length}, then descend:
            Cool from {hot} to {cold} ({schedule}), hubs starting hotter by the power {local}.
        {crossover}
    """

    def improve(self, run: Run, solution: Solution) -> Solution:
        population = self._anneal(run, [solution], self.replicas)
        return self.crossover.merge(run, population) if self.crossover else max(population)

    def improve_all(self, run: Run, solutions: Sequence[Solution]) -> list[Solution]:
        if self.crossover:
            return super().improve_all(run, solutions)
        return self._anneal(run, solutions, max(self.replicas, len(solutions)), _WORTH_ANNEALING)

    def temperature(self, progress: float) -> float:
        if self.schedule == "geometric":
            return self.hot * (self.cold / self.hot) ** progress
        return self.hot + (self.cold - self.hot) * progress

    def _anneal(
        self, run: Run, starts: Sequence[Solution], count: int, fewest: int = 0
    ) -> list[Solution]:
        """Anneal up to `count` replicas: as many as the budget can take through a real anneal."""
        scale, length = temperature_scale(run), run.real(self.length)
        origins = [starts[k % len(starts)] for k in range(count)]
        work, sweeps = run.budget.left(), min(length, _WORTH_ANNEALING)
        if length <= 1:
            sweeps = _WORTH_ANNEALING
            work = work if fewest else min(work, length * run.budget.size())
        in_lanes = (self.replicas > 1 or self.local) and run.model.graph
        if in_lanes and (groups := Replicas.affordable(run, work, sweeps)):
            return self._in_lanes(run, origins[: groups * LANES], scale, length, fewest)
        if fewest:  # a population keeps half of the budget for breeding
            work /= 2
        origins = origins[: max(1, int(work / (sweeps * _sweep_price(run))))]
        length = length / len(origins) if length <= 1 else length
        return [self._alone(run, origin, scale, length, fewest) for origin in origins]

    def _alone(
        self, run: Run, solution: Solution, scale: float, length: float, fewest: int
    ) -> Solution:
        quantiles = kernels.annealing.exponential_quantiles()
        table = run.remember(
            "thresholds", lambda: aligned_zeros(len(quantiles), run.model.gains.dtype)
        )
        price = _sweep_price(run)
        run.go_to(solution.x)
        for stage in stages(run, length, price, 4 * run.prices.walk + price, fewest):
            temperature = scale * self.temperature(stage.progress)
            run.call(kernels.annealing.sweep, table, quantiles, temperature, stage.sweeps)
        visited, last = run.best_of_walk(), run.position()
        # Started cool, the best visited is often the start. A population gains nothing from that.
        found = descend(run, last)
        return descend(run, visited) if visited > max(found, solution) else found

    def _in_lanes(
        self, run: Run, origins: list[Solution], scale: float, length: float, fewest: int
    ) -> list[Solution]:
        chunks = [origins[first : first + LANES] for first in range(0, len(origins), LANES)]
        groups = [Replicas(run, list(dict.fromkeys(chunk)), len(chunk)) for chunk in chunks]
        reserve = sum(group.best_price + group.closing_price for group in groups)
        if self.crossover:
            reserve += len(origins) * (60_000 + 8 * groups[0].sweep_price)
        sweep_price = len(groups) * groups[0].sweep_price
        with ExitStack() as rescues:
            for group in groups:
                rescues.enter_context(group.rescuing())
            for stage in stages(run, length, sweep_price, reserve, fewest):
                temperature = scale * self.temperature(stage.progress)
                table = groups[0].thresholds(temperature, self.local * (1 - stage.progress))
                for group in groups:
                    group.sweep(table, stage.sweeps)
                    if run.has_target and stage.sweeps >= _WORTH_SCORING:
                        group.best()
            for group in groups:
                group.descend()
            return [solution for group in groups for solution in group.solutions()]


def _sweep_price(run: Run) -> float:
    """A first guess for one solution, of whose variables a sweep flips about an eighth."""
    prices = run.prices
    row = run.model.couplings.weights.size / run.n * prices.edge / 1024
    return run.n * (prices.move + prices.look + row) / 8
