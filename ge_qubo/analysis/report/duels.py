"""The winner against one rival, on held-out runs with the same instance, seed and budget."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Literal, NamedTuple, Self, TypeVar

import numpy as np

from ge_qubo.analysis.compare.sizes import how_far_behind
from ge_qubo.analysis.render.tables import counted, p_equals, rounded
from ge_qubo.campaign.facts import Objective
from ge_qubo.campaign.record import Record, RecordedRun
from ge_qubo.racing.sizes import lead, order
from ge_qubo.racing.statistics import SIGNIFICANCE

FEWEST_UNITS = 6  # with fewer, even winning them all is not significant

_Key = TypeVar("_Key", bound=Hashable)


class Pair(NamedTuple):
    own: RecordedRun
    rival: RecordedRun
    share: float  # their budget, as a multiple of the campaign's on that instance
    sign: int  # 1 if the winner did better by the campaign's objective, -1 if worse
    lead: float  # by how much, as a signed gap from -1 to 1


@dataclass(frozen=True)
class Shortfall:
    """An instance on which one algorithm is far behind the other."""

    instance: str  # its name
    work: float  # the budget; of several at which it is far behind, the largest
    cause: str


@dataclass(frozen=True)
class Duel:
    """How often the winner did better, the same and worse, and the two-sided p-value.

    Seeds on one instance are no evidence about other instances. So a duel counts instances
    if enough of them have a run that is no tie. Otherwise it counts runs, and speaks of its
    own instances alone.
    """

    better: int
    same: int
    worse: int
    p: float
    unit: Literal["instances", "runs"] = "runs"
    margin: int = 0  # the blocks won, less those lost

    @classmethod
    def of_signs(cls, signs: Sequence[int]) -> Self:
        return cls(*_tally(signs), permutation_test(signs), "runs", sum(signs))

    @classmethod
    def of(cls, pairs: Iterable[Pair]) -> Self:
        """Runs with one instance and seed count once, by the majority of their budgets."""
        signs = [
            [_majority(block) for block in grouped(own, lambda pair: pair.own.seed).values()]
            for own in grouped(pairs, lambda pair: pair.own.instance).values()
        ]
        if sum(map(any, signs)) < FEWEST_UNITS:
            return cls.of_signs([sign for own in signs for sign in own])
        margins = [sum(own) for own in signs]
        return cls(*_tally(margins), permutation_test(margins), "instances", sum(margins))

    @property
    def count(self) -> int:
        return self.better + self.same + self.worse

    def lead(self, level: float = SIGNIFICANCE) -> int:
        """1 if the winner is significantly ahead, -1 if behind, and otherwise 0."""
        return 0 if self.p >= level else 1 if self.margin > 0 else -1

    def told(self, better: str = "better", worse: str = "worse", instances: str = "") -> str:
        """The result in words. `instances`, such as "them", replaces "7 instances" if given."""
        on, total = "in", counted(self.count, "paired run")
        if self.unit == "instances":
            on, total = "on", instances or counted(self.count, "instance")
        return (
            f"{better} {on} {self.better} of {total} and "
            f"{worse} {on} {self.worse or 'none'} ({p_equals(self.p)})"
        )


def permutation_test(margins: Sequence[int]) -> float:
    """The chance of a sum this far from 0, if each margin were as likely to have the other sign.

    This is Fisher's test, and exact: scipy's would sample. On margins of 1 it is the sign test.
    """
    chances = np.ones(1)  # of each sum of the positive margins
    for size in map(abs, margins):
        chances = (np.pad(chances, (0, size)) + np.pad(chances, (size, 0))) / 2
    lesser_side = (sum(map(abs, margins)) - abs(sum(margins))) // 2
    return min(1.0, 2 * float(chances[: lesser_side + 1].sum()))


def _majority(pairs: Iterable[Pair]) -> int:
    return int(np.sign(sum(pair.sign for pair in pairs)))


def _tally(margins: Sequence[int]) -> tuple[int, int, int]:
    return sum(each > 0 for each in margins), margins.count(0), sum(each < 0 for each in margins)


def pairs_with(record: Record, rival: str) -> list[Pair]:
    """The winner's held-out runs with the rival's, at every budget that both have run."""
    own = held_out_runs(record, record.winner.text) if record.winner else []
    return paired(record, own, held_out_runs(record, rival))


def paired(record: Record, own: Iterable[RecordedRun], rival: Iterable[RecordedRun]) -> list[Pair]:
    """Two algorithms' runs that have the same instance, seed and budget."""
    rivals, pairs = {run.task[1:]: run for run in rival}, []
    for run in own:
        if other := rivals.get(run.task[1:]):
            sign = order(record.cost(run), record.cost(other))
            size = lead(record.quality(run), record.quality(other)) if sign else 0
            pairs.append(Pair(run, other, share_of(record, run), sign, size))
    return pairs


def mirrored(pairs: Iterable[Pair]) -> list[Pair]:
    """The same pairs, with the two algorithms exchanged."""
    return [Pair(p.rival, p.own, p.share, -p.sign, -p.lead) for p in pairs]


def mean_lead(pairs: Iterable[Pair]) -> float:
    """The mean of `Pair.lead`. Each instance and budget weighs alike, whatever its seeds."""
    cases = grouped(pairs, lambda pair: (pair.own.instance, pair.share)).values()
    return fmean(fmean(pair.lead for pair in own) for own in cases)


def far_behind(record: Record, pairs: Iterable[Pair]) -> tuple[Shortfall, ...]:
    """The instances on which the pairs' own algorithm is far behind the rival, by name."""
    found = {}
    for (at, _), own in grouped(pairs, lambda pair: (pair.own.instance, pair.share)).items():
        if cause := how_far_behind([pair[:2] for pair in own], record.quality):
            found[at] = Shortfall(record.instances[at].name, work_of(record, own[0].own), cause)
    return tuple(sorted(found.values(), key=lambda each: each.instance))


def designed_for(record: Record, pairs: Iterable[Pair]) -> list[Pair]:
    """The pairs at the campaign's budget, or within its range of budgets."""

    def is_within(pair: Pair) -> bool:
        entry = record.instances[pair.own.instance]
        return _tidy((entry.least_work or entry.work) / entry.work) <= pair.share <= 1

    return list(filter(is_within, pairs))


def judged_by(record: Record, pairs: Iterable[Pair]) -> Objective:
    """The campaign's objective; but on instances without a target, the value decides."""
    objective = record.settings.objective
    no_target = all(record.instances[pair.own.instance].target is None for pair in pairs)
    return "value" if objective == "target" and no_target else objective


def held_out_runs(record: Record, text: str) -> list[RecordedRun]:
    """An algorithm's runs in the test and on the ladder of budgets, each once."""
    runs = (run for run in (*record.tests, *record.ladder) if run.text == text)
    return list({run.task: run for run in runs}.values())


def work_of(record: Record, run: RecordedRun) -> float:
    return run.budget or record.instances[run.instance].work


def share_of(record: Record, run: RecordedRun) -> float:
    return _tidy(work_of(record, run) / record.instances[run.instance].work)


def budget_in_words(record: Record, pair: Pair) -> str:
    """A pair's budget: as work if all instances have the same, and otherwise as a multiple."""
    role = record.instances[pair.own.instance].role
    if len(works := {entry.work for entry in record.instances if entry.role == role}) == 1:
        return f"{rounded(pair.share * works.pop())} work"
    return "the full budget" if pair.share == 1 else f"{pair.share:.2g} times the budget"


def grouped(pairs: Iterable[Pair], key: Callable[[Pair], _Key]) -> dict[_Key, list[Pair]]:
    groups = defaultdict(list)
    for pair in pairs:
        groups[key(pair)].append(pair)
    return {each: groups[each] for each in sorted(groups)}  # type: ignore[type-var]


def _tidy(share: float) -> float:
    return float(f"{share:.6g}")
