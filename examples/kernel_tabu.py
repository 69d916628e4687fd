"""A compiled search of your own: tabu search whose tenure grows while it finds nothing better.

ge-qubo solve G14 --plugin examples/kernel_tabu.py -a "ILS(GROWING-TS, RANDOM(GAMMAM))"
"""

from ge_qubo.plugin import Run, Search, Size, Solution, Walker, component, kernel, size


@kernel
def tabu_search(w: Walker, shortest: int, longest: int, stagnation: int) -> None:
    idle = 0
    while idle < stagnation:
        best, free = w.best_score, w.best_free()
        # A tabu flip is allowed if it beats both the best free flip and the best solution.
        aspiring = w.best_tabu(max(best - w.score, w.gain(free)))
        i = aspiring if aspiring >= 0 else free
        w.flip(i)
        idle = 0 if w.score > best else idle + 1
        w.forbid(i, shortest + w.below(1 + (longest - shortest) * idle // stagnation))


@component("GROWING-TS")
class GrowingTabuSearch(Search):
    """Tabu search whose tenure grows while it finds nothing better."""

    shortest: Size = size("n/200 + 2", "the tenure just after a new best")
    longest: Size = size("n/8", "the longest tenure, reached as the search stops")
    stagnation: Size = size("10*n", "moves without a new best before it stops")
    steps = """
        Until {stagnation:move brings|moves bring} no new best:
            Make the best flip that is not tabu, or a tabu one that beats the best so far.
            Forbid it for {shortest:move} or, the longer the search stalls, up to {longest}.
    """

    def improve(self, run: Run, solution: Solution) -> Solution:
        shortest = run.size(self.shortest, 0, run.n - 1)  # so that some flip is always free
        longest = run.size(self.longest, shortest, run.n - 1)
        return run.walk(solution, tabu_search, shortest, longest, run.size(self.stagnation, 1))
