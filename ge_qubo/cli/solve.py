"""`ge-qubo solve`."""

import json
import logging
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ge_qubo.cli import options
from ge_qubo.errors import InputError

if TYPE_CHECKING:
    from ge_qubo.algorithms.result import Result

log = logging.getLogger(__name__)

_LONGEST_PRINTED = 200  # variables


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
    profile: Annotated[
        bool, typer.Option("--profile", help="Show each component's calls and work.")
    ] = False,
    plugins: options.Plugins = None,
    as_json: options.Json = False,
) -> None:
    """Solve one instance. With no budget, one that suits its size."""
    from ge_qubo.algorithms.language.named import resolve_algorithm
    from ge_qubo.algorithms.language.plugins import load_plugin
    from ge_qubo.api import solving
    from ge_qubo.catalogue.resolve import load_instance
    from ge_qubo.formats.solutions import read_solution, write_solution

    for plugin in plugins or []:
        load_plugin(plugin)
    search, sense = resolve_algorithm(algorithm), options.chosen_sense(minimize, maximize)
    if output:
        _check_output(output, Path(instance))
    loaded = load_instance(instance, format=format, problem=problem, sense=sense)
    log.info(loaded.reading)
    result = solving.solve(
        loaded.problem,
        search,
        time=time,
        work=work,
        target=target,
        seed=seed,
        threads=threads,
        start=read_solution(start, loaded.problem) if start else None,
    )
    if as_json:
        facts = {"value": result.value, "sense": result.sense, "x": result.x.tolist()}
        facts |= {"n": loaded.problem.n, "format": loaded.format, "algorithm": search.text}
        facts |= {"seed": seed, "work": result.work, "moves": result.moves}
        facts |= {"seconds": result.seconds, "best_known": loaded.best_known}
        facts |= {"interrupted": result.interrupted, "optimal": result.optimal}
        if profile:
            facts["profile"] = [row._asdict() for row in result.profile]
        print(json.dumps(facts | {"feasible": result.feasible}))
    else:
        print(_summary(result, loaded.best_known, output))
        if profile:
            print(f"\n{_profile(result)}")
    if output:
        write_solution(output, loaded.problem, result.x)
    if result.interrupted:
        log.info("Interrupted. This is the best solution so far.")
        raise typer.Exit(130)


def _check_output(output: Path, instance: Path) -> None:
    """Now, rather than after the search."""
    if output.is_dir() or not output.parent.is_dir():
        raise InputError("-o takes a file in a folder that exists.", output)
    if output.resolve() == instance.resolve():
        raise InputError("-o would overwrite the instance. Choose another file.", output)


def _summary(result: "Result", best_known: float | None, output: Path | None) -> str:
    proof = ", proven optimal" if result.optimal else ""
    lines = {"value": f"{result.value} ({result.sense}imised{proof})"}
    if best_known is not None:
        gap = best_known - result.value if result.sense == "max" else result.value - best_known
        lines["best known"] = f"{best_known} (gap {gap})"
    if result.feasible is not None:
        lines["feasible"] = "yes" if result.feasible else "no"
    lines["search"] = (
        f"{result.seconds:.3g} s, {result.work:.3g} work, {result.moves:,} moves; "
        f"best found after {result.seconds_to_best:.3g} s"
    )
    if len(result.x) <= _LONGEST_PRINTED:
        lines["x"] = " ".join(map(str, result.x.tolist()))
    elif not output:
        lines["x"] = f"{len(result.x):,} values: use -o FILE or --json to get them"
    return "\n".join(f"{name:12}{text}" for name, text in lines.items())


def _profile(result: "Result") -> str:
    """The algorithm's tree. Shares are of the whole run's work."""
    names = ["  " * len(row.path) + row.component for row in result.profile]
    width, whole = max(map(len, ["component", *names])), max(result.work, 1)
    lines = [f"{'component':{width}}{'calls':>12}{'own work':>11}{'share':>8}{'with parts':>12}"]
    lines += [
        f"{name:{width}}{row.calls:12,}{row.work:11.3g}{row.work / whole:8.1%}"
        f"{row.total_work / whole:12.1%}"
        for name, row in zip(names, result.profile, strict=True)
    ]
    return "\n".join(lines)
