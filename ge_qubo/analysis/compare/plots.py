"""Quality against the budget given, and the course of runs where that says something."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from math import inf, isfinite
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ge_qubo.analysis.compare.budgets import Rung, on_common_seeds, pooled_rungs, rungs
from ge_qubo.analysis.compare.trials import Clock, Trials, gaps_over_time
from ge_qubo.analysis.render.drawing import (
    Legend,
    Plot,
    gap_axis,
    line_style,
    log_axis,
    mean_line,
    panel_size,
)

_DECADES_SHOWN = 3
_MOMENTS = 90
_CLIFF = 0.8  # of its whole fall, in one step


def budget_plots(
    instances: Sequence[Trials], clock: Clock, legend: Legend, mean: Plot | None = None
) -> list[Plot]:
    """The plot of the `mean`, if given, and then one for each instance with a feasible run."""
    shown = [trials for trials in map(on_common_seeds, instances) if trials.values]
    label, size = f"{clock.capitalize()} given", panel_size(len(shown) + bool(mean))

    def draw(trials: Trials, axes: Axes) -> Legend:
        curves = {name: rungs(trials, name) for name in legend}
        return _draw_rungs(curves, legend, (label, "Mean gap"), axes)

    return ([replace(mean, size=size)] if mean else []) + [
        Plot(f"budget-{number}", trials.name, partial(draw, trials), size)
        for number, trials in enumerate(shown, 1)
    ]


def pooled_plot(
    instances: Sequence[Trials], clock: Clock, legend: Legend, units: Sequence[float] = ()
) -> Plot | None:
    """The mean over instances. `units` are their own budgets, if these differ."""
    curves, label = _pooled(instances, clock, legend, units)
    if not any(sum(isfinite(rung.mean) for rung in curve) > 1 for curve in curves.values()):
        return None
    draw = partial(_draw_rungs, curves, legend, (label, "Mean gap, %"))
    title = instances[0].name if len(instances) == 1 else f"Mean over {len(instances)} instances"
    return Plot("budget", title, draw)


def feasibility_plot(
    instances: Sequence[Trials], clock: Clock, legend: Legend, units: Sequence[float] = ()
) -> Plot | None:
    """The share of runs with a feasible solution, if some have none: gaps leave those out."""
    curves, label = _pooled(instances, clock, legend, units)
    every = [rung for curve in curves.values() for rung in curve]
    if not any(rung.lost for rung in every):
        return None

    def draw(axes: Axes) -> Legend:
        shown = {name: colour for name, colour in legend.items() if curves[name]}
        for name in shown:
            budgets, runs, lost, *_ = np.array(curves[name]).T
            axes.plot(budgets, 100 * (1 - lost / runs), **line_style(legend, name))
        log_axis(axes, label, min(every).budget, max(every).budget)
        axes.set(ylim=(-3, 103), yticks=range(0, 101, 25), ylabel="Runs, %")
        return shown

    return Plot("feasible", "Runs that found a feasible solution", draw)


def _pooled(
    instances: Sequence[Trials], clock: Clock, legend: Legend, units: Sequence[float]
) -> tuple[dict[str, list[Rung]], str]:
    """Each algorithm's curve, and the label of the budgets' axis."""
    even = list(map(on_common_seeds, instances))
    curves = {name: pooled_rungs(even, name, units or [1] * len(even)) for name in legend}
    label = f"{clock.capitalize()} given" + (", as a multiple of the campaign's" if units else "")
    return curves, label


def _draw_rungs(
    curves: Mapping[str, Sequence[Rung]], legend: Legend, labels: tuple[str, str], axes: Axes
) -> Legend:
    for name, curve in curves.items():
        if not curve:
            continue
        budgets, _, lost, means, errors = np.array(curve).T
        mean_line(axes, budgets, means, errors, lost, line_style(legend, name))
    every = [rung for curve in curves.values() for rung in curve]
    log_axis(axes, labels[0], min(every).budget, max(every).budget)
    gap_axis(axes, [rung.mean for rung in every if isfinite(rung.mean)], labels[1])
    return {name: colour for name, colour in legend.items() if curves[name]}


def convergence_plots(
    instances: Sequence[Trials], clock: Clock, legend: Legend, always: bool = False
) -> list[Plot]:
    """A plot for each instance. Unless `always`, none where some curve is a single drop."""
    curves = [(trials, *_quartiles(trials, clock)) for trials in instances if trials.values]
    shown = [
        (trials.name, moments, quartiles)
        for trials, moments, quartiles in curves
        if always or not any(_is_cliff(own[1]) for own in quartiles.values())
    ]
    size = panel_size(len(shown))
    return [
        Plot(f"convergence-{number}", name, partial(_draw_course, clock, legend, at, gaps), size)
        for number, (name, at, gaps) in enumerate(shown, 1)
    ]


def _quartiles(trials: Trials, clock: Clock) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    """Some moments, and for each algorithm the three quartiles of its gaps at each."""
    end = max(getattr(run, clock) for runs in trials.runs.values() for run in runs) or 1
    moments = np.geomspace(end / 10**_DECADES_SHOWN, end, _MOMENTS)
    quartiles = partial(np.quantile, q=[0.25, 0.5, 0.75], axis=0, method="inverted_cdf")
    return moments, {
        name: quartiles(gaps_over_time(trials, runs, clock, moments))
        for name, runs in trials.runs.items()
    }


def _is_cliff(gaps: np.ndarray) -> bool:
    """Whether a curve is flat but for one drop, as an anneal's is."""
    falls = -np.diff(gaps[gaps < inf])
    return bool(falls.max(initial=0) >= _CLIFF * falls.sum())


def _draw_course(
    clock: Clock, legend: Legend, moments: np.ndarray, curves: Mapping[str, np.ndarray], axes: Axes
) -> Legend:
    shown: list[float] = []
    for name, quartiles in curves.items():
        low, middle, high = np.where(quartiles < inf, quartiles, np.nan)
        shown += quartiles[quartiles < inf].tolist()
        axes.fill_between(moments, low, high, color=legend[name], alpha=0.14, linewidth=0)
        axes.plot(moments, middle, **_unmarked(legend, name))
    log_axis(axes, f"{clock.capitalize()} spent", moments[0], moments[-1])
    gap_axis(axes, shown, "Median gap")
    return legend


def _unmarked(legend: Legend, name: str) -> dict[str, Any]:
    return line_style(legend, name) | {"marker": ""}


def target_plot(instances: Sequence[Trials], clock: Clock, legend: Legend) -> Plot | None:
    """The distribution of the time to the user's targets, if there are some and a run got there."""
    if not (instances := [trials for trials in instances if trials.given_target is not None]):
        return None
    times = {
        name: [each.time_to_target(run, clock) for each in instances for run in each.runs[name]]
        for name in legend
    }
    end = max(getattr(r, clock) for each in instances for own in each.runs.values() for r in own)
    earliest = min(min(own) for own in times.values())
    if earliest == inf or not end:
        return None
    start = max(earliest, end / 1e6) / 2

    def draw(axes: Axes) -> Legend:
        for name, own in times.items():
            reached = sorted(max(time, start) for time in own if time < inf)
            shares = 100 * np.array([*range(len(reached) + 1), len(reached)]) / len(own)
            axes.step([start, *reached, end], shares, where="post", **_unmarked(legend, name))
        log_axis(axes, f"{clock.capitalize()} spent", start, end)
        axes.set(ylim=(-2, 102), ylabel="Runs on target, %")
        return legend

    return Plot("target", "Time to the target", draw)
