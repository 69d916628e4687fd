"""What other parts of a run need to know of a component."""

from ge_qubo.algorithms.language.node import Component
from ge_qubo.algorithms.language.trees import parts


class KeepsConstraints:
    """Marks a component that moves within the constraints, and so needs no penalties."""


def keeps_constraints(algorithm: Component) -> bool:
    """Whether any of its components does."""
    return any(isinstance(part, KeepsConstraints) for _, part in parts(algorithm))
