"""The study on synthetic models whose best design is known in closed form."""

import numpy as np
import pytest
from known_optima import (
    GUIDE,
    IMPACT,
    POCKET,
    POWER,
    RADIAL,
    ROOM,
    STD,
    WHIRL,
    bowl,
    coded,
    of_guide,
    page,
    planned,
)
from scipy import stats

from bearinglab import ComputationError, InputError
from bearinglab.bearing.life import lamina_life_hours
from bearinglab.study import run_study


def test_finds_and_confirms_the_bottom_of_a_bowl(chen, model):
    model(bowl, 0.002)
    runner = model.runner()
    study = run_study(chen, runner)

    assert list(study.optimum.factors.values()) == pytest.approx([0.013 + ROOM[RADIAL], 0.17, 0.26], rel=0.01)
    assert (study.outcome, study.on_edge) == ("better", ())
    # The mean of a quadratic over production is its value plus its curvature times the variances.
    by_scatter = 20 * np.sum((np.array(list(STD.values())) / [0.005, 0.05, 0.05]) ** 2)
    for design in (study.baseline, study.optimum):
        made = bowl(chen.with_values(design.factors))[IMPACT] + by_scatter
        assert [design.predicted[IMPACT], design.as_made[IMPACT].mean] == pytest.approx([made] * 2, rel=0.003)
        assert design.as_made[IMPACT].central95[0] < made < design.as_made[IMPACT].central95[1]
    assert list(study.first_answer.factors.values()) == pytest.approx(
        list(study.optimum.factors.values()), rel=0.02
    )
    assert study.predict({GUIDE: [0.17, 0.12]})[IMPACT] == pytest.approx([170, 190], rel=0.002)
    assert runner.counts.total == len(study.runs)

    design = study.runs[study.runs.stage == "design"]
    assert (len(design), design.point.nunique(), design.seed.nunique()) == (60, 20, 60)
    assert design[RADIAL].max() == pytest.approx(0.02 + 1.682 * 0.005, abs=2e-6)
    assert [(row.key.split(".")[1], row.value) for row in study.comparison] == [
        *(("inner_speed_rpm", speed) for speed in (24000, 26000, 28000, 30000)),
        *(("radial_load_N", load) for load in (1000, 1250, 1500)),
    ]

    fresh = study.runs[(study.runs.stage == "confirmation") & ~study.runs.in_fit]
    after, before = (fresh[fresh.kind == kind][IMPACT] for kind in ("optimum", "baseline"))
    assert len(after) == len(before) >= 8
    assert fresh.groupby("kind")[list(STD)].std(ddof=0).loc["optimum"].to_dict() == pytest.approx(
        STD, rel=0.03
    )
    assert study.optimum.confirmed[IMPACT].ci95 == pytest.approx(
        stats.ttest_1samp(after, 0).confidence_interval()
    )
    assert study.changes[IMPACT].ci95 == pytest.approx(stats.ttest_rel(after, before).confidence_interval())


def test_the_choice_is_no_worse_than_the_baseline_and_an_idle_factor_stays(chen, model):
    def conflict(case):
        _, guide, pocket = coded(case)
        return {IMPACT: 400 + 20 * guide + 30 * pocket, POWER: 400 - 20 * guide}

    model(conflict)
    study = model.study(planned(chen, minimize=[IMPACT, POWER]))
    truth = conflict(chen.with_values(study.optimum.factors))
    assert truth[IMPACT] < 380 and truth[POWER] <= 400
    assert (study.optimum.factors[RADIAL], list(study.bounded_by)) == (0.02, [POCKET])
    assert study.within_noise == {RADIAL: (IMPACT, POWER), GUIDE: (), POCKET: (POWER,)}
    assert "radial clearance is within the noise" in study.warnings[-1]
    assert np.any([region.contains(study.front.x) for region in study.atlas.regions], axis=0).all()
    # A design on offer gives up a little life to keep the baseline's radial clearance.
    offered = [list(design.factors.values()) for design in study.designs.values()]
    costs = study.front.costs[[x.tolist() not in offered for x in study.front.x]]
    assert not any(((costs <= row).all(axis=1) & (costs < row).any(axis=1)).any() for row in costs)


def test_says_so_when_nothing_beats_the_baseline(chen, model, tmp_path):
    model(lambda case: {IMPACT: 200 + 20 * coded(case)[1], POWER: 400 - 20 * coded(case)[1]})
    study = model.study(of_guide(chen, minimize=[IMPACT, POWER]))
    assert (study.outcome, study.changes, study.optimum) == ("none_found", {}, study.baseline)
    assert "No better design was found: keep the baseline." in page(study, tmp_path)


def test_noise_alone_is_seldom_called_a_gain(chen, model):
    model(lambda case: {IMPACT: 200}, 0.02)
    studies = [
        model.study(of_guide(chen, refinement_runs=0).with_values({"simulation.seed": seed}))
        for seed in range(6)
    ]
    assert sum(study.outcome == "better" for study in studies) <= 1
    assert sum(study.within_noise[GUIDE] == (IMPACT,) for study in studies) >= 5


def bump(case):
    """A slope with a bump that a quadratic through the design's five levels cannot see."""
    guide = coded(case)[1]
    return {IMPACT: 200 + 40 * (guide + 0.5) ** 2 + 40 * np.exp(-(((guide + 0.5) / 0.25) ** 2))}


def test_a_bump_that_fools_the_first_surface_is_owned_up_to_or_avoided(chen, model):
    model(bump, 0.002)
    chen = chen.with_values({GUIDE: 0.2})
    unrefined = model.study(of_guide(chen, refinement_runs=0))
    assert unrefined.optimum.error_pct[IMPACT] > 10
    assert "not within 5 % of the predicted ones" in unrefined.warnings[0]

    study = model.study(of_guide(chen))
    runs = study.runs
    # The least is 209.4, at 0.42 on either side of the bump.
    assert bump(chen.with_values(study.optimum.factors))[IMPACT] < 212
    quadratic = np.polyfit(runs[GUIDE][runs.in_fit], runs[IMPACT][runs.in_fit], 2)
    made = np.polyval(quadratic, study.optimum.factors[GUIDE]) + quadratic[0] * STD[GUIDE] ** 2
    assert study.optimum.predicted[IMPACT] == pytest.approx(made, rel=1e-3)
    confirming = runs.stage == "confirmation"
    assert confirming.sum() >= 16 and not set(runs.seed[confirming]) & set(runs.seed[~confirming])


@pytest.mark.parametrize(("combine", "best"), [("mean", 0.125), ("worst", 0.15)])
def test_operating_points_are_weighted_or_the_worst_counts(chen, model, tmp_path, combine, best):
    def shifting(case):
        return {IMPACT: 100 + 20 * (coded(case)[1] - {1000: -1, 1500: 1}[case.operation.radial_load_N]) ** 2}

    model(shifting)
    points = [{"name": "<b>cruise</b>", "radial_load_N": 1000, "weight": 3}, {"radial_load_N": 1500}]
    study = model.study(of_guide(chen, operating_points=points, combine=combine).with_values({GUIDE: 0.18}))
    assert study.optimum.factors[GUIDE] == pytest.approx(best, abs=0.002)
    low, high = 100 + 20 * 1.6**2, 100 + 20 * 0.4**2
    ideal = low if combine == "worst" else (3 * low + high) / 4
    assert study.baseline.confirmed[IMPACT].mean == pytest.approx(
        ideal + 20 * (STD[GUIDE] / 0.05) ** 2, rel=1e-4
    )
    assert "At point 2, the optimum is worse than the baseline in impact force" in study.warnings[0]
    if combine == "mean":
        assert "&lt;b&gt;cruise" in page(study, tmp_path)


def test_life_is_raised_and_its_damage_adds_up_over_operating_points(chen, model):
    model(bowl)
    points = [{"radial_load_N": 1000}, {"radial_load_N": 2000}]
    keys = {"factors": {RADIAL: [0.015, 0.025]}, "minimize": [], "maximize": ["lamina_life_h"]}
    study = model.study(planned(chen, operating_points=points, **keys))
    lives = [lamina_life_hours(chen.with_values({"operation.radial_load_N": load})) for load in (1000, 2000)]
    assert study.baseline.confirmed["lamina_life_h"].mean == pytest.approx(
        2 / (1 / lives[0] + 1 / lives[1]), rel=1e-3
    )
    assert study.outcome == "better" and study.optimum.factors[RADIAL] == pytest.approx(
        0.013 + ROOM[RADIAL], abs=1e-4
    )


def test_a_count_stays_whole_and_the_duty_does_not_follow_it(chen, model):
    def truth(case):
        return {IMPACT: 100 + 5 * (case.bearing.rollers - 8.7) ** 2 + 10 * (coded(case)[1] - 0.4) ** 2}

    stand_in = model(truth)
    data = chen.given()
    del data["operation"]["radial_load_N"]
    study = model.study(
        of_guide(
            chen.from_dict(data), factors={"bearing.rollers": [8, 11], GUIDE: [0.1, 0.2]}, life_loss_pct=100
        )
    )
    assert study.optimum.factors == {"bearing.rollers": 9, GUIDE: pytest.approx(0.17)}
    assert type(study.optimum.factors["bearing.rollers"]) is int
    assert len({case.operation.radial_load_N for case in stand_in.cases}) == 1


def test_a_baseline_outside_the_region_is_judged_by_its_own_runs(chen, model, tmp_path):
    model(lambda case: {IMPACT: 100 + 20 * min(coded(case)[1] ** 2, 4)}, 0.002)
    study = model.study(of_guide(chen).with_values({GUIDE: 0.4}))
    assert study.baseline.predicted == {IMPACT: None}
    assert study.changes[IMPACT].change_pct == pytest.approx(
        100 * ((100 + 20 * (STD[GUIDE] / 0.05) ** 2) / 180 - 1), abs=0.3
    )
    assert not study.runs.in_fit[study.runs[GUIDE] == 0.4].any()
    assert "The baseline is outside the sampled region" in page(study, tmp_path)


def test_goes_on_past_failed_runs_and_owns_up_to_them_and_to_unsettled_ones(chen, model):
    model(lambda case: None if case.clearance.guide_mm > 0.205 else bowl(case), settled=False)
    study = run_study(of_guide(chen), runner := model.runner())
    failed = study.runs[study.runs.status == "diverged"]
    assert len(failed) == runner.counts.failed == (study.runs[GUIDE] > 0.205).sum() >= 3
    assert "simulation.tolerance" in failed.reason.iloc[0]
    assert study.optimum.factors[GUIDE] == pytest.approx(0.17)
    assert f"{len(failed)} of" in study.warnings[0] and "had not settled" in study.warnings[1]


def test_stops_when_the_runs_that_are_left_cannot_support_the_fit(chen, model):
    model(lambda case: None if abs(case.clearance.guide_mm - 0.15) > 0.01 else bowl(case))
    with pytest.raises(ComputationError, match=r"12 of the design's 30 runs failed.*simulation.tolerance"):
        model.study(of_guide(chen))


def test_a_choice_that_cannot_be_simulated_leaves_the_baseline(chen, model):
    model(lambda case: None if 0.16 < case.clearance.guide_mm < 0.18 else bowl(case))
    study = model.study(of_guide(chen, refinement_runs=0))
    assert study.outcome == "none_found" and "its runs failed" in " ".join(study.warnings)


def test_more_replicates_reuse_the_earlier_ones_and_further_points_share_the_store(chen, model, tmp_path):
    model(bowl)
    for replicates, reused in ((1, 0), (2, 10 + 16)):
        with model.runner(tmp_path) as runner:
            study = run_study(of_guide(chen, replicates=replicates, refinement_runs=0), runner)
        assert runner.counts.reused == reused
    for reused in (0, 3):
        with model.runner(tmp_path) as runner:
            (found,) = study.simulate([{GUIDE: 0.12}], runner)
        assert (found[IMPACT].mean, runner.counts.reused) == (pytest.approx(190), reused)
    with pytest.raises(InputError, match="not a factor"):
        study.simulate([{RADIAL: 0.02}])


def test_owns_up_to_what_the_optimum_costs_elsewhere_and_to_a_cage_that_does_not_whirl(chen, model, tmp_path):
    def truth(case):
        wider = coded(case)[1] / 0.4
        costs = {
            "land_force_N": 20 + 5 * wider,
            "min_film_um": 1 - 0.05 * wider,
            "cage_slip_pct": 0.2 + 0.2 * wider,
        }
        return bowl(case) | costs | {"whirl_speed_ratio": 0.001}

    model(truth)
    study = model.study(of_guide(chen, minimize=[WHIRL]))
    price, whirl = study.warnings
    assert "responses: mean land force is 25.0 % higher. To hold" in price and "does not circle" in whirl
    html = page(study, tmp_path)
    assert "<td>Least film (um)</td><td>1</td><td>0.95</td><td>-5.00 % (worse)</td>" in html
    assert f"<td>Rating life (h)</td><td>{lamina_life_hours(chen):.0f}</td>" in html


def test_the_saved_surfaces_serve_predict_and_an_old_drawing_is_pointed_out(cli, examples, model, tmp_path):
    model(bowl)
    (tmp_path / "drawing.csv").write_text("")
    flags = [
        f"--set=study.{key}" for key in (f"factors={{{GUIDE}=[0.1,0.2]}}", f"minimize={IMPACT}", "compare={}")
    ]
    printed = cli("study", examples / "chen2022.toml", "--out", tmp_path, *flags)
    assert (
        printed.out.startswith("Nothing is wrong with the baseline")
        and "24,000 r/min and 1,300 N" in printed.out
    )
    assert "\nUse guide clearance 0.17 mm.\n" in printed.out
    assert "drawing.csv was made before this study" in printed.err
    found = cli("optimize", tmp_path / "surfaces.json", "--minimize", IMPACT, "--json").json
    assert found["choice"] == pytest.approx({GUIDE: 0.17, IMPACT: 170}, rel=1e-4)
