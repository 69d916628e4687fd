"""What each part of a campaign's winner is worth. The runs are kept beside the journal."""

import json
import logging
from collections import defaultdict
from dataclasses import asdict, dataclass, replace
from math import inf
from statistics import fmean

import numpy as np

from ge_qubo.analysis.compare.gathered import gather, unfilled
from ge_qubo.analysis.render.tables import Column, Table, exact, figure, probability
from ge_qubo.analysis.report.duels import Duel, work_of
from ge_qubo.campaign.edits import update
from ge_qubo.campaign.record import Record, RecordedRun
from ge_qubo.errors import InputError
from ge_qubo.racing.sizes import order
from ge_qubo.racing.statistics import SIGNIFICANCE
from ge_qubo.trace import Point
from ge_qubo.workers.tasks import Task

log = logging.getLogger(__name__)

FILE = "ablation.json"
REPEATS = 10
_SEED_STREAM = 0xAB1A7E  # apart from the seeds of training and testing

_Case = tuple[int, float]  # an instance's place, and a budget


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

    ablation = _plan(record)
    blocks = _blocks(record, ablation)
    places = sorted({place for place, _ in blocks})
    check_runs("--repeats", repeats, sum(map(len, blocks.values())))
    seeds = np.random.default_rng([record.settings.seed, _SEED_STREAM]).integers(
        2**31, size=repeats
    )
    done = {(run.text, _case_of(record, run), run.seed) for run in ablation.runs}
    tasks = [
        Task(text, places.index(place), seed, work)
        for seed in seeds.tolist()
        for (place, work), texts in blocks.items()
        for text in texts
        if (text, (place, work), seed) not in done
    ]
    if not tasks:
        return

    def keep(run: RecordedRun) -> None:
        trace = (
            () if record.settings.objective == "value" else run.trace
        )  # only the other objectives need it
        ablation.runs.append(replace(run, instance=places[run.instance], trace=trace, profile=()))

    try:
        run_tasks([reopen_problem(record, place) for place in places], tasks, keep, jobs, plugins)
    finally:
        update(record.folder, record.folder / FILE, json.dumps(asdict(ablation)))


def _plan(record: Record) -> Ablation:
    # A plain report needs neither the components nor the kernels.
    from ge_qubo.algorithms.language.stored import parse_stored
    from ge_qubo.analysis.report.variants import variants
    from ge_qubo.workers.streams import engine_name

    if record.winner is None:
        raise InputError("there is no winner to ablate until the first race ends.", record.folder)
    winner = parse_stored(record.winner.text, record.settings.plugins, record.folder)
    stored = stored_ablation(record)
    runs = stored.runs if stored and stored.engine == engine_name() else []
    return Ablation(record.winner.text, engine_name(), list(variants(winner)), runs)


def _blocks(record: Record, ablation: Ablation) -> dict[_Case, list[str]]:
    """The texts that run on each instance and budget: the winner, then variants."""
    blocks: dict[_Case, list[str]] = {}
    for _, _, text in ablation.variants:
        for case in _telling_cases(record, ablation.winner, text):
            blocks.setdefault(case, [ablation.winner]).append(text)
    return dict(sorted(blocks.items()))


def _telling_cases(record: Record, winner: str, variant: str) -> list[_Case]:
    """Each instance on which the two take different branches, at the largest budget that does so.

    They are test instances, or training instances if there is no such test instance.
    """
    for role in ("test", "train"):
        largest = {
            place: work
            for place, entry in enumerate(record.instances)
            for work in entry.budgets
            if entry.role == role
            and record.branch(winner, place, work) != record.branch(variant, place, work)
        }
        if largest:
            break
    return list(largest.items())


def _case_of(record: Record, run: RecordedRun) -> _Case:
    return run.instance, work_of(record, run)


def worths(record: Record, ablation: Ablation) -> list[Worth]:
    """The most valuable part first. A seed counts on an instance once all its runs have ended."""
    instances, pairs = unfilled(record), defaultdict(list)
    for case, texts in _blocks(record, ablation).items():
        runs = (run for run in ablation.runs if _case_of(record, run) == case)
        for trials in gather({text: text for text in texts}, instances, runs):
            for text in texts[1:]:
                for own, changed in zip(
                    trials.runs[ablation.winner], trials.runs[text], strict=True
                ):
                    sign = order(record.cost(own), record.cost(changed), with_work=True)
                    pairs[text].append(
                        (sign, trials.percent_gap(changed) - trials.percent_gap(own))
                    )
    found = []
    for part, change, text in (variant for variant in ablation.variants if variant[2] in pairs):
        signs, added = zip(*pairs[text], strict=True)
        duel = Duel.of_signs(signs)  # where the winner is better, the variant is worse
        added_gap = fmean(added) if np.isfinite(added).all() else inf
        found.append(Worth(part, change, added_gap, duel.better, duel.same, duel.worse, duel.p))
    return sorted(found, key=lambda worth: (worth.better - worth.worse, -worth.added_gap))


def ablation_table(found: list[Worth]) -> Table:
    counts = [Column(title, exact) for title in ("Worse", "Same", "Better")]
    columns = [Column("Part"), Column("Change"), Column("Added gap, %", figure), *counts]
    rows = [list(vars(worth).values()) for worth in found]
    strong = frozenset((row, 6) for row, worth in enumerate(found) if worth.significant)
    return Table("ablation", [*columns, Column("p", probability)], rows, strong)
