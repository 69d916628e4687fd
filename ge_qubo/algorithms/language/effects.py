"""Which parameters of an algorithm have no effect on what it does."""

import math
from collections.abc import Iterator
from typing import TypeVar

from ge_qubo.algorithms.language.kinds import Search
from ge_qubo.algorithms.language.node import Component
from ge_qubo.algorithms.language.parameters import constant
from ge_qubo.algorithms.language.sizes import Size
from ge_qubo.algorithms.language.trees import Address, parts

_C = TypeVar("_C", bound=Component)


def without_effect(component: Component) -> set[str]:
    """The parameters whose `only_if` is false, so that all of them may take their defaults.

    Each is judged once those before it have their defaults, as one may make another idle.
    """
    idle = set()
    for name, parameter in component.declared.items():
        if parameter.only_if and not parameter.only_if(component):
            idle.add(name)
            component = component.replace(**{name: parameter.default})
    return idle


def idle_parameters(algorithm: Search) -> dict[Address, set[str]]:
    """`without_effect` for each part as it runs, and the `rounds` that the outermost ignores."""
    running = dict(parts(algorithm.outermost()))
    idle = {address: without_effect(part) for address, part in running.items()}
    for address in _ignoring_rounds(algorithm):
        idle[address].add("rounds")
    return idle


def normalised(algorithm: Search) -> Search:
    """The algorithm that behaves the same, with defaults for all that has no effect."""
    return _with_defaults(algorithm, idle_parameters(algorithm), ())


def is_off(value: object) -> bool:
    """Whether a value is how a feature is switched off: a size of inf, or any other number 0."""
    return constant(value) == (math.inf if isinstance(value, Size) else 0)


def _ignoring_rounds(algorithm: Search) -> Iterator[Address]:
    for address, part in parts(_with_one_round(algorithm).outermost()):
        if part.parameters.get("rounds") == Size("inf"):
            yield address


def _with_one_round(component: _C) -> _C:
    children = {slot: _with_one_round(child) for slot, child in component.children.items()}
    has_rounds = isinstance(component.parameters.get("rounds"), Size)
    return component.replace(**children, **({"rounds": 1} if has_rounds else {}))


def _with_defaults(component: _C, idle: dict[Address, set[str]], address: Address) -> _C:
    children = {
        slot: _with_defaults(child, idle, (*address, slot))
        for slot, child in component.children.items()
    }
    defaults = component.defaults
    return component.replace(**children, **{name: defaults[name] for name in idle[address]})
