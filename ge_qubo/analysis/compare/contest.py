"""Sets up the runs of `compare`, and makes them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import inf, isfinite
from numbers import Real
from typing import Any, Self

from ge_qubo.analysis.compare.comparison import Comparison, gather
from ge_qubo.analysis.compare.running import run_tasks
from ge_qubo.analysis.compare.trials import Clock, Trials
from ge_qubo.campaign.record import RecordedRun
from ge_qubo.catalogue.resolve import Instance
from ge_qubo.errors import InputError
from ge_qubo.workers.tasks import Task

DEFAULT_WORK = 2e8
MOST_BUDGETS = 10
_PLOTTED_BUDGETS = 4
_STEP = 4  # between budgets: all the smaller ones together add a third to the largest


@dataclass(frozen=True)
class Allowance:
    """The budgets at which each algorithm runs, largest first."""

    clock: Clock
    amounts: tuple[float, ...]

    @classmethod
    def checked(cls, work: Any, time: Any, budgets: int | None, plotted: bool) -> Self:
        """`work` or `time` is a list of budgets, or one, which is quartered to give `budgets`.

        If that is None, there are a few when they will be `plotted`.
        """
        if work is not None and time is not None:
            raise InputError("give either time or work, not both.")
        clock: Clock = "work" if time is None else "seconds"
        option, given = ("work", work) if time is None else ("time", time)
        if isinstance(given, Iterable) and not isinstance(given, str):
            if budgets is not None:
                raise InputError(f"give either a list of {option} or budgets, not both.")
            amounts, budgets = list(given) or [given], 1
        else:
            budgets = budgets or (_PLOTTED_BUDGETS if plotted else 1)
            amounts = [DEFAULT_WORK if given is None else given]
        for amount in amounts:
            if not (isinstance(amount, Real) and 0 < float(amount) < inf):
                raise InputError(f"{option} must be a number above 0, not {amount!r:.40}.")
        steps = {float(amount) / _STEP**step for amount in amounts for step in range(budgets)}
        return cls(clock, tuple(sorted(steps, reverse=True)))

    def task(self, text: str, instance: int, seed: int, amount: float) -> Task:
        work, time = (amount, None) if self.clock == "work" else (None, amount)
        return Task(text, instance, seed, work, time)


@dataclass(frozen=True)
class Contest:
    """Gathers its runs as they end, so it has a result whenever it is stopped."""

    algorithms: Mapping[str, str]  # text by name
    instances: Mapping[str, Instance]  # by name
    allowance: Allowance
    seeds: Sequence[int]
    targets: Sequence[float] = ()
    runs: list[RecordedRun] = field(default_factory=list)

    def __post_init__(self) -> None:
        if self.targets and len(self.targets) != len(self.instances):
            raise InputError(
                f"give a target once for each instance, in their order: {len(self.instances)} "
                f"in all, not {len(self.targets)}."
            )
        if not all(isinstance(target, Real) and isfinite(target) for target in self.targets):
            raise InputError("a target must be a finite number.")

    def run(self, jobs: int | None, plugins: Mapping[str, str]) -> None:
        # Seed by seed, so that a change in the machine's load falls on all algorithms alike.
        tasks = [
            self.allowance.task(text, instance, seed, amount)
            for seed in self.seeds
            for amount in self.allowance.amounts
            for instance in range(len(self.instances))
            for text in dict.fromkeys(self.algorithms.values())
        ]
        problems = [instance.problem for instance in self.instances.values()]
        run_tasks(problems, tasks, self.runs.append, jobs, plugins)

    def result(self) -> Comparison | None:
        targets: Sequence[float | None] = self.targets or [None] * len(self.instances)
        instances = [
            Trials(name, instance.problem.sense, instance.best_known, given_target=target)
            for (name, instance), target in zip(self.instances.items(), targets, strict=True)
        ]
        clock, amounts = self.allowance.clock, self.allowance.amounts
        by_budget = {
            amount: found
            for amount in amounts
            if (
                found := gather(
                    self.algorithms, instances, (r for r in self.runs if r.budget == amount), clock
                )
            )
        }
        if amounts[0] not in by_budget:
            return None
        ladder = _joined(by_budget.values()) if len(by_budget) > 1 else ()
        return replace(by_budget[amounts[0]], budget=amounts[0], ladder=ladder)


def _joined(comparisons: Iterable[Comparison]) -> list[Trials]:
    """Each instance, with its runs from all the comparisons."""
    joined: dict[str, Trials] = {}
    for trials in (trials for comparison in comparisons for trials in comparison.instances):
        before = joined[trials.name].runs if trials.name in joined else {}
        runs = {name: [*before.get(name, ()), *own] for name, own in trials.runs.items()}
        joined[trials.name] = replace(trials, runs=runs)
    return list(joined.values())
