"""`@component`: the one place where a component is declared, be it ours or a user's."""

import dataclasses
import inspect
import re
import types
import typing
from collections.abc import Callable
from typing import Any, TypeVar, dataclass_transform

from ge_qubo.algorithms.language.guards import guard
from ge_qubo.algorithms.language.node import Component, Slot, field_of
from ge_qubo.algorithms.language.parameters import from_default
from ge_qubo.algorithms.language.registry import registry
from ge_qubo.algorithms.language.sizes import Size
from ge_qubo.errors import InputError

_C = TypeVar("_C", bound=Component)
# A field would hide these.
_MEMBERS = {*vars(Component), "name", "slots", "declared", "in_words"} - {"steps"}


@dataclass_transform(frozen_default=True, kw_only_default=True)
def component(name: str, source: str = "", *, words: str = "") -> Callable[[type[_C]], type[_C]]:
    """Makes a class a component called `name`, which `source` may credit to a paper.

    `words` name its method in a portfolio's table, and may hold fields as `steps` do.
    Fields typed as a kind of component are its children, in order; the others are its parameters.
    Raises `InputError` if the name is taken, or the class is not a whole component.
    """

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
        cls.in_words = words
        for each in dataclasses.fields(cls):
            if "parameter" in each.metadata:
                cls.declared[_parameter(key, each.name)] = each.metadata["parameter"]
            else:
                cls.slots[each.name] = _slot(key, each.name, hints[each.name])
        guard(cls, key)
        registry[key] = cls
        return cls

    return declare


def _check_declaration(name: str, cls: type[Component]) -> None:
    if not re.fullmatch(r"[A-Z][A-Z0-9_-]*", name):
        raise InputError(f"{name!r} cannot name a component: use letters, digits and hyphens.")
    # A module may declare a name again, as an edited plugin or a notebook's cell does.
    if registry.get(name, cls).__module__ != cls.__module__:
        raise InputError(
            f"there is already a component called {name}. Rename yours, in its declaration and in "
            "the texts and grammars that use it."
        )
    if not hasattr(cls, "kind"):
        raise InputError(f"{name} must derive from a kind of component, such as Search.")
    for field in inspect.get_annotations(cls).keys() & _MEMBERS:
        raise InputError(f"every component has a member called {field}. Rename that of {name}.")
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
