"""Walking through an algorithm's components, and replacing one of them."""

from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from ge_qubo.algorithms.language.node import Component

# The slots that lead from the outermost component down to a part, such as ("search", "step").
Address = tuple[str, ...]
_C = TypeVar("_C", bound=Component)


def parts(component: Component, address: Address = ()) -> Iterator[tuple[Address, Component]]:
    """`component` and all that is nested in it, in the order of its text."""
    yield address, component
    for slot, child in component.children.items():
        yield from parts(child, (*address, slot))


def replaced(whole: _C, address: Address, part: Component | None) -> _C:
    """`whole` with `part` at `address`. None empties an optional slot."""
    if not address:
        return part  # type: ignore[return-value]
    slot = address[0]
    return whole.replace(**{slot: replaced(getattr(whole, slot), address[1:], part)})


def changed(
    whole: _C, changes: Callable[[Address, Component], dict[str, Any]], address: Address = ()
) -> _C:
    """`whole`, with the parameters of each part set as `changes` says for it."""
    children = {slot: changed(c, changes, (*address, slot)) for slot, c in whole.children.items()}
    return whole.replace(**children, **changes(address, whole))


def stand_ins(component: Component) -> dict[str, Component]:
    """By slot, the children that could take the component's place, being of its kind."""
    return {slot: c for slot, c in component.children.items() if c.kind is component.kind}
