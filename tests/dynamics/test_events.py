"""Runs through events, smearing, the rotor's unbalance and gravity."""

import json
import pickle

import numpy as np
import pytest

from bearinglab import Case, InputError, Runner
from bearinglab.dynamics import RESPONSES, simulate
from bearinglab.dynamics.simulator import DYNAMIC_MODEL
from bearinglab.files import load_case, read_event
from bearinglab.runs.store import run_key
from bearinglab.study import simulate_points
from bearinglab.study.names import setting

MEANS = ("power_loss_W", "cage_speed_rpm", "max_roller_load_N", "min_film_um")


def through(case, history=False, **columns):
    return simulate(case.with_values({"operation.event": columns}), history=history)


@pytest.fixture(scope="module")
def wind(examples):
    lengths = ["simulation.settle_revolutions=10", "simulation.revolutions=30"]
    return load_case(examples / "wind-nu2326.toml", lengths)


@pytest.fixture(scope="module")
def steady(wind):
    return simulate(wind, history=True)


@pytest.fixture(scope="module")
def stop(wind, examples):
    return simulate(
        wind.with_values({"operation.event": read_event(examples / "synthetic-emergency-stop.csv")}),
        history=True,
    )


def test_a_constant_event_equals_the_steady_run(wind, steady):
    run = through(wind, time_s=[5, 6], inner_speed_rpm=[1800, 1800], radial_load_N=[4000, 4000])
    assert run.revolutions == pytest.approx(30)
    within = dict.fromkeys(MEANS, 0.01) | {"cage_slip_pct": 0.03, "roller_slip_pct": 0.03}
    for name, share in (within | {"impact_force_N": 0.2, "smearing_W_mm2": 0.15}).items():
        assert run.responses[name] == pytest.approx(steady.responses[name], rel=share), name
    assert run.estimates_W == pytest.approx(steady.estimates_W)
    assert list(run.peaks) == list(RESPONSES)
    assert all(5 <= peak["time_s"] <= 6 for peak in run.peaks.values())


def test_a_slow_ramp_follows_the_steady_runs_along_it(chen):
    """With an oil flow, whose share of the cavity changes with the speed."""
    data = chen.given()
    data["lubricant"] = {"flow_l_min": 0.05}
    case = Case.from_dict(data | {"simulation": {"settle_revolutions": 5, "revolutions": 10, "slices": 2}})
    history = through(
        case, True, time_s=[0, 1.6], inner_speed_rpm=[4000, 12000], radial_load_N=[4000, 2000]
    ).history
    for time in (0.16, 0.8, 1.44):
        there = {
            "operation.inner_speed_rpm": 4000 + 5e3 * time,
            "operation.radial_load_N": 4000 - 1250 * time,
        }
        expected = simulate(case.with_values(there)).responses
        for name in MEANS:
            near = history[f"event_{name}"].sel(event_time_s=slice(time - 0.08, time + 0.08))
            assert near.mean() == pytest.approx(expected[name], rel=0.03), (time, name)


def test_a_run_up_is_the_event_of_its_two_rows(chen):
    lengths = {"simulation.settle_revolutions": 0, "simulation.revolutions": 20, "simulation.slices": 2}
    case = chen.with_values(lengths | {"operation.radial_load_N": 3000})
    run_up = simulate(
        case.with_values({"operation.run_up_s": 0.05, "operation.start_speed_pct": 30})
    ).responses
    event = through(case, time_s=[0, 0.05], inner_speed_rpm=[7200, 24000]).responses
    for name in ("power_loss_W", "shaft_power_W", "cage_speed_rpm"):
        assert run_up[name] == pytest.approx(event[name], rel=0.02)


def test_energy_closes_through_a_stop_and_its_peaks_come_as_the_brake_bites(stop):
    assert abs(stop.peaks["energy_residual_pct"]["value"]) < 0.1
    assert all(np.isfinite(values).all() for values in stop.history.values())
    for name in ("smearing_W_mm2", "max_impact_force_N", "max_roller_load_N"):
        assert 2.0 < stop.peaks[name]["time_s"] < 2.06
        assert stop.peaks[name]["value"] == stop.responses[name] == stop.history[f"event_{name}"].max()
    assert stop.peaks["min_film_um"]["time_s"] > 7.1
    assert any("Risk of smearing" in warning and "at 2.0" in warning for warning in stop.warnings)


def test_the_history_holds_the_worst_moment(stop):
    history, peak = stop.history, stop.peaks["smearing_W_mm2"]
    hottest = history.inner_smearing_W_mm2.max("roller")
    assert (history.worst_response, history.worst_time_s) == ("smearing_W_mm2", peak["time_s"])
    assert hottest.max() == pytest.approx(peak["value"], rel=0.01)
    assert hottest.idxmax() == pytest.approx(peak["time_s"], abs=3e-4)
    # The animation shows the last 640 samples.
    assert history.time_s[-640] < peak["time_s"] < history.time_s[-128]
    assert history.inner_speed_rpm.interp(time_s=1.9) == pytest.approx(1820 + 230 * 1.3 / 1.4)


def test_an_event_on_a_loggers_clock_keeps_that_clock(wind):
    brief = wind.with_values({"simulation.settle_revolutions": 1, "contact.smearing_limit_W_mm2": 20})
    run = through(brief, time_s=[86_400, 86_400.05, 86_400.05, 86_400.1], radial_load_N=[4e3, 4e3, 1e5, 1e5])
    assert any("W/mm2 at 86400.05" in warning for warning in run.warnings)


def test_a_start_from_rest_and_a_reversal_leave_the_cage_rolling(chen):
    case = chen.with_values(
        {"clearance.radial_mm": -0.01, "simulation.slices": 2, "operation.inner_speed_rpm": 0}
    )
    run = through(
        case, True, time_s=[0, 0.05, 0.15], inner_speed_rpm=[0, 6000, -6000], outer_speed_rpm=[0, 0, 900]
    )
    history = run.history
    rolling = (history.event_inner_speed_rpm * 34.5 + history.event_outer_speed_rpm * 52.5) / 87
    assert history.event_cage_speed_rpm.values == pytest.approx(
        rolling.values, abs=0.05 * float(rolling.max())
    )
    assert abs(run.responses["cage_slip_pct"]) < 1
    assert abs(run.responses["energy_residual_pct"]) < 0.1
    assert not any("Thin film" in warning for warning in run.warnings)


def test_the_load_zone_follows_the_direction_of_the_load(chen):
    case = chen.with_values({"simulation.settle_revolutions": 0})
    history = through(case, True, time_s=[0, 0.002, 0.01], direction_deg=[-40, 120, 120]).history
    force = (history.inner_load_N * np.exp(1j * np.radians(history.roller_angle_deg))).sum("roller")
    assert complex(force[:3].mean()) == pytest.approx(1300 * np.exp(-1j * np.radians(40)), abs=130)
    assert complex(force[-256:].mean()) == pytest.approx(1300 * np.exp(1j * np.radians(120)), abs=130)


def test_a_rotors_unbalance_is_a_load_that_turns_with_the_shaft(chen):
    changes = {"operation.inner_speed_rpm": 3000, "operation.radial_load_N": 0, "clearance.radial_mm": 0}
    changes |= {
        "operation.rotor_unbalance_g_mm": 10_000,
        "simulation.settle_revolutions": 1,
        "simulation.revolutions": 1,
    }
    history = simulate(chen.with_values(changes), history=True).history
    force = (history.inner_load_N * np.exp(1j * np.radians(history.roller_angle_deg))).sum("roller")
    speed = 100 * np.pi
    assert complex((force * np.exp(-1j * speed * history.time_s)).mean()) == pytest.approx(
        0.01 * speed**2, rel=0.02
    )


def test_the_raceways_carry_the_weight_of_the_rollers_and_the_cage_sinks(chen):
    changes = {"operation.inner_speed_rpm": 6000, "operation.radial_load_N": 0, "clearance.radial_mm": -0.005}
    changes |= {"operation.gravity_m_s2": 2000, "operation.gravity_angle_deg": 90, "simulation.slices": 1}
    case = chen.with_values(changes | {"simulation.settle_revolutions": 1, "simulation.revolutions": 3})
    history = simulate(case, history=True).history
    on_rollers = history.outer_load_N - history.inner_load_N
    carried = complex((on_rollers * np.exp(1j * np.radians(history.roller_angle_deg))).sum("roller").mean())
    weight = 2000 * 10 * 7850 * np.pi * 0.0045**2 * case.bearing.roller_length_mm / 1e3
    # Half of a roller's weight lies along its path, where traction and the cage take it.
    assert carried == pytest.approx(0.5j * weight, abs=0.05 * weight)
    assert history.cage_y_mm.mean() > 0.4 * history.cage_play_mm


def test_smearing_is_highest_where_a_slowed_roller_enters_the_load_zone(steady):
    history = steady.history
    blocks = history.inner_smearing_W_mm2.max("roller").to_numpy().reshape(6, -1).max(axis=1)
    assert steady.responses["smearing_W_mm2"] == pytest.approx(blocks.mean(), rel=0.01)
    angle = history.roller_angle_deg.isel(history.inner_smearing_W_mm2.argmax(...))
    assert 300 < angle < 350


def test_preload_lowers_smearing_and_a_sudden_load_raises_it(wind, steady):
    usual = steady.responses["smearing_W_mm2"]
    assert simulate(wind.with_values({"clearance.radial_mm": -0.01})).responses["smearing_W_mm2"] < usual / 2
    sudden = through(wind, time_s=[0, 0.1, 0.1, 0.3], radial_load_N=[4e3, 4e3, 1e5, 1e5]).peaks[
        "smearing_W_mm2"
    ]
    assert sudden["value"] > 2 * usual
    assert 0.1 <= sudden["time_s"] < 0.12


def test_smearing_warns_above_the_users_limit(wind, steady):
    limit = {
        "contact.smearing_limit_W_mm2": 5,
        "simulation.settle_revolutions": 2,
        "simulation.revolutions": 2,
    }
    assert any("Risk of smearing" in warning for warning in simulate(wind.with_values(limit)).warnings)
    assert not any("Risk of smearing" in warning for warning in steady.warnings)


def test_the_rows_of_an_event_travel_with_the_case_and_decide_its_key(examples, tmp_path):
    table, file = tmp_path / "events" / "jolt.csv", tmp_path / "case.toml"
    table.parent.mkdir()
    points = (
        "[[study.operating_points]]\n[[study.operating_points]]\nname = 'jolt'\nevent = 'events\\jolt.csv'\n"
    )
    file.write_text((examples / "wind-nu2326.toml").read_text("utf-8") + points, "utf-8")

    def case_with(load):
        table.write_text(f"time_s,inner_speed_rpm,radial_load_N\n0,900,5000\n0.1,900,{load}\n")
        return load_case(file, ["simulation.settle_revolutions=1", "simulation.revolutions=1"])

    other, case = case_with(20_000), case_with(60_000)
    table.unlink()
    assert (
        Case.from_dict(json.loads(json.dumps(case.given())))
        == pickle.loads(pickle.dumps(case))
        == case
        != other
    )
    assert setting("operation.event", case.study.operating_points[1].event) == "event jolt.csv"
    result = simulate_points(pickle.loads(pickle.dumps(case)), Runner(workers=1))
    usual, jolt = result.points
    assert jolt.case.operation.inner_speed_rpm == 900
    assert jolt.record.responses["max_roller_load_N"] > 4 * usual.record.responses["max_roller_load_N"]
    assert not any(key.startswith("operation.") for key in result.inputs.unused)
    keys = {
        run_key(each.with_values(each.study.operating_points[1].changes()), DYNAMIC_MODEL)
        for each in (case, other)
    }
    assert len(keys) == 2


def test_an_event_keeps_the_temperatures_of_its_first_row(chen):
    changes = {"thermal.balance": True, "lubricant.flow_l_min": 0.3, "simulation.slices": 1}
    case = chen.with_values(changes | {"simulation.settle_revolutions": 3, "simulation.revolutions": 5})
    at_first = simulate(case.with_values({"operation.inner_speed_rpm": 12000})).balance.temperatures_C
    run = through(case, time_s=[0, 0.02], inner_speed_rpm=[12000, 24000])
    assert run.balance.temperatures_C == pytest.approx(at_first, abs=1)
    assert run.inputs.unused["operation.inner_speed_rpm"] == "the event has a column for it"


@pytest.mark.parametrize(
    ("event", "changes", "words"),
    [
        ({"time_s": [0, 1], "inner_speed_rpm": [0, 0]}, {}, "operation.event: nothing rolls"),
        (
            {"time_s": [0, 1], "inner_speed_rpm": [0, 900]},
            {"thermal.balance": True},
            "thermal.balance: .* at rest",
        ),
        ({"time_s": [0, 1], "speed_rpm": [0, 1]}, {}, "no column 'speed_rpm'"),
        ({"time_s": [0, 1], "radial_load_N": [1]}, {}, "radial_load_N has 1 values"),
        ({"time_s": [0, 1], "radial_load_N": ["1", "2"]}, {}, "needs a list of numbers"),
        ({"time_s": [0, 1], "radial_load_N": [[1], [2, 3]]}, {}, "operation.event"),
        ({"time_s": [0, 1], "radial_load_N": [1, float("nan")]}, {}, "entry 2"),
        ({"time_s": [], "radial_load_N": []}, {}, "no time passes"),
        ("stop.csv", {}, "read_event"),
    ],
)
def test_an_event_that_cannot_be_run_is_refused(chen, event, changes, words):
    with pytest.raises(InputError, match=words):
        simulate(chen.with_values(changes | {"operation.event": event}))
