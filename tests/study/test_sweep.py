"""Sweeps, and the least load against skidding."""

import math

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from bearinglab.bearing.life import lamina_life_hours
from bearinglab.dynamics import simulate
from bearinglab.report.sweep.page import sweep_figure
from bearinglab.study import least_load, run_sweep

LOAD, SPEED = "operation.radial_load_N", "operation.inner_speed_rpm"


def slip_law(case):
    """Slip is 2 % where the load in N is a hundredth of the speed in r/min, and linear in its log."""
    ratio = case.operation.inner_speed_rpm / 100 / case.operation.radial_load_N
    return {"cage_slip_pct": max(2 + math.log(ratio), 0)}


def test_each_cell_is_the_simulation_of_its_own_point(short):
    grid = {"bearing.rollers": np.array([11, 9]), "bearing.profile": ["flat", "crowned"], LOAD: [500]}
    data = run_sweep(short, grid, replicates=2, life=True)
    point = {"bearing.rollers": 9, "bearing.profile": "flat", LOAD: 500}
    cell, case = data.sel(point | {"replicate": 1}), short.with_values(point | {"simulation.seed": 1})
    expected = simulate(case).responses | {"lamina_life_h": lamina_life_hours(case), "seed": 1}
    assert {name: cell[name].item() for name in expected} == expected


def test_the_least_load_is_found_between_the_loads_or_said_to_lie_beyond(chen, model):
    model(slip_law)
    least = least_load(model.sweep(chen, {LOAD: [400, 100, 50, 200], SPEED: [1000, 15000, 90000]}))
    np.testing.assert_allclose(least.least_load_N, [np.nan, 150, np.nan])
    np.testing.assert_equal(least.skids_at_N.values, [np.nan, 100, 400])
    np.testing.assert_equal(least.rolls_at_N.values, [50, 200, np.nan])


def test_the_command_writes_the_map_and_resumes(cli, examples, tmp_path, model):
    model(slip_law, settled=False)
    command = ["sweep", examples / "chen2022.toml", "--out", tmp_path, "--response=cage_slip_pct"]
    command += [f"--vary={LOAD}=50:400:4:log", f"--vary={SPEED}=15000,30000"]
    printed = cli(*command)
    assert "skids at 200 N, rolls at 400 N" in printed.out and "had not settled in 8 of 8" in printed.err

    result = cli(*command, "--json").json
    assert result["runs"] == {"total": 8, "reused": 8, "failed": 0}
    assert result["grid"] == {LOAD: [50, 100, 200, 400], SPEED: [15000, 30000]}
    assert result["responses"]["cage_slip_pct"][1][0] == pytest.approx(2 + math.log(1.5))
    assert [row["least_load_N"] for row in result["least_load"]] == pytest.approx([150, 300])
    with xr.open_dataset(tmp_path / "sweep.nc") as data:
        assert data.least_load_N.sel({SPEED: 30000}) == pytest.approx(300) and data.format_version == 1
    table = pd.read_csv(tmp_path / "sweep.csv").set_index([LOAD, SPEED])
    assert table.cage_slip_pct[100, 30000] == pytest.approx(2 + math.log(3))
    assert table.least_load_N[100, 30000] == pytest.approx(300)
    assert (tmp_path / "sweep.png").read_bytes().startswith(b"\x89PNG")


def test_a_runs_own_warning_reaches_the_terminal_and_the_table(cli, examples, short_flags, tmp_path):
    flags = [f"--vary={LOAD}=1300,40000", "--set=simulation.settle_revolutions=20", "--response=power_loss_W"]
    outcome = cli("sweep", examples / "chen2022.toml", "--out", tmp_path, *short_flags, *flags)
    assert f"{LOAD} = 40000: " in outcome.err and "The contact stress reaches" in outcome.err
    assert pd.read_csv(tmp_path / "sweep.csv").warnings.str.contains("stress", na=False).tolist() == [
        False,
        True,
    ]


@pytest.mark.parametrize(
    ("grid", "panels"),
    [
        ({LOAD: [10, 100, 1000]}, 1),
        ({"cage.material": ["steel", "peek"], LOAD: [100, 1000]}, 1),
        ({"bearing.name": ["$x^$", "a/b"]}, 1),
        ({SPEED: [1e4, 2e4], "cage.material": ["steel", "peek"], LOAD: [0.1, 1000]}, 2),
    ],
)
def test_any_grid_can_be_drawn(chen, model, grid, panels):
    model(slip_law)
    data = model.sweep(chen, grid, replicates=2)
    figure = sweep_figure(data, ["cage_slip_pct"], least_load(data) if LOAD in grid else None)
    figure.draw_without_rendering()
    assert sum("Cage slip" in ax.get_title() for ax in figure.axes) == panels


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--vary=operation.radial_load=1,2", "Did you mean 'operation.radial_load_N'"),
        (f"--vary={LOAD}", "KEY=LOW:HIGH:COUNT"),
        (f"--vary={LOAD}=1:2", "KEY=LOW:HIGH:COUNT"),
        (f"--vary={LOAD}=1:inf:3", "KEY=LOW:HIGH:COUNT"),
        (f"--vary={LOAD}=0:2:3:log", "above zero"),
        (f"--vary={LOAD}=1,nan", "finite numbers"),
        (f"--vary={LOAD}=5,5.0", "given twice"),
        (f"--vary={LOAD}=1 --vary={LOAD}=2", "given twice"),
        (f"--vary={LOAD}=1:2:2000 --vary={SPEED}=1:2:2000", "the limit is 1,000,000"),
        (f"--vary={LOAD}=1,2 --response=slip", "no response is called"),
        (f"--vary={LOAD}=1,2 --slip-limit-pct=nan", "between 0 and 100"),
        ("--vary=clearance.radial_mm=0,02", "decimal point"),
        ("--vary=clearance.guide_mm=0.1,-0.1", "clearance.guide_mm = -0.1 is impossible"),
        ("--vary=bearing.rollers=8:11:3", "whole numbers"),
    ],
)
def test_a_wrong_grid_is_refused_before_any_run(cli, examples, tmp_path, flags, message):
    outcome = cli("sweep", examples / "chen2022.toml", "--out", tmp_path / "out", *flags.split())
    assert outcome.code == 2 and message in outcome.err
    assert not (tmp_path / "out").exists()
