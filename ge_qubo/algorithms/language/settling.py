"""Turning the numbers that are given as formulas into numbers, once a run."""

import math
from collections.abc import Mapping
from typing import Any, TypeVar

from ge_qubo.algorithms.language.node import Component
from ge_qubo.algorithms.language.parameters import Parameter
from ge_qubo.algorithms.language.sizes import MAX_TERMS, UNBOUNDED, Formula, Size

_C = TypeVar("_C", bound=Component)


def settled(part: _C, features: Mapping[str, float]) -> _C:
    """The algorithm with values for the features and the parameters that its formulas name.

    Sizes keep their features, since they follow the problem at hand into `CONTRACT`. A number that
    names a feature which is not given stays a formula.
    """
    children = {slot: settled(child, features) for slot, child in part.children.items()}
    changes: dict[str, Any] = {
        slot: child for slot, child in children.items() if child is not part.children[slot]
    }
    values: dict[str, Any] = part.parameters
    for name in part.in_order_of_use():
        formula, parameter = values[name], part.declared[name]
        others = {other: Formula(values[other]) for other in part.named_by(name)}
        # Without features, formulas go into formulas, which could grow without end.
        known = {other: f.term for other, f in others.items() if len(f.operators) <= MAX_TERMS}
        if not isinstance(formula, Size):
            own = parameter.variables or ()
            known |= {each: float(features[each]) for each in features if each not in own}
        if known.keys() & set(formula.names):
            values[name] = changes[name] = _allowed(formula.given(known), parameter)
    return part.replace(**changes) if changes else part


def _allowed(formula: Formula, parameter: Parameter) -> Any:
    """Once it is constant, the nearest value that the parameter takes."""
    if not formula.is_constant:
        return formula
    value = float(f"{float(formula.values()):.12g}")  # so that 0.1*0.3 reads 0.03
    low, high = parameter.bounds or (0 if isinstance(formula, Size) else -math.inf, math.inf)
    value = min(max(0.0 if math.isnan(value) else value, low), high)
    if isinstance(parameter.default, int):
        return max(math.floor(min(max(value, -UNBOUNDED), UNBOUNDED)), low)
    return value
