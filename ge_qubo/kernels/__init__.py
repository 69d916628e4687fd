"""The compiled inner loops: arrays in, arrays out.

Importing numba takes half a second, so each module loads when it is first used.
"""

from importlib import import_module
from types import ModuleType

# First, so that it sees each file as it was before Python read it.
from ge_qubo.kernels.compiler import sources  # noqa: F401

_MODULES = (
    "annealing",
    "clusters",
    "construction",
    "descent",
    "relaxation",
    "replicas",
    "rows",
    "tabu",
    "walker",
)


def __getattr__(name: str) -> ModuleType:
    if name not in _MODULES:
        raise AttributeError(name)
    return import_module(f"{__name__}.{name}")


def load() -> None:
    """Import everything now, so that no clock is running when it happens."""
    for name in _MODULES:
        import_module(f"{__name__}.{name}")
