"""Constraint weighting, for any mix of linear constraints."""

from ge_qubo.algorithms.components.constrained import with_flips_beyond
from ge_qubo.algorithms.components.tabu import TabuSearch
from ge_qubo.algorithms.components.traits import KeepsConstraints
from ge_qubo.algorithms.components.variables import HISTORY
from ge_qubo.algorithms.language.component import component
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


@component("WEIGHTING", source="Morris 1993; Luteberget and Sartor 2023; Davies et al. 2024")
class Weighting(Search, KeepsConstraints):
    """Make flips that lessen the weighted violations and cost; at a local optimum, raise weights.

    A constraint's violation is counted in its mean coefficient, and the cost in its mean term.
    Weights begin at 1 and rise by 1. A chain follows a flip by flips that mend what it broke, so it
    can keep a group, carry implied variables along, or mend an equation. A run's first search
    starts from a greedy solution if that is better. With no constraints, this is `STS`.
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
        only_if=lambda self: self.learning > 0,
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
        Weigh the constraints by 1 and the cost by {balance}{memory:1= at first|0=|, or keep \
            {memory:%} of earlier weights}{?, counting any violation as {flat:%} of one more}.
        Until {stagnation:inf=the budget ends|{stagnation:move brings|moves bring} no new best}:
            Of {samples:flip} that would gain, make the best{? by {choose:formula}}; it is then \
                tabu for {tenure:move}{?, and up to {spread} more}.
            {tries:0=|If none gains, try {tries:chain} of up to {chain} flips, each mending what \
                the last broke.}
            If nothing gains, add {raise:none=1|{raise:formula}} to each broken constraint's \
                weight{? w, divided by 1 + {damping}w}{?, and {urgency:%} in proportion to its \
                violation}.
                If none is broken, add {pressure}{? and {growth:%}} to the cost's\
{?; else {insistence} if the cost is no better than the best}.{? Let all fade by {decay:%}.}
                Make the best flip{?, by {escape:formula},} that mends one of \
                    {rows:broken constraint} (sampling those over {long} long) or that \
                    saves{?, or at {noise:%} a random one}.
            {?While the moves meet nothing feasible, give {learning:%} of the work to a search \
                that propagates and learns from dead ends.}
            {?With nothing feasible yet, go on for up to {persistence:%} of the budget.}
    """

    def improve(self, run: Run, solution: Solution) -> Solution:
        if run.model.constraints is None:
            return TabuSearch().improve(run, solution)
        before, moves = run.budget.spent, Weighted.of(run)
        patience, turn = run.size(self.stagnation, 1), _FIRST_TURN
        deadline = before + self.persistence * run.budget.left()
        kinds = Design.__annotations__.items()
        design = Design._make(kind(getattr(self, name)) for name, kind in kinds)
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
        return with_flips_beyond(run, moves.solution(), run.budget.spent - before)

    @staticmethod
    def _learn(run: Run, moves: Weighted, work: float) -> Solution | None:
        if not run.model.hard and moves.is_feasible:
            return None
        learning = Learning.of(run)
        return learning.search(moves.solution(), work) if learning.has_work else None
