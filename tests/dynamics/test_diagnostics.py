"""A result that no working bearing would give says so, and says what is wrong."""

import math

import pytest

from bearinglab import InputError
from bearinglab.bearing import Case, palmgren_friction
from bearinglab.dynamics import simulate
from bearinglab.dynamics.diagnostics import implausible_results

SHORT = {"simulation.settle_revolutions": 10, "simulation.revolutions": 5}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"lubricant.temperature_C": -54}, "hardly flows"),
        ({"lubricant.temperature_C": -30, "lubricant.oil_fraction": 0.05}, "The rollers skid|Gross skidding"),
        ({"operation.radial_load_N": 25, "simulation.settle_revolutions": 150}, "Gross skidding"),
        ({"operation.outer_speed_rpm": 23900}, "hardly roll"),
        ({"lubricant.oil_fraction": 0.2}, "Its largest part is drag"),
        ({"lubricant.temperature_C": 200}, "Thin film"),
        ({"bearing.flanges": "none", "clearance.pocket_mm": 0.6, "operation.misalignment_mrad": 3}, "skews"),
        ({"cage.material": "phenolic", "cage.tensile_strength_MPa": 10}, "bars may break"),
        ({"cage.material": "polyamide", "lubricant.temperature_C": 125}, "serves from -40 to 120 C"),
        ({"lubricant.flow_l_min": 0.02}, "would warm"),
    ],
)
def test_an_absurd_result_is_named(chen, changes, words):
    warnings = simulate(chen.with_values(SHORT | changes)).warnings
    assert any(word in warning for warning in warnings for word in words.split("|")), warnings


@pytest.fixture(scope="module")
def example(chen):
    return simulate(chen)


def test_the_example_has_nothing_to_warn_of(chen, example):
    assert example.warnings == ()
    assert max(example.standard_errors_pct.values()) <= chen.simulation.precision_pct


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize(
    ("inner", "outer", "cage", "words"),
    [
        (1000, 0, 20, "has all but stalled"),
        (1000, 0, 200, "The cage is too slow"),
        (1000, 0, 600, "too fast, dragged by the inner ring"),
        (1000, 0, 980, "turns with the inner ring"),
        (0, 1000, 990, "turns with the outer ring"),
        (0, 1000, 800, "too fast, dragged by the outer ring"),
        (0, 1000, 10, "has all but stalled"),
        (1000, -1000, -950, "turns with the outer ring"),
    ],
)
def test_a_cage_that_is_too_fast_is_told_from_one_that_has_stalled(
    chen, example, way, inner, outer, cage, words
):
    case = chen.with_values(
        {"operation.inner_speed_rpm": way * inner, "operation.outer_speed_rpm": way * outer}
    )
    rolling = (inner * (43.5 - 9) + outer * (43.5 + 9)) / (2 * 43.5)
    values = example.responses | {"cage_slip_pct": 100 * (1 - cage / rolling)}
    [warning] = implausible_results(case, values, example.power_by_source_W, example.estimates_W, None)
    assert words in warning and f"turns at {way * cage} r/min" in warning


def bare(**tables):
    bearing = {
        "bore_mm": 80,
        "outer_diameter_mm": 140,
        "width_mm": 33,
        "profile": "flat",
        "roller_scatter_um": 0,
    }
    return Case.from_dict(
        {"bearing": bearing, "simulation": {"settle_revolutions": 1, "revolutions": 1}} | tables
    )


def test_oil_below_its_pour_point_is_refused():
    with pytest.raises(InputError, match=r"lubricant\.temperature_C.*does not flow"):
        simulate(bare(lubricant={"name": "ISO VG 320", "temperature_C": -35}))


def test_the_makers_estimates_count_the_preload():
    case = bare(clearance={"radial_mm": -0.01}, operation={"inner_speed_rpm": 500, "radial_load_N": 0})
    run = simulate(case)
    # Under a radial load and without clearance, the rollers' loads add up to 4 / pi times that load.
    load = math.pi / 4 * case.bearing.rollers * run.responses["max_roller_load_N"]
    expected = palmgren_friction("22", 80, 140, 500, 1e6 * case.lubricant.kinematic_viscosity, load)
    assert run.estimates_W["palmgren"] == pytest.approx(expected, rel=0.01)
    assert 0.5 < run.estimates_W["skf"] / expected < 2


@pytest.mark.parametrize(("speed", "in_range"), [(1000, False), (20000, True)])
def test_parkers_oil_fraction_stays_within_its_range(speed, in_range):
    case = bare(lubricant={"flow_l_min": 1}, operation={"inner_speed_rpm": speed})
    parker = 1e7 * 1000**0.37 / (speed * 110**1.7) / 100
    assert case.lubricant.oil_fraction == pytest.approx(parker if in_range else 0.05)
    assert any("outside its range" in warning for warning in simulate(case).warnings) != in_range


def test_the_oil_warms_by_the_power_over_its_heat_flow(chen):
    run = simulate(chen.with_values(SHORT | {"lubricant.flow_l_min": 1.5}))
    heat_flow = chen.lubricant.density * 2000 * 1.5e-3 / 60
    assert run.oil_temperature_rise_C == pytest.approx(run.responses["power_loss_W"] / heat_flow)
