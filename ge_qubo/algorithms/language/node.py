"""What all components share: each is a node in the tree of an algorithm."""

import dataclasses
import keyword
from abc import ABC
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, Self, TypeVar

from ge_qubo.algorithms.language.parameters import Condition, Parameter, write_value
from ge_qubo.errors import InputError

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

    @classmethod
    def checked(cls, name: str, value: Any) -> Any:
        """`value` as the parameter `name` stores it. Raises `InputError` if it is not allowed."""
        parameter = cls.declared[name]
        try:
            return parameter.check(value)
        except InputError:
            raise
        except (ValueError, TypeError):
            raise InputError(
                f"{name} of {cls.name} must be {parameter.allowed}, not {write_value(value)}."
            ) from None

    def __repr__(self) -> str:
        return self.text

    @property
    def children(self) -> dict[str, "Component"]:
        return {slot: child for slot in self.slots if (child := getattr(self, slot)) is not None}

    @property
    def parameters(self) -> dict[str, Any]:
        return {name: getattr(self, field_of(name)) for name in self.declared}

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
