"""`ge_qubo.load`."""

import logging
from typing import Any

from ge_qubo.catalogue.resolve import Instance, load_instance
from ge_qubo.errors import InputError
from ge_qubo.formats.reading import FORMATS
from ge_qubo.problem.problem import Problem, Sense

log = logging.getLogger(__name__)


def load(
    instance: Any,
    *,
    format: str | None = None,
    problem: int | None = None,
    sense: Sense | None = None,
) -> Problem:
    """Read a problem, to solve it or to evaluate solutions of it.

    `instance` is one of:

    - the path of a file in any format of docs/formats.md, perhaps compressed;
    - a catalogue name such as "G22", or a generator call such as "torus:rows=20,seed=3";
    - a model in memory: a dimod BQM or CQM, PyQUBO's compiled model or its output, Qiskit's
      program or operator, a model of PuLP, Pyomo or DOcplex, a networkx or rustworkx graph, a
      DataFrame, a matrix, or a dictionary {(u, v): w}.

    `format` names a file's format, which is otherwise detected. For a matrix, a DataFrame or a
    dictionary it is "matrix", "maxcut", "edges" or "coo". `problem` picks one from an OR-Library
    file, counting from 1. `sense`, "min" or "max", overrides the instance's own.

    Returns a Problem with the instance's labels, offset and declared constraints. One line on how
    it was read is logged at the level INFO.

    Raises InputError if the instance is missing, damaged or past a limit, or if it could be read
    as more than one problem. The message has the cure, and the file and line where there is one.
    """
    loaded = loaded_instance(instance, format, problem, sense)
    log.info(loaded.reading)
    return loaded.problem


def loaded_instance(
    instance: Any, format: str | None, problem: int | None, sense: Sense | None
) -> Instance:
    """With any advice about `--format` put in Python's terms."""
    try:
        return load_instance(instance, format=format, problem=problem, sense=sense)
    except InputError as error:
        if "--format" not in error.cause:
            raise
        named = [name for name in FORMATS if f"--format {name}" in error.cause]
        spelt = " or ".join(f'format="{name}"' for name in named or ["..."])
        cause = f"{error.cause}. In Python, write {spelt}"
        raise InputError(cause, error.source, error.line) from None
