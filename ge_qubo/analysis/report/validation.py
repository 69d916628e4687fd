"""Each generation's leader on held-out blocks, which had no say in choosing it."""

from collections import defaultdict
from collections.abc import Sequence
from math import inf, nan
from statistics import fmean
from typing import NamedTuple

from ge_qubo.analysis.compare.budgets import standard_error
from ge_qubo.analysis.compare.trials import Trials
from ge_qubo.analysis.render.tables import Column, Table, exact, figure
from ge_qubo.campaign.objectives import at_checkpoints, work_to_target
from ge_qubo.campaign.record import Record, RecordedRun

MEASURES = {
    "value": "Mean gap, %",
    "anytime": "Mean gap over the run, %",
    "target": "Budget spent to the target, %",
}


class Score(NamedTuple):
    mean: float  # of the runs that have a gap; lower is better
    error: float  # the standard error of the mean
    lost: int  # runs that failed or were infeasible


class Validation(NamedTuple):
    leaders: list[Score]  # one for each generation
    default: Score | None  # on the same blocks
    blocks: int


def validation(record: Record, instances: Sequence[Trials]) -> Validation | None:
    """None without validation runs. `instances` give the values that gaps are measured from."""
    if not (blocks := {run.task[1:] for run in record.validation}):
        return None

    def score(own: Sequence[RecordedRun]) -> Score | None:
        scores = [_score(record, instances[run.instance], run) for run in own]
        known = [float(each) for each in scores if each < inf]
        found = Score(fmean(known or [nan]), standard_error(known), len(scores) - len(known))
        return found if len(own) == len(blocks) else None

    # Leaders that take the same branch on an instance share its runs.
    shared = defaultdict(list)
    for run in record.validation:
        shared[run.instance, record.branch(run.text, run.instance)].append(run)
    places = sorted({place for place, _ in shared})

    def runs_of(text: str) -> list[RecordedRun]:
        return [run for at in places for run in shared[at, record.branch(text, at)]]

    leaders = [race.leader for race in record.generations]
    scores = {text: score(runs_of(text)) or Score(nan, nan, 0) for text in set(leaders)}
    rival = record.default and record.default.text
    default = score([r for r in record.ladder if r.text == rival and r.task[1:] in blocks])
    return Validation([scores[text] for text in leaders], default, len(blocks))


def _score(record: Record, trials: Trials, run: RecordedRun) -> float:
    entry, objective = record.instances[run.instance], record.settings.objective
    if objective == "target":  # a run that misses counts with its whole budget
        return 100 * min(work_to_target(run, entry) / entry.work, 1)
    if objective == "value" or run.violation:
        return trials.percent_gap(run)
    values = (value for value in at_checkpoints(run, entry) if value is not None)
    known = [trials.shortfall(value, trials.reference) for value in values] or [trials.gap(run)]
    return trials.percent(fmean(known), trials.reference)


def validation_table(record: Record, curve: Validation) -> Table:
    columns = [
        *(Column(title, exact) for title in ("Generation", "Runs spent")),
        Column(MEASURES[record.settings.objective], figure),
        Column("Standard error", figure),
        Column("Failed or infeasible", exact),
    ]
    races = zip(record.generations, curve.leaders, strict=True)
    return Table("validation", columns, [(race.number, race.runs, *score) for race, score in races])
