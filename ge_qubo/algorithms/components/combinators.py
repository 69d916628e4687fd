"""Searches made of two others."""

from collections.abc import Mapping, Sequence

from ge_qubo.algorithms.language.component import component
from ge_qubo.algorithms.language.kinds import Search
from ge_qubo.algorithms.language.parameters import Condition, condition
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.solution import Solution
from ge_qubo.problem.model import FEATURES


@component("SEQ")
class Sequential(Search):
    """One search, then another from its result."""

    first: Search
    second: Search
    steps = """
        {first}
        {second}
    """

    def improve(self, run: Run, solution: Solution) -> Solution:
        found = self.first.improve(run, solution)
        return max(self.second.improve(run, found), found)

    def improve_all(self, run: Run, solutions: Sequence[Solution]) -> list[Solution]:
        # Only as many as were asked for go on: the second search may be dear for each.
        found = sorted(self.first.improve_all(run, solutions), reverse=True)[: len(solutions)]
        return self.second.improve_all(run, found)


@component("IF", source="Dunning, Gupta and Silberholz 2018")
class Choice(Search):
    """Choose a search by a cheap feature of the instance, as it stands after presolve."""

    then: Search
    otherwise: Search
    condition: Condition = condition(list(FEATURES), "a feature and its limit")
    steps = """
        If {condition}:
            {then}
        Otherwise:
            {otherwise}
    """

    def improve(self, run: Run, solution: Solution) -> Solution:
        return self.chosen(run.model.features).improve(run, solution)

    def improve_all(self, run: Run, solutions: Sequence[Solution]) -> list[Solution]:
        return self.chosen(run.model.features).improve_all(run, solutions)

    def outermost(self) -> Search:
        return self.replace(then=self.then.outermost(), otherwise=self.otherwise.outermost())

    def holds(self, features: Mapping[str, float]) -> bool:
        feature, limit = self.condition
        return features[feature] < limit

    def chosen(self, features: Mapping[str, float]) -> Search:
        return self.then if self.holds(features) else self.otherwise
