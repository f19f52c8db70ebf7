"""A synthetic model with a known answer stands in for the dynamics."""

import itertools

import numpy as np
import pytest
from bowl import BEST, CENTRE, HALF, NAMES, QUICK, bowl, coded
from known_optima import STD
from scipy import stats

from bearinglab import Case, ComputationError, InputError
from bearinglab.bearing.life import lamina_life_hours
from bearinglab.report.tolerance.words import summary
from bearinglab.report.tolerance.workbook import drawing_rows
from bearinglab.study import run_study
from bearinglab.study.tolerancing.search import WindowSearch
from bearinglab.tolerance.proportions import exact_interval_pct

UNCHECKED = {"corners": False, "bearings": 0}
ROLLERS, UNBALANCE = "bearing.roller_scatter_um", "cage.unbalance_g_mm"


def in_coded(result):
    return ((np.array(list(result.windows.values())).T - CENTRE) / HALF).T


def said(result, words):
    return any(words in message for message in result.warnings)


def worst_in_bowl(result):
    return 100 + 10 * np.sum(np.max((in_coded(result) - BEST[:, None]) ** 2, axis=1))


def tray(case):
    """Only the pocket matters."""
    return {"impact_force_N": 500 * case.clearance.pocket_mm}


@pytest.fixture(scope="module")
def found(exact, tolerances):
    return tolerances(exact)


@pytest.fixture(scope="module")
def flat(lab):
    return lab.study(tray, study__life_loss_pct=100)


def test_the_windows_in_a_bowl_reach_the_baselines_level_and_no_further(found):
    limit = found.limits["impact_force_N"]
    as_made = 100 + 10 * np.sum(BEST**2 + (np.array(list(STD.values())) / HALF) ** 2)
    assert (limit.value, limit.source) == (pytest.approx(as_made, rel=1e-3), "baseline")
    assert 100 + 0.8 * (limit.value - 100) < worst_in_bowl(found) <= limit.value
    assert set(itertools.chain(*found.bounded_by.values())) == {"limit: impact_force_N"}
    assert (found.confirmed, len(found.corners), found.shrinks) == (True, 8, 0)
    # The mean of a sum of squares follows from the clearances' means and variances.
    mean, std = np.transpose(
        [(found.production.clearances[n].mean, found.production.clearances[n].std) for n in NAMES]
    )
    expected = 100 + 10 * np.sum(((mean - CENTRE) / HALF - BEST) ** 2 + (std / HALF) ** 2)
    assert found.production.responses["impact_force_N"].mean == pytest.approx(expected, rel=0.01)


def test_whole_bearings_are_drawn_from_the_drawing_and_simulated(found):
    table = found.trial.table
    x = (table[[f"{name}_mm" for name in NAMES]] - CENTRE) / HALF
    assert list(table["impact_force_N"]) == pytest.approx(list(100 + 10 * ((x - BEST) ** 2).sum(axis=1)))
    assert (found.trial.bearings, found.trial.agrees_with(found.production)) == (30, True)
    for key, most in found.drawing.imperfections.items():
        assert table[key].between(most / 2, most).all()
    for name in NAMES:
        spread = found.production.clearances[name]
        assert table[f"{name}_mm"].mean() == pytest.approx(spread.mean, abs=4 * spread.std / 30**0.5)


@pytest.mark.parametrize("good", [0, 17, 29, 30])
def test_the_simulated_yields_interval_is_the_exact_binomial_one(good):
    assert exact_interval_pct(good, 30) == pytest.approx(
        100 * np.array(stats.binomtest(good, 30).proportion_ci())
    )


def test_a_simulated_yield_that_disagrees_is_the_headline(flat, tolerances):
    def hidden(case):
        """The runs that the forecast rests on have either no unbalance or the most."""
        return {"impact_force_N": tray(case)["impact_force_N"] + 90 * (0.3 < case.cage.unbalance_g_mm < 0.5)}

    result = tolerances(flat, hidden)
    assert result.trial.good == (~result.trial.table[UNBALANCE].between(0.3, 0.5)).sum() < 20
    assert summary(result)[0].startswith("The simulated yield does not agree")


def test_where_nothing_binds_the_windows_run_to_the_bounds_and_a_stock_group_will_do(flat, tolerances):
    result = tolerances(flat, tray)
    for name in ("radial", "guide"):
        bound = flat.plan.bounds[f"clearance.{name}_mm"]
        assert result.windows[name] == pytest.approx((bound.least, bound.most))
        assert result.bounded_by[name] == (f"bound: {bound.why_least}", f"bound: {bound.why_most}")
    assert result.windows["pocket"].max == pytest.approx(0.3, abs=0.01)
    runs = result.forecast.survey.table
    for name, window in result.windows.items():
        assert (
            runs[f"clearance.{name}_mm"].min()
            <= window.min
            < window.max
            <= runs[f"clearance.{name}_mm"].max()
        )
    assert (result.drawing.stock, result.drawing.group, result.unsorted, result.alarms) == (
        True,
        "C3",
        None,
        (),
    )


def test_life_ends_the_radial_window_and_the_summary_names_what_forces_sorting(lab, tolerances, chen):
    study = lab.study(tray, study__life_loss_pct=2)
    result = tolerances(study, tray, check=UNCHECKED)
    at_end = lamina_life_hours(chen.with_values({"clearance.radial_mm": result.windows["radial"].max}))
    assert at_end == pytest.approx(0.98 * lamina_life_hours(chen), rel=0.003)
    assert result.bounded_by["radial"][1] == "limit: lamina_life_h"
    assert result.unsorted.yield_pct < 99 <= result.production.yield_pct
    assert "is set by rating life: at least" in " ".join(summary(result))
    freed = tolerances(study, tray, check=UNCHECKED, limits={"lamina_life_h": 1000})
    assert (freed.drawing.stock, freed.windows["radial"].max) == (True, 0.083)


def test_a_wider_limit_never_narrows_a_window_or_tightens_an_imperfection(lab, tolerances):
    def truth(case):
        x, unbalance = coded(case), case.cage.unbalance_g_mm
        return {
            "impact_force_N": bowl(case)["impact_force_N"] + 15 * unbalance,
            "power_loss_W": 300 - 4 * x[0] - 3 * x[1] + 2 * x[2] + 0.2 * x[0] * x[1],
        }

    forecast = tolerances(lab.study(truth, noise=0.003), truth, noise=0.003, check=UNCHECKED).forecast
    search = WindowSearch(forecast, {"radial": 0.02, "guide": 0.033, "pocket": 0.019})
    random = np.random.default_rng(1)
    names = ["impact_force_N", "power_loss_W", "lamina_life_h"]
    values, before, widened = np.array([110.0, 299.0, 4550.0]), None, 0
    for _ in range(12):
        values += np.array([8, 3, -500]) * random.random(3) * (random.random(3) < 0.6)
        after = search.find(dict(zip(names, values, strict=True)), {})
        if before:
            assert all(after.windows[name].holds(before.windows[name]) for name in NAMES)
            assert all(after.imperfections[key] >= most for key, most in before.imperfections.items())
            widened += after.windows != before.windows
        before = after
    assert widened > 5


def test_a_wider_limit_or_a_lower_target_never_gives_a_tighter_drawing(exact, tolerances):
    def held(limit, target):
        settings = {"limits": {"impact_force_N": limit}, "process": {"target_yield_pct": target}}
        result = tolerances(exact, check=UNCHECKED, **settings)
        drawing, groups = result.drawing, [s.part for s in result.drawing.selections.values()]
        assert result.production.yield_pct >= (result.unsorted or result.production).yield_pct
        parts = [p.process_limit_mm if n in groups else p.tolerance_mm for n, p in drawing.parts.items()]
        return [
            *parts,
            *drawing.imperfections.values(),
            -sum(len(s.groups) for s in drawing.selections.values()),
        ]

    steps = np.diff([held(110, 99), held(110, 80), held(160, 80), held(400, 80)], axis=0)
    assert (steps >= 0).all()
    assert steps.any(axis=1).all()


def test_an_imperfection_that_costs_is_tightened_and_the_others_are_not(flat, tolerances):
    def truth(case):
        return {"impact_force_N": tray(case)["impact_force_N"] + 100 * case.cage.unbalance_g_mm}

    result = tolerances(flat, truth)
    # Half of IT8 at 49 mm, times 30 g, is 0.58 g mm.
    most, limit = result.drawing.imperfections, result.limits["impact_force_N"].value
    assert 0.058 <= most[UNBALANCE] < 0.3
    assert (result.imperfections_held_by[UNBALANCE], result.imperfections_held_by[ROLLERS]) == (
        "impact_force_N",
        None,
    )
    assert most[ROLLERS] == 2.5  # IT3
    assert 0.95 * limit < 500 * result.windows["pocket"].max + 100 * most[UNBALANCE] <= limit
    assert result.trial.good == 30


def test_noise_narrows_the_windows_so_that_the_truth_still_meets_the_limit(lab, found, tolerances):
    noisy = lab.study(bowl, noise=0.02, study__life_loss_pct=100)
    result = tolerances(noisy, noise=0.02, check=UNCHECKED, limits={"impact_force_N": 119.4})
    assert worst_in_bowl(result) < min(worst_in_bowl(found), 119.4 - 2)


def test_a_corner_that_the_forecast_missed_is_drawn_in(flat, tolerances):
    first = tolerances(flat, tray, check=UNCHECKED).windows["pocket"].max

    def truth(case):
        """A fault that shows only in the check, as one that needs a certain seed would."""
        return {
            "impact_force_N": tray(case)["impact_force_N"]
            + 20 * (checking[0] and case.clearance.pocket_mm >= first)
        }

    def progress(stage, done, total):
        checking[0] = stage == "Corners"

    checking = [False]
    once, again = (
        tolerances(flat, truth, progress=progress, check={"retries": n, "bearings": 0}) for n in (0, 2)
    )
    assert once.confirmed is False
    assert "at 4 of the 8 corners" in summary(once)[0]
    assert (again.confirmed, again.shrinks) == (True, 1)
    assert again.windows == once.windows | {
        "pocket": (once.windows["pocket"].min, again.windows["pocket"].max)
    }
    assert again.windows["pocket"].max < first


def test_a_window_stays_within_the_runs_that_succeeded(flat, tolerances):
    result = tolerances(flat, lambda case: None if case.clearance.guide_mm > 0.4 else tray(case))
    assert result.windows["guide"].max <= 0.4
    assert "could not be simulated" in result.bounded_by["guide"][1]
    assert said(result, "of the runs around the design failed")
    with pytest.raises(ComputationError, match="runs around the design failed"):
        tolerances(flat, lambda case: tray(case) if case.clearance.guide_mm == 0.15 else None)


def test_a_response_that_the_study_set_aside_limits_nothing_unless_a_limit_is_given(lab, tolerances):
    def truth(case):
        return tray(case) | {"power_loss_W": 300 + 20 * case.clearance.radial_mm}

    study = lab.study(truth, study__life_loss_pct=100)
    result = tolerances(study, truth, check=UNCHECKED)
    assert (result.limits["power_loss_W"].source, result.windows["radial"].max) == ("set_aside", 0.083)
    result = tolerances(study, truth, check=UNCHECKED, limits={"power_loss_W": 301})
    assert result.windows["radial"].max == pytest.approx(0.05, abs=0.003)


def test_a_response_that_stops_at_zero_is_never_forecast_below_it(lab, tolerances):
    def truth(case):
        return {"whirl_deviation_ratio": max(0.0, 0.5 + 0.6 * coded(case)[2])}

    study = lab.study(truth)
    assert study.predict({"clearance.pocket_mm": 0.22})["whirl_deviation_ratio"] < 0
    result = tolerances(study, truth, windows={"pocket_mm": (0.216, 0.24)})
    assert result.production.responses["whirl_deviation_ratio"].central95.min >= 0
    assert min(corner.predicted["whirl_deviation_ratio"] for corner in result.corners) >= 0


def test_a_study_without_a_gain_tolerances_its_baseline_against_a_relaxed_limit(lab, tolerances):
    def truth(case):
        return {"impact_force_N": 100 + 10 * np.sum(coded(case) ** 2)}

    result = tolerances(lab.study(truth), truth)
    assert (result.around, result.limits["impact_force_N"].source) == ("baseline", "relaxed")
    assert said(result, "confirmed no gain")
    assert said(result, "--limit impact_force_N=VALUE")
    assert "impact_force_N against a relaxed limit" in " ".join(summary(result))
    assert (result.reaches_target, result.unsorted, result.confirmed) == (True, None, True)


def test_a_small_gain_that_would_leave_a_window_too_narrow_to_make_is_not_demanded(lab, tolerances):
    def truth(case):
        return tray(case) | {"power_loss_W": 300 - 1800 * (case.clearance.radial_mm - 0.02)}

    # Power wants more than 0.02 mm, and life allows about 0.029.
    result = tolerances(
        lab.study(truth, study__life_loss_pct=15, study__life_weight=0), truth, check=UNCHECKED
    )
    power = result.limits["power_loss_W"]
    assert (power.design < 0.99 * power.baseline, power.source) == (True, "relaxed")
    assert result.windows["radial"].min == 0.013
    assert result.reaches_target


def test_a_response_that_is_maximized_has_a_floor(lab, tolerances):
    def slope(case):
        return {"power_loss_W": 300 + 20 * coded(case)[2]}

    result = tolerances(lab.study(slope, study__minimize=[], study__maximize=["power_loss_W"]), slope)
    assert 0.2999 <= result.windows["pocket"].min < 0.31
    assert result.limits["power_loss_W"].allowed == (pytest.approx(300, rel=1e-4), np.inf)


def test_a_given_window_is_kept_and_the_others_fit_around_it(exact, tolerances):
    result = tolerances(exact, windows={"pocket_mm": (0.235, 0.285)}, check=UNCHECKED)
    assert result.sources == {"radial": "found", "guide": "found", "pocket": "given"}
    assert (result.windows["pocket"], result.bounded_by["pocket"]) == ((0.235, 0.285), ("given", "given"))
    assert 114 < worst_in_bowl(result) <= result.limits["impact_force_N"].value


def test_given_windows_that_break_a_limit_are_kept_and_cost_yield(flat, tolerances):
    result = tolerances(flat, tray, windows={"pocket_mm": (0.25, 0.37)})
    assert (result.confirmed, result.windows["pocket"], result.reaches_target) == (False, (0.25, 0.37), False)
    assert said(result, "Within the windows given")
    pocket = result.production.clearances["pocket"]
    assert result.production.in_limits_pct == pytest.approx(
        100 * stats.norm(pocket.mean, pocket.std).cdf(0.3), abs=3
    )
    assert "miss the limit for impact force" in " ".join(summary(result))


def test_a_chain_that_stays_open_is_flagged_on_the_drawing_with_what_uses_it_up(exact, tolerances):
    result = tolerances(exact, windows={"pocket_mm": (0.28, 0.29)}, process={"sort": "none"}, check=UNCHECKED)
    assert said(
        result, "need 0.0175 mm: 0.015 for process.pocket_mm, 0.0025 for process.roller_mm"
    )  # IT7, IT3
    assert any(line.startswith("The pocket chain does not close") for line in summary(result)[:2])
    assert drawing_rows(result.drawing)[-1]["note"].endswith("misses its window of 0.28 to 0.29")


def test_a_loose_fit_is_the_headline_and_a_class_is_no_assumption(flat, tolerances):
    result = tolerances(flat, tray, mounting={"shaft_fit": "h6", "housing_fit": "H7"}, check=UNCHECKED)
    assert "shaft fit can come loose" in summary(result)[0]
    assert "tighter mounting.shaft_fit than h6" in result.warnings[0]
    assert "Yield, if no ring were loose" in " ".join(summary(result))
    # H7 at 60 mm is +30/0 um, and the ring is 0/-13.
    assert result.settings["mounting.housing_interference_mm"] == pytest.approx((-0.043, 0))
    assert not [key for key in result.assumed if "interference" in key]


def test_the_drawings_bearings_gain_what_the_study_promised(found):
    gain = found.gains["impact_force_N"]
    assert gain.study_pct < -10
    assert [gain.forecast_pct, gain.simulated_pct] == pytest.approx([gain.study_pct] * 2, abs=2)


def test_a_stock_group_that_would_give_up_the_gain_is_passed_over_unless_a_limit_allows_it(lab, tolerances):
    def truth(case):
        """Best between the middles of groups CN and C3."""
        return {
            "impact_force_N": tray(case)["impact_force_N"] + 1e5 * (case.clearance.radial_mm - 0.028) ** 2
        }

    study = lab.study(truth, study__life_loss_pct=100, study__refinement_runs=60)
    result = tolerances(study, truth, check={"corners": False})
    gain = result.gains["impact_force_N"]
    assert not result.drawing.stock and gain.simulated_pct == pytest.approx(gain.study_pct, abs=5)
    assert said(result, "would reach the yield too")
    assert tolerances(study, truth, check=UNCHECKED, limits={"impact_force_N": 156}).drawing.stock


def test_an_alternative_can_be_drawn_and_a_missing_one_is_refused(lab, tolerances):
    def truth(case):
        """Two valleys, of which that of the loose pocket is the shallower."""
        pocket = case.clearance.pocket_mm
        return {"impact_force_N": 100 + min(3000 * (pocket - 0.15) ** 2, 10 + 3000 * (pocket - 0.55) ** 2)}

    keys = {"study__factors": {"clearance.pocket_mm": [0.25, 0.35]}, "study__refinement_runs": 60}
    study = lab.study(truth, **keys)
    result = tolerances(study, truth, windows={"around": "alternative1"})
    assert result.production.clearances["pocket"].mean == pytest.approx(0.55, abs=0.02)
    assert result.gains["impact_force_N"].simulated_pct == pytest.approx(100 * (110 / 167.5 - 1), abs=2)
    with pytest.raises(
        InputError, match=r"has no alternative2\. Choose one of baseline, optimum, alternative1"
    ):
        tolerances(study, truth, windows={"around": "alternative2"})


@pytest.mark.parametrize("window", [None, (0.015, 0.02)])
def test_fits_that_scatter_more_than_the_window_are_named_before_any_run(lab, tolerances, window):
    def run(interference):
        mounting = {"shaft_interference_mm": interference, "temperature_difference_C": 5}
        windows = {"radial_mm": window} if window else {}
        return tolerances(
            study,
            tray,
            progress=lambda *seen: log.append(seen),
            mounting=mounting,
            windows=windows,
            check=UNCHECKED,
        )

    study, log = lab.study(tray), []
    with pytest.raises(ComputationError, match="widen the window to" if window else "--limit lamina_life_h="):
        run([0.005, 0.05])
    assert not log
    result = run([0.005, 0.013] if window else [0.005, 0.03])
    assert "alone move the radial clearance" in log[0][0] and log[0][1:] == (0, 0)
    best = float(log[0][0].partition("a yield of at most ")[2].split()[0])
    assert 0.8 * best < result.production.in_windows_pct <= best + 1


def test_a_limit_that_the_optimum_misses_has_no_window(exact, tolerances):
    with pytest.raises(ComputationError, match="impact_force_N meets its limit of 99"):
        tolerances(exact, limits={"impact_force_N": 99})


def test_a_case_with_its_own_group_and_fits_and_life_as_an_objective(lab, tolerances):
    case = Case.from_dict(
        {
            "bearing": {"bore_mm": 80, "outer_diameter_mm": 140, "width_mm": 33},
            "clearance": {"group": "C3"},
            "mounting": {"shaft_fit": "m5", "housing_fit": "H7"},
            "operation": {"inner_speed_rpm": 3000, "radial_load_N": 20000},
        }
    )
    lab.use(tray)
    goals = {"study.minimize": ["impact_force_N"], "study.maximize": ["lamina_life_h"]}
    result = tolerances(run_study(case.with_values(QUICK | goals), lab.runner()), tray)
    # m5 at 80 mm is +24/+11 um, and the bore is 0/-15.
    low, high = result.settings["mounting.shaft_interference_mm"]
    assert (low, high) == pytest.approx((0.011, 0.039))
    assert "mounting.shaft_interference_mm" not in result.assumed
    assert result.limits["lamina_life_h"].goal == "maximize"
    assert result.trial.agrees_with(result.production)
    assert result.reaches_target


def test_other_factors_are_held_and_unvaried_clearances_get_runs_of_their_own(lab, tolerances):
    def truth(case):
        return {
            "impact_force_N": bowl(case)["impact_force_N"]
            + 100 * (case.bearing.roller_diameter_mm - 8.8) ** 2
        }

    factors = {"clearance.pocket_mm": [0.25, 0.35], "bearing.roller_diameter_mm": [8.6, 9.2]}
    result = tolerances(lab.study(truth, study__factors=factors, study__life_loss_pct=100), truth)
    assert set(result.sources.values()) == {"found"}
    assert result.drawing.parts["roller"].nominal_mm == pytest.approx(8.8, abs=0.011)
    assert result.confirmed
    assert worst_in_bowl(result) <= result.limits["impact_force_N"].value
    assert said(result, "Held exactly: bearing.roller_diameter_mm")
