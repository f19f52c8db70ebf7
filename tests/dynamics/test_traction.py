"""Traction against a thermal Newtonian film of MIL-L-23699, worked out by hand from published constants."""

import numpy as np
import pytest
from numpy_laws import gupta, traction_over_slip

from bearinglab.case.lubricant import Lubricant
from bearinglab.dynamics import simulate
from bearinglab.dynamics.lubrication import FITTED

FILM = 0.45e-6
SLIP = np.geomspace(1e-3, 30, 200)


def curve(pressure_GPa, **oil):
    oil = Lubricant(**{"name": "MIL-L-23699", "temperature_C": 60} | oil)
    return SLIP * traction_over_slip(oil, SLIP, 1e9 * pressure_GPa, FILM)


@pytest.mark.parametrize(("pressure_GPa", "slope"), [(0.5, 0.008), (0.9, 0.038), (1.2, 0.14)])
def test_the_first_slope_follows_the_pressure(pressure_GPa, slope):
    """The reference has eta = 0.26529 exp(0.036358 (313 - T) + 5.8015 p); the model knows only the oil's data sheet."""
    found = curve(pressure_GPa)[0] / SLIP[0]
    assert slope / 1.5 < found < 1.5 * slope


def test_hot_oil_grips_less_and_no_pressure_passes_the_limiting_shear():
    assert curve(0.9, temperature_C=120).max() < curve(0.9).max()
    assert curve(0.4).max() < curve(0.9).max() < curve(3).max()
    assert curve(3).max() == pytest.approx(gupta(Lubricant(), SLIP).max(), rel=0.01)


def test_a_given_curve_feels_neither():
    expected = (0.102 * SLIP - 0.03) * np.exp(-1.547 * SLIP) + 0.03
    for pressure, celsius in ((0.3, 40), (2, 150)):
        assert curve(pressure, temperature_C=celsius, traction_d=0.03) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(("roughness_um", "friction"), [(0.0001, 0.05), (0.5, 0.1)])
def test_micro_slip_loses_its_share_of_the_load_on_a_full_film_and_on_asperities(
    chen, roughness_um, friction
):
    """Without an oil supply it is all the rolling resistance. Preload gives every contact the same load."""
    changes = {"operation.inner_speed_rpm": 200, "operation.radial_load_N": 0, "clearance.radial_mm": -0.01}
    changes |= {"bearing.roughness_um": roughness_um, "bearing.roller_scatter_um": 0}
    changes |= {"lubricant.traction_b_s_m": 3}
    changes |= {"lubricant.oil_fraction": 0, "simulation.settle_revolutions": 1, "simulation.revolutions": 1}
    run, bearing = simulate(chen.with_values(changes)), chen.bearing
    pitch, diameter = bearing.pitch_diameter_mm / 1e3, bearing.roller_diameter_mm / 1e3
    rolling_speed = 200 * np.pi / 30 * (pitch**2 - diameter**2) / (4 * pitch)
    slip = FITTED[2] * bearing.effective_length_mm / bearing.roller_diameter_mm
    force = slip * friction * run.responses["max_roller_load_N"]
    contacts = 2 * bearing.rollers
    assert run.power_by_source_W["rolling"] == pytest.approx(contacts * 2 * force * rolling_speed, rel=0.02)
