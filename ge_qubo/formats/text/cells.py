"""Splitting a table into cells: finding its delimiter and decimal mark, and parsing numbers."""

import csv
import io
import math
import re
import unicodedata
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from ge_qubo.formats.text.source import Source
from ge_qubo.problem.limits import MAX_DENSE_VARIABLES, MAX_MAGNITUDE, check_dense_size

LIST_CURE = "for a list of `i j weight`, use --format coo, or --format edges if it is a graph"

_MAX_ROWS = MAX_DENSE_VARIABLES + 1000  # with room for titles
_COMMENT = re.compile(r'\s*(?:[#%!]|//)(?![,;\t]|[A-Z/0]+[!?]|N/A)|"?sep=')  # #REF! is a cell
# A label such as #1 shows in a place where no comment starts: as the second cell of a line.
_HASH_LABEL = re.compile(
    rb"(?m)^ *(?:[^\n,;\t#]*[,;]|\t|(?:#\w|[^\s\d#%!])\S*[ \t]) *#(?![A-Z/0]+[!?]|N/A)\w"
)
_NO_COMMENT = re.compile(rb"(?m)^[ \t]*[^\s#]")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # 1,234 may be a thousand or one and a bit
# For each decimal mark, a number that may have its thousands grouped.
_NUMBERS = {
    mark: re.compile(
        rf"[-+]?(?:(?:[1-9]\d{{0,2}}(?:[{group} '\u2019]\d{{3}})+|\d+)(?:[{mark}]\d*)?|[{mark}]\d+)"
        r"(?:[eE][-+]?\d+)?",
        re.ASCII,
    )
    for mark, group in (".,", ",.")
}


class Row(NamedTuple):
    """One line of a table. Each cell is a number, a word (any other text) or empty."""

    line: int
    numbers: np.ndarray  # NaN where a cell is empty or holds a word
    words: dict[int, str]  # by column

    @property
    def filled(self) -> np.ndarray:
        filled = ~np.isnan(self.numbers)
        filled[list(self.words)] = True
        return filled

    @property
    def number_count(self) -> int:
        return int(np.count_nonzero(~np.isnan(self.numbers)))

    @property
    def span(self) -> tuple[int, int]:
        """The first filled column, and one past the last."""
        columns = np.flatnonzero(self.filled)
        return (int(columns[0]), int(columns[-1]) + 1) if len(columns) else (0, 0)

    @property
    def cells(self) -> list[str | int | float | None]:
        """The contents of the filled cells."""
        return [self.label(column) for column in np.flatnonzero(self.filled).tolist()]

    def label(self, column: int) -> str | int | float | None:
        """A cell's content as a label, or None if it is empty."""
        if column >= len(self.numbers) or math.isnan(self.numbers[column]):
            return self.words.get(column)
        number = float(self.numbers[column])
        return int(number) if number.is_integer() else number


def read_rows(source: Source) -> tuple[list[Row], str]:
    """The table's rows and its delimiter. A row of empty cells is kept, a blank line is not."""
    delimiter = find_delimiter(source)
    mark = find_decimal_mark(source, delimiter)
    rows: list[Row] = []
    for line, cells in split_cells(source, delimiter):
        if len(rows) < _MAX_ROWS:
            rows.append(_row(line, cells, mark))
        elif any(cells):  # a spreadsheet may save a million empty rows
            raise source.error(
                f"a table has at most {MAX_DENSE_VARIABLES:,} rows; {LIST_CURE}", line
            )
    return rows, delimiter


def is_numeric(cell: str) -> bool:
    """Whether a cell is a number, with either decimal mark."""
    return any(pattern.fullmatch(cell) for pattern in _NUMBERS.values())


def _lines(source: Source) -> Iterator[str]:
    """The lines, with comments blanked out. `#1` starts no comment if it is seen to be a label."""
    text = source.text
    hash_labels = b"#" in text and (_HASH_LABEL.search(text) or not _NO_COMMENT.search(text))
    for line in map(bytes.decode, io.BytesIO(text)):
        comment = _COMMENT.match(line) and not (hash_labels and re.match(r"\s*#\w", line))
        yield "\n" if comment else re.sub(r'\s#\s[^"]*$', "\n", line) if "#" in line else line


def _with_labels_quoted(source: Source) -> Iterator[str]:
    """The lines of a table with aligned columns, whose labels may hold single spaces.

    Such labels show in an indented header, two spaces apart, and each of them starts a row.
    """
    labels: list[str] = []
    for count, line in enumerate(_lines(source)):
        cells = re.split(r" {2,}", line.strip()) if count < 10 and line.startswith("  ") else []
        spaced = [cell for cell in cells if " " in cell and not is_numeric(cell.split()[0])]
        if spaced and not labels and all(f"\n{cell} ".encode() in source.text for cell in spaced):
            labels = sorted(spaced, key=len, reverse=True)
            yield " ".join(f'"{cell}"' for cell in cells)
        elif label := next((each for each in labels if line.startswith(f"{each} ")), None):
            yield f'"{label}"{line[len(label) :]}'
        else:
            yield line


def find_delimiter(source: Source) -> str:
    """The delimiter of the early line with the most numbers, since a title may hold any sign."""
    first_lines = islice(filter(str.strip, _lines(source)), 20)
    unquoted = (re.sub(r'"[^"]*"', "0", line.strip(" \n")) for line in first_lines)
    sample = max(unquoted, key=_numbers_less_words, default="")
    delimiter = next((candidate for candidate in ";\t|," if candidate in sample), " ")
    # Commas between spaces are decimal marks, as in `1,5 2,5` and `a b 1,5`.
    spaced = source.suffix != ".csv" and re.search(r"\d +[-+]?\d|^[^,]+ [^,]+ -?\d+,\d+$", sample)
    return " " if delimiter == "," and spaced else delimiter


def _numbers_less_words(line: str) -> int:
    return len(re.findall(r"\d+", line)) - len(re.findall(r"[^\W\d_]{2,}", line))


def split_cells(source: Source, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """The number and the cells of each line that is neither blank nor a comment."""
    lines = _lines(source)
    if delimiter == " ":
        lines = (line.strip().replace("\t", " ") for line in _with_labels_quoted(source))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            check_dense_size(len(cells) - 1)
            if len(cells) > 1 or any(map(str.strip, cells)):
                yield reader.line_num, cells
    except csv.Error as error:
        raise source.error(f"not a table: {error}", reader.line_num) from None


def find_decimal_mark(source: Source, delimiter: str) -> str:
    """The decimal mark of the table's numbers. Decimal commas get a note."""
    if (mark := _decimal_mark(source, delimiter)) == ",":
        source.notes.append("decimal commas")
    return mark


def _decimal_mark(source: Source, delimiter: str) -> str:
    """A point or a comma, as the first unambiguous number shows. `1,200` alone is refused."""
    commas = b"," in source.text and (delimiter != "," or b'"' in source.text)
    if not commas and (delimiter != ";" or b"." not in source.text):
        return "."
    ambiguous: dict[str, tuple[str, int]] = {}
    for line, cells in split_cells(source, delimiter):
        for cell in (cell.strip() for cell in cells if "," in cell or "." in cell):
            marks = [mark for mark, pattern in _NUMBERS.items() if pattern.fullmatch(cell)]
            if len(marks) == 1:
                return marks[0]
            if _GROUPED.fullmatch(cell):
                ambiguous.setdefault(cell[-4], (cell, line))
    # Spreadsheets use semicolons exactly where the comma is the decimal mark.
    usual, other = ",." if delimiter == ";" else ".,"
    if other in ambiguous:
        cell, line = ambiguous[other]
        cure = "save numbers with a decimal point, no thousands separator, and commas between them"
        raise source.error(f"{cell} may be {cell.replace(other, '')} or a fraction; {cure}", line)
    return usual if ambiguous else "."


def _row(line: int, cells: list[str], mark: str) -> Row:
    numbers = np.full(len(cells), math.nan)
    unparsed: range | list[int] = range(len(cells))
    # A point beside decimal commas groups thousands, and Python allows underscores in a number.
    if not any(sign in "".join(cells[1:]) for sign in ("_" if mark == "." else "_.")):
        plain = cells[1:] if mark == "." else [cell.replace(",", ".") for cell in cells[1:]]
        try:  # numpy converts a whole row at once; the first cell may be a label, so it waits
            numbers[1:] = [cell or "nan" for cell in plain] if "" in plain else plain
            unparsed = np.flatnonzero(~(np.abs(numbers) <= MAX_MAGNITUDE)).tolist()
        except ValueError:
            pass
    words = {}
    for column in unparsed:
        cell = cells[column].strip()
        numbers[column] = number = parse_cell(cell, mark) if cell else math.nan
        if cell and math.isnan(number):
            words[column] = unicodedata.normalize("NFC", cell)  # macOS keeps an accent apart
    return Row(line, numbers, words)


def parse_cell(cell: str, mark: str) -> float:
    """The number in a cell, or NaN if it holds anything else."""
    if not _NUMBERS[mark].fullmatch(cell):
        return math.nan
    number = float(re.sub(rf"[^-+\deE{mark}]", "", cell).replace(",", "."))
    return number if abs(number) <= MAX_MAGNITUDE else math.nan
