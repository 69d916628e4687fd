"""The journal: a SQLite file that is whole after every finished run."""

import json
import sqlite3
from collections.abc import Iterable, Sequence
from contextlib import closing, suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any, Literal

from ge_qubo.campaign.database import open_to_write
from ge_qubo.campaign.facts import Described, Entry, RecordedRun
from ge_qubo.evolution.generation import Generation
from ge_qubo.trace import Point, ProfileRow
from ge_qubo.workers.tasks import Task

# Kept as SQLite's user_version. Every later release must read every earlier format.
# Format 3 counts broken recognised constraints, and draws held-out seeds by an instance's content.
FORMAT = 3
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
    broken INTEGER NOT NULL,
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
                "INSERT INTO runs VALUES (?, ?, ?, ?, ?, NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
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
                    run.broken,
                ),
            )

    def runs(self, purpose: Purpose, instances: Sequence[Entry]) -> tuple[RecordedRun, ...]:
        return read_runs(self._database, instances, purpose)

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


def read_runs(
    database: sqlite3.Connection, instances: Sequence[Entry], purpose: str
) -> tuple[RecordedRun, ...]:
    """The runs with this purpose, from a journal of any format."""
    rows = database.execute("SELECT * FROM runs WHERE purpose = ? ORDER BY number", (purpose,))
    columns = [column[0] for column in rows.description]
    runs = [_run(dict(zip(columns, row, strict=True)), instances) for row in rows]
    return tuple(runs if purpose == "train" else sorted(runs, key=lambda run: run.task[:4]))


def _run(row: dict[str, Any], instances: Sequence[Entry]) -> RecordedRun:
    del row["purpose"], row["number"]
    row.setdefault("budget", instances[row["instance"]].work)  # format 1 had one for all runs
    row["trace"] = tuple(Point(*point) for point in json.loads(row["trace"]))
    row["profile"] = tuple(
        ProfileRow(name, calls, work, tuple(path), total)
        for name, calls, work, path, total in json.loads(row.get("profile", "[]"))
    )
    if row["trace"] and row["value"] is not None and abs(row["value"]) >= 2**63:
        row["value"] = row["trace"][-1].value  # SQLite holds it rounded, the trace's JSON exactly
    return RecordedRun(**row)


def _key(task: Task) -> tuple[str, int, int, float | None]:
    return task.text, task.instance, task.seed, task.work


def _write_facts(database: sqlite3.Connection, facts: dict[str, Any]) -> None:
    rows = [(name, _json(fact)) for name, fact in facts.items()]
    database.executemany("INSERT OR REPLACE INTO facts VALUES (?, ?)", rows)


def _json(data: Any) -> str:
    return json.dumps(data, default=asdict)
