"""A compiled search of your own: tabu search whose tenure falls, as an anneal's temperature does.

ge-qubo solve G14 --plugin examples/kernel_tabu.py -a "ILS(COOLING-TS, RANDOM(GAMMAM))"
"""

from ge_qubo.plugin import Run, Search, Size, Solution, Walker, component, kernel, size


@kernel
def tabu_search(w: Walker, shortest: int, widest: int, moves: int) -> None:
    width, factor = float(widest), (shortest / widest) ** (1 / moves)
    for _ in range(moves):
        free = w.best_free()
        # A tabu flip is allowed if it beats both the best free flip and the best solution.
        aspiring = w.best_tabu(max(w.best_score - w.score, w.gain(free)))
        i = aspiring if aspiring >= 0 else free
        w.flip(i)
        tenure = shortest + w.below(1 + int(width))
        w.forbid(i, min(tenure, w.n - 1))  # so that some flip is always free
        width *= factor


@component("COOLING-TS")
class CoolingTabuSearch(Search):
    """Tabu search that roams with long tenures, and then settles with short ones."""

    shortest: Size = size(5, "the least tenure")
    widest: Size = size("n/4", "the most that is added to it at random, at first")
    moves: Size = size("10*n", "moves before it stops")
    steps = """
        For {moves:move}, as w falls geometrically from {widest} to {shortest}:
            Make the best flip that is not tabu, or a tabu one that beats the best so far.
            Forbid it for {shortest:move}, and up to w more at random.
    """

    def improve(self, run: Run, solution: Solution) -> Solution:
        shortest = run.size(self.shortest, 1, run.n)
        widest = run.size(self.widest, shortest, run.n)
        return run.walk(solution, tabu_search, shortest, widest, run.size(self.moves, 1))
