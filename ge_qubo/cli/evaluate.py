"""`ge-qubo evaluate`."""

import json
import logging
from pathlib import Path
from typing import Annotated

import typer

from ge_qubo.cli import options

log = logging.getLogger(__name__)


def evaluate(
    instance: options.InstanceSpec,
    solution: Annotated[Path, typer.Argument(help="Saved by `solve -o`, or by another solver.")],
    format: options.Format = None,
    problem: options.ProblemNumber = None,
    minimize: options.Minimize = False,
    maximize: options.Maximize = False,
    as_json: options.Json = False,
) -> None:
    """Recompute the value of a saved solution, and check any declared constraints."""
    from ge_qubo.catalogue.resolve import load_instance
    from ge_qubo.formats.solutions import read_solution

    sense = options.chosen_sense(minimize, maximize)
    loaded = load_instance(instance, format=format, problem=problem, sense=sense)
    log.info(loaded.reading)
    x, declared = read_solution(solution, loaded.problem), loaded.problem.declared
    value, violation = loaded.problem.evaluate(x), loaded.problem.violation(x)
    if declared and violation:
        log.warning("The solution is infeasible: it breaks %s.", declared.broken(x))
    elif declared:
        log.info("The solution is feasible.")
    if as_json:
        facts = {"value": value, "sense": loaded.problem.sense, "n": loaded.problem.n}
        if declared:
            facts |= {"feasible": not violation, "violation": violation}
        print(json.dumps(facts | {"format": loaded.format, "best_known": loaded.best_known}))
        return
    print(value)
    if loaded.best_known is not None:
        log.info("The best-known value is %s.", loaded.best_known)
