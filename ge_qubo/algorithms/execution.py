"""Running an algorithm on a prepared problem."""

import math
from contextlib import suppress

import numpy as np

from ge_qubo import kernels
from ge_qubo.algorithms.components.constrained import keeps_constraints
from ge_qubo.algorithms.language.named import is_default
from ge_qubo.algorithms.language.notation import Algorithm, parse
from ge_qubo.algorithms.result import Result
from ge_qubo.algorithms.runtime.budget import MOST_WORK, Budget, Exhausted
from ge_qubo.algorithms.runtime.enumeration import can_enumerate, enumerate_all
from ge_qubo.algorithms.runtime.profiler import Profiler
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.kernels.layout import NEVER
from ge_qubo.problem.pairs import stored_arrays
from ge_qubo.problem.prepare import Prepared
from ge_qubo.trace import Point

# Raise this when the same text, seed and work would give another vector. A campaign cannot be
# resumed across such a change.
ENGINE = "4"

_TRACE_STEP = 1.1  # points of a trace are at least this factor apart in work
# Between them, these reach the kernels that most algorithms use.
_REHEARSAL = ("LS(BI)", "STS", "SA(length=2)", "SA(length=2, replicas=2)")
_rehearsed: set[tuple[object, ...]] = set()


class Execution:
    """One run. While `search` goes on in one thread, another may stop it and take its result."""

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
    ) -> None:
        kernels.load()
        self.prepared, self.algorithm, self.start = prepared, algorithm, start
        rng = np.random.default_rng(seed)
        whole_work = None if work is None else int(min(work, MOST_WORK))
        self.budget = Budget(int(rng.integers(1 << 63)), whole_work, time)
        self.target = NEVER if target is None else _score_of(prepared, target)
        self.run = Run(
            prepared.model,
            self.budget,
            rng,
            self.target,
            prepared.removals,
            lambda: prepared.landscape,
        )
        if keeps_constraints(algorithm):  # built now, off the clock; flips never need it
            self.run.landscape()
        self._profiler = Profiler(algorithm.outermost(), self.budget)
        self.seconds = 0.0
        self.exhaustive = self.run.n == 0  # whether no solution of the model went untried
        self._tie_seed = int(rng.integers(1 << 63))

    def search(self) -> None:
        run, algorithm = self.run, self._profiler.algorithm
        if run.n == 0 or self.target <= 0:
            return
        with self.budget.running(), suppress(Exhausted):
            start = None if self.start is None else run.solution(self.prepared.to_model(self.start))
            if can_enumerate(run) and is_default(self.algorithm):
                enumerate_all(run)
                self.exhaustive = True
            elif start is not None:
                algorithm.improve(run, start)
            while not self.exhaustive:
                algorithm.improve(run, run.random_solution())
        self.seconds = self.budget.stopwatch.seconds()

    @property
    def reached_target(self) -> bool:
        return self.run.best.score >= self.target

    def result(self) -> Result:
        problem, best, budget = self.prepared.problem, self.run.best, self.budget
        x = self.prepared.to_problem(best.x, self._ties())
        value = problem.evaluate(x)
        trace = self._trace(best.score, value)
        if self.start is not None:  # the budget may have been too small even to get there
            given = problem.evaluate(self.start)
            if (given - value) * self.prepared.unit > 0:
                x, value, trace = self.start.copy(), given, (Point(0, 0.0, given),)
        constraints = self.prepared.constraints
        return Result(
            value=value,
            x=x,
            sense=problem.sense,
            work=budget.spent,
            moves=int(budget.meter["moves"]),
            seconds=self.seconds,
            trace=trace,
            labels=problem.labels,
            optimal=self.exhaustive and _rounding_is_harmless(self.prepared),
            feasible=None if constraints is None else not constraints.broken(x),
            profile=self._profiler.profile(),
        )

    def _ties(self) -> np.ndarray:
        """Values for the variables that presolve removed and that turn out not to matter."""
        if self.start is not None:
            return (self.start == 1).astype(np.int8)
        coins = np.random.default_rng(self._tie_seed)
        return coins.integers(0, 2, self.prepared.problem.n, np.int8)

    def _trace(self, best_score: int, best_value: float) -> tuple[Point, ...]:
        """Thinned from the end, so that the last point is always the best one."""
        points: list[Point] = []
        ceiling = best_score
        for work, seconds, score in reversed(self.run.records):
            if score <= ceiling and (not points or work * _TRACE_STEP < points[-1].work):
                ceiling = score - 1
                short = (best_score - score) * self.prepared.unit
                value = best_value - (round(short) if isinstance(best_value, int) else short)
                points.append(Point(work, seconds, value))
        return tuple(reversed(points))


def run_once(
    prepared: Prepared,
    algorithm: Algorithm,
    *,
    seed: int,
    work: float | None = None,
    time: float | None = None,
    target: float | None = None,
    start: np.ndarray | None = None,
) -> Result:
    """Search in the calling thread."""
    execution = Execution(
        prepared, algorithm, seed=seed, work=work, time=time, target=target, start=start
    )
    execution.search()
    return execution.result()


def warm_up(prepared: Prepared) -> None:
    """Compile the common kernels for this storage. Whoever first needs a rarer one compiles it."""
    model = prepared.model
    kind = (type(model.couplings), model.couplings.weights.dtype, model.graph is None)
    if kind not in _rehearsed:
        _rehearsed.add(kind)
        for text in _REHEARSAL:
            work = 1e6 + model.n * (200 + 2 * model.features["degree"])
            run_once(prepared, parse(text), seed=0, work=work)


def _score_of(prepared: Prepared, value: float) -> int:
    """The least score that is as good as `value`."""
    at_zero = prepared.problem.evaluate(prepared.to_problem(np.zeros(prepared.model.n, np.int8)))
    whole = isinstance(at_zero, int) and abs(value) < NEVER and value == int(value)
    score = ((int(value) if whole else value) - at_zero) / prepared.unit
    # Rounding in the value or in the coefficients must not hide a solution that reaches it.
    slack = 1e-3 if prepared.exact else abs(score) * 1e-14 + math.sqrt(prepared.problem.pair_count)
    return NEVER if score >= NEVER else math.ceil(max(score - slack, -1))


def _rounding_is_harmless(prepared: Prepared) -> bool:
    """Whether the model's optimum is the problem's: exactly, or as far as doubles can tell."""
    if prepared.exact:
        return True
    problem = prepared.problem
    coefficients = np.concatenate([problem.linear, stored_arrays(problem.pairs)["weights"].ravel()])
    if np.array_equal(coefficients, np.rint(coefficients)):
        return False
    sizes = np.abs(coefficients[coefficients != 0])
    return bool(len(sizes) * abs(prepared.unit) <= 1e-6 * sizes.min())
