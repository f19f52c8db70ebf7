"""Data are synthetic: made with hidden inputs, other seeds and noise. The hidden inputs are the expected values."""

import re

import numpy as np
import pytest

from bearinglab import InputError
from bearinglab.dynamics import simulate
from bearinglab.files.toml import load_case
from bearinglab.validation import Measurement, calibrate

OIL = "lubricant.oil_fraction"
SPEEDS = (8000, 12000, 16000, 20000, 24000)


def synthetic(model, case, hidden, seed=0, load=60, speeds=SPEEDS, power=False):
    rng, rows = np.random.default_rng(seed), []
    for speed in speeds:
        point = {"operation.inner_speed_rpm": speed, "operation.radial_load_N": load}
        run = model(case.with_values(hidden | point | {"simulation.seed": int(rng.integers(1, 2**31))}))
        watts = run.responses["power_loss_W"] * rng.normal(1, 0.01) if power else None
        cage = run.responses["cage_speed_rpm"] * rng.normal(1, 0.005)
        rows.append(Measurement(speed, load, cage, uncertainty_rpm=0.005 * cage, power_W=watts))
    return rows


def as_table(rows):
    lines = (f"{row.shaft_speed_rpm},{row.radial_load_N},{row.cage_speed_rpm}\n" for row in rows)
    return "shaft_speed_rpm,radial_load_N,cage_speed_rpm\n" + "".join(lines)


def test_the_dynamic_model_gives_back_a_hidden_oil_fraction(chen):
    # Runs this short have not settled, but data and fit share their length, and the result must say so.
    short = {"simulation.slices": 1, "simulation.settle_revolutions": 40, "simulation.revolutions": 10}
    case = chen.with_values(short)
    rows = synthetic(simulate, case, {OIL: 0.04}, load=25, speeds=(26000, 29000, 32000))
    result = calibrate(case, rows, [OIL])
    assert result.inputs[OIL].value == pytest.approx(0.04, rel=0.15)
    assert result.case.lubricant.oil_fraction == result.inputs[OIL].value
    assert result.left_out.speed_error_pct.rms < result.before.speed_error_pct.rms / 3
    assert any("not settled" in text for text in result.warnings)


def test_the_intervals_hold_the_hidden_value(toy, chen):
    inside = 0
    for seed, hidden in enumerate(np.geomspace(0.003, 0.06, 8)):
        result = toy.calibrate(chen, synthetic(toy, chen, {OIL: hidden}, seed), [OIL])
        fitted = result.inputs[OIL]
        assert fitted.determined and fitted.value == pytest.approx(hidden, rel=0.08)
        assert fitted.ci95[1] < 1.25 * fitted.ci95[0]
        assert result.warnings == ()
        inside += fitted.ci95[0] < hidden < fitted.ci95[1]
    assert inside >= 7


def test_a_point_left_out_has_no_say_in_its_own_fit(toy, chen):
    rows = synthetic(toy, chen, {OIL: 0.02}, speeds=(16000, 20000, 24000))
    rows.append(Measurement(18000, 60, 4000 * 0.5**0.15 / 1.06))
    result = toy.calibrate(chen, rows, [OIL])
    assert result.left_out.points[-1].error_pct == pytest.approx(6, abs=0.8)
    assert result.after.points[-1].error_pct < result.left_out.points[-1].error_pct - 0.8


def test_a_calibration_that_harms_the_points_left_out_says_so(toy, chen, run_validate, tmp_path):
    # The case is right on average, so the fit to any two points leads away from the third.
    rows = [Measurement(n, 60, 4000 * off) for n, off in ((16000, 0.97), (20000, 1.0), (24000, 1.03))]
    chen_is_right = ("--set", f"{OIL}=0.01")
    outcome = run_validate(as_table(rows), *chen_is_right, "--calibrate", OIL, "--json")
    fit = outcome.json["calibration"]
    assert fit["left_out"]["rms_error_pct"] == pytest.approx(1.5 * fit["before"]["rms_error_pct"], rel=0.15)
    assert "which is worse" in outcome.json["conclusion"] and "makes the cage speed worse" in outcome.err
    for name in ("calibrated.toml", "report.html"):
        assert "makes the cage speed worse" in (tmp_path / "calibration" / name).read_text(encoding="utf-8")


def test_a_piped_calibration_prints_its_progress(toy, chen, run_validate, undrawn, monkeypatch):
    monkeypatch.setattr("bearinglab.cli.common.SILENCE_S", 0)
    outcome = run_validate(as_table(synthetic(toy, chen, {OIL: 0.03})), "--calibrate", OIL, "--json")
    lines = [line for line in outcome.err.splitlines() if re.match(r"Calibration.*: \d+ of \d+ runs", line)]
    assert len(lines) >= outcome.json["calibration"]["runs"]


def test_speeds_cannot_separate_oil_from_traction_but_power_can(toy, chen):
    hidden = {OIL: 0.03, "lubricant.traction_factor": 1.5}
    blind = toy.calibrate(chen, synthetic(toy, chen, hidden), [OIL, "traction"])
    assert blind.inseparable == ((OIL, "traction"),) and "cannot separate" in blind.warnings[0]
    assert blind.case is None and not any(fitted.determined for fitted in blind.inputs.values())
    assert blind.inputs[OIL].value / blind.inputs["traction"].value == pytest.approx(0.02, rel=0.1)

    seeing = toy.calibrate(chen, synthetic(toy, chen, hidden, power=True), [OIL, "traction"])
    assert seeing.inseparable == ()
    assert [fitted.value for fitted in seeing.inputs.values()] == pytest.approx([0.03, 1.5], rel=0.1)
    assert seeing.case.lubricant.traction_factor == seeing.inputs["traction"].value
    assert seeing.case.lubricant.traction_law == chen.lubricant.traction_law == "pressure"


def test_a_constant_of_the_fixed_curve_is_fitted_and_judged_under_that_law(toy, chen):
    rows = synthetic(toy, chen, {OIL: 0.03})
    result = toy.calibrate(chen, rows, [OIL, "traction_d"])
    assert result.before.case.lubricant.traction_law == result.case.lubricant.traction_law == "fixed"
    assert "fixed traction curve" in result.after.warnings[0]
    with pytest.raises(InputError, match="Calibrate traction instead"):
        toy.calibrate(chen.with_values({"lubricant.traction_law": "pressure"}), rows, ["traction_d"])


def test_a_fitted_oil_fraction_is_said_to_override_the_flow(toy, chen):
    fed = chen.with_values({"lubricant.flow_l_min": 0.3})
    result = toy.calibrate(fed, synthetic(toy, chen, {OIL: 0.03}), [OIL])
    assert "lubricant.flow_l_min no longer changes drag" in result.warnings[-1]


def test_a_calibration_resumes_from_its_folder(toy, chen, run_validate, undrawn):
    table = as_table(synthetic(toy, chen, {OIL: 0.03}))
    first = run_validate(table, "--calibrate", OIL, "--json").json
    toy.fails = lambda case: pytest.fail("simulated")
    again = run_validate(table, "--calibrate", OIL, "--json").json
    assert again.pop("runs")["reused"] == first.pop("runs")["total"] and again == first


def test_a_key_without_effect_is_said_to_be_undetermined(toy, chen):
    rows = synthetic(toy, chen, {OIL: 0.03})
    both = toy.calibrate(chen, rows, [OIL, "pocket_friction"])
    assert [fitted.determined for fitted in both.inputs.values()] == [True, False]
    assert "cannot determine cage.pocket_friction" in both.warnings[0]
    alone = toy.calibrate(chen, rows, ["pocket_friction"])
    assert alone.case is None and "cannot determine" in alone.warnings[0]


def test_a_fit_that_ends_at_a_bound_says_so(toy, chen):
    result = toy.calibrate(chen, synthetic(toy, chen, {OIL: 0.023}), {OIL: (0.002, 0.02)})
    assert 0.019 < result.inputs[OIL].value <= 0.02
    assert "bound" in result.warnings[0]


def test_failed_trials_are_survived_and_the_seed_fixes_the_answer(toy, chen):
    rows = synthetic(toy, chen, {OIL: 0.02})
    toy.fails = lambda case: case.lubricant.oil_fraction > 0.07
    first, second = (toy.calibrate(chen, rows, [OIL], workers=workers) for workers in (1, 3))
    assert first.inputs == second.inputs
    assert first.inputs[OIL].value == pytest.approx(0.02, rel=0.08)
    assert "trial runs failed" in first.warnings[-1]


def test_data_without_slip_cannot_calibrate(toy, chen, run_validate, tmp_path):
    outcome = run_validate(
        as_table(synthetic(toy, chen, {OIL: 0.03}, load=5000)), "--calibrate", OIL, "--json"
    )
    assert outcome.code == 1 and "cannot determine" in outcome.err and "no slip" in outcome.err
    assert len(outcome.json["points"]) == len(SPEEDS)
    assert outcome.json["calibration"]["inputs"][OIL]["value"] is None
    assert not (tmp_path / "calibration/calibrated.toml").exists()
    assert "no slip" in (tmp_path / "calibration/report.html").read_text(encoding="utf-8")


def test_no_case_is_written_if_only_a_ratio_is_determined(toy, chen, run_validate, tmp_path):
    outcome = run_validate(as_table(synthetic(toy, chen, {OIL: 0.03})), "--calibrate", OIL, "traction")
    assert outcome.code == 1 and "cannot separate" in outcome.err and "No calibrated case" in outcome.err
    assert not (tmp_path / "calibration/calibrated.toml").exists()


def test_the_calibrated_case_is_the_users_own_with_the_fitted_values(
    toy, chen, run_validate, undrawn, tmp_path
):
    table = as_table(synthetic(toy, chen, {OIL: 0.03}))
    result = run_validate(
        table, "--calibrate", "oil_fraction=0.005:0.08", "traction=0.99:1.01", "--json"
    ).json
    fitted = result["calibration"]["inputs"][OIL]
    assert fitted["bounds"] == [0.005, 0.08] and fitted["value"] == pytest.approx(0.03, rel=0.1)
    assert result["rms_error_pct"] < 1 < result["calibration"]["before"]["rms_error_pct"]
    assert "calibrated on these data" in result["conclusion"]
    case = load_case(tmp_path / "calibration/calibrated.toml")
    assert case.lubricant.oil_fraction == fitted["value"]
    assert (case.study, case.operation, case.bearing) == (chen.study, chen.operation, chen.bearing)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (["lubricant.oil_fracton"], "Did you mean 'lubricant.oil_fraction'"),
        (["bearing.rollers"], "cannot be calibrated"),
        (["simulation.revolutions"], "cannot be calibrated"),
        (["operation.radial_load_N"], "the table sets it"),
        (["roughness_um"], "in full"),
        (["oil_fraction=0.05:0.01"], "must be finite and rise"),
        (["oil_fraction=nan:0.01"], "must be finite and rise"),
        (["oil_fraction=0,01:0,05"], "decimal points"),
        (["oil_fraction=0.1:2"], "Narrow the bounds"),
        (["oil_fraction", OIL], "twice"),
        (["traction", "traction_factor"], "twice"),
        (["misalignment_mrad"], "LOW:HIGH"),
        (["oil_fraction,traction,radial_mm"], "from 4 to"),
    ],
)
def test_a_wrong_request_is_refused_before_any_run(toy, chen, run_validate, keys, words):
    table = as_table(synthetic(toy, chen, {}, speeds=SPEEDS[:3]))
    toy.fails = lambda case: pytest.fail("simulated")
    outcome = run_validate(table, "--calibrate", *keys)
    assert outcome.code == 2 and words in outcome.err, outcome.err
