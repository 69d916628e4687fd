"""A campaign's runs as one table, for pandas."""

from collections.abc import Iterator
from functools import cache
from typing import TYPE_CHECKING, Any

from ge_qubo.analysis.report.features import OUTERMOST, features_of
from ge_qubo.campaign.candidates import candidates_of
from ge_qubo.campaign.niches import niche_at, niches_of
from ge_qubo.campaign.record import Record, RecordedRun

if TYPE_CHECKING:
    import pandas as pd

_OF_CANDIDATE = ("structure", "generation", "origin", "operator", "eliminated_by")
_OF_RUN = (
    *("seed", "budget", "value", "violation"),
    *("work", "seconds", "work_to_best", "seconds_to_best", "error"),
)
_COLUMNS = ("replicate", "purpose", "candidate", "text", *_OF_CANDIDATE, "instance")


def run_table(record: Record) -> "pd.DataFrame":
    """A row for each run of each replicate. Raises `ModuleNotFoundError` without pandas."""
    try:
        import pandas as pd
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError("to_frame needs pandas: pip install pandas") from error
    records = sorted(record.replicates or [record], key=lambda each: each.settings.seed)
    rows = [row for each in records for row in _rows(each)]
    keys = {key for row in rows for key in row}
    columns = [*_COLUMNS, *({"niche"} & keys), *_OF_RUN]
    frame = pd.DataFrame(rows, columns=[*columns, *sorted(keys - set(columns))])
    return frame.astype({"candidate": "Int64", "generation": "Int64"})


def _rows(record: Record) -> Iterator[dict[str, Any]]:
    candidates = {each.text: (at, each) for at, each in enumerate(candidates_of(record))}
    raced = {elite.text: elite.raced for elite in record.elites}
    parameters, niches = cache(_parameters), niches_of(record)
    for purpose, run in _runs(record):
        text = run.text if purpose == "train" else raced.get(run.text, run.text)
        case = run.instance, run.budget
        # Of a portfolio, give the parameters of the branch that ran, named as if it stood alone.
        ran = record.branch(run.text, *case) if niches else run.text
        if purpose == "validation" and text not in candidates:  # an earlier portfolio
            text = ran
        place, candidate = candidates.get(text, (None, None))
        niche = niche_at(record, niches, case)
        yield {
            "replicate": record.settings.seed,
            "purpose": purpose,
            "candidate": place,
            "text": run.text,
            **{name: getattr(candidate, name, None) for name in _OF_CANDIDATE},
            "instance": record.instances[run.instance].name,
            **({"niche": niche.conditions} if niche else {}),
            **{name: getattr(run, name) for name in _OF_RUN},
            **(parameters(ran) if candidate else {}),  # `default` alone would add a hundred
        }


def _runs(record: Record) -> Iterator[tuple[str, RecordedRun]]:
    """Each run once, with its first purpose. Spare runs depend on the workers, and stay out."""
    yield from (("train", run) for run in record.training)
    seen = set()
    for purpose, runs in {
        "test": record.tests,
        "validation": record.validation,
        "ladder": record.ladder,
        "check": record.checks,
        "playoff": record.playoff,
    }.items():
        yield from ((purpose, run) for run in runs if run.task not in seen)
        seen |= {run.task for run in runs}


def _parameters(text: str) -> dict[str, Any]:
    """A size that depends on the instance, such as n/10, stays text."""
    features = features_of(text)
    options = {key: value for key, value in features.options.items() if key != OUTERMOST}
    return options | {
        key: float(size.values()) if size.is_constant else str(size)
        for key, size in features.numbers.items()
    }
