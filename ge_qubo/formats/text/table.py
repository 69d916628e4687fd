"""Finding the square matrix in a table, among a title, a header, labels and empty cells."""

import re
from collections.abc import Hashable, Sequence

import numpy as np

from ge_qubo.errors import InputError
from ge_qubo.formats.text import table_shapes as shapes
from ge_qubo.formats.text.cells import LIST_CURE, Row, read_rows
from ge_qubo.formats.text.lines import is_missing
from ge_qubo.formats.text.source import Source
from ge_qubo.problem.labelled_matrix import (
    check_distinct,
    check_square,
    counts_up,
    names_totals,
    row_order,
)


def read_table(source: Source) -> tuple[np.ndarray, Sequence[Hashable]]:
    """The matrix and its labels, if it has any."""
    rows, delimiter = read_rows(source)
    count, rows = len(rows), shapes.drop_sizes(source, rows)
    sized = len(rows) < count
    if delimiter == " ":
        rows = shapes.realign(source, rows)
    shapes.check_no_list_header(source, rows, delimiter)
    try:
        matrix, labels = _read_square(source, rows, delimiter)
    except InputError as error:
        cure = f" ({LIST_CURE})" if shapes.could_be_list(rows) else ""
        raise source.error(error.cause + cure, error.line) from None
    if counts_up(labels) and not sized:
        shapes.check_not_entries(source, matrix)
    return matrix, labels


def _read_square(
    source: Source, rows: list[Row], delimiter: str
) -> tuple[np.ndarray, Sequence[Hashable]]:
    """The last n rows and columns are the matrix. Above it are the header and then titles."""
    rows, left, right = _trim(source, rows)
    for word in rows[-1].words.values():
        if names_totals(word):
            raise source.error(f"`{word}` is no variable; remove the totals", rows[-1].line)
    labelled = _has_label_column(source, rows, left, right)
    n = right - left - labelled
    above, body = rows[:-n], rows[-n:]
    if len(body) < n or (len(body[0].words) >= n > 1 and not body[0].number_count):
        if last := rows[-1].words.get(right - 1):
            cause = f"the last column holds text ({last!r:.40}); only the first may"
            raise source.error(cause, rows[-1].line)
        cause = f"the table has {n} columns but fewer rows of numbers; it must be square"
        raise source.error(cause, rows[-1].line)

    row_labels: list[Hashable] = [row.label(left) for row in body] if labelled else []
    titled = not above or (delimiter == " " and shapes.is_title(above[-1]))
    header = [] if titled else _header(above[-1], n, row_labels)
    for position, title in enumerate(above[:-1] if header else above):
        if not title.words or title.number_count >= max(n, 2):
            cause = f"the table has {n} columns but more rows; it must be square"
            raise source.error(cause, rows[position + n].line)
        source.notes.append(f"line {title.line} is a title")

    labels = header or row_labels
    with source.at(above[-1].line if header else body[-1].line):
        check_distinct(labels)
        order = row_order(header, row_labels) if header and row_labels else list(range(n))
    if labels:
        source.notes.append(f"labels from the {'header' if header else 'first column'}")
    if order and not counts_up(order):
        source.notes.append("rows were put in the header's order")
    matrix = _matrix(source, [body[k] for k in order or range(n)], right - n)
    # A symmetric matrix's first row repeats its first column, just as a header repeats the labels.
    numbers = [label for label in header if isinstance(label, int | float)]
    cornerless = numbers and numbers == row_labels and above[-1].label(left) is None
    if cornerless and numbers != sorted(numbers) and np.array_equal(matrix, matrix.T):
        cure = "if they are labels, put a word in the corner; if not, put a number there"
        cause = f"the first row and column may be labels or numbers; {cure}"
        raise source.error(cause, above[-1].line)
    check_square(matrix, row_labels if counts_up(header) else labels, order)
    return matrix, tuple(labels)


def _trim(source: Source, rows: list[Row]) -> tuple[list[Row], int, int]:
    """Drop empty rows and footers, and find the columns that the labels and numbers fill.

    Returns the rows that are left, the first of those columns, and one past the last.
    """
    # The rows that set the width: mostly numbers, with any word at the start, or else the last.
    data = [row for row in rows if row.number_count and row.number_count >= len(row.words)]
    data = [row for row in data if not row.words or row.filled.argmax() in row.words] or data
    data = data or [row for row in rows if row.number_count or (row.words and len(rows) == 1)][-1:]
    if not data:
        raise source.error("the table holds no numbers", rows[-1].line if rows else None)
    left, right = min(row.span[0] for row in data), max(row.span[1] for row in data)

    # A triangle without its diagonal has one empty row and column, which must not be trimmed.
    n = len(data[-1].numbers)
    bare = [row for row in rows if not row.words]
    if len(bare) == n > 1 and all(len(row.numbers) == n for row in bare):
        filled = np.array([row.filled for row in bare])
        if not np.tril(filled).any() or not np.triu(filled).any():
            return rows, 0, n

    rows = [row for row in rows if row.filled.any()]
    while len(rows) > 1 and _is_footer(rows[-1], rows[:-1]):
        source.notes.append(f"line {rows.pop().line} is a footer")
    # If the matrix's last column is empty, only the header shows that it is there.
    if name := rows[-1].words.get(left):
        right = max(right, *(row.span[1] for row in rows if name in row.words.values()))
    return rows, left, right


def _is_footer(row: Row, earlier: list[Row]) -> bool:
    """Whether a last row is only text, and is neither an empty row's label nor missing values."""
    words = set(row.words.values())
    is_label = len(words) == 1 and any(words <= set(other.words.values()) for other in earlier)
    return not row.number_count and not is_label and not all(map(is_missing, words))


def _has_label_column(source: Source, rows: list[Row], left: int, right: int) -> bool:
    """Whether the column `left` holds row labels, and not the matrix's first column."""
    n = right - left - 1
    if not 1 <= n <= len(rows):
        return False
    body, row_above = rows[-n:], rows[-n - 1] if len(rows) > n else None
    column = [row.label(left) for row in body]
    if row_above and not row_above.words and row_above.label(left) is not None:
        return False  # with a number in its corner, the whole square is the matrix
    if any(isinstance(label, str) and not is_missing(label) for label in column):
        return 2 * sum(isinstance(label, str) for label in column) >= n
    if row_above is None or None in column or not (header := _header(row_above, n, column)):
        return False
    has_header_above = len(rows) > n + 1 and len(rows[-n - 2].words) == n + 1
    has_header_above = has_header_above and not shapes.is_title(rows[-n - 2])
    corner = row_above.words.get(left, "")
    spoilt = is_missing(corner) or (re.search(r"\b\d", corner) and not counts_up(column))
    if row_above.number_count and (has_header_above or spoilt):
        # A symmetric matrix's first row repeats its first column, as a header repeats the labels.
        # This is such a matrix with a bad first entry, which `_matrix` will name.
        return False
    if row_above.label(left) is not None:
        return set(header) == set(column) or counts_up(column)
    if row_above.words or any(row.label(left + 1 + i) is not None for i, row in enumerate(body)):
        return True
    if counts_up(column):
        cure = "if they are labels, put a word in the corner; if not, fill the diagonal with 0"
        raise source.error(
            f"the first row and column may be labels or numbers; {cure}", row_above.line
        )
    return False


def _header(row: Row, n: int, row_labels: Sequence[Hashable]) -> list[Hashable]:
    """The row's column labels, or none if it is no header."""
    cells = row.cells
    labels: list[Hashable] = list(cells[-n:])
    if len(cells) not in (n, n + bool(row_labels)):
        return []
    words = all(isinstance(label, str) and not is_missing(label) for label in labels)
    return labels if words or counts_up(labels) or set(labels) == set(row_labels) else []


def _matrix(source: Source, body: list[Row], left: int) -> np.ndarray:
    """The numbers of `body` from the column `left` on. Refuses words and stray empty cells."""
    n = len(body)
    matrix = np.full((n, n), np.nan)
    for i, row in enumerate(body):
        for column, word in row.words.items():
            if column >= left:
                cause = f"entry ({i}, {column - left}) is {word!r:.40}, not a finite number"
                raise source.error(cause, row.line)
        if row.span[1] > left + n:
            raise source.error(f"this row has more than {n} entries", row.line)
        numbers = row.numbers[left : left + n]
        matrix[i, : len(numbers)] = numbers

    # Programs write a missing value as an empty cell, so only a whole pattern of them is zero.
    empty = np.isnan(matrix)
    lower = np.tri(n, k=-1, dtype=bool)
    stray = empty.copy()
    parts = {"lower triangle": lower, "upper triangle": lower.T, "diagonal": np.eye(n, dtype=bool)}
    for name, part in parts.items():
        if n > 1 and empty[part].all():
            stray &= ~part
            source.notes.append(f"the empty {name} is zero")
    if stray.any():
        i, j = divmod(int(stray.argmax()), n)
        cause = f"entry ({i}, {j}) is empty; write 0 there, or leave a whole triangle empty"
        raise source.error(cause, body[i].line)
    matrix[empty] = 0
    return matrix
