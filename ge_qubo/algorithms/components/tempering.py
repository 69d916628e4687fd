"""Replica exchange."""

import math
from collections.abc import Sequence

import numpy as np

from ge_qubo.algorithms.components.annealing import Annealing
from ge_qubo.algorithms.components.clusters import cluster_gains, find_clusters
from ge_qubo.algorithms.language.component import component
from ge_qubo.algorithms.language.kinds import Crossover, Search
from ge_qubo.algorithms.language.parameters import count, length, number
from ge_qubo.algorithms.language.sizes import Size
from ge_qubo.algorithms.runtime.prices import NUMPY_CALL
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.runtime.sweeps.replicas import Replicas
from ge_qubo.algorithms.runtime.sweeps.scales import annealing_scale
from ge_qubo.algorithms.runtime.sweeps.schedules import stages
from ge_qubo.algorithms.solution import Solution
from ge_qubo.kernels.layout import LANES, aligned_zeros

_ROWS = 512  # thresholds for each lane
_FEWEST_SWEEPS = 20


@component(
    "PT",
    source="Hukushima and Nemoto 1996; Houdayer 2001",
    words="parallel tempering{?, merged by {crossover}}",
)
class Tempering(Search):
    """Parallel tempering: replicas at neighbouring fixed temperatures exchange places.

    The two replicas of a temperature also exchange a cluster in which they differ. A crossover
    merges the replicas at the end. Where the budget cannot pay for 20 sweeps, one solution is
    annealed from hot to cold instead.
    """

    crossover: Crossover | None = None
    replicas: int = count(64, 4, LANES, "how many replicas there are, two to a temperature")
    hot: float = number(0.3, 1e-12, 1e6, "the highest temperature")
    cold: float = number(0.06, 1e-12, 1e6, "the lowest temperature")
    length: Size = length(1, "sweeps")
    interval: int = count(10, 1, 10_000, "sweeps between exchanges")
    clusters: int = count(1, 0, 32, "cluster moves at each exchange")
    steps = """
        Sweep {replicas} replicas for {length}, two at each temperature from {hot:T} to {cold:T}:
            Every {interval:1=sweep|{interval} sweeps}, let replicas at neighbouring temperatures \
                exchange places.
            {?Then swap {clusters:connected set} of differing variables between two replicas of \
                the same temperature.}
        {?Merge the replicas, a few at a time: {crossover:clause}}
    """

    def improve(self, run: Run, solution: Solution) -> Solution:
        length = run.real(self.length)
        sweeps = _FEWEST_SWEEPS if length <= 1 else min(length, _FEWEST_SWEEPS)
        if not Replicas.affordable(run, run.budget.left(), sweeps):
            anneal = Annealing(hot=self.hot, cold=self.cold, length=self.length)
            return anneal.improve(run, solution)
        lanes = Replicas(run, [solution], self.replicas // 2 * 2)
        with lanes.rescuing():
            best = self._temper(run, lanes, length, solution)
            lanes.descend()
            population = [best, *lanes.solutions()]
        return self.crossover.merge(run, population) if self.crossover else max(population)

    def _temper(self, run: Run, lanes: Replicas, length: float, best: Solution) -> Solution:
        """Sweep and exchange. Gives the best replica seen at an exchange, if it beats `best`."""
        rungs, scale = self.replicas // 2, annealing_scale(run)
        ratio = self.hot / self.cold / scale.fall(1)
        ladder = [scale.low * self.cold * ratio ** (k / (rungs - 1)) for k in range(rungs)]
        table = run.remember((self, "table"), lambda: _thresholds(run, ladder * 2, lanes.dtype))
        reserve = lanes.closing_price * (20 if self.crossover else 1)
        turn = waiting = 0  # exchanges made, and sweeps since the last
        for stage in stages(run, length, lanes.sweep_price, reserve):
            left = stage.sweeps
            while left:
                sweeps = min(left, self.interval - waiting)
                lanes.sweep(table, sweeps)
                left, waiting = left - sweeps, (waiting + sweeps) % self.interval
                if waiting == 0:
                    scores, turn = lanes.scores(), turn + 1
                    if (top := max(scores)) > best.score:
                        best = lanes.take(scores.index(top), top)
                    for _ in range(self.clusters if run.model.graph else 0):
                        rung = int(run.rng.random() * rungs / 2)  # hot clusters span the graph
                        exchange_cluster(run, lanes, scores, rung, rungs + rung)
                    lanes.swap_with_next(exchanges(run, ladder, scores, turn % 2))
        return best


def exchanges(run: Run, ladder: Sequence[float], scores: Sequence[int], parity: int) -> list[int]:
    """The replicas that change places with the next hotter one, by the Metropolis rule."""
    run.charge(4 * NUMPY_CALL + 150 * len(scores))
    rungs, luck = len(ladder), run.rng.exponential(size=len(scores)).tolist()
    return [
        lane
        for rung in range(parity, rungs - 1, 2)
        for lane in (rung, rungs + rung)
        if (1 / ladder[rung] - 1 / ladder[rung + 1]) * (scores[lane] - scores[lane + 1])
        <= luck[lane]
    ]


def exchange_cluster(run: Run, lanes: Replicas, scores: list[int], first: int, second: int) -> None:
    """Houdayer's move: one replica gains what the other loses, so it is always accepted."""
    a, b = lanes.take(first, scores[first]), lanes.take(second, scores[second])
    differs = a.x != run.facing(b, a).x
    clusters = find_clusters(run, differs.astype(np.uint64), differs)
    if clusters.total < 2:
        return
    run.charge(10 * NUMPY_CALL + 3 * run.n)
    chosen = np.arange(clusters.total) == int(run.rng.random() * clusters.total)
    gain = int(cluster_gains(run, a.x, clusters)[chosen][0])
    scores[first], scores[second] = scores[first] + gain, scores[second] - gain
    moved = {
        lane: run.offer(Solution(clusters.flipped(replica.x, chosen), scores[lane]))
        for lane, replica in ((first, a), (second, b))
    }
    for lane, replica in moved.items():
        lanes.put(lane, replica)


def _thresholds(run: Run, temperatures: Sequence[float], dtype: np.dtype) -> np.ndarray:
    """The least gain that each replica accepts, for `_ROWS` trials.

    A replica's column holds evenly spread quantiles of T log(u), shuffled.
    """
    run.charge(25 * _ROWS * LANES)
    quantiles = np.array([-math.log((rank + 0.5) / _ROWS) for rank in range(_ROWS)])
    depths = run.rng.permuted(np.outer(quantiles, temperatures), axis=0)
    table = aligned_zeros((_ROWS, LANES), dtype)
    table[:, : len(temperatures)] = -np.minimum(depths, 0.999 * np.iinfo(dtype).max).astype(dtype)
    return table.reshape(1, -1)
