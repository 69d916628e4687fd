"""Which of a niche's cases separate candidates, and so which blocks its races should run."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import chain, islice, pairwise, zip_longest

from ge_qubo.racing.race import Race
from ge_qubo.racing.results import Results
from ge_qubo.racing.safety import Safety
from ge_qubo.racing.sizes import lead, order

_ALIKE = 5  # equal results that show a case to be solved by all
_REPEATS = 3  # further seeds for a case on which some were far behind
_FINALS_REPEATS = 12  # in a final, for all such cases together if they are few


class Casebook:
    """What the races have shown of each case. Blocks are given by their indices.

    Only candidates that passed the screen count, since a hopeless one is far behind anywhere.
    """

    def __init__(self, results: Results) -> None:
        self.raced: dict[int, None] = {}  # the blocks used so far, oldest first
        self._results = results
        self._contested: set[int] = set()  # where one missed the best result, or constraints
        self._traps: Counter[int] = Counter()  # in how many races a leader was far behind there

    def learn(self, race: Race) -> None:
        self.raced |= dict.fromkeys(block.index for block in race.blocks)
        results = self._results
        self.raced |= {b.index: None for text in race.standing for b in results.costs[text]}
        screened = {each.text for each in race.eliminations if each.rule in ("screen", "failure")}
        serious = [text for text in race.entrants if text not in screened]
        # Ranks see well enough that a candidate is far behind on most cases.
        weak = {text: race.safety.weak_cases(text) for text in race.best_ranked}
        hidden = (own for t, own in weak.items() if 2 * len(own) <= len(race.safety.shared([t])))
        self._traps.update(set(chain.from_iterable(hidden)))
        for text in serious:
            for block, cost in results.costs[text].items():
                case, run = results.case(block), results.quality(text, block)
                if case not in self._contested and (
                    run.value is None or run.broken or order(cost, results.best[case])
                ):
                    self._contested.add(case)

    def separating(self, cases: Collection[int]) -> Collection[int]:
        """Without the cases that all solve alike. If that leaves none, speed decides on all."""
        results = self._results

        def is_solved(case: int) -> bool:
            # Where the screen dropped some, the rest agree only because it chose them.
            blocks = (results.qualities[block].values() for block in results.used[case])
            alike = (runs for runs in blocks if not any(lead(a, b) for a, b in pairwise(runs)))
            return case not in self._contested and sum(map(len, alike)) >= _ALIKE

        return {case for case in cases if not is_solved(case)} or cases

    def new_blocks(self, cases: Iterable[int]) -> Iterator[int]:
        """Blocks that no race has used, in endless rounds. Cases with fewer blocks come first."""
        results = self._results
        unused = [
            (block for block in results.blocks_of(case) if block.index not in self.raced)
            for case in cases
        ]
        for turn in zip(*unused, strict=True):
            needy = sorted(turn, key=lambda block: (len(results.used[results.case(block)]), block))
            yield from (block.index for block in needy)

    def old_blocks(self, cases: Collection[int]) -> Iterator[int]:
        """The blocks of these cases that have been raced on, the latest first."""
        results = self._results
        return (at for at in reversed(self.raced) if results.case(results.block(at)) in cases)

    def for_a_race(
        self, cases: Collection[int], elites: Sequence[str], safety: Safety, length: int
    ) -> list[int]:
        """Up to every other block is on a case where some were far behind; the rest take turns.

        A case on which the leader is far behind comes first, so that the screen keeps the
        newcomers that do well there, and it gets a new seed, which may clear the leader.
        Otherwise the screen begins on a case that is known to separate candidates.
        """
        cases, used = self.separating(cases), self._results.used
        weak = sorted(safety.weak_cases(elites[0]), key=lambda case: (len(used[case]), case))
        traps = dict.fromkeys([*weak, *self.traps_among(cases)])
        # The elites were chosen on the old seeds, and may only have had luck there.
        doubted = [case for case in traps if case in weak or len(used[case]) <= _REPEATS]
        retried = [next(self.new_blocks([case])) for case in doubted[: max(1, length // 6)]]
        known = [at for case in traps for at in islice(self.old_blocks([case]), 1)]
        telling = [*retried, *known][: length // 2]
        old = [at for at in islice(self.old_blocks(cases), length) if at not in telling]
        # The more cases there are, the faster new ones must come round.
        room = length - len(telling)
        fresh = max(min(1 + (len(cases) + 3) // 6, length // 2), room - len(old))
        unused = (at for at in self.new_blocks(cases) if at not in telling)
        least_tried = sorted(
            self._contested.intersection(cases), key=lambda c: (self._runs_on(c), c)
        )
        opening = (at for at in islice(self.new_blocks(least_tried[:1]), 1) if at not in telling)
        new = dict.fromkeys([*opening, *islice(unused, fresh)])
        usual = [*islice(new, fresh), *old][:room]
        turns = zip_longest(telling, usual) if weak else zip_longest(usual, telling)
        return [at for at in chain.from_iterable(turns) if at is not None]

    def covering(self, cases: Collection[int], elites: Sequence[str]) -> list[int]:
        """A block for each case: the one that the best elites have run, or else a new one.

        Cases where some were far behind come first, and those that all solve alike last.
        """
        results, separating = self._results, self.separating(cases)

        def block_for(case: int) -> int:
            if not (blocks := results.used[case]):
                return next(self.new_blocks([case]))
            return max(blocks, key=lambda b: [b in results.costs[text] for text in elites]).index

        others = sorted(cases, key=lambda c: (c not in separating, len(results.used[c]), c))
        return [block_for(case) for case in dict.fromkeys([*self.traps_among(cases), *others])]

    def repeating(self, cases: Collection[int], taken: Collection[int]) -> list[int]:
        """More blocks, besides those `taken`, on the cases where most were far behind.

        A candidate that is far behind there in some runs only may have had luck in one.
        """
        traps, found = self.traps_among(cases)[: 1 + len(cases) // 10], []
        for case in traps:
            blocks = chain(self.old_blocks([case]), self.new_blocks([case]))
            untaken = (at for at in blocks if at not in taken)
            found.append(list(islice(untaken, max(_REPEATS, _FINALS_REPEATS // len(traps)))))
        return list(chain.from_iterable(zip(*found, strict=True)))

    def _runs_on(self, case: int) -> int:
        return sum(len(self._results.qualities[block]) for block in self._results.used[case])

    def traps_among(self, cases: Iterable[int]) -> list[int]:
        """The cases on which leaders were far behind, the most frequent first."""
        traps = (case for case in cases if self._traps[case])
        return sorted(traps, key=lambda case: (-self._traps[case], case))
