"""The compiled inner loops: arrays in, arrays out.

Importing numba takes half a second, so each module loads when it is first used.
"""

from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules
from types import ModuleType

# First, so that it sees each file as it was before Python read it.
from ge_qubo.kernels.compiler import sources  # noqa: F401


def _modules_of(package: str, folder: Path) -> dict[str, str]:
    found = iter_modules([str(folder)])
    return {module.name: f"{package}.{module.name}" for module in found if not module.ispkg}


_HERE = Path(__file__).parent
_MODULES = _modules_of(f"{__name__}.constrained", _HERE / "constrained")
_MODULES |= _modules_of(__name__, _HERE)


def __getattr__(name: str) -> ModuleType:
    if name not in _MODULES:
        raise AttributeError(name)
    return import_module(_MODULES[name])


def load() -> None:
    """Import everything now, so that no clock is running when it happens."""
    for module in _MODULES.values():
        import_module(module)
