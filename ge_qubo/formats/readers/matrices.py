"""Matrices, from arrays, tables or Matrix Market files, read as x'Qx or as a graph."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

from ge_qubo.formats.readers.arrays import holds_arrays, read_array
from ge_qubo.formats.readers.matlab import is_matlab, read_matlab
from ge_qubo.formats.readers.mtx import read_mtx_matrix
from ge_qubo.formats.text.source import Source
from ge_qubo.formats.text.table import read_table
from ge_qubo.problem.problem import Problem, adjacency_cut, is_symmetric


def read_matrix(source: Source, declared: str | None = None) -> Problem:
    """x'Qx of a matrix, in a file whose signature gave the format `declared`."""
    matrix, labels, offset = _read_square(source, declared)
    return replace(Problem.from_matrix(matrix, offset=offset), labels=labels)


def read_adjacency(source: Source, declared: str | None) -> Problem:
    """Max-Cut of a matrix. A symmetric one holds each edge twice; otherwise each entry is one."""
    matrix, labels, offset = _read_square(source, declared)
    meaning = "(i, j) and (j, i) are one edge" if is_symmetric(matrix) else "every entry is an edge"
    source.notes.append(f"an adjacency matrix, in which {meaning}")
    return replace(adjacency_cut(matrix), labels=labels, offset=offset)


def _read_square(
    source: Source, declared: str | None
) -> tuple[Any, Sequence[Hashable], int | float]:
    """The matrix, its labels if it has any, and its offset."""
    if is_matlab(source):
        matrix, offset = read_matlab(source)
        return matrix, (), offset
    if holds_arrays(source):
        return read_array(source), (), 0
    if declared == "mtx":
        matrix = read_mtx_matrix(source)
        return matrix, range(1, matrix.shape[0] + 1), 0
    return *read_table(source), 0
