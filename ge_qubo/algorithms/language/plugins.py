"""Users' own components, loaded from a Python file that they name."""

import hashlib
import sys
import traceback
import types
from importlib.abc import SourceLoader
from os import PathLike
from pathlib import Path

import ge_qubo.algorithms.components  # noqa: F401  (so that a clash with a built-in name shows)
from ge_qubo.errors import InputError
from ge_qubo.text import read_text

_loaded: dict[str, str] = {}  # the source of each, by the name of its file


class _TextLoader(SourceLoader):
    """Imports a module from its text, since a worker may not have the file."""

    def __init__(self, name: str, source: str) -> None:
        self.name, self.source = name, source

    def get_filename(self, fullname: str | None = None) -> str:
        return self.name

    def get_data(self, path: str) -> bytes:
        return self.source.encode()


def load_plugin(path: str | PathLike[str]) -> None:
    """Runs a Python file that declares components or operators, for the rest of this process.

    Raises `InputError`, with the line, if the file fails or declares a name that is taken.
    """
    load_plugin_source(str(path), read_text(Path(path)))


def load_plugin_source(name: str, source: str) -> None:
    """Imports a plugin, unless this very code is already in use."""
    if source in _loaded.values():
        return
    stem = hashlib.sha256(Path(name).name.encode()).hexdigest()[:12]
    module = types.ModuleType(f"ge_qubo_plugin_{stem}")
    module.__file__ = name
    sys.modules[module.__name__] = module
    try:
        _TextLoader(name, source).exec_module(module)
    except Exception as error:
        frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == name]
        line = frames[-1].lineno if frames else getattr(error, "lineno", None)
        cause = error.cause if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        raise InputError(f"the plugin failed to load: {cause}", name, line) from error
    _loaded[Path(name).name] = source


def loaded_plugins() -> dict[str, str]:
    """The source of each plugin of this process, by the name of its file."""
    return dict(_loaded)
