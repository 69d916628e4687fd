"""Programs with integers from 0 to `most`, with quadratic rows, or with costs of higher order."""

import math
from typing import Literal

import numpy as np

from ge_qubo.catalogue.programs.program import (
    Program,
    check_range,
    generator,
    numbered,
    side_by_side,
)

_LARGEST = 1000  # of `most`, so that products stay exact


def _amounts(program: Program, n: int, most: int, used: float) -> tuple[np.ndarray, np.ndarray]:
    """Upper bounds from half of `most` up, and planted values, of which `used`% are above 0."""
    check_range(1, _LARGEST, most=most)
    upper = program.draw((most + 1) // 2, most, n)
    return upper, program.draw(1, upper, n) * program.chance(used, n)


def _weighted_rows(program: Program, n: int, count: int, length: int) -> list[np.ndarray]:
    """The rows, the variables and the weights of some random rows."""
    members = program.subsets(count, n, length, "random")
    return [members.row, members.col, program.draw(1, 50, members.nnz)]


def _loads(count: int, rows: np.ndarray, terms: np.ndarray) -> np.ndarray:
    return np.bincount(rows.ravel(), terms.ravel(), count).astype(np.int64)


@generator
def integer_knapsack(
    n: int,
    rows: int = 10,
    length: int = 50,
    most: int = 10,
    form: Literal["packing", "covering", "mixed"] = "packing",
    seed: int = 1,
) -> Program:
    """Declared: amounts of most profit within capacities, or of least cost that meet demands."""
    program = Program(n, 2 * rows * min(length, n), seed, "min" if form == "covering" else "max")
    upper, planted = _amounts(program, n, most, used=50)
    row, x, weights = _weighted_rows(program, n, rows, length)
    program.variables(planted, program.costs("correlated", _loads(n, x, weights)), upper)
    loads = _loads(rows, row, weights * planted[x])
    demands = program.chance({"packing": 0, "covering": 100, "mixed": 30}[form], rows)
    low, high = np.where(demands, loads, -np.inf), np.where(demands, np.inf, loads)
    program.rows((row, x, weights), low=low, high=high)
    return program


@generator
def lots(
    n: int, most: int = 20, degree: int = 6, window: float = 1, groups: int = 0, seed: int = 1
) -> Program:
    """Declared: order lots at a convex cost, and spend a budget to within `window` per cent."""
    check_range(0, 100, window=window)
    program = Program(n, 4 * n * degree + 2 * n, seed)
    upper, planted = _amounts(program, n, most, used=50)
    x = program.variables(planted, -most * degree * program.draw(0, 10, n), upper)
    # Each pair costs a square, (a x + b y)^2, so that the whole is convex.
    pairs = program.draw(0, n - 1, (n * degree + 1) // 2, 2)
    a = program.draw(-2, 4, *pairs.shape)
    program.pair_costs(pairs[:, :, None], pairs[:, None, :], a[:, :, None] * a[:, None, :])
    program.pair_costs(x, x, program.draw(1, 5, n))
    prices = program.draw(10, 200, n)
    budget = int(prices @ planted)
    program.sums(x, prices, low=math.floor(budget * (1 - window / 100)), high=budget)
    if groups:
        group = x % groups
        program.rows((group, x, 1), high=np.bincount(group, planted) + most)
    return program


@generator
def transshipment(
    nodes: int, degree: int = 4, most: int = 20, charge: int = 0, convex: int = 0, seed: int = 1
) -> Program:
    """Declared: whole flows that balance every node, perhaps with fixed or convex costs."""
    check_range(2, math.inf, nodes=nodes)
    check_range(0, _LARGEST, charge=charge, convex=convex)
    arcs = nodes * degree
    program = Program(2 * arcs, 4 * arcs, seed)
    upper, planted = _amounts(program, arcs, most, used=40)
    tails, lengths = numbered(arcs) // degree, program.draw(1, 100, arcs)
    heads = (tails + program.draw(1, nodes - 1, arcs)) % nodes
    x = program.variables(planted, lengths, upper)
    program.pair_costs(x, x, program.draw(0, convex, arcs))
    supplies = _loads(nodes, tails, planted) - _loads(nodes, heads, planted)
    program.rows((tails, x, 1), (heads, x, -1), low=supplies, high=supplies)
    if charge:
        opened = program.variables(planted > 0, charge * lengths)
        program.rows((x, x, 1), (x, opened, -upper), high=0)
    return program


@generator
def cutting_stock(
    widths: int, patterns: int = 0, cuts: int = 4, most: int = 30, surplus: int = 0, seed: int = 1
) -> Program:
    """Declared: cut the least stock into the pieces that are ordered, with `surplus` to spare."""
    patterns = patterns or 8 * widths
    program = Program(patterns, patterns * cuts, seed)
    upper, planted = _amounts(program, patterns, most, used=25)
    pieces = program.draw(0, widths - 1, patterns, cuts)
    needed = program.draw(10, 100, widths)[pieces].sum(axis=1)
    x = program.variables(planted, 50 * (needed // 50 + 1), upper)[:, None]  # stock comes in 50s
    orders = _loads(int(pieces.max()) + 1, pieces, planted[:, None].repeat(cuts, axis=1))
    program.rows((pieces, x, 1), low=orders, high=orders + surplus)
    return program


@generator
def polynomial(
    n: int,
    order: int = 3,
    ratio: int = 4,
    most: int = 1,
    rows: int = 0,
    length: int = 8,
    row_order: int = 2,
    equations: int = 0,
    seed: int = 1,
) -> Program:
    """Declared: a cost with products of up to `order` variables, and rows of products."""
    check_range(1, 6, order=order, row_order=row_order)
    check_range(1, 20, most=most)
    check_range(0, 100, equations=equations)
    program = Program(n, n * ratio * order**2 + 3 * rows * length * row_order, seed)
    upper, planted = _amounts(program, n, most, used=50)
    program.variables(planted, program.draw(-50, 50, n), upper)
    for degree in range(2, order + 1):
        program.product_costs(
            program.draw(0, n - 1, n * ratio, degree), program.draw(-20, 20, n * ratio)
        )
    if rows:  # a row's products share a few variables, which also have linear terms
        row, members = numbered(rows, 1), program.draw(0, n - 1, rows, length)
        factors = side_by_side(*(np.roll(members, k, axis=1) for k in range(row_order)))
        linear, weights = program.draw(-5, 9, rows, length), program.draw(-5, 9, rows, length)
        loads = (linear * planted[members] + weights * planted[factors].prod(axis=2)).sum(axis=1)
        low = np.where(program.chance(equations, rows), loads, -np.inf)
        program.rows((row, members, linear), products=(row, factors, weights), low=low, high=loads)
    return program
