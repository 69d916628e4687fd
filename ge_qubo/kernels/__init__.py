"""The compiled inner loops: arrays in, arrays out.

Importing numba takes half a second, so each module loads when it is first used.
"""

from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules
from types import ModuleType

# First, so that it sees each file as it was before Python read it.
from ge_qubo.kernels.compiler import sources  # noqa: F401

_HERE = Path(__file__).parent
_ROOMS = (
    "flips",
    "replicas",
    "populations",
    "constrained",
    "weighting",
    "learning",
    "recognition",
    "formulas",
)
# A module's short name is unique, so callers write `kernels.tabu` for `kernels.flips.tabu`.
_MODULES = {
    module.name: ".".join((__name__, *room, module.name))
    for room in [(), *zip(_ROOMS)]
    for module in iter_modules([str(_HERE.joinpath(*room))])
    if not module.ispkg
}


def __getattr__(name: str) -> ModuleType:
    if name not in _MODULES:
        raise AttributeError(name)
    return import_module(_MODULES[name])


def load() -> None:
    """Import everything now, so that no clock is running when it happens."""
    for module in _MODULES.values():
        import_module(module)
