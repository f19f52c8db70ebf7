"""The records are synthetic: from an impact model such as that in shaking.py, or from the dynamic model.

Real ones are read from the folder that BEARINGLAB_RECORDS names, if it is set.
"""

import os
from pathlib import Path

import numpy as np
import pytest
from scipy.io import loadmat, savemat, wavfile
from shaking import BEARING, RATE, noise, rolling_rpm, shaking

from bearinglab import ComputationError, InputError, load_case
from bearinglab.dynamics import simulate
from bearinglab.validation import measure_vibration

FILES = Path(__file__).with_name("synthetic")
NOMINAL, SHAFT = 3000, 2962
CASE = "[bearing]\n" + "".join(f"{key} = {value}\n" for key, value in BEARING.items())


def read(time, signal, **changes):
    return measure_vibration(time, signal, **{**BEARING, "shaft_speed_rpm": NOMINAL, **changes})


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("defect", "slip_pct"),
    [("outer", 0.4), ("outer", 20), ("outer", 65), ("inner", 0.4), ("inner", 30), ("roller", 0.4)],
)
def test_a_defect_gives_cage_speed_slip_and_the_true_shaft_speed(defect, slip_pct, seed):
    shaft = SHAFT + 7 * seed
    cage = rolling_rpm(shaft) * (1 - slip_pct / 100)
    result = read(*shaking(defect, shaft, cage, seed=seed))
    assert result.cage_speed_rpm == pytest.approx(cage, rel=1e-3)
    assert abs(result.cage_speed_rpm - cage) < 3 * result.uncertainty_rpm
    assert result.shaft_speed_rpm == pytest.approx(shaft, rel=5e-4)
    assert result.cage_slip_pct == pytest.approx(slip_pct, abs=0.1)


def test_a_defective_rollers_side_bands_are_not_taken_for_harmonics_of_the_cage():
    # These defects beat at 12.9 to 14.2 times the speed of the cage, near the 13 of the BPFO.
    for diameter in (10.2, 10.6, 11, 11.4):
        bearing = BEARING | {"roller_diameter_mm": diameter}
        cage = rolling_rpm(SHAFT, bearing=bearing)
        result = read(*shaking("roller", SHAFT, cage, bearing=bearing, noise=0.5), **bearing)
        assert result.cage_speed_rpm == pytest.approx(cage, rel=1e-3)
        assert "spin of a defective roller" in result.warnings[0]


def test_an_inner_defect_is_read_when_the_shaft_is_a_harmonic_of_the_cage():
    result = read(*shaking("inner", SHAFT, SHAFT / 7))
    assert [result.cage_speed_rpm, result.shaft_speed_rpm] == pytest.approx([SHAFT / 7, SHAFT], rel=2e-3)


@pytest.mark.parametrize(("shaft", "outer"), [(0, 2962), (2962, 1130), (-2962, 0)])
def test_either_ring_may_turn_either_way(shaft, outer):
    cage = 0.99 * rolling_rpm(shaft, outer)
    time, signal = shaking("inner", shaft, cage, outer_rpm=outer)
    result = read(time, signal, shaft_speed_rpm=1.01 * shaft, outer_speed_rpm=1.005 * outer)
    assert result.cage_speed_rpm == pytest.approx(abs(cage), rel=1e-3)
    assert result.cage_slip_pct == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("chen2022", {"operation.radial_load_N": 250}),
        (
            "chen2022",
            {"operation.radial_load_N": 340},
        ),  # the cage's third harmonic lies near the shaft's speed
        ("chen2022", {"operation.radial_load_N": 300, "bearing.roller_scatter_um": 0}),
        ("nu215", {"operation.radial_load_N": 450}),
    ],
)
def test_the_vibration_of_a_simulated_skidding_bearing(examples, name, changes):
    lengths = {
        "simulation.settle_revolutions": 500 if name == "chen2022" else 100,
        "simulation.revolutions": 80,
    }
    case = load_case(examples / f"{name}.toml").with_values(
        changes | lengths | {"simulation.full_model": True}
    )
    run = simulate(case, history=True)
    assert 10 < run.responses["cage_slip_pct"] < 40
    shaken, shaft = run.history["ring_acceleration_m_s2"].to_numpy(), case.operation.inner_speed_rpm
    geometry = {key: getattr(case.bearing, key) for key in BEARING}
    for seed, share in enumerate((0.1, 0.5, 1)):
        signal = shaken + share * shaken.std() * np.random.default_rng(seed).normal(size=len(shaken))
        result = read(run.history["time_s"], signal, shaft_speed_rpm=shaft, **geometry)
        assert result.cage_speed_rpm == pytest.approx(run.responses["cage_speed_rpm"], rel=5e-3)
        assert result.cage_slip_pct == pytest.approx(run.responses["cage_slip_pct"], abs=0.5)


def test_a_cage_at_two_fifths_of_the_shafts_speed_is_not_halved(cli):
    # Every side band then lies on a harmonic of half the cage's speed.
    result = cli(
        "cage-speed", FILES / "vib-half-speed.wav", "--vibration", FILES / "vib-half-speed.toml", "--json"
    ).json
    assert result["ci95_rpm"][0] < 599.55 < result["ci95_rpm"][1] < 601


def test_another_bearings_speed_is_a_rival_until_that_bearing_is_named(cli, tmp_path):
    line = ("cage-speed", FILES / "vib-neighbour.wav", "--vibration", FILES / "vib-neighbour.toml", "--json")
    both = cli(*line).json
    assert [both["cage_speed_rpm"], *both["rivals_rpm"]] == pytest.approx([581.25, 604.5], rel=1e-3)
    assert both["ci95_rpm"][0] < 581.25 < 604.5 < both["ci95_rpm"][1] and both["uncertainty_rpm"] > 5
    assert "604.5" in both["warnings"][0] and "--other-bearing" in both["warnings"][0]

    (tmp_path / "other.toml").write_text(
        "[bearing]\nballs = 11\nball_diameter_mm = 9.7\npitch_diameter_mm = 50"
    )
    own = cli(*line, "--other-bearing", tmp_path / "other.toml").json
    assert own["cage_speed_rpm"] == pytest.approx(581.25, rel=1e-3)
    assert own["rivals_rpm"] == [] and own["uncertainty_rpm"] < 0.5


@pytest.mark.parametrize("nominal", [0.8, 1.2])
def test_a_wrong_shaft_speed_does_not_turn_its_harmonics_into_a_cage(nominal):
    with pytest.raises(ComputationError, match=r"harmonics of 17(29\.9|30)"):
        read(*shaking(None, 1730, 0, noise=0.3), shaft_speed_rpm=nominal * 1730)


def real_records(pattern):
    folder = os.environ.get("BEARINGLAB_RECORDS")
    return sorted(Path(folder).glob(pattern)) if folder else []


@pytest.mark.parametrize("path", real_records("cwru/*.mat"), ids=str)
def test_a_cage_of_the_case_western_rig_rolls(path):
    values = {
        name.partition("_")[2] or "rpm": v.ravel() for name, v in loadmat(path).items() if name[0] == "X"
    }
    sizes = (9, 7.94, 39.04) if path.name.startswith("DE") else (8, 6.747, 28.5)
    signal, bearing = values[f"{path.name[:2]}_time"], dict(zip(BEARING, sizes, strict=True))
    result = read(np.arange(len(signal)) / 12_000, signal, shaft_speed_rpm=float(values["rpm"][0]), **bearing)
    assert result.cage_speed_rpm == pytest.approx(
        rolling_rpm(result.shaft_speed_rpm, bearing=bearing), rel=0.01
    )
    assert result.shaft_speed_rpm == pytest.approx(values["rpm"][0], rel=0.015)


@pytest.mark.parametrize("path", real_records("mfpt-*.mat"), ids=str)
def test_a_cage_of_the_mfpt_rig_rolls(path):
    record, bearing = (
        loadmat(path, simplify_cells=True)["bearing"],
        dict(zip(BEARING, (8, 5.969, 31.623), strict=True)),
    )
    result = read(np.arange(len(record["gs"])) / record["sr"], record["gs"], shaft_speed_rpm=1500, **bearing)
    assert result.cage_speed_rpm == pytest.approx(
        rolling_rpm(result.shaft_speed_rpm, bearing=bearing), rel=0.01
    )


def test_noise_alone_gives_no_number():
    for seed in range(100):
        with pytest.raises(ComputationError, match="No clear line"):
            read(*noise(seed))


def test_the_shaft_the_mains_and_their_beats_give_no_number():
    for seed, shaft in enumerate(np.linspace(1300, 2200, 12)):
        with pytest.raises(ComputationError, match="No clear line"):
            read(*shaking(None, shaft, 0, seed=seed, noise=0.3), shaft_speed_rpm=1.005 * shaft)


def test_a_shaft_far_from_its_nominal_speed_is_flagged():
    record = shaking("outer", SHAFT, rolling_rpm(SHAFT))
    assert read(*record).warnings == ()
    assert "-3.2 % from 3060" in read(*record, shaft_speed_rpm=3060).warnings[0]


@pytest.mark.parametrize(
    ("samples", "step", "changes", "words"),
    [
        (RATE // 10, 1, {}, "15 turns"),
        (RATE, 100, {}, "sampled at 256 Hz"),
        (RATE, 1, {"rollers": 2}, "from 3 to 400"),
        (RATE, 1, {"pitch_diameter_mm": 0}, "pitch diameter"),
        (RATE, 1, {"shaft_speed_rpm": float("nan")}, "shaft speed"),
    ],
)
def test_what_cannot_be_read_is_refused(samples, step, changes, words):
    time, signal = shaking(None, SHAFT, 0, samples=samples)
    with pytest.raises(InputError, match=words):
        read(time[::step], signal[::step], **changes)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "case.toml").write_text(CASE + f"[operation]\ninner_speed_rpm = {NOMINAL}\n")
    return tmp_path


def test_the_command_needs_only_the_geometry(cli, folder):
    cage = 0.9 * rolling_rpm(SHAFT)
    # `rate` is the shaft's here, as in some public data sets.
    savemat(
        "a.mat", {"bearing": {"gs": shaking("outer", SHAFT, cage)[1], "sr": RATE, "rate": 50, "load": "25"}}
    )
    outcome = cli("cage-speed", "a.mat", "--vibration", "case.toml", "--plot", "a.png", "--json")
    figures = [outcome.json[key] for key in ("cage_speed_rpm", "shaft_speed_rpm", "cage_slip_pct")]
    assert figures == pytest.approx([cage, SHAFT, 10], rel=5e-3)
    assert (folder / "a.png").stat().st_size > 10_000
    assert "BPFO" in cli("cage-speed", "a.mat", "--vibration", "case.toml").out


def test_without_a_line_the_command_draws_the_spectra_and_gives_no_number(cli, folder):
    wavfile.write("a.wav", RATE, shaking(None, SHAFT, 0)[1])
    outcome = cli("cage-speed", "a.wav", "--vibration", "case.toml", "--plot", "a.png", "--json")
    assert outcome.code == 1 and "a.wav: No clear line" in outcome.err
    assert "cage_speed_rpm" not in outcome.out and (folder / "a.png").exists()


def test_validate_takes_cage_and_shaft_speed_from_each_record(toy, run_validate, tmp_path):
    chen = {"rollers": 10, "roller_diameter_mm": 9, "pitch_diameter_mm": 43.5}
    for name, shaft, slip in (("a", 2962, 0.15), ("b", 4030, 0.3)):
        cage = rolling_rpm(shaft, bearing=chen) * (1 - slip)
        wavfile.write(tmp_path / f"{name}.wav", RATE, shaking("outer", shaft, cage, bearing=chen)[1])
    table = "shaft_speed_rpm,load_N,trace\n3000,60,a.wav\n4000,60,b.wav\n"
    points = run_validate(table, "--vibration", "--json").json["points"]
    assert [point["shaft_speed_rpm"] for point in points] == pytest.approx([2962, 4030], rel=5e-4)
    assert [point["measured_slip_pct"] for point in points] == pytest.approx([15, 30], abs=0.1)

    without_flag = run_validate(table)
    assert without_flag.code != 0 and "--vibration" in without_flag.err

    wavfile.write(tmp_path / "b.wav", RATE, shaking(None, 4030, 0)[1])
    silent = run_validate(table, "--vibration")
    assert silent.code == 1 and "row 3" in silent.err and "No clear line" in silent.err
