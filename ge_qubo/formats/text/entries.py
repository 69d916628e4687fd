"""Lines of `i j w`, read in blocks at numpy's speed, and one by one only to explain a fault."""

import io
import re
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ge_qubo.errors import InputError
from ge_qubo.formats.text.lines import Lines, parse_number, without_comments
from ge_qubo.problem.coefficients import as_numbers, narrowed
from ge_qubo.problem.limits import MAX_VARIABLES, check_size
from ge_qubo.problem.problem import Problem

_BLOCK_BYTES = 2**20
_INTEGER_BYTES = b"0123456789+- \t\n"


class Entries(NamedTuple):
    rows: np.ndarray
    columns: np.ndarray
    weights: np.ndarray

    def problem(self, n: int, notes: list[str], **reading: Any) -> Problem:
        problem = Problem.from_entries(n, *self, **reading)
        listed = np.count_nonzero((self.rows != self.columns) & (self.weights != 0))
        if listed > problem.pair_count:
            notes.append("pairs that are listed more than once were added up")
        return problem

    def graph(self, vertices: range, notes: list[str]) -> Problem:
        if (self.rows == self.columns).any():
            notes.append("self-loops add nothing")
        return self.problem(len(vertices), notes, kind="cut", sense="max", labels=vertices)


@dataclass(frozen=True)
class Layout:
    """What a line of entries looks like."""

    n: int | None  # None where no header gives the number of variables
    base: int = 1
    indices: int = 2  # how many come before the weight; `i w` stands for the entry (i, i)
    optional_weight: bool = False
    prefix: bytes = b""

    @property
    def last_index(self) -> int:
        return self.base + (MAX_VARIABLES if self.n is None else self.n) - 1


def read_entries(lines: Lines, layout: Layout, count: int | None) -> Entries:
    """The next `count` entries, or all that are left, with indices counted from 0."""
    parts = [_from_table(np.empty((0, layout.indices + 1), np.int8), layout)]
    found = 0
    while found != count and not lines.at_end():
        block = _next_block(lines, None if count is None else count - found)
        parts.append(_parse_block(block, lines, layout))
        found += len(parts[-1].weights)
        check_size(0, found)
    if count is not None and found < count:
        raise lines.cut_short(f"it announces {count} entries and holds {found}")
    return Entries(*map(np.concatenate, zip(*parts, strict=True)))


def _next_block(lines: Lines, most_lines: int | None) -> bytes:
    size = _BLOCK_BYTES if most_lines is None else min(_BLOCK_BYTES, 64 * most_lines)
    lines.start = lines.position
    block = lines.text[lines.start : lines.line_end(lines.start + size)]
    if most_lines is not None and most_lines <= len(block):
        ends = np.flatnonzero(np.frombuffer(block, np.uint8) == ord("\n"))
        if len(ends) >= most_lines:
            block = block[: ends[most_lines - 1] + 1]
    lines.position += len(block)
    return block


def _parse_block(block: bytes, lines: Lines, layout: Layout) -> Entries:
    others = block.translate(None, _INTEGER_BYTES)
    if layout.prefix or others.translate(None, b".eE"):
        block = without_comments(block)
        if layout.prefix:
            block = re.sub(rb"(?im)^[ \t]*" + layout.prefix + rb"(?=[ \t]+\S)", b"", block)
        others = block.translate(None, _INTEGER_BYTES)
    if block.strip():
        try:
            dtype = np.float64 if others else np.int64
            table = np.loadtxt(io.BytesIO(block), dtype, comments=None, ndmin=2)
            return _from_table(table, layout)
        except (ValueError, OverflowError):
            pass
    return _parse_slowly(block, lines, layout)


def _from_table(table: np.ndarray, layout: Layout) -> Entries:
    """Raises ValueError, without saying where, if anything is amiss."""
    if layout.optional_weight and table.shape[1] == layout.indices:
        table = np.column_stack([table, np.ones(len(table), table.dtype)])
    if table.shape[1] != layout.indices + 1:
        raise ValueError
    indices = np.ascontiguousarray(table[:, :-1].T)
    if indices.size and not layout.base <= indices.min() <= indices.max() <= layout.last_index:
        raise ValueError
    whole = indices.astype(np.int32)
    if table.dtype.kind == "f" and not np.array_equal(whole, indices):
        raise ValueError
    whole = whole - layout.base if layout.indices else np.zeros((1, 0), np.int32)
    return Entries(whole[0], whole[-1], narrowed(as_numbers(table[:, -1].copy(), str)))


def _parse_slowly(block: bytes, lines: Lines, layout: Layout) -> Entries:
    rows = []
    for offset, line in enumerate(block.decode().split("\n")):
        try:
            if fields := line.split():
                rows.append(_parse_line(fields, layout))
        except InputError as error:
            number = lines.source.line_at(lines.start) + offset
            raise lines.source.error(error.cause, number) from None
    return _from_table(np.array(rows).reshape(-1, layout.indices + 1), layout)


def _parse_line(fields: list[str], layout: Layout) -> list[int | float]:
    if layout.optional_weight and len(fields) == layout.indices:
        fields = [*fields, "1"]
    if len(fields) != layout.indices + 1:
        shape = " ".join([*"ij"[: layout.indices], "weight"])
        cure = "; write numbers with a decimal point" if len(fields) == layout.indices + 2 else ""
        raise InputError(f"expected `{shape}`, but found {' '.join(fields)!r:.60}{cure}")
    values = [parse_number(field) for field in fields]
    for index in values[:-1]:
        if index % 1 or not layout.base <= index <= layout.last_index:
            cure = "; this format counts from 1, and `coo` from 0" if index == 0 else ""
            cure = "; that is the limit" if layout.n is None and index > MAX_VARIABLES - 1 else cure
            span = f"{layout.base} to {layout.last_index}"
            raise InputError(f"the index {index} is not a whole number from {span}{cure}")
    return values
