"""Algorithm text from a campaign, which may use components of that campaign's plugins."""

import ast
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from ge_qubo.algorithms.language.notation import Algorithm, build
from ge_qubo.algorithms.language.printing import as_brief_line, as_brief_tree
from ge_qubo.algorithms.language.registry import is_built_in, look_up, registry
from ge_qubo.algorithms.language.syntax import read_tree
from ge_qubo.errors import InputError


def parse_stored(text: str, plugins: Mapping[str, str], source: Path | None) -> Algorithm:
    """`parse`, for a campaign whose `plugins` have these sources, by file name. None is run.

    Raises `InputError` if the text uses a plugin's component that is not loaded, or whose name a
    built-in one has taken since. That one would otherwise run in its place, unnoticed.
    """
    place = str(source) if source else None
    tree = read_tree(text, "component", place)
    used = {str(node.children[0]).upper() for node in tree.find_data("component")}
    for file, code in plugins.items():
        for name in used.intersection(_declared_in(code), registry):
            if is_built_in(registry[name]):
                raise InputError(
                    f"{name} is this campaign's own component, but a built-in one now has that "
                    f"name. Rename it in copies of {file} and winner.alg, and use those.",
                    place,
                )
    if plugins and (unknown := [name for name in used if not look_up(name)]):
        cure = f"Load the campaign's {', '.join(plugins)} with --plugin or gq.load_plugin."
        raise InputError(f"unknown component {min(unknown)!r}. {cure}", place)
    return build(tree, place)


def for_people(text: str, plugins: Mapping[str, str]) -> str:
    """Stored text without what has no effect: a tree for a tree, and else one line.

    It stays as it is if it cannot be read, as when its plugin is not loaded.
    """
    try:
        algorithm = parse_stored(text, plugins, None)
    except InputError:
        return text
    return as_brief_tree(algorithm) if "\n" in text else as_brief_line(algorithm)


def _declared_in(code: str) -> Iterator[str]:
    """The name in each call `component("NAME")`."""
    with suppress(SyntaxError, ValueError):
        for call in ast.walk(ast.parse(code)):
            if isinstance(call, ast.Call) and ast.unparse(call.func).endswith("component"):
                for name in call.args[:1] or [k.value for k in call.keywords if k.arg == "name"]:
                    yield str(getattr(name, "value", "")).upper()
