"""Every result so far, so that no run is asked for twice."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from math import isnan
from random import Random

from ge_qubo.racing.blocks import FAILED, Block, Cost, Evaluator


class Ledger:
    def __init__(self, evaluator: Evaluator, instances: int, seed: int) -> None:
        self.spent = 0
        self.costs: defaultdict[str, dict[Block, Cost]] = defaultdict(dict)
        self.instances = instances
        self._evaluator = evaluator
        self._blocks: list[Block] = []
        self._rng = Random(f"blocks {seed}")

    def block(self, index: int) -> Block:
        """Blocks cycle through shuffles of the instances, each with a fresh seed."""
        while len(self._blocks) <= index:
            for instance in self._rng.sample(range(self.instances), self.instances):
                self._blocks.append(Block(len(self._blocks), instance, self._rng.getrandbits(31)))
        return self._blocks[index]

    def missing(self, texts: Iterable[str], block: Block) -> list[str]:
        return [text for text in texts if block not in self.costs[text]]

    def run(
        self, wanted: Sequence[tuple[str, Block]], likely_next: Iterable[tuple[str, Block]] = ()
    ) -> None:
        if not wanted:
            return
        asked = set(wanted)
        hints = (
            run for run in likely_next if run[1] not in self.costs[run[0]] and run not in asked
        )
        for (text, block), cost in zip(wanted, self._evaluator.costs(wanted, hints), strict=True):
            self.costs[text][block] = FAILED if any(map(isnan, cost)) else cost
        self.spent += len(wanted)

    def scores(self, texts: Sequence[str]) -> list[float]:
        """Each text's mean quantile among these texts' runs on the same instance. 0 is best.

        Unlike ranks in a race, this compares candidates that never met.
        """
        by_instance: defaultdict[int, list[Cost]] = defaultdict(list)
        for text in texts:
            for block, cost in self.costs[text].items():
                by_instance[block.instance].append(cost)
        for costs in by_instance.values():
            costs.sort()

        def quantile(block: Block, cost: Cost) -> float:
            others = by_instance[block.instance]
            return (bisect_left(others, cost) + bisect_right(others, cost)) / (2 * len(others))

        return [
            sum(quantile(*run) for run in self.costs[text].items()) / len(self.costs[text])
            for text in texts
        ]
