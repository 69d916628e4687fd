"""Strikes from the leader the parts that never ran, and checks by runs that it stays the same."""

import logging
import zlib
from collections import Counter
from collections.abc import Callable, Collection, Container, Iterable, Sequence
from typing import NamedTuple

from scipy.special import bdtrc

from ge_qubo.algorithms.language.component import Component
from ge_qubo.algorithms.language.notation import Algorithm, parse
from ge_qubo.algorithms.language.trees import Address, parts, stand_ins
from ge_qubo.campaign.facts import RecordedRun, Simplification
from ge_qubo.campaign.record import Record
from ge_qubo.errors import InputError
from ge_qubo.workers.tasks import Task

log = logging.getLogger(__name__)

_FEWEST_BLOCKS = 4  # on which identical results count as proof
_TESTED_BLOCKS = 20  # for a simpler form that draws other random numbers, and so differs by chance
_SIGNIFICANCE = 0.05

MakeRuns = Callable[[Sequence[Task]], list[RecordedRun]]


class Simplified(NamedTuple):
    algorithm: Algorithm
    how: Simplification


class Simplifier:
    def __init__(self, record: Record, leader: Algorithm, make_runs: MakeRuns) -> None:
        self._record, self._leader, self._make_runs = record, leader, make_runs
        self._entries = [entry for entry in record.instances if entry.role == "train"]
        # Each instance at both ends of its range: the largest budget need not reach every part.
        self._cases = [
            (place, work)
            for place, entry in enumerate(self._entries)
            for work in dict.fromkeys((entry.work, entry.least_work or entry.work))
        ]

    def simplest(self) -> Simplified | None:
        """None if every part ran, or if no simpler form behaves the same."""
        leader = self._leader
        ran = _reached(run for run in self._record.training if run.text == leader.text)
        if not _reducible(leader, ran | {()}) or not any(r.profile for r in self._record.training):
            return None
        ran |= _reached(self._runs(leader, _FEWEST_BLOCKS))
        places = _reducible(leader, ran)
        if not places:
            return None
        if found := self._verified(ran, places):
            return found
        accepted: list[Address] = []
        for place in places if len(places) > 1 else ():  # one of them matters, so try each
            if simpler := self._verified(ran, [*accepted, place]):
                found, accepted = simpler, [*accepted, place]
        log.info("Some parts of the winner never ran, yet it does worse without them. They stay.")
        return found

    def _verified(self, ran: Container[Address], places: Collection[Address]) -> Simplified | None:
        leader = self._leader
        try:
            simpler = parse(_reduced(leader, ran, places).text)
        except InputError:  # parts that are each allowed, but not together
            return None
        for size in (_FEWEST_BLOCKS, _TESTED_BLOCKS):
            pairs = list(zip(self._runs(leader, size), self._runs(simpler, size), strict=True))
            costs = [(self._record.cost(old), self._record.cost(new)) for old, new in pairs]
            worse, better = (
                sum(new > old for old, new in costs),
                sum(new < old for old, new in costs),
            )
            if not worse + better:
                break
        # The sign test: the chance of losing as many blocks, if the two were equally good.
        p_value = float(bdtrc(worse - 1, worse + better, 0.5)) if worse + better else None
        has_failed = any(new.error and not old.error for old, new in pairs)
        if has_failed or (p_value is not None and p_value < _SIGNIFICANCE):
            return None
        struck = tuple((_names(leader) - _names(simpler)).elements())
        identical = len(pairs) - worse - better
        return Simplified(
            simpler, Simplification(leader.text, struck, len(pairs), identical, p_value)
        )

    def _runs(self, algorithm: Algorithm, at_least: int) -> list[RecordedRun]:
        """On fresh seeds, since those of the races flatter their winner."""
        seed, turns = self._record.settings.seed, -(-at_least // len(self._cases))
        return self._make_runs(
            [
                Task(algorithm.text, at, zlib.crc32(f"check {seed} {at} {turn}".encode()), work)
                for turn in range(turns)
                for at, work in self._cases
            ]
        )


def _reached(runs: Iterable[RecordedRun]) -> set[Address]:
    return {row.path for run in runs for row in run.profile if row.calls}


def _reducible(algorithm: Algorithm, ran: Container[Address]) -> list[Address]:
    """The places of the components that can do without a child."""
    return [
        place
        for place, part in parts(algorithm)
        if place in ran and _without_idle_children(part, place, ran) is not part
    ]


def _reduced(
    part: Component, ran: Container[Address], places: Container[Address], place: Address = ()
) -> Component:
    children = {slot: _reduced(c, ran, places, (*place, slot)) for slot, c in part.children.items()}
    part = part.replace(**children)
    return _without_idle_children(part, place, ran) if place in places else part


def _without_idle_children(part: Component, place: Address, ran: Container[Address]) -> Component:
    """A template that never came to a child that it needs gives way to the one child that ran."""
    idle = [slot for slot in part.children if (*place, slot) not in ran]
    busy = [slot for slot in part.children if slot not in idle]
    optional = [slot for slot in idle if part.slots[slot].optional]
    if len(optional) < len(idle) and len(busy) == 1 and busy[0] in stand_ins(part):
        return part.children[busy[0]]
    return part.replace(**dict.fromkeys(optional)) if optional else part


def _names(algorithm: Algorithm) -> Counter[str]:
    return Counter(part.name for _, part in parts(algorithm))
