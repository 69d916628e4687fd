"""Which component each name stands for. Built-in components and users' share one set of names."""

import re

from ge_qubo.algorithms.language.node import Component

registry: dict[str, type[Component]] = {}


def is_built_in(cls: type) -> bool:
    return cls.__module__.startswith("ge_qubo.")


def look_up(name: str) -> type[Component] | None:
    """The component of this name, in any case. Stored text may have `BUILTIN-` before a name."""
    name = name.upper()
    return registry.get(name) or registry.get(re.sub("^(BUILTIN-)+", "", name))
