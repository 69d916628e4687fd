"""Algorithms side by side: the same instances, seeds and budget for each."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from math import isfinite
from typing import Any

from ge_qubo.analysis.compare.metrics import Summary, dunning_metrics, performance_ratios, summarise
from ge_qubo.analysis.compare.significance import Verdict, friedman_test
from ge_qubo.analysis.compare.trials import Clock, Trials
from ge_qubo.campaign.record import Record, RecordedRun

ELIDED = "(...)"
_LONGEST_NAME = 32


@dataclass(frozen=True)
class Comparison:
    algorithms: Mapping[str, str]  # text by name
    instances: Sequence[Trials]
    clock: Clock  # what the budget was counted in

    @cached_property
    def summaries(self) -> list[Summary]:
        return [summarise(trials, name) for trials in self.instances for name in self.algorithms]

    @cached_property
    def verdict(self) -> Verdict | None:
        return friedman_test(self.instances)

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
                "friedman": asdict(self.verdict) if self.verdict else None,
                "profile": {"clock": self.clock, "ratios": ratios},
            }
        )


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
    return [Trials(entry.name, entry.sense, entry.best_known) for entry in record.instances]


def held_out(record: Record) -> Comparison | None:
    """A campaign's elites and baselines on its test instances."""
    described = (*record.elites, *record.baselines)
    algorithms = by_short_name([(algorithm.name, algorithm.text) for algorithm in described])
    return gather(algorithms, unfilled(record), record.tests, "work")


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
