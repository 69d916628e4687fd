"""A cursor over the lines of a text file, which steps over blank lines and comments."""

import re
from collections.abc import Callable
from typing import Any, TypeVar

from ge_qubo.errors import InputError
from ge_qubo.formats.text.source import Source
from ge_qubo.problem.coefficients import INTEGER_BOUND
from ge_qubo.problem.limits import MAX_MAGNITUDE, check_size

MAX_LINE_BYTES = 2**24
T = TypeVar("T")

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([ed][-+]?\d+)?", re.IGNORECASE | re.ASCII)
_TRAILING_COMMENT = re.compile(rb"[#%!](?<!\d[%!]).*|//.*")  # 50% is no number with a comment
_C_COMMENT = re.compile(rb"\n[ \t]*[cC](?![^\s]).*")
_BLANKS_AND_COMMENTS = re.compile(rb"(?:[\s,;]++|[#%!].*+|//.*+|[cC](?![^\s]).*+)*+")
_SEPARATORS = bytes.maketrans(b",;\f\v", b"    ")


def parse_number(word: str, line: int | None = None) -> int | float:
    """A finite number, exact if it is written as an integer. An InputError names the `line`."""
    if not is_number(word):
        raise InputError(f"{word!r:.40} is not a finite number", line=line)
    if word.lstrip("+-").isdigit() and abs(int(word)) < INTEGER_BOUND:
        return int(word)
    if abs(value := as_float(word)) > MAX_MAGNITUDE:
        raise InputError(f"{word:.40} is past the limit of {MAX_MAGNITUDE:g}", line=line)
    return value


def as_float(word: str) -> float:
    return float(word.lower().replace("d", "e"))  # Fortran writes 1.5D+02


def is_number(word: str) -> bool:
    return len(word) <= 400 and _NUMBER.fullmatch(word) is not None


def is_count(word: str) -> bool:
    """Whether a word is a whole number from 0 up, even if written as 3.0 or 3e0."""
    return is_number(word) and (value := as_float(word)) % 1 == 0 <= value


def is_missing(word: str) -> bool:
    """Whether a word is a program's sign for a missing number, such as NaN or #REF!."""
    return re.fullmatch(r"[-+]*(?i:nan|inf|n/?a)|#+|#[A-Z/0]+[!?]|#N/A", word) is not None


def without_comments(chunk: bytes) -> bytes:
    """Blank out comments, quotes, commas and semicolons, and keep the number of lines."""
    if any(sign in chunk for sign in b"#%!/cC"):  # which is far quicker than the patterns
        chunk = _C_COMMENT.sub(b"\n", b"\n" + _TRAILING_COMMENT.sub(b"", chunk))[1:]
    return chunk.translate(_SEPARATORS, b'"')


class Lines:
    """Reads a file's lines one by one as lists of fields, and makes errors that name the line."""

    def __init__(self, source: Source, first_line: int = 1) -> None:
        self.source, self.text = source, source.text
        self.position = 0  # where reading goes on
        self.start = 0  # where the last line read began
        for _ in range(first_line - 1):
            self.position = self.line_end(self.position)

    def at_end(self) -> bool:
        """Move to the next line that holds something, and say whether there is none."""
        self.position = _BLANKS_AND_COMMENTS.match(self.text, self.position).end()  # type: ignore[union-attr]
        return self.position >= len(self.text)

    def line_end(self, position: int) -> int:
        """Where the line that holds `position` ends, its line break included."""
        end = self.text.find(b"\n", position) + 1 or len(self.text)
        if end - position > MAX_LINE_BYTES:
            cause = f"the line is past the limit of {MAX_LINE_BYTES >> 20} MiB"
            raise self.source.error(cause, self.source.line_at(position))
        return end

    def next_fields(self) -> list[str]:
        """The fields of the next line, or none at the end of the file."""
        while not self.at_end():
            self.start, self.position = self.position, self.line_end(self.position)
            line = without_comments(self.text[self.start : self.position])
            if fields := line.decode().split():
                return fields
        return []

    def fields(self, expected: str) -> list[str]:
        """The fields of the next line. `expected` names them in the error if none is left."""
        if fields := self.next_fields():
            return fields
        raise self.cut_short(f"expected {expected}")

    def checked(self, function: Callable[..., T], *arguments: Any) -> T:
        """Call a function, and name the last line read in any InputError that it raises."""
        try:
            return function(*arguments)
        except InputError as error:
            raise self.error(error.cause) from None

    def count(self, word: str, what: str) -> int:
        if not is_count(word):
            raise self.error(f"expected {what}, a whole number, but found {word!r:.40}")
        return int(self.checked(parse_number, word))

    def sizes(self, variables: str, entries: str) -> tuple[int, int]:
        """The numbers of variables and entries in a header, if they are within the limits."""
        n = self.count(variables, "the number of variables")
        m = self.count(entries, "the number of entries")
        self.checked(check_size, n, m)
        return n, m

    def finish(self, announced: str) -> None:
        """Refuse the file if anything but comments follows what it `announced`."""
        if self.next_fields():
            raise self.error(f"the file goes on after {announced}; correct the count or the file")

    def error(self, cause: str) -> InputError:
        """An error in the last line read."""
        return self.source.error(cause, self.source.line_at(self.start))

    def cut_short(self, detail: str) -> InputError:
        last = self.source.line_at(max(len(self.text) - 1, 0))
        return self.source.error(f"the file ends too early: {detail}", last)
