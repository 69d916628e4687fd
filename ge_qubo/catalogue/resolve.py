"""From what a user calls an instance (a path, a name, a generator call) to its problem."""

import logging
import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ge_qubo.catalogue.generators import generate, is_call
from ge_qubo.catalogue.known import Known, catalogue, recognise
from ge_qubo.catalogue.locations import find_file
from ge_qubo.errors import InputError, did_you_mean
from ge_qubo.formats.readers.objects import as_problem
from ge_qubo.formats.reading import Reading, read_problem
from ge_qubo.formats.text.compression import plain_name
from ge_qubo.problem.problem import Problem

log = logging.getLogger(__name__)

_KINDS = {
    "qubo": "a QUBO",
    "ising": "an Ising model",
    "cut": "the cut of a graph",
    "program": "a program",
}


@dataclass(frozen=True)
class Instance:
    problem: Problem
    name: str
    format: str  # a file format, or "generated", or "python"
    reading: str  # one line that says how it was read
    best_known: int | None


def load_instance(
    spec: Any,
    *,
    format: str | None = None,
    problem: int | None = None,
    sense: Any = None,
    base: Path | None = None,
) -> Instance:
    """The instance that `spec` names, or that it is, as a model in memory.

    A file wins over a catalogue name. A relative path starts from `base`.
    """
    named = None
    if not isinstance(spec, str | os.PathLike):
        name, reading = "problem", Reading(as_problem(spec, format), "python", [])
    else:
        name = os.fspath(spec)
        path = (base or Path()) / os.path.expanduser(name)  # noqa: PTH111 (Path's can raise)
        is_file = os.path.exists(path) and not path.is_dir()  # noqa: PTH110 (likewise)
        if not is_file and (named := catalogue().get(name.lower())):
            name, reading = named.name, _read_known(named, format, problem)
        elif not is_file and is_call(name):
            reading = _generated(name, format, problem)
        else:
            name, reading = _read_file(path, name, format, problem)

    loaded = reading.problem
    if sense not in (None, loaded.sense):
        loaded, named = replace(loaded, sense=sense), None
    known = named if named and named.generated else recognise(loaded)
    if named and not known:
        log.warning(mismatch(named))
    line = _describe(name, reading._replace(problem=loaded))
    return Instance(loaded, name, reading.format, line, known.best_known if known else None)


def mismatch(known: Known) -> str:
    if not known.fingerprint:
        return f"The catalogue cannot check {known.name}'s content, so it has no best-known value."
    return f"This {known.name} differs from the catalogue's, so it has no best-known value."


def _read_file(
    path: Path, spec: str, format: str | None, number: int | None
) -> tuple[str, Reading]:
    if not os.path.exists(path):  # noqa: PTH110
        hint = did_you_mean(spec, (known.name for known in catalogue().values()))
        raise InputError(f"no such file, catalogue name or generator call.{hint}", path)
    name = plain_name(path)
    name = name if number is None else f"{Path(name).stem}.{number}"
    return name, read_problem(path, format, number)


def _read_known(known: Known, format: str | None, number: int | None) -> Reading:
    if known.generated:
        return _generated(known.origin, format, number)
    if number not in (None, known.problem or 1):
        raise InputError("this name is one problem already; leave out --problem", known.name)
    if (path := find_file(known)) is None:
        raise InputError(
            f"its file is not on this machine; run `ge-qubo instances fetch {known.name}`, "
            "or set GE_QUBO_DATA to a folder that holds it",
            known.name,
        )
    return read_problem(path, format, known.problem)


def _generated(call: str, format: str | None, number: int | None) -> Reading:
    if format not in (None, "generated") or number not in (None, 1):
        raise InputError("--format and --problem are for files, and this is generated", call)
    return Reading(generate(call), "generated", [])


def _describe(name: str, reading: Reading) -> str:
    problem, format, notes = reading
    how = {"generated": "generated", "python": "given"}.get(format, f"read as {format}")
    how += f" ({'; '.join(notes)})" if notes else ""
    offset = f", offset {problem.offset}" if problem.offset else ""
    count = len(problem.declared.names) if problem.declared else 0
    subject = f", subject to {count:,} constraint{'s' * (count > 1)}" if count else ""
    folded = (
        f"; continuous variables folded away: {len(problem.folded):,}" if problem.folded else ""
    )
    return (
        f"{name}: {how}; {problem.sense}imise {_KINDS[problem.kind]} with "
        f"{problem.n:,} variables and {problem.pair_count:,} pairs{offset}{subject}{folded}"
    )
