"""QPLIB's problems: x'Qx / 2 + b'x + c, and rows of that form.

One triangle of Q is listed. As in the library's own files, each listed weight is halved, on the
diagonal or off it.
"""

import math
import re
from typing import Any

import numpy as np

from ge_qubo.formats.text.entries import EntrySyntax, read_entries
from ge_qubo.formats.text.lines import Lines, as_float, is_number, parse_number
from ge_qubo.formats.text.source import Source
from ge_qubo.problem.building import ProgramRows
from ge_qubo.problem.coefficients import widened
from ge_qubo.problem.problem import Problem, Sense
from ge_qubo.problem.terms import Terms

TYPE_CODE = re.compile("[LDCQ][CBMIG][NBLDCQ]")  # of the objective, variables and constraints
_KINDS = np.array(["continuous", "integer", "binary"])  # by a variable's type


def read_qplib(source: Source) -> Problem:
    lines = Lines(source)
    lines.fields("the problem's name")
    code = lines.fields("the problem's type, such as QBB")[0].upper()
    if not TYPE_CODE.fullmatch(code):
        raise lines.error(f"expected the problem's type, such as QBB, not {code!r:.40}")
    word = lines.fields("`minimize` or `maximize`")[0].lower()
    if not re.fullmatch("(min|max)(imi[sz]e)?", word):
        raise lines.error(f"expected `minimize` or `maximize`, not {word!r:.40}")
    sense: Sense = "min" if word.startswith("min") else "max"
    n, _ = lines.sizes(_single(lines, "the number of variables"), "0")
    m = 0 if code[2] in "NB" else lines.sizes(_single(lines, "the number of constraints"), "0")[0]

    count = 0 if code[0] == "L" else _count(lines, "the number of quadratic terms")
    quadratic = read_entries(lines, EntrySyntax(n, remarks=True), count)
    linear = _vector(lines, n, "linear coefficient")
    constant = lines.checked(parse_number, _single(lines, "the objective's constant"))
    terms = _row_terms(lines, code[2], n, m)
    infinity = _single(lines, "the value for infinity")
    sides = ("left", "right") if code[2] not in "NB" else ()
    limits = [_bounds(lines, m, f"{side}-hand side", infinity) for side in sides]
    domains = _domains(lines, code[1], n, infinity)
    names, labels = _row_names(lines, n, m), range(1, n + 1)

    weights = quadratic.weights
    halves = weights / 2 if (weights % 2).any() else weights // 2
    if not (m or domains):  # a plain QUBO keeps its narrow weights, since it may be large
        entries = quadratic._replace(weights=halves).with_linear(linear)
        return entries.problem(n, source.notes, sense=sense, offset=constant, labels=labels)
    objective = [Terms(np.arange(n), linear), Terms(np.column_stack(quadratic[:2]), halves)]
    rows = ProgramRows(names, terms, *limits)
    return Problem.from_program(labels, objective, rows, sense=sense, offset=constant, **domains)


def _row_terms(lines: Lines, kind: str, n: int, m: int) -> list[Terms]:
    products = []
    what = "the number of quadratic terms in constraints"
    for _ in range(_count(lines, what) if kind in "DCQ" else 0):
        (r, i, j), word = _indexed(lines, [m, n, n], "`constraint i j weight`")
        products.append(((i - 1, j - 1), lines.checked(parse_number, word) / 2, r - 1))
    count = 0 if kind in "NB" else _count(lines, "the number of linear terms in constraints")
    rows, columns, weights = read_entries(lines, EntrySyntax(max(n, m), remarks=True), count)
    if count and (rows.max() >= m or columns.max() >= n):
        raise lines.error(f"a term of this list is outside the {m} constraints and {n} variables")
    return [Terms(columns, weights, rows), *Terms.listed(products)]


def _single(lines: Lines, what: str) -> str:
    """The one value on the next line.

    A description may follow it. A second number is refused: it shows that an earlier count was
    wrong, and that this line is an entry.
    """
    word, *rest = lines.fields(what)
    if rest and is_number(rest[0]):
        raise lines.error(f"expected only {what}, but found {' '.join([word, *rest])!r:.60}")
    return word


def _count(lines: Lines, what: str) -> int:
    return lines.count(_single(lines, what), what)


def _vector(lines: Lines, n: int, what: str) -> np.ndarray:
    """A default value, a count, and that many lines of `i value`."""
    default = lines.checked(parse_number, _single(lines, f"the default {what}"))
    syntax = EntrySyntax(n, indices=1, remarks=True)
    listed = read_entries(lines, syntax, _count(lines, f"the number of {what}s"))
    if len(np.unique(listed.rows)) < len(listed.rows):
        raise lines.error(f"this list gives a variable two {what}s; keep one")
    vector = np.full(n, default, np.result_type(widened(listed.weights), default))
    vector[listed.rows] = listed.weights
    return vector


def _indexed(lines: Lines, sizes: list[int], what: str) -> tuple[list[int], str]:
    """The next line's indices, each from 1 to its size, and the word after them."""
    fields = lines.fields(what)
    if len(fields) <= len(sizes):
        raise lines.error(f"expected {what}, but found {' '.join(fields)!r:.60}")
    pairs = zip(sizes, fields, strict=False)
    return [lines.checked(EntrySyntax(size).index, word) for size, word in pairs], fields[
        len(sizes)
    ]


def _bounds(lines: Lines, size: int, what: str, infinity: str) -> np.ndarray:
    """As `_vector`, for values that may be the file's infinity, which no coefficient may be."""

    def real(word: str) -> float:
        if not (is_number(word) or word.lower().lstrip("+-") in ("inf", "infinity")):
            raise lines.error(f"expected a {what}, but found {word!r:.40}")
        return as_float(word)

    least_infinite = abs(real(infinity))
    vector, seen = np.full(size, real(_single(lines, f"the default {what}"))), set()
    for _ in range(_count(lines, f"the number of {what}s")):
        (index,), word = _indexed(lines, [size], f"an index and its {what}")
        if index in seen:
            raise lines.error(f"this list gives {index} two {what}s; keep one")
        vector[index - 1] = real(word)
        seen.add(index)
    return np.where(np.abs(vector) >= least_infinite, np.copysign(math.inf, vector), vector)


def _domains(lines: Lines, kind: str, n: int, infinity: str) -> dict[str, Any]:
    """The variables' `kinds`, `lower` and `upper`. Empty if all are binary."""
    if kind == "B":
        return {}
    bounds = {side: _bounds(lines, n, f"{side} bound", infinity) for side in ("lower", "upper")}
    types = _vector(lines, n, "variable type") if kind in "MG" else np.full(n, int(kind == "I"))
    if not np.isin(types, (0, 1, 2)).all():
        raise lines.error("a variable's type is 0 (continuous), 1 (integer) or 2 (binary)")
    return {"kinds": _KINDS[types.astype(int)], **bounds}


def _row_names(lines: Lines, n: int, m: int) -> list[str | int]:
    """Each constraint's name, or else its number. The file may end before any section."""
    starts = {"starting value": n, "starting multiplier": m, "starting dual value": n}
    for what, size in starts.items():
        if (size or what != "starting multiplier") and not lines.at_end():
            _vector(lines, size, what)
    names: list[dict[int, str]] = [{}, {}]
    for what, found in zip(("variable", "constraint"), names, strict=True):
        for _ in range(0 if lines.at_end() else _count(lines, f"the number of {what} names")):
            number, *name = lines.fields(f"a {what} name")
            if number.isdecimal() and name:
                found[int(number)] = name[0]
    lines.finish("its last section")
    return [names[1].get(r, r) for r in range(1, m + 1)]
