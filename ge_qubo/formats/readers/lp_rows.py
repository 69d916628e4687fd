"""The constraints of an LP file: `name: 2 x + y <= 3`, or a range such as `1 <= x + y <= 2`."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from ge_qubo.formats.readers.lp_expressions import NUMBER, WORD, Expression, Fault, parse_expression

LIMIT = rf"[-+]?\s*(?:{NUMBER}|inf(?:inity)?\b)"
_INFINITE = 1e30  # and beyond, as solvers write an open side
_RELATION = r"<=?|=<|>=?|=>|==?"
_ROW = re.compile(
    rf"\s*+(?:(?P<name>[^\s:]++)[ \t]*:)?+\s*+"
    rf"(?:(?P<first>{LIMIT})\s*(?P<reversed>{_RELATION})(?![<>=])(?![ \t]*{LIMIT}[ \t]*$))?"
    rf"(?P<side>[^<>=:]*+)(?P<relation>{_RELATION})\s*(?P<limit>{LIMIT})"
    # Without this, `x <= 2 y` would be x <= 2, and y would begin the next row.
    r"(?=[ \t]*+(?:$|[^\s:]++[ \t]*:))",
    re.IGNORECASE | re.MULTILINE,
)


class Constraint(NamedTuple):
    name: str | None
    side: Expression
    low: float
    high: float


def parse_rows(text: str, start: int, end: int, error: Fault) -> Iterator[Constraint]:
    while word := WORD.search(text, start, end):
        row = _ROW.match(text, word.start(), end)
        if not row:
            raise error(_fault(text[word.start() : end].partition("\n")[0]), word.start())
        low, high = limits(row["relation"], row["limit"])
        if row["first"]:
            before = limits(turned(row["reversed"]), row["first"])
            low, high = max(low, before[0]), min(high, before[1])
        side = parse_expression(text, *row.span("side"), error)
        yield Constraint(row["name"], side, low, high)
        start = row.end()


def limits(relation: str, limit: str) -> tuple[float, float]:
    """The least and the most that `x RELATION LIMIT` allows."""
    value = float("".join(limit.split()))
    value = math.copysign(math.inf, value) if abs(value) >= _INFINITE else value
    return -math.inf if "<" in relation else value, math.inf if ">" in relation else value


def turned(relation: str) -> str:
    return relation.translate(str.maketrans("<>", "><"))


def _fault(line: str) -> str:
    if "->" in line:
        return f"{line!r:.60} is an indicator constraint; write it as a linear one"
    return (
        f"expected a constraint such as `name: 2 x + y <= 3`, with all its variables on the left "
        f"and one number on the right, but found {line!r:.60}"
    )
