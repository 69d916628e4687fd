"""Strikes idle parts and terms from the leader, and checks by runs that it stays as good."""

import logging
import zlib
from collections import Counter
from collections.abc import Callable, Collection, Container, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import groupby
from typing import NamedTuple

from scipy.special import bdtrc

from ge_qubo.algorithms.components.combinators import Choice
from ge_qubo.algorithms.language.algebra import tidied, without_one_summand
from ge_qubo.algorithms.language.kinds import Constructor
from ge_qubo.algorithms.language.node import Component
from ge_qubo.algorithms.language.notation import Algorithm, parse
from ge_qubo.algorithms.language.sizes import Formula
from ge_qubo.algorithms.language.terms import Term, write_term
from ge_qubo.algorithms.language.trees import Address, parts, replaced, stand_ins
from ge_qubo.algorithms.profiler import summed
from ge_qubo.campaign.facts import RecordedRun, Simplification
from ge_qubo.campaign.record import Record
from ge_qubo.errors import InputError
from ge_qubo.evolution.branches import pruned
from ge_qubo.trace import ProfileRow
from ge_qubo.workers.tasks import Task

log = logging.getLogger(__name__)

_FEWEST_BLOCKS = 4  # on which identical results are taken to mean the same behaviour
_TESTED_BLOCKS = 20  # for a simpler form that draws other random numbers, and so differs by chance
_SIGNIFICANCE = 0.05
_HEIRS_SHARE = 0.95  # of the work of a template's children

Usage = Mapping[Address, ProfileRow]
MakeRuns = Callable[[Sequence[Task]], list[RecordedRun]]
_Case = tuple[int, float]  # a training instance's place, and a budget


class Simplified(NamedTuple):
    algorithm: Algorithm
    how: Simplification


def simplest(record: Record, leader: Algorithm, make_runs: MakeRuns) -> Simplified | None:
    """Each branch of a portfolio is judged alone, on the cases that take it. None if all stay."""
    steps: list[Simplification] = []

    def simplified(part: Algorithm, cases: Sequence[_Case]) -> Algorithm:
        taken = pruned(part, [record.features_at(*case) for case in cases])
        if isinstance(taken, Choice):
            if struck := tuple((_names(part) - _names(taken)).elements()):  # that needs no run
                steps.append(Simplification(part.text, struck, 0, 0, None))
            below = [case for case in cases if taken.holds(record.features_at(*case))]
            above = [case for case in cases if case not in below]
            then, otherwise = simplified(taken.then, below), simplified(taken.otherwise, above)
            return taken.replace(then=then, otherwise=otherwise)
        if found := _Simplifier(record, part, cases, make_runs).simplest():
            steps.append(found.how)
            part = found.algorithm
        tried: set[str] = set()
        while found := _Simplifier(record, part, cases, make_runs).with_a_shorter_formula(tried):
            steps.append(found.how)
            part = found.algorithm
        return part

    algorithm = simplified(leader, record.training_cases)
    how = Simplification(
        raced=leader.text,
        struck=tuple(name for step in steps for name in step.struck),
        blocks=sum(step.blocks for step in steps),
        identical=sum(step.identical for step in steps),
        p_value=min((step.p_value for step in steps if step.p_value is not None), default=None),
    )
    return Simplified(algorithm, how) if steps else None


class _Simplifier:
    def __init__(
        self, record: Record, leader: Algorithm, cases: Sequence[_Case], make_runs: MakeRuns
    ) -> None:
        self._record, self._leader, self._make_runs = record, leader, make_runs
        own = set[tuple[int, float | None]](cases)
        self._trained = [run for run in record.training if (run.instance, run.budget) in own]
        # The largest budget need not reach every part, and a branch may serve only the middle.
        by_budget = "sweeps <" in leader.text
        self._cases: list[_Case] = []
        for _, group in groupby(cases, key=lambda case: case[0]):
            rising = list(group)
            self._cases += rising if by_budget else dict.fromkeys((rising[-1], rising[0]))

    def simplest(self) -> Simplified | None:
        """None if every part ran, or if no simpler form behaves the same."""
        leader = self._leader
        raced = [run for run in self._trained if run.text == leader.text]
        if not leader.children or (_usage(raced) and not _reducible(leader, _usage(raced))):
            return None
        if not any(run.profile for run in self._trained):  # every run failed
            return None
        usage = _usage(raced + self._runs(leader, _FEWEST_BLOCKS))
        if not (places := _reducible(leader, usage)):
            return None
        if found := self._verified(usage, places):
            return found
        accepted: list[Address] = []
        for place in places if len(places) > 1 else ():  # one of them matters, so try each
            if simpler := self._verified(usage, [*accepted, place]):
                found, accepted = simpler, [*accepted, place]
        log.info("Some parts of the winner seem idle, yet it does worse without them. They stay.")
        return found

    def with_a_shorter_formula(self, tried: set[str]) -> Simplified | None:
        """The first of the changes not yet `tried` that runs confirm. It adds to those.

        Tidying changes only the rounding and the price, so it stands unless it is shown worse. A
        term may bring a gain too small to show, so it goes only if no block is the worse for it.
        """
        if not any(run.profile for run in self._trained):  # every run failed
            return None
        for change, struck, simpler in _shorter_formulas(self._leader):
            if change not in tried:
                tried.add(change)
                if found := self._judged(simpler, struck, may_lose=not struck):
                    return found
        return None

    def _verified(self, usage: Usage, places: Collection[Address]) -> Simplified | None:
        leader = self._leader
        try:
            simpler = parse(_reduced(leader, usage, places).text)
        except InputError:  # parts that are each allowed, but not together
            return None
        return self._judged(simpler, tuple((_names(leader) - _names(simpler)).elements()))

    def _judged(
        self, simpler: Algorithm, struck: tuple[str, ...], may_lose: bool = True
    ) -> Simplified | None:
        leader = self._leader
        for size in (_FEWEST_BLOCKS, _TESTED_BLOCKS):
            pairs = list(zip(self._runs(leader, size), self._runs(simpler, size), strict=True))
            costs = [(self._record.cost(old), self._record.cost(new)) for old, new in pairs]
            worse, better = (
                sum(new > old for old, new in costs),
                sum(new < old for old, new in costs),
            )
            if worse and not may_lose:
                return None
            if not worse + better:
                break
        # The sign test: the chance of losing as many blocks, if the two were equally good.
        p_value = float(bdtrc(worse - 1, worse + better, 0.5)) if worse + better else None
        has_failed = any(new.error and not old.error for old, new in pairs)
        if has_failed or (p_value is not None and p_value < _SIGNIFICANCE):
            return None
        identical = len(pairs) - worse - better
        return Simplified(
            simpler, Simplification(leader.text, struck, len(pairs), identical, p_value)
        )

    def _runs(self, algorithm: Algorithm, at_least: int) -> list[RecordedRun]:
        """Runs on every case with fresh seeds, since those of the races flatter their winner."""
        seed, turns = self._record.settings.seed, -(-at_least // len(self._cases))
        return self._make_runs(
            [
                Task(algorithm.text, at, zlib.crc32(f"check {seed} {at} {turn}".encode()), work)
                for turn in range(turns)
                for at, work in self._cases
            ]
        )


def _shorter_formulas(algorithm: Algorithm) -> Iterator[tuple[str, tuple[str, ...], Algorithm]]:
    """For each change to one formula: a name for it, the term that it strikes, and the result."""
    for place, part in parts(algorithm):
        for name, formula in part.formulas.items():
            if formula.is_plain:
                continue
            forms: list[tuple[tuple[str, ...], Term]] = [((), tidied(formula.term))]
            for term, rest in without_one_summand(formula.term):
                forms.append(((f"{write_term(term)} in {name}",), tidied(rest)))
            for struck, term in forms:
                if term != formula.term:
                    with suppress(InputError):  # what remains is no value for the parameter
                        shorter = part.replace(**{name: Formula(write_term(term))})
                        yield (
                            f"{place} {name} {struck}",
                            struck,
                            replaced(algorithm, place, shorter),
                        )


def _usage(runs: Iterable[RecordedRun]) -> Usage:
    """The totals over runs of one algorithm. Empty if none of them searched."""
    totals = summed([run.profile for run in runs if run.profile])
    return {row.path: row for row in totals} if totals and totals[0].calls else {}


def _reducible(algorithm: Algorithm, usage: Usage) -> list[Address]:
    """The places of the components that ran, and can do without a child."""
    return [
        place
        for place, part in parts(algorithm)
        if usage and usage[place].calls and _without_idle_children(part, place, usage) is not part
    ]


def _reduced(
    part: Component, usage: Usage, places: Container[Address], place: Address = ()
) -> Component:
    children = part.children.items()
    part = part.replace(
        **{slot: _reduced(c, usage, places, (*place, slot)) for slot, c in children}
    )
    return _without_idle_children(part, place, usage) if place in places else part


def _without_idle_children(part: Component, place: Address, usage: Usage) -> Component:
    rows = {slot: usage[*place, slot] for slot in part.children}
    idle = [slot for slot, row in rows.items() if not row.calls]
    optional = [slot for slot in idle if part.slots[slot].optional]
    if heir := _heir(part, rows):
        # A loop that entered its search once in a run has at most begun its first round.
        never_looped = "rounds" in part.declared and rows[heir].calls <= usage[()].calls
        cut_short = any(_was_cut_short((*place, slot), usage) for slot in rows if slot != heir)
        if never_looped or cut_short or len(optional) < len(idle):
            return part.children[heir]
    return part.replace(**dict.fromkeys(optional)) if optional else part


def _was_cut_short(place: Address, usage: Usage) -> bool:
    """Whether a part was entered at most once a run, and never came to one of its own parts."""
    inner = [row for path, row in usage.items() if path[:-1] == place]
    return 0 < usage[place].calls <= usage[()].calls and any(not row.calls for row in inner)


def _heir(part: Component, rows: Mapping[str, ProfileRow]) -> str | None:
    """The slot of a child that could take the template's place, having done nearly all.

    A constructor or a second search counts however cheap it is, since it shapes the result.
    """
    busy = {slot: child for slot, child in part.children.items() if rows[slot].calls}
    weighty = [slot for slot, child in busy.items() if child.kind in (part.kind, Constructor)]
    if len(weighty) != 1 or weighty[0] not in stand_ins(part):
        return None
    all_work = sum(row.total_work for row in rows.values())
    return weighty[0] if rows[weighty[0]].total_work >= _HEIRS_SHARE * all_work else None


def _names(algorithm: Algorithm) -> Counter[str]:
    return Counter(part.name for _, part in parts(algorithm))
