"""`design`: evolve a heuristic for a set of instances."""

import logging
import tempfile
from collections.abc import Callable
from contextlib import ExitStack
from os import PathLike
from pathlib import Path
from time import monotonic
from typing import TYPE_CHECKING, Any

from ge_qubo.api.campaigns import Campaign
from ge_qubo.campaign.deadline import Deadline
from ge_qubo.campaign.document import Document, read_document
from ge_qubo.campaign.driver import run_campaign
from ge_qubo.campaign.folder import claim
from ge_qubo.campaign.plan import make_plan
from ge_qubo.campaign.progress import Progress
from ge_qubo.campaign.record import Record
from ge_qubo.errors import InputError
from ge_qubo.resources import shipped
from ge_qubo.workers.runner import check_workers

if TYPE_CHECKING:
    from distributed import Client

log = logging.getLogger(__name__)

_REPORT_SECONDS = 5.0  # about what writing a report takes


def design(
    campaign: str | PathLike[str] | None = None,
    *,
    out: str | PathLike[str] | None = None,
    jobs: int | None = None,
    scheduler: "str | Client | None" = None,
    on_progress: Callable[[Progress], None] = lambda _: None,
    **settings: Any,
) -> Campaign:
    """Runs a campaign, or resumes or extends the one in `out`.

    Args:
        campaign: A campaign file. With neither it nor `train`, the built-in campaign runs.
        out: The folder for the journal, the winner and the report. Without it, nothing is kept.
        jobs: How many worker processes to use. The default is one a core.
        scheduler: A Dask scheduler's address, or a `Client`, to use in their place.
        on_progress: Called with a `Progress` as runs finish.
        settings: Any key of a campaign file, such as `train`, `test`, `runs`, `work` or `seed`.
            These override the file. An instance may be a `Problem`, or any model that `load` takes,
            and `grammar` may be a grammar's text.

    Returns:
        The campaign. It is not `finished` if its `deadline` stopped it.

    Raises:
        InputError: For a wrong setting or instance, if `out` is in use or holds another campaign,
            or if even the best candidate failed in every run.
        OSError: If the folder cannot be written. The same call then goes on from the last run.
    """
    return design_since(monotonic(), campaign, out, jobs, scheduler, on_progress, settings)


def design_since(
    started: float,
    campaign: str | PathLike[str] | None,
    out: str | PathLike[str] | None,
    jobs: int | None,
    scheduler: "str | Client | None",
    on_progress: Callable[[Progress], None],
    settings: dict[str, Any],
) -> Campaign:
    """`design`, with a deadline that counts from `started`, a reading of `time.monotonic`."""
    check_workers(jobs, scheduler)
    plan = make_plan(_document(campaign, settings))
    deadline = Deadline(plan.deadline, since=started)
    kept = None if out is None else Path(out).expanduser()
    with ExitStack() as stack:
        folder = kept or Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="ge-qubo-")))
        check_claim = stack.enter_context(claim(folder))

        def after_run(progress: Progress) -> None:
            check_claim()
            on_progress(progress)

        record = run_campaign(
            plan, folder, jobs=jobs, scheduler=scheduler, on_progress=after_run, deadline=deadline
        )
        _check_winner(record)
        result = Campaign(record, kept)
        if record.out_of_time:
            cure = "The same command goes on." if kept else "Without out=, it cannot be resumed."
            log.warning("The deadline stopped the campaign. %s", cure)
        if kept and (result.finished or deadline.left > _REPORT_SECONDS):
            result.report()
    return result


def _document(campaign: str | PathLike[str] | None, settings: dict[str, Any]) -> Document:
    if not isinstance(campaign, str | PathLike | None):
        raise InputError("the first argument is a campaign file. Give instances as train=[...].")
    if campaign is None and "train" in settings:
        return Document(settings)
    path = shipped("campaign.yaml") if campaign is None else Path(campaign).expanduser()
    document = read_document(path)
    document.override({key: value for key, value in settings.items() if value is not None})
    return document


def _check_winner(record: Record) -> None:
    texts = (record.winner.text, record.winner.raced) if record.winner else ()
    runs = [run for run in record.tests if run.text in texts]
    # A portfolio makes no training run under its own text.
    branches = {
        case: {*texts, *(record.branch(text, *case) for text in texts)}
        for case in record.training_cases
    }
    runs[:0] = [
        run for run in record.training if run.text in branches[run.instance, run.budget or 0]
    ]
    errors = [run.error for run in runs if run.error]
    if errors and len(errors) == len(runs):
        raise InputError(f"no candidate worked. Even the best failed in every run: {errors[0]}")
    if errors:
        log.warning("The winner failed in %d of its %d runs: %s", len(errors), len(runs), errors[0])
