"""Which parameters of an algorithm have no effect on what it does."""

import math
from collections.abc import Callable
from typing import Any

from ge_qubo.algorithms.language.kinds import Search
from ge_qubo.algorithms.language.node import Component
from ge_qubo.algorithms.language.parameters import constant
from ge_qubo.algorithms.language.settling import settled
from ge_qubo.algorithms.language.sizes import Formula, Size
from ge_qubo.algorithms.language.trees import Address, changed, parts


def without_effect(component: Component) -> set[str]:
    """The parameters whose `only_if` is false, so that all of them may take their defaults.

    Each is tested after those found before it have been reset, since that may change the answer.
    """
    idle, needed = set(), _needed(component)
    for name, parameter in component.declared.items():
        if parameter.only_if and name not in needed and not _may_hold(parameter.only_if, component):
            idle.add(name)
            component = component.replace(**{name: parameter.default})
    return idle


def idle_parameters(algorithm: Search) -> dict[Address, set[str]]:
    """For each part, the parameters without effect, given the others and the part's place.

    A component may have `idle_slots`, whose children never act under its present parameters.
    """
    given, idle = dict(parts(algorithm)), {}
    unused: set[Address] = set()
    for address, part in parts(algorithm.outermost()):
        if address in unused:
            idle[address], slots = part.declared.keys() - _needed(part), part.slots
        else:
            idle[address], slots = without_effect(part), getattr(part, "idle_slots", {})
        unused |= {(*address, slot) for slot in slots}
        # `outermost` copies the searches that run at the top, and leaves the others as they are.
        if isinstance(part, Search) and part is not given[address]:
            idle[address] |= part.outermost_settings.keys() - _needed(given[address])
    return idle


def normalised(algorithm: Search) -> Search:
    """The algorithm that behaves the same, with defaults for all that has no effect."""
    idle = idle_parameters(algorithm)
    return changed(algorithm, lambda at, part: {name: part.defaults[name] for name in idle[at]})


def is_off(value: object) -> bool:
    """Whether a value is how a feature is switched off: a size of inf, or any other number 0."""
    return constant(value) == (math.inf if isinstance(value, Size) else 0)


def switched_off(component: Component) -> set[str]:
    """The parameters that are off by default and still are, as `iterations=inf` or `replicas=1`."""
    return {
        name
        for name, value in component.parameters.items()
        if value == (declared := component.declared[name]).default
        and (is_off(value) or (value == 1 and declared.bounds and declared.bounds[0] == 1))
    }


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


def _needed(component: Component) -> set[str]:
    """The parameters that count even if unused: others name them, or they use random numbers."""
    formulas = component.formulas
    named = {other for name in formulas for other in component.named_by(name)}
    return named | {name for name, formula in formulas.items() if formula.is_random}


def _may_hold(condition: Callable[[Any], object], component: Component) -> bool:
    if not _is_settled(component):
        component = settled(component, {})
    try:
        return bool(condition(component if _is_settled(component) else _BeforeTheRun(component)))
    except _NotYetKnownError:
        return True


def _is_settled(component: Component) -> bool:
    return not any(component.declared[name].bounds for name in component.formulas)
