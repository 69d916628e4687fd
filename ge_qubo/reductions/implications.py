"""Presolve that reads several rows together: equal variables, dominance and cliques.

It works on the plain rows of `row_presolve`. Only `needless_values` loses feasible solutions, and
it keeps an optimum (Achterberg et al. 2020).
"""

import numpy as np
from scipy.sparse import csr_array

from ge_qubo import kernels
from ge_qubo.kernels.constrained.layouts import TOLERANCE
from ge_qubo.model.quadratic import Quadratic
from ge_qubo.model.substitution import Substitution
from ge_qubo.problem.pairs import Pairs, row_blocks
from ge_qubo.problem.rows import Rows
from ge_qubo.reductions.row_presolve import FREE, plain_rows

_EFFORT = 20  # steps for each entry of the rows, beyond which dominance is not looked for


def equal_variables(rows: Rows) -> Substitution | None:
    """The variables on each cycle of implications are equal or opposite. None without a cycle."""
    from scipy.sparse.csgraph import connected_components  # slow to import

    pairs, n = rows.chosen(rows.lengths == 2).over_literals()[0], rows.matrix.shape[1]
    first, second = pairs.matrix.indices.reshape(-1, 2).T  # not both may be true
    ends = np.r_[first, second], np.r_[second, first] ^ 1
    graph = csr_array((np.ones(len(ends[0]), bool), ends), (2 * n, 2 * n))
    count, components = connected_components(graph, connection="strong")
    if count == 2 * n or (components[::2] == components[1::2]).any():  # or x implies its opposite
        return None
    leaders = np.unique(components, return_index=True)[1][components[1::2]]
    kept, places = np.unique(leaders >> 1, return_inverse=True)
    return Substitution((1 - (leaders & 1)).astype(np.int8), places, len(kept))


def needless_values(rows: Rows, couplings: Pairs, fields: np.ndarray) -> np.ndarray:
    """Each variable's value if that never costs more and never breaks a row, and else FREE."""
    n = len(fields)
    harms = np.bincount(rows.over_literals()[0].matrix.indices, minlength=2 * n).reshape(n, 2) > 0
    blocks = row_blocks(n) if isinstance(couplings, np.ndarray) else [slice(None)]
    sizes = np.concatenate([[0], *(abs(couplings[b].astype(np.int64)).sum(axis=1) for b in blocks)])
    is_best = np.column_stack([fields <= -sizes[1:], fields >= sizes[1:]]) & ~harms
    return np.select(list(is_best.T), [0, 1], FREE).astype(np.int8)


def undominated(rows: Rows) -> Rows:
    """Without each count that another implies, as x + y >= 1 does x + y + z >= 1."""
    sides, owners = rows.over_literals()
    is_count = sides.per_row(np.logical_and, sides.matrix.data == 1)
    sides, owners = sides.chosen(is_count), owners[is_count]
    uses = np.bincount(sides.matrix.indices).astype(np.float64)
    if uses @ uses > 1e6 + _EFFORT * sides.matrix.nnz:
        return rows
    shared = (sides.matrix @ sides.matrix.T).tocoo()
    (a, b), lengths, most = shared.coords, sides.lengths, sides.high + TOLERANCE
    implies = lengths[b] - shared.data + sides.high[a] <= most[b]
    is_implied = lengths[a] - shared.data + sides.high[b] <= most[a]
    gone = owners[np.unique(b[implies & (~is_implied | (a < b))])]
    count, all_sides = len(rows.low), rows.over_literals()[1]
    return rows.chosen(np.bincount(gone, minlength=count) < np.bincount(all_sides, minlength=count))


def with_cliques(rows: Rows) -> Rows:
    """With x + y + z <= 1 for the rows x + y <= 1 of a clique, if that halves their entries."""
    ones = rows.per_row(np.logical_and, rows.matrix.data == 1)
    is_pair = ones & (rows.lengths == 2) & (rows.low <= 0) & (rows.high == 1)
    pairs, n = rows.matrix[is_pair], rows.matrix.shape[1]
    if not pairs.nnz:
        return rows
    graph = (pairs.T @ pairs).tocsr().sorted_indices()
    graph.setdiag(0)
    graph.eliminate_zeros()
    cover = kernels.cliques.new_cover(np.full(n, -np.inf), pairs.nnz // 2)
    edges = Quadratic(np.zeros(n), graph, 0, 0).storage
    count = kernels.cliques.take_lightest(edges, cover, 0.5, 0.5)
    if not count:
        return rows
    starts = cover.starts[: count + 1]
    matrix = csr_array((np.ones(starts[-1]), cover.members[: starts[-1]], starts), (count, n))
    cliques = Rows.of(matrix.sorted_indices(), np.zeros(count), np.ones(count))
    cliques = cliques._replace(weights=np.full(count, rows.weights[is_pair].min()))
    return plain_rows(Rows.joined(n, [rows.chosen(~is_pair), cliques]))
