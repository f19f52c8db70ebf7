"""Each signal is built from a known phase, which is the expected value."""

import contextlib

import numpy as np
import pytest

from bearinglab import ComputationError, InputError
from bearinglab.validation import measure_cage_speed

RPM = 9498.0
HZ = RPM / 60


def phase_of(rng, turns, per_turn, ramp=0.0, jitter=0.0):
    """Times, turns and the share of the record gone by. With a ramp, speed runs from 1 - ramp to 1 + ramp."""
    count = int(turns * per_turn)
    share = (np.arange(count) + jitter * rng.uniform(-1, 1, count)) / count
    return share * turns / HZ, turns * (share + ramp * (share**2 - share)) + rng.random(), share


def track(seed=0, turns=30, per_turn=20, noise=0.07, drift=1.0, gap=(0.4, 0.5), lose=0.0, **clock):
    rng = np.random.default_rng(seed)
    time, phase, share = phase_of(rng, turns, per_turn, **clock)
    xy = np.column_stack([np.cos(2 * np.pi * phase), np.sin(2 * np.pi * phase)])
    xy += 50 + noise * rng.normal(size=xy.shape) + drift * (share + 0.3 * np.sin(5 * share))[:, None]
    keep = ((share <= gap[0]) | (share >= gap[1])) & (rng.random(len(time)) >= lose)
    return time[keep], xy[keep]


def pulses(seed=0, turns=30, per_turn=200.37, each=1, duty=0.05, miss=0.0, spikes=0, height=1.0, **clock):
    rng = np.random.default_rng(seed)
    time, phase, share = phase_of(rng, turns, per_turn, **clock)
    present = rng.random(each * (turns + 2)) >= miss
    volts = height * ((each * phase) % 1 < duty) * present[(each * phase).astype(int)]
    volts += 0.07 * rng.normal(size=len(time)) + 0.3 * share
    volts[rng.integers(0, len(time), spikes)] += 4
    return time, volts


def write(path, heading, *columns):
    np.savetxt(path, np.column_stack(columns), delimiter=",", header=heading, comments="", fmt="%.12g")
    return path


@pytest.mark.parametrize("coordinates", [0, slice(None)], ids=["x", "x and y"])
@pytest.mark.parametrize(
    "flaw",
    [{}, {"per_turn": 6.3}, {"drift": 10}, {"gap": (0.3, 0.6)}, {"jitter": 0.45, "lose": 0.3}],
    ids=str,
)
def test_thirty_noisy_turns_give_the_speed_within_a_tenth_of_a_percent(flaw, coordinates):
    for seed in range(2):
        time, xy = track(seed, **flaw)
        result = measure_cage_speed(time, xy[:, coordinates])
        assert result.cage_speed_rpm == pytest.approx(RPM, rel=1e-3)
        assert (result.method, result.steady, result.warnings) == ("wave", True, ())


def test_the_uncertainty_matches_the_real_scatter():
    results = [measure_cage_speed(time, xy[:, 0]) for time, xy in map(track, range(60))]
    scores = [(result.cage_speed_rpm - RPM) / result.uncertainty_rpm for result in results]
    assert 0.7 < np.sqrt(np.mean(np.square(scores))) < 1.3
    assert sum(low < RPM < high for low, high in (result.ci95_rpm for result in results)) >= 52


def test_the_uncertainty_is_near_the_cramer_rao_bound():
    time, xy = track(gap=(0, 0))
    bound = 60 * np.sqrt(24 / len(time)) * 0.07 / (2 * np.pi * time[-1])
    assert 0.9 * bound < measure_cage_speed(time, xy[:, 0]).uncertainty_rpm < 1.4 * bound


@pytest.mark.parametrize("mark", [np.nan, 0.0])
def test_lost_frames_may_be_empty_or_zero(mark):
    time, xy = track()
    xy[np.random.default_rng(1).random(len(time)) < 0.05] = mark
    assert measure_cage_speed(time, xy).cage_speed_rpm == pytest.approx(RPM, rel=1e-3)


@pytest.mark.parametrize("coordinates", [0, slice(None)], ids=["x", "x and y"])
def test_a_long_stretch_of_zeros_is_no_pulse_and_no_wave(coordinates):
    time, xy = track(gap=(0, 0))
    xy[200:400] = 0
    assert measure_cage_speed(time, xy[:, coordinates]).cage_speed_rpm == pytest.approx(RPM, rel=1e-3)


def test_zeros_as_regular_as_pulses_are_ambiguous_so_both_speeds_are_named():
    time, xy = track(gap=(0, 0), noise=0.001, drift=0)
    xy[::7] = 0
    assert "9498" in measure_cage_speed(time, xy[:, 0]).warnings[0]


@pytest.mark.parametrize("coordinates", [0, 1, slice(None)], ids=["x", "y", "x and y"])
def test_a_mark_that_is_hidden_for_half_of_each_turn(coordinates):
    time, xy = track(drift=0.1)
    seen = xy[:, 1] > 50
    result = measure_cage_speed(time[seen], xy[seen, coordinates])
    assert result.cage_speed_rpm == pytest.approx(RPM, rel=1e-3)


def test_no_turn_is_miscounted_across_a_gap_in_a_wandering_speed():
    for seed in range(5):
        rng = np.random.default_rng(seed)
        time, phase, share = phase_of(rng, 30, 20)
        x = np.cos(2 * np.pi * (phase + 0.1 * np.sin(6 * np.pi * share))) + 0.07 * rng.normal(size=len(time))
        keep = (share < 0.4) | (share > 0.5)
        # One turn more or less in 30 would be 3.3 %.
        assert measure_cage_speed(time[keep], x[keep]).cage_speed_rpm == pytest.approx(RPM, rel=0.01)


@pytest.mark.parametrize(
    "kind",
    [{}, {"each": 4}, {"duty": 0.5}, {"duty": 0.9}, {"height": -1.0}, {"miss": 0.1}, {"spikes": 3}],
    ids=str,
)
def test_a_pulse_train_gives_the_speed_within_a_tenth_of_a_percent(kind):
    for seed in range(3):
        result = measure_cage_speed(*pulses(seed, **kind), pulses_per_turn=kind.get("each", 1))
        assert result.cage_speed_rpm == pytest.approx(RPM, rel=1e-3)


def test_pulse_times_with_one_lost_and_one_stray():
    times = np.arange(60) / (2 * HZ) + 1e-6 * np.random.default_rng(0).normal(size=60)
    times = np.sort(np.r_[np.delete(times, 20), times[40] + 0.2 / HZ])
    assert measure_cage_speed(times, pulses_per_turn=2).cage_speed_rpm == pytest.approx(RPM, rel=1e-4)


@pytest.mark.parametrize(("hertz", "size"), [(50, 0.5), (400, 0.3)], ids=["mains hum", "shaft runout"])
def test_pulses_are_found_on_a_wave(hertz, size):
    time, volts = pulses()
    result = measure_cage_speed(time, volts + size * np.sin(2 * np.pi * hertz * time))
    assert result.cage_speed_rpm == pytest.approx(RPM, rel=1e-3)
    assert "ride on a wave" in result.warnings[0]


@pytest.mark.parametrize("burst", [(0, 0.01), (0, 0.02, 0.04, 0.06)])
def test_a_trigger_that_bounces_counts_once(burst):
    result = measure_cage_speed(np.add.outer(np.arange(40), burst).ravel() / HZ)
    assert result.cage_speed_rpm == pytest.approx(RPM) and "bounce" in result.warnings[0]


def test_a_random_walk_never_passes_without_a_warning():
    for seed in range(6):
        with contextlib.suppress(ComputationError):
            walk = np.random.default_rng(seed).normal(size=600).cumsum()
            assert measure_cage_speed(np.arange(600) / 1000, walk).warnings


@pytest.mark.parametrize("record", [track, pulses])
@pytest.mark.parametrize("ramp", [0.7, -0.7])
def test_a_run_up_is_followed(record, ramp):
    result = measure_cage_speed(*record(turns=100, ramp=ramp))
    true = RPM * (1 + ramp * (2 * result.time_s * HZ / 100 - 1))
    assert result.speed_rpm == pytest.approx(true, rel=0.01)
    assert np.ptp(result.speed_rpm) > 1.2 * RPM
    assert result.cage_speed_rpm == pytest.approx(RPM, rel=2e-3)
    assert not result.steady and "not steady" in result.warnings[-1]


@pytest.mark.parametrize("turns", [2, 4, 7])
def test_few_turns_are_measured_with_a_warning(turns):
    result = measure_cage_speed(*track(turns=turns, gap=(0, 0), drift=0.1))
    assert result.cage_speed_rpm == pytest.approx(RPM, rel=0.02)
    assert "Too few turns" in result.warnings[0]


def test_coarse_sampling_warns_of_aliasing():
    assert "aliasing" in measure_cage_speed(*track(per_turn=2.7)).warnings[0]


def test_the_shaft_speed_exposes_an_alias_that_looks_sound():
    time, xy = track(turns=300, per_turn=1.1, gap=(0, 0))
    assert measure_cage_speed(time, xy).cage_speed_rpm == pytest.approx(0.1 * RPM, rel=1e-3)
    warning, too_slow = measure_cage_speed(time, xy, shaft_speed_rpm=24000).warnings
    assert "aliasing" in warning and "9498" in warning and "stalled" in too_slow


@pytest.mark.parametrize("seed", range(3))
def test_noise_a_constant_and_a_slope_have_no_speed(seed):
    time = np.arange(600) / 1000
    for signal in (np.random.default_rng(seed).normal(size=600), np.full(600, float(seed)), time * seed):
        with pytest.raises(ComputationError, match="No rotation"):
            measure_cage_speed(time, signal)


@pytest.mark.parametrize(
    ("time", "signal", "message"),
    [
        (np.arange(5), np.ones(5), "at least 12"),
        (np.arange(20), np.ones(19), "a row for each"),
        (np.arange(20)[::-1], np.ones(20), "must increase"),
    ],
)
def test_impossible_records_are_refused(time, signal, message):
    with pytest.raises(InputError, match=message):
        measure_cage_speed(time, signal)


@pytest.mark.parametrize(
    ("heading", "scale", "flags"),
    [
        ("t,x,y", 1, ["--time", "t", "--signal", "x"]),
        ("Time (ms),x_px,y_px", 1e3, []),
        ("n,a,b", 20 * HZ, ["--frame", "n", "--rate", 20 * HZ, "--signal", "a,b"]),
        ("frame,x,y", 20 * HZ, ["--rate", 20 * HZ, "--signal", "x", "--signal", "y"]),
    ],
)
def test_the_command_reads_time_or_frames(cli, tmp_path, heading, scale, flags):
    time, xy = track()
    result = cli("cage-speed", write(tmp_path / "t.csv", heading, scale * time, xy), *flags, "--json").json
    assert result["cage_speed_rpm"] == pytest.approx(RPM, rel=1e-3)
    assert 0 < result["uncertainty_rpm"] < 5


def test_the_command_writes_a_run_up(cli, tmp_path):
    trace = write(tmp_path / "t.csv", "time_s,$v$", *pulses(turns=100, ramp=0.5))
    outcome = cli("cage-speed", trace, "--out", tmp_path / "speed.csv", "--plot", tmp_path / "speed.png")
    time, speed, _ = np.loadtxt(tmp_path / "speed.csv", delimiter=",", skiprows=1).T
    assert speed == pytest.approx(RPM * (0.5 + time * HZ / 100), rel=5e-3)
    assert (tmp_path / "speed.png").read_bytes().startswith(b"\x89PNG")
    assert "speed (r/min)" in outcome.out and "not steady" in outcome.err


def test_a_list_of_times_is_pulses_only_when_said_so(cli, tmp_path):
    trace = write(tmp_path / "t.csv", "time_s", np.arange(40) / HZ)
    assert "--pulse-times" in cli("cage-speed", trace).err
    assert cli("cage-speed", trace, "--pulse-times", "--json").json["cage_speed_rpm"] == pytest.approx(RPM)


@pytest.mark.parametrize(
    ("heading", "flags", "message"),
    [
        ("frame,x,y", ["--time", "frame"], "--rate"),
        ("frame,x,y", ["--rate", "nan"], "--rate"),
        ("time,x,y", ["--rate", "100"], "--frame"),
        ("time,x,torque", [], "--signal"),
        ("time (mm),x,y", [], "not a unit of time"),
        ("time,x,y", ["--signal", "time"], "different columns"),
        ("time,x,y", ["--shaft-rpm", "inf"], "shaft speed"),
    ],
)
def test_a_doubtful_layout_is_refused(cli, tmp_path, heading, flags, message):
    outcome = cli("cage-speed", write(tmp_path / "t.csv", heading, *track()), *flags)
    assert outcome.code == 2 and message in outcome.err


def test_an_empty_column_is_named(cli, tmp_path):
    time, xy = track()
    outcome = cli("cage-speed", write(tmp_path / "t.csv", "time,x,y", time, xy * (1, np.nan)))
    assert outcome.code == 2 and "column 'y': is empty" in outcome.err


def test_time_that_steps_back_is_named_by_row(cli, tmp_path):
    time, xy = track()
    time[10] = time[9]
    outcome = cli("cage-speed", write(tmp_path / "t.csv", "time,x,y", time, xy))
    assert outcome.code == 2 and "row 12" in outcome.err
