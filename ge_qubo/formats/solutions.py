"""Solution files: ours hold one value a line, in variable order; other tools' are read too."""

import json
import logging
import math
import re
import unicodedata
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ge_qubo.errors import InputError, did_you_mean
from ge_qubo.formats.readers.arrays import holds_arrays, read_array
from ge_qubo.formats.text.compression import plain_suffix
from ge_qubo.formats.text.labels import json_labels, written_names
from ge_qubo.formats.text.lines import is_count, is_number, parse_number
from ge_qubo.formats.text.solution_rows import COMMENT, QPLIB_NAME, is_truth, value_rows
from ge_qubo.formats.text.source import Source
from ge_qubo.formats.writing import open_for_writing
from ge_qubo.problem.labelled_matrix import counts_up
from ge_qubo.problem.problem import Problem

_LABELLED = re.compile(r'\s*("(?:[^"\\]|\\.)*+"|[^\s"#%!/]++)\s+([-+]?\d+)\s*')

NamedValue = tuple[int | None, str, Any]  # after the number of its line

log = logging.getLogger(__name__)


def write_solution(
    path: str | PathLike[str], problem: Problem, x: Any, labels: bool = False
) -> None:
    """Save one value a line, or JSON or a numpy array if the name ends in .json or .npy.

    With `labels`, each line begins with its variable's name. JSON always has them.
    """
    vector, suffix = problem.as_vector(x), plain_suffix(Path(path))
    names = [f"{name} " for name in written_names(problem.labels)] if labels else [""] * problem.n
    with open_for_writing(Path(path)) as file:
        if suffix == ".npy":
            np.save(file, vector)
        elif suffix == ".json":
            document = {"value": problem.evaluate(vector), "x": vector.tolist()}
            if problem.declared:
                document["feasible"] = not problem.violation(vector)
            document["labels"] = json_labels(problem.labels)
            file.write(json.dumps(document).encode() + b"\n")
        else:
            lines = zip(names, vector.tolist(), strict=True)
            file.write("".join(f"{name}{value}\n" for name, value in lines).encode())


def read_solution(path: str | PathLike[str], problem: Problem) -> np.ndarray:
    """The solution in a file, in the problem's variable order.

    Raises InputError if a name, a value or the number of values does not fit the problem.
    """
    source = Source(Path(path))
    with source.at():
        values = _values(source, problem)
        if problem.kind == "cut" and -1 in values and 0 not in values:  # sides written as spins
            values = [0 if value == -1 else value for value in values]
        return problem.as_vector(values)


def _values(source: Source, problem: Problem) -> list[Any]:
    if holds_arrays(source):
        return np.ravel(read_array(source)).tolist()
    if source.text.lstrip().startswith(b"{"):
        if isinstance(source.json.get("x"), list):
            return _in_order(source.json["x"], source.json.get("labels"), problem)
        return _by_name([(None, name, value) for name, value in source.json.items()], problem)
    if (values := _as_labelled(source.text.decode(), problem)) is not None:
        return values

    labels = [*problem.labels, *problem.folded] if problem.folded else problem.labels
    rows = value_rows(source.text.decode(), labels)
    words = [(number, word) for number, fields in rows for word in fields]
    if rows and all(len(fields) == 2 for _, fields in rows):
        numbered = len(words) == 2 * problem.n
        if numbered or not is_number(words[0][1]):
            return _by_name([(line, name, word) for line, (name, word) in rows], problem)
        are_values = problem.domain == "integer" and len(words) == problem.n
        if not are_values and any(
            is_count(name) and parse_number(name) > 1 for _, (name, _) in rows
        ):
            # With lines missing, nothing tells whether they count from 0 or from 1.
            raise InputError(
                f"there are {len(rows)} numbered lines for {problem.n} variables. Give each a line"
            )
    if rows and not (is_number(words[0][1]) or is_truth(words[0][1])):
        names = set(map(str, problem.labels))
        for line, fields in rows:
            if len(fields) != 2 and fields[0] in names:
                found = " ".join(fields)
                raise InputError(f"expected a name and a value, not {found!r:.60}", line=line)
    if len(words) == 1 < problem.n and re.fullmatch("[01]+", words[0][1]):
        words = [(words[0][0], bit) for bit in words[0][1]]
    return [_value(word, number, problem) for number, word in words]


def _in_order(x: list[Any], labels: Any, problem: Problem) -> list[Any]:
    """The values by label; in order if either side, as in many formats, only numbers them."""
    if not (isinstance(labels, list) and len(labels) == len(x)):
        return x
    by_label = dict(zip(map(json.dumps, labels), x, strict=True))
    ours = [json.dumps(label) for label in json_labels(problem.labels)]
    if len(by_label) == len(x) == len(ours) and by_label.keys() == set(ours):
        return [by_label[label] for label in ours]
    if len(x) == len(ours) and not (counts_up(labels) or counts_up(problem.labels)):
        return _by_name([(None, str(name), v) for name, v in zip(labels, x, strict=True)], problem)
    return x


def _as_labelled(text: str, problem: Problem) -> list[int] | None:
    """The values of a file as `write_solution` labels it, in which a name may hold any sign.

    None for any other file. Lines may have been moved or taken out, and comments put between them.
    """
    rows: list[NamedValue] = []
    for number, line in enumerate(text.split("\n"), 1):
        found = _LABELLED.fullmatch(line)
        if found and (problem.domain == "integer" or found[2].lstrip("+-") in ("0", "1")):
            rows.append((number, found[1], found[2]))
        elif COMMENT.sub("", line).strip():
            return None
    if len(rows) < problem.n and all(is_number(name) for _, name, _ in rows):
        return None  # they may be values, or numbered lines
    index = {name: position for position, name in enumerate(written_names(problem.labels))}
    return _placed(rows, index, problem) if all(row[1] in index for row in rows) else None


def _by_name(rows: list[NamedValue], problem: Problem) -> list[int]:
    """Values in variable order, from (line number, name, value). A value left out is 0."""
    index = {str(label): position for position, label in enumerate(problem.labels)}
    rows = [(line, _plain_name(name, index), word) for line, name, word in rows]
    folded = set(map(str, problem.folded))
    rows = [row for row in rows if row[1] not in folded]
    names = {name for _, name, _ in rows}
    if not names <= index.keys():
        if all(map(QPLIB_NAME.fullmatch, names)):
            return _qplib_values(rows, index, problem)
        if names == set(map(str, range(problem.n))):
            index = {str(position): position for position in range(problem.n)}
    return _placed(rows, index, problem)


def _qplib_values(rows: list[NamedValue], index: dict[str, int], problem: Problem) -> list[int]:
    """QPLIB's .sol, which lists `objvar`, the value, and the variables b<k> that are not 0.

    k counts `objvar` too, which an instance declares first or last. So the first variable is b2 or
    b1. The range of the numbers tells which, or else the value does.
    """
    stated = [str(word) for _, name, word in rows if name == "objvar"]
    rows, n = [row for row in rows if row[1] != "objvar"], problem.n
    if not counts_up(problem.labels):  # an LP file keeps the names
        return _placed(rows, index, problem)
    names = {name for _, name, _ in rows}
    first = 2 if f"b{n + 1}" in names else 1
    readings = [x := _placed(rows, {f"b{first + k}": k for k in range(n)}, problem)]
    if first == 1 and "b1" not in names and any(x):
        readings.append([*x[1:], 0])
        value = parse_number(stated[0]) if stated else math.nan
        readings = [x for x in readings if math.isclose(problem.evaluate(x), value, rel_tol=1e-6)]
    if len(readings) > 1:
        readings = [x for x in readings if not problem.violation(x)]
    if len(readings) != 1:
        raise InputError(
            "the first variable may be b1 or b2, and `objvar` does not tell which; add the line "
            f"`b1 0` if it is b1, or `b{n + 1} 0` if it is b2"
        )
    return readings[0]


def _placed(rows: list[NamedValue], index: dict[str, int], problem: Problem) -> list[int]:
    values: dict[int, int] = {}
    for line, name, word in rows:
        if name not in index:
            hint = did_you_mean(name, index) if len(index) < 10_000 else ""
            raise InputError(f"the problem has no variable {name!r:.40}.{hint}", line=line)
        if index[name] in values:
            raise InputError(f"the variable {name!r:.40} is given twice", line=line)
        values[index[name]] = _value(str(word), line, problem)
    if problem.domain == "spin" and len(values) < problem.n:
        raise InputError(f"the solution has {len(values)} values, but there are {problem.n} spins")
    if len(values) < problem.n:
        log.info("The solution leaves out %s variables, which are 0.", problem.n - len(values))
    return [values.get(position, 0) for position in range(problem.n)]


def _plain_name(name: str, index: dict[str, int]) -> str:
    """numpy.savetxt writes the variable 1 as 1.000e+00, and macOS keeps an accent apart."""
    if name in index:
        return name
    return str(int(parse_number(name))) if is_count(name) else unicodedata.normalize("NFC", name)


def _value(word: str, line: int | None, problem: Problem) -> int:
    """Whether an integer is within its own bounds is left to the problem."""
    allowed = (0, -1, 1) if problem.kind == "cut" else (-1 if problem.domain == "spin" else 0, 1)
    if is_truth(word):
        return 1 if word.lower() == "true" else allowed[0]
    # Solvers that work in floating point write 0.9999999997.
    is_whole = is_number(word) and abs((value := parse_number(word)) - round(value)) <= 1e-5
    if is_whole and (problem.domain == "integer" or round(value) in allowed):
        return round(value)
    wanted = "a whole number" if problem.domain == "integer" else f"{allowed[0]} or 1"
    raise InputError(f"a value must be {wanted}, not {word!r:.40}", line=line)
