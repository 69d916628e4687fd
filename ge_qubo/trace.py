"""The course of a run, as results, workers and the journal all tell it."""

from typing import NamedTuple


class Point(NamedTuple):
    """A moment at which the best value improved."""

    work: int
    seconds: float
    value: int | float
