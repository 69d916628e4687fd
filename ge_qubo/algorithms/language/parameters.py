"""How a component declares a parameter: its default, its range and its meaning."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ge_qubo.algorithms.language.sizes import Formula, Size
from ge_qubo.algorithms.language.terms import write_number
from ge_qubo.errors import InputError, did_you_mean

SHARE_OR_COUNT = " or, if at most 1, a share of the budget"

# Given the component, says whether a parameter has any effect on what it does.
OnlyIf = Callable[[Any], object] | None


@dataclass(frozen=True)
class Parameter:
    default: Any
    meaning: str
    allowed: str  # the values that `check` accepts, in words
    check: Callable[[Any], Any]  # gives the value to store, or raises ValueError
    only_if: OnlyIf = None
    bounds: tuple[float, float] | None = None  # of a number or a count
    variables: Mapping[str, str] | None = None  # a formula's own names, with their meanings


class Condition(NamedTuple):
    feature: str
    limit: float

    def __str__(self) -> str:
        return f"{self.feature} < {write_value(self.limit)}"


def size(
    default: float | str,
    meaning: str,
    *,
    only_if: OnlyIf = None,
    variables: Mapping[str, str] | None = None,
) -> Any:
    """A formula over `n` and the other features, clamped to what the instance allows."""

    def check(value: Any) -> Size:
        expression = value if isinstance(value, Size) else Size(value)
        if expression.is_constant and not expression.values() >= 0:
            raise ValueError
        return expression

    allowed = "a size, at least 0"
    return _declare(Parameter(Size(default), meaning, allowed, check, only_if, None, variables))


def formula(
    default: float | str | None,
    variables: Iterable[str] | Mapping[str, str],
    meaning: str,
    *,
    only_if: OnlyIf = None,
    usual: str | None = None,
    may_draw: bool = True,
) -> Any:
    """A formula over the features and `variables`: names, perhaps mapped to their meanings.

    With a default of None it may be left out, and is then no part of the algorithm's text. That is
    also what becomes of the `usual` formula, which says what the component does without one.
    """
    meanings = variables if isinstance(variables, Mapping) else dict.fromkeys(variables, "")
    for name in meanings:
        if not re.fullmatch(r"[a-z]\w*", name) or name != name.lower() or name == "inf":
            raise InputError(f"{name!r} cannot name a formula's variable: use a lower-case word.")

    def check(value: Any) -> Formula | None:
        if value is None and default is None:
            return None
        given = Formula(value)
        if (given.is_random and not may_draw) or (given.is_constant and math.isnan(given.values())):
            raise ValueError
        return None if str(given) == usual else given

    allowed = "a formula" if may_draw else "a formula without rand"
    first = None if default is None else Formula(default)
    return _declare(Parameter(first, meaning, allowed, check, only_if, None, meanings))


def rounds(meaning: str = "rounds", *, only_if: OnlyIf = None) -> Any:
    """What stops a template that is nested in another."""
    meaning += " before it returns, unless it is the outermost component"
    return size(5, meaning, only_if=only_if)


def length(default: float, steps: str, *, only_if: OnlyIf = None) -> Any:
    """How long a schedule is. It is shortened to end within the budget."""
    return size(default, steps + SHARE_OR_COUNT, only_if=only_if)


def number(default: float, low: float, high: float, meaning: str, *, only_if: OnlyIf = None) -> Any:
    def check(value: Any) -> float | Formula:
        if _awaits_a_run(value):
            return Formula(value)
        if not low <= (given := _number(value)) <= high:
            raise ValueError
        return given

    allowed = f"a number {_span(low, high)}"
    return _declare(Parameter(float(default), meaning, allowed, check, only_if, (low, high)))


def count(default: int, low: float, high: float, meaning: str, *, only_if: OnlyIf = None) -> Any:
    def check(value: Any) -> int | Formula:
        if _awaits_a_run(value):
            return Formula(value)
        given = _number(value)
        if not (low <= given <= high and given.is_integer()):
            raise ValueError
        return int(given)

    allowed = f"a whole number {_span(low, high)}"
    return _declare(Parameter(default, meaning, allowed, check, only_if, (low, high)))


def choice(options: list[str], meaning: str, *, only_if: OnlyIf = None) -> Any:
    """One of some words; the first is the default."""
    by_lower_case = {option.lower(): option for option in options}

    def check(value: Any) -> str:
        if str(value).lower() not in by_lower_case:
            raise ValueError
        return by_lower_case[str(value).lower()]

    return _declare(Parameter(options[0], meaning, " or ".join(options), check, only_if))


def condition(features: list[str], meaning: str) -> Any:
    """A comparison such as `degree < 12`, written first and without a name."""

    def check(value: Any) -> Condition:
        if not isinstance(value, Condition):
            raise ValueError
        if value.feature not in features:
            hint = did_you_mean(value.feature, features)
            raise InputError(f"unknown feature {value.feature!r}: use {', '.join(features)}.{hint}")
        if math.isnan(limit := _number(value.limit)):
            raise ValueError
        return Condition(value.feature, limit)

    return _declare(Parameter(Condition(features[0], 1000.0), meaning, "feature < number", check))


def from_default(default: Any) -> Any:
    """The declaration that a bare default, as in `k: int = 3`, stands for."""
    if isinstance(default, Size):
        return size(str(default), "")
    declare = count if isinstance(default, int) else number
    return declare(default, -math.inf, math.inf, "")


def write_value(value: Any) -> str:
    return write_number(value) if isinstance(value, float) else str(value)


def constant(value: Any) -> float | None:
    """The number that a parameter holds. None for a word, or a formula that is not constant."""
    if isinstance(value, Formula):
        return float(value.values()) if value.is_constant else None
    return float(value) if isinstance(value, int | float) else None


def _declare(parameter: Parameter) -> Any:
    return field(default=parameter.default, kw_only=True, metadata={"parameter": parameter})


def _awaits_a_run(value: Any) -> bool:
    """Whether a number is given as a formula, which `settling.py` will turn into its value."""
    return isinstance(value, Formula) and bool(value.names) and not value.is_random


def _number(value: Any) -> float:
    if isinstance(value, Formula) and not value.is_constant:
        raise ValueError
    return float(value.values() if isinstance(value, Formula) else value)


def _span(low: float, high: float) -> str:
    return f"from {write_number(low)} to {write_number(high)}"
