"""How good is one algorithm on the public benchmarks? `python -m experiments.benchmarks [PART ...]`

Budgets are in work, so the figures do not depend on the machine. Runs are kept in a file, so the
same command goes on where it stopped. The G-set and QPLIB files must be under GE_QUBO_DATA.
"""

import argparse
import csv
import hashlib
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import yaml

from experiments.tables import print_table
from ge_qubo.algorithms.execution import ENGINE
from ge_qubo.algorithms.language.named import resolve_algorithm
from ge_qubo.algorithms.language.notation import Algorithm
from ge_qubo.catalogue.known import catalogue
from ge_qubo.catalogue.resolve import load_instance
from ge_qubo.evolution.branches import leaf_for
from ge_qubo.problem.prepare import prepare
from ge_qubo.problem.problem import Problem
from ge_qubo.workers.runner import open_runner
from ge_qubo.workers.tasks import Outcome, Task

HERE = Path(__file__).parent
RESULTS = HERE / "results" / "benchmarks.csv"


class Suite(NamedTuple):
    instances: list[str]
    work: float
    seeds: int


def _named(prefix: str) -> list[str]:
    return [entry.name for entry in catalogue().values() if entry.name.startswith(prefix)]


SUITES = {
    "Palubeckis": Suite([name for name in _named("p") if name[1].isdigit()], 5e9, 5),
    "G1-G54": Suite([f"G{number}" for number in range(1, 55)], 1e9, 5),
    "QPLIB": Suite(_named("QPLIB"), 2e9, 10),
}

# Instances that are too hard to be solved at once, for about 0.1, 1, 10 and 60 s at 1.5 ns a unit.
CURVE = [Suite(["p7000.2", "G59", "G77"], work, 5) for work in (7e7, 7e8, 7e9, 4e10)]


def _setup(algorithm: Algorithm, problem: Problem, work: float) -> str:
    """Only the branch that runs counts, so a change in another keeps the stored runs."""
    leaf = leaf_for(algorithm, prepare(problem).model.features)
    return hashlib.sha256(f"{ENGINE} {leaf.text} {work}".encode()).hexdigest()[:12]


def gaps_on(suite: Suite, algorithm: Algorithm, jobs: int | None) -> dict[str, list[float]]:
    """The gap of each run to the best-known value, by instance."""
    loaded = [load_instance(name) for name in suite.instances]
    setups = {
        name: _setup(algorithm, each.problem, suite.work)
        for name, each in zip(suite.instances, loaded, strict=True)
    }
    RESULTS.parent.mkdir(exist_ok=True)
    with RESULTS.open("a+", newline="") as file:
        file.seek(0)
        stored = {
            (name, int(seed)): float(gap)
            for setup, name, seed, gap in csv.reader(file)
            if setup == setups.get(name)
        }
        tasks = [
            Task(algorithm.text, index, seed, work=suite.work)
            for seed in range(suite.seeds)
            for index, name in enumerate(suite.instances)
            if (name, seed) not in stored
        ]

        def keep(task: Task, outcome: Outcome) -> None:
            instance = loaded[task.instance]
            sign = 1 if instance.problem.sense == "max" else -1
            key = suite.instances[task.instance], task.seed
            stored[key] = sign * (instance.best_known - outcome.value)
            csv.writer(file, lineterminator="\n").writerow([setups[key[0]], *key, stored[key]])
            file.flush()

        if tasks:
            with open_runner([each.problem for each in loaded], jobs=jobs) as runner:
                runner.run(tasks, keep)
    return {name: [stored[name, seed] for seed in range(suite.seeds)] for name in suite.instances}


def rows(name: str, gaps: dict[str, list[float]]) -> Iterator[list[object]]:
    trained = {
        each["path"] for each in yaml.safe_load((HERE / "default.yaml").read_text())["train"]
    }
    groups = defaultdict(list)
    for instance in gaps:
        groups["trained on" if instance in trained else "unseen"].append(instance)
    for group, members in ({"all": list(gaps)} | groups if len(groups) > 1 else groups).items():
        runs = [gap for member in members for gap in gaps[member]]
        worst = max(members, key=lambda member: mean(gaps[member]))
        yield [
            f"{name}, {group} ({len(members)})",
            f"{SUITES[name].work:.0e}",
            f"{mean(runs):.2f}",
            f"{sum(gap <= 0 for gap in runs)} of {len(runs)}",
            f"{worst}: {mean(gaps[worst]):g}" if max(runs) > 0 else "",
        ]


def print_curve(algorithm: Algorithm, jobs: int | None) -> None:
    gaps = [gaps_on(suite, algorithm, jobs) for suite in CURVE]
    print_table(
        ["Mean gap at work", *(f"{suite.work:.0e}" for suite in CURVE)],
        ([name, *(f"{mean(each[name]):.1f}" for each in gaps)] for name in CURVE[0].instances),
    )


def main() -> None:
    parts = [*SUITES, "curve"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=parts, help=", ".join(parts))
    parser.add_argument("-a", "--algorithm", default="default")
    parser.add_argument("--jobs", type=int)
    options = parser.parse_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"unknown parts: {', '.join(sorted(unknown))}")
    algorithm = resolve_algorithm(options.algorithm)
    if suites := [part for part in options.parts if part in SUITES]:
        print_table(
            ["Instances", "Work", "Mean gap", "Runs at the best-known value", "Largest mean gap"],
            (row for p in suites for row in rows(p, gaps_on(SUITES[p], algorithm, options.jobs))),
        )
    if "curve" in options.parts:
        print_curve(algorithm, options.jobs)


if __name__ == "__main__":
    main()
