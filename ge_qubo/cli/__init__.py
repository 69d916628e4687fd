"""The `ge-qubo` command: one thin module a subcommand, each importing its heavy parts late."""

import atexit
import gc
import logging
import sys
from typing import Annotated

import typer

from ge_qubo import __version__
from ge_qubo.cli import compare, design, evaluate, grammar, instances, report, show, solve
from ge_qubo.errors import InputError

app = typer.Typer(
    help="Design heuristics for QUBO, Max-Cut and Ising problems, read them, and solve with them.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"ge-qubo {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the release.")
    ] = False,
) -> None:
    pass


app.command()(design.design)
app.command()(show.show)
app.command()(solve.solve)
app.command()(evaluate.evaluate)
app.command()(compare.compare)
app.command()(report.report)
app.command()(grammar.grammar)
app.add_typer(instances.app, name="instances")


class _Notes(logging.Handler):
    """Prints to whatever standard error is now, since a live display replaces it."""

    def emit(self, record: logging.LogRecord) -> None:
        print(record.getMessage(), file=sys.stderr)


def main() -> None:
    # Imports make many objects that never die. Walking them, as they come and again at the
    # exit, would take a good part of a short command's time.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    notes = logging.getLogger("ge_qubo")
    notes.handlers, notes.propagate = [_Notes()], False
    notes.setLevel(logging.INFO)
    try:
        app(prog_name="ge-qubo")
    except (InputError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
