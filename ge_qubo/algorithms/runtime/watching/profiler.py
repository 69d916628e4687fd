"""Counting the calls and the work of each component in a run."""

import copy
import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeVar

from ge_qubo.algorithms.language.kinds import Crossover, Search
from ge_qubo.algorithms.language.node import Component
from ge_qubo.algorithms.language.trees import Address
from ge_qubo.algorithms.runtime.budget import Budget
from ge_qubo.trace import Profile, ProfileRow

_C = TypeVar("_C", bound=Component)
# These only call `improve` or `cross`, so those calls are counted in their place.
_LOOPS = (Search.from_scratch, Search.improve_all, Crossover.merge)


@dataclass(slots=True)
class _Count:
    name: str
    calls: int = 0
    work: int = 0  # with that of its children
    running: bool = False


class Profiler:
    """Holds `algorithm`, a copy of the given one that counts what its components do.

    Each run has a copy of its own, with an object for each place. So threads share no count, and
    equal components are counted apart. Components need to know nothing of this.
    """

    def __init__(self, algorithm: Search, budget: Budget) -> None:
        self._budget = budget
        self._counts: dict[Address, _Count] = {}
        self.algorithm = self._counting(algorithm, ())

    def profile(self) -> Profile:
        """A row for each component, in the order of the algorithm's text."""
        totals = {path: count.work for path, count in self._counts.items()}
        if self._counts[()].calls:  # the outermost search also answers for its random starts
            totals[()] = self._budget.spent
        own = dict(totals)
        for path, total in totals.items():
            if path:
                own[path[:-1]] -= total
        return tuple(
            ProfileRow(count.name, count.calls, own[path], path, totals[path])
            for path, count in self._counts.items()
        )

    def _counting(self, original: _C, path: Address) -> _C:
        count = self._counts[path] = _Count(original.name)
        twin = copy.copy(original)
        for slot, child in original.children.items():
            vars(twin)[slot] = self._counting(child, (*path, slot))
        for name in _entries(type(original)):
            method, merges = getattr(twin, name), name == "merge" and original.kind is Crossover
            counted = _counted(method, count, self._budget)
            vars(twin)[name] = _merging(method, counted) if merges else counted
        return twin


def summed(profiles: Sequence[Profile]) -> Profile:
    """The totals over several runs of one algorithm."""
    return tuple(
        rows[0]._replace(
            calls=sum(row.calls for row in rows),
            work=sum(row.work for row in rows),
            total_work=sum(row.total_work for row in rows),
        )
        for rows in zip(*profiles, strict=True)
    )


@cache
def _entries(cls: type) -> set[str]:
    """The ways into a component: the public methods that it, or a base, declares to take `run`."""
    return {
        name
        for base in cls.__mro__
        for name, member in vars(base).items()
        if not name.startswith("_")
        and inspect.isfunction(member)
        and list(inspect.signature(member).parameters)[1:2] == ["run"]
        and name not in getattr(cls, "__dataclass_fields__", ())
        and getattr(cls, name) not in _LOOPS
    }


def _counted(method: Callable[..., Any], count: _Count, budget: Budget) -> Callable[..., Any]:
    def counted(*arguments: Any, **keywords: Any) -> Any:
        if count.running:  # it calls itself, as `flips` does `draw`
            return method(*arguments, **keywords)
        count.calls += 1
        count.running, before = True, budget.spent
        try:
            return method(*arguments, **keywords)
        finally:
            count.running = False
            count.work += budget.spent - before

    return counted


def _merging(plain: Callable[..., Any], counted: Callable[..., Any]) -> Callable[..., Any]:
    """A merge of one solution crosses nothing, so it is no call."""

    def merge(run: Any, population: Any, *arguments: Any, **keywords: Any) -> Any:
        return (counted if len(population) > 1 else plain)(run, population, *arguments, **keywords)

    return merge
