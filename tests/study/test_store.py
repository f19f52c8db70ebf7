"""Stored runs: reused when they may be, never when they are stale, and safe from accidents."""

import errno
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
import xarray as xr

from bearinglab import ComputationError, InputError
from bearinglab.dynamics.simulator import DYNAMIC_MODEL
from bearinglab.dynamics.version import code_digest
from bearinglab.files.netcdf import read_netcdf
from bearinglab.runs import store
from bearinglab.study import Runner, run_sweep

GRID = {"operation.radial_load_N": [100, 200, 300]}


@pytest.fixture
def swept(model):
    def sweep(case, folder, grid=GRID, **keywords):
        with model.runner(folder, workers=1) as runner:
            return run_sweep(case, grid, runner, **keywords), runner.counts

    return sweep


@pytest.fixture(autouse=True)
def stand_in(model):
    return model(lambda case: {"power_loss_W": case.operation.radial_load_N / 3}, noise=0.1)


def test_a_stored_run_comes_back_to_the_last_bit(swept, chen, tmp_path, stand_in):
    first, _ = swept(chen, tmp_path)
    again, counts = swept(chen.with_values({"bearing.name": "renamed", "study.replicates": 9}), tmp_path)
    xr.testing.assert_equal(first, again)
    assert (counts.reused, len(stand_in.cases)) == (3, 3)
    _, counts = swept(chen, tmp_path, {"operation.radial_load_N": [300, 250, 100]}, replicates=2)
    assert (counts.total, counts.reused) == (6, 2)


def test_every_input_and_the_model_are_in_the_key(chen):
    chen = chen.with_values({"bearing.outer_lobes": 2, "bearing.outer_lobe_um": 5})
    words = {
        "bearing.profile": "crowned", "bearing.roller_material": "silicon_nitride", "bearing.flanges": "inner",
        "cage.guidance": "roller", "cage.material": "brass", "lubricant.name": "MIL-L-23699", "contact.law": "chen",
        "lubricant.traction_law": "fixed",
    }  # fmt: skip
    numbers = {
        key: value + (1 if isinstance(value, int) else 1e-9)
        for key, value in chen.inputs().items()
        if isinstance(value, int | float) and not isinstance(value, bool) and key != "operation.axial_load_N"
    }
    cases = [chen, *(chen.with_values({key: value}) for key, value in (words | numbers).items())]
    keys = [store.run_key(case, DYNAMIC_MODEL) for case in cases]
    others = [replace(DYNAMIC_MODEL, **change) for change in ({"version": "another"}, {"function": print})]
    keys += [store.run_key(chen, simulator) for simulator in others]
    assert len(set(keys)) == len(keys) > 50


def test_the_models_version_follows_its_code_and_not_its_words():
    source = """
def force(overlap):  # in N
    'Hertz.'
    return 2.0 * overlap
key = Field(1, ge=0, description="A key")
other = derived("Another", "half of it", ge=0)
"""
    reworded = [
        ("# in N", ""),
        ("'Hertz.'", ""),
        ("A key", "The key"),
        ("half", "50 %"),
        ("2.0 * ", "(2.0)*"),
    ]
    changed = [("2.0", "2.1"), ("*", "+"), ("Field(1", "Field(0"), ("ge=0)", "gt=0)"), ("return", "yield")]
    assert {code_digest([source.replace(*edit)]) for edit in reworded} == {code_digest([source])}
    assert len({code_digest([source.replace(*edit)]) for edit in [("", ""), *changed]}) == len(changed) + 1


def test_a_damaged_record_is_made_again(swept, chen, tmp_path):
    first, _ = swept(chen, tmp_path)
    cut, garbled, _ = tmp_path.rglob("*.json")
    cut.write_bytes(cut.read_bytes()[:100])
    garbled.write_bytes(b"\xff\x00")
    again, counts = swept(chen, tmp_path)
    assert counts.reused == 1 and again.identical(first)


def test_a_kill_on_either_side_of_any_rename_resumes_to_the_same_files(cli, examples, tmp_path):
    def sweep(out, loads):
        flags = [f"--vary=operation.radial_load_N={loads}", "--response=power_loss_W"]
        assert cli("sweep", examples / "chen2022.toml", "--out", out, *flags).code == 0
        return (out / "sweep.csv").read_bytes()

    out, rename, moments = tmp_path / "out", Path.replace, []

    def as_a_kill_leaves_it(path, target):
        moments.append(shutil.copytree(out, tmp_path / f"before {len(moments)}"))
        rename(path, target)
        moments.append(shutil.copytree(out, tmp_path / f"after {len(moments)}"))

    sweep(out, "100")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Path, "replace", as_a_kill_leaves_it)
        whole = sweep(out, "100,200")
    assert len(moments) == 8  # one new run and three files
    assert all(sweep(folder, "100,200") == whole for folder in moments)


def test_a_failed_run_is_stored_with_its_reason(swept, chen, tmp_path, model):
    model(lambda case: None if case.operation.radial_load_N == 200 else {})
    swept(chen, tmp_path)
    data, counts = swept(chen, tmp_path)
    assert (counts.reused, counts.failed) == (3, 1)
    assert data.status.values.ravel().tolist() == ["ok", "diverged", "ok"]
    assert "simulation.tolerance" in data.reason.values[1, 0] and data.power_loss_W.isnull().sum() == 1


def test_a_full_disk_is_reported_and_keeps_the_runs_so_far(swept, model, chen, tmp_path):
    write = Path.write_bytes

    def room_for_two(path, content):
        if len(list(tmp_path.rglob("*.json"))) == 2:
            write(path, content[:10])
            raise OSError(errno.ENOSPC, "No space left on device")
        return write(path, content)

    with pytest.MonkeyPatch.context() as patch, pytest.raises(ComputationError, match="No space left"):
        patch.setattr(Path, "write_bytes", room_for_two)
        swept(chen, tmp_path)
    assert not list(tmp_path.rglob("*.part"))
    data, counts = swept(chen, tmp_path)
    assert counts.reused == 2 and data.identical(model.sweep(chen, GRID))


def test_one_command_at_a_time_works_in_a_folder(swept, model, chen, tmp_path, cli, examples):
    with model.runner(tmp_path) as first:
        run_sweep(chen, GRID, first)
        second = cli("study", examples / "chen2022.toml", "--out", tmp_path)
        assert second.code == 2 and "another bearinglab command is running" in second.err
    assert swept(chen, tmp_path)[1].reused == 3


def test_a_runner_with_a_folder_needs_its_block(chen, tmp_path):
    with pytest.raises(InputError, match="with Runner"):
        run_sweep(chen, GRID, Runner(tmp_path))


@pytest.mark.parametrize("name", ["report.html", "runs.csv", "front.csv", "study.nc", "sweep.csv"])
def test_someone_elses_file_is_refused_before_any_run(cli, examples, tmp_path, stand_in, name):
    (tmp_path / name).write_text("mine")
    command = ["sweep", "--vary=clearance.guide_mm=0.1"] if name == "sweep.csv" else ["study"]
    outcome = cli(*command, examples / "chen2022.toml", "--out", tmp_path)
    assert outcome.code == 2 and name in outcome.err
    assert (tmp_path / name).read_text() == "mine" and not stand_in.cases


@pytest.mark.parametrize("command", ["study", "sweep"])
def test_a_damaged_result_is_kept_aside_and_made_again(cli, examples, tmp_path, monkeypatch, command):
    monkeypatch.setattr("bearinglab.report.study.page.write_study_report", lambda study, path: None)
    flags = ["--vary=clearance.guide_mm=0.1"]
    if command == "study":
        keys = ("factors={clearance.guide_mm=[0.1,0.2]}", "refinement_runs=0", "compare={}", "uncertain={}")
        flags = [f"--set=study.{key}" for key in keys]
    arguments, path = (
        [command, examples / "chen2022.toml", "--out", tmp_path, *flags],
        tmp_path / f"{command}.nc",
    )
    assert cli(*arguments).code == 0
    path.write_bytes(cut := path.read_bytes()[:5000])
    again = cli(*arguments, "--json")
    assert "was damaged" in again.err and again.json["runs"]["reused"] == again.json["runs"]["total"]
    assert (tmp_path / f"{command}.damaged.nc").read_bytes() == cut
    assert read_netcdf(path).attrs["kind"] == f"bearinglab {command}"
