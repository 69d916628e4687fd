"""A table of plain values, and its forms as CSV and LaTeX. Text stays text in each."""

import csv
import io
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from math import isfinite, nan
from typing import TYPE_CHECKING, Any, NamedTuple

from ge_qubo.errors import InputError
from ge_qubo.latex import escaped

if TYPE_CHECKING:
    import pandas

Cell = str | float | None

ABSENT, PLUS_MINUS = "\N{EN DASH}", "\N{PLUS-MINUS SIGN}"


def figure(value: float) -> str:
    """Three significant digits, but every digit before the point."""
    return f"{value:.0f}" if 1000 <= abs(value) + 0.5 < 1e15 else rounded(value)


def rounded(value: float) -> str:
    """Three significant digits."""
    return short(float(f"{value:.3g}"))


def short(value: float) -> str:
    """0.01 and 2e8, as users type them."""
    return re.sub(r"e\+?(-?)0?", r"e\1", f"{value:.5g}")


def exact(value: float) -> str:
    return str(value) if isinstance(value, int) else f"{value:.12g}"


def fixed(digits: int) -> Callable[[float], str]:
    return lambda value: f"{value:.{digits}f}"


def probability(p: float) -> str:
    return "< 0.001" if p < 0.001 else f"{p:.3f}"


def p_equals(p: float) -> str:
    """A p-value within a sentence."""
    return f"p {'' if p < 0.001 else '= '}{probability(p)}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def percent(share: float) -> str:
    """Two significant digits."""
    return f"{short(float(f'{100 * share:.2g}'))}%"


def listed(items: Sequence[str]) -> str:
    """As "a, b and c"."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


class Column(NamedTuple):
    title: str
    format: Callable[[Any], str] | None = None  # None for a column of text


@dataclass(frozen=True)
class Table:
    name: str  # of its files
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    strong: frozenset[tuple[int, int]] = frozenset()  # the (row, column) of each cell in bold
    grouped: bool = False  # the first column names a group of rows
    # These two are for reading, and no part of the data in a CSV or a DataFrame.
    spreads: Mapping[tuple[int, int], float] = field(default_factory=dict)  # by (row, column)
    footer: Sequence[Sequence[Cell]] = ()  # rows that sum up the others

    def shown(self) -> list[list[str]]:
        """The rows and the footer, rounded for reading."""
        shown = [
            [_shown(cell, column) for cell, column in zip(row, self.columns, strict=True)]
            for row in (*self.rows, *self.footer)
        ]
        for (i, j), spread in self.spreads.items():
            shown[i][j] += f" {PLUS_MINUS} {_shown(spread, self.columns[j])}"
        return shown

    def as_frame(self) -> "pandas.DataFrame":
        """Numbers are unrounded, and an absent one is NaN."""
        try:
            import pandas
        except ModuleNotFoundError as error:
            raise InputError("a DataFrame needs pandas: pip install pandas") from error
        cells = [
            [
                nan if column.format and _is_absent(cell) else cell
                for cell, column in zip(row, self.columns, strict=True)
            ]
            for row in self.rows
        ]
        return pandas.DataFrame(cells, columns=[column.title for column in self.columns])

    def as_csv(self) -> str:
        """Numbers are unrounded, and an absent one is empty."""
        text = io.StringIO()
        titles = [column.title for column in self.columns]
        csv.writer(text).writerows(map(_for_spreadsheets, row) for row in (titles, *self.rows))
        return text.getvalue()

    def as_latex(self) -> str:
        """A `tabular` for the booktabs package."""
        alignment = "".join("r" if column.format else "l" for column in self.columns)
        body = [
            " & ".join(
                rf"\textbf{{{_for_latex(cell)}}}" if (i, j) in self.strong else _for_latex(cell)
                for j, cell in enumerate(row)
            )
            + r" \\"
            for i, row in enumerate(self.shown())
        ]
        if self.footer:
            body.insert(len(self.rows), r"\midrule")
        titles = " & ".join(_for_latex(column.title) for column in self.columns) + r" \\"
        lines = [rf"\begin{{tabular}}{{{alignment}}}", r"\toprule", titles, r"\midrule", *body]
        return "\n".join(
            [r"% Needs \usepackage{booktabs}", *lines, r"\bottomrule", "\\end{tabular}\n"]
        )


def _is_absent(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, float) and not isfinite(cell))


def _shown(cell: Cell, column: Column) -> str:
    return ABSENT if _is_absent(cell) else (column.format or str)(cell)


def _for_spreadsheets(cell: Cell) -> Cell:
    """A spreadsheet would run text that starts like a formula, unless an apostrophe leads it."""
    if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{cell}"
    return None if _is_absent(cell) else cell


def _for_latex(text: str) -> str:
    return escaped(text).strip()
