"""Searches that relax the spins to real numbers."""

import numpy as np

from ge_qubo import kernels
from ge_qubo.algorithms.components.local_search import descend
from ge_qubo.algorithms.components.sources import BURER
from ge_qubo.algorithms.language.component import component
from ge_qubo.algorithms.language.kinds import Search
from ge_qubo.algorithms.language.parameters import (
    choice,
    constant,
    count,
    length,
    number,
    rounds,
    size,
)
from ge_qubo.algorithms.language.sizes import Size
from ge_qubo.algorithms.runtime.prices import KERNEL_CALL, NUMPY_CALL, sorting_price
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.runtime.sweeps.schedules import stages
from ge_qubo.algorithms.solution import Solution


@component("SB", source="Goto et al. 2021", words="simulated bifurcation")
class Bifurcation(Search):
    """Simulated bifurcation: coupled oscillators, held near zero by a force that slowly fades.

    `discrete` oscillators feel the signs of their neighbours, `ballistic` ones their positions.
    It starts near zero, whatever solution it is given, and ends in a descent.
    """

    variant: str = choice(["discrete", "ballistic"], "what oscillators feel of each other")
    steps_: Size = length(1000, "time steps")
    dt: float = number(1, 0.001, 2, "the time step")
    coupling: float = number(0.5, 0.001, 100, "the strength of the forces, on the instance's scale")
    damping: float = number(
        0.2,
        0,
        1,
        "how much a ballistic oscillator near a wall is held back",
        only_if=lambda self: self.variant == "ballistic",
    )
    steps = """
        Run {variant} simulated bifurcation for {steps}, \
            with time step {dt}{?, damping {damping}} and coupling {coupling}.
        Round each variable's position by its sign, and make flips until none gains.
    """

    def improve(self, run: Run, solution: Solution) -> Solution:
        model, meter, price = run.model, run.budget.meter, run.prices.float_edge
        run.charge(15 * NUMPY_CALL + 12 * run.n)
        position, momentum = (run.rng.random((2, run.n), np.float32) - 0.5) / 5
        ones, force = np.ones(run.n, np.float32), model.fields.astype(np.float32)
        state = kernels.relaxation.Oscillators(position, momentum, ones, 0 * ones, force)
        discrete = self.variant == "discrete"
        dynamics = kernels.relaxation.Dynamics(
            discrete, self.dt, self.coupling / model.pull, 0.0 if discrete else self.damping
        )
        all_rows = model.couplings.weights.size * price / 1024 + 20 * run.n
        scoring = all_rows + 2 * run.prices.walk
        with run.rescuing(lambda: position > 0):
            for stage in stages(run, run.real(self.steps_), all_rows / 2, 4 * scoring):
                kernels.relaxation.bifurcate(
                    model.couplings, state, dynamics, stage.sweeps, stage.sweeps_left, price, meter
                )
                if run.report_is_due(scoring):
                    run.solution(position > 0)
        return descend(run, run.solution(position > 0))


@component("RANK2", source=BURER, words="rank-two relaxation and {search}")
class RankTwo(Search):
    """Relax each spin to an angle, optimise the angles, and take the best cut through the circle.

    The search improves each cut. The next round starts from angles near the best solution.
    """

    search: Search
    sweeps: int = count(20, 1, 100_000, "passes that optimise the angles")
    noise: float = number(0.2, 0, 10, "how far the angles start from the solution, in units of pi")
    stagnation: Size = size(
        10,
        "rounds without a new best before it stops",
        only_if=lambda self: constant(self.rounds) not in (0, 1),
    )
    rounds: Size = rounds()
    steps = """
        Repeat {rounds} times{?, or until {stagnation:round brings|rounds bring} no new best}:
            Turn the best solution's values into angles, 0 or pi{?, give or take {noise} pi}.
            Optimise the angles for {sweeps:sweep}, and cut the circle in half where that scores \
                best.
            {search}
    """

    def improve(self, run: Run, solution: Solution) -> Solution:
        best, idle = solution, 0
        for _ in run.rounds(self.rounds):
            found = self.search.improve(run, best_cut(run, self.relax(run, best)))
            best, idle = max(found, best), 0 if found > best else idle + 1
            if idle >= run.size(self.stagnation, 1):
                break
        return best

    def relax(self, run: Run, solution: Solution) -> np.ndarray:
        """A unit vector for each variable. Fields pull along the first axis."""
        run.charge(KERNEL_CALL + 12 * NUMPY_CALL + 10 * run.n)
        sideways = (2 * run.rng.random(run.n) - 1) * (self.noise * np.pi)
        rotors = (np.array([2 * solution.x - 1, sideways]) / np.sqrt(1 + sideways**2)).astype("f4")
        forces = np.array([run.model.fields, np.zeros(run.n)], np.float32)
        settings = self.sweeps, run.prices.float_edge, run.budget.meter
        kernels.relaxation.align(run.model.couplings, rotors, forces, *settings)
        return rotors


def best_cut(run: Run, rotors: np.ndarray) -> Solution:
    """Turn a diameter through the circle, flipping each variable as it passes."""
    across, up = rotors
    with run.rescuing(lambda: across > 0):
        run.charge(10 * NUMPY_CALL + sorting_price(run.n))
        # This orders the angles within a half turn, and rounds alike on every CPU.
        order = np.argsort(np.where(up > 0, across, -across), kind="stable")
        run.go_to((up > 0).astype(np.int8))
    run.call(kernels.walker.flip_in_order, order if run.model.symmetric else np.tile(order, 2))
    return run.best_of_walk()
