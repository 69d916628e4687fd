"""How closely work follows time: `python -m experiments.calibration`.

It times random sentences of the default grammar. The work charged for each step is set in
ge_qubo/algorithms/runtime/prices.py, and beside the kernels that charge it.
"""

import argparse
import itertools
import time

import numpy as np

from experiments.tables import print_table
from ge_qubo import load
from ge_qubo.algorithms.execution import Execution
from ge_qubo.algorithms.language.notation import Algorithm
from ge_qubo.evolution.space import load_space
from ge_qubo.reductions.prepare import Prepared, prepare

INSTANCES = [
    "palubeckis:n=500,density=80",
    "p3000.1",
    "glass:n=1500,weights=gaussian",
    "random:n=2000,degree=20",
    "random:n=10000,degree=5,weights=wide",
    "torus:rows=30,columns=30,weights=pm1",
    "torus:rows=100,columns=100,weights=pm1",
    "planar:n=2000,weights=pm1",
    "qap:size=20",
    "tsp:cities=40",
    "knapsack:n=200,constraints=3",
    "colouring:n=300,degree=10,colours=4",
    "set-partitioning:rows=40,columns=300",
    "job-shop:jobs=5",
    # Declared programs, the last four with integers
    "covering:n=2000,rows=600,length=40",
    "packing:n=1500,rows=12000,length=2",
    "partitioning:n=2000,rows=300",
    "clauses:n=500",
    "multi-knapsack:n=250",
    "quadratic:n=1000,degree=40,choose=groups,size=10,knapsacks=3",
    "flow:nodes=30",
    "roster:staff=20",
    "integer-knapsack:n=200",
    "lots:n=400",
    "transshipment:nodes=150",
    "polynomial:n=200,most=3,rows=20",
]


def nanoseconds_per_unit(prepared: Prepared, algorithm: Algorithm, work: float) -> float:
    """Processor time for each unit of work. A run that had to load a kernel is made again."""
    while True:
        execution = Execution(prepared, algorithm, seed=1, work=work)
        wall, processor = time.perf_counter(), time.thread_time()
        execution.search()
        processor, wall = time.thread_time() - processor, time.perf_counter() - wall
        if wall - execution.seconds < 0.002:
            return 1e9 * processor / execution.budget.spent


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="*", default=INSTANCES)
    parser.add_argument("--sentences", type=int, default=150, help="for each instance")
    parser.add_argument("--work", type=float, default=5e7)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--outliers", action="store_true", help="list those beyond a factor of 2")
    options = parser.parse_args()

    sentences, timings = load_space().samples(options.seed), {}
    for name in options.instances:
        prepared = prepare(load(name))
        timings[name] = {
            algorithm: nanoseconds_per_unit(prepared, algorithm, options.work)
            for algorithm in itertools.islice(sentences, options.sentences)
        }
    columns = {name: np.array(list(each.values())) for name, each in timings.items()}
    columns["all"] = np.concatenate(list(columns.values()))
    median = np.median(columns["all"])

    def near(values: np.ndarray) -> np.ndarray:
        return (median / 2 <= values) & (values <= 2 * median)

    print_table(
        ["Instance", "ns a unit: 5%", "Median", "95%", "Within 2x of the overall median"],
        (
            [name, *np.percentile(values, [5, 50, 95]).round(2), f"{near(values).mean():.1%}"]
            for name, values in columns.items()
        ),
    )
    for name, each in timings.items() if options.outliers else ():
        for algorithm, value in each.items():
            if not near(np.array(value)):
                print(f"{value:5.2f}  {name}  {algorithm.structure}")


if __name__ == "__main__":
    main()
