"""`ge-qubo compare`"""

import json
import logging
import sys
from pathlib import Path
from typing import Annotated

import typer

from ge_qubo.cli import options
from ge_qubo.errors import printable

log = logging.getLogger(__name__)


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
    format: options.Format = None,
    problem: options.ProblemNumber = None,
    minimize: options.Minimize = False,
    maximize: options.Maximize = False,
    plugins: options.Plugins = None,
    as_json: options.Json = False,
) -> None:
    """Run algorithms side by side, with statistics. The budget is 2e8 work unless given."""
    from ge_qubo.algorithms.language.named import resolve_algorithm
    from ge_qubo.analysis.compare.comparison import by_short_name
    from ge_qubo.analysis.compare.contest import Allowance, Contest
    from ge_qubo.analysis.compare.terminal import print_comparison
    from ge_qubo.catalogue.resolve import load_instance
    from ge_qubo.workers.capacity import check_jobs
    from ge_qubo.workers.limits import check_runs
    from ge_qubo.workers.runner import load_plugins

    check_jobs(jobs)
    budget, sense = Allowance.checked(work, time), options.chosen_sense(minimize, maximize)
    check_runs("--repeats", repeats, len(instances) * len(algorithms))
    sources = load_plugins(plugins or ())
    texts = by_short_name([(spec, resolve_algorithm(spec).text) for spec in algorithms])
    loaded = [
        load_instance(spec, format=format, problem=problem, sense=sense) for spec in instances
    ]
    for instance in loaded:
        log.info(instance.reading)
    contest = Contest(texts, loaded, budget, range(seed, seed + repeats), targets or ())
    if out:
        from ge_qubo.analysis.compare.page import prepare_folder, write_comparison

        prepare_folder(out)
    status = 0
    try:
        contest.run(jobs, sources)
    except KeyboardInterrupt:
        print("Interrupted. Only the seeds that every algorithm ran count.", file=sys.stderr)
        status = 130
    if comparison := contest.result():
        if as_json:
            print(json.dumps({**comparison.as_json(), **vars(budget)}))
        else:
            print_comparison(comparison)
        if out:
            page = write_comparison(comparison, out, str(budget))
            print(f"Wrote {printable(page)}.", file=sys.stderr)
    raise typer.Exit(status)
