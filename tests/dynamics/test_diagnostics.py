"""A result that no working bearing would give says so."""

import pytest

from bearinglab.dynamics import simulate

SHORT = {"simulation.settle_revolutions": 10, "simulation.revolutions": 5}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"lubricant.temperature_C": -54}, "stalled|Gross skidding"),
        ({"operation.radial_load_N": 25, "simulation.settle_revolutions": 150}, "Gross skidding"),
        ({"operation.outer_speed_rpm": 23999}, "hardly roll"),
        ({"lubricant.oil_fraction": 0.2}, "times the higher of the makers"),
        ({"bearing.flanges": "none", "clearance.pocket_mm": 0.6, "operation.misalignment_mrad": 3}, "skews"),
        ({"cage.material": "phenolic", "cage.tensile_strength_MPa": 10}, "bars may break"),
        ({"lubricant.flow_l_min": 0.02}, "would warm"),
    ],
)
def test_an_absurd_result_is_named(chen, changes, words):
    warnings = simulate(chen.with_values(SHORT | changes)).warnings
    assert any(word in warning for warning in warnings for word in words.split("|")), warnings


def test_the_example_has_nothing_to_warn_of(chen):
    run = simulate(chen)
    assert run.warnings == ()
    assert max(run.standard_errors_pct.values()) <= chen.simulation.precision_pct


def test_the_oil_warms_by_the_power_over_its_heat_flow(chen):
    run = simulate(chen.with_values(SHORT | {"lubricant.flow_l_min": 1.5}))
    heat_flow = chen.lubricant.density * 2000 * 1.5e-3 / 60
    assert run.oil_temperature_rise_C == pytest.approx(run.responses["power_loss_W"] / heat_flow)
