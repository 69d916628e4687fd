"""What a user's own components import. docs/plugins.md shows how."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ge_qubo.algorithms.language.component import component
from ge_qubo.algorithms.language.kinds import (
    Acceptance,
    Constructor,
    Crossover,
    Improvement,
    Perturbation,
    Search,
    Step,
)
from ge_qubo.algorithms.language.parameters import choice, count, formula, number, rounds, size
from ge_qubo.algorithms.language.sizes import Formula, Size
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.solution import Solution
from ge_qubo.kernels.plugins import kernel

if TYPE_CHECKING:
    from ge_qubo.evolution.individual import Individual
    from ge_qubo.evolution.toolbox import toolbox
    from ge_qubo.kernels.plugins.walker import Walker

__all__ = [
    "Acceptance",
    "Constructor",
    "Crossover",
    "Formula",
    "Improvement",
    "Individual",
    "Perturbation",
    "Run",
    "Search",
    "Size",
    "Solution",
    "Step",
    "Walker",
    "choice",
    "component",
    "count",
    "formula",
    "kernel",
    "number",
    "rounds",
    "size",
    "toolbox",
]

# These import heavy libraries, so each loads when a plugin asks for it.
_HOMES = {
    "Individual": "evolution.individual",
    "Walker": "kernels.plugins.walker",
    "toolbox": "evolution.toolbox",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"ge_qubo.{_HOMES[name]}"), name)
