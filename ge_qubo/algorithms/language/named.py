"""Named algorithms, and the other ways in which a user points at one."""

import os
import re
from functools import cache
from pathlib import Path

from ge_qubo.algorithms.language.notation import Algorithm, parse
from ge_qubo.algorithms.language.registry import is_built_in, look_up, registry
from ge_qubo.algorithms.language.stored import parse_stored
from ge_qubo.errors import InputError, did_you_mean
from ge_qubo.resources import shipped
from ge_qubo.text import read_text

AlgorithmLike = Algorithm | str | os.PathLike[str]

_CAMPAIGN_FILES = ("winner.alg", "journal.sqlite", "replicates.json")


def named_files() -> dict[str, Path]:
    return {path.stem: path for path in sorted(shipped("algorithms").glob("*.alg"))}


def describe(name: str) -> str:
    """The first line of the comment that heads a named algorithm."""
    return read_text(named_files()[name]).splitlines()[0].lstrip("# ")


def resolve_algorithm(spec: AlgorithmLike, base: Path | None = None) -> Algorithm:
    """A name, the text itself, a file of text, or a campaign folder's winner.

    Paths are relative to `base`. Raises `InputError` for anything else, and for a word that could
    mean two of these. `default` always means ours, since every call that names none asks for it.
    """
    if isinstance(spec, Algorithm):
        return spec
    if not isinstance(spec, str | os.PathLike):
        raise InputError(f"an algorithm is a name, text, a file or a folder, not {spec!r}.")
    word = os.fspath(spec).strip()
    path = (base or Path()) / word
    name, cls = word.lower(), look_up(word)
    if isinstance(spec, str) and (cls or name in named_files()):
        if name != "default" and _holds_an_algorithm(path):
            raise InputError(
                f"{word!r} is both the name of an algorithm and a file or folder here. Rename the "
                f"latter, or write ./{word} to mean it."
            )
        if name != "default" and name in named_files() and cls and not is_built_in(cls):
            raise InputError(
                f"{word!r} is both a named algorithm and your component. Rename the latter, or "
                f"write {cls.name}() to mean it."
            )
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
    files = sorted(path for path in folder.glob("plugins/*") if path.is_file())
    plugins = {path.name: path.read_text("utf-8", errors="replace") for path in files}
    return parse_stored(read_text(winner), plugins, winner)


@cache
def _read_named(name: str) -> Algorithm:
    path = named_files()[name]
    return parse(read_text(path), str(path))
