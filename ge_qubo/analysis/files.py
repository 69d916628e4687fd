"""Writes pages and their exports."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import jinja2

from ge_qubo.analysis.drawing import panel_columns
from ge_qubo.analysis.tables import Table
from ge_qubo.formats.writing import open_for_writing

_pages = jinja2.Environment(
    loader=jinja2.PackageLoader("ge_qubo.analysis"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_pages.filters |= {
    "thousands": "{:,}".format,
    "panel_columns": panel_columns,
    "split_at_components": re.compile(r"\b([A-Z][A-Z0-9-]*[A-Z0-9])\b").split,
}


def save(path: Path, text: str) -> Path:
    """All or nothing: a browser, or a second writer, never meets half a file."""
    with open_for_writing(path) as file:
        file.write(text.encode(errors="replace"))
    return path


def save_page(path: Path, **content: Any) -> Path:
    """Fills the template that has the file's name."""
    return save(path, _pages.get_template(f"{path.name}.jinja").render(content))


def export(folder: Path, summaries: Iterable[Table], raw: Iterable[Table]) -> list[str]:
    """Every table as CSV, and the summaries as LaTeX too. Returns the files' names."""
    folder.mkdir(exist_ok=True)
    written = []
    for table in summaries:
        written.append(save(folder / f"{table.name}.tex", table.as_latex()))
        written.append(_save_csv(folder, table))
    written += [_save_csv(folder, table) for table in raw]
    return sorted(path.name for path in written)


def withdraw(folder: Path, tables: Iterable[str]) -> None:
    """Deletes earlier exports of these tables."""
    for name in tables:
        (folder / f"{name}.csv").unlink(missing_ok=True)
        (folder / f"{name}.tex").unlink(missing_ok=True)


def _save_csv(folder: Path, table: Table) -> Path:
    return save(folder / f"{table.name}.csv", table.as_csv())
