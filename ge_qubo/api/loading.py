"""`ge_qubo.load`."""

import logging
from os import PathLike

from ge_qubo.catalogue.resolve import load_instance
from ge_qubo.problem.problem import Problem, Sense

log = logging.getLogger(__name__)


def load(
    instance: str | PathLike[str] | Problem,
    *,
    format: str | None = None,
    problem: int | None = None,
    sense: Sense | None = None,
) -> Problem:
    """The problem in a file, under a catalogue name (`"G22"`), or from a generator call.

    `format` overrides detection, `problem` picks one from an OR-Library file, counting from 1, and
    `sense` ("min" or "max") overrides the format's own.
    """
    loaded = load_instance(instance, format=format, problem=problem, sense=sense)
    log.info(loaded.reading)
    return loaded.problem
