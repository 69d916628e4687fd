"""pandas' DataFrames and Series, accepted without importing pandas."""

import sys
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from ge_qubo.errors import InputError
from ge_qubo.problem.coefficients import as_numbers
from ge_qubo.problem.labelled_matrix import (
    check_distinct,
    check_no_totals,
    counts_up,
    names_totals,
    row_order,
)
from ge_qubo.problem.list_columns import is_list_header, list_columns


def is_instance(value: Any, module: str, name: str) -> bool:
    """isinstance for an optional library, which is imported already if `value` came from it."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def is_frame(value: Any) -> bool:
    return is_instance(value, "pandas", "DataFrame")


def is_series(value: Any) -> bool:
    return is_instance(value, "pandas", "Series")


def is_list_frame(frame: Any) -> bool:
    """Whether the columns are named like those of a list of entries, and the rows are not."""
    return is_list_header(list(frame.columns)) and set(frame.columns) != set(frame.index)


def frame_matrix(frame: Any) -> tuple[np.ndarray, tuple[Hashable, ...]]:
    """A square frame's numbers, with the rows in the columns' order, and its labels."""
    if is_list_frame(frame):
        raise InputError(
            f"the columns {list(frame.columns)} are those of a list of entries, not of a matrix; "
            'use load(frame, format="edges") for Max-Cut, or format="coo" for a QUBO'
        )
    columns, rows = frame.columns.tolist(), frame.index.tolist()
    if len(columns) == len(rows) + 1 > 1:  # read_csv without index_col leaves the labels here
        first = frame.iloc[:, 0].tolist()
        if all(isinstance(label, str) for label in first) or columns[0] == "Unnamed: 0":
            frame, columns, rows = frame.iloc[:, 1:], columns[1:], first
    n = len(columns)
    if len(rows) != n:
        raise InputError(f"the matrix must be square, but its shape is {frame.shape}")
    check_distinct(columns)
    labels = columns
    if counts_up(columns) and len(set(rows)) == n and all(isinstance(row, str) for row in rows):
        labels = columns if set(map(str, columns)) == set(rows) else rows
    order = row_order(columns, rows)
    values = frame.to_numpy() if order == list(range(n)) else frame.to_numpy()[order]
    matrix = as_numbers(values, lambda k: f"entry {labels[k // n], labels[k % n]!r}")
    check_no_totals(matrix, labels)
    return matrix, tuple(labels)


def frame_entries(frame: Any, weight: str) -> list[tuple[Any, Any, Any]]:
    """The rows of a list of entries as (u, v, weight). Without weights, each counts 1."""
    textual = [k for k, dtype in enumerate(frame.dtypes) if dtype.kind not in "iuf"]
    if weight != "weight" and weight not in frame.columns:
        raise InputError(f"there is no column {weight!r} among {list(frame.columns)}")
    first, second, weights = list_columns(list(frame.columns), textual, weight)
    ends = frame.iloc[:, [first, second]]
    others = [k for k in range(frame.shape[1]) if k not in (first, second)]
    for cell in (frame.index[-1], *frame.iloc[-1, others]) if len(frame) else ():
        if names_totals(cell):
            raise InputError(f"the last row, {cell!r}, is no entry; remove the totals")
    if (missing := ends.isna().any(axis=1).to_numpy()).any():
        raise InputError(f"row {frame.index[missing.argmax()]} lacks one end of its entry")
    values = [1] * len(frame) if weights is None else frame.iloc[:, weights].tolist()
    return list(zip(ends.iloc[:, 0].tolist(), ends.iloc[:, 1].tolist(), values, strict=True))


def series_dict(series: Any) -> dict[Hashable, Any]:
    labels = series.index.tolist()
    check_distinct(labels)
    return dict(zip(labels, series.tolist(), strict=True))


def series_values(series: Any, labels: Sequence[Hashable]) -> dict[Hashable, Any] | list[Any]:
    """A Series by label; or in order, if it has pandas' default index and that is not `labels`."""
    by_label = series_dict(series)
    if list(by_label) == list(range(len(by_label))) and by_label.keys() != set(labels):
        return list(by_label.values())
    # A CSV's header gives the label "1" where its index gives 1.
    spelt = {str(label): label for label in labels if label not in by_label}
    return {spelt.get(str(label), label): value for label, value in by_label.items()}
