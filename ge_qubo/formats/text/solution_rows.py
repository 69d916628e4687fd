"""The fields of a solution in text, whose variables' names may hold spaces and other signs."""

import csv
import re
from collections.abc import Hashable, Sequence

from ge_qubo.formats.text.lines import is_number, parse_number

COMMENT = re.compile(r"(?:^|\s)(?:[#%!]|//).*|^sep=.*")
QPLIB_NAME = re.compile(r"objvar|b\d+")

_FIELD = re.compile(r'"([^"]+)"|((?:[^\s,;"\[\]]++(?:\[[^\s\]]*\])?)+)')  # x[1,2] is one name
_NAME_AND_VALUE = re.compile(r"(.*?[^\s,;])[\s,;]+([^\s,;]+)[\s,;]*")
_PANDAS_FOOTER = re.compile(r"(?:Name: .*, )?dtype: \w+")
_LONGEST_NAMED_LINE = 1000

Row = tuple[int, list[str]]  # a line's number and its fields


def value_rows(text: str, labels: Sequence[Hashable]) -> list[Row]:
    """The lines that hold values, without comments, titles and header.

    A header of all the variables' names over a single row of values becomes one line for each name
    and its value.
    """
    names = set(map(str, labels))
    words = () if isinstance(labels, range) else names
    awkward = {name for name in words if COMMENT.search(name) or not _FIELD.fullmatch(name)}
    lines = enumerate(map(str.strip, text.split("\n")), 1)
    rows = [(number, fields) for number, line in lines if (fields := _fields(line, awkward))]
    if rows and _PANDAS_FOOTER.fullmatch(" ".join(rows[-1][1]).replace(" dtype", ", dtype")):
        rows.pop()
    if len(rows) > 1 and set(rows[-2][1]) == names and not names <= {"0", "1", "-1"}:
        (_, header), (line, values) = rows[-2:]
        numbered = len(values) == len(header) + 1 and values[0] == "0"  # pandas' row number
        if len(values) - numbered == len(names) > 1 and not any(
            _holds_values(fields, names) for _, fields in rows[:-2]
        ):
            return [(line, list(pair)) for pair in zip(header, values[numbered:], strict=False)]
    first = next((k for k, (_, fields) in enumerate(rows) if _holds_values(fields, names)), 0)
    rows = rows[first + _starts_with_series_header(rows[first:], names) :]
    if all(
        len(pair) == 2 and pair[0] not in names and pair[1] in names and not is_number(pair[1])
        for _, pair in rows
    ):
        return [(line, pair[::-1]) for line, pair in rows]  # the names come second
    return rows


def is_truth(word: str) -> bool:
    return word.lower() in ("true", "false")


def _fields(line: str, awkward: set[str]) -> list[str]:
    """An `awkward` name, such as `Site A` or `#1`, would be split or taken for a comment."""
    if awkward and not line.startswith("sep="):
        pair = len(line) < _LONGEST_NAMED_LINE and _NAME_AND_VALUE.fullmatch(line)
        if pair and pair[1] in awkward:
            return list(pair.groups())
        for delimiter in ",;\t":
            cells = _cells(line, delimiter)
            misspelt = len(cells) == 2 and is_number(cells[1]) and not COMMENT.search(line)
            if awkward.intersection(cells) or misspelt:
                return cells
    return [quoted or bare for quoted, bare in _FIELD.findall(COMMENT.sub("", line))]


def _cells(line: str, delimiter: str) -> list[str]:
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return []
    return [cell.strip() for cell in cells if cell.strip()]


def _holds_values(fields: list[str], names: set[str]) -> bool:
    named = fields[0] in names or QPLIB_NAME.fullmatch(fields[0])
    return bool(named) or any(is_number(word) or is_truth(word) for word in fields)


def _starts_with_series_header(rows: list[Row], names: set[str]) -> bool:
    """pandas heads a Series that has no name with `,0`, or with its index's name and `0`."""
    if len(rows) < 2 or any(len(fields) != 2 for _, fields in rows[1:]):
        return False
    *index, name = rows[0][1]
    if (
        not is_number(name)
        or parse_number(name)
        or len(index) > 1
        or names.intersection(index)
        or any(map(is_number, index))
    ):
        return False
    return len(rows) == len(names) + 1 or not (index or is_number(rows[1][1][0]))
