"""What `compare` returns."""

import json
from dataclasses import asdict
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ge_qubo.analysis.compare.budgets import rungs
from ge_qubo.analysis.compare.gathered import Gathered
from ge_qubo.analysis.compare.metrics import dunning_metrics, performance_ratios
from ge_qubo.analysis.compare.tables import compared_runs, comparison_tables
from ge_qubo.analysis.compare.terminal import as_text
from ge_qubo.analysis.render.formats import check_format
from ge_qubo.errors import InputError

if TYPE_CHECKING:
    import pandas


class Comparison(Gathered):
    """Prints as tables, shows in a notebook with its plots, and turns into a DataFrame."""

    def __repr__(self) -> str:
        return as_text(self)

    def _repr_html_(self) -> str:
        from ge_qubo.analysis.compare.page import notebook_html  # late: it imports matplotlib

        return notebook_html(self)

    def to_frame(self, table: str = "runs") -> "pandas.DataFrame":
        """Every run, a row each, or the exported table of this name, such as "gaps".

        Raises `InputError` if there is no such table, or if pandas is not installed.
        """
        tables = {"runs": compared_runs("runs", self.instances), **comparison_tables(self)}
        if table not in tables:
            raise InputError(f"no table is called {table!r}. There are {', '.join(tables)}.")
        return tables[table].as_frame()

    def save(self, folder: str | PathLike[str], figures: str | None = None) -> Path:
        """Writes the page, whose path it returns, the tables, and any "pdf", "svg" or "png".

        Raises `InputError` if that would overwrite a file that no comparison wrote.
        """
        from ge_qubo.analysis.compare.page import write_comparison

        check_format(figures)
        return write_comparison(self, Path(folder).expanduser(), figures)

    def as_json(self) -> dict[str, Any]:
        """Plain data, with null for what is infinite: a target never reached, or a failed run."""
        facts = ("name", "sense", "best_known", "reference", "target")
        ratios = performance_ratios(self.instances, self.clock)
        data = {
            "algorithms": dict(self.algorithms),
            "instances": [{f: getattr(trials, f) for f in facts} for trials in self.instances],
            "results": self.summaries,
            "metrics": dunning_metrics(self.instances),
            "friedman": self.significance,
            "profile": {"clock": self.clock, "ratios": ratios},
            "budgets": [
                {"instance": trials.name, "algorithm": name, **rung._asdict()}
                for trials in self.ladder
                for name in trials.runs
                for rung in rungs(trials, name)
            ],
            "work": self.budget if self.clock == "work" else None,
            "time": None if self.clock == "work" else self.budget,
        }
        # The constants are Infinity, -Infinity and NaN.
        return json.loads(json.dumps(data, default=asdict), parse_constant=lambda _: None)
