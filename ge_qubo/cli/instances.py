"""`ge-qubo instances list | generate | fetch`."""

import json
import logging
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ge_qubo.cli.options import Json
from ge_qubo.errors import InputError, printable

if TYPE_CHECKING:
    from ge_qubo.catalogue.download import Fetched
    from ge_qubo.catalogue.known import Known

log = logging.getLogger(__name__)

app = typer.Typer(help="The catalogue, generators, and checked downloads.", no_args_is_help=True)

_NAMES = "Names (G22), patterns ('G1?') or families (gset, orlib, biqmac, qplib, palubeckis)."


@app.command("list")
def list_instances(
    names: Annotated[list[str] | None, typer.Argument(help=_NAMES, show_default="all")] = None,
    as_json: Json = False,
) -> None:
    """List the public benchmarks with their best-known values, and the generators."""
    from ge_qubo.catalogue.generators import GENERATORS, usage
    from ge_qubo.catalogue.known import select

    rows = [_facts(known) for known in select(names or ["*"])]
    if as_json:
        print(json.dumps({"instances": rows, "generators": list(map(usage, GENERATORS))}))
        return
    line = "{:<18}{:<11}{:>6}  {:<6}{:>11}{:<2} {}".format
    print(line("name", "family", "n", "sense", "best known", "", "source"))
    for row in rows:
        source = row["generator"] or row["file"] or "not fetched"
        facts = (row[key] for key in ("name", "family", "n", "sense", "best_known"))
        print(line(*facts, "*" if row["optimal"] else "", printable(source)))
    if any(row["optimal"] for row in rows):
        print("* proven optimal")
    if not names:
        print("\nGenerators, with their defaults (weights: one, pm1, wide or gaussian)")
        for name, generator in GENERATORS.items():
            print(f"  {usage(name)}\n      {generator.__doc__}")


def _facts(known: "Known") -> dict[str, Any]:
    from ge_qubo.catalogue.locations import find_file

    path = None if known.generated else find_file(known)
    keys = ("name", "family", "n", "sense", "best_known", "optimal")
    return {key: getattr(known, key) for key in keys} | {
        "generator": known.origin if known.generated else None,
        "file": path and str(path),
    }


@app.command()
def generate(
    call: Annotated[str, typer.Argument(help="Such as torus:rows=20,seed=3, or p3000.1.")],
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "--out",
            "-o",
            help="The file to write; .gz, .bz2 or .xz compresses it.",
            show_default="standard output",
        ),
    ] = None,
    as_json: Json = False,
) -> None:
    """Write an instance: a graph as maxcut, a QUBO as qplib, an Ising model as coo."""
    from ge_qubo.catalogue.resolve import load_instance
    from ge_qubo.formats.writing import as_text, write_problem

    if as_json and output is None:
        raise InputError("--json describes the file that is written; name one with -o")
    loaded = load_instance(call)
    log.info(loaded.reading)
    if output is None:
        for piece in as_text(loaded.problem)[1]:
            print(piece, end="")
        return
    format = write_problem(output, loaded.problem)
    facts = {"file": str(output), "format": format, "n": loaded.problem.n}
    print(json.dumps(facts) if as_json else f"Wrote {printable(output)} as {format}.")


@app.command()
def fetch(
    names: Annotated[list[str], typer.Argument(help=_NAMES)],
    mirror: Annotated[
        str | None,
        typer.Option(envvar="GE_QUBO_MIRROR", help="An address to use instead of the home sites."),
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Download even if it is here.")] = False,
    as_json: Json = False,
) -> None:
    """Download benchmarks into the cache, and check their content against the catalogue."""
    from ge_qubo.catalogue.download import check_mirror
    from ge_qubo.catalogue.known import select

    by_file: dict[str, list[Known]] = {}
    for known in select(names):
        if known.generated:
            log.info("%s is generated, and needs no download.", known.name)
        else:
            by_file.setdefault(known.origin, []).append(known)

    rows = []
    failures: dict[str, str] = {}  # the cause, by instance
    for wanted in by_file.values():
        try:
            path, downloaded, checked = _fetch_with_progress(wanted, mirror, force)
        except InputError as error:
            check_mirror(mirror)  # that fault would fail every file alike, so it ends the command
            failures |= {known.name: str(error) for known in wanted}
            log.info("%s failed.", Path(wanted[0].origin).name)
            continue
        for known, matches in zip(wanted, checked, strict=True):
            rows.append({"name": known.name, "file": str(path), "matches": matches})
            if not as_json:
                state = "downloaded" if downloaded else "already here"
                verdict = "checked" if matches else "unrecognised"
                print(f"{known.name}: {state}, {verdict}: {printable(path)}")
    if as_json:
        failed = [{"name": name, "error": cause} for name, cause in failures.items()]
        print(json.dumps({"instances": rows, "failed": failed}))
    for name, cause in failures.items():
        log.error("%s: %s", name, cause)
    if failures:
        total = len(failures) + len(rows)
        raise InputError(f"{len(failures)} of {total} instances could not be fetched.")


def _fetch_with_progress(wanted: list["Known"], mirror: str | None, force: bool) -> "Fetched":
    from rich.console import Console
    from rich.progress import DownloadColumn, Progress

    from ge_qubo.catalogue import download

    console, name = Console(stderr=True), Path(wanted[0].origin).name
    columns = (*Progress.get_default_columns(), DownloadColumn())
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        task, announced = bar.add_task(name, total=None), -1

        def show(done: int, total: int) -> None:
            nonlocal announced
            bar.update(task, completed=done, total=total or None)
            if bar.disable and done >> 22 > announced:  # a plain line every 4 MiB
                announced = done >> 22
                log.info("Downloading %s: %s of %s bytes", name, done, total or "?")

        return download.fetch(wanted, mirror=mirror, force=force, on_progress=show)
