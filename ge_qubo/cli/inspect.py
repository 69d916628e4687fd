"""`ge-qubo inspect`."""

import json

from ge_qubo.cli import options


def inspect(
    instance: options.InstanceSpec,
    format: options.Format = None,
    problem: options.ProblemNumber = None,
    minimize: options.Minimize = False,
    maximize: options.Maximize = False,
    as_json: options.Json = False,
) -> None:
    """Say how an instance is read, and what the search sees in it."""
    from ge_qubo.api.inspecting import Inspection
    from ge_qubo.catalogue.resolve import load_instance

    sense = options.chosen_sense(minimize, maximize)
    found = Inspection.of(load_instance(instance, format=format, problem=problem, sense=sense))
    print(json.dumps(vars(found)) if as_json else found)
