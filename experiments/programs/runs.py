"""The benchmark's instances, and one checked run of a solver on one of them."""

import csv
import gzip
import json
import logging
import os
import subprocess
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter, process_time
from typing import Any, NamedTuple

from pydantic import TypeAdapter

import ge_qubo as gq
from experiments.programs import peer
from experiments.programs.user_models import CASES
from ge_qubo.api.solving import Solver

OURS = "ge-qubo"
KINDS = {
    "binary": "binary",
    "linear": "linear rows",
    "integer": "integer",
    "quadratic": "quadratic rows",
}
log = logging.getLogger(__name__)


class Instance(NamedTuple):
    name: str
    best: float
    file: Path | None = None  # a user's model has none

    @property
    def is_mps(self) -> bool:
        return self.file is not None and self.file.name.endswith(".mps.gz")


class Key(NamedTuple):
    """A stored run counts only if all of these agree."""

    instance: str
    solver: str
    seed: int
    budget: float  # work for ours, and seconds for a peer
    engine: str = ""
    algorithm: str = ""  # a hash of its text


class Outcome(NamedTuple):
    value: float | None = None  # of a feasible answer
    feasible: bool = False
    seconds: float | None = None  # None if the instance was refused
    work: int | None = None
    moves: int | None = None


def instances(name: str) -> list[Instance]:
    if name == "users":
        return [Instance(model, best) for model, _, best in CASES]
    data = Path(os.environ.get("GE_QUBO_DATA", "."))
    with (data / "programs.csv").open(newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["kind"] == KINDS[name]]
    return [Instance(row["name"], float(row["best_known"]), data / row["file"]) for row in rows]


def stored(path: Path) -> dict[Key, Outcome]:
    if not path.exists():
        return {}
    keys, outcomes, split = TypeAdapter(Key), TypeAdapter(Outcome), len(Key._fields)
    return {
        keys.validate_python(row[:split]): outcomes.validate_python(
            [cell or None for cell in row[split:]]
        )
        for row in list(csv.reader(path.read_text().splitlines()))[1:]
    }


def store(path: Path, key: Key, outcome: Outcome) -> None:
    with path.open("a", newline="") as file:
        header = [] if file.tell() else [Key._fields + Outcome._fields]
        csv.writer(file, lineterminator="\n").writerows([*header, key + outcome])


def run_ours(instance: Instance, key: Key, algorithm: str) -> Outcome:
    try:
        solver = Solver(_problem(instance), algorithm, work=key.budget)
        # A run that had to load kernels is made again, so that its CPU time is the search's.
        for _ in range(2):
            wall, cpu = perf_counter(), process_time()
            result = solver.solve(key.seed)
            wall, cpu = perf_counter() - wall, process_time() - cpu
            if wall < 1.1 * result.seconds:
                break
    except gq.InputError as error:
        log.warning("%s is refused: %s", instance.name, error)
        return Outcome()
    value = None if result.feasible is False else _checked(_problem(instance), result.x, key)
    return Outcome(value, value is not None, round(cpu, 4), result.work, result.moves)


def run_peer(instance: Instance, key: Key, python: str) -> Outcome:
    with TemporaryDirectory() as folder:
        model, answer = Path(folder, "model.mps"), Path(folder, "answer.json")
        model.write_bytes(gzip.decompress(instance.file.read_bytes()))
        command = [python, peer.__file__, key.solver, model, str(key.budget), answer]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL, timeout=key.budget + 300)
        sample, value, seconds = json.loads(answer.read_text())
    if sample is None:
        return Outcome(seconds=round(seconds, 4))
    try:
        problem = _problem(instance)
        value = _checked(problem, [round(sample[label]) for label in problem.labels], key)
    except gq.InputError as error:
        log.warning(
            "%s on %s: its own value stands, unchecked: %s", key.solver, key.instance, error
        )
    return Outcome(value, value is not None, round(seconds, 4))


@lru_cache(maxsize=1)
def _problem(instance: Instance) -> gq.Problem:
    builders = {name: build for name, build, _ in CASES}
    return gq.load(instance.file or builders[instance.name]())


def _checked(problem: gq.Problem, x: Any, key: Key) -> float | None:
    """The value of an answer that its solver calls feasible, or None if it is not."""
    if violation := problem.violation(x):
        log.error("%s on %s: a feasible answer is off by %g", key.solver, key.instance, violation)
        return None
    return problem.evaluate(x)
