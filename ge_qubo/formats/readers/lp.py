"""CPLEX LP files with a quadratic objective over binary variables, and no constraint."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator

from ge_qubo.errors import InputError
from ge_qubo.formats.readers.lp_objective import NAME, NUMBER, Objective, parse_objective
from ge_qubo.formats.text.source import Source
from ge_qubo.problem.labelled import number_terms
from ge_qubo.problem.problem import Problem, Sense

_COMMENT = re.compile(r"\\\*[^\\]*?\*\\|\\.*")
_HEADING = re.compile(
    r"^[ \t]*(?:(?P<min>min(?:imi[sz]e|imum)?)|(?P<max>max(?:imi[sz]e|imum)?)"
    r"|(?P<constraints>subject[ \t]+to|such[ \t]+that|s\.?t\.?|sos|semi-continuous|semis?"
    r"|(?:general|lazy)[ \t]+constraints)|(?P<bounds>bounds?)|(?P<binary>bin(?:ary|aries)?)"
    r"|(?P<integer>gen(?:erals?)?|integers?)|(?P<end>end))(?::[ \t]*$|(?=\s|\Z)(?![ \t]*:))",
    re.IGNORECASE | re.MULTILINE,
)
_LIMIT = rf"[-+]?\s*(?:{NUMBER}|inf(?:inity)?\b)"
_BOUND = re.compile(
    rf"(?:({_LIMIT})\s*([<>=]{{1,2}})\s*)?({NAME})(?:\s*([<>=]{{1,2}})\s*({_LIMIT})|\s+(free)\b)?",
    re.IGNORECASE,
)
# Pyomo gives a model without constraints one all the same: `c_e_X: +1 X = 1`, for a constant X.
_FIXING_ROW = re.compile(rf"\s*(?:[^\s:]+\s*:)?\s*(?:\+?\s*1\s+)?({NAME})\s*=\s*1(?:\.0*)?\s*")
_CONSTRAINT = "a constraint cannot be solved as a QUBO; move it into the objective as a penalty"
_WORD = re.compile(r"\S+")


class _Variables:
    """What the sections after the objective say of each variable."""

    def __init__(self) -> None:
        self.kinds: dict[str, str] = {}
        self.low: dict[str, float] = defaultdict(float)
        self.high: dict[str, float] = defaultdict(lambda: math.inf)
        self.positions: dict[str, int] = {}  # where each was last named

    def bound(self, name: str, relation: str, limit: str) -> None:
        value = float("".join(limit.split()))
        if "<" not in relation:
            self.low[name] = value
        if ">" not in relation:
            self.high[name] = value

    def is_binary(self, name: str) -> bool:
        low, high = self.low[name], self.high[name]
        if self.kinds.get(name) == "binary":
            return low <= 0 and high >= 1
        return name in self.kinds and -1 < low <= 0 and 1 <= high < 2


def read_lp(source: Source) -> Problem:
    text = _COMMENT.sub(lambda found: "\n" * found[0].count("\n") or " ", source.text.decode())

    def error(cause: str, position: int) -> InputError:
        return source.error(cause, text.count("\n", 0, position) + 1)

    objective: Objective | None = None
    sense: Sense = "min"
    variables = _Variables()
    fixing_rows: dict[str, int] = {}  # the position of the row that sets a variable to 1
    section = ""
    for section, start, end in _sections(text):
        first = _WORD.search(text, start, end)
        if section in ("min", "max") and objective is None:
            sense = "min" if section == "min" else "max"
            objective = parse_objective(text, start, end, error)
        elif first is None:
            continue
        elif section == "constraints":
            if not (row := _FIXING_ROW.fullmatch(text, start, end)):
                raise error(_CONSTRAINT, first.start())
            variables.bound(row[1], "=", "1")
            fixing_rows[row[1]] = first.start()
        elif section in ("binary", "integer"):
            for word in _WORD.finditer(text, start, end):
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

    constants = _fold_constants(objective, variables)
    for name, position in fixing_rows.items():
        if name not in constants:
            raise error(_CONSTRAINT, position)
    positions = objective.positions | variables.positions
    names = [name for name in positions if name not in constants]
    for name in names:
        if not variables.is_binary(name):
            cure = "list it under Binary, or under General with the bounds 0 and 1"
            raise error(
                f"the variable {name:.60} is not free to be 0 or 1; {cure}", positions[name]
            )
    labels, *entries = number_terms(objective.terms, order=names)
    return Problem.from_entries(
        len(labels), *entries, sense=sense, offset=objective.constant, labels=labels
    )


def _sections(text: str) -> Iterator[tuple[str, int, int]]:
    """Each section's kind and extent. What comes before the first heading has no kind."""
    kind, start = "", 0
    for heading in _HEADING.finditer(text):
        yield kind, start, heading.start()
        kind, start = str(heading.lastgroup), heading.end()
    yield kind, start, len(text)


def _read_bounds(text: str, start: int, end: int, variables: _Variables) -> int | None:
    """Record the bounds in text[start:end]. Returns the position of a syntax error, or None."""
    while word := _WORD.search(text, start, end):
        bound = _BOUND.match(text, word.start(), end)
        if not bound or not any(bound.group(1, 5, 6)):
            return word.start()
        before, reversed_relation, name, relation, after, free = bound.groups()
        if before:
            variables.bound(name, reversed_relation.translate(str.maketrans("<>", "><")), before)
        if after:
            variables.bound(name, relation, after)
        if free:
            variables.bound(name, ">=", "-inf")
        variables.positions[name], start = word.start(), bound.end()
    return None


def _fold_constants(objective: Objective, variables: _Variables) -> set[str]:
    """Move variables that are fixed at 1 into the constant, and return their names.

    Some programs write the objective's constant in that way.
    """
    fixed = {name for name, low in variables.low.items() if low == variables.high[name] == 1}
    fixed -= variables.kinds.keys()
    if fixed:
        fixed -= {name for u, v, _ in objective.terms if u != v for name in (u, v)}
        objective.constant += sum(weight for u, _, weight in objective.terms if u in fixed)
        objective.terms = [term for term in objective.terms if term[0] not in fixed]
    return fixed
