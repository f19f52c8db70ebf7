"""Measured temperatures. The rig is synthetic: the heat balance of `rate`, with a conductance to find."""

import pytest

from bearinglab import Simulator
from bearinglab.bearing.heat import estimated_temperatures
from bearinglab.validation import read_measurements

BALANCE = ("--set", "thermal.balance=true")


def balanced(case):
    found = estimated_temperatures(case)._asdict() if case.thermal.balance else {}
    celsius = {f"{part}_C": found.get(part, 0.0) for part in ("inner_ring", "outer_ring", "oil")}
    return {"cage_speed_rpm": 0.396 * case.operation.inner_speed_rpm, "power_loss_W": 100.0} | celsius


@pytest.fixture
def table(cli, chen):
    cli.simulator = Simulator(balanced, "1", list(balanced(chen)))
    rig = chen.with_values({"thermal.balance": True, "thermal.housing_W_K": 2.5})
    lines = ["Speed (rpm),Load (N),Inner ring (C),Outer ring temperature (K),Oil outlet (C)"]
    for speed in (8000, 14_000, 20_000):
        found = estimated_temperatures(rig.with_values({"operation.inner_speed_rpm": speed}))
        lines.append(f"{speed},1300,{found.inner_ring:.1f},{found.outer_ring + 273.15:.1f},{found.oil:.1f}")
    return "\n".join(lines) + "\n"


def test_a_rings_temperature_is_told_from_its_speed_by_the_unit(tmp_path):
    (tmp_path / "rig.csv").write_text("Inner ring (rpm),Inner ring (F),outer_ring_C,T3 (C)\n3000,212,80,60\n")
    (row,) = read_measurements(tmp_path / "rig.csv", columns={"outlet_temperature": "T3"})
    assert row.shaft_speed_rpm == 3000
    assert row.temperatures_C == pytest.approx({"inner_ring": 100, "outer_ring": 80, "oil": 60})


def test_temperatures_alone_are_compared(run_validate, table):
    true = run_validate(table, *BALANCE, "--set", "thermal.housing_W_K=2.5", "--json").json
    assert true["rms_error_pct"] is None and set(true["temperatures"]) == {"inner_ring", "outer_ring", "oil"}
    assert max(error["max_error_K"] for error in true["temperatures"].values()) <= 0.05
    outcome = run_validate(table, *BALANCE, "--out", "out")
    assert (
        outcome.code == 0 and "misses the temperatures by" in outcome.out and "Outer ring (K)" in outcome.out
    )


def test_a_conductance_is_calibrated_on_them(run_validate, table):
    result = run_validate(table, *BALANCE, "--calibrate", "housing_W_K", "--json").json["calibration"]
    fitted = result["inputs"]["thermal.housing_W_K"]
    assert fitted["determined"] and fitted["value"] == pytest.approx(2.5, rel=0.03)
    assert result["before"]["temperatures"]["outer_ring"]["bias_K"] > 10
    assert result["left_out"]["temperatures"]["outer_ring"]["rms_error_K"] < 1


def test_without_a_balance_they_are_not_passed_over_in_silence(run_validate, table):
    outcome = run_validate(table)
    assert outcome.code == 2 and "thermal.balance" in outcome.err
    outcome = run_validate(
        "shaft_speed_rpm,radial_load_N,cage_speed_rpm,outlet_C\n9000,500,3500,70\n8000,500,,65\n", "--json"
    )
    assert len(outcome.json["points"]) == 1 and "temperatures are not compared" in outcome.err
