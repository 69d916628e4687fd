"""A matrix, a dictionary {(u, v): w} or lists of terms, as JSON or as Python prints them."""

import re
from collections.abc import Hashable
from dataclasses import replace
from typing import Any

from ge_qubo.errors import InputError
from ge_qubo.formats.readers.bqm import kind_of
from ge_qubo.formats.readers.objects import as_problem
from ge_qubo.formats.text.literals import parse_literal
from ge_qubo.formats.text.source import Source
from ge_qubo.problem.coefficients import as_number
from ge_qubo.problem.labelled import number_terms
from ge_qubo.problem.labelled_matrix import check_distinct
from ge_qubo.problem.problem import Problem

# What may stand around the value: comments, `Q = `, and a defaultdict's or an array's name.
_PREFIX = r"(?:\s|#.*)*+(?:\w+ *= *)?"
_WRAPPER = r"defaultdict\(<class '\w+'>, *|(?:np\.)?array\("
LITERAL_START = re.compile(rf"{_PREFIX}(?:{_WRAPPER})?(?:\(?\{{|\[\s*[\[(])".encode())

_OFFSET_KEYS = {"offset", "constant", "const"}
_LABEL_KEYS = {"labels", "variables", "names"}
_REMARK_KEYS = {"name", "title", "description", "comment", "source", "n", "size"}


def read_literal(source: Source, format: str | None = None) -> Problem:
    """`format` says what the value means, as it does for a model in memory."""
    value = _parse(source)
    if not isinstance(value, dict) or all(map(_is_pair, value)):
        return as_problem(_with_pair_keys(source, value), format)

    keys = {str(key).lower(): key for key in value}
    beside = {"sense", *_OFFSET_KEYS, *_LABEL_KEYS, *_REMARK_KEYS}
    main = {name: value[key] for name, key in keys.items() if name not in beside}
    offsets = [value[keys[name]] for name in _OFFSET_KEYS & keys.keys()]
    if len(offsets) > 1:
        raise InputError(f"expected one offset, but the keys are {list(value)!r:.80}")
    if main.keys() - {"vartype"} in ({"linear", "quadratic"}, {"h", "j"}) or (
        main.keys() in ({"linear", "vartype"}, {"quadratic", "vartype"})
    ):
        problem = _from_terms(source, main)
    elif len(main) == 1 and isinstance(held := next(iter(main.values())), list | dict):
        problem = as_problem(_with_pair_keys(source, held), format)
        source.notes.append(f"the key {keys[next(iter(main))]!r:.40}")
    else:
        raise InputError(
            "expected one key that holds a matrix or {(u, v): w}, or `linear`, `quadratic` and "
            "`vartype`, and at most `offset`, `sense` and `labels` beside them, but the keys are "
            f"{list(value)!r:.80}"
        )
    sense = str(value[keys["sense"]]).strip().lower() if "sense" in keys else problem.sense
    sense = re.sub(r"imi[sz]e$", "", sense)
    offset = problem.offset + as_number(offsets[0] if offsets else 0, "the offset")
    problem = replace(problem, offset=offset, sense=sense)  # type: ignore[arg-type]
    for name in _LABEL_KEYS & keys.keys():
        problem = replace(problem, labels=_labels(value[keys[name]], problem))
    return problem


def _from_terms(source: Source, parts: dict[str, Any]) -> Problem:
    """Of `linear`, `quadratic` and `vartype`, or of an Ising model's `h` and `J`."""
    if "vartype" not in parts and "h" not in parts:
        raise InputError('add "vartype": "BINARY" or "SPIN", to say what values the variables take')
    linear = parts.get("linear", parts.get("h", []))
    if isinstance(linear, list) and not any(isinstance(each, list | tuple) for each in linear):
        linear = dict(enumerate(linear))
    quadratic = _with_pair_keys(source, parts.get("quadratic", parts.get("j", [])))
    if isinstance(quadratic, dict):
        quadratic = [(*key, w) if isinstance(key, tuple) else key for key, w in quadratic.items()]
    singles = _terms(list(linear.items()) if isinstance(linear, dict) else linear, "v, weight")
    pairs = _terms(quadratic, "u, v, weight")
    labels, *entries = number_terms([*((v, v, weight) for v, weight in singles), *pairs])
    if any(label is None or (isinstance(label, float) and label % 1 != 0) for label in labels):
        raise InputError("a label must be a name or a whole number, not null, NaN or a fraction")
    kind = kind_of(str(parts.get("vartype", "SPIN")))
    numbers = [[*row] for row in pairs if all(isinstance(cell, int | float) for cell in row)]
    outside = {end for row in numbers for end in row[:2]} - {v for v, _ in singles}
    if len(numbers) == len(singles) == 3 and (outside or all(numbers[k][k] == 0 for k in range(3))):
        raise InputError('the quadratic terms may be a matrix; write them as {"0,1": weight}')
    if kind == "ising" and any(u == v for u, v, _ in pairs):
        raise InputError("a quadratic term joins a spin to itself; add its weight to the offset")
    return Problem.from_entries(len(labels), *entries, kind=kind, labels=labels)


def _terms(rows: Any, shape: str) -> list[Any]:
    """Rows of labels and a weight. JSON's keys are strings, so "3" and 3 are one label."""
    for row in rows if isinstance(rows, list) else [None]:
        if not isinstance(row, list | tuple) or len(row) != len(shape.split()):
            raise InputError(f"expected terms such as [{shape}], but found {row or rows!r:.40}")
    return [(*map(_label, row[:-1]), row[-1]) for row in rows]


def _label(written: Any) -> Any:
    if isinstance(written, str) and written.isdecimal() and len(written) < 19:
        return int(written)
    return tuple(written) if isinstance(written, list) else written


def _parse(source: Source) -> Any:
    text = source.text.decode()
    if re.match(r'\s*(?:\{\s*"|\[)', text):
        try:
            return source.json
        except InputError:
            if not re.search(r"[(']|\d\.?\s+-?\d|,\s*\]", text):  # nothing suggests Python
                raise
    start = re.match(rf"{_PREFIX}({_WRAPPER})?", text)
    assert start is not None  # every part of the pattern is optional
    body = text[start.end() :].rstrip().removesuffix(")" if start[1] else "")
    if "..." in body:
        raise InputError("numpy left entries out when it printed this; use numpy.save")
    if "," not in body:  # numpy prints an array without commas
        body = re.sub(r"(?<=[\d.\]])(\s+)(?=[-\d\[])", r",\1", body)
    return parse_literal(source, body, 1 + start[0].count("\n"))


def _is_pair(key: Any) -> bool:
    return isinstance(key, tuple) or (isinstance(key, str) and "," in key)


def _with_pair_keys(source: Source, value: Any) -> Any:
    """JSON's keys are strings, so a pair is saved there as "(0, 1)" or "0,1"."""
    if not isinstance(value, dict):
        return value
    pairs = {}
    for key, weight in value.items():
        if isinstance(key, str) and key.startswith("("):
            key = parse_literal(source, key)
        elif isinstance(key, str) and "," in key:
            key = tuple(_label(end.strip()) for end in key.split(","))
        if not isinstance(key, Hashable) or key in pairs:
            raise InputError(f"the key {key!r:.40} is no pair of labels, or appears twice")
        pairs[key] = weight
    return pairs


def _labels(labels: Any, problem: Problem) -> tuple[str | int, ...]:
    plain = isinstance(labels, list) and all(isinstance(label, str | int) for label in labels)
    if plain and set(labels) == set(problem.labels) and not isinstance(problem.labels, range):
        return tuple(problem.labels)  # type: ignore[arg-type]
    if not plain or len(labels) != problem.n or list(problem.labels) != list(range(problem.n)):
        raise InputError(f"the labels must be a list of {problem.n} names, one for each variable")
    check_distinct(labels)
    return tuple(labels)
