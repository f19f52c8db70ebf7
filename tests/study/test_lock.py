"""The folder's lock on a file system that refuses flock, as some clusters' do."""

import errno
import os
import shutil

import pytest

from bearinglab import ComputationError, InputError, Simulator
from bearinglab.runs import lock
from bearinglab.study import Runner, run_sweep

fcntl = pytest.importorskip("fcntl")
GRID = {"operation.radial_load_N": [100, 200]}
pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(autouse=True)
def refuse_flock(monkeypatch):
    def refuse(code):
        def flock(*arguments):
            raise OSError(code, os.strerror(code))

        monkeypatch.setattr(fcntl, "flock", flock)

    monkeypatch.setattr(lock, "LEASE_S", 1.0)
    refuse(errno.ENOSYS)
    return refuse


def runner_on(folder, **keywords):
    return Runner(
        folder, workers=1, simulator=Simulator(lambda case: {"wear_um": 1}, "1", ["wear_um"]), **keywords
    )


def reused(case, folder, **keywords):
    with runner_on(folder, **keywords) as runner:
        run_sweep(case, GRID, runner)
    return runner.counts.reused


@pytest.mark.parametrize("code", [errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP])
def test_runs_are_stored_and_reused(chen, tmp_path, refuse_flock, code):
    refuse_flock(code)
    (tmp_path / ".bearinglab").mkdir()
    (tmp_path / ".bearinglab" / "lock").touch()  # as in a folder copied from a laptop
    assert [reused(chen, tmp_path), reused(chen, tmp_path)] == [0, 2]


def test_a_second_command_is_refused(chen, tmp_path):
    with runner_on(tmp_path) as first:
        run_sweep(chen, GRID, first)
        with pytest.raises(InputError, match="another bearinglab command is running"):
            reused(chen, tmp_path)


def test_the_folder_of_a_killed_job_is_taken_over(chen, tmp_path):
    with runner_on(tmp_path / "live") as first:
        run_sweep(chen, GRID, first)
        # The copy's lease names a process that exists, as one on another node seems to, and is never renewed.
        shutil.copytree(tmp_path / "live", tmp_path / "killed")
    said = []
    assert reused(chen, tmp_path / "killed", progress=lambda stage, *counts: said.append(stage)) == 2
    assert "still running" in said[0]


def test_a_command_that_lost_its_lease_stops_writing(chen, tmp_path, wait_until):
    with runner_on(tmp_path) as first:
        run_sweep(chen, GRID, first)
        (tmp_path / ".bearinglab" / "lease").unlink()
        wait_until(lambda: first._store._lock._held.compromise)
        with pytest.raises(ComputationError, match="lost its lock"):
            run_sweep(chen, {"operation.radial_load_N": [300]}, first)
    assert len(list(tmp_path.rglob("*.json"))) == 2
