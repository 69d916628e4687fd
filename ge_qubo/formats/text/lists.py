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
from ge_qubo.formats.text.entries import Entries, EntrySyntax, read_entries
from ge_qubo.formats.text.lines import Lines, is_missing, is_number, parse_number
from ge_qubo.formats.text.list_header import Cells, ListHead, read_head
from ge_qubo.formats.text.source import Source
from ge_qubo.problem.coefficients import as_numbers
from ge_qubo.problem.labelled_matrix import names_totals
from ge_qubo.problem.limits import check_size
from ge_qubo.problem.list_columns import SAMPLE_ROWS, check_no_lookalikes, names_ends

_MAYBE_THOUSANDS = re.compile(rb"; *-?[1-9]\d{0,2}\.\d{3}\b")  # 1.200 between semicolons
# pandas heads unnamed columns with 0,1,2, which is an ordinary entry as well.
_PANDAS_HEADER = re.compile(r'"?0"?(?:[,;\t ]"?1"?[,;\t ]"?2"?|[,;]"?1"?)[,;\s]*')

ListLine = tuple[int, str, str, int | float]  # its number, its two ends as written, its weight


class EntryList(NamedTuple):
    entries: Entries  # with the ends as they are numbered in the file, or as positions in `names`
    names: tuple[str, ...] = ()  # empty if the ends are numbers


def read_list(source: Source, *, needs_weights: bool) -> EntryList:
    """Read lines of `u v w`, or of `u v` unless it `needs_weights`, under any titles and header."""
    lines = Lines(source)
    width = len(copy(lines).next_fields())
    lines.at_end()
    line = source.line_at(lines.position)
    if listed := _read_numbers(lines, needs_weights):
        _check_first_entry(source, listed, line, weighted=width > 2)
        return listed

    delimiter = find_delimiter(source)
    rows = _filled_rows(source, delimiter)
    first_rows = list(islice(rows, SAMPLE_ROWS))
    head = read_head(source, first_rows, delimiter) if first_rows else None
    if head is None or not (body := first_rows[len(head.skipped) :]):
        raise lines.cut_short("expected lines of `i j weight`")
    line, weighted = body[0][0], head.columns.weight is not None
    if needs_weights and not weighted:
        raise source.error("expected `i j weight`, but this line has no weight", line)

    if head.skipped and head.columns == (0, 1, 2 if weighted else None):
        lines = Lines(source, first_line=line)
        if len(copy(lines).next_fields()) == head.width == 2 + weighted:
            listed = _read_numbers(lines, needs_weights)
    if listed is None:
        mark = find_decimal_mark(source, delimiter)
        listed = number_ends(source, _list_lines(source, chain(body, rows), head, mark))
    for number, cells in head.skipped:
        if len(cells) in (2, 3) and set(cells[:2]) & set(listed.names):
            raise source.error("this looks like an entry, but has no number for a weight", number)
    check_no_lookalikes(listed.names)
    if not head.names:
        _check_first_entry(source, listed, line, weighted)
    return listed


def _read_numbers(lines: Lines, needs_weights: bool) -> EntryList | None:
    """The rest of the file, if it is all lines of two numbers, or all lines of three."""
    first = copy(lines).next_fields()
    if not first or not is_number(first[0]) or _MAYBE_THOUSANDS.search(lines.text):
        return None
    unweighted = len(first) == 2 and not needs_weights
    with contextlib.suppress(InputError):  # reading cell by cell will succeed, or name the fault
        entries = read_entries(lines, EntrySyntax(None, base=0, optional_weight=unweighted), None)
        if not unweighted or (entries.weights == 1).all():
            return EntryList(entries)
    return None


def _check_first_entry(source: Source, listed: EntryList, line: int, weighted: bool) -> None:
    """Refuse a list with no header if its first line may be a header after all, or the sizes."""
    (rows, columns, weights), names = listed
    if len(rows) < 2:
        return
    written = next(islice(io.BytesIO(source.text), line - 1, None)).decode()
    cells, others = re.findall(r"[^\s,;]+", written), np.concatenate([rows[1:], columns[1:]])
    # Most lists that spaces separate begin with `0 1`, so that is in doubt only if it comes again.
    twice = cells == ["0", "1"] and ((rows[1:] == rows[0]) & (columns[1:] == columns[0])).any()
    if twice or _PANDAS_HEADER.fullmatch(written):
        doubt = "pandas' header"
    elif names:  # a header's names do not come again, and its third is no number but a year
        wordy = not weighted or names_ends(cells) or weights[0] in range(1900, 2100)
        doubt = "a header" if wordy and others.min() > 1 else ""
    else:
        count = weights[0] if weighted and rows[0] == columns[0] else columns[0]  # `n n m` or `n m`
        doubt = "the sizes `n m`" if rows[0] >= others.max() and count == len(rows) - 1 else ""
    if doubt:
        header = "source,target,weight" if weighted else "source,target"
        cure = f"if it is, remove it; if it is an entry, put the line `{header}` above it"
        raise source.error(f"this line may be {doubt}: {cure}", line)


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
        has_ends = needed <= len(cells) and cells[first] and cells[second]
        if not (has_ends and 0 in (first, second)) and names_totals(cells[0]):
            raise source.error(f"`{cells[0]}` is no entry; remove the totals", line)
        if not has_ends or len(cells) > head.width:
            raise source.error(_shape_fault(cells, head), line)
        cell = "1" if weight is None else cells[weight]
        plain = is_number(cell) and (mark == "." or "." not in cell)  # so a large integer is exact
        value = parse_number(cell, line) if plain else parse_cell(cell, mark)
        if math.isnan(value):
            raise source.error(f"the weight {cell!r:.40} is not a finite number", line)
        yield line, cells[first], cells[second], value


def _shape_fault(cells: list[str], head: ListHead) -> str:
    shape = " ".join(head.names).strip() or ("i j weight" if head.columns.weight else "i j")
    cause = f"expected `{shape:.60}`, but found {' '.join(cells)!r:.60}"
    if len(cells) <= head.width:
        return cause
    if head.names:
        return f"{cause}; the header must name every column"
    if head.columns.weight is None:
        sizes = "if it holds the sizes `n m`, remove it, or use --format maxcut"
        return f"{cause}, though the first line has no weight; give all or none, or {sizes}"
    return f"{cause}; add a header that names the columns source, target and weight"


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
        numbers = list(map(EntrySyntax(None, base=0).index, names, first_lines))
        indices, names = np.array(numbers, np.int32)[indices], ()
    return EntryList(Entries(indices[0::2], indices[1::2], as_numbers(weights, str)), names)
