"""The design space of `tune`: an algorithm's structure, with a range around each number."""

from collections import Counter
from math import ceil, floor, inf

from ge_qubo.algorithms.language.effects import idle_parameters
from ge_qubo.algorithms.language.node import Component
from ge_qubo.algorithms.language.notation import Algorithm
from ge_qubo.algorithms.language.parameters import SHARE_OR_COUNT, Condition, Parameter, write_value
from ge_qubo.algorithms.language.sizes import Formula, Size
from ge_qubo.algorithms.language.terms import Term, write_number, write_term
from ge_qubo.algorithms.language.trees import Address, parts
from ge_qubo.errors import InputError
from ge_qubo.evolution.space import DEFAULT_DEPTH, Space
from ge_qubo.grammar.bnf import read_grammar
from ge_qubo.grammar.mapping import Mapper
from ge_qubo.grammar.ranges import Range

_REACH = 8  # a number may become this many times as large, or as small
_LARGEST = 1e14  # beyond this a number stands for no limit, and stays
_HEADER = "# The structure of one algorithm, with a range around each number that is tuned.\n"


def tuning_space(algorithm: Algorithm) -> Space:
    """A grammar with a rule for each component, of which `algorithm` is a sentence.

    Words, conditions, `inf` and parameters without effect stay as they are. Raises `InputError` if
    that leaves no number to tune.
    """
    idle, rules, counts = idle_parameters(algorithm), {}, Counter[str]()
    for address, part in parts(algorithm):
        counts[name := part.name.lower()] += 1
        rules[address] = f"<{name}>" if counts[name] == 1 else f"<{name} {counts[name]}>"
    text = _HEADER + "".join(
        f"{rules[address]} ::= {_alternative(part, address, rules, idle.get(address, set()))}\n"
        for address, part in parts(algorithm)
    )
    if "[" not in text:
        raise InputError(f"{algorithm.text} has no number to tune.")
    try:
        grammar = read_grammar(text)
    except InputError as error:
        raise InputError(f"this algorithm is too large to tune as one: {error.cause}") from None
    return Space(text, Mapper(grammar, DEFAULT_DEPTH), tuned=algorithm)


def _alternative(
    part: Component, address: Address, rules: dict[Address, str], idle: set[str]
) -> str:
    conditions, named = [], []
    for name, value in part.parameters.items():
        if isinstance(value, Condition):
            conditions.append(str(value))
        else:
            ranged = None if name in idle else _ranged(value, part.declared[name])
            named.append(f"{name}={ranged or write_value(value)}")
    arguments = [*conditions, *(rules[*address, slot] for slot in part.children), *named]
    return f"{part.name}({', '.join(arguments)})" if arguments else part.name


def _ranged(value: object, parameter: Parameter) -> str | None:
    """A parameter's value as a grammar writes it, with ranges. None if it is no number."""
    if isinstance(value, int | float):
        return _around(value, isinstance(value, int), *parameter.bounds or (-inf, inf))
    if not isinstance(value, Formula):
        return None
    if not isinstance(value, Size):
        return write_term(_with_ranges(value.term, counts=False))
    if not isinstance(value.term, float):
        return write_term(_with_ranges(value.term))
    if parameter.meaning.endswith(SHARE_OR_COUNT):  # a share stays a share, and a count a count
        is_count = value.term > 1
        low, high = (min(value.term, 2), inf) if is_count else (0, 1)
        return _around(value.term, is_count and value.term.is_integer(), low, high)
    return _around(value.term, value.term.is_integer(), 0, inf)


def _with_ranges(term: Term, scales: bool = False, counts: bool = True) -> Term:
    """A formula with a range for each constant, but for exponents and the 1 of `1 - progress`.

    If the formula `counts` something, a whole constant stays whole unless it `scales` a term.
    """
    if term == ("-", 1, "progress"):
        return term
    if isinstance(term, tuple):
        operator, *operands = term
        ranged = [_with_ranges(each, operator in ("*", "/"), counts) for each in operands]
        return (operator, ranged[0], operands[1]) if operator == "^" else (operator, *ranged)
    if isinstance(term, str) or term == 0:  # 0 - n is how -n is held
        return term
    return _around(term, term.is_integer() and counts and not scales, -inf, inf)


def _around(value: float, whole: bool, low: float, high: float) -> str:
    """A range that holds `value`, within the bounds. A number keeps its sign, and 0 may grow."""
    if not abs(value) < _LARGEST or low == high:
        return write_number(float(value))
    kind = "int" if whole else "real"
    if value:
        start, end = sorted(float(f"{each:.3g}") for each in (value / _REACH, value * _REACH))
    else:
        end = _REACH if whole else 1
        start = -end
    if whole:
        start, end = (ceil(start), floor(end))
    start, end = max(start, low), min(end, high)
    return str(Range(f"log{kind}" if start > 0 else kind, start, end))
