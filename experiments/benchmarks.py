"""How good is one algorithm on the public benchmarks? `python -m experiments.benchmarks [PART ...]`

Budgets are in work, so the figures do not depend on the machine. Runs are kept in a file, so the
same command goes on where it stopped. The public files must be under GE_QUBO_DATA.
"""

import argparse
from collections import defaultdict
from collections.abc import Iterator
from statistics import mean
from typing import NamedTuple

from experiments.default import trained_on
from experiments.stored_runs import Instances
from experiments.tables import print_table
from ge_qubo.algorithms.language.named import resolve_algorithm
from ge_qubo.algorithms.language.notation import Algorithm
from ge_qubo.catalogue.known import catalogue
from ge_qubo.workers.runner import open_runner

SEEDS = 3

# The least energies that any solver found in Tasseff et al. (arXiv:2210.04291).
PEGASUS = {
    "pegasus/size16_1.json.xz": -12757,
    "pegasus/size16_2.json.xz": -12803,
    "pegasus/size16_3.json.xz": -12763,
}


class Suite(NamedTuple):
    instances: list[str]
    work: float


class Gap(NamedTuple):
    """The distance from one run's value to the best-known one."""

    size: float
    per_cent: float


def _named(prefix: str) -> list[str]:
    return [entry.name for entry in catalogue().values() if entry.name.startswith(prefix)]


SUITES = {
    "Palubeckis": Suite([name for name in _named("p") if name[1].isdigit()], 5e9),
    "G1-G54": Suite([f"G{number}" for number in range(1, 55)], 1e9),
    "Large": Suite(["G55", "G59", "G65", "G70", "G77"], 1e9),
    "Pegasus": Suite(list(PEGASUS), 1e9),
    "QPLIB": Suite(_named("QPLIB"), 2e9),
}

# Instances that are too hard to be solved at once, from a tenth of a second to about ten.
CURVE = [Suite(["p7000.2", "G59", "G77"], work) for work in (7e7, 7e8, 7e9)]


def gaps_on(suite: Suite, algorithm: Algorithm, jobs: int | None) -> dict[str, list[Gap]]:
    instances = Instances(suite.instances)
    runs = instances.every_run(algorithm, suite.work, SEEDS)
    with open_runner(instances.problems, jobs=jobs) as runner:
        costs = instances.costs(runs, runner)
    gaps = defaultdict(list)
    for run, cost in zip(runs, costs, strict=True):
        name = suite.instances[run.instance]
        record = PEGASUS.get(name) or instances.loaded[run.instance].best_known
        size = cost - instances.as_cost(run.instance, record)
        gaps[name].append(Gap(size, 100 * size / abs(record)))
    return gaps


def rows(name: str, gaps: dict[str, list[Gap]]) -> Iterator[list[object]]:
    trained = trained_on()
    means = {instance: mean(gap.size for gap in runs) for instance, runs in gaps.items()}
    groups = defaultdict(list)
    for instance in gaps:
        groups["trained on" if instance in trained else "unseen"].append(instance)
    for group, members in ({"all": list(gaps)} | groups if len(groups) > 1 else groups).items():
        runs = [gap for member in members for gap in gaps[member]]
        worst = max(members, key=means.__getitem__)
        yield [
            f"{name}, {group} ({len(members)})",
            f"{SUITES[name].work:.0e}",
            f"{mean(gap.size for gap in runs):.2f}",
            f"{mean(gap.per_cent for gap in runs):.4f}",
            f"{sum(gap.size <= 0 for gap in runs)} of {len(runs)}",
            f"{worst}: {means[worst]:g}" if means[worst] > 0 else "",
        ]


def print_curve(algorithm: Algorithm, jobs: int | None) -> None:
    gaps = [gaps_on(suite, algorithm, jobs) for suite in CURVE]
    print_table(
        ["Mean gap at work", *(f"{suite.work:.0e}" for suite in CURVE)],
        (
            [name, *(f"{mean(gap.size for gap in each[name]):.1f}" for each in gaps)]
            for name in CURVE[0].instances
        ),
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
            ["Instances", "Work", "Mean gap", "In %", "Runs at the record", "Largest mean gap"],
            (row for p in suites for row in rows(p, gaps_on(SUITES[p], algorithm, options.jobs))),
        )
    if "curve" in options.parts:
        print_curve(algorithm, options.jobs)


if __name__ == "__main__":
    main()
