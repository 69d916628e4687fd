"""All that a journal holds, as plain data. Reading needs neither the search nor the kernels."""

import json
import sqlite3
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from ge_qubo.campaign.database import snapshot
from ge_qubo.errors import InputError
from ge_qubo.evolution.generation import Generation
from ge_qubo.trace import Point
from ge_qubo.workers.tasks import Outcome

JOURNAL = "journal.sqlite"
FORMAT = 1  # kept as SQLite's user_version; every later release must read every earlier format


@dataclass(frozen=True)
class Entry:
    """An instance as the campaign uses it."""

    name: str
    role: Literal["train", "test"]
    sense: Literal["min", "max"]
    n: int
    work: float  # for each run
    best_known: float | None
    fingerprint: str


@dataclass(frozen=True)
class Described:
    """An algorithm, as the release that ran it printed it."""

    name: str  # "winner", "elite 2", or a baseline as the user named it
    text: str
    tree: str
    pseudocode: str


@dataclass(frozen=True)
class Settings:
    seed: int
    grammar: str  # its name or path
    grammar_text: str
    depth: int
    repeats: int  # seeds for each test instance
    start_from: tuple[str, ...]  # texts
    plugins: dict[str, str]  # source by file name
    engine: str
    search: str


@dataclass(frozen=True, kw_only=True)
class RecordedRun(Outcome):
    text: str
    instance: int  # a place in Record.instances
    seed: int


@dataclass(frozen=True)
class Record:
    folder: Path
    state: Literal["training", "testing", "finished"]
    settings: Settings
    phases: tuple[int, ...]  # the first budget of runs, then each extension
    instances: tuple[Entry, ...]  # those for training come first
    generations: tuple[Generation, ...]
    training: tuple[RecordedRun, ...]  # in the order that the races used them
    spare: tuple[RecordedRun, ...]  # finished, but used by no race so far: outside the budget
    tests: tuple[RecordedRun, ...]  # of the present elites and the baselines
    elites: tuple[Described, ...]  # best first; so far, while training
    baselines: tuple[Described, ...]

    @property
    def winner(self) -> Described | None:
        """The best so far, or None until the first race has ended."""
        return self.elites[0] if self.elites else None

    @property
    def budget(self) -> int:
        return sum(self.phases)


def open_record(folder: str | PathLike[str]) -> Record:
    """Reads a campaign, finished or running, and changes nothing."""
    path = Path(folder) / JOURNAL
    if not path.is_file():
        raise InputError(f"no {JOURNAL} here. Give the folder that `design` wrote.", folder)
    try:
        with snapshot(path) as database:
            return _read(database, path)
    except (sqlite3.DatabaseError, json.JSONDecodeError, KeyError, TypeError) as error:
        raise InputError(
            f"cannot be read as a campaign's journal ({error}). Restore it from a copy, or start "
            "again in another folder.",
            path,
        ) from error


def _read(database: sqlite3.Connection, path: Path) -> Record:
    (version,) = database.execute("PRAGMA user_version").fetchone()
    if version > FORMAT:
        raise InputError(
            f"the journal has format {version}, and this release reads up to {FORMAT}. "
            "Upgrade ge-qubo.",
            path,
        )
    facts = {name: json.loads(data) for name, data in database.execute("SELECT * FROM facts")}
    settings = facts["settings"]
    elites = tuple(Described(**elite) for elite in facts["elites"])
    baselines = tuple(Described(**baseline) for baseline in facts["baselines"])
    tested = {algorithm.text for algorithm in elites + baselines}
    generations = database.execute("SELECT data FROM generations ORDER BY number")
    return Record(
        folder=path.parent,
        state=facts["state"],
        settings=Settings(**{**settings, "start_from": tuple(settings["start_from"])}),
        phases=tuple(facts["phases"]),
        instances=tuple(Entry(**entry) for entry in facts["instances"]),
        generations=tuple(Generation.from_dict(json.loads(data)) for (data,) in generations),
        training=_runs(database, "train"),
        spare=_runs(database, "spare"),
        tests=tuple(run for run in _runs(database, "test") if run.text in tested),
        elites=elites,
        baselines=baselines,
    )


def _runs(database: sqlite3.Connection, purpose: str) -> tuple[RecordedRun, ...]:
    rows = database.execute(
        "SELECT * FROM runs WHERE purpose = ? ORDER BY number, text, instance, seed", (purpose,)
    )
    columns = [column[0] for column in rows.description]
    return tuple(_run(dict(zip(columns, row, strict=True))) for row in rows)


def _run(row: dict[str, Any]) -> RecordedRun:
    del row["purpose"], row["number"]
    row["trace"] = tuple(Point(*point) for point in json.loads(row["trace"]))
    if row["trace"] and row["value"] is not None and abs(row["value"]) >= 2**63:
        row["value"] = row["trace"][-1].value  # SQLite holds it rounded, the trace's JSON exactly
    return RecordedRun(**row)
