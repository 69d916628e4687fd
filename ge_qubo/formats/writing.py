"""Saving a problem in a format that keeps its kind, sense and offset."""

import contextlib
import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import IO

import numpy as np

from ge_qubo.errors import InputError
from ge_qubo.formats.detection import EXTENSIONS
from ge_qubo.formats.text.compression import OPENERS, plain_suffix
from ge_qubo.problem.coefficients import widened
from ge_qubo.problem.pairs import upper_entries
from ge_qubo.problem.problem import Problem

_BATCH = 2**16


@contextlib.contextmanager
def open_for_writing(path: Path) -> Iterator[IO[bytes]]:
    """Open a file that replaces `path` only once it is complete.

    It is compressed if the name ends in .gz, .bz2 or .xz. Raises InputError if it cannot be
    written.
    """
    in_place = path.is_symlink() or (path.exists() and not path.is_file())  # as /dev/stdout is
    draft = path if in_place else path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        with OPENERS.get(path.suffix.lower(), open)(draft, "wb") as file:
            yield file
        if not in_place:
            draft.replace(path)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror or error}", path) from None
    finally:
        if not in_place:
            with contextlib.suppress(OSError):
                draft.unlink()


def as_text(problem: Problem) -> tuple[str, Iterator[str]]:
    """The format's name (maxcut for a graph, coo for spins, qplib for a QUBO), and the text."""
    if problem.declared:
        raise InputError("a problem with declared constraints cannot be written; keep its source")
    if problem.kind == "program":
        raise InputError("a problem with integers or higher orders cannot be written")
    if problem.kind == "program":
        raise InputError("integers, higher orders and soft constraints cannot be written")
    format, write, sense = {
        "cut": ("maxcut", _maxcut, "max"),
        "ising": ("coo", _coo, "min"),
        "qubo": ("qplib", _qplib, problem.sense),
    }[problem.kind]
    if problem.kind != "qubo" and (problem.sense != sense or problem.offset):
        raise InputError(f"the {format} format cannot hold this problem's sense or offset")
    return format, write(problem)


def write_problem(path: Path, problem: Problem) -> str:
    """Save a problem, and return the name of the format that was used."""
    format, pieces = as_text(problem)
    suffix = plain_suffix(path)
    if EXTENSIONS.get(suffix, format) != format or suffix == ".json":
        ending = ".txt" if format == "maxcut" else f".{format}"
        raise InputError(f"this problem is written as {format}, so end the name in {ending}", path)
    with open_for_writing(path) as file:
        file.writelines(piece.encode() for piece in pieces)
    return format


def _maxcut(problem: Problem) -> Iterator[str]:
    yield f"{problem.n} {problem.pair_count}\n"
    for rows, columns, weights in _pairs(problem):
        yield from _lines(rows + 1, columns + 1, weights)


def _coo(problem: Problem) -> Iterator[str]:
    yield "# vartype=SPIN\n"
    spins = np.arange(problem.n)
    yield from _lines(spins, spins, problem.linear)
    for batch in _pairs(problem):
        yield from _lines(*batch)


def _qplib(problem: Problem) -> Iterator[str]:
    yield f"ge-qubo\nQBB\n{problem.sense}imize\n{problem.n} # variables\n"
    yield f"{problem.pair_count} # quadratic terms, each counting half\n"
    for rows, columns, weights in _pairs(problem):
        yield from _lines(columns + 1, rows + 1, 2 * weights.astype(object))
    present = np.flatnonzero(problem.linear)
    yield f"0 # default linear coefficient\n{len(present)} # other linear coefficients\n"
    yield from _lines(present + 1, problem.linear[present])
    yield f"{problem.offset} # constant\n1.79769313486232E+308 # infinity\n"
    yield "0 # no starting point\n0\n0 # no dual values\n0\n0 # no names\n0\n"


def _pairs(problem: Problem) -> Iterable[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    for rows, columns, weights in upper_entries(problem.pairs):
        yield rows, columns, widened(weights) * problem.pair_factor


def _lines(*columns: np.ndarray) -> Iterator[str]:
    pattern = " ".join(["{}"] * len(columns)) + "\n"
    for start in range(0, len(columns[0]), _BATCH):
        yield "".join(map(pattern.format, *(c[start : start + _BATCH].tolist() for c in columns)))
