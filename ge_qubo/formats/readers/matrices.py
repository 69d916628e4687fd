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


def read_matrix(source: Source) -> Problem:
    matrix, labels, offset = _read_square(source, None)
    return replace(Problem.from_matrix(matrix, offset=offset), labels=labels)


def read_mtx(source: Source) -> Problem:
    problem = Problem.from_matrix(read_mtx_matrix(source))
    return replace(problem, labels=range(1, problem.n + 1))


def read_adjacency(source: Source, declared: str | None) -> Problem:
    """Max-Cut of an adjacency matrix, in a file whose signature gave the format `declared`.

    A symmetric matrix holds each edge twice. In any other, every entry is an edge.
    """
    matrix, labels, offset = _read_square(source, declared)
    problem, symmetric = adjacency_cut(matrix), is_symmetric(matrix)
    source.notes.append(
        "a symmetric adjacency matrix, in which (i, j) and (j, i) are one edge"
        if symmetric
        else "an adjacency matrix, in which every entry is an edge"
    )
    return replace(problem, labels=labels, offset=offset)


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
