"""`ge-qubo report`"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from ge_qubo.cli.options import Jobs, Plugins
from ge_qubo.errors import printable

Figures = Annotated[
    str | None,
    typer.Option(metavar="pdf|svg|png", help="Also save each plot as a file, under figures/."),
]


def report(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A campaign's output folder.")],
    ablate: Annotated[
        bool, typer.Option("--ablate", help="Also measure what each part of the winner is worth.")
    ] = False,
    repeats: Annotated[
        int, typer.Option(min=1, help="With --ablate: seeds for each instance.")
    ] = 10,
    figures: Figures = None,
    jobs: Jobs = None,
    plugins: Plugins = None,
) -> None:
    """Write report.html, and its tables as CSV and LaTeX, for a campaign, finished or not."""
    from ge_qubo.analysis.report.page import write_report

    try:
        page = write_report(
            folder, ablate, repeats=repeats, jobs=jobs, plugins=plugins or (), figures=figures
        )
    except KeyboardInterrupt:
        print("Interrupted. The same command goes on from here.", file=sys.stderr)
        raise typer.Exit(130) from None
    print(printable(page))
