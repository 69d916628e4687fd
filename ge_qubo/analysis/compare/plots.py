"""Convergence curves and the performance profile."""

from collections.abc import Sequence
from functools import partial
from math import inf

import numpy as np
from matplotlib.axes import Axes

from ge_qubo.analysis.compare.metrics import performance_ratios
from ge_qubo.analysis.compare.trials import Clock, Trials
from ge_qubo.analysis.render.drawing import (
    HALF,
    Legend,
    Plot,
    gap_axis,
    panel_size,
    plain_ticks,
    plot,
)

_DECADES_SHOWN = 3
_MOMENTS = 90


def convergence_plots(instances: Sequence[Trials], clock: Clock, legend: Legend) -> list[Plot]:
    size = panel_size(len(instances))
    return [
        plot(trials.name, size, partial(_draw_convergence, trials, clock, legend))
        for trials in instances
        if trials.values
    ]


def gaps_over_time(trials: Trials, algorithm: str, clock: Clock, moments: np.ndarray) -> np.ndarray:
    """A row for each run: its gap at each moment, which is infinite before its first solution."""
    rows = []
    for run in trials.runs[algorithm]:
        last = (getattr(run, f"{clock}_to_best"), run.value)  # a failed run has no trace
        points = [*((getattr(point, clock), point.value) for point in run.trace), last]
        shortfalls = (trials.shortfall(value, trials.reference) for _, value in points)
        gaps = np.array([inf, *shortfalls], dtype=float)
        times = np.maximum.accumulate([time for time, _ in points])
        rows.append(gaps[np.searchsorted(times, moments, side="right")])
    return np.array(rows)


def _draw_convergence(trials: Trials, clock: Clock, legend: Legend, axes: Axes) -> None:
    end = max(getattr(run, clock) for runs in trials.runs.values() for run in runs) or 1
    moments = np.geomspace(end / 10**_DECADES_SHOWN, end, _MOMENTS)
    shown: list[float] = []
    for place, name in enumerate(trials.runs):
        gaps = gaps_over_time(trials, name, clock, moments)
        quartiles = np.quantile(gaps, [0.25, 0.5, 0.75], axis=0, method="inverted_cdf")
        low, middle, high = np.where(quartiles < inf, quartiles, np.nan)
        shown += quartiles[quartiles < inf].tolist()
        colour, first = legend[name], place == 0
        axes.fill_between(moments, low, high, color=colour, alpha=0.14, linewidth=0)
        axes.plot(moments, middle, color=colour, linewidth=2.2 if first else 1.3, zorder=2 + first)
    axes.set(xscale="log", xlim=(moments[0], moments[-1]), xlabel=clock.capitalize())
    plain_ticks(axes.xaxis)
    gap_axis(axes, shown)


def profile_plot(instances: Sequence[Trials], clock: Clock, legend: Legend) -> Plot:
    def draw(axes: Axes) -> Legend:
        ratios = performance_ratios(instances, clock)
        reached = {name: [ratio for ratio in own if ratio < inf] for name, own in ratios.items()}
        end = 2 * max([2, *(ratio for own in reached.values() for ratio in own)])
        for place, (name, own) in enumerate(reached.items()):
            shares = 100 * np.array([*range(len(own) + 1), len(own)]) / len(ratios[name])
            width = 2.2 if place == 0 else 1.3
            axes.step([1, *own, end], shares, where="post", color=legend[name], linewidth=width)
        axes.set_xscale("log", base=2 if end < 1000 else 10)
        axes.set(xlim=(1, end), ylim=(-2, 102), ylabel="Runs on target, %")
        axes.set_xlabel(f"{clock.capitalize()} to the target, as a multiple of the fastest")
        plain_ticks(axes.xaxis)
        return legend

    return plot("Performance profile", HALF, draw)
