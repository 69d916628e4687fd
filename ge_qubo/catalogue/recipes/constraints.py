"""The kinds of constraint in a recipe. Each draws rows that a planted solution keeps."""

from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np
from scipy.sparse import coo_array

from ge_qubo.catalogue.graphs import random_edges
from ge_qubo.catalogue.programs.program import Program, numbered, one_hot, side_by_side


class Rows(NamedTuple):
    """matrix @ x, compared with the bounds."""

    matrix: coo_array
    sense: Literal["<=", "==", ">="]
    bounds: np.ndarray


class Plan(NamedTuple):
    """What rows are drawn for."""

    random: Program
    planted: np.ndarray  # the values of the constrained variables; a table overwrites them
    length: int  # of a short row
    rows: int  # how many long rows there are


def groups(plan: Plan) -> list[Rows]:
    """One of each line of a table."""
    table = numbered(len(plan.planted) // plan.length, plan.length)
    plan.planted[:] = one_hot(plan.random.draw(0, plan.length - 1, len(table)), plan.length).ravel()
    return [_lines(plan, table, 1, "==", 1)]


def permutation(plan: Plan) -> list[Rows]:
    table = numbered(plan.length, plan.length)
    plan.planted[:] = one_hot(plan.random.rng.permutation(plan.length), plan.length).ravel()
    return [_lines(plan, np.vstack([table, table.T]), 1, "==", 1)]


def links(plan: Plan) -> list[Rows]:
    """Customers choose one site each, which must be open. The table's first line is the sites."""
    table = numbered(len(plan.planted) // plan.length, plan.length)
    plan.planted[:] = table.ravel() % plan.length == 0
    pairs = side_by_side(table[1:], table[0]).reshape(-1, 2)
    return [_lines(plan, table[1:], 1, "==", 1), _lines(plan, pairs, [1, -1], "<=", 0)]


def counts(plan: Plan) -> list[Rows]:
    """Each variable is in one of the long rows, whose sums are fixed."""
    n = len(plan.planted)
    owners = plan.random.rng.permutation(n) % min(plan.rows, n // 2)
    matrix = coo_array((np.ones(n, np.int64), (owners, np.arange(n))))
    return [Rows(matrix, "==", matrix.tocsr() @ plan.planted)]


def knapsacks(plan: Plan) -> list[Rows]:
    weights = plan.random.draw(1, 50, plan.rows, len(plan.planted))
    return [Rows(coo_array(weights), "<=", weights @ plan.planted)]


def equations(plan: Plan) -> list[Rows]:
    """Long rows of unequal coefficients, few enough to have many solutions."""
    n = len(plan.planted)
    weights = plan.random.draw(1, 30, min(plan.rows, 1 + n // 25), n)
    return [Rows(coo_array(weights), "==", weights @ plan.planted)]


def balances(plan: Plan) -> list[Rows]:
    """A flow: each variable is an arc, and each node has a fixed surplus."""
    n = len(plan.planted)
    nodes = max(2, 2 * n // max(plan.length, 4))
    tails = plan.random.rng.permutation(n) % nodes
    ends = side_by_side(tails, (tails + plan.random.draw(1, nodes - 1, n)) % nodes)
    matrix = coo_array((np.tile([1, -1], n), (ends.ravel(), np.arange(n).repeat(2))), (nodes, n))
    return [Rows(matrix, "==", matrix @ plan.planted)]


def covers(plan: Plan) -> list[Rows]:
    return [_sets(plan, ">=")]


def packings(plan: Plan) -> list[Rows]:
    return [_sets(plan, "<=")]


def partitions(plan: Plan) -> list[Rows]:
    return [_sets(plan, "==")]


def conflicts(plan: Plan) -> list[Rows]:
    """Not both ends of an edge, in a random graph whose degree is the length."""
    pairs = _pairs(plan)
    return [_lines(plan, pairs[plan.planted[pairs].sum(axis=1) < 2], 1, "<=", 1)]


def implications(plan: Plan) -> list[Rows]:
    """x <= y along the edges of a random graph, directed so that there is no cycle."""
    pairs = _pairs(plan)
    pairs = np.take_along_axis(pairs, plan.planted[pairs].argsort(axis=1, kind="stable"), axis=1)
    return [_lines(plan, pairs, [1, -1], "<=", 0)]


def _pairs(plan: Plan) -> np.ndarray:
    n = len(plan.planted)
    return side_by_side(*random_edges(n, min(plan.length, 12, n // 3), plan.random.rng))


def _lines(
    plan: Plan,
    table: np.ndarray,
    weights: int | list[int],
    sense: Literal["<=", "=="],
    bound: int,
) -> Rows:
    """A row for each line of variables in the table."""
    places = (np.arange(len(table)).repeat(table.shape[1]), table.ravel())
    entries = np.broadcast_to(weights, table.shape).astype(np.int64).ravel()
    matrix = coo_array((entries, places), (len(table), len(plan.planted)))
    return Rows(matrix, sense, np.full(len(table), bound))


def _sets(plan: Plan, sense: Literal["<=", "==", ">="]) -> Rows:
    """Random sets with one planted variable each. A variable is in about three."""
    ones, zeros = np.flatnonzero(plan.planted), np.flatnonzero(plan.planted == 0)
    count = max(2, 3 * len(plan.planted) // plan.length)
    others = plan.random.subsets(count, len(zeros), min(plan.length - 1, len(zeros)), "random")
    rows = np.r_[np.arange(count), others.row]
    columns = np.r_[ones[plan.random.draw(0, len(ones) - 1, count)], zeros[others.col]]
    matrix = coo_array((np.ones(len(rows), np.int64), (rows, columns)), (count, len(plan.planted)))
    return Rows(matrix, sense, np.ones(count, np.int64))


class Kind(NamedTuple):
    draw: Callable[[Plan], list[Rows]]
    frequency: float  # in per cent of all recipes
    # The variables form a table or a square, or else the rows are short or long.
    shape: Literal["table", "square", "short", "long"]
    pull: int  # the sign of the costs that make these rows bind, or 0 for either
    # So many flips mend a unit of violation and break nothing else; 0 if there is no such bound.
    flips: int
    takes_integers: bool = False


KINDS = {
    "none": Kind(lambda plan: [], 45, "short", 0, 0, takes_integers=True),
    "groups": Kind(groups, 6, "table", 1, 1),
    "labels": Kind(groups, 4, "table", 1, 1),
    "links": Kind(links, 3, "table", 1, 2),
    "permutation": Kind(permutation, 3, "square", 1, 2),
    "qap": Kind(permutation, 2, "square", 1, 2),
    "tour": Kind(permutation, 2, "square", 1, 2),
    "counts": Kind(counts, 6, "long", 0, 1, takes_integers=True),
    "knapsacks": Kind(knapsacks, 6, "long", -1, 1, takes_integers=True),
    "equations": Kind(equations, 3, "long", 0, 0, takes_integers=True),
    "balances": Kind(balances, 2, "short", 1, 0, takes_integers=True),
    "covers": Kind(covers, 5, "short", 1, 1),
    "packings": Kind(packings, 3, "short", -1, 1),
    "partitions": Kind(partitions, 2, "short", 1, 0),
    "conflicts": Kind(conflicts, 5, "short", -1, 1),
    "implications": Kind(implications, 3, "short", 0, 0, takes_integers=True),
}
