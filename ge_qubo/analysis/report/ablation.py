"""What each part of a campaign's winner is worth. The runs are kept beside the journal."""

import json
import logging
from dataclasses import asdict, dataclass, replace
from math import inf
from statistics import fmean

import numpy as np

from ge_qubo.analysis.compare.comparison import Comparison, gather, unfilled
from ge_qubo.analysis.render.files import save_in_campaign
from ge_qubo.analysis.render.tables import Column, Table, exact, figure, probability
from ge_qubo.analysis.report.duels import Duel, order
from ge_qubo.campaign.record import Record, RecordedRun
from ge_qubo.errors import InputError
from ge_qubo.racing.statistics import SIGNIFICANCE
from ge_qubo.trace import Point
from ge_qubo.workers.tasks import Task

log = logging.getLogger(__name__)

FILE = "ablation.json"
REPEATS = 10
_SEED_STREAM = 0xAB1A7E  # apart from the seeds of training and testing


@dataclass(frozen=True)
class Ablation:
    winner: str
    engine: str
    variants: list[tuple[str, str, str]]  # the part, the change and the text
    runs: list[RecordedRun]


@dataclass(frozen=True)
class Worth:
    """How a variant did against the winner, seed by seed."""

    part: str
    change: str
    added_gap: float  # in percent of the reference value; positive if the winner is better
    worse: int
    same: int
    better: int
    p: float

    @property
    def significant(self) -> bool:
        return self.p < SIGNIFICANCE


def stored_ablation(record: Record) -> Ablation | None:
    """An earlier ablation, if it is of the present winner."""
    path = record.folder / FILE
    if record.winner is None or not path.exists():
        return None
    try:
        data = json.loads(path.read_bytes())
        variants = [(part, change, text) for part, change, text in data["variants"]]
        runs = [
            RecordedRun(**{**run, "trace": tuple(Point(*at) for at in run["trace"]), "profile": ()})
            for run in data["runs"]
        ]
        ablation = Ablation(data["winner"], data["engine"], variants, runs)
    except (ValueError, KeyError, TypeError):
        log.warning("%s is damaged and was left out. `report --ablate` makes it anew.", path)
        return None
    return ablation if ablation.winner == record.winner.text else None


def run_ablation(record: Record, repeats: int, jobs: int | None, plugins: dict[str, str]) -> None:
    """Makes the runs that are not stored yet, and stores them even when interrupted."""
    from ge_qubo.analysis.compare.running import run_tasks
    from ge_qubo.campaign.folder import reopen_problem
    from ge_qubo.workers.limits import check_runs

    ablation = _plan(record, plugins)
    places = _ablated_instances(record)
    texts = [ablation.winner, *(text for _, _, text in ablation.variants)]
    check_runs("--repeats", repeats, len(places) * len(texts))
    seeds = np.random.default_rng([record.settings.seed, _SEED_STREAM]).integers(
        2**31, size=repeats
    )
    done = {(run.text, run.instance, run.seed) for run in ablation.runs}
    tasks = [
        Task(text, index, seed, work=record.instances[place].work)
        for seed in seeds.tolist()
        for index, place in enumerate(places)
        for text in texts
        if (text, place, seed) not in done
    ]
    if not tasks:
        return

    def keep(run: RecordedRun) -> None:
        trace = () if record.settings.objective == "value" else run.trace  # the others score it
        ablation.runs.append(replace(run, instance=places[run.instance], trace=trace, profile=()))

    try:
        run_tasks([reopen_problem(record, place) for place in places], tasks, keep, jobs, plugins)
    finally:
        save_in_campaign(record.folder, record.folder / FILE, json.dumps(asdict(ablation)))


def _plan(record: Record, plugins: dict[str, str]) -> Ablation:
    # A plain report needs neither the components nor the kernels.
    from ge_qubo.algorithms.language.notation import parse
    from ge_qubo.algorithms.language.plugins import as_stored
    from ge_qubo.analysis.report.variants import variants
    from ge_qubo.workers.streams import engine_name

    if record.winner is None:
        raise InputError("there is no winner to ablate until the first race ends.", record.folder)
    try:
        winner = parse(as_stored(record.winner.text, record.settings.plugins.values()))
    except InputError as error:
        missing = ", ".join(sorted(record.settings.plugins.keys() - plugins.keys()))
        hint = f" The campaign had plugins: give {missing} with --plugin." if missing else ""
        raise InputError(f"the winner cannot run: {error.cause}{hint}", record.folder) from error
    stored = stored_ablation(record)
    runs = stored.runs if stored and stored.engine == engine_name() else []
    return Ablation(record.winner.text, engine_name(), list(variants(winner)), runs)


def _ablated_instances(record: Record) -> list[int]:
    """The test instances, or all when the campaign has none."""
    tests = [place for place, entry in enumerate(record.instances) if entry.role == "test"]
    return tests or list(range(len(record.instances)))


def worths(record: Record, ablation: Ablation) -> list[Worth]:
    """The most valuable part first."""
    texts = [ablation.winner, *(text for _, _, text in ablation.variants)]
    comparison = gather({text: text for text in texts}, unfilled(record), ablation.runs, "work")
    if comparison is None:
        return []
    found = [_worth(record, comparison, ablation.winner, *variant) for variant in ablation.variants]
    return sorted(found, key=lambda worth: (worth.better - worth.worse, -worth.added_gap))


def _worth(
    record: Record, comparison: Comparison, winner: str, part: str, change: str, variant: str
) -> Worth:
    signs, added = [], []
    for trials in comparison.instances:
        for before, after in zip(trials.runs[winner], trials.runs[variant], strict=True):
            signs.append(order(record.cost(before), record.cost(after), with_work=True))
            added.append(trials.percent_gap(after) - trials.percent_gap(before))
    duel = Duel.of_signs(signs)  # the winner's, so the variant's is its mirror
    added_gap = fmean(added) if np.isfinite(added).all() else inf
    return Worth(part, change, added_gap, duel.better, duel.same, duel.worse, duel.p)


def ablation_table(found: list[Worth]) -> Table:
    counts = [Column(title, exact) for title in ("Worse", "Same", "Better")]
    columns = [Column("Part"), Column("Change"), Column("Added gap, %", figure), *counts]
    rows = [list(vars(worth).values()) for worth in found]
    strong = frozenset((row, 6) for row, worth in enumerate(found) if worth.significant)
    return Table("ablation", [*columns, Column("p", probability)], rows, strong)
