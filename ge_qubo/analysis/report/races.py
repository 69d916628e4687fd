"""How each race ended for its entrants, and why candidates left."""

from collections import Counter
from statistics import median
from typing import NamedTuple

from matplotlib.axes import Axes

from ge_qubo.analysis.render.drawing import (
    BLUE,
    GREY,
    ORANGE,
    PALETTE,
    Legend,
    Plot,
    stacked_bars,
    whole_numbers,
)
from ge_qubo.analysis.render.tables import Column, Table, exact, fixed, short
from ge_qubo.analysis.report.timeline import Timeline
from ge_qubo.campaign.niches import conditions_of, deciding_races
from ge_qubo.campaign.record import Record
from ge_qubo.evolution.generation import Entrant, Generation

# Each fate's colour and meaning.
FATES = {
    "elite": (BLUE, "Among the best when its race ended"),
    "outranked": ("#86c1e3", "Ran to the end of its race, but ranked below the elites"),
    "friedman": (ORANGE, "Significantly behind the best, by Friedman's test"),
    "screen": (GREY, "Ranked too low on its first blocks to enter the test"),
    "duplicate": (PALETTE[2], "Repeated the results of another candidate"),
    "failure": (PALETTE[3], "A run of it failed"),
    "eliminated": ("#7b8794", "Dropped by a rule that this journal does not record"),
}


class Finish(NamedTuple):
    """How an entrant fared in one race."""

    generation: int
    entrant: Entrant
    fate: str  # a key of FATES
    blocks: int  # that it was compared on
    instance: int | None  # of the block after which it was dropped
    p: float | None  # of the test that dropped it


def finishes(race: Generation) -> list[Finish]:
    """Each entrant's finish, best first. An elite that the final drops is still an elite."""
    entrants = {entrant.text: entrant for entrant in race.entrants}
    dropped = {elimination.text: elimination for elimination in race.eliminations}
    found = []
    for text in race.ranking:
        fate, blocks, instance, p = "outranked", len(race.blocks), None, None
        if left := dropped.get(text):
            fate, blocks, p = left.rule or "eliminated", left.after, left.p_value
            named = (block for block in race.blocks if block.index == left.block)
            last = next(named, None) or next(iter(race.blocks[blocks - 1 : blocks]), None)
            instance = last.instance if last else None
        fate = "elite" if text in race.elites else fate
        found.append(Finish(race.number, entrants[text], fate, blocks, instance, p))
    return found


def fates_table(record: Record) -> Table:
    """Counts each candidate once, by its finish in the race that settled its fate."""
    deciding = {text: race.number for text, race in deciding_races(record).items()}
    every = (finish for race in record.generations for finish in finishes(race))
    last = [finish for finish in every if deciding.get(finish.entrant.text) == finish.generation]
    rows = []
    for fate, (_, meaning) in FATES.items():
        if blocks := [finish.blocks for finish in last if finish.fate == fate]:
            rows.append([fate, meaning, median(blocks), len(blocks), 100 * len(blocks) / len(last)])
    columns = [Column("Fate"), Column("Meaning"), Column("Median blocks", short)]
    columns += [Column("Candidates", exact), Column("Share, %", fixed(1))]
    return Table("fates", columns, rows)  # type: ignore[arg-type]


def races_table(record: Record) -> Table:
    """A row for each entrant of each race."""
    columns = [
        *(Column(title, exact) for title in ("generation", "place")),
        *map(Column, ("algorithm", "fate")),
        Column("blocks", exact),
        Column("instance"),
        Column("p", exact),
    ]
    names = {place: entry.name for place, entry in enumerate(record.instances)}
    rows = [
        (number, place, entrant.text, fate, blocks, None if at is None else names[at], p)
        for race in record.generations
        for place, (number, entrant, fate, blocks, at, p) in enumerate(finishes(race), 1)
    ]
    if not any(race.niche for race in record.generations):
        return Table("races", columns, rows)
    where = {race.number: conditions_of(race) for race in record.generations}
    return Table("races", [*columns, Column("niche")], [(*row, where[row[0]]) for row in rows])


def fates_plot(timeline: Timeline) -> Plot:
    def draw(axes: Axes) -> Legend:
        counts = [Counter(each.fate for each in finishes(race)) for race in timeline.races]
        legend = {fate: FATES[fate][0] for fate in FATES if any(each[fate] for each in counts)}
        layers = [[each[fate] for each in counts] for fate in legend]
        stacked_bars(axes, layers, legend, "Generation")
        whole_numbers(axes.yaxis, "Entrants")
        timeline.label(axes)
        return legend

    return Plot("fates", "How each race ended for its entrants", draw)
