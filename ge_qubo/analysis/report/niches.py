"""How a report tells of niches: their table, and their names in other tables and on axes."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from ge_qubo.analysis.render.tables import Cell, Column, Table, exact, rounded
from ge_qubo.analysis.report.features import structure_of
from ge_qubo.campaign.niches import Niche, niche_at
from ge_qubo.campaign.record import Record
from ge_qubo.evolution.generation import Generation


def niches_table(record: Record, niches: Sequence[Niche]) -> Table:
    columns = [Column("Niche", exact), Column("Where"), Column("Instances", exact)]
    columns += [Column("Work a run"), Column("Runs", exact), Column("Specialist")]
    tested = Counter(
        niche.number
        for place, entry in enumerate(record.instances)
        if entry.role == "test"
        for niche in niches_with(record, niches, place)
    )
    columns += [Column("Test instances", exact)] if tested else []
    rows: list[list[Cell]] = []
    for niche in niches:
        ends = dict.fromkeys(map(rounded, niche.budgets[:1] + niche.budgets[-1:]))
        cases = len(niche.instances), " to ".join(ends) or None
        specialist = specialist_in_words(record, niche)
        rows.append([niche.number, niche.conditions, *cases, niche.runs, specialist])
        rows[-1] += [tested[niche.number]] if tested else []
    return Table("niches", columns, rows)


def niches_with(record: Record, niches: Sequence[Niche], place: int) -> list[Niche]:
    """The niches in which an instance lies, at any of its budgets."""
    found = (niche_at(record, niches, (place, work)) for work in record.instances[place].budgets)
    return list({niche.number: niche for niche in found if niche}.values())


def specialist_in_words(record: Record, niche: Niche) -> str:
    """The structure of its branch in the winner, which may be simpler than the one that raced."""
    if niche.specialist is None or record.winner is None:
        return "none yet: it borrows another's"
    return structure_of(niche.part_of(record.winner.text))


def numbers(niches: Sequence[Niche]) -> str | None:
    """As `2`, `1, 3` or `1-4`."""
    own = sorted(niche.number for niche in niches)
    if len(own) > 1 and own[-1] - own[0] == len(own) - 1:
        return f"{own[0]}\N{EN DASH}{own[-1]}"
    return ", ".join(map(str, own)) or None


def race_labels(races: Sequence[Generation], niches: Sequence[Niche]) -> dict[int, str]:
    """For each race's number, the niches that it served. An extension may have split one."""
    served: dict[int, list[Niche]] = {race.number: [] for race in races}
    for niche in niches:
        for race in niche.races:
            served[race.number].append(niche)
    every = (0, len(niches))
    return {at: "all" if len(own) in every else str(numbers(own)) for at, own in served.items()}


def with_niches(table: Table, labels: Sequence[Cell], place: int = 0) -> Table:
    """The table with a column for each row's niche. At `place` 0, that groups the rows."""
    columns = [*table.columns[:place], Column("Niche"), *table.columns[place:]]
    labelled = zip(table.rows, labels, strict=True)
    rows = [[*row[:place], label, *row[place:]] for row, label in labelled]
    return replace(table, columns=columns, rows=rows, grouped=not place)


def joined(tables: Sequence[tuple[Niche | None, Table]]) -> Table:
    """The niches' tables as one. The only table of a campaign without niches is unchanged."""
    first, table = tables[0]
    if first is None:
        return table
    rows = [row for _, each in tables for row in each.rows]
    labels = [str(niche.number) for niche, each in tables if niche for _ in each.rows]
    return with_niches(replace(table, rows=rows), labels)
