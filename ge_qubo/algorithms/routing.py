"""Under declared constraints, giving each component the run that it can search.

Components that keep constraints get the rows as they are. Those that flip get a second run, on the
rows as penalties, and solutions are converted wherever a call passes from one kind to the other. So
an algorithm that never flips never builds the penalties.
"""

from collections.abc import Callable, Sequence
from copy import copy
from typing import Any

from ge_qubo.algorithms.components.clusters import Contraction
from ge_qubo.algorithms.components.combinators import Choice, Exact, Sequential
from ge_qubo.algorithms.components.iterated import (
    EliteIteratedSearch,
    IteratedSearch,
    VariableNeighbourhoodSearch,
)
from ge_qubo.algorithms.components.memetic import Memetic, UniformCrossover
from ge_qubo.algorithms.components.multistart import Grasp, RepeatedConstruction
from ge_qubo.algorithms.components.noising import Noising
from ge_qubo.algorithms.components.perturbations import RandomFlips
from ge_qubo.algorithms.components.racing import Race
from ge_qubo.algorithms.components.traits import keeps_constraints
from ge_qubo.algorithms.language.kinds import Acceptance, Improvement, Step
from ge_qubo.algorithms.language.node import Component
from ge_qubo.algorithms.language.registry import is_built_in
from ge_qubo.algorithms.language.trees import parts
from ge_qubo.algorithms.runtime.neighbourhoods.flips import Flips
from ge_qubo.algorithms.runtime.populations.elite import EliteSet
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.solution import Solution

# These only score solutions, and take whichever run they are given.
_INDIFFERENT = (Choice, Exact, RandomFlips, UniformCrossover)
# These only compare solutions, so they keep the rows if a part of theirs does.
_TEMPLATES = (
    Contraction,
    EliteIteratedSearch,
    Grasp,
    IteratedSearch,
    Memetic,
    Noising,
    Race,
    RepeatedConstruction,
    Sequential,
    VariableNeighbourhoodSearch,
)
_ENTRIES = ("improve", "improve_all", "apply", "apply_among", "construct", "cross", "merge")


def route(algorithm: Component) -> None:
    """Make each component of a run's own copy of an algorithm change runs where it must."""
    for _, part in parts(algorithm):
        if _chooses_its_run(part):
            for name in filter(lambda name: callable(getattr(type(part), name, None)), _ENTRIES):
                vars(part)[name] = _routed(getattr(part, name), _keeps_rows(part))


def needs_penalties(algorithm: Component) -> bool:
    return any(_chooses_its_run(part) and not _keeps_rows(part) for _, part in parts(algorithm))


def _chooses_its_run(part: Component) -> bool:
    return type(part) not in _INDIFFERENT and not isinstance(part, Acceptance | Improvement | Step)


def _keeps_rows(part: Component) -> bool:
    children = part.children.values()
    # A user's rule of acceptance reads scores, and expects the penalties in them.
    if any(isinstance(each, Acceptance) and not is_built_in(type(each)) for each in children):
        return False
    return (type(part) in _TEMPLATES or not children) and keeps_constraints(part)


def _routed(entry: Callable[..., Any], keeps_rows: bool) -> Callable[..., Any]:
    def routed(run: Run, *arguments: Any, **keywords: Any) -> Any:
        if run.model.hard and not (keeps_rows and run.model.constraints):
            flips = Flips.of(run)
            other, there, back = flips.inner, flips.inwards, flips.outwards
        elif keeps_rows and run.remembers(Flips.of) and not run.model.hard:
            flips = Flips.of(run)
            other, there, back = flips.outer, flips.outwards, flips.inwards
            if not other.model.constraints:
                return entry(run, *arguments, **keywords)
        else:
            return entry(run, *arguments, **keywords)
        named = {name: _converted(each, there, other) for name, each in keywords.items()}
        found = entry(other, *(_converted(each, there, other) for each in arguments), **named)
        return _converted(found, back, run)

    return routed


def _converted(value: Any, convert: Callable[[Solution], Solution], run: Run) -> Any:
    """A solution, or a collection of them, for another run."""
    if isinstance(value, EliteSet):
        elite = copy(value)
        elite.run, elite.members = run, list(map(convert, value))
        return elite
    return list(map(convert, value)) if isinstance(value, Sequence) else convert(value)
