"""Named algorithms, and the other ways in which a user points at one."""

import os
import re
from functools import cache
from pathlib import Path

from ge_qubo.algorithms.language.effects import normalised
from ge_qubo.algorithms.language.notation import Algorithm, parse
from ge_qubo.algorithms.language.plugins import as_stored
from ge_qubo.algorithms.language.registry import (
    FIRST_RELEASE,
    PREFIX,
    as_built_in,
    is_built_in,
    look_up,
    registry,
)
from ge_qubo.errors import InputError, did_you_mean
from ge_qubo.resources import shipped
from ge_qubo.text import read_text

AlgorithmLike = Algorithm | str | os.PathLike[str]

# These win over a user's component, file or folder of the same name. This list never grows.
_FIRST_RELEASE_ALGORITHMS = frozenset(
    """
    aac-r burer d2ts default ges gls-mf grasp-ts hma ils-w2 its ma-mk mst2 mst3 pr1 pr2 sa-kn ts-b
    """.split()  # noqa: SIM905
)
_CAMPAIGN_FILES = ("winner.alg", "journal.sqlite", "replicates.json")


def named_files() -> dict[str, Path]:
    return {path.stem: path for path in sorted(shipped("algorithms").glob("*.alg"))}


def describe(name: str) -> str:
    """The first line of the comment that heads a named algorithm."""
    return read_text(named_files()[name]).splitlines()[0].lstrip("# ")


def is_default(algorithm: Algorithm) -> bool:
    """Whether this is `default`, under that name or as its text, be that as `show` prints it."""
    default = _default()
    return algorithm.structure == default.structure and normalised(algorithm) == normalised(default)


@cache
def _default() -> Algorithm:
    return _read_named("default")


def resolve_algorithm(spec: AlgorithmLike, base: Path | None = None) -> Algorithm:
    """A name, the text itself, a file of text, or a campaign folder's winner.

    A word is first a name of the first release, then the user's component, file or folder, and
    only then a name that was added later.
    """
    if isinstance(spec, Algorithm):
        return spec
    if not isinstance(spec, str | os.PathLike):
        raise InputError(f"an algorithm is a name, text, a file or a folder, not {spec!r}.")
    word = os.fspath(spec).strip()
    path = (base or Path()) / word
    if isinstance(spec, str):
        if word.lower() in _FIRST_RELEASE_ALGORITHMS:
            return _read_named(word.lower())
        cls = look_up(word)
        if cls and (word.upper() in FIRST_RELEASE or not is_built_in(cls)):
            return parse(spec)
        name = word.lower().removeprefix(PREFIX.lower())
        if (cls or name in named_files()) and not _holds_an_algorithm(path):
            return _read_named(name) if name in named_files() else parse(spec)
    if word and os.path.exists(path):  # noqa: PTH110  (Path.exists raises on long text)
        return _winner_of(path) if path.is_dir() else parse(read_text(path), str(path))
    if isinstance(spec, str) and re.search(r"[(#\n]", word):
        return parse(spec)
    hint = did_you_mean(word, [*named_files(), *registry]) or " `ge-qubo show` lists the names."
    raise InputError(f"{word!r} is not a named algorithm, a component or a file.{hint}")


def _holds_an_algorithm(path: Path) -> bool:
    """Whether this is a file, or the folder of a campaign, finished or not."""
    if path.is_dir():
        return any((path / name).exists() for name in _CAMPAIGN_FILES)
    return path.exists()


def _winner_of(folder: Path) -> Algorithm:
    winner = folder / "winner.alg"
    if not winner.exists():
        raise InputError("there is no winner.alg here. Has the campaign finished?", folder)
    text = read_text(winner)
    files = [path for path in folder.glob("plugins/*") if path.is_file()]
    try:
        text = as_stored(text, [path.read_text("utf-8", errors="replace") for path in files])
    except InputError as error:
        raise InputError(error.cause, winner) from None
    try:
        return parse(text, str(winner))
    except InputError as error:
        if not (files and error.cause.startswith("unknown component")):
            raise
        names = ", ".join(sorted(path.name for path in files))
        cure = f"Load the campaign's plugins ({names}) with --plugin, or gq.load_plugin."
        raise InputError(f"{error.cause.partition('. ')[0]}. {cure}", winner, error.line) from None


def _read_named(name: str) -> Algorithm:
    path = named_files()[name]
    return parse(as_built_in(read_text(path)), str(path))
