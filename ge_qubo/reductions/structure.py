"""What rows are by their coefficients: groups, equations, a permutation or a tour."""

from dataclasses import replace

import numpy as np

from ge_qubo.model.constraints import Constraints, HardRows
from ge_qubo.model.model import Model
from ge_qubo.model.quadratic import Quadratic
from ge_qubo.problem.rows import AT_MOST_ONE, CARDINALITY, EQUATION, INEQUALITY, ONE_HOT, Rows
from ge_qubo.reductions.grids import with_grid, with_sequence

_NARROW = 1e-5  # of a real row's total size: a range this narrow is an equation and its tolerance


def with_constraints(model: Model, found: Constraints | None) -> Model:
    """The model with these constraints, and their features."""
    if found is None:
        return model
    return replace(model, constraints=found, features=model.features | found.features())


def with_hard_rows(model: Model, found: Constraints | None, hard: HardRows) -> Model:
    """The model under declared constraints, with the rows that bind in their plainest form."""
    model = replace(model, hard=hard)
    if found is None or not (len(found.rows.low) or len(found.products) or found.integers.nnz):
        return model
    rows, found = found.rows, structure_of(found)
    if found.is_only_grid:
        found = with_sequence(found, replace(Quadratic.of_model(model), noise=_rounding_in(model)))
    features = model.features | {"declared": 1} | _neighbours(model, rows)
    return with_constraints(replace(model, features=features), found)


def structure_of(found: Constraints) -> Constraints:
    """With the kind of each row, and their grid if they are one. Nothing is guessed."""
    rows, data = found.rows, found.rows.matrix.data
    counts = rows.per_row(np.logical_and, (data == 1) | found.slack[rows.matrix.indices])
    real_sizes = rows.per_row(np.logical_or, data % 1 != 0) * rows.per_row(np.add, np.abs(data))
    exact, one = rows.high - rows.low <= _NARROW * real_sizes, rows.high == 1
    tests = [counts & exact & one, counts & exact, counts & one, exact]
    kinds = np.select(tests, [ONE_HOT, CARDINALITY, AT_MOST_ONE, EQUATION], INEQUALITY)
    found = replace(found, rows=rows._replace(kinds=kinds))
    crossed = with_grid(found)
    return crossed if _agrees(crossed, found.rows) else found


def _agrees(crossed: Constraints, rows: Rows) -> bool:
    """Whether the grid asks for just what the rows do: recognition would bend groups to fit it."""
    if not crossed.grid.size:
        return False
    if (crossed.rows.kinds == rows.kinds).all():
        return True
    # In a square, one side that is all one-hot fills the other side too.
    one_hot = rows.matrix[rows.kinds == ONE_HOT].sum(axis=0)
    square = crossed.grid.shape[0] == crossed.grid.shape[1]
    return bool(square and one_hot[crossed.grid[crossed.grid >= 0]].all())


def _rounding_in(model: Model) -> float:
    """How far apart two pairs of the cost may be that the user meant to be equal."""
    return 1e-14 * model.largest_weight + 4 * (model.largest_weight > 2**24)


def _neighbours(model: Model, rows: Rows) -> dict[str, float]:
    """`degree` and `hubs`, counting variables that share a row as neighbours too.

    Counting them would take a step for each pair. So this is their expected number if each of a
    variable's rows, and its part of the cost, drew its neighbours independently.
    """
    others, pairs = max(model.n - 1, 1), model.pairs()
    in_cost = np.count_nonzero(pairs, 1) if isinstance(pairs, np.ndarray) else np.diff(pairs.indptr)
    missed = 1 - in_cost / others  # the chance that some other variable is no neighbour
    np.multiply.at(missed, rows.matrix.indices, rows.per_entry(1 - (rows.lengths - 1) / others))
    degrees = others * (1 - missed)
    mean = float(degrees.mean())
    return {"degree": round(mean, 6), "hubs": round(float(degrees.std()) / (mean or 1), 6)}
