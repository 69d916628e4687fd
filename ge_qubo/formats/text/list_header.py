"""What stands above a list of entries: titles, and a header such as `i,j,weight`."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ge_qubo.formats.text.cells import is_numeric, parse_cell, split_cells
from ge_qubo.formats.text.source import Source
from ge_qubo.problem.list_columns import WEIGHT_NAMES, ListColumns, list_columns, names_ends

Cells = tuple[int, list[str]]  # a line's number and its cells, less any empty ones at the end


class ListHead(NamedTuple):
    skipped: list[Cells]  # the titles and the header
    names: list[str]  # of the columns; empty without a header
    columns: ListColumns
    width: int  # how many cells an entry has at most


def is_sentence(cells: Sequence[str]) -> bool:
    """Whether words that spaces separate read as a title, such as `Weekly transport cost`."""
    sentence = re.fullmatch(r"[A-Z][a-z]{2,}( [a-z]{2,})+( \d+)?", " ".join(cells))
    return sentence is not None and not names_ends(cells)


def read_head(source: Source, rows: list[Cells], delimiter: str) -> ListHead:
    """Find the first entry among the first `rows` of a list, and what its columns mean."""
    width = Counter(len(cells) for _, cells in reversed(rows)).most_common(1)[0][0]
    start = _first_entry(rows, width, delimiter)
    skipped, body = rows[:start], [cells for _, cells in rows[start:]]
    names = _column_names(skipped[-1][1], body, width, delimiter) if skipped else []
    if names[1:] and names[1:] == skipped[-1][1] and _is_full_width(source, skipped[-1], delimiter):
        names = [*names[1:], ""]  # the column without a name is the last
    source.notes += [f"line {line} is a title" for line, _ in skipped[: -1 if names else None]]
    if not names:
        margin = min((next(k for k, cell in enumerate(row) if cell) for row in body), default=0)
        weight = margin + 2 if body and len(body[0]) > margin + 2 else None
        width = margin + (2 if weight is None else 3)
        return ListHead(skipped, [], ListColumns(margin, margin + 1, weight), width)

    by_column = [[cell for row in body for cell in row[k : k + 1]] for k in range(len(names))]
    numbers = [[parse_cell(c, ".") for c in cells if is_numeric(c)] for cells in by_column]
    with source.at(skipped[-1][0]):
        columns = list_columns(names, numbers)
    used = ", ".join(f"`{names[k]:.30}`" for k in columns if k is not None)
    source.notes.append(f"line {skipped[-1][0]} is a header, of which {used} are read")
    return ListHead(skipped, names, columns, len(names))


def _is_full_width(source: Source, row: Cells, delimiter: str) -> bool:
    """Whether a row has as many cells as the next, counting empty ones at the end."""
    later = (cells for line, cells in split_cells(source, delimiter) if line >= row[0])
    return len(next(later)) == len(next(later, ()))


def _first_entry(rows: list[Cells], width: int, delimiter: str) -> int:
    """The position of the first row that is an entry."""
    for k, (_, cells) in enumerate(rows):
        below = [row for _, row in rows[k + 1 :]]
        if cells in (["", "0", "1"], ["", "0", "1", "2"]) and below and below[0][0]:
            return k + 1  # pandas' header over unnamed columns, after the row numbers
        if _is_numbered(cells):
            break
        names = _joined(cells, delimiter)
        # Vertices may be called u and v, but then they appear again.
        recurs = len(cells) == 2 and any(row != cells and set(row) & set(cells) for row in below)
        if names_ends(names) and not any(map(is_numeric, names)) and not recurs:
            return k + 1

    # With no header that names the ends, it is the first row that has the shape of the others.
    has_numbers = any(is_numeric(cells[-1]) for _, cells in rows if len(cells) == width)
    for k, (_, cells) in enumerate(rows):
        fits = len(cells) == width and (any(map(is_numeric, cells)) or not has_numbers)
        if _is_numbered(cells) or (fits and not (delimiter == " " and is_sentence(cells))):
            return k
    return len(rows)


def _is_numbered(cells: list[str]) -> bool:
    """Whether a row starts with two numbers, even if another delimiter comes between them."""
    words = re.findall(r"[^\s,;]+", " ".join(cells))
    return len(words) > 1 and all(map(is_numeric, words[:2]))


def _joined(cells: list[str], delimiter: str) -> list[str]:
    """Names from cells: `Node 1` is one even between spaces, and any delimiter will do."""
    if delimiter != " " and len(cells) > 1:
        return cells
    return re.findall(r"[^\s,;]+(?: [12]\b)?", " ".join(cells))


def _column_names(cells: list[str], body: list[list[str]], width: int, delimiter: str) -> list[str]:
    """The names in the row above the entries, or none if that row is a title."""
    names = _joined(cells, delimiter)
    if len(names) == width - 1 >= 3 and names_ends(names):
        return ["", *names]  # R and pandas give the row numbers no name
    if names_ends(names):
        return names
    prose = (delimiter == " " or len(cells) == 1) and all(len(name) > 2 for name in names)
    if prose and (is_sentence(names) or names[-1].lower() not in WEIGHT_NAMES):
        return []
    return names if body and len(names) == width > 1 else []
