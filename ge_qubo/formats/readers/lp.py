"""CPLEX LP files: an objective and constraints that are linear or quadratic."""

import math
import re
from collections.abc import Callable

from ge_qubo.formats.readers.lp_expressions import NAME, WORD, Fault, Span, parse_expressions
from ge_qubo.formats.readers.lp_names import Aliases, check_backslashes, without_comments
from ge_qubo.formats.readers.lp_rows import LIMIT, Constraint, limits, parse_rows, turned
from ge_qubo.formats.readers.lp_sections import Section, sections
from ge_qubo.formats.readers.programs import numbered_program
from ge_qubo.formats.text.source import Source
from ge_qubo.problem.building import ProgramRows
from ge_qubo.problem.problem import Problem, Sense

_LABEL = re.compile(r"\s*+[^\s:]++[ \t]*:")
_BOUND = re.compile(
    rf"(?:({LIMIT})\s*([<>=]{{1,2}})\s*)?({NAME})(?:\s*([<>=]{{1,2}})\s*({LIMIT})|\s+(free)\b)?",
    re.IGNORECASE,
)


class _Variables:
    """What the sections after the objective say of each variable."""

    def __init__(self) -> None:
        self.kinds: dict[str, str] = {}
        self.low: dict[str, float] = {}
        self.high: dict[str, float] = {}
        self.names: dict[str, None] = {}  # in order of appearance

    def bound(self, name: str, relation: str, limit: str) -> None:
        low, high = limits(relation, limit)
        if "<" not in relation:
            self.low[name] = low
        if ">" not in relation:
            self.high[name] = high


def read_lp(source: Source) -> Problem:
    def errors_in(text: str, shown: Callable[[str], str] = str) -> Fault:
        return lambda cause, position: source.error(shown(cause), text.count("\n", 1, position) + 1)

    written = "\n" + source.text.decode()  # so that every line follows a line break
    check_backslashes(written, errors_in(written))
    text, by_gurobi = without_comments(written), "LP format - for model browsing" in written[:1000]
    aliases = Aliases(text, parts := sections(text), by_gurobi, errors_in(text))
    if aliases.names:
        parts = sections(text := aliases.hidden(text))
    error = errors_in(text, aliases.shown)

    sense, objective, rows, variables = _parse(text, parts, error)
    used, terms = parse_expressions(text, [objective, *(row.side for row in rows)], error)
    names, kinds = list(dict.fromkeys([*used, *variables.names])), variables.kinds
    # A file may lack its End, unless it looks cut short: the kinds of variables come last.
    if parts[-1][0] != "end" and (len(kinds) < len(names) or not kinds):
        raise error("the file ends too early: expected End", len(text.rstrip()))
    if "Constant" in kinds and by_gurobi and variables.low.get("Constant") == 1:
        cause = "Gurobi calls the objective's constant `Constant`; rename the variable of that name"
        raise error(cause, text.rfind("Constant"))

    constraints = ProgramRows(
        tuple(aliases.shown(row.name or f"R{number}") for number, row in enumerate(rows, 1)),
        low=[row.low for row in rows],
        high=[row.high for row in rows],
    )
    return numbered_program(
        tuple(map(aliases.shown, names)),
        terms,
        constraints,
        kinds=[kinds.get(name, "continuous") for name in names],
        lower=[variables.low.get(name, 0) for name in names],
        upper=[variables.high.get(name, math.inf) for name in names],
        sense=sense,
        keep_fixed=False,
    )


def _parse(
    text: str, parts: list[Section], error: Fault
) -> tuple[Sense, Span, list[Constraint], _Variables]:
    objective: Span | None = None
    sense: Sense = "min"
    rows: list[Constraint] = []
    variables = _Variables()
    for section, start, end in parts:
        first = WORD.search(text, start, end)
        if section in ("min", "max") and objective is None:
            sense = "min" if section == "min" else "max"
            label = _LABEL.match(text, start, end)
            objective = label.end() if label else start, end
        elif first is None or section == "cuts":  # user cuts follow from the constraints
            continue
        elif section == "constraints":
            rows += parse_rows(text, start, end, error)
        elif section == "special":
            cause = "is in a section of SOS, semi-continuous or general constraints"
            raise error(f"{first[0]!r:.40} {cause}, which cannot be solved", first.start())
        elif section in ("binary", "integer"):
            words = text[start:end].split()
            variables.kinds |= dict.fromkeys(words, section)
            variables.names |= dict.fromkeys(words)
        elif section == "bounds":
            if (stop := _read_bounds(text, start, end, variables)) is not None:
                raise error("expected a bound such as `0 <= x <= 1`", stop)
        else:
            cause = "an LP file has one Minimize or Maximize first, and End last"
            raise error(f"unexpected {first[0]!r:.40}: {cause}", first.start())
    if objective is None:
        raise error("the file ends too early: expected Minimize or Maximize", len(text.rstrip()))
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
        variables.names[name], start = None, bound.end()
    return None
