"""What keeping 100 solutions costs: processor time with and without, in turn, at equal work.

python -m experiments.keeping
"""

import statistics
import time

import ge_qubo as gq
from ge_qubo.api.solving import Solver

WORK, SEEDS = 3e8, 7


def seconds(solver: Solver, seed: int) -> float:
    start = time.process_time()
    solver.solve(seed)
    return time.process_time() - start


def main() -> None:
    print("| Instance | Algorithm | Time with `keep=100`, over that without |\n|---|---|--:|")
    for name in ("G22", "p3000.1"):
        problem = gq.load(name)
        for text in ("default", "STS", "SA(length=1)"):
            plain, keeping = (Solver(problem, text, work=WORK, keep=keep) for keep in (1, 100))
            keeping.solve(0)  # loads the kernels
            ratios = [seconds(keeping, seed) / seconds(plain, seed) for seed in range(SEEDS)]
            print(f"| {name} | `{text}` | {statistics.median(ratios):.2f} |", flush=True)


if __name__ == "__main__":
    main()
