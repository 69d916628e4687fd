"""Tables of how a campaign went."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

from ge_qubo.analysis.render.tables import Cell, Column, Table, exact, figure, fixed, short
from ge_qubo.analysis.report.duels import held_out_runs, share_of
from ge_qubo.analysis.report.elites import niche_elites
from ge_qubo.analysis.report.history import Ancestor, History
from ge_qubo.analysis.report.niches import niches_with, numbers, with_niches
from ge_qubo.campaign.conditions import bounds_of
from ge_qubo.campaign.niches import Niche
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
    named = [(elite.name, elite.raced) for elite in history.record.elites]
    if niche := history.niche:
        named = list(niche_elites(niche).items())
    rows: list[list[Cell]] = []
    for name, text in named:
        if entrant := history.entrants.get(text):
            record = (history.runs_of(text), history.standing(text))
            rows.append(
                [name, history.structure_of(entrant), entrant.origin, entrant.born, *record]
            )
    return Table("elites", columns, rows)


def generations_table(
    history: History, parts: Sequence[History], labels: Mapping[int, str]
) -> Table:
    """A row for each race. In a niche, the leader's standing is from that niche's `parts`."""
    own = {
        race.number: part
        for part in parts
        for race in part.races
        if part.niche and bounds_of(race.niche) == part.niche.bounds
    }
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
            own.get(race.number, history).standing(race.ranking[0]),
        ]
        for race in history.record.generations
    ]
    columns = [
        *(Column(title, exact) for title in counts),
        Column("Leader's standing, %", fixed(1)),
    ]
    table = Table("generations", columns, rows)
    return with_niches(table, list(labels.values()), place=1) if labels else table


def setting_table(record: Record, niches: Sequence[Niche] = ()) -> Table:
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
    table = Table("setting", columns, rows)
    if not niches:
        return table
    found = (niches_with(record, niches, place) for place in range(len(rows)))
    return with_niches(table, list(map(numbers, found)), place=2)


def lineage_table(history: History, line: Sequence[Ancestor], labels: Mapping[int, str]) -> Table:
    own = {race.number for race in history.races}
    columns = [Column("Born", exact), Column("Made by"), Column("Change"), Column("Runs", exact)]
    rows: list[list[Cell]] = []
    for entrant, changes, mates in line:
        origin = entrant.origin + (f" ({entrant.operator})" if entrant.operator else "")
        if entrant.born not in own and entrant.origin not in ("start", "portfolio"):
            label = labels[entrant.born]
            origin += f" in niche{'' if label.isdigit() else 's'} {label}"
        told = [*changes, *(f"crossed with {history.structure_of(mate)}" for mate in mates)]
        record = (history.runs_of(entrant.text), history.standing(entrant.text))
        rows.append(
            [entrant.born, origin, "; ".join(told) or history.structure_of(entrant), *record]
        )
    return Table("lineage", [*columns, Column("Standing, %", fixed(1))], rows)


def profiled_runs(record: Record, is_portfolio: bool = False) -> list[RecordedRun]:
    """The winner's held-out runs with the campaign's budget, or else its training runs.

    For a portfolio, the runs at all budgets of a range count, since it may take other branches.
    """
    if not (winner := record.winner):
        return []

    def counts(run: RecordedRun) -> bool:
        least = record.instances[run.instance].least_work
        if is_portfolio and least and least <= (run.budget or 0):
            return share_of(record, run) <= 1
        return share_of(record, run) == 1

    held_out = list(filter(counts, held_out_runs(record, winner.text)))
    trained = [run for run in (*record.checks, *record.training) if run.text == winner.text]
    return [run for run in held_out or trained if run.profile]


def components_table(runs: Sequence[RecordedRun], is_portfolio: bool = False) -> Table:
    """The profile of one algorithm, a row for each place in its tree.

    A portfolio's runs weigh alike, or the branches for small budgets would seem to do no work.
    """
    places: dict[tuple[str, ...], list[tuple[ProfileRow, float]]] = defaultdict(list)
    for run in runs:
        weight = 1 / (run.profile[0].total_work or 1) if is_portfolio else 1
        for row in run.profile:
            places[row.path].append((row, weight))
    total = sum(row.work * weight for own in places.values() for row, weight in own) or 1
    names = [row.component for row in runs[0].profile]
    if is_portfolio:
        choices = (f"IF {each}" for each in re.findall(r"(?<![\w-])IF\(([^,]+)", runs[0].text))
        names = [next(choices) if name == "IF" else name for name in names]
    rows = [
        (
            name,
            len(path),
            100 * sum(row.calls > 0 for row, _ in own) / len(runs),
            sum(row.calls for row, _ in own) / len(runs),
            100 * sum(row.total_work * weight for row, weight in own) / total,
            100 * sum(row.work * weight for row, weight in own) / total,
        )
        for name, (path, own) in zip(names, places.items(), strict=True)
    ]
    columns = [
        Column("Component"),
        Column("Depth", exact),
        Column("Runs that used it, %", fixed(0)),
    ]
    columns += [Column("Calls a run", figure), Column("Work with its parts, %", fixed(1))]
    return Table("components", [*columns, Column("Own work, %", fixed(1))], rows)
