"""A plugin of release 0.1.0, with every kind, field and `run.` call of its manual."""

import numpy as np

from ge_qubo.plugin import (
    Constructor,
    Crossover,
    Perturbation,
    Run,
    Search,
    Size,
    Solution,
    Step,
    choice,
    component,
    count,
    number,
    rounds,
    size,
)


@component("OLD-STEP")
class OldStep(Step):
    """Always the same number of flips."""

    steps_: float = number(2.0, 0, 1e9, "how many")

    def draw(self, run: Run) -> float:
        return self.steps_


@component("OLD-KICK")
class OldKick(Perturbation):
    """Flip variables at random."""

    step: Step

    def apply(self, run: Run, solution: Solution) -> Solution:
        flips = self.step.flips(run)
        assert 1 <= flips <= run.n
        kicked = run.flipped(solution, run.rng.choice(run.n, flips, replace=False))
        assert run.distance(solution, kicked) in (flips, run.n - flips)  # a cut has two forms
        return kicked


@component("OLD-START")
class OldStart(Constructor):
    """Set variables to one at random."""

    lambda_: float = number(0.5, 0, 1, "the share of ones")

    def construct(self, run: Run, previous: Solution) -> Solution:
        assert len(previous.x) == run.n
        return run.solution(run.rng.random(run.n) < self.lambda_)


@component("OLD-CROSS")
class OldCross(Crossover):
    """Take each variable from either parent."""

    def cross(self, run: Run, parents) -> Solution:
        first, second = parents
        return run.solution(np.where(run.rng.random(run.n) < 0.5, first.x, second.x))


@component("OLD-SEARCH")
class OldSearch(Search):
    """Breed, kick and climb.

    This paragraph is no part of the explanation.
    """

    constructor: Constructor
    crossover: Crossover
    perturbation: Perturbation
    search: Search
    k: int = count(3, 1, 100, "climbs in a round")
    mode: str = choice(["fast", "slow"], "whether the search is skipped")
    depth: Size = size("n/10", "more climbs")
    price: int = 1000
    rounds: Size = rounds()

    def improve(self, run: Run, solution: Solution) -> Solution:
        assert isinstance(run.rng, np.random.Generator)
        assert run.variables is None or len(run.variables) == run.n
        assert run.remember("old", list) is run.remember("old", list)
        assert 2 <= run.size(self.depth, 2, 5) <= 5
        best = max(solution, run.random_solution())
        for _ in run.rounds(self.rounds):
            run.charge(self.price)
            child = self.crossover.cross(run, [best, self.constructor.construct(run, best)])
            child = self.perturbation.apply(run, child)
            for _ in range(self.k):
                gains = run.gains(child)
                place = int(np.argmax(gains))
                score, gain = child.score, gains[place]
                child = run.flipped(child, [place])
                assert child.score == score + gain
            if self.mode == "slow":
                child = self.search.improve(run, child)
            worse, best = sorted([best, child])
            assert worse.score <= best.score
        return best
