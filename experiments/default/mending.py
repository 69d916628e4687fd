"""Training on the cliffs: each campaign gets the cases that the specialists so far fail on.

This is Hydra (Xu, Hoos and Leyton-Brown 2010), with the failures as the whole training set.
"""

from collections.abc import Sequence
from pathlib import Path
from statistics import median

from experiments.cliffs.runs import Case
from experiments.default.library import specialists
from experiments.default.pool import as_branches
from experiments.default.table import Table
from experiments.training import train_only
from ge_qubo.campaign.record import open_record

_RUNS, _MOST_WORK = 3500, 2e7  # of a campaign, and of each of its runs
_BEHIND = 0.002  # a gap that counts as a failure


def failures(
    table: Table, cases: Sequence[Case], members: Sequence[str], behind: float = _BEHIND
) -> list[Case]:
    """The cases on which all these are behind the best run; without any, most algorithms."""

    def gap(case: Case) -> float:
        return table.least_gap(case, members) if members else median(table.rows[case].gaps.values())

    return [case for case in cases if gap(case) > behind]


def led_by(
    table: Table, cases: Sequence[Case], texts: Sequence[str], rivals: Sequence[str]
) -> list[Case]:
    """The cases on which one of these is ahead of all the rivals."""
    return [case for case in cases if table.least_gap(case, texts) < table.least_gap(case, rivals)]


def specialists_for(
    cases: Sequence[Case], starts: Sequence[str], out: Path, jobs: int
) -> list[str]:
    """The best structures of one campaign on these cases."""
    entries = [{"path": instance, "work": min(work, _MOST_WORK)} for instance, work in cases]
    search = {"niches": 1, "library": False}
    train_only(
        train=entries,
        start_from=list(starts),
        runs=_RUNS,
        search=search,
        race={"far_behind": False},  # the other members of the race are its safety
        seed=1,
        patience=600,
        out=out,
        jobs=jobs,
    )
    return as_branches(str(each["text"]) for each in specialists(open_record(out)))
