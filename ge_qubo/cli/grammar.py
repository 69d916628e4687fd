"""`ge-qubo grammar`: check a grammar, count its structures, and draw from it."""

import json
from itertools import islice
from typing import Annotated

import typer

from ge_qubo.cli.options import Json, Plugins


def grammar(
    file: Annotated[str, typer.Argument(help="A BNF file, or default, 2018 or 2023.")] = "default",
    sample: Annotated[int, typer.Option(min=0, help="How many algorithms to draw.")] = 0,
    seed: Annotated[int, typer.Option(help="The seed of the draws.")] = 0,
    depth: Annotated[
        int | None, typer.Option(help="How often a rule may occur inside itself in a draw.")
    ] = None,
    plugins: Plugins = None,
    as_json: Json = False,
) -> None:
    """Check a grammar against the components, count its structures, and draw algorithms from it."""
    from ge_qubo.algorithms.plugins import load_plugin
    from ge_qubo.campaign.space import DEFAULT_DEPTH, load_space

    for plugin in plugins or ():
        load_plugin(plugin)
    space = load_space(file, depth=DEFAULT_DEPTH if depth is None else depth)
    rules, structures = len(space.mapper.grammar.rules), space.structures
    samples = (algorithm.text for algorithm in islice(space.samples(seed), sample))
    if as_json:
        print(json.dumps({"rules": rules, "structures": structures, "samples": list(samples)}))
        return
    count = "unbounded (the grammar is recursive)" if structures is None else structures
    print(f"rules: {rules}\nstructures: {count}")
    for text in samples:
        print(text)
