"""Strikes from the leader the parts and terms that have no measurable effect."""

import logging
from collections import Counter
from collections.abc import Collection, Container, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import groupby, zip_longest
from typing import NamedTuple

from ge_qubo.algorithms.components.combinators import Choice, Exact
from ge_qubo.algorithms.components.racing import Race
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
from ge_qubo.campaign.trial import FEWEST_BLOCKS, Case, MakeRuns, Trial
from ge_qubo.errors import InputError
from ge_qubo.evolution.branches import pruned
from ge_qubo.trace import ProfileRow

log = logging.getLogger(__name__)

# The blocks and the significance of a trial. A part that ran gets a test with the power to show a
# small help: it keeps 19 in 20 of those that win three blocks in four, and 1 in 9 that do nothing.
_IF_IDLE, _IF_BUSY = (20, 0.05), (32, 0.15)
_FEWEST_IF_BUSY = 16  # blocks; a campaign that cannot afford these keeps all parts that ran
_SHARE, _LEAST_RUNS = 0.15, 80  # of the training runs, for trials without parts that ran
_HEIRS_SHARE = 0.95  # of the work of a template's children

Usage = Mapping[Address, ProfileRow]


class Simplified(NamedTuple):
    algorithm: Algorithm
    how: Simplification


def simplest(record: Record, leader: Algorithm, make_runs: MakeRuns) -> Simplified | None:
    """Each branch of a portfolio is judged alone, on the cases that take it. None if all stay."""
    steps: list[Simplification] = []

    def simplified(part: Algorithm, cases: Sequence[Case]) -> Algorithm:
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
        if found := _without_useless_parts(record, part, cases, make_runs):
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
    """Strikes what never ran, and shortens formulas."""

    def __init__(
        self, record: Record, leader: Algorithm, cases: Sequence[Case], make_runs: MakeRuns
    ) -> None:
        self._leader = leader
        own = set[tuple[int, float | None]](cases)
        self._trained = [run for run in record.training if (run.instance, run.budget) in own]
        # The largest budget need not reach every part, and a branch may serve only the middle.
        by_budget = "sweeps <" in leader.text
        ends: list[Case] = []
        for _, group in groupby(cases, key=lambda case: case[0]):
            rising = list(group)
            ends += rising if by_budget else dict.fromkeys((rising[-1], rising[0]))
        self._trial = Trial(record, leader, ends, make_runs)

    def simplest(self) -> Simplified | None:
        """None if every part ran, or if no simpler form behaves the same."""
        leader = self._leader
        raced = [run for run in self._trained if run.text == leader.text]
        if not leader.children or (_usage(raced) and not _reducible(leader, _usage(raced))):
            return None
        if not any(run.profile for run in self._trained):  # every run failed
            return None
        usage = _usage(raced + self._trial.runs(leader, FEWEST_BLOCKS))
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
        blocks, significance = _IF_IDLE
        how = self._trial.passed(simpler, struck, blocks, significance if may_lose else 1)
        return Simplified(simpler, how) if how else None


def _without_useless_parts(
    record: Record, leader: Algorithm, cases: Sequence[Case], make_runs: MakeRuns
) -> Simplified | None:
    """Takes out parts that ran, one by one, while that does no harm and a share of runs lasts.

    Each form meets the leader itself, so small losses cannot add up.
    """
    own = record.budget * len(cases) / len(record.training_cases)
    allowance = max(_SHARE * own, min(_LEAST_RUNS, own / 2))
    blocks, significance = min(_IF_BUSY[0], int(allowance / 2.5)), _IF_BUSY[1]
    size = len(cases) * -(-blocks // len(cases))  # as many on each case
    if blocks < _FEWEST_IF_BUSY or not any(run.profile for run in record.training):
        return None
    if 2 * size > max(allowance, own / 2) or not any(_removals(leader, {})):
        return None
    trial, tried, found = Trial(record, leader, cases, make_runs), set[str](), None
    while not trial.spent or trial.spent + size <= allowance:
        current = found.algorithm if found else leader
        removals = _removals(current, _usage(trial.runs(current, FEWEST_BLOCKS)))
        if not (untried := [each for each in removals if each.name not in tried]):
            break
        removal = min(untried, key=lambda each: each.work)
        tried.add(removal.name)
        struck = tuple((_names(leader) - _names(removal.rest)).elements())
        if how := trial.passed(removal.rest, struck, blocks, significance):
            found = Simplified(removal.rest, how)
    return found


class _Removal(NamedTuple):
    name: str  # it stays the same when other parts go
    work: int  # of what it takes out, by the profile
    rest: Algorithm


def _removals(algorithm: Algorithm, usage: Usage) -> Iterator[_Removal]:
    """A template gives way to a search that it holds, or loses an optional part or a member."""

    def work(*place: str) -> int:
        return usage[place].total_work if usage else 0

    for place, part in parts(algorithm):
        if isinstance(part, Choice | Exact):
            continue
        children, forms = part.children, list[tuple[str, int, Component]]()
        if isinstance(part, Race) and len(children) > 2:
            for slot, member in children.items():
                others = [each for name, each in children.items() if name != slot]
                rest = part.replace(**dict(zip_longest(children, others)))
                forms.append((f"without {member.text}", work(*place, slot), rest))
        else:
            for slot, heir in stand_ins(part).items():
                forms.append((f"only {heir.text}", work(*place) - work(*place, slot), heir))
            for slot in (slot for slot in children if part.slots[slot].optional):
                name = f"without {children[slot].text}"
                forms.append((name, work(*place, slot), part.replace(**{slot: None})))
        for name, spent, form in forms:
            with suppress(InputError):  # parts that are each allowed, but not together
                whole = parse(replaced(algorithm, place, form).text)
                yield _Removal(f"{part.name} {name}", spent, whole)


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
