"""QPLIB's binary problems: x'Qx / 2 + b'x + c, with one triangle of Q, and linear constraints."""

import math
import re
from dataclasses import replace

import numpy as np
from scipy.sparse import coo_array

from ge_qubo.formats.text.entries import EntrySyntax, read_entries
from ge_qubo.formats.text.lines import Lines, as_float, is_number, parse_number
from ge_qubo.formats.text.source import Source
from ge_qubo.problem.coefficients import widened
from ge_qubo.problem.declared import Constraint, Declared, bounds_constraint, linear_terms
from ge_qubo.problem.problem import Problem

TYPE_CODE = re.compile("[LDCQ][CBMIG][NBLDCQ]")  # of the objective, variables and constraints
_CONTINUOUS, _BINARY = 0, 2  # as types of a variable; 1 is an integer


def read_qplib(source: Source) -> Problem:
    lines = Lines(source)
    lines.fields("the problem's name")
    code = lines.fields("the problem's type, such as QBB")[0].upper()
    if not TYPE_CODE.fullmatch(code):
        raise lines.error(f"expected the problem's type, such as QBB, not {code!r:.40}")
    sense = lines.fields("`minimize` or `maximize`")[0].lower()
    if not re.fullmatch("(min|max)(imi[sz]e)?", sense):
        raise lines.error(f"expected `minimize` or `maximize`, not {sense!r:.40}")
    n, _ = lines.sizes(_single(lines, "the number of variables"), "0")
    m = 0 if code[2] in "NB" else lines.sizes(_single(lines, "the number of constraints"), "0")[0]

    count = 0 if code[0] == "L" else _count(lines, "the number of quadratic terms")
    quadratic = read_entries(lines, EntrySyntax(n), count)
    linear = _vector(lines, n, "linear coefficient")
    constant = lines.checked(parse_number, _single(lines, "the objective's constant"))
    declared = _constraints(lines, code, n, m)

    weights = quadratic.weights
    halves = weights / 2 if (weights % 2).any() else weights // 2
    entries = quadratic._replace(weights=halves).with_linear(linear)
    labels = range(1, n + 1)
    problem = entries.problem(n, source.notes, sense=sense[:3], offset=constant, labels=labels)
    return replace(problem, declared=declared)


def _constraints(lines: Lines, code: str, n: int, m: int) -> Declared | None:
    """Read all that follows the objective. Refusals wait for the names, which come last."""
    has_rows = code[2] not in "NB"
    products = _products(lines, n, m) if code[2] in "DCQ" else []
    count = _count(lines, "the number of linear terms in constraints") if has_rows else 0
    rows, columns, weights = read_entries(lines, EntrySyntax(max(n, m)), count)
    if count and (rows.max() >= m or columns.max() >= n):
        raise lines.error(f"a term of this list is outside the {m} constraints and {n} variables")
    infinity = _single(lines, "the value for infinity")
    sides = [
        _bounds(lines, m, f"{side}-hand side", infinity) for side in ("left", "right") * has_rows
    ]
    domains = _domains(lines, code[1], n, infinity)
    variable_names, row_names = _names(lines, n, m)

    names = [row_names.get(r, r) for r in range(1, m + 1)]
    terms: list[list[tuple[int, float]]] = [[] for _ in names]
    fixings = []
    for k, domain in enumerate(domains):
        if fixing := bounds_constraint(variable_names.get(k + 1, k + 1), *domain):
            fixings.append(fixing._replace(terms=[(k, 1)]))
    for r, i, j, weight in products:
        u, v = variable_names.get(i, i), variable_names.get(j, j)
        terms[r - 1] += [(i - 1, w) for _, w in linear_terms(names[r - 1], [(u, v, weight / 2)])]
    if not (fixings or products):  # the usual case, without a tuple for each term
        matrix = coo_array((widened(weights), (rows, columns)), (m, n))
        return Declared.checked(matrix, sides[0], sides[1], names) if m else None
    for r, k, weight in zip(rows.tolist(), columns.tolist(), weights.tolist(), strict=True):
        terms[r].append((k, weight))
    listed = [Constraint(*parts) for parts in zip(names, terms, *sides, strict=True)]
    return Declared.from_constraints([*listed, *fixings], range(n))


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
    listed = read_entries(lines, EntrySyntax(n, indices=1), _count(lines, f"the number of {what}s"))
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


def _products(lines: Lines, n: int, m: int) -> list[tuple[int, int, int, float]]:
    found = []
    for _ in range(_count(lines, "the number of quadratic terms in constraints")):
        (r, i, j), word = _indexed(lines, [m, n, n], "`constraint i j weight`")
        found.append((r, i, j, lines.checked(parse_number, word)))
    return found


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


def _domains(lines: Lines, kind: str, n: int, infinity: str) -> list[tuple[bool, float, float]]:
    """Whether each variable is whole, and its bounds. Empty if all are binary."""
    if kind == "B":
        return []
    low, high = (_bounds(lines, n, f"{side} bound", infinity) for side in ("lower", "upper"))
    types = _vector(lines, n, "variable type") if kind in "MG" else np.full(n, int(kind == "I"))
    low, high = np.where(types == _BINARY, [np.maximum(low, 0), np.minimum(high, 1)], [low, high])
    return list(zip((types != _CONTINUOUS).tolist(), low.tolist(), high.tolist(), strict=True))


def _names(lines: Lines, n: int, m: int) -> list[dict[int, str]]:
    """The names of variables and of constraints, by number. The file may end before any section."""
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
    return names
