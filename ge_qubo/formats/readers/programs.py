"""Programs whose terms name their variables, as most files and modelling libraries give them."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ge_qubo.errors import InputError
from ge_qubo.problem.building import ProgramRows
from ge_qubo.problem.problem import Problem, Sense
from ge_qubo.problem.terms import NO_FACTOR, Terms

# Each term is the labels of its factors, and a weight. A constant has no factors.
Polynomial = list[tuple[tuple[Hashable, ...], int | float]]


class Variable(NamedTuple):
    label: Hashable
    kind: str = "binary"  # as in Problem.from_program
    low: float | None = 0  # None for an open side
    high: float | None = None


class Row(NamedTuple):
    """low <= the sum of the terms <= high. A row with a finite weight is soft."""

    name: Hashable
    terms: Polynomial
    low: float | None
    high: float | None
    weight: float = math.inf


def named_program(
    variables: Sequence[Variable],
    objective: Polynomial,
    rows: Sequence[Row],
    sense: Sense,
    keep_fixed: bool = False,
) -> Problem:
    """`Problem.from_program`, by label. Also raises InputError if two variables share one."""
    labels = tuple(each.label for each in variables)
    index = {label: k for k, label in enumerate(labels)}
    if len(index) < len(labels):
        [(label, _)] = Counter(labels).most_common(1)
        raise InputError(f"two variables are called {label!r:.60}; give each a name of its own")

    def numbered(polynomials: Iterable[Polynomial]) -> list[Terms]:
        return Terms.listed(
            (tuple(map(index.__getitem__, factors)), weight, r)
            for r, terms in enumerate(polynomials)
            for factors, weight in terms
            if factors
        )

    def constant(terms: Polynomial) -> float:
        return sum(weight for factors, weight in terms if not factors)

    constraints = ProgramRows(
        tuple(row.name for row in rows),
        numbered(row.terms for row in rows),
        *limits_of(rows),
        constants=[constant(row.terms) for row in rows],
        weights=[row.weight for row in rows],
    )
    lower, upper = limits_of(variables)
    return Problem.from_program(
        labels,
        numbered([objective]),
        constraints,
        kinds=[each.kind for each in variables],
        lower=lower,
        upper=upper,
        sense=sense,
        offset=constant(objective),
        keep_fixed=keep_fixed,
    )


def related(name: Hashable, terms: Polynomial, relation: str, limit: float) -> Row:
    """The row whose relation is LE, GE or EQ."""
    return Row(
        name, terms, None if relation == "LE" else limit, None if relation == "GE" else limit
    )


def numbered_program(
    labels: Sequence[Hashable], blocks: Iterable[Terms], rows: ProgramRows, **options: Any
) -> Problem:
    """`Problem.from_program`, of terms whose row is 0 in the objective, and else counts from 1."""
    objective, terms, constants = [], [], np.zeros(1 + len(rows.names), object)
    for block in blocks:
        is_constant, in_row = (block.factors == NO_FACTOR).all(axis=1), block.rows > 0
        # Apart from the other terms, large constants are taken from their rows' bounds exactly.
        np.add.at(constants, block.rows[is_constant], block.weights[is_constant].astype(object))
        objective.append(block.chosen(~is_constant & ~in_row))
        terms.append(block._replace(rows=block.rows - 1).chosen(~is_constant & in_row))
    rows = rows._replace(terms=terms, constants=constants[1:].tolist())
    return Problem.from_program(labels, objective, rows, offset=constants[0], **options)


def limits_of(parts: Sequence[Variable] | Sequence[Row]) -> tuple[list[float], list[float]]:
    lows = [-math.inf if each.low is None else each.low for each in parts]
    return lows, [math.inf if each.high is None else each.high for each in parts]
