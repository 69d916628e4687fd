"""A comparison as text."""

import io
from collections.abc import Iterable, Iterator
from itertools import groupby

from rich import box
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from ge_qubo.analysis.compare.budgets import budgets_grid
from ge_qubo.analysis.compare.gathered import ELIDED, Gathered
from ge_qubo.analysis.compare.tables import comparison_tables
from ge_qubo.analysis.render.tables import Table, counted
from ge_qubo.errors import printable

_ONE_LINE_HEADINGS = ("gaps", "budgets", "niches")  # the tables whose headings are not folded
_PIPE_WIDTH = 1000  # a file has no edge to wrap at


def print_comparison(comparison: Gathered) -> None:
    console = Console()
    if not console.is_terminal:
        console.width = _PIPE_WIDTH
    headings = {
        "instances": "Instances",
        "results": "Results",
        "budgets": "Mean gaps by budget",
        "metrics": "The metrics of Dunning, Gupta and Silberholz",
        "profile": f"Performance profile: the share of runs on target, by {comparison.clock}",
        "ranks": str(comparison.significance),
    }
    for part in _parts(comparison, headings):
        console.print(part, soft_wrap=isinstance(part, Text))


def as_text(comparison: Gathered) -> str:
    """The short form, for Python's prompt: mean gaps, ranks and the test."""
    runs = counted(min(summary.runs for summary in comparison.summaries), "run")
    headings = {
        "gaps": f"Mean gap to the best value known or found, over {runs} of {comparison.allowed}",
        "budgets": "Mean gaps by budget",
        "ranks": str(comparison.significance),
    }
    return _plain(_parts(comparison, headings))


def table_as_text(table: Table) -> str:
    drawn = _as_rich(table)
    drawn.box = None  # its rule is not ASCII
    return _plain([drawn])


def _plain(parts: Iterable[Text | RichTable]) -> str:
    text = io.StringIO()
    console = Console(file=text, width=_PIPE_WIDTH, color_system=None, force_jupyter=False)
    for part in parts:
        console.print(part, soft_wrap=isinstance(part, Text))
    return "\n".join(line.rstrip() for line in text.getvalue().rstrip().splitlines())


def _parts(comparison: Gathered, headings: dict[str, str]) -> Iterator[Text | RichTable]:
    """The tables that have these names, each under its heading, and then the notes."""
    tables = comparison_tables(comparison)
    tables |= {"budgets": budgets_grid(comparison.ladder)} if comparison.ladder else {}
    for name, heading in headings.items():
        for title, table in _groups(heading, tables[name]) if name in tables else ():
            yield from (Text(printable(title), "bold"), _as_rich(table), Text())
    texts = (f"{name} is {text}" for name, text in comparison.algorithms.items() if ELIDED in name)
    yield from (Text(printable(note)) for note in (*comparison.cautions, *texts))


def _groups(heading: str, table: Table) -> Iterator[tuple[str, Table]]:
    """A table for each group of rows, so that long names of instances take no column."""
    if not table.grouped:
        yield heading, table
        return
    for group, numbered in groupby(enumerate(table.rows), key=lambda each: each[1][0]):
        places, rows = zip(*numbered, strict=True)
        strong = frozenset((i - places[0], j - 1) for i, j in table.strong if i in places)
        rest = [row[1:] for row in rows]
        yield f"{heading} on {group}", Table(table.name, table.columns[1:], rest, strong)


def _as_rich(table: Table) -> RichTable:
    """Cells that do not fit are folded, since an ellipsis would hide digits."""
    drawn = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for name, is_number in table.columns:
        title = printable(name)
        heading = title.replace(" ", "\n").replace("-", "-\n")
        drawn.add_column(
            Text(heading if is_number and table.name not in _ONE_LINE_HEADINGS else title),
            justify="right" if is_number else "left",
            overflow="fold",
        )
    for i, row in enumerate(table.shown()):
        styles = ("bold" if (i, j) in table.strong else "" for j in range(len(row)))
        drawn.add_row(*map(Text, map(printable, row), styles))
    return drawn
