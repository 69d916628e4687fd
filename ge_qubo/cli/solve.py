"""`ge-qubo solve`."""

import json
import logging
from pathlib import Path
from typing import Annotated

import typer

from ge_qubo.cli import options, solve_output
from ge_qubo.errors import InputError

log = logging.getLogger(__name__)


def solve(
    instance: options.InstanceSpec,
    algorithm: Annotated[
        str,
        typer.Option("--algorithm", "-a", help="A name, the text, a file, or a campaign folder."),
    ] = "default",
    time: options.Time = None,
    work: options.Work = None,
    target: Annotated[
        float | None,
        typer.Option(
            parser=options.exact_number, metavar="NUMBER", help="Stop at a value this good."
        ),
    ] = None,
    seed: Annotated[int, typer.Option(help="With --work, it fixes the result.")] = 0,
    threads: Annotated[int, typer.Option(help="Runs side by side, each with the budget.")] = 1,
    format: options.Format = None,
    problem: options.ProblemNumber = None,
    minimize: options.Minimize = False,
    maximize: options.Maximize = False,
    start: Annotated[Path | None, typer.Option(help="A saved solution to begin from.")] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "--out", "-o", help="Save it here.")
    ] = None,
    labels: Annotated[
        bool, typer.Option("--labels", help="Print and save each value with its variable's name.")
    ] = False,
    keep: Annotated[
        int | None, typer.Option(metavar="K", help="List the K best distinct solutions.")
    ] = None,
    profile: Annotated[
        bool, typer.Option("--profile", help="Show each component's calls and work.")
    ] = False,
    plugins: options.Plugins = None,
    as_json: options.Json = False,
) -> None:
    """Solve one instance. With no budget, one that suits its size."""
    from ge_qubo.algorithms.language.named import resolve_algorithm
    from ge_qubo.algorithms.language.plugins import load_plugin
    from ge_qubo.api.solving import Solver
    from ge_qubo.catalogue.resolve import load_instance
    from ge_qubo.formats.solutions import read_solution, write_solution
    from ge_qubo.formats.text.labels import written_names

    for plugin in plugins or []:
        load_plugin(plugin)
    search, sense = resolve_algorithm(algorithm), options.chosen_sense(minimize, maximize)
    if output:
        _check_output(output, Path(instance), labels)
    loaded = load_instance(instance, format=format, problem=problem, sense=sense)
    log.info(loaded.reading)
    if labels:
        written_names(loaded.problem.labels)  # if that fails, then before the search
    first = read_solution(start, loaded.problem) if start else None
    count = 1 if keep is None else keep
    solver = Solver(
        loaded.problem, search, time=time, work=work, target=target, threads=threads, keep=count
    )
    with solve_output.live_line() as note:
        result = solver.solve(seed, first, note, in_step=False)
    if as_json:
        facts = solve_output.facts_of(result, keep is not None, profile)
        facts |= {"n": loaded.problem.n, "format": loaded.format, "algorithm": search.text}
        print(json.dumps(facts | {"seed": seed, "best_known": loaded.best_known}))
    else:
        print(solve_output.summary(result, loaded.best_known, bool(output), labels))
        if keep is not None:
            print(f"\n{solve_output.solutions_table(result, labels)}")
        if profile:
            print(f"\n{solve_output.profile_table(result)}")
    if output:
        write_solution(output, loaded.problem, result.x, labels)
    if result.interrupted:
        log.info("Interrupted. This is the best solution so far.")
        raise typer.Exit(130)


def _check_output(output: Path, instance: Path, labels: bool) -> None:
    """Now, rather than after the search."""
    from ge_qubo.formats.text.compression import plain_suffix

    if labels and plain_suffix(output) == ".npy":
        raise InputError("a .npy file cannot hold --labels. Save as text or .json.", output)
    if output.is_dir() or not output.parent.is_dir():
        raise InputError("-o takes a file in a folder that exists.", output)
    if output.resolve() == instance.resolve():
        raise InputError("-o would overwrite the instance. Choose another file.", output)
