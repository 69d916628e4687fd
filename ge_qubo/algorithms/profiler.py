"""Counting the calls and the work of each component in a run."""

import copy
import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any, NamedTuple, TypeVar

from ge_qubo.algorithms.components.combinators import Choice, Exact
from ge_qubo.algorithms.language.kinds import Crossover, Search
from ge_qubo.algorithms.language.node import Component
from ge_qubo.algorithms.language.settling import settled
from ge_qubo.algorithms.language.trees import Address, parts
from ge_qubo.algorithms.runtime.budget import Budget
from ge_qubo.trace import Profile, ProfileRow

_C = TypeVar("_C", bound=Component)
# These only call `improve` or `cross`, so those calls are counted in their place.
_LOOPS = (Search.from_scratch, Search.improve_all, Crossover.merge)


@dataclass(slots=True)
class _Count:
    calls: int = 0
    work: int = 0  # with that of its children
    running: bool = False


class Profiler:
    """Holds `algorithm`, a copy of the given one that counts what its components do.

    Each run has a copy of its own, with an object for each place. So threads share no count, and
    equal components are counted apart. Components need to know nothing of this.

    With the `features` of a run, the copy is as it runs there: outermost, with its formulas
    settled, and without the IFs around its branch. A long portfolio then costs no more than that.
    """

    def __init__(
        self, algorithm: Search, budget: Budget, features: Mapping[str, float] | None = None
    ) -> None:
        self._budget, self._idle_rows = budget, _idle_rows(_Same(algorithm))
        self._counts: dict[Address, _Count] = {}
        self.algorithm = (
            self._deciding(algorithm, (), features) if features else self._counting(algorithm, ())
        )

    def profile(self) -> Profile:
        """A row for each component, in the order of the algorithm's text."""
        totals = {path: count.work for path, count in self._counts.items()}
        if self._counts[()].calls:  # the outermost search also answers for its random starts
            totals[()] = self._budget.spent
        own, rows = dict(totals), self._idle_rows.copy()
        for path, total in totals.items():
            if path:
                own[path[:-1]] -= total
        for path, count in self._counts.items():
            name = rows[path].component
            rows[path] = ProfileRow(name, count.calls, own[path], path, totals[path])
        return tuple(rows.values())

    def _deciding(self, search: Search, path: Address, features: Mapping[str, float]) -> Search:
        if isinstance(search, Choice):
            slot = "then" if search.holds(features) else "otherwise"
            branch = self._deciding(getattr(search, slot), (*path, slot), features)
            self._counts[path] = self._counts[*path, slot]
            return branch
        if isinstance(search, Exact):
            inner = self._deciding(search.search, (*path, "search"), features)
            return self._twin(search, path, {"search": inner})
        return self._counting(settled(search, features).outermost(), path)

    def _counting(self, original: _C, path: Address) -> _C:
        children = original.children.items()
        twins = {slot: self._counting(child, (*path, slot)) for slot, child in children}
        return self._twin(original, path, twins)

    def _twin(self, original: _C, path: Address, children: Mapping[str, Component]) -> _C:
        count = self._counts[path] = _Count()
        twin = copy.copy(original)
        vars(twin).update(children)
        for name in _entries(type(original)):
            method, merges = getattr(twin, name), name == "merge" and original.kind is Crossover
            counted = _counted(method, count, self._budget)
            vars(twin)[name] = _merging(method, counted) if merges else counted
        return twin


class _Same(NamedTuple):
    """An algorithm as a cache's key. Hashing its whole tree would take as long as walking it."""

    algorithm: Search

    def __hash__(self) -> int:
        return id(self.algorithm)


@lru_cache(maxsize=16)
def _idle_rows(key: _Same) -> dict[Address, ProfileRow]:
    return {path: ProfileRow(part.name, 0, 0, path, 0) for path, part in parts(key.algorithm)}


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
