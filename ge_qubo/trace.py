"""The course of a run, as results, workers and the journal all tell it."""

from typing import NamedTuple


class Point(NamedTuple):
    """A moment at which the best value improved."""

    work: int
    seconds: float
    value: int | float


class ProfileRow(NamedTuple):
    """What the component at one place in an algorithm did."""

    component: str  # its name, such as "SA"
    calls: int
    work: int  # its own, without that of its children
    path: tuple[str, ...]  # the slots that lead to it; the outermost component's is empty
    total_work: int  # with that of its children


Profile = tuple[ProfileRow, ...]
