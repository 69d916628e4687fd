"""Many independent reads of one problem, which is minimised: in turn, or as replicas."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice, repeat
from statistics import median
from typing import Any, NamedTuple

import numpy as np

from ge_qubo.algorithms.reads import ReplicaReads
from ge_qubo.algorithms.result import Result
from ge_qubo.api.budgets import work_of_a_read
from ge_qubo.api.searching import Searches
from ge_qubo.api.solving import Solver
from ge_qubo.problem.problem import Problem
from ge_qubo.reductions.prepare import Prepared

_FEWEST_REPLICAS = 8  # reads
_SCOUTS = 3  # reads in turn, to which replicas are compared under recognised constraints
_JUDGED = 16  # replicas whose values stand for all


class Reads(NamedTuple):
    problem: Problem
    vectors: np.ndarray  # a row for each read
    values: list[float] | None  # None if they are still to be worked out
    efforts: dict[str, list[float]]  # each read's work and seconds
    info: dict[str, Any]  # the algorithm that ran, and whether it was interrupted

    def evaluated(self, count: int | None = None) -> list[float]:
        return [self.problem.evaluate(x) for x in self.vectors[:count]]


def read(solver: Solver, seeds: Sequence[int], starts: Sequence[Any], may_choose: bool) -> Reads:
    """A read for each seed, or until Ctrl-C. The first ones begin at the `starts`.

    If it `may_choose` the algorithm and the budget, many reads are the replicas of one anneal.
    Replicas only flip, so where penalties hide constraints their median must match a read
    of the algorithm itself.
    """
    prepared, runs = solver.prepared, _runs(solver, seeds, starts)
    is_free = may_choose and solver.may_end_early and solver.threads == 1 and not starts
    if not is_free or len(seeds) < _FEWEST_REPLICAS or prepared.encoding or prepared.model.hard:
        return _collected(solver, list(runs))
    scouts = list(islice(runs, _SCOUTS if prepared.model.constraints else 0))
    if any(each.interrupted for each in scouts):
        return _collected(solver, scouts)
    replicas = _replicas(prepared, seeds)
    if scouts and replicas.info["interrupted"]:
        return _collected(solver, scouts, interrupted=True)
    if scouts and median(replicas.evaluated(_JUDGED)) > max(each.value for each in scouts):
        return _collected(solver, [*scouts, *runs])
    return replicas


def _runs(solver: Solver, seeds: Sequence[int], starts: Sequence[Any]) -> Iterator[Result]:
    for seed, start in zip(seeds, chain(starts, repeat(None)), strict=False):
        yield (result := solver.solve(seed, start))
        if result.interrupted:
            return


def _collected(solver: Solver, results: Sequence[Result], interrupted: bool = False) -> Reads:
    return Reads(
        solver.prepared.problem,
        np.array([result.x for result in results]),
        [result.value for result in results],
        {name: [getattr(result, name) for result in results] for name in ("work", "seconds")},
        {"algorithm": solver.algorithm.text, "interrupted": interrupted or results[-1].interrupted},
    )


def _replicas(prepared: Prepared, seeds: Sequence[int]) -> Reads:
    work = work_of_a_read(prepared, len(seeds), is_replica=True)
    reads = ReplicaReads(prepared, len(seeds), seeds[-1], work)
    info = {"algorithm": reads.text, "interrupted": Searches([reads], None).run()}
    count = len(vectors := reads.vectors())
    efforts = {"work": reads.budget.spent // count, "seconds": reads.seconds / count}
    shares = {name: [share] * count for name, share in efforts.items()}
    return Reads(prepared.problem, vectors, None, shares, info)
