"""Writes components.md from the declarations: `python docs/write_components.py`."""

import inspect
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import ge_qubo.algorithms.components  # noqa: F401  (fills the registry)
from ge_qubo.algorithms.language.node import Component
from ge_qubo.algorithms.language.parameters import SHARE_OR_COUNT, Parameter, write_value
from ge_qubo.algorithms.language.registry import is_built_in, registry
from ge_qubo.algorithms.language.sizes import Size
from ge_qubo.model.features import FEATURES

PAGE = Path(__file__).with_name("components.md")
HEADING = """# Components

<!-- Made by docs/write_components.py from the declarations. Edit those, not this page. -->

[The notation](algorithms.md#notation) says how they combine. A child in square brackets may be left
out. Each parameter is shown with its default and its range.

- Any number may be a [formula](formulas.md) over the [features](#features-for-if).
  A *size* is at least 0.
- A *formula* that is shown without a default may be left out.
- A *length* is a size that, if at most 1, is a share of the budget.
- `rounds` is a size: how many a nested template makes before it returns.
- Temperatures are multiples of the instance's [scale](algorithms.md#temperatures), unless stated.
"""


def reference() -> str:
    built_in = [cls for cls in registry.values() if is_built_in(cls)]
    lines = [HEADING]
    for kind in Component.__subclasses__():
        lines += [f"## {kind.__name__}\n", f"{inspect.getdoc(kind)}\n"]
        for cls in sorted((cls for cls in built_in if cls.kind is kind), key=lambda cls: cls.name):
            lines += [_heading(cls), _description(cls)]
            lines += [*_parameters(cls, built_in), ""] if cls.declared else []
    lines += ["## Features for IF\n", "| Feature | Is |\n|---|---|"]
    lines += [f"| `{name}` | {meaning} |" for name, meaning in FEATURES.items()]
    lines += ["", "## Names in formulas\n", "| Name | In | Is |\n|---|---|---|", *_names(built_in)]
    return "\n".join(lines) + "\n"


def _names(everyone: list[type[Component]]) -> Iterator[str]:
    users: defaultdict[tuple[str, str], set[str]] = defaultdict(set)
    for cls in everyone:
        for parameter in cls.declared.values():
            for entry in (parameter.variables or {}).items():
                users[entry].add(f"`{cls.name}`")
    for (name, meaning), own in sorted(users.items()):
        yield f"| `{name}` | {', '.join(sorted(own))} | {meaning} |"


def _heading(cls: type[Component]) -> str:
    names = [(slot.kind.__name__.lower(), slot.optional) for slot in cls.slots.values()]
    children = ["feature < limit"] if "condition" in cls.declared else []
    children += [f"[{name}]" if optional else name for name, optional in names]
    return f"### `{cls.name}({', '.join(children)})`\n" if children else f"### `{cls.name}`\n"


def _description(cls: type[Component]) -> str:
    summary, gap, rest = inspect.getdoc(cls).partition("\n\n")
    if cls.source:
        summary = f"{summary.removesuffix('.')} ({cls.source})."
    return f"{summary}{gap}{rest}\n"


def _parameters(cls: type[Component], everyone: list[type[Component]]) -> Iterator[str]:
    """A line for each parameter. Several that another component's entry explains share a line."""
    homes = {
        name: _home(name, parameter, everyone)
        for name, parameter in cls.declared.items()
        if name != "rounds"
    }
    borrowed = defaultdict(list)
    for name, parameter in cls.declared.items():
        is_optional = parameter.default is None
        default = f"`{name}`" if is_optional else f"`{name}={write_value(parameter.default)}`"
        if name == "rounds":
            counted = parameter.meaning.partition(" before it returns")[0]
            yield f"- {default}" + ("" if counted == "rounds" else f": {counted}")
        elif name == "condition":
            yield f"- The condition, by default `{parameter.default}`"
        elif homes[name] is not cls and list(homes.values()).count(homes[name]) > 1:
            borrowed[homes[name].name].append(default)
        else:
            meaning = parameter.meaning.removesuffix(SHARE_OR_COUNT)
            yield f"- {default} ({_range(parameter)}): {meaning}"
    for home, defaults in borrowed.items():
        yield f"- {', '.join(defaults)}: as in `{home}`"


def _home(name: str, parameter: Parameter, everyone: list[type[Component]]) -> type[Component]:
    """Of the components that have this very parameter, their base class or else the simplest."""
    sharing = [
        cls
        for cls in everyone
        if (own := cls.declared.get(name))
        and (own.meaning, own.allowed) == (parameter.meaning, parameter.allowed)
    ]
    heirs = {cls: sum(issubclass(other, cls) for other in sharing) for cls in sharing}
    return min(sharing, key=lambda cls: (-heirs[cls], len(cls.declared), cls.name))


def _range(parameter: Parameter) -> str:
    if parameter.variables:
        kind = "size" if isinstance(parameter.default, Size) else "formula"
        return f"{kind} over {', '.join(f'`{name}`' for name in parameter.variables)}"
    if isinstance(parameter.default, Size):
        return "length" if parameter.meaning.endswith(SHARE_OR_COUNT) else "size"
    if parameter.bounds is None:
        return parameter.allowed
    low, high = (f"{bound:g}".replace("e+0", "e") for bound in parameter.bounds)
    return f"{'whole, ' if isinstance(parameter.default, int) else ''}{low} to {high}"


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
