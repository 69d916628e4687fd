"""Design heuristics for QUBO, Max-Cut and Ising problems, read them, and solve with them."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ge_qubo.algorithms.language.plugins import load_plugin
    from ge_qubo.algorithms.result import Result
    from ge_qubo.api.designing import Campaign, design
    from ge_qubo.api.loading import load
    from ge_qubo.api.solving import solve
    from ge_qubo.errors import InputError
    from ge_qubo.problem.problem import Problem

__version__ = "0.1.0"
__all__ = ["Campaign", "InputError", "Problem", "Result", "design", "load", "load_plugin", "solve"]

# Each loads on first use, so that a command pays only for what it needs.
_HOMES = {
    "Campaign": "api.designing",
    "InputError": "errors",
    "Problem": "problem.problem",
    "Result": "algorithms.result",
    "design": "api.designing",
    "load": "api.loading",
    "load_plugin": "algorithms.language.plugins",
    "solve": "api.solving",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
