"""Matrices, from arrays, tables or Matrix Market files, read as x'Qx or as a graph."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.sparse import csr_array, issparse, triu

from ge_qubo.formats.readers.arrays import holds_arrays, read_array
from ge_qubo.formats.readers.mtx import read_mtx_matrix
from ge_qubo.formats.text.source import Source
from ge_qubo.formats.text.table import read_table
from ge_qubo.problem.problem import Problem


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
    qubo = Problem.from_matrix(matrix)
    pairs = qubo.pairs
    if _is_symmetric(matrix):
        source.notes.append("a symmetric adjacency matrix, in which (i, j) and (j, i) are one edge")
        if qubo.pair_factor == 1:
            pairs = Problem.from_matrix(triu(matrix)).pairs
    return Problem("cut", "max", np.zeros(qubo.n), pairs, labels=labels)


def _is_symmetric(matrix: Any) -> bool:
    if not issparse(matrix):
        return np.array_equal(matrix, matrix.T)
    summed = csr_array(matrix.astype(np.float64))
    return (summed != summed.T).nnz == 0
