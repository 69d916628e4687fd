"""Smaller models, in which some variables are fixed and others move together."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, diags_array

from ge_qubo.model.constraints import Constraints
from ge_qubo.model.model import Model, model_of
from ge_qubo.model.substitution import FIXED, Substitution
from ge_qubo.problem.pairs import Pairs, row_blocks
from ge_qubo.problem.rows import Rows
from ge_qubo.reductions.row_presolve import plain_rows
from ge_qubo.reductions.structure import structure_of, with_constraints, with_hard_rows


def substituted_form(
    couplings: Pairs, fields: np.ndarray, substitution: Substitution
) -> tuple[Pairs, np.ndarray]:
    """The couplings and fields of the new variables."""
    base, places, n = substitution
    if n == len(fields) and not base.any():
        return couplings, fields
    moving = places != FIXED
    spins = (2 * base.astype(np.int64) - 1) * ~moving
    if np.count_nonzero(moving) == n and not base[moving].any():  # none is merged or flipped
        kept = substitution.kept
        if not isinstance(couplings, np.ndarray):
            own = couplings[kept].astype(np.int64, copy=False)
            return own[:, kept].sorted_indices(), fields[kept] + own @ spins
        pulls = np.concatenate([couplings[rows] @ spins for rows in row_blocks(len(fields))])
        return couplings[kept].take(kept, axis=1), (fields + pulls)[kept]
    graph, signs = csr_array(couplings), substitution.signs()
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
        return with_hard_rows(
            part, found and declared_under(found, substitution), whole.hard.under(substitution)
        )
    return with_constraints(part, found and constraints_under(found, substitution))


def declared_under(found: Constraints, substitution: Substitution) -> Constraints:
    """Declared constraints in the new variables, with plain rows."""
    products, lost = products_under(found.products, substitution)
    rows = Rows.joined(len(found.slack), [found.rows, lost]) if len(lost.low) else found.rows
    return Constraints(
        plain_rows(substitution.rows(rows)),
        np.zeros(substitution.n, bool),
        products,
        np.zeros(len(products)),
        integers=integers_under(found.integers, substitution),
    )


def products_under(products: np.ndarray, substitution: Substitution) -> tuple[np.ndarray, Rows]:
    """Those that are still products of two new variables, and rows that tie the other ones."""
    base, places, _ = substitution
    moved = np.where(base == 0, places, FIXED)[products]
    whole = (moved != FIXED).all(axis=1) & (moved[:, 1] != moved[:, 2])
    if whole.any():  # a product that was merged into an earlier variable is no longer derived
        whole[whole] = substitution.kept[moved[whole, 0]] == products[whole, 0]
    return moved[whole], product_rows(len(base), products[~whole])


def product_rows(n: int, products: np.ndarray) -> Rows:
    """z = x y as z <= x, z <= y and x + y - z <= 1."""
    z, x, y = products.T
    sides = [((z, x), (1, -1), 0), ((z, y), (1, -1), 0), ((x, y, z), (1, 1, -1), 1)]
    return Rows.joined(n, [Rows.at_most(n, *each) for each in sides if len(z)])


def integers_under(integers: csr_array, substitution: Substitution) -> csr_array:
    """Those whose bits are all unchanged, and still in order."""
    own = _unchanged(substitution)[integers.indices]
    before = np.r_[FIXED, own[:-1]][: len(own)]
    before[integers.indptr[:-1]] = FIXED
    owners = np.arange(integers.shape[0]).repeat(np.diff(integers.indptr))
    whole = np.bincount(owners[own <= before], minlength=integers.shape[0]) == 0
    entries, starts = whole[owners], np.r_[0, np.diff(integers.indptr)[whole].cumsum()]
    parts = integers.data[entries], own[entries], starts
    return csr_array(parts, (len(starts) - 1, substitution.n))


def _unchanged(substitution: Substitution) -> np.ndarray:
    """The new place of each variable that is not fixed, merged or flipped, and else FIXED."""
    base, places, n = substitution
    alone = np.bincount(places + 1, minlength=n + 1)[places + 1] == 1
    return np.where(alone & (base == 0), places, FIXED)


def constraints_under(found: Constraints, substitution: Substitution) -> Constraints | None:
    """Recognised constraints in the new variables. Slack bits must be neither fixed nor merged.

    A product or a conflict that loses a variable is dropped, and its penalty counts as a cost.
    """
    base, places, n = substitution
    own, integers = _unchanged(substitution), integers_under(found.integers, substitution)
    if found.complemented:  # they speak of 1 - x, in which a fixed variable has the other value
        substitution = substitution._replace(base=base ^ (places == FIXED))
    slack = np.zeros(n, bool)
    slack[own[found.slack]] = True
    whole_products = (own[found.products] != FIXED).all(axis=1)
    moved = replace(
        found,
        rows=substitution.rows(found.rows),
        slack=slack,
        integers=integers,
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
