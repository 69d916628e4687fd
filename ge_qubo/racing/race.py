"""An elitist Friedman race."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from math import inf

from ge_qubo.racing.blocks import FAILED, Block, Cost
from ge_qubo.racing.results import Results
from ge_qubo.racing.statistics import Ranks

FIRST_TEST = 5
_FORESIGHT = 200  # blocks ahead that hints may reach


@dataclass(frozen=True)
class Rules:
    blocks: Sequence[int]  # indices, in the order to be raced
    budget: int  # runs
    keep: int = 1  # at least this many stay to the end
    quota: Callable[[int], float] = lambda blocks: inf  # newcomers that go on after so many blocks
    screen: bool = False  # drop at once those that only fail, and twins


class Race:
    """Compares candidates block by block, dropping those that fall behind.

    An elite's stored results are free, and it stays until the newcomers have run each of the race's
    blocks that it has. Ties go to the candidate that was entered first.
    """

    def __init__(
        self, results: Results, elites: Sequence[str], newcomers: Sequence[str], rules: Rules
    ) -> None:
        self.blocks: list[Block] = []
        self.dropped: list[tuple[str, int]] = []  # worst first, with the blocks it had seen
        self._results, self._rules = results, rules
        self.entrants = [*elites, *newcomers]
        self._alive = list(self.entrants)
        self._ranks = Ranks(len(self._alive))
        self._limit = results.spent + rules.budget
        places = {index: place for place, index in enumerate(rules.blocks, 1)}
        self._safe_until = {
            elite: max((places.get(block.index, 0) for block in results.costs[elite]), default=0)
            for elite in elites
        }

    @property
    def standing(self) -> list[str]:
        """Those still in the race, best first."""
        return [
            self._alive[at]
            for at in sorted(range(len(self._alive)), key=self._ranks.sums.__getitem__)
        ]

    @property
    def ranking(self) -> list[str]:
        return self.standing + [text for text, _ in reversed(self.dropped)]

    def run(self) -> "Race":
        for index in self._rules.blocks:
            block = self._results.block(index)
            missing = self._results.missing(self.standing, block)
            affordable = missing[: self._limit - self._results.spent]
            self._results.run([(text, block) for text in affordable], self._likely_next())
            if affordable != missing:
                break
            self._results.share(self._alive, block)
            self.blocks.append(block)
            self._ranks.add([self._results.costs[text][block] for text in self._alive])
            if self._rules.screen:
                self._drop(self._failing())
                self._drop(self._twins())
            if len(self.blocks) < len(self._rules.blocks):
                self._drop(self._beaten())
                self._drop(self._over_quota())
        return self

    def _failing(self) -> list[str]:
        costs = self._results.costs
        failing = [
            text for text in self._alive if all(costs[text][b] == FAILED for b in self.blocks)
        ]
        return failing if len(failing) < len(self._alive) else []

    def _twins(self) -> list[str]:
        """Those whose every result so far is exactly that of a shorter or older candidate.

        Twins differ only where it does not matter here, such as in a limit that is never reached.
        """
        families: dict[tuple[Cost, ...], list[str]] = {}
        for text in sorted(self._alive, key=lambda text: text.count("(")):
            costs = self._results.costs[text]
            families.setdefault(tuple(costs[block] for block in self.blocks), []).append(text)
        if len(families) == 1:  # these blocks tell nobody apart
            return []
        return [text for family in families.values() for text in family[1:]]

    def _beaten(self) -> list[str]:
        if len(self.blocks) < FIRST_TEST or len(self._alive) <= self._rules.keep:
            return []
        return [self._alive[at] for at in self._ranks.beaten()]

    def _over_quota(self) -> list[str]:
        newcomers = [text for text in self.standing if text not in self._safe_until]
        quota = self._rules.quota(len(self.blocks))
        return [text for place, text in enumerate(newcomers) if place >= quota]

    def _drop(self, texts: list[str]) -> None:
        unsafe = {text for text in texts if self._safe_until.get(text, 0) <= len(self.blocks)}
        places = len(self._alive) - self._rules.keep
        if not unsafe or places <= 0:
            return
        leaving = [text for text in reversed(self.standing) if text in unsafe][:places]
        self.dropped += [(text, len(self.blocks)) for text in leaving]
        gone = set(leaving)
        self._alive = [text for text in self._alive if text not in gone]
        self._ranks = Ranks(len(self._alive))
        for block in self.blocks:
            self._ranks.add([self._results.costs[text][block] for text in self._alive])

    def _likely_next(self) -> Iterator[tuple[str, Block]]:
        """The later runs of this race: those that the present standing predicts, then the rest."""
        standing = self.standing
        elites = [text for text in standing if text in self._safe_until]
        newcomers = [text for text in standing if text not in self._safe_until]
        later = range(
            len(self.blocks) + 1, min(len(self.blocks) + _FORESIGHT, len(self._rules.blocks))
        )
        for predicted in (True, False):
            for place in later:
                block = self._results.block(self._rules.blocks[place])
                quota = int(min(self._rules.quota(place), len(newcomers)))
                texts = elites + newcomers[:quota] if predicted else newcomers[quota:]
                yield from ((text, block) for text in texts)
