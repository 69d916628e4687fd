"""Parses only what is new in a sentence.

Parsing is the largest cost of a search, and offspring repeat most of their parents' calls.
"""

import re
from dataclasses import dataclass, field
from typing import cast

from ge_qubo.algorithms.component import Component
from ge_qubo.algorithms.notation import Algorithm, parse_part

_PIECE = re.compile(r"([^(),]*)([(),]|$)")


@dataclass
class _Call:
    name: str
    start: int
    end: int = 0
    settings: list[str] = field(default_factory=list)
    children: list["_Call"] = field(default_factory=list)

    @property
    def shell(self) -> tuple[object, ...]:
        """All that the parser looks at here. What is inside the children does not matter."""
        return self.name, *self.settings, *(child.name for child in self.children)


class Assembler:
    """Gives what `parse` would, for the sentences of a checked grammar."""

    def __init__(self) -> None:
        self._shells: dict[tuple[object, ...], Component] = {}

    def assemble(self, sentence: str) -> Algorithm:
        return cast(Algorithm, self._build(sentence, _outline(sentence)))

    def _build(self, sentence: str, call: _Call) -> Component:
        known = self._shells.get(call.shell)
        if known is None:
            component = parse_part(sentence[call.start : call.end])
            self._remember(call, component)
            return component
        children = dict(
            zip(known.children, (self._build(sentence, c) for c in call.children), strict=True)
        )
        if all(child is getattr(known, slot) for slot, child in children.items()):
            return known
        return known.replace(**children)

    def _remember(self, call: _Call, component: Component) -> None:
        self._shells[call.shell] = component
        for child in zip(call.children, component.children.values(), strict=True):
            self._remember(*child)


def _outline(sentence: str) -> _Call:
    outside = _Call("", 0)
    calls = [outside]
    setting: int | None = None  # where the parameter or condition being read began
    depth = 0  # of parentheses inside it
    for piece in _PIECE.finditer(sentence):
        text, sign = piece.groups()
        if setting is None and ("=" in text or "<" in text):
            setting = piece.start()
        if setting is not None:
            if depth or sign == "(":
                depth += (sign == "(") - (sign == ")")
                continue
            calls[-1].settings.append(sentence[setting : piece.end(1)])
            setting = None
        elif name := text.strip():
            calls[-1].children.append(call := _Call(name, piece.start(), piece.end(1)))
            if sign == "(":
                calls.append(call)
        if sign == ")":
            calls.pop().end = piece.end()
    return outside.children[0]
