"""Every result so far, so that no run is asked for twice."""

from collections import defaultdict
from collections.abc import Callable, Container, Hashable, Iterable, Iterator, Sequence
from itertools import count
from math import isnan
from random import Random

from ge_qubo.racing.blocks import FAILED, Block, Cost, Evaluator
from ge_qubo.racing.sizes import Quality
from ge_qubo.racing.statistics import placings


class Results:
    """The costs of each candidate on each block, and the stream of blocks itself.

    A *case* is an instance at one level of budget. `form(text, case)` identifies what a candidate
    really runs there, such as one branch of an IF. Candidates with equal forms there share one run.
    `quality_of` says what a finished run achieved; without it, a cost begins with the value.
    """

    def __init__(
        self,
        evaluator: Evaluator,
        instances: int,
        seed: int,
        form: Callable[[str, int], Hashable] = lambda text, case: text,
        levels: int = 1,
        quality_of: Callable[[str, Block], Quality] | None = None,
    ) -> None:
        self.spent = 0
        self.costs: defaultdict[str, dict[Block, Cost]] = defaultdict(dict)
        self.qualities: defaultdict[Block, dict[Hashable, Quality]] = defaultdict(dict)  # by form
        self.used: defaultdict[int, list[Block]] = defaultdict(list)  # each case's blocks with runs
        self.best: dict[int, Cost] = {}  # on each case
        self.instances, self.levels = instances, levels
        self._evaluator, self.form, self._quality_of = evaluator, form, quality_of
        self._by_form: dict[tuple[Hashable, Block], Cost] = {}
        self._outcomes: defaultdict[Block, set[Cost]] = defaultdict(set)
        self._blocks: list[Block] = []
        self._by_case: defaultdict[int, list[Block]] = defaultdict(list)
        self._stream = _stream(instances, levels, seed)

    def block(self, index: int) -> Block:
        while len(self._blocks) <= index:
            self._blocks.append(block := next(self._stream))
            self._by_case[self.case(block)].append(block)
        return self._blocks[index]

    def blocks_of(self, case: int) -> Iterator[Block]:
        """The stream's blocks on one case, without end."""
        own = self._by_case[case]
        for at in count():
            while len(own) <= at:
                self.block(len(self._blocks))
            yield own[at]

    def case(self, block: Block) -> int:
        return block.level * self.instances + block.instance

    def missing(self, texts: Iterable[str], block: Block) -> list[str]:
        """The texts that must run on this block before all of them have a result there."""
        return [text for text, _ in self._new(((text, block) for text in texts), set())]

    def run(
        self, wanted: Sequence[tuple[str, Block]], likely_next: Iterable[tuple[str, Block]] = ()
    ) -> None:
        if not wanted:
            return
        hints = self._new(likely_next, {self._key(*run) for run in wanted})
        for (text, block), cost in zip(wanted, self._evaluator.costs(wanted, hints), strict=True):
            cost = FAILED if any(map(isnan, cost)) else cost
            self.costs[text][block] = self._by_form[self._key(text, block)] = cost
            self._outcomes[block].add(cost)
            self._note(text, block, cost)
        self.spent += len(wanted)

    def _note(self, text: str, block: Block, cost: Cost) -> None:
        case = self.case(block)
        if not self.qualities[block]:
            self.used[case].append(block)
        quality = self._quality_of(text, block) if self._quality_of else Quality.of_cost(cost)
        self.qualities[block][self.form(text, case)] = quality
        self.best[case] = min(cost, self.best.get(case, cost))

    def quality(self, text: str, block: Block) -> Quality:
        return self.qualities[block][self.form(text, self.case(block))]

    def share(self, texts: Iterable[str], block: Block) -> None:
        """Gives each text the result of its form, which must have been run."""
        for text in texts:
            self.costs[text][block] = self._by_form[self._key(text, block)]

    def tells_apart(self, block: Block) -> bool:
        """False for a block so easy, or so hard, that every run on it has had one result."""
        return len(self._outcomes[block]) > 1

    def costs_on(self, text: str, cases: Container[int]) -> list[tuple[Block, Cost]]:
        return [run for run in self.costs[text].items() if self.case(run[0]) in cases]

    def scores(self, texts: Sequence[str], cases: Container[int]) -> list[float]:
        """Each text's mean quantile among these texts' runs on one instance and level. 0 is best.

        Unlike ranks in a race, this compares candidates that never met.
        """
        runs = [[(self.case(b), cost) for b, cost in self.costs_on(text, cases)] for text in texts]
        return [sum((rank - 0.5) / size for rank, size in own) / len(own) for own in placings(runs)]

    def _key(self, text: str, block: Block) -> tuple[Hashable, Block]:
        return self.form(text, self.case(block)), block

    def _new(
        self, runs: Iterable[tuple[str, Block]], seen: set[tuple[Hashable, Block]]
    ) -> Iterator[tuple[str, Block]]:
        for run in runs:
            if (key := self._key(*run)) not in self._by_form and key not in seen:
                seen.add(key)
                yield run


def _stream(instances: int, levels: int, seed: int) -> Iterator[Block]:
    """Blocks cycle through shuffles of the instances and of the levels, each with a fresh seed."""
    rng = Random(f"blocks {seed}")
    draws = zip(_shuffles(instances, rng), _shuffles(levels, Random(f"levels {seed}")), strict=True)
    for index, (instance, level) in enumerate(draws):
        yield Block(index, instance, rng.getrandbits(31), level)


def _shuffles(size: int, rng: Random) -> Iterator[int]:
    while True:
        yield from rng.sample(range(size), size)
