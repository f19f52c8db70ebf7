import math

import numpy as np
import pandas as pd
import pytest

from bearinglab import InputError
from bearinglab.dynamics import simulate
from bearinglab.files.output import write_text
from bearinglab.report.validation.page import comparison_figure
from bearinglab.validation import Measurement, read_measurements, validate

ROLLING = (1 - 9 / 43.5) / 2
HEADING = "shaft_speed_rpm,radial_load_N,cage_speed_rpm\n"
SHORT = {"simulation.slices": 1, "simulation.settle_revolutions": 3, "simulation.revolutions": 5}


def test_each_row_is_the_simulation_of_that_point(chen):
    case = chen.with_values(SHORT)
    rows = [Measurement(20000, 1200, 7800, temperature_C=60), Measurement(30000, 50, cage_slip_pct=40)]
    result = validate(case, rows, workers=2)
    changes = {"operation.inner_speed_rpm": 20000, "operation.radial_load_N": 1200}
    run = simulate(case.with_values(changes | {"lubricant.temperature_C": 60}))
    assert result.points[0].model_cage_speed_rpm == run.responses["cage_speed_rpm"]
    assert result.points[0].model_slip_pct == pytest.approx(run.responses["cage_slip_pct"], abs=1e-6)
    # Eight revolutions are far too few for a skidding cage.
    assert result.points[1].settled is False
    assert any(text.startswith("point 2") and "settle_revolutions" in text for text in result.warnings)
    assert "not settled" in result.conclusion


def test_errors_by_hand(toy, run_validate):
    # With these loads the toy cage rolls, at 3965.517 and 7931.034 r/min.
    result = run_validate(HEADING + "10000,5000,4000\n20000,5000,7500\n", "--json").json
    assert [point["error_pct"] for point in result["points"]] == pytest.approx([-0.86207, 5.74713], abs=1e-5)
    assert [point["slip_error_pct"] for point in result["points"]] == pytest.approx(
        [0.86957, -5.43478], abs=1e-5
    )
    for errors in (result, result["pure_rolling"]):
        figures = [errors[name] for name in ("rms_error_pct", "bias_pct", "max_error_pct")]
        assert figures == pytest.approx([4.10930, 2.44253, 5.74713], abs=1e-4)
        figures = [errors[name] for name in ("rms_slip_error_pct", "slip_bias_pct", "max_slip_error_pct")]
        assert figures == pytest.approx([3.89185, -2.28261, 5.43478], abs=1e-4)


@pytest.mark.parametrize(
    ("load", "slip_pct", "verdict", "words"),
    [
        (5000, 0.2, "indistinguishable", "cannot tell them apart"),
        (60, 50, "better", "better than pure rolling"),
        (60, 0.2, "worse", "worse than pure rolling"),
    ],
)
def test_the_verdict(toy, chen, load, slip_pct, verdict, words):
    result = toy.validate(chen, [Measurement(n, load, cage_slip_pct=slip_pct) for n in (18000, 19000, 20000)])
    assert result.verdict == verdict and words in result.conclusion
    assert result.conclusion.startswith(
        f"The model misses the cage speed by {result.speed_error_pct.rms:.3g} %"
    )


def test_a_gain_within_the_stated_uncertainty_does_not_count(toy, chen):
    rows = [Measurement(9700, 60, 3765, uncertainty_rpm=spread) for spread in (5, 200)]
    assert [toy.validate(chen, [row] * 3).verdict for row in rows] == ["better", "indistinguishable"]


@pytest.mark.parametrize(
    "table",
    [
        "shaft_speed_rpm,radial_load_N,cage_speed_rpm,uncertainty_rpm,temperature_C,power_W\n24000,1200,9000,45,60,300",
        "Shaft speed (Hz),Load (kN),Measured cage speed [Hz],Uncertainty (%),Oil temperature (K),Power (kW)\n"
        "400,1.2,150,0.5,333.15,0.3",
        "n_shaft_rad_per_s,Fr (kN),Cage rotational speed / r·min-1,Uncertainty (rev/s),temp_C,power_W\n"
        f"{800 * math.pi},1.2,9000,0.75,60,300",
        "inner_speed_rad_s,load_kN,cage_speed_rad_s,uncertainty_Hz,temp (°F),Torque (N·m)\n"
        f"{800 * math.pi},1.2,{300 * math.pi},0.75,140,{300 / 800 / math.pi}",
        "Speed (r/min),Radial load / N,Slip (%),Slip uncertainty (%),Temperature (°C),torque_Nmm\n"
        f"24000,1200,{100 - 9e5 / 24000 / ROLLING},{4500 / 24000 / ROLLING},60,{3e5 / 800 / math.pi}",
    ],
)
def test_units_come_from_the_headings(toy, run_validate, table):
    result = run_validate(table, "--json").json
    names = (
        "shaft_speed_rpm radial_load_N measured_cage_speed_rpm uncertainty_rpm temperature_C measured_power_W"
    )
    assert [result["points"][0][name] for name in names.split()] == pytest.approx(
        [24000, 1200, 9000, 45, 60, 300]
    )
    assert result["warnings"] == []


def test_a_shaft_that_turns_backwards(toy, chen):
    forward, *backward = (
        toy.validate(chen, [Measurement(shaft, 60, cage)]).points[0].error_pct
        for shaft, cage in ((20000, 3900), (-20000, 3900), (-20000, -3900))
    )
    assert backward == [forward, forward]


def test_a_row_may_name_a_trace_and_set_a_key(tmp_path):
    time = np.arange(800) / 4000
    (tmp_path / "traces").mkdir()
    pd.DataFrame({"time_s": time, "x": np.sin(300 * np.pi * time)}).to_csv(
        tmp_path / "traces/a.csv", index=False
    )
    table = tmp_path / "rig.csv"
    table.write_text(
        HEADING.strip() + ",trace,clearance.radial_mm\n24000,90,,traces\\a.csv,0.03\n20000,90,7000,,\n"
    )
    traced, typed = read_measurements(table)
    assert (traced.cage_speed_rpm, typed.cage_speed_rpm) == pytest.approx((9000, 7000), rel=1e-4)
    assert (traced.settings, typed.settings) == ({"clearance.radial_mm": 0.03}, {})
    assert traced.uncertainty_rpm > 0


def test_any_key_of_the_case_may_head_a_column(toy, run_validate):
    seen = []
    toy.fails = seen.append
    heading = (
        "operation.inner_speed_rpm,operation.radial_load_N,cage_speed_rpm,Cage.Guidance,simulation.slices"
    )
    outcome = run_validate(f"{heading},lubricant.name\n20000,90,7000,roller,3,ISO VG 32")
    assert (outcome.code, outcome.err.count("warning:")) == (0, 0)
    assert "every run or point sets its own" in outcome.err
    (case,) = seen
    assert (case.operation.inner_speed_rpm, case.operation.radial_load_N) == (20000, 90)
    assert (case.cage.guidance, case.simulation.slices, case.lubricant.name) == ("roller", 3, "ISO VG 32")


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (HEADING + "20000,1200,7900\n9000,1200,24000", ("rig.csv, row 3", "faster than its shaft")),
        (HEADING + "20000,1200,0", ("row 2", "above zero")),
        (HEADING + "20000,1200,\n20000,1200,n/a", ("rows 2 to 3", "no cage speed")),
        (HEADING + "20000,1200,7000\n20000,,7000", ("row 3", "radial_load_N", "no value")),
        (HEADING + "0,1200,0", ("row 2", "stand still")),
        (HEADING + "20000,-5,7000", ("row 2", "radial_load_N")),
        ("shaft_speed_rpm,load_N,slip_pct\n20000,50,-200", ("row 2", "faster than its shaft")),
        ("shaft_speed_rpm,load_N,trace\n20000,50,lost.csv", ("row 2", "lost.csv")),
        ("shaft speed,load_N,cage_speed_rpm\n400,50,150", ("'shaft speed'", "no unit")),
        ("shaft_speed_rpm,load (kg),cage_speed_rpm\n400,50,150", ("'kg'", "radial_load_N")),
        ("shaft_speed_rpm,load_N,load_kN,cage_speed_rpm\n400,50,1,150", ("same thing",)),
        ("shaft_speed_rpm,load_N\n400,50", ("no column of measured cage speed",)),
        (HEADING.strip() + ",uncertainty_rpm\n20000,50,7000,-1", ("row 2", "negative")),
        (HEADING.strip() + ",power_W\n20000,50,7000,0", ("row 2", "above zero")),
    ],
)
def test_a_mistake_in_the_table_is_named(toy, run_validate, table, words):
    outcome = run_validate(table)
    assert outcome.code == 2 and all(word in outcome.err for word in words), outcome.err


RIG_TABLE = """Skid test, synthetic
Test no.;Shaft speed;Fr;Oil in;Oil out;Cage speed;Remarks
;1/min;kN;°C;°C;Hz;
T01;6000;0,3;60;67;36,0;
T02;6000;1;60;69;40,5;
T03;9000;0,6;60;73;n/a;probe fell off
T04;9000;1;60;75;59,2;
"""


@pytest.mark.parametrize("lost", ["9000;0,6;60;73;n/a", "9000;0,6;60;73;", "-;;;;-"])
def test_a_lost_point_is_left_out_and_named(toy, run_validate, lost):
    result = run_validate(RIG_TABLE.replace("9000;0,6;60;73;n/a", lost), "--json").json
    assert [point["measured_cage_speed_rpm"] for point in result["points"]] == pytest.approx(
        [2160, 2430, 3552]
    )
    assert any("left out, with no cage speed" in text and "row 6" in text for text in result["warnings"])
    notes = " ".join(result["warnings"])
    assert "not used: Oil in." in notes and "temperatures are not compared" in notes


def test_columns_may_be_named(toy, run_validate):
    table = "n (1/min);Last (kN);nK;Cage speed (Hz);Oil out (°C)\n6000;0,3;36,5;1;67\n"
    roles = ("shaft-speed=n", "radial_load_N=2", "cage_speed_Hz=nK", "temperature=oil out")
    (point,) = run_validate(table, *(f"--column={role}" for role in roles), "--json").json["points"]
    names = ("shaft_speed_rpm", "radial_load_N", "measured_cage_speed_rpm", "temperature_C")
    assert [point[name] for name in names] == pytest.approx([6000, 300, 2190, 67])


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--column=temprature=Oil in"], "Did you mean 'temperature'"),
        (["--column=temperature=Oil"], "no column 'Oil'"),
        (["--column=load=Oil in"], "does not fit"),
        (["--column=load=Fr", "--column=radial_load=3"], "once"),
        (["--other-bearing=rig.toml"], "Give --vibration too"),
    ],
)
def test_a_wrong_flag_for_the_table_is_refused(toy, run_validate, flags, words):
    outcome = run_validate(RIG_TABLE, *flags)
    assert outcome.code == 2 and words in outcome.err, outcome.err


def test_each_load_has_one_colour_for_the_rig_and_the_model(toy, chen):
    rows = [Measurement(n, load, 3000) for load in (60, 200, 900) for n in (10000, 20000)]
    speed, _, bar = comparison_figure(toy.validate(chen, rows)).axes
    rig, model = ([tuple(a.get_color()) for a in speed.lines if a.get_marker() == mark] for mark in "os")
    assert rig == model and len(set(rig)) == 3
    assert [label.get_text() for label in bar.get_yticklabels()] == ["60", "200", "900"]


def test_a_studys_report_is_not_replaced(toy, run_validate, tmp_path):
    for name in ("study.nc", "report.html"):
        write_text(tmp_path / "study" / name, "the study's")
    outcome = run_validate(HEADING + "10000,5000,3960", "--out", "study")
    assert outcome.code == 2 and "`bearinglab study`" in outcome.err
    assert (tmp_path / "study/report.html").read_text() == "the study's"


def test_measurements_from_python_are_checked_too(chen):
    with pytest.raises(InputError, match=r"point 1: .*finite"):
        validate(chen, [Measurement(20000, 100, math.nan)])


def test_doubtful_tables_are_warned_of(toy, run_validate):
    outcome = run_validate("shaft_speed_rpm,cage_speed_rpm,weight_N\n20000,9000,50")
    assert outcome.code == 0
    assert all(words in outcome.err for words in ("case's load is used", "not used: weight_N", "outruns"))


def test_a_failed_run_is_left_out_and_named(toy, run_validate):
    toy.fails = lambda case: case.operation.inner_speed_rpm > 15000
    outcome = run_validate(HEADING + "10000,5000,4000\n20000,5000,7500\n", "--json", "--out", "out")
    assert outcome.json["points"][1]["error_pct"] is None
    assert outcome.json["pure_rolling"]["rms_error_pct"] == pytest.approx(0.86207, abs=1e-5)
    assert "row 3: It diverged" in outcome.err
    assert run_validate(HEADING + "20000,5000,7500\n").code == 1


def test_the_report_stands_alone_and_says_what_the_data_cannot_tell(toy, run_validate, tmp_path):
    outcome = run_validate(HEADING.strip() + ",<b>x\n10000,5000,3960,1\n20000,4000,7940,1\n", "--out", "out")
    page = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert "cannot tell them apart" in page and "cannot tell them apart" in outcome.out
    assert "data:image/png" in page and "http" not in page.split("base64")[0] and "<b>x" not in page
    assert pd.read_csv(tmp_path / "out/points.csv")["measured_cage_speed_rpm"].tolist() == [3960, 7940]


def test_a_users_file_is_not_overwritten(toy, run_validate, tmp_path):
    (tmp_path / "points.csv").write_text("mine")
    assert run_validate(HEADING + "10000,5000,3960", "--out", ".").code == 2
    assert (tmp_path / "points.csv").read_text() == "mine"
