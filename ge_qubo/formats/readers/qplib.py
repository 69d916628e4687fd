"""QPLIB's unconstrained binary problems: x'Qx / 2 + b'x + c, with one triangle of Q listed."""

import re

import numpy as np

from ge_qubo.formats.text.entries import Entries, EntrySyntax, read_entries
from ge_qubo.formats.text.lines import Lines, is_number
from ge_qubo.formats.text.source import Source
from ge_qubo.problem.coefficients import widened
from ge_qubo.problem.problem import Problem

TYPE_CODE = re.compile("[LDCQ][CBMIG][NBLDCQ]")  # of the objective, variables and constraints


def read_qplib(source: Source) -> Problem:
    lines = Lines(source)
    lines.fields("the problem's name")
    code = _type_code(lines)
    sense = lines.fields("`minimize` or `maximize`")[0].lower()
    if not re.fullmatch("(min|max)(imi[sz]e)?", sense):
        raise lines.error(f"expected `minimize` or `maximize`, not {sense!r:.40}")
    n, _ = lines.sizes(_single(lines, "the number of variables"), "0")

    count = 0 if code[0] == "L" else _count(lines, "the number of quadratic terms")
    quadratic = read_entries(lines, EntrySyntax(n), count)
    linear = _vector(lines, n, "linear coefficient")
    constant = lines.number(_single(lines, "the objective's constant"))
    _check_ending(lines, n)

    weights = quadratic.weights
    halves = weights / 2 if (weights % 2).any() else weights // 2
    variables = np.arange(n, dtype=np.int32)
    parts = zip(quadratic._replace(weights=halves), (variables, variables, linear), strict=True)
    entries = Entries(*map(np.concatenate, parts))
    return entries.problem(
        n, source.notes, sense=sense[:3], offset=constant, labels=range(1, n + 1)
    )


def _type_code(lines: Lines) -> str:
    code = lines.fields("the problem's type, such as QBB")[0].upper()
    if not TYPE_CODE.fullmatch(code):
        raise lines.error(f"expected the problem's type, such as QBB, not {code!r:.40}")
    faults = ["variables that are not binary"] if code[1] != "B" else []
    faults += ["constraints"] if code[2] not in "NB" else []
    if faults:
        raise lines.error(
            f"a problem of type {code} has {' and '.join(faults)}; only QBB and QBN can be "
            "solved, so use binary variables and move constraints into the objective as penalties"
        )
    return code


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
    default = lines.number(_single(lines, f"the default {what}"))
    listed = read_entries(lines, EntrySyntax(n, indices=1), _count(lines, f"the number of {what}s"))
    if len(np.unique(listed.rows)) < len(listed.rows):
        raise lines.error(f"this list gives a variable two {what}s; keep one")
    vector = np.full(n, default, np.result_type(widened(listed.weights), default))
    vector[listed.rows] = listed.weights
    return vector


def _check_ending(lines: Lines, n: int) -> None:
    """Read the sections after the objective, only to check that its counts were right."""
    _single(lines, "the value for infinity")
    for what in ("starting value", "starting dual value"):
        if not lines.at_end():
            _vector(lines, n, what)
    for what in ("variable", "constraint"):
        if not lines.at_end():
            for _ in range(_count(lines, f"the number of {what} names")):
                lines.fields(f"a {what} name")
    lines.finish("its last section")
