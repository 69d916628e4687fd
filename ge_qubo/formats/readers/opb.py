"""The pseudo-Boolean competition's OPB, and its WBO, in which constraints may be soft."""

import math
import re
from collections.abc import Iterator
from itertools import compress

import numpy as np

from ge_qubo.errors import InputError
from ge_qubo.formats.readers.lp_expressions import NUMBER
from ge_qubo.formats.readers.programs import (
    Polynomial,
    Row,
    Variable,
    named_program,
    product_of_literals,
    related,
)
from ge_qubo.formats.text.lines import parse_number
from ge_qubo.formats.text.source import Source
from ge_qubo.problem.limits import MAX_DEGREE
from ge_qubo.problem.problem import Problem, Sense

SIZES_COMMENT = rb"\*[ \t]*#variable=[ \t]*\d+[ \t]+#constraint=[ \t]*(\d{1,18})"
MOST_EXPANDED = 12  # negations in a product, or variables in a soft row: each doubles the terms

_RELATIONS = {">=": "GE", "≥": "GE", "<=": "LE", "≤": "LE", "=": "EQ", "==": "EQ"}
_NAME = r"[^\W\d][\w\[\](),.]*+"
_LITERAL = re.compile(rf"(~?)({_NAME})")
_TERM = re.compile(rf"\s*+([-+]?)\s*+({NUMBER})?+((?:[\s*]*+~?{_NAME})*+)\s*+")
_OBJECTIVE = re.compile(r"(min|max|soft)\s*:(.*)", re.IGNORECASE | re.DOTALL)
_CONSTRAINT = re.compile(
    rf"(?:\[\s*\+?({NUMBER})\s*\])?([^<>=≤≥!]*+)([<>=]?=|[≤≥])\s*+([-+]?)\s*+({NUMBER})"
)


def read_opb(source: Source) -> Problem:
    objective: Polynomial = []
    rows: list[Row] = []
    heading, top = "", math.inf
    for line, statement in _statements(source):
        with source.at(line):
            if (found := _OBJECTIVE.fullmatch(statement)) and not heading:
                heading = found[1].lower()
                if heading != "soft":
                    objective = _polynomial(found[2])
                elif found[2].strip():
                    top = _number(found[2].strip())
            else:
                rows.append(_row(f"line {line}", statement, may_be_soft=heading == "soft"))
    if not (heading or rows):
        raise source.error("the file is empty, or holds only comments")
    if (sizes := source.find(SIZES_COMMENT)) and int(sizes[0]) > len(rows):
        raise source.error(f"it announces {sizes[0]} constraints and holds {len(rows)}", sizes[1])

    polynomials = [objective, *(row.terms for row in rows)]
    names = list(dict.fromkeys(u for terms in polynomials for term in terms for u in term[0]))
    if all(re.fullmatch(r"x\d{1,18}", str(name)) for name in names):
        names.sort(key=lambda name: int(str(name)[1:]))
    if heading == "soft":
        objective, rows = _priced(rows, top)
    sense: Sense = "max" if heading == "max" else "min"
    return named_program([Variable(name) for name in names], objective, rows, sense)


def _statements(source: Source) -> Iterator[tuple[int, str]]:
    """The text before each semicolon, and the line on which it starts."""
    line = 1
    *statements, rest = re.sub(r"(?m)^[ \t]*\*.*", "", source.text.decode()).split(";")
    for statement in statements:
        if statement.strip():
            yield line + statement.count("\n") - statement.lstrip().count("\n"), statement.strip()
        line += statement.count("\n")
    if rest.strip():
        raise source.error(
            "the file ends too early: expected `;`", line + rest.rstrip().count("\n")
        )


def _number(word: str) -> float:
    """Whole numbers keep every digit, so that a row too fine for doubles is refused."""
    number = parse_number(word)
    return int(word) if word.lstrip("+-").isdecimal() else number


def _polynomial(text: str) -> Polynomial:
    terms: Polynomial = []
    position, text = 0, text.strip()
    while position < len(text):
        term = _TERM.match(text, position)
        assert term is not None  # every part of the pattern is optional
        if not term[3] and not (term[2] and (term[1] or not position)):
            found = text[position:].partition("\n")[0]
            raise InputError(f"expected a term such as `+2 x1 ~x2`, but found {found!r:.40}")
        literals = [(name, bool(tilde)) for tilde, name in _LITERAL.findall(term[3])]
        if sum(negated for _, negated in literals) > MOST_EXPANDED:
            raise InputError(f"a product is past the limit of {MOST_EXPANDED} negations")
        if len(literals) > MAX_DEGREE:
            raise InputError(f"a product is past the limit of {MAX_DEGREE} factors")
        terms += product_of_literals(literals, _number(term[1] + (term[2] or "1")))
        position = term.end()
    return terms


def _row(name: str, statement: str, may_be_soft: bool) -> Row:
    found = _CONSTRAINT.fullmatch(statement)
    if not found or (found[1] and not may_be_soft):
        cure = "; a soft one needs the line `soft: ;` first" if found else ""
        expected = "expected a constraint such as `+2 x1 -1 x2 >= 1;`"
        raise InputError(f"{expected}, but found {statement!r:.60}{cure}")
    row = related(name, _polynomial(found[2]), _RELATIONS[found[3]], _number(found[4] + found[5]))
    return row._replace(weight=_number(found[1])) if found[1] else row


def _priced(rows: list[Row], top: float) -> tuple[Polynomial, list[Row]]:
    """WBO charges a row's whole cost, however far it is broken, and the total must be below `top`.

    A clause can be broken only by 1, so it stays a soft row. Others become terms of the objective.
    """
    kept = [row._replace(weight=math.inf) for row in rows if row.weight >= top]
    soft = [row for row in rows if row.weight < top]
    top_binds = sum(row.weight for row in soft) >= top
    objective: Polynomial = []
    for row in soft:
        if not top_binds and _is_clause(row):
            kept.append(row)
        else:
            objective += _cost(row)
    if top_binds and any(number % 1 for number in (top, *(row.weight for row in soft))):
        raise InputError("the top cost and the costs must be whole numbers")
    return objective, [*kept, *[Row("the top cost", objective, None, top - 1)] * top_binds]


def _is_clause(row: Row) -> bool:
    """Whether its load is whole and can fall short by at most 1."""
    if row.low is None or row.high is not None or any(w % 1 for _, w in row.terms) or row.low % 1:
        return False
    return sum(min(w, 0) if factors else w for factors, w in row.terms) >= row.low - 1


def _cost(row: Row) -> Polynomial:
    """The polynomial that is the row's weight where the row is broken, and 0 elsewhere."""
    names = list(dict.fromkeys(u for factors, _ in row.terms for u in factors))
    if len(names) > MOST_EXPANDED:
        cause = f"has over {MOST_EXPANDED} variables, which only a clause may, with no top cost"
        raise InputError(f"the soft constraint in {row.name} {cause}")
    values = np.indices([2] * len(names), bool)
    loads = np.zeros(values.shape[1:], object)
    for factors, weight in row.terms:
        loads[values[[names.index(u) for u in factors]].all(axis=0)] += weight
    low, high = (
        -math.inf if row.low is None else row.low,
        math.inf if row.high is None else row.high,
    )
    table = np.array((low - loads > 1e-9) | (loads - high > 1e-9), np.int64)
    for axis in range(table.ndim):  # Möbius' inversion, from values to coefficients
        table = np.diff(table, axis=axis, prepend=0)
    return [
        (tuple(compress(names, bits)), int(table[tuple(bits)]) * row.weight)
        for bits in np.argwhere(table)
    ]
