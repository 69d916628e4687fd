"""A plugin of the second release, with every `w.` call of its manual and what else was new."""

import numpy as np

from ge_qubo.plugin import (
    Acceptance,
    Improvement,
    Search,
    Size,
    Walker,
    choice,
    component,
    count,
    kernel,
    number,
    size,
)


@kernel
def tabu_walk(w: Walker, tenure, moves, flips, seen):
    """Counts each variable's `flips`, and leaves in `seen` what the last move saw."""
    for _ in range(moves):
        free = w.best_free()
        aspiring = w.best_tabu(max(w.best_score - w.score, w.gain(free)))
        i = aspiring if aspiring >= 0 else free
        if w.random() < 0.01:
            i = w.below(w.n)
        expected = w.score + w.gain(i)
        w.flip(i)
        w.forbid(i, tenure)
        flips[i] += 1
        weights = 0
        for _j, weight in w.neighbours(i):
            weights += weight
        seen[0], seen[1], seen[2] = i, w.value(i), weights
        seen[3], seen[4] = w.is_tabu(i), w.score - expected
        w.charge(5)


@component("OLD-TABU")
class OldTabu(Search):
    """Tabu search."""

    tenure: int = count(3, 1, 10, "how long a flip is tabu")
    moves: Size = size("10*n", "moves before it stops")
    mode: str = choice(["plain", "checked"], "whether the walk is checked")
    share: float = number(0.5, 0, 1, "only printed", only_if=lambda self: self.mode == "checked")
    steps = """
        For {moves:move}:
            Forbid the best flip for {tenure:move}{?, and check {share:%}}.
    """

    def improve(self, run, solution):
        moves = run.size(self.moves, 1)
        flips, seen = np.zeros(run.n, np.int64), np.zeros(5, np.int64)
        best = run.walk(solution, tabu_walk, self.tenure, moves, flips, seen)
        if self.mode == "checked":
            last = run.position()
            i, value, weights, is_tabu, error = seen
            assert flips.sum() == moves and best.score >= last.score
            assert np.array_equal(flips % 2 == 1, last.x != solution.x)
            assert (value, is_tabu, error) == (last.x[i], 1, 0)
            assert weights == run.couplings()[[i]].sum()
        return best


@kernel
def last_that_gains(w):
    for i in range(w.n - 1, -1, -1):
        if w.gain(i) > 0:
            return i
    return -1


@component("OLD-LAST")
class OldLast(Improvement):
    steps = "the last flip that gains"

    def rule(self, run):
        return run.rule(last_that_gains)


@component("OLD-ACCEPT")
class OldAccept(Acceptance):
    """Accept a result that is no worse."""

    def accepts(self, run, found, current, past):
        assert past[-1] == current.score
        return found.score >= current.score
