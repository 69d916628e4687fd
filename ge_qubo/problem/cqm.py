"""dimod's constrained, discrete and polynomial models. dimod is not imported here."""

import math
import sys
from collections.abc import Hashable, Iterator, Sequence
from itertools import chain
from typing import Any

import numpy as np

from ge_qubo.errors import InputError
from ge_qubo.problem.building import ProgramRows
from ge_qubo.problem.frames import is_instance
from ge_qubo.problem.problem import Problem
from ge_qubo.problem.program import Program
from ge_qubo.problem.terms import Terms

_KINDS = {"BINARY": "binary", "SPIN": "spin", "INTEGER": "integer", "REAL": "continuous"}


def is_cqm(model: Any) -> bool:
    return is_instance(model, "dimod", "ConstrainedQuadraticModel")


def is_quadratic_model(model: Any) -> bool:
    """dimod's model with variables of any type, and no constraints."""
    return is_instance(model, "dimod", "QuadraticModel")


def is_dqm(model: Any) -> bool:
    return is_instance(model, "dimod", "DiscreteQuadraticModel")


def is_polynomial(model: Any) -> bool:
    return is_instance(model, "dimod", "BinaryPolynomial")


def as_cqm(model: Any) -> Any:
    cqm = sys.modules["dimod"].ConstrainedQuadraticModel()
    cqm.set_objective(model)
    return cqm


def cqm_problem(cqm: Any, penalty: float | None) -> Problem:
    if not is_cqm(cqm):
        raise InputError(f"expected a dimod ConstrainedQuadraticModel, not a {type(cqm).__name__}")
    labels, listed = tuple(cqm.variables), list(cqm.constraints.values())
    index, sides = {label: k for k, label in enumerate(labels)}, [each.lhs for each in listed]

    def terms(expressions: Sequence[Any]) -> Iterator[Terms]:
        for degree, method in enumerate(("iter_linear", "iter_quadratic"), 1):
            cells: list[Any] = []  # each term's labels, and then its weight
            ends, step = [0], degree + 1
            for each in expressions:
                cells += chain.from_iterable(getattr(each, method)())
                ends.append(len(cells) // step)
            places = (map(index.__getitem__, cells[k::step]) for k in range(degree))
            factors = np.column_stack([np.fromiter(each, np.int32) for each in places])
            owners = np.arange(len(expressions)).repeat(np.diff(ends))
            yield Terms(factors, np.array(cells[degree::step]), owners)

    rows = ProgramRows(
        tuple(cqm.constraints),
        terms(sides),
        low=[-math.inf if each.sense.value == "<=" else each.rhs for each in listed],
        high=[math.inf if each.sense.value == ">=" else each.rhs for each in listed],
        constants=[side.offset for side in sides],
        weights=[side.weight() for side in sides],
        squared=[side.penalty() == "quadratic" for side in sides],
    )
    return Problem.from_program(
        labels,
        terms([cqm.objective]),
        rows,
        kinds=[_KINDS[cqm.vartype(label).name] for label in labels],
        lower=[cqm.lower_bound(label) for label in labels],
        upper=[cqm.upper_bound(label) for label in labels],
        offset=cqm.objective.offset,
        penalty=penalty,
    )


def with_folded(cqm: Any, sample: dict[Hashable, int]) -> dict[Hashable, float]:
    """With the best values for the continuous variables that were folded away."""
    costs = {u: cqm.objective.linear.get(u, 0) for u in cqm.variables if u not in sample}
    bounds = {u: (cqm.lower_bound(u), cqm.upper_bound(u)) for u in costs}
    values = {**sample, **{u: float(np.clip(0, *bounds[u])) for u in costs}}
    rows = (each for each in cqm.constraints.values() if not each.lhs.is_soft())
    # A constant's own equation comes first. Any other variable is in one row only.
    for row in sorted(rows, key=lambda each: (each.lhs.num_variables, each.sense.value != "==")):
        own = {u: weight for u, weight in row.lhs.iter_linear() if weight and u in bounds}
        priced = [u for u in own if costs[u]]
        for u in own if priced else ():  # the others make as much room for that one as they can
            wanted = own[u] * costs[priced[0]] * own[priced[0]]
            values[u] = values[u] if costs[u] else bounds[u][int(wanted > 0)]
        for u in sorted(own, key=lambda u: not costs[u]):
            values[u] = 0
            rest = row.lhs.energy({v: values[v] for v in row.lhs.variables})
            values[u] = float(np.clip((row.rhs - rest) / own[u], *bounds.pop(u)))
    return values


def dqm_problem(dqm: Any) -> Problem:
    """Each variable's value is the number of its case."""
    starts, linear, (heads, tails, weights), labels, offset = dqm.to_numpy_vectors(True)
    cases, counts = np.arange(len(linear)), np.diff(np.r_[starts, len(linear)].astype(np.int64))
    labels, owners = tuple(labels), np.arange(len(counts)).repeat(counts)
    objective = [Terms(cases, linear), Terms(np.c_[heads, tails], weights)]
    one_hot = ProgramRows(labels, [Terms(cases, np.ones_like(cases), owners)], 1, 1)
    table = Problem.from_program(range(len(cases)), objective, one_hot, offset=offset)
    if not labels:
        return table
    blank = Problem.from_program(labels)
    domains = {"lower": 0 * counts, "upper": counts - 1, "spins": counts < 0}
    return Program(
        "program", "min", blank.linear, blank.pairs, 1, 0, labels, cases=table, **domains
    )
