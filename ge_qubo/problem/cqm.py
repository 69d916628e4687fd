"""The parts of a dimod ConstrainedQuadraticModel. dimod is not imported here."""

import math
import sys
from collections.abc import Hashable
from typing import Any

from ge_qubo.errors import InputError
from ge_qubo.problem.declared import Constraint, bounds_constraint, linear_terms
from ge_qubo.problem.frames import is_instance
from ge_qubo.problem.labelled import Term


def is_cqm(model: Any) -> bool:
    return is_instance(model, "dimod", "ConstrainedQuadraticModel")


def is_quadratic_model(model: Any) -> bool:
    """dimod's model with variables of any type, and no constraints."""
    return is_instance(model, "dimod", "QuadraticModel")


def as_cqm(model: Any) -> Any:
    cqm = sys.modules["dimod"].ConstrainedQuadraticModel()
    cqm.set_objective(model)
    return cqm


def terms_of(expression: Any) -> list[Term]:
    linear = [(u, u, weight) for u, weight in expression.iter_linear()]
    return [*linear, *expression.iter_quadratic()]


def constraints_of(cqm: Any) -> list[Constraint]:
    """Its constraints, and one more for each variable that its bounds fix.

    Raises InputError, with its name, for a variable that is not binary, and for a constraint that
    is quadratic or soft.
    """
    fixings = [_fixing(cqm, label) for label in cqm.variables]
    listed = [_constraint(name, each) for name, each in cqm.constraints.items()]
    return [*listed, *filter(None, fixings)]


def _fixing(cqm: Any, label: Hashable) -> Constraint | None:
    kind = cqm.vartype(label).name
    if kind == "SPIN":
        raise InputError(f"the variable {label!r:.60} is a spin; give cqm.spin_to_binary()")
    return bounds_constraint(label, kind != "REAL", cqm.lower_bound(label), cqm.upper_bound(label))


def _constraint(name: Hashable, constraint: Any) -> Constraint:
    side = constraint.lhs
    if side.is_soft():
        raise InputError(
            f"the constraint {name!r:.60} is soft; leave out its weight to make it hard, or add "
            "its penalty to the objective"
        )
    bound, sense = constraint.rhs, constraint.sense.value
    low, high = -math.inf if sense == "<=" else bound, math.inf if sense == ">=" else bound
    return Constraint(name, linear_terms(name, terms_of(side)), low, high, side.offset)
