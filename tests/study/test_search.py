"""The map and its regions, the bounds and the limits, on synthetic responses with a known answer."""

import numpy as np
import pytest
from known_optima import GUIDE, IMPACT, POCKET, POWER, RADIAL, ROOM, WHIRL, coded, of_guide, page, planned

from bearinglab.bearing.life import lamina_life_hours
from bearinglab.study import open_study
from bearinglab.study.answer import answer, how_much

LOOSEST = pytest.approx(0.52 - ROOM[GUIDE], abs=0.001)
TWO = {GUIDE: [0.1, 0.2], POCKET: [0.25, 0.35]}


def test_finds_an_optimum_three_region_widths_away(chen, model, tmp_path):
    def far(case):
        """Least at 0.45 and 0.6 mm. It is no quadratic, so no fit can see that from the start."""
        depth = np.hypot(2, np.linalg.norm(coded(case) - [0, 6, 6]))
        return {IMPACT: 50 * depth, POWER: 300 + 10 * depth}

    model(far, 0.01)
    study = model.study(planned(chen, minimize=[IMPACT, POWER]))
    assert far(chen.with_values(study.optimum.factors))[IMPACT] < 102
    assert (study.outcome, study.on_edge, study.bounded_by) == ("better", (), {})
    assert study.region.contains(list(study.optimum.factors.values()))
    assert 0 < sum(each.runs for each in study.rounds) <= study.plan.refinement_runs
    # Each design is predicted by the region that holds it.
    assert study.predict({})[IMPACT] == pytest.approx(far(chen)[IMPACT], rel=0.05)
    assert study.predict(study.optimum.factors)[IMPACT] == pytest.approx(100, rel=0.05)

    html, stored = page(study, tmp_path), open_study(tmp_path)
    assert "guide \N{MULTIPLICATION SIGN} pocket clearance" in html
    for name in ("region", "earlier_regions", "rounds", "designs", "first_answer", "changes", "warnings"):
        assert getattr(stored, name) == getattr(study, name)
    assert (stored.plan.bounds, stored.plan.limits) == (study.plan.bounds, study.plan.limits)


@pytest.mark.parametrize("seed", range(2))
def test_comes_within_five_per_cent_of_a_narrow_peak(chen, model, seed):
    def peak(case):
        """A quarter of the first region wide, and between its runs."""
        squared = ((coded(case)[1:] - [0.55, -0.45]) ** 2).sum()
        return {POWER: 100 + 100 / (1 + squared / 0.25**2)}

    model(peak, 0.01)
    study = model.study(
        planned(chen, factors=TWO, minimize=[], maximize=[POWER]).with_values({"simulation.seed": seed})
    )
    assert peak(chen.with_values(study.optimum.factors))[POWER] > 190


def slope(case):
    return {IMPACT: 200 - 100 * case.clearance.guide_mm}


@pytest.mark.parametrize(
    ("keys", "best", "why"),
    [
        ({}, 0.52 - ROOM[GUIDE], "1.2 % of the pitch diameter"),
        ({"bounds": {GUIDE: [0.12, 0.31]}}, 0.31 - ROOM[GUIDE], "study.bounds"),
        ({"hold_levels": True}, 0.2, "study.hold_levels"),
    ],
)
def test_a_slope_ends_with_room_before_a_bound_that_is_named(chen, model, keys, best, why):
    model(slope, 0.002)
    study = model.study(of_guide(chen, **keys))
    assert (study.optimum.factors[GUIDE], study.on_edge) == (pytest.approx(best, abs=0.001), ())
    assert study.bounded_by[GUIDE].startswith(f"upper bound: {why}")
    assert ("study.bounds" in study.assumed) == ("bounds" not in keys)
    if "bounds" in keys:
        assert study.runs[GUIDE].between(0.12, 0.31).all()


def test_without_a_budget_it_stops_at_the_edge_and_says_so(chen, model):
    model(slope)
    study = model.study(of_guide(chen, refinement_runs=0))
    assert study.on_edge == (GUIDE,) and "raise study.refinement_runs" in study.warnings[0]
    assert set(study.runs.stage) == {"design", "confirmation"}


@pytest.mark.parametrize(
    ("keys", "best"),
    [({}, 0.3), ({"slip_limit_pct": 100}, 0.52), ({"at_most": {"land_force_N": 25}}, 0.25)],
)
def test_a_design_that_skids_or_breaks_a_limit_is_not_chosen(chen, model, keys, best):
    def truth(case):
        guide = case.clearance.guide_mm
        return slope(case) | {"cage_slip_pct": 2 * (guide / 0.3) ** 3, "land_force_N": 100 * guide}

    model(truth, 0.002)
    study = model.study(of_guide(chen, **keys))
    assert 0.95 * best < study.optimum.factors[GUIDE] + ROOM[GUIDE] <= 1.003 * best
    assert study.bounded_by[GUIDE].startswith("upper bound" if best == 0.52 else "limit on")


def test_a_limit_that_nothing_meets_is_the_first_warning(chen, model):
    model(slope)
    study = model.study(of_guide(chen, at_most={IMPACT: 100}))
    assert answer(study)[1].startswith(
        "No design that meets every limit was confirmed. The nearest has guide"
    )
    assert study.warnings[0].startswith("The answer does not meet study.at_most: its impact force is 150.8,")


def test_life_is_a_cost_and_its_limit_holds_for_all_of_production(chen, model):
    def life_kept(radial):
        return 100 * lamina_life_hours(chen.with_values({RADIAL: radial})) / lamina_life_hours(chen)

    # Each micrometre gains 0.55 % in impact force, and costs 1.8 % of the life.
    model(lambda case: {IMPACT: 200 - 1000 * case.clearance.radial_mm}, 0.002)
    case = of_guide(chen, factors={RADIAL: [0.015, 0.025]}, life_loss_pct=25)
    assert model.study(case).outcome == "none_found"
    study = model.study(case.with_values({"study.life_weight": 0.1}))
    radial = study.optimum.factors[RADIAL]
    assert (
        74.9 <= life_kept(radial + ROOM[RADIAL]) < 76.5 and "study.life_loss_pct" in study.bounded_by[RADIAL]
    )
    assert study.life_change_pct("optimum") == pytest.approx(life_kept(radial) - 100, abs=0.2)
    # The map is not spent on designs that could never be chosen.
    assert 75 <= life_kept(study.runs[RADIAL][study.runs.kind == "scout"].max()) < 77


def test_no_gain_is_traded_for_the_whirl_of_a_cage_at_rest(chen, model):
    def conflict(case):
        return slope(case) | {WHIRL: 0.5 + case.clearance.guide_mm}

    case = of_guide(chen, minimize=[IMPACT, WHIRL])
    model(conflict, 0.002)
    whirling = model.study(case)
    assert whirling.optimum.factors[GUIDE] == pytest.approx(0.15, abs=0.005) and not whirling.set_aside
    model(conflict, 0.002, orbit_type="stationary")
    study = model.study(case)
    assert (study.optimum.factors[GUIDE], study.outcome) == (LOOSEST, "better")
    assert study.changes[WHIRL].verdict == "worse" and study.set_aside[WHIRL].startswith("immaterial")
    assert "whirl deviation ratio is immaterial" in how_much(study)


def test_no_gain_is_traded_for_a_response_that_is_only_noise(chen, model):
    def truth(case):
        return slope(case) | {WHIRL: 0.5 + 0.05 * np.random.default_rng(case.simulation.seed + 1).normal()}

    model(truth, 0.002)
    study = model.study(of_guide(chen, minimize=[IMPACT, WHIRL]))
    assert study.optimum.factors[GUIDE] == LOOSEST and study.set_aside[WHIRL].startswith("unpredictable")


def test_a_large_gain_is_not_cut_short_for_a_trifle(chen, model):
    def truth(case):
        """From 0.15 to 0.13 mm, impact falls from 10.5 to 7.3 N, of the baseline's 154, and power rises by 0.1 %."""
        guide = case.clearance.guide_mm
        return {
            IMPACT: 4 + 1000 * (guide - 0.1) ** 2 + 80 * (guide - 0.1),
            POWER: 100 + 25 * (guide - 0.25) ** 2,
        }

    model(truth, 0.0002)
    keys = {"minimize": [IMPACT, POWER], "bounds": {GUIDE: [0.1, 0.5]}}
    study = model.study(of_guide(chen.with_values({GUIDE: 0.45}), factors={GUIDE: [0.1, 0.5]}, **keys))
    assert study.optimum.factors[GUIDE] == pytest.approx(0.1 + ROOM[GUIDE], abs=0.001)
