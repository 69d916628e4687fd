"""Tables of how a campaign went."""

from ge_qubo.analysis.render.tables import Cell, Column, Table, exact, fixed, short
from ge_qubo.analysis.report.history import History
from ge_qubo.campaign.record import Record


def elites_table(history: History) -> Table:
    columns = [
        Column("Elite"),
        Column("Structure"),
        Column("Origin"),
        Column("Born", exact),
        Column("Runs", exact),
        Column("Standing, %", fixed(1)),
    ]
    rows: list[list[Cell]] = []
    for elite in history.record.elites:
        if entrant := history.entrants.get(elite.text):
            record = (history.runs_of(elite.text), history.standing(elite.text))
            rows.append([elite.name, entrant.structure, entrant.origin, entrant.born, *record])
    return Table("elites", columns, rows)


def generations_table(history: History) -> Table:
    counts = ("Generation", "Runs spent", "Entrants", "New", "Structures", "Blocks", "Eliminated")
    rows = [
        [
            race.number,
            race.runs,
            len(race.entrants),
            sum(entrant.born == race.number for entrant in race.entrants),
            len({entrant.structure for entrant in race.entrants}),
            len(race.blocks),
            len(race.eliminations),
            history.standing(race.ranking[0]),
        ]
        for race in history.record.generations
    ]
    columns = [
        *(Column(title, exact) for title in counts),
        Column("Leader's standing, %", fixed(1)),
    ]
    return Table("generations", columns, rows)


def setting_table(record: Record) -> Table:
    columns = [
        *map(Column, ("Instance", "Role", "Sense")),
        Column("Variables", exact),
        Column("Work a run", short),
        Column("Best known", exact),
    ]
    rows = [(e.name, e.role, e.sense, e.n, e.work, e.best_known) for e in record.instances]
    return Table("setting", columns, rows)
