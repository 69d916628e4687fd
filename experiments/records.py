"""How often the named algorithms reach the record of bqp500.4: `python -m experiments.records`."""

import argparse
from collections.abc import Iterator

import numpy as np

import ge_qubo as gq
from experiments.tables import print_table
from ge_qubo.algorithms.language.named import named_files

INSTANCE, RECORD = "bqp500.4", 130_097


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    searches = [name for name in named_files() if name != "ddt"]  # that one only constructs
    parser.add_argument("algorithms", nargs="*", default=searches)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--work", type=float, default=2e9)
    options = parser.parse_args()
    problem = gq.load(INSTANCE)

    def rows() -> Iterator[list[object]]:
        for algorithm in options.algorithms:
            results = [
                gq.solve(problem, algorithm, work=options.work, target=RECORD, seed=seed)
                for seed in range(options.seeds)
            ]
            gaps = [RECORD - result.value for result in results]
            median = np.median([result.work for result in results])
            yield [algorithm, f"{gaps.count(0)} of {len(gaps)}", f"{median:.1e}", max(gaps)]

    print_table(["Algorithm", "Reached", "Median work", "Worst gap"], rows())


if __name__ == "__main__":
    main()
