"""What a user's own components import. docs/plugins.md shows how."""

from ge_qubo.algorithms.language.component import component
from ge_qubo.algorithms.language.kinds import Constructor, Crossover, Perturbation, Search, Step
from ge_qubo.algorithms.language.parameters import choice, count, number, rounds, size
from ge_qubo.algorithms.language.sizes import Size
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.solution import Solution

__all__ = [
    "Constructor",
    "Crossover",
    "Perturbation",
    "Run",
    "Search",
    "Size",
    "Solution",
    "Step",
    "choice",
    "component",
    "count",
    "number",
    "rounds",
    "size",
]
