"""Variables' labels, which may be any hashable values, as names in text and in JSON."""

import json
import math
import re
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from ge_qubo.errors import InputError

_PLAIN = re.compile(r"[-\w][-\w.,:()\[\]]*")


def json_labels(labels: Sequence[Hashable]) -> list[Any]:
    """Tuples become lists, and whatever else JSON lacks becomes text."""
    return list(labels) if isinstance(labels, range) else [_in_json(label) for label in labels]


def written_names(labels: Sequence[Hashable]) -> list[str]:
    """A distinct name for each label: a plain word, or else a string in JSON's quotes.

    Raises InputError if two labels can be told apart neither by their text nor by their repr.
    """
    for spell in (_text, repr):  # the second tells 1 from "1"
        names = [spell(label) for label in labels]
        if len(set(names)) == len(names):
            return [name if _PLAIN.fullmatch(name) else json.dumps(name) for name in names]
    raise InputError("two variables are written alike, so their names cannot identify them.")


def _in_json(label: Any) -> Any:
    label = label.item() if isinstance(label, np.generic) else label
    if isinstance(label, tuple):
        return [_in_json(part) for part in label]
    if isinstance(label, float) and math.isfinite(label):
        return label
    return label if label is None or isinstance(label, str | int) else _text(label)


def _text(label: Any) -> str:
    if isinstance(label, frozenset):  # whose own order differs from process to process
        return "{" + ", ".join(sorted(map(_text, label))) + "}"
    return str(label)
