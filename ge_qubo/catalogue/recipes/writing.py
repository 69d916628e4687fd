"""A cost and its rows as a problem: with the rows declared, or as penalties."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ge_qubo.catalogue.penalties.equations import Equations, binary_digits, penalised
from ge_qubo.catalogue.recipes.constraints import Rows
from ge_qubo.catalogue.recipes.costs import Cost
from ge_qubo.problem.building import ProgramRows
from ge_qubo.problem.limits import check_size
from ge_qubo.problem.problem import Problem
from ge_qubo.problem.terms import Terms


class Parts(NamedTuple):
    cost: Cost
    rows: list[Rows]
    planted: np.ndarray
    most: int  # the largest value of a variable


def declared(parts: Parts) -> Problem:
    (linear, pairs), n = parts.cost, len(parts.planted)
    objective = [Terms(np.arange(n), linear), Terms(np.column_stack(pairs.coords), pairs.data)]
    matrix, senses, bounds = _stacked(parts)
    entries = matrix.tocoo()
    rows = ProgramRows(
        range(len(bounds)),
        [Terms(entries.col, entries.data, entries.row)],
        np.where(senses == "<=", -np.inf, bounds),
        np.where(senses == ">=", np.inf, bounds),
    )
    return Problem.from_program(range(n), objective, rows, kinds="integer", upper=parts.most)


def sufficient_penalty(parts: Parts, flips: int) -> int:
    """With this on each unit of violation, every optimum is feasible.

    It exceeds what any solution can save on the planted one, or else what it can cost to mend a
    unit, if so many `flips` do that.
    """
    (linear, pairs), x, most = parts.cost, parts.planted, parts.most
    least = most * np.minimum(linear, 0).sum() + most**2 * np.minimum(pairs.data, 0).sum()
    saving = linear @ x + x @ (pairs @ x) - least
    dearest_flip = (abs(linear) + abs(pairs).sum(axis=0) + abs(pairs).sum(axis=1)).max()
    return int(min(saving, flips * dearest_flip) if flips else saving) + 1


def with_penalties(parts: Parts, penalty: int, is_compact: bool) -> Problem:
    """A bare QUBO, with integers in binary. Each row is squared, an inequality with slack bits.

    If it `is_compact`, an inequality whose slack is 0 or 1 needs no bit: with an excess of e, it
    pays e (e + 1) / 2. That is x y for x + y <= 1, and x (1 - y) for x <= y.
    """
    digits = binary_digits(np.full(len(parts.planted), parts.most)).tocsr()
    cost = digits.T @ parts.cost.pairs @ digits + _diagonal(digits.T @ parts.cost.linear)
    matrix, senses, bounds = _stacked(parts)
    signs = np.where(senses == ">=", -1, 1)
    matrix, bounds = _diagonal(signs) @ matrix @ digits, signs * bounds
    n, lengths = matrix.shape[1], np.diff(matrix.indptr).astype(np.int64)
    check_size(n, min(n * n, int(lengths @ lengths)))
    slacks = np.where(senses == "==", 0, bounds - matrix.minimum(0).sum(axis=1))

    tight, short = slacks == 0, (slacks == 1) & is_compact
    products, totals = matrix[short].T @ matrix[short], bounds[short]
    singles = (products.diagonal() + matrix[short].T @ (1 - 2 * totals)) // 2
    cost = cost + penalty * (sparse.triu(products, 1) + _diagonal(singles))
    loose = ~tight & ~short
    with_slack = sparse.hstack([matrix[loose], binary_digits(slacks[loose])], "coo")
    equations = [
        Equations(matrix[tight].tocoo(), bounds[tight]),
        Equations(with_slack, bounds[loose]),
    ]
    problem = penalised(cost, equations, penalty)
    return replace(problem, offset=problem.offset + penalty * int(totals @ (totals - 1)) // 2)


def _stacked(parts: Parts) -> tuple[sparse.csr_array, np.ndarray, np.ndarray]:
    """All rows over all variables, with the sense and the bound of each."""
    n = len(parts.planted)
    blocks = parts.rows or [Rows(sparse.coo_array((0, n), dtype=np.int64), "==", np.zeros(0, int))]
    matrix = sparse.vstack([each.matrix for each in blocks], "csr")
    matrix.resize((matrix.shape[0], n))
    senses = np.concatenate([np.full(len(each.bounds), each.sense) for each in blocks])
    return matrix, senses, np.concatenate([each.bounds for each in blocks])


def _diagonal(values: np.ndarray) -> sparse.csr_array:
    places = np.arange(len(values))
    return sparse.csr_array((values, (places, places)), (len(values), len(values)))
