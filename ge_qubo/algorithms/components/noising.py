"""A perturbation that changes the instance, not the solution."""

from dataclasses import replace

import numpy as np

from ge_qubo.algorithms.components.sources import PALUBECKIS_2004
from ge_qubo.algorithms.language.component import component
from ge_qubo.algorithms.language.kinds import Perturbation, Search
from ge_qubo.algorithms.language.parameters import number
from ge_qubo.algorithms.runtime.prices import NUMPY_CALL
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.runtime.sweeps.scales import temperature_scale
from ge_qubo.algorithms.solution import Solution
from ge_qubo.kernels.layout import key_bias
from ge_qubo.model.model import Model, frozen

_MOST_NOISE = 2**59  # over all variables, so that scores stay within 64 bits


@component("NOISING", source=PALUBECKIS_2004)
class Noising(Perturbation):
    """Search with random changes to the linear terms, which reward leaving the solution.

    The couplings stay, since changing them would cost more than a short search does.
    """

    search: Search
    share: float = number(
        0.4,
        0,
        1,
        "the share of variables that get a bonus for flipping",
        only_if=lambda self: self.strength > 0,
    )
    strength: float = number(
        1,
        0,
        1e6,
        "the largest bonus, as a multiple of the instance's scale",
        only_if=lambda self: self.share > 0,
    )
    steps = """
        Search the problem{?, with a random bonus of up to {strength:T} for flipping each of \
            {share:%} of the variables}:
            {search}
    """

    def apply(self, run: Run, solution: Solution) -> Solution:
        model = self.noisy_model(run, solution)
        run.charge(60_000 + 5 * run.n)
        noisy = Run(model, run.budget, run.rng)
        with run.rescuing(lambda: noisy.best.x):
            found = self.search.improve(noisy, noisy.solution(solution.x))
        return run.solution(found.x)

    def noisy_model(self, run: Run, solution: Solution) -> Model:
        model = run.model
        room = min(key_bias(model.gains.dtype) - 3 - model.largest_gain, _MOST_NOISE // run.n)
        largest = min(self.strength * temperature_scale(run), room // 2)
        run.charge(20 * NUMPY_CALL + 20 * run.n)
        sizes, rounding, chances = run.rng.random((3, run.n))
        # Rounded at random, so that unit weights can have noise of less than 1 on average.
        bonus = (largest * sizes + rounding).astype(np.int64) * (chances < self.share)
        change = bonus * (1 - 2 * solution.x)
        return replace(
            model,
            fields=frozen(model.fields + change, np.int64),
            gains=frozen(model.gains + change, model.gains.dtype),
            largest_gain=model.largest_gain + int(bonus.max()),
        )
