"""Problems in which each thing takes one colour or time, and some pairs of choices clash."""

from collections.abc import Iterator
from itertools import combinations, pairwise
from typing import Literal

import numpy as np
from scipy import sparse

from ge_qubo.catalogue.graphs import random_edges, stream
from ge_qubo.catalogue.penalties.equations import Equations, exactly, penalised, penalty_weight
from ge_qubo.errors import InputError
from ge_qubo.problem.limits import check_size
from ge_qubo.problem.problem import Problem


def colouring(
    n: int, degree: float = 4, colours: int = 3, seed: int = 1, strength: float = 1
) -> Problem:
    """Colour a random graph, with one variable for each vertex and colour; 0 is a proper one."""
    check_size(n * colours)
    check_size(0, round(n * colours * (colours + 1 + min(degree, n)) / 2))
    u, v = random_edges(n, degree, stream(seed))
    variables = np.arange(n * colours, dtype=np.int32).reshape(n, colours)
    clashes = _pairs(variables[u].ravel(), variables[v].ravel(), variables.size)
    return penalised(clashes, [exactly(1, variables)], penalty_weight(1, strength))


def job_shop(
    jobs: int,
    machines: int = 0,
    longest: int = 9,
    spare: int = 0,
    cost: Literal["none", "completion"] = "none",
    strength: float = 1,
    seed: int = 1,
) -> Problem:
    """Schedule jobs within a horizon, with a variable for each operation and starting time."""
    machines = machines or jobs
    check_size(jobs * machines * (spare + 1))
    if longest > 1_000_000:
        raise InputError(f"longest must be within the limit of 1,000,000, not {longest:,}")
    rng = stream(seed)
    durations = rng.randint(1, longest + 1, (jobs, machines), np.int64)
    routes = rng.random_sample((jobs, machines)).argsort(axis=1, kind="stable")
    lengths = durations.sum(axis=1)

    # No schedule is shorter than the busiest machine's work, so most sizes are refused unscheduled.
    busiest = int(np.bincount(routes.ravel(), durations.ravel()).max())
    _check_shop(np.maximum(busiest - lengths, 0) + spare + 1, machines, longest)
    finishes = _dispatch(durations, routes)
    # An operation may start at these many times, and leave room for the rest of its job.
    widths = finishes.max() + spare - lengths + 1
    _check_shop(widths, machines, longest)

    shop = _Shop(durations, routes, widths)
    first, second = np.concatenate([np.empty((2, 0), np.int32), *shop.clashes()], axis=1)
    n, penalty, completions = len(shop.starts), penalty_weight(1, strength), 0 * shop.starts
    if cost == "completion":
        penalty = penalty_weight(finishes.sum() + 1, strength)
        is_last = shop.operations % machines == machines - 1
        completions = is_last * (shop.starts + durations.ravel()[shop.operations])
    once = sparse.coo_array((np.ones(n, np.int64), (shop.operations, np.arange(n))))
    return penalised(
        sparse.diags_array(completions, dtype=np.int64) + penalty * _pairs(first, second, n),
        [Equations(once, np.ones(durations.size, np.int64))],
        penalty,
    )


def _check_shop(widths: np.ndarray, machines: int, longest: int) -> None:
    check_size(machines * int(widths.sum()))
    # Each operation has its own pairs of times, and up to as many with the next of its job. Each
    # of its times also clashes with about `longest` times of every other job on its machine.
    within_jobs = 2 * int((widths**2).sum())
    between_jobs = (len(widths) - 1) * int(widths.sum()) * min(longest, int(widths.max())) // 2
    check_size(0, machines * (within_jobs + between_jobs))


def _dispatch(durations: np.ndarray, routes: np.ndarray) -> np.ndarray:
    """When each job ends in a greedy schedule.

    The next operation is one that can start soonest, from the job that has the most work left.
    """
    jobs, machines = durations.shape
    done, left = np.zeros(jobs, np.int64), durations.sum(axis=1)
    job_free, machine_free = np.zeros(jobs, np.int64), np.zeros(machines, np.int64)
    for _ in range(durations.size):
        waiting = np.flatnonzero(done < machines)
        starts = np.maximum(job_free[waiting], machine_free[routes[waiting, done[waiting]]])
        job = waiting[np.lexsort((-left[waiting], starts))[0]]
        duration, machine = durations[job, done[job]], routes[job, done[job]]
        job_free[job] = machine_free[machine] = starts.min() + duration
        done[job] += 1
        left[job] -= duration
    return job_free


class _Shop:
    """The variables of a job shop. Operations are numbered job by job, along each route."""

    def __init__(self, durations: np.ndarray, routes: np.ndarray, widths: np.ndarray) -> None:
        self.routes, self.durations = routes, durations.ravel()
        widths = widths.repeat(durations.shape[1])
        self.bounds = np.concatenate([[0], widths.cumsum()])
        earliest = (durations.cumsum(axis=1) - durations).ravel()
        # For each variable, its operation and its starting time.
        self.operations = np.arange(durations.size).repeat(widths)
        self.starts = np.arange(self.bounds[-1]) + (earliest - self.bounds[:-1]).repeat(widths)

    def clashes(self) -> Iterator[np.ndarray]:
        """The pairs of variables that must not both be 1, in batches of two rows."""
        numbers = np.arange(self.routes.size).reshape(self.routes.shape)
        for job in numbers:
            for a, b in pairwise(job):
                yield self._where(a, b, self._delays(a, b) < self.durations[a])
        for machine in np.take_along_axis(numbers, self.routes.argsort(axis=1), axis=1).T:
            for a, b in combinations(machine, 2):
                delays = self._delays(a, b)
                yield self._where(
                    a, b, (-self.durations[b] < delays) & (delays < self.durations[a])
                )

    def _delays(self, a: int, b: int) -> np.ndarray:
        """How long after operation a operation b starts, for each pair of their variables."""
        times_a, times_b = (self.starts[self.bounds[k] : self.bounds[k + 1]] for k in (a, b))
        return times_b - times_a[:, None]

    def _where(self, a: int, b: int, clashing: np.ndarray) -> np.ndarray:
        return (np.argwhere(clashing) + self.bounds[[a, b]]).T.astype(np.int32)


def _pairs(first: np.ndarray, second: np.ndarray, n: int) -> sparse.coo_array:
    return sparse.coo_array((np.ones(len(first), np.int64), (first, second)), shape=(n, n))
