"""pandas' DataFrames and Series, accepted without importing pandas."""

import re
import sys
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from ge_qubo.errors import InputError
from ge_qubo.problem.coefficients import as_numbers
from ge_qubo.problem.labelled_matrix import (
    check_distinct,
    check_square,
    counts_up,
    names_totals,
    row_order,
)
from ge_qubo.problem.list_columns import (
    SAMPLE_ROWS,
    is_list_header,
    list_columns,
    names_weights_last,
)


def is_instance(value: Any, module: str, name: str) -> bool:
    """isinstance for an optional library, which is imported already if `value` came from it."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def is_frame(value: Any) -> bool:
    return is_instance(value, "pandas", "DataFrame")


def is_series(value: Any) -> bool:
    return is_instance(value, "pandas", "Series")


def is_list_frame(frame: Any) -> bool:
    """Whether the columns are named like those of a list of entries, and the rows are not."""
    header = list(frame.columns)
    if not (is_list_header(header) or (names_weights_last(header) and counts_up(frame.index))):
        return False
    # The first row nearly always settles it, which spares a pass over a long list.
    return not set(frame.index[:1]) <= set(header) or set(header) != set(frame.index)


def frame_matrix(frame: Any) -> tuple[np.ndarray, tuple[Hashable, ...]]:
    """A square frame's numbers, with the rows in the columns' order, and its labels."""
    if is_list_frame(frame):
        raise InputError(
            f"the columns {list(frame.columns)} are those of a list of entries, not of a matrix; "
            'use load(frame, format="edges") for Max-Cut, or format="coo" for a QUBO. If it is a '
            "matrix, give its rows the same labels"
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
    values = frame.to_numpy()[order] if order and not counts_up(order) else frame.to_numpy()
    matrix = as_numbers(values, lambda k: f"entry {labels[k // n], labels[k % n]!r}")
    check_square(matrix, labels, order)
    return matrix, tuple(labels)


def frame_entries(frame: Any, weight: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The two ends and the weights of a list of entries. Without weights, each counts 1."""
    if weight != "weight" and weight not in frame.columns:
        raise InputError(f"there is no column {weight!r} among {list(frame.columns)}")
    header = list(frame.columns)
    if _is_first_entry(header):
        raise InputError(f"the columns {header} look like an entry; read it with header=None")
    numbers: list[list[float]] = [
        part.tolist() if part.dtype.kind in "iuf" else []
        for _, part in frame.head(SAMPLE_ROWS).items()
    ]
    first, second, weights = list_columns(header, numbers, weight)
    ends = frame.iloc[:, [first, second]]
    others = [k for k in range(frame.shape[1]) if k not in (first, second)]
    for cell in (frame.index[-1], *frame.iloc[-1, others]) if len(frame) else ():
        if names_totals(cell):
            raise InputError(f"the last row, {cell!r}, is no entry; remove the totals")
    if (missing := ends.isna().any(axis=1).to_numpy()).any():
        raise InputError(f"row {frame.index[missing.argmax()]} lacks one end of its entry")
    values = np.ones(len(frame)) if weights is None else _column(frame, weights)
    return _column(frame, first), _column(frame, second), values


def _column(frame: Any, place: int) -> np.ndarray:
    """Plain numbers as they are, and anything else, such as dates, as pandas' own objects."""
    column = frame.iloc[:, place]
    is_plain = isinstance(column.dtype, np.dtype) and column.dtype.kind in "iuf"
    return column.to_numpy(None if is_plain else object)


def _is_first_entry(header: list[Hashable]) -> bool:
    """Whether read_csv took an entry for the header. It renames the second 1 of `1,1,5` to 1.1."""
    numeric = all(isinstance(name, str) and re.fullmatch(r"-?[\d.]+", name) for name in header)
    return numeric and header != list(map(str, range(len(header))))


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
