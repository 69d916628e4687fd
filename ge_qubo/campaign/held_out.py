"""Which runs a campaign makes outside its budget, once training has ended."""

import zlib
from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate, count, islice
from math import ceil
from statistics import fmean

from ge_qubo.campaign.facts import Entry
from ge_qubo.campaign.record import Record
from ge_qubo.workers.tasks import Task

# The most that each may cost, as a share of the work of training.
_LADDER_SHARE = 0.15
_VALIDATION_SHARE = 0.06
_VERDICT_SHARE = 0.03  # for the winner, and as much for the rival, if the test has too few blocks
_PLAYOFF_SHARE, _SMALLEST_PLAYOFF, _LARGEST_PLAYOFF = 0.04, 5, 100  # the last two in runs

_FRACTIONS = (1 / 2, 1 / 4, 1 / 8)  # of the campaign's budget for a run
_MULTIPLES = (2, 4, 8)  # the winner runs only the first
_VERDICT_BLOCKS, _FEWEST_FOR_VERDICT = 12, 8  # on fewer, a sign test can tell little
_FEWEST_BLOCKS = 3  # of the ladder; to afford these, its largest multiples are left out
_LADDER_INSTANCES = 20  # the most that get a block beyond its share

_Block = tuple[int, int]  # an instance's place, and a seed


class HeldOut:
    """The test, the ladder of budgets and the validation, which share blocks and so runs."""

    def __init__(self, record: Record, rival: str) -> None:
        self._record, self._rival = record, rival
        self._winner = record.elites[0].text
        entries = record.instances
        has_test = any(entry.role == "test" for entry in entries)
        role = "test" if has_test else "train"
        self._places = record.by_content(at for at, e in enumerate(entries) if e.role == role)
        # How many runs here would take as much work as the training did.
        trained = fmean(fmean(entry.budgets) for entry in entries if entry.role == "train")
        self._mean_work = fmean(entries[at].work for at in self._places)
        self._worth = record.budget * trained / self._mean_work
        # The first blocks are the test's.
        self._tested = record.settings.repeats * len(self._places)
        affordable = max(_FEWEST_FOR_VERDICT, _VERDICT_SHARE * self._worth)
        for_verdict = min(_VERDICT_BLOCKS, affordable)
        repeats = max(record.settings.repeats, ceil(for_verdict / len(self._places)))
        self._blocks = [
            (place, record.held_out_seed(place, repeat))
            for repeat in range(repeats)
            for place in self._places
        ]
        if not has_test:
            self._tested = 0
            self._blocks = self._blocks[: max(_FEWEST_FOR_VERDICT, len(self._first(affordable)))]

    def tasks(self) -> list[Task]:
        """All the runs, the most important first, in case a deadline cuts them short."""
        return list(
            dict.fromkeys([*self._test(), *self._range(), *self._validation(), *self._ladder()])
        )

    def _test(self) -> list[Task]:
        record = self._record
        tested = [each.text for each in record.elites + record.baselines]
        rivals = [self._winner, self._rival, *filter(None, [record.settings.tune])]
        return [
            *self._at_full_budget(tested + rivals, self._blocks[: self._tested]),
            *self._at_full_budget(rivals, self._blocks[self._tested :]),
        ]

    def _range(self) -> list[Task]:
        """The ladder's rungs within a range of budgets, on every block of the verdict."""
        return [
            Task(text, place, seed, work)
            for place, seed in self._blocks
            if (entry := self._record.instances[place]).least_work
            for work in _rungs(entry, ())
            if work >= entry.least_work
            for text in (self._winner, self._rival)
        ]

    def _validation(self) -> list[Task]:
        """Each generation's leader. Those that take the same branch on an instance share a run."""
        record = self._record
        leaders = dict.fromkeys(race.leader for race in record.generations if race.elites)
        texts = {}
        for place in self._places:
            by_branch = {record.branch(text, place): text for text in leaders}
            if (branch := record.branch(self._winner, place)) in by_branch:
                by_branch[branch] = self._winner
            texts[place] = list(by_branch.values())
        blocks = self._first(_VALIDATION_SHARE * self._worth, lambda at: len(texts[at]))
        return [
            task
            for block in blocks or self._blocks[:1]
            for task in self._at_full_budget(texts[block[0]], [block])
        ]

    def _ladder(self) -> list[Task]:
        """The winner and the rival at other budgets, on as many blocks as the share allows.

        A work factor from a few instances would not speak for the rest. So each gets a block even
        beyond the share, unless that block alone would cost more than the share.
        """
        for kept in range(len(_MULTIPLES), -1, -1):
            multiples = _MULTIPLES[:kept]
            cost = 2 * sum(_FRACTIONS) + sum(multiples) + sum(multiples[:1])
            blocks = self._first(_LADDER_SHARE * self._worth / cost)
            if len(blocks) >= min(_FEWEST_BLOCKS, len(self._blocks)):
                break
        dearest = _LADDER_SHARE * self._worth * self._mean_work / cost
        one_each = self._blocks[: min(len(self._places), _LADDER_INSTANCES)]
        blocks += [each for each in one_each if self._record.instances[each[0]].work <= dearest]
        return [
            Task(text, place, seed, work)
            for place, seed in blocks
            for text, factors in ((self._winner, multiples[:1]), (self._rival, multiples))
            for work in _rungs(self._record.instances[place], factors)
        ]

    def _first(self, most: float, runs: Callable[[int], int] = lambda place: 1) -> list[_Block]:
        """The blocks whose `runs` take no more work than `most` average ones.

        There are as many for each instance, if there is one for each.
        """
        entries = self._record.instances
        spent = accumulate(runs(at) * entries[at].work for at, _ in self._blocks)
        size = bisect_right(list(spent), most * self._mean_work)
        return self._blocks[: size - size % len(self._places) or size]

    def _at_full_budget(self, texts: Sequence[str], blocks: Iterable[_Block]) -> list[Task]:
        entries = self._record.instances
        return [Task(text, at, seed, entries[at].work) for at, seed in blocks for text in texts]


def _rungs(entry: Entry, multiples: Sequence[float]) -> list[float]:
    """The ladder's budgets for an instance. In a range, they halve down to its lower end."""
    below = [entry.work * fraction for fraction in _FRACTIONS]
    if entry.least_work and entry.least_work < below[-1]:
        while below[-1] / 2 > 1.2 * entry.least_work:
            below.append(below[-1] / 2)
        below.append(entry.least_work)
    return [work for work in below if work >= 1] + [entry.work * each for each in multiples]


def playoff_tasks(record: Record) -> list[Task]:
    """A replicate's winner on fresh training blocks, which are the same for every seed."""
    size = min(max(_SMALLEST_PLAYOFF, int(_PLAYOFF_SHARE * record.budget)), _LARGEST_PLAYOFF)
    entries = [entry for entry in record.instances if entry.role == "train"]
    blocks = ((turn, *each) for turn in count() for each in enumerate(entries))
    return [
        Task(
            record.elites[0].text,
            place,
            zlib.crc32(f"play-off {place} {turn}".encode()),
            entry.budgets[(turn + place) % len(entry.budgets)],
        )
        for turn, place, entry in islice(blocks, size)
    ]
