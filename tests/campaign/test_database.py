import errno
import os
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path, PurePosixPath, PureWindowsPath
from types import SimpleNamespace

import pytest

from ge_qubo.campaign import database
from ge_qubo.campaign.database import open_to_write, snapshot

# With so small a cache, SQLite writes to the file before the transaction ends.
KILLED_WRITER = """
import os, sqlite3, sys
database = sqlite3.connect(sys.argv[1])
database.executescript(f'''
    PRAGMA journal_mode = {sys.argv[2]}; PRAGMA cache_size = 1;
    CREATE TABLE t (x); INSERT INTO t VALUES ('kept');
    BEGIN; UPDATE t SET x = 'lost'; INSERT INTO t VALUES (zeroblob(500000));
''')
os._exit(0)
"""


def mount(monkeypatch, *mounts):
    table = [SimpleNamespace(mountpoint=at, fstype=kind, opts=opts) for at, kind, opts in mounts]
    monkeypatch.setattr(database.psutil, "disk_partitions", lambda all: table)


@pytest.fixture(params=["ext4", "nfs4", "lustre"])
def storage(request, monkeypatch, tmp_path):
    """A local disk, a shared one, and a shared one without locks."""

    def lockf(*_):
        raise OSError(errno.ENOSYS, os.strerror(errno.ENOSYS))

    def connect(name, real=sqlite3.connect, **options):
        if name != ":memory:" and "vfs=unix-none" not in str(name):
            raise sqlite3.OperationalError("disk I/O error")  # as SQLite's first lock would
        return real(name, **options)

    mount(monkeypatch, (tmp_path.anchor, request.param, "rw"))
    if request.param == "lustre":
        monkeypatch.setattr(pytest.importorskip("fcntl"), "lockf", lockf)
        monkeypatch.setattr(sqlite3, "connect", connect)
    return request.param


@pytest.mark.parametrize("mode", ["WAL", "DELETE"])
def test_what_a_killed_writer_left_is_read_and_resumed_on_any_storage(storage, mode, tmp_path):
    path = tmp_path / "journal.sqlite"
    subprocess.run([sys.executable, "-c", KILLED_WRITER, path, mode], check=True)
    assert len(list(tmp_path.iterdir())) > 1
    before = path.read_bytes()
    with snapshot(path) as copy:
        assert copy.execute("SELECT * FROM t").fetchall() == [("kept",)]
    assert path.read_bytes() == before

    with closing(open_to_write(path)) as writer:
        with writer:
            writer.execute("INSERT INTO t VALUES ('new')")
        assert Path(f"{path}-wal").exists() == (storage == "ext4")
        with snapshot(path) as copy, writer:
            writer.execute("INSERT INTO t VALUES ('a reader does not hold the writer up')")
            assert copy.execute("SELECT * FROM t").fetchall() == [("kept",), ("new",)]


def test_a_campaign_resumes_on_any_storage(storage, run_small, fake_pool, tmp_path):
    fake_pool.interrupt_after = 20
    with pytest.raises(KeyboardInterrupt):
        run_small(tmp_path, runs=40)
    fake_pool.interrupt_after = None
    record = run_small(tmp_path, runs=40)
    runs = {*record.training, *record.tests, *record.ladder, *record.validation}
    assert len(fake_pool.finished) == len(runs) > 40
    assert [path.name for path in tmp_path.glob("*journal*")] == ["journal.sqlite"]


def test_a_copy_is_taken_again_if_the_writer_got_in_between(tmp_path, monkeypatch):
    def copy_and_write(source, target, copy=database.shutil.copyfile):
        copy(source, target)
        if statements:
            writer.executescript(statements.pop())

    monkeypatch.setattr(database.shutil, "copyfile", copy_and_write)
    monkeypatch.setattr(database, "_COPY_ATTEMPTS", 3)
    path, copy = tmp_path / "a", tmp_path / "b"
    with closing(sqlite3.connect(path)) as writer:
        writer.executescript("CREATE TABLE t (x); INSERT INTO t VALUES (0)")
        statements = ["UPDATE t SET x = x + 1"] * 5
        with pytest.raises(BlockingIOError, match="changes too fast"):
            database._copy(path, copy)
        database._copy(path, copy)
    assert copy.read_bytes() == path.read_bytes()


@pytest.mark.parametrize(
    ("path", "local"),
    [
        (PurePosixPath("/homework/runs"), True),
        (PurePosixPath("/home/me/runs"), False),
        (PurePosixPath("/home/disk/runs"), True),
        (PurePosixPath("/covered/runs"), False),
        (PureWindowsPath(r"C:\runs"), True),
        (PureWindowsPath(r"Z:\runs"), False),
        (PureWindowsPath(r"\\server\share\runs"), False),
    ],
)
def test_the_nearest_mount_says_whether_a_path_is_local(monkeypatch, path, local):
    windows = [("C:\\", "NTFS", "rw,fixed"), ("Z:\\", "NTFS", "rw,remote")]
    posix = [("/home/disk", "xfs"), ("/", "ext4"), ("/home", "nfs")]
    posix += [("/covered", "ext4"), ("/covered", "fuse.unheard-of")]
    is_windows = isinstance(path, PureWindowsPath)
    mount(monkeypatch, *(windows if is_windows else [(*entry, "rw") for entry in posix]))
    assert database._is_local(path) == local


@pytest.mark.skipif(sys.platform == "win32", reason="there, this would be a real network path")
def test_a_windows_network_path_reaches_the_system_as_it_is(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = PureWindowsPath(r"\\server\share\Lü #1 100%\journal.sqlite")
    with closing(sqlite3.connect(database._uri(path), uri=True)) as connection:
        connection.execute("CREATE TABLE t (x)")
    assert [file.name for file in tmp_path.iterdir()] == [str(path)]
