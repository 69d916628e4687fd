"""Options that several commands share."""

from contextlib import suppress
from math import isfinite
from pathlib import Path
from typing import Annotated, Literal

import typer

Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
Plugins = Annotated[
    list[Path] | None,
    typer.Option(
        "--plugin", metavar="FILE", help="A Python file of your own components. May be repeated."
    ),
]
Time = Annotated[float | None, typer.Option("--time", help="Seconds of search.")]
Work = Annotated[
    float | None,
    typer.Option("--work", help="A repeatable budget, such as 1e9. A unit is about a nanosecond."),
]
Jobs = Annotated[
    int | None, typer.Option(min=1, help="Worker processes.", show_default="one a core")
]
InstanceSpec = Annotated[
    str,
    typer.Argument(metavar="INSTANCE", help="A file, a catalogue name (G22), or a generator call."),
]
Format = Annotated[
    str | None,
    typer.Option(
        "--format",
        help="maxcut, edges, orlib, mqlib, biqmac, qs, qplib, qbsolv, coo, bqm, bqpjson, lp, mps, "
        "opb, wcnf, dimacs, graphml, gml, mtx, matrix or literal.",
        show_default="detected",
    ),
]
ProblemNumber = Annotated[
    int | None, typer.Option("--problem", help="Which problem of an OR-Library file, from 1.")
]
Minimize = Annotated[bool, typer.Option("--minimize", help="Whatever the format's own sense.")]
Maximize = Annotated[bool, typer.Option("--maximize", help="Whatever the format's own sense.")]


def chosen_sense(minimize: bool, maximize: bool) -> Literal["min", "max"] | None:
    if minimize and maximize:
        raise typer.BadParameter("give --minimize or --maximize, not both")
    return "min" if minimize else "max" if maximize else None


def exact_number(text: str) -> int | float:
    """Keeps every digit of an integer, which a float does only up to 2**53."""
    number = float(text)
    with suppress(ValueError):
        return int(text) if isfinite(number) else number
    return number
