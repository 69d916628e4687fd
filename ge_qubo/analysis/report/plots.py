"""Plots of how a campaign went."""

from collections import Counter
from collections.abc import Callable
from functools import partial
from math import inf, nan
from statistics import fmean

import numpy as np
from matplotlib.axes import Axes

from ge_qubo.analysis.compare.trials import Trials
from ge_qubo.analysis.render.drawing import (
    FULL,
    GREY,
    HALF,
    INK,
    PALETTE,
    Legend,
    Plot,
    colours,
    gap_axis,
    panel_size,
    plot,
    whole_numbers,
)
from ge_qubo.analysis.report.history import History, alive, outermost
from ge_qubo.evolution.generation import Entrant

BLUE, ORANGE = PALETTE[:2]
RUNS_LEGEND = {"a training run": GREY, "mean of the leader after each race": BLUE}
_OTHERS = "all others"
_MOST_VECTOR_DOTS = 400


def quality_plot(history: History) -> Plot:
    races = history.record.generations
    spent = [race.runs for race in races]

    def draw(axes: Axes) -> Legend:
        leaders = [history.standing(race.ranking[0]) for race in races]
        newcomers = [history.newcomers_standing(race) for race in races]
        for standings, colour in ((newcomers, ORANGE), (leaders, BLUE)):
            axes.plot(spent, standings, "o-", color=colour, markersize=4, clip_on=False)
        axes.set(ylim=(0, 100), ylabel="Standing, %")
        _runs_axis(history, axes)
        return {"the leader after each race": BLUE, "the average newcomer": ORANGE}

    return plot("All training instances", FULL, draw)


def instance_plots(history: History) -> list[Plot]:
    size = panel_size(len(history.instances))
    return [
        plot(trials.name, size, partial(_draw_runs, history, place, trials))
        for place, trials in history.instances.items()
        if trials.values
    ]


def _draw_runs(history: History, place: int, trials: Trials, axes: Axes) -> None:
    numbered = enumerate(history.record.training, 1)
    dots = [(n, float(trials.gap(run))) for n, run in numbered if run.instance == place]
    numbers, gaps = zip(*((n, gap) for n, gap in dots if gap < inf), strict=True)
    many = len(gaps) > _MOST_VECTOR_DOTS
    axes.scatter(numbers, gaps, s=3 if many else 8, color=GREY, linewidths=0, rasterized=many)
    races = history.record.generations
    leaders = [
        fmean([trials.gap(run) for run in trials.runs.get(race.ranking[0], ())] or [nan])
        for race in races
    ]
    axes.plot([race.runs for race in races], leaders, "o-", color=BLUE, markersize=3, clip_on=False)
    gap_axis(axes, gaps)
    _runs_axis(history, axes)


def _runs_axis(history: History, axes: Axes) -> None:
    """Spans the whole budget, with a dotted line wherever the campaign was extended."""
    for extension in np.cumsum(history.record.phases)[:-1]:
        axes.axvline(extension, color=INK, linestyle=":", linewidth=0.8)
    axes.set_xlim(0, 1.01 * history.record.budget)
    whole_numbers(axes.xaxis, "Training runs spent")
    axes.locator_params("x", nbins=round(1.3 * axes.figure.bbox.width / axes.figure.dpi))


def structure_plots(history: History) -> list[Plot]:
    return [
        plot("By outermost component", HALF, partial(_draw_census, history, outermost)),
        plot("By whole structure", HALF, partial(_draw_census, history, lambda e: e.structure)),
    ]


def _commonest(census: list[Counter[str]]) -> dict[str, str]:
    total: Counter[str] = sum(census, Counter())
    return colours(label for label, _ in total.most_common(len(PALETTE) - 2))


def _draw_census(history: History, group: Callable[[Entrant], str], axes: Axes) -> Legend:
    census = history.census(group)
    legend = _commonest(census)
    layers = [[counts[label] for counts in census] for label in legend]
    totals = np.array([counts.total() for counts in census])
    rest = totals - np.sum(layers, axis=0)
    if rest.any():
        layers.append(rest.tolist())
        legend[_OTHERS] = GREY
    numbers, bottom = np.arange(1, len(census) + 1), np.zeros(len(census))
    for layer, colour in zip(100 * np.array(layers) / totals, legend.values(), strict=True):
        there = layer > 0
        axes.bar(numbers[there], layer[there], 0.85, bottom[there], color=colour)
        bottom += layer
    _generation_axis(history, axes)
    axes.set(ylim=(0, 100), ylabel="Entrants, %")
    return legend


def _generation_axis(history: History, axes: Axes) -> None:
    axes.set_xlim(0.4, len(history.record.generations) + 0.6)
    whole_numbers(axes.xaxis, "Generation")


def elites_plot(history: History) -> Plot:
    reigns = history.reigns()
    height = min(max(2.2, 0.7 + 0.1 * len(reigns)), 6.0)
    thickness = min(7.0, 0.7 * 72 * (height - 0.7) / len(reigns))

    def draw(axes: Axes) -> Legend:
        known = _commonest(history.census(outermost))
        shades = [known.get(outermost(reign.entrant), GREY) for reign in reigns]
        births = [reign.entrant.born - 0.4 for reign in reigns]
        ends = [reign.elite[-1] + 0.4 for reign in reigns]
        axes.hlines(range(len(reigns)), births, ends, colors=shades, linewidth=thickness)
        leads = [(number, row) for row, reign in enumerate(reigns) for number in reign.leader]
        size = max(thickness, 4) ** 2
        numbers, rows = np.array(leads).T
        axes.scatter(numbers, rows, s=size, color=INK, edgecolors="white", lw=0.6, zorder=3)
        axes.set(ylim=(len(reigns), -1), yticks=[], ylabel="Elites, oldest first")
        _generation_axis(history, axes)
        legend = {**known, _OTHERS: GREY}
        return {label: c for label, c in legend.items() if c in shades} | {"leads": INK}

    return plot("Each elite, from its birth to its last race as an elite", (FULL[0], height), draw)


def races_plot(history: History) -> Plot:
    def draw(axes: Axes) -> Legend:
        start, centres = 0, []
        for race in history.record.generations:
            edges = start + np.arange(len(race.blocks) + 1)
            axes.stairs(alive(race), edges, fill=True, color=BLUE, alpha=0.45 + race.number % 2 / 3)
            centres.append(edges.mean())
            start = edges[-1]
        numbers = range(0, len(centres), 1 + len(centres) // 20)
        axes.set_xticks([centres[i] for i in numbers], [str(i + 1) for i in numbers])
        axes.set(xlim=(0, max(start, 1)), xlabel=f"Races, block by block ({start} blocks in all)")
        whole_numbers(axes.yaxis, "Still in the race")
        return {}

    return plot("Entrants left at each block of each race", FULL, draw)
