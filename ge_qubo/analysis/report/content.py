"""All that a campaign's report shows. A part that the record has no data for is None or empty."""

from ge_qubo.analysis.compare.gathered import held_out, unfilled
from ge_qubo.analysis.compare.page import Content
from ge_qubo.analysis.compare.plots import convergence_plots
from ge_qubo.analysis.compare.tables import TABLE_NAMES, compared_runs, runs_table
from ge_qubo.analysis.render.drawing import Plot, colours
from ge_qubo.analysis.render.tables import Table
from ge_qubo.analysis.report import plots, races, tables
from ge_qubo.analysis.report.ablation import ablation_table, stored_ablation, worths
from ge_qubo.analysis.report.elites import level_elites
from ge_qubo.analysis.report.findings import Findings
from ge_qubo.analysis.report.history import History
from ge_qubo.analysis.report.niches import joined, niches_table
from ge_qubo.analysis.report.replicates import replicates_table
from ge_qubo.analysis.report.timeline import Timeline
from ge_qubo.analysis.report.validation import validation, validation_table
from ge_qubo.analysis.report.verdict import other_rivals, verdict
from ge_qubo.analysis.report.versus import versus
from ge_qubo.campaign.niches import conditions_of, niches_of
from ge_qubo.campaign.record import Record

OCCASIONAL_TABLES = (
    *TABLE_NAMES,
    *("ablation", "test_runs", "budget_runs", "versus", "validation", "components"),
    *("lineage", "importance", "replicates", "niches"),
)


class Report:
    """Plots are only described here, and drawn if the page shows them or they are saved."""

    def __init__(self, record: Record) -> None:
        self.record, self.history = record, History(record)
        self.verdict, self.other_rivals = verdict(record), other_rivals(record)
        self._instances = unfilled(record)
        self.niches = niches_of(record)
        self.level_elites = level_elites(record)
        self.level_in_niche = {each.number: level_elites(record, each) for each in self.niches}
        self.timeline = Timeline(record, self.niches)
        self._histories = [History(record, niche) for niche in self.niches] or [self.history]
        self.findings = [Findings(history) for history in self._histories]
        self.versus = versus(record, self._instances)
        self.test = _test(record, has_budgets=bool(self.versus and self.versus.overall))
        ablation = stored_ablation(record)
        self.parts = worths(record, ablation) if ablation else []
        self.profile = tables.profiled_runs(record, is_portfolio=bool(self.niches))
        self.validation = validation(record, self._instances)
        self.finishes = [
            (race, conditions_of(race), races.finishes(race)) for race in self.timeline.races
        ]
        self.tables = {table.name: table for table in self._tables()}
        self._describe_plots()

    def _tables(self) -> list[Table]:
        record, labels = self.record, self.timeline.labels
        found = [
            joined([(each.niche, tables.elites_table(each)) for each in self._histories]),
            tables.generations_table(self.history, self._histories, labels),
            tables.setting_table(record, self.niches),
            races.fates_table(record),
            *(self.test.tables.values() if self.test else ()),
            *(self.versus.tables if self.versus else ()),
        ]
        if self.niches:
            found.append(niches_table(record, self.niches))
        if self.parts:
            found.append(ablation_table(self.parts))
        if self.profile:
            found.append(tables.components_table(self.profile, is_portfolio=bool(self.niches)))
        if lineages := [
            (each.niche, tables.lineage_table(each.history, each.lineage, labels))
            for each in self.findings
            if each.lineage
        ]:
            found.append(joined(lineages))
        if self.validation:
            found.append(validation_table(record, self.validation))
        if importance := [(each.niche, each.table) for each in self.findings if each.table]:
            found.append(joined(importance))
        if record.replicates:
            found.append(replicates_table(record, self._instances))
        return found

    def _describe_plots(self) -> None:
        record, history, raced = self.record, self.history, bool(self.record.generations)
        self.progress = [plots.standing_plot(self._histories)] if raced else []
        if self.validation:
            leader = "the portfolio" if self.niches else "the leader"
            self.progress.insert(0, plots.validation_plot(record, self.validation, leader))
        self.fates = races.fates_plot(self.timeline) if raced else None
        self.structures = plots.structure_plots(history, self.timeline)
        self.elites = plots.elites_plot(history, self._histories) if raced else None

    def plots(self) -> list[Plot]:
        return [
            *(self.versus.plots if self.versus else ()),
            *(self.test.plots if self.test else ()),
            *filter(None, (self.fates, self.elites)),
            *(plot for each in self.findings for plot in each.plots()),
            *(*self.progress, *self.structures),
        ]

    def raw_tables(self) -> list[Table]:
        """The tables with a row for each run or entrant, which are exported as CSV alone."""
        record = self.record
        listed = {"training_runs": record.training, "budget_runs": record.ladder}
        raw = [
            runs_table(name, ((record.instances[r.instance].name, r.text, r) for r in runs))
            for name, runs in listed.items()
            if runs or name == "training_runs"
        ]
        raw += [compared_runs("test_runs", self.test.comparison.instances)] if self.test else []
        return [*raw, races.races_table(record)]


def _test(record: Record, has_budgets: bool) -> Content | None:
    """The course of the runs is plotted if it is the objective, or if there is only one budget."""
    if not (comparison := held_out(record)):
        return None
    # These keep the colours that they have everywhere.
    first = ("winner", record.settings.against_name, "untuned")
    legend = colours([*first, *(name for name in comparison.algorithms if name not in first)])
    legend = {name: colour for name, colour in legend.items() if name in comparison.algorithms}
    anytime = record.settings.objective == "anytime"
    instances = comparison.instances if anytime or not has_budgets else ()
    convergence = convergence_plots(instances, "work", legend, always=anytime)
    return Content(comparison, legend, convergence)
