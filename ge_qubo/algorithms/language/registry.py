"""Which component each name stands for.

A user's component wins over a built-in one that was added after the first release. The built-in
one is then called BUILTIN-NAME, and prints so. Text therefore means the same in every process that
has the same plugins.
"""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from ge_qubo.errors import InputError

if TYPE_CHECKING:
    from ge_qubo.algorithms.language.component import Component

PREFIX = "BUILTIN-"
# No plugin could ever take these names. This list never grows.
FIRST_RELEASE = frozenset(
    """
    BI CLUSTER CONTRACT DIVERSITY EXPONENTIAL FI FI-RR GAMMAM GAUSSIAN GES GRA GRASP GRASPPR
    HALF IF ILS ILSE KOPT LEAST-LOSS LS MEMETIC NMLS ONE-PASS PATH PT PT2 RANDOM RANK2 RER
    RTS SA SB SEQ SI SI-PARTIAL SI-PARTIAL-RR SP STS TS2 UNIFORM UNIFORM-X VNS VNSPR WI ZERO
    """.split()  # noqa: SIM905
)
_NAME_OR_COMMENT = re.compile(r"#[^\n]*|(?<![\w=-])[A-Z][A-Z0-9_-]*(?![\w-])")

registry: dict[str, type[Component]] = {}
# The built-in components whose names users have taken, by those names.
displaced: dict[str, type[Component]] = {}


def is_built_in(cls: type) -> bool:
    return cls.__module__.startswith("ge_qubo.")


def check_free(name: str, cls: type[Component]) -> None:
    """Raises `InputError` unless `cls` may be called `name`. A module may declare a name again."""
    holder = registry.get(name)
    if holder is None or holder.__module__ == cls.__module__:
        return
    if name in FIRST_RELEASE or is_built_in(cls) or not is_built_in(holder):
        raise InputError(f"there is already a component called {name}. Choose another name.")


def register(name: str, cls: type[Component]) -> None:
    if not is_built_in(cls):
        reserve(name)
    registry[name] = cls


def reserve(name: str) -> None:
    """Keep `name` for a user's component, by renaming the built-in one that has it."""
    holder = registry.get(name)
    if holder is not None and is_built_in(holder):
        displaced[name] = registry.pop(name)
        while holder.name in registry or holder.name in displaced:
            holder.name = PREFIX + holder.name
        registry[holder.name] = holder


def look_up(name: str) -> type[Component] | None:
    """The component of this name, in any case. BUILTIN-NAME works with or without a plugin."""
    name = name.upper()
    if name in registry:
        return registry[name]
    while name.startswith(PREFIX):
        name = name.removeprefix(PREFIX)
        if (cls := displaced.get(name) or registry.get(name)) and is_built_in(cls):
            return cls
    return None


def component_names(text: str) -> set[str]:
    """The words of a text or a grammar that are written like components."""
    return {word for word in _NAME_OR_COMMENT.findall(text) if not word.startswith("#")}


def as_built_in(text: str) -> str:
    """A text or a grammar that was written without plugins, respelt to keep its meaning."""
    return _NAME_OR_COMMENT.sub(lambda m: displaced[m[0]].name if m[0] in displaced else m[0], text)
