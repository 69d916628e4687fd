"""Whether to use the winner instead of its rival, and why. That is `default`, or `against`."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from statistics import geometric_mean
from typing import Any, Literal

from ge_qubo.analysis.compare.sizes import lost_runs
from ge_qubo.analysis.render.tables import counted, listed, percent, rounded
from ge_qubo.analysis.report.duels import (
    FEWEST_UNITS,
    Duel,
    Pair,
    Shortfall,
    budget_in_words,
    designed_for,
    far_behind,
    grouped,
    judged_by,
    mean_lead,
    mirrored,
    pairs_with,
    work_of,
)
from ge_qubo.analysis.report.factor import Factor, times, work_factor
from ge_qubo.campaign.record import Described, Record
from ge_qubo.racing.sizes import FAR, NEARLY
from ge_qubo.racing.statistics import SIGNIFICANCE

Choice = Literal["winner", "default", "rival", "either", "unknown"]

_MOST_EXCEPTIONS = 2
_GOALS = {"value": "match it", "anytime": "match its final values", "target": "reach the targets"}
_BETTER = {
    "value": ("better", "worse"),
    "anytime": ("better over the course of the run", "worse"),
    "target": ("ahead on the way to the target", "behind"),
}


@dataclass(frozen=True)
class Verdict:
    """`str` gives the advice, its grounds, and the instances where either is far behind."""

    choice: Choice
    advice: str
    grounds: str
    duel: Duel | None = None
    factor: Factor | None = None  # at the campaign's budget; of a range, the largest that has one
    unseen: bool = False  # whether it rests on instances that the search never saw
    work: tuple[float, float] | None = None  # the least and the most that a run was given
    lead: float | None = None  # the winner's mean gap to the rival, from -1 to 1 if it is ahead
    far_behind: tuple[Shortfall, ...] = ()  # where the winner is far behind the rival
    far_ahead: tuple[Shortfall, ...] = ()  # where the rival is far behind the winner
    against: str = "default"  # the rival's name

    @property
    def cautions(self) -> list[str]:
        """That the rival is far behind is no caution where the advice is to use the winner."""
        far_ahead = () if self.choice == "winner" else self.far_ahead
        rival = "Default" if self.against == "default" else self.against
        sides = {"The winner": self.far_behind, rival: far_ahead}
        return [_far_behind_on(name, found, self.work) for name, found in sides.items() if found]

    def __str__(self) -> str:
        return " ".join([f"{self.advice}: {self.grounds}.", *self.cautions])

    def as_json(self) -> dict[str, Any]:
        return {"sentence": str(self), **asdict(self)}


def verdict(record: Record) -> Verdict:
    """The verdict on a campaign. With replicates it is the best one's, and counts their wins."""
    if not record.replicates:
        return _of_one(record)
    chosen, *_ = each = [_of_one(replicate) for replicate in record.replicates]
    if not (judged := [one for one in each if one.choice != "unknown"]):
        return chosen
    wins = sum(one.choice == "winner" for one in judged)
    count = f"{wins} of {counted(len(judged), 'replicate')}"
    count += "" if record.state == "finished" else " so far"
    return replace(chosen, grounds=f"{chosen.grounds}; {count} beat {chosen.against}")


def default_of(record: Record) -> Described | None:
    """The rival that the winner met. In format 1, that is a baseline called `default`, if any."""
    named = (each for each in record.baselines if each.name.strip().lower() == "default")
    return record.default or next(named, None)


def _of_one(record: Record) -> Verdict:
    found = _judged(record)
    choice = "rival" if found.choice == "default" and record.settings.against else found.choice
    return replace(found, choice=choice, against=record.settings.against_name)


def _judged(record: Record) -> Verdict:
    """Its choice is "default" for any rival."""
    default, rival = default_of(record), record.settings.against_name
    if record.winner and default and record.winner.text == default.text:
        work = _span(work for _, work in record.training_cases)
        grounds = f"it is itself the best that this campaign found, {_budget(work)}"
        return Verdict("default", f"Keep {rival}", grounds, work=work)
    if not (pairs := designed_for(record, pairs_with(record, default.text)) if default else []):
        return Verdict("unknown", *_why_not(record))
    duel, unseen = Duel.of(pairs), record.instances[pairs[0].own.instance].role == "test"
    where, work = _where(record, pairs, unseen), _span(work_of(record, p.own) for p in pairs)
    if all(run.value is None or run.violation for pair in pairs for run in (pair.own, pair.rival)):
        advice = f"Neither the winner nor {rival} found a feasible solution"
        grounds = f"{where} {_infeasible(pairs, duel, rival)}{_unfinished(record)}"
        return Verdict("unknown", advice, grounds, duel, None, unseen, work)
    size = mean_lead(pairs)
    behind, ahead = far_behind(record, pairs), far_behind(record, mirrored(pairs))
    choice = _choice(duel, size, bool(behind), bool(ahead))
    advice = _advice(choice, pairs, duel, unseen, rival)
    if choice == "default" and duel.lead() >= 0:
        advice += ", as the winner is far behind on " + counted(len(behind), "instance")
    else:
        advice += _exceptions(record, pairs, choice, ahead if choice == "default" else behind)
    if any(pair.sign for pair in pairs):
        needs, factor = ("", None) if duel.count < FEWEST_UNITS else _needs(record, pairs, choice)
        told = duel.told(*_BETTER[judged_by(record, pairs)], instances="them")
        finding = f"the winner was {told}{_on_average(duel, size)}{needs}"
    else:
        every = "all " * (duel.count > 1) + counted(duel.count, "paired run")
        finding, factor = f"the two tied in {every}{_speed(pairs, rival)}", None
    grounds = f"{where} {finding}{_losses(pairs, rival)}{_unfinished(record)}"
    return Verdict(choice, advice, grounds, duel, factor, unseen, work, size, behind, ahead)


def _choice(duel: Duel, size: float, is_far_behind: bool, is_far_ahead: bool) -> Choice:
    """Ranks and sizes must agree. `size` is the winner's mean lead.

    A winner that is far behind somewhere loses to a rival that is better on average, or that
    is nowhere far behind and nearly as good.
    """
    if is_far_behind and size < (0 if is_far_ahead else NEARLY * FAR):
        return "default"
    if duel.lead() and duel.lead() * size >= 0:
        return "winner" if duel.lead() > 0 else "default"
    return "unknown" if duel.count < FEWEST_UNITS else "either"


def _why_not(record: Record) -> tuple[str, str]:
    rival = record.settings.against_name
    if record.out_of_time:
        cause = f"the deadline came before the winner met {rival}; the same command goes on"
        return "No verdict yet", cause
    if record.state != "finished":
        return "No verdict yet", f"the winner meets {rival} when training ends"
    return "No verdict", (
        "this campaign never ran default, but `ge-qubo compare` with `-a default` and "
        "this folder as another `-a` sets the two side by side"
    )


def _advice(choice: Choice, pairs: Sequence[Pair], duel: Duel, unseen: bool, rival: str) -> str:
    if choice == "winner":
        these = "these instances" if _instances(pairs) > 1 else "this instance"
        scope = "" if duel.unit == "instances" else f", as far as {these} can tell"
        return f"Use the winner instead of {rival}" + (scope if unseen else f" on {these}")
    if choice == "default":
        return f"Keep {rival}"
    if choice == "unknown":
        return f"Too few runs to choose between the winner and {rival}"
    if not any(pair.sign for pair in pairs):
        return f"Either the winner or {rival} will do"
    return f"The winner is not shown to be better than {rival}"


def _exceptions(
    record: Record, pairs: Sequence[Pair], choice: Choice, far: Sequence[Shortfall]
) -> str:
    """Where the chosen one, or else the winner, is `far` behind or worse by a one-sided test.

    If neither was chosen these are findings of their own, and get Bonferroni's adjustment.
    """
    lead = {"winner": 1, "default": -1}.get(choice, 0)

    def opposed(key: Callable[[Pair], float]) -> list[list[Pair]]:
        groups = list(grouped(pairs, key).values())
        level = 2 * SIGNIFICANCE / (1 if lead else len(groups))
        found = [own for own in groups if Duel.of(own).lead(level) == (-lead or -1)]
        return found if len(groups) > 1 else []

    budgets, instances = opposed(lambda pair: pair.share), opposed(lambda pair: pair.own.instance)
    names = {record.instances[own[0].own.instance].name for own in instances}
    # An instance that is far behind only at the budgets named below is no exception of its own.
    named = {
        (record.instances[p.own.instance].name, work_of(record, p.own))
        for own in budgets
        for p in own
    }
    names |= {each.instance for each in far if lead and (each.instance, each.work) not in named}
    places = [f"on {name}" for name in sorted(names)]
    if len(places) > _MOST_EXCEPTIONS:
        places = [f"on {len(places)} of the instances"]
    if budgets:
        ends = dict.fromkeys(budget_in_words(record, budgets[at][0]) for at in (0, -1))
        places.append(f"at {' to '.join(ends)}")
    return f", {'except' if lead else 'and is worse'} {listed(places)}" if places else ""


def _far_behind_on(name: str, found: Sequence[Shortfall], work: tuple[float, float] | None) -> str:
    """A sentence that names the instances, each with its budget if the runs had several."""
    at = " at {} work" if work and work[0] < work[1] else ""
    places = [f"{each.instance}{at.format(rounded(each.work))} ({each.cause})" for each in found]
    return f"{name} is far behind on {listed(places)}."


def _on_average(duel: Duel, size: float) -> str:
    if not size:
        return ""
    link = "but" if duel.margin * size < 0 else "and"
    return f", {link} {percent(abs(size))} {'ahead' if size > 0 else 'behind'} on average"


def _span(works: Iterable[float]) -> tuple[float, float]:
    ordered = sorted(works)
    return ordered[0], ordered[-1]


def _budget(work: tuple[float, float]) -> str:
    least, most = map(rounded, work)
    return f"at {most} work a run" if least == most else f"from {least} to {most} work a run"


def _instances(pairs: Sequence[Pair]) -> int:
    return len({pair.own.instance for pair in pairs})


def _where(record: Record, pairs: Sequence[Pair], unseen: bool) -> str:
    count = _instances(pairs)
    where = f"{'over' if count > 1 else 'on'} {counted(count, 'unseen instance')}"
    if not unseen:
        where = f"with fresh seeds on {counted(count, 'training instance')} (there is no test set)"
    where += f", {_budget(_span(work_of(record, pair.own) for pair in pairs))}"
    if len({pair.share for pair in pairs}) == 1:
        return f"{where},"
    blocks = grouped(pairs, lambda pair: (pair.own.instance, pair.own.seed)).values()
    uneven = " but mostly at the top" * (2 * sum(len(own) == 1 for own in blocks) > len(blocks))
    return f"{where}{uneven},"


def _needs(record: Record, pairs: Sequence[Pair], choice: Choice) -> tuple[str, Factor | None]:
    """A clause on the work factor. A range gets one at the largest and least budgets with one."""
    budgets, objective = grouped(pairs, lambda pair: pair.share), judged_by(record, pairs)
    rival = record.settings.against_name
    telling = (own for own in budgets.values() if any(pair.sign for pair in own))
    known = [(own[0], factor) for own in telling if (factor := work_factor(record, own))]
    if not known:
        lack = "runs on target" if objective == "target" else "budgets tried"
        return f"; there are too few {lack} to say how much work {rival} needs", None
    (least, low), (most, high) = known[0], known[-1]

    def how_surely(pair: Pair, factor: Factor) -> str:
        at = f" at {budget_in_words(record, pair)}" * (len(budgets) > 1)
        some = f"measured on {counted(factor.instances, 'instance')}; "
        return (
            f"{at} ({some * (factor.instances < _instances(pairs))}95% interval: {factor.interval})"
        )

    # The factor counts wins, so it knows nothing of the sizes that may have decided the choice.
    overruled = choice == "default" and high.value > 1 and objective != "target"
    goal = "win as often" if overruled else _GOALS[objective]
    told = f"{rival} needs {high} times the work to {goal}{how_surely(most, high)}"
    if len(known) > 1:
        told += f" and {low} times{how_surely(least, low)}"
    return f"; {told}", high


def _speed(pairs: Sequence[Pair], name: str) -> str:
    """For runs that all tie in value, a clause on which algorithm reached it sooner."""
    works = [(max(p.own.work_to_best, 1), max(p.rival.work_to_best, 1)) for p in pairs]
    timed = [
        pair._replace(sign=(own < rival) - (own > rival))
        for pair, (own, rival) in zip(pairs, works, strict=True)
    ]
    if not Duel.of(timed).lead():
        return ", and neither got there clearly sooner"
    ratio = geometric_mean(rival / own for own, rival in works)
    return f", and {name} needs about {times(ratio)} times the work to get there"


def _losses(pairs: Sequence[Pair], rival: str) -> str:
    sides = {"the winner": [p.own for p in pairs], rival: [p.rival for p in pairs]}
    return "".join(f"; {name} {told}" for name, runs in sides.items() if (told := lost_runs(runs)))


def _infeasible(pairs: Sequence[Pair], duel: Duel, rival: str) -> str:
    if any(pair.own.value is None or pair.rival.value is None for pair in pairs):
        return _losses(pairs, rival).removeprefix("; ")
    return f"the winner was {duel.told()}, but every run broke a constraint"


def _unfinished(record: Record) -> str:
    if record.state == "finished":
        return ""
    return "; the campaign " + (
        "stopped at its deadline" if record.out_of_time else "is unfinished"
    )


def other_rivals(record: Record) -> list[str]:
    """A sentence on the untuned algorithm, and on each baseline that beats the winner.

    A baseline does so by ranks, or by leaving the winner far behind on some instance.
    """
    default, tuned = default_of(record), record.settings.tune
    rivals = {each.text: f"the baseline {each.name}" for each in record.baselines}
    rivals |= {tuned: "the untuned algorithm"} if tuned else {}
    rivals.pop(default.text if default else "", None)
    sentences = []
    for text, name in rivals.items():
        if record.winner and record.winner.text == text == tuned:
            sentences.append("Tuning found no numbers better than those that it started from.")
        elif pairs := designed_for(record, pairs_with(record, text)):
            duel, behind = Duel.of(pairs), far_behind(record, pairs)
            if text == tuned or duel.lead() < 0 or behind:
                work = _span(work_of(record, pair.own) for pair in pairs)
                told = duel.told(*_BETTER[judged_by(record, pairs)])
                told += _on_average(duel, mean_lead(pairs))
                caution = f" {_far_behind_on('It', behind, work)}" if behind else ""
                sentences.append(
                    f"Against {name}, {_budget(work)}, the winner was {told}.{caution}"
                )
    return sentences
