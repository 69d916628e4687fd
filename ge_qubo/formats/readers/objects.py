"""Models in memory: the objects of dimod, PyQUBO, Qiskit, networkx, pandas, scipy and numpy.

None of those libraries is imported here. Each object is known by its type or its methods.
"""

from collections.abc import Mapping
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np
from scipy.sparse import issparse

from ge_qubo.errors import InputError
from ge_qubo.formats.readers.pyqubo_models import (
    compiled_problem,
    warn_of_products,
    with_products_tied,
)
from ge_qubo.formats.readers.qiskit_models import (
    is_operator,
    is_program,
    operator_problem,
    program_problem,
)
from ge_qubo.problem.coefficients import as_number
from ge_qubo.problem.cqm import as_cqm, is_cqm, is_quadratic_model
from ge_qubo.problem.frames import is_frame, is_instance, is_list_frame, is_series
from ge_qubo.problem.labelled import graph_terms, is_networkx
from ge_qubo.problem.list_columns import names_graph_ends
from ge_qubo.problem.problem import Problem, adjacency_cut

MODELS = (
    "a Problem, a dimod BQM or CQM, PyQUBO's model or output, Qiskit's QuadraticProgram or "
    "operator, a networkx graph, a DataFrame, a matrix, or a dictionary {(u, v): w}"
)


def is_model(value: Any) -> bool:
    """Whether a value is one model, and not a name, a list of models or a mapping of settings."""
    if _is_dictionary(value):
        return bool(value) and all(isinstance(key, tuple) for key in value)
    if isinstance(value, list | tuple):
        return _has_offset(value) or _is_ising(value) or (bool(value) and all(map(_is_row, value)))
    return (
        isinstance(value, Problem | np.ndarray)
        or any(test(value) for test in (issparse, is_frame, is_series, is_networkx))
        or any(hasattr(value, method) for method in ("to_numpy_vectors", "to_bqm"))
        or any(test(value) for test in (is_cqm, is_quadratic_model, is_program, is_operator))
        or is_instance(value, "cpp_pyqubo", "Base")
    )


def as_problem(model: Any, format: str | None = None) -> Problem:
    """The problem of a model in memory, with its labels.

    A graph is Max-Cut and a matrix is x'Qx. For a matrix, a DataFrame or a dictionary, `format`
    chooses otherwise: "maxcut" (an adjacency matrix), "edges", "coo" (a QUBO's entries) or
    "matrix". Raises InputError for any other object, and for a bad coefficient.
    """
    if isinstance(model, Problem):
        return model
    if not is_model(model) and not isinstance(model, Mapping | list | tuple):
        raise InputError(f"a model is {MODELS}, not a {type(model).__name__}")
    if is_cqm(model):
        return Problem.from_cqm(model)
    if is_quadratic_model(model):
        return Problem.from_cqm(as_cqm(model))
    if is_program(model):
        return program_problem(model)
    if is_operator(model):
        return operator_problem(model)
    if is_networkx(model):
        return Problem.from_graph(model)
    if is_instance(model, "cpp_pyqubo", "Base"):
        raise InputError("this is a PyQUBO expression; give expression.compile()")
    if is_instance(model, "cpp_pyqubo", "Model"):
        return compiled_problem(model)
    if _is_ising(model):
        return warn_of_products(Problem.from_ising(*model))
    if _has_offset(model):
        return _with_offset(*model, format=format)
    plain = isinstance(model, Mapping | list | tuple | np.ndarray) or issparse(model)
    if plain or is_frame(model) or is_series(model):
        return warn_of_products(_from_numbers(model, format))
    return warn_of_products(Problem.from_bqm(model.to_bqm() if hasattr(model, "to_bqm") else model))


def _with_offset(*parts: Any, format: str | None) -> Problem:
    if len(parts) == 3:
        problem = Problem.from_ising(*parts[:2])
    elif is_operator(parts[0]):
        problem = operator_problem(parts[0])
    else:
        problem = _from_numbers(parts[0], format)
    offset = problem.offset + as_number(parts[-1], "the offset")
    return with_products_tied(replace(problem, offset=offset))


def _has_offset(value: Any) -> bool:
    """(Q, offset), (h, J, offset) or (operator, offset), as `to_qubo` and `to_ising` give."""
    if not (isinstance(value, tuple) and len(value) in (2, 3) and isinstance(value[-1], Real)):
        return False
    if len(value) == 3:
        return all(map(_is_dictionary, value[:2]))
    first = value[0]
    return isinstance(first, Mapping) or getattr(first, "ndim", 0) == 2 or is_operator(first)


def _is_ising(value: Any) -> bool:
    """Whether it is (h, J), and not two QUBOs, in which the first one's keys are pairs."""
    if not (isinstance(value, tuple) and len(value) == 2 and all(map(_is_dictionary, value))):
        return False
    fields, couplings = value
    spins = {spin for pair in couplings if isinstance(pair, tuple) for spin in pair}
    are_spins = all(key in spins or not isinstance(key, tuple) for key in fields)
    return is_model(couplings) and are_spins and all(isinstance(h, Real) for h in fields.values())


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
            return Problem.from_entries(
                len(labels), *entries, kind="cut", sense="max", labels=labels
            )
        case "coo" if not issparse(model):
            labels, *entries = graph_terms(model, "weight")
            return Problem.from_entries(len(labels), *entries, labels=labels)
    choices = "matrix or maxcut" if issparse(model) else "matrix, maxcut, edges or coo"
    raise InputError(f"the format of this {type(model).__name__} is {choices}, not {format!r}")
