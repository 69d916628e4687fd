"""Makes the runs of a comparison or an ablation, with progress on standard error."""

import logging
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from time import monotonic

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from ge_qubo.campaign.record import RecordedRun
from ge_qubo.problem.problem import Problem
from ge_qubo.workers.runner import open_runner
from ge_qubo.workers.tasks import Outcome, Task

log = logging.getLogger(__name__)

_SECONDS_BETWEEN_NOTES = 10


def run_tasks(
    problems: Sequence[Problem],
    tasks: Sequence[Task],
    keep: Callable[[RecordedRun], None],
    jobs: int | None,
    plugins: Mapping[str, str],
) -> None:
    """Hands each run to `keep` as it ends, so that an interruption loses none."""
    errors: set[str] = set()
    with open_runner(problems, jobs=jobs, plugins=plugins) as runner, _progress(len(tasks)) as tick:

        def on_outcome(task: Task, outcome: Outcome) -> None:
            # A comparison counts budgets by its own clock, which may be seconds.
            keep(replace(RecordedRun.of(task, outcome), budget=task.work or task.time))
            if outcome.error and outcome.error not in errors:
                errors.add(outcome.error)
                log.warning("A run of %s failed: %s", task.text, outcome.error)
            tick()

        runner.run(tasks, on_outcome)


@contextmanager
def _progress(total: int) -> Iterator[Callable[[], None]]:
    """A bar on a terminal, and otherwise a line now and then."""
    console = Console(stderr=True)
    live = console.is_terminal and log.isEnabledFor(logging.INFO)
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=console, transient=True, disable=not live) as bar:
        task, noted = bar.add_task("Runs", total=total), monotonic()

        def tick() -> None:
            nonlocal noted
            bar.advance(task)
            if not live and monotonic() - noted > _SECONDS_BETWEEN_NOTES:
                noted = monotonic()
                log.info("%d of %d runs", bar.tasks[0].completed, total)

        log.info("Making %d runs.", total)
        yield tick
