"""What all plots share: their style, their axes, and their two forms.

On a page, titles and legends are left to the HTML, where any name wraps safely. A plot that is
saved as a file carries its own.
"""

import io
import textwrap
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import cycle
from math import ceil, floor, log10
from typing import Any

import numpy as np
from matplotlib import style, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from ge_qubo.analysis.render.tables import short

# Paul Tol's vibrant and muted colours, which readers with any common colour blindness tell apart.
PALETTE = (
    *("#0077bb", "#ee7733", "#009988", "#cc3311", "#33bbee"),
    *("#aa4499", "#999933", "#332288", "#ddcc77", "#882255"),
)
BLUE, ORANGE = PALETTE[:2]
GREY = "#b4bac2"
INK = "#1f2933"
MARKERS = "osD^vP<X>h"  # with the colours, so that lines differ in black and white too

# Inches. The page shows them at about 96 pixels each, so all plots have one size of type. A third
# is also a column of a two-column paper.
HALF, THIRD = (5.3, 2.9), (3.5, 2.5)

_MOST_DECADES = 6
_MOST_VECTOR_DOTS = 400
_MARGINS = (0.68, 0.16, 0.46, 0.1)  # inches: left, right, bottom and top
_STYLE = {
    "font.size": 9,
    "font.sans-serif": ["DejaVu Sans", "Verdana"],  # alike in width, as the browser may lack one
    "text.parse_math": False,  # a name may hold dollar signs
    "svg.hashsalt": "ge-qubo",  # the same campaign gives the same file
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#7b8794",
    "axes.labelcolor": INK,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "axes.axisbelow": True,
    "grid.color": "#e8ebee",
    "lines.markersize": 4,
    **{f"{axis}tick.color": "#7b8794" for axis in "xy"},
    **{f"{axis}tick.labelcolor": "#3e4c59" for axis in "xy"},
}
_NO_DATES: dict[str, dict[str, Any]] = {
    "svg": {"Date": None, "Creator": None},
    "pdf": {"CreationDate": None},
}

Legend = Mapping[str, str]  # colour by label


@dataclass(frozen=True)
class Plot:
    """Drawn when it is first needed. `draw` fills the axes, and returns their legend."""

    name: str  # of its file
    title: str
    draw: Callable[[Axes], Legend | None]
    size: tuple[float, float] = HALF

    @property
    def columns(self) -> int:
        """How many of its size stand side by side on a page."""
        return 3 if self.size == THIRD else 2

    @property
    def svg(self) -> bytes:
        return self._for_page[0]

    @property
    def legend(self) -> Legend:
        return self._for_page[1]

    @cached_property
    def _for_page(self) -> tuple[bytes, Legend]:
        # Fixed margins, and letters left as text, take half the time of a fitted layout.
        with style.context(["default", _STYLE, {"svg.fonttype": "none"}]):
            figure, legend = self._figure()
            return _encoded(figure, "svg", dpi=200), legend

    def as_file(self, format: str) -> bytes:
        with style.context(["default", _STYLE]):
            figure, legend = self._figure()
            (axes,), letters = figure.axes, round(12 * self.size[0])
            axes.set_title(textwrap.fill(self.title, letters - 8), fontsize=9, loc="left")
            if legend:
                _add_legend(axes, legend, letters)
            return _encoded(figure, format, dpi=300, bbox_inches="tight", pad_inches=0.03)

    def _figure(self) -> tuple[Figure, Legend]:
        figure = Figure(figsize=self.size)
        (width, height), (left, right, bottom, top) = self.size, _MARGINS
        figure.subplots_adjust(left / width, bottom / height, 1 - right / width, 1 - top / height)
        return figure, self.draw(figure.add_subplot()) or {}


def _encoded(figure: Figure, format: str, **options: Any) -> bytes:
    file = io.BytesIO()
    figure.savefig(file, format=format, metadata=_NO_DATES.get(format), **options)
    return file.getvalue()


def _add_legend(axes: Axes, legend: Legend, letters: int) -> None:
    """Under the axes. A label shows the line that carries it, or else a patch of its colour."""
    drawn = {artist.get_label(): artist for artist in (*axes.lines, *axes.collections)}
    axes.figure.legend(
        [drawn.get(label) or Patch(color=colour) for label, colour in legend.items()],
        [textwrap.fill(label, letters) for label in legend],
        loc="upper center",
        bbox_to_anchor=(0.54, 0.01),
        ncols=max(1, (letters + 8) // (max(map(len, legend)) + 6)),
        frameon=False,
        fontsize=8,
        columnspacing=1.2,
    )


def panel_size(panels: int) -> tuple[float, float]:
    return HALF if panels in (1, 2, 4) else THIRD


def colours(labels: Iterable[str]) -> dict[str, str]:
    return dict(zip(labels, cycle(PALETTE)))


def line_style(legend: Legend, label: str) -> dict[str, Any]:
    """The first line is the boldest, and lies on top."""
    place = list(legend).index(label)
    return {
        "label": label,
        "color": legend[label],
        "marker": MARKERS[place % len(MARKERS)],
        "linewidth": 1.3 if place else 2,
        "zorder": 3 if place else 4,
    }


def mean_line(axes: Axes, x: Any, y: Any, errors: Any, lost: Any, style: dict[str, Any]) -> None:
    """In a band of one error. A point is hollow if it leaves out runs, which `lost` counts."""
    step: Any = "post" if style.get("drawstyle") == "steps-post" else None
    band = (y - errors).clip(min=0), y + errors
    axes.fill_between(x, *band, step=step, color=style["color"], alpha=0.15, linewidth=0)
    axes.plot(x, y, **style)
    if (partly := np.array(lost) > 0).any():
        hollow: Any = dict(style, label=None, markersize=6, mfc="white", linestyle="")
        axes.plot(np.array(x)[partly], np.array(y)[partly], **hollow)


def stacked_bars(axes: Axes, layers: Any, legend: Legend, label: str) -> None:
    """Bars at 1, 2 and so on. A layer is one collection, which draws far faster than its bars."""
    tops = np.cumsum(layers, axis=0)
    for bottoms, own, colour in zip(tops - layers, tops, legend.values(), strict=True):
        bars = [
            [(at - 0.42, bottom), (at + 0.42, bottom), (at + 0.42, top), (at - 0.42, top)]
            for at, (bottom, top) in enumerate(zip(bottoms, own, strict=True), 1)
            if top > bottom
        ]
        axes.add_collection(PolyCollection(bars, facecolors=colour, linewidths=0))
    axes.set(xlim=(0.4, tops.shape[1] + 0.6), ylim=(0, 1.04 * tops.max()))
    whole_numbers(axes.xaxis, label)


def dots(axes: Axes, x: Any, y: Any, label: str) -> None:
    """A grey cloud. A large one becomes an image, which keeps the file small."""
    many = len(x) > _MOST_VECTOR_DOTS
    axes.scatter(x, y, s=4 if many else 9, color=GREY, lw=0, rasterized=many, label=label)


def whole_numbers(axis: Axis, label: str) -> None:
    axis.set_label_text(label)
    axis.set_major_locator(ticker.MaxNLocator(6, steps=[1, 2, 5, 10], integer=True, min_n_ticks=1))


def plain_ticks(axis: Axis) -> None:
    axis.set_major_formatter(lambda value, _: short(value))
    axis.set_minor_locator(ticker.NullLocator())


def log_axis(axes: Axes, label: str, low: float, high: float) -> None:
    """A logarithmic x axis around `low` to `high`, with three to six round ticks."""
    axes.set(xscale="log", xlabel=label)
    margin = max(high / low, 2) ** 0.05
    axes.set_xlim(low / margin, high * margin)
    powers = range(floor(log10(low)), ceil(log10(high)) + 1)
    for steps in ((1,), (1, 3), (1, 2, 5), (1, 1.5, 2, 3, 5, 7)):
        ticks = [step * 10.0**power for power in powers for step in steps]
        if len(ticks := [t for t in ticks if low / margin <= t <= high * margin]) >= 3:
            break
    axes.set_xticks(ticks[:: ceil(len(ticks) / 6)] if ticks else [low])
    plain_ticks(axes.xaxis)


def gap_axis(axes: Axes, gaps: Sequence[float], label: str = "Gap") -> None:
    """Logarithmic, since gaps span many decades, but with room for zero."""
    if gaps and max(gaps) < 4 * min(gaps):  # too narrow for two logarithmic ticks
        axes.set(ylim=(0, 1.4 * max(gaps)), ylabel=label)
        axes.locator_params("y", nbins=5)
        plain_ticks(axes.yaxis)
        return
    powers = [floor(log10(gap)) for gap in gaps if gap > 0] or [0]
    top = max(powers) + 1
    decades = [10.0**power for power in range(max(min(powers), top - _MOST_DECADES), top + 1)]
    least = decades[0]
    steps = (1, 2, 5) if max([least, *gaps]) < 50 * max(least, min(gaps, default=0)) else (1,)
    ticks = [step * decade for decade in decades for step in steps]
    reaches_zero = min(gaps, default=0) < least
    axes.set_yscale("symlog", linthresh=least, linscale=0.5)
    axes.set_yticks([0, *ticks] if reaches_zero else ticks)
    low = -least / 4 if reaches_zero else min(gaps) / 1.4
    axes.set(ylim=(low, 1.4 * max([least, *gaps])), ylabel=label)
    plain_ticks(axes.yaxis)
