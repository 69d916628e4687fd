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

_DRAWS = 512  # tenures are drawn in advance, and kernels pick among these
_LONGEST_TENURE = 0.8  # of n, so that some flip is always allowed
_LIMITS = (
    "with tenure {tenure}{?, for {iterations:move}}"
    "{stagnation:inf=|{iterations:inf=,| or} until "
    "{stagnation:move brings|moves bring} no new best}"
)
_PAIRS = "pairs {pairs:best=of the best variables|along edges}"


def tabu_list(run: Run, tenure: Size) -> Any:
    """The run's tabu list for this tenure. It is reused, so a kernel must empty it first."""

    def make() -> Any:
        run.charge(50_000)
        draws = tenure.values(run.features, lambda: run.rng.random(_DRAWS))
        tenures = np.clip(np.nan_to_num(np.atleast_1d(draws)), 0, _LONGEST_TENURE * run.n)
        return kernels.tabu.new_tabu_list(run.n, tenures.astype(np.int32))

    run.charge(KERNEL_CALL)
    return run.remember((tabu_list, tenure), make)


@component("STS", source=SOUZA_RITT)
class TabuSearch(Search):
    """Make the best flip that is not tabu, or a tabu one that beats the best so far."""

    tenure: Size = size("n/100 + rand(10)", "moves for which a flipped variable is tabu")
    stagnation: Size = size("10*n", "moves without a new best before it stops")
    iterations: Size = size("inf", "moves before it stops")
    steps = f"Run tabu search {_LIMITS}."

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
        tabu, limits = tabu_list(run, self.tenure), self._limits(run, moves)
        return run.walk(solution, kernels.tabu.search, tabu, noise, pairs, *limits)

    def _limits(self, run: Run, moves: int = UNBOUNDED) -> tuple[int, int]:
        return run.size(self.stagnation, 1), run.size(self.iterations, 1, moves)


@component("RTS", source=SOUZA_RITT)
class RandomisedTabuSearch(TabuSearch):
    """Tabu search that sometimes flips at random.

    Its other moves are the `best` allowed, as in the paper, or come from a moving `window` of n/10
    variables, as in its authors' program. That takes a random allowed flip that gains there; else
    one that loses nothing, there or beyond; else any.
    """

    p: float = number(0.01, 0, 1, "the probability of a random flip")
    rule: str = choice(["best", "window"], "how the other flips are chosen")
    steps = f"""
        Run tabu search {_LIMITS}.
            {{rule:window=Choose a random flip that gains among the next n/10 variables, or else \
                one that loses nothing.}}
            {{?Make {{p:%}} of the flips at random.}}
    """

    def improve(self, run: Run, solution: Solution) -> Solution:
        if self.rule == "best":
            return self._search(run, solution, noise=self.p)
        settings = tabu_list(run, self.tenure), self.p, math.ceil(run.n / 10), *self._limits(run)
        return run.walk(solution, kernels.tabu_variants.search_in_windows, *settings)


@component("TS2", source="Lü, Glover and Hao 2011")
class PairTabuSearch(TabuSearch):
    """Tabu search over single flips and pairs, which cross the barriers of one-hot penalties.

    A `union` takes the better of the best flip and the best pair. A `ring` keeps to one
    neighbourhood until that stalls. One variable of a pair is among the 3 sqrt(n) best; the other
    is too (`best`), or is its neighbour (`edges`).
    """

    mode: str = choice(["union", "ring"], "how the two neighbourhoods are combined")
    pairs: str = choice(
        ["best", "edges"],
        "where the second variable comes from",
        only_if=lambda self: self.mode == "ring" or self.p > 0,
    )
    p: float = number(
        0.5,
        0,
        1,
        "in a union, the probability of looking at pairs",
        only_if=lambda self: self.mode == "union",
    )
    lap: Size = size(
        50,
        "in a ring, moves without a new best before changing neighbourhood",
        only_if=lambda self: self.mode == "ring",
    )
    steps = f"""
        Run tabu search {_LIMITS}.
            {{mode:ring=Change between single flips and {_PAIRS} after {{lap:move}} without a new \
                best.|{{p:0=|At {{p:1=each move|{{p:%}} of the moves}}, try {_PAIRS} too.}}}}
    """

    def improve(self, run: Run, solution: Solution) -> Solution:
        pairs = kernels.tabu.PairMoves(
            candidates=min(run.n, math.ceil(3 * math.sqrt(run.n))),
            along_edges=self.pairs == "edges",
            largest_weight=run.model.largest_weight,
            share=self.p,
            lap=run.size(self.lap, 1) if self.mode == "ring" else 0,
            row_weights=run.remember(PairTabuSearch, lambda: np.zeros(run.n, np.int64)),
        )
        return self._search(run, solution, pairs=pairs)
