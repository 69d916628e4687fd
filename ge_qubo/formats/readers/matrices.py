"""Matrices, from arrays, tables or Matrix Market files, read as x'Qx or as a graph."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

from ge_qubo.formats.readers.arrays import holds_arrays, read_array
from ge_qubo.formats.readers.mtx import read_mtx_matrix
from ge_qubo.formats.text.source import Source
from ge_qubo.formats.text.table import read_table
from ge_qubo.problem.problem import Problem, adjacency_cut, is_symmetric


def read_matrix(source: Source) -> Problem:
    if holds_arrays(source):
        return Problem.from_matrix(read_array(source))
    matrix, labels = read_table(source)
    return replace(Problem.from_matrix(matrix), labels=labels)


def read_mtx(source: Source) -> Problem:
    problem = Problem.from_matrix(read_mtx_matrix(source))
    return replace(problem, labels=range(1, problem.n + 1))


def read_adjacency(source: Source, declared: str | None) -> Problem:
    """Max-Cut of an adjacency matrix, in a file whose signature gave the format `declared`.

    A symmetric matrix holds each edge twice. In any other, every entry is an edge.
    """
    labels: Sequence[Hashable] = ()
    if declared == "mtx":
        matrix = read_mtx_matrix(source)
        labels = range(1, matrix.shape[0] + 1)
    elif declared == "matrix":
        matrix = read_array(source)
    else:
        matrix, labels = read_table(source)
    problem = adjacency_cut(matrix)
    source.notes.append(
        "a symmetric adjacency matrix, in which (i, j) and (j, i) are one edge"
        if is_symmetric(matrix)
        else "an adjacency matrix, in which every entry is an edge"
    )
    return replace(problem, labels=labels)
