"""Smaller models, in which some variables are fixed and others move together."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, diags_array

from ge_qubo.model.constraints import Constraints
from ge_qubo.model.model import Model, model_of
from ge_qubo.model.substitution import FIXED, Substitution
from ge_qubo.problem.pairs import Pairs, row_blocks
from ge_qubo.reductions.row_presolve import plain_rows
from ge_qubo.reductions.structure import structure_of, with_constraints, with_hard_rows


def substituted_form(
    couplings: Pairs, fields: np.ndarray, substitution: Substitution
) -> tuple[Pairs, np.ndarray]:
    """The couplings and fields of the new variables."""
    base, places, n = substitution
    if n == len(fields) and not base.any():
        return couplings, fields
    spins, signs = (2 * base.astype(np.int64) - 1) * (places == FIXED), substitution.signs()
    if isinstance(couplings, np.ndarray) and signs.nnz == n and not base[places != FIXED].any():
        pulls = np.concatenate([couplings[rows] @ spins for rows in row_blocks(len(fields))])
        kept = substitution.kept
        return couplings[kept].take(kept, axis=1), (fields + pulls)[kept]
    graph = csr_array(couplings)
    merged = (signs.T @ graph @ signs).tocsr()
    merged -= diags_array(merged.diagonal(), dtype=np.int64)  # those pairs keep their relation
    return merged.sorted_indices(), (fields + graph @ spins) @ signs


def fixed_model(model: Model, fixing: Substitution) -> Model:
    """The cost that is left. `with_rows_of` adds the constraints."""
    return model_of(*substituted_form(model.pairs(), model.fields, fixing))


def with_rows_of(whole: Model, part: Model, substitution: Substitution) -> Model:
    """`part`, which is the cost of `whole` under a substitution, with the constraints too."""
    found = whole.constraints
    if whole.hard:
        hard = whole.hard._replace(substitution=whole.hard.substitution.then(substitution))
        rows = plain_rows(substitution.rows(found.rows)) if found else None
        return with_hard_rows(part, rows, hard)
    return with_constraints(part, found and constraints_under(found, substitution))


def constraints_under(found: Constraints, substitution: Substitution) -> Constraints | None:
    """Recognised constraints in the new variables. Slack bits must be neither fixed nor merged.

    A product or a conflict that loses a variable is dropped, and its penalty counts as a cost.
    """
    base, places, n = substitution
    if found.complemented:  # they speak of 1 - x, in which a fixed variable has the other value
        substitution = substitution._replace(base=base ^ (places == FIXED))
    alone = np.bincount(places + 1, minlength=n + 1)[places + 1] == 1
    own = np.where(alone & (base == 0), places, FIXED)  # the new place of each that is unchanged
    slack = np.zeros(n, bool)
    slack[own[found.slack]] = True
    whole_products = (own[found.products] != FIXED).all(axis=1)
    moved = replace(
        found,
        rows=substitution.rows(found.rows),
        slack=slack,
        products=own[found.products[whole_products]],
        product_weights=found.product_weights[whole_products],
        conflicts=own[found.conflicts[(own[found.conflicts] != FIXED).all(axis=1)]],
        grid=np.where(found.grid >= 0, own[found.grid], -1),
    )
    if (own[found.involved] != FIXED).all():
        return moved
    rows = moved.rows.chosen(moved.rows.lengths > 0)
    if not len(rows.low) and not len(moved.products):
        return None
    return structure_of(replace(moved, rows=rows, grid=found.grid[:0, :0], legs=found.legs[:0, :0]))
