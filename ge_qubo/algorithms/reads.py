"""Many independent solutions of a model without constraints, found side by side."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from ge_qubo.algorithms.components.annealing import Annealing
from ge_qubo.algorithms.execution import Execution
from ge_qubo.algorithms.runtime.budget import Exhausted
from ge_qubo.algorithms.runtime.enumeration import draw_optima
from ge_qubo.algorithms.runtime.populations.batches import Batch
from ge_qubo.algorithms.solution import Solution
from ge_qubo.kernels.layout import LANES
from ge_qubo.model.model import MOST_ENUMERATED, Model, sparse_storage
from ge_qubo.reductions.prepare import Prepared

_BATCH = 4 * LANES  # which fills the words of bit planes
_DRAWS = 10_000  # optima at a time, so that Ctrl-C is heard and leaves some
_SMALL = 128  # variables; up to here replicas beat single anneals even on a dense model
_SLACK = 100  # the run may have this many times its work, so that no read is ever cut short
_ANNEAL = Annealing().replace(hot=0.45, cold=0.05, length=1, local=1)


class ReplicaReads(Execution):
    """Each of `count` reads is one replica of an anneal, and takes about `work`.

    Replicas have starts and random numbers of their own, and are neither merged nor resampled.
    On a model that can be enumerated, each read is drawn from its optima.
    """

    text = f"EXACT({_ANNEAL})"

    def __init__(self, prepared: Prepared, count: int, seed: int, work: int) -> None:
        prepared = replace(prepared, model=_with_graph(prepared.model))
        super().__init__(prepared, _ANNEAL, seed=seed, work=_SLACK * count * work + 1e8)
        self._count, self._work = count, work
        self._found: list[Solution] = []

    def search(self) -> None:
        with self.budget.running(), suppress(Exhausted):
            while (left := self._count - len(self._found)) and not self.budget.closing:
                if self.run.n <= MOST_ENUMERATED:
                    self._found += draw_optima(self.run, min(left, _DRAWS))
                else:
                    self._found += self._anneal(min(left, _BATCH if self.run.model.graph else 1))
        self.seconds = self.budget.stopwatch.seconds()

    def vectors(self) -> np.ndarray:
        """A row for each read, in the problem's variables. After a halt, those that had ended."""
        found, prepared = self._found or [self.run.best], self.prepared
        coins = np.random.default_rng(self._tie_seed)
        ties = coins.integers(0, 2, (len(found), prepared.problem.n), np.int8)
        return np.array([prepared.to_problem(each.x, ties[at]) for at, each in enumerate(found)])

    def _anneal(self, count: int) -> Sequence[Solution]:
        run = self.run
        anneal = _ANNEAL.replace(replicas=count, length=count * self._work / run.budget.size())
        if not run.model.graph:
            return [anneal.from_scratch(run)]
        # Replicas keep no running score, so their starts need none.
        starts = Batch(run.rng.integers(0, 2, (count, run.n), np.int8), np.zeros(count, np.int64))
        ends = anneal.improve_all(run, starts)
        return [ends[at] for at in run.rng.permutation(len(ends)).tolist()]  # they came sorted


def _with_graph(model: Model) -> Model:
    if model.graph or model.n > _SMALL:
        return model
    lists = csr_array(model.pairs())
    graph = sparse_storage(lists.indptr, lists.indices, lists.data, model.gains.dtype)
    return replace(model, graph=graph)
