"""The order in which plots show a campaign's races."""

from itertools import groupby

from matplotlib.axes import Axes

from ge_qubo.analysis.render.drawing import INK
from ge_qubo.analysis.report.niches import race_labels
from ge_qubo.campaign.niches import Niche, contests
from ge_qubo.campaign.record import Record


class Timeline:
    """Niches take turns, so as they were held, the races would show no trend. They are grouped."""

    def __init__(self, record: Record, niches: tuple[Niche, ...]) -> None:
        self.labels = race_labels(record.generations, niches) if niches else {}
        self.races = contests(record.generations)
        if niches:
            order = list(dict.fromkeys(self.labels[race.number] for race in self.races))
            self.races.sort(key=lambda race: order.index(self.labels[race.number]))

    def label(self, axes: Axes) -> None:
        """Names the groups of bars, which stand at 1, 2 and so on."""
        if not self.labels:
            return
        end, ticks = 0.5, {}
        for label, races in groupby(self.labels[race.number] for race in self.races):
            if ticks:
                axes.axvline(end, color=INK, linewidth=0.8)
            start, end = end, end + len(list(races))
            ticks[label] = (start + end) / 2
        axes.set_xticks(list(ticks.values()), list(ticks))
        axes.set_xlabel("Niche, with its races in order")
