"""Lists of entries that announce no sizes: edge lists, and a QUBO's coordinates.

A list of plain numbers is read at numpy's speed. Any other is read cell by cell, which allows for
names as ends, columns in any order, and decimal commas.
"""

import contextlib
import io
import math
import re
import unicodedata
from array import array
from collections.abc import Iterable, Iterator
from copy import copy
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from ge_qubo.errors import InputError
from ge_qubo.formats.text.cells import (
    find_decimal_mark,
    find_delimiter,
    is_numeric,
    parse_cell,
    split_cells,
)
from ge_qubo.formats.text.entries import Entries, EntrySyntax, check_index, read_entries
from ge_qubo.formats.text.lines import Lines, is_missing, is_number, parse_number
from ge_qubo.formats.text.list_header import Cells, ListHead, read_head
from ge_qubo.formats.text.source import Source
from ge_qubo.problem.coefficients import as_numbers
from ge_qubo.problem.labelled_matrix import names_totals
from ge_qubo.problem.limits import check_size
from ge_qubo.problem.list_columns import ListColumns, check_no_lookalikes, names_ends

_HEAD_ROWS = 24
_MAYBE_THOUSANDS = re.compile(rb"; *-?[1-9]\d{0,2}\.\d{3}\b")  # 1.200 between semicolons
# pandas heads unnamed columns with 0,1,2, which is an ordinary entry as well.
_DEFAULT_HEADER = re.compile(rb'"?0"?(?:[,;\t ]"?1"?[,;\t ]"?2"?|[,;]"?1"?)[,;\t ]*\n')

ListLine = tuple[int, str, str, int | float]  # its number, its two ends as written, its weight


class EntryList(NamedTuple):
    entries: Entries  # with the ends as they are numbered in the file, or as positions in `names`
    names: tuple[str, ...] = ()  # empty if the ends are numbers


def read_list(source: Source, *, needs_weights: bool) -> EntryList:
    """Read lines of `u v w`, or of `u v` unless it `needs_weights`, under any titles and header."""
    lines = Lines(source)
    lines.at_end()
    first_line, width = source.line_at(lines.position), len(copy(lines).next_fields())
    listed = _read_numbers(lines, needs_weights)
    if listed is None:
        return _read_cells(source, needs_weights)
    _check_first_entry(source, listed, first_line, width == 2)
    return listed


def _check_first_entry(source: Source, listed: EntryList, line: int, unweighted: bool) -> None:
    """Refuse a list with no header if its first line may be a header after all, or the sizes."""
    (rows, columns, weights), names = listed
    written = next(islice(io.BytesIO(source.text), line - 1, None))
    others = np.concatenate([rows[1:], columns[1:]])
    if not len(others):
        return
    cells = re.findall(r"[^\s,;]+", written.decode())
    first = int(rows[0]), int(columns[0])
    if _DEFAULT_HEADER.match(written):
        doubt = "pandas' header"
    elif names:
        # A header's names do not come again. Its third is no number, unless it is a year.
        year = 1900 < weights[0] < 2100 and not weights[0] % 1
        doubt = "a header" if others.min() > 1 and (unweighted or year or names_ends(cells)) else ""
    elif cells == ["0", "1"] and ((rows[1:] == 0) & (columns[1:] == 1)).any():
        doubt = "pandas' header"
    else:
        count = weights[0] if first[0] == first[1] and not unweighted else first[1]  # `n n m`
        doubt = "the sizes `n m`" if first[0] >= others.max() and count == len(rows) - 1 else ""
    if doubt:
        header = "source,target" if unweighted else "source,target,weight"
        cure = f"if it is, remove it; if it is an entry, put the line `{header}` above it"
        raise source.error(f"this line may be {doubt}: {cure}", line)


def _read_numbers(lines: Lines, needs_weights: bool) -> EntryList | None:
    """The rest of the file, if it is all lines of two numbers, or all lines of three."""
    first = copy(lines).next_fields()
    if not first or not is_number(first[0]) or _MAYBE_THOUSANDS.search(lines.text):
        return None
    unweighted = len(first) == 2 and not needs_weights
    with contextlib.suppress(InputError):  # `_read_cells` reads the file, or names its fault
        entries = read_entries(lines, EntrySyntax(None, base=0, optional_weight=unweighted), None)
        if not unweighted or (entries.weights == 1).all():
            return EntryList(entries)
    return None


def _read_cells(source: Source, needs_weights: bool) -> EntryList:
    delimiter = find_delimiter(source)
    rows = _filled_rows(source, delimiter)
    first_rows = list(islice(rows, _HEAD_ROWS))
    head = read_head(source, first_rows, delimiter) if first_rows else None
    if head is None or len(head.skipped) == len(first_rows):
        raise Lines(source).cut_short("expected lines of `i j weight`")
    body = first_rows[len(head.skipped) :]

    if head.columns in (ListColumns(0, 1, 2), ListColumns(0, 1, None)) and head.skipped:
        weighted = head.columns.weight is not None
        lines = Lines(source)
        for _ in range(body[0][0] - 1):
            lines.position = lines.line_end(lines.position)
        fits = not head.names or len(copy(lines).next_fields()) == head.width == 2 + weighted
        if fits and (listed := _read_numbers(lines, needs_weights)):
            if not head.names:
                _check_first_entry(source, listed, body[0][0], not weighted)
            return listed

    if needs_weights and head.columns.weight is None:
        raise source.error("expected `i j weight`, but this line has no weight", body[0][0])
    mark = find_decimal_mark(source, delimiter)
    listed = number_ends(source, _list_lines(source, chain(body, rows), head, mark))
    for line, cells in head.skipped:
        if len(cells) in (2, 3) and set(cells[:2]) & set(listed.names):
            raise source.error(
                "this line looks like an entry, but has no number for a weight", line
            )
    check_no_lookalikes(listed.names)
    if not head.names:
        _check_first_entry(source, listed, body[0][0], head.columns.weight is None)
    return listed


def _filled_rows(source: Source, delimiter: str) -> Iterator[Cells]:
    for line, cells in split_cells(source, delimiter):
        cells = [cell.strip() for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        # `c` starts a comment in DIMACS' style, unless it is a vertex, as in `c d 3`.
        words = cells[0].split() if len(cells) == 1 else cells if delimiter == " " else []
        is_entry = len(cells) == 2 or (len(cells) == 3 and is_numeric(cells[2]))
        if cells and (is_entry or words[:1] not in (["c"], ["C"])):
            yield line, cells


def _list_lines(
    source: Source, rows: Iterable[Cells], head: ListHead, mark: str
) -> Iterator[ListLine]:
    first, second, weight = head.columns
    needed = max(first, second, weight or 0) + 1
    for line, cells in rows:
        if head.names and cells == head.skipped[-1][1]:
            continue  # joined files repeat their header
        is_end = 0 in (first, second) and needed <= len(cells) and cells[first] and cells[second]
        if not is_end and names_totals(cells[0]):
            raise source.error(f"`{cells[0]}` is no entry; remove the totals", line)
        if not needed <= len(cells) <= head.width or not (cells[first] and cells[second]):
            raise source.error(_shape_fault(cells, head), line)
        try:
            value = 1 if weight is None else _weight(cells[weight], mark)
        except InputError as error:
            raise source.error(error.cause, line) from None
        yield line, cells[first], cells[second], value


def _shape_fault(cells: list[str], head: ListHead) -> str:
    shape = " ".join(head.names).strip() or ("i j weight" if head.columns.weight else "i j")
    cause = f"expected `{shape:.60}`, but found {' '.join(cells)!r:.60}"
    if len(cells) <= head.width:
        return cause
    if head.names:
        return f"{cause}; the header must name every column"
    if head.columns.weight is None:
        return f"{cause}, though the first line has no weight; give all or none"
    return f"{cause}; add a header that names the columns source, target and weight"


def _weight(cell: str, mark: str) -> int | float:
    if cell.isdecimal() or (mark == "." and is_number(cell)):
        return parse_number(cell)  # which keeps a large integer exact
    if math.isnan(value := parse_cell(cell, mark)):
        raise InputError(f"the weight {cell!r:.40} is not a finite number")
    return value


def number_ends(source: Source, records: Iterable[ListLine]) -> EntryList:
    """Entries from ends as they were written: numbers stay as they are, and names are numbered."""
    positions: dict[str, int] = {}
    first_lines, ends = array("q"), array("i")
    weights: list[int | float] = []
    for line, u, v, weight in records:
        for spelling in u, v:
            end = unicodedata.normalize("NFC", spelling)  # macOS keeps an accent apart
            if end not in positions:
                positions[end] = len(positions)
                first_lines.append(line)
                check_size(len(positions), len(weights))
            ends.append(positions[end])
        weights.append(weight)

    indices, names = np.array(ends, np.int32), tuple(positions)
    words = [k for k, name in enumerate(names) if not is_number(name)]
    # Among numbered vertices, a word on just one line is more likely a slip or a unit than a name.
    heads, tails = indices[0::2], indices[1::2]
    uses = np.bincount(np.concatenate([heads, tails[heads != tails]]))
    for k in words if 2 * len(words) <= len(names) else ():
        if uses[k] == 1 or is_missing(names[k]):
            cure = "correct it, or give every vertex a name, such as v1"
            cause = f"{names[k]!r:.40} is not a number, as the other vertices are; {cure}"
            raise source.error(cause, first_lines[k])
    if not words:
        numbers = [_index(source, *each) for each in zip(names, first_lines, strict=True)]
        indices, names = np.array(numbers, np.int32)[indices], ()
    return EntryList(Entries(indices[0::2], indices[1::2], as_numbers(weights, str)), names)


def _index(source: Source, word: str, line: int) -> int:
    try:
        check_index(index := parse_number(word), EntrySyntax(None, base=0))
    except InputError as error:
        raise source.error(error.cause, line) from None
    return int(index)
