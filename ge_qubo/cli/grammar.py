"""`ge-qubo grammar`: check a grammar, count its structures, and draw from it."""

import json
from typing import Annotated

import typer

from ge_qubo.cli.options import Json, Plugins
from ge_qubo.errors import InputError

MAX_JSON_SAMPLES = 1_000_000  # JSON holds them all at once, where text prints each as it is drawn


def grammar(
    file: Annotated[
        str, typer.Argument(help="A BNF file, or default, formulas, 2018 or 2023.")
    ] = "default",
    sample: Annotated[int, typer.Option(min=0, help="How many algorithms to draw.")] = 0,
    seed: Annotated[int, typer.Option(help="The seed of the draws.")] = 0,
    depth: Annotated[
        int | None, typer.Option(help="How often a rule may occur inside itself in a draw.")
    ] = None,
    plugins: Plugins = None,
    as_json: Json = False,
) -> None:
    """Check a grammar against the components, count its structures, and draw algorithms from it."""
    from ge_qubo.algorithms.language.plugins import load_plugin
    from ge_qubo.algorithms.language.printing import as_brief_line
    from ge_qubo.evolution.space import DEFAULT_DEPTH, load_space
    from ge_qubo.grammar.structures import TooIntricateError

    if as_json and sample > MAX_JSON_SAMPLES:
        raise InputError(f"with --json, --sample may be at most {MAX_JSON_SAMPLES}, not {sample}.")
    for plugin in plugins or ():
        load_plugin(plugin)
    space = load_space(file, depth=DEFAULT_DEPTH if depth is None else depth)
    rules = len(space.mapper.grammar.rules)
    try:
        structures, counted = space.structures, True
    except TooIntricateError:
        structures, counted = None, False
    draws = space.samples(seed)
    samples = (next(draws) for _ in range(sample))
    if as_json:
        facts = {"rules": rules, "structures": structures, "counted": counted}
        print(json.dumps({**facts, "samples": [each.text for each in samples]}))
        return
    no_count = "unbounded (the grammar is recursive)" if counted else "not counted (too intricate)"
    print(f"rules: {rules}\nstructures: {structures or no_count}")
    for algorithm in samples:
        print(as_brief_line(algorithm))
