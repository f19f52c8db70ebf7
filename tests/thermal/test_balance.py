"""The heat balance of `rate` and `simulate`, each checked by running its answer again without one."""

import math

import pytest

from bearinglab import ComputationError, InputError, rate, simulate
from bearinglab.bearing import BallCase
from bearinglab.dynamics import SimulationError
from bearinglab.files.toml import load_case

QUICK = {"simulation__settle_revolutions": 4, "simulation__revolutions": 5, "simulation__slices": 1}
DRAWN = {
    "clearance__state": "unmounted",
    "clearance__radial_mm": 0.05,
    "mounting__shaft_interference_mm": 0.02,
}
TIGHT = DRAWN | {"operation__inner_speed_rpm": 18_000, "thermal__shaft_W_K": 0.5}


def held(case, fields):
    """The case without a balance, at the oil's temperature and the clearances that one found."""
    running = {f"clearance.{name}_mm": value for name, value in fields["running_clearances_mm"].items()}
    plain = {"thermal.balance": False, "clearance.state": "running"}
    return case.with_values(plain | running | {"lubricant.temperature_C": fields["temperatures_C"]["oil"]})


def test_a_rating_sheds_the_makers_loss_at_the_temperature_that_it_finds(nu310):
    case = nu310(**DRAWN)
    fields = rate(case).as_dict()
    plain = rate(held(case, fields))
    assert sum(fields["heat_W"].values()) == pytest.approx(sum(plain.estimates_W.values()) / 2, rel=1e-4)
    assert fields["life"]["modified"]["l10_h"] == pytest.approx(plain.life["modified"].l10_h, rel=1e-6)


def test_the_running_clearance_follows_the_temperatures_by_plain_expansion(nu310):
    case = nu310(**DRAWN | {"mounting__shaft_interference_mm": -0.05, "operation__inner_speed_rpm": 1500})
    fields, pitch, roller = (
        rate(case).as_dict(),
        case.bearing.pitch_diameter_mm,
        case.bearing.roller_diameter_mm,
    )
    warmer = {part: celsius - 20 for part, celsius in fields["temperatures_C"].items()}
    grown = (pitch + roller) * warmer["outer_ring"] - (pitch - roller) * warmer["inner_ring"]
    expected = 0.05 + 12.5e-6 * (grown - 2 * roller * warmer["rollers"])
    assert fields["running_clearances_mm"]["radial"] == pytest.approx(expected, abs=1e-4)


def test_a_ball_bearing_at_its_reference_speed_sheds_its_loss_through_iso_15312s_seats():
    bearing = {"type": "deep_groove_ball", "bore_mm": 45, "outer_diameter_mm": 100, "width_mm": 25}
    case = BallCase.from_dict({"bearing": bearing, "lubricant": {"name": "ISO VG 32"}})
    plain = rate(case)
    duty = {
        "operation.inner_speed_rpm": plain.reference_speed_rpm,
        "operation.radial_load_N": plain.static_capacity_N / 20,
    }
    rating = rate(case.with_values(duty | {"thermal.balance": True}))
    found = rating.as_dict()["temperatures_C"]
    shed = 0.016 / 50 * math.pi * 25 * (45 * (found["inner_ring"] - 20) + 100 * (found["outer_ring"] - 20))
    assert shed == pytest.approx(sum(rating.estimates_W.values()) / 2, rel=1e-4)
    assert 2 < found["inner_ring"] - found["outer_ring"] < 12


def test_a_simulation_runs_as_a_plain_one_does_at_what_it_found(nu310):
    case = nu310(
        **DRAWN, **QUICK, lubricant__flow_l_min=0.2, thermal__oil_inlet_C=40, cage__material="polyamide"
    )
    run = simulate(case)
    fields = run.as_dict()
    assert sum(fields["heat_W"].values()) == pytest.approx(fields["power_loss_W"], rel=1e-9)
    assert simulate(held(case, fields)).responses["power_loss_W"] == pytest.approx(
        fields["power_loss_W"], rel=0.03
    )
    assert fields["oil_temperature_rise_C"] == pytest.approx(fields["temperatures_C"]["oil"] - 40)
    assert abs(fields["energy_residual_pct"]) < 1
    # Polyamide grows more than the steel land around it.
    assert fields["running_clearances_mm"]["guide"] < case.clearance.guide_mm - 0.03
    assert simulate(case, history=True).responses == run.responses


@pytest.mark.parametrize(("command", "within_K"), [(rate, 0.01), (simulate, 1.0)])
def test_the_flow_that_is_needed_holds_the_outlet_at_its_limit(nu310, command, within_K):
    case = nu310(**QUICK, thermal__oil_inlet_C=40, thermal__outlet_limit_C=55)
    dry = command(case)
    flow = dry.as_dict()["oil_flow_needed_l_min"]
    assert any(f"at least {flow:.3g}" in text for text in dry.warnings)
    fed = command(case.with_values({"lubricant.flow_l_min": flow})).as_dict()
    assert fed["temperatures_C"]["oil"] == pytest.approx(55, abs=within_K)


def test_a_limit_may_need_no_flow_or_be_out_of_reach(nu310):
    assert rate(nu310(thermal__outlet_limit_C=150)).as_dict()["oil_flow_needed_l_min"] == 0
    rating = rate(nu310(thermal__outlet_limit_C=50, thermal__oil_inlet_C=60))
    assert rating.as_dict()["oil_flow_needed_l_min"] is None
    assert any("No flow at 60 C" in text for text in rating.warnings)


def test_a_cold_start_closes_a_clearance_that_is_open_in_service(nu310):
    cold = DRAWN | {"thermal__ambient_C": -30, "clearance__radial_mm": 0.035}
    rating = rate(nu310(**cold))
    fields = rating.as_dict()
    assert fields["warm_up"]["least_radial_mm"] < 0 < fields["running_clearances_mm"]["radial"]
    assert 1 < fields["warm_up"]["time_s"] < 600
    (warning,) = (text for text in rating.warnings if "A start from -30 C closes" in text)
    needed = float(warning.partition("clearance of ")[2].split()[0])
    assert (
        0
        <= rate(nu310(**cold | {"clearance__radial_mm": needed})).balances[0].warm_up["least_radial_mm"]
        < 0.0011
    )


@pytest.mark.parametrize(("command", "error"), [(rate, ComputationError), (simulate, SimulationError)])
def test_a_bearing_that_runs_away_names_the_clearance_that_prevents_it(nu310, command, error):
    with pytest.raises(error, match="runs away") as raised:
        command(nu310(**TIGHT | QUICK | {"clearance__radial_mm": 0.0}))
    details = raised.value.details
    assert details["status"] == "runaway" and f"{details['radial_needed_mm']:g} mm" in str(raised.value)
    cured = command(nu310(**TIGHT | QUICK | {"clearance__radial_mm": details["radial_needed_mm"]}))
    assert cured.as_dict()["warm_up"]["least_radial_mm"] == pytest.approx(0, abs=0.008)


def test_a_bearing_that_overheats_or_whose_cage_seizes_says_so(nu310):
    with pytest.raises(ComputationError, match=r"overheats.*flow_l_min"):
        rate(nu310(thermal__shaft_W_K=0.1, thermal__housing_W_K=0.1))
    with pytest.raises(InputError, match="no way out"):
        nu310(thermal__shaft_W_K=0, thermal__housing_W_K=0)
    with pytest.raises(SimulationError, match=r"guide clearance closes.*clearance\.guide_mm"):
        simulate(nu310(**DRAWN, **QUICK, cage__material="polyamide", clearance__guide_mm=0.03))


def test_without_a_balance_a_rating_takes_the_difference_from_the_network_unless_it_is_given(nu310):
    def rated(**changes):
        return rate(nu310(thermal__balance=False, clearance__group="C3", **changes))

    key = "mounting.temperature_difference_C"
    slow, fast = (rated(operation__inner_speed_rpm=speed).inputs.assumed[key] for speed in (300, 12_000))
    assert slow[0] < slow[1] and sum(slow) < sum(fast)
    warm, warmer = (rated(mounting__temperature_difference_C=kelvin) for kelvin in (5, 15))
    bearing = nu310().bearing
    lost = 12.5e-6 * 10 * (bearing.pitch_diameter_mm + bearing.roller_diameter_mm)
    assert warm.running_clearance_mm["min"] - warmer.running_clearance_mm["min"] == pytest.approx(
        lost, rel=1e-3
    )
    assert not any(key.startswith("thermal.") and key != "thermal.balance" for key in warm.inputs.assumed)


def test_a_difference_that_is_given_holds_in_a_balance_too(nu310):
    given = nu310(**DRAWN, mounting__temperature_difference_C=12)
    rating, plain = rate(given), rate(given.with_values({"thermal.balance": False}))
    assert rating.running_clearance_mm == pytest.approx(plain.running_clearance_mm, abs=1e-6)
    assert any("temperature_difference_C is given" in text for text in rating.warnings)


def test_the_aero_example_stays_open_and_its_report_has_the_heat(cli, examples, tmp_path):
    short = ("--set", "simulation.revolutions=5", "--set", "simulation.slices=1")
    outcome = cli("simulate", examples / "aero-118.toml", *short, "--out", tmp_path / "run.nc")
    assert outcome.code == 0 and "To hold the outlet at 140 C takes" in outcome.out
    assert "closes" not in outcome.err and "runs away" not in outcome.err
    assert {"run-heat.png", "run-clearances.png", "run-warm-up.png"} <= {
        path.name for path in tmp_path.iterdir()
    }
    assert rate(load_case(examples / "aero-118.toml")).running_clearance_mm["min"] > 0
