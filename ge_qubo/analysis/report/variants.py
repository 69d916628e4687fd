"""The algorithms that differ from a given one in a single part."""

from collections.abc import Iterator
from typing import NamedTuple

from ge_qubo.algorithms.components.combinators import Choice, Exact
from ge_qubo.algorithms.language.kinds import Search
from ge_qubo.algorithms.language.node import Component
from ge_qubo.algorithms.language.notation import parse_part
from ge_qubo.algorithms.language.parameters import Condition
from ge_qubo.algorithms.language.trees import Address, parts, replaced, stand_ins
from ge_qubo.analysis.render.tables import short
from ge_qubo.campaign.conditions import Bound, written

# The plainest components of each kind. The second stands in for the first.
_PLAIN = {
    "Search": ("LS(BI)",),
    "Improvement": ("BI", "FI"),
    "Perturbation": ("RANDOM(UNIFORM)",),
    "Step": ("UNIFORM", "GAUSSIAN"),
    "Constructor": ("ZERO", "HALF"),
    "Crossover": ("UNIFORM-X",),
}
_BRANCHES = {"then": "first branch", "otherwise": "second branch"}


class Variant(NamedTuple):
    part: str  # the way down to it, as in "RER > ILS > STS"
    change: str
    text: str


def variants(algorithm: Search) -> list[Variant]:
    """Each component taken out or made plain, and each parameter put back to its default."""
    distinct: dict[str, Variant] = {}
    names, choices = _branch_names(algorithm)
    optional: set[Address] = set()
    for address, part in parts(algorithm):
        for slot, label in _labels(part).items():
            names.setdefault((*address, slot), f"{names[address]} > {label}")
        optional |= {(*address, name) for name, slot in part.slots.items() if slot.optional}
        for change, new in _changes(part, address in optional, address in choices):
            changed = replaced(algorithm, address, new)
            # At the top, a template's rounds are ignored: a change of those alone is none.
            if changed.outermost() != algorithm.outermost():
                distinct.setdefault(changed.text, Variant(names[address], change, changed.text))
    return list(distinct.values())


def _branch_names(algorithm: Search) -> tuple[dict[Address, str], set[Address]]:
    """The outermost IFs and their branches go by their conditions. Also gives those IFs' places."""
    names, choices = {}, set()

    def name(part: Search, address: Address, bounds: tuple[Bound, ...]) -> None:
        names[address] = (f"[{written(bounds)}] " if bounds else "") + part.name
        if isinstance(part, Exact):
            name(part.search, (*address, "search"), bounds)
        elif isinstance(part, Choice):
            names[address] += f" {part.condition}"
            choices.add(address)
            bound = Bound.read(str(part.condition))
            name(part.then, (*address, "then"), (*bounds, bound))
            name(part.otherwise, (*address, "otherwise"), (*bounds, bound.opposite))

    name(algorithm, (), ())
    return names, choices


def _changes(
    part: Component, optional: bool, is_choice: bool
) -> Iterator[tuple[str, Component | None]]:
    """Each change to this part alone, in words, and what then stands in its place."""
    if optional:
        yield "left out", None
    for slot, child in stand_ins(part).items():
        yield f"only its {(_BRANCHES if is_choice else _labels(part))[slot]}", child
    if not stand_ins(part):
        plain_ones = map(parse_part, _PLAIN.get(part.kind.__name__, ()))
        if plain := next((each for each in plain_ones if each.name != part.name), None):
            yield f"replaced by {plain.structure}", plain
    for name, value in part.parameters.items():
        # A condition's worth shows when either branch stands alone.
        if value != (default := part.defaults[name]) and not isinstance(value, Condition):
            change = f"{name}={_written(default)} in place of {_written(value)}"
            yield change, part.replace(**{name: default})


def _written(value: object) -> str:
    if value is None:  # a formula that is left out
        return "none"
    return short(value) if isinstance(value, float) else str(value)


def _labels(node: Component) -> dict[str, str]:
    """Each child's name, with its place where siblings share that."""
    names = [child.name for child in node.children.values()]
    return {
        field: name if names.count(name) == 1 else f"{name} #{names[: place + 1].count(name)}"
        for place, (field, name) in enumerate(zip(node.children, names, strict=True))
    }
