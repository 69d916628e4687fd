"""Whether to use the winner instead of `default`, in one sentence."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from statistics import geometric_mean
from typing import Any, Literal

from ge_qubo.analysis.render.tables import counted
from ge_qubo.analysis.report.duels import (
    Duel,
    Pair,
    budget_in_words,
    designed_for,
    grouped,
    pairs_with,
)
from ge_qubo.analysis.report.factor import Factor, times, work_factor
from ge_qubo.campaign.record import Described, Record
from ge_qubo.racing.statistics import SIGNIFICANCE

Choice = Literal["winner", "default", "either", "unknown"]

_LEAST_BLOCKS = 6  # with fewer, even winning them all is not significant
_MOST_EXCEPTIONS = 2
_BETTER = {
    "value": ("better", "worse"),
    "anytime": ("better throughout the run", "worse"),
    "target": ("nearer the target or sooner there", "behind"),
}


@dataclass(frozen=True)
class Verdict:
    """`str` gives the sentence."""

    choice: Choice
    sentence: str
    duel: Duel | None = None
    factor: Factor | None = None  # at the campaign's budget; of a range, at its upper end
    unseen: bool = False  # whether it rests on instances that the search never saw

    def __str__(self) -> str:
        return self.sentence

    def as_json(self) -> dict[str, Any]:
        return asdict(self)


def verdict(record: Record) -> Verdict:
    """Of replicates, it is the chosen one's, with a count of those that beat `default`."""
    if not record.replicates:
        return _of_one(record)
    chosen, *_ = each = [_of_one(replicate) for replicate in record.replicates]
    if not (judged := [one for one in each if one.choice != "unknown"]):
        return chosen
    wins = sum(one.choice == "winner" for one in judged)
    count = f"{wins} of {counted(len(judged), 'replicate')}"
    count += "" if record.state == "finished" else " so far"
    return replace(chosen, sentence=f"{chosen.sentence[:-1]}; {count} beat default.")


def default_of(record: Record) -> Described | None:
    """A journal of format 1 has it only if the user made it a baseline."""
    named = (each for each in record.baselines if each.name.strip().lower() == "default")
    return record.default or next(named, None)


def _of_one(record: Record) -> Verdict:
    default = default_of(record)
    if record.winner and default and record.winner.text == default.text:
        return Verdict("default", "Keep default: it is itself the best that this campaign found.")
    if not (pairs := designed_for(record, pairs_with(record, default.text)) if default else []):
        return Verdict("unknown", f"No verdict{_why_not(record)}.")
    duel, by_budget = Duel.of(pairs), grouped(pairs, lambda pair: pair.share)
    unseen = record.instances[pairs[0].own.instance].role == "test"
    ends = [by_budget[share] for share in dict.fromkeys([max(by_budget), min(by_budget)])]
    factors = [work_factor(record, own) for own in ends]
    choice, advice = _advice(duel, unseen)
    advice += _exceptions(record, pairs, duel.lead())
    where = _where(record, pairs, unseen)
    if len(ends) > 1:
        most, least = (budget_in_words(record, own[0]) for own in ends)
        where += f", from {least.removesuffix(' work')} to {most},"
    if duel.same == duel.blocks and not any(pair.sign for pair in pairs):
        finding = (
            f"the two tied in {'all ' * (duel.blocks > 1)}{counted(duel.blocks, 'paired run')}"
        )
        finding, factors = finding + _speed(pairs), [None]
    else:
        finding = f"the winner was {duel.told(*_BETTER[record.settings.objective])}"
        finding += _needs(record, ends, factors)
    sentence = f"{advice}: {where} {finding}{_losses(pairs)}{_unfinished(record)}."
    return Verdict(choice, sentence, duel, factors[0], unseen)


def _why_not(record: Record) -> str:
    if record.out_of_time:
        return " yet: the deadline came before the winner met default; the same command goes on"
    if record.state != "finished":
        return " yet: the winner meets default when training ends"
    return (
        ": this campaign never ran default, but `ge-qubo compare` with `-a default` and "
        "this folder as another `-a` sets the two side by side"
    )


def _advice(duel: Duel, unseen: bool) -> tuple[Choice, str]:
    if duel.lead() > 0:
        return "winner", "Use the winner instead of default" + " on these instances" * (not unseen)
    if duel.lead() < 0:
        return "default", "Keep default"
    if duel.blocks < _LEAST_BLOCKS:
        return "unknown", "Too few runs to choose between the winner and default"
    if duel.same == duel.blocks:
        return "either", "Either the winner or default will do"
    return "either", "The winner is not shown to be better than default"


def _exceptions(record: Record, pairs: Sequence[Pair], lead: int) -> str:
    """Budgets and instances that go against the whole, by a one-sided test."""
    opposed = -lead or -1

    def against(own: list[Pair]) -> bool:
        return len(own) < len(pairs) and Duel.of(own).lead(2 * SIGNIFICANCE) == opposed

    budgets = list(filter(against, grouped(pairs, lambda pair: pair.share).values()))
    instances = list(filter(against, grouped(pairs, lambda pair: pair.own.instance).values()))
    places = [f"on {record.instances[own[0].own.instance].name}" for own in instances]
    if len(places) > _MOST_EXCEPTIONS:
        places = [f"on {len(places)} of the instances"]
    if budgets:
        ends = dict.fromkeys(budget_in_words(record, budgets[at][0]) for at in (0, -1))
        places.append(f"at {' to '.join(ends)}")
    if not places:
        return ""
    return f", {'except' if lead else 'and is worse'} {' and '.join(places)}"


def _where(record: Record, pairs: Sequence[Pair], unseen: bool) -> str:
    count = len({pair.own.instance for pair in pairs})
    if unseen:
        return f"on {counted(count, 'unseen instance')}"
    return f"with fresh seeds on {counted(count, 'training instance')} (there is no test set)"


def _needs(record: Record, ends: Sequence[list[Pair]], factors: Sequence[Factor | None]) -> str:
    """How much work `default` needs: of a range of budgets, at both its ends."""
    goal = {"value": "match it", "anytime": "match its final values", "target": "reach the targets"}
    told: list[str] = []
    for own, factor in zip(ends, factors, strict=True):
        if factor:
            what = "" if told else f" the work to {goal[record.settings.objective]}"
            at = f" at {budget_in_words(record, own[0])}" if len(ends) > 1 else ""
            interval = f" (95% interval: {factor.interval})" if factor.interval and not at else ""
            told.append(f"{factor} times{what}{at}{interval}")
    if told:
        return f", and default needs {' and '.join(told)}"
    if record.settings.objective == "target":
        return ", with too few runs on target to say how much work default needs"
    return ", but default was not run with other budgets"


def _speed(pairs: Sequence[Pair]) -> str:
    """Between equal values, which got there sooner."""
    works = [(max(p.own.work_to_best, 1), max(p.rival.work_to_best, 1)) for p in pairs]
    timed = [
        pair._replace(sign=(own < rival) - (own > rival))
        for pair, (own, rival) in zip(pairs, works, strict=True)
    ]
    if not Duel.of(timed).lead():
        return ", and neither got there clearly sooner"
    ratio = geometric_mean(rival / own for own, rival in works)
    return f", and default needs about {times(ratio)} times the work to get there"


def _losses(pairs: Sequence[Pair]) -> str:
    counts = {
        "was infeasible": sum(pair.own.violation > 0 for pair in pairs),
        "failed": sum(pair.own.value is None for pair in pairs),
    }
    told = [f"{verb} in {count} of {len(pairs)} runs" for verb, count in counts.items() if count]
    return f"; the winner {' and '.join(told)}" if told else ""


def _unfinished(record: Record) -> str:
    if record.state == "finished":
        return ""
    return "; the campaign " + (
        "stopped at its deadline" if record.out_of_time else "is unfinished"
    )


def other_rivals(record: Record) -> list[str]:
    """A sentence on the untuned algorithm, and on each baseline that beats the winner."""
    default, tuned = default_of(record), record.settings.tune
    rivals = {each.text: f"the baseline {each.name}" for each in record.baselines}
    rivals |= {tuned: "the untuned algorithm"} if tuned else {}
    rivals.pop(default.text if default else "", None)
    sentences = []
    for text, name in rivals.items():
        if record.winner and record.winner.text == text == tuned:
            sentences.append("Tuning found no numbers better than those that it started from.")
        elif pairs := designed_for(record, pairs_with(record, text)):
            duel = Duel.of(pairs)
            if text == tuned or duel.lead() < 0:
                told = duel.told(*_BETTER[record.settings.objective])
                sentences.append(f"Against {name}, the winner was {told}.")
    return sentences
