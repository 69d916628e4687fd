"""What mattered, as a table and as plots: importance, and quality against each decision."""

import re
from collections import Counter
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ge_qubo.analysis.render.drawing import (
    BLUE,
    GREY,
    ORANGE,
    THIRD,
    Legend,
    Plot,
    dots,
    log_axis,
)
from ge_qubo.analysis.render.tables import Cell, Column, Table, exact, figure, fixed, probability
from ge_qubo.analysis.report.features import features_of
from ge_qubo.analysis.report.importance import LEAST_SUPPORT, Decision, Study

DOT, MEAN, WINNER = "a candidate", "mean of similar candidates", "the winner's setting"
LEGEND = {DOT: GREY, MEAN: BLUE, WINNER: ORANGE}
_MOST_BINS = 6
_MOST_OPTIONS = 7


def importance_table(study: Study, winner: str) -> Table:
    rows: list[list[Cell]] = []
    for effect in study.effects:
        decision, own = effect.decision, _setting(effect.decision, winner)
        best = max(_groups(decision), key=lambda at: study.quality[decision.rows[at]].mean())
        told = [_title(decision), _span(decision.values[best]), None if own is None else str(own)]
        rows.append([*told, len(decision.rows), effect.p, effect.share])
    columns = [*map(Column, ("Choice or number", "Best at", "The winner's"))]
    columns += [Column("Candidates", exact), Column("p", probability)]
    return Table("importance", [*columns, Column("Explains, %", fixed(1))], rows)


def importance_plot(study: Study) -> Plot:
    def draw(axes: Axes) -> Legend:
        legend = {"a choice": BLUE, "a number": "#009988"}
        kinds = ["a number" if e.decision.kind == "number" else "a choice" for e in study.effects]
        shares = [effect.share for effect in study.effects]
        bars = axes.barh(range(len(shares)), shares, 0.65, color=[legend[kind] for kind in kinds])
        axes.bar_label(bars, fmt="%.1f", padding=3, fontsize=8)
        axes.set_yticks(range(len(shares)), [_title(e.decision)[:24] for e in study.effects])
        axes.set(xlim=(0, 1.15 * max(shares)), ylim=(max(len(shares), 4) - 0.5, -0.6))
        axes.set_xlabel("Variance of standing explained, %")
        axes.grid(visible=False)
        axes.figure.subplots_adjust(left=0.32)
        return {kind: colour for kind, colour in legend.items() if kind in kinds}

    return Plot("importance", "Importance", draw)


def decision_plots(study: Study, winner: str) -> list[Plot]:
    """Those that mattered, and then the winner's other numbers, the most often tried first."""
    own = (study.decisions.get(name) for name in features_of(winner).numbers)
    others = sorted(filter(None, own), key=lambda decision: -len(np.unique(decision.values)))
    shown = {each.name: each for each in (*(effect.decision for effect in study.effects), *others)}
    return [
        Plot(
            "effect-" + re.sub(r"\W+", "-", name),
            _title(decision),
            partial(_draw, study, decision, _setting(decision, winner)),
            THIRD,
        )
        for name, decision in shown.items()
    ]


def _draw(study: Study, decision: Decision, own: Any, axes: Axes) -> Legend:
    quality = study.quality[decision.rows]
    draw = _draw_number if decision.kind == "number" else _draw_options
    place = draw(study, decision, own, quality, axes)
    if place is not None:
        axes.axvline(place, color=ORANGE, linestyle="--", linewidth=1.3, label=WINNER)
    axes.set(ylim=(0, 100), yticks=range(0, 101, 25), ylabel="Standing, %")
    return {label: c for label, c in LEGEND.items() if label != WINNER or place is not None}


def _draw_number(
    study: Study, decision: Decision, own: Any, quality: np.ndarray, axes: Axes
) -> float | None:
    """Returns the place of the winner's value. Infinity stands beyond the largest number."""
    finite = decision.values[np.isfinite(decision.values)]
    low, high = finite.min(), finite.max()
    is_log = low > 0 and high > 8 * low
    beyond = high * (high / low) ** 0.2 if is_log else high + 0.2 * (high - low or 1)
    values, groups = decision.values.clip(max=beyond), _groups(decision)
    dots(axes, values, quality, DOT)
    middles = [np.median(values[group]) for group in groups]
    axes.plot(middles, [quality[group].mean() for group in groups], "o-", color=BLUE, label=MEAN)
    varies = any("n" in str(size) for size in [own] if str(size) != "inf" and size is not None)
    label = decision.name + (f", at n = {study.n:,}" if varies else "")
    if is_log:
        log_axis(axes, label, low, values.max())
    else:
        axes.set_xlabel(label)
        axes.locator_params("x", nbins=4)
    if len(finite) < len(values):
        ticks = [tick for tick in axes.get_xticks() if low <= tick <= high] or [high]
        axes.set_xticks([*ticks, beyond], [*map(figure, ticks), "inf"])
    return None if own is None else min(float(own.values(study.n, lambda: 0.5)), beyond)


def _draw_options(
    study: Study, decision: Decision, own: Any, quality: np.ndarray, axes: Axes
) -> float | None:
    """The commonest options and the winner's, best first. Returns the place of the winner's."""
    common = [option for option, _ in Counter(decision.values).most_common(_MOST_OPTIONS - 1)]
    groups = {
        str(option): chosen
        for option in (*common, own)
        if len(chosen := quality[decision.values == option])
    }
    options = sorted(groups, key=lambda option: -groups[option].mean())
    places = np.repeat(range(len(options)), [len(groups[option]) for option in options])
    spread = np.random.default_rng(0).uniform(-0.28, 0.28, len(places))
    dots(axes, places + spread, np.concatenate([groups[option] for option in options]), DOT)
    means, at = [groups[option].mean() for option in options], np.arange(len(options))
    axes.hlines(means, at - 0.36, at + 0.36, color=BLUE, linewidth=2.2, label=MEAN, zorder=3)
    axes.set_xticks(at, options)
    if len(options) * max(map(len, options)) > 32:
        axes.set_xticks(at, options, rotation=28, ha="right", rotation_mode="anchor", fontsize=8)
    else:
        axes.set_xlabel(decision.name)
    return options.index(own) if own in options else None


def _groups(decision: Decision) -> list[np.ndarray]:
    """Places in the decision's values: those of each option, or of each bin of equal count."""
    values = decision.values
    if decision.kind == "number":
        bins = max(2, min(_MOST_BINS, len(values) // (2 * LEAST_SUPPORT)))
        ordered = np.sort(values)
        middle = np.searchsorted(ordered, values) + np.searchsorted(ordered, values, "right")
        values = middle * bins // (2 * len(values))
    groups = [np.flatnonzero(values == each) for each in np.unique(values)]
    return [group for group in groups if len(group) >= LEAST_SUPPORT] or groups


def _span(values: np.ndarray) -> str:
    if values.dtype.kind != "f":
        return str(values[0])
    return " to ".join(dict.fromkeys(map(figure, (values.min(), values.max()))))


def _setting(decision: Decision, text: str) -> Any:
    features = features_of(text)
    if decision.kind == "part":
        return "with" if decision.name in features.parts else "without"
    return (features.numbers if decision.kind == "number" else features.options).get(decision.name)


def _title(decision: Decision) -> str:
    return f"using {decision.name}" if decision.kind == "part" else decision.name
