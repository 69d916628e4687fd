"""The `ge-qubo` command: one thin module a subcommand, each importing its heavy parts late."""

import atexit
import gc
import io
import logging
import re
import sys
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from ge_qubo import __version__
from ge_qubo.cli import compare, design, evaluate, grammar, inspect, instances, report, show, solve
from ge_qubo.errors import InputError, printable

_OUT_OF_MEMORY = re.compile("can't start new thread|failed to map segment|Cannot allocate memory")


class _Commands(TyperGroup):
    """Some releases of typer show `--json <bool>` in the help, though a switch takes no value."""

    def parse_args(self, context: Any, arguments: list[str]) -> list[str]:
        _show_as_typed(self, context)
        return super().parse_args(context, arguments)


def _show_as_typed(command: Any, context: Any) -> None:
    for parameter in command.get_params(context):
        if getattr(parameter, "is_flag", False):
            parameter.metavar = ""
        elif parameter.multiple and parameter.metavar is None:  # repeated, and not given a list
            parameter.metavar = "TEXT"
    for subcommand in getattr(command, "commands", {}).values():
        _show_as_typed(subcommand, context)


app = typer.Typer(
    cls=_Commands,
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
app.command()(inspect.inspect)
app.command()(evaluate.evaluate)
app.command()(compare.compare)
app.command()(report.report)
app.command()(grammar.grammar)
app.add_typer(instances.app, name="instances")


class _Notes(logging.Handler):
    """Prints to whatever standard error is now, since a live display replaces it."""

    def emit(self, record: logging.LogRecord) -> None:
        print(printable(record.getMessage()), file=sys.stderr)


def main() -> None:
    # Imports make many objects that never die. Walking them, as they come and again at the
    # exit, would take a good part of a short command's time.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    notes = logging.getLogger("ge_qubo")
    notes.handlers, notes.propagate = [_Notes()], False
    notes.setLevel(logging.INFO)
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A name that the locale cannot encode must not cost the result that it is printed with.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="ge-qubo")
    except Exception as error:
        if (cause := _explain(error)) is None:
            raise
        print(f"error: {printable(cause)}", file=sys.stderr)
        sys.exit(2)


def _explain(error: Exception) -> str | None:
    """One line about a fault of the input or the machine. None for a bug, which needs its trace."""
    if isinstance(error, InputError):
        return str(error)
    # Under a limit on memory, what fails may also be a thread's stack or the loading of a library.
    for each in filter(None, (error, error.__cause__ or error.__context__)):
        sign = _OUT_OF_MEMORY.search(str(each))
        if sign or isinstance(each, MemoryError):
            detail = sign[0] if sign else str(each)
            return (
                f"out of memory{f' ({detail})' if detail else ''}. Allow the command more, "
                "or use a smaller instance or fewer --threads or --jobs."
            )
    return str(error) if isinstance(error, OSError) else None
