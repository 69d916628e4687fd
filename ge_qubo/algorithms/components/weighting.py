"""Constraint weighting, for any mix of linear constraints."""

from ge_qubo.algorithms.components.constrained import by_flips, is_too_short_for_rows
from ge_qubo.algorithms.components.doubt import Doubt
from ge_qubo.algorithms.components.tabu import TabuSearch
from ge_qubo.algorithms.components.traits import KeepsConstraints
from ge_qubo.algorithms.components.variables import HISTORY
from ge_qubo.algorithms.language.component import component
from ge_qubo.algorithms.language.effects import is_off
from ge_qubo.algorithms.language.kinds import Search
from ge_qubo.algorithms.language.parameters import count, formula, number, size
from ge_qubo.algorithms.language.sizes import UNBOUNDED, Formula, Size
from ge_qubo.algorithms.runtime.neighbourhoods.learning import Learning
from ge_qubo.algorithms.runtime.neighbourhoods.weighted import LONGEST_CHAIN, Weighted
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.solution import Solution
from ge_qubo.kernels.weighting.ledger import Design

_FIRST_TURN = 5e6  # units, for the flips and the learning together; each turn is half as long again
_MOVE = {
    "gain": "what a move gains in the weighted violations and cost",
    **HISTORY,
    "cost": "what a move adds to the cost, in mean terms",
    "relief": "what a move gains in the weighted violations alone",
    "constraints": "how many constraints the variable is in",
}
_ROW = {
    "weight": "the broken constraint's weight",
    "excess": "a constraint's violation, in its mean coefficient",
    "length": "how many variables a constraint has",
    "broken": "how many constraints are broken",
    "idle": HISTORY["idle"],
}


@component(
    "WEIGHTING",
    source="Morris 1993; Luteberget and Sartor 2023; Davies et al. 2024",
    words="constraint weighting",
)
class Weighting(Search, KeepsConstraints):
    """Make flips that lessen the weighted violations and cost; at a local optimum, raise weights.

    A constraint's violation is counted in its mean coefficient, and the cost in its mean term.
    Weights begin at 1 and rise by 1. A chain follows a flip by flips that mend what it broke, so it
    can keep a group, carry implied variables along, or mend an equation. A run's first search
    starts from a greedy solution if that is better. With no constraints, or too small a budget to
    set them up, this is `STS`.
    """

    samples: int = count(50, 1, 1e6, "how many gaining flips a move is chosen from")
    rows: int = count(3, 1, 1000, "how many broken constraints offer flips at a local optimum")
    tenure: int = count(2, 0, 1e6, "the fewest moves for which a flipped variable is tabu")
    spread: int = count(10, 0, 1e6, "the most that are added to those at random")
    noise: float = number(0, 0, 1, "the share of local optima that are left by a random flip")
    flat: float = number(0, 0, 1, "how far any violation counts as 1, whatever its size")
    decay: float = number(0, 0, 1, "the share by which all weights fade at each local optimum")
    damping: float = number(0, 0, 100, "a weight w rises by 1 / (1 + damping w)")
    urgency: float = number(0, 0, 1, "how far a rise is in proportion to the violation")
    balance: float = number(0, 0, 1e6, "the cost's first weight")
    pressure: float = number(1, 0, 1e6, "its rise at a feasible local optimum")
    growth: float = number(0, 0, 10, "the share of itself that it rises by besides")
    insistence: float = number(0, 0, 1e6, "its rise at an infeasible one no cheaper than the best")
    tries: int = count(1, 0, 1000, "chains that are tried before weights rise")
    chain: int = count(
        8, 2, LONGEST_CHAIN, "the most flips in one", only_if=lambda self: self.tries > 0
    )
    long: int = count(500, 1, 1e9, "a constraint with more variables is only sampled")
    learning: float = number(
        0.3, 0, 0.99, "the share of work for clause learning, while flips meet nothing feasible"
    )
    stagnation: Size = size("100*n", "moves without a new best before it stops")
    persistence: float = number(
        0,
        0,
        1,
        "the share of the budget for which it goes on regardless, until it is feasible",
        only_if=lambda self: self.learning > 0 and not is_off(self.stagnation),
    )
    memory: float = number(1, 0, 1, "the share of the weights that a later search keeps")
    choose: Formula | None = formula(
        None, _MOVE, "what rates the gaining flips, in place of `gain`", usual="gain"
    )
    escape: Formula | None = formula(
        None, _MOVE, "the same at a local optimum, and for a chain's first flip", usual="gain"
    )
    raise_: Formula | None = formula(None, _ROW, "a factor on a weight's rise", usual="1")
    steps = """
        Give each constraint a weight of 1, and the cost a weight of {balance}{memory:1=, unless \
            an earlier search has left its weights|0=|, but keep {memory:%} of the weights that an \
            earlier search has left}. A flip gains if it lowers the weighted sum of the cost and \
            the {flat:1=broken constraints|violations}.{flat:0,1=| A violation of size v counts \
            as {flat} + (1 - {flat})v.}
        Until {stagnation:inf=the budget ends|{stagnation:move brings|moves bring} no new best}:
            Sample {samples:flip} that would gain, and make the best{? by {choose:formula}}. It is \
                then tabu for {tenure:move}{?, and up to {spread} more}.
            {tries:0=|If none gains, try {tries:chain} of up to {chain} flips, each mending what \
                the last broke.}
            If nothing gains, add {raise:none=1|{raise:formula}} to the weight of each broken \
                constraint.{? Divide that rise by 1 + {damping}w, where w is the weight.}{? Make \
                {urgency:%} of the rise proportional to the violation.}
                If none is broken, raise the cost's weight by {pressure}{? plus {growth:%}}.{? If \
                    some are, and the cost is no lower than the best solution's, raise it by \
                    {insistence}.}{? Let all weights fade by {decay:%}.}
                Draw {rows:broken constraint}, and make the best flip that helps one{?, or \
                    {noise:%} of the time a random one}; if none is broken, the best that lowers \
                    the cost.{? Rate these flips by {escape:formula}.} In a constraint of over \
                    {long:variable}, look only at a sample.
            {?While the moves meet nothing feasible, give {learning:%} of the work to a \
                backtracking search with clause learning.}
            {?While nothing feasible has been found, do not stop before {persistence:%} of the \
                budget is spent.}
    """

    @property
    def outermost_settings(self) -> dict[str, float]:
        """A search that never stops has no later one to leave its weights to."""
        return {"memory": 1} if is_off(self.stagnation) else {}

    def improve(self, run: Run, solution: Solution) -> Solution:
        if run.model.constraints is None:
            return TabuSearch().improve(run, solution)
        if is_too_short_for_rows(run):
            return by_flips(run, solution)
        Doubt.of(run).before(run, solution)
        before, moves = run.budget.spent, Weighted.of(run)
        patience, turn = run.size(self.stagnation, 1), _FIRST_TURN
        deadline = before + self.persistence * run.budget.left()
        kinds = Design.__annotations__.items()
        design = Design._make(kind(getattr(self, name)) for name, kind in kinds)
        if not self.tries:  # a pair that mends an equation still begins a chain
            design = design._replace(chain=self.defaults["chain"])
        rules = moves.rules(self.choose, self.escape, self.raise_)
        moves.prepare(self.flat, self.long, self.balance, self.memory, solution)
        with moves.rescuing():
            while self.learning:
                met, work = moves.feasible_states, (1 - self.learning) * turn
                persists = not moves.is_feasible and run.budget.spent < deadline
                has_ended = moves.search(design, UNBOUNDED if persists else patience, work, rules)
                is_stuck = moves.feasible_states == met and not (has_ended and moves.is_feasible)
                if is_stuck and (found := self._learn(run, moves, self.learning * turn)):
                    moves.enter(found)
                elif has_ended:
                    break
                turn *= 1.5
            else:
                moves.search(design, patience, rules=rules)
        return Doubt.of(run).after(run, moves.solution(), run.budget.spent - before)

    @staticmethod
    def _learn(run: Run, moves: Weighted, work: float) -> Solution | None:
        if not run.model.hard and moves.is_feasible:
            return None
        learning = Learning.of(run)
        return learning.search(moves.solution(), work) if learning.has_work else None
