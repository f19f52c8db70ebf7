"""Each key is changed in turn. The result must change, or the command must say that the key plays no part.

Neither may a key that is called unused change the result, nor one that is listed as assumed leave it alone.
"""

from contextlib import suppress
from dataclasses import asdict, replace

import pytest

from bearinglab import ComputationError, InputError
from bearinglab.bearing import BallCase, Case, rate
from bearinglab.case.dependencies import found_by_balance
from bearinglab.case.study import StudyPlan
from bearinglab.case.usage import usage
from bearinglab.dynamics import SimulationError, simulate
from bearinglab.files.recordings.geometry import vibration_inputs
from bearinglab.files.toml import write_toml
from bearinglab.optimize.geometry import geometry_problem, optimize_geometry
from bearinglab.schema import Table, with_keys, words_in
from bearinglab.study.inputs import study_inputs
from bearinglab.study.plan import make_plan
from bearinglab.tolerance import TolerancePlan, close_chains
from bearinglab.tolerance.unused import unused_settings

SIZE = {"bore_mm": 40, "outer_diameter_mm": 80, "width_mm": 23}
SHORT = {"settle_revolutions": 0.2, "revolutions": 0.3, "slices": 4}
BARE = {
    "bearing": SIZE,
    "operation": {"inner_speed_rpm": 4000, "radial_load_N": 5000, "misalignment_mrad": 1},
}
# Every switch is the other way round.
FULL = with_keys(
    BARE,
    {
        **{f"bearing.{key}": value for key, value in {"rollers": 14, "roller_diameter_mm": 11}.items()},
        **{"bearing.roller_length_mm": 15, "bearing.profile": "crowned", "bearing.flanges": "none"},
        **{"bearing.outer_lobes": 3, "bearing.outer_lobe_um": 20, "cage.guidance": "roller"},
        **{"clearance.group": "C3", "mounting.shaft_fit": "m5", "mounting.housing_fit": "N7"},
        **{"operation.run_up_s": 0.002, "operation.speed_fluctuation_pct": 5, "lubricant.flow_l_min": 0.5},
    },
)
BALL = {
    "bearing": SIZE | {"type": "deep_groove_ball", "dynamic_capacity_N": 30_000, "static_capacity_N": 18_000},
    "clearance": {"group": "C3"},
    "mounting": {"shaft_fit": "k5", "housing_fit": "H7"},
    "operation": {"radial_load_N": 2000, "axial_load_N": 900},
    "study": {"operating_points": [{"inner_speed_rpm": 900}, {"inner_speed_rpm": 2000, "weight": 3}]},
}
UNMOUNTED = with_keys(
    BARE,
    {
        "clearance.state": "unmounted",
        "clearance.radial_mm": 0.05,
        "mounting.housing_fit": "N7",
        "cage.material": "brass",
    },
)
BALANCED = with_keys(
    UNMOUNTED,
    {
        "thermal.balance": True,
        "thermal.outlet_limit_C": 50,
        "thermal.oil_inlet_C": 40,
        "lubricant.flow_l_min": 0.1,
    },
)
# Running clearances, which move with the oil's temperature in such a housing.
DUTY = with_keys(
    BARE,
    {
        **{
            "clearance.radial_mm": 0.03,
            "mounting.housing_material": "aluminium",
            "mounting.housing_fit": "P7",
        },
        "study.operating_points": [{"inner_speed_rpm": 9000, "temperature_C": -10}, {"temperature_C": 100}],
    },
)
THRUST = with_keys(BARE, {"bearing.design": "NJ", "lubricant.operating_viscosity_cSt": 20})
EVENT = with_keys(
    BARE,
    {
        **{"bearing.design": "NUP", "operation.gravity_m_s2": 9.81, "operation.run_up_s": 0.002},
        "operation.event": {
            "time_s": [0, 0.003],
            "inner_speed_rpm": [5000, 3000],
            "axial_load_N": [900, -300],
        },
    },
)
# So that the cage meets its land within the short run.
RUBBING = {"cage": {"unbalance_g_mm": 170}, "lubricant": {"oil_fraction": 1e-6}}
QUICK = {"polish": False, "population": 40, "generations": 6}

# Where a nudge will not do: for keys that are None or a word, and for limits that must be reached to be felt.
OTHER = {
    "bearing.dynamic_capacity_N": [70_000, 25_000],
    "bearing.static_capacity_N": [70_000, 15_000],
    "bearing.fatigue_limit_N": [1000],
    "bearing.reference_speed_rpm": [5000],
    "lubricant.operating_viscosity_cSt": [30],
    "lubricant.density_15C_kg_m3": [880],
    "clearance.group": ["C4"],
    "mounting.shaft_fit": ["n6", "f7"],
    "mounting.shaft_interference_mm": [[0.03, 0.04], -0.01],
    "mounting.housing_fit": ["P7"],
    "mounting.shaft_bore_mm": [20],
    "study.factors": [{"clearance.guide_mm": [0.1, 0.2]}],
    "study.minimize": [["power_loss_W"]],
    "study.maximize": [["lamina_life_h"]],
    "study.refinement_runs": [5],
    "study.most_confirmations": [12],
    "study.bounds": [{"clearance.pocket_mm": [0.1, 0.4]}],
    "study.at_most": [{"power_loss_W": 500}],
    "study.at_least": [{"lamina_life_h": 500}],
    "study.uncertain": [{"cage.pocket_friction": [0.05, 0.1]}],
    "study.uncertain_samples": [10],
    "study.compare": [{"operation.radial_load_N": [2000]}],
    "study.operating_points": [[{"radial_load_N": 2000}]],
    "lubricant.name": ["ISO VG 32"],
    "lubricant.flow_l_min": [0.8],
    "simulation.max_steps_per_revolution": [10],
    "contact.smearing_limit_W_mm2": [1e-6],
    "operation.event": [{"time_s": [0, 0.002], "radial_load_N": [5000, 6000]}],
    "thermal.housing_C": [45],
    "thermal.shaft_C": [45],
    "thermal.outlet_limit_C": [55],
    "envelope.catalogue_capacity_N": [50_000],
    "limits.min_cage_bar_mm": [0.3],
    "limits.min_flange_width_mm": [1],
    "search.generations": [12],
    "search.population": [60],
}
OF_HEAT = ("thermal.", "mounting.", "clearance.", "cage.", "lubricant.temperature", "lubricant.flow")
LABELS = ("name", "type", "designation")
NO_VALUE_WHEN_LEFT_OUT = ("study.operating_points", "simulation.settle_revolutions", "simulation.revolutions")
# Giving one of these alone selects the fixed law, which test_assumptions_of_runs.py tests.
CURVE = ("lubricant.traction_b_s_m", "lubricant.traction_c_s_m", "lubricant.traction_d")


def other_values(key, field, value):
    if key in OTHER:
        return OTHER[key]
    if isinstance(value, bool):
        return [not value]
    if isinstance(value, str):
        return [word for word in words_in(field.annotation) if word != value]
    if isinstance(value, tuple) and value and isinstance(value[0], float):
        return [[end + 0.002 for end in value]]
    if isinstance(value, int):
        return [value + 1, value - 1]
    return [1.05 * value or 0.1, 0.95 * value] if isinstance(value, float) else []


def changes_of(file, parse):
    """For each key, the cases with the other values that it accepts."""

    def accepted(key, values):
        for value in values:
            with suppress(InputError):
                yield parse(with_keys(file, {key: value}))

    for name, table in parse(file):
        for key, value in table if isinstance(table, Table) else ():
            dotted = f"{name}.{key}"
            if key not in LABELS or dotted in OTHER:
                values = other_values(dotted, type(table).model_fields[key], value)
                yield dotted, value, accepted(dotted, [other for other in values if other != value])


def rated(case):
    rating = rate(case)
    return rating, rating.inputs


def simulated(case):
    try:
        run = simulate(case)
    except SimulationError as error:
        return str(error), usage(case, "simulation", "oil_warming")
    return run, run.inputs


def designed(problem):
    try:
        return asdict(optimize_geometry(problem)) | {"problem": None}, problem.usage()
    except ComputationError as error:
        return str(error), problem.usage()


@pytest.mark.parametrize(
    ("run", "file", "parse", "least"),
    [
        pytest.param(rated, BARE, Case.from_dict, 80, id="rate-bare"),
        pytest.param(rated, FULL, Case.from_dict, 85, id="rate-full"),
        pytest.param(rated, BALL, BallCase.from_dict, 40, id="rate-ball"),
        pytest.param(rated, UNMOUNTED, Case.from_dict, 85, id="rate-unmounted"),
        pytest.param(rated, BALANCED, Case.from_dict, 40, id="rate-balanced"),
        pytest.param(
            rated,
            BALL | {"thermal": {"balance": True}, "operation": {}, "study": {}},
            BallCase.from_dict,
            20,
            id="rate-ball-balanced",
        ),
        pytest.param(rated, THRUST, Case.from_dict, 85, id="rate-thrust"),
        pytest.param(rated, DUTY, Case.from_dict, 85, id="rate-duty"),
        pytest.param(
            simulated, BARE | RUBBING | {"simulation": SHORT}, Case.from_dict, 80, id="simulate-bare"
        ),
        pytest.param(simulated, FULL | {"simulation": SHORT}, Case.from_dict, 85, id="simulate-full"),
        pytest.param(
            simulated,
            with_keys(UNMOUNTED | RUBBING | {"simulation": SHORT}, {"cage.material": "brass"}),
            Case.from_dict,
            85,
            id="simulate-unmounted",
        ),
        pytest.param(simulated, EVENT | {"simulation": SHORT}, Case.from_dict, 15, id="simulate-event"),
        pytest.param(designed, {"envelope": SIZE, "search": QUICK}, geometry_problem, 40, id="geometry"),
    ],
)
def test_a_key_changes_the_result_or_is_named_as_unused(run, file, parse, least):
    before, listed = run(parse(file))
    faults, tried, found = {}, 0, found_by_balance(parse(file)) if "thermal" in file else ()
    for key, value, cases in changes_of(file, parse):
        if "thermal" in file and not key.startswith(
            OF_HEAT
        ):  # A balance is slow, and reads the rest as before.
            continue
        if "event" in file.get("operation", {}) and not key.startswith(("operation.", "simulation.")):
            continue  # So is an event.
        felt = named = None
        for case in cases:
            after, inputs = run(case)
            felt, named = repr(after) != repr(before), key in inputs.unused
            if felt or named:
                break
        if felt is None:
            continue
        tried += 1
        table, name = key.split(".")
        # A bearing without [mounting] assumes none of its keys: any one of them mounts it.
        left_out = (
            name not in file.get(table, {}) and value is not None and (table in file or table != "mounting")
        )
        # With a group, typing it would switch the group off.
        left_out &= key != "clearance.radial_mm" or "group" not in file.get("clearance", {})
        # A heat balance finds these, and a duty cycle has some for each point.
        left_out &= key not in (*found, *listed.following)
        if felt == named:
            faults[key] = "is called unused, but changes the result" if felt else "is silently ignored"
        elif left_out and felt != (key in listed.assumed) and key not in NO_VALUE_WHEN_LEFT_OUT + CURVE:
            faults[key] = "is assumed, but not listed" if felt else "is listed as assumed, but plays no part"
    assert not faults, "\n".join(f"{key} {fault}" for key, fault in faults.items())
    assert tried >= least


def test_a_key_of_a_study_changes_its_plan_or_is_named_as_unused():
    """The keys of the other tables reach a study, a sweep and a validation through their simulations."""
    study = {"factors": {"clearance.pocket_mm": [0.2, 0.3]}, "compare": {}, "uncertain": {}}
    file = BARE | {"study": study | {"operating_points": [{}, {"temperature_C": 90}]}}
    before = replace(make_plan(Case.from_dict(file))[0], assumed={})
    tried = set()
    for key, _, cases in changes_of(file, Case.from_dict):
        if key.startswith("study.") and (case := next(cases, None)):
            plan = replace(make_plan(case)[0], assumed={})
            assert (plan != before) != (key in study_inputs(case, plan).unused), key
            tried.add(key.removeprefix("study."))
    assert tried == set(StudyPlan.model_fields)


@pytest.mark.parametrize("command", ["rate", "simulate", "sweep", "study", "validate"])
def test_every_command_names_what_it_leaves_unused(cli, tmp_path, command):
    study = {
        "factors": {"clearance.pocket_mm": [0.2, 0.3]},
        "compare": {},
        "uncertain": {},
        "refinement_runs": 0,
    }
    idle = {"bearing.crown_drop_um": 3, "study.combine": "worst"}
    file = BARE | {"simulation": SHORT} | ({"study": study} if command == "study" else {})
    write_toml(tmp_path / "case.toml", with_keys(file, idle))
    (tmp_path / "rig.csv").write_text("inner_speed_rpm,radial_load_N,cage_speed_rpm\n4000,3000,1660\n")
    runs = ["--out", tmp_path / "out", "--workers", 1]
    flags = {
        "sweep": ["--vary", "bearing.fatigue_limit_N=3000,4000", *runs],
        "study": runs,
        "validate": [tmp_path / "rig.csv", "--workers", 1],
    }
    outcome = cli(command, tmp_path / "case.toml", *flags.get(command, ()), "--json")
    assert outcome.code == 0, outcome.err
    unused, assumed = set(outcome.json["unused"]), set(outcome.json["assumed"])
    also = {
        "rate": {f"simulation.{key}" for key in SHORT},
        "sweep": {"bearing.fatigue_limit_N"},
        "validate": {"operation.inner_speed_rpm", "operation.radial_load_N"},
    }
    assert unused == set(idle) | also.get(command, set())
    assert all(key in outcome.err for key in unused)
    assert ("lubricant.contamination_factor" in assumed) == (command == "rate")
    assert ("cage.material" in assumed) == (command != "rate")


@pytest.mark.parametrize("outside", [{}, SIZE], ids=["bare", "whole"])
def test_a_vibration_record_uses_the_elements_and_the_speeds_alone(tmp_path, outside):
    elements = {"pitch_diameter_mm": 60, "rollers": 14, "roller_diameter_mm": 11}
    operation = {"inner_speed_rpm": 4000, "radial_load_N": 5000}
    file = {"bearing": elements | outside, "operation": operation, "lubricant": {"temperature_C": 60}}
    write_toml(tmp_path / "case.toml", file)
    rest = {"operation.radial_load_N", "lubricant.temperature_C"}
    rest |= {f"bearing.{key}" for key in outside}
    assert set(vibration_inputs(tmp_path / "case.toml", None, []).unused) == rest
    assert set(vibration_inputs(tmp_path / "case.toml", 3990, []).unused) == rest | {
        "operation.inner_speed_rpm"
    }


def test_an_unused_key_is_named_with_the_reason():
    case = Case.from_dict(FULL).with_values(
        {"clearance.radial_mm": 0.03, "clearance.guide_mm": 0.2, "study.replicates": 2}
    )
    assert usage(case, "simulation").unused == {
        "clearance.group": "clearance.radial_mm is given",
        "clearance.guide_mm": "the rollers guide the cage",
        "mounting.shaft_fit": "clearance.radial_mm is given",
        "mounting.housing_fit": "clearance.radial_mm is given",
        "study.replicates": "",
    }


def test_a_key_that_every_run_sets_is_neither_given_nor_assumed():
    runs = [
        {"operation.radial_load_N": load, "cage.mass_kg": 0.1, "bearing.crown_drop_um": 3} for load in (1, 2)
    ]
    found = usage(Case.from_dict(BARE), "simulation", changes=runs)
    assert found.unused == {
        "operation.radial_load_N": "every run or point sets its own",
        "bearing.crown_drop_um": "bearing.profile is not 'crowned'",
    }
    assert not {"cage.mass_kg", "simulation.revolutions", "simulation.settle_revolutions"} & set(
        found.assumed
    )
    assert {"cage.material", "simulation.precision_pct"} <= set(found.assumed)


@pytest.mark.parametrize(
    ("key", "value", "context"),
    [
        ("process.land_mm", "IT8", {"cage.guidance": "roller"}),
        ("process.cage_mm", "IT8", {"cage.guidance": "roller"}),
        ("process.most_groups", 2, {"process.sort": "none"}),
        ("process.finest_group_mm", 0.004, {"process.sort": "none"}),
        ("mounting.shaft_fit", "p6", {"mounting.shaft_interference_mm": 0.01}),
        ("mounting.housing_fit", "P7", {"mounting.housing_interference_mm": 0.01}),
    ],
)
def test_a_tolerance_setting_changes_the_drawing_or_is_named_as_unused(key, value, context):
    def drawn(changes):
        of_cage = {name: changes.pop(name) for name in list(changes) if name.startswith("cage.")}
        case, plan = Case.from_dict(with_keys(BARE, of_cage)), TolerancePlan.from_dict(with_keys({}, changes))
        drawing = close_chains(case, {"radial": (0.02, 0.032)}, mounting=plan.mounting, process=plan.process)
        return repr((drawing.parts, drawing.clearances)), unused_settings(plan, case).unused

    for others in ({}, context):
        (before, _), (after, unused) = drawn(dict(others)), drawn(others | {key: value})
        assert (after == before, key in unused) == (bool(others), bool(others))
