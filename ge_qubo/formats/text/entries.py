"""Lists of entries: lines of `i j w`.

numpy parses a megabyte at a time. A chunk that it refuses is parsed again line by line, to name the
fault.
"""

import io
import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ge_qubo.errors import InputError
from ge_qubo.formats.text.lines import Lines, is_number, parse_number, without_comments
from ge_qubo.problem.coefficients import as_numbers, narrowed
from ge_qubo.problem.limits import MAX_VARIABLES, check_size
from ge_qubo.problem.problem import Problem

_CHUNK_BYTES = 2**20
_INTEGER_BYTES = b"0123456789+- \t\n"


class Entries(NamedTuple):
    """Parallel arrays, with indices counted from 0."""

    rows: np.ndarray
    columns: np.ndarray
    weights: np.ndarray

    def problem(self, n: int, notes: list[str], **options: Any) -> Problem:
        """The problem of these entries. `options` go to `Problem.from_entries`."""
        problem = Problem.from_entries(n, *self, **options)
        listed = np.count_nonzero((self.rows != self.columns) & (self.weights != 0))
        if listed > problem.pair_count:
            notes.append("pairs that are listed more than once were added up")
        return problem

    def with_linear(self, linear: np.ndarray) -> "Entries":
        variables = np.arange(len(linear), dtype=np.int32)
        return Entries(*map(np.concatenate, zip(self, (variables, variables, linear), strict=True)))

    def scaled(self, scale: float, notes: list[str]) -> "Entries":
        if scale == 1:
            return self
        notes.append(f"scaled by {scale}, the offset too")
        return self._replace(weights=self.weights.astype(np.float64) * scale)

    def graph(self, vertices: Sequence[Hashable], notes: list[str]) -> Problem:
        if (self.rows == self.columns).any():
            notes.append("self-loops add nothing")
        return self.problem(len(vertices), notes, kind="cut", sense="max", labels=vertices)


@dataclass(frozen=True)
class EntrySyntax:
    """What a line of entries looks like."""

    n: int | None  # None where no header gives the number of variables
    base: int = 1
    indices: int = 2  # how many come before the weight; `i w` stands for the entry (i, i)
    optional_weight: bool = False
    prefix: bytes = b""
    remarks: bool = False  # whether words may follow the weight

    @property
    def last_index(self) -> int:
        return self.base + (MAX_VARIABLES if self.n is None else self.n) - 1

    def index(self, word: str, line: int | None = None) -> int:
        """The index that a word spells. Raises InputError if it is out of range."""
        index = parse_number(word, line)
        if not index % 1 and self.base <= index <= self.last_index:
            return int(index)
        cause = f"the index {index} is not a whole number from {self.base} to {self.last_index}"
        if index == 0:
            cause += "; this format counts from 1"
        elif self.n is None and index >= MAX_VARIABLES:
            cause += "; that is the limit, so number the variables afresh or give them names"
        raise InputError(cause, line=line)


def read_entries(
    lines: Lines, syntax: EntrySyntax, count: int | None, last: bool = False
) -> Entries:
    """The next `count` entries, or all that are left. Nothing may follow the `last` ones."""
    parts = [_from_array(np.empty((0, syntax.indices + 1), np.int8), syntax)]
    found = 0
    while found != count and not lines.at_end():
        chunk = _next_chunk(lines, None if count is None else count - found)
        parts.append(_parse_chunk(chunk, lines, syntax))
        found += len(parts[-1].weights)
        check_size(0, found)
    if count is not None and found < count:
        raise lines.cut_short(f"it announces {count} entries and holds {found}")
    if last:
        lines.finish(f"the {count} entries that it announces")
    return Entries(*map(np.concatenate, zip(*parts, strict=True)))


def _next_chunk(lines: Lines, most_lines: int | None) -> bytes:
    size = _CHUNK_BYTES if most_lines is None else min(_CHUNK_BYTES, 64 * most_lines)
    lines.start = lines.position
    chunk = lines.text[lines.start : lines.line_end(lines.start + size)]
    if most_lines is not None and most_lines <= len(chunk):
        ends = np.flatnonzero(np.frombuffer(chunk, np.uint8) == ord("\n"))
        if len(ends) >= most_lines:
            chunk = chunk[: ends[most_lines - 1] + 1]
    lines.position += len(chunk)
    return chunk


def _parse_chunk(chunk: bytes, lines: Lines, syntax: EntrySyntax) -> Entries:
    non_integer = chunk.translate(None, _INTEGER_BYTES)
    if syntax.prefix or non_integer.translate(None, b".eE"):
        chunk = without_comments(chunk)
        if syntax.prefix:
            prefixed = rb"(?i)\n[ \t]*+" + syntax.prefix + rb"(?=[ \t]++\S)"
            chunk = re.sub(prefixed, b"\n", b"\n" + chunk)[1:]
        non_integer = chunk.translate(None, _INTEGER_BYTES)
    if chunk.strip():
        try:
            dtype = np.float64 if non_integer else np.int64
            array = np.loadtxt(io.BytesIO(chunk), dtype, comments=None, ndmin=2)
            return _from_array(array, syntax)
        except (ValueError, OverflowError):
            pass
    return _parse_line_by_line(chunk, lines, syntax)


def _from_array(array: np.ndarray, syntax: EntrySyntax) -> Entries:
    """Entries from rows of numbers. Raises a bare ValueError on a bad width, index or weight."""
    if syntax.optional_weight and array.shape[1] == syntax.indices:
        array = np.column_stack([array, np.ones(len(array), array.dtype)])
    if array.shape[1] != syntax.indices + 1:
        raise ValueError
    indices = np.ascontiguousarray(array[:, :-1].T)
    if indices.size and not syntax.base <= indices.min() <= indices.max() <= syntax.last_index:
        raise ValueError
    whole = indices.astype(np.int32)
    if array.dtype.kind == "f" and not np.array_equal(whole, indices):
        raise ValueError
    whole = whole - syntax.base if syntax.indices else np.zeros((1, 0), np.int32)
    return Entries(whole[0], whole[-1], narrowed(as_numbers(array[:, -1].copy(), str)))


def _parse_line_by_line(chunk: bytes, lines: Lines, syntax: EntrySyntax) -> Entries:
    rows = []
    for offset, line in enumerate(chunk.decode().split("\n")):
        try:
            if fields := line.split():
                rows.append(_parse_line(fields, syntax))
        except InputError as error:
            number = lines.source.line_at(lines.start) + offset
            written = lines.text[lines.start :].split(b"\n", offset + 1)[offset]
            comma = re.search(rb'(?:^|[\s;"])[-+]?\d+,\d+(?:$|[\s"])', written.strip())
            cure = "; write a decimal point, and no thousands separator" if comma else ""
            raise lines.source.error(error.cause + cure, number) from None
    return _from_array(np.array(rows).reshape(-1, syntax.indices + 1), syntax)


def _parse_line(fields: list[str], syntax: EntrySyntax) -> list[int | float]:
    if syntax.optional_weight and len(fields) == syntax.indices:
        fields = [*fields, "1"]
    if syntax.remarks and (rest := fields[syntax.indices + 1 :]) and not is_number(rest[0]):
        fields = fields[: -len(rest)]
    if len(fields) != syntax.indices + 1:
        shape = " ".join([*"ij"[: syntax.indices], "weight"])
        raise InputError(f"expected `{shape}`, but found {' '.join(fields)!r:.60}")
    return [*map(syntax.index, fields[:-1]), parse_number(fields[-1])]
