"""Writes the journal: a SQLite file that is whole after every finished run."""

import json
import sqlite3
from collections.abc import Iterable, Sequence
from contextlib import closing, suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any, Literal

from ge_qubo.campaign.database import open_to_write
from ge_qubo.campaign.record import FORMAT, Described, RecordedRun
from ge_qubo.evolution.generation import Generation
from ge_qubo.workers.tasks import Task

_SIDE_FILES = ("-journal", "-wal", "-shm")

_SCHEMA = f"""
PRAGMA user_version = {FORMAT};
CREATE TABLE facts (name TEXT PRIMARY KEY, data TEXT NOT NULL);
CREATE TABLE generations (number INTEGER PRIMARY KEY, data TEXT NOT NULL);
CREATE TABLE runs (
    text TEXT NOT NULL,
    instance INTEGER NOT NULL,
    seed INTEGER NOT NULL,
    budget REAL NOT NULL,  -- the work that it was given
    -- 'spare' until a race uses it, then 'train'; or outside the budget 'test', 'check', 'playoff'
    purpose TEXT NOT NULL,
    number INTEGER,  -- its place in the training budget
    value, work, seconds, work_to_best, seconds_to_best,
    trace TEXT NOT NULL,
    error TEXT,
    violation REAL NOT NULL,
    profile TEXT NOT NULL,
    UNIQUE (seed, instance, budget, text, purpose)
);
"""
_THIS_RUN = "WHERE text = ? AND instance = ? AND seed = ? AND budget = ?"

Purpose = Literal["spare", "test", "check", "playoff"]


def create_journal(path: Path, **facts: Any) -> None:
    """Whole or not at all: the file takes its name last."""
    draft = path.with_name(f".{path.name}")
    draft.unlink(missing_ok=True)
    for leftover in (f"{file}{end}" for file in (draft, path) for end in _SIDE_FILES):
        Path(leftover).unlink(missing_ok=True)
    with closing(open_to_write(draft)) as database, database:
        # No write-ahead log, which would not move with the file.
        database.executescript(f"PRAGMA journal_mode = DELETE; BEGIN; {_SCHEMA}")
        _write_facts(database, facts)
    draft.replace(path)


class Journal:
    def __init__(self, path: Path) -> None:
        self._database = open_to_write(path)

    def set(self, **facts: Any) -> None:
        with self._database:
            _write_facts(self._database, facts)

    def add_run(self, run: RecordedRun, purpose: Purpose) -> None:
        value, trace = run.value, run.trace
        too_wide_for_sqlite = value is not None and abs(value) >= 2**63
        with self._database:
            self._database.execute(
                "INSERT INTO runs VALUES (?, ?, ?, ?, ?, NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                (
                    *_key(run.task),
                    purpose,
                    float(value or 0) if too_wide_for_sqlite else value,
                    run.work,
                    run.seconds,
                    run.work_to_best,
                    run.seconds_to_best,
                    json.dumps([(work, round(seconds, 6), best) for work, seconds, best in trace]),
                    run.error,
                    run.violation,
                    json.dumps(run.profile, separators=(",", ":")),
                ),
            )

    def holds(self, task: Task) -> bool:
        found = self._database.execute(f"SELECT 1 FROM runs {_THIS_RUN}", _key(task))
        return bool(found.fetchall())

    def charge(self, numbered: Iterable[tuple[int, Task]]) -> None:
        """Counts finished runs against the budget."""
        with self._database:
            self._database.executemany(
                f"UPDATE runs SET purpose = 'train', number = ? {_THIS_RUN} AND purpose = 'spare'",
                [(number, *_key(task)) for number, task in numbered],
            )

    def add_generation(self, generation: Generation, elites: Sequence[Described]) -> None:
        with self._database:
            self._database.execute(
                "INSERT INTO generations VALUES (?, ?)", (generation.number, _json(generation))
            )
            _write_facts(self._database, {"elites": elites})

    def close(self) -> None:
        # Leave one plain file, which can be copied and read anywhere. A reader or a full disk may
        # prevent that, and then the log stays beside it, which is as good.
        with suppress(sqlite3.OperationalError):
            self._database.executescript("PRAGMA busy_timeout = 0; PRAGMA journal_mode = DELETE")
        self._database.close()


def _key(task: Task) -> tuple[str, int, int, float | None]:
    return task.text, task.instance, task.seed, task.work


def _write_facts(database: sqlite3.Connection, facts: dict[str, Any]) -> None:
    rows = [(name, _json(fact)) for name, fact in facts.items()]
    database.executemany("INSERT OR REPLACE INTO facts VALUES (?, ?)", rows)


def _json(data: Any) -> str:
    return json.dumps(data, default=asdict)
