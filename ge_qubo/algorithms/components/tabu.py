"""Tabu searches."""

import math
from typing import Any

import numpy as np

from ge_qubo import kernels
from ge_qubo.algorithms.components.sources import SOUZA_RITT
from ge_qubo.algorithms.language.component import component
from ge_qubo.algorithms.language.kinds import Search
from ge_qubo.algorithms.language.parameters import choice, number, size
from ge_qubo.algorithms.language.sizes import UNBOUNDED, Size
from ge_qubo.algorithms.runtime.prices import KERNEL_CALL
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.solution import Solution

_DRAWS = 512
_LONGEST_TENURE = 0.8  # of n, so that some flip is always allowed
_UNTIL = "Tabu search, for {iterations} moves or until {stagnation} in a row find nothing better:"
_FORBID = "Forbid flipping back for {tenure} moves, unless that would beat the best so far."


@component("STS", source=SOUZA_RITT)
class TabuSearch(Search):
    """Make the best flip that is not tabu, or a tabu one that beats the best so far."""

    tenure: Size = size("n/100 + rand(10)", "moves for which a flipped variable is tabu")
    stagnation: Size = size("10*n", "moves without a new best before it stops")
    iterations: Size = size("inf", "moves before it stops")
    steps = f"""
        {_UNTIL}
            Make the best allowed flip, even at a loss.
            {_FORBID}
    """

    def improve(self, run: Run, solution: Solution) -> Solution:
        return self._search(run, solution)

    def briefly(self, run: Run, solution: Solution, moves: int) -> Solution:
        """Make at most so many moves."""
        return self._search(run, solution, moves=moves)

    def _search(
        self,
        run: Run,
        solution: Solution,
        noise: float = 0.0,
        pairs: Any = None,
        moves: int = UNBOUNDED,
    ) -> Solution:
        tabu_list = run.remember(("tabu list", self.tenure), lambda: self._tabu_list(run))
        run.charge(KERNEL_CALL)
        limits = run.size(self.stagnation, 1), run.size(self.iterations, 1, moves)
        return run.walk(solution, kernels.tabu.search, tabu_list, noise, pairs, *limits)

    def _tabu_list(self, run: Run) -> Any:
        run.charge(50_000)
        draws = self.tenure.values(run.n, lambda: run.rng.random(_DRAWS))
        tenures = np.clip(np.nan_to_num(np.atleast_1d(draws)), 0, _LONGEST_TENURE * run.n)
        return kernels.tabu.new_tabu_list(run.n, tenures.astype(np.int32))


@component("RTS", source=SOUZA_RITT)
class RandomisedTabuSearch(TabuSearch):
    """Tabu search that sometimes flips at random."""

    p: float = number(0.01, 0, 1, "the probability of a random flip")
    steps = f"""
        {_UNTIL}
            Make the best allowed flip or, with probability {{p}}, a random one.
            {_FORBID}
    """

    def improve(self, run: Run, solution: Solution) -> Solution:
        return self._search(run, solution, noise=self.p)


@component("TS2", source="Lü, Glover and Hao 2011")
class PairTabuSearch(TabuSearch):
    """Tabu search over single flips and pairs, which cross the barriers of one-hot penalties.

    A `union` takes the better of the best flip and the best pair. A `ring` keeps to one
    neighbourhood until that stalls. One variable of a pair is among the 3 sqrt(n) best; the other
    is too (`best`), or is its neighbour (`edges`).
    """

    mode: str = choice(["union", "ring"], "how the two neighbourhoods are combined")
    pairs: str = choice(["best", "edges"], "where the second variable comes from")
    p: float = number(0.5, 0, 1, "in a union, the probability of looking at pairs")
    lap: Size = size(50, "in a ring, moves without a new best before changing neighbourhood")
    steps = f"""
        {_UNTIL}
            Make the best allowed flip of one variable or two ({{mode}}, pairs from {{pairs}}).
            {_FORBID}
    """

    def improve(self, run: Run, solution: Solution) -> Solution:
        pairs = kernels.tabu.PairMoves(
            candidates=min(run.n, math.ceil(3 * math.sqrt(run.n))),
            along_edges=self.pairs == "edges",
            largest_weight=run.model.largest_weight,
            share=self.p,
            lap=run.size(self.lap, 1) if self.mode == "ring" else 0,
            row_weights=run.remember("row weights", lambda: np.zeros(run.n, np.int64)),
        )
        return self._search(run, solution, pairs=pairs)
