"""`ge-qubo design`"""

import json
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import inf
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ge_qubo.cli.options import Jobs, Json
from ge_qubo.errors import printable

if TYPE_CHECKING:
    from ge_qubo.campaign.driver import Progress
    from ge_qubo.campaign.record import Record


def design(
    campaign: Annotated[
        Path | None,
        typer.Argument(help="A campaign file. With none, a built-in one of about a minute runs."),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(help="The output folder.", show_default="runs/CAMPAIGN")
    ] = None,
    runs: Annotated[int | None, typer.Option(help="The budget of training runs.")] = None,
    seed: Annotated[int | None, typer.Option(help="The seed of the search.")] = None,
    jobs: Jobs = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster instead.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Evolve a heuristic. The same command again resumes; a larger --runs extends."""
    from ge_qubo.api import designing
    from ge_qubo.campaign.record import JOURNAL, open_record

    out = out or Path("runs", campaign.stem if campaign else "built-in")
    try:
        with _live_progress() as show:
            record = designing.design(
                campaign,
                out=out,
                jobs=jobs,
                scheduler=scheduler,
                on_progress=show,
                runs=runs,
                seed=seed,
            ).record
    except KeyboardInterrupt:
        print("Interrupted. The same command goes on from here.", file=sys.stderr)
        if (out / JOURNAL).exists():
            _print(open_record(out), as_json)
        raise typer.Exit(130) from None
    _print(record, as_json)
    _note_test_results(record)
    print(printable(f"See {out / 'winner.alg'} and {out / 'report.html'}."), file=sys.stderr)


def _print(record: "Record", as_json: bool) -> None:
    if as_json:
        result = {
            "winner": record.winner.text if record.winner else None,
            "elites": [elite.text for elite in record.elites],
            "runs": len(record.training),
            "spare_runs": len(record.spare),
            "test_runs": len(record.tests),
            "failed_runs": sum(bool(run.error) for run in record.training + record.tests),
            "state": record.state,
            "out": str(record.folder),
        }
        print(json.dumps(result))
    elif record.winner:
        title = "The winner" if record.state != "training" else "The best so far"
        print(f"# {title}, after {len(record.training)} runs")
        print(printable(record.winner.tree, keep="\n"))


def _note_test_results(record: "Record") -> None:
    from ge_qubo.analysis.compare.comparison import held_out

    if not (comparison := held_out(record)):
        return
    print("Mean gap on the test instances, to the best value known or found:", file=sys.stderr)
    for name in comparison.instances[0].runs:
        gaps = [each.percent_gap(run) for each in comparison.instances for run in each.runs[name]]
        gap = "failed" if inf in gaps else f"{sum(gaps) / len(gaps):.3f}%"
        print(f"{gap:>10}  {printable(name)}", file=sys.stderr)


@contextmanager
def _live_progress() -> Iterator[Callable[["Progress"], None]]:
    """A bar on a terminal, under the notes. Elsewhere the notes alone tell the progress."""
    from rich import progress
    from rich.console import Console

    console = Console(stderr=True)
    if not console.is_terminal:
        yield lambda _: None
        return
    bars: dict[str, progress.TaskID] = {}
    with progress.Progress(
        progress.SpinnerColumn(),
        "{task.description}",
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        "runs",
        progress.TimeElapsedColumn(),
        progress.TimeRemainingColumn(),
        console=console,
        refresh_per_second=4,
        speed_estimate_period=600,
        transient=True,
    ) as display:

        def show(now: "Progress") -> None:
            if now.stage not in bars:
                bars[now.stage] = display.add_task(now.stage, total=now.total, completed=now.done)
            display.update(bars[now.stage], completed=now.done)

        yield show
