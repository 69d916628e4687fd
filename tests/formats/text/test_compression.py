import gzip
import io
import os
import threading
import tracemalloc
import zipfile

import pytest

from ge_qubo.errors import InputError
from ge_qubo.formats.reading import read_problem
from ge_qubo.formats.text import compression
from tests.formats.samples import optimum


def test_bombs_are_refused_before_memory_is_taken(read, monkeypatch):
    monkeypatch.setattr(compression, "MAX_UNPACKED_BYTES", 2**25)
    monkeypatch.setattr(compression, "_TRUSTED_BYTES", 2**20)
    with zipfile.ZipFile(archive := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as file:
        file.writestr("Q.npy", bytes(2**25 + 1))
    for bomb in gzip.compress(bytes(2**20)) * 100, archive.getvalue():
        tracemalloc.start()
        with pytest.raises(InputError, match="unpacks to more than"):
            read(bomb)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak < 2**23


def test_a_large_compressed_file_within_the_limit_is_read_whole(read, monkeypatch):
    monkeypatch.setattr(compression, "_TRUSTED_BYTES", 5)
    assert optimum(read(gzip.compress(b"2 1\n1 2 77\n")).problem) == 77


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="this system has no named pipes")
def test_a_pipe_is_read(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    threading.Thread(target=pipe.write_bytes, args=[gzip.compress(b"2 1\n1 2 7\n")]).start()
    assert optimum(read_problem(pipe).problem) == 7
