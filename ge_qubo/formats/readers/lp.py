"""CPLEX LP files: an objective and constraints that are linear or quadratic."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import chain

from ge_qubo.formats.readers.lp_expressions import NAME, WORD, Expression, Fault, parse_expression
from ge_qubo.formats.readers.lp_names import Aliases, check_backslashes, without_comments
from ge_qubo.formats.readers.lp_rows import LIMIT, Constraint, limits, parse_rows, turned
from ge_qubo.formats.readers.lp_sections import sections
from ge_qubo.formats.readers.programs import Polynomial, Row, Variable, named_program
from ge_qubo.formats.text.source import Source
from ge_qubo.problem.problem import Problem, Sense

_BOUND = re.compile(
    rf"(?:({LIMIT})\s*([<>=]{{1,2}})\s*)?({NAME})(?:\s*([<>=]{{1,2}})\s*({LIMIT})|\s+(free)\b)?",
    re.IGNORECASE,
)


class _Variables:
    """What the sections after the objective say of each variable."""

    def __init__(self) -> None:
        self.kinds: dict[str, str] = {}
        self.low: dict[str, float] = defaultdict(float)
        self.high: dict[str, float] = defaultdict(lambda: math.inf)
        self.names: dict[str, int] = {}  # where each was last named

    def bound(self, name: str, relation: str, limit: str) -> None:
        low, high = limits(relation, limit)
        if "<" not in relation:
            self.low[name] = low
        if ">" not in relation:
            self.high[name] = high


def read_lp(source: Source) -> Problem:
    def errors_in(text: str, shown: Callable[[str], str] = str) -> Fault:
        return lambda cause, position: source.error(shown(cause), text.count("\n", 0, position) + 1)

    written = source.text.decode()
    check_backslashes(written, errors_in(written))
    text, by_gurobi = without_comments(written), "LP format - for model browsing" in written[:1000]
    aliases = Aliases(text, sections(text), by_gurobi, errors_in(text))
    text = aliases.hidden(text)
    error = errors_in(text, aliases.shown)

    sense, objective, rows, variables = _parse(text, error)
    if "Constant" in variables.kinds and by_gurobi and variables.low["Constant"] == 1:
        cause = "Gurobi calls the objective's constant `Constant`; rename the variable of that name"
        raise error(cause, variables.names["Constant"])

    def shown(side: Expression) -> Polynomial:
        if not aliases.names:
            return side.terms
        return [(tuple(aliases.shown(str(u)) for u in factors), w) for factors, w in side.terms]

    kinds, low, high = variables.kinds, variables.low, variables.high
    listed = [
        Variable(aliases.shown(u), kinds.get(u, "continuous"), low[u], high[u])
        for u in _all_names(objective, rows, variables)
    ]
    constraints = [
        Row(aliases.shown(row.name or f"R{number}"), shown(row.side), row.low, row.high)
        for number, row in enumerate(rows, 1)
    ]
    return named_program(listed, shown(objective), constraints, sense)


def _all_names(objective: Expression, rows: list[Constraint], variables: _Variables) -> list[str]:
    """In order of appearance."""
    parts: list[Iterable[str]] = [
        objective.names,
        *(row.side.names for row in rows),
        variables.names,
    ]
    return list(dict.fromkeys(chain.from_iterable(parts)))


def _parse(text: str, error: Fault) -> tuple[Sense, Expression, list[Constraint], _Variables]:
    objective: Expression | None = None
    sense: Sense = "min"
    rows: list[Constraint] = []
    variables, section = _Variables(), ""
    for section, start, end in sections(text):
        first = WORD.search(text, start, end)
        if section in ("min", "max") and objective is None:
            sense = "min" if section == "min" else "max"
            objective = parse_expression(text, start, end, error)
        elif first is None or section == "cuts":  # user cuts follow from the constraints
            continue
        elif section == "constraints":
            rows += parse_rows(text, start, end, error)
        elif section == "special":
            cause = "is in a section of SOS, semi-continuous or general constraints"
            raise error(f"{first[0]!r:.40} {cause}, which cannot be solved", first.start())
        elif section in ("binary", "integer"):
            for word in WORD.finditer(text, start, end):
                variables.kinds[word[0]] = section
                variables.names.setdefault(word[0], word.start())
        elif section == "bounds":
            if (stop := _read_bounds(text, start, end, variables)) is not None:
                raise error("expected a bound such as `0 <= x <= 1`", stop)
        else:
            cause = "an LP file has one Minimize or Maximize first, and End last"
            raise error(f"unexpected {first[0]!r:.40}: {cause}", first.start())
    # A file may lack its End, unless it looks cut short: the kinds of variables come last.
    untyped = set(_all_names(objective or Expression(), rows, variables)) - variables.kinds.keys()
    if objective is None or (section != "end" and (untyped or not variables.kinds)):
        missing = "End" if objective else "Minimize or Maximize"
        raise error(f"the file ends too early: expected {missing}", len(text.rstrip()))
    return sense, objective, rows, variables


def _read_bounds(text: str, start: int, end: int, variables: _Variables) -> int | None:
    """Record the bounds in text[start:end]. Returns the position of a syntax error, or None."""
    while word := WORD.search(text, start, end):
        bound = _BOUND.match(text, word.start(), end)
        if not bound or not any(bound.group(1, 5, 6)):
            return word.start()
        before, reversed_relation, name, relation, after, free = bound.groups()
        if before:
            variables.bound(name, turned(reversed_relation), before)
        if after:
            variables.bound(name, relation, after)
        if free:
            variables.bound(name, ">=", "-inf")
        variables.names[name], start = word.start(), bound.end()
    return None
