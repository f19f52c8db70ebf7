"""A run as a user meets it: seeds, history, failures, the command, and the compiled code's cache."""

import json
import re
import time
import tracemalloc
from pathlib import Path
from threading import Event

import numpy as np
import pytest
import xarray as xr

from bearinglab import InputError
from bearinglab.cli.common import progress_bar
from bearinglab.dynamics import RESPONSES, SimulationError, simulate
from bearinglab.dynamics.initial_state import initial_state
from bearinglab.dynamics.integrator import Integrator
from bearinglab.dynamics.kernel.arrays import INTEGRALS
from bearinglab.dynamics.model import build_model
from bearinglab.dynamics.settling import Trend, revolutions_to_settle

SHORT = ("--set", "simulation.settle_revolutions=2", "--set", "simulation.revolutions=5")


@pytest.fixture(scope="module")
def short(chen):
    return chen.with_values({"simulation.settle_revolutions": 10, "simulation.revolutions": 20})


@pytest.fixture(scope="module")
def recorded(short):
    return simulate(short, history=True)


def test_a_seed_fixes_the_result_and_a_history_does_not_change_it(short, recorded):
    assert simulate(short).responses == recorded.responses
    assert list(recorded.responses) == list(RESPONSES)
    assert simulate(short.with_values({"simulation.seed": 1})).responses != recorded.responses


def test_responses_follow_their_definitions_on_the_history(recorded):
    history, responses = recorded.history, recorded.responses
    blocks = history.pocket_force_N.max("roller").to_numpy().reshape(4, -1).max(axis=1)
    assert responses["impact_force_N"] == pytest.approx(blocks.mean(), rel=0.03)
    assert responses["max_impact_force_N"] == pytest.approx(blocks.max(), rel=0.03)
    speed = np.hypot(history.cage_x_mm.differentiate("time_s"), history.cage_y_mm.differentiate("time_s"))
    assert responses["whirl_deviation_ratio"] == pytest.approx(float(speed.std() / speed.mean()), rel=0.1)
    assert responses["cage_speed_rpm"] == pytest.approx(float(history.cage_speed_rpm.mean()), rel=1e-4)
    assert responses["cage_slip_pct"] == pytest.approx(
        100 * (1 - responses["cage_speed_rpm"] / (12000 * 34.5 / 43.5))
    )
    assert responses["max_skew_mrad"] == pytest.approx(float(abs(history.skew_mrad).max()), rel=0.05)
    assert responses["power_loss_W"] == pytest.approx(float(history.power_W[10:].sum("source").mean()))


def test_each_roller_stays_by_its_pocket_whose_places_span_the_pitch_error(short, recorded):
    history, radius = recorded.history, short.bearing.pitch_diameter_mm / 2
    misplaced = np.angle(np.exp(1j * (history.pocket_angles - 2 * np.pi * history.roller / 10)))
    assert 1e3 * radius * np.ptp(misplaced) == pytest.approx(short.cage.pocket_pitch_error_um)
    lead = np.radians(history.roller_angle_deg - history.cage_angle_deg) - history.pocket_angles
    assert radius * abs(np.sin(lead)).max() < short.clearance.pocket_mm + short.clearance.guide_mm


def test_the_least_film_is_dowsons_at_the_inner_raceway(short, recorded):
    oil, modulus, radius = short.lubricant, 228.57e9, 1 / (1 / 0.0045 + 1 / 0.01725)
    speed = 24000 * np.pi / 30 * 0.02175 * (1 - (9 / 43.5) ** 2) / 2
    load = float(recorded.history.inner_load_N.max()) / 0.0035
    u, w = oil.viscosity * speed / (modulus * radius), load / (modulus * radius)
    isothermal = 2.65e6 * radius * (oil.pressure_viscosity * modulus) ** 0.54 * u**0.7 * w**-0.13
    assert 0.8 * isothermal < recorded.responses["min_film_um"] < isothermal


def test_the_ring_vibrates_at_a_multiple_of_the_roller_pass_frequency(recorded):
    passing = 10 * recorded.responses["cage_speed_rpm"] / 60
    multiple = float(recorded.history.vibration_spectrum_m_s2.idxmax()) / passing
    assert multiple == pytest.approx(max(round(multiple), 1), abs=0.02)


def test_memory_does_not_grow_with_the_length_of_a_run():
    trend, peaks = Trend(), []
    tracemalloc.start()
    for second in range(1, 30_001):
        trend.add(second, np.full(INTEGRALS, 2.0 * second - 1))
        if second in (3_000, 30_000):
            peaks.append(tracemalloc.get_traced_memory()[1])
    tracemalloc.stop()
    times, means = trend.means()
    assert peaks[1] < 1.1 * peaks[0]
    assert means[:, 0] == pytest.approx(2 * times)


@pytest.mark.parametrize("time_constant", [40, 150])
def test_settling_time_of_an_exponential(time_constant):
    revolutions = np.arange(210) + 0.5
    noise = np.random.default_rng(0).normal(0, 0.05, 210)
    needed = revolutions_to_settle(revolutions, 40 * (1 - np.exp(-revolutions / time_constant)) + noise, 60)
    within_half_a_point = time_constant * np.log(40 / 0.5)
    assert within_half_a_point < needed < 2 * within_half_a_point
    assert revolutions_to_settle(revolutions, 40 + 20 * noise, 60) is None


@pytest.mark.parametrize(
    ("changes", "status", "setting"),
    [
        ({"simulation.max_steps_per_revolution": 50}, "stalled", "simulation.max_steps_per_revolution"),
        (
            {
                "cage.mass_kg": 1e-6,
                "lubricant.oil_fraction": 0,
                "simulation.revolutions": 50,
                "simulation.max_steps_per_revolution": 2000,
            },
            "stalled",
            "simulation.max_steps",
        ),
        ({"operation.radial_load_N": 1e8}, "diverged", "operation.radial_load_N"),
    ],
)
def test_a_failed_run_gives_its_status_and_the_setting_to_change(short, changes, status, setting):
    with pytest.raises(SimulationError, match=setting) as failure:
        simulate(short.with_values(changes))
    assert failure.value.details["status"] == status


def test_a_nan_in_the_state_ends_the_run(chen):
    model = build_model(chen)
    start = initial_state(model, 0)
    start[-1] = np.nan
    with pytest.raises(SimulationError, match="diverged"):
        Integrator(model, start).advance(model.period)


def test_a_run_can_be_stopped_in_the_middle_of_a_revolution(chen):
    class SetAtTheThirdLook(Event):
        looks = 0

        def is_set(self):
            self.looks += 1
            return self.looks >= 3

    with pytest.raises(SimulationError, match="cancelled") as failure:
        simulate(chen.with_values({"operation.inner_speed_rpm": 60}), cancel=SetAtTheThirdLook())
    assert 0 < failure.value.details["steps"] < 10_000


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"bearing.rollers": 3}, "bearing.rollers"),
        ({"operation.inner_speed_rpm": 0}, "operation.inner_speed_rpm"),
        ({"operation.misalignment_mrad": 1, "simulation.slices": 1}, "simulation.slices"),
        ({"clearance.guide_mm": 0.001}, "clearance.guide_mm"),
    ],
)
def test_what_cannot_be_simulated_is_refused_by_key(chen, changes, key):
    with pytest.raises(InputError, match=f"^{key}"):
        simulate(chen.with_values(changes))


def test_the_command_writes_json_a_history_and_plots(cli, examples, tmp_path):
    result = cli("simulate", examples / "nu215.toml", *SHORT, "--out", tmp_path / "run.nc", "--json").json
    assert sum(result["power_by_source_W"].values()) == pytest.approx(result["power_loss_W"])
    assert "cage.mass_kg" in result["assumed"]
    assert "clearance.radial_mm" not in result["assumed"]
    with xr.open_dataset(tmp_path / "run.nc") as history:
        assert history.format_version == 1
        assert history.sizes["roller"] == 18
        assert json.loads(history.result)["steps"] == result["steps"]
    assert [Path(name).read_bytes()[1:4] for name in result["files"][1:-1]] == [b"PNG"] * 7


def test_the_command_prints_tables_and_fails_without_a_traceback(cli, examples):
    case = examples / "chen2022.toml"
    assert re.search(r"Power loss \(W\) +\d\d\d", cli("simulate", case, *SHORT).out)
    stalled = cli("simulate", case, "--set", "simulation.max_steps_per_revolution=10", "--json")
    assert (stalled.code, stalled.json["status"]) == (1, "stalled")
    wrong = cli("simulate", case, "--set", "operation.inner_speed_rpm=0")
    assert wrong.code == 2
    assert "chen2022.toml: operation.inner_speed_rpm" in wrong.err


def test_a_slow_run_says_so_first_and_then_reports_through_a_pipe(cli, examples, monkeypatch):
    case = examples / "chen2022.toml"
    assert not re.search("will take|Simulating", cli("simulate", case, *SHORT, "--json").err)
    for module in ("common", "simulate"):
        monkeypatch.setattr(f"bearinglab.cli.{module}.SILENCE_S", 0.0)
    printed = cli("simulate", case, *SHORT, "--json").err
    assert re.search(r"(?s)this run will take.*revolutions: 1 of 7.*revolutions: 7 of 7", printed)


def test_a_pipe_hears_of_work_that_reports_nothing_itself(capsys, monkeypatch):
    monkeypatch.setattr("bearinglab.cli.common.SILENCE_S", 0.5)
    printed = ""
    with progress_bar("Compiling"):
        for _ in range(600):
            if printed := capsys.readouterr().err:
                break
            time.sleep(0.1)
    assert printed.startswith("Compiling: starting after")
