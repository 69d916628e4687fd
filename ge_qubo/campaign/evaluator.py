"""Answers the races: from the journal if it can, from the workers if it must."""

import logging
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

from ge_qubo.campaign.journal import Journal
from ge_qubo.campaign.record import Record, RecordedRun
from ge_qubo.campaign.resume import cannot_replay
from ge_qubo.racing.blocks import Block, Cost
from ge_qubo.racing.sizes import Quality
from ge_qubo.trace import Point
from ge_qubo.workers.runner import Runner
from ge_qubo.workers.tasks import Outcome, Task

log = logging.getLogger(__name__)

_TRAINING_POINTS = 32  # of each trace, which would otherwise be most of the journal


class JournalEvaluator:
    """The search is a pure function of these costs, so resuming is asking for them again.

    Idle workers run ahead on the race's hints. That changes when a cost is known, never what it
    is, so the campaign does not depend on the number of workers.
    """

    def __init__(
        self,
        record: Record,
        journal: Journal,
        runner: Runner,
        on_run: Callable[[RecordedRun, int], None],
    ) -> None:
        self._record, self._journal, self._runner, self._on_run = record, journal, runner, on_run
        self.runs = {run.task: run for run in record.training + record.spare}
        self.charged = list(record.training)
        self._spent = 0
        self._told: set[str] = set()  # causes of failure, each logged once

    def costs(
        self, wanted: Sequence[tuple[str, Block]], likely_next: Iterable[tuple[str, Block]] = ()
    ) -> list[Cost]:
        tasks = [self._task(text, block) for text, block in wanted]
        new = self._after_replay(tasks)
        missing = {task for task in new if task not in self.runs}
        for task in new:
            if task in missing:
                self._runner.start(task)
        hints = (self._task(text, block) for text, block in likely_next)
        while missing:
            self._run_ahead(hints)
            task, outcome = self._runner.next_finished()
            self.keep(task, outcome)
            missing.discard(task)
            self._on_run(self.runs[task], self._spent + len(tasks) - len(missing))
        self._spent += len(tasks)
        if new:
            self._journal.charge(enumerate(new, start=self._spent - len(new) + 1))
            self.charged += [self.runs[task] for task in new]
        return [self._record.cost(self.runs[task]) for task in tasks]

    def quality(self, text: str, block: Block) -> Quality:
        """Of a run whose cost has been given."""
        return self._record.quality(self.runs[self._task(text, block)])

    def keep(self, task: Task, outcome: Outcome) -> None:
        if self._record.settings.objective == "value":  # the others are scored by the trace
            outcome = replace(outcome, trace=_thinned(outcome.trace))
        self.runs[task] = run = RecordedRun.of(task, outcome)
        self._journal.add_run(run, "spare")
        if outcome.error and outcome.error not in self._told:
            self._told.add(outcome.error)
            name = self._record.instances[task.instance].name
            log.warning(
                "A candidate ranks last on %s: %s. Its text: %s", name, outcome.error, task.text
            )

    def _after_replay(self, tasks: list[Task]) -> list[Task]:
        """The tasks that the journal has not charged yet. The others must be as it recalls."""
        recalled = self._record.training[self._spent : self._spent + len(tasks)]
        if tasks[: len(recalled)] != [run.task for run in recalled]:
            reason = "the search now takes another path, perhaps because a library was upgraded"
            raise cannot_replay(self._record, reason)
        return tasks[len(recalled) :]

    def _run_ahead(self, hints: Iterator[Task]) -> None:
        while self._runner.has_idle_workers and (task := next(hints, None)):
            if task not in self.runs:
                self._runner.start(task)

    def _task(self, text: str, block: Block) -> Task:
        work = self._record.instances[block.instance].budget_at(block.level)
        return Task(text, block.instance, block.seed, work)


def _thinned(trace: tuple[Point, ...]) -> tuple[Point, ...]:
    """Evenly spaced points, the first and the last among them."""
    if len(trace) <= _TRAINING_POINTS:
        return trace
    last = len(trace) - 1
    return tuple(trace[step * last // (_TRAINING_POINTS - 1)] for step in range(_TRAINING_POINTS))
