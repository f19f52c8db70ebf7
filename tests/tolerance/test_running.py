import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_bvp

from bearinglab import InputError
from bearinglab.case.materials import MATERIALS, STEEL
from bearinglab.case.rings import ThickRing
from bearinglab.case.service import Service
from bearinglab.tolerance import (
    Mounting,
    TolerancePlan,
    clearance_changes,
    made_clearances,
    running_clearances,
)


def solve_ring(ring, speed, inside_pressure, outside_pressure):
    """Growth of both diameters, by integrating equilibrium and Hooke's law numerically."""
    modulus, nu, scale = ring.material.youngs_modulus, ring.material.poisson_ratio, ring.outside / 2
    spin = 1e6 * ring.material.density * (speed * scale) ** 2 / modulus

    def slopes(r, y):  # Displacement and radial stress, in millionths of the radius and the modulus.
        hoop = y[0] / r + nu * y[1]
        return [y[1] - nu * hoop, (hoop - y[1]) / r - spin * r]

    def ends(a, b):
        return [a[1] + 1e6 * inside_pressure / modulus, b[1] + 1e6 * outside_pressure / modulus]

    r = np.linspace(ring.inside / ring.outside, 1, 30)
    return 2e-6 * scale * solve_bvp(slopes, ends, r, np.zeros((2, 30)), tol=1e-6).y[0, [0, -1]]


@pytest.mark.parametrize("loads", [(2500, 0, 0), (0, 2e7, 0), (0, 0, 2e7)])
def test_rings_grow_as_the_differential_equations_say(loads):
    ring, (speed, inside, outside) = ThickRing(0.02, 0.06, MATERIALS["aluminium"]), loads
    ours = [
        ring.free_growth(at, speed, 0)
        + inside * ring.per_inside_pressure(at)
        + outside * ring.per_outside_pressure(at)
        for at in (0.02, 0.06)
    ]
    assert ours == pytest.approx(solve_ring(ring, *loads), rel=1e-5)


def test_a_solid_steel_shaft_takes_bore_over_raceway_of_its_interference(chen):
    changes = clearance_changes(chen, Mounting(shaft_interference_mm=0.01))
    assert changes["radial"]["shaft_fit"] == pytest.approx(-0.01 * 27 / 34.5)
    assert changes["guide"]["shaft_fit"] == changes["pocket"]["shaft_fit"] == 0


def test_hollow_shaft_and_steel_housing_follow_the_catalogue_formulas(chen):
    mounting = Mounting(
        shaft_interference_mm=0.01, shaft_bore_mm=18, housing_interference_mm=0.02, housing_diameter_mm=80
    )
    k, k0, h, h0 = 27 / 34.5, 18 / 27, 52.5 / 60, 60 / 80
    changes = clearance_changes(chen, mounting)
    assert changes["radial"]["shaft_fit"] == pytest.approx(-0.01 * k * (1 - k0**2) / (1 - k**2 * k0**2))
    assert changes["radial"]["housing_fit"] == pytest.approx(-0.02 * h * (1 - h0**2) / (1 - h**2 * h0**2))
    assert changes["guide"]["housing_fit"] == pytest.approx(changes["radial"]["housing_fit"])


def test_a_hotter_inner_ring_takes_its_expansion_of_the_outer_raceway(chen):
    changes = clearance_changes(chen, Mounting(temperature_difference_C=10))
    assert changes["radial"]["temperature"] == pytest.approx(-12.5e-6 * 10 * 52.5)


def test_steel_at_one_temperature_at_rest_on_loose_seats_does_not_change(chen):
    resting = chen.with_values({"operation.inner_speed_rpm": 0})
    mounting = Mounting(shaft_interference_mm=-0.01, temperature_difference_C=0, outer_temperature_C=150)
    assert made_clearances(resting, mounting) == pytest.approx({"radial": 0.02, "guide": 0.15, "pocket": 0.3})


def test_a_warm_aluminium_housing_lets_go_and_no_more(chen):
    mounting = Mounting(
        housing_interference_mm=0.01, housing_material="aluminium", temperature_difference_C=0
    )
    radial = clearance_changes(chen, mounting)["radial"]
    assert radial["temperature"] == pytest.approx(-radial["housing_fit"])
    assert radial["housing_fit"] < 0


def test_ceramic_rollers_open_the_clearances_when_warm(chen):
    hybrid = chen.with_values({"bearing.roller_material": "silicon_nitride"})
    changes = clearance_changes(hybrid, Mounting(temperature_difference_C=0))
    lag = 9 * (12.5e-6 - 3.2e-6) * 60
    assert (changes["radial"]["temperature"], changes["pocket"]["temperature"]) == pytest.approx(
        (2 * lag, lag)
    )


@pytest.mark.parametrize(("guidance", "land", "sign"), [("outer", 46.5, -1), ("inner", 40.5, 1)])
def test_a_cage_grows_towards_an_outer_land_and_away_from_an_inner_one(chen, guidance, land, sign):
    # As heavy as its two side rings alone, so that it is a thin ring: strain = density x speed^2 / modulus.
    mean, thickness, brass = 43.5 - 0.6 * sign, 2.4, MATERIALS["brass"]
    mass = 1e-9 * brass.density * math.pi * mean * thickness * 4
    keys = {"guidance": guidance, "land_diameter_mm": land, "material": "brass", "mass_kg": mass}
    case = chen.with_values({f"cage.{key}": value for key, value in keys.items()})
    changes = clearance_changes(case, Mounting(temperature_difference_C=0))
    rim_speed = 24000 * math.pi / 30 * (1 - 9 / 43.5) / 2 * mean / 2000
    cage = mean * brass.density * rim_speed**2 / brass.youngs_modulus
    ring = changes["radial"]["speed"] if guidance == "inner" else 0
    assert changes["guide"]["speed"] == pytest.approx(sign * cage + ring)
    assert changes["guide"]["temperature"] == pytest.approx(
        sign * land * (brass.expansion - STEEL.expansion) * 60
    )


def test_a_gripping_ring_and_its_shaft_spin_as_one_disc(chen):
    radius, speed = 0.0345 / 2, 24000 * math.pi / 30
    disc = (1 - 0.3) * STEEL.density * speed**2 * radius**3 / (4 * STEEL.youngs_modulus)
    assert clearance_changes(chen)["radial"]["speed"] == pytest.approx(-2e3 * disc)


def test_a_light_fit_comes_loose_at_speed(chen):
    assert Service(chen, Mounting(shaft_interference_mm=0.001)).loose_seats() == ["shaft"]
    assert Service(chen, Mounting()).loose_seats() == []


@given(
    guidance=st.sampled_from([("outer", 49), ("inner", 38), ("roller", 47)]),
    speeds=st.tuples(st.floats(0, 60000), st.floats(-10000, 10000)),
    made=st.tuples(st.floats(0.03, 0.1), st.floats(0.2, 0.4), st.floats(0.1, 0.4)),
    mounting=st.builds(
        Mounting,
        shaft_interference_mm=st.floats(-0.01, 0.03),
        housing_interference_mm=st.floats(-0.02, 0.02),
        shaft_bore_mm=st.floats(0, 22),
        housing_material=st.sampled_from(["steel", "aluminium", "cast_iron"]),
        outer_temperature_C=st.floats(-40, 200),
        temperature_difference_C=st.floats(-10, 25),
    ),
)
def test_running_and_as_made_clearances_convert_both_ways(chen, guidance, speeds, made, mounting):
    keys = (
        "cage.guidance",
        "cage.land_diameter_mm",
        "operation.inner_speed_rpm",
        "operation.outer_speed_rpm",
    )
    case = chen.with_values(dict(zip(keys, guidance + speeds, strict=True)))
    made = dict(zip(("radial", "guide", "pocket"), made, strict=True))
    if guidance[0] == "roller":
        del made["guide"]
    running = running_clearances(case, made, mounting)
    in_service = case.with_values({f"clearance.{name}_mm": value for name, value in running.items()})
    assert made_clearances(in_service, mounting) == pytest.approx(made, abs=1e-12)
    assert running_clearances(case, made_clearances(case, mounting), mounting)["radial"] == pytest.approx(
        0.02
    )


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({"mounting": {"shaft_interference_mm": 12}}, "write 0.012"),
        ({"mounting": {"shaft_interference_mm": [0.02, 0.01]}}, "smaller number first"),
        ({"mounting": {"shaft_interference_mm": "k5"}}, "a number or"),
        ({"mounting": {"temperature_difference_C": math.nan}}, "finite"),
        ({"mounting": {"temperature_difference_C": 900}}, "300"),
        ({"mounting": {"shaft_bore_mm": 27}}, "below the bore"),
        ({"mounting": {"housing_diameter_mm": 60}}, "must exceed"),
        ({"process": {"roller_mm": "IT19"}}, "IT18"),
        ({"process": {"roller_mm": 2}}, "between 0 and 1 mm"),
        ({"windows": {"radial_mm": 0.02}}, "two different numbers"),
        ({"format_version": 2}, "format_version"),
    ],
)
def test_wrong_settings_are_refused_by_key(chen, data, message):
    with pytest.raises(InputError, match=message):
        TolerancePlan.from_dict(data).settings(chen)


def test_numbers_in_quotes_are_numbers():
    quoted, plain = (
        TolerancePlan.from_dict(
            {
                "windows": {"radial_mm": [kind(0.009), kind(0.02)]},
                "mounting": {"shaft_interference_mm": kind(0.01)},
                "process": {"pocket_mm": kind(0.015)},
            }
        )
        for kind in (str, float)
    )
    assert quoted == plain
