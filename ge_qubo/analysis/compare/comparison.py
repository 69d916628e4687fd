"""Algorithms side by side: the same instances, seeds and budget for each."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from math import isfinite
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ge_qubo.analysis.compare.budgets import rungs
from ge_qubo.analysis.compare.metrics import Summary, dunning_metrics, performance_ratios, summarise
from ge_qubo.analysis.compare.significance import Significance, friedman_test
from ge_qubo.analysis.compare.sizes import final_lead, why_far_behind
from ge_qubo.analysis.compare.trials import Clock, Trials, feasible_value
from ge_qubo.analysis.render.formats import check_format
from ge_qubo.analysis.render.tables import listed, short
from ge_qubo.campaign.record import Record, RecordedRun
from ge_qubo.errors import InputError

if TYPE_CHECKING:
    import pandas

ELIDED = "(...)"
_LONGEST_NAME = 32


@dataclass(frozen=True, repr=False)
class Comparison:
    """Prints as tables, shows in a notebook with its plots, and turns into a DataFrame."""

    algorithms: Mapping[str, str]  # text by name
    instances: Sequence[Trials]
    clock: Clock  # what the budget was counted in
    budget: float | None = None  # of each run, if it is the same for all
    ladder: Sequence[Trials] = ()  # the instances again, with runs of several budgets
    interrupted: bool = False  # by Ctrl-C

    @cached_property
    def summaries(self) -> list[Summary]:
        return [summarise(trials, name) for trials in self.instances for name in self.algorithms]

    @cached_property
    def significance(self) -> Significance | None:
        return friedman_test(self.instances)

    @property
    def allowed(self) -> str:
        """The budget of a run, in words."""
        return f"{short(self.budget or 0)} {'work' if self.clock == 'work' else 's'}"

    @property
    def losses(self) -> list[str]:
        """A sentence on each algorithm that has runs without a feasible value.

        One more names the instances on which the first by mean rank is far behind another.
        """
        notes = []
        for name in self.algorithms:
            own = [summary for summary in self.summaries if summary.algorithm == name]
            for field, verb in (("infeasible", "was infeasible"), ("failures", "failed")):
                if count := sum(getattr(summary, field) for summary in own):
                    notes.append(f"{name} {verb} in {count} of {sum(s.runs for s in own)} runs.")
        first = next(iter(self.significance.mean_ranks)) if self.significance else None
        if first and (places := [p for each in self.instances if (p := _far_behind(each, first))]):
            notes.append(f"{first} ranks first, but is far behind {listed(places)}.")
        return notes

    # The forms below are made by modules that build on this one, so they are imported late.

    def __repr__(self) -> str:
        from ge_qubo.analysis.compare.terminal import as_text

        return as_text(self)

    def _repr_html_(self) -> str:
        from ge_qubo.analysis.compare.page import notebook_html

        return notebook_html(self)

    def to_frame(self, table: str = "runs") -> "pandas.DataFrame":
        """Every run, a row each, or the exported table of this name, such as "gaps"."""
        from ge_qubo.analysis.compare.tables import compared_runs, comparison_tables

        tables = {"runs": compared_runs("runs", self.instances), **comparison_tables(self)}
        if table not in tables:
            raise InputError(f"no table is called {table!r}. There are {', '.join(tables)}.")
        return tables[table].as_frame()

    def save(self, folder: str | PathLike[str], figures: str | None = None) -> Path:
        """Writes the page, whose path it returns, the tables, and any "pdf", "svg" or "png"."""
        from ge_qubo.analysis.compare.page import write_comparison

        check_format(figures)
        return write_comparison(self, Path(folder).expanduser(), figures)

    def as_json(self) -> dict[str, Any]:
        """Plain data, with null for what is infinite: a target never reached, or a failed run."""
        facts = ("name", "sense", "best_known", "reference", "target")
        ratios = performance_ratios(self.instances, self.clock)
        return _finite(
            {
                "algorithms": dict(self.algorithms),
                "instances": [{f: getattr(trials, f) for f in facts} for trials in self.instances],
                "results": [asdict(summary) for summary in self.summaries],
                "metrics": [asdict(metrics) for metrics in dunning_metrics(self.instances)],
                "friedman": asdict(self.significance) if self.significance else None,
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
        )


def _far_behind(trials: Trials, name: str) -> str | None:
    """The first rival that this algorithm is far behind on the instance, and why."""
    for rival, runs in trials.runs.items():
        paired = zip(trials.runs[name], runs, strict=True)
        if cause := why_far_behind([(*two, final_lead(*two, trials.sense)) for two in paired]):
            return f"{rival} on {trials.name} ({cause})"
    return None


def gather(
    algorithms: Mapping[str, str],
    instances: Sequence[Trials],
    runs: Iterable[RecordedRun],
    clock: Clock,
) -> Comparison | None:
    """Fills the instances with runs, on those seeds alone that every algorithm has finished.

    So an unfinished comparison is as fair as a whole one. With no such seed, there is none.
    """
    blocks: dict[int, dict[int, dict[str, RecordedRun]]] = defaultdict(lambda: defaultdict(dict))
    for run in runs:
        blocks[run.instance][run.seed][run.text] = run
    filled = []
    for place, trials in enumerate(instances):
        by_seed = sorted(blocks[place].items())
        if whole := [block for _, block in by_seed if block.keys() >= set(algorithms.values())]:
            own = {name: [block[text] for block in whole] for name, text in algorithms.items()}
            filled.append(replace(trials, runs=own))
    return Comparison(algorithms, filled, clock) if filled and algorithms else None


def unfilled(record: Record) -> list[Trials]:
    """A campaign's instances. Each knows the best value that any of its runs found."""
    found = defaultdict(list)
    for each in record.replicates or (record,):
        for run in (*each.training, *each.tests, *each.ladder, *each.validation):
            found[run.instance].append(feasible_value(run))
    bare = (Trials(e.name, e.sense, e.best_known, given_target=e.target) for e in record.instances)
    return [replace(each, best_elsewhere=each.best(found[at])) for at, each in enumerate(bare)]


def held_out(record: Record) -> Comparison | None:
    """A campaign's elites and baselines on its test instances, and `default` if it ran them all."""
    named = [(algorithm.name, algorithm.text) for algorithm in (*record.elites, *record.baselines)]
    runs = list(record.tests)
    if record.default and all(each.text != record.default.text for each in record.baselines):
        blocks = {run.task[1:] for run in runs}
        own = [r for r in record.ladder if r.text == record.default.text and r.task[1:] in blocks]
        if len(own) == len(blocks):
            named.append(("default", record.default.text))
            runs += own
    return gather(by_short_name(named), unfilled(record), runs, "work")


def by_short_name(algorithms: Sequence[tuple[str, str]]) -> dict[str, str]:
    """Each text by what the user typed for it, cut to head a column where that was long text."""
    names = []
    for typed, text in algorithms:
        name = " ".join(typed.split())
        is_long_text = len(name) > _LONGEST_NAME and "(" in name
        names.append(text.partition("(")[0] + ELIDED if is_long_text else name)
    return dict(zip(distinct(names), (text for _, text in algorithms), strict=True))


def distinct(names: Sequence[str]) -> list[str]:
    """The names, with a number after any that came before."""
    taken: list[str] = []
    for name in names:
        numbered = (f"{name} ({number})" for number in range(2, len(names) + 2))
        taken.append(next(each for each in (name, *numbered) if each not in taken))
    return taken


def _finite(data: Any) -> Any:
    if isinstance(data, dict):
        return {key: _finite(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_finite(value) for value in data]
    return None if isinstance(data, float) and not isfinite(data) else data
