"""Tables of how a campaign went."""

from collections import defaultdict
from collections.abc import Sequence

from ge_qubo.analysis.render.tables import Cell, Column, Table, exact, figure, fixed, short
from ge_qubo.analysis.report.duels import held_out_runs, share_of
from ge_qubo.analysis.report.history import Ancestor, History
from ge_qubo.campaign.record import Record, RecordedRun
from ge_qubo.trace import ProfileRow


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
        if entrant := history.entrants.get(elite.raced):
            record = (history.runs_of(elite.raced), history.standing(elite.raced))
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
    fields = ["name", "role", "sense", "n", "work", "best_known"]
    optional = {"least_work": Column("Least work", short), "target": Column("Target", exact)}
    for field, column in optional.items():
        if any(getattr(entry, field) is not None for entry in record.instances):
            fields.append(field)
            columns.append(column)
    rows = [[getattr(entry, field) for field in fields] for entry in record.instances]
    return Table("setting", columns, rows)


def lineage_table(history: History, line: Sequence[Ancestor]) -> Table:
    columns = [Column("Born", exact), Column("Made by"), Column("Change"), Column("Runs", exact)]
    rows: list[list[Cell]] = []
    for entrant, changes, mates in line:
        origin = entrant.origin + (f" ({entrant.operator})" if entrant.operator else "")
        told = [*changes, *(f"crossed with {mate.structure}" for mate in mates)]
        record = (history.runs_of(entrant.text), history.standing(entrant.text))
        rows.append([entrant.born, origin, "; ".join(told) or entrant.structure, *record])
    return Table("lineage", [*columns, Column("Standing, %", fixed(1))], rows)


def profiled_runs(record: Record) -> list[RecordedRun]:
    """The winner's held-out runs with the campaign's budget, or else its training runs."""
    if not (winner := record.winner):
        return []
    held_out = [run for run in held_out_runs(record, winner.text) if share_of(record, run) == 1]
    trained = [run for run in (*record.checks, *record.training) if run.text == winner.text]
    return [run for run in held_out or trained if run.profile]


def components_table(runs: Sequence[RecordedRun]) -> Table:
    """The profile of one algorithm, a row for each place in its tree."""
    places: dict[tuple[str, ...], list[ProfileRow]] = defaultdict(list)
    for row in (row for run in runs for row in run.profile):
        places[row.path].append(row)
    total = sum(row.work for own in places.values() for row in own) or 1
    rows = [
        (
            own[0].component,
            len(path),
            100 * sum(row.calls > 0 for row in own) / len(runs),
            sum(row.calls for row in own) / len(runs),
            100 * sum(row.total_work for row in own) / total,
            100 * sum(row.work for row in own) / total,
        )
        for path, own in places.items()
    ]
    columns = [
        Column("Component"),
        Column("Depth", exact),
        Column("Runs that used it, %", fixed(0)),
    ]
    columns += [Column("Calls a run", figure), Column("Work with its parts, %", fixed(1))]
    return Table("components", [*columns, Column("Own work, %", fixed(1))], rows)
