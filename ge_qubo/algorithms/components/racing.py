"""Trying several searches on the instance at hand."""

from ge_qubo.algorithms.language.component import component
from ge_qubo.algorithms.language.kinds import Search
from ge_qubo.algorithms.language.parameters import choice, count, number
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.solution import Solution

_MOST_SHARE = 0.8  # of the budget, for trials that had to be lengthened


@component("RACE", source="Jamieson and Talwalkar 2016", words="a race of ...")
class Race(Search):
    """Try each of two to six searches for a share of the budget, and give the rest to the leader.

    The better solution leads, or else the one found sooner. A trial is a budget of its own, so an
    anneal of `length=1` fits into it. The leader goes on from the best solution of all.

    On a small budget, trials are lengthened until they can tell something, and only as many
    searches are tried as then fit, in their order. So put first the one to run if there is no race.
    """

    first: Search
    second: Search
    third: Search | None = None
    fourth: Search | None = None
    fifth: Search | None = None
    sixth: Search | None = None
    trial: float = number(0.04, 1e-6, 0.5, "each one's share of the budget that is left")
    finalists: int = count(2, 1, 6, "how many get a second trial")
    final: float = number(
        0.1, 1e-6, 0.5, "the share for each of those", only_if=lambda self: self.finalists > 1
    )
    origin: str = choice(
        ["own", "best"],
        "whether a second trial starts from its own best solution, or the best of all",
        only_if=lambda self: self.finalists > 1,
    )

    @property
    def steps(self) -> str:
        trials = "".join(f"    The {slot}:\n        {{{slot}}}\n" for slot in self.children)
        return (
            f"Try each of these searches, on a budget of {{trial:%}} of the whole:\n{trials}"
            "{finalists:1=|Try the best {finalists} for {final:%} more each, from "
            "{origin:own=their own best solutions|the best solution of all}.}\n"
            "Give the rest of the budget to the one that did best, from the best solution of all."
        )

    def improve(self, run: Run, solution: Solution) -> Solution:
        """Only a run's first call races. Later ones go straight to the leader."""
        is_first = not run.remembers((Race, id(self)))
        leader, best = run.remember((Race, id(self)), lambda: self._race(run, solution))
        return leader.improve(run, best if is_first else solution)

    def outermost(self) -> Search:
        members = self.children.items()
        return self.replace(**{slot: each.outermost() for slot, each in members})  # type: ignore[attr-defined]

    def _race(self, run: Run, start: Solution) -> tuple[Search, Solution]:
        left = run.budget.left()
        members = [each for each in self.children.values() if isinstance(each, Search)]
        shortest = _shortest_trial(run)
        if self.trial * left < shortest:
            members = members[: max(1, int(_MOST_SHARE * left / shortest))]
        if len(members) == 1:
            return members[0], start
        ranked = _ranked(run, [(each, start) for each in members], max(self.trial * left, shortest))
        best = max(start, ranked[0][1])
        if self.finalists > 1 and self.final * left >= shortest:
            finalists = ranked[: self.finalists]
            starts = [(each, own if self.origin == "own" else best) for each, own in finalists]
            ranked = _ranked(run, starts, self.final * left)
        return ranked[0][0], max(best, ranked[0][1])


def _shortest_trial(run: Run) -> float:
    """The work to set a search up, which scores a few solutions, and then to make 50 sweeps."""
    # The feature counts a long declared row as a clique, which a search on rows never pays for.
    sweep = min(run.budget.nominal_size / run.features["sweeps"], run.scoring_price)
    return 100_000 + 6 * run.scoring_price + 50 * sweep


def _ranked(
    run: Run, entrants: list[tuple[Search, Solution]], work: float
) -> list[tuple[Search, Solution]]:
    """Each search with the best that it finds from its start, the leader first."""
    trials: list[tuple[tuple[float, int, int], Search, Solution]] = []
    for search, start in entrants:
        before, own = run.budget.spent, run.twin()
        with run.budget.portion(work):
            search.improve(own, own.solution(start.x))
            while True:
                search.from_scratch(own)
        found_at = max(0, own.archive.records[-1][0] - before)  # the fallback's record is at 0
        trials.append(((own.best.violation, -own.best.score, found_at), search, own.best))
    return [(search, best) for _, search, best in sorted(trials, key=lambda trial: trial[0])]
