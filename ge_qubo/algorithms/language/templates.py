"""One line of a component's `steps`, with its fields filled in.

| Field | Gives |
|---|---|
| `{name}` | A parameter's value. A length has its unit. A child that is a phrase is written out. |
| `{name:move}` | `1 move` or `5 moves`. Other plurals are given: `{name:child|children}`. |
| `{name:%}` | A share, in per cent |
| `{name:.2f}` | A number as `format` writes it |
| `{name:formula}` | A formula without the brackets that keep it apart within a sentence |
| `{name:T}` | A multiple of one of the `UNITS` |
| `{name:0,1=one|inf=all|else}` | The text for that value, else the last one or nothing |
| `{?text}` | The text, unless a field in it is a number 0, a size inf, without effect or absent |
| `{child:lines}` | `line 4` or `lines 4-6`, where the child is written |
| `{child:clause}` | At a line's end: the child as the rest of the sentence, or else under it |

Cases and `{?...}` may hold further fields. `{child.name}` is a child's parameter or child.
"""

import math
import re
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any

from ge_qubo.algorithms.language.effects import is_off, without_effect
from ge_qubo.algorithms.language.node import Component
from ge_qubo.algorithms.language.parameters import SHARE_OR_COUNT, Condition, constant, write_value
from ge_qubo.algorithms.language.sizes import Formula, Size
from ge_qubo.algorithms.language.terms import PRECEDENCE, write_term
from ge_qubo.algorithms.language.trees import Address
from ge_qubo.errors import InputError, did_you_mean

UNITS = {
    "T": "the instance's scale, which is the norm of a typical variable's couplings",
    "C": "what a move within the constraints typically changes in the cost",
    "r": "the number of a permutation's rows or a tour's nodes, or else of the variables",
}
_TIGHTEST = max(PRECEDENCE.values()) + 1
_KEYS = re.compile(r"([\w.,+-]+)=")
_PRECISION = re.compile(r",?\.\d+[efg%]")


class Filler:
    """Fills the lines of one component.

    `child` gives the text for a child, from its address below this component and the field's form.
    `symbols` gains the units and features that are used.
    """

    def __init__(
        self, component: Component, child: Callable[[Address, str], str], symbols: list[str]
    ) -> None:
        self.component, self.child, self.symbols = component, child, symbols

    def fill(self, template: str) -> str:
        return "".join(
            self._field(text) if is_field else text for text, is_field in self._split(template)
        )

    def value(self, path: str) -> Any:
        """A parameter's value, a child, or None for an absent child."""
        owner, name = self._owner(path)
        return owner.parameters.get(name) if name in owner.declared else owner.children.get(name)

    def _owner(self, path: str) -> tuple[Component, str]:
        owner, (*slots, name) = self.component, path.split(".")
        for slot in slots:
            if slot not in owner.children:
                raise self._fault(f"has {{{path}}}, but there is no child {slot!r}.")
            owner = owner.children[slot]
        if name not in (names := [*owner.declared, *owner.slots]):
            hint = did_you_mean(name, names) or " Write {{ and }} for braces."
            raise self._fault(f"has {{{path}}}, which is no parameter or child.{hint}")
        return owner, name

    def _field(self, field: str) -> str:
        if field.startswith("?"):
            inner = [text for text, is_field in self._split(field[1:]) if is_field]
            is_silent = any(self._is_silent(each) for each in inner if not each.startswith("?"))
            return "" if is_silent else self.fill(field[1:])
        path, _, form = field.partition(":")
        value = self.value(path)
        if _KEYS.match(form):
            return self.fill(_case(form, value))
        if value is None:
            return ""
        if isinstance(value, Component):
            return self.child(tuple(path.split(".")), form)
        if isinstance(value, Condition):
            self.symbols.append(value.feature)
            return f"{value.feature} {'>=' if form == 'not' else '<'} {write_value(value.limit)}"
        owner, name = self._owner(path)
        meaning = owner.declared[name].meaning
        if meaning.endswith(SHARE_OR_COUNT) and not form:
            return _length(value, meaning.removesuffix(SHARE_OR_COUNT))
        if form == "formula":
            return str(value) if constant(value) is None else _written(value)
        if form in UNITS:
            self.symbols.append(form)
            return f"{_written(value)}{form}"
        if form == "%":
            return _percentage(value)
        if _PRECISION.fullmatch(form):
            number = constant(value)
            return _written(value) if number is None else format(number, form)
        if form and not form[0].isalpha():
            raise self._fault(f"has {{{field}}}, but {form!r} is no noun, case or precision.")
        return _counted(value, form) if form else _written(value)

    def _is_silent(self, field: str) -> bool:
        """Whether this field makes the `{?...}` around it come out empty."""
        path = field.partition(":")[0]
        (owner, name), value = self._owner(path), self.value(path)
        is_rule = type(value) is Formula  # 0 switches no rule off
        return value is None or (is_off(value) and not is_rule) or name in without_effect(owner)

    def _split(self, template: str) -> Iterator[tuple[str, bool]]:
        """Plain text and fields in turn, the latter without their outer braces."""
        at = 0
        while found := re.compile(r"\{\{|\}\}|[{}]").search(template, at):
            yield template[at : found.start()], False
            if len(found[0]) == 2:
                yield found[0][0], False
                at = found.end()
                continue
            at = next(_outside_braces(template, "}", found.end()), -1) + 1
            if found[0] == "}" or not at:
                raise self._fault(f"has a brace without its partner in {template.strip()!r}.")
            yield template[found.end() : at - 1], True
        yield template[at:], False

    def _fault(self, fault: str) -> InputError:
        return InputError(f"`steps` of {self.component.name} {fault}")


def _outside_braces(text: str, wanted: str, start: int = 0) -> Iterator[int]:
    """The places of a character that no brace after `start` encloses."""
    depth = 0
    for at in range(start, len(text)):
        if text[at] == wanted and depth == 0:
            yield at
        depth += {"{": 1, "}": -1}.get(text[at], 0)


def _case(form: str, value: Any) -> str:
    word = "none" if value is None else value.name if isinstance(value, Component) else None
    number = _whole(value)
    word = word or write_value(value if number is None else number)
    bars = [-1, *_outside_braces(form, "|"), len(form)]
    for start, end in pairwise(bars):
        case = form[start + 1 : end]
        key = _KEYS.match(case)
        if not key:
            return case
        if word.lower() in key[1].lower().split(","):
            return case[key.end() :]
    return ""


def _whole(value: Any) -> float | None:
    """`constant`, but a size is rounded down, as it is when it counts something."""
    number = constant(value)
    if isinstance(value, Size) and number is not None and math.isfinite(number):
        return float(math.floor(number))
    return number


def _written(value: Any) -> str:
    """As a paper has it: `4.5n` for `4.5*n`."""
    if constant(value) == math.inf:
        return "unlimited"
    if type(value) is Formula:  # the words around it may be mathematics too
        return f"({value})" if isinstance(value.term, str) else write_term(value.term, _TIGHTEST)
    if isinstance(value, Size) and not value.is_plain:
        return str(value)
    text = write_value(value)
    return re.sub(r"(?<![/\w.+-])([\d.]+)\*n\b", r"\1n", text) if isinstance(value, Size) else text


def _counted(value: Any, nouns: str) -> str:
    one, _, many = nouns.partition("|")
    number = _whole(value)
    amount = _written(value if number is None else number)
    if amount.isdigit() and len(amount) > 4:
        amount = f"{int(amount):,}"
    return f"{amount} {one if number == 1 else many or one + 's'}"


def _percentage(value: Any) -> str:
    share = constant(value)
    return f"a share {_written(value)}" if share is None else f"{100 * share:.6g}%"


def _length(length: Size, steps: str) -> str:
    """A length of at most 1 is a share of the budget."""
    share = constant(length)
    if share in (1, math.inf):
        return "the rest of the budget"
    if share is not None and share < 1:
        return f"{_percentage(share)} of the budget"
    return _counted(length, f"{steps.removesuffix('s')}|{steps}")
