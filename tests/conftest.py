import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
# Tests whose paths begin so start processes, compile many kernels or run long.
SLOW = (
    *("api", "campaign", "cli", "experiments", "release", "workers", "test_general_models"),
    *("algorithms/components", "algorithms/runtime", "algorithms/test_"),
    *("algorithms/language/test_plugin", "algorithms/language/test_effects"),
    *("catalogue/test_generators", "catalogue/test_programs", "catalogue/test_public_data"),
    *("evolution/test_loop", "evolution/test_portfolio", "evolution/test_settings"),
    *("formats/test_doubts", "formats/test_round_trips", "kernels/compiler"),
    *("reductions/test_converted", "reductions/test_programs", "reductions/test_r"),
)


def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.relative_to(ROOT / "tests").as_posix().startswith(SLOW):
            item.add_marker("slow")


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
