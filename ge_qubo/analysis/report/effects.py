"""What mattered, as a table and as plots: importance, and quality against each decision."""

import re
from collections import Counter
from functools import partial
from typing import Any, NamedTuple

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
from ge_qubo.analysis.report.features import features_of, value_at
from ge_qubo.analysis.report.importance import LEAST_SUPPORT, Decision, Study

DOT, MEAN = "a candidate", "local mean"
_BANDWIDTH = 0.1  # of the axis
_MOST_OPTIONS = 5


class Trend(NamedTuple):
    """The mean quality near each value of a number, on the scale that suits it."""

    is_log: bool
    places: np.ndarray  # of the candidates. Infinity stands a little beyond the largest number.
    grid: np.ndarray
    means: np.ndarray  # on the grid; NaN where there are too few candidates
    best: float  # where the mean less its standard error peaks, so that outliers do not decide


def trend(values: np.ndarray, quality: np.ndarray) -> Trend:
    finite = values[np.isfinite(values)]
    low, high = (finite.min(), finite.max()) if len(finite) else (0, 0)
    is_log = bool(low > 0 and high > 8 * low)
    beyond = high * (high / low) ** 0.3 if is_log else high + 0.3 * (high - low or 1)
    places = np.nan_to_num(values, nan=beyond, posinf=beyond, neginf=low)
    scaled = np.log(places) if is_log else places
    grid = np.linspace(scaled.min(), scaled.max(), 41)
    weights = np.exp(-0.5 * ((grid[:, None] - scaled) / (_BANDWIDTH * np.ptp(grid) or 1)) ** 2)
    support = weights.sum(axis=1)
    means = np.where(support >= min(3, support.max()), weights @ quality / support, np.nan)
    grid = np.exp(grid) if is_log else grid
    best = grid[np.nanargmax(means - quality.std() / np.sqrt(support))]
    return Trend(is_log, places, grid, means, best)


def legend(title: str) -> Legend:
    """`title` is what the marked algorithm is called: the winner, or the specialist."""
    return {DOT: GREY, MEAN: BLUE, title: ORANGE}


def importance_table(study: Study, winner: str, title: str = "the winner") -> Table:
    rows: list[list[Cell]] = []
    for effect in study.effects:
        decision, own = effect.decision, _setting(effect.decision, winner)
        if own is not None and _depends_on_n(own):
            own = f"{own}, about {figure(value_at(own, study.n))}"
        told = [_title(decision), _best(study, decision), None if own is None else str(own)]
        rows.append([*told, len(decision.rows), effect.p, effect.share])
    columns = [*map(Column, ("Choice or number", "Best seen", f"{title.capitalize()}'s"))]
    columns += [Column("Candidates", exact), Column("p", probability)]
    return Table("importance", [*columns, Column("Explains, %", fixed(1))], rows)


def _best(study: Study, decision: Decision) -> str:
    quality = study.quality[decision.rows]
    if decision.kind != "number":
        groups = {
            str(option): quality[decision.values == option] for option in np.unique(decision.values)
        }
        return max(groups, key=lambda o: (len(groups[o]) >= LEAST_SUPPORT, groups[o].mean()))
    line = trend(decision.values, quality)
    nearest = np.argmin(abs(line.places - line.best))
    return f"near {figure(decision.values[nearest])}"


def decision_plots(study: Study, winner: str, title: str = "the winner") -> list[Plot]:
    """Plots of the decisions that mattered, and then of the winner's most varied numbers."""
    own = (study.decisions.get(name) for name in features_of(winner).numbers)
    others = sorted(filter(None, own), key=lambda decision: -len(np.unique(decision.values)))
    shown = {each.name: each for each in (*(effect.decision for effect in study.effects), *others)}
    return [
        Plot(
            "effect-" + re.sub(r"\W+", "-", name),
            _title(decision),
            partial(_draw, study, decision, _setting(decision, winner), title),
            THIRD,
        )
        for name, decision in shown.items()
    ]


def _draw(study: Study, decision: Decision, own: Any, title: str, axes: Axes) -> Legend:
    draw = _draw_number if decision.kind == "number" else _draw_options
    place = draw(study, decision, own, axes)
    if place is not None:
        axes.axvline(place, color=ORANGE, linestyle="--", linewidth=1.2, label=title, zorder=0.9)
    axes.set(ylim=(0, 100), yticks=range(0, 101, 25), ylabel="Standing, %")
    return {label: c for label, c in legend(title).items() if label != title or place is not None}


def _draw_number(study: Study, decision: Decision, own: Any, axes: Axes) -> float | None:
    """Returns the place of the winner's value."""
    quality, is_finite = study.quality[decision.rows], np.isfinite(decision.values)
    line = trend(decision.values, quality)
    dots(axes, line.places, quality, DOT)
    mattered = any(effect.decision is decision for effect in study.effects)
    axes.plot(line.grid, line.means, "-" if mattered else ":", color=BLUE, lw=2, label=MEAN)
    label = decision.name + (f", at n = {study.n:,}" if _depends_on_n(own) else "")
    if line.is_log:
        log_axis(axes, label, line.places.min(), line.places.max())
    else:
        axes.set_xlabel(label)
        axes.locator_params("x", nbins=4, integer=bool(np.all(line.places % 1 == 0)))
    if is_finite.any() and not is_finite.all():
        low, high = line.places.min(), line.places[is_finite].max()
        ticks = [tick for tick in axes.get_xticks() if low <= tick <= high] or [high]
        axes.set_xticks([*ticks, line.places.max()], [*map(figure, ticks), "inf"])
    return None if own is None else min(value_at(own, study.n), line.places.max())


def _draw_options(study: Study, decision: Decision, own: Any, axes: Axes) -> float | None:
    """The commonest options, the best and the winner's. Returns the place of the winner's."""
    common = [option for option, _ in Counter(decision.values).most_common(_MOST_OPTIONS)]
    groups = {
        str(option): chosen
        for option in (*common, _best(study, decision), own)
        if len(chosen := study.quality[decision.rows][decision.values == option])
    }
    options = sorted(groups, key=lambda option: -groups[option].mean())
    places = np.repeat(range(len(options)), [len(groups[option]) for option in options])
    spread = np.random.default_rng(0).uniform(-0.28, 0.28, len(places))
    dots(axes, places + spread, np.concatenate([groups[option] for option in options]), DOT)
    means, at = [groups[option].mean() for option in options], np.arange(len(options))
    axes.hlines(means, at - 0.36, at + 0.36, color=BLUE, linewidth=2.2, label=MEAN, zorder=3)
    if len(options) * max(map(len, options)) > 32:
        axes.set_xticks(at, options, rotation=25, ha="right", rotation_mode="anchor", fontsize=8)
    else:
        axes.set_xticks(at, options)
        axes.set_xlabel(decision.name)
    return options.index(own) if own in options else None


def _setting(decision: Decision, text: str) -> Any:
    """A word, a size, or None if the algorithm has no such part."""
    features = features_of(text)
    if decision.kind == "part":
        return "with" if decision.name in features.parts else "without"
    return (features.numbers if decision.kind == "number" else features.options).get(decision.name)


def _depends_on_n(setting: Any) -> bool:
    return not isinstance(setting, str) and bool(re.search(r"\bn\b", str(setting)))


def _title(decision: Decision) -> str:
    return f"using {decision.name}" if decision.kind == "part" else decision.name
