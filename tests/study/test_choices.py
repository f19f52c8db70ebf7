"""The designs on offer and the diagnosis of the baseline, on synthetic responses with a known answer."""

import numpy as np
import pytest
from known_optima import GUIDE, IMPACT, POCKET, POWER, RADIAL, ROOM, WHIRL, of_guide, planned
from scipy.optimize import approx_fprime

from bearinglab.study import open_study, save_study
from bearinglab.study.answer import answer
from bearinglab.study.prediction import Prediction
from bearinglab.surrogate.emulator import Emulator, _Runs

TWO = {GUIDE: [0.1, 0.2], POCKET: [0.25, 0.35]}


def beyond_jump(guide, pocket):
    """In mm of pocket clearance."""
    return pocket - (0.52 - 0.3 * guide)


def whirls(case):
    return beyond_jump(case.clearance.guide_mm, case.clearance.pocket_mm) > 0


def two_basins(case):
    """A held cage is best with a tight pocket. A whirling one loses less, and is best right at the jump."""
    guide, pocket = case.clearance.guide_mm, case.clearance.pocket_mm
    off = 25 * np.log(guide / 0.2) ** 2
    if whirls(case):
        return {IMPACT: 55 + 120 * beyond_jump(guide, pocket) + off, POWER: 108 + 10 * pocket}
    return {IMPACT: 400 * pocket + off, POWER: 125 + 40 * pocket}


@pytest.mark.parametrize(("seed", "labelled"), [(0, True), (1, True), (0, False), (1, False)])
def test_both_basins_are_offered_and_neither_design_lies_on_the_jump(chen, model, tmp_path, seed, labelled):
    orbit = (lambda case: "irregular" if whirls(case) else "stationary") if labelled else "forward whirl"
    model(two_basins, 0.02, orbit_type=orbit)
    study = model.study(
        planned(chen, factors=TWO, minimize=[IMPACT, POWER]).with_values({"simulation.seed": seed})
    )
    offered = [study.optimum, *study.alternatives]
    beyond = np.array([beyond_jump(*design.factors.values()) for design in offered])
    assert (beyond > 0).any() and (beyond < 0).any()
    assert (np.abs(beyond) > np.hypot(ROOM[POCKET], 0.3 * ROOM[GUIDE])).all()
    # With room for production, the least impact force is 39 N when held, and 57 N when whirling.
    impacts = np.array([design.as_made[IMPACT].mean for design in offered])
    assert impacts[beyond < 0].min() < 44 and impacts[beyond > 0].min() < 72
    assert study.front.responses[IMPACT].min() < 43 and study.front.responses[POWER].min() < 116
    assert all((study.front.x == list(design.factors.values())).all(axis=1).any() for design in offered)
    if labelled:
        assert {design.cage_motion for design in offered} == {"irregular", "stationary"}
        assert "It is better in" in answer(study)[-1] and "worse in" in answer(study)[-1]
        save_study(study, tmp_path)
        fields = open_study(tmp_path).as_dict()
        assert fields == study.as_dict() and fields["optimum"].keys() <= fields["alternatives"][0].keys()


def skidding(onset_mm):
    def truth(case):
        """The cage grips below a radial clearance. While it skids, it loses less power."""
        slip = 50 / (1 + np.exp((onset_mm - case.clearance.radial_mm) / 0.002))
        return {"cage_slip_pct": slip * (case.operation.radial_load_N < 500), POWER: 140 - slip}

    return truth


@pytest.fixture
def skids(chen):
    points = [{"name": "climb"}, {"name": "idle", "radial_load_N": 200}]
    keys = {"factors": {RADIAL: [0.055, 0.065]}, "minimize": [POWER], "operating_points": points}
    return of_guide(chen, **keys).with_values({RADIAL: 0.06})


def test_skidding_is_named_and_removed_first_though_that_costs_power(skids, model):
    model(skidding(0.04), 0.01)
    study = model.study(skids)
    assert answer(study)[0] == "The baseline skids: its cage slips by 50 % at idle."
    # The slip passes 2 % at 0.0336 mm.
    assert study.optimum.factors[RADIAL] + ROOM[RADIAL] < 0.034
    assert (study.outcome, study.skids, study.changes[POWER].verdict) == ("trade_off", False, "worse")
    assert answer(study)[2].startswith("This design cures the skidding")


def test_where_no_clearance_stops_the_skidding_the_headline_says_so(skids, model):
    model(skidding(0.005), 0.01)
    study = model.study(skids)
    assert study.skids and study.as_dict()["baseline"]["faults"] == ["skidding"]
    assert answer(study)[1].startswith("No clearance that was found within the bounds stops the skidding")
    assert "preload" in answer(study)[1] and "Use radial" not in " ".join(answer(study))


def test_a_weak_cage_heat_and_a_short_life_are_each_named_with_their_point(chen, model):
    def truth(case):
        safety = 0.3 / case.clearance.pocket_mm * (1.5 if case.operation.inner_speed_rpm > 25000 else 9)
        return {IMPACT: 400 * case.clearance.pocket_mm, "cage_fatigue_safety": safety}

    model(truth)
    points = [{"name": "fast", "inner_speed_rpm": 30000}, {"name": "hot", "temperature_C": 160}]
    points.append({"name": "heavy", "radial_load_N": 2600})
    study = model.study(
        of_guide(chen, factors={POCKET: [0.25, 0.35]}, operating_points=points, refinement_runs=20)
    )
    found = {each.kind: each.operating_point for each in study.findings["baseline"] if each.wrong}
    assert found == {"weak_cage": "fast", "heat": "hot", "short_life": "heavy"}
    assert "cures the weak cage" in answer(study)[2] and "still runs hot" in answer(study)[2]


def test_a_limit_beyond_reach_and_bounds_too_narrow_to_make_are_named(chen, model):
    model(lambda case: {IMPACT: 400 * case.clearance.pocket_mm}, 0.01)
    keys = {"factors": {RADIAL: [0.015, 0.025], POCKET: [0.25, 0.35]}, "bounds": {POCKET: [0.2, 0.21]}}
    study = model.study(of_guide(chen, at_least={"lamina_life_h": 1e9}, refinement_runs=17, **keys))
    assert study.optimum.factors[POCKET] == 0.205 and "No design that meets every limit" in answer(study)[1]
    assert any("scatters by 0.036 mm, which is more than its study.bounds" in text for text in study.warnings)


def test_the_whirl_ratio_of_a_solver_that_names_no_motion_counts(chen, model):
    model(lambda case: {IMPACT: 100, WHIRL: 1 - case.clearance.guide_mm}, orbit_type="")
    study = model.study(of_guide(chen, minimize=[IMPACT, POWER, WHIRL], refinement_runs=20))
    assert study.outcome == "better" and WHIRL not in study.set_aside


def test_a_lead_is_taken_over_the_responses_that_still_count():
    gains = {IMPACT: np.array([30.0, 5.0]), POWER: np.array([0.0, 9.0])}
    found = Prediction({}, gains, np.zeros(2), np.zeros(2))
    rivals = {IMPACT: np.array([20.0, 0.0]), POWER: np.array([1.0, 8.0]), WHIRL: np.array([50.0, 50.0])}
    assert found.lead(rivals).tolist() == [10, 5]


def test_the_gaussian_process_has_the_right_gradient_and_finds_the_noise():
    random = np.random.default_rng(0)
    x = np.repeat(random.random((40, 2)), random.integers(1, 4, 40), axis=0)
    y = np.sin(4 * x[:, 0]) + x[:, 1] + 0.05 * random.normal(size=len(x))
    runs, logs = _Runs(x, y), np.log([0.5, 1.2, 0.08])
    assert runs.misfit(logs)[1] == pytest.approx(
        approx_fprime(logs, lambda p: runs.misfit(p)[0], 1e-6), rel=1e-3
    )
    emulator = Emulator.fit(x, y)
    assert emulator.noise == pytest.approx(0.05, rel=0.25) and emulator.r2_predicted > 0.95
    assert Emulator.fit(x, random.normal(size=len(x))).r2_predicted < 0.25
