"""The moves that keep a problem's constraints: one kind for each form of landscape."""

from ge_qubo.algorithms.runtime.neighbourhoods.base import Neighbourhood
from ge_qubo.algorithms.runtime.neighbourhoods.shifts import Shifts
from ge_qubo.algorithms.runtime.neighbourhoods.swaps import Swaps
from ge_qubo.algorithms.runtime.neighbourhoods.tours import Tours
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.kernels.landscapes import Grid, Ring


def neighbourhood_of(run: Run) -> Neighbourhood | None:
    """The run's own, or None if no constraint was recognised."""

    def make() -> Neighbourhood | None:
        landscape = run.landscape()
        if landscape is None:
            return None
        form = landscape.form
        if isinstance(form, Grid):
            return Swaps(run, landscape, form)
        if isinstance(form, Ring):
            return Tours(run, landscape, form)
        return Shifts(run, landscape, form)

    return run.remember(neighbourhood_of, make)
