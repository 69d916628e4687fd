"""The table of formats, and reading a file in any of them."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from ge_qubo.errors import InputError, did_you_mean
from ge_qubo.formats.detection import detect, format_by_signature, is_spreadsheet_table
from ge_qubo.formats.readers import (
    bqm,
    bqpjson,
    coo,
    dimacs,
    edges,
    lp,
    matrices,
    qbsolv,
    qplib,
    triples,
)
from ge_qubo.formats.text.source import Source
from ge_qubo.problem.problem import Problem


class Reader(NamedTuple):
    read: Callable[[Source], Problem]
    meaning: str  # what an entry adds: the usual place for a silent factor of two


def _read_graph(source: Source) -> Problem:
    """`--format maxcut` takes an adjacency matrix and a DIMACS graph as well as a rudy file."""
    declared = format_by_signature(source)
    if declared in ("mtx", "matrix") or (not declared and is_spreadsheet_table(source)):
        return matrices.read_adjacency(source, declared)
    return dimacs.read_dimacs(source) if declared == "dimacs" else triples.read_maxcut(source)


_CUT, _ONCE, _TWICE = "an edge adds w if cut", "a pair adds w", "a pair adds 2w"
_GUESSED = " (read as a graph that starts with `n m`; --format chooses otherwise, such as edges)"

FORMATS = {
    "maxcut": Reader(_read_graph, _CUT),
    "edges": Reader(edges.read_edges, _CUT),
    "orlib": Reader(triples.read_orlib, _TWICE),
    "mqlib": Reader(triples.read_mqlib, _TWICE),
    "biqmac": Reader(triples.read_biqmac, _TWICE),
    "qs": Reader(triples.read_qs, _TWICE),
    "qplib": Reader(qplib.read_qplib, "a quadratic term adds w/2"),
    "qbsolv": Reader(qbsolv.read_qbsolv, _ONCE),
    "coo": Reader(coo.read_coo, _ONCE),
    "bqm": Reader(bqm.read_bqm, _ONCE),
    "bqpjson": Reader(bqpjson.read_bqpjson, _ONCE),
    "lp": Reader(lp.read_lp, "the objective as written"),
    "dimacs": Reader(dimacs.read_dimacs, _CUT),
    "mtx": Reader(matrices.read_mtx, "x'Qx of the whole matrix"),
    "matrix": Reader(matrices.read_matrix, "x'Qx as written"),
}


class Reading(NamedTuple):
    """A problem, with how it was read: the format's name and each choice made on the way."""

    problem: Problem
    format: str
    notes: list[str]


def read_problem(
    path: Path, format: str | None = None, problem_number: int | None = None
) -> Reading:
    """Read the problem in a file.

    `format` is a key of FORMATS, and is detected if None. `problem_number` picks a problem,
    counting from 1, in a file that holds several. Raises InputError, with the line where there is
    one, if the file cannot be read as that format.
    """
    if format is not None and (format := str(format).lower()) not in FORMATS:
        choices = ", ".join(FORMATS)
        raise InputError(
            f"unknown format {format!r}; use {choices}.{did_you_mean(format, FORMATS)}"
        )
    source = Source(path, problem_number)
    name = format or detect(source)
    if name != "orlib" and problem_number not in (None, 1):
        raise source.error(
            f"there is no problem {problem_number}: only OR-Library files hold several"
        )
    try:
        problem = FORMATS[name].read(source) if name else triples.read_unnamed(source)
    except InputError as error:
        guess = "" if name or not error.line else _GUESSED
        raise source.error(error.cause + guess, error.line) from None
    name = name or "maxcut"
    return Reading(problem, name, [FORMATS[name].meaning, *source.notes])
