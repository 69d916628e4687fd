"""All that a journal holds, as plain data. Reading needs neither the search nor the kernels."""

import json
import os
import sqlite3
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from pydantic import TypeAdapter

from ge_qubo.campaign.conditions import FeatureValues, narrowed
from ge_qubo.campaign.database import snapshot
from ge_qubo.campaign.facts import Described, Entry, RecordedRun, Settings, Simplification
from ge_qubo.campaign.journal import FORMAT, read_runs
from ge_qubo.campaign.objectives import cost, mean_ranks, quality
from ge_qubo.errors import InputError
from ge_qubo.evolution.generation import Generation
from ge_qubo.racing.blocks import Cost
from ge_qubo.racing.sizes import Quality

__all__ = ["FORMAT", "Described", "Entry", "Record", "RecordedRun", "Settings", "open_record"]

JOURNAL = "journal.sqlite"
REPLICATES = "replicates.json"  # in place of a journal, in a folder that holds one for each seed

Runs = tuple[RecordedRun, ...]
_GENERATION = TypeAdapter(Generation)


@dataclass(frozen=True)
class Record:
    folder: Path
    state: Literal["training", "testing", "finished"]
    settings: Settings
    phases: tuple[int, ...]  # the first budget of runs, then each extension
    instances: tuple[Entry, ...]  # those for training come first
    generations: tuple[Generation, ...]
    training: Runs  # in the order that the races used them; all other runs are outside the budget
    spare: Runs  # finished, but used by no race so far
    tests: Runs  # of the present elites and the baselines
    elites: tuple[Described, ...]  # best first; so far, while training
    baselines: tuple[Described, ...]
    format: int = FORMAT
    default: Described | None = None  # the verdict's rival: `against`, or that release's `default`
    ladder: Runs = ()  # of the winner and `default`, at the campaign's budget and at others
    validation: Runs = ()  # of each branch that a generation's leader takes, on the same blocks
    checks: Runs = ()  # on training instances, of the last leader and its simpler forms
    playoff: Runs = ()  # of a replicate's winner, on training blocks that all replicates share
    out_of_time: bool = False  # whether its deadline ended its last start
    replicates: tuple["Record", ...] = ()  # best first. The other fields are those of the best.
    # Of each instance at its full budget, as IF sees them. Only older journals, which have no
    # niches, lack them.
    features: tuple[FeatureValues, ...] = field(default=(), hash=False)

    @property
    def winner(self) -> Described | None:
        """The best so far, or None while there is nothing to tell that by."""
        return self.elites[0] if self.elites else None

    @property
    def budget(self) -> int:
        return sum(self.phases)

    @property
    def home(self) -> Path:
        """The folder of the journal and the instances: of replicates, the best one's."""
        return self.replicates[0].folder if self.replicates else self.folder

    @property
    def training_cases(self) -> list[tuple[int, float]]:
        """Each training instance's place, with each of its budgets."""
        entries = (each for each in enumerate(self.instances) if each[1].role == "train")
        return [(place, budget) for place, entry in entries for budget in entry.budgets]

    def by_content(self, places: Iterable[int]) -> list[int]:
        """The places of instances, in an order that does not depend on how they were listed."""
        return sorted(
            places, key=lambda at: (self.instances[at].fingerprint, self.instances[at].work)
        )

    def held_out_seed(self, place: int, repeat: int) -> int:
        """Every algorithm meets an instance with the same seeds, drawn apart from training."""
        instance = self.instances[place].fingerprint if self.format > 2 else place
        return zlib.crc32(f"{self.settings.seed} {instance} {repeat}".encode())

    def features_at(self, instance: int, budget: float | None = None) -> FeatureValues:
        features, work = self.features[instance], self.instances[instance].work
        return {**features, "sweeps": features["sweeps"] * ((budget or work) / work)}

    def branch(self, text: str, instance: int, budget: float | None = None) -> str:
        """What an algorithm really runs there, without its outermost IFs."""
        return narrowed(text, [self.features_at(instance, budget)]) if self.features else text

    def cost(self, run: RecordedRun) -> Cost:
        """What the races rank a run by. Lower is better, on one instance at one budget."""
        return cost(run, self.instances[run.instance], self.settings.objective)

    def quality(self, run: RecordedRun) -> Quality:
        """What tells how far a run is behind another."""
        constrained = not self.features or self.features[run.instance].get("constrained", 0) > 0
        return quality(run, self.instances[run.instance], self.settings.objective, constrained)


def holds_campaign(folder: Path) -> bool:
    # Unlike Path.is_file, this answers for text too long to be a path.
    return any(os.path.isfile(folder / name) for name in (JOURNAL, REPLICATES))  # noqa: PTH113


def replicate_seeds(folder: Path) -> list[int]:
    """The seeds of a folder of replicates. Any other folder has none."""
    path = folder / REPLICATES
    if (folder / JOURNAL).is_file() or not path.is_file():
        return []
    with _readable(path):
        facts = json.loads(path.read_bytes())
        _check_format(facts["format"], path)
        return [int(seed) for seed in facts["seeds"]]


def replicate_folder(folder: Path, seed: int) -> Path:
    return folder / f"seed-{seed}"


def open_record(folder: str | PathLike[str]) -> Record:
    """Reads a campaign, finished or running, and changes nothing."""
    folder = Path(folder)
    if not holds_campaign(folder):
        raise InputError(f"no {JOURNAL} here. Give the folder that `design` wrote.", folder)
    if not (path := folder / JOURNAL).is_file():
        return _of_replicates(folder, replicate_seeds(folder))
    with _readable(path), snapshot(path) as database:
        return _read(database, path)


@contextmanager
def _readable(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (sqlite3.DatabaseError, ValueError, KeyError, TypeError) as error:
        raise InputError(
            f"cannot be read as a campaign's journal ({error}). Restore it from a copy, or start "
            "again in another folder.",
            path,
        ) from error


def _check_format(version: int, path: Path) -> None:
    if version > FORMAT:
        raise InputError(
            f"the journal has format {version}, and this release reads up to {FORMAT}. "
            "Upgrade ge-qubo.",
            path,
        )


def playoff_ranks(replicates: Sequence[Record]) -> list[float | None]:
    """Each winner's mean rank in the play-off, from 1. None for one that has not finished."""
    done = [each for each in replicates if each.state == "finished" and each.playoff]
    costs = [{run.task[1:]: each.cost(run) for run in each.playoff} for each in done]
    ranks = {each.settings.seed: rank for each, rank in zip(done, mean_ranks(costs), strict=True)}
    return [ranks.get(each.settings.seed) for each in replicates]


def _of_replicates(folder: Path, seeds: list[int]) -> Record:
    homes = [replicate_folder(folder, seed) for seed in seeds]
    begun = [open_record(home) for home in homes if (home / JOURNAL).is_file()]
    if not begun:
        raise InputError("no replicate has begun here. `design` begins them.", folder)
    ranks = [rank or len(begun) + 1 for rank in playoff_ranks(begun)]
    order = sorted(range(len(begun)), key=lambda at: (not begun[at].elites, ranks[at]))
    finished = sum(each.state == "finished" for each in begun) == len(seeds)
    return replace(
        begun[order[0]],
        folder=folder,
        state="finished" if finished else "training",
        out_of_time=any(each.out_of_time for each in begun),
        replicates=tuple(begun[at] for at in order),
    )


def _read(database: sqlite3.Connection, path: Path) -> Record:
    (version,) = database.execute("PRAGMA user_version").fetchone()
    _check_format(version, path)
    facts = {name: json.loads(data) for name, data in database.execute("SELECT * FROM facts")}
    settings = Settings(
        **facts["settings"] | {"start_from": tuple(facts["settings"]["start_from"])}
    )
    instances = tuple(Entry(**entry) for entry in facts["instances"])
    elites, baselines = (tuple(map(_described, facts[key])) for key in ("elites", "baselines"))
    default = _described(facts["default"]) if facts.get("default") else None
    rows = database.execute("SELECT data FROM generations ORDER BY number")
    generations = tuple(_GENERATION.validate_json(data) for (data,) in rows)
    runs = partial(read_runs, database, instances)
    # A held-out run is made once, and serves the test, the ladder and the validation alike.
    held_out = runs("test")
    usual = [run for run in held_out if run.budget == instances[run.instance].work]
    winner = [elite.text for elite in elites[:1]]
    record = Record(
        folder=path.parent,
        state=facts["state"],
        settings=settings,
        phases=tuple(facts["phases"]),
        instances=instances,
        generations=generations,
        training=runs("train"),
        spare=runs("spare"),
        tests=_of(usual, [algorithm.text for algorithm in elites + baselines]),
        elites=elites,
        baselines=baselines,
        format=version,
        default=default,
        ladder=_of(held_out, [*winner, default.text, settings.tune]) if default else (),
        checks=runs("check"),
        playoff=_of(runs("playoff"), winner),
        out_of_time=facts.get("out_of_time", False),
        features=tuple(facts.get("features", ())),
    )
    if version > 1:
        record = replace(record, tests=_in_test(record))
    return replace(record, validation=_validation(record, usual)) if default else record


def _described(data: dict[str, Any]) -> Described:
    if found := data.pop("simplification", None):
        data["simplification"] = Simplification(**{**found, "struck": tuple(found["struck"])})
    return Described(**data)


def _of(runs: Iterable[RecordedRun], texts: Iterable[str | None]) -> Runs:
    wanted = set(texts)
    return tuple(run for run in runs if run.text in wanted)


def _in_test(record: Record) -> Runs:
    """The record's tests, without the further seeds of the verdict and the validation."""
    places = [place for place, entry in enumerate(record.instances) if entry.role == "test"]
    repeats = range(record.settings.repeats)
    blocks = {(at, record.held_out_seed(at, repeat)) for at in places for repeat in repeats}
    return tuple(run for run in record.tests if (run.instance, run.seed) in blocks)


def _validation(record: Record, runs: Iterable[RecordedRun]) -> Runs:
    """A run for each branch that some leader takes, on the blocks where all have finished."""
    leaders = {generation.leader for generation in record.generations if generation.elites}
    own = _of(runs, [*leaders, *(elite.text for elite in record.elites[:1])])
    places = {run.instance for run in own}
    wanted = {at: {record.branch(text, at) for text in leaders} for at in places}
    met: dict[tuple[int, int], dict[str, RecordedRun]] = defaultdict(dict)
    for run in own:
        if (branch := record.branch(run.text, run.instance)) in wanted[run.instance]:
            met[run.instance, run.seed].setdefault(branch, run)
    whole = {
        run.task
        for (at, _), each in met.items()
        if each.keys() == wanted[at]
        for run in each.values()
    }
    return tuple(run for run in own if run.task in whole)
