"""An algorithm as an indented tree, and as pseudocode."""

import inspect
import re
import textwrap

from ge_qubo.algorithms.language.component import Component
from ge_qubo.algorithms.language.kinds import Search
from ge_qubo.algorithms.language.parameters import SHARE_OR_COUNT, write_value
from ge_qubo.algorithms.language.sizes import Size

WIDTH = 88
_INDENT = "    "


def as_tree(component: Component, column: int = 0) -> str:
    """Text that parses back, with each child on a line of its own where one line is too short."""
    nested = any(isinstance(child, Search) for child in component.children.values())
    if not nested and column + len(component.text) < WIDTH:
        return component.text
    column += len(component.name) + 1
    lines: list[str] = []
    may_join = False
    for argument in component.arguments:
        if isinstance(argument, Component):
            lines.append(as_tree(argument, column))
        elif may_join and column + len(lines[-1]) + len(argument) + 2 < WIDTH:
            lines[-1] += f", {argument}"
        else:
            lines.append(argument)
        may_join = isinstance(argument, str)
    return f"{component.name}(" + f",\n{' ' * column}".join(lines) + ")"


def explain(algorithm: Search) -> str:
    """Numbered pseudocode in plain words."""
    lines = ["Until the budget ends, from a random solution:"]
    lines += [_INDENT + line for line in _steps(algorithm.outermost())]
    lines.append("Return the best solution seen.")
    return "\n".join(_numbered(number, line) for number, line in enumerate(lines, 1))


def summary(cls: type[Component]) -> str:
    """The first paragraph of the component's docstring."""
    return " ".join((inspect.getdoc(cls) or cls.name).split("\n\n")[0].split())


def _steps(component: Component) -> list[str]:
    children = component.children
    template = inspect.cleandoc(component.steps).splitlines()
    if not template:
        settings = [str(each) for each in component.arguments if isinstance(each, str)]
        heading = summary(type(component)) + (f" ({', '.join(settings)})" if settings else "")
        return [heading, *(_INDENT + line for c in children.values() for line in _steps(c))]
    words = {name: write_value(value) for name, value in component.parameters.items()}
    for name, parameter in component.declared.items():
        if parameter.meaning.endswith(SHARE_OR_COUNT):
            words[name] = _length(component.parameters[name], parameter.meaning)
    words |= {
        field: " ".join(_steps(child)) for field, child in children.items() if _is_phrase(child)
    }
    lines = []
    for line in template:
        if whole := re.fullmatch(r"( *)\{(\w+)\}", line):
            if whole[2] in children:
                lines += [whole[1] + step for step in _steps(children[whole[2]])]
        else:
            lines.append(_plain(line.format_map(words)))
    return lines


def _length(length: Size, meaning: str) -> str:
    if length.is_constant and (share := length.values(0)) <= 1:
        return f"{100 * share:.4g}% of the budget"
    return f"{length} {meaning.removesuffix(SHARE_OR_COUNT)}"


def _is_phrase(component: Component) -> bool:
    return not isinstance(component, Search) and not any(
        isinstance(child, Search) for child in component.children.values()
    )


def _plain(line: str) -> str:
    return re.sub(r"\b(Repeat|repeat) inf times", r"\1", line).replace(" inf ", " unlimited ")


def _numbered(number: int, line: str) -> str:
    indent = " " * (len(line) - len(line.lstrip()))
    return textwrap.fill(
        line.strip(),
        WIDTH + 12,
        initial_indent=f"{number:>2}. {indent}",
        subsequent_indent=f"      {indent}",
        break_on_hyphens=False,
    )
