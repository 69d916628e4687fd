import errno
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from ge_qubo import locks
from ge_qubo.kernels.compiler import cache
from ge_qubo.kernels.compiler.cache import CacheFile


@pytest.fixture
def file(tmp_path):
    file = CacheFile(tmp_path, "kernel", "key")
    file.write(b"the code\n\0")
    return file


def test_no_truncation_or_changed_byte_passes(file):
    whole = file.path.read_bytes()
    assert file.read() == b"the code\n\0"
    for at in range(len(whole)):
        for damaged in (whole[:at], whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :]):
            file.path.write_bytes(damaged)
            assert file.read() is None


def test_a_whole_file_under_another_name_does_not_pass(file, tmp_path):
    other = CacheFile(tmp_path, "kernel", "ke")
    file.path.rename(other.path)
    assert other.read() is None


def test_a_failed_write_leaves_what_was_there(file, tmp_path, monkeypatch):
    def fill_the_disk(path, content):
        with path.open("wb") as opened:
            opened.write(content[:10])
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", fill_the_disk)
    file.write(b"other code")
    assert file.read() == b"the code\n\0"
    assert list(tmp_path.iterdir()) == [file.path]


def test_writers_at_the_same_time_leave_one_whole_file(file):
    codes = [bytes([writer]) * 100_000 * writer for writer in range(1, 5)]

    def write_and_read(code):
        file.write(code)
        return file.read()

    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(write_and_read, codes * 10)) <= set(codes)


def test_a_stopped_compiler_delays_others_but_does_not_block_them(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "_LONGEST_WAIT", 0.1)
    file = CacheFile(tmp_path, "kernel", "key")
    with file.turn_to_compile():
        with locks.try_lock(file.path.with_suffix(".lock")) as locking:
            assert locking == "busy"
        with file.turn_to_compile():
            file.write(b"code")
    assert file.read() == b"code"


def test_different_kernels_are_compiled_side_by_side(tmp_path, monkeypatch):
    monkeypatch.setattr(locks.time, "sleep", lambda _: pytest.fail("it waited"))
    one, other = (CacheFile(tmp_path, "kernel", key) for key in ("dense", "sparse"))
    with one.turn_to_compile(), other.turn_to_compile():
        other.write(b"code")
    assert (one.read(), other.read()) == (None, b"code")


@pytest.mark.parametrize("code", [errno.ENOSYS, errno.ENOLCK])
def test_without_locks_a_killed_jobs_marker_blocks_nobody(tmp_path, monkeypatch, code):
    def flock(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", flock)
    monkeypatch.setattr(locks.time, "sleep", lambda _: pytest.fail("it waited"))
    file = CacheFile(tmp_path, "kernel", "key")
    file.path.with_suffix(".lock").write_text("4321\nanother-node\n")
    with file.turn_to_compile():
        file.write(b"code")
    assert file.read() == b"code"


def test_an_unwritable_home_falls_back_to_a_private_temporary_folder(tmp_path, monkeypatch):
    (blocked := tmp_path / "a file").touch()
    for name in ("HOME", "XDG_CACHE_HOME", "GE_QUBO_CACHE"):
        monkeypatch.setenv(name, str(blocked))
    monkeypatch.setattr(cache.tempfile, "gettempdir", lambda: str(tmp_path))
    assert cache.folder.__wrapped__() == tmp_path / f"ge-qubo-{os.getuid()}" / "kernels"


def test_a_temporary_folder_that_others_can_write_to_is_not_used(tmp_path, monkeypatch):
    shared = tmp_path / f"ge-qubo-{os.getuid()}"
    shared.mkdir()
    shared.chmod(0o777)
    monkeypatch.setattr(cache.tempfile, "gettempdir", lambda: str(tmp_path))
    assert shared not in list(cache._roots())
    shared.chmod(0o700)
    assert shared in list(cache._roots())
