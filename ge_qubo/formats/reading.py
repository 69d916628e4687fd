"""The table of formats, and reading a file in any of them."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ge_qubo.errors import InputError, did_you_mean
from ge_qubo.formats.detection import detect, format_by_signature, is_table
from ge_qubo.formats.readers import (
    bqm,
    bqpjson,
    edges,
    graphs,
    literal,
    lp,
    matrices,
    mps,
    opb,
    qplib,
    triples,
    wcnf,
)
from ge_qubo.formats.text.lines import Lines
from ge_qubo.formats.text.source import Source
from ge_qubo.problem.problem import Problem


class Reader(NamedTuple):
    read: Callable[[Source], Problem]
    meaning: str  # what an entry adds: the usual place for a silent factor of two


def _read_graph(source: Source) -> Problem:
    """`--format maxcut` takes a graph in any form, as well as a rudy file."""
    declared = format_by_signature(source)
    if declared in ("mtx", "matrix") or (not declared and is_table(source)):
        return matrices.read_adjacency(source, declared)
    if declared == "literal":
        return literal.read_literal(source, "maxcut")
    if declared in ("dimacs", "edges", "graphml", "gml"):
        return FORMATS[declared].read(source)
    try:
        return triples.read_maxcut(source)
    except InputError as error:
        lines = Lines(source)
        if len(lines.next_fields()) != len(lines.next_fields()):
            raise
        cure = "if the first line is an edge, and not `n m`, use --format edges"
        raise source.error(f"{error.cause} ({cure})", error.line) from None


def _or_literal(read: Callable[[Source], Problem], format: str) -> Callable[[Source], Problem]:
    """A reader that also takes its rows as JSON or as printed Python."""

    def read_either(source: Source) -> Problem:
        printed = format_by_signature(source) == "literal"
        return literal.read_literal(source, format) if printed else read(source)

    return read_either


def _read_biqmac(source: Source) -> Problem:
    """Biq Mac's dense files hold a size and the whole matrix, and its sparse files entries."""
    dense = len(Lines(source).next_fields()) == 1
    return matrices.read_matrix(source) if dense else triples.read_symmetric(source, "min")


_CUT, _ONCE, _TWICE = "an edge adds w if cut", "a pair adds w", "a pair adds 2w"
_GUESSED = " (read as a graph that starts with `n m`; --format chooses otherwise, such as edges)"

FORMATS = {
    "maxcut": Reader(_read_graph, _CUT),
    "edges": Reader(_or_literal(edges.read_edges, "edges"), _CUT),
    "orlib": Reader(triples.read_orlib, _TWICE),
    "mqlib": Reader(partial(triples.read_symmetric, sense="max"), _TWICE),
    "biqmac": Reader(_read_biqmac, _TWICE),
    "qs": Reader(triples.read_qs, _TWICE),
    "qplib": Reader(qplib.read_qplib, "a quadratic term adds w/2"),
    "qbsolv": Reader(triples.read_qbsolv, _ONCE),
    "coo": Reader(_or_literal(edges.read_coo, "coo"), _ONCE),
    "bqm": Reader(bqm.read_bqm, _ONCE),
    "bqpjson": Reader(bqpjson.read_bqpjson, _ONCE),
    "lp": Reader(lp.read_lp, "the objective as written"),
    "mps": Reader(mps.read_mps, "c'x + x'Qx/2"),
    "opb": Reader(opb.read_opb, "the objective as written"),
    "wcnf": Reader(wcnf.read_wcnf, "a false soft clause adds its weight"),
    "dimacs": Reader(triples.read_dimacs, _CUT),
    "graphml": Reader(graphs.read_graphml, _CUT),
    "gml": Reader(graphs.read_gml, _CUT),
    "mtx": Reader(partial(matrices.read_matrix, declared="mtx"), "x'Qx of the whole matrix"),
    "matrix": Reader(_or_literal(matrices.read_matrix, "matrix"), "x'Qx as written"),
    "literal": Reader(literal.read_literal, "a pair adds w"),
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
        hint = did_you_mean(format, FORMATS)
        raise InputError(f"unknown format {format!r}; use {', '.join(FORMATS)}.{hint}")
    source = Source(path, format, problem_number)
    with source.at():
        name = format or detect(source)
    if name != "orlib" and problem_number not in (None, 1):
        raise source.error(f"there is no problem {problem_number}: only `orlib` files hold several")
    try:
        problem = FORMATS[name].read(source) if name else triples.read_maxcut(source)
    except InputError as error:
        guess = "" if name or not error.line else _GUESSED
        raise source.error(error.cause + guess, error.line) from None
    name = name or "maxcut"
    return Reading(problem, name, [FORMATS[name].meaning, *source.notes])
