"""A campaign from start to end: train, test, and leave a folder that explains itself."""

import logging
import sqlite3
import zlib
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ge_qubo.algorithms.language.notation import parse
from ge_qubo.campaign.evaluator import JournalEvaluator
from ge_qubo.campaign.folder import SCRATCH, write_inputs, write_winner
from ge_qubo.campaign.journal import Journal, create_journal
from ge_qubo.campaign.plan import Plan, describe
from ge_qubo.campaign.record import JOURNAL, Described, Record, RecordedRun, open_record
from ge_qubo.campaign.resume import phases_to_run
from ge_qubo.evolution.generation import Generation
from ge_qubo.evolution.loop import search
from ge_qubo.workers.runner import Runner, open_runner
from ge_qubo.workers.tasks import Outcome, Task

if TYPE_CHECKING:
    from distributed import Client

log = logging.getLogger(__name__)


class Progress(NamedTuple):
    stage: str  # "training" or "testing"
    done: int  # runs
    total: int


def run_campaign(
    plan: Plan,
    folder: Path,
    *,
    jobs: int | None = None,
    scheduler: "str | Client | None" = None,
    on_progress: Callable[[Progress], None] = lambda _: None,
) -> Record:
    """Starts, resumes or extends the campaign in a folder that the caller has claimed."""
    with _resumable(folder):
        record = begin(plan, folder)
        if record.state == "finished":
            log.info(
                "This campaign has finished. A budget above %d runs extends it.", record.budget
            )
            return record
        with (
            open_runner(
                plan.problems,
                jobs=jobs,
                scheduler=scheduler,
                plugins=plan.settings.plugins,
                patience=plan.patience,
                scratch=folder / SCRATCH,
            ) as runner,
            closing(Journal(folder / JOURNAL)) as journal,
        ):
            Driver(plan, record, journal, runner, on_progress).run()
        return open_record(folder)


def begin(plan: Plan, folder: Path) -> Record:
    """The campaign so far, with its folder brought up to date. A refusal changes nothing."""
    if not (folder / JOURNAL).exists():
        create_journal(
            folder / JOURNAL,
            state="training",
            settings=plan.settings,
            phases=[plan.runs],
            instances=plan.instances,
            baselines=plan.baselines,
            elites=[],
        )
    record = open_record(folder)
    phases = phases_to_run(record, plan)
    write_inputs(record, plan)
    if record.winner:
        write_winner(folder, record.winner, as_before=True)
    if phases != record.phases:
        log.info("Extending the campaign from %d runs to %d.", record.budget, plan.runs)
        with closing(Journal(folder / JOURNAL)) as journal:
            journal.set(phases=phases, state="training")
        record = replace(record, phases=phases, state="training")
        write_inputs(record, plan)
    elif record.training and record.state != "finished":
        log.info("Resuming after %d of %d runs.", len(record.training), record.budget)
    return record


class Driver:
    def __init__(
        self,
        plan: Plan,
        record: Record,
        journal: Journal,
        runner: Runner,
        on_progress: Callable[[Progress], None],
    ) -> None:
        self._space, self._record, self._journal = plan.space, record, journal
        self._runner, self._on_progress = runner, on_progress
        self._winner = record.winner
        self._evaluator = JournalEvaluator(
            record,
            journal,
            runner,
            on_run=lambda spent: on_progress(Progress("training", spent, record.budget)),
        )

    def run(self) -> None:
        elites = self._train()
        self._journal.set(state="testing")
        self._test(elites + [baseline.text for baseline in self._record.baselines])
        self._journal.set(state="finished")

    def _train(self) -> list[str]:
        record = self._record
        self._on_progress(Progress("training", len(record.training), record.budget))
        training = sum(entry.role == "train" for entry in record.instances)
        return search(
            self._space,
            self._evaluator,
            instances=self._runner.features[:training],
            phases=record.phases,
            seed=record.settings.seed,
            start_from=record.settings.start_from,
            on_generation=self._keep_generation,
        )

    def _keep_generation(self, generation: Generation) -> None:
        if generation.number <= len(self._record.generations):
            return  # a replay
        elites = [
            replace(_described(text), name="winner" if place == 1 else f"elite {place}")
            for place, text in enumerate(generation.elites, start=1)
        ]
        self._journal.add_generation(generation, elites)
        if elites[0] != self._winner:
            self._winner = elites[0]
            write_winner(self._record.folder, self._winner)
        log.info("%s", _headline(generation, self._record.budget))

    def _test(self, texts: list[str]) -> None:
        """The held-out test. It is outside the budget, and has no say in who wins."""
        tasks = _held_out_tasks(self._record, texts)
        missing = {task for task in tasks if not self._journal.holds(task)}

        def keep(task: Task, outcome: Outcome) -> None:
            if task in missing:
                self._journal.add_run(RecordedRun.of(task, outcome), "test")
                missing.remove(task)
                self._on_progress(Progress("testing", len(tasks) - len(missing), len(tasks)))
            else:  # it was running ahead when training ended
                self._evaluator.keep(task, outcome)

        if missing:
            log.info("Testing on the held-out instances: %d runs.", len(missing))
            self._runner.run([task for task in tasks if task in missing], keep)


@lru_cache(maxsize=32)  # most elites stay for several generations
def _described(text: str) -> Described:
    return describe("", parse(text))


def _held_out_tasks(record: Record, texts: list[str]) -> list[Task]:
    """Every algorithm meets every test instance with the same seeds, drawn apart from training."""
    settings = record.settings
    return [
        Task(text, index, zlib.crc32(f"{settings.seed} {index} {repeat}".encode()), entry.work)
        for repeat in range(settings.repeats)
        for index, entry in enumerate(record.instances)
        if entry.role == "test"
        for text in dict.fromkeys(texts)
    ]


def _headline(generation: Generation, budget: int) -> str:
    """Few structures, or a leader from long ago, show a campaign that has stalled."""
    leader = next(one for one in generation.entrants if one.text == generation.elites[0])
    structures = {entrant.structure for entrant in generation.entrants}
    return (
        f"Generation {generation.number}, {generation.runs}/{budget} runs: "
        f"candidates {len(generation.entrants)}, structures {len(structures)}. "
        f"Leader, born in {leader.born}: {leader.structure}"
    )


@contextmanager
def _resumable(folder: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, sqlite3.OperationalError) as error:
        raise OSError(
            f"the campaign stopped: {error}. Its finished runs are kept in {folder}. Once the "
            "cause is mended (is a disk full?), the same command goes on from there."
        ) from error
