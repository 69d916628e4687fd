"""Writes components.md from the declarations: `python docs/write_components.py`."""

import inspect
from collections.abc import Iterator
from pathlib import Path

import ge_qubo.algorithms.components  # noqa: F401  (fills the registry)
from ge_qubo.algorithms.language.component import Component
from ge_qubo.algorithms.language.parameters import write_value
from ge_qubo.algorithms.language.registry import is_built_in, registry
from ge_qubo.problem.model import FEATURES

PAGE = Path(__file__).with_name("components.md")
HEADING = """# Components

<!-- Made by docs/write_components.py from the declarations. Edit those, not this page. -->

[The notation](algorithms.md) says how they combine. A child in square brackets may be left out.
"""


def reference() -> str:
    built_in = [cls for cls in registry.values() if is_built_in(cls)]
    lines = [HEADING]
    for kind in Component.__subclasses__():
        members = sorted((cls for cls in built_in if cls.kind is kind), key=lambda cls: cls.name)
        lines += [f"## {kind.__name__}\n", f"{inspect.getdoc(kind)}\n"]
        lines += [line for cls in members for line in _entry(cls)]
    lines += ["## Features for IF\n", "| Feature | Is |\n|---|---|"]
    lines += [f"| `{name}` | {meaning} |" for name, meaning in FEATURES.items()]
    return "\n".join(lines) + "\n"


def _entry(cls: type[Component]) -> Iterator[str]:
    names = [(slot.kind.__name__.lower(), slot.optional) for slot in cls.slots.values()]
    children = ["feature < limit"] if "condition" in cls.declared else []
    children += [f"[{name}]" if optional else name for name, optional in names]
    yield f"### `{cls.name}({', '.join(children)})`\n" if children else f"### `{cls.name}`\n"
    yield f"{inspect.getdoc(cls)}\n"
    if cls.source:
        yield f"Source: {cls.source}.\n"
    if cls.declared:
        yield "| Parameter | Default | Allowed | Meaning |\n|---|---|---|---|"
        for name, each in cls.declared.items():
            yield f"| `{name}` | `{write_value(each.default)}` | {each.allowed} | {each.meaning} |"
        yield ""


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
