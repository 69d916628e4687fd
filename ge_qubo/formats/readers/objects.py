"""Models in memory: the objects of dimod, PyQUBO, Qiskit, networkx, pandas, scipy and numpy.

None of those libraries is imported here. Each object is known by its type or its methods.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np
from scipy.sparse import issparse

from ge_qubo.errors import InputError
from ge_qubo.formats.readers import pyqubo_models as pyqubo
from ge_qubo.formats.readers import qiskit_models as qiskit
from ge_qubo.formats.readers.algebraic_models import algebraic_problem, is_algebraic
from ge_qubo.formats.text.entries import Entries
from ge_qubo.problem.coefficients import as_number
from ge_qubo.problem.cqm import (
    as_cqm,
    dqm_problem,
    is_cqm,
    is_dqm,
    is_polynomial,
    is_quadratic_model,
)
from ge_qubo.problem.frames import is_frame, is_list_frame, is_series
from ge_qubo.problem.labelled import graph_terms, is_networkx
from ge_qubo.problem.list_columns import names_graph_ends
from ge_qubo.problem.problem import Problem, adjacency_cut

MODELS = (
    "a Problem, a dimod model, PyQUBO's model or output, Qiskit's QuadraticProgram or "
    "operator, a model of PuLP, Pyomo or DOcplex, a networkx or rustworkx graph, a DataFrame, a "
    "matrix, or a dictionary {(u, v): w}"
)
# For each type of object that says what it means: how to know it, and how to read it.
_READERS: dict[Callable[[Any], bool], Callable[[Any], Problem]] = {
    lambda model: isinstance(model, Problem): lambda model: model,
    is_algebraic: algebraic_problem,
    is_cqm: Problem.from_cqm,
    is_dqm: dqm_problem,
    is_polynomial: Problem.from_polynomial,
    is_quadratic_model: lambda model: Problem.from_cqm(as_cqm(model)),
    qiskit.is_program: qiskit.program_problem,
    qiskit.is_operator: qiskit.operator_problem,
    is_networkx: Problem.from_graph,
    pyqubo.is_pyqubo: pyqubo.compiled_problem,
}


def is_model(value: Any) -> bool:
    """Whether a value is one model, and not a name, a list of models or a mapping of settings."""
    if _is_dictionary(value):
        return is_polynomial(value) or (bool(value) and all(isinstance(k, tuple) for k in value))
    if isinstance(value, list | tuple):
        return _has_offset(value) or _is_ising(value) or (bool(value) and all(map(_is_row, value)))
    is_bqm = hasattr(value, "to_numpy_vectors") or hasattr(value, "to_bqm")
    return is_bqm or _holds_numbers(value) or any(test(value) for test in _READERS)


def as_problem(model: Any, format: str | None = None) -> Problem:
    """The problem of a model in memory, with its labels.

    A graph is Max-Cut and a matrix is x'Qx. For a matrix, a DataFrame or a dictionary, `format`
    chooses otherwise: "maxcut" (an adjacency matrix), "edges", "coo" (a QUBO's entries) or
    "matrix". Raises InputError for any other object, and for a bad coefficient.
    """
    for test, read in _READERS.items():
        if test(model):
            return read(model)
    if _has_offset(model):
        *parts, offset = model
        problem = Problem.from_ising(*parts) if parts[1:] else _bare_problem(parts[0], format)
        offset = problem.offset + as_number(offset, "the offset")
        return pyqubo.with_products_tied(replace(problem, offset=offset))
    return pyqubo.warn_of_products(_bare_problem(model, format))


def _bare_problem(model: Any, format: str | None) -> Problem:
    if qiskit.is_operator(model):
        return qiskit.operator_problem(model)
    if _is_ising(model):
        return Problem.from_ising(*model)
    if isinstance(model, Mapping | list | tuple) or _holds_numbers(model):
        return _from_numbers(model, format)
    if not is_model(model):
        raise InputError(f"a model is {MODELS}, not a {type(model).__name__}")
    return Problem.from_bqm(model.to_bqm() if hasattr(model, "to_bqm") else model)


def _holds_numbers(value: Any) -> bool:
    return isinstance(value, np.ndarray) or issparse(value) or is_frame(value) or is_series(value)


def _has_offset(value: Any) -> bool:
    """(Q, offset), (h, J, offset) or (operator, offset), as `to_qubo` and `to_ising` give."""
    if not (isinstance(value, tuple) and len(value) in (2, 3) and isinstance(value[-1], Real)):
        return False
    if len(value) == 3:
        return all(map(_is_dictionary, value[:2]))
    first = value[0]
    return isinstance(first, Mapping) or getattr(first, "ndim", 0) == 2 or qiskit.is_operator(first)


def _is_ising(value: Any) -> bool:
    """Whether it is (h, J), and not two QUBOs, in which the first one's keys are pairs."""
    if not (isinstance(value, tuple) and len(value) == 2 and all(map(_is_dictionary, value))):
        return False
    fields, couplings = value
    spins = {spin for pair in couplings if isinstance(pair, tuple) for spin in pair}
    are_spins = all(key in spins or not isinstance(key, tuple) for key in fields)
    are_pairs = not couplings or is_model(couplings)
    return are_pairs and are_spins and all(isinstance(h, Real) for h in fields.values())


def _is_dictionary(value: Any) -> bool:
    """scipy's dok_array is a Mapping too."""
    return isinstance(value, Mapping) and not issparse(value)


def _is_row(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim == 1
    return isinstance(value, list | tuple) and all(isinstance(cell, Real | str) for cell in value)


def _from_numbers(model: Any, format: str | None) -> Problem:
    by_pair = _is_dictionary(model) or is_series(model)
    if format is None and is_frame(model) and is_list_frame(model):
        format = "edges" if names_graph_ends(list(model.columns)) else None
    match format and str(format).lower():
        case None | "matrix":
            return Problem.from_dict(model) if by_pair else Problem.from_matrix(model)
        case "maxcut":
            listed = by_pair or (is_frame(model) and is_list_frame(model))
            return Problem.from_graph(model) if listed else adjacency_cut(model)
        case "edges" if not issparse(model):
            labels, *entries = graph_terms(model, "weight")
            return Entries(*entries).graph(labels, [])
        case "coo" if not issparse(model):
            labels, *entries = graph_terms(model, "weight")
            return Problem.from_entries(len(labels), *entries, labels=labels)
    choices = "matrix or maxcut" if issparse(model) else "matrix, maxcut, edges or coo"
    raise InputError(f"the format of this {type(model).__name__} is {choices}, not {format!r}")
