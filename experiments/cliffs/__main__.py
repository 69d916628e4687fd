"""Where is an algorithm far behind a plain one? `python -m experiments.cliffs --recipes 1 100`"""

import argparse
import math
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from rich.console import Console
from rich.progress import track

from experiments.cliffs.hunt import (
    CLIFF,
    Doubling,
    Finding,
    against_itself,
    against_panel,
    recipe_case,
)
from experiments.cliffs.runs import STORE, Case, on_cases
from experiments.tables import print_table
from ge_qubo.algorithms.language.named import resolve_algorithm
from ge_qubo.analysis.compare.significance import holm
from ge_qubo.catalogue.recipes.choices import Recipe

_HEADER = ("Recipe", "Description", "Work")


def print_cliffs(cases: dict[int, Case], findings: Sequence[Finding]) -> None:
    ranked = sorted(zip(cases, findings, strict=True), key=lambda pair: -pair[1].behind)
    cliffs = [(seed, each) for seed, each in ranked if each.behind > CLIFF]
    steep = sum(each.behind > 0.05 for each in findings)
    print(
        f"Of {len(cases)} recipes, {len(cliffs)} are cliffs ({len(cliffs) / len(cases):.1%}), and "
        f"{steep} are over 5% behind ({steep / len(cases):.1%}). "
        f"The worst is {ranked[0][1].behind:.1%} behind.\n"
    )
    rows = (
        [*_cells(seed, cases), f"{each.behind:.1%}", each.leader, each.seeds]
        for seed, each in cliffs
    )
    print_table([*_HEADER, "Behind", "Leader", "Seeds"], rows)
    if unsolved := [_cells(seed, cases) for seed, each in ranked if not each.is_feasible]:
        print("No algorithm found anything feasible on these:\n")
        print_table(_HEADER, unsolved)


def print_doubling(cases: dict[int, Case], tests: Sequence[Doubling | None]) -> None:
    tested = {seed: each for seed, each in zip(cases, tests, strict=True) if each}
    adjusted = holm([each.p for each in tested.values()]) if tested else []
    rows = [
        [*_cells(seed, cases), f"{tested[seed].loss:.2%}", f"{p:.2g}"]
        for seed, p in zip(tested, adjusted, strict=True)
        if p < 0.05
    ]
    print(
        f"Of {len(cases)} recipes, {len(tested)} were tested on fresh seeds. "
        f"Twice the work is significantly worse on {len(rows)}.\n"
    )
    print_table([*_HEADER, "Loss", "Holm's p"], rows)


def _cells(seed: int, cases: dict[int, Case]) -> list[object]:
    return [seed, Recipe(seed), f"{cases[seed].work:.1e}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-a", "--algorithm", default="default")
    parser.add_argument("--recipes", type=int, nargs=2, required=True, metavar=("FIRST", "LAST"))
    parser.add_argument("--most-work", type=float, default=math.inf, help="a cap on the budgets")
    parser.add_argument("--doubling", action="store_true", help="test twice the work instead")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--store", type=Path, default=STORE)
    options = parser.parse_args()
    first, last = options.recipes
    if not 0 <= first <= last or options.jobs < 1 or options.most_work < 1:
        parser.error("give 0 <= FIRST <= LAST, and at least 1 for --jobs and --most-work")

    cases = {seed: recipe_case(seed, options.most_work) for seed in range(first, last + 1)}
    judge, show = (against_panel, print_cliffs)
    if options.doubling:
        judge, show = against_itself, print_doubling
    job = partial(judge, resolve_algorithm(options.algorithm).text)
    results = on_cases(job, cases.values(), options.jobs, options.store)
    show(cases, list(track(results, "Hunting", len(cases), console=Console(stderr=True))))


if __name__ == "__main__":
    main()
