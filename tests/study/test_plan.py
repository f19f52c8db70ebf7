"""What a study assumes, and what it refuses before anything runs."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bearinglab import InputError
from bearinglab.files.toml import load_case
from bearinglab.study.estimates import change, estimate
from bearinglab.study.plan import make_plan


def test_an_impossible_star_point_is_refused_with_designs_that_work(chen):
    case = chen.with_values({'study.factors."clearance.guide_mm"': [0.02, 0.2]})
    with pytest.raises(InputError, match=r"star point .*guide_mm = -0.04136") as refusal:
        make_plan(case)
    assert 'study.design = "face-centred"' in str(refusal.value)
    would_work = refusal.value.details["would_work"]
    low, high = would_work["factors"]["clearance.guide_mm"]
    assert f"[{low}, {high}]" in str(refusal.value)
    assert 0.05 < (high - low) / 2 < 0.11 / 1.682
    assert would_work["factors"]["clearance.pocket_mm"] == (0.25, 0.35)
    for change_ in ({"study.factors": would_work["factors"]}, {"study.design": "face-centred"}):
        assert make_plan(case.with_values(change_))[1].points[:, 1].min() > 0


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("study.factors={clearance.radial=[0.01,0.02]}", "Did you mean 'clearance.radial_mm'"),
        ("study.factors={clearance.radial_mm=[15,25]}", "looks like micrometres"),
        ("study.factors={clearance.radial_mm=[0.02,0.02]}", "must rise from low to high"),
        ("study.factors={clearance.radial_mm=[0.01,nan]}", "finite"),
        ("study.factors={clearance.radial_mm=[0.01,0.02,0.03]}", "needs two levels"),
        ("study.factors={cage.guidance=[1,2]}", "is not a number"),
        ("study.factors={simulation.seed=[1,9]}", "cannot vary"),
        ("study.factors={bearing.rollers=[10,11]}", "at least 2 apart"),
        ("study.factors={bearing.rollers=[10,16]}", "do not fit"),
        ("study.minimize=['impact_force']", "Did you mean 'impact_force_N'"),
        ("study.minimize=[]", "at least one response"),
        ("study.maximize=['power_loss_W']", "named twice"),
        ("study.confirmations=3", "study.confirmations"),
        ("study.operating_points=[{},{radial_load_N=-1}]", "point 2: operation.radial_load_N"),
        ("study.compare={clearance.guide_mm=[0.1]}", "is a factor"),
        ("study.compare={operation.inner_speed_rpm=[0]}", "nothing rolls"),
    ],
)
def test_a_wrong_plan_is_refused_by_key_and_leaves_no_folder(cli, examples, tmp_path, setting, message):
    outcome = cli("study", examples / "chen2022.toml", "--out", tmp_path / "out", "--set", setting)
    assert outcome.code == 2 and message in outcome.err and "chen2022.toml" in outcome.err
    assert not (tmp_path / "out").exists()


def test_too_many_runs_are_refused(chen):
    with pytest.raises(InputError, match="the limit is 1,000,000"):
        make_plan(chen.with_values({"study.replicates": 1000, "study.operating_points": [{}] * 50}))


def test_a_case_without_a_plan_varies_its_clearances_and_says_so(examples):
    plan, _ = make_plan(load_case(examples / "nu215.toml"))
    assert list(plan.factors) == [f"clearance.{name}_mm" for name in ("radial", "guide", "pocket")]
    assert plan.factors["clearance.radial_mm"] == pytest.approx((0.0525, 0.0875), abs=0.0006)
    assert plan.assumed["study.factors"] == plan.factors


@settings(max_examples=15)
@given(radial=st.floats(-0.08, 0.4), guide=st.floats(0.006, 3.3), pocket=st.floats(0.01, 4.2))
def test_the_usual_levels_are_possible_and_centred_for_any_clearances(chen, radial, guide, pocket):
    data = chen.given() | {
        "study": {},
        "clearance": {"radial_mm": radial, "guide_mm": guide, "pocket_mm": pocket},
    }
    case = chen.from_dict(data)
    plan, layout = make_plan(case)
    assert np.mean(list(plan.factors.values()), axis=1) == pytest.approx([radial, guide, pocket], abs=1e-9)
    for point in layout.points:
        case.with_values(dict(zip(plan.factors, point, strict=True)))


def test_intervals_cover_and_equal_designs_differ_one_time_in_twenty():
    random = np.random.default_rng(0)
    pairs = [(estimate(random.normal(10, 1, 8)), estimate(random.normal(10, 3, 8))) for _ in range(2000)]
    assert np.mean([a.ci95[0] < 10 < a.ci95[1] for a, _ in pairs]) == pytest.approx(0.95, abs=0.015)
    called = [change(a, b, "minimize").verdict != "within_noise" for a, b in pairs]
    assert np.mean(called) == pytest.approx(0.05, abs=0.015)


@pytest.mark.parametrize(("revolutions", "warned"), [(10, False), (10_000, True)])
def test_a_slow_study_says_so_before_its_first_run(cli, examples, tmp_path, revolutions, warned):
    stall = "--set=simulation.max_steps_per_revolution=10"
    outcome = cli(
        "study",
        examples / "chen2022.toml",
        "--out",
        tmp_path,
        stall,
        f"--set=simulation.revolutions={revolutions}",
    )
    assert ("will take roughly" in outcome.err.partition("Design")[0]) == warned
