"""`ge-qubo compare`"""

import json
import sys
from pathlib import Path
from typing import Annotated

import typer

from ge_qubo.cli import options
from ge_qubo.cli.report import Figures
from ge_qubo.errors import printable


def compare(
    instances: Annotated[
        list[str],
        typer.Argument(metavar="INSTANCE...", help="Paths, catalogue names or generator calls."),
    ],
    algorithms: Annotated[
        list[str],
        typer.Option("--algorithm", "-a", help="A name, text, file or campaign. Give several."),
    ],
    time: options.Time = None,
    work: options.Work = None,
    budgets: Annotated[
        int | None,
        typer.Option(
            min=1,
            help="Run at this many budgets, each a quarter of the last, to plot quality against.",
            show_default="4 with --out, else 1",
        ),
    ] = None,
    repeats: Annotated[int, typer.Option(min=1, help="Seeds for each instance.")] = 10,
    seed: Annotated[int, typer.Option(min=0, max=2**32, help="The first of those seeds.")] = 0,
    targets: Annotated[
        list[float] | None,
        typer.Option(
            "--target",
            parser=options.exact_number,
            metavar="NUMBER",
            help="A value to time, once for each instance.",
            show_default="the best median",
        ),
    ] = None,
    jobs: options.Jobs = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="A folder for plots, CSV and LaTeX.")
    ] = None,
    figures: Figures = None,
    format: options.Format = None,
    problem: options.ProblemNumber = None,
    minimize: options.Minimize = False,
    maximize: options.Maximize = False,
    plugins: options.Plugins = None,
    as_json: options.Json = False,
) -> None:
    """Run algorithms side by side, with statistics. The budget is 2e8 work unless given."""
    from ge_qubo.analysis.compare.terminal import print_comparison
    from ge_qubo.api import comparing

    comparison = comparing.compare(
        instances,
        algorithms,
        work=work,
        time=time,
        budgets=budgets,
        repeats=repeats,
        seed=seed,
        targets=targets,
        jobs=jobs,
        out=out,
        figures=figures,
        plugins=plugins or (),
        format=format,
        problem=problem,
        sense=options.chosen_sense(minimize, maximize),
    )
    if comparison.interrupted:
        print("Interrupted. Only the seeds that every algorithm ran count.", file=sys.stderr)
    if as_json:
        print(json.dumps(comparison.as_json()))
    else:
        print_comparison(comparison)
    if out:
        print(f"Wrote {printable(out / 'comparison.html')}.", file=sys.stderr)
    raise typer.Exit(130 if comparison.interrupted else 0)
