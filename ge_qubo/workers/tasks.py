"""What is sent to a worker, and what comes back."""

from dataclasses import dataclass
from typing import NamedTuple

from ge_qubo.trace import Point, Profile


class Task(NamedTuple):
    """One run, under a budget of `work` or of `time` in seconds."""

    text: str
    instance: int  # a place in the list of problems that the runner was given
    seed: int
    work: float | None = None
    time: float | None = None


@dataclass(frozen=True)
class Outcome:
    """The result of a run. One that failed has an error and no value."""

    value: int | float | None = None  # in the problem's own units and sense
    work: float = 0
    seconds: float = 0.0
    work_to_best: float = 0
    seconds_to_best: float = 0.0
    trace: tuple[Point, ...] = ()  # improvements only
    error: str | None = None
    violation: float = 0.0  # of declared constraints
    broken: int = 0  # how many recognised constraints it breaks; these are only guesses
    profile: Profile = ()
    warnings: tuple[str, ...] = ()  # for the driver to pass on; each begins with its subject
