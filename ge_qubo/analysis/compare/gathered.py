"""The runs of several algorithms on the same instances, seeds and budget, and their figures."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ge_qubo.analysis.compare.metrics import Summary, summarise
from ge_qubo.analysis.compare.significance import Significance, friedman_test
from ge_qubo.analysis.compare.sizes import how_far_behind, lost_runs
from ge_qubo.analysis.compare.trials import Clock, Trials, feasible_value
from ge_qubo.analysis.render.tables import listed, short
from ge_qubo.campaign.objectives import final_quality
from ge_qubo.campaign.record import Record, RecordedRun

ELIDED = "(...)"
_LONGEST_NAME = 32


@dataclass(frozen=True, repr=False)
class Gathered:
    """What the tables, the terminal's text and the page of a comparison are made from."""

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
    def cautions(self) -> list[str]:
        """Sentences on infeasible or failed runs, and on where the first by rank is far behind."""
        notes = [
            f"{name} {told}."
            for name in self.algorithms
            if (told := lost_runs([run for each in self.instances for run in each.runs[name]]))
        ]
        first = next(iter(self.significance.mean_ranks)) if self.significance else None
        if first and (places := [p for each in self.instances if (p := _far_behind(each, first))]):
            notes.append(f"{first} ranks first, but is far behind {listed(places)}.")
        return notes


def _far_behind(trials: Trials, name: str) -> str | None:
    """The first rival that this algorithm is far behind on the instance, and why."""
    for rival, runs in trials.runs.items():
        paired = list(zip(trials.runs[name], runs, strict=True))
        if cause := how_far_behind(paired, lambda run: final_quality(run, trials.sense)):
            return f"{rival} on {trials.name} ({cause})"
    return None


def gather(
    algorithms: Mapping[str, str], instances: Sequence[Trials], runs: Iterable[RecordedRun]
) -> list[Trials]:
    """The instances with their runs, on those seeds and budgets that every algorithm has finished.

    So an unfinished comparison is as fair as a whole one. An instance with none is left out.
    """
    blocks: dict[int, dict[tuple[float, int], dict[str, RecordedRun]]] = defaultdict(dict)
    for run in runs:
        blocks[run.instance].setdefault((-(run.budget or 0), run.seed), {})[run.text] = run
    filled = []
    for place, trials in enumerate(instances):
        ordered = sorted(blocks[place].items())
        if whole := [block for _, block in ordered if block.keys() >= set(algorithms.values())]:
            own = {name: [block[text] for block in whole] for name, text in algorithms.items()}
            filled.append(replace(trials, runs=own))
    return filled


def unfilled(record: Record) -> list[Trials]:
    """A campaign's instances. Each knows the best value that any of its runs found."""
    found = defaultdict(list)
    for each in record.replicates or (record,):
        for run in (*each.training, *each.tests, *each.ladder, *each.validation):
            found[run.instance].append(feasible_value(run))
    bare = (Trials(e.name, e.sense, e.best_known, given_target=e.target) for e in record.instances)
    return [replace(each, best_elsewhere=each.best(found[at])) for at, each in enumerate(bare)]


def held_out(record: Record) -> Gathered | None:
    """A campaign's elites and baselines on its test instances, and the rival if it ran all."""
    named = [(algorithm.name, algorithm.text) for algorithm in (*record.elites, *record.baselines)]
    runs = list(record.tests)
    if record.default and all(each.text != record.default.text for each in record.baselines):
        blocks = {run.task[1:] for run in runs}
        own = [r for r in record.ladder if r.text == record.default.text and r.task[1:] in blocks]
        if len(own) == len(blocks):
            named.append((record.default.name, record.default.text))
            runs += own
    algorithms = by_short_name(named)
    instances = gather(algorithms, unfilled(record), runs)
    return Gathered(algorithms, instances, "work") if instances else None


def by_short_name(algorithms: Sequence[tuple[str, str]]) -> dict[str, str]:
    """From pairs of (what the user typed, text), each text by a name that can head a column."""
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
