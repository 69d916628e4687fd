"""The error that every kind of bad input raises, and help with the wording of messages."""

import re
from collections.abc import Iterable
from difflib import get_close_matches
from os import PathLike

# Control characters, marks that break or reorder a line, and a file name's undecodable bytes.
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


class InputError(ValueError):
    """Bad input. The message names the cause and, where there is one, the file and the line."""

    def __init__(
        self, cause: str, source: str | PathLike[str] | None = None, line: int | None = None
    ) -> None:
        self.cause, self.source, self.line = cause, source, line
        place = [str(source)] if source else []
        place += [f"line {line}"] if line else []
        super().__init__(printable(f"{', '.join(place)}: {cause}" if place else cause))


def printable(text: object, keep: str = "") -> str:
    """`text` with whatever a terminal would obey written as an escape, such as `\\x1b`.

    Pass every name and label of the user's through this before printing it. The characters in
    `keep` stay as they are.
    """
    return _UNPRINTABLE.sub(
        lambda found: found[0] if found[0] in keep else ascii(found[0])[1:-1], str(text)
    )


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A sentence to append to a message, or nothing when no choice is close."""
    by_lower_case = {choice.lower(): choice for choice in choices}
    close = get_close_matches(word.lower(), by_lower_case, n=1)
    return f" Did you mean {by_lower_case[close[0]]}?" if close else ""
