"""The file being read, as bytes, text or JSON."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

from ge_qubo.errors import InputError
from ge_qubo.formats.text.compression import plain_suffix, read_bytes
from ge_qubo.text import decode

_LOOKALIKES = {"\u00a0": " ", "\u202f": " ", "\u2212": "-", "\u2013": "-", "\u200b": ""}


class Source:
    """A file's unpacked content, and the notes that its reader leaves for the user."""

    def __init__(
        self, path: Path, format: str | None = None, problem_number: int | None = None
    ) -> None:
        self.path = path
        self.format = format  # if the user named one
        self.problem_number = problem_number  # the one wanted, of a file that holds several
        self.suffix = plain_suffix(path)
        self.raw = read_bytes(path)
        self.notes: list[str] = []  # every choice made in reading that the user should hear of

    def starts_with(self, magic: bytes) -> bool:
        return self.raw[: len(magic)] == magic

    @property
    def decoded(self) -> str:
        """The content as text, without the Markdown fence that it may have been pasted with."""
        text = decode(bytes(self.raw), self.path)
        return re.sub(r"(?m)^```\w*", "", text) if text.startswith("```") else text

    @cached_property
    def text(self) -> bytes:
        """The same in UTF-8, with typographic signs made plain."""
        raw = bytes(self.raw)
        if raw.isascii() and not any(byte in raw for byte in b"`\r\0\x1a"):
            return raw
        text = self.decoded
        for lookalike, plain in _LOOKALIKES.items():
            text = text.replace(lookalike, plain)
        return text.encode()

    @cached_property
    def json(self) -> Any:
        try:
            return json.loads(self.decoded, object_pairs_hook=_json_object)
        except json.JSONDecodeError as error:
            raise self.error(f"not valid JSON: {error.msg}", error.lineno) from None
        except InputError:
            raise
        except (RecursionError, ValueError):
            raise self.error("the JSON is nested too deeply or holds an endless number") from None

    def find(self, pattern: bytes) -> tuple[str, int] | None:
        """The first group of the first line that starts with `pattern`, and that line's number."""
        flags = re.IGNORECASE
        # Searching for a literal line end is many times faster than searching for `^`.
        found = re.match(rb"[ \t]*" + pattern, self.text, flags)
        found = found or re.search(rb"\n[ \t]*" + pattern, self.text, flags)
        return (found[1].decode(errors="replace"), self.line_at(found.start(1))) if found else None

    def line_at(self, position: int) -> int:
        return self.text.count(b"\n", 0, position) + 1

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(cause, self.path, line)

    @contextmanager
    def at(self, line: int | None = None) -> Iterator[None]:
        """Name this file in any InputError raised within, and `line` unless it has its own."""
        try:
            yield
        except InputError as error:
            raise self.error(error.cause, error.line or line) from None


@contextmanager
def read_by(library: str) -> Iterator[None]:
    """Turn whatever a library raises for a damaged file, of any type, into an InputError."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        cause = f"{library} finds the file damaged ({error!s:.200}); correct it, or save it again"
        raise InputError(cause) from None


def json_member(document: Any, key: str, kind: type = object) -> Any:
    """`document[key]`. Raises InputError if it is missing or is not of the type `kind`."""
    if not isinstance(document, dict) or key not in document:
        raise InputError(f"the key `{key}` is missing from {document!r:.60}")
    if not isinstance(document[key], kind):
        wanted = "a list" if kind is list else "a string"
        raise InputError(f"`{key}` must be {wanted}, not {document[key]!r:.40}")
    return document[key]


def _json_object(members: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(result := dict(members)) < len(members):
        [(key, _)] = Counter(key for key, _ in members).most_common(1)
        raise InputError(f"the key {key!r} appears twice in one object; keep one")
    return result
