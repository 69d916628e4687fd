"""Claiming a folder on a file system that has no locks."""

import errno
import os
import subprocess
import sys

import pytest

import ge_qubo as gq
from ge_qubo.campaign import folder
from ge_qubo.errors import InputError

fcntl = pytest.importorskip("fcntl")

LEASE = 1.0
KILLED_ON_ANOTHER_NODE = f"""
import os, socket, sys
socket.gethostname = lambda: "another-node"
from filelock import SoftFileLease
lease = SoftFileLease(sys.argv[1], lease_duration={LEASE})
lease.acquire()
os._exit(0)
"""


@pytest.fixture(autouse=True)
def no_locks(monkeypatch):
    def flock(*_):
        raise OSError(errno.ENOSYS, os.strerror(errno.ENOSYS))

    monkeypatch.setattr(fcntl, "flock", flock)
    monkeypatch.setattr(folder, "_LEASE", LEASE)


def test_a_killed_jobs_claim_lapses_and_the_wait_is_explained(tmp_path, caplog):
    (tmp_path / ".lock").write_text("4321\nanother-node\n")  # as the first release left it
    subprocess.run([sys.executable, "-c", KILLED_ON_ANOTHER_NODE, tmp_path / ".lease"], check=True)
    assert "another-node" in (tmp_path / ".lease").read_text()
    with folder.claim(tmp_path) as check:
        check()
    assert "Watching for a sign of life" in caplog.text
    assert not (tmp_path / ".lease").exists()


def test_a_living_job_keeps_its_claim(tmp_path):
    with folder.claim(tmp_path) as check:
        with pytest.raises(InputError, match="another process"), folder.claim(tmp_path):
            pass
        check()


def test_a_campaign_that_lost_its_claim_stops(campaign_file, fake_pool, processes, tmp_path):
    def lose_claim(_):
        (tmp_path / ".lease").unlink(missing_ok=True)
        processes.wait_until(lambda: leases[0].compromise)

    def spy(*arguments, make=folder.SoftFileLease, **options):
        leases.append(make(*arguments, **options))
        return leases[-1]

    leases = []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(folder, "SoftFileLease", spy)
        with pytest.raises(InputError, match="claim lapsed"):
            gq.design(campaign_file, out=tmp_path, on_progress=lose_claim)
    assert len(fake_pool.finished) < 240
