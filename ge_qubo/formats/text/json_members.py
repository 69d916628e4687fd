"""Checked access to the members of a JSON document."""

from typing import Any

from ge_qubo.errors import InputError

_NAMES: dict[type, str] = {list: "a list", str: "a string"}


def json_member(document: Any, key: str, kind: type = object) -> Any:
    """`document[key]`. Raises InputError if it is missing or is not of the type `kind`."""
    if not isinstance(document, dict) or key not in document:
        raise InputError(f"the key `{key}` is missing from {document!r:.60}")
    if not isinstance(document[key], kind):
        raise InputError(f"`{key}` must be {_NAMES[kind]}, not {document[key]!r:.40}")
    return document[key]
