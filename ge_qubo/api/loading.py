"""`ge_qubo.load`."""

import logging
from typing import Any

from ge_qubo.catalogue.resolve import load_instance
from ge_qubo.problem.problem import Problem, Sense

log = logging.getLogger(__name__)


def load(
    instance: Any,
    *,
    format: str | None = None,
    problem: int | None = None,
    sense: Sense | None = None,
) -> Problem:
    """The problem in a file, under a catalogue name, from a generator call, or of a model.

    A model is a dimod BQM or CQM, PyQUBO's model or output, a networkx graph, a DataFrame, a
    matrix or a dictionary {(u, v): w}; its labels are kept.

    `format` overrides detection. For a matrix, DataFrame or dictionary it is "matrix", "maxcut",
    "edges" or "coo". `problem` picks one from an OR-Library file, counting from 1, and `sense`
    ("min" or "max") overrides the format's own.

    Raises InputError, with the file and line where there is one, if the instance cannot be read.
    """
    loaded = load_instance(instance, format=format, problem=problem, sense=sense)
    log.info(loaded.reading)
    return loaded.problem
