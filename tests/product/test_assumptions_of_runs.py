"""Typing what a result lists as assumed changes nothing, and neither does changing a key that it calls unused.

A study and a validation make hundreds of runs, so they are judged by the very runs that they ask for.
"""

import pytest
from known_optima import bowl

from bearinglab import Case, Runner, Simulator, run_study, simulate
from bearinglab.dynamics import RESPONSES
from bearinglab.dynamics.simulator import DYNAMIC_MODEL
from bearinglab.schema import with_keys
from bearinglab.study import simulate_points, sweep_case
from bearinglab.study.inputs import study_inputs
from bearinglab.study.plan import make_plan
from bearinglab.validation import Measurement, validate

SHORT = {"settle_revolutions": 0.2, "revolutions": 0.3, "slices": 4}
BARE = {"bearing": {"bore_mm": 40, "outer_diameter_mm": 80, "width_mm": 23}, "simulation": SHORT}
# Keys that are switched off, each with another value to try.
IDLE = {
    "bearing.crown_flat_fraction": (0.5, 0.3),
    "bearing.outer_lobe_angle_deg": (10, 40),
    "lubricant.contamination_factor": (0.4, 0.7),
    "operation.fluctuation_Hz": (30, 60),
    "simulation.precision_pct": (3, 9),
}
BEARINGS = {
    "bare": {},
    "mounted": {
        **{"clearance.group": "C3", "mounting.shaft_fit": "m5", "mounting.housing_material": "aluminium"},
        **{"cage.guidance": "roller", "cage.material": "polyamide", "lubricant.flow_l_min": 0.5},
    },
    "catalogue": {
        **{
            "bearing.dynamic_capacity_N": 70_000,
            "bearing.static_capacity_N": 68_000,
            "cage.guidance": "inner",
        },
        **{"lubricant.name": "ISO VG 68", "operation.inner_speed_rpm": 5000, "operation.radial_load_N": 400},
    },
    "fixed curve": {"lubricant.traction_d": 0.05, "lubricant.flow_l_min": 1, "lubricant.oil_fraction": 0.02},
    "unmounted": {"clearance.state": "unmounted", "clearance.radial_mm": 0.05, "cage.material": "polyamide"},
}
BALANCED = {"thermal.balance": True, "cage.material": "peek", "mounting.housing_material": "aluminium"}
POINTS = {
    "study.operating_points": [
        {"inner_speed_rpm": 9000, "temperature_C": 0},
        {"inner_speed_rpm": 2000, "temperature_C": 110},
    ]
}
IN_SERVICE = {
    "balanced": BALANCED | {"clearance.state": "unmounted"},
    "balanced, fed": BALANCED
    | {"lubricant.flow_l_min": 0.2, "thermal.outlet_limit_C": 74, "thermal.shaft_C": 90},
    "running points": POINTS | {"clearance.radial_mm": 0.03, "cage.material": "polyamide"},
    "bare points": POINTS,
    "group points": POINTS | BEARINGS["mounted"] | {"lubricant.oil_fraction": 0.02},
    "balanced points": POINTS
    | BALANCED
    | {"clearance.radial_mm": 0.03, "lubricant.flow_l_min": 0.2, "lubricant.oil_fraction": 0.02},
}
ROWS = [Measurement(4000, 3000, 1600), Measurement(7000, 300, 2700, temperature_C=40)]
ABOUT_INPUTS = ("given", "assumed", "unused")


def simulated(case):
    return simulate(case)


def swept(case):
    grid = {"operation.inner_speed_rpm": [3000, 6000], "bearing.width_mm": [23, 26]}
    return sweep_case(case, grid, Runner(workers=1), responses=list(RESPONSES))


def swept_groups(case):
    return sweep_case(case, {"clearance.group": ["CN", "C4"]}, Runner(workers=1))


def validated(case):
    return validate(case, ROWS, workers=1)


def answer(result):
    return {name: value for name, value in result.as_dict().items() if name not in ABOUT_INPUTS}


@pytest.fixture(params=BEARINGS)
def case(request):
    return Case.from_dict(
        with_keys(BARE, {key: first for key, (first, _) in IDLE.items()} | BEARINGS[request.param])
    )


@pytest.mark.parametrize("command", [simulated, swept, swept_groups, validated])
def test_assumed_and_unused_inputs_are_what_they_are_called(case, command):
    result = command(case)
    fields = result.as_dict()
    assert len(fields["assumed"]) > 40 and IDLE.keys() <= set(fields["unused"])
    assert answer(command(case.with_values(fields["assumed"]))) == answer(result)
    assert answer(command(case.with_values({key: other for key, (_, other) in IDLE.items()}))) == answer(
        result
    )


@pytest.mark.parametrize("name", IN_SERVICE)
def test_assumed_and_unused_inputs_of_a_bearing_in_service(name):
    case = Case.from_dict(with_keys(BARE, IN_SERVICE[name]))

    def command(case):
        return simulate_points(case, Runner(workers=1)) if case.study.operating_points else simulate(case)

    result = command(case)
    assumed = result.as_dict()["assumed"]
    assert len(assumed) > 40 and ("thermal.housing_W_K" in assumed) == case.thermal.balance
    assert answer(command(case.with_values(assumed))) == answer(result)
    if case.thermal.balance and not case.lubricant.flow_l_min:
        warmer = command(case.with_values({"lubricant.temperature_C": 120}))
        assert answer(warmer) == answer(result) and "lubricant.temperature_C" in warmer.inputs.unused


def test_each_assumption_of_a_simulation_can_be_typed_alone(case):
    run = simulate(case)
    changed = [
        key for key, value in run.inputs.assumed.items() if simulate(case.with_values({key: value})) != run
    ]
    assert changed == []


def test_a_study_makes_the_same_runs_with_its_assumptions_typed(case):
    def asked_for(case):
        """The inputs that reach the dynamic model in each run, and the answer."""
        seen = []

        def stand_in(case):
            inputs = case.inputs()
            seen.append({key: inputs[key] for key in reached})
            return dict.fromkeys(RESPONSES, 1.0) | bowl(case)

        study = run_study(case, Runner(workers=1, simulator=Simulator(stand_in, "1")))
        return seen, study.optimum, study.robustness

    case = case.with_values({"study.replicates": 1, "study.refinement_runs": 0, "study.uncertain_samples": 8})
    plan, _ = make_plan(case, DYNAMIC_MODEL)
    inputs, one_run = study_inputs(case, plan), simulate(case).inputs
    known = case.inputs()
    reached = [
        key for key in one_run.given | one_run.assumed if key in known and "mounting." not in key
    ]  # which shows in the clearances
    assert IDLE.keys() <= inputs.unused.keys()
    typed = plan.assumed | inputs.assumed | inputs.dormant | {key: other for key, (_, other) in IDLE.items()}
    assert asked_for(case.with_values(typed)) == asked_for(case)


def test_the_traction_law_follows_its_key(chen):
    light = chen.with_values(
        {"operation.radial_load_N": 400} | {f"simulation.{k}": v for k, v in SHORT.items()}
    )
    usual, released = simulate(light), simulate(light.with_values({"lubricant.traction_d": 0.036}))
    assert usual.inputs.assumed["lubricant.traction_law"] == "pressure" and not usual.inputs.remarks
    assert released.inputs.assumed["lubricant.traction_law"] == "fixed"
    assert "The traction curve is fixed" in released.inputs.notes()[0]
    assert usual != released == simulate(light.with_values({"lubricant.traction_law": "fixed"}))

    held = simulate(light.with_values({"lubricant.traction_d": 0.1, "lubricant.traction_law": "pressure"}))
    assert held == usual and "lubricant.traction_d" in held.inputs.unused


def test_a_flow_that_the_oil_fraction_overrides_is_named():
    case = Case.from_dict(with_keys(BARE, BEARINGS["fixed curve"]))
    assert any(
        "flow_l_min sets only the oil's temperature rise" in note for note in simulate(case).inputs.notes()
    )
    assert swept(case).inputs.unused["lubricant.flow_l_min"] == "lubricant.oil_fraction is given"


def test_keys_that_count_are_not_called_unused():
    case = Case.from_dict(
        with_keys(BARE | {"simulation": {"revolutions": 1, "precision_pct": 50}}, BEARINGS["mounted"])
    )
    assert not swept_groups(case).inputs.unused.keys() & {"clearance.group", "simulation.precision_pct"}
