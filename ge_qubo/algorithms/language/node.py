"""What all components share: each is a node in the tree of an algorithm."""

import dataclasses
import keyword
from abc import ABC
from collections.abc import Iterable, Mapping
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import Any, ClassVar, NamedTuple, Self, TypeVar

from ge_qubo.algorithms.language.parameters import Condition, Parameter, write_value
from ge_qubo.algorithms.language.sizes import Formula
from ge_qubo.errors import InputError, did_you_mean
from ge_qubo.model.features import FEATURES

_T = TypeVar("_T")


class Slot(NamedTuple):
    """A place for a child component."""

    kind: type["Component"]
    optional: bool


@dataclasses.dataclass(frozen=True)
class Component(ABC):
    """A node of an algorithm: an immutable value whose canonical form is `text`."""

    name: ClassVar[str]
    source: ClassVar[str]
    in_words: ClassVar[str]  # the method in a few words, for `overview.py`; may be empty
    kind: ClassVar[type["Component"]]
    slots: ClassVar[dict[str, Slot]]
    declared: ClassVar[dict[str, Parameter]]
    # Pseudocode for `--explain`, as `templates.py` reads it: text, or a property that gives text.
    steps: ClassVar[Any] = ""

    def __init_subclass__(cls) -> None:
        if Component in cls.__bases__:
            cls.kind = cls

    def __post_init__(self) -> None:
        for name, value in self.parameters.items():
            object.__setattr__(self, field_of(name), self.checked(name, value))
        self.in_order_of_use()

    @classmethod
    def checked(cls, name: str, value: Any) -> Any:
        """`value` as the parameter `name` stores it. Raises `InputError` if it is not allowed."""
        parameter = cls.declared[name]
        try:
            stored = parameter.check(value)
        except InputError:
            raise
        except (ValueError, TypeError):
            raise InputError(
                f"{name} of {cls.name} must be {parameter.allowed}, not {write_value(value)}."
            ) from None
        if isinstance(stored, Formula) and stored.names:
            cls._check_names(name, stored)
        return stored

    @classmethod
    def _check_names(cls, name: str, formula: Formula) -> None:
        own = list(cls.declared[name].variables or ())
        numbers = [other for other, each in cls.declared.items() if each.bounds and other != name]
        known = [*own, *FEATURES, *numbers]
        for unknown in (word for word in formula.names if word not in known):
            raise InputError(
                f"{name} of {cls.name} cannot use {unknown!r}. It may use "
                f"{''.join(f'{word}, ' for word in own)}features such as n and degree, and the "
                f"component's other numbers.{did_you_mean(unknown, known)}"
            )

    def __repr__(self) -> str:
        return self.text

    @property
    def children(self) -> dict[str, "Component"]:
        return {slot: child for slot in self.slots if (child := getattr(self, slot)) is not None}

    @property
    def parameters(self) -> dict[str, Any]:
        """All but the formulas that are left out."""
        values = {name: getattr(self, field_of(name)) for name in self.declared}
        return {name: value for name, value in values.items() if value is not None}

    @property
    def formulas(self) -> dict[str, Formula]:
        """The parameters that hold a formula or a size."""
        return {name: each for name, each in self.parameters.items() if isinstance(each, Formula)}

    def named_by(self, name: str) -> list[str]:
        """The other parameters that one uses, as `cold=hot/10` does `hot`."""
        value, own = getattr(self, field_of(name)), self.declared[name].variables or ()
        words = value.names if isinstance(value, Formula) else ()
        return [word for word in words if word not in own and word not in FEATURES]

    def in_order_of_use(self) -> list[str]:
        """The names of the `formulas`, each after those that it uses. Raises `InputError`."""
        uses = {name: self.named_by(name) for name in self.formulas}
        if not any(uses.values()):
            return list(uses)
        try:
            return [name for name in TopologicalSorter(uses).static_order() if name in uses]
        except CycleError as error:
            circle = " and ".join(sorted(set(error.args[1])))
            raise InputError(f"{circle} of {self.name} are given by each other.") from None

    @property
    def defaults(self) -> dict[str, Any]:
        return {name: parameter.default for name, parameter in self.declared.items()}

    @cached_property
    def text(self) -> str:
        """One canonical line, with every parameter."""
        return call(self.name, arguments(self.parameters, map(str, self.children.values())))

    @cached_property
    def structure(self) -> str:
        """The text without its parameters."""
        return call(self.name, [child.structure for child in self.children.values()])

    def replace(self, **changes: Any) -> Self:
        """A copy with other children or parameters."""
        return dataclasses.replace(self, **{field_of(k): v for k, v in changes.items()})


def arguments(parameters: Mapping[str, Any], children: Iterable[_T]) -> list[_T | str]:
    """In the order of the text: a condition, the children, and the parameters by name."""
    leading = [str(value) for value in parameters.values() if isinstance(value, Condition)]
    named = [f"{k}={write_value(v)}" for k, v in parameters.items() if not isinstance(v, Condition)]
    return [*leading, *children, *named]


def field_of(parameter: str) -> str:
    """The field that holds a parameter: `lambda_` for `lambda`, which is a keyword."""
    taken = keyword.iskeyword(parameter) or parameter == "steps"
    return f"{parameter}_" if taken else parameter


def call(name: str, inside: list[str]) -> str:
    return f"{name}({', '.join(inside)})" if inside else name
