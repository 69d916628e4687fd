"""A comparison as tables, for the terminal, the page and the exports alike."""

from collections.abc import Iterable
from dataclasses import astuple
from math import inf
from statistics import fmean

from ge_qubo.analysis.compare.budgets import budgets_table
from ge_qubo.analysis.compare.gathered import Gathered
from ge_qubo.analysis.compare.metrics import dunning_metrics, performance_ratios
from ge_qubo.analysis.compare.trials import Trials
from ge_qubo.analysis.render.tables import Cell, Column, Table, exact, figure, fixed, probability
from ge_qubo.campaign.record import RecordedRun

TABLE_NAMES = ("instances", "results", "gaps", "metrics", "profile", "ranks", "post_hoc", "budgets")
_FACTORS = (1, 2, 4, 10)


def comparison_tables(comparison: Gathered) -> dict[str, Table]:
    tables = [_instances, _results, _gaps]
    if len(comparison.algorithms) > 1:
        tables += [_metrics, _profile]
    if comparison.significance:
        tables += [_ranks, _post_hoc]
    built = [build(comparison) for build in tables]
    built += [budgets_table(comparison.ladder)] if comparison.ladder else []
    return {table.name: table for table in built}


def runs_table(name: str, labelled: Iterable[tuple[str, str, RecordedRun]]) -> Table:
    """A row for each (instance, algorithm, run)."""
    numbers = ("seed", "value", "work", "seconds", "work_to_best", "seconds_to_best")
    fields = (*numbers, "error", "budget", "violation")
    columns = [Column(field, None if field == "error" else exact) for field in fields]
    rows = [
        [instance, algorithm, *(getattr(run, field) for field in fields)]
        for instance, algorithm, run in labelled
    ]
    return Table(name, [Column("instance"), Column("algorithm"), *columns], rows)


def compared_runs(name: str, instances: Iterable[Trials]) -> Table:
    labelled = (
        (trials.name, algorithm, run)
        for trials in instances
        for algorithm, runs in trials.runs.items()
        for run in runs
    )
    return runs_table(name, labelled)


def _instances(comparison: Gathered) -> Table:
    values = [Column(title, exact) for title in ("Best known", "Best found", "Target")]
    rows = [
        [trials.name, trials.sense, trials.best_known, trials.best_anywhere, trials.target]
        for trials in comparison.instances
    ]
    return Table("instances", [Column("Instance"), Column("Sense"), *values], rows)


def _results(comparison: Gathered) -> Table:
    columns = {
        "instance": Column("Instance"),
        "algorithm": Column("Algorithm"),
        "mean_gap": Column("Mean gap", figure),
        "mean_gap_percent": Column("Mean gap, %", figure),
        "best_gap": Column("Best gap", figure),
        "runs": Column("Runs", exact),
        "hits": Column("Hits", exact),
        "seconds_to_best": Column("To best, s", fixed(4)),
        "reached_target": Column("On target", exact),
        "seconds_to_target": Column("To target, s", fixed(4)),
        "gap_deviation": Column("Gap SD", figure),
    }
    if any(summary.failures for summary in comparison.summaries):
        columns["failures"] = Column("Failed", exact)
    if any(summary.infeasible for summary in comparison.summaries):
        columns["infeasible"] = Column("Infeasible", exact)
    rows = [[getattr(summary, field) for field in columns] for summary in comparison.summaries]
    least = {(row * len(comparison.algorithms) + place, 2) for row, place in _least(comparison)}
    return Table("results", list(columns.values()), rows, frozenset(least), grouped=True)


def _gaps(comparison: Gathered) -> Table:
    """The table that papers print: mean gaps and their spreads, with an instance a row."""
    columns = [Column("Instance"), *(Column(name, figure) for name in comparison.algorithms)]
    found = {(each.instance, each.algorithm): each for each in comparison.summaries}
    grid = [[found[t.name, name] for name in comparison.algorithms] for t in comparison.instances]
    rows: list[list[Cell]] = [[own[0].instance, *(each.mean_gap for each in own)] for own in grid]
    spreads = {
        (i, j): each.gap_deviation
        for i, own in enumerate(grid)
        for j, each in enumerate(own, 1)
        if each.gap_deviation is not None
    }
    means: list[list[Cell]] = [
        [title, *(fmean(getattr(each, field) for each in own) for own in zip(*grid, strict=True))]
        for title, field in (("Mean", "mean_gap"), ("Mean, %", "mean_gap_percent"))
    ]
    least = frozenset((i, j + 1) for i, j in _least(comparison))
    return Table("gaps", columns, rows, least, spreads=spreads, footer=means)


def _least(comparison: Gathered) -> list[tuple[int, int]]:
    """The (instance, algorithm) of each least mean gap."""
    return [
        (i, j)
        for i, trials in enumerate(comparison.instances)
        for j, name in enumerate(comparison.algorithms)
        if trials.values and not any(trials.is_ahead(rival, name) for rival in trials.runs)
    ]


def _metrics(comparison: Gathered) -> Table:
    shares = ("First-equal, %", "First-strict, %", "Best achieved, %")
    deviations = ("Worst run, %", "Mean run, %", "Best run, %")
    columns = [
        Column("Algorithm"),
        *(Column(title, fixed(1)) for title in shares),
        *(Column(title, fixed(4)) for title in deviations),
        Column("Average rank", fixed(2)),
    ]
    ranked = sorted(dunning_metrics(comparison.instances), key=lambda each: each.average_rank)
    return Table("metrics", columns, [astuple(metrics) for metrics in ranked])


def _profile(comparison: Gathered) -> Table:
    titles = ["Fastest, %", *(f"Within {factor}x, %" for factor in _FACTORS[1:]), "At all, %"]
    rows: list[list[Cell]] = []
    for name, ratios in performance_ratios(comparison.instances, comparison.clock).items():
        reached = [ratio for ratio in ratios if ratio < inf]
        within = [sum(ratio <= factor for ratio in reached) for factor in (*_FACTORS, inf)]
        rows.append([name, *(100 * count / len(ratios) for count in within)])
    return Table("profile", [Column("Algorithm"), *(Column(t, fixed(0)) for t in titles)], rows)


def _ranks(comparison: Gathered) -> Table:
    found = comparison.significance
    assert found is not None
    beaten = [pair for pair in found.pairs if pair.significant]
    rows = [
        (name, rank, ", ".join(pair.behind for pair in beaten if pair.ahead == name) or None)
        for name, rank in found.mean_ranks.items()
    ]
    columns = [Column("Algorithm"), Column("Mean rank", fixed(2)), Column("Better than (p < 0.05)")]
    return Table("ranks", columns, rows)


def _post_hoc(comparison: Gathered) -> Table:
    assert comparison.significance is not None
    pairs = comparison.significance.pairs
    columns = [Column("Ahead"), Column("Behind"), Column("p", probability)]
    strong = frozenset((row, 2) for row, pair in enumerate(pairs) if pair.significant)
    return Table("post_hoc", columns, [(pair.ahead, pair.behind, pair.p) for pair in pairs], strong)
