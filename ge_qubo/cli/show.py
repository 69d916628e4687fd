"""`ge-qubo show`."""

import json
from typing import Annotated

import typer

from ge_qubo.cli import options
from ge_qubo.errors import InputError, printable


def show(
    algorithm: Annotated[
        str | None, typer.Argument(help="A name, the text itself, a file, or a campaign folder.")
    ] = None,
    explain: Annotated[bool, typer.Option("--explain", help="Print it as pseudocode.")] = False,
    latex: Annotated[bool, typer.Option("--latex", help="Print the pseudocode as LaTeX.")] = False,
    on: Annotated[
        str | None,
        typer.Option(metavar="INSTANCE", help="Print only the branch that runs on this instance."),
    ] = None,
    work: Annotated[
        float | None, typer.Option(help="With --on, the budget.", show_default="that of solve")
    ] = None,
    genotype: Annotated[
        bool,
        typer.Option(
            "--genotype", help="Print a campaign's winner's codons, derivation and parents."
        ),
    ] = False,
    plugins: options.Plugins = None,
    as_json: options.Json = False,
) -> None:
    """Print an algorithm as a tree that parses back. With no argument, list the named ones.

    A portfolio opens with a table of its branches, in comment lines. Parameters that have no
    effect are left out, except with --json.
    """
    from ge_qubo.algorithms.language import named, overview, printing
    from ge_qubo.algorithms.language.latex import as_latex
    from ge_qubo.algorithms.language.plugins import load_plugin

    for plugin in plugins or []:
        load_plugin(plugin)
    if work is not None and on is None:
        raise InputError("--work chooses a branch, so it needs --on INSTANCE.")
    if on is not None and algorithm is None:
        raise InputError("--on needs an algorithm, as in: ge-qubo show default --on G22")
    if genotype:
        if algorithm is None or explain or latex or on:
            raise InputError(
                "--genotype takes a campaign's folder, and no --explain, --latex or --on."
            )
        _show_genotype(algorithm, as_json)
        return
    if algorithm is None:
        descriptions = {name: named.describe(name) for name in named.named_files()}
        width = max(map(len, descriptions)) + 2
        table = "\n".join(f"{name:{width}}{text}" for name, text in descriptions.items())
        print(json.dumps({"algorithms": descriptions}) if as_json else table)
        return
    search = named.resolve_algorithm(algorithm)
    if on is not None:
        from ge_qubo.api.solving import branch_taken
        from ge_qubo.catalogue.resolve import load_instance
        from ge_qubo.reductions.prepare import prepare

        search = branch_taken(prepare(load_instance(on).problem), search, work)
    if as_json:
        facts = {"text": search.text, "tree": printing.as_tree(search)}
        facts["pseudocode"] = printing.explain(search)
        print(json.dumps(facts | ({"latex": as_latex(search)} if latex else {})))
    else:
        write = as_latex if latex else printing.explain if explain else overview.with_table
        print(printable(write(search), keep="\n"))


def _show_genotype(folder: str, as_json: bool) -> None:
    from ge_qubo.api.pedigree import Pedigree

    pedigree = Pedigree.of(folder)
    print(json.dumps(pedigree.as_dict()) if as_json else printable(pedigree, keep="\n"))
