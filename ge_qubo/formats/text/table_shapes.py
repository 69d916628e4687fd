"""Tables of special shapes: led by their size, aligned with spaces, or lists and no matrices."""

import numpy as np

from ge_qubo.errors import InputError
from ge_qubo.formats.text.cells import LIST_CURE, Row
from ge_qubo.formats.text.list_header import is_sentence
from ge_qubo.formats.text.source import Source
from ge_qubo.problem.labelled_matrix import counts_up, is_lopsided
from ge_qubo.problem.list_columns import is_list_header, names_weights_last

_MOST_TITLES = 12


def is_title(row: Row) -> bool:
    """Whether a row of a table that spaces separate is a sentence, and so no header."""
    return len(row.words) < 20 and not row.number_count and is_sentence(list(row.words.values()))


def drop_sizes(source: Source, rows: list[Row]) -> list[Row]:
    """Drop a line `n` or `n n` above the matrix, and a count of matrices, 1, above that.

    The first rows of a lower triangle look the same, but are followed by fewer rows than columns.
    """
    numeric = [row for row in rows if row.number_count > len(row.words)]
    for count in 1, 2:
        leading, rest = numeric[:count], numeric[count:]
        if not rest or any(row.words or row.number_count > 2 for row in leading):
            break
        *counts, (size, *repeated) = (row.cells for row in leading)
        if repeated not in ([], [size]) or any(len(cells) > 1 for cells in counts):
            continue
        width = max(row.number_count for row in rest)
        if (
            len(rest) == width
            and size in (width, width - 1)
            and counts in ([], [[1]])
            and width > len(repeated) * 2
        ):
            source.notes.append(f"line {leading[-1].line} is the size")
            dropped = {row.line for row in leading}
            return [row for row in rows if row.line not in dropped]
        if not repeated and width > 2 and all(row.number_count == width for row in rest):
            several = f"{counts[0][0]} matrices of " if counts and counts != [[1]] else ""
            raise source.error(
                f"the file announces {several}size {size}, and holds {len(rest)} rows of {width} "
                "numbers; it must hold one square matrix",
                leading[-1].line,
            )
    return rows


def realign(source: Source, rows: list[Row]) -> list[Row]:
    """Restore the empty cells that splitting at spaces loses.

    They are left of an upper triangle, and in the corner above a column of row numbers.
    """
    n = max((row.number_count for row in rows), default=0)
    if n >= 3 and [row.number_count for row in rows[-n:]] == list(range(n, 0, -1)):
        return rows[:-n] + [_shifted(row, i) for i, row in enumerate(rows[-n:])]

    n = len(rows[-1].numbers) - 1 if rows else 0
    if not 2 <= n < len(rows) or any(len(row.numbers) != n + 1 for row in rows[-n:]):
        return rows
    above, body = rows[:-n], rows[-n:]
    if len(above) > 1 and len(above[-1].numbers) == 1 and len(above[-2].numbers) >= n:
        source.notes.append(f"line {above.pop().line} names the rows")  # as pandas prints it
    header, row_labels = above[-1].cells, [row.label(0) for row in body]
    numbered = counts_up(header) and any(isinstance(label, str) for label in row_labels)
    if len(header) == n and (set(header) == set(row_labels) or numbered):
        above[-1] = _shifted(above[-1], 1)
    return above + body


def _shifted(row: Row, columns: int) -> Row:
    """The row moved to the right. A label in front of numbers stays where it is."""
    numbers = np.pad(row.numbers, (columns, 0), constant_values=np.nan)
    stays = bool(row.number_count) and list(row.words) == [0]
    words = row.words if stays else {k + columns: word for k, word in row.words.items()}
    return Row(row.line, numbers, words)


def could_be_list(rows: list[Row]) -> bool:
    """Whether the last rows would pass as `i j weight`, or as three or more pairs `i j`."""
    last = [row for row in rows if row.filled.any()][-_MOST_TITLES:]
    while last and not _is_entry(last[0]):
        last.pop(0)
    widths = {len(row.cells) for row in last}
    return (
        all(map(_is_entry, last)) and len(widths) == 1 and len(last) > (2 if widths == {2} else 1)
    )


def check_not_entries(source: Source, matrix: np.ndarray) -> None:
    """Refuse a few rows of numbers that make as good a list of entries as a matrix."""
    ends, graph = matrix[:, :2], source.format == "maxcut"
    small = len(matrix) == 3 or (len(matrix) == 2 and graph)
    if source.format == "matrix" or not small or (ends < 0).any() or (ends % 1).any():
        return
    # Entries that share no variable and leave gaps in the numbering would be an odd list.
    linked = len(np.unique(ends)) < ends.size or ends.max() <= ends.size
    if linked and (is_lopsided(matrix) or (graph and matrix.diagonal().any())):
        cure = "for a matrix, put a line of names such as `a b c` above, with the same delimiter"
        cure += "" if graph else ", or use --format matrix"
        raise InputError(f"these lines may be a matrix or a list of entries: {cure}; {LIST_CURE}")


def _is_entry(row: Row) -> bool:
    if np.count_nonzero(row.filled) not in (2, 3):
        return False
    u, v, *weight = row.cells
    numbered = all(isinstance(end, int) and end >= 0 for end in (u, v))
    named = isinstance(u, str) and isinstance(v, str)
    return (numbered or named) and not any(isinstance(each, str) for each in weight)


def check_no_list_header(source: Source, rows: list[Row], delimiter: str) -> None:
    """Refuse a header such as `i,j,weight`, since a short list of entries can pass for a matrix."""
    rows = [row for row in rows if row.filled.any()]
    for k, row in enumerate(rows[:_MOST_TITLES]):
        names, below = list(row.words.values()), rows[k + 1 :]
        if row.number_count or not below or (delimiter == " " and is_title(row)):
            continue
        row_labels = {each.label(each.span[0]) for each in below}
        if row_labels in (set(names), set(names[1:])):
            continue  # variables may have any names, if the rows have them too
        if is_list_header(names) or (
            names_weights_last(names) and below[0].number_count and all(map(_is_entry, below))
        ):
            raise source.error(f"this header is not that of a matrix; {LIST_CURE}", row.line)
