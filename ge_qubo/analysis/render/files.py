"""Writes pages and their exports."""

import base64
import re
from collections.abc import Callable, Collection, Iterable
from pathlib import Path
from typing import Any

import jinja2

from ge_qubo.algorithms.language.stored import for_people
from ge_qubo.analysis.render.drawing import Plot
from ge_qubo.analysis.render.tables import Table, counted, figure, p_equals, probability, short
from ge_qubo.formats.writing import open_for_writing

FIGURES = "figures"

_pages = jinja2.Environment(
    loader=jinja2.PackageLoader("ge_qubo.analysis.render"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_pages.filters |= {
    "thousands": "{:,}".format,
    "base64": lambda data: base64.b64encode(data).decode(),
    **{each.__name__: each for each in (counted, figure, for_people, p_equals, probability, short)},
    "split_at_components": re.compile(r"\b([A-Z][A-Z0-9-]*[A-Z0-9])\b").split,
}


def save(path: Path, text: str) -> None:
    """All or nothing: a browser, or a second writer, never meets half a file."""
    with open_for_writing(path) as file:
        file.write(text.encode(errors="replace"))


def filled(template: str, **content: Any) -> str:
    return _pages.get_template(f"{template}.jinja").render(content)


def save_figures(folder: Path, plots: Iterable[Plot], format: str | None) -> None:
    """A file for each plot, under `folder`, if a format is asked for."""
    if format is None:
        return
    (folder / FIGURES).mkdir(exist_ok=True)
    for plot in plots:
        with open_for_writing(folder / FIGURES / f"{plot.name}.{format}") as file:
            file.write(plot.as_file(format))


def export(
    folder: Path,
    summaries: Collection[Table],
    raw: Iterable[Table],
    save: Callable[[Path, str], None],
) -> list[str]:
    """Every table as CSV, and the summaries as LaTeX too. Returns the files' names."""
    folder.mkdir(exist_ok=True)
    files = {f"{table.name}.tex": table.as_latex() for table in summaries}
    files |= {f"{table.name}.csv": table.as_csv() for table in (*summaries, *raw)}
    for name, text in files.items():
        save(folder / name, text)
    return sorted(files)


def exported(folder: Path, tables: Iterable[str]) -> list[Path]:
    """Earlier exports of these tables."""
    paths = (folder / f"{name}.{ending}" for name in tables for ending in ("csv", "tex"))
    return [path for path in paths if path.exists()]
