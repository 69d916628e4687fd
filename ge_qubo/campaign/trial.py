"""Runs that show whether a simpler form of an algorithm is as good."""

import zlib
from collections import defaultdict
from collections.abc import Callable, Sequence
from random import Random

from scipy.special import bdtrc

from ge_qubo.algorithms.language.notation import Algorithm
from ge_qubo.campaign.facts import RecordedRun, Simplification
from ge_qubo.campaign.record import Record
from ge_qubo.racing.sizes import FAR, NEARLY, Quality, order, seed_noise, why_far_behind
from ge_qubo.workers.tasks import Task

MakeRuns = Callable[[Sequence[Task]], list[RecordedRun]]
Case = tuple[int, float]  # a training instance's place, and a budget
_Block = tuple[Case, int]  # a case, and the number of a seed
_Pair = tuple[RecordedRun, RecordedRun]  # of the simpler form, and of the original

FEWEST_BLOCKS = 4  # on which identical results are taken to mean the same behaviour
_STEP = 8  # blocks between two looks at the results
_PLAINLY_WORSE = 0.02  # a p-value that ends a trial early
_DOUBTS, _RETRIES = 3, 3  # so many cases where the simpler form trails get so many more seeds


class Trial:
    """Sets simpler forms against one original, on fresh seeds: those of the races flatter it."""

    def __init__(
        self, record: Record, original: Algorithm, cases: Sequence[Case], make_runs: MakeRuns
    ) -> None:
        self._record, self._original, self._make_runs = record, original, make_runs
        # Shuffled, so that the first blocks are a fair sample however the cases were listed.
        self.cases = Random(record.settings.seed).sample(cases, len(cases))
        self._far = record.settings.race_settings.get("far_behind") or FAR
        self._made: set[Task] = set()

    @property
    def spent(self) -> int:
        return len(self._made)

    def runs(self, algorithm: Algorithm, at_least: int) -> list[RecordedRun]:
        """So many runs or a few more, with as many on each case."""
        return self._runs(algorithm, self._blocks(at_least))

    def passed(
        self, simpler: Algorithm, struck: tuple[str, ...], blocks: int, significance: float
    ) -> Simplification | None:
        """The evidence that `simpler` is as good, or None if it is not.

        It is not if a one-sided sign test finds it worse, or if it is clearly behind on any case.
        At a `significance` of 1 it may not lose a single block.
        """
        every, covered = self._blocks(blocks), len(self._blocks(FEWEST_BLOCKS))
        for size in sorted({covered, *range(_STEP, len(every), _STEP), len(every)}):
            pairs = self._pairs(simpler, every[:size])
            p_value = self._p_value(pairs)
            level = significance if size == len(every) or significance == 1 else _PLAINLY_WORSE
            if p_value is not None and p_value < level:
                return None
            if p_value is None and size >= covered:
                break
        if any(new.error and not old.error for new, old in pairs) or self._trails(simpler, pairs):
            return None
        identical = sum(self._record.cost(new) == self._record.cost(old) for new, old in pairs)
        return Simplification(self._original.text, struck, len(pairs), identical, p_value)

    def _p_value(self, pairs: Sequence[_Pair]) -> float | None:
        """The chance of losing as many blocks, were the two equally good. None if all are equal.

        Values are also tested alone, since speed on easy cases must not hide losses on hard ones.
        """
        costs = [(self._record.cost(new), self._record.cost(old)) for new, old in pairs]
        chances = []
        for with_work in (True, False):
            if signs := [sign for each in costs if (sign := order(*each, with_work))]:
                chances.append(float(bdtrc(signs.count(-1) - 1, len(signs), 0.5)))
        return min(chances, default=None)

    def _trails(self, simpler: Algorithm, pairs: Sequence[_Pair]) -> bool:
        """Whether on some case it is not even nearly as good, which further seeds must confirm."""
        by_case: dict[Case, list[_Pair]] = defaultdict(list)
        for pair in pairs:
            by_case[pair[0].instance, pair[0].budget or 0].append(pair)
        doubts = [case for case, own in by_case.items() if self._is_behind(own, NEARLY * self._far)]
        doubts.sort(key=lambda case: not self._is_behind(by_case[case], self._far))
        for case in doubts[:_DOUBTS]:
            had = len(by_case[case])
            more = self._pairs(simpler, [(case, turn) for turn in range(had, had + _RETRIES)])
            if self._is_behind(by_case[case] + more, NEARLY * self._far):
                return True
        return any(self._is_behind(by_case[case], self._far) for case in doubts[_DOUBTS:])

    def _is_behind(self, pairs: Sequence[_Pair], gap: float) -> bool:
        quality = self._record.quality
        qualities: list[tuple[Quality, Quality]] = [(quality(a), quality(b)) for a, b in pairs]
        # The original's noise alone: a simpler form that is erratic is no excuse for itself.
        noise = seed_noise([[original for _, original in qualities]])
        return why_far_behind(qualities, noise or 0, gap) is not None

    def _blocks(self, at_least: int) -> list[_Block]:
        turns = -(-at_least // len(self.cases))
        return [(case, turn) for turn in range(turns) for case in self.cases]

    def _pairs(self, simpler: Algorithm, blocks: Sequence[_Block]) -> list[_Pair]:
        runs = self._runs(simpler, blocks), self._runs(self._original, blocks)
        return list(zip(*runs, strict=True))

    def _runs(self, algorithm: Algorithm, blocks: Sequence[_Block]) -> list[RecordedRun]:
        seed = self._record.settings.seed
        tasks = [
            Task(algorithm.text, at, zlib.crc32(f"check {seed} {at} {turn}".encode()), work)
            for (at, work), turn in blocks
        ]
        self._made.update(tasks)
        return self._make_runs(tasks)
