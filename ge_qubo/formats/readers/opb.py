"""The pseudo-Boolean competition's OPB, and its WBO, in which constraints may be soft."""

import math
import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import compress

import numpy as np

from ge_qubo.errors import InputError
from ge_qubo.formats.readers.programs import (
    Polynomial,
    Row,
    Variable,
    limits_of,
    named_program,
    numbered_program,
    related,
)
from ge_qubo.formats.text.lines import parse_number
from ge_qubo.formats.text.source import Source
from ge_qubo.formats.text.tokens import BREAK, NUMBER, Tokens
from ge_qubo.problem.building import ProgramRows
from ge_qubo.problem.limits import MAX_DEGREE
from ge_qubo.problem.problem import Problem, Sense
from ge_qubo.problem.terms import NO_FACTOR, Terms, term_blocks

SIZES_COMMENT = rb"\*[ \t]*#variable=[ \t]*\d+[ \t]+#constraint=[ \t]*(\d{1,18})"
MOST_EXPANDED = 12  # negations in a product, or variables in a soft row: each doubles the terms

_RELATIONS = {">=": "GE", "≥": "GE", "<=": "LE", "≤": "LE", "=": "EQ", "==": "EQ"}
_NAME = r"[^\W\d][\w\[\](),.]*+"
# On the kinds of `Tokens`. A constant needs its sign, unless it comes first.
_GRAMMAR = re.compile(rb"(?:[-+]?[02]?(?:\**~?x)++|(?:[-+]|(?<=\0))[02]|\0)*+")
_OBJECTIVE = re.compile(r"(min|max|soft)\s*:(.*)", re.IGNORECASE | re.DOTALL)
_CONSTRAINT = re.compile(
    rf"(?:\[\s*\+?({NUMBER})\s*\])?([^<>=≤≥!]*+)([<>=]?=|[≤≥])\s*+([-+]?)\s*+({NUMBER})"
)


def read_opb(source: Source) -> Problem:
    rows: list[Row] = []  # as yet without their terms
    sides, lines = [""], [1]  # the text of each one's terms, after the objective's
    heading, top = "", math.inf
    for line, statement in _statements(source):
        try:
            if not heading and (found := _OBJECTIVE.fullmatch(statement)):
                heading = found[1].lower()
                if heading != "soft":
                    sides[0], lines[0] = found[2], line
                elif found[2].strip():
                    top = _number(found[2].strip())
            else:
                row, side = _row(f"line {line}", statement, may_be_soft=heading == "soft")
                rows.append(row)
                sides.append(side)
                lines.append(line)
        except InputError as error:
            raise source.error(error.cause, line) from None
    if not (heading or rows):
        raise source.error("the file is empty, or holds only comments")
    names, blocks = _terms(Tokens(sides, _NAME, lambda cause, k, _: source.error(cause, lines[k])))
    if (sizes := source.find(SIZES_COMMENT)) and int(sizes[0]) > len(rows):
        raise source.error(f"it announces {sizes[0]} constraints and holds {len(rows)}", sizes[1])

    if heading == "soft":
        for block in blocks:
            for factors, weight, number in zip(*(part.tolist() for part in block), strict=True):
                product = tuple(names[k] for k in factors if k != NO_FACTOR)
                rows[number - 1].terms.append((product, weight))
        return named_program([Variable(name) for name in names], *_priced(rows, top), "min")
    constraints = ProgramRows(tuple(row.name for row in rows), (), *limits_of(rows))
    sense: Sense = "max" if heading == "max" else "min"
    return numbered_program(tuple(names), blocks, constraints, sense=sense)


def _statements(source: Source) -> Iterator[tuple[int, str]]:
    """The text before each semicolon, and the line on which it starts."""
    line = 0
    *statements, rest = re.sub(r"\n[ \t]*\*.*", "\n", "\n" + source.text.decode()).split(";")
    for statement in statements:
        line += statement.count("\n")
        if words := statement.lstrip():
            yield line - words.count("\n"), words.rstrip()
    if rest.strip():
        raise source.error(
            "the file ends too early: expected `;`", line + rest.rstrip().count("\n")
        )


@lru_cache(maxsize=1024)
def _number(word: str) -> float:
    """Whole numbers keep every digit, so that a row too fine for doubles is refused."""
    number = parse_number(word)
    return int(word) if word.lstrip("+-").isdecimal() else number


def _terms(tokens: Tokens) -> tuple[list[str], list[Terms]]:
    """The variables, by their numbers if all are like x1, and the terms of all the texts."""
    if (end := _GRAMMAR.match(tokens.kinds).end()) < len(tokens.kinds):  # type: ignore[union-attr]
        raise tokens.error("expected a term such as `+2 x1 ~x2`", end, quoting=True)
    begins = tokens.are("02") | (tokens.are("x~*") & tokens.follow(f"+-{BREAK}"))
    starts, factors = np.flatnonzero(begins), np.flatnonzero(tokens.are("x"))
    terms, negated = begins.cumsum()[factors] - 1, tokens.follow("~")[factors]
    degrees = np.bincount(terms, minlength=len(starts))
    for counts, most, what in [
        (np.bincount(terms[negated]), MOST_EXPANDED, "negations"),
        (degrees, MAX_DEGREE, "factors"),
    ]:
        if counts.max(initial=0) > most:
            cause = f"a product is past the limit of {most} {what}"
            raise tokens.error(cause, starts[counts.argmax()])

    names, variables = tokens.names()
    if re.fullmatch(r"(?:x[0-9]{1,18} )++", " ".join([*names, ""])):
        order = np.argsort([int(name[1:]) for name in names], kind="stable")
        names, variables = [names[k] for k in order.tolist()], order.argsort()[variables]
    weights = tokens.values(_number)[starts] * tokens.signs(starts)
    return names, term_blocks(variables[factors], degrees, weights, tokens.owners[starts], negated)


def _row(name: str, statement: str, may_be_soft: bool) -> tuple[Row, str]:
    """The row without its terms, and their text."""
    found = _CONSTRAINT.fullmatch(statement)
    if not found or (found[1] and not may_be_soft):
        cure = "; a soft one needs the line `soft: ;` first" if found else ""
        expected = "expected a constraint such as `+2 x1 -1 x2 >= 1;`"
        raise InputError(f"{expected}, but found {statement!r:.60}{cure}")
    row = related(name, [], _RELATIONS[found[3]], _number(found[4] + found[5]))
    return row._replace(weight=_number(found[1])) if found[1] else row, found[2]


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
