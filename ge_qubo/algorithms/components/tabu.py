"""Tabu searches."""

import math
from typing import Any

import numpy as np

from ge_qubo import kernels
from ge_qubo.algorithms.components.sources import SOUZA_RITT
from ge_qubo.algorithms.components.variables import HISTORY, SITE
from ge_qubo.algorithms.language.component import component
from ge_qubo.algorithms.language.kinds import Search
from ge_qubo.algorithms.language.parameters import choice, formula, number, size
from ge_qubo.algorithms.language.sizes import UNBOUNDED, Formula, Size
from ge_qubo.algorithms.runtime.formulas import code_of
from ge_qubo.algorithms.runtime.prices import KERNEL_CALL
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.runtime.sweeps.scales import temperature_scale
from ge_qubo.algorithms.solution import Solution
from ge_qubo.errors import InputError

_DRAWS = 512  # tenures are drawn in advance, and kernels pick among these
_WHEEL = 1000  # moves; a longer tenure goes round the timing wheel again
_LONGEST_TENURE = 0.8  # of n, so that some flip is always allowed
_CANDIDATES = 6  # of the best free flips, for a formula to choose among
_FLIP = {"gain": "what the flip adds to the score, in T", **HISTORY, **SITE}
_CHOICE = (
    f"{{?Short of a new best, choose among the {_CANDIDATES} best flips by {{choose:formula}}.}}"
)
_LIMITS = (
    "with tenure {tenure}{?, for {iterations:move}}"
    "{stagnation:inf=|{iterations:inf=,| or} until "
    "{stagnation:move brings|moves bring} no new best}"
)
_PAIRS = "pairs {pairs:best=of the best variables|along edges}"


def tabu_list(run: Run, tenure: Size, is_drawn: bool = True) -> Any:
    """The run's tabu list for this tenure. It is reused, so a kernel must empty it first.

    Unless the tenures are drawn here, the list has room for one, which the kernel sets.
    """

    def make() -> Any:
        run.charge(50_000)
        draws = tenure.values(run.features, lambda: run.rng.random(_DRAWS)) if is_drawn else _WHEEL
        tenures = np.clip(np.nan_to_num(np.atleast_1d(draws)), 0, _LONGEST_TENURE * run.n)
        return kernels.tabu.new_tabu_list(run.n, tenures.astype(np.int32))

    run.charge(KERNEL_CALL)
    return run.remember((tabu_list, tenure), make)


def _rules(run: Run, choose: Formula | None, tenure: Size | None) -> Any:
    run.charge(100_000 + 5 * run.n)
    model, module = run.model, kernels.tabu_formulas
    neighbours = np.diff(model.graph.starts) if model.graph else np.zeros(run.n, np.int64)
    if not model.graph and any(each and "neighbours" in each.names for each in (choose, tenure)):
        run.charge(run.n * run.n)
        neighbours += np.count_nonzero(model.pairs(), axis=1)
    return module.Rules(
        choose=code_of(choose, module.VARIABLES, run.features),
        tenure=code_of(tenure, module.VARIABLES, run.features),
        candidates=_CANDIDATES,
        longest=_LONGEST_TENURE * run.n,
        scale=float(temperature_scale(run)) or 1.0,
        pulls=model.pulls / model.pull,
        neighbours=neighbours,
        flipped=np.zeros(run.n, np.int64),
        flips=np.zeros(run.n),
        moves=np.zeros(1, np.int64),
    )


@component("STS", source=SOUZA_RITT, words="tabu search")
class TabuSearch(Search):
    """Make the best flip that is not tabu, or a tabu one that beats the best so far."""

    tenure: Size = size(
        "n/100 + rand(10)", "moves for which a flipped variable is tabu", variables=_FLIP
    )
    stagnation: Size = size("10*n", "moves without a new best before it stops")
    iterations: Size = size("inf", "moves before it stops")
    choose: Formula | None = formula(
        None,
        _FLIP,
        f"what rates the {_CANDIDATES} best free flips, in place of `gain`",
        usual="gain",
    )
    steps = f"""
        Run tabu search {_LIMITS}.
            {_CHOICE}
    """

    @property
    def _tenure_by_flip(self) -> Size | None:
        """The tenure, if it depends on the flip, and so cannot be drawn in advance."""
        return self.tenure if _FLIP.keys() & self.tenure.names else None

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
        formulas = self.choose, self._tenure_by_flip
        tabu = tabu_list(run, self.tenure, is_drawn=not self._tenure_by_flip)
        settings = tabu, noise, pairs, *self._limits(run, moves)
        if not any(formulas):
            return run.walk(solution, kernels.tabu.search, *settings)
        rules = run.remember((_rules, formulas), lambda: _rules(run, *formulas))
        return run.walk(solution, kernels.tabu_formulas.search, *settings, rules)

    def _limits(self, run: Run, moves: int = UNBOUNDED) -> tuple[int, int]:
        return run.size(self.stagnation, 1), run.size(self.iterations, 1, moves)


@component("RTS", source=SOUZA_RITT, words="tabu search with random flips")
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
            {_CHOICE}
            {{?Make {{p:%}} of the flips at random.}}
    """

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.rule == "window" and (self.choose or self._tenure_by_flip):
            raise InputError("RTS takes `choose`, or a tenure for each flip, only with rule=best.")

    def improve(self, run: Run, solution: Solution) -> Solution:
        if self.rule == "best":
            return self._search(run, solution, noise=self.p)
        settings = tabu_list(run, self.tenure), self.p, math.ceil(run.n / 10), *self._limits(run)
        return run.walk(solution, kernels.tabu_variants.search_in_windows, *settings)


@component("TS2", source="Lü, Glover and Hao 2011", words="tabu search over pairs")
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
            {_CHOICE}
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
