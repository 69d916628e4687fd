"""What all plots share. Titles and legends are left to the page, where any name wraps safely."""

import base64
import io
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import cycle
from math import floor, log10

from matplotlib import style, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure

from ge_qubo.analysis.render.tables import short

# Paul Tol's vibrant and muted colours, which readers with any common colour blindness tell apart.
PALETTE = (
    *("#0077bb", "#ee7733", "#009988", "#cc3311", "#33bbee"),
    *("#aa4499", "#999933", "#332288", "#ddcc77", "#882255"),
)
GREY = "#b4bac2"
INK = "#1f2933"

# Inches. The page shows them at about 96 pixels each, so all plots have one size of type.
FULL, HALF, THIRD = (10.8, 2.9), (5.3, 2.9), (3.5, 2.5)

_MOST_DECADES = 7
_STYLE = {
    "font.size": 9,
    "svg.hashsalt": "ge-qubo",  # the same campaign gives the same file
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "axes.axisbelow": True,
    "grid.color": "#e8ebee",
    **{f"{axis}tick.color": GREY for axis in "xy"},
    **{f"{axis}tick.labelcolor": "#52606d" for axis in "xy"},
}

Legend = Mapping[str, str]  # colour by label


@dataclass(frozen=True)
class Plot:
    title: str
    svg: bytes
    legend: Legend = field(default_factory=dict)

    @property
    def url(self) -> str:
        return f"data:image/svg+xml;base64,{base64.b64encode(self.svg).decode()}"


def plot(title: str, size: tuple[float, float], draw: Callable[[Axes], Legend | None]) -> Plot:
    with style.context(["default", _STYLE]):
        figure = Figure(figsize=size, layout="constrained")
        legend = draw(figure.add_subplot())
        svg = io.BytesIO()
        figure.savefig(svg, format="svg", dpi=200, metadata={"Date": None, "Creator": None})
    return Plot(title, svg.getvalue(), legend or {})


def panel_columns(panels: int) -> int:
    return 2 if panels == 4 else min(max(panels, 1), 3)


def panel_size(panels: int) -> tuple[float, float]:
    return (FULL, HALF, THIRD)[panel_columns(panels) - 1]


def colours(labels: Iterable[str]) -> dict[str, str]:
    return dict(zip(labels, cycle(PALETTE)))


def whole_numbers(axis: Axis, label: str) -> None:
    axis.set_label_text(label)
    axis.set_major_locator(
        ticker.MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True, min_n_ticks=1)
    )


def plain_ticks(axis: Axis) -> None:
    axis.set_major_formatter(lambda value, _: short(value))
    axis.set_minor_locator(ticker.NullLocator())


def gap_axis(axes: Axes, gaps: Sequence[float]) -> None:
    """Logarithmic, since gaps span many decades, but with room for zero."""
    powers = [floor(log10(gap)) for gap in gaps if gap > 0] or [0]
    top = max(powers) + 1
    decades = [10.0**power for power in range(max(min(powers), top - _MOST_DECADES), top + 1)]
    least = decades[0]
    reaches_zero = min(gaps, default=0) < least
    axes.set_yscale("symlog", linthresh=least, linscale=0.7)
    axes.set_yticks([0, *decades] if reaches_zero else decades)
    axes.set(ylim=(-least / 4 if reaches_zero else least, decades[-1]), ylabel="Gap")
    plain_ticks(axes.yaxis)
