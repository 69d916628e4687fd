"""Which parameters of an algorithm have no effect on what it does."""

import math
from collections.abc import Callable
from typing import Any

from ge_qubo.algorithms.language.kinds import Search
from ge_qubo.algorithms.language.node import Component
from ge_qubo.algorithms.language.parameters import constant
from ge_qubo.algorithms.language.sizes import Formula, Size
from ge_qubo.algorithms.language.trees import Address, changed, parts


def without_effect(component: Component) -> set[str]:
    """The parameters whose `only_if` is false, so that all of them may take their defaults.

    Each is tested after those found before it have been reset, since that may change the answer.
    """
    idle = set()
    used = {other for name in component.formulas for other in component.named_by(name)}
    for name, parameter in component.declared.items():
        if parameter.only_if and name not in used and not _may_hold(parameter.only_if, component):
            idle.add(name)
            component = component.replace(**{name: parameter.default})
    return idle


def idle_parameters(algorithm: Search) -> dict[Address, set[str]]:
    """`without_effect` for each part as it runs, and the `rounds` that the outermost ignores."""
    running = dict(parts(algorithm.outermost()))
    idle = {address: without_effect(part) for address, part in running.items()}
    # With every `rounds` at 1, those that are then endless are the ones that `outermost` replaces.
    for address, part in parts(changed(algorithm, _one_round).outermost()):
        if part.parameters.get("rounds") == Size("inf"):
            idle[address].add("rounds")
    return idle


def normalised(algorithm: Search) -> Search:
    """The algorithm that behaves the same, with defaults for all that has no effect."""
    idle = idle_parameters(algorithm)
    return changed(algorithm, lambda at, part: {name: part.defaults[name] for name in idle[at]})


def is_off(value: object) -> bool:
    """Whether a value is how a feature is switched off: a size of inf, or any other number 0."""
    return constant(value) == (math.inf if isinstance(value, Size) else 0)


class _NotYetKnownError(Exception):
    pass


class _BeforeTheRun:
    """A component, of which a number that is still a formula cannot be read."""

    def __init__(self, component: Component) -> None:
        self._component = component

    def __getattr__(self, field: str) -> Any:
        value = getattr(self._component, field)
        parameter = self._component.declared.get(field.rstrip("_"))
        if isinstance(value, Formula) and parameter and parameter.bounds:
            raise _NotYetKnownError
        return value


def _may_hold(condition: Callable[[Any], object], component: Component) -> bool:
    is_settled = not any(component.declared[name].bounds for name in component.formulas)
    try:
        return bool(condition(component if is_settled else _BeforeTheRun(component)))
    except _NotYetKnownError:
        return True


def _one_round(_: Address, part: Component) -> dict[str, int]:
    return {"rounds": 1} if isinstance(part.parameters.get("rounds"), Size) else {}
