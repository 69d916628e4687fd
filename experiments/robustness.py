"""Is an algorithm ever clearly behind a plain one? `python -m experiments.robustness`

A duel is one instance, budget and rival. The algorithm is clearly behind if it loses on all of five
seeds, which happens to an equal at most once in 32 times. So a duel ends with the first seed that
it does not lose. Runs are kept, so the same command goes on where it stopped.
"""

import argparse
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import product
from statistics import mean

from experiments.stored_runs import Instances, Run
from experiments.tables import print_table
from ge_qubo.algorithms.language.named import resolve_algorithm
from ge_qubo.algorithms.language.notation import Algorithm
from ge_qubo.workers.runner import Runner, open_runner

SEEDS = 5
RIVALS = ("SA(length=1)", "STS", "d2ts")
BUDGETS = (1e7, 1e8, 1e9, 1e10)
INSTANCES = (
    "palubeckis:n=500,seed=101",
    "p7000.2",
    "glass:n=2000,weights=gaussian,seed=101",
    "G22",
    "G59",
    "G77",
    "random:n=5000,degree=10,weights=gaussian,seed=101",
    "random:n=20000,degree=100,seed=101",
    "independent-set:n=2000,degree=20,seed=101",
    "colouring:n=300,degree=16,colours=5,seed=101",
    "qap:size=30,seed=101",
    "hubs:n=100000,degree=6,weights=wide,seed=101",
    "torus:rows=1000,seed=101",
    "random:n=1000000,degree=6,seed=101",
)
_ROUNDING = 1e-12  # the share by which two sums of the same real coefficients may differ


def defeats(
    instances: Instances, own: Algorithm, budgets: Sequence[float], runner: Runner
) -> dict[tuple[float, str], float]:
    """On the first instance, by budget and rival: the mean loss in per cent, if all seeds lose."""
    losses: dict[tuple[float, str], list[float]] = {duel: [] for duel in product(budgets, RIVALS)}
    for seed in range(SEEDS):
        ours = [Run(own, 0, work, seed) for work, _ in losses]
        theirs = [Run(resolve_algorithm(rival), 0, work, seed) for work, rival in losses]
        costs = instances.costs(ours + theirs, runner)
        for duel, cost, rivals in zip(list(losses), costs, costs[len(ours) :], strict=False):
            if (loss := (cost - rivals) / max(abs(rivals), 1)) > _ROUNDING:
                losses[duel].append(100 * loss)
            else:
                del losses[duel]
    return {duel: mean(each) for duel, each in losses.items()}


def cells(lost: Mapping[tuple[float, str], float], budgets: Sequence[float]) -> list[str]:
    rivals = defaultdict(list)
    for (work, rival), loss in lost.items():
        rivals[work].append(f"`{rival}` {loss:.2g}%")
    return [", ".join(rivals[work]) for work in budgets]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="*", default=INSTANCES)
    parser.add_argument("-a", "--algorithm", default="default")
    parser.add_argument("--work", type=float, nargs="+", default=BUDGETS)
    parser.add_argument("--jobs", type=int)
    options = parser.parse_args()
    own, budgets = resolve_algorithm(options.algorithm), options.work

    def row(name: str) -> list[str]:
        instances = Instances([name])
        with open_runner(instances.problems, jobs=options.jobs) as runner:
            return [f"`{name}`", *cells(defeats(instances, own, budgets, runner), budgets)]

    header = ["Clearly behind, at work", *(f"{work:.0e}" for work in budgets)]
    print_table(header, map(row, options.instances))


if __name__ == "__main__":
    main()
