"""What all components share, and the one place where each is declared."""

import dataclasses
import inspect
import keyword
import re
import types
import typing
from abc import ABC
from collections.abc import Callable, Iterable, Mapping
from typing import Any, ClassVar, NamedTuple, Self, TypeVar, dataclass_transform

from ge_qubo.algorithms.language.guards import guard
from ge_qubo.algorithms.language.parameters import Condition, Parameter, from_default, write_value
from ge_qubo.algorithms.language.registry import check_free, displaced, register
from ge_qubo.algorithms.language.sizes import Size
from ge_qubo.errors import InputError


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
        """`value` as the parameter `name` stores it."""
        parameter = cls.declared[name]
        try:
            return parameter.check(value)
        except InputError:
            raise
        except (ValueError, TypeError):
            raise InputError(
                f"{name} of {cls.name} must be {parameter.allowed}, not {write_value(value)}."
            ) from None

    def __str__(self) -> str:
        return self.text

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

    @property
    def arguments(self) -> list["Component | str"]:
        """What stands between the brackets, in order."""
        return arguments(self.parameters, self.children.values())

    @property
    def text(self) -> str:
        return self._written("text", lambda: [str(argument) for argument in self.arguments])

    @property
    def structure(self) -> str:
        """The text without its parameters."""
        return self._written("structure", lambda: [c.structure for c in self.children.values()])

    def _written(self, form: str, inside: Callable[[], list[str]]) -> str:
        """Cached until a plugin takes a built-in name, which changes how that one is written."""
        key = f"_{form}_{len(displaced)}"
        if key not in vars(self):
            vars(self)[key] = call(self.name, inside())
        return str(vars(self)[key])

    def replace(self, **changes: Any) -> Self:
        return dataclasses.replace(self, **{field_of(k): v for k, v in changes.items()})


_C = TypeVar("_C", bound=Component)
_T = TypeVar("_T")


@dataclass_transform(frozen_default=True, kw_only_default=True)
def component(name: str, source: str = "") -> Callable[[type[_C]], type[_C]]:
    """Declare a component. Fields typed as a kind of component are its children, in order."""

    def declare(cls: type[_C]) -> type[_C]:
        key = name.upper()
        _check_declaration(key, cls)
        hints = typing.get_type_hints(cls)
        for field in inspect.get_annotations(cls):
            default = vars(cls).get(field)
            if isinstance(default, int | float | Size):
                setattr(cls, field, from_default(default))
        dataclasses.dataclass(frozen=True, kw_only=True, repr=False)(cls)
        cls.name, cls.source, cls.slots, cls.declared = key, source, {}, {}
        for each in dataclasses.fields(cls):
            if "parameter" in each.metadata:
                cls.declared[_parameter(key, each.name)] = each.metadata["parameter"]
            else:
                cls.slots[each.name] = _slot(key, each.name, hints[each.name])
        guard(cls, key)
        register(key, cls)
        return cls

    return declare


def arguments(parameters: Mapping[str, Any], children: Iterable[_T]) -> list[_T | str]:
    """In the order of the text: a condition, the children, and the parameters by name."""
    leading = [str(value) for value in parameters.values() if isinstance(value, Condition)]
    named = [f"{k}={write_value(v)}" for k, v in parameters.items() if not isinstance(v, Condition)]
    return [*leading, *children, *named]


def field_of(parameter: str) -> str:
    """The field that holds a parameter: `lambda_` for `lambda`, as that name is taken."""
    taken = keyword.iskeyword(parameter) or parameter == "steps"
    return f"{parameter}_" if taken else parameter


def _check_declaration(name: str, cls: type[Component]) -> None:
    if not re.fullmatch(r"[A-Z][A-Z0-9_-]*", name):
        raise InputError(f"{name!r} cannot name a component: use letters, digits and hyphens.")
    check_free(name, cls)
    if not hasattr(cls, "kind"):
        raise InputError(f"{name} must derive from a kind of component, such as Search.")
    if inspect.isabstract(cls):
        raise InputError(f"{name} must define {', '.join(sorted(cls.__abstractmethods__))}.")


def _parameter(owner: str, field: str) -> str:
    name = field.rstrip("_").lower()
    if field != field_of(name):
        raise InputError(f"{field} of {owner} must be declared as {field_of(name)}.")
    return name


def _slot(owner: str, field: str, hint: Any) -> Slot:
    optional = isinstance(hint, types.UnionType)
    kind = typing.get_args(hint)[0] if optional else hint
    if not (isinstance(kind, type) and issubclass(kind, Component)):
        raise InputError(f"{field} of {owner} must be a component, or a number with a default.")
    return Slot(kind, optional)


def call(name: str, inside: list[str]) -> str:
    return f"{name}({', '.join(inside)})" if inside else name
