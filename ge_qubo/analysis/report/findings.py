"""What led to the winner, or to one niche's specialist: its lineage, and what mattered."""

from dataclasses import replace
from statistics import median_low

from ge_qubo.analysis.render.drawing import Plot
from ge_qubo.analysis.report import effects
from ge_qubo.analysis.report.history import History
from ge_qubo.analysis.report.importance import study


class Findings:
    """A number that helps in one niche may hurt in another, so niches are never pooled."""

    def __init__(self, history: History) -> None:
        record, niche = history.record, history.niche
        self.history, self.niche = history, niche
        best = record.winner.raced if record.winner else ""
        if niche:
            best = niche.specialist or ""
        self.lineage = history.lineage(best)
        cases = niche.cases if niche else record.training_cases
        sizes = [record.instances[place].n for place in {place for place, _ in cases}]
        self.study = found = study(history.standings(), median_low(sizes or [0]))

        title, own = "the specialist" if niche else "the winner", history.part_of(best)
        mattered = found if found and found.effects else None
        self.table = effects.importance_table(mattered, own, title) if mattered else None
        self.decisions = effects.decision_plots(found, own, title) if found else []
        self.legend = effects.legend(title)

    def plots(self) -> list[Plot]:
        """The plots to save as files. A niche's have its number in their names and titles."""
        if self.niche is None:
            return self.decisions
        at = self.niche.number
        return [
            replace(plot, name=f"niche-{at}-{plot.name}", title=f"Niche {at}: {plot.title}")
            for plot in self.decisions
        ]
