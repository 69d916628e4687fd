"""The constraints of an LP file: `name: 2 x + y <= 3`, or a range such as `1 <= x + y <= 2`."""

import math
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from ge_qubo.formats.readers.lp_expressions import WORD, Fault, Span
from ge_qubo.formats.text.tokens import NUMBER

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
    side: Span
    low: float
    high: float


def parse_rows(text: str, start: int, end: int, error: Fault) -> Iterator[Constraint]:
    while row := _ROW.match(text, start, end):
        name, first, reversed_relation, _, relation, limit = row.groups()
        low, high = limits(relation, limit)
        if first:
            before = limits(turned(reversed_relation), first)
            low, high = max(low, before[0]), min(high, before[1])
        yield Constraint(name, row.span("side"), low, high)
        start = row.end()
    if word := WORD.search(text, start, end):
        raise error(_fault(text[word.start() : end].partition("\n")[0]), word.start())


@lru_cache(maxsize=1024)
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
