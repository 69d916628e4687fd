"""A limit on the time that one start of a campaign may take."""

import re
from datetime import timedelta
from math import inf
from time import monotonic
from typing import Any

_UNITS = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1),
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes"), 60),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 3600),
    **dict.fromkeys(("d", "day", "days"), 86400),
}
_TERM = r"(\d+(?:\.\d*)?|\.\d+)\s*([a-z]+)\s*"
_CLOCK = r"(?:(\d+)-)?(\d+):([0-5]\d):([0-5]\d)"  # as batch systems write it; 1:30 is ambiguous
_CLOSING_SHARE, _LONGEST_CLOSING = 0.1, 60.0  # of the time, kept for stopping and reporting


class OutOfTimeError(Exception):
    """Unwinds a campaign whose deadline has come."""


class Deadline:
    def __init__(self, seconds: float | None = None, since: float | None = None) -> None:
        """`since` is a reading of `time.monotonic`, by default the present one."""
        self.seconds = seconds or inf
        self._end = (monotonic() if since is None else since) + self.seconds
        self._closing = min(_CLOSING_SHARE * self.seconds, _LONGEST_CLOSING)
        self.owes_a_run = False  # while this is set, the campaign goes on even past its time

    @property
    def left(self) -> float:
        return self._end - monotonic()

    def check(self) -> None:
        if self.left <= self._closing and not self.owes_a_run:
            raise OutOfTimeError


def in_seconds(duration: Any) -> Any:
    """`30m`, `1h 30m`, `1:30:00` or a timedelta as a number. Anything else stays as it is."""
    if isinstance(duration, timedelta):
        return duration.total_seconds()
    text = duration.strip().lower() if isinstance(duration, str) else ""
    if clock := re.fullmatch(_CLOCK, text):
        terms = list(zip(clock.groups("0"), "dhms", strict=True))
    else:
        terms = re.findall(_TERM, text) if re.fullmatch(f"(?:{_TERM})+", text) else []
    if terms and all(unit in _UNITS for _, unit in terms):
        return sum(float(amount) * _UNITS[unit] for amount, unit in terms)
    return duration
