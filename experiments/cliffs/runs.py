"""Stored runs of algorithms on cases, made in parallel, and the gaps between them."""

import hashlib
import math
import sqlite3
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing, suppress
from functools import cached_property, partial
from pathlib import Path
from statistics import mean
from typing import NamedTuple, TypeVar

from loky import ProcessPoolExecutor

from ge_qubo.algorithms.components.combinators import leaf_for
from ge_qubo.algorithms.execution import ENGINE, Execution, run_once
from ge_qubo.algorithms.language.named import AlgorithmLike, resolve_algorithm
from ge_qubo.algorithms.language.notation import Algorithm, parse
from ge_qubo.algorithms.runtime.budget import MOST_WORK, Exhausted
from ge_qubo.catalogue.resolve import load_instance
from ge_qubo.errors import InputError
from ge_qubo.model.features import with_budget
from ge_qubo.reductions.prepare import prepare

STORE = Path("runs/cliffs.sqlite")
_T = TypeVar("_T")


class Case(NamedTuple):
    instance: str  # a generator call, a catalogue name or a file
    work: float


class Bench:
    """One case, prepared. A cost is a value to minimise, and is infinite if nothing is feasible."""

    def __init__(self, case: Case, store: Path = STORE) -> None:
        self.case, self._store = case, store
        self.prepared = prepare(load_instance(case.instance).problem)
        self.features = with_budget(self.prepared.model.features, case.work)
        self._sign = -1 if self.prepared.problem.sense == "max" else 1

    def costs(self, algorithm: Algorithm, seeds: Iterable[int], factor: float = 1) -> list[float]:
        """A run for each seed, with `factor` times the case's work. Each is made only once.

        The key has the instance's content and the branch that runs, so it outlives other changes.
        """
        work = factor * self.case.work
        branch = leaf_for(algorithm, with_budget(self.features, work)).text
        setup = f"{ENGINE} {self.prepared.problem.fingerprint} {int(work)} {branch}"
        key = hashlib.sha256(setup.encode()).hexdigest()[:32]
        self._store.parent.mkdir(parents=True, exist_ok=True)
        with closing(sqlite3.connect(self._store, timeout=600, isolation_level=None)) as store:
            store.execute("PRAGMA synchronous = OFF")
            store.execute("CREATE TABLE IF NOT EXISTS runs (key, seed, cost, UNIQUE (key, seed))")
            known = dict(store.execute("SELECT seed, cost FROM runs WHERE key = ?", [key]))
            for seed in (seeds := list(seeds)):
                if seed not in known:
                    known[seed] = self._run(algorithm, seed, work)
                    row = key, seed, known[seed]
                    store.execute("INSERT OR IGNORE INTO runs VALUES (?, ?, ?)", row)
        return [known[seed] for seed in seeds]

    def gaps(self, costs: Mapping[str, Sequence[float]]) -> dict[str, float]:
        """Each algorithm's mean gap to the best of all these runs, from 0 to 1."""
        best = min(map(min, costs.values()))
        return {name: mean(self.gap(cost, best) for cost in each) for name, each in costs.items()}

    def gap(self, cost: float, best: float) -> float:
        """Without constraints, a best near 0 is no yardstick: the span from a descent's cost is."""
        if math.isinf(cost) or cost == best:
            return float(math.isinf(cost))
        is_free = not (self.features["constrained"] or self.features["declared"])
        span = self._descent - best if is_free else 0
        return min(1.0, (cost - best) / max(abs(cost), abs(best), span))

    def _run(self, algorithm: Algorithm, seed: int, work: float) -> float:
        try:
            result = run_once(self.prepared, algorithm, seed=seed, work=work)
        except InputError:  # its penalties would be too large
            return math.inf
        return math.inf if result.violation else float(self._sign * result.value)

    @cached_property
    def _descent(self) -> float:
        descent = parse("LS(FI)")
        execution = Execution(self.prepared, descent, seed=0, work=MOST_WORK)
        with suppress(Exhausted):
            descent.from_scratch(execution.run)
        return self._sign * execution.result().value


def on_cases(
    job: Callable[[Bench], _T], cases: Iterable[Case], jobs: int = 1, store: Path = STORE
) -> Iterator[_T]:
    """What `job` gives for each case, in order. A worker holds one instance at a time."""
    on_case = partial(_on_case, job, store)
    if jobs == 1:
        yield from map(on_case, cases)
        return
    pool = ProcessPoolExecutor(jobs)
    try:
        yield from pool.map(on_case, cases)
    finally:
        pool.shutdown(kill_workers=True)


def gap_table(
    algorithms: Mapping[str, AlgorithmLike],
    cases: Sequence[Case],
    seeds: int = 1,
    jobs: int = 1,
    store: Path = STORE,
) -> dict[Case, dict[str, float]]:
    """For each case, each algorithm's mean gap to the best run of any, from 0 to 1."""
    texts = {name: resolve_algorithm(each).text for name, each in algorithms.items()}
    rows = on_cases(partial(_gaps, texts, seeds), cases, jobs, store)
    return dict(zip(cases, rows, strict=True))


def _gaps(texts: Mapping[str, str], seeds: int, bench: Bench) -> dict[str, float]:
    return bench.gaps(
        {name: bench.costs(parse(text), range(seeds)) for name, text in texts.items()}
    )


def _on_case(job: Callable[[Bench], _T], store: Path, case: Case) -> _T:
    try:
        return job(Bench(case, store))
    except Exception as error:
        error.add_note(f"in {case.instance} at {case.work:g} work")
        raise
