"""Solutions made by a vote among good ones."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ge_qubo.algorithms.components.sources import AMINI, PALUBECKIS_2004
from ge_qubo.algorithms.language.component import component
from ge_qubo.algorithms.language.kinds import Constructor, Crossover
from ge_qubo.algorithms.language.parameters import count, number
from ge_qubo.algorithms.runtime.populations.elite import EliteSet
from ge_qubo.algorithms.runtime.prices import NUMPY_CALL
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.solution import Solution

_BY_LOT = "the probability that a value is drawn by its share of the votes, not by majority"


def vote(run: Run, voters: Sequence[Solution], weights: Sequence[int], p: float) -> np.ndarray:
    """Round the weighted mean of the voters: at a half or, with probability p, at a random level.

    Where x and 1 - x score the same, each voter takes the form that is nearer to the first voter.
    """
    run.charge(12 * NUMPY_CALL + 10 * run.n)
    ones = np.zeros(run.n, np.int32)
    for voter, weight in zip(voters, weights, strict=True):
        run.charge(2 * NUMPY_CALL + 0.7 * run.n)
        ones += np.int32(weight) * run.facing(voter, voters[0]).x
    total = sum(weights)
    by_lot = (run.rng.random(run.n) < p) | (2 * ones == total)
    return np.where(by_lot, total * run.rng.random(run.n) < ones, 2 * ones > total)


@component("VOTE", source=AMINI, words="voting")
class VotingCrossover(Crossover):
    """Round a weighted mean of the parents, in which the best counts about twice the worst.

    With two parents and `p=0`, the child is therefore the better one.
    """

    parents: int = count(3, 2, 64, "how many parents a child has")
    p: float = number(0.5, 0, 1, _BY_LOT)
    steps = """
        Let {parents} parents vote on each variable, the better ones with more weight. Take \
            {p:1=a random vote|the majority}{p:0,1=|, or {p:%} of the time a random vote}.
    """

    @property
    def arity(self) -> int:
        return self.parents

    def cross(self, run: Run, parents: Sequence[Solution]) -> Solution:
        weights = range(2 * len(parents), len(parents), -1)
        return run.solution(vote(run, sorted(parents, reverse=True), weights, self.p))


@dataclass
class _Electorate:
    elite: EliteSet
    last_vote: np.ndarray | None = None


@component("MAJORITY", source=PALUBECKIS_2004)
class Majority(Constructor):
    """Give each variable the value that most of the best solutions so far have.

    Until it has been given e solutions, and whenever a vote repeats the last one, it gives a random
    solution instead.
    """

    e: int = count(10, 1, 1000, "the size of the elite set")
    p: float = number(0, 0, 1, _BY_LOT, only_if=lambda self: self.e > 1)
    steps = """
        Give each variable its value in {e:1=the best result|{p:1=a random one|most} of the {e} \
            best results{p:0,1=|, or {p:%} of the time in a random one}}.
        If that repeats the last start, take a random solution instead.
    """

    def construct(self, run: Run, previous: Solution) -> Solution:
        state = run.remember((self, "elite"), lambda: _Electorate(EliteSet(run, self.e)))
        state.elite.add(previous)
        if len(state.elite) < self.e:
            return run.random_solution()
        last, voters = state.last_vote, sorted(state.elite, reverse=True)
        state.last_vote = x = vote(run, voters, [1] * self.e, self.p)
        repeated = last is not None and np.array_equal(x, last)
        return run.random_solution() if repeated else run.solution(x)
