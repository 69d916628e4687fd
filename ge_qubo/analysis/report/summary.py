"""What `ge-qubo design` tells of a campaign when it ends, as text and as JSON."""

from collections.abc import Iterator, Sequence
from math import inf
from statistics import fmean
from typing import Any

from ge_qubo.analysis.compare.gathered import Gathered, held_out
from ge_qubo.analysis.compare.terminal import table_as_text
from ge_qubo.analysis.render.tables import Column, Table, exact, fixed
from ge_qubo.analysis.report.elites import level_elites, level_groups
from ge_qubo.analysis.report.features import structure_of
from ge_qubo.analysis.report.niches import niches_table
from ge_qubo.analysis.report.verdict import other_rivals, verdict
from ge_qubo.campaign.niches import niches_of
from ge_qubo.campaign.record import Record, playoff_ranks


def summary(record: Record) -> Iterator[str]:
    """Lines on its niches and, once it has finished, on its replicates, test and verdict."""
    if niches := niches_of(record):
        yield "The niches of the training set:"
        yield from table_as_text(niches_table(record, niches)).splitlines()
    if record.state != "finished":
        return
    if record.replicates:
        columns = [
            Column("Seed", exact),
            Column("Rank", fixed(2)),
            *map(Column, ("Verdict", "Winner")),
        ]
        rows = [
            (each.settings.seed, rank, verdict(each).choice, structure_of(each.elites[0].text))
            for each, rank in zip(record.replicates, playoff_ranks(record.replicates), strict=True)
        ]
        yield "The replicates, by their winners' mean rank on the training instances:"
        yield from table_as_text(Table("replicates", columns, rows)).splitlines()
    if test := held_out(record):
        yield "Mean gap on the test instances, to the best value known or found:"
        yield from _mean_gaps(test, level_groups(record))
    yield from (*level_elites(record), str(verdict(record)), *other_rivals(record))


def _mean_gaps(test: Gathered, level: Sequence[Sequence[str]]) -> Iterator[str]:
    """A line for each algorithm. Level elites share one, since their order is chance."""
    by_name = {name: [s for s in test.summaries if s.algorithm == name] for name in test.algorithms}
    homes = {name: tuple(group) for group in level for name in group}
    for names in dict.fromkeys(homes.get(name, (name,)) for name in by_name):
        own = [summary for name in names for summary in by_name[name]]
        gap = fmean(each.mean_gap_percent for each in own)
        fault = "failed" if any(each.failures for each in own) else "infeasible"
        label = ", ".join(names) + " (level, so averaged)" * (len(names) > 1)
        yield f"{fault if gap == inf else f'{gap:.3f}%':>10}  {label}"


def summary_as_json(record: Record) -> dict[str, Any]:
    niches = [niche.as_json() for niche in niches_of(record)]
    ranked = zip(record.replicates, playoff_ranks(record.replicates), strict=True)
    replicates = [summary_as_json(each) | {"playoff_rank": rank} for each, rank in ranked]
    return {
        "winner": record.winner.text if record.winner else None,
        "raced": record.winner.raced if record.winner else None,
        "elites": [elite.text for elite in record.elites],
        "runs": len(record.training),
        "spare_runs": len(record.spare),
        "test_runs": len(record.tests),
        "failed_runs": sum(bool(run.error) for run in record.training + record.tests),
        "state": record.state,
        "out_of_time": record.out_of_time,
        "out": str(record.folder),
        "seed": record.settings.seed,
        "verdict": verdict(record).as_json(),
        **({"niches": niches} if niches else {}),
        **({"replicates": replicates} if replicates else {}),
    }
