"""Replicas that anneal side by side, in groups of 64."""

from collections.abc import Sequence
from contextlib import AbstractContextManager

import numpy as np

from ge_qubo import kernels
from ge_qubo.algorithms.runtime.populations.batches import Batch
from ge_qubo.algorithms.runtime.prices import (
    KERNEL_CALL,
    NUMPY_CALL,
    lane_sweep_price,
    rounded_sweep_price,
)
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.runtime.sweeps.lattices import (
    lane_type,
    lattices_of,
    lattices_price,
    rounded_of,
    rounding_price,
)
from ge_qubo.algorithms.solution import Solution
from ge_qubo.kernels.layout import LANES, NEVER

_CLOSING_SWEEPS = 12  # that a descent usually takes


class Replicas:
    """`count` replicas are in use. They begin at the `starts` in turn."""

    def __init__(self, run: Run, starts: Sequence[Solution], count: int) -> None:
        self.run, self.count, self.groups = run, count, -(-count // LANES)
        self.lattice = lattices_of(run).exact
        self.dtype = self.lattice.gains.dtype
        self.sweep_price = lane_sweep_price(run.model, self.dtype)  # of one group, exactly
        self.spins = np.zeros((self.groups, run.n), np.uint64)
        # Idle lanes get starts too, so that they do not prolong a descent.
        for group in range(self.groups):
            lanes = range(min(LANES, len(starts)))
            own = [starts[(group * LANES + lane) % len(starts)] for lane in lanes]
            pattern = _mask(range(0, LANES, len(starts)))
            self._put(group, own, [(pattern << lane) % (1 << LANES) for lane in lanes])

    @staticmethod
    def affordable(run: Run, work: float, sweeps: float, rounded: bool = False) -> int:
        """How many groups can be set up, make so many sweeps and descend, within `work`."""
        setting_up = 0 if run.remembers(lattices_of) else lattices_price(run.model)
        if rounded and not run.remembers(rounded_of):
            setting_up += rounding_price(run.model)
        exact = lane_sweep_price(run.model, lane_type(run.model))
        each = sweeps * (rounded_sweep_price(run.model) if rounded else exact)
        each += _CLOSING_SWEEPS * exact
        return max(0, int((work - setting_up) / each))

    @property
    def closing_price(self) -> float:
        """About what `descend` and `solutions` cost."""
        return _CLOSING_SWEEPS * self.groups * self.sweep_price + self._taking_price

    @property
    def best_price(self) -> float:
        return self._scores_price + self._copy_price(1)

    @property
    def _scores_price(self) -> float:
        return KERNEL_CALL + self.groups * (self.sweep_price + 4 * self.run.n)

    @property
    def _taking_price(self) -> float:
        """Of writing out every replica as a vector."""
        return self._copy_price(self.count) + 0.15 * self.count * self.run.n

    def _copy_price(self, count: int) -> float:
        return KERNEL_CALL + 4 * NUMPY_CALL + count * (100 + 0.2 * self.run.n)

    def put(self, replica: int, solution: Solution) -> None:
        self._put(replica // LANES, [solution], [1 << replica % LANES])

    def take(self, replica: int, score: int) -> Solution:
        self.run.charge(self._copy_price(1))
        return self._take(np.array([replica]), np.array([score])).offer(self.run)

    def resample(self, copies: np.ndarray) -> None:
        """Leave so many copies of each replica. They must add up to `count`."""
        targets = np.flatnonzero(copies == 0)
        self.run.charge(self._copy_price(len(targets)))
        sources = np.repeat(np.arange(self.count), np.maximum(copies - 1, 0))
        kernels.lanes.copy(self.spins, sources, targets)

    def swap_with_next(self, lanes: Sequence[int]) -> None:
        """Within the first group."""
        self.run.charge(self._copy_price(1))
        kernels.lanes.swap_with_next(self.spins[0], np.uint64(_mask(lanes)))

    def sweep(self, thresholds: np.ndarray, sweeps: int) -> None:
        """Flip where a gain reaches a random threshold of that replica's column."""
        run, meter = self.run, self.run.budget.meter
        for group, spins in enumerate(self.spins):
            run.charge(KERNEL_CALL)
            made = kernels.lanes.sweep_columns(
                self.lattice, spins, thresholds, sweeps, self.sweep_price, meter
            )
            meter["moves"] += made * run.n * min(LANES, self.count - group * LANES)
        run.charge(0)  # ends the run if the kernel was halted

    def descend(self) -> None:
        must_gain = np.ones((1, LANES), self.dtype)
        self.sweep(must_gain, NEVER)

    def scores(self) -> list[int]:
        self.run.charge(self._scores_price)
        return self._scores().tolist()

    def best(self) -> Solution:
        self.run.charge(self.best_price)
        return self.offer_best()

    def offer_best(self) -> Solution:
        """Like `best`, without a charge."""
        scores = self._scores()
        best = scores.argmax(axis=0, keepdims=True)
        return self._take(best, scores[best]).offer(self.run)

    def solutions(self) -> Batch:
        """Best first."""
        self.run.charge(self._scores_price + self._taking_price)
        scores = self._scores()
        ranked = np.argsort(-scores, kind="stable")
        batch = self._take(ranked, scores[ranked])
        batch.offer(self.run)
        return batch

    def rescuing(self) -> AbstractContextManager[None]:
        """Sweeps keep no score. If the budget ends inside this, the best replica still counts."""
        return self.run.budget.rescuing(self.best_price, self.offer_best)

    def _put(self, group: int, solutions: Sequence[Solution], masks: list[int]) -> None:
        self.run.charge(self._copy_price(len(masks)) + 500 * len(masks))
        vectors = Batch.of(self.run, solutions).vectors
        kernels.lanes.put(self.spins[group], np.array(masks, np.uint64), vectors)

    def _scores(self) -> np.ndarray:
        scores = np.empty(self.groups * LANES, np.int64)
        kernels.lanes.score(self.lattice, self.spins, scores)
        return scores[: self.count]

    def _take(self, replicas: np.ndarray, scores: np.ndarray) -> Batch:
        vectors = np.empty((len(replicas), self.run.n), np.int8)
        kernels.lanes.take(self.spins, replicas, vectors)
        return Batch(vectors, scores)


def _mask(lanes: Sequence[int]) -> int:
    return sum(1 << lane for lane in lanes)
