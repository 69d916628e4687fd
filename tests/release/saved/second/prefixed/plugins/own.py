"""Components under names that the second release left to users."""

from ge_qubo.plugin import Search, component


@component("EXACT")
class Twice(Search):
    """Search twice."""

    search: Search

    def improve(self, run, solution):
        return self.search.improve(run, self.search.improve(run, solution))


@component("BLS")
class Restart(Twice):
    """Search from a random solution."""

    def improve(self, run, solution):
        return self.search.improve(run, run.random_solution())
