"""The work that a problem gets when the user names no budget."""

import math

from ge_qubo.problem.problem import Problem
from ge_qubo.reductions.prepare import Prepared

_LEAST_RUN = 1e6  # in which an algorithm of several parts gets past setting them up
_LEAST_CONSTRAINED_RUN = 1e7  # in which it can also find its way into the constraints


def default_work(problem: Problem) -> int:
    """Milliseconds for tens of variables, about a second for a thousand, ten for millions."""
    n = problem.bits
    work = max(min(5e6 + 1e3 * n**2, 3e9), 5000 * n + 100 * problem.pair_count)
    if problem.declared or problem.kind == "program":  # even a few variables can be hard then
        work += 3e8 + 5000 * problem.entries
    return int(work)


def work_of_a_read(prepared: Prepared, reads: int, is_replica: bool = False) -> int:
    """Many reads take less than one alone, since who asks for them wants variety, and soon.

    Each still gets enough for a real search: a thousand sweeps or so.
    """
    problem, model = prepared.problem, prepared.model
    alone = default_work(problem)
    least = 2000.0 * model.n + 25 * problem.pair_count
    if model.hard:
        least += _LEAST_CONSTRAINED_RUN + 500 * problem.entries
    elif not is_replica:
        least += _LEAST_RUN
    return int(min(alone, max(alone / (reads * math.sqrt(reads)), least)))
