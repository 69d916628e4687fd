"""Values to try for any parameter, the awkward ones included."""

import math
from contextlib import suppress

from ge_qubo import InputError
from ge_qubo.algorithms.language.trees import parts
from tests.algorithms.hosts import hosted


def nested(name):
    """A host, and the address and the component within it. A search's `rounds` count there."""
    host = hosted(name)[-1]
    return host, *[each for each in parts(host) if each[1].name == name][-1]


def other_values(component, name):
    """Each valid value but the present one. The first and the last differ most."""
    declared, present = component.declared[name], component.parameters.get(name)
    if isinstance(declared.default, str):
        tried = declared.allowed.split(" or ")
    else:
        others = [value for value in component.parameters.values() if isinstance(value, float)]
        tried = [0, 0.25, 1, 2, 7, *others, 40, "n/3", math.inf]
        tried += [f"0.1 + {variable}/4" for variable in declared.variables or ()]
    values = []
    for value in tried:
        with suppress(InputError):
            values.append(component.checked(name, value))
    return [value for value in dict.fromkeys(values) if value != present]
