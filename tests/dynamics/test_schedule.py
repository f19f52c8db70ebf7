"""Runs that choose their own length, their convergence, and the mass scaling that lengthens their steps."""

import numpy as np
import pytest

from bearinglab import Case
from bearinglab.dynamics import simulate
from bearinglab.dynamics.schedule import blocks_needed
from bearinglab.files import load_case

MAIN = ("impact_force_N", "whirl_deviation_ratio", "power_loss_W")
MEANS = (*MAIN, "cage_slip_pct", "land_force_N")


def means_of(runs, names=MEANS):
    return {name: np.mean([run.responses[name] for run in runs]) for name in names}


def mean_responses(case, changes, seeds):
    return means_of(responses(case, changes, seeds)[1])


@pytest.fixture(scope="module")
def own_length(chen):
    """Twelve runs with the default settings, which serve every test that needs one."""
    return responses(chen, {}, range(12))


def responses(case, changes, seeds):
    runs = [simulate(case.with_values(changes | {"simulation.seed": seed})) for seed in seeds]
    return np.array([[run.responses[name] for name in MAIN] for run in runs]), runs


@pytest.mark.parametrize("variation", [0.05, 0.15, 0.3])
def test_the_rule_for_stopping_does_not_bias_the_mean_of_skewed_peaks(variation):
    """Block maxima follow Gumbel's law, in which a low mean tends to come with a low spread."""
    random, means = np.random.default_rng(0), []
    scale = variation * np.sqrt(6) / np.pi
    for _ in range(2000):
        peaks, count, needed = random.gumbel(1 - np.euler_gamma * scale, scale, 200), 0, 6
        while count < needed:
            count = needed
            error = 100 * peaks[:count].std(ddof=1) / np.sqrt(count) / peaks[:count].mean()
            needed = min(blocks_needed(count, error, 2.0), len(peaks))
        means.append(peaks[:count].mean())
    assert np.mean(means) == pytest.approx(1, abs=0.004)


def test_runs_that_stop_themselves_agree_with_long_ones_within_their_errors(chen, own_length):
    own, runs = own_length
    long, _ = responses(chen, {"simulation.settle_revolutions": 30, "simulation.revolutions": 200}, range(12))
    assert own.mean(axis=0) == pytest.approx(long.mean(axis=0), rel=0.02)
    stated = np.mean([run.standard_errors_pct["impact_force_N"] for run in runs])
    assert 100 * np.std(own[:, 0] / long[:, 0]) < 2 * stated


def test_mean_responses_have_converged_and_a_finer_precision_lengthens_the_run(chen, own_length):
    names, usual = (*MEANS, "smearing_W_mm2"), own_length[1]
    _, long = responses(chen, {"simulation.precision_pct": 0.7}, [0, 1])
    for fine, run in zip(long, usual, strict=False):
        assert fine.revolutions >= max(600, 2 * run.revolutions)
        assert max(fine.standard_errors_pct.values()) <= 0.7
    _, short_steps = responses(chen, {"simulation.tolerance": 0.1}, range(8, 14))
    _, thin_slices = responses(chen, {"simulation.slices": 16}, range(16, 22))
    for runs in (long, short_steps, thin_slices):
        assert means_of(runs, names) == pytest.approx(means_of(usual, names), rel=0.05)


def test_a_light_cage_on_a_thin_land_film_has_converged_too():
    """The film's damping is then the stiffest part of the equations, and sets the step."""
    sizes = {"bore_mm": 15, "outer_diameter_mm": 35, "width_mm": 11, "pitch_diameter_mm": 27.3}
    case = Case.from_dict(
        {
            "bearing": sizes | {"rollers": 17, "roller_diameter_mm": 4.78, "roller_length_mm": 9.1},
            "operation": {"inner_speed_rpm": 26000, "radial_load_N": 1250},
            "simulation": {"settle_revolutions": 4, "revolutions": 40, "slices": 2},
        }
    )
    usual, fine = (mean_responses(case, {"simulation.tolerance": share}, range(24)) for share in (1, 0.01))
    assert usual == pytest.approx(fine, rel=0.05)


def test_slow_rollers_do_not_bounce_on_their_own_errors(examples):
    case = load_case(examples / "nu215.toml", ["simulation.settle_revolutions=4", "simulation.revolutions=4"])
    usual, fine = (simulate(case.with_values({"simulation.tolerance": share})) for share in (1, 0.1))
    assert min(usual.power_by_source_W.values()) > 0
    assert usual.power_by_source_W["rolling"] == pytest.approx(fine.power_by_source_W["rolling"], rel=0.01)


def test_a_skidding_cage_lengthens_the_run(chen, own_length):
    usual = own_length[1][0]
    skidding = simulate(chen.with_values({"operation.radial_load_N": 25, "simulation.precision_pct": 5}))
    assert skidding.settled
    assert skidding.settle_revolutions > 5 * usual.settle_revolutions


def test_given_lengths_are_kept(chen):
    run = simulate(chen.with_values({"simulation.settle_revolutions": 3, "simulation.revolutions": 7.5}))
    assert (run.settle_revolutions, run.revolutions) == (3, 7.5)


def test_mass_scaling_saves_steps_and_keeps_the_responses(examples):
    case = load_case(
        examples / "nu215.toml", ["simulation.settle_revolutions=10", "simulation.revolutions=150"]
    )
    (fast, fast_runs), (full, full_runs) = (
        responses(case, {"simulation.full_model": on}, range(3)) for on in (False, True)
    )
    # Three standard errors of the difference; benchmarks/speed.py has the runs for a closer look.
    noise = 3 * np.sqrt(2 / 3) * np.array([*full_runs[0].standard_errors_pct.values()]) / 100
    assert (abs(fast.mean(axis=0) / full.mean(axis=0) - 1) < np.maximum(noise, 0.01)).all()
    assert fast_runs[0].steps < full_runs[0].steps / 3


def test_mass_scaling_keeps_the_slip_and_the_blows_of_rollers_that_thick_oil_grips_hard():
    case = Case.from_dict(
        {
            "bearing": {"bore_mm": 50, "outer_diameter_mm": 110, "width_mm": 27},
            "lubricant": {"name": "ISO VG 68", "temperature_C": 60},
            "operation": {"inner_speed_rpm": 1500, "radial_load_N": 8000},
            "simulation": {"settle_revolutions": 5, "revolutions": 150},
        }
    )
    fast, full = (simulate(case.with_values({"simulation.full_model": on})) for on in (False, True))
    for name, within in (("cage_slip_pct", 0.03), ("power_loss_W", 0.005), ("impact_force_N", 0.1)):
        assert fast.responses[name] == pytest.approx(full.responses[name], rel=within)
    assert fast.steps < full.steps / 4


def test_a_crawling_bearing_and_one_in_cold_thick_oil_do_not_stall(chen):
    cold = Case.from_dict(
        {
            "bearing": {"bore_mm": 15, "outer_diameter_mm": 35, "width_mm": 11},
            "lubricant": {"name": "ISO VG 320", "temperature_C": 0},
            "operation": {"inner_speed_rpm": 1500, "radial_load_N": 1000},
        }
    )
    for case in (chen.with_values({"operation.inner_speed_rpm": 30}), cold):
        run = simulate(case.with_values({"simulation.settle_revolutions": 0, "simulation.revolutions": 1}))
        assert run.steps < case.simulation.max_steps_per_revolution / 5
        assert abs(run.responses["energy_residual_pct"]) < 1


@pytest.mark.parametrize("seed", range(8))
def test_a_stiff_film_on_an_inner_land_does_not_drive_cage_and_ring_apart(examples, seed):
    """A lightly loaded ring rattles, and squeezes the film hard."""
    changes = {"cage.guidance": "inner", "cage.land_diameter_mm": 94.5, "simulation.seed": seed}
    changes |= {"operation.radial_load_N": 200, "operation.inner_speed_rpm": 3000}
    changes |= {"simulation.settle_revolutions": 0, "simulation.revolutions": 25}
    changes |= {"simulation.max_steps_per_revolution": 3000}
    case = load_case(examples / "nu215.toml").with_values(changes)
    assert (
        simulate(case).responses["whirl_radius_mm"] < case.clearance.guide_mm / 2 + case.clearance.radial_mm
    )
