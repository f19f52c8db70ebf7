"""Friction between a roller and its raceways, read from the compiled kernel's own forces."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

from bearinglab.bearing import Case, rate, reference_speed
from bearinglab.case.lubricant import Lubricant
from bearinglab.dynamics import simulate
from bearinglab.dynamics.initial_state import initial_state
from bearinglab.dynamics.integrator import Integrator, evaluate
from bearinglab.dynamics.kernel.arrays import OUTPUTS, Out, Probe, Roller, roller_rows
from bearinglab.dynamics.lubrication import FITTED
from bearinglab.dynamics.model import build_model
from bearinglab.dynamics.states import pure_rolling

SLIP = np.geomspace(1e-3, 30, 100)
# Equal rollers, pressed alike, with no oil in the inlets and one pressure along each.
RIG = {
    **{"operation.radial_load_N": 0, "bearing.roller_scatter_um": 0, "simulation.slices": 1},
    **{"simulation.full_model": True, "lubricant.oil_fraction": 0, "bearing.roughness_um": 0.001},
    **{"lubricant.name": "MIL-L-23699", "lubricant.temperature_C": 60, "operation.inner_speed_rpm": 6500},
}


def friction(chen, pressure_GPa, slips, **changes):
    """The inner raceway's friction coefficient, as on a twin-disc rig: the ring's torque over its normal load."""
    case = chen.with_values(RIG | {key.replace("__", "."): value for key, value in changes.items()})
    model = build_model(case.with_values({"lubricant.rolling_resistance_factor": 0}))
    model = replace(model, p=model.p._replace(spin_lag=0.0, orbit_lag=0.0))
    p, y = model.p, initial_state(model, 0)
    radius = p.roller_radius * (1 - p.roller_radius / p.pitch_radius)
    load = 2 * np.pi * radius * p.contact_length * (1e9 * pressure_GPa) ** 2 / p.modulus
    rollers, found = roller_rows(y, p.rollers), []
    rollers[Roller.RADIAL] = -p.raceway_gap - (load / p.raceway_stiffness) ** 0.9
    creep = roller_rows(evaluate(model, 0.0, y)[1], p.rollers, OUTPUTS)[Probe.INNER_SLIP]
    rolling = rollers[Roller.SPIN] + creep / p.roller_radius
    for slip in slips:
        rollers[Roller.SPIN] = rolling + slip / p.roller_radius
        out = evaluate(model, 0.0, y)[1]
        normal = roller_rows(out, p.rollers, OUTPUTS)[Probe.INNER_LOAD].sum()
        found.append(-out[Out.INNER_TORQUE] / (p.pitch_radius - p.roller_radius) / normal)
    return np.array(found)


@pytest.mark.parametrize(("pressure_GPa", "slope"), [(0.5, 0.008), (0.9, 0.038), (1.2, 0.14)])
def test_the_first_slope_follows_the_pressure(chen, pressure_GPa, slope):
    """The reference has eta = 0.26529 exp(0.036358 (313 - T) + 5.8015 p), and is scaled from a film of 0.45 um."""
    model = build_model(chen.with_values(RIG))
    speed = 6500 * np.pi / 30 * (0.0435**2 - 0.009**2) / (4 * 0.0435)
    film = model.p.inner_film * speed**0.5
    low, high = friction(chen, pressure_GPa, [1e-3, 2e-3])
    assert slope / 1.5 < (high - low) / 1e-3 * film / 0.45e-6 < 1.5 * slope


def test_hot_oil_grips_less_and_no_pressure_passes_the_limiting_shear(chen):
    def top(pressure, **changes):
        return friction(chen, pressure, SLIP[SLIP < 5], **changes).max()

    assert top(0.5, lubricant__temperature_C=120) < top(0.5)
    assert top(0.3) < top(0.5) < top(3)
    assert top(3) == pytest.approx(((0.102 * SLIP - 0.036) * np.exp(-1.547 * SLIP) + 0.036).max(), rel=0.01)


def test_a_fixed_curve_feels_neither(chen):
    slips = SLIP[(SLIP > 0.01) & (SLIP < 5)]
    expected = (0.102 * slips - 0.03) * np.exp(-1.547 * slips) + 0.03
    for pressure, celsius in ((0.3, 40), (2, 150)):
        found = friction(chen, pressure, slips, lubricant__temperature_C=celsius, lubricant__traction_d=0.03)
        assert found == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("film_ratio", [0.05, 0.5, 1, 2, 4])
def test_asperities_carry_aiharas_share_of_the_load(chen, film_ratio):
    oil, slip = Lubricant(name="MIL-L-23699", temperature_C=60), 0.5
    modulus, radius = 208e9 / (1 - 0.3**2), 0.0045 * (1 - 9 / 43.5)
    nominal = 6500 * np.pi / 30 * (0.0435**2 - 0.009**2) / (4 * 0.0435)
    per_length = 2 * np.pi * radius * 1e18 / modulus
    dowson = (
        2.65 * radius * (oil.pressure_viscosity * modulus) ** 0.54 * (per_length / modulus / radius) ** -0.13
    )
    dowson *= (oil.viscosity * (nominal - slip / 2) / modulus / radius) ** 0.7
    dowson /= 1 + 0.254 * (oil.viscosity * oil.temperature_viscosity * nominal**2 / 0.13) ** 0.62
    dry_film = {"lubricant__traction_b_s_m": 0, "lubricant__traction_d": 0}
    [found] = friction(chen, 1, [slip], bearing__roughness_um=1e6 * dowson / film_ratio, **dry_film)
    assert found == pytest.approx(0.1 * np.exp(-1.8 * film_ratio**1.2), rel=0.04)


@pytest.mark.parametrize(("roughness_um", "coefficient"), [(0.0001, 0.02), (5, 0.1)])
def test_micro_slip_fades_on_a_full_film(chen, roughness_um, coefficient):
    """Without an oil supply it is all the rolling resistance. Preload gives every contact the same load."""
    changes = {"operation.inner_speed_rpm": 200, "operation.radial_load_N": 0, "clearance.radial_mm": -0.01}
    changes |= {"bearing.roughness_um": roughness_um, "bearing.roller_scatter_um": 0}
    changes |= {"lubricant.traction_b_s_m": 3}
    changes |= {
        "lubricant.oil_fraction": 0,
        "simulation.settle_revolutions": 0.05,
        "simulation.revolutions": 0.05,
    }
    run, bearing = simulate(chen.with_values(changes)), chen.bearing
    pitch, diameter = bearing.pitch_diameter_mm / 1e3, bearing.roller_diameter_mm / 1e3
    rolling_speed = 200 * np.pi / 30 * (pitch**2 - diameter**2) / (4 * pitch)
    slip = FITTED[2] * bearing.effective_length_mm / bearing.roller_diameter_mm * rolling_speed
    loss = 2 * bearing.rollers * coefficient * run.responses["max_roller_load_N"] * slip
    assert run.power_by_source_W["rolling"] == pytest.approx(loss, rel=0.02)


ENVELOPES = [
    (17, 40, 12),
    (25, 62, 24),
    (30, 62, 16),
    (60, 95, 18),
    (75, 130, 25),
    (100, 180, 46),
    (100, 215, 47),
]
shares = st.floats(0, 1)


def catalogue_case(envelope, speed_share, viscosity_share, top_rpm=None):
    """The speed runs from 30 r/min to `top_rpm` or the reference speed, and the oil from 1 to 500 mm2/s."""
    bearing = dict(zip(("bore_mm", "outer_diameter_mm", "width_mm"), envelope, strict=True))
    case = Case.from_dict({"bearing": bearing})
    capacity, viscosity = rate(case).static_capacity_N, 500**viscosity_share
    top = top_rpm or reference_speed(case.bearing.series, *envelope, capacity)
    name = "MIL-L-7808" if viscosity < 10 else "ISO VG 150"
    celsius = brentq(
        lambda t: 1e6 * Lubricant(name=name, temperature_C=t).kinematic_viscosity - viscosity, 0, 250
    )
    changes = {
        "lubricant.name": name,
        "lubricant.temperature_C": celsius,
        "operation.radial_load_N": 0.05 * capacity,
    }
    return case.with_values(changes | {"operation.inner_speed_rpm": 30 * (top / 30) ** speed_share})


def slips_of(case, seconds):
    """Each roller's slip as a share of pure rolling, and its load, at twenty moments after it has run that long."""
    model = build_model(case)
    integrator, found = Integrator(model, initial_state(model, 0)), []
    for time in np.linspace(seconds / 2, seconds, 20):
        integrator.advance(time)
        states = roller_rows(integrator.work.y, model.p.rollers)
        spin = states[Roller.SPIN] - states[Roller.ORBIT_SPEED]
        loads = roller_rows(integrator.work.out[0], model.p.rollers, OUTPUTS)[Probe.INNER_LOAD]
        found.append([1 - spin / pure_rolling(model.p)[1], loads.copy()])
    return np.moveaxis(found, 1, 0)


@settings(max_examples=24)
@given(st.sampled_from(ENVELOPES), shares, shares)
def test_the_rollers_of_a_preloaded_bearing_roll_at_any_speed_in_any_oil(envelope, speed, viscosity):
    case = catalogue_case(envelope, speed, viscosity)
    preloaded = case.with_values({"clearance.radial_mm": -0.002 * case.bearing.roller_diameter_mm})
    slips, loads = slips_of(preloaded, 0.04)
    assert loads.min() > 0
    assert abs(slips.mean(axis=0)).max() < 0.02


@settings(max_examples=8)
@given(st.sampled_from(ENVELOPES[:4]), shares, shares)
def test_in_a_slow_bearing_with_clearance_loaded_rollers_roll_and_none_spins_backwards(
    envelope, speed, viscosity
):
    slips, loads = slips_of(catalogue_case(envelope, speed, viscosity, top_rpm=300), 0.2)
    assert abs(slips[loads > 0.5 * loads.max()]).max() < 0.02
    # Thick oil in its pocket can stop an unloaded roller, whose play there then blurs its spin.
    assert slips.max() < 1.005
