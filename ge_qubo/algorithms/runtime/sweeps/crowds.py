"""Hundreds of replicas of a dense model. `kernels/replicas/panels.py` explains the terms."""

from bisect import bisect_right
from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import Any

import numpy as np

from ge_qubo import kernels
from ge_qubo.algorithms.runtime.populations.batches import Batch
from ge_qubo.algorithms.runtime.prices import (
    KERNEL_CALL,
    NUMPY_CALL,
    PYTHON_STEP,
    THRESHOLDS,
    panel_prices,
)
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.solution import Solution
from ge_qubo.kernels.layout import LANES, aligned_zeros

STAGES = 40  # of an anneal; each ends in a resampling
_STAGE_PRICE, _WEIGHING_PRICE = 40_000, 150  # about; the second is for each replica
_CLOSING_SWEEPS = 8  # that a descent usually takes
_STAGGER = 80  # unused places after a ring, or all rings would compete for the same cache lines


class Crowd:
    """`count` replicas, which begin at the `starts` in turn."""

    def __init__(self, run: Run, starts: Sequence[Solution], count: int) -> None:
        self.run, self.count, self._tariff = run, count, _tariff(run)
        panels, dtype = run.remember(_cut, lambda: _cut(run)), run.model.gains.dtype
        run.charge(20 * NUMPY_CALL + count * _replica_price(run))
        shape, places = (len(panels), count, kernels.panels.WIDTH), 1 << (run.n - 1).bit_length()
        self.state = state = kernels.panels.Crowd(
            panels,
            x=aligned_zeros(shape, np.int8),
            fields=aligned_zeros(shape, dtype),
            scores=np.zeros(count, np.int64),
            flipped=np.zeros((count, 2, places + _STAGGER), np.uint32),
            last_place=places - 1,
            counts=np.zeros((count, 2), np.int64),
            heard=np.zeros((len(panels), count, 2), np.int64),
        )
        self._table = aligned_zeros(len(kernels.annealing.exponential_quantiles()), dtype)
        for first, start in enumerate(starts[:count]):
            own, fields = slice(first, None, len(starts)), run.gains(start) * (1 - 2 * start.x)
            run.charge(8 * NUMPY_CALL + 2 * run.n)
            for array, values in ((state.x, start.x), (state.fields, fields)):
                padded = np.zeros(len(panels) * shape[2], array.dtype)
                padded[: run.n] = values
                array[:, own] = padded.reshape(len(panels), 1, -1)
            state.scores[own] = start.score

    @staticmethod
    def affordable(run: Run, count: int, work: float, sweeps: float, flips: float) -> int:
        """How many of `count` replicas can make so many sweeps, of so many flips, within `work`."""
        run.charge(10 * PYTHON_STEP)
        work -= 0 if run.remembers(_cut) else _cutting_price(run)
        stages = min(STAGES, sweeps)
        work -= stages * _STAGE_PRICE
        settling = _panel_count(run) * _tariff(run).visit + _WEIGHING_PRICE
        each = stages * settling + _closing_price(run) + _replica_price(run)

        def price(replicas: int) -> float:
            return sweeps * Crowd.sweep_price(run, replicas, flips) + replicas * each

        return bisect_right(range(1, count + 1), work, key=price)

    @staticmethod
    def sweep_price(run: Run, count: int, flips: float) -> float:
        """For so many replicas, with so many flips in each."""
        tariff, flips = _tariff(run), count * flips
        fetching = tariff.fetch * flips * run.n / (flips + run.n)
        return count * _panel_count(run) * tariff.visit + flips * tariff.flip + fetching

    @property
    def closing_price(self) -> float:
        """About what `descend` and `solutions` cost."""
        return self.count * _closing_price(self.run) + self.run.n * self._tariff.fetch

    def anneal(self, temperatures: Sequence[float]) -> None:
        """One sweep at each."""
        run, quantiles = self.run, kernels.annealing.exponential_quantiles()
        run.charge(2 * KERNEL_CALL + len(temperatures) * THRESHOLDS)
        kernels.panels.anneal(
            self.state,
            self._tariff,
            self._table,
            quantiles,
            np.array(temperatures, float),
            run.budget.meter,
        )
        run.charge(0)  # ends the run if the kernel was halted

    def descend(self) -> None:
        self.anneal([0])

    def scores(self) -> list[int]:
        return self.state.scores.tolist()

    def resample(self, copies: np.ndarray) -> None:
        """Leave so many copies of each replica. They must add up to `count`."""
        targets = np.flatnonzero(copies == 0)
        self.run.charge(KERNEL_CALL + 4 * NUMPY_CALL + len(targets) * _replica_price(self.run) / 8)
        sources = np.repeat(np.arange(self.count), np.maximum(copies - 1, 0))
        kernels.panels.copy(self.state, sources, targets)

    def best(self) -> Solution:
        self.run.charge(self._taking_price(1))
        return self._offer_best()

    def solutions(self) -> Batch:
        """Best first."""
        self.run.charge(self._taking_price(self.count))
        batch = self._take(np.argsort(-self.state.scores, kind="stable"))
        batch.offer(self.run)
        return batch

    def rescuing(self) -> AbstractContextManager[None]:
        """If the budget ends inside this, the best replica still counts."""
        return self.run.budget.rescuing(self._taking_price(1), self._offer_best)

    def _taking_price(self, count: int) -> float:
        return 8 * NUMPY_CALL + count * (100 + 0.5 * self.run.n)

    def _offer_best(self) -> Solution:
        return self._take(self.state.scores.argmax(keepdims=True)).offer(self.run)

    def _take(self, replicas: np.ndarray) -> Batch:
        vectors = self.state.x.swapaxes(0, 1)[replicas].reshape(len(replicas), -1)
        return Batch(np.ascontiguousarray(vectors[:, : self.run.n]), self.state.scores[replicas])


def _panel_count(run: Run) -> int:
    return -(-run.n // kernels.panels.WIDTH)


def _tariff(run: Run) -> Any:
    return run.remember(
        _tariff, lambda: kernels.panels.Tariff(*panel_prices(run.model, _panel_count(run)))
    )


def _replica_price(run: Run) -> float:
    """Making room for one, and filling it."""
    return _panel_count(run) * kernels.panels.WIDTH * run.model.gains.itemsize


def _closing_price(run: Run) -> float:
    return _CLOSING_SWEEPS * _panel_count(run) * _tariff(run).visit + 100 + 0.5 * run.n


def _cutting_price(run: Run) -> float:
    return 2 * KERNEL_CALL + 0.4 * run.model.couplings.weights.nbytes


def _cut(run: Run) -> np.ndarray:
    weights = run.model.couplings.weights
    run.charge(_cutting_price(run))
    columns, dtype = kernels.panels.WIDTH, weights.dtype
    if weights.itemsize == 1:
        columns, dtype = LANES, np.dtype(np.int16)
    panels = aligned_zeros((_panel_count(run), run.n, columns), dtype)
    kernels.panels.cut(weights, panels)
    return panels
