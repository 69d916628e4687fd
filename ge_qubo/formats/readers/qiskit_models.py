"""Qiskit's QuadraticProgram, and the operator that its `to_ising` gives. Qiskit is not imported."""

from typing import Any

from ge_qubo.errors import InputError
from ge_qubo.formats.readers.programs import Polynomial, Variable, named_program, related
from ge_qubo.problem.problem import Problem, Sense


def is_program(value: Any) -> bool:
    return all(hasattr(type(value), name) for name in ("linear_constraints", "objective"))


def is_operator(value: Any) -> bool:
    return all(hasattr(type(value), name) for name in ("paulis", "coeffs", "num_qubits"))


def program_problem(program: Any) -> Problem:
    """Its objective, sense and constraints, over its variables' names."""
    variables = [
        Variable(v.name, v.vartype.name.lower(), v.lowerbound, v.upperbound)
        for v in program.variables
    ]
    constraints = [*program.linear_constraints, *program.quadratic_constraints]
    constraints += getattr(program, "higher_order_constraints", ())
    rows = [related(row.name, _terms(row), row.sense.name, row.rhs) for row in constraints]
    objective = program.objective
    sense: Sense = "max" if objective.sense.name == "MAXIMIZE" else "min"
    terms = [((), objective.constant), *_terms(objective)]
    return named_program(variables, terms, rows, sense, keep_fixed=True)


def operator_problem(operator: Any) -> Problem:
    """A SparsePauliOp as a polynomial over spins. Spin k is the eigenvalue of Z on qubit k.

    Raises InputError for a term that is not a real multiple of a product of Z.
    """
    terms: Polynomial = []
    for word, weight in operator.to_list():
        qubits = tuple(k for k, letter in enumerate(reversed(word)) if letter != "I")
        if word.count("Z") < len(qubits) or not _is_real(weight):
            raise InputError(
                f"the term {weight} * {word!r:.40} is not a real multiple of a product of Z, "
                "so the operator is no Ising model"
            )
        terms.append((qubits, weight.real))
    spins = [Variable(k, "spin") for k in range(operator.num_qubits)]
    return named_program(spins, terms, [], "min")


def _is_real(weight: Any) -> bool:
    return isinstance(weight, complex | float | int) and not weight.imag


def _terms(part: Any) -> Polynomial:
    """Of an objective or a constraint. Only an OptimizationProblem has higher orders."""
    terms = [((u,), w) for u, w in part.linear.to_dict(use_name=True).items()]
    products = [part.quadratic] if hasattr(part, "quadratic") else []
    for each in (*products, *(getattr(part, "higher_order", None) or {}).values()):
        terms += each.to_dict(use_name=True).items()
    return list(terms)
