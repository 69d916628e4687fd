"""The order in which plots show a campaign's races."""

from itertools import groupby

from matplotlib.axes import Axes

from ge_qubo.analysis.render.drawing import INK
from ge_qubo.analysis.report.niches import race_labels
from ge_qubo.campaign.conditions import bounds_of
from ge_qubo.campaign.niches import Niche, contests
from ge_qubo.campaign.record import Record


class Timeline:
    """Races are grouped by niche. Niches take turns, so the order in time would show no trend."""

    def __init__(self, record: Record, niches: tuple[Niche, ...]) -> None:
        self.labels = race_labels(record.generations, niches) if niches else {}
        self.races = contests(record.generations)
        # As in the portfolio's text, with a niche that was split later before its parts.
        self.races.sort(key=lambda race: [not each.is_below for each in bounds_of(race.niche)])

    def label(self, axes: Axes) -> None:
        """Names the groups of bars, which stand at 1, 2 and so on."""
        if not self.labels:
            return
        end, ticks = 0.5, dict[str, float]()
        for label, races in groupby(self.labels[race.number] for race in self.races):
            if ticks:
                axes.axvline(end, color=INK, linewidth=0.8)
            start, end = end, end + len(list(races))
            ticks[label] = (start + end) / 2
        axes.set_xticks(list(ticks.values()), list(ticks))
        axes.set_xlabel("Niche, with its races in order")
