"""Sets up the runs of `compare`, and makes them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import inf, isfinite

from ge_qubo.analysis.compare.comparison import Comparison, distinct, gather
from ge_qubo.analysis.compare.running import run_tasks
from ge_qubo.analysis.compare.trials import Trials
from ge_qubo.analysis.render.tables import short
from ge_qubo.campaign.record import RecordedRun
from ge_qubo.catalogue.resolve import Instance
from ge_qubo.errors import InputError
from ge_qubo.workers.tasks import Task

DEFAULT_WORK = 2e8


@dataclass(frozen=True)
class Allowance:
    work: float | None = None
    time: float | None = None

    @classmethod
    def checked(cls, work: float | None, time: float | None) -> "Allowance":
        if work is not None and time is not None:
            raise InputError("give either --time or --work, not both.")
        for option, amount in (("--work", work), ("--time", time)):
            if amount is not None and not 0 < amount < inf:
                raise InputError(f"{option} must be a number above 0, not {amount:g}.")
        return cls(time=time) if time else cls(work=work or DEFAULT_WORK)

    def __str__(self) -> str:
        return f"{short(self.work)} work" if self.work else f"{self.time:g} s"


@dataclass(frozen=True)
class Contest:
    """Gathers its runs as they end, so it has a result whenever it is stopped."""

    algorithms: Mapping[str, str]  # text by name
    instances: Sequence[Instance]
    budget: Allowance
    seeds: Sequence[int]
    targets: Sequence[float] = ()
    runs: list[RecordedRun] = field(default_factory=list)

    def __post_init__(self) -> None:
        if self.targets and len(self.targets) != len(self.instances):
            raise InputError(
                f"give --target once for each instance, in their order: {len(self.instances)} "
                f"in all, not {len(self.targets)}."
            )
        if not all(map(isfinite, self.targets)):
            raise InputError("--target must be a finite number.")

    def run(self, jobs: int | None, plugins: Mapping[str, str]) -> None:
        # Seed by seed, so that a change in the machine's load falls on all algorithms alike.
        tasks = [
            Task(text, instance, seed, self.budget.work, self.budget.time)
            for seed in self.seeds
            for instance in range(len(self.instances))
            for text in dict.fromkeys(self.algorithms.values())
        ]
        run_tasks([each.problem for each in self.instances], tasks, self.runs.append, jobs, plugins)

    def result(self) -> Comparison | None:
        names = distinct([instance.name for instance in self.instances])
        targets: Sequence[float | None] = self.targets or [None] * len(names)
        instances = [
            Trials(name, instance.problem.sense, instance.best_known, given_target=target)
            for name, instance, target in zip(names, self.instances, targets, strict=True)
        ]
        return gather(
            self.algorithms, instances, self.runs, "work" if self.budget.work else "seconds"
        )
