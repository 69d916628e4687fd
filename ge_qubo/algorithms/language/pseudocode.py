"""An algorithm as lines of pseudocode, put together from its components' `steps`.

A child that fills a line is written there in full. A line that comes out empty is left out, and so
is a heading with nothing under it. `Repeat {name} times` adapts to 0, 1 and inf.
"""

import inspect
import math
import re
import textwrap
from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import NamedTuple

from ge_qubo.algorithms.language.effects import without_effect
from ge_qubo.algorithms.language.kinds import Improvement, Search, Step
from ge_qubo.algorithms.language.node import Component, arguments, call
from ge_qubo.algorithms.language.parameters import constant
from ge_qubo.algorithms.language.settling import settled
from ge_qubo.algorithms.language.sizes import Formula
from ge_qubo.algorithms.language.templates import UNITS, Filler
from ge_qubo.algorithms.language.trees import Address, parts
from ge_qubo.errors import InputError, printable
from ge_qubo.model.features import FEATURES

_START, _ENDLESS = "Start from a random solution.", "Until the budget ends"
_OR = ", or until "
_REPEAT = re.compile(r"Repeat \{([\w.]+)\} times(.*)")
# While lines are being laid out, these stand for `{child}`, `{child:lines}` and `{child:clause}`.
_CHILD = re.compile("\0([\\w.]+)\0")
_REFERENCE = re.compile("\1([\\w.]+)\1")
_CLAUSE = re.compile("\2([\\w.]+)\2$")
_SYMBOLS = {
    "n": (r"(?<![^\W\d])(?<!['-])n\b(?!['-]\w)", FEATURES["n"]),
    "rand(k)": (r"\brand\(", "a random whole number from 1 to k"),
    "h": (
        r"\dT h\b",
        "how strongly a variable is coupled, relative to a typical one: hubs start hotter",
    ),
}


class Line(NamedTuple):
    depth: int
    text: str
    owner: Address = ()  # of the component that it describes


class Pseudocode(NamedTuple):
    lines: list[Line]
    legend: dict[str, str]  # what each symbol in them stands for


class _Block(NamedTuple):
    """A line of a template, and those indented under it."""

    text: str
    body: list["_Block"]


def pseudocode(algorithm: Search) -> Pseudocode:
    """Raises `InputError` if a component's `steps` cannot be read."""
    writer = _Writer(settled(algorithm, {}).outermost())
    lines, first, top = writer.lines(()), list[Line](), tuple[str, ...]()
    if algorithm.name == "EXACT":  # its own line comes once, before any restart
        first, lines, top = lines[:1], lines[1:], ("search",)
    lines = first + _with_restarts(
        lines, top if "condition" in writer.parts[top].declared else None
    )
    lines.append(Line(0, "Return the best solution seen."))
    lines = [line._replace(text=printable(_with_numbers(line.text, lines))) for line in lines]
    return Pseudocode(lines, writer.legend("\n".join(line.text for line in lines)))


def shown_formulas(algorithm: Component) -> Iterator[tuple[Formula, Mapping[str, str]]]:
    """The formulas of the pseudocode, but for plain sizes, each with its own names' meanings."""
    for _, part in parts(settled(algorithm, {})):
        for name, value in _effective(part).items():
            if isinstance(value, Formula) and not value.is_plain:
                yield value, part.declared[name].variables or {}


def summary(cls: type[Component]) -> str:
    """The first paragraph of the component's docstring."""
    return " ".join((inspect.getdoc(cls) or cls.name).split("\n\n")[0].split())


class _Writer:
    def __init__(self, algorithm: Search) -> None:
        self.parts = dict(parts(algorithm))
        self.symbols: list[str] = []
        self.named: dict[str, str] = {}  # the phrases that have no `steps`, with their summaries

    def lines(self, address: Address) -> list[Line]:
        component = self.parts[address]
        if not (template := _template(component)):
            return self._summarised(address)

        def mark(below: Address, form: str) -> str:
            sign = {"lines": "\1", "clause": "\2"}.get(form, "\0")
            return sign + ".".join(address + below) + sign

        filler = Filler(component, mark, self.symbols)
        lines = list(self._written(_blocks(template), filler, address))
        if not lines and isinstance(component, Search):
            return [Line(0, "Keep the solution as it is.", address)]
        return list(self._with_all_referred_to(lines, address))

    def legend(self, text: str) -> dict[str, str]:
        found = {
            name: meaning for name, (sign, meaning) in _SYMBOLS.items() if re.search(sign, text)
        }
        used = [
            name
            for name in UNITS | FEATURES
            if name in self.symbols and re.search(rf"(\b|\d){name}\b", text)
        ]
        named = {name: printable(meaning) for name, meaning in self.named.items()}
        found |= {name: (UNITS | FEATURES)[name] for name in used}
        for formula, own in shown_formulas(self.parts[()]):
            for name in formula.names:
                meaning = printable({**FEATURES, **own}.get(name, ""))
                if meaning and meaning not in found.setdefault(name, meaning):
                    found[name] += f"; or {meaning}"
        return found | named

    def _written(self, blocks: list[_Block], filler: Filler, address: Address) -> Iterator[Line]:
        for block in blocks:
            heading = _heading(block.text, filler)
            if heading is None:
                continue
            body = list(self._written(block.body, filler, address))
            if child := _CHILD.fullmatch(heading):
                yield from self.lines(_address(child))
                yield from _deeper(body)
            elif child := _CLAUSE.search(heading):
                lead = Line(0, self._with_phrases(heading[: child.start()]), address)
                yield from _joined(lead, self.lines(_address(child))) + _deeper(body)
            elif not heading:
                yield from body
            elif body or not (block.body and heading.endswith(":")):
                yield Line(0, self._with_phrases(heading), address)
                yield from _deeper(body)

    def _with_all_referred_to(self, lines: list[Line], address: Address) -> Iterator[Line]:
        """A child that is referred to, and written nowhere, goes under the line that needs it."""
        written = list(lines)
        for line in lines:
            yield line
            for child in map(_address, _REFERENCE.finditer(line.text)):
                if line.owner == address and not _places(child, written):
                    added = _deeper(self.lines(child), line.depth + 1)
                    written += added
                    yield from added

    def _with_phrases(self, text: str) -> str:
        return _CHILD.sub(lambda mark: self._phrase(_address(mark)), text.replace("\2", "\0"))

    def _phrase(self, address: Address) -> str:
        component = self.parts[address]
        if component.steps or not isinstance(component, Step | Improvement):
            return " ".join(line.text for line in self.lines(address))
        self.named[component.name] = summary(type(component)).removesuffix(".")
        children = [self._phrase((*address, slot)) for slot in component.children]
        name = call(component.name, arguments(_effective(component), children))
        return name if isinstance(component, Step) else f"the flip that {name} chooses"

    def _summarised(self, address: Address) -> list[Line]:
        component = self.parts[address]
        text = summary(type(component))
        if settings := arguments(_effective(component), []):
            text = f"{text.removesuffix('.')} ({', '.join(settings)})."
        lines = [Line(0, text, address)]
        for slot, child in component.children.items():
            if isinstance(child, Step | Improvement):
                phrase = self._phrase((*address, slot))
                lines.append(Line(1, f"Its {slot.replace('_', ' ')} is {phrase}.", address))
            else:
                lines += _deeper(self.lines((*address, slot)))
        return lines


def _template(component: Component) -> str:
    """Literal text is indented like a docstring, and a property's is taken as it is."""
    steps = component.steps
    if not isinstance(steps, str):
        raise InputError(f"`steps` of {component.name} must be text, not {type(steps).__name__}.")
    is_made = isinstance(inspect.getattr_static(component, "steps"), property)
    return textwrap.dedent(steps).strip() if is_made else inspect.cleandoc(steps)


def _effective(component: Component) -> dict[str, object]:
    idle = without_effect(component)
    return {name: value for name, value in component.parameters.items() if name not in idle}


def _blocks(template: str) -> list[_Block]:
    top: list[_Block] = []
    open_blocks = [(-1, top)]
    for line in filter(str.strip, template.splitlines()):
        indent = len(line) - len(line.lstrip())
        while indent <= open_blocks[-1][0]:
            open_blocks.pop()
        block = _Block(" ".join(line.split()), [])
        open_blocks[-1][1].append(block)
        open_blocks.append((indent, block.body))
    return top


def _heading(template: str, filler: Filler) -> str | None:
    """The line filled in. Empty if only its body is to be written, and None if not even that."""
    if not (loop := _REPEAT.fullmatch(template)):
        template = re.sub(
            r"\b(repeat) \{(\w+)\} times", r"\1{\2:inf=|1= once| {\2:time}}", template
        )
        return " ".join(filler.fill(template).split())
    count, rest = constant(filler.value(loop[1])), filler.fill(loop[2])
    if count is not None and count < 1:
        return None
    if count is not None and count < 2:
        return "" if rest == ":" else f"Once{rest}"
    if count != math.inf:
        return filler.fill(f"Repeat {{{loop[1]}:time}}") + rest
    return f"Until {rest.removeprefix(_OR)}" if rest.startswith(_OR) else _ENDLESS + rest


def _with_restarts(body: list[Line], choice: Address | None) -> list[Line]:
    """What ends before the budget does starts again. In a choice, that is each branch's matter."""
    if choice is None or body[0].owner != choice:
        if _is_endless(body):
            return [Line(0, _START), *body]
        return [Line(0, f"{_ENDLESS}, from a random solution:"), *_deeper(body)]
    lines = [Line(0, _START)]
    for is_condition, group in groupby(body, lambda line: line.owner == choice):
        branch = list(group)
        if not (is_condition or _is_endless(branch)):
            branch = [Line(branch[0].depth, f"{_ENDLESS}, with random restarts:"), *_deeper(branch)]
        lines += branch
    return lines


def _is_endless(lines: list[Line]) -> bool:
    outermost = [line.text for line in lines if line.depth == lines[0].depth]
    return any(text.startswith(_ENDLESS) for text in outermost)


def _joined(lead: Line, lines: list[Line]) -> list[Line]:
    """`lines` as the rest of the sentence if they are one step, and else under it."""
    if sum(line.depth == 0 for line in lines) != 1:
        return [lead._replace(text=f"{lead.text.rstrip(' ,:')}:"), *_deeper(lines)] if lines else []
    text = re.sub(r"^[A-Z](?=[a-z ])", lambda capital: capital[0].lower(), lines[0].text)
    return [lines[0]._replace(text=lead.text + text), *lines[1:]]


def _deeper(lines: list[Line], levels: int = 1) -> list[Line]:
    return [line._replace(depth=line.depth + levels) for line in lines]


def _address(mark: re.Match[str]) -> Address:
    return tuple(mark[1].split("."))


def _places(address: Address, lines: list[Line]) -> list[int]:
    """The numbers of the lines in which a component is first written."""
    numbers = [k for k, line in enumerate(lines, 1) if line.owner[: len(address)] == address]
    return [number for k, number in enumerate(numbers) if number == numbers[0] + k]


def _with_numbers(text: str, lines: list[Line]) -> str:
    def numbers(mark: re.Match[str]) -> str:
        places = _places(_address(mark), lines)
        if not places:
            return "no line"
        return f"lines {places[0]}-{places[-1]}" if places[1:] else f"line {places[0]}"

    return _REFERENCE.sub(numbers, text)
