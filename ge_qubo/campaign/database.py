"""Opens the journal's SQLite file in a way that suits the file system it is on.

On a local disk, the writer keeps a write-ahead log. Elsewhere it keeps a rollback journal, and
where there are no locks it takes none. Readers work on a snapshot, so they hardly delay it.
"""

import os
import shutil
import sqlite3
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path, PurePath
from urllib.parse import quote

import psutil

_LOCAL = {
    *("ext2", "ext3", "ext4", "xfs", "btrfs", "zfs", "f2fs", "tmpfs", "overlay"),
    *("apfs", "hfs", "ntfs", "refs"),
}
_PARTS = ("", "-journal", "-wal")  # the endings of the files that make up a database
_WRITERS_WAIT = 120.0  # seconds, for a reader's lock
_READERS_WAIT = 5.0
_COPY_ATTEMPTS = 20


def open_to_write(path: Path) -> sqlite3.Connection:
    """A connection for the one process that may write. It mends what a killed one left."""
    locks = _has_locks(path.parent)
    options = "" if locks else "?vfs=unix-none"
    database = sqlite3.connect(_uri(path.resolve()) + options, uri=True, timeout=_WRITERS_WAIT)
    try:
        if not locks:  # only in exclusive mode can it take in a log that a killed job left
            database.executescript(
                "PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = DELETE;"
                "PRAGMA locking_mode = NORMAL"
            )
        elif _is_local(path.resolve()):
            # A commit need not wait for the disk. A power cut may cost the last runs, not the file.
            database.executescript("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL")
        else:  # the log's index is shared memory, which machines cannot share
            database.executescript("PRAGMA journal_mode = DELETE")
    except sqlite3.Error:
        database.close()
        raise
    return database


@contextmanager
def snapshot(path: Path) -> Iterator[sqlite3.Connection]:
    """The database at one moment, in memory. It may be in use, and is not changed."""
    path = path.resolve()
    with closing(sqlite3.connect(":memory:")) as memory:
        try:
            _load(path, memory)
        except sqlite3.OperationalError:  # no locks, or a killed writer's change must be undone
            with tempfile.TemporaryDirectory(prefix="ge-qubo-") as scratch:
                _copy(path, copy := Path(scratch, path.name))
                with closing(open_to_write(copy)) as mended:  # this folder may lack locks too
                    mended.backup(memory)
        yield memory


def _load(path: Path, memory: sqlite3.Connection) -> None:
    uri = f"{_uri(path)}?mode=ro"
    with closing(sqlite3.connect(uri, uri=True, timeout=_READERS_WAIT)) as database:
        # Get the lock first, since `backup` would wait for it without end.
        database.executescript("BEGIN; SELECT count(*) FROM sqlite_master")
        database.backup(memory)


def _copy(path: Path, copy: Path) -> None:
    """Copies a database's files, between two changes."""
    for _ in range(_COPY_ATTEMPTS):
        before = _versions(path)
        for part in _PARTS:
            Path(f"{copy}{part}").unlink(missing_ok=True)
        with suppress(FileNotFoundError):
            for part in before:
                shutil.copyfile(f"{path}{part}", f"{copy}{part}")
            if _versions(path) == before:
                return
        time.sleep(0.05)
    raise BlockingIOError(
        f"{path} changes too fast to be read without file locks. Try again, or when the campaign "
        "has stopped."
    )


def _versions(path: Path) -> dict[str, tuple[int, bytes]]:
    """Each file's size and header. Every transaction changes one of them, and does that first."""
    versions = {}
    for part in _PARTS:
        with suppress(FileNotFoundError), Path(f"{path}{part}").open("rb") as file:
            versions[part] = os.fstat(file.fileno()).st_size, file.read(100)
    return versions


def _uri(path: PurePath) -> str:
    """Escapes separators too, or SQLite would take a Windows network path for a host."""
    return f"file:{quote(os.fsencode(path), safe='')}"


def _is_local(path: PurePath) -> bool:
    """Whether the file is on a local disk. False if in doubt, which only makes commits slower."""
    try:
        mounts = [m for m in psutil.disk_partitions(all=True) if path.is_relative_to(m.mountpoint)]
    except OSError:
        return False
    mounts.sort(key=lambda mount: len(mount.mountpoint))  # the last one hides the others
    return bool(mounts) and mounts[-1].fstype.lower() in _LOCAL and "remote" not in mounts[-1].opts


def _has_locks(folder: Path) -> bool:
    """Whether the kind of lock that SQLite takes works here."""
    if sys.platform == "win32":
        return True
    import fcntl

    with tempfile.TemporaryFile(dir=folder) as file:
        try:
            fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError:
            return False
    return True
