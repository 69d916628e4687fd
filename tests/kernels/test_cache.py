import json
import os
import subprocess
import sys

from ge_qubo.kernels.compiler import cache

SMALLEST_KERNEL = """
import logging, numpy as np
from ge_qubo import kernels
logging.basicConfig(level="INFO")
x = np.empty(2, np.int8)
kernels.replicas.take(np.array([2, 1], np.uint64), 1, x)
print(x.tolist())
"""


def compiles(**environment):
    done = subprocess.run(
        [sys.executable, "-c", SMALLEST_KERNEL],
        env={**os.environ, **{name: str(value) for name, value in environment.items()}},
        capture_output=True,
        text=True,
        check=True,
    )
    assert json.loads(done.stdout) == [1, 0]
    return "Compiling" in done.stderr


def test_a_truncated_cache_is_compiled_again_and_mended(tmp_path):
    assert compiles(GE_QUBO_CACHE=tmp_path)
    for pattern in ("*.nbc", "*.nbi"):
        (file,) = tmp_path.rglob(pattern)
        file.write_bytes(file.read_bytes()[:100])
        assert compiles(GE_QUBO_CACHE=tmp_path)
    assert not compiles(GE_QUBO_CACHE=tmp_path)


def test_an_unwritable_home_falls_back_to_a_private_temporary_folder(tmp_path):
    (blocked := tmp_path / "a file").touch()
    homes = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "GE_QUBO_CACHE"], blocked)
    assert compiles(**homes, TMPDIR=tmp_path)
    assert list(tmp_path.glob("ge-qubo-*/kernels/*/*.nbc"))


def test_a_temporary_folder_that_others_can_write_to_is_not_used(tmp_path, monkeypatch):
    shared = tmp_path / f"ge-qubo-{os.getuid()}"
    shared.mkdir()
    shared.chmod(0o777)
    monkeypatch.setattr(cache.tempfile, "gettempdir", lambda: str(tmp_path))
    assert shared not in list(cache._roots())
    shared.chmod(0o700)
    assert shared in list(cache._roots())
