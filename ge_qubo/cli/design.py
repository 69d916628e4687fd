"""`ge-qubo design`"""

import json
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from math import inf
from pathlib import Path
from time import monotonic
from typing import TYPE_CHECKING, Annotated, Any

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
    from ge_qubo.analysis.report.elites import level_elites
    from ge_qubo.analysis.report.verdict import other_rivals, verdict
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
            _print(open_record(out), as_json)
        raise typer.Exit(130) from None
    _print(record, as_json)
    _note_niches(record)
    if record.state == "finished":
        _note_replicates(record)
        _note_test_results(record)
        for sentence in (*level_elites(record), verdict(record), *other_rivals(record)):
            _note(sentence)
        _note(f"See {out / 'winner.alg'} and {out / 'report.html'}.")
    elif record.winner:
        _note(f"See {out / 'winner.alg'}. `ge-qubo report {out}` shows how far it is.")
    else:
        _note("No run had ended by then, so there is no winner yet. Allow more time.")


def _note(text: object) -> None:
    print(printable(text), file=sys.stderr)


def _print(record: "Record", as_json: bool) -> None:
    if as_json:
        print(json.dumps(_facts(record)))
    elif record.winner:
        title = "The winner" if record.state != "training" else "The best so far"
        title += f", from seed {record.settings.seed}" * bool(record.replicates)
        print(f"# {title}, after {len(record.training) or len(record.spare)} runs")
        print(printable(record.winner.tree, keep="\n"))


def _facts(record: "Record") -> dict[str, Any]:
    from ge_qubo.analysis.report.verdict import verdict
    from ge_qubo.campaign.niches import niches_of
    from ge_qubo.campaign.record import playoff_ranks

    niches = [niche.as_json() for niche in niches_of(record)]
    ranked = zip(record.replicates, playoff_ranks(record.replicates), strict=True)
    replicates = [_facts(each) | {"playoff_rank": rank} for each, rank in ranked]
    return {
        "winner": record.winner.text if record.winner else None,
        "raced": record.winner.raced if record.winner else None,
        "elites": [elite.text for elite in record.elites],
        "runs": len(record.training),
        "spare_runs": len(record.spare),
        "test_runs": len(record.tests),
        "failed_runs": sum(bool(run.error) for run in record.training + record.tests),
        "state": record.state,
        "out_of_time": record.out_of_time,
        "out": str(record.folder),
        "seed": record.settings.seed,
        "verdict": verdict(record).as_json(),
        **({"niches": niches} if niches else {}),
        **({"replicates": replicates} if replicates else {}),
    }


def _note_niches(record: "Record") -> None:
    from ge_qubo.analysis.report.niches import specialist_in_words
    from ge_qubo.campaign.niches import niches_of

    if not (niches := niches_of(record)):
        return
    rows = [
        (
            each.number,
            each.conditions,
            len(each.instances),
            each.runs,
            specialist_in_words(record, each),
        )
        for each in niches
    ]
    width = max(len("Where"), *(len(each.conditions) for each in niches))
    _note("The niches of the training set:")
    heading = ("Niche", "Where", "Instances", "Runs", "Specialist")
    for number, where, instances, runs, specialist in (heading, *rows):
        _note(f"{number:>10}  {where:{width}}  {instances:>9}  {runs:>5}  {specialist}")


def _note_replicates(record: "Record") -> None:
    from ge_qubo.algorithms.language.notation import parse
    from ge_qubo.analysis.report.verdict import verdict
    from ge_qubo.campaign.record import playoff_ranks

    if record.replicates:
        _note("The replicates, by their winners' mean rank on the training instances:")
        _note(f"{'Seed':>10}  {'Rank':>5}  {'Verdict':8}  Winner")
    for each, rank in zip(record.replicates, playoff_ranks(record.replicates), strict=True):
        winner = parse(each.elites[0].text).structure
        _note(f"{each.settings.seed:>10}  {rank or inf:5.2f}  {verdict(each).choice:8}  {winner}")


def _note_test_results(record: "Record") -> None:
    from ge_qubo.analysis.compare.comparison import held_out

    if not (comparison := held_out(record)):
        return
    print("Mean gap on the test instances, to the best value known or found:", file=sys.stderr)
    for name in comparison.instances[0].runs:
        runs = [(each, run) for each in comparison.instances for run in each.runs[name]]
        gaps = [each.percent_gap(run) for each, run in runs]
        fault = "failed" if any(run.error for _, run in runs) else "infeasible"
        gap = fault if inf in gaps else f"{sum(gaps) / len(gaps):.3f}%"
        print(f"{gap:>10}  {printable(name)}", file=sys.stderr)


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
