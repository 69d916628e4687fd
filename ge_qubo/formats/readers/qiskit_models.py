"""Qiskit's QuadraticProgram, and the operator that its `to_ising` gives. Qiskit is not imported."""

import math
from collections import defaultdict
from dataclasses import replace
from typing import Any

from ge_qubo.errors import InputError
from ge_qubo.problem.declared import Constraint, Declared, bounds_constraint, linear_terms
from ge_qubo.problem.labelled import Term, number_terms
from ge_qubo.problem.problem import Problem, Sense


def is_program(value: Any) -> bool:
    return all(hasattr(type(value), name) for name in ("linear_constraints", "objective"))


def is_operator(value: Any) -> bool:
    return all(hasattr(type(value), name) for name in ("paulis", "coeffs", "num_qubits"))


def program_problem(program: Any) -> Problem:
    """Its objective, sense and linear constraints, over its variables' names.

    Raises InputError, by name, for a variable that is not binary and for a quadratic constraint.
    """
    objective, variables = program.objective, program.variables
    if getattr(objective, "higher_order", None) or getattr(program, "higher_order_constraints", ()):
        raise InputError("the program has terms of three or more variables; make it quadratic")
    fixings = [
        bounds_constraint(
            v.name, v.vartype.name in ("BINARY", "INTEGER"), v.lowerbound, v.upperbound
        )
        for v in variables
    ]
    rows = map(_constraint, [*program.linear_constraints, *program.quadratic_constraints])
    labels, *entries = number_terms(_terms(objective), order=[v.name for v in variables])
    sense: Sense = "max" if objective.sense.name == "MAXIMIZE" else "min"
    problem = Problem.from_entries(
        len(labels), *entries, sense=sense, offset=objective.constant, labels=labels
    )
    declared = Declared.from_constraints([*rows, *filter(None, fixings)], labels)
    return replace(problem, declared=declared)


def operator_problem(operator: Any) -> Problem:
    """The Ising model of a SparsePauliOp. Spin k is the eigenvalue of Z on qubit k.

    Raises InputError for a term that is not a real multiple of at most two Z.
    """
    terms: dict[tuple[int, ...], float] = defaultdict(float)
    for word, weight in operator.to_list():
        qubits = tuple(k for k, letter in enumerate(reversed(word)) if letter != "I")
        if len(qubits) > 2 or word.count("Z") < len(qubits) or not _is_real(weight):
            raise InputError(
                f"the term {weight} * {word!r:.40} is not a real multiple of at most two Z, "
                "so the operator is no Ising model"
            )
        terms[qubits] += weight.real
    fields = [terms.get((k,), 0) for k in range(operator.num_qubits)]
    couplings = {qubits: weight for qubits, weight in terms.items() if len(qubits) == 2}
    return Problem.from_ising(fields, couplings, offset=terms.get((), 0))


def _is_real(weight: Any) -> bool:
    return isinstance(weight, complex | float | int) and not weight.imag


def _terms(part: Any) -> list[Term]:
    """Of an objective or a constraint."""
    linear = part.linear.to_dict(use_name=True)
    pairs = part.quadratic.to_dict(use_name=True) if hasattr(part, "quadratic") else {}
    return [*((u, u, w) for u, w in linear.items()), *((u, v, w) for (u, v), w in pairs.items())]


def _constraint(row: Any) -> Constraint:
    sense = row.sense.name
    low, high = -math.inf if sense == "LE" else row.rhs, math.inf if sense == "GE" else row.rhs
    return Constraint(row.name, linear_terms(row.name, _terms(row)), low, high)
