"""Replicates of a campaign, side by side."""

from collections.abc import Sequence
from math import nan
from statistics import fmean

from ge_qubo.analysis.compare.trials import Trials
from ge_qubo.analysis.render.tables import Cell, Column, Table, exact, figure, fixed
from ge_qubo.analysis.report.duels import designed_for, held_out_runs, pairs_with, share_of
from ge_qubo.analysis.report.features import structure_of
from ge_qubo.analysis.report.versus import duel_cells, duel_columns
from ge_qubo.campaign.record import Record, playoff_ranks


def replicates_table(record: Record, instances: Sequence[Trials]) -> Table:
    """A row for each, best first. `instances` give the values that gaps are measured from."""
    rows: list[list[Cell]] = []
    for each, rank in zip(record.replicates, playoff_ranks(record.replicates), strict=True):
        runs = held_out_runs(each, each.winner.text) if each.winner else []
        gaps = [instances[r.instance].percent_gap(r) for r in runs if share_of(each, r) == 1]
        pairs = designed_for(each, pairs_with(each, each.default.text)) if each.default else []
        duel = duel_cells(each, pairs) if pairs else [None] * len(duel_columns(record))
        structure = structure_of(each.winner.text) if each.winner else None
        facts = [each.settings.seed, structure, len(each.training), rank]
        rows.append([*facts, fmean(gaps or [nan]), *duel])
    columns = [Column("Seed", exact), Column("Winner"), Column("Runs", exact)]
    columns += [Column("Play-off rank", fixed(2)), Column("Mean gap, %", figure)]
    return Table("replicates", [*columns, *duel_columns(record)], rows)
