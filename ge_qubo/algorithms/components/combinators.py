"""Searches that only pass a solution on to others."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ge_qubo.algorithms.components.racing import Race
from ge_qubo.algorithms.language.component import component
from ge_qubo.algorithms.language.kinds import Search
from ge_qubo.algorithms.language.parameters import Condition, condition
from ge_qubo.algorithms.runtime.enumeration import enumerate_all
from ge_qubo.algorithms.runtime.prices import PYTHON_STEP
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.solution import Solution
from ge_qubo.model.features import FEATURES
from ge_qubo.model.model import MOST_ENUMERATED

_Bounds = Mapping[str, tuple[float, float]]  # what is known of each feature: low <= it < high


@component("SEQ", words="{first} followed by {second}")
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
        # Only as many as were asked for go on: the second search may be costly for each.
        found = sorted(self.first.improve_all(run, solutions), reverse=True)[: len(solutions)]
        return self.second.improve_all(run, found)


@component("EXACT", words="enumeration if small, else {search}")
class Exact(Search):
    """Try every solution of up to 20 variables, if the budget allows, and otherwise search.

    That proves the optimum and ends the run. Inside `CONTRACT` it solves the small problem.
    """

    search: Search
    steps = """
        If there are at most 20 variables and the budget allows, try every solution and stop.
        {search}
    """

    def improve(self, run: Run, solution: Solution) -> Solution:
        return self._optimum(run) or self.search.improve(run, solution)

    def from_scratch(self, run: Run) -> Solution:
        return self._optimum(run) or self.search.from_scratch(run)

    def improve_all(self, run: Run, solutions: Sequence[Solution]) -> list[Solution]:
        found = self._optimum(run)
        return [found] if found else self.search.improve_all(run, solutions)

    def outermost(self) -> Search:
        return self.replace(search=self.search.outermost())

    @staticmethod
    def may_apply(features: Mapping[str, float]) -> bool:
        return features["n"] <= MOST_ENUMERATED

    def _optimum(self, run: Run) -> Solution | None:
        # Having given up once, it would again: the budget only shrinks.
        found = run.remember(Exact, lambda: enumerate_all(run))
        if found and run.original.is_outermost:  # a trial's optimum is its run's too
            run.original.archive.is_complete = True
            run.budget.halt()
        # Ends the run if it was halted. Were the answer free, a loop around it would never end.
        run.charge(PYTHON_STEP if found else 0)
        return found


class _Branch(NamedTuple):
    search: Search
    path: str  # the slots that lead to it, each followed by a full stop
    known: _Bounds


@component("IF", source="Dunning, Gupta and Silberholz 2018")
class Choice(Search):
    """Choose a search by a feature of the instance or the budget."""

    then: Search
    otherwise: Search
    condition: Condition = condition(list(FEATURES), "a feature and its limit")

    @property
    def steps(self) -> str:
        """Nested IFs as one chain of `Else if`, with a condition negated if that avoids nesting."""
        lines: list[str] = []
        choice, path, known = _undecided(_Branch(self, "", {}))
        while isinstance(choice, Choice):
            then, otherwise = map(_undecided, _branches(choice, path, known))
            condition = f"{{{path}condition}}"
            if isinstance(then.search, Choice) and not isinstance(otherwise.search, Choice):
                then, otherwise, condition = otherwise, then, f"{{{path}condition:not}}"
            lines += [f"{'Else if' if lines else 'If'} {condition}:", f"    {{{then.path[:-1]}}}"]
            choice, path, known = otherwise
        last = f"{{{path[:-1]}}}"
        return "\n".join([*lines, "Else:", f"    {last}"]) if lines else last

    def improve(self, run: Run, solution: Solution) -> Solution:
        return self.chosen(run.features).improve(run, solution)

    def improve_all(self, run: Run, solutions: Sequence[Solution]) -> list[Solution]:
        return self.chosen(run.features).improve_all(run, solutions)

    def outermost(self) -> Search:
        return self.replace(then=self.then.outermost(), otherwise=self.otherwise.outermost())

    def holds(self, features: Mapping[str, float]) -> bool:
        feature, limit = self.condition
        return features.get(feature, 0) < limit  # a stored campaign lacks the newer features

    def chosen(self, features: Mapping[str, float]) -> Search:
        return self.then if self.holds(features) else self.otherwise


def leaf_for(algorithm: Search, features: Mapping[str, float]) -> Search:
    """What really runs on an instance with these features."""
    if isinstance(algorithm, Exact):
        leaf = leaf_for(algorithm.search, features)
        return algorithm.replace(search=leaf) if algorithm.may_apply(features) else leaf
    if isinstance(algorithm, Choice):
        return leaf_for(algorithm.chosen(features), features)
    if isinstance(algorithm, Race):
        members = algorithm.members.items()
        return algorithm.replace(**{slot: leaf_for(each, features) for slot, each in members})
    return algorithm


def _branches(choice: Choice, path: str, known: _Bounds) -> tuple[_Branch, _Branch]:
    feature, limit = choice.condition
    low, high = known.get(feature, (0.0, math.inf))  # no feature is negative
    return (
        _Branch(choice.then, f"{path}then.", {**known, feature: (low, min(high, limit))}),
        _Branch(choice.otherwise, f"{path}otherwise.", {**known, feature: (max(low, limit), high)}),
    )


def _undecided(branch: _Branch) -> _Branch:
    """Descends through each IF whose outcome the conditions above it already imply."""
    while isinstance(branch.search, Choice):
        both = _branches(branch.search, branch.path, branch.known)
        possible = [each for each in both if all(low < high for low, high in each.known.values())]
        if len(possible) == 2:
            break
        branch = possible[0]
    return branch
