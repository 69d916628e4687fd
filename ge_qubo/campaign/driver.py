"""A campaign from start to end, in a folder that explains itself."""

import logging
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from ge_qubo.campaign.deadline import Deadline, OutOfTimeError
from ge_qubo.campaign.folder import SCRATCH, claim, write_inputs, write_winner
from ge_qubo.campaign.journal import Journal, create_journal
from ge_qubo.campaign.plan import Plan
from ge_qubo.campaign.progress import Progress
from ge_qubo.campaign.record import JOURNAL, Record, open_record
from ge_qubo.campaign.replicates import check_kind, replicates_of, write_summary
from ge_qubo.campaign.resume import phases_to_run
from ge_qubo.campaign.stages import Stages
from ge_qubo.workers.runner import open_runner

if TYPE_CHECKING:
    from distributed import Client

log = logging.getLogger(__name__)

_SECONDS_A_UNIT = 5e-9  # of work, on a slow processor


def run_campaign(
    plan: Plan,
    folder: Path,
    *,
    jobs: int | None = None,
    scheduler: "str | Client | None" = None,
    on_progress: Callable[[Progress], None] = lambda _: None,
    deadline: Deadline | None = None,
) -> Record:
    """Starts, resumes or extends the campaign in a folder that the caller has claimed."""
    deadline = deadline or Deadline(plan.deadline)
    # Loading and compiling could use up a short deadline at every start, and nothing would be done.
    longest_run = _SECONDS_A_UNIT * max(entry.work for entry in plan.instances)
    deadline.owes_a_run = longest_run < deadline.seconds

    def go_on(plan: Plan, record: Record) -> None:
        """Makes the runs that are left. Raises `OutOfTimeError` if the deadline comes first."""
        with closing(Journal(record.folder / JOURNAL)) as journal:
            journal.set(out_of_time=False)
            try:
                with open_runner(
                    plan.problems,
                    jobs=jobs,
                    scheduler=scheduler,
                    plugins=plan.settings.plugins,
                    patience=plan.patience,
                    scratch=record.folder / SCRATCH,
                    check=deadline.check,
                ) as runner:
                    Stages(plan, record, journal, runner, on_progress, deadline).run()
            except OutOfTimeError:
                journal.set(out_of_time=True)
                raise

    with _resumable(folder):
        check_kind(plan, folder)
        if plan.seeds:
            _run_replicates(plan, folder, go_on)
        elif (record := begin(plan, folder)).state == "finished":
            log.info(
                "This campaign has finished. A budget above %d runs extends it.", record.budget
            )
            return record
        else:
            with suppress(OutOfTimeError):
                go_on(plan, record)
        return open_record(folder)


def _run_replicates(plan: Plan, folder: Path, go_on: Callable[[Plan, Record], None]) -> None:
    replicates, records = replicates_of(plan, folder), []
    for own, home in replicates:
        with claim(home):
            records.append(begin(own, home))
    write_summary(plan, folder)
    with suppress(OutOfTimeError):
        for (own, home), record in zip(replicates, records, strict=True):
            if record.state == "finished":
                continue
            log.info("The replicate with seed %d, in %s:", own.settings.seed, home)
            try:
                with claim(home):
                    go_on(own, open_record(home))
            finally:
                write_summary(plan, folder)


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


@contextmanager
def _resumable(folder: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, sqlite3.OperationalError) as error:
        raise OSError(
            f"the campaign stopped: {error}. Its finished runs are kept in {folder}. Once the "
            "cause is mended (is a disk full?), the same command goes on from there."
        ) from error
