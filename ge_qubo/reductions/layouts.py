"""A model's cost and constraints, laid out for the kernels of each neighbourhood."""

import math
from dataclasses import replace
from random import Random
from typing import Any

import numpy as np
from scipy.sparse import coo_array, csr_array, triu, vstack

from ge_qubo.kernels.constrained.layouts import (
    FORBIDDEN,
    LARGEST_COST,
    Cost,
    Grid,
    Lists,
    Ring,
    Slack,
    System,
)
from ge_qubo.kernels.layout import Couplings, Dense, Sparse, aligned_zeros, padded
from ge_qubo.kernels.weighting.ledger import Program
from ge_qubo.model.constraints import Constraints
from ge_qubo.model.model import Model
from ge_qubo.model.quadratic import Quadratic
from ge_qubo.problem.rows import AT_MOST_ONE, ONE_HOT, Rows
from ge_qubo.reductions.recognition.products import less_products

_NEAR = 10  # nodes that a tour's moves try to join each node to
_DENSE_FROM = 1 / 24  # of the cost's pairs
_COVERED = 0.9  # of the variables in groups, by the disjoint ones, for moves to keep those
_CONFLICT_WEIGHT = 0.5  # at first, as a share of what a choice within a group typically costs
_MOST_CONFLICTS = 100  # for each entry of the rows; a long row is better left as one


def ring_of(model: Model) -> Ring:
    assert model.constraints is not None
    legs = model.constraints.legs
    legs = np.rint(legs * _factor(np.abs(legs).max())).astype(np.int32)
    others = np.where(np.eye(len(legs), dtype=bool), FORBIDDEN, legs)
    near = np.argsort(others, kind="stable")[:, : min(_NEAR, len(legs) - 1)].astype(np.int32)
    return Ring(np.array(model.constraints.grid), legs, near.copy(), bool((legs == legs.T).all()))


def grid_of(model: Model) -> Grid:
    q, found = _oriented(model)
    return _grid(q, found.grid)


def system_of(model: Model) -> System:
    q, found = _oriented(model)
    return _system(*_with_conflicts(q, found)) if model.hard else _system(_bare(q, found), found)


def program_of(model: Model) -> Program:
    q, found = _oriented(model)
    if not model.hard:
        q, (i, j) = _bare(q, found), found.conflicts.T
        clashes = coo_array((q.pairs[i, j] if len(i) else np.zeros(0), (i, j)), (q.n, q.n))
        q = q.less(np.zeros(q.n), (clashes + clashes.T).tocsr())
    rows = all_rows(found)
    longest = np.argsort(-rows.lengths, kind="stable")[: np.count_nonzero(rows.lengths)]
    rows = Rows._make(part[longest] for part in rows)
    lists = as_lists(rows.matrix, largest_first=True)
    numbered = np.arange(len(lists.items)), lists.items, lists.starts
    columns = as_lists(csr_array(numbered, rows.matrix.shape).T.tocsr())
    places = columns.values.astype(np.int64)
    pairs, grain = _weighted_pairs(q, has_integers=found.integers.nnz > 0)
    return Program(
        pairs=pairs,
        linear=np.rint(q.linear * _cost_factor(q) / grain) * grain * ~found.slack,
        rows=lists,
        columns=columns._replace(values=lists.values[places]),
        places=places,
        low=np.where(rows.low > rows.load_range()[0], rows.low, -np.inf),
        high=np.where(rows.high < rows.load_range()[1], rows.high, np.inf),
        **_integers(q, found),
        **_signatures(rows),
        is_free=~found.slack,
        slack=_slack(found),
    )


def _weighted_pairs(q: Quadratic, has_integers: bool) -> tuple[Couplings, float]:
    """The pairs of a weighted search, and the grain to which its linear terms are rounded.

    The grain is so coarse that doubles add up a cost without drifting. The square of a wide
    integer has terms that span more than 32 bits, so there the pairs are doubles of that grain.
    """
    if not (has_integers and np.count_nonzero(q.weights)):
        return _cost(q).pairs, 1 / 64
    factor = _cost_factor(q)
    grain = 2.0 ** np.ceil(np.log2(factor * (q.row_sizes() + np.abs(q.linear)).sum()) - 53)
    return _rounded_pairs(q, q.n, factor / grain, np.float64(grain)), grain


def _integers(q: Quadratic, found: Constraints) -> dict[str, Any]:
    bits, integer_of = (
        as_lists(found.integers),
        np.full(q.n, -1, np.int32),
    )
    integer_of[bits.items] = np.arange(len(bits.starts) - 1).repeat(np.diff(bits.starts))
    first = bits.starts[:-1]
    pairs = q.pairs[bits.items[first], bits.items[first + 1]] if len(first) else np.zeros(0)
    curvatures = _cost_factor(q) * pairs / (2 * bits.values[first + 1])
    return {"integers": bits, "integer_of": integer_of, "curvatures": curvatures}


def _signatures(rows: Rows) -> dict[str, Any]:
    """A random combination, modulo 2^64, of the equations in whole numbers of unequal size."""
    sizes = np.abs(rows.matrix.data)
    is_uneven = rows.per_row(np.maximum, sizes) > rows.per_row(np.minimum, sizes)
    rows = rows.chosen(
        is_uneven & (rows.low == rows.high) & rows.per_row(np.logical_and, sizes % 1 == 0)
    )
    factors = np.frombuffer(Random(0).randbytes(8 * len(rows.low)), "<i8")
    signatures = factors @ rows.matrix.astype(np.int64)
    # Open addressing. Of many variables with one signature, a few will do.
    listed = np.flatnonzero(signatures)
    table = np.full(1 << (8 * len(listed)).bit_length(), -1, np.int32)
    for probe in range(4):
        places = (np.abs(signatures[listed]) >> 20) + probe & len(table) - 1
        is_free = table[places] < 0
        taken, firsts = np.unique(places[is_free], return_index=True)
        table[taken] = listed[is_free][firsts]
        listed = listed[table[places] != listed]
    total = int(factors @ rows.low.astype(np.int64))
    return {"signatures": signatures, "by_signature": table, "total": total}


def all_rows(found: Constraints) -> Rows:
    """Without slack bits, and with products and conflicts as rows too."""
    n, (z, x, y) = len(found.slack), found.products.T
    parts = [
        found.rows._replace(matrix=_only(found.rows.matrix, ~found.slack)),
        Rows.at_most(n, (z, x), (1, -1), 0),
        Rows.at_most(n, (z, y), (1, -1), 0),
        Rows.at_most(n, (x, y, z), (1, 1, -1), 1),
        Rows.at_most(n, tuple(found.conflicts.T), (1, 1), 1),
    ]
    return Rows.joined(n, parts)


def _bare(q: Quadratic, found: Constraints) -> Quadratic:
    """The cost without the penalties of the rows and products that were recognised in it."""
    rows, heaviest = found.rows, q.row_maxima()
    # Slack bits have by far the heaviest pairs, whose rounding may outweigh whole costs.
    largest = q.without(found.slack).row_maxima().max()
    errors = q.precision * (q.row_sizes() + np.abs(q.linear))
    q = replace(q, noise=max(q.noise - q.precision * (heaviest.max() - largest), 0))
    q = q.less_squares(rows.matrix, rows.weights, rows.centres)
    q = less_products(q, found.products, found.product_weights).without(found.slack)
    q.linear[np.abs(q.linear) <= errors + q.noise] = 0
    return q


def _oriented(model: Model) -> tuple[Quadratic, Constraints]:
    """The cost, in the variables that the constraints speak of."""
    q, found = Quadratic.of_model(model), model.constraints
    assert found is not None
    return q.complemented() if found.complemented else q, found


def _with_conflicts(q: Quadratic, found: Constraints) -> tuple[Quadratic, Constraints]:
    """Where groups exclude each other's members a few at a time, the pairs become conflicts.

    Tabu search then moves only the groups that clash, and learns a weight for each pair.
    """
    rows, sizes = found.rows, found.rows.lengths
    exclusive, one_hot = rows.kinds == AT_MOST_ONE, rows.matrix[rows.kinds == ONE_HOT]
    is_choice = (exclusive | (rows.kinds == ONE_HOT)).all() and (one_hot.sum(axis=0) == 1).all()
    pairwise = 2 * np.count_nonzero(sizes[exclusive] <= 4) > np.count_nonzero(exclusive)
    few = sizes[exclusive] @ sizes[exclusive] <= _MOST_CONFLICTS * rows.matrix.nnz
    if found.grid.size or q.weights.any() or not (is_choice and pairwise and few):
        return q, found
    clashing = (rows.matrix[exclusive].T @ rows.matrix[exclusive]).tocsr().sorted_indices()
    clashing.setdiag(0)
    clashing.eliminate_zeros()
    means = one_hot @ q.linear / one_hot.sum(axis=1)
    linear = q.linear - means @ one_hot
    spread = np.abs(linear[np.abs(linear) > 1e-12 * np.abs(q.linear)])
    clashing.data[:] = _CONFLICT_WEIGHT * spread.mean() if len(spread) else 1
    conflicts = np.column_stack(triu(clashing).nonzero()).astype(np.int64)
    found = replace(found, rows=rows.chosen(~exclusive), conflicts=conflicts)
    return replace(q, linear=linear, pairs=clashing), found


def _factor(largest: float) -> float:
    """A power of two that takes `largest` near to LARGEST_COST, so that whole costs stay exact."""
    return math.ldexp(LARGEST_COST, -max(math.frexp(largest)[1], -900))


def _cost_factor(q: Quadratic) -> float:
    return _factor((q.row_sizes() + np.abs(q.linear)).max())


def _cost(q: Quadratic, extra: tuple[int, ...] = ()) -> Cost:
    """`q` in integers, and after its variables some lone ones with these costs."""
    factor = _cost_factor(q)
    linear = np.r_[np.rint(q.linear * factor), extra].astype(np.int32)
    return Cost(_rounded_pairs(q, len(linear), factor, np.int32(1)), linear)


def _rounded_pairs(q: Quadratic, n: int, factor: float, unit: np.number) -> Couplings:
    """The pairs times `factor` as whole numbers of `unit`, in its type, among n variables."""
    if np.count_nonzero(q.weights) > _DENSE_FROM * n**2:
        matrix = q.pairs if isinstance(q.pairs, np.ndarray) else q.pairs.toarray()
        rows = aligned_zeros((n, padded(n)), type(unit))
        rows[: q.n, : q.n] = np.rint(matrix * factor)
        return Dense(np.multiply(rows, unit, out=rows))
    lists = csr_array(q.pairs).sorted_indices()
    starts = np.pad(lists.indptr, (0, n - q.n), "edge").astype(np.int64)
    weights = np.rint(lists.data * factor).astype(type(unit)) * unit
    return Sparse(starts, lists.indices.astype(np.uint32), weights)


def _grid(q: Quadratic, grid: np.ndarray) -> Grid:
    rows, columns = np.nonzero(grid >= 0)
    order = np.argsort(grid[rows, columns])
    row_of, column_of = rows[order], columns[order]
    if isinstance(q.pairs, np.ndarray):
        pairs = q.pairs * ((row_of[:, None] != row_of) & (column_of[:, None] != column_of))
    else:
        listed = q.pairs.tocoo()
        i, j = listed.coords
        apart = (row_of[i] != row_of[j]) & (column_of[i] != column_of[j])
        pairs = csr_array((listed.data[apart], (i[apart], j[apart])), listed.shape)
    # Every permutation pays what is the same all along a one-hot line, penalties included.
    visits = np.where(grid >= 0, q.linear[grid], np.inf)
    visits -= visits.min(axis=1, keepdims=True)
    if len(grid) == grid.shape[1]:
        visits -= visits.min(axis=0)
    cost = _cost(replace(q, linear=visits[row_of, column_of], pairs=pairs), (0, FORBIDDEN))
    cells = np.full((grid.shape[1], grid.shape[1]), q.n, np.int32)
    cells[: len(grid)] = np.where(grid >= 0, grid, q.n + 1)
    return Grid(cost, cells)


def _system(q: Quadratic, constraints: Constraints) -> System:
    rows, slack, (z, first, second) = constraints.rows, constraints.slack, constraints.products.T
    movable = ~slack
    movable[z] = False
    loads = _only(rows.matrix, ~slack)
    kept = _kept_groups(rows._replace(matrix=loads), movable)
    loose = movable & (np.bincount(loads[kept].indices, minlength=q.n) == 0)
    groups = vstack([loads[kept], csr_array(loose[None].astype(float))], "csr")
    group_of = np.full(q.n, -1, np.int32)
    group_of[groups.indices] = np.arange(len(kept) + 1).repeat(np.diff(groups.indptr))
    soft = np.setdiff1d(np.arange(len(rows.kinds)), kept)
    factors = np.zeros((q.n, 2), np.int32)
    factors[z] = constraints.products[:, 1:]
    uses = coo_array((np.ones(2 * len(z)), (np.r_[first, second], np.r_[z, z])), (q.n, q.n))
    return System(
        cost=_cost(q),
        movable=np.flatnonzero(movable).astype(np.int32),
        group_of=group_of,
        groups=as_lists(groups),
        least=np.r_[rows.low[kept], -1].astype(np.int32),
        most=np.r_[rows.high[kept], q.n + 1].astype(np.int32),
        rows=as_lists(loads[soft]),
        columns=as_lists(loads[soft].T.tocsr()),
        low=rows.low[soft],
        high=rows.high[soft],
        factors=factors,
        products=as_lists(uses.tocsr()),
        derived=z.astype(np.int32),
        conflicts=_conflicts(constraints.conflicts, q),
        slack=_slack(constraints),
    )


def _slack(found: Constraints) -> Slack:
    rows = found.rows.chosen(abs(found.rows.matrix) @ found.slack)
    bits, loads = (_only(rows.matrix, each) for each in (found.slack, ~found.slack))
    return Slack(as_lists(bits, largest_first=True), as_lists(loads), rows.centres)


def _conflicts(pairs: np.ndarray, q: Quadratic) -> Lists:
    i, j = np.vstack([pairs, pairs[:, ::-1]]).T
    weights = np.rint(q.pairs[i, j] * _cost_factor(q)) if len(i) else np.zeros(0)
    return as_lists(coo_array((weights, (i, j)), (q.n, q.n)).tocsr())


def _only(matrix: csr_array, variables: np.ndarray) -> csr_array:
    part = matrix.copy()
    part.data[~variables[part.indices]] = 0
    part.eliminate_zeros()
    return part


def _kept_groups(rows: Rows, movable: np.ndarray) -> np.ndarray:
    """Disjoint groups, exact ones first. None where they overlap at random."""
    groups = np.flatnonzero(rows.kinds >= ONE_HOT)
    exact = groups[rows.kinds[groups] != AT_MOST_ONE]
    sizes, starts = np.diff(rows.matrix.indptr), rows.matrix.indptr
    candidates, free, kept = exact if len(exact) else groups, movable.copy(), []
    for r in candidates[np.argsort(-sizes[candidates], kind="stable")]:
        members = rows.matrix.indices[starts[r] : starts[r + 1]]
        if free[members].all():
            free[members] = False
            kept.append(r)
    involved = len(np.unique(rows.matrix[candidates].indices))
    return np.array(kept if sizes[kept].sum() >= _COVERED * involved else [], np.int64)


def as_lists(matrix: csr_array, largest_first: bool = False) -> Lists:
    starts, order = matrix.indptr.astype(np.int64), np.arange(matrix.nnz)
    if largest_first:
        owners = np.arange(matrix.shape[0]).repeat(np.diff(starts))
        order = np.lexsort((-np.abs(matrix.data), owners))
    return Lists(starts, matrix.indices[order].astype(np.int32), matrix.data[order].astype(float))
