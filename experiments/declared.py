"""Models built in dimod, solved from the CQM and through `dimod.cqm_to_bqm`, at equal work.

python -m experiments.declared [WORK]
"""

import logging
import statistics
import sys
from collections.abc import Callable, Iterator
from itertools import pairwise, product

import dimod
import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

import ge_qubo as gq
from experiments.tables import print_table

SEEDS = 3


def knapsack(seed: int, items: int = 100, limits: int = 3) -> dimod.CQM:
    """Profits follow the weights loosely, as in Chu and Beasley's instances."""
    rng, cqm = np.random.RandomState(seed), dimod.CQM()
    weights = rng.randint(1, 101, (limits, items))
    cqm.add_variables("BINARY", items)
    cqm.set_objective(enumerate(-(weights.sum(axis=0) // limits + rng.randint(1, 51, items))))
    for row in weights:
        cqm.add_constraint(enumerate(row), "<=", row.sum() // 3)
    return cqm


def assignment(seed: int, agents: int = 5, tasks: int = 25) -> dimod.CQM:
    """Each task goes to one agent, within the agent's capacity: Martello and Toth's type C."""
    rng, cqm = np.random.RandomState(seed), dimod.CQM()
    needs, costs = rng.randint(5, 26, (agents, tasks)), rng.randint(10, 51, (agents, tasks))
    for t in range(tasks):
        cqm.add_discrete([(a, t) for a in range(agents)])
    for a, row in enumerate(needs):
        capacity = 4 * row.sum() // (5 * agents)
        cqm.add_constraint([((a, t), need) for t, need in enumerate(row)], "<=", capacity)
    cqm.set_objective(np.ndenumerate(costs))
    return cqm


def schedule(seed: int, jobs: int = 5, machines: int = 3, horizon: int = 24) -> dimod.CQM:
    """A job shop with a variable for each job, step and start. The finishing times are summed."""
    rng, cqm = np.random.RandomState(seed), dimod.CQM()
    lengths = rng.randint(1, 5, (jobs, machines))
    routes = [rng.permutation(machines) for _ in range(jobs)]
    starts = {
        (j, k): range(lengths[j, :k].sum(), horizon - lengths[j, k:].sum() + 1)
        for j, k in np.ndindex(jobs, machines)
    }

    def timed(j: int, k: int, sign: int = 1) -> list[tuple[tuple[int, int, int], int]]:
        return [((j, k, t), sign * t) for t in starts[j, k]]

    for (j, k), times in starts.items():
        cqm.add_discrete([(j, k, t) for t in times])
    for j, (k, later) in product(range(jobs), pairwise(range(machines))):
        cqm.add_constraint(timed(j, later) + timed(j, k, -1), ">=", lengths[j, k])
    for machine, now in np.ndindex(machines, horizon):
        steps = [step for step in starts if routes[step[0]][step[1]] == machine]
        running = [(*s, t) for s in steps for t in starts[s] if t <= now < t + lengths[s]]
        if len(running) > 1:
            cqm.add_constraint([(start, 1) for start in running], "<=", 1)
    last_starts = [term for j in range(jobs) for term in timed(j, machines - 1)]
    cqm.set_objective([*last_starts, (lengths[:, -1].sum(),)])
    return cqm


MODELS: dict[str, Callable[[int], dimod.CQM]] = {
    "knapsack, 100 items, 3 limits": knapsack,
    "assignment, 25 tasks to 5 agents": assignment,
    "job shop, 5 jobs on 3 machines": schedule,
}


def optimum(cqm: dimod.CQM) -> int:
    """The optimal value, by scipy's `milp`. The objective must be linear."""
    problem = gq.load(cqm)
    assert problem.declared is not None
    given = problem.declared.rows
    rows = LinearConstraint(given.matrix, given.low, given.high)
    exact = {"mip_rel_gap": 0}
    found = milp(
        problem.linear, constraints=rows, integrality=1, bounds=Bounds(0, 1), options=exact
    )
    return round(found.fun + problem.offset)


def from_cqm(cqm: dimod.CQM, work: float, seed: int) -> float | None:
    return _judged(cqm, gq.solve(cqm, work=work, seed=seed).sample)


def through_bqm(cqm: dimod.CQM, work: float, seed: int) -> float | None:
    bqm, invert = dimod.cqm_to_bqm(cqm)
    return _judged(cqm, invert(gq.solve(bqm, work=work, seed=seed).sample))


def _judged(cqm: dimod.CQM, sample: dict[object, int]) -> float | None:
    """dimod's value of a sample, or None if dimod finds it infeasible."""
    return float(cqm.objective.energy(sample)) if cqm.check_feasible(sample) else None


def _rows(work: float) -> Iterator[list[str]]:
    for name, build in MODELS.items():
        cqms = [build(seed) for seed in range(SEEDS)]
        optima, cells = list(map(optimum, cqms)), [name]
        for values in (
            [from_cqm(cqm, work, 0) for cqm in cqms],
            [through_bqm(cqm, work, 0) for cqm in cqms],
        ):
            pairs = zip(values, optima, strict=True)
            gaps = [(value - best) / abs(best) for value, best in pairs if value is not None]
            cells.append(f"{len(gaps)} of {SEEDS}, {statistics.mean(gaps):.2%}" if gaps else "none")
        yield cells


def main() -> None:
    logging.getLogger("ge_qubo").setLevel(logging.ERROR)
    header = ["Feasible runs, and their mean gap", "From the CQM", "As a BQM"]
    print_table(header, _rows(float(sys.argv[1]) if sys.argv[1:] else 3e8))


if __name__ == "__main__":
    main()
