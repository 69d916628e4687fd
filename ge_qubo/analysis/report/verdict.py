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
_GOALS = {"value": "match it", "anytime": "match its final values", "target": "reach the targets"}
_BETTER = {
    "value": ("better", "worse"),
    "anytime": ("better over the course of the run", "worse"),
    "target": ("ahead on the way to the target", "behind"),
}


@dataclass(frozen=True)
class Verdict:
    """`str` gives the sentence."""

    choice: Choice
    sentence: str
    duel: Duel | None = None
    factor: Factor | None = None  # at the campaign's budget; of a range, the largest that has one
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
    duel, unseen = Duel.of(pairs), record.instances[pairs[0].own.instance].role == "test"
    choice, advice = _advice(duel, unseen)
    advice += _exceptions(record, pairs, duel.lead())
    if any(pair.sign for pair in pairs):
        needs, factor = _needs(record, pairs, duel.lead())
        finding = f"the winner was {duel.told(*_BETTER[record.settings.objective])}{needs}"
    else:
        every = "all " * (duel.blocks > 1) + counted(duel.blocks, "paired run")
        finding, factor = f"the two tied in {every}{_speed(pairs)}", None
    grounds = f"{_where(record, pairs, unseen)} {finding}{_losses(pairs)}{_unfinished(record)}"
    return Verdict(choice, f"{advice}: {grounds}.", duel, factor, unseen)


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
    where = f"on {counted(count, 'unseen instance')}"
    if not unseen:
        where = f"with fresh seeds on {counted(count, 'training instance')} (there is no test set)"
    by_budget = sorted(pairs, key=lambda pair: pair.share)
    least, most = (budget_in_words(record, by_budget[end]) for end in (0, -1))
    return where if least == most else f"{where}, from {least.removesuffix(' work')} to {most},"


def _needs(record: Record, pairs: Sequence[Pair], lead: int) -> tuple[str, Factor | None]:
    """How much work `default` needs: of a range, at the largest and least budgets that tell."""
    budgets, objective = grouped(pairs, lambda pair: pair.share), record.settings.objective
    known = [(own[0], factor) for own in budgets.values() if (factor := work_factor(record, own))]
    if not known:
        lack = "runs on target" if objective == "target" else "budgets tried"
        return f", with too few {lack} to say how much work default needs", None
    (least, low), (most, high) = known[0], known[-1]
    told = f"default needs {high} times the work to {_GOALS[objective]}"
    if len(budgets) > 1:
        told += f" at {budget_in_words(record, most)}"
    if len(known) > 1:
        told += f" and {low} times at {budget_in_words(record, least)}"
    elif high.interval:
        told += f" (95% interval: {high.interval})"
    return f", {'though' if lead * (high.value - 1) < 0 else 'and'} {told}", high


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
