"""Sizes: small expressions over `n`, such as `n/310 + rand(25)`."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from lark import Token, Tree

from ge_qubo.algorithms.language.syntax import read_tree
from ge_qubo.errors import InputError, did_you_mean

# A number, "n", or an operator or function followed by its operands.
Term = float | str | tuple[Any, ...]

MAX_TERMS = 100
UNBOUNDED = 1 << 60
_PRECEDENCE = {"+": 1, "-": 1, "*": 2, "/": 2}
_FUNCTIONS = {"rand": 1, "min": 2, "max": 2}
_OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "min": np.minimum,
    "max": np.maximum,
}


@dataclass(frozen=True, init=False)
class Size:
    """`Size(5)`, `Size("n/10")` or `Size("min(20, n/4)")`."""

    term: Term

    def __init__(self, size: float | str | Tree[Token]) -> None:
        if isinstance(size, str) and not isinstance(size, Token):
            size = read_tree(size, "sum")
        if isinstance(size, Tree) and sum(1 for _ in size.iter_subtrees()) > MAX_TERMS:
            raise InputError(f"a size may have at most {MAX_TERMS} operations.")
        term = _read(size) if isinstance(size, Tree | Token) else float(size)
        object.__setattr__(self, "term", term)

    def __str__(self) -> str:
        return self._text

    @cached_property
    def _text(self) -> str:
        return write_term(self.term)

    @cached_property
    def is_random(self) -> bool:
        return "rand" in self._text

    @property
    def is_constant(self) -> bool:
        return _is_constant(self.term)

    def values(self, n: int, uniform: Callable[[], Any] = lambda: 0.0) -> Any:
        """The size, unrounded. `uniform` gives each `rand` a number in [0, 1), or an array."""
        if isinstance(self.term, float):
            return self.term
        with np.errstate(all="ignore"):
            return _evaluate(self.term, n, uniform)


def write_number(number: float) -> str:
    whole = math.isfinite(number) and number == int(number) and abs(number) < 1e15
    return str(int(number)) if whole else repr(float(number))


def _read(node: Tree[Token] | Token) -> Term:
    if isinstance(node, Token):
        word = node.lower()
        if node.type == "NUMBER" or word == "inf":
            return float(word)
        if word != "n":
            raise InputError(f"{str(node)!r} is not a number, n or inf.")
        return word
    if node.data == "operation":
        left, operator, right = node.children
        return (str(operator), _read(left), _read(right))
    if node.data == "negation":
        operand = _read(node.children[1])
        return -operand if isinstance(operand, float) else ("-", 0.0, operand)
    name, operands = str(node.children[0]).lower(), node.children[1:]
    if name not in _FUNCTIONS:
        hint = did_you_mean(name, _FUNCTIONS)
        raise InputError(f"unknown function {name!r}: sizes have rand, min and max.{hint}")
    if len(operands) != _FUNCTIONS[name]:
        raise InputError(f"{name} takes {_FUNCTIONS[name]} value(s), not {len(operands)}.")
    return (name, *map(_read, operands))


def write_term(term: Term, binding: int = 0) -> str:
    if not isinstance(term, tuple):
        return term if isinstance(term, str) else write_number(term)
    operator, *operands = term
    if operator in _FUNCTIONS:
        return f"{operator}({', '.join(map(write_term, operands))})"
    own = _PRECEDENCE[operator]
    sign = f" {operator} " if own == 1 else operator
    text = write_term(operands[0], own) + sign + write_term(operands[1], own + 1)
    return f"({text})" if own < binding else text


def _is_constant(term: Term) -> bool:
    if isinstance(term, tuple):
        return term[0] != "rand" and all(map(_is_constant, term[1:]))
    return isinstance(term, float)


def _evaluate(term: Term, n: int, uniform: Callable[[], Any]) -> Any:
    if not isinstance(term, tuple):
        return float(n) if isinstance(term, str) else term
    operands = [_evaluate(operand, n, uniform) for operand in term[1:]]
    if term[0] == "rand":
        return 1 + np.floor(uniform() * np.maximum(1, np.floor(operands[0])))
    return _OPERATIONS[term[0]](*operands)
