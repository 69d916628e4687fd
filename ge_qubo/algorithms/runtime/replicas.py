"""A group of 64 replicas that anneal side by side."""

from collections.abc import Sequence
from contextlib import AbstractContextManager

import numpy as np

from ge_qubo import kernels
from ge_qubo.algorithms.runtime.lattices import lane_type, lattices_for, lattices_price
from ge_qubo.algorithms.runtime.prices import KERNEL_CALL, PYTHON_STEP, lane_sweep_price
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.solution import Solution
from ge_qubo.kernels.layout import LANES, aligned_zeros

_CLOSING_SWEEPS = 12  # that a descent usually takes


class Replicas:
    """`count` replicas are in use. Each of `starts` begins in every so-manieth of them."""

    def __init__(self, run: Run, starts: Sequence[Solution], count: int) -> None:
        self.run, self.count = run, count
        self.lattices = run.remember("lattices", lambda: lattices_for(run))
        self.lattice = self.lattices.exact
        self.dtype = self.lattice.gains.dtype
        self.sweep_price = lane_sweep_price(run.model, self.dtype)
        self.spins = np.zeros(run.n, np.uint64)
        for first, start in enumerate(starts):
            self.put(range(first, LANES, len(starts)), start)

    @staticmethod
    def affordable(run: Run, work: float, sweeps: float) -> int:
        """How many groups can be set up, make so many sweeps and descend, within `work`."""
        setting_up = 0 if run.remembers("lattices") else lattices_price(run.model)
        each = (sweeps + _CLOSING_SWEEPS) * lane_sweep_price(run.model, lane_type(run.model))
        return max(0, int((work - setting_up) / each))

    @property
    def closing_price(self) -> float:
        """About what `descend` and `solutions` cost."""
        return _CLOSING_SWEEPS * self.sweep_price + self.count * self._copy_price

    @property
    def best_price(self) -> float:
        return self._scores_price + self._copy_price

    @property
    def _scores_price(self) -> float:
        return KERNEL_CALL + self.sweep_price + 4 * self.run.n

    @property
    def _copy_price(self) -> float:
        return PYTHON_STEP + 0.2 * self.run.n

    def put(self, lanes: Sequence[int], solution: Solution) -> None:
        self.run.check_length(solution.x)
        self.run.charge(self._copy_price)
        kernels.replicas.put(self.spins, _mask(lanes), solution.x)

    def take(self, lane: int, score: int) -> Solution:
        self.run.charge(self._copy_price)
        return self._offer(lane, score)

    def swap_with_next(self, lanes: Sequence[int]) -> None:
        self.run.charge(self._copy_price)
        kernels.replicas.swap_with_next(self.spins, _mask(lanes))

    def thresholds(self, temperature: float, local: float = 0.0) -> np.ndarray:
        """For `sweep`. Each variable is hotter by its relative pull to the power `local`."""
        lattices, dtype = self.lattices, self.dtype
        if temperature >= lattices.coarse_from:
            temperature, dtype = temperature / lattices.unit, lattices.coarse.gains.dtype
        pulls = lattices.tier_pulls if local else [1.0]
        quantiles = kernels.annealing.exponential_quantiles()
        shape = len(pulls), len(quantiles)
        table = self.run.remember(("thresholds", shape, dtype), lambda: aligned_zeros(shape, dtype))
        self.run.charge(KERNEL_CALL + 0.4 * table.size)
        temperatures = np.array([temperature * pull**local for pull in pulls])
        kernels.replicas.set_temperatures(table, quantiles, temperatures)
        return table

    def sweep(self, thresholds: np.ndarray, sweeps: int, stride: int = 1) -> bool:
        """Says whether any replica in use moved."""
        meter = self.run.budget.meter
        lattice = self.lattice if thresholds.dtype == self.dtype else self.lattices.coarse
        self.run.charge(KERNEL_CALL + sweeps * lane_sweep_price(self.run.model, thresholds.dtype))
        meter["moves"] += sweeps * self.run.n * self.count
        moved = kernels.replicas.sweep(lattice, self.spins, thresholds, stride, sweeps, meter)
        return int(moved) % (1 << self.count) != 0

    def descend(self) -> None:
        must_gain = np.ones((1, LANES), self.dtype)
        while self.sweep(must_gain, 1):
            pass

    def scores(self) -> list[int]:
        self.run.charge(self._scores_price)
        return self._scores()

    def best(self) -> Solution:
        self.run.charge(self.best_price)
        return self._offer_best()

    def solutions(self) -> list[Solution]:
        """Best first."""
        ranked = sorted(enumerate(self.scores()), key=lambda lane: -lane[1])
        return [self.take(lane, score) for lane, score in ranked]

    def rescuing(self) -> AbstractContextManager[None]:
        """Sweeps keep no score. If the budget ends inside this, the best replica still counts."""
        return self.run.budget.rescuing(self.best_price, self._offer_best)

    def _scores(self) -> list[int]:
        scores = np.empty(LANES, np.int64)
        kernels.replicas.score(self.lattice, self.spins, scores)
        return scores[: self.count].tolist()

    def _offer(self, lane: int, score: int) -> Solution:
        x = np.empty(self.run.n, np.int8)
        kernels.replicas.take(self.spins, lane, x)
        return self.run.offer(Solution(x, score))

    def _offer_best(self) -> Solution:
        scores = self._scores()
        return self._offer(scores.index(max(scores)), max(scores))


def _mask(lanes: Sequence[int]) -> np.uint64:
    return np.uint64(sum(1 << lane for lane in lanes))
