"""The error that every kind of bad input raises."""

from collections.abc import Iterable
from difflib import get_close_matches
from os import PathLike


class InputError(ValueError):
    """Bad input. The message names the cause and, where there is one, the file and the line."""

    def __init__(
        self, cause: str, source: str | PathLike[str] | None = None, line: int | None = None
    ) -> None:
        self.cause, self.source, self.line = cause, source, line
        place = [str(source)] if source else []
        place += [f"line {line}"] if line else []
        super().__init__(f"{', '.join(place)}: {cause}" if place else cause)


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A sentence to append to a message, or nothing when no choice is close."""
    by_lower_case = {choice.lower(): choice for choice in choices}
    close = get_close_matches(word.lower(), by_lower_case, n=1)
    return f" Did you mean {by_lower_case[close[0]]}?" if close else ""
