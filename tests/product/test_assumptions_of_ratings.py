"""No hidden switches in `rate` and `tolerance`.

Typing an assumption that is listed changes no result, and neither does changing a key that is called unused.
"""

import random
from contextlib import suppress

import pytest

from bearinglab import InputError, find_tolerances, rate, run_study
from bearinglab.bearing import BallCase, Case
from bearinglab.bearing.duty import points_of
from bearinglab.bearing.inputs import rating_inputs
from bearinglab.dynamics import RESPONSES, Simulator
from bearinglab.schema import Table, with_keys, words_in
from bearinglab.study import Runner
from bearinglab.tolerance import TolerancePlan
from bearinglab.tolerance.sizing import CandidateDrawings

SIZE = {"bearing.bore_mm": 50, "bearing.outer_diameter_mm": 90, "bearing.width_mm": 23}
BALL = SIZE | {"bearing.type": "deep_groove_ball", "bearing.width_mm": 20}
MOUNTED = {"clearance.group": "C3", "mounting.shaft_fit": "m5", "mounting.housing_fit": "N7"}
ALUMINIUM = {"mounting.housing_material": "aluminium", "mounting.housing_fit": "P7"}
# The second point turns the other ring, so the default fits differ from those of the case alone.
POINTS = [
    {"inner_speed_rpm": 3000, "radial_load_N": 4000, "temperature_C": 40},
    {"inner_speed_rpm": 0, "outer_speed_rpm": 900, "temperature_C": 90},
]
RATED = {
    "rollers-bare": SIZE,
    "rollers-mounted": SIZE | MOUNTED,
    "rollers-catalogue": SIZE | {"bearing.dynamic_capacity_N": 92_000, "bearing.static_capacity_N": 88_000},
    "rollers-duty": SIZE | ALUMINIUM | {"study.operating_points": POINTS},
    "rollers-unmounted": SIZE | {"clearance.state": "unmounted", "clearance.radial_mm": 0.06},
    "rollers-running-duty": SIZE
    | ALUMINIUM
    | {"clearance.radial_mm": 0.04, "study.operating_points": POINTS},
    "rollers-balanced": SIZE | MOUNTED | {"thermal.balance": True, "cage.material": "polyamide"},
    "balls-balanced": BALL
    | {"thermal.balance": True, "clearance.state": "unmounted", "lubricant.flow_l_min": 0.1},
    "rollers-running-viscosity": SIZE
    | {"bearing.design": "NUP", "lubricant.operating_viscosity_cSt": 25, "lubricant.density_15C_kg_m3": 880}
    | {"study.operating_points": [POINTS[0] | {"axial_load_N": -900}, POINTS[1]]},
    "balls-bare": BALL,
    "balls-mounted": BALL | MOUNTED | {"operation.axial_load_N": 500},
    "balls-catalogue": BALL | {"bearing.dynamic_capacity_N": 37_100, "bearing.static_capacity_N": 23_200},
    "balls-duty": BALL | ALUMINIUM | {"study.operating_points": [*POINTS, {"axial_load_N": 700}]},
    "balls-overruled": BALL | MOUNTED | {"clearance.radial_mm": 0.01},
}
# These say where an input came from, which typing it does change.
PROVENANCE = ("given", "assumed", "unused", "capacity_origin")
ABOUT_ASSUMPTIONS = ("The internal sizes are guessed", "The sizes rest on assumed values")
OTHER = {"clearance.group": "C5", "mounting.shaft_fit": "p6", "mounting.housing_fit": "P7"}


def case_of(keys):
    return (BallCase if "bearing.type" in keys else Case).from_dict(with_keys({}, keys))


def leaves(value, path=""):
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from leaves(item, f"{path}/{key}")
    else:
        yield path, value


def figures(result):
    fields = {key: value for key, value in result.as_dict().items() if key not in PROVENANCE}
    fields["warnings"] = [text for text in fields["warnings"] if not text.startswith(ABOUT_ASSUMPTIONS)]
    return dict(leaves(fields))


def resolved(case):
    """All that a rating reads from a case, given or not."""
    return [
        ({key: at.case.inputs().get(key) for key in case.inputs()}, at.clearance_mm) for at in points_of(case)
    ]


def each_and_all(values):
    return [*({key: value} for key, value in values.items()), dict(values)]


def other_values(case):
    """For each key, a value other than the one that it has."""
    for name, table in case:
        for key, value in table if isinstance(table, Table) else ():
            words = [word for word in words_in(type(table).model_fields[key].annotation) if word != value]
            if f"{name}.{key}" in OTHER:
                yield f"{name}.{key}", OTHER[f"{name}.{key}"]
            elif isinstance(value, bool):
                yield f"{name}.{key}", not value
            elif isinstance(value, int):
                yield f"{name}.{key}", value + 1
            elif isinstance(value, float):
                yield f"{name}.{key}", 1.05 * value or 0.1
            elif words:
                yield f"{name}.{key}", words[-1]


@pytest.mark.parametrize("name", RATED)
def test_typing_the_assumptions_of_a_rating_changes_nothing(name):
    case = case_of(RATED[name])
    rating = rate(case)
    expected = {
        path: pytest.approx(value, rel=1e-6, abs=1e-9) if isinstance(value, float) else value
        for path, value in figures(rating).items()
    }
    assert len(rating.inputs.assumed) > 10
    before = resolved(case)
    for typed in each_and_all(rating.as_dict()["assumed"]):
        again = case.with_values(typed)
        # A rating is slow, so one key is rated only if it moves some input at some operating point.
        if len(typed) > 1 or resolved(again) != before:
            assert figures(rate(again)) == expected, typed


@pytest.mark.parametrize("name", RATED)
def test_changing_what_a_rating_calls_unused_changes_nothing(name):
    case = case_of(RATED[name])
    rating = rate(case)
    counted = {*rating.inputs.given, *rating.inputs.assumed}
    changed = case
    for key, value in other_values(case):
        # A key of [mounting], or a group, mounts a bearing that was bare: those are tried where they are given.
        mounts = key.startswith(("mounting.", "clearance.group")) and key not in rating.inputs.unused
        with suppress(InputError):
            if (
                key not in counted
                and not mounts
                and key in rating_inputs(changed.with_values({key: value})).unused
            ):
                changed = changed.with_values({key: value})
    after = rate(changed)
    assert len(after.inputs.unused) > 3
    assert after.inputs.unused.keys() >= rating.inputs.unused.keys()
    assert figures(after) == figures(rating)


@pytest.mark.parametrize("seed", range(20))
def test_a_guessed_size_typed_as_it_is_printed_keeps_the_other_sizes(seed):
    draw = random.Random(seed)
    bore = draw.choice([20, 35, 50, 80, 120])
    outside, width = round(bore * draw.uniform(1.6, 2.3)), round(bore * draw.uniform(0.35, 0.6))
    keys = {"bearing.bore_mm": bore, "bearing.outer_diameter_mm": outside, "bearing.width_mm": width}
    sizes = ["rollers", "roller_diameter_mm", "roller_length_mm", "effective_length_mm"]
    if seed % 2:
        keys["bearing.type"], sizes = "deep_groove_ball", ["balls", "ball_diameter_mm"]
    usual = rate(case_of(keys))
    for key in draw.sample(["dynamic_capacity_N", "static_capacity_N"], draw.choice([1, 2])):
        keys[f"bearing.{key}"] = getattr(usual, key) * draw.uniform(0.85, 1.25)
    guess = case_of(keys).bearing
    for size in sizes:
        typed = case_of(keys | {f"bearing.{size}": f"{getattr(guess, size):.5g}"}).bearing
        assert [getattr(typed, s) for s in sizes] == pytest.approx([getattr(guess, s) for s in sizes], 1e-4)


def test_a_default_that_follows_the_operating_point_is_named_in_a_note():
    rating = rate(case_of(RATED["rollers-duty"]))
    assert any(
        "Derived anew" in text and "mounting.outer_temperature_C" in text for text in rating.inputs.notes()
    )


def synthetic_run(case):
    clearance = case.clearance
    force = 100 + 4e4 * (clearance.radial_mm - 0.03) ** 2 + 500 * (clearance.pocket_mm - 0.25) ** 2
    return dict.fromkeys(RESPONSES, 1.0) | {"impact_force_N": force}


STUDY = SIZE | {
    "cage.guidance": "roller",
    "study.factors": {"clearance.pocket_mm": [0.25, 0.35]},
    "study.minimize": ["impact_force_N"],
    "study.life_loss_pct": 100,
    "study.replicates": 1,
    "study.refinement_runs": 0,
    "study.compare": {},
    "study.uncertain": {},
}
QUICK = {"check.samples": 500, "check.bearings": 0, "check.corners": False}


@pytest.fixture(
    scope="module",
    params=[
        {},
        MOUNTED,
        {"study.operating_points": POINTS},
        MOUNTED | {"clearance.state": "unmounted", "thermal.balance": True},
    ],
    ids=["bare", "mounted", "duty", "balanced"],
)
def tolerances(request):
    """From settings by dotted key to the tolerances of a study of a synthetic model."""
    runner = Runner(workers=1, simulator=Simulator(synthetic_run, "1"))
    study = run_study(case_of(STUDY | request.param), runner)
    return lambda keys: find_tolerances(study, TolerancePlan.from_dict(with_keys({}, QUICK | keys)), runner)


def test_typing_the_assumptions_of_tolerances_changes_nothing(tolerances):
    result = tolerances({})
    assumed = result.as_dict()["assumed"]
    assert len(assumed) > 15
    assert figures(tolerances(assumed)) == figures(result)

    def drawings(keys):
        plan, case = TolerancePlan.from_dict(with_keys({}, keys)), result.forecast.case
        points = [point.changes() for point in result.forecast.study.operating_points]
        found = CandidateDrawings(
            case,
            result.windows,
            plan.mounting,
            plan.process,
            points,
            plan.process.target_yield_pct,
            heats=result.forecast.survey.heats[: len(points)],
        )
        return found.stock(), found.unsorted()

    expected = drawings({})
    for key, value in assumed.items():  # One at a time on the drawings alone, which is quicker.
        assert drawings({key: value}) == expected, key


def test_changing_what_tolerances_call_unused_changes_nothing(tolerances):
    context = {
        "process.sort": "none",
        "mounting.shaft_interference_mm": 0.001,
        "windows.pocket_mm": [0.24, 0.3],
    }
    unused = {"process.land_mm": "IT9", "process.cage_mm": "IT9", "process.most_groups": 2}
    unused |= {"process.finest_group_mm": 0.01, "check.retries": 0, "check.replicates": 9}
    unused |= {"mounting.shaft_fit": "p6"}
    before, after = tolerances(context), tolerances(context | unused)
    assert after.inputs.unused.keys() == unused.keys()
    results = [
        {k: v for k, v in figures(r).items() if not k.startswith("/settings")} for r in (before, after)
    ]
    assert results[0] == results[1]
