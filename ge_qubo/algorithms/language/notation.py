"""Algorithm text to components."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, cast

from lark import Token, Tree

import ge_qubo.algorithms.components  # noqa: F401  (fills the registry)
from ge_qubo.algorithms.language.kinds import Search
from ge_qubo.algorithms.language.node import Component, field_of
from ge_qubo.algorithms.language.parameters import Condition
from ge_qubo.algorithms.language.registry import look_up, registry
from ge_qubo.algorithms.language.sizes import Size
from ge_qubo.algorithms.language.syntax import read_tree
from ge_qubo.errors import InputError, did_you_mean

Algorithm = Search
MAX_NESTING = 64


def parse(text: str, source: str | None = None) -> Algorithm:
    """A whole algorithm, whose outermost component is a search.

    Raises InputError, with `source` and the line, for a text that is no such algorithm.
    """
    return build(read_tree(text, "component", source), source)


def build(tree: Tree[Token], source: str | None = None) -> Algorithm:
    """`parse`, for a caller that needs the syntax tree too."""
    return cast(Search, _Builder(source).build(tree, Search))


def parse_part(text: str, source: str | None = None) -> Component:
    """A component of any kind."""
    return _Builder(source).build(read_tree(text, "component", source), Component)


class _Builder:
    def __init__(self, source: str | None) -> None:
        self.source = source

    def build(self, tree: Tree[Token], kind: type[Component], depth: int = 1) -> Component:
        name, *arguments = cast(list[Any], tree.children)
        with self.at(name):
            if depth > MAX_NESTING:
                raise InputError(f"components may nest at most {MAX_NESTING} deep.")
            cls = _look_up(name, kind)
            children = [argument for argument in arguments if argument.data == "component"]
            _check_child_count(cls, len(children))
        fields: dict[str, Any] = {
            field: self.build(child, slot.kind, depth + 1)
            for (field, slot), child in zip(cls.slots.items(), children, strict=False)
        }
        for argument in arguments:
            if argument.data != "component":
                with self.at(argument.children[0]):
                    _set_parameter(cls, fields, argument)
        with self.at(name):
            return cls(**fields)

    @contextmanager
    def at(self, token: Token) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(error.cause, self.source, token.line) from None


def _look_up(name: str, kind: type[Component]) -> type[Component]:
    cls = look_up(name)
    if cls is None:
        hint = did_you_mean(name, registry) or f" Use one of {_names_of(kind)}."
        raise InputError(f"unknown component {str(name)!r}.{hint}")
    if not issubclass(cls, kind):
        raise InputError(
            f"{cls.name} is {_a(cls.kind)}, but {_a(kind)} belongs here: one of {_names_of(kind)}."
        )
    return cls


def _check_child_count(cls: type[Component], given: int) -> None:
    if not sum(not slot.optional for slot in cls.slots.values()) <= given <= len(cls.slots):
        form = [f"[{field}]" if slot.optional else field for field, slot in cls.slots.items()]
        form += [f"{name}=..." for name in cls.declared if name != "condition"]
        usage = f"{cls.name}({', '.join(form)})" if form else cls.name
        raise InputError(f"{cls.name} was given {given} component(s). Write {usage}.")


def _set_parameter(cls: type[Component], fields: dict[str, Any], argument: Tree[Any]) -> None:
    word, size = argument.children
    word = str(word).lower()
    name = "condition" if argument.data == "condition" else word
    if name not in cls.declared:
        hint = did_you_mean(name, cls.declared) or f" It has: {', '.join(cls.declared) or 'none'}."
        raise InputError(f"{cls.name} has no parameter {name!r}.{hint}")
    if field_of(name) in fields:
        raise InputError(f"{name} of {cls.name} is given twice.")
    is_word = isinstance(cls.declared[name].default, str) and isinstance(size, Token)
    value: Any = size if is_word else Size(size)
    if argument.data == "condition":
        value = Condition(word, value)
    fields[field_of(name)] = cls.checked(name, value)


def _a(kind: type[Component]) -> str:
    noun = kind.__name__.lower()
    return f"{'an' if noun[0] in 'aeiou' else 'a'} {noun}"


def _names_of(kind: type[Component]) -> str:
    return ", ".join(sorted(name for name, cls in registry.items() if issubclass(cls, kind)))
