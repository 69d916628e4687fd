"""A matrix with labels on its rows and columns: matching the two, and noticing totals.

Files and DataFrames share these rules, so that a frame and its CSV are the same problem.
"""

import os
import re
from collections import Counter
from collections.abc import Hashable, Sequence

import numpy as np

from ge_qubo.errors import InputError

TOTAL_NAMES = {"total", "totals", "sum", "grand total"}
_MEAN_NAMES = {"all", "mean", "average"}  # pandas' pivot_table calls its means All


def counts_up(labels: Sequence[Hashable]) -> bool:
    """Whether labels are 0, 1, 2, ... or 1, 2, 3, ..., and so say nothing but the position."""
    return any(list(labels) == list(range(base, base + len(labels))) for base in (0, 1))


def names_totals(label: Hashable) -> bool:
    return str(label).strip().casefold().rstrip(":") in TOTAL_NAMES


def check_distinct(labels: Sequence[Hashable]) -> None:
    for label, count in Counter(labels).most_common(1):
        if count > 1:
            raise InputError(f"the label {label!r:.40} appears {count} times; rename one")


def row_order(columns: Sequence[Hashable], rows: Sequence[Hashable]) -> list[int] | None:
    """For each column's label, the position of the row that belongs to the same variable.

    Labels match in spite of case, punctuation, or a prefix on one side (X1 and 1). Where one side
    only counts, rows are in the columns' order. None means that the sides have nothing in common.
    Raises InputError where they agree only in part, since a label is then mistyped.
    """
    n, in_order = len(columns), list(range(len(columns)))
    loose = _loose(columns), _loose(rows)
    spellings: list[tuple[Sequence[Hashable], Sequence[Hashable]]] = [
        (list(columns), list(rows)),
        (list(map(str, columns)), list(map(str, rows))),
        loose,
    ]
    if not counts_up(rows):
        spellings.append((_without_affixes(loose[0]), _without_affixes(loose[1])))
    for wanted, given in spellings:
        position = {label: k for k, label in enumerate(given)}
        if len(position) == n and position.keys() == set(wanted):
            return [position[label] for label in wanted]

    if counts_up(rows):
        return in_order
    if set(rows) in (set(range(n)), set(range(1, n + 1))):
        raise InputError(
            "the rows are numbered out of order, and the columns have other labels; "
            "give the rows the columns' labels"
        )
    differing = [k for k in in_order if loose[0][k] != loose[1][k]]
    if len(differing) <= 1 or counts_up([int(c) if c.isdecimal() else c for c in loose[0]]):
        return in_order
    if set(loose[0]).isdisjoint(loose[1]):
        return None
    known = set(columns)
    stray = next((label for label in rows if label not in known), rows[differing[0]])
    raise InputError(
        f"the row label {stray!r:.40} does not match one column, so the order of the rows is "
        "unknown; spell the labels of rows and columns alike"
    )


def _loose(labels: Sequence[Hashable]) -> list[str]:
    return [re.sub(r"[\W_]", "", str(label).casefold()) for label in labels]


def _without_affixes(labels: list[str]) -> list[str]:
    start = len(os.path.commonprefix(labels))  # noqa: RUF071 (these are no paths)
    end = len(os.path.commonprefix([label[start:][::-1] for label in labels]))  # noqa: RUF071
    return [label[start : len(label) - end] for label in labels]


def _totals_position(matrix: np.ndarray, labels: Sequence[Hashable]) -> int | None:
    """The position, last or first, of a row and column that sum up all the others, if any."""
    n = len(matrix)
    for k, others in (n - 1, slice(0, -1)), (0, slice(1, n)):
        margins = np.concatenate([matrix[k : k + 1].ravel(), matrix[:, k : k + 1].ravel()])
        if n < 2 or not margins.any():
            continue
        name = str(labels[k]).strip().casefold() if labels else ""
        sums = np.concatenate([matrix[others].sum(0, float), matrix[:, others].sum(1, float)])
        # Fractions are often saved rounded, so that they no longer add up exactly.
        tolerance = 0.02 * np.abs(margins).max() if (margins % 1).any() or (sums % 1).any() else 0
        named = name in _MEAN_NAMES or name in TOTAL_NAMES
        if (n > 2 or named) and np.abs(sums - margins).max() <= tolerance:
            return k
        if named and np.abs(sums / (n - 1) - margins).max() <= tolerance:
            return k
    return None


def is_lopsided(matrix: np.ndarray) -> bool:
    """Whether it is neither symmetric nor triangular, as few QUBOs are unless they are misread."""
    full = np.tril(matrix, -1).any() and np.triu(matrix, 1).any()
    return bool(full) and not np.array_equal(matrix, matrix.T)


def check_square(matrix: np.ndarray, labels: Sequence[Hashable], order: list[int] | None) -> None:
    """Refuse totals, which would pass for a variable, and rows whose `order` is in doubt."""
    if order is None and is_lopsided(matrix):
        raise InputError(
            "the rows and the columns have different labels, so the order of the rows is unknown; "
            "spell the labels of rows and columns alike"
        )
    if (k := _totals_position(matrix, labels)) is not None:
        which = f"row and column {labels[k]!r:.40}" if labels else "outermost row and column"
        raise InputError(
            f"the {which} sum up the others; remove the totals. If they are a variable's, put "
            "them between two others, or give the matrix as a numpy array or a .npy file"
        )
