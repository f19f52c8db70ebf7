"""One bearing in several conditions. The expected changes are plain thermal expansion of a cage in a steel ring."""

import pytest

from bearinglab import Runner, Simulator, find_tolerances, open_study, rate, run_study, save_study, simulate
from bearinglab.dynamics import RESPONSES
from bearinglab.files.toml import write_toml
from bearinglab.report.tolerance.page import write_tolerances
from bearinglab.study import simulate_points, sweep_case
from bearinglab.tolerance import TolerancePlan

POINTS = [
    {"name": "hot", "temperature_C": 110},
    {"name": "own", "weight": 2},
    {"name": "cold", "temperature_C": -30},
]
KEYS = {
    **{"thermal__balance": False, "cage__material": "aluminium", "cage__land_diameter_mm": 90},
    **{"clearance__radial_mm": 0.03, "clearance__guide_mm": 0.3, "study__operating_points": POINTS},
    **{"simulation__settle_revolutions": 0.2, "simulation__revolutions": 0.3, "simulation__slices": 1},
}
STUDY = {
    **{"study__factors": {"clearance.guide_mm": [0.25, 0.35]}, "study__minimize": ["impact_force_N"]},
    **{"study__replicates": 1, "study__refinement_runs": 0, "study__compare": {}, "study__uncertain": {}},
    "study__life_loss_pct": 100,
}
# Against the case's own 70 C.
GUIDE_GAIN = [-(23e-6 - 12.5e-6) * 90 * warmer for warmer in (40, 0, -100)]
CHECK = {"check": {"samples": 500, "bearings": 0, "corners": False}}


def echo(case):
    guide = case.clearance.guide_mm
    return dict.fromkeys(RESPONSES, 1.0) | {
        "land_force_N": guide,
        "impact_force_N": 100 + 900 * (guide - 0.33) ** 2,
    }


@pytest.fixture
def runner():
    return Runner(workers=1, simulator=Simulator(echo, "1"))


def test_each_point_runs_with_the_clearances_that_the_same_parts_have_there(nu310, runner):
    points = simulate_points(nu310(**KEYS), runner).as_dict()["points"]
    assert [point["name"] for point in points] == ["hot", "own", "cold"]
    assert [point["land_force_N"] - 0.3 for point in points] == pytest.approx(GUIDE_GAIN, abs=1e-8)
    assert [point["running_clearances_mm"]["guide"] for point in points] == [
        p["land_force_N"] for p in points
    ]
    assert [point["temperatures_C"]["oil"] for point in points] == [110, 70, -30]


@pytest.mark.parametrize("changes", [{}, {"clearance__state": "unmounted"}, {"thermal__balance": True}])
def test_a_point_that_changes_nothing_is_the_plain_run(nu310, changes):
    case = nu310(**KEYS | changes | {"study__operating_points": POINTS[:2]})
    assert simulate_points(case, Runner(workers=1)).points[1].record.responses == simulate(case).responses


def test_unmounted_clearances_run_as_their_running_values_do(nu310):
    run = simulate(nu310(**KEYS, clearance__state="unmounted"))
    running = run.as_dict()["running_clearances_mm"]
    assert running["guide"] == pytest.approx(0.3 - 90 * (23e-6 * 52.5 - 12.5e-6 * 50), abs=1e-3)
    typed = nu310(**KEYS | {f"clearance__{name}_mm": value for name, value in running.items()})
    assert simulate(typed).responses == run.responses


def test_a_rating_moves_a_running_clearance_in_a_light_alloy_housing(nu310):
    housed = KEYS | {"mounting__housing_material": "aluminium", "mounting__housing_interference_mm": 0.12}
    hot, own, cold = (point.running_clearances_mm["radial"] for point in rate(nu310(**housed)).duty)
    assert own == 0.03 and hot > own and (own - cold) / (hot - own) == pytest.approx(100 / 40)


def test_a_sweep_can_run_at_every_point(nu310, runner):
    sweep = sweep_case(nu310(**KEYS), {"clearance.guide_mm": [0.2, 0.4]}, runner, all_points=True)
    assert sweep.as_dict()["grid"]["operating_point"] == ["hot", "own", "cold"]
    ran = sweep.data["land_force_N"].squeeze("replicate")
    assert (ran.values[1] - 0.4).tolist() == pytest.approx(GUIDE_GAIN, abs=1e-8)
    assert (sweep.data["running_guide_mm"].squeeze("replicate") == ran).all()


def test_a_point_at_which_a_clearance_closes_is_named(nu310, cli, tmp_path):

    write_toml(tmp_path / "case.toml", nu310(**KEYS | {"clearance__guide_mm": 0.03}).given())
    outcome = cli("simulate", tmp_path / "case.toml", "--all-points")
    assert outcome.code == 2 and "(hot): The guide clearance closes" in outcome.err
    outcome = cli("simulate", tmp_path / "case.toml", "--all-points", "--set", "study.operating_points=[]")
    assert outcome.code == 2 and "lists none" in outcome.err


def test_a_study_and_its_drawing_count_the_points_once(nu310, runner, tmp_path):
    save_study(run_study(nu310(**KEYS, **STUDY), runner), tmp_path)
    study = open_study(tmp_path)
    runs = study.runs
    gains = (runs["land_force_N"] - runs["clearance.guide_mm"]).groupby(runs["operating_point"])
    assert gains.min().tolist() == pytest.approx(GUIDE_GAIN, abs=1e-8) == gains.max().tolist()

    settings = CHECK | {"mounting": {"temperature_difference_C": 5}}
    found = find_tolerances(study, TolerancePlan.from_dict(settings), runner)
    spread = GUIDE_GAIN[2] - GUIDE_GAIN[0]
    assert found.drawing.clearances["guide"].change.width == 0
    rows = [row for row in found.as_dict()["changes_in_service"] if row["clearance"] == "guide"]
    assert rows[2]["total_mm"] - rows[0]["total_mm"] == pytest.approx(spread)
    assert "at cold" in write_tolerances(found, tmp_path)[2].read_text("utf-8")

    given = find_tolerances(
        study, TolerancePlan.from_dict(settings | {"windows": {"guide_mm": [0.2, 0.5]}}), runner
    )
    assert given.drawing.clearances["guide"].change.width == pytest.approx(spread)

    by_network = find_tolerances(study, TolerancePlan.from_dict(CHECK), runner)
    hot, own, cold = (service.mounting.temperature_difference_C for service in by_network.drawing.services)
    assert hot[0] < hot[1] and sum(own) < sum(cold) < 100
    assert any("the thermal network puts the inner ring" in text for text in by_network.warnings)


def test_a_study_of_unmounted_clearances_is_toleranced_as_that_of_their_running_values(nu310, runner):
    keys = KEYS | STUDY | {"study__operating_points": [], "mounting__temperature_difference_C": 5}
    study = run_study(nu310(**keys, clearance__state="unmounted"), runner)
    found = find_tolerances(study, TolerancePlan.from_dict(CHECK), runner)
    made, gain = study.optimum.factors["clearance.guide_mm"], found.drawing.clearances["guide"].change.middle
    assert gain < -0.04 and made + gain == pytest.approx(0.33, abs=0.03)
    assert found.forecast.clearances["guide"] == pytest.approx(made + gain, abs=1e-6)
    assert found.drawing.clearances["guide"].made.middle == pytest.approx(made, abs=0.01)
    assert found.windows["guide"].min < 0.33 < found.windows["guide"].max
