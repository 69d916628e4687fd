"""Makes the runs of `compare`."""

from collections.abc import Iterable, Mapping, Sequence
from math import inf
from numbers import Real
from typing import Any

from ge_qubo.analysis.compare.comparison import Comparison
from ge_qubo.analysis.compare.gathered import gather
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


def run_budgets(work: Any, time: Any, count: int | None, plotted: bool) -> list[float]:
    """The budgets at which each algorithm runs, largest first.

    `work` or `time` lists them, or is one, which is quartered again and again to give `count`.
    Without a count, there are a few if they will be `plotted`.
    """
    if work is not None and time is not None:
        raise InputError("give either time or work, not both.")
    option, given = ("work", work) if time is None else ("time", time)
    if isinstance(given, Iterable) and not isinstance(given, str):
        if count is not None:
            raise InputError(f"give either a list of {option} or budgets, not both.")
        amounts, count = list(given) or [given], 1
    else:
        count = count or (_PLOTTED_BUDGETS if plotted else 1)
        amounts = [DEFAULT_WORK if given is None else given]
    for amount in amounts:
        if not (isinstance(amount, Real) and 0 < float(amount) < inf):
            raise InputError(f"{option} must be a number above 0, not {amount!r:.40}.")
    steps = {float(amount) / _STEP**step for amount in amounts for step in range(count)}
    return sorted(steps, reverse=True)


def run_contest(
    algorithms: Mapping[str, str],
    instances: Mapping[str, Instance],
    targets: Sequence[float | None],
    seeds: Sequence[int],
    budgets: Sequence[float],
    clock: Clock,
    jobs: int | None,
    plugins: Mapping[str, str],
) -> Comparison:
    """Algorithms and instances go by name. Ctrl-C gives the result so far, if there is one."""
    # Seed by seed, so that a change in the machine's load falls on all algorithms alike.
    tasks = [
        Task(text, place, seed, work=budget)
        if clock == "work"
        else Task(text, place, seed, time=budget)
        for seed in seeds
        for budget in budgets
        for place in range(len(instances))
        for text in dict.fromkeys(algorithms.values())
    ]
    runs, interrupted = list[RecordedRun](), False
    try:
        run_tasks([each.problem for each in instances.values()], tasks, runs.append, jobs, plugins)
    except KeyboardInterrupt:
        interrupted = True
    empty = [
        Trials(name, instance.problem.sense, instance.best_known, given_target=target)
        for (name, instance), target in zip(instances.items(), targets, strict=True)
    ]
    if not (largest := gather(algorithms, empty, (r for r in runs if r.budget == budgets[0]))):
        raise KeyboardInterrupt
    ladder = gather(algorithms, empty, runs) if len(budgets) > 1 else ()
    return Comparison(algorithms, largest, clock, budgets[0], ladder, interrupted)
