"""Components that keep a model's constraints, be they declared or recognised in its penalties.

Their moves follow the constraints: swaps in a permutation, reversals and exchanges in a tour, and
otherwise shifts within groups. Where there are none, each acts as its counterpart on flips.
On a budget too small to set those moves up, the searches are `STS`.
"""

from collections.abc import Sequence

import numpy as np

from ge_qubo.algorithms.components.annealing import Annealing
from ge_qubo.algorithms.components.doubt import Doubt
from ge_qubo.algorithms.components.memetic import UniformCrossover
from ge_qubo.algorithms.components.perturbations import shake
from ge_qubo.algorithms.components.tabu import TabuSearch
from ge_qubo.algorithms.components.traits import KeepsConstraints
from ge_qubo.algorithms.language.component import component
from ge_qubo.algorithms.language.kinds import Constructor, Crossover, Perturbation, Search
from ge_qubo.algorithms.language.parameters import length, number
from ge_qubo.algorithms.language.sizes import Size
from ge_qubo.algorithms.runtime.neighbourhoods import neighbourhood_of
from ge_qubo.algorithms.runtime.neighbourhoods.base import Adaptation, Neighbourhood
from ge_qubo.algorithms.runtime.neighbourhoods.flips import Flips
from ge_qubo.algorithms.runtime.neighbourhoods.shifts import Shifts
from ge_qubo.algorithms.runtime.neighbourhoods.weighted import Weighted
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.runtime.sweeps.schedules import stages
from ge_qubo.algorithms.solution import Solution

_MOST_PAIRS = 1e6  # of variables that share a declared row, where flips stand in unasked
_ADAPT = "the rate at which penalty weights rise and fall, for constraints that no move keeps"
_TOLERANCE = "about how many such constraints may be broken at a time"
_PRICE = "the share of its weight that penalises a constraint's left side even within its bounds"
_PAIRS = "the share of moves that may add a second step, to offset the first"
_PENALISING = """\
        Moves may break some constraints, such as capacities. Penalise each violation with a \
                {adapt:0=fixed weight|weight that rises by {adapt:%} at a time while the \
                constraint is broken, and else falls, so that about \
                {tolerance:1=one is|{tolerance} are} broken at any time}.
            {?Even while such a constraint holds, charge {price:%} of its weight for each unit of \
                capacity that is used.}
            {?In {pairs:%} of the moves, try a second change that makes up for the first one's \
                effect on those constraints.}
    """


class _Constrained(Search, KeepsConstraints):
    """A search within the constraints. The first in a run also scores a greedy solution."""

    adapt: float
    tolerance: float
    price: float
    pairs: float

    @property
    def adaptation(self) -> Adaptation:
        return Adaptation(self.adapt, self.tolerance, self.price, self.pairs)

    def improve(self, run: Run, solution: Solution) -> Solution:
        if is_too_short_for_rows(run):
            return by_flips(run, solution)
        moves = neighbourhood_of(run)
        if moves is None:
            return self.on_flips().improve(run, solution)
        Doubt.of(run).before(run, solution)
        if isinstance(moves, Shifts) or not run.model.largest_weight:
            Weighted.of(run)  # which reports its greedy solution
        before = run.budget.spent
        self.search(run, moves, solution)
        return Doubt.of(run).after(run, moves.solution(), run.budget.spent - before)

    def on_flips(self) -> Search:
        raise NotImplementedError

    def search(self, run: Run, moves: Neighbourhood, solution: Solution) -> None:
        raise NotImplementedError


def is_too_short_for_rows(run: Run) -> bool:
    """Whether the whole budget would go on laying out the rows and finding a greedy solution.

    Flips then do better, if the penalties are small. A permutation's moves need neither step.
    """

    def decide() -> bool:
        model = run.model
        if model.constraints is None or model.features["permutation"]:
            return False
        found = model.constraints
        lengths = np.r_[found.rows.lengths, np.full(len(found.conflicts), 2.0)]
        set_up = 3 * run.scoring_price + 130 * run.n + 90 * len(lengths) + 8 * lengths.sum()
        may_flip = not model.hard or lengths @ lengths <= 2 * _MOST_PAIRS
        return bool(may_flip and run.budget.nominal_size < set_up)

    return run.remember(is_too_short_for_rows, decide)


def by_flips(run: Run, solution: Solution) -> Solution:
    """Tabu search, with any declared rows as penalties."""
    if not run.model.hard:
        return TabuSearch().improve(run, solution)
    flips = Flips.of(run)
    return flips.outwards(TabuSearch().improve(flips.inner, flips.inwards(solution)))


@component("CSA", words="annealing within the constraints")
class ConstrainedAnnealing(_Constrained):
    """Anneal by moves that keep the constraints, and adapt the penalties of any others.

    Temperatures are multiples of what a move typically changes in the cost, without the penalties.
    A start that breaks the constraints is mended first. With no constraints, this is `SA`.
    """

    hot: float = number(0.2, 1e-12, 1e6, "the first temperature")
    cold: float = number(0.01, 1e-12, 1e6, "the last temperature")
    length: Size = length(1000, "sweeps")
    adapt: float = number(0.05, 0, 1, _ADAPT)
    tolerance: float = number(1, 0, 1000, _TOLERANCE, only_if=lambda self: self.adapt > 0)
    price: float = number(0.4, 0, 1, _PRICE)
    pairs: float = number(0.5, 0, 1, _PAIRS)
    steps = (
        """
        Anneal within the constraints for {length}, geometrically from {hot:C} to {cold:C}.
    """
        + _PENALISING
    )

    def on_flips(self) -> Search:
        return Annealing(hot=self.hot, cold=self.cold, length=self.length)

    def search(self, run: Run, moves: Neighbourhood, solution: Solution) -> None:
        scale = moves.scale
        moves.enter(solution)
        with moves.rescuing():
            for stage in stages(run, run.real(self.length), moves.sweep_price, moves.report_price):
                temperature = scale * self.hot * (self.cold / self.hot) ** stage.progress
                moves.anneal(temperature, stage.sweeps, self.adaptation)
                moves.report_if_due()


@component("CTS", words="tabu search within the constraints")
class ConstrainedTabuSearch(_Constrained):
    """Make the best move that keeps the constraints and is not tabu, adapting other penalties.

    A model's *choices* are a permutation's r rows, a tour's r nodes, or else its r variables.
    The usual tenure is r/2, r/4 and 1 + sqrt(r)/5 respectively, but 1.5 if there are conflicts.
    With no constraints, this is `STS`.
    """

    tenure: float = number(1, 0, 1000, "the mean tenure, as a multiple of the usual one")
    stagnation: float = number(20, 0, 1e9, "moves without a new best before it stops, per choice")
    adapt: float = number(0.05, 0, 1, _ADAPT)
    tolerance: float = number(1, 0, 1000, _TOLERANCE, only_if=lambda self: self.adapt > 0)
    price: float = number(0.4, 0, 1, _PRICE)
    pairs: float = number(0.5, 0, 1, _PAIRS)
    steps = (
        """
        Run tabu search within the constraints, with {tenure:1=the usual tenure|{tenure} times the \
            usual tenure} for this kind of move, until {stagnation:r} moves bring no new best.
    """
        + _PENALISING
    )

    def on_flips(self) -> Search:
        return TabuSearch()

    def search(self, run: Run, moves: Neighbourhood, solution: Solution) -> None:
        tenure, patience = self.tenure * moves.tenure, self.stagnation * moves.size
        moves.enter(solution)
        with moves.rescuing():
            moves.tabu(max(1, round(tenure)), max(1, round(patience)), self.adaptation)


@component("SHAKE")
class Shake(Perturbation, KeepsConstraints):
    """Make random moves that keep the constraints: in a tour, double bridges.

    With no constraints, it flips.
    """

    strength: float = number(0.1, 0, 1, "the most moves, as a share of the choices (see `CTS`)")
    steps = """
        Make {strength:0=a random move within the constraints|random moves within the constraints, \
            up to {strength:r} of them}.
    """

    def apply(self, run: Run, solution: Solution) -> Solution:
        moves = neighbourhood_of(run)
        count = 1 + int(run.rng.random() * self.strength * (moves.size if moves else run.n))
        if moves is None:
            return shake(run, solution, min(count, run.n))
        moves.enter(solution)
        moves.shake(count)
        return moves.solution()


@component("FEASIBLE")
class FeasibleStart(Constructor, KeepsConstraints):
    """Choose at random within each group, and mend what else is broken by a short tabu search."""

    steps = """
        Make a random choice in each group of alternatives, and mend other broken constraints by a \
            short tabu search.
    """

    def construct(self, run: Run, previous: Solution) -> Solution:
        moves = neighbourhood_of(run)
        if moves is None:
            return run.random_solution()
        moves.enter(None)
        with moves.rescuing():
            moves.mend()
        return moves.solution()


@component("GROUP-X", words="group crossover")
class GroupCrossover(Crossover, KeepsConstraints):
    """Keep the choices that the parents share, and take the rest from either where they fit.

    A tour inherits edges. With no constraints, this is `UNIFORM-X`.
    """

    steps = "Keep the choices that two parents share, and take the rest from either where they fit."

    def cross(self, run: Run, parents: Sequence[Solution]) -> Solution:
        moves = neighbourhood_of(run)
        if moves is None:
            return UniformCrossover().cross(run, parents)
        moves.cross(parents)
        return moves.solution()
