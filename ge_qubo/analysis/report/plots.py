"""Plots of how a campaign went."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from math import isfinite

import numpy as np
from matplotlib.axes import Axes

from ge_qubo.analysis.render.drawing import (
    BLUE,
    GREY,
    HALF,
    INK,
    ORANGE,
    PALETTE,
    Legend,
    Plot,
    colours,
    gap_axis,
    line_style,
    mean_line,
    stacked_bars,
    whole_numbers,
)
from ge_qubo.analysis.report.history import History, outermost
from ge_qubo.analysis.report.timeline import Timeline
from ge_qubo.analysis.report.validation import MEASURES, Validation
from ge_qubo.campaign.record import Record
from ge_qubo.evolution.generation import Entrant

_OTHERS, _NEWCOMERS = "all others", "the average newcomer"
_MOST_GROUPS = 6


def validation_plot(record: Record, curve: Validation, name: str) -> Plot:
    """`name` is what the leader is called. The dashed line is the verdict's rival."""

    def draw(axes: Axes) -> Legend:
        legend, rival = {name: BLUE}, record.settings.against_name
        _, _, lost, means, errors = np.array(curve.leaders).T
        style = line_style(legend, name) | {"drawstyle": "steps-post"}
        mean_line(axes, [race.runs for race in record.generations], means, errors, lost, style)
        shown = means.tolist()
        if curve.default and isfinite(level := curve.default.mean):
            axes.axhline(level, color=ORANGE, linestyle="--", linewidth=1.3, label=rival)
            legend[rival] = ORANGE
            shown.append(level)
        gap_axis(axes, list(filter(isfinite, shown)), MEASURES[record.settings.objective])
        _runs_axis(record, axes)
        return legend

    return Plot("validation", "Validation: each leader on held-out runs", draw)


def standing_plot(parts: Sequence[History]) -> Plot:
    """The leader of each niche that has raced; without niches, the leader and the newcomers."""
    lines: dict[str, list[tuple[int, float]]] = {}
    for part in (part for part in parts if part.races):
        name = f"niche {part.niche.number}" if part.niche else "the leader"
        lines[name] = [(race.runs, part.standing(race.ranking[0])) for race in part.races]
        if not part.niche:
            lines[_NEWCOMERS] = [(race.runs, part.newcomers_standing(race)) for race in part.races]
    is_split = parts[0].niche is not None

    def draw(axes: Axes) -> Legend:
        legend = colours(lines) if is_split else {"the leader": BLUE, _NEWCOMERS: PALETTE[2]}
        for name, points in lines.items():
            style = line_style(legend, name)
            if is_split:  # no niche has a bolder line than another
                style["linewidth"] = 1.3
            axes.plot(*np.array(points).T, clip_on=False, **style)
        axes.set(ylim=(0, 100), ylabel="Standing in the niche, %" if is_split else "Standing, %")
        _runs_axis(parts[0].record, axes)
        return legend

    shown = "each niche's leader" if is_split else "standing"
    return Plot("standing", f"Training: {shown} after each race", draw)


def _runs_axis(record: Record, axes: Axes) -> None:
    """Spans the whole budget, with a dotted line wherever the campaign was extended."""
    for extension in np.cumsum(record.phases)[:-1]:
        axes.axvline(extension, color=INK, linestyle=":", linewidth=0.8)
    axes.set_xlim(0, 1.02 * record.budget)
    whole_numbers(axes.xaxis, "Training runs spent")


def structure_plots(history: History, timeline: Timeline) -> list[Plot]:
    """What each race was made of. Empty if all candidates have one structure, as in tuning."""
    groups: dict[str, Callable[[Entrant], str]] = {
        "outermost component": outermost,
        "whole structure": lambda entrant: entrant.structure,
    }
    return [
        Plot(
            name.split()[-1] + "s",
            f"By {name}",
            partial(_draw_census, history.census(group, timeline.races), timeline),
        )
        for name, group in groups.items()
        if len(set(map(group, history.entrants.values()))) > 1
    ]


def _commonest(census: list[Counter[str]]) -> dict[str, str]:
    total: Counter[str] = sum(census, Counter())
    return colours(label for label, _ in total.most_common(_MOST_GROUPS))


def _draw_census(census: list[Counter[str]], timeline: Timeline, axes: Axes) -> Legend:
    legend = _commonest(census)
    layers = [[counts[label] for counts in census] for label in legend]
    totals = np.array([counts.total() for counts in census])
    rest = totals - np.sum(layers, axis=0)
    if rest.any():
        layers.append(rest.tolist())
        legend[_OTHERS] = GREY
    stacked_bars(axes, 100 * np.array(layers) / totals, legend, "Generation")
    axes.set(ylim=(0, 100), ylabel="Entrants, %")
    timeline.label(axes)
    return legend


def elites_plot(history: History, parts: Sequence[History]) -> Plot:
    """A row for each elite, in a band for each of `parts`: the niches, or the whole campaign."""
    bands = [(part.niche, own) for part in parts if (own := part.reigns())]
    reigns = [reign for _, own in bands for reign in own]
    width = HALF[0] if history in parts else 2 * HALF[0]
    height = max(HALF[1], 0.6 * len(bands))
    thickness = min(7.0, 115 * height / HALF[1] / (len(reigns) + 1))  # points

    def draw(axes: Axes) -> Legend:
        known = _commonest(history.census(outermost))
        shades = [known.get(outermost(reign.entrant), GREY) for reign in reigns]
        births = [reign.entered - 0.4 for reign in reigns]
        ends = [reign.elite[-1] + 0.4 for reign in reigns]
        axes.hlines(range(len(reigns)), births, ends, colors=shades, linewidth=thickness)
        leads = [(number, row) for row, reign in enumerate(reigns) for number in reign.leader]
        size = max(thickness, 4) ** 2
        across, up = np.array(leads).T
        axes.scatter(across, up, size, INK, ec="white", lw=0.6, zorder=3, label="leads")
        axes.set(ylim=(len(reigns), -1), yticks=[], ylabel="Elites, oldest first")
        if history not in parts:
            sizes = np.array([len(own) for _, own in bands])
            ends_of_bands = sizes.cumsum() - 0.5
            for end in ends_of_bands[:-1]:
                axes.axhline(end, color=GREY, linewidth=0.8)
            axes.set_yticks(ends_of_bands - sizes / 2, [str(n.number) for n, _ in bands if n])
            axes.set_ylabel("Niche, with its elites oldest first")
            axes.grid(visible=False)
        axes.set_xlim(0.4, len(history.record.generations) + 0.6)
        whole_numbers(axes.xaxis, "Generation")
        legend = {**known, _OTHERS: GREY}
        return {label: c for label, c in legend.items() if c in shades} | {"leads": INK}

    start = "its birth" if history in parts else "its first race in a niche"
    title = f"Each elite, from {start} to its last race as one"
    return Plot("elites", title, draw, (width, height))
