"""Whole runs: skidding, and the trends that tests of real bearings show."""

import numpy as np
import pytest

from bearinglab.dynamics import simulate


def short_run(case, load, speed=12000, settle=30, **changes):
    keys = {name.replace("__", "."): value for name, value in changes.items()}
    keys |= {"operation.radial_load_N": load, "operation.inner_speed_rpm": speed}
    return simulate(
        case.with_values({"simulation.settle_revolutions": settle, "simulation.revolutions": 15} | keys)
    )


def slip(*arguments, **changes):
    return short_run(*arguments, **changes).responses["cage_slip_pct"]


def test_a_loaded_cage_turns_at_its_pure_rolling_speed(chen):
    run = short_run(chen, 3000)
    assert run.responses["cage_speed_rpm"] == pytest.approx(12000 / 2 * (1 - 9 / 43.5), rel=0.02)
    assert run.status == "settled"


def test_a_lightly_loaded_cage_skids_unless_every_roller_is_preloaded(chen):
    assert slip(chen, 25) > 10
    assert abs(slip(chen, 25, clearance__radial_mm=-0.01, lubricant__traction_d=0.036)) < 0.1
    # At 0.9 GPa the oil grips less than the fixed curve does, and the cage creeps.
    assert abs(slip(chen, 25, clearance__radial_mm=-0.01)) < 0.5


def test_two_lobes_that_pinch_the_rollers_stop_the_skidding(chen):
    def lobed(height_um):
        return slip(chen, 25, 24000, 150, bearing__outer_lobes=2, bearing__outer_lobe_um=height_um)

    # The clearance is 20 um, and the lobes take their height from it on two sides.
    assert lobed(10) > 30
    assert abs(lobed(40)) < 2


def test_at_light_load_slip_rises_with_speed_and_with_oil(chen):
    slow, middle, fast = (slip(chen, 60, speed, speed / 400) for speed in (6000, 12000, 24000))
    assert slow < middle < fast
    assert slip(chen, 60, lubricant__oil_fraction=0.002) < slip(chen, 60, lubricant__oil_fraction=0.02)


def test_a_roller_guided_cage_slips_less_than_one_on_the_fixed_ring(chen):
    assert slip(chen, 60, cage__guidance="roller") < slip(chen, 60)
    assert slip(chen, 300, settle=200, cage__guidance="roller") < slip(chen, 300, settle=200)


def test_the_advice_on_settling_is_enough(chen):
    first = short_run(chen, 25, 24000, 60, simulation__slices=1)
    assert first.status == "unsettled"
    advised = float(first.warnings[0].rstrip(".").split()[-1])
    assert 100 < advised < 1000
    assert short_run(chen, 25, 24000, advised, simulation__slices=1).settled


def test_counter_rotation_that_holds_the_cage_still_gives_finite_responses(chen):
    run = short_run(chen, 1300, 10500, 2, operation__outer_speed_rpm=-10500 * 34.5 / 52.5)
    assert abs(run.responses["cage_speed_rpm"]) < 50
    assert np.isfinite(list(run.responses.values())).all()


def test_reversing_the_speed_mirrors_the_result(chen):
    forward, backward = (
        short_run(chen, 1300, speed, simulation__revolutions=100).responses for speed in (24000, -24000)
    )
    assert backward["cage_speed_rpm"] == pytest.approx(-forward["cage_speed_rpm"], rel=1e-3)
    assert backward["power_loss_W"] == pytest.approx(forward["power_loss_W"], rel=0.02)


def test_a_heavy_unbalance_whirls_the_cage_at_its_own_speed(chen):
    run = short_run(chen, 1300, 24000, cage__unbalance_g_mm=60)
    assert run.orbit_type == "forward whirl"
    assert run.responses["whirl_speed_ratio"] == pytest.approx(1, abs=0.02)
    spin = run.responses["cage_speed_rpm"] * np.pi / 30
    assert run.responses["land_force_N"] == pytest.approx(60e-6 * spin**2, rel=0.15)


def test_the_cage_follows_a_run_up_and_a_fluctuation(chen):
    changes = {
        "clearance.pocket_mm": 0.1,  # the cage's speed jumps as it rattles in this play
        "operation.run_up_s": 0.05,
        "operation.start_speed_pct": 50,
        "operation.speed_fluctuation_pct": 2,
        "operation.fluctuation_Hz": 40,
        "simulation.settle_revolutions": 0,
        "simulation.revolutions": 30,
    }
    run = simulate(chen.with_values(changes), history=True)
    t = run.history.time_s.to_numpy()
    shaft = 24000 * np.minimum(0.5 + 10 * t, 1) * (1 + 0.02 * np.sin(2 * np.pi * 40 * t))
    assert run.history.inner_speed_rpm.to_numpy() == pytest.approx(shaft, rel=1e-5)
    assert run.history.cage_speed_rpm.to_numpy() == pytest.approx(shaft / 2 * (1 - 9 / 43.5), rel=0.08)
    assert "run-up" in run.warnings[0]
