"""Oil properties against their data and the standard relation between them."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq

from bearinglab.bearing import Case
from bearinglab.case.lubricant import OILS, Lubricant


@pytest.mark.parametrize("name", OILS)
def test_an_oil_has_its_six_numbers_at_40_and_100_degrees(name):
    cold, hot = (Lubricant(name=name, temperature_C=celsius) for celsius in (40, 100))
    got = [
        getattr(oil, attribute) * unit
        for attribute, unit in (("kinematic_viscosity", 1e6), ("density", 1), ("pressure_viscosity", 1e9))
        for oil in (cold, hot)
    ]
    assert got == pytest.approx(OILS[name], rel=2e-5)  # the standard's inverse is a fit
    assert cold.viscosity == pytest.approx(1e-6 * OILS[name][0] * OILS[name][2], rel=2e-5)


def z_of(cSt):
    return cSt + 0.7 + math.exp(-1.47 - 1.84 * cSt - 0.51 * cSt**2)


@pytest.mark.parametrize("celsius", [-20, 70, 150, 200])
def test_viscosity_and_its_slope_follow_the_straight_line_of_astm_d341(celsius):
    line = np.polyfit(np.log10([313.15, 373.15]), np.log10(np.log10([z_of(26.7), z_of(5.1)])), 1)

    def viscosity(kelvin):
        z = 10 ** (10 ** np.polyval(line, math.log10(kelvin)))
        return brentq(lambda cSt: z_of(cSt) - z, 0.2, 1e5)

    oil, kelvin = Lubricant(name="mil-l 23699", temperature_C=celsius), celsius + 273.15
    assert 1e6 * oil.kinematic_viscosity == pytest.approx(viscosity(kelvin), rel=3e-4)
    slope = math.log(viscosity(kelvin - 0.5) / viscosity(kelvin + 0.5))
    assert oil.temperature_viscosity == pytest.approx(slope, rel=2e-3)


@pytest.mark.parametrize(
    ("typed", "known"),
    [("MIL-PRF-23699", "MIL-L-23699"), ("mil-prf-7808L", "MIL-L-7808"), ("vg 68", "ISO VG 68")],
)
def test_an_oil_is_known_by_its_other_names(typed, known):
    assert Lubricant(name=typed).viscosity == Lubricant(name=known).viscosity


def test_the_flow_gives_parkers_oil_fraction_unless_that_is_given(chen):
    fed = Case.from_dict(
        {
            "bearing": {"bore_mm": 118, "outer_diameter_mm": 164.5, "width_mm": 24, "pitch_diameter_mm": 144},
            "lubricant": {"flow_l_min": 5},
            "operation": {"inner_speed_rpm": 20000},
        }
    )
    assert 100 * fed.lubricant.oil_fraction == pytest.approx(1e7 * 5000**0.37 / (20000 * 144**1.7))
    assert fed.with_values({"lubricant.oil_fraction": 0.1}).lubricant.oil_fraction == 0.1
    assert fed.with_values({"operation.inner_speed_rpm": 10}).lubricant.oil_fraction == 0.05
