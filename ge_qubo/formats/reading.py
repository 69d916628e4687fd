"""The table of formats, and reading a file in any of them."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from ge_qubo.errors import InputError, did_you_mean
from ge_qubo.formats.detection import detect, is_spreadsheet_table, marked_format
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


class Format(NamedTuple):
    read: Callable[[Source], Problem]
    meaning: str  # what an entry adds: the usual place for a silent factor of two


def _read_graph(source: Source) -> Problem:
    mark = marked_format(source)
    if mark in ("mtx", "matrix") or (not mark and is_spreadsheet_table(source)):
        return matrices.read_adjacency(source, mark)
    return dimacs.read_dimacs(source) if mark == "dimacs" else triples.read_maxcut(source)


_CUT, _ONCE, _TWICE = "an edge adds w if cut", "a pair adds w", "a pair adds 2w"
_GUESSED = " (read as a graph that starts with `n m`; --format chooses otherwise, such as edges)"

FORMATS = {
    "maxcut": Format(_read_graph, _CUT),
    "edges": Format(edges.read_edges, _CUT),
    "orlib": Format(triples.read_orlib, _TWICE),
    "mqlib": Format(triples.read_mqlib, _TWICE),
    "biqmac": Format(triples.read_biqmac, _TWICE),
    "qs": Format(triples.read_qs, _TWICE),
    "qplib": Format(qplib.read_qplib, "a quadratic term adds w/2"),
    "qbsolv": Format(qbsolv.read_qbsolv, _ONCE),
    "coo": Format(coo.read_coo, _ONCE),
    "bqm": Format(bqm.read_bqm, _ONCE),
    "bqpjson": Format(bqpjson.read_bqpjson, _ONCE),
    "lp": Format(lp.read_lp, "the objective as written"),
    "dimacs": Format(dimacs.read_dimacs, _CUT),
    "mtx": Format(matrices.read_mtx, "x'Qx of the whole matrix"),
    "matrix": Format(matrices.read_matrix, "x'Qx as written"),
}


class Reading(NamedTuple):
    problem: Problem
    format: str
    notes: list[str]


def read_problem(path: Path, format: str | None = None, block: int | None = None) -> Reading:
    """Read a file. `block` picks a problem, from 1, in a format that holds several."""
    if format is not None and (format := str(format).lower()) not in FORMATS:
        choices = ", ".join(FORMATS)
        raise InputError(
            f"unknown format {format!r}; use {choices}.{did_you_mean(format, FORMATS)}"
        )
    source = Source(path, block)
    name = format or detect(source)
    if name != "orlib" and block not in (None, 1):
        raise source.error(f"there is no problem {block}: only OR-Library files hold several")
    try:
        problem = FORMATS[name].read(source) if name else triples.read_unmarked(source)
    except InputError as error:
        guess = "" if name or not error.line else _GUESSED
        raise source.error(error.cause + guess, error.line) from None
    name = name or "maxcut"
    return Reading(problem, name, [FORMATS[name].meaning, *source.notes])
