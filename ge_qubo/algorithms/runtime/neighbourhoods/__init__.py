"""The moves that keep a model's constraints, and the flips that need them as penalties."""

from ge_qubo.algorithms.runtime.neighbourhoods.base import Neighbourhood
from ge_qubo.algorithms.runtime.neighbourhoods.shifts import Shifts
from ge_qubo.algorithms.runtime.neighbourhoods.swaps import Swaps
from ge_qubo.algorithms.runtime.neighbourhoods.tours import Tours
from ge_qubo.algorithms.runtime.run import Run

_KINDS: tuple[type[Neighbourhood], ...] = (Tours, Swaps, Shifts)  # the most special first


def neighbourhood_of(run: Run) -> Neighbourhood | None:
    """The first that suits the run's constraints, built at the first call. None without any."""
    found = run.model.constraints
    suitable = (kind(run) for kind in _KINDS if found and kind.suits(found))
    return run.remember(Neighbourhood, lambda: next(suitable, None))
