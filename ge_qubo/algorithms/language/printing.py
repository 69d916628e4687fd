"""An algorithm as an indented tree, and as pseudocode in plain text."""

import textwrap

from ge_qubo.algorithms.language.effects import idle_parameters, switched_off
from ge_qubo.algorithms.language.kinds import Search
from ge_qubo.algorithms.language.node import Component, arguments, call
from ge_qubo.algorithms.language.pseudocode import pseudocode
from ge_qubo.algorithms.language.trees import Address, parts

WIDTH = 88
_PROSE_WIDTH = 100
_INDENT = "    "


def as_tree(component: Component) -> str:
    """Text that parses back, with each child on a line of its own where one line is too short."""
    return _Tree({}).write(component, (), 0)


def as_brief_tree(algorithm: Search) -> str:
    """`as_tree` without what has no effect. It parses back to an algorithm that behaves the same.

    That leaves out idle parameters, and those that are switched off by default and still are.
    """
    idle = idle_parameters(algorithm)
    hidden = {address: idle[address] | switched_off(part) for address, part in parts(algorithm)}
    return _Tree(hidden).write(algorithm, (), 0)


def as_brief_line(algorithm: Search) -> str:
    """`as_brief_tree` on one line."""
    return " ".join(as_brief_tree(algorithm).split())


def explain(algorithm: Search) -> str:
    """Numbered pseudocode in plain words, and then what its symbols stand for."""
    lines, legend = pseudocode(algorithm)
    digits = max(2, len(str(len(lines))))
    written = [
        _wrapped(f"{number:>{digits}}. {_INDENT * line.depth}", line.text)
        for number, line in enumerate(lines, 1)
    ]
    if legend:
        widest = max(map(len, legend))
        written += ["", *(_wrapped(f"{name:>{widest}}: ", legend[name]) for name in legend)]
    return "\n".join(written)


class _Tree:
    def __init__(self, hidden: dict[Address, set[str]]) -> None:
        self.hidden = hidden

    def write(self, component: Component, address: Address, column: int) -> str:
        if not any(isinstance(child, Search) for child in component.children.values()):
            line = self._line(component, address)
            if column + len(line) < WIDTH:
                return line
        column += len(component.name) + 1
        lines: list[str] = []
        may_join = False
        for argument in self._arguments(component, address):
            if not isinstance(argument, str):
                lines.append(self.write(*argument, column))
            elif may_join and column + len(lines[-1]) + len(argument) + 2 < WIDTH:
                lines[-1] += f", {argument}"
            else:
                lines.append(argument)
            may_join = isinstance(argument, str)
        return call(component.name, [f",\n{' ' * column}".join(lines)] if lines else [])

    def _line(self, component: Component, address: Address) -> str:
        inside = self._arguments(component, address)
        return call(component.name, [a if isinstance(a, str) else self._line(*a) for a in inside])

    def _arguments(
        self, component: Component, address: Address
    ) -> list[tuple[Component, Address] | str]:
        hidden = self.hidden.get(address, ())
        shown = {name: value for name, value in component.parameters.items() if name not in hidden}
        return arguments(shown, [(c, (*address, slot)) for slot, c in component.children.items()])


def _wrapped(lead: str, text: str) -> str:
    return textwrap.fill(
        text,
        max(_PROSE_WIDTH, len(lead) + _PROSE_WIDTH // 2),
        initial_indent=lead,
        subsequent_indent=" " * (len(lead) + 2),
        break_on_hyphens=False,
        break_long_words=False,
    )
