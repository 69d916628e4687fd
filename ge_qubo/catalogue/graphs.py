"""Random Max-Cut graphs and spin glasses."""

import math
from collections.abc import Callable
from typing import Literal

import numpy as np
from numpy.random import PCG64, RandomState

from ge_qubo.errors import InputError
from ge_qubo.problem.assembly import mirror_upper
from ge_qubo.problem.coefficients import narrowed
from ge_qubo.problem.limits import check_dense_size, check_size
from ge_qubo.problem.problem import Problem

Weights = Literal["one", "pm1", "wide", "gaussian"]
Edges = tuple[np.ndarray, np.ndarray]

WIDEST = 100_000


def stream(seed: int) -> RandomState:
    """Unlike a Generator's, these methods are promised to give the same values in every numpy."""
    return RandomState(PCG64(seed))


def torus(
    rows: int, columns: int = 0, layers: int = 1, weights: Weights = "pm1", seed: int = 1
) -> Problem:
    """Max-Cut on a grid that wraps round, like G11; square unless columns is given."""
    shape = (layers, rows, columns or rows)
    return _maxcut(math.prod(shape), torus_edges(shape), weights, stream(seed))


def random(n: int, degree: float = 6, weights: Weights = "one", seed: int = 1) -> Problem:
    """Max-Cut on a uniform random graph of that mean degree, like G1, G22 and G55."""
    rng = stream(seed)
    return _maxcut(n, random_edges(n, degree, rng), weights, rng)


def hubs(n: int, degree: float = 6, weights: Weights = "one", seed: int = 1) -> Problem:
    """Max-Cut on a graph whose degrees follow a power law with exponent 3."""
    rng = stream(seed)
    return _maxcut(n, hub_edges(n, degree, rng), weights, rng)


def planar(n: int, weights: Weights = "one", seed: int = 1) -> Problem:
    """Max-Cut on the union of two random planar graphs, like G14."""
    rng = stream(seed)
    return _maxcut(n, planar_edges(n, rng), weights, rng)


def glass(n: int, weights: Weights = "pm1", seed: int = 1) -> Problem:
    """An Ising spin glass in which all spins interact (Sherrington and Kirkpatrick)."""
    check_dense_size(n)
    rng = stream(seed)
    dtype = {"wide": np.int32, "gaussian": np.float64}.get(weights, np.int8)
    pairs = np.zeros((n, n), dtype)
    for i in range(n):
        pairs[i, i + 1 :] = draw_weights(weights, n - 1 - i, rng)
    mirror_upper(pairs)
    return Problem("ising", "min", np.zeros(n, np.int64), narrowed(pairs))


def ring(n: int, decay: float = 2.5, seed: int = 1) -> Problem:
    """A spin glass on a circle, whose Gaussian couplings fall as the distance to the -decay."""
    check_dense_size(n)
    rng, pairs, steps = stream(seed), np.zeros((n, n), np.int32), np.arange(1.0, n)
    strengths = WIDEST * np.minimum(steps, n - steps) ** -decay
    for i in range(n):
        pairs[i, i + 1 :] = np.rint(rng.standard_normal(n - 1 - i) * strengths[: n - 1 - i])
    mirror_upper(pairs)
    return Problem("ising", "min", np.zeros(n, np.int64), narrowed(pairs))


def random_edges(
    n: int, degree: float, rng: RandomState, draw_ends: Callable[[int], np.ndarray] | None = None
) -> Edges:
    """n * degree / 2 different edges, whose ends are uniform unless `draw_ends` gives them."""
    check_size(n)
    if degree > n - 1:
        raise InputError(f"with {n} vertices the degree is at most {n - 1}, not {degree}")
    wanted, possible = round(n * degree / 2), n * (n - 1) // 2
    check_size(n, wanted)
    if 2 * wanted > possible:  # drawing until enough differ would take too long
        chosen = rng.permutation(possible)[:wanted]
        rows, columns = np.triu_indices(n, 1)
        return rows[chosen], columns[chosen]
    draw = draw_ends or (lambda size: rng.randint(n, size=size, dtype=np.int64))
    keys = np.empty(0, np.int64)
    while missing := wanted - len(keys):
        keys = _distinct(np.concatenate([keys, _keys(draw(missing), draw(missing), n)]))
    return _edges(keys, n)


def hub_edges(n: int, degree: float, rng: RandomState) -> Edges:
    return random_edges(n, degree, rng, lambda size: n * rng.random_sample(size) ** 2)


def torus_edges(shape: tuple[int, ...]) -> Edges:
    check_size(n := math.prod(shape))
    grid = np.arange(n).reshape(shape)
    neighbours = np.concatenate([np.roll(grid, -1, axis).ravel() for axis in range(grid.ndim)])
    return simple_edges(np.tile(grid.ravel(), grid.ndim), neighbours, n)


def planar_edges(n: int, rng: RandomState) -> Edges:
    check_size(n)
    ends = np.concatenate([_triangulation(n, rng), _triangulation(n, rng)])
    ends = ends[rng.random_sample(len(ends)) < 0.99]  # the density of G-set's planar graphs
    return simple_edges(ends[:, 0], ends[:, 1], n)


def simple_edges(u: np.ndarray, v: np.ndarray, n: int) -> Edges:
    """The edges between these ends, without loops or repeats."""
    return _edges(_distinct(_keys(u, v, n)), n)


def _keys(u: np.ndarray, v: np.ndarray, n: int) -> np.ndarray:
    """One number for each edge that is no loop, the same whichever end comes first."""
    u, v = u.astype(np.int64, copy=False), v.astype(np.int64, copy=False)
    return (np.minimum(u, v) * n + np.maximum(u, v))[u != v]


def _distinct(keys: np.ndarray) -> np.ndarray:
    """Like numpy.unique, whose hashing is many times slower on millions of integers."""
    keys = np.sort(keys)
    return keys[np.diff(keys, prepend=-1) != 0]


def _edges(keys: np.ndarray, n: int) -> Edges:
    return (keys // n).astype(np.int32), (keys % n).astype(np.int32)


def _triangulation(n: int, rng: RandomState) -> np.ndarray:
    """Put each new vertex into a random face, and join it to the three corners."""
    edges = [(u, v) for v in range(min(n, 3)) for u in range(v)]
    faces = [(0, 1, 2), (0, 1, 2)]  # the inside and the outside
    for vertex, draw in enumerate(rng.random_sample(max(n - 3, 0)).tolist(), 3):
        chosen = int(draw * len(faces))
        a, b, c = faces[chosen]
        faces[chosen] = (a, b, vertex)
        faces += [(a, c, vertex), (b, c, vertex)]
        edges += [(a, vertex), (b, vertex), (c, vertex)]
    return np.array(edges, np.int64).reshape(-1, 2)


def draw_weights(kind: Weights, size: int, rng: RandomState) -> np.ndarray:
    if kind == "one":
        return np.ones(size, np.int8)
    if kind == "gaussian":
        return rng.standard_normal(size)
    signs = 2 * rng.randint(2, size=size, dtype=np.int8) - 1
    return signs * rng.randint(1, WIDEST + 1, size, np.int32) if kind == "wide" else signs


def _maxcut(n: int, edges: Edges, weights: Weights, rng: RandomState) -> Problem:
    values = draw_weights(weights, len(edges[0]), rng)
    return Problem.from_entries(n, *edges, values, kind="cut", sense="max")
