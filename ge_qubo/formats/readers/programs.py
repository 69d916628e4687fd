"""Programs whose terms name their variables, as most files and modelling libraries give them."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

from ge_qubo.errors import InputError
from ge_qubo.problem.building import ProgramRows
from ge_qubo.problem.problem import Problem, Sense
from ge_qubo.problem.terms import Terms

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
        *_sides(rows),
        constants=[constant(row.terms) for row in rows],
        weights=[row.weight for row in rows],
    )
    lower, upper = _sides(variables)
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


def product_of_literals(literals: Iterable[tuple[Hashable, bool]], weight: float) -> Polynomial:
    """A literal is a variable's label and whether it is negated, which makes it 1 - x."""
    terms: Polynomial = [((), weight)]
    for label, negated in literals:
        times = [((*factors, label), -w if negated else w) for factors, w in terms]
        terms = terms + times if negated else times
    return terms


def _sides(parts: Sequence[Variable] | Sequence[Row]) -> tuple[list[float], list[float]]:
    lows = [-math.inf if each.low is None else each.low for each in parts]
    return lows, [math.inf if each.high is None else each.high for each in parts]
