"""The evidence for the verdict: the winner and its rival by instance and by budget."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from ge_qubo.analysis.compare.budgets import budgets_table, rungs
from ge_qubo.analysis.compare.plots import (
    budget_plots,
    convergence_plots,
    feasibility_plot,
    pooled_plot,
    target_plot,
)
from ge_qubo.analysis.compare.trials import Trials
from ge_qubo.analysis.render.drawing import INK, ORANGE, Legend, Plot, colours, log_axis
from ge_qubo.analysis.render.tables import Cell, Column, Table, exact, figure, probability
from ge_qubo.analysis.report.duels import (
    Duel,
    Pair,
    budget_in_words,
    designed_for,
    far_behind,
    grouped,
    held_out_runs,
    judged_by,
    mean_lead,
    pairs_with,
)
from ge_qubo.analysis.report.factor import Match, match, times, work_factor
from ge_qubo.analysis.report.verdict import default_of
from ge_qubo.campaign.niches import niche_at, niches_of
from ge_qubo.campaign.record import Record


@dataclass(frozen=True)
class Versus:
    tables: list[Table]
    overall: list[Plot]
    by_instance: list[Plot]
    courses: list[Plot]  # within a run, if the objective looks there and no test shows it
    legend: Legend

    @property
    def plots(self) -> list[Plot]:
        return [*self.overall, *self.by_instance, *self.courses]


def versus(record: Record, instances: Sequence[Trials]) -> Versus | None:
    """None until the two have met. `instances` give the values that gaps are measured from."""
    default, winner = default_of(record), record.winner
    if not (default and winner and (pairs := pairs_with(record, default.text))):
        return None
    rival = record.settings.against_name
    texts = {"winner": winner.text, rival: default.text, "untuned": record.settings.tune}
    runs = {name: held_out_runs(record, text) for name, text in texts.items() if text}
    legend = colours(name for name, own in runs.items() if own)
    ladder, works = [], []
    for place, trials in enumerate(instances):
        own = {name: [run for run in runs[name] if run.instance == place] for name in legend}
        if len(rungs(filled := replace(trials, runs=own), rival)) > 1:
            ladder.append(filled)
            works.append(record.instances[place].work)
    tables, overall = [_duels_table(record, pairs)], []
    if ladder:
        tables.append(budgets_table(ladder))
        units = works if len(set(works)) > 1 else ()
        pooled = (plot(ladder, "work", legend, units) for plot in (pooled_plot, feasibility_plot))
        overall = [plot for plot in (*pooled, _match_plot(record, pairs)) if plot]
    by_instance = budget_plots(ladder, "work", legend) if len(ladder) > 1 else []
    courses = [] if record.tests else _course_plots(record, instances, pairs, legend)
    return Versus(tables, overall, by_instance, courses, legend)


def _course_plots(
    record: Record, instances: Sequence[Trials], pairs: Sequence[Pair], legend: Legend
) -> list[Plot]:
    full = grouped((pair for pair in pairs if pair.share == 1), lambda pair: pair.own.instance)
    rival = record.settings.against_name
    filled = [
        replace(instances[at], runs={"winner": [p.own for p in own], rival: [p.rival for p in own]})
        for at, own in full.items()
    ]
    legend = {name: legend[name] for name in ("winner", rival)}
    if record.settings.objective == "anytime":
        return convergence_plots(filled, "work", legend, always=True)
    target = target_plot(filled, "work", legend) if record.settings.objective == "target" else None
    return [target] if target else []


def duel_columns(record: Record) -> list[Column]:
    return [
        Column("Counting"),
        *(Column(title, exact) for title in ("Better", "Same", "Worse")),
        Column("p", probability),
        Column("Mean lead, %", figure),
        Column("Far behind on", exact),
        Column(f"Work that {record.settings.against_name} needs"),
    ]


def duel_cells(record: Record, pairs: Sequence[Pair]) -> list[Cell]:
    """The cells of `duel_columns`. The factor is at the largest of the pairs' budgets."""
    duel, top = Duel.of(pairs), max(pair.share for pair in pairs)
    decided = any(pair.sign for pair in pairs)
    factor = work_factor(record, [pair for pair in pairs if pair.share == top]) if decided else None
    needs = f"{factor} times ({factor.interval})" if factor else None
    sizes = 100 * mean_lead(pairs), len(far_behind(record, pairs))
    return [duel.unit, duel.better, duel.same, duel.worse, duel.p, *sizes, needs]


def _duels_table(record: Record, pairs: Sequence[Pair]) -> Table:
    within = designed_for(record, pairs)
    groups: list[tuple[str, str, Iterable[Pair]]] = [("Verdict", "all", within)] if within else []
    niches = niches_of(record)
    cases = {(pair.own.instance, pair.own.budget) for pair in within}
    homes = {case: niche_at(record, niches, case) for case in cases}
    for niche in niches:
        if own := [pair for pair in within if homes[pair.own.instance, pair.own.budget] is niche]:
            groups.append(("By niche", f"{niche.number}: {niche.conditions}", own))
    if len(by_instance := grouped(within, lambda pair: pair.own.instance)) > 1:
        groups += [
            ("By instance", record.instances[at].name, own) for at, own in by_instance.items()
        ]
    if len(by_budget := grouped(pairs, lambda pair: pair.share)) > 1:
        groups += [
            ("By budget", budget_in_words(record, own[0]), own) for own in by_budget.values()
        ]
    rows = [[kind, name, *duel_cells(record, list(own))] for kind, name, own in groups]
    return Table(
        "versus", [Column("Group"), Column("Of"), *duel_columns(record)], rows, grouped=True
    )


def _match_plot(record: Record, pairs: Sequence[Pair]) -> Plot | None:
    own = [pair for pair in pairs if pair.share == 1]
    if judged_by(record, own) == "target" or not any(pair.sign for pair in own):
        return None
    found, rival = match(record, own), record.settings.against_name
    title = f"The work that {rival} needs to match the winner"
    return Plot("match", title, partial(_draw_match, found, rival)) if found.factor else None


def _draw_match(found: Match, rival: str, axes: Axes) -> Legend:
    label, shares, factor = rival, 100 * found.shares, found.factor
    # The points rest on unequal numbers of runs, so each has its own interval and none is joined.
    axes.vlines(found.multiples, *np.quantile(shares[1:], [0.025, 0.975], axis=0), color=ORANGE)
    axes.plot(found.multiples, shares[0], "s", color=ORANGE, label=label, clip_on=False)
    axes.axhline(50, color=INK, linewidth=0.8)
    legend = {label: ORANGE}
    if factor and factor.bound == "about":
        label = f"level, at {factor} times the work"
        axes.vlines(factor.value, 0, 50, color=INK, linestyle=":", linewidth=1)
        axes.plot(factor.value, 50, "o", color=INK, markersize=6, label=label)
        legend[label] = INK
    ends = found.multiples[0], found.multiples[-1]
    log_axis(axes, f"Work given to {rival}, as a multiple of the winner's", *ends)
    ticks = found.multiples[:: 1 + len(found.multiples) // 10]
    axes.set_xticks(ticks, [times(each) for each in ticks])
    axes.set(ylim=(0, 100), yticks=range(0, 101, 25), ylabel="Wins against the winner, %")
    return legend
