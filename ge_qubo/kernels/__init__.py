"""The compiled inner loops: arrays in, arrays out.

Importing numba takes half a second, so each module loads when it is first used.
"""

from importlib import import_module
from types import ModuleType

# First, so that it sees each file as it was before Python read it.
from ge_qubo.kernels.compiler import sources  # noqa: F401

_MODULES = (
    "annealing",
    "cliques",
    "clusters",
    "construction",
    "descent",
    "patterns",
    "relaxation",
    "replicas",
    "rows",
    "tabu",
    "walker",
)
_CONSTRAINED = ("shifts", "state", "swaps", "tours", "weights")


def __getattr__(name: str) -> ModuleType:
    if name in _CONSTRAINED:
        return import_module(f"{__name__}.constrained.{name}")
    if name not in _MODULES:
        raise AttributeError(name)
    return import_module(f"{__name__}.{name}")


def load() -> None:
    """Import everything now, so that no clock is running when it happens."""
    for name in _MODULES + _CONSTRAINED:
        __getattr__(name)
