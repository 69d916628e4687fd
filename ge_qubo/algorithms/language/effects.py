"""Which parameters of an algorithm have no effect on what it does."""

import math

from ge_qubo.algorithms.language.kinds import Search
from ge_qubo.algorithms.language.node import Component
from ge_qubo.algorithms.language.parameters import constant
from ge_qubo.algorithms.language.sizes import Size
from ge_qubo.algorithms.language.trees import Address, changed, parts


def without_effect(component: Component) -> set[str]:
    """The parameters whose `only_if` is false, so that all of them may take their defaults.

    Each is tested after those found before it have been reset, since that may change the answer.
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


def _one_round(_: Address, part: Component) -> dict[str, int]:
    return {"rounds": 1} if isinstance(part.parameters.get("rounds"), Size) else {}
