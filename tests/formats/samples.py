"""Small files and an oracle that the tests of several readers use."""

from itertools import product

SHARED_LAYOUT = "3 3 / 1 2 3 / 2 3 -2 / 1 3 1"
MARKET = "%%MatrixMarket matrix coordinate"


def optimum(problem):
    values = map(
        problem.evaluate, product((-1 if problem.domain == "spin" else 0, 1), repeat=problem.n)
    )
    return min(values) if problem.sense == "min" else max(values)
