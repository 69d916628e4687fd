import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


@pytest.fixture(scope="session")
def data():
    """The folder of public benchmark files, which the repository does not hold."""
    folder = Path(os.environ.get("GE_QUBO_DATA") or ROOT.parent / "shared" / "data")
    if not (folder / "gset").is_dir():
        pytest.skip("the public benchmark files are absent: set GE_QUBO_DATA to their folder")
    return folder


@pytest.fixture
def command(tmp_path):
    """Runs `ge-qubo` as a user would, in a scratch folder."""

    def run(*arguments, **environment):
        return subprocess.run(
            [sys.executable, "-m", "ge_qubo", *map(str, arguments)],
            cwd=tmp_path,
            env={**os.environ, **{key: str(value) for key, value in environment.items()}},
            capture_output=True,
            text=True,
            check=False,
        )

    return run
