"""Whether to use the winner instead of `default`, in one sentence."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace
from statistics import geometric_mean
from typing import Any, Literal

from ge_qubo.analysis.render.tables import counted
from ge_qubo.analysis.report.duels import (
    FEWEST_UNITS,
    Duel,
    Pair,
    budget_in_words,
    designed_for,
    grouped,
    judged_by,
    pairs_with,
)
from ge_qubo.analysis.report.factor import Factor, times, work_factor
from ge_qubo.campaign.record import Described, Record
from ge_qubo.racing.statistics import SIGNIFICANCE

Choice = Literal["winner", "default", "either", "unknown"]

_MOST_EXCEPTIONS = 2
_GOALS = {"value": "match it", "anytime": "match its final values", "target": "reach the targets"}
_BETTER = {
    "value": ("better", "worse"),
    "anytime": ("better over the course of the run", "worse"),
    "target": ("ahead on the way to the target", "behind"),
}


@dataclass(frozen=True)
class Verdict:
    """`str` gives the sentence, which is the advice and then its grounds."""

    choice: Choice
    advice: str
    grounds: str
    duel: Duel | None = None
    factor: Factor | None = None  # at the campaign's budget; of a range, the largest that has one
    unseen: bool = False  # whether it rests on instances that the search never saw

    def __str__(self) -> str:
        return f"{self.advice}: {self.grounds}."

    def as_json(self) -> dict[str, Any]:
        return {"sentence": str(self), **asdict(self)}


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
    return replace(chosen, grounds=f"{chosen.grounds}; {count} beat default")


def default_of(record: Record) -> Described | None:
    """A journal of format 1 has it only if the user made it a baseline."""
    named = (each for each in record.baselines if each.name.strip().lower() == "default")
    return record.default or next(named, None)


def _of_one(record: Record) -> Verdict:
    default = default_of(record)
    if record.winner and default and record.winner.text == default.text:
        return Verdict("default", "Keep default", "it is itself the best that this campaign found")
    if not (pairs := designed_for(record, pairs_with(record, default.text)) if default else []):
        return Verdict("unknown", *_why_not(record))
    duel, unseen = Duel.of(pairs), record.instances[pairs[0].own.instance].role == "test"
    where = _where(record, pairs, unseen)
    if all(run.value is None or run.violation for pair in pairs for run in (pair.own, pair.rival)):
        advice = "Neither the winner nor default found a feasible solution"
        grounds = f"{where} {_infeasible(pairs, duel)}{_unfinished(record)}"
        return Verdict("unknown", advice, grounds, duel, None, unseen)
    choice, advice = _advice(pairs, duel, unseen)
    advice += _exceptions(record, pairs, duel.lead())
    if any(pair.sign for pair in pairs):
        needs, factor = ("", None) if choice == "unknown" else _needs(record, pairs, duel.lead())
        told = duel.told(*_BETTER[judged_by(record, pairs)], instances="them")
        finding = f"the winner was {told}{needs}"
    else:
        every = "all " * (duel.count > 1) + counted(duel.count, "paired run")
        finding, factor = f"the two tied in {every}{_speed(pairs)}", None
    grounds = f"{where} {finding}{_losses(pairs)}{_unfinished(record)}"
    return Verdict(choice, advice, grounds, duel, factor, unseen)


def _why_not(record: Record) -> tuple[str, str]:
    if record.out_of_time:
        cause = "the deadline came before the winner met default; the same command goes on"
        return "No verdict yet", cause
    if record.state != "finished":
        return "No verdict yet", "the winner meets default when training ends"
    return "No verdict", (
        "this campaign never ran default, but `ge-qubo compare` with `-a default` and "
        "this folder as another `-a` sets the two side by side"
    )


def _advice(pairs: Sequence[Pair], duel: Duel, unseen: bool) -> tuple[Choice, str]:
    if duel.lead() > 0:
        these = "these instances" if _instances(pairs) > 1 else "this instance"
        scope = "" if duel.unit == "instances" else f", as far as {these} can tell"
        return "winner", "Use the winner instead of default" + (scope if unseen else f" on {these}")
    if duel.lead() < 0:
        return "default", "Keep default"
    if duel.count < FEWEST_UNITS:
        return "unknown", "Too few runs to choose between the winner and default"
    if not any(pair.sign for pair in pairs):
        return "either", "Either the winner or default will do"
    return "either", "The winner is not shown to be better than default"


def _exceptions(record: Record, pairs: Sequence[Pair], lead: int) -> str:
    """Budgets and instances that go against the whole, by a one-sided test.

    Without a lead they are findings of their own, and get Bonferroni's adjustment.
    """

    def opposed(key: Callable[[Pair], float]) -> list[list[Pair]]:
        groups = list(grouped(pairs, key).values())
        level = 2 * SIGNIFICANCE / (1 if lead else len(groups))
        found = [own for own in groups if Duel.of(own).lead(level) == (-lead or -1)]
        return found if len(groups) > 1 else []

    budgets, instances = opposed(lambda pair: pair.share), opposed(lambda pair: pair.own.instance)
    places = [f"on {record.instances[own[0].own.instance].name}" for own in instances]
    if len(places) > _MOST_EXCEPTIONS:
        places = [f"on {len(places)} of the instances"]
    if budgets:
        ends = dict.fromkeys(budget_in_words(record, budgets[at][0]) for at in (0, -1))
        places.append(f"at {' to '.join(ends)}")
    if not places:
        return ""
    return f", {'except' if lead else 'and is worse'} {' and '.join(places)}"


def _instances(pairs: Sequence[Pair]) -> int:
    return len({pair.own.instance for pair in pairs})


def _where(record: Record, pairs: Sequence[Pair], unseen: bool) -> str:
    count = _instances(pairs)
    where = f"{'over' if count > 1 else 'on'} {counted(count, 'unseen instance')}"
    if not unseen:
        where = f"with fresh seeds on {counted(count, 'training instance')} (there is no test set)"
    by_budget = sorted(pairs, key=lambda pair: pair.share)
    least, most = (budget_in_words(record, by_budget[end]) for end in (0, -1))
    if least == most:
        return where
    blocks = grouped(pairs, lambda pair: (pair.own.instance, pair.own.seed)).values()
    uneven = " but mostly at the top" * (2 * sum(len(own) == 1 for own in blocks) > len(blocks))
    return f"{where}, from {least.removesuffix(' work')} to {most}{uneven},"


def _needs(record: Record, pairs: Sequence[Pair], lead: int) -> tuple[str, Factor | None]:
    """How much work `default` needs: of a range, at the largest and least budgets that tell."""
    budgets, objective = grouped(pairs, lambda pair: pair.share), judged_by(record, pairs)
    telling = (own for own in budgets.values() if any(pair.sign for pair in own))
    known = [(own[0], factor) for own in telling if (factor := work_factor(record, own))]
    if not known:
        lack = "runs on target" if objective == "target" else "budgets tried"
        return f", with too few {lack} to say how much work default needs", None
    (least, low), (most, high) = known[0], known[-1]
    told = f"default needs {high} times the work to {_GOALS[objective]}"
    if len(budgets) > 1:
        told += f" at {budget_in_words(record, most)}"
    partly = high.instances < _instances(pairs)
    notes = [f"measured on {counted(high.instances, 'instance')}"] if partly else []
    if len(known) > 1:
        told += f" and {low} times at {budget_in_words(record, least)}"
    elif high.interval:
        notes.append(f"95% interval: {high.interval}")
    told += f" ({'; '.join(notes)})" if notes else ""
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
    sides = {"the winner": [p.own for p in pairs], "default": [p.rival for p in pairs]}
    clauses = ""
    for name, runs in sides.items():
        counts = {
            "was infeasible": sum(run.violation > 0 for run in runs),
            "failed": sum(run.value is None for run in runs),
        }
        told = [f"{verb} in {count} of {len(runs)} runs" for verb, count in counts.items() if count]
        clauses += f"; {name} {' and '.join(told)}" if told else ""
    return clauses


def _infeasible(pairs: Sequence[Pair], duel: Duel) -> str:
    if any(pair.own.value is None or pair.rival.value is None for pair in pairs):
        return _losses(pairs).removeprefix("; ")
    return f"the winner was {duel.told()}, but every run broke a constraint"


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
                told = duel.told(*_BETTER[judged_by(record, pairs)])
                sentences.append(f"Against {name}, the winner was {told}.")
    return sentences
