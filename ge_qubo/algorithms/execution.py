"""Running an algorithm on a prepared problem."""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from operator import itemgetter
from typing import Any

import numpy as np

from ge_qubo import kernels
from ge_qubo.algorithms.components.combinators import Exact, leaf_for
from ge_qubo.algorithms.language.notation import Algorithm
from ge_qubo.algorithms.mispricing import PriceCheck
from ge_qubo.algorithms.profiler import Profiler
from ge_qubo.algorithms.result import Answer, Result
from ge_qubo.algorithms.routing import needs_penalties, route
from ge_qubo.algorithms.runtime.answers.listing import best_feasible, best_solutions, kept_by
from ge_qubo.algorithms.runtime.answers.values import Values
from ge_qubo.algorithms.runtime.budget import MOST_WORK, Budget, Exhausted
from ge_qubo.algorithms.runtime.neighbourhoods.flips import Flips
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.solution import Solution
from ge_qubo.algorithms.starts import completed
from ge_qubo.algorithms.trials import is_plainly_done
from ge_qubo.kernels.layout import NEVER
from ge_qubo.model.model import MOST_ENUMERATED
from ge_qubo.model.substitution import OPEN
from ge_qubo.reductions.prepare import Prepared, prepare
from ge_qubo.trace import Point

# Raise this when the same text, seed and work would give another vector. A campaign cannot be
# resumed across such a change.
ENGINE = "7"

_TRACE_STEP = 1.1  # points of a trace are at least this factor apart in work
_MOST_KEPT = 1000  # during a search; their neighbours give the rest of a longer list
_load_kernels = cache(kernels.load)


class Execution:
    """One run. While `search` goes on in one thread, another may stop it and take its result.

    `start` is in the problem's variables, with OPEN for any value that the search is to choose;
    for a `Program`, with NaN. If it `may_end_early`, the run ends when short trials agree.
    Raises InputError if the algorithm needs penalties that would be past their limit.
    """

    def __init__(
        self,
        prepared: Prepared,
        algorithm: Algorithm,
        *,
        seed: int | np.random.SeedSequence,
        work: float | None = None,
        time: float | None = None,
        target: float | None = None,
        start: np.ndarray | None = None,
        keep: int = 1,
        may_end_early: bool = False,
    ) -> None:
        _load_kernels()
        self.prepared, self.start = prepared, start
        self.keep, self.values = keep, Values(prepared)
        rng, model = np.random.default_rng(seed), prepared.model
        whole_work = None if work is None else int(min(work, MOST_WORK))
        self.budget = Budget(int(rng.integers(1 << 63)), whole_work, time)
        self.run = run = Run(
            model,
            self.budget,
            rng,
            target=NEVER if target is None else self.values.score_of(target),
            variables=prepared.reduction.kept,
            keep=min(keep, _MOST_KEPT) if keep > 1 else 0,
        )
        run.is_outermost, run.archive.is_complete = True, run.n == 0
        if run.zero.violation == np.inf:  # its helpers are out of step
            run.rescue(run.zero.x)
        self.branch = leaf_for(algorithm, run.features)
        self._profiler = Profiler(algorithm, self.budget, run.features)
        self._price_check = PriceCheck(self._profiler.algorithm, run)
        if model.hard and run.n:
            route(self._profiler.algorithm)
            run.archive.ceiling = model.ceiling
            run.has_target |= not model.largest_gain  # with no cost, feasibility is the target
            if needs_penalties(self.branch):
                Flips.of(run)  # now, so that a refusal comes before any search
        self._tries_first = may_end_early and not isinstance(self.branch, Exact)
        self.seconds = 0.0
        self._tie_seed = int(rng.integers(1 << 63))
        self._told = -NEVER  # the score of the last improvement that was told

    def search(self) -> None:
        run, algorithm = self.run, self._profiler.algorithm
        if run.n == 0 or run.archive.reached_target:
            return
        with self.budget.running(), suppress(Exhausted):
            if self.start is not None:
                algorithm.improve(run, completed(run, self.prepared.to_model(self.start)))
            elif self._tries_first and is_plainly_done(run, algorithm):
                raise Exhausted
            while True:
                algorithm.from_scratch(run)
        self.seconds = self.budget.stopwatch.seconds()
        self._price_check.warn()

    @property
    def is_settled(self) -> bool:
        """Whether other threads need not go on."""
        archive = self.run.archive
        at_ceiling = archive.is_optimal and not archive.is_complete and self.keep == 1
        return archive.reached_target or at_ceiling

    def result(self) -> Result:
        """The trace holds feasible solutions only, or else just the result."""
        best, budget, prepared = self.run.best, self.budget, self.prepared
        answer = self._answer(best)
        trace = self._trace(best.score, answer.value)
        if self.start is not None:
            answer = answer if prepared.encoding else self._facing(answer, self.start)
            # The budget may have been too small even to get to the start.
            given = self.values.answer(prepared.in_domain(self._ties()))
            if given.rank[:2] < answer.rank[:2]:
                answer, trace = given, (Point(0, 0.0, given.value),)
        optimal = self.run.archive.is_optimal
        return Result(
            **vars(answer),
            work=budget.spent,
            moves=int(budget.meter["moves"]),
            seconds=self.seconds,
            trace=trace[-1:] if answer.violation else trace,
            optimal=optimal and prepared.shares_optima,
            profile=self._profiler.profile(),
            solutions=(answer,),
        )

    def solutions(self, threads: Sequence["Execution"]) -> Iterator[Answer]:
        """After the search, `keep` of the best, from what all `threads` (this one too) kept."""
        prepared, archive = self.prepared, self.run.archive
        kept = [solution for each in threads for solution in kept_by(each.run)]
        if prepared.model.hard:
            vectors = [prepared.to_problem(each.x) for each in kept]
            prepared = (
                prepare(prepared.problem, may_prune=False) if prepared.is_pruned else prepared
            )
            for each in best_feasible(prepared, vectors, self._tie_seed, self.keep):
                yield self.values.answer(prepared.to_problem(each.x))
        else:
            for whole, score in best_solutions(prepared, kept, self._ties(), self.keep):
                yield self.values.answer(prepared.in_domain(whole), score)
        archive.is_complete |= prepared.model.free_count <= MOST_ENUMERATED

    def watch(self, on_record: Callable[[], None]) -> None:
        """Before the search: have it call `on_record` whenever there are new `improvements`."""
        self.run.archive.on_record = on_record
        if self.run.n:  # so that the kernel is not loaded on the clock
            self.run.model.score_and_gains(self.run.zero.x)

    def improvements(self) -> list[Point]:
        """The new best feasible values since the last call. Another thread may ask at any time."""
        best, records = self.run.best_so_far(), self.run.archive.records
        if best.violation or best is self.run.zero or best.score <= self._told:
            return []
        untold = records[bisect_right(records, self._told, key=itemgetter(2)) :]
        # A record at no work is the fallback, which was never searched for.
        untold = [record for record in untold if record[0] and record[2] <= best.score]
        if not untold or untold[-1][2] < best.score:  # it is still inside a kernel
            untold.append((self.budget.spent, self.budget.stopwatch.seconds(), best.score))
        self._told, exact = best.score, self.values.exact_value(best.score)
        value = self._answer(best).value if exact is None else exact
        return [
            Point(work, seconds, self.values.short_of(value, best.score - score))
            for work, seconds, score in untold
        ]

    def _answer(self, solution: Solution) -> Answer:
        has_ties = len(solution.x) < self.prepared.problem.n or self.prepared.encoding
        ties = self._ties() if has_ties else None
        return self.values.answer(self.prepared.to_problem(solution.x, ties))

    def _facing(self, answer: Answer, start: np.ndarray) -> Answer:
        """`answer`, or its mirror image if that is as good and has more of the start's values."""
        if 2 * np.count_nonzero(answer.x == start) >= np.count_nonzero(start != OPEN):
            return answer
        mirror = self.values.answer(self.prepared.in_domain(answer.x != 1))
        return mirror if mirror.rank == answer.rank else answer

    def _ties(self) -> np.ndarray:
        """Values for the variables that presolve removed and that turn out not to matter."""
        if self.start is not None:
            return (self.prepared.as_bits(self.start) == 1).astype(np.int8)
        coins = np.random.default_rng(self._tie_seed)
        return coins.integers(0, 2, (self.prepared.encoding or self.prepared.problem).n, np.int8)

    def _trace(self, best_score: int, best_value: float) -> tuple[Point, ...]:
        """Thinned from the end, so that the last point is always the best one."""
        points: list[Point] = []
        ceiling = best_score
        for work, seconds, score in reversed(self.run.archive.records):
            if score <= ceiling and (not points or work * _TRACE_STEP < points[-1].work):
                ceiling = score - 1
                value = self.values.short_of(best_value, best_score - score)
                points.append(Point(work, seconds, value))
        return tuple(reversed(points))


def run_once(prepared: Prepared, algorithm: Algorithm, **options: Any) -> Result:
    """Search in the calling thread. `options` are those of `Execution`."""
    execution = Execution(prepared, algorithm, **options)
    execution.search()
    return execution.result()
