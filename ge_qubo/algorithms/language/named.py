"""Named algorithms, and the other ways in which a user points at one."""

import os
import re
from functools import cache
from pathlib import Path

from ge_qubo.algorithms.language.component import registry
from ge_qubo.algorithms.language.notation import Algorithm, parse
from ge_qubo.errors import InputError, did_you_mean
from ge_qubo.resources import shipped
from ge_qubo.text import read_text

AlgorithmLike = Algorithm | str | os.PathLike[str]


def named_files() -> dict[str, Path]:
    return {path.stem: path for path in sorted(shipped("algorithms").glob("*.alg"))}


def describe(name: str) -> str:
    """The first line of the comment that heads a named algorithm."""
    return read_text(named_files()[name]).splitlines()[0].lstrip("# ")


def is_default(algorithm: Algorithm) -> bool:
    """Whether this is `default`, under that name or as its text."""
    return algorithm.text == _default_text()


@cache
def _default_text() -> str:
    return resolve_algorithm("default").text


def resolve_algorithm(spec: AlgorithmLike, base: Path | None = None) -> Algorithm:
    """A name, the text itself, a file of text, or a campaign folder's winner."""
    if isinstance(spec, Algorithm):
        return spec
    if not isinstance(spec, str | os.PathLike):
        raise InputError(f"an algorithm is a name, text, a file or a folder, not {spec!r}.")
    word = os.fspath(spec).strip()
    if isinstance(spec, str):
        if word.lower() in named_files():
            return _read(named_files()[word.lower()])
        if word.upper() in registry:
            return parse(spec)
    path = (base or Path()) / word
    if word and os.path.exists(path):  # noqa: PTH110  (Path.exists raises on long text)
        return _read(_winner_of(path) if path.is_dir() else path)
    if isinstance(spec, str) and re.search(r"[(#\n]", word):
        return parse(spec)
    hint = did_you_mean(word, [*named_files(), *registry]) or " `ge-qubo show` lists the names."
    raise InputError(f"{word!r} is not a named algorithm, a component or a file.{hint}")


def _winner_of(folder: Path) -> Path:
    if not (folder / "winner.alg").exists():
        raise InputError("there is no winner.alg here. Has the campaign finished?", folder)
    return folder / "winner.alg"


def _read(path: Path) -> Algorithm:
    return parse(read_text(path), str(path))
