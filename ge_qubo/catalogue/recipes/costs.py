"""A recipe's cost: a graph, weights on its edges, and fields."""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import RandomState
from scipy import sparse

from ge_qubo.catalogue import graphs
from ge_qubo.catalogue.programs.program import distances, nearest
from ge_qubo.catalogue.recipes.choices import UNSIGNED, Recipe
from ge_qubo.problem.limits import check_size

_SCALE_STEP = 30


class Cost(NamedTuple):
    """linear @ x + x @ pairs @ x, to be minimised."""

    linear: np.ndarray
    pairs: sparse.coo_array


def graph_cost(recipe: Recipe, n: int, rng: RandomState) -> Cost:
    u, v = _edges(recipe, n, rng)
    scales = _SCALE_STEP ** (np.arange(n) * recipe.scales // n)
    pull = recipe.kind.pull
    weights = _weights(recipe, len(u), rng) * (scales[np.minimum(u, v)] if recipe.scales > 1 else 1)
    if recipe.weights in UNSIGNED and pull < 0:
        weights = -weights

    # A strong field is a match for all of a variable's couplings, and a weak one for one of them.
    strong = max(2, math.isqrt(2 * len(u) // n))
    size = {"none": 0, "weak": 1, "strong": strong}[recipe.fields]
    fields = size * scales * np.abs(_weights(recipe, n, rng))
    fields *= pull or graphs.draw_weights("pm1", n, rng)
    return Cost(fields, sparse.coo_array((weights, (u, v)), (n, n)))


def table_cost(recipe: Recipe, lines: int, length: int, rng: RandomState) -> Cost:
    """The graph joins lines of a table, and an edge's cost depends on the columns that they choose.

    Labels pay for being equal. In a QAP or a tour, columns are places and pay for their distance.
    """
    linear, between = graph_cost(recipe, lines, rng)
    places = rng.random_sample((length, 2))
    columns = distances(places[:, None], places) * (1 - np.eye(length, dtype=np.int64))
    if recipe.constraints == "labels":
        columns = np.eye(length, dtype=np.int64)
    elif recipe.constraints == "tour":
        steps = np.arange(lines)
        between, linear = sparse.coo_array((steps * 0 + 1, (steps, np.roll(steps, -1)))), 0 * steps
    check_size(lines * length, between.nnz * int(np.count_nonzero(columns)))
    linear = linear.repeat(length) * rng.randint(3, size=lines * length, dtype=np.int64)
    return Cost(linear, sparse.coo_array(sparse.kron(between, sparse.coo_array(columns), "coo")))


def cut_cost(cost: Cost) -> Cost:
    """In bits, where each pair pays its weight if its two variables differ."""
    pairs = cost.pairs
    return Cost(cost.linear + pairs.sum(axis=0) + pairs.sum(axis=1), -2 * pairs)


def convex_cost(cost: Cost, most: int) -> Cost:
    """With squares, so that integers up to `most` are not all best at a bound."""
    sizes = abs(cost.pairs)
    squares = (sizes.sum(axis=0) + sizes.sum(axis=1)) // 4
    pairs = cost.pairs + sparse.diags_array(squares, dtype=squares.dtype)
    return Cost(cost.linear - most * squares, sparse.coo_array(pairs))


def _edges(recipe: Recipe, n: int, rng: RandomState) -> graphs.Edges:
    degree = min(recipe.degree, n - 1)
    match recipe.graph:
        case "dense":
            check_size(n, n * (n - 1) // 2)
            u, v = np.triu_indices(n, 1)
            kept = 100 * rng.random_sample(len(u)) < recipe.between("density", 30, 200)
            return u[kept], v[kept]
        case "random":
            return graphs.random_edges(n, degree, rng)
        case "hubs":
            return graphs.hub_edges(n, degree, rng)
        case "planar":
            return graphs.planar_edges(n, rng)
        case "geometric":
            check_size(n, n * degree)
            points = rng.random_sample((n, 2))
            near = nearest(points, points, degree + 1)
            return graphs.simple_edges(np.arange(n).repeat(degree + 1), near.ravel(), n)
        case "lattice" | "cubic":
            axes = 2 if recipe.graph == "lattice" else 3
            side = round(n ** (1 / axes))
            u, v = graphs.torus_edges((-(-n // side ** (axes - 1)), *[side] * (axes - 1)))
            return u[v < n], v[v < n]  # the last layer may be short
    return np.zeros(0, np.int32), np.zeros(0, np.int32)


def _weights(recipe: Recipe, size: int, rng: RandomState) -> np.ndarray:
    match recipe.weights:
        case "gaussian":
            return graphs.draw_weights("gaussian", size, rng)
        case "one" | "pm1" | "wide" as law:
            return graphs.draw_weights(law, size, rng).astype(np.int64)
        case "heavy":  # one in k is over 10 k
            sizes = 10_000 // rng.randint(1, 1001, size, np.int64)
        case _:
            sizes = rng.randint(1, 101, size, np.int64)
    return sizes if recipe.weights == "positive" else sizes * graphs.draw_weights("pm1", size, rng)
