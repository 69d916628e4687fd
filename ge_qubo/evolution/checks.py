"""Looks for cases on which a niche's leader is far behind, and for a safer candidate.

A race meets only some of the cases, and its screen leaves only candidates that are much alike. So
after it the leader runs on the other cases, and so does a *scout*: a good candidate unlike it.
"""

from collections.abc import Sequence
from itertools import chain, islice

from ge_qubo.algorithms.language.trees import parts
from ge_qubo.evolution.population import Niche, Population
from ge_qubo.racing.blocks import Block
from ge_qubo.racing.race import Race
from ge_qubo.racing.safety import Safety
from ge_qubo.racing.sizes import NEARLY

_LEADERS_SHARE = 0.25  # of the runs of a race: the most that its leader may add
_SCOUTS_SHARE = 0.08  # of the niche's runs


class Checks:
    """Those of one niche in one phase, which has `runs`. With `far` None there are none."""

    def __init__(self, population: Population, niche: Niche, runs: int, far: float | None) -> None:
        self._population, self._results, self._niche = population, population.results, niche
        self._far, self._safety = far, Safety(population.results, niche.cases, far)
        self._for_scouts, self._scouted = _SCOUTS_SHARE * runs, 0
        self._scouts: list[str] = []
        self._recalled: set[str] = set()

    def follow(self, race: Race, runs: int, progress: float) -> None:
        """Checks the leader of a finished race, in `runs` at most."""
        if self._far is None or not race.blocks:
            return
        results, leader = self._results, race.standing[0]
        unmet = self._niche.cases - self._safety.shared([leader]).keys()
        blocks = map(results.block, self._population.casebook.covering(unmet, self._niche.elites))
        runs -= self._run(leader, list(blocks), min(runs, int(_LEADERS_SHARE * race.spent)))
        if scout := self._scout(race):
            met = self._safety.shared([leader, scout])
            unmet_blocks = [b[-1] for c, b in self._safety.shared([leader]).items() if c not in met]
            # Half of the scouts' runs are there at once: an early find has time to breed.
            allowed = min(runs, self._for_scouts * min(1, 0.5 + progress) - self._scouted)
            if len(unmet_blocks) <= allowed:
                self._scouted += self._run(scout, unmet_blocks, len(unmet_blocks))
                self._scouts.append(scout)

    def rescuers(self) -> list[str]:
        """A dropped candidate that may be safer than the leader, if that is far behind somewhere.

        That is one which their shared blocks put ahead; or else one that has done well on such a
        case with other seeds, is unlike the leader, and has not been recalled before.
        """
        elites, results, safety = (
            self._population.finalists(self._niche),
            self._results,
            self._safety,
        )
        if not elites or not (weak := set(safety.weak_cases(leader := elites[0]))):
            return []
        others = [t for t in self._niche.entrants if t not in elites and results.costs_on(t, weak)]
        others.sort(key=lambda text: -len(results.costs[text]))
        others.sort(key=lambda text: self._likeness(text, [leader]))
        proven = (text for text in others if safety.ordered([leader, text], 1)[0] == text)
        hopeful = (t for t in others if t not in self._recalled and not safety.weak_cases(t))
        found = list(islice(chain(proven, hopeful), 1))
        self._recalled.update(found)
        return found

    def reserves(self) -> list[str]:
        """For the final: a rescuer, or else a candidate unlike all the elites.

        Where earlier leaders were far behind, the present ones may only have had luck.
        """
        niche, results = self._niche, self._results
        traps = self._population.casebook.traps_among(niche.cases)
        if (found := self.rescuers()) or not traps:
            return found
        elites = self._population.finalists(niche)
        unlike = [text for text in niche.entrants if self._likeness(text, elites) < 1]
        unlike.sort(key=lambda text: -len(results.costs[text]))
        safe = (t for t in unlike if results.costs_on(t, traps) and not self._safety.weak_cases(t))
        return list(islice(safe, 1))

    def _scout(self, race: Race) -> str | None:
        """A candidate that is not far behind the leader, and has yet to meet some of its cases.

        The user's own come first, then those with the fewest components in common with the leader
        and the earlier scouts. Of those, one that is only just nearly as good differs the most.
        """
        far, safety, leader = self._far or 0, self._safety, race.standing[0]
        given = [text for text in self._population.given if text not in self._scouts]
        cases, offers = len(safety.shared([leader])), []
        for text in dict.fromkeys([*given, *race.ranking]):
            shared = safety.shared([text, leader])
            if 0 < len(shared) < cases and (lead := safety.mean_lead(shared, text, leader)) > -far:
                likeness = self._likeness(text, [leader, *self._scouts])
                offers.append((text not in given, likeness, abs(lead + NEARLY * far), text))
        return min(offers)[-1] if offers else None

    def _likeness(self, text: str, others: Sequence[str]) -> float:
        """The largest share of components that a candidate has in common with one of the others."""
        own, *theirs = (
            {part.name for _, part in parts(self._population.candidates[each].algorithm)}
            for each in (text, *others)
        )
        return max(len(own & other) / len(own | other) for other in theirs)

    def _run(self, text: str, blocks: Sequence[Block], most: int) -> int:
        """Gives a candidate results on these blocks, as far as `most` runs allow. Counts those."""
        results = self._results
        results.run(wanted := [(text, b) for b in blocks if results.missing([text], b)][:most])
        for block in blocks:
            if not results.missing([text], block):
                results.share([text], block)
        return len(wanted)
