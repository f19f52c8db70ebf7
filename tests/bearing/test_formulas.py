"""The public formulas, as a notebook calls them. `verify` holds them against the catalogues' figures."""

import inspect
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bearinglab import InputError, bearing

ROLLERS, BALLS = (103.5, 15, 18, 16), (53.5, 11.112, 9)
CALLS = {
    "roller_capacity": ROLLERS,
    "roller_static_capacity": ROLLERS,
    "ball_capacity": BALLS,
    "ball_static_capacity": BALLS,
    "fatigue_limit": ("ball", 15_300, 53.5),
    "minimum_load": ("roller", 60_000),
    "equivalent_load": (2000, 1200, 15_300),
    "static_equivalent_load": (2000, 1200),
    "basic_life": ("ball", 25_700, 2000, 1500),
    "reliability_factor": (90,),
    "viscosity_ratio": (12, 1500, 53.5),
    "life_modification_factor": ("ball", 1.2, 0.5, 700, 4000),
    "palmgren_friction": ("2", 75, 130, 4500, 12, 7800),
    "skf_friction": ("2", 75, 130, 4500, 12, 7800),
    "reference_speed": ("2", 75, 130, 25, 156_000),
    "defect_frequencies": (*BALLS, 1500),
    "roller_loads": (5000, 18, 16),
    "ball_loads": (2000, 9, 53.5, 11.112),
    "roller_stress": (103.5, 15, 16, 2000),
    "ball_stress": (53.5, 11.112, 1000),
    "roller_film": (103.5, 15, 16, 2000, 3600, 10, 13),
    "ball_film": (53.5, 11.112, 1000, 3600, 10, 13),
}
FORMULAS = [name for name in bearing.__all__ if name.islower() and name not in ("rate", "select_fits")]
ELEMENTS = st.sampled_from(["ball", "roller"])


@pytest.mark.parametrize("name", FORMULAS)
def test_a_formula_states_its_range_and_source(name):
    text = inspect.getdoc(getattr(bearing, name))
    assert "Range:" in text and "Source:" in text
    assert name in CALLS or name == "mean_load"


@pytest.mark.parametrize("name", CALLS)
def test_a_list_gives_what_each_number_gives_and_nan_is_refused(name):
    function, arguments = getattr(bearing, name), CALLS[name]
    at = next(index for index, value in enumerate(arguments) if not isinstance(value, str))

    def call(value):
        return function(*arguments[:at], value, *arguments[at + 1 :])

    values = [arguments[at], 1.1 * arguments[at]]
    singly, together = [call(value) for value in values], call(values)
    assert np.array(singly) == pytest.approx(
        np.transpose(together) if isinstance(together, tuple) else together
    )
    with pytest.raises(InputError):
        call([arguments[at], math.nan])


@pytest.mark.parametrize(
    ("name", "arguments", "words"),
    [
        ("roller_capacity", (15, 103.5, 18, 16), "order of the arguments"),
        ("ball_capacity", (53.5, 11, 9.5), "whole number"),
        ("basic_life", ("needle", 1, 1), "'ball' or 'roller'"),
        ("basic_life", ("ball", "25 kN", 1), "must be a number"),
        ("equivalent_load", (2000, -5, 15_300), "axial_load_N: must be 0 or more"),
        ("mean_load", ("ball", [1, 2], [1, 1], 0), "no point turns"),
        ("mean_load", ("ball", [1, 2], [1, 1, 1]), "do not match"),
        ("skf_friction", ("62", 35, 72, 1500, 12, 2000), "static_capacity_N"),
        ("palmgren_friction", ("4", 35, 72, 1500, 12, 2000), "series"),
    ],
)
def test_bad_arguments(name, arguments, words):
    with pytest.raises(InputError, match=words):
        getattr(bearing, name)(*arguments)


@given(ELEMENTS, st.floats(0.05, 5), st.floats(0, 1), st.floats(10, 1e5), st.floats(1.01, 3))
def test_a_iso_rises_with_the_film_and_falls_with_the_load(element, kappa, clean, load, factor):
    usual, thicker, heavier = bearing.life_modification_factor(
        element, [kappa, factor * kappa, kappa], clean, 1000, [load, load, factor * load]
    )
    assert 0.1 <= heavier <= usual <= thicker <= 50


@given(ELEMENTS, st.lists(st.tuples(*[st.floats(1, 1e4)] * 3), min_size=1, max_size=6))
def test_the_mean_load_does_the_damage_of_the_cycle(element, points):
    loads, shares, speeds = np.array(points).T
    hours = bearing.basic_life(element, 5e4, loads, speeds)
    mean = bearing.mean_load(element, loads, shares, speeds)
    assert bearing.basic_life(element, 5e4, mean, np.average(speeds, weights=shares)) == pytest.approx(
        1 / np.average(1 / hours, weights=shares)
    )


@given(st.floats(0, 1e4), st.floats(0, 5e3), st.floats(1, 500))
def test_more_thrust_is_never_a_smaller_equivalent_load(radial, axial, more):
    less, greater = bearing.equivalent_load(radial, [axial, axial + more], 15_300)
    assert radial <= less <= greater


def test_pure_thrust_meets_the_contact_angle_of_its_grooves():
    """Under a light thrust each ball carries Fa / (Z sin a), with cos a = 1 - clearance / (2 B D)."""
    angle = math.acos(1 - 0.05 / (2 * 0.04 * 11.112))
    loads = bearing.ball_loads(0, 9, 53.5, 11.112, clearance_mm=0.05, axial_load_N=0.01)
    assert loads == pytest.approx([0.01 / (9 * math.sin(angle))] * 9, rel=1e-3)


def test_friction_of_a_6207_under_thrust_written_out():
    dm, n, nu, radial, axial, c0 = 53.5, 3000, 20, 2000, 1200, 15_300
    sine = math.sin(math.radians(24.6 * (axial / c0) ** 0.24))
    rolling = 0.39e-6 * dm**1.96 * (radial + 1.7 * axial / sine) ** 0.54 * (nu * n) ** 0.6
    rolling /= 1 + 1.84e-9 * (n * dm) ** 1.28 * nu**0.64
    rolling *= math.exp(-6e-8 * nu * n * 107 * math.sqrt(3.1 / 74))
    boundary = math.exp(-2.6e-8 * (n * nu) ** 1.4 * dm)
    sliding = 3.23e-3 * dm**-0.145 * (radial**5 + 36.5 * dm**1.5 * axial**4 / sine) ** (1 / 3)
    skf = rolling + sliding * (0.15 * boundary + 0.05 * (1 - boundary))
    palmgren = 1.3e-7 * (nu * n) ** (2 / 3) * dm**3 + 9e-4 * math.sqrt(2000 / c0) * (3.3 * axial - 200) * dm
    arguments, keywords = (
        ("62", 35, 72, n, nu, radial),
        {"axial_load_N": axial, "static_capacity_N": c0, "grease": True},
    )
    assert bearing.skf_friction(*arguments, **keywords) == pytest.approx(skf * math.pi / 10)
    assert bearing.palmgren_friction(*arguments, **keywords) == pytest.approx(palmgren * math.pi / 10)


@pytest.mark.parametrize(("size", "flow"), [((20, 47, 14), 0.016), ((200, 360, 58), 0.016 * 2.0408**-0.34)])
def test_the_reference_speed_balances_the_heat(size, flow):
    speed = bearing.reference_speed("2", *size, 50_000)
    loss = bearing.palmgren_friction("2", *size[:2], speed, 12, 2500)
    assert loss == pytest.approx(flow * math.pi * size[2] * (size[0] + size[1]), rel=1e-4)


@pytest.mark.parametrize(
    ("size", "series"),
    [
        ((50, 90, 20), "2"),
        ((50, 90, 23), "22"),
        ((45, 100, 25), "3"),
        ((45, 100, 36), "23"),
        ((105, 160, 26), "10"),
    ],
)
def test_the_series_follows_from_the_envelope(size, series):
    envelope = dict(zip(("bore_mm", "outer_diameter_mm", "width_mm"), size, strict=True))
    assert bearing.Case.from_dict({"bearing": envelope}).bearing.series == series
    assert bearing.Case.from_dict({"bearing": envelope | {"series": "NU3"}}).bearing.series == "3"
