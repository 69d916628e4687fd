"""The algorithms that differ from a given one in a single part."""

from collections.abc import Iterator
from typing import NamedTuple

from ge_qubo.algorithms.language.component import Component
from ge_qubo.algorithms.language.kinds import Search
from ge_qubo.algorithms.language.notation import parse_part
from ge_qubo.algorithms.language.parameters import Condition
from ge_qubo.analysis.render.tables import short

# The plainest components of each kind. The second stands in for the first.
_PLAIN = {
    "Search": ("LS(BI)",),
    "Improvement": ("BI", "FI"),
    "Perturbation": ("RANDOM(UNIFORM)",),
    "Step": ("UNIFORM", "GAUSSIAN"),
    "Constructor": ("ZERO", "HALF"),
    "Crossover": ("UNIFORM-X",),
}


class Variant(NamedTuple):
    part: str  # the way down to it, as in "RER > ILS > STS"
    change: str
    text: str


def variants(algorithm: Search) -> list[Variant]:
    """Each component taken out or made plain, and each parameter put back to its default."""
    distinct: dict[str, Variant] = {}
    for path, change, changed in _changes(algorithm, (algorithm.name,)):
        assert isinstance(changed, Search)
        # At the top, a template's rounds are ignored: a change of those alone is none.
        if changed.outermost() != algorithm.outermost():
            distinct.setdefault(changed.text, Variant(" > ".join(path), change, changed.text))
    return list(distinct.values())


Change = tuple[tuple[str, ...], str, Component]


def _changes(node: Component, path: tuple[str, ...]) -> Iterator[Change]:
    labels = _labels(node)
    heirs = [field for field, child in node.children.items() if child.kind is node.kind]
    for field in heirs:
        yield path, f"only its {labels[field]}", node.children[field]
    if not heirs:
        stand_ins = map(parse_part, _PLAIN.get(node.kind.__name__, ()))
        if plain := next((each for each in stand_ins if each.name != node.name), None):
            yield path, f"replaced by {plain.structure}", plain
    for name, value in node.parameters.items():
        # A condition's worth shows when either branch stands alone.
        if value != (default := node.defaults[name]) and not isinstance(value, Condition):
            change = f"{name}={_written(default)} in place of {_written(value)}"
            yield path, change, node.replace(**{name: default})
    for field, child in node.children.items():
        below = (*path, labels[field])
        if node.slots[field].optional:
            yield below, "left out", node.replace(**{field: None})
        for where, change, changed in _changes(child, below):
            yield where, change, node.replace(**{field: changed})


def _written(value: object) -> str:
    return short(value) if isinstance(value, float) else str(value)


def _labels(node: Component) -> dict[str, str]:
    """Each child's name, with its place where siblings share that."""
    names = [child.name for child in node.children.values()]
    return {
        field: name if names.count(name) == 1 else f"{name} #{names[: place + 1].count(name)}"
        for place, (field, name) in enumerate(zip(node.children, names, strict=True))
    }
