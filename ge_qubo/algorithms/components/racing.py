"""Trying several searches on the instance at hand."""

from typing import NamedTuple

from ge_qubo.algorithms.language.component import component
from ge_qubo.algorithms.language.kinds import Search
from ge_qubo.algorithms.language.parameters import count, number
from ge_qubo.algorithms.runtime.prices import PYTHON_STEP
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.solution import Solution

_MOST_SHARE = 0.5  # of the budget, for trials that had to be lengthened


class _Standing(NamedTuple):
    finalists: list[Search]  # the leader first
    best: Solution
    turn: float  # work


@component("RACE", source="Jamieson and Talwalkar 2016", words="a race of ...")
class Race(Search):
    """Try each of two to six searches for a share of the budget, and give the rest to the best.

    The better solution leads, or else the one found sooner. The finalists then take turns from the
    best solution of all, the leader first, and each goes on for as long as its turns improve on it.
    A trial or a turn is a budget of its own, so an anneal of `length=1` fits into it. A single
    finalist has the whole rest. Only a run's first call makes the trials.

    On a small budget, trials are lengthened until they can tell something, and only as many
    searches are tried as then fit, in their order. So put first the one to run if there is no race.
    """

    first: Search
    second: Search
    third: Search | None = None
    fourth: Search | None = None
    fifth: Search | None = None
    sixth: Search | None = None
    trial: float = number(0.05, 1e-6, 0.5, "each one's share of the budget that is left")
    finalists: int = count(2, 1, 6, "how many go on")
    turn: float = number(
        0.2, 1e-6, 1, "the share for each of their turns", only_if=lambda self: self.finalists > 1
    )

    @property
    def members(self) -> dict[str, Search]:
        return {slot: each for slot, each in self.children.items() if isinstance(each, Search)}

    @property
    def steps(self) -> str:
        trials = "".join(f"    The {slot}:\n        {{{slot}}}\n" for slot in self.children)
        some = "them" if self.finalists == len(self.members) else "the best {finalists}"
        return (
            f"The first time, try each of these searches for {{trial:%}} of the budget:\n{trials}"
            "{finalists:1=Give the rest of the budget to the one that did best, from the best "
            f"solution of all.|Let {some} take turns of {{turn:%}} of the budget, the leader "
            "first, from the best solution of all. One that improves on it has the next turn too.}"
        )

    def improve(self, run: Run, solution: Solution) -> Solution:
        is_first = not run.remembers((Race, id(self)))
        finalists, best, turn = run.remember((Race, id(self)), lambda: self._race(run, solution))
        if len(finalists) == 1:
            return finalists[0].improve(run, best if is_first else solution)
        for search in finalists:
            before = None
            while before is None or run.best > before:
                before, left = run.best, run.budget.left()
                _search_for(run, search, before, turn if left > 1.5 * turn else left)
        return run.best

    def outermost(self) -> Search:
        return self.replace(**{slot: each.outermost() for slot, each in self.members.items()})

    def _race(self, run: Run, start: Solution) -> _Standing:
        left, shortest = run.budget.left(), _shortest_trial(run)
        members = list(self.members.values())
        if self.trial * left < shortest:
            members = members[: max(1, int(_MOST_SHARE * left / shortest))]
        if len(members) == 1:
            return _Standing(members, start, left)
        ranked = _ranked(run, members, start, max(self.trial * left, shortest))
        finalists = [search for search, _ in ranked[: self.finalists]]
        return _Standing(finalists, max(start, ranked[0][1]), max(self.turn * left, shortest))


def _shortest_trial(run: Run) -> float:
    """The work to set a search up, which scores a few solutions, and then to make 50 sweeps."""
    # The feature counts a long declared row as a clique, which a search on rows never pays for.
    sweep = min(run.budget.nominal_size / run.features["sweeps"], run.scoring_price)
    return 100_000 + 6 * run.scoring_price + 50 * sweep


def _ranked(
    run: Run, members: list[Search], start: Solution, work: float
) -> list[tuple[Search, Solution]]:
    """Each search with the best that it finds from the start, the leader first."""
    trials: list[tuple[tuple[float, int, int], Search, Solution]] = []
    for search in members:
        before, own = run.budget.spent, run.twin()
        _search_for(own, search, start, work)
        found_at = max(0, own.archive.records[-1][0] - before)  # the fallback's record is at 0
        trials.append(((own.best.violation, -own.best.score, found_at), search, own.best))
    return [(search, best) for _, search, best in sorted(trials, key=lambda trial: trial[0])]


def _search_for(run: Run, search: Search, start: Solution, work: float) -> None:
    """From the start and then from scratch, on a budget of so much work."""
    run.charge(PYTHON_STEP)  # so that the turns end even if the rest of the budget buys nothing
    with run.budget.portion(work):
        search.improve(run, run.solution(start.x))
        while True:
            search.from_scratch(run)
