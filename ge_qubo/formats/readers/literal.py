"""A matrix or a dictionary {(u, v): w}, as JSON or as Python prints it."""

import re
from collections.abc import Hashable
from dataclasses import replace
from typing import Any

from ge_qubo.errors import InputError
from ge_qubo.formats.readers.objects import as_problem
from ge_qubo.formats.text.literals import parse_literal
from ge_qubo.formats.text.source import Source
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
    main = [key for name, key in keys.items() if name not in {"sense", *_OFFSET_KEYS, *_LABEL_KEYS}]
    main = [key for key in main if str(key).lower() not in _REMARK_KEYS]
    offsets = [value[keys[name]] for name in _OFFSET_KEYS & keys.keys()]
    if len(main) != 1 or len(offsets) > 1 or not isinstance(value[main[0]], list | dict):
        raise InputError(
            "expected one key that holds a matrix or {(u, v): w}, and at most `offset`, `sense` "
            f"and `labels` beside it, but the keys are {list(value)!r:.80}"
        )
    problem = as_problem(_with_pair_keys(source, value[main[0]]), format)
    source.notes.append(f"the key {main[0]!r:.40}")
    sense = str(value[keys["sense"]]).strip().lower() if "sense" in keys else problem.sense
    sense = re.sub(r"imi[sz]e$", "", sense)
    problem = replace(problem, offset=offsets[0] if offsets else 0, sense=sense)  # type: ignore[arg-type]
    for name in _LABEL_KEYS & keys.keys():
        problem = replace(problem, labels=_labels(value[keys[name]], problem))
    return problem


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
            ends = [end.strip() for end in key.split(",")]
            key = tuple(int(end) if end.isdecimal() and len(end) < 19 else end for end in ends)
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
