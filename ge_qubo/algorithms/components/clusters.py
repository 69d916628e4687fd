"""Crossovers that treat what parents share as one piece."""

from collections.abc import Sequence
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from ge_qubo import kernels, reductions
from ge_qubo.algorithms.components.traits import keeps_constraints
from ge_qubo.algorithms.language.component import component
from ge_qubo.algorithms.language.kinds import Crossover, Search
from ge_qubo.algorithms.language.parameters import choice, count
from ge_qubo.algorithms.runtime.populations.batches import Batch
from ge_qubo.algorithms.runtime.prices import KERNEL_CALL, NUMPY_CALL, rows_price
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.solution import Solution
from ge_qubo.kernels.layout import Sparse
from ge_qubo.model.model import Model, build_model, dense_storage, sparse_storage
from ge_qubo.model.substitution import FIXED, Substitution
from ge_qubo.problem.coefficients import narrowed, row_sums

_OUTSIDE = -2  # the label of a variable in no cluster; -1 marks one that is not labelled yet
_BLOCK_ROWS = 128


class Clusters(NamedTuple):
    labels: np.ndarray  # each variable's cluster; negative if it is in none
    members: np.ndarray  # the variables of cluster 0, then those of cluster 1, and so on
    total: int

    def flipped(self, x: np.ndarray, chosen: np.ndarray) -> np.ndarray:
        """x with the `chosen` clusters flipped."""
        return x ^ np.concatenate([chosen, [0, 0]], dtype=np.int8)[self.labels]


def find_clusters(run: Run, marks: np.ndarray, inside: np.ndarray) -> Clusters:
    """Splits the variables `inside` into connected clusters, whose members have equal `marks`."""
    size = int(np.count_nonzero(inside))
    run.charge(KERNEL_CALL + 5 * NUMPY_CALL + 2 * run.n + (12 + 1.4 * _row_price(run)) * size)
    labels, queue = inside.astype(np.int32) + _OUTSIDE, np.empty(run.n + 1, np.uint32)
    count = kernels.clusters.label(run.model.adjacency, marks, labels, queue)
    return Clusters(labels, queue[:size], count)


def cluster_gains(run: Run, x: np.ndarray, clusters: Clusters) -> np.ndarray:
    """What flipping each cluster alone would gain."""
    run.check_length(x)
    run.charge(KERNEL_CALL + (8 + 0.6 * _row_price(run)) * len(clusters.members))
    model, gains = run.model, np.zeros(clusters.total, np.int64)
    kernels.clusters.flip_gains(model.adjacency, model.fields, x, *clusters[:2], gains)
    return gains


def _row_price(run: Run) -> float:
    """The work of reading a variable's neighbours, on average."""
    return run.model.adjacency.weights.size / run.n * run.prices.listed_edge


@component(
    "CLUSTER", source="Houdayer 2001; Whitley, Hains and Howe 2009", words="cluster crossover"
)
class ClusterCrossover(Crossover):
    """Split where the parents differ into connected clusters, and flip each that gains.

    The clusters do not touch, so their gains add and the child is no worse than either parent.
    """

    steps = """
        Split the variables in which two parents differ into connected sets, and give each set the \
            values that score better.
    """

    def cross(self, run: Run, parents: Sequence[Solution]) -> Solution:
        return self._knock_out(run, parents)

    def merge(self, run: Run, population: Sequence[Solution]) -> Solution:
        return self._knock_out(run, population) if len(population) > 1 else population[0]

    @staticmethod
    def price(run: Run) -> float:
        """About what merging costs for each solution, if they are unrelated."""
        return 1_000 + run.n * (12 + 1.4 * _row_price(run))

    def _knock_out(self, run: Run, population: Sequence[Solution]) -> Solution:
        """Crosses the solutions in pairs, then their children, until one is left."""
        run.charge(KERNEL_CALL + 8 * NUMPY_CALL + len(population) * (50 + 0.1 * run.n))
        batch = Batch.of(run, population).ranked()
        merger = run.remember(_merger, lambda: _merger(run))
        kernels.merging.knock_out(merger, batch.vectors, batch.scores, run.budget.meter)
        child = batch.offer(run)
        run.charge(0)  # ends the run if the kernel used up the budget
        return child


def _merger(run: Run) -> Any:
    model, scratch = run.model, (np.empty(run.n, np.int8), np.empty(run.n + 1, np.uint32))
    prices = 30 + run.n // 4, int(10 + 1.2 * _row_price(run))
    return kernels.merging.Merger(model.adjacency, model.fields, model.symmetric, *scratch, *prices)


@component(
    "CONTRACT",
    source="Houdayer and Martin 1999; Wang, Lü, Glover and Hao 2013",
    words="contraction",
)
class Contraction(Crossover):
    """Shrink the problem to what the parents disagree on, search that, and expand the result.

    `merge` makes one variable of neighbours that are equal in every parent, or opposite in every
    one. `fix` holds the variables that are the same in every parent, and leaves the others free.
    Where most pairs interact, or constraints are kept, all variables count as neighbours.
    """

    search: Search
    parents: int = count(8, 2, 64, "how many parents a child has")
    mode: str = choice(["merge", "fix"], "what becomes of the variables on which parents agree")
    steps = """
        {mode:merge=Join into one any neighbouring variables that are always equal, or always \
            opposite, in|Fix the variables that have the same value in all of} {parents} parents, \
            and search the smaller problem:
            {search}
    """

    @property
    def arity(self) -> int:
        return self.parents

    def cross(self, run: Run, parents: Sequence[Solution]) -> Solution:
        best = origin = max(parents)
        has_rows = bool(run.model.hard or (run.model.constraints and self._keeps_constraints))
        clusters = self._clusters(run, best, parents, has_rows)
        if clusters.total == 0:
            return best
        start = np.zeros(clusters.total, np.int8)
        if has_rows:
            # Let each cluster's variable equal its first member, and not say whether it flips.
            # Otherwise a one-hot group would get negated terms, and no longer be one-hot.
            firsts = np.searchsorted(clusters.labels[clusters.members], np.arange(clusters.total))
            start = best.x[clusters.members[firsts]]
            origin = run.solution(clusters.flipped(best.x, start))
        graph = run.model.graph
        model = (
            _contracted(run, graph, origin, clusters)
            if graph
            else _restricted(run, origin, clusters)
        )
        run.charge(60_000 + 5 * run.n)
        if has_rows:
            run.charge(rows_price(run.model))
            places = np.maximum(clusters.labels, FIXED)
            model = reductions.contraction.with_rows_of(
                run.model, model, Substitution(origin.x, places, clusters.total)
            )

        def search(small: Run) -> None:
            self.search.improve(small, small.solution(start) if has_rows else small.zero)

        return run.search_part(model, origin.score, partial(clusters.flipped, origin.x), search)

    @cached_property
    def _keeps_constraints(self) -> bool:
        return keeps_constraints(self.search)

    def _clusters(
        self, run: Run, best: Solution, parents: Sequence[Solution], has_rows: bool
    ) -> Clusters:
        """The small problem's variables. A mark says which parents differ there from `best`."""
        run.charge(KERNEL_CALL + 2 * NUMPY_CALL + len(parents) * (600 + 0.4 * run.n))
        others = [parent for parent in parents if parent is not best]
        marks = np.empty(run.n, np.uint64)
        kernels.clusters.disputes(
            Batch.of(run, [best, *others]).vectors, run.model.symmetric, marks
        )
        if has_rows and (found := run.model.constraints):  # unique marks: slack is never merged
            marks[found.slack] = ~np.flatnonzero(found.slack).astype(np.uint64)
        if self.mode == "merge" and run.model.graph and not has_rows:
            return find_clusters(run, marks, np.ones(run.n, bool))
        members = np.flatnonzero(marks).astype(np.uint32)
        groups = np.arange(len(members))
        if self.mode == "merge":
            run.charge(12 * NUMPY_CALL + 80 * len(members))
            members = members[np.argsort(marks[members], kind="stable")]
            groups = np.unique(marks[members], return_inverse=True)[1]
        labels = np.full(run.n, _OUTSIDE, np.int32)
        labels[members] = groups
        return Clusters(labels, members, int(groups.max(initial=-1)) + 1)


# In both small problems, a one means "flip this cluster of `origin`", so x = 0 scores 0 as always.


def _contracted(run: Run, graph: Sparse, origin: Solution, clusters: Clusters) -> Model:
    """The small problem of a model that is stored as lists of neighbours."""
    gains, entries = cluster_gains(run, origin.x, clusters), len(graph.weights)
    run.charge(150_000 + 40 * clusters.total + 3 * entries * len(clusters.members) / run.n)
    starts, places = np.zeros(clusters.total + 1, np.int64), np.full(clusters.total, -1)
    out = Sparse(starts, np.empty(entries, np.uint32), np.empty(entries, np.int64))
    kernels.clusters.contract(graph, origin.x, *clusters[:2], places, out)
    neighbours, weights = out.neighbours[: starts[-1]], out.weights[: starts[-1]]
    run.charge(6 * len(weights))
    sums = row_sums(weights, starts)
    return build_model(gains + sums, None, sparse_storage(starts, neighbours, weights, np.int64))


def _restricted(run: Run, origin: Solution, clusters: Clusters) -> Model:
    """The small problem of a model that is stored as a dense matrix."""
    free, weights = clusters.members, run.model.couplings.weights
    gains = run.gains(origin)[free]
    run.charge(150_000 + len(free) * (0.2 * run.n + 3 * len(free)) * weights.itemsize**0.5)
    spins = 2 * origin.x[free] - 1
    firsts = np.searchsorted(clusters.labels[free], np.arange(clusters.total))
    merging = clusters.total < len(free)
    if merging:
        run.charge(8 * NUMPY_CALL + 1.2 * len(free) * (len(free) + clusters.total))
    matrix = np.empty((len(free), clusters.total), np.int64 if merging else weights.dtype)
    for first in range(0, len(free), _BLOCK_ROWS):
        rows = slice(first, first + _BLOCK_ROWS)
        run.charge(0)  # paid above, but a clock may run out between blocks
        block = weights[free[rows]].take(free, axis=1) * spins * spins[rows, None]
        matrix[rows] = np.add.reduceat(block, firsts, 1, np.int64) if merging else block
    fields = gains + matrix.sum(axis=1, dtype=np.int64)
    if merging:
        fields, matrix = np.add.reduceat(fields, firsts), np.add.reduceat(matrix, firsts)
        np.fill_diagonal(matrix, 0)  # pairs within a cluster keep their relation
        matrix = narrowed(matrix)
    return build_model(fields, dense_storage(matrix, matrix.dtype), None)
