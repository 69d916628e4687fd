"""Annealing in which better replicas multiply."""

import math
from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from ge_qubo.algorithms.components.annealing import TEMPERATURES, Annealing
from ge_qubo.algorithms.language.component import component
from ge_qubo.algorithms.language.parameters import count, length, number
from ge_qubo.algorithms.language.sizes import Size
from ge_qubo.algorithms.runtime.prices import NUMPY_CALL
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.runtime.sweeps.replicas import Replicas
from ge_qubo.algorithms.runtime.sweeps.schedules import Stage
from ge_qubo.algorithms.runtime.sweeps.sweepers import Sweeper

_SWEEPING_OVER_SCORING = 15  # the sweeps between resamplings cost this many times as much as one


@component("PA", source="Hukushima and Iba 2003; Wang, Machta and Katzgraber 2015")
class PopulationAnnealing(Annealing):
    """Anneal replicas, and resample them as they cool, so that the better ones multiply.

    A step from temperature T to T' weighs a replica by exp(pressure * score * (1/T' - 1/T)). With
    a pressure of 1 the population stays a sample of the Boltzmann distribution. Resampling takes
    about a tenth of the work. Where most pairs interact, or the budget cannot pay for 64
    replicas, this is `SA`.
    """

    length: Size = length(1, "sweeps")
    replicas: int = count(256, 2, 4096, "the size of the population")
    pressure: float = number(1, 0, 100, "how strongly better replicas are favoured")
    steps = f"""
        Anneal {{replicas}} replicas for {{length}}, {TEMPERATURES}
        At each step, resample them by their Boltzmann weights{{pressure:1=| to the power \
            {{pressure}}}}.
        {{?Merge them: {{crossover:clause}}}}
    """

    def _ramp(self, replicas: Replicas) -> float:
        return _SWEEPING_OVER_SCORING * (replicas.best_price + 300 * replicas.count)

    def _cool(self, sweeper: Sweeper, stage: Stage, scale: float) -> None:
        super()._cool(sweeper, stage, scale)
        following = stage.progress + stage.span
        if following < 1:  # the last population keeps its variety, for a crossover
            step = 1 / self.temperature(following) - 1 / self.temperature(stage.progress)
            replicas = sweeper.replicas
            replicas.resample(copies(sweeper.run, replicas.scores(), self.pressure * step / scale))


def copies(run: Run, scores: Sequence[int], beta: float) -> np.ndarray:
    """How many copies each replica leaves: in proportion to exp(beta * score), rounded up or down.

    This is systematic resampling, so the copies add up to the number of replicas.
    """
    run.charge(6 * NUMPY_CALL + 150 * len(scores))
    top = max(scores) if beta > 0 else min(scores)
    totals = np.array([0, *accumulate(math.exp(beta * (score - top)) for score in scores)])
    ends = np.floor(totals / totals[-1] * len(scores) + run.rng.random())
    return np.diff(np.minimum(ends, len(scores))).astype(np.int64)
