"""Each generation's leader on held-out blocks, which had no say in choosing it."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

from ge_qubo.analysis.compare.budgets import Rung
from ge_qubo.analysis.compare.trials import Trials
from ge_qubo.analysis.render.tables import Column, Table, exact, figure
from ge_qubo.campaign.objectives import at_checkpoints, work_to_target
from ge_qubo.campaign.record import Record, RecordedRun

MEASURES = {
    "value": "Mean gap, %",
    "anytime": "Mean gap over the run, %",
    "target": "Budget spent to the target, %",
}


class Validation(NamedTuple):
    leaders: list[Rung]  # one for each generation, at a budget of 1: the campaign's own
    default: Rung | None  # on the same blocks
    blocks: int


def validation(record: Record, instances: Sequence[Trials]) -> Validation | None:
    """None without validation runs. `instances` give the values that gaps are measured from."""
    if not (blocks := {run.task[1:] for run in record.validation}):
        return None

    def score(own: Sequence[RecordedRun]) -> Rung | None:
        scores = [_score(record, instances[run.instance], run) for run in own]
        return Rung.of(1, scores) if len(own) == len(blocks) else None

    # Leaders that take the same branch on an instance share its runs.
    shared = defaultdict(list)
    for run in record.validation:
        shared[run.instance, record.branch(run.text, run.instance)].append(run)
    places = sorted({place for place, _ in shared})

    def runs_of(text: str) -> list[RecordedRun]:
        return [run for at in places for run in shared[at, record.branch(text, at)]]

    leaders = [race.leader for race in record.generations]
    scores = {text: score(runs_of(text)) or Rung.of(1, []) for text in set(leaders)}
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
    rows = [(race.number, race.runs, own.mean, own.error, own.lost) for race, own in races]
    return Table("validation", columns, rows)
