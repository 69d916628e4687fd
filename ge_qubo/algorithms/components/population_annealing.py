"""Annealing in which better replicas multiply."""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate

import numpy as np

from ge_qubo.algorithms.components.annealing import TEMPERATURES, WORTH_ANNEALING, Annealing
from ge_qubo.algorithms.language.component import component
from ge_qubo.algorithms.language.parameters import count, length, number
from ge_qubo.algorithms.language.sizes import Size
from ge_qubo.algorithms.runtime.prices import NUMPY_CALL, PYTHON_STEP
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.runtime.sweeps.crowds import STAGES, Crowd
from ge_qubo.algorithms.runtime.sweeps.replicas import Replicas
from ge_qubo.algorithms.runtime.sweeps.scales import Scale, annealing_scale
from ge_qubo.algorithms.runtime.sweeps.schedules import Stage, stages
from ge_qubo.algorithms.runtime.sweeps.sweepers import Sweeper
from ge_qubo.algorithms.solution import Solution
from ge_qubo.kernels.layout import LANES

_SWEEPING_OVER_SCORING = 15  # the sweeps between resamplings cost this many times as much as one
_USUAL_FLIPS = 0.03  # the share of the variables that a sweep flips, as a first guess
_SMALLEST_CROWD = 8  # fewer replicas do not repay cutting the matrix into panels
_LONGEST_STAGE = 1000  # sweeps


@component(
    "PA",
    source="Hukushima and Iba 2003; Wang, Machta and Katzgraber 2015",
    words="population annealing of {replicas} replicas{?, merged by {crossover}}",
)
class PopulationAnnealing(Annealing):
    """Anneal replicas, and resample them as they cool, so that the better ones multiply.

    A step from temperature T to T' weighs a replica by exp(pressure * score * (1/T' - 1/T)). With
    a pressure of 1 the population stays a sample of the Boltzmann distribution. Resampling takes
    at most a tenth of the work. Where the budget cannot pay for 64 replicas, this is `SA`.

    Where most pairs interact, each replica has its price, and it pays to anneal hundreds briefly.
    One is annealed first, to learn that price. If the budget cannot give all the others their
    `length` in sweeps, it sets their number. `local` and `heat` are ignored there, and
    with `replicas` of 64 or less this is `SA`.
    """

    length: Size = length(1, "sweeps")
    replicas: int = count(256, 2, 4096, "the size of the population")
    pressure: float = number(1, 0, 100, "how strongly better replicas are favoured")
    steps = f"""
        Anneal {{replicas}} replicas for {{length}}, {TEMPERATURES}
        As they cool, copy the better replicas and drop the worse, by their Boltzmann \
            weights{{pressure:1=| to the power {{pressure}}}}.
        {{?Merge the replicas, a few at a time: {{crossover:clause}}}}
    """

    def _ramp(self, replicas: Replicas) -> float:
        return _SWEEPING_OVER_SCORING * (replicas.best_price + 300 * replicas.count)

    def _cool(self, sweeper: Sweeper, stage: Stage, scale: Scale) -> None:
        super()._cool(sweeper, stage, scale)
        self._resample(sweeper.replicas, stage, scale)

    def _resample(self, replicas: Replicas | Crowd, stage: Stage, scale: Scale) -> None:
        following = stage.progress + stage.span
        if following < 1:  # the last population keeps its variety, for a crossover
            now, then = (self.temperature(p) * scale.fall(p) for p in (stage.progress, following))
            beta = self.pressure * (1 / then - 1 / now) / scale.high
            replicas.resample(copies(replicas.run, replicas.scores(), beta))

    def _anneal(
        self, run: Run, starts: Sequence[Solution], count: int, fewest: int = 0
    ) -> Sequence[Solution]:
        if run.model.graph or self.replicas <= LANES:
            return super()._anneal(run, starts, count, fewest)
        length, work = run.real(self.length), run.budget.left()
        sweeps = length if length > 1 else WORTH_ANNEALING
        if fewest:  # a population keeps half of the budget for breeding
            work /= 2
        if length <= 1:
            work = min(work, length * run.budget.size())
        if Crowd.affordable(run, count, work, sweeps, _USUAL_FLIPS * run.n) < _SMALLEST_CROWD:
            return super()._anneal(run, starts, count, fewest)

        scale = annealing_scale(run)
        spent = run.budget.spent
        scout, flips = self._scout(run, starts[0], scale, sweeps)
        work -= run.budget.spent - spent
        affordable = Crowd.affordable(run, count, work, sweeps, flips)
        if affordable < _SMALLEST_CROWD:
            return [*super()._anneal(run, starts, count - 1, fewest), scout]
        if length <= 1:
            length = min(1, work / run.budget.size())
        crowd = Crowd(run, starts, affordable)
        with crowd.rescuing():
            self._in_panels(crowd, scale, length, Crowd.sweep_price(run, crowd.count, flips))
            return [*crowd.solutions(), scout]

    def _scout(
        self, run: Run, start: Solution, scale: Scale, sweeps: float
    ) -> tuple[Solution, float]:
        """Anneal one solution. Gives the result, and the mean number of flips in a sweep."""
        before = int(run.walker.flips.sum())
        found = self._alone(run, start, scale, sweeps, 0)
        return found, (int(run.walker.flips.sum()) - before) / sweeps

    def _in_panels(self, crowd: Crowd, scale: Scale, length: float, sweep_price: float) -> None:
        """Anneals the replicas of a dense model together."""
        run = crowd.run
        merging = self._merging_price(run, crowd.count, sweep_price / crowd.count)
        reserve = 2 * sweep_price + crowd.closing_price + merging  # a stage may run over
        ramp = min(length * run.budget.size() / STAGES, _LONGEST_STAGE * sweep_price)
        by_work = stages(run, length, sweep_price, reserve, ramp=ramp)
        for stage in by_work if length <= 1 else _even_stages(run, int(length), reserve):
            steps = stage.steps(stage.sweeps / stage.span)
            crowd.anneal(
                [self._temperature_at(scale, at) for at, sweeps in steps for _ in range(sweeps)]
            )
            self._resample(crowd, stage, scale)
            if run.report_is_due(run.n):
                crowd.best()
        crowd.descend()


def _even_stages(run: Run, sweeps: int, reserve: float) -> Iterator[Stage]:
    """Stages of equally many sweeps, until only `reserve` is left of the budget.

    Hot sweeps cost many times as much as cold ones. A schedule that kept pace with the work
    would hurry through the temperatures at which a population finds its valley.
    """
    size, spent = min(math.ceil(sweeps / STAGES), _LONGEST_STAGE), run.budget.spent
    for done in range(0, sweeps, size):
        run.charge(3 * PYTHON_STEP)
        last_price, spent = run.budget.spent - spent, run.budget.spent
        if run.budget.closing or run.budget.left() < reserve + last_price:
            return
        own = min(size, sweeps - done)
        yield Stage((done + own / 2) / sweeps, own, sweeps - done, own / sweeps)


def copies(run: Run, scores: Sequence[int], beta: float) -> np.ndarray:
    """How many copies each replica leaves: in proportion to exp(beta * score), rounded up or down.

    This is systematic resampling, so the copies add up to the number of replicas.
    """
    run.charge(6 * NUMPY_CALL + 150 * len(scores))
    top = max(scores) if beta > 0 else min(scores)
    totals = np.array([0, *accumulate(math.exp(beta * (score - top)) for score in scores)])
    ends = np.floor(totals / totals[-1] * len(scores) + run.rng.random())
    return np.diff(np.minimum(ends, len(scores))).astype(np.int64)
