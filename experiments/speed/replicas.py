"""A sweep of replicas in vector lanes and on bit planes. Needs G22, G35, G55 and G65."""

import time
from collections.abc import Callable

import numpy as np

from experiments.speed.timing import in_turn, prepared
from experiments.tables import print_table
from ge_qubo.algorithms.runtime.budget import Budget
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.runtime.sweeps.circuits import fits_planes
from ge_qubo.algorithms.runtime.sweeps.replicas import Replicas
from ge_qubo.algorithms.runtime.sweeps.sweepers import Heat, LaneSweeper, PlaneSweeper, Sweeper

GRAPHS = [
    "G22",
    "G35",
    "G55",
    "G65",
    "random:n=3000,degree=8,weights=gaussian",
    "torus:rows=50,weights=gaussian",
    "hubs:n=3000,weights=wide",
]
WAYS = {
    "64 in lanes": (LaneSweeper, 64),
    "64 on planes": (PlaneSweeper, 64),
    "256 on planes": (PlaneSweeper, 256),
}
STEPS, SWEEPS = 100, 10


def nanoseconds_a_site(instance: str, kind: type[Sweeper], count: int) -> Callable[[int], float]:
    model = prepared(instance).model
    heats = [Heat(model.pull * share, 0, SWEEPS) for share in np.linspace(0.45, 0.05, STEPS)]

    def measure(seed: int) -> float:
        run = Run(model, Budget(seed), np.random.default_rng(seed))
        sweeper = kind(Replicas(run, [run.random_solution()], count), tiered=False)
        start = time.thread_time()
        sweeper.anneal(heats)
        return 1e9 * (time.thread_time() - start) / (STEPS * SWEEPS * model.n)

    return measure


def main() -> None:
    rows = []
    for graph in GRAPHS:
        ways = list(WAYS)[: None if fits_planes(prepared(graph).model) else 1]
        times = in_turn({name: nanoseconds_a_site(graph, *WAYS[name]) for name in ways})
        rows.append([graph, *(f"{times[name]:.1f}" if name in times else "" for name in WAYS)])
    print_table(["ns a variable, for replicas", *WAYS], rows)
