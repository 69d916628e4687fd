"""An elitist Friedman race (Birattari et al. 2002; López-Ibáñez et al. 2016), after a screen."""

from collections.abc import Collection, Container, Iterator, Sequence
from dataclasses import dataclass, field, replace

from ge_qubo.racing.blocks import FAILED, Block
from ge_qubo.racing.duplicates import duplicates
from ge_qubo.racing.elimination import Elimination, Rule
from ge_qubo.racing.results import Results
from ge_qubo.racing.safety import Safety
from ge_qubo.racing.settings import RaceSettings
from ge_qubo.racing.statistics import Ranks

_FORESIGHT = 200  # how many blocks ahead idle workers may be told to run
_TESTS = 100  # after this many blocks, a test comes only each time the blocks grow by 1%
_RETRIES = 4  # blocks that the final gives a case on which a leader seems far behind


@dataclass(frozen=True)
class Rules:
    blocks: Sequence[int]  # indices, in the order to be raced
    budget: int  # runs
    settings: RaceSettings = field(default_factory=RaceSettings)
    keep: int = 1  # at least this many stay to the end
    quotas: Sequence[int] = ()  # the screen: how many newcomers go on after each of its blocks
    trial: int = 0  # blocks that every elite runs before it may be dropped
    given: Container[str] = ()  # the user's own candidates
    cases: Collection[int] = ()  # those that the race is about, if not all
    final: bool = False  # a last test may leave only one, and twins stay
    covered: int = 0  # of a final: the blocks after which it has met every case


class Race:
    """Compares candidates block by block, dropping those that fall behind.

    An elite's stored results are free, and it stays until the newcomers have run each of the race's
    blocks that it has. Ties go to the candidate that was entered first. Ranks decide, but one
    with fewer disasters goes ahead of one that is only a little better; see `Safety.ordered`.
    """

    def __init__(
        self, results: Results, elites: Sequence[str], newcomers: Sequence[str], rules: Rules
    ) -> None:
        self.entrants = [*elites, *newcomers]
        self.blocks: list[Block] = []
        self.eliminations: list[Elimination] = []  # worst first
        self._results, self._rules = results, rules
        cases = rules.cases or range(results.instances * results.levels)
        self.safety = Safety(results, cases, rules.settings.far_behind or None)
        self._plan = list(rules.blocks)
        self._alive = list(self.entrants)
        self._ranks = Ranks(len(self._alive))
        self._limit = results.spent + rules.budget
        self.spent = 0  # runs
        places = {index: place for place, index in enumerate(rules.blocks, 1)}
        self._safe_until = {
            elite: max([rules.trial, *(places.get(each.index, 0) for each in results.costs[elite])])
            for elite in elites
        }

    @property
    def standing(self) -> list[str]:
        """Those still in the race, best first."""
        return self.safety.ordered(self._by_ranks(), len(self._alive))

    @property
    def ranking(self) -> list[str]:
        return self.standing + [each.text for each in reversed(self.eliminations)]

    @property
    def best_ranked(self) -> list[str]:
        """Those that ranks alone would keep."""
        return self._by_ranks()[: self._rules.keep]

    def run(self) -> "Race":
        rules = self._rules
        while self._run_block():
            self._drop_failures()
            if len(self.blocks) <= len(rules.quotas):
                self._screen()
                continue
            if rules.settings.screen and not rules.final:
                self._drop_duplicates()
            if len(self.blocks) % (1 + len(self.blocks) // _TESTS) == 0:
                self._test(rules.keep)
        if rules.final:
            self._test(keep=1)
        return self

    def _by_ranks(self) -> list[str]:
        order = sorted(range(len(self._alive)), key=self._ranks.sums.__getitem__)
        return [self._alive[at] for at in order]

    def _retry_a_doubt(self) -> None:
        """Puts a further seed next, on a case where only one of the leaders seems far behind."""
        ranked = self._by_ranks()
        disasters, shared = self.safety.disasters(ranked), self.safety.shared(ranked)
        leaders = [disasters[text] for text in (ranked[0], *self.safety.ordered(ranked, 2)[:2])]
        doubts = [
            case
            for case, blocks in shared.items()
            if len(blocks) < _RETRIES and len({own.count(case) for own in leaders}) > 1
        ]
        if doubts:
            case, done = min(doubts, key=lambda case: len(shared[case])), len(self.blocks)
            index = next(b.index for b in self._results.blocks_of(case) if b not in shared[case])
            self._plan[done:] = [index, *(at for at in self._plan[done:] if at != index)]

    def _run_block(self) -> bool:
        """Runs and ranks the next block. False if there is none, or the budget ends within it."""
        rules, done = self._rules, len(self.blocks)
        if done == len(self._plan):
            return False
        if rules.final and rules.covered <= done <= _RETRIES * rules.covered:
            self._retry_a_doubt()
        block = self._results.block(self._plan[done])
        missing = self._results.missing(self._by_ranks(), block)
        affordable = missing[: self._limit - self._results.spent]
        self._results.run([(text, block) for text in affordable], self._likely_next())
        self.spent += len(affordable)
        if affordable != missing:
            return False
        self._results.share(self._alive, block)
        self.blocks.append(block)
        self._rank(block)
        return True

    def _screen(self) -> None:
        """Drops the newcomers beyond this block's quota, by their ranks and with no test."""
        newcomers = [text for text in self._by_ranks() if text not in self._safe_until]
        quota = self._rules.quotas[len(self.blocks) - 1]
        leaving = self.safety.ordered(newcomers, quota)[quota:]
        self._drop([self._leaving(text, "screen") for text in leaving], self._rules.keep)

    def _test(self, keep: int) -> None:
        """Drops those that are significantly worse than the best, unless safety puts them ahead."""
        settings = self._rules.settings
        if len(self.blocks) >= settings.first_test and len(self._alive) > keep:
            p_value, beaten = self._ranks.test(settings.alpha)
            if not beaten:
                return
            ranked = self._by_ranks()
            leaders = self.safety.ordered(ranked, keep)[:keep]
            spared = {text for at, text in enumerate(leaders) if ranked.index(text) > at}
            texts = (self._alive[at] for at in beaten)
            leaving = [self._leaving(text, "friedman") for text in texts if text not in spared]
            self._drop([replace(each, p_value=p_value) for each in leaving], keep)

    def _drop_failures(self) -> None:
        """Drops those whose runs have all failed, unless everybody's have."""
        costs = self._results.costs
        failed = [t for t in self._alive if all(costs[t][block] == FAILED for block in self.blocks)]
        if len(failed) < len(self._alive):
            self._drop([self._leaving(text, "failure") for text in failed], self._rules.keep)

    def _drop_duplicates(self) -> None:
        twins = duplicates(
            self._results, self._alive, self.blocks, self._rules.given, self._rules.cases
        )
        leaving = [replace(self._leaving(text, "duplicate"), twin=twins[text]) for text in twins]
        self._drop(leaving, self._rules.keep)

    def _leaving(self, text: str, rule: Rule) -> Elimination:
        return Elimination(text, len(self.blocks), rule, self.blocks[-1].index)

    def _drop(self, eliminations: list[Elimination], keep: int) -> None:
        """Eliminates, worst first. Safe elites are spared, and at least `keep` candidates stay."""
        due = {e.text: e for e in eliminations if self._safe_until.get(e.text, 0) <= e.after}
        places = len(self._alive) - keep
        if not due or places <= 0:
            return
        leaving = [text for text in reversed(self._by_ranks()) if text in due][:places]
        self.eliminations += [due[text] for text in leaving]
        gone = set(leaving)
        self._alive = [text for text in self._alive if text not in gone]
        self._ranks = Ranks(len(self._alive))
        for block in self.blocks:
            self._rank(block)

    def _rank(self, block: Block) -> None:
        self._ranks.add([self._results.costs[text][block] for text in self._alive])

    def _likely_next(self) -> Iterator[tuple[str, Block]]:
        """The later runs of this race: those that the present standing predicts, then the rest."""
        standing, rules = self._by_ranks(), self._rules
        elites = [text for text in standing if text in self._safe_until]
        newcomers = [text for text in standing if text not in self._safe_until]
        later = range(len(self.blocks) + 1, min(len(self.blocks) + _FORESIGHT, len(self._plan)))
        for predicted in (True, False):
            for place in later:
                block = self._results.block(self._plan[place])
                quota = min(rules.quotas[:place], default=len(newcomers))
                texts = elites + newcomers[:quota] if predicted else newcomers[quota:]
                yield from ((text, block) for text in texts)
