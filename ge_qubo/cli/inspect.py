"""`ge-qubo inspect`."""

import json

from ge_qubo.cli import options
from ge_qubo.errors import printable


def inspect(
    instance: options.InstanceSpec,
    format: options.Format = None,
    problem: options.ProblemNumber = None,
    minimize: options.Minimize = False,
    maximize: options.Maximize = False,
    as_json: options.Json = False,
) -> None:
    """Say how an instance is read, and what the search sees in it."""
    from ge_qubo.algorithms.language.named import resolve_algorithm
    from ge_qubo.api.solving import branch_taken, default_work
    from ge_qubo.catalogue.resolve import load_instance
    from ge_qubo.model.features import with_budget
    from ge_qubo.reductions.prepare import prepare

    sense = options.chosen_sense(minimize, maximize)
    loaded = load_instance(instance, format=format, problem=problem, sense=sense)
    prepared = prepare(loaded.problem)
    features = with_budget(prepared.model.features, default_work(loaded.problem))
    n = loaded.problem.n
    declared, removed = loaded.problem.declared, n - prepared.model.n
    found = prepared.recognised or prepared.model.constraints
    counts = found.counts() if found else {}
    branch = branch_taken(prepared, resolve_algorithm("default")).text
    if as_json:
        facts = {"reading": loaded.reading, "format": loaded.format, "n": n, "removed": removed}
        constraints = [{"kind": kind, "count": count} for kind, count in counts.items()]
        facts |= {"features": features, "constraints": constraints, "default": branch}
        facts["declared"] = len(declared.names) if declared else 0
        print(json.dumps(facts))
        return
    lines = {
        "reading": printable(loaded.reading),
        "presolve": f"removes {removed:,} of {n:,} variables",
        "features": ", ".join(f"{name} {_number(value)}" for name, value in features.items()),
        "constraints": ", ".join(f"{count:,} {kind}" for kind, count in counts.items()) or "none",
        "default": branch,
    }
    if declared:
        lines["constraints"] += f", from {len(declared.names):,} declared"
    elif counts:
        lines["constraints"] += ", guessed from the coefficients"
    print("\n".join(f"{name:13}{text}" for name, text in lines.items()))


def _number(value: float) -> str:
    return f"{value:.0f}" if value >= 100 else f"{value:.3g}"
