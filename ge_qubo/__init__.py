"""Design heuristics for QUBO, Max-Cut and Ising problems, read them, and solve with them."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ge_qubo.algorithms.language.plugins import load_plugin
    from ge_qubo.algorithms.result import Result
    from ge_qubo.analysis.compare.comparison import Comparison
    from ge_qubo.api.campaigns import Campaign, open_campaign
    from ge_qubo.api.comparing import compare
    from ge_qubo.api.designing import design
    from ge_qubo.api.explaining import explain
    from ge_qubo.api.loading import load
    from ge_qubo.api.solving import solve
    from ge_qubo.errors import InputError
    from ge_qubo.problem.problem import Problem

__version__ = "0.2.0"
__all__ = [
    "Campaign",
    "Comparison",
    "InputError",
    "Problem",
    "Result",
    "compare",
    "design",
    "explain",
    "load",
    "load_plugin",
    "open_campaign",
    "solve",
]

# Each loads on first use, so that a command pays only for what it needs.
_HOMES = {
    "Campaign": "api.campaigns",
    "Comparison": "analysis.compare.comparison",
    "InputError": "errors",
    "Problem": "problem.problem",
    "Result": "algorithms.result",
    "compare": "api.comparing",
    "design": "api.designing",
    "explain": "api.explaining",
    "load": "api.loading",
    "load_plugin": "algorithms.language.plugins",
    "open_campaign": "api.campaigns",
    "solve": "api.solving",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
