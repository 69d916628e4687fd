"""Runs under budgets of work, kept in a file so that a benchmark goes on where it stopped."""

import csv
import hashlib
import os
from collections.abc import Sequence
from itertools import product
from pathlib import Path
from typing import NamedTuple

from ge_qubo.algorithms.components.combinators import leaf_for
from ge_qubo.algorithms.execution import ENGINE
from ge_qubo.algorithms.language.notation import Algorithm
from ge_qubo.catalogue.resolve import load_instance
from ge_qubo.model.features import with_budget
from ge_qubo.reductions.prepare import prepare
from ge_qubo.workers.runner import Runner
from ge_qubo.workers.tasks import Outcome, Task

RESULTS = Path(__file__).parent / "results" / "runs.csv"


class Run(NamedTuple):
    algorithm: Algorithm
    instance: int  # a place among the `Instances`
    work: float
    seed: int


class Instances:
    """Instances and their stored runs. A name with a slash is a file under GE_QUBO_DATA."""

    def __init__(self, names: Sequence[str], results: Path = RESULTS) -> None:
        data = Path(os.environ.get("GE_QUBO_DATA", "."))
        self.names, self._results = names, results
        self.loaded = [load_instance(data / name if "/" in name else name) for name in names]
        self.problems = [each.problem for each in self.loaded]
        self._features = [prepare(problem).model.features for problem in self.problems]

    def costs(self, runs: Sequence[Run], runner: Runner) -> list[float]:
        """Each run's value, negated where it is maximised."""
        keys = [self._key(run) for run in runs]
        with self._results.open("a+", newline="") as file:
            file.seek(0)
            stored = {tuple(key): float(cost) for *key, cost in csv.reader(file)}
            missing = {key: run for key, run in zip(keys, runs, strict=True) if key not in stored}
            tasks = {
                Task(run.algorithm.text, run.instance, run.seed, run.work): key
                for key, run in missing.items()
            }

            def keep(task: Task, outcome: Outcome) -> None:
                if outcome.value is None:
                    raise RuntimeError(f"{self.names[task.instance]}: {outcome.error}")
                key = tasks[task]
                stored[key] = self.as_cost(task.instance, outcome.value)
                csv.writer(file, lineterminator="\n").writerow([*key, stored[key]])
                file.flush()

            runner.run(list(tasks), keep)
        return [stored[key] for key in keys]

    def as_cost(self, instance: int, value: float) -> float:
        return -value if self.problems[instance].sense == "max" else value

    def every_run(self, algorithm: Algorithm, work: float, seeds: int) -> list[Run]:
        """A run for each instance and seed, ordered by instance."""
        places = product(range(len(self.names)), range(seeds))
        return [Run(algorithm, instance, work, seed) for instance, seed in places]

    def _key(self, run: Run) -> tuple[str, ...]:
        """Only the branch that runs counts, so a change in another keeps the stored runs."""
        leaf = leaf_for(run.algorithm, with_budget(self._features[run.instance], run.work))
        setup = hashlib.sha256(f"{ENGINE} {leaf.text} {run.work}".encode()).hexdigest()[:12]
        return setup, self.names[run.instance], str(run.seed)
