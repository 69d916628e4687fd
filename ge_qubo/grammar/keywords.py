"""Finds the named parameters, `name=value`, among the symbols of an alternative or a sentence."""

from collections.abc import Sequence
from typing import NamedTuple

from ge_qubo.grammar.rules import Symbol


class Keyword(NamedTuple):
    name: str
    value: tuple[Symbol, ...]


def with_keywords(symbols: Sequence[Symbol]) -> list[Symbol | Keyword]:
    """The same symbols, with each `name=value` gathered into one item."""
    items: list[Symbol | Keyword] = []
    at = 0
    while at < len(symbols):
        symbol = symbols[at]
        if isinstance(symbol, str) and at + 1 < len(symbols) and symbols[at + 1] == "=":
            end = _end_of_value(symbols, at + 2)
            items.append(Keyword(symbol.lower(), tuple(symbols[at + 2 : end])))
            at = end
        else:
            items.append(symbol)
            at += 1
    return items


def _end_of_value(symbols: Sequence[Symbol], start: int) -> int:
    depth = 0
    for at in range(start, len(symbols)):
        if depth == 0 and symbols[at] in (",", ")"):
            return at
        depth += (symbols[at] == "(") - (symbols[at] == ")")
    return len(symbols)
