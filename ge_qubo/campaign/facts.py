"""The parts of a campaign's record. A field with a default may be absent from older journals."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, Self

from ge_qubo.workers.tasks import Outcome, Task

Objective = Literal["value", "anytime", "target"]
_LEVELS = 5  # the budgets that stand for a range


@dataclass(frozen=True)
class Entry:
    """An instance as the campaign uses it."""

    name: str
    role: Literal["train", "test"]
    sense: Literal["min", "max"]
    n: int
    work: float  # for each run; of a range, the upper end
    best_known: float | None
    fingerprint: str
    least_work: float | None = None  # the lower end of a range
    target: int | float | None = None  # the user's
    offset: int | float = 0  # the problem's constant term

    @property
    def budgets(self) -> tuple[float, ...]:
        """The work of a training run, by the level of its block: evenly spaced on a log scale."""
        if self.least_work is None:
            return (self.work,)
        ratio = (self.work / self.least_work) ** (1 / (_LEVELS - 1))
        # Rounded, since the last bits of a power differ between machines.
        between = (
            float(f"{self.least_work * ratio**level:.6g}") for level in range(1, _LEVELS - 1)
        )
        return self.least_work, *between, self.work

    def budget_at(self, level: int) -> float:
        """The work at a block's level. An instance without a range has the same at every level."""
        return self.budgets[level % len(self.budgets)]


@dataclass(frozen=True)
class Simplification:
    """How a winner differs from the candidate that raced, and the runs that compared the two."""

    raced: str  # the candidate's text
    struck: tuple[str, ...]  # the components and the terms of formulas that are gone
    blocks: int  # on which both ran
    identical: int  # of those, how many gave both the same value after the same work
    p_value: float | None  # of the test that the winner is worse; None if all were identical


@dataclass(frozen=True)
class Described:
    """An algorithm, as the release that ran it printed it."""

    name: str  # "winner", "elite 2", or a baseline as the user named it
    text: str
    tree: str
    pseudocode: str
    simplification: Simplification | None = None  # only of a winner with parts struck out

    @property
    def raced(self) -> str:
        """The text by which the generations and the training runs know it."""
        return self.simplification.raced if self.simplification else self.text


@dataclass(frozen=True)
class Settings:
    seed: int
    grammar: str  # its name or path
    grammar_text: str
    depth: int
    repeats: int  # seeds for each test instance
    start_from: tuple[str, ...]  # texts
    plugins: dict[str, str]  # source by file name
    engine: str
    search: str  # its version
    objective: Objective = "value"
    tune: str | None = None  # the text of the algorithm whose numbers are tuned
    search_settings: dict[str, Any] = field(default_factory=dict)  # every key of `search`
    race_settings: dict[str, Any] = field(default_factory=dict)  # every key of `race`
    replicate: bool = False  # whether it is one of several, whose winners meet in a play-off
    against: str | None = None  # the text of the verdict's rival, unless that is `default`
    against_name: str = "default"  # short enough for a sentence


@dataclass(frozen=True, kw_only=True)
class RecordedRun(Outcome):
    text: str
    instance: int  # a place in Record.instances
    seed: int
    budget: float | None = None  # the work that it was given; None if it was given time

    @classmethod
    def of(cls, task: Task, outcome: Outcome) -> Self:
        text, instance, seed, budget = task[:4]
        return cls(text=text, instance=instance, seed=seed, budget=budget, **vars(outcome))

    @property
    def task(self) -> Task:
        return Task(self.text, self.instance, self.seed, self.budget)


def case_of(run: RecordedRun, entries: Sequence[Entry]) -> int:
    """A training run's place in `Entrant.branches`."""
    budgets = entries[run.instance].budgets
    level = budgets.index(run.budget) if run.budget in budgets else 0
    return level * sum(entry.role == "train" for entry in entries) + run.instance
