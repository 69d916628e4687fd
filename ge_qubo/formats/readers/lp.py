"""CPLEX LP files: a quadratic objective over binary variables, and linear constraints."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace

from ge_qubo.errors import InputError
from ge_qubo.formats.readers.lp_expressions import NAME, WORD, Expression, Fault, parse_expression
from ge_qubo.formats.readers.lp_names import Aliases, Section, check_backslashes, without_comments
from ge_qubo.formats.readers.lp_rows import LIMIT, Row, limits, parse_rows, turned
from ge_qubo.formats.text.source import Source
from ge_qubo.problem.declared import Constraint, Declared, bounds_constraint, linear_terms
from ge_qubo.problem.labelled import number_terms
from ge_qubo.problem.problem import Problem, Sense

_HEADING = re.compile(
    r"^[ \t]*(?:(?P<min>min(?:imi[sz]e|imum)?)|(?P<max>max(?:imi[sz]e|imum)?)"
    r"|(?P<constraints>subject[ \t]+to|such[ \t]+that|s\.?t\.?|lazy[ \t]+constraints)"
    r"|(?P<special>sos|semi-continuous|semis?|general[ \t]+constraints)"
    r"|(?P<bounds>bounds?)|(?P<binary>bin(?:ary|aries)?)"
    r"|(?P<integer>gen(?:erals?)?|integers?)|(?P<end>end))(?::[ \t]*$|(?=\s|\Z)(?![ \t]*:))",
    re.IGNORECASE | re.MULTILINE,
)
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
        self.positions: dict[str, int] = {}  # where each was last named

    def bound(self, name: str, relation: str, limit: str) -> None:
        low, high = limits(relation, limit)
        if "<" not in relation:
            self.low[name] = low
        if ">" not in relation:
            self.high[name] = high

    def fixing(self, name: str) -> Constraint | None:
        """The constraint that its bounds amount to. Raises InputError if it is not binary."""
        low, high = self.low[name], self.high[name]
        if self.kinds.get(name) == "binary":
            low, high = max(low, 0), min(high, 1)
        return bounds_constraint(name, name in self.kinds, low, high)


def read_lp(source: Source) -> Problem:
    def errors_in(text: str, shown: Callable[[str], str] = str) -> Fault:
        return lambda cause, position: source.error(shown(cause), text.count("\n", 0, position) + 1)

    written = source.text.decode()
    check_backslashes(written, errors_in(written))
    text, by_gurobi = without_comments(written), "LP format - for model browsing" in written[:1000]
    aliases = Aliases(text, list(_sections(text)), by_gurobi, errors_in(text))
    text = aliases.hidden(text)
    error = errors_in(text, aliases.shown)

    sense, objective, rows, variables = _parse(text, error)
    if "Constant" in variables.kinds and by_gurobi and variables.low["Constant"] == 1:
        cause = "Gurobi calls the objective's constant `Constant`; rename the variable of that name"
        raise error(cause, variables.positions["Constant"])
    constants, rows = _constants(rows, variables)
    positions = dict(objective.positions)
    for row in rows:
        positions |= row.side.positions
    positions |= variables.positions
    names = [name for name in positions if name not in constants]
    fixings, constraints, position = [], [], 0
    try:
        for name in names:
            position = positions[name]
            fixings.append(variables.fixing(name))
        for number, (label, side, low, high, position) in enumerate(rows, 1):  # noqa: B007
            name, side = label or f"R{number}", side.substituted(constants)
            terms = linear_terms(name, side.terms)
            constraints.append(Constraint(name, terms, low, high, side.constant))
    except InputError as fault:
        raise error(fault.cause, position) from None
    objective = objective.substituted(constants)
    labels, *entries = number_terms(objective.terms, order=names)
    constraints += filter(None, fixings)
    named = [each._replace(name=aliases.shown(str(each.name))) for each in constraints]
    shown = tuple(map(aliases.shown, names))
    problem = Problem.from_entries(
        len(labels), *entries, sense=sense, offset=objective.constant, labels=shown
    )
    return replace(problem, declared=Declared.from_constraints(named, labels))


def _parse(text: str, error: Fault) -> tuple[Sense, Expression, list[Row], _Variables]:
    objective: Expression | None = None
    sense: Sense = "min"
    rows: list[Row] = []
    variables, section = _Variables(), ""
    for section, start, end in _sections(text):
        first = WORD.search(text, start, end)
        if section in ("min", "max") and objective is None:
            sense = "min" if section == "min" else "max"
            objective = parse_expression(text, start, end, error)
        elif first is None:
            continue
        elif section == "constraints":
            rows += parse_rows(text, start, end, error)
        elif section == "special":
            cause = "is in a section of SOS, semi-continuous or general constraints"
            raise error(f"{first[0]!r:.40} {cause}; only linear ones can be solved", first.start())
        elif section in ("binary", "integer"):
            for word in WORD.finditer(text, start, end):
                variables.kinds[word[0]] = section
                variables.positions.setdefault(word[0], word.start())
        elif section == "bounds":
            if (stop := _read_bounds(text, start, end, variables)) is not None:
                raise error("expected a bound such as `0 <= x <= 1`", stop)
        else:
            cause = "an LP file has one Minimize or Maximize first, and End last"
            raise error(f"unexpected {first[0]!r:.40}: {cause}", first.start())
    if objective is None or section != "end":
        missing = "End" if objective else "Minimize or Maximize"
        raise error(f"the file ends too early: expected {missing}", len(text.rstrip()))
    return sense, objective, rows, variables


def _sections(text: str) -> Iterator[Section]:
    """Each section's kind and extent. What comes before the first heading has no kind."""
    kind, start = "", 0
    for heading in _HEADING.finditer(text):
        yield kind, start, heading.start()
        kind, start = str(heading.lastgroup), heading.end()
    yield kind, start, len(text)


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
        variables.positions[name], start = word.start(), bound.end()
    return None


def _constants(rows: list[Row], variables: _Variables) -> tuple[dict[str, int], list[Row]]:
    """The continuous variables that are fixed at 0 or 1, and the rows that are left.

    Programs write a constant in that way: by its bounds, or as Pyomo's row `ONE_VAR_CONSTANT = 1`.
    """
    lows, highs, others = variables.low, variables.high, []
    for row in rows:
        match row.side.terms, row.side.constant, row.low, row.high:
            case [(name, twin, 1)], 0, 1, 1 if (
                name == twin and name not in variables.kinds and lows[name] <= 1 <= highs[name]
            ):
                lows[name] = highs[name] = 1
            case _:
                others.append(row)
    fixed = {name: int(low) for name, low in lows.items() if low == highs[name] and low in (0, 1)}
    return {name: value for name, value in fixed.items() if name not in variables.kinds}, others
