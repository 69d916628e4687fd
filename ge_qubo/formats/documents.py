"""Checked access to the members of a JSON document."""

from typing import Any

from ge_qubo.errors import InputError

_NAMES = {list: "a list", str: "a string", int: "a whole number"}


def member(document: Any, key: str, kind: type = object) -> Any:
    if not isinstance(document, dict) or key not in document:
        raise InputError(f"expected an object with the key `{key}`, but found {document!r:.60}")
    if not isinstance(document[key], kind):
        raise InputError(f"`{key}` must be {_NAMES[kind]}, not {document[key]!r:.40}")
    return document[key]
