"""A model's rows as clauses and knapsacks over literals, for the conflict-driven search."""

import numpy as np
from scipy.sparse import csr_array

from ge_qubo.kernels.constrained.layouts import TOLERANCE
from ge_qubo.kernels.learning.formula import LITERALS, SIZE, Formula
from ge_qubo.model.model import Model
from ge_qubo.problem.rows import Rows
from ge_qubo.reductions.layouts import all_rows, as_lists

_HEAVIEST = 2.0**30  # of the cost's literals together


def formula_of(model: Model) -> Formula:
    assert model.constraints is not None
    sides = all_rows(model.constraints).over_literals()[0]
    data, lengths = sides.matrix.data, sides.lengths
    spare = sides.per_row(np.add, data) - sides.high  # what must be left out
    is_clause = (spare <= sides.per_row(np.minimum, data) + TOLERANCE) & (lengths > 1)
    given = sides.chosen(is_clause)
    starts = given.matrix.indptr[:-1] + LITERALS * np.arange(len(given.low))
    clauses = np.zeros(given.matrix.nnz + LITERALS * len(starts), np.int32)
    clauses[starts + SIZE] = given.lengths
    headers = given.per_entry(LITERALS * np.arange(1, len(starts) + 1))
    clauses[np.arange(given.matrix.nnz) + headers] = given.matrix.indices ^ 1
    rest = Rows.joined(2 * model.n, [sides.chosen(~is_clause), _cost_row(model)])
    lists = as_lists(rest.matrix, largest_first=True), as_lists(rest.matrix.T.tocsr())
    return Formula(clauses, *lists, rest.high + TOLERANCE)


def _cost_row(model: Model) -> Rows:
    """Each literal weighs what it loses, in whole numbers that doubles add exactly.

    It is empty unless the cost is linear and free of penalties.
    """
    gains = model.gains.astype(np.float64) * bool(model.hard and not model.largest_weight)
    gains = np.rint(gains * min(1, _HEAVIEST / max(np.abs(gains).sum(), 1)))
    losses = np.maximum(np.column_stack([gains, -gains]), 0).reshape(1, -1)
    return Rows.of(csr_array(losses), np.zeros(1), losses.sum(axis=1))
