"""Small files and an oracle that the tests of several readers use."""

from contextlib import suppress
from itertools import product

from ge_qubo.errors import InputError

SHARED_LAYOUT = "3 3 / 1 2 3 / 2 3 -2 / 1 3 1"
MARKET = "%%MatrixMarket matrix coordinate"


def optimum(problem):
    values = map(
        problem.evaluate, product((-1 if problem.domain == "spin" else 0, 1), repeat=problem.n)
    )
    return min(values) if problem.sense == "min" else max(values)


def feasible_values(problem, values=(0, 1)):
    """The value of every feasible solution in which the variables have these values."""
    found = {}
    for x in product(values, repeat=problem.n):
        with suppress(InputError):  # for a value outside its variable's bounds
            if not problem.violation(x):
                found[x] = problem.evaluate(x)
    return found
