"""Axial load on the flanges, against statics and the makers' friction."""

import numpy as np
import pytest
from scipy.optimize import brentq, fsolve

from bearinglab import Case, InputError
from bearinglab.dynamics import simulate
from bearinglab.dynamics.model import build_model

SIZES = {"bore_mm": 50, "outer_diameter_mm": 90, "width_mm": 23, "pitch_diameter_mm": 70}
NJ = Case.from_dict(
    {
        "bearing": SIZES
        | {
            "design": "NJ",
            "rollers": 16,
            "roller_diameter_mm": 11,
            "roller_length_mm": 14,
            "effective_length_mm": 14,
        }
        | {"profile": "flat", "roller_scatter_um": 0},
        "clearance": {"radial_mm": 0.02, "end_mm": 0.04},
        "lubricant": {"name": "ISO VG 220", "temperature_C": 40},
        "operation": {"inner_speed_rpm": 300, "radial_load_N": 8000, "axial_load_N": 2000},
        "simulation": {"settle_revolutions": 0.5, "revolutions": 0.5},
    }
)


def statics(radial_N, axial_N):
    """Harris's equilibrium of NJ's rollers at rest, in mm and N. Returns a roller's tilt and thrust by its angle."""
    z, lever = 14 * (np.arange(8) - 3.5) / 8, (11 - 0.2 * 11) / 2
    raceway, flange = (
        35948 * 2 ** (10 / 9) * 14 ** (8 / 9) / 8,
        2 / 3 * 228.57e3 * np.sqrt(lever / np.radians(0.25)),
    )

    def roller(shift, axial, angle):
        def loads(tilt):
            slices = raceway * np.maximum((shift * np.cos(angle) - 0.01) / 2 + z * tilt, 0) ** (10 / 9)
            return slices, flange * max(axial / 2 - lever * tilt, 0) ** 1.5

        tilt = brentq(
            lambda tilt: loads(tilt)[0] @ z - lever * loads(tilt)[1], 0, axial / 2 / lever, xtol=1e-12
        )
        return tilt, loads(tilt)[0].sum(), loads(tilt)[1]

    def unbalanced(x):
        angles = 2 * np.pi * np.arange(16) / 16
        _, pressed, thrust = np.array([roller(x[0], abs(x[1]), angle) for angle in angles]).T
        return pressed @ np.cos(angles) - radial_N, thrust.sum() - axial_N

    ring = fsolve(unbalanced, [0.025, 0.008])
    assert unbalanced(ring) == pytest.approx((0, 0), abs=0.01)
    return lambda angle: roller(*ring, angle)[::2]


def test_flange_loads_and_tilt_agree_with_statics_in_slow_running():
    """The thrust comes on during the run, so the answer is the dynamics' own and not that of the start."""
    ramp = {"time_s": [0, 0.03, 0.25], "axial_load_N": [0, 2000, 2000]}
    history = simulate(NJ.with_values({"operation.event": ramp}), history=True).history.sel(
        time_s=slice(0.1, None)
    )
    for ring in ("inner", "outer"):
        assert history[f"{ring}_flange_load_N"].sum("roller").mean() == pytest.approx(2000, rel=0.01)
    at_rest, last = statics(8000, 2000), history.isel(time_s=-1)
    tilt, thrust = np.array([at_rest(angle) for angle in np.radians(last.roller_angle_deg.values)]).T
    assert thrust.max() > 1.5 * 2000 / 16
    assert last.inner_flange_load_N.values == pytest.approx(thrust, abs=0.02 * thrust.max())
    carrying = thrust > 0.05 * thrust.max()
    assert last.tilt_mrad.values[carrying] == pytest.approx(1e3 * tilt[carrying], rel=0.03)


def test_a_run_starts_in_that_equilibrium_and_an_nup_mirrors_it():
    brief = {"simulation.settle_revolutions": 0, "simulation.revolutions": 0.05}
    pushed = simulate(NJ.with_values(brief), history=True)
    pulled = simulate(
        NJ.with_values(brief | {"bearing.design": "NUP", "operation.axial_load_N": -2000}), history=True
    )
    assert pushed.responses["max_flange_load_N"] == pytest.approx(statics(8000, 2000)(0)[1], rel=0.03)
    for name in ("ring_z_um", "tilt_mrad"):
        assert pulled.history[name].mean() == pytest.approx(-float(pushed.history[name].mean()), rel=0.02)
    assert pushed.history.ring_z_um.min() > 40


@pytest.mark.parametrize(
    ("sizes", "speed"), [((30, 62, 16), 6000), ((60, 110, 28), 3000), ((120, 260, 55), 1500)]
)
def test_the_friction_that_thrust_adds_lies_in_the_makers_range(sizes, speed):
    bore, outside, width = sizes
    radial = 8 * bore * width
    case = Case.from_dict(
        {
            "bearing": {"design": "NJ", "bore_mm": bore, "outer_diameter_mm": outside, "width_mm": width},
            "lubricant": {"name": "ISO VG 68", "temperature_C": 70},
            "operation": {"inner_speed_rpm": speed, "radial_load_N": radial},
            "simulation": {"settle_revolutions": 3, "revolutions": 5},
        }
    )
    without, loaded = (
        simulate(case.with_values({"operation.axial_load_N": a})).responses for a in (0, radial / 4)
    )
    mean = (bore + outside) / 2
    f2 = (loaded["power_loss_W"] - without["power_loss_W"]) / (radial / 4 * mean / 1e3 * speed * np.pi / 30)
    assert 0.0005 < f2 < 0.025  # Schaeffler's chart
    assert f2 == pytest.approx(0.16 * mean**-0.1 * 0.02, rel=0.25)  # SKF's term on a full film
    assert loaded["flange_heat_W"] == pytest.approx(
        loaded["power_loss_W"] - without["power_loss_W"], rel=0.25
    )
    assert abs(loaded["energy_residual_pct"]) < 0.1


def test_a_bearing_without_thrust_has_no_axial_states_and_runs_as_an_nu():
    free = NJ.with_values({"operation.axial_load_N": 0, "operation.inner_speed_rpm": 5000})
    assert build_model(NJ).states - build_model(free).states == 2 * 16 + 2
    assert simulate(free) == simulate(free.with_values({"bearing.design": "NU"}))


def test_an_nj_ring_that_is_let_go_stays_within_its_play_and_takes_the_thrust_again():
    event = {"time_s": [0, 0.01, 0.01, 0.2, 0.21, 0.25], "axial_load_N": [3000, 3000, 0, 0, 1000, 1000]}
    run = simulate(
        NJ.with_values({"operation.event": event, "operation.inner_speed_rpm": 3000}), history=True
    )
    assert run.history.event_flange_heat_W[-1] == pytest.approx(
        float(run.history.event_flange_heat_W[0]) / 3, rel=0.1
    )
    assert run.history.ring_z_um.min() > -45
    assert abs(run.responses["energy_residual_pct"]) < 0.1


def test_what_the_flanges_cannot_take_is_refused_or_warned_of():
    backwards = {"time_s": [0, 2], "axial_load_N": [100, -5]}
    for changes, words in (
        ({"simulation.slices": 1}, "simulation.slices: an axial load"),
        ({"operation.event": backwards}, "axial load at 2 s: an NJ bearing carries an axial load one way"),
        (
            {"operation.event": backwards, "operation.axial_load_N": 0, "bearing.design": "NU"},
            "at 0 s: an NU",
        ),
    ):
        with pytest.raises(InputError, match=words):
            simulate(NJ.with_values(changes))
    brief = NJ.with_values({"simulation.settle_revolutions": 0, "simulation.revolutions": 0.01})
    for load, warned in ((3200, False), (3300, True)):
        warnings = simulate(brief.with_values({"operation.axial_load_N": load})).warnings
        assert any("times the radial load" in warning for warning in warnings) == warned
