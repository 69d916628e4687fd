"""The kinds of component. A new component derives from one and defines its abstract method."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ge_qubo.algorithms.language.node import Component

if TYPE_CHECKING:
    from ge_qubo.algorithms.runtime.populations.elite import EliteSet
    from ge_qubo.algorithms.runtime.run import Run
    from ge_qubo.algorithms.solution import Solution
    from ge_qubo.kernels.layout import Rule


class Search(Component):
    """Takes a solution to a better one. Any search is a whole algorithm."""

    @abstractmethod
    def improve(self, run: Run, solution: Solution) -> Solution:
        """The best solution found from `solution`."""

    def from_scratch(self, run: Run) -> Solution:
        """The best solution found where no start is given."""
        return self.improve(run, run.random_solution())

    def improve_all(self, run: Run, solutions: Sequence[Solution]) -> list[Solution]:
        """Search from the solutions of a population, in turn or side by side as replicas.

        Gives at least one result. Some starts go untried if they would take more than half of the
        remaining budget, which the population needs for breeding.
        """
        halfway, results = (1 + run.budget.used()) / 2, []
        for solution in solutions:
            results.append(self.improve(run, solution))
            if run.budget.used() > halfway:
                break
        return results

    def outermost(self) -> Search:
        """This search as it runs at the top, where it goes on until the budget ends."""
        return self.replace(**self.outermost_settings)

    @property
    def outermost_settings(self) -> dict[str, Any]:
        """The values that some parameters take at the top, whatever the text says."""
        return {"rounds": "inf"} if "rounds" in self.declared else {}

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """What a notebook displays. `str` gives the canonical text, with every parameter."""
        from ge_qubo.algorithms.language.printing import as_brief_tree  # which imports this module

        printer.text(as_brief_tree(self))


class Improvement(Component):
    """Chooses one improving flip."""

    @abstractmethod
    def rule(self, run: Run) -> Rule:
        """The choice, as the kernels make it."""


class Step(Component):
    """Says how many variables a perturbation flips."""

    @abstractmethod
    def draw(self, run: Run) -> float:
        """A number of flips, which `flips` rounds and clamps."""

    def flips(self, run: Run) -> int:
        return int(min(max(self.draw(run), 1), run.n))


class Perturbation(Component):
    """Moves a solution away from its local optimum."""

    @abstractmethod
    def apply(self, run: Run, solution: Solution) -> Solution:
        """A solution some way from `solution`."""

    def apply_among(self, run: Run, solution: Solution, elite: EliteSet) -> Solution:
        """The same, under a template that keeps an elite set."""
        return self.apply(run, solution)


class Acceptance(Component):
    """Says whether an iterated search goes on from a new result, or from the one it had."""

    @abstractmethod
    def accepts(self, run: Run, found: Solution, current: Solution, past: Sequence[int]) -> bool:
        """`past` has the current solution's score in each of the latest rounds, this one last."""


class Constructor(Component):
    """Builds a solution, one variable at a time."""

    @abstractmethod
    def construct(self, run: Run, previous: Solution) -> Solution:
        """A new solution. Most constructors ignore the previous one."""


class Crossover(Component):
    """Makes a child from parents."""

    @property
    def arity(self) -> int:
        return 2

    @abstractmethod
    def cross(self, run: Run, parents: Sequence[Solution]) -> Solution:
        """The child of two to `arity` parents."""

    def merge(self, run: Run, population: Sequence[Solution]) -> Solution:
        """Fold a population into one solution, in a knock-out of families."""
        alive = sorted(population, reverse=True)
        while len(alive) > 1:
            count = -(-len(alive) // self.arity)
            families = [alive[first::count] for first in range(count)]
            alive = [max(self.cross(run, f), *f) if len(f) > 1 else f[0] for f in families]
        return alive[0]
