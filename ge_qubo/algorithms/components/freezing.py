"""Simulated annealing that stops when it has frozen."""

from ge_qubo import kernels
from ge_qubo.algorithms.language.component import component
from ge_qubo.algorithms.language.kinds import Search
from ge_qubo.algorithms.language.parameters import length, number, size
from ge_qubo.algorithms.language.sizes import Size
from ge_qubo.algorithms.runtime.prices import PYTHON_STEP, cache_doublings
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.runtime.sweeps.scales import annealing_scale
from ge_qubo.algorithms.runtime.sweeps.schedules import stages
from ge_qubo.algorithms.solution import Solution
from ge_qubo.kernels.layout import new_record

_TRIAL_PRICE = 4


@component(
    "SA-FREEZE",
    source="Alkhamis, Hasan and Ahmed 1998; Beasley 1998",
    words="annealing until frozen",
)
class FreezingAnnealing(Search):
    """Metropolis trials of random variables, cooling geometrically until nothing moves any more.

    A flip that leaves the score as it is does not count as moving. `SA` makes more trials in the
    same time, but has no such stop.
    """

    hot: float = number(0.5, 1e-12, 1e6, "the first temperature")
    cold: float = number(0.005, 1e-12, 1e6, "the last temperature, unless it freezes before")
    length: Size = length(300, "sweeps")
    trials: Size = size("n", "trials at each temperature; a sweep is n trials")
    patience: Size = size(10, "temperatures in a row at which nothing moves before it stops")
    steps = """
        Cool geometrically from {hot:T} to {cold:T} over {length}{?, or until nothing has moved at \
            {patience:0,1=one temperature|{patience} temperatures in a row}}:
            At each temperature t, try {trials:random flip}, accepting a loss d with probability \
                exp(-d/t).
    """

    def improve(self, run: Run, solution: Solution) -> Solution:
        scale, trials = annealing_scale(run), run.size(self.trials, 1)
        run.charge(4 * PYTHON_STEP)
        misses = cache_doublings(run.model)
        state = new_record(
            kernels.freezing.COOLING,
            trials=trials,
            patience=run.size(self.patience, 1),
            trial_price=_TRIAL_PRICE + misses,
            accept_price=15 + 30 * misses,
        )
        state["temperature"] = scale.high * self.hot
        quantiles = kernels.annealing.exponential_quantiles()
        sweep_price = run.n * _TRIAL_PRICE + run.prices.blind_pass(run.model) / 8
        run.go_to(solution.x)
        for stage in stages(run, run.real(self.length), sweep_price, run.prices.walk):
            # Set anew at each stage, so that the anneal is cold when its share of the budget ends.
            steps_left = max(1.0, stage.sweeps_left * run.n / trials)
            state["factor"] = (scale.low * self.cold / state["temperature"]) ** (1 / steps_left)
            if run.call(kernels.freezing.cool, state, quantiles, stage.sweeps * run.n):
                break
        return run.best_of_walk()
