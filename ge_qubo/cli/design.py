"""`ge-qubo design`"""

import json
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path
from time import monotonic
from typing import TYPE_CHECKING, Annotated

import typer

from ge_qubo.cli.options import Jobs, Json
from ge_qubo.errors import printable

if TYPE_CHECKING:
    from ge_qubo.campaign.progress import Progress
    from ge_qubo.campaign.record import Record


def design(
    campaign: Annotated[
        Path | None,
        typer.Argument(help="A campaign file. With none, a short built-in one runs."),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(help="The output folder.", show_default="runs/CAMPAIGN")
    ] = None,
    runs: Annotated[int | None, typer.Option(help="The budget of training runs.")] = None,
    seed: Annotated[int | None, typer.Option(help="The seed of the search.")] = None,
    deadline: Annotated[
        str | None, typer.Option(metavar="TIME", help="Stop within this time, such as 30m or 2h.")
    ] = None,
    jobs: Jobs = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster instead.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Evolve a heuristic. The same command again resumes; a larger --runs extends."""
    started = monotonic()  # the imports count against a deadline
    from ge_qubo.analysis.report.summary import summary
    from ge_qubo.api.designing import design_since
    from ge_qubo.campaign.record import holds_campaign, open_record

    out = out or Path("runs", campaign.stem if campaign else "built-in")
    settings = {"runs": runs, "seed": seed, "deadline": deadline}
    try:
        with _live_progress() as show:
            record = design_since(started, campaign, out, jobs, scheduler, show, settings).record
    except KeyboardInterrupt:
        print("Interrupted. The same command goes on from here.", file=sys.stderr)
        if holds_campaign(out):
            _print_winner(open_record(out), as_json)
        raise typer.Exit(130) from None
    _print_winner(record, as_json)
    if record.state == "finished":
        last = f"See {out / 'winner.alg'} and {out / 'report.html'}."
    elif record.winner:
        last = f"See {out / 'winner.alg'}. `ge-qubo report {out}` shows how far it is."
    else:
        last = "No run had ended by then, so there is no winner yet. Allow more time."
    for line in (*summary(record), last):
        print(printable(line), file=sys.stderr)


def _print_winner(record: "Record", as_json: bool) -> None:
    from ge_qubo.algorithms.language.stored import for_people
    from ge_qubo.analysis.report.summary import summary_as_json

    if as_json:
        print(json.dumps(summary_as_json(record)))
    elif record.winner:
        title = "The winner" if record.state != "training" else "The best so far"
        title += f", from seed {record.settings.seed}" * bool(record.replicates)
        print(f"# {title}, after {len(record.training) or len(record.spare)} runs")
        print(printable(for_people(record.winner.tree, record.settings.plugins), keep="\n"))


@contextmanager
def _live_progress() -> Iterator[Callable[["Progress"], None]]:
    """A bar on a terminal, under the notes. Elsewhere the notes alone tell the progress."""
    from rich import progress
    from rich.console import Console
    from rich.table import Column

    console = Console(stderr=True)
    if not console.is_terminal:
        yield lambda _: None
        return
    shrinking = Column(no_wrap=True, overflow="ellipsis", ratio=1)
    with progress.Progress(
        progress.SpinnerColumn(),
        "{task.description}",
        progress.BarColumn(12),
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.fields[status]}", markup=False, table_column=shrinking),
        console=console,
        refresh_per_second=4,
        transient=True,
        expand=True,
    ) as display:
        bar = display.add_task("preparing", total=None, status="")

        def show(now: "Progress") -> None:
            stage = now.stage if now.seed is None else f"seed {now.seed}, {now.stage}"
            display.update(
                bar, description=stage, total=now.total, completed=now.done, status=_status(now)
            )

        yield show


def _status(now: "Progress") -> str:
    from ge_qubo.campaign.progress import written_gap

    parts = []
    if now.seconds_left is not None:
        parts.append(f"{timedelta(seconds=round(min(now.seconds_left, 1e9)))} left")
    if now.gap is not None:
        parts.append(f"leader's {written_gap(now.gap)}: {now.leader}")
    return ", ".join(parts)
