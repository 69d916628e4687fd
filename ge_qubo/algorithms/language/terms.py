"""The tree of a formula: reading, writing and evaluating it."""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
from lark import Token, Tree

from ge_qubo.errors import InputError, did_you_mean
from ge_qubo.kernels.formulas import arithmetic

# A number, a name, or an operator or function followed by its operands.
Term = float | str | tuple[Any, ...]

PRECEDENCE = {"+": 1, "-": 1, "*": 2, "/": 2, "^": 3}
_FUNCTIONS = {"rand": 1, "min": 2, "max": 2, "abs": 1, "sqrt": 1, "log": 1, "exp": 1}
_OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": arithmetic.power,
    "min": arithmetic.least,
    "max": arithmetic.most,
    "abs": np.abs,
    "sqrt": np.sqrt,
    "log": arithmetic.log,
    "exp": arithmetic.exp,
}


def read_term(node: Tree[Token] | Token) -> Term:
    if isinstance(node, Token):
        word = node.lower()
        return float(word) if node.type == "NUMBER" or word == "inf" else word
    if node.data == "operation":
        left, operator, right = node.children
        return (str(operator).replace("**", "^"), read_term(left), read_term(right))
    if node.data == "negation":
        operand = read_term(node.children[1])
        return 0.0 - operand if isinstance(operand, float) else ("-", 0.0, operand)
    name, operands = str(node.children[0]).lower(), node.children[1:]
    if name not in _FUNCTIONS:
        hint = did_you_mean(name, _FUNCTIONS)
        raise InputError(f"unknown function {name!r}: there are {', '.join(_FUNCTIONS)}.{hint}")
    if len(operands) != _FUNCTIONS[name]:
        raise InputError(f"{name} takes {_FUNCTIONS[name]} value(s), not {len(operands)}.")
    return (name, *map(read_term, operands))


def write_number(number: float) -> str:
    whole = math.isfinite(number) and number == int(number) and abs(number) < 1e15
    return str(int(number)) if whole else repr(float(number))


def write_term(term: Term, binding: int = 0) -> str:
    """In brackets if its operator's precedence is below `binding`."""
    if isinstance(term, str):
        return term
    if not isinstance(term, tuple):
        is_negative_base = term < 0 and binding > PRECEDENCE["^"]
        return f"({write_number(term)})" if is_negative_base else write_number(term)
    operator, *operands = term
    if operator in _FUNCTIONS:
        return f"{operator}({', '.join(map(write_term, operands))})"
    own = PRECEDENCE[operator]
    sign = f" {operator} " if own == 1 else operator
    left, right = (own + 1, own) if operator == "^" else (own, own + 1)
    text = write_term(operands[0], left) + sign + write_term(operands[1], right)
    return f"({text})" if own < binding else text


def subterms(term: Term) -> Iterator[Term]:
    """The term and all within it, in the order of its text."""
    yield term
    if isinstance(term, tuple):
        for operand in term[1:]:
            yield from subterms(operand)


def is_constant(term: Term) -> bool:
    if isinstance(term, tuple):
        return term[0] != "rand" and all(map(is_constant, term[1:]))
    return isinstance(term, float)


def substituted(term: Term, known: Mapping[str, Term]) -> Term:
    if isinstance(term, tuple):
        return (term[0], *(substituted(operand, known) for operand in term[1:]))
    return known.get(term, term) if isinstance(term, str) else term


def evaluated(term: Term, known: Mapping[str, Any], uniform: Callable[[], Any] = float) -> Any:
    """A number, or an array if a name or `uniform` gives one. NaN where it is undefined."""

    def value(term: Term) -> Any:
        if not isinstance(term, tuple):
            return np.float64(known[term] if isinstance(term, str) else term)
        operands = list(map(value, term[1:]))
        if term[0] == "rand":
            return arithmetic.drawn(operands[0], uniform())
        return _OPERATIONS[term[0]](*operands)

    with np.errstate(all="ignore"):
        return value(term)
