"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
Plugins = Annotated[
    list[Path] | None,
    typer.Option("--plugin", help="A Python file of your own components. May be repeated."),
]
Time = Annotated[float | None, typer.Option("--time", help="Seconds of search.")]
Work = Annotated[
    float | None,
    typer.Option("--work", help="A repeatable budget, such as 1e9. A unit is about a nanosecond."),
]
