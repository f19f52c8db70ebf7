"""stored/ has a study.nc of each format, written by the release that introduced it. Never make them again.

The figures here are read from those files by other means, or are their inputs: none follows today's model.
"""

import json
import shutil
from pathlib import Path

import pytest
import xarray as xr

from bearinglab import Case, InputError
from bearinglab.files.spreadsheets import read_netcdf, write_netcdf
from bearinglab.report.study.page import write_study_report
from bearinglab.study import open_study, save_study

STORED = Path(__file__).parent / "stored" / "format-1.nc"
FACTORS = [f"clearance.{name}_mm" for name in ("radial", "guide", "pocket")]


@pytest.fixture(scope="module")
def study():
    return open_study(STORED)


def test_a_study_of_format_2_opens_with_the_defaults_that_it_ran_with(tmp_path):
    study = open_study(STORED.with_name("format-2.nc"))
    assert list(study.optimum.factors.values()) == [0.0746, 0.461, 0.341]
    assert study.baseline.confirmed["power_loss_W"].mean == pytest.approx(367.811821)
    assert (study.outcome, len(study.runs)) == ("better", 162)
    assert {found.verdict for found in study.robustness.values()} == {"holds"}
    cage, oil = study.case.cage, study.case.lubricant
    assert (cage.pocket_friction, cage.tensile_strength_MPa, oil.traction_law) == (0.065, 120, "fixed")
    assert oil.oil_fraction == pytest.approx(0.173652085)
    write_study_report(study, tmp_path / "report.html")
    assert "0.341" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_the_first_releases_study_opens_and_reports_without_the_model(model, tmp_path):
    stand_in = model(lambda case: None)
    study = open_study(shutil.copy(STORED, tmp_path / "study.nc").parent)
    with xr.open_dataset(STORED) as data:
        runs = data.to_dataframe()
    assert study.baseline.factors == dict(zip(FACTORS, (0.02, 0.15, 0.3), strict=True))
    assert (study.case.cage.mass_kg, study.outcome, len(study.comparison)) == (0.03, "better", 7)
    confirming = runs[(runs.stage == "confirmation") & (runs.kind == "optimum")]
    assert study.optimum.factors == confirming[FACTORS].iloc[0].to_dict()
    for name, found in study.optimum.confirmed.items():
        assert found.mean == pytest.approx(confirming[name].mean())
        assert study.predict(study.optimum.factors)[name] == pytest.approx(study.optimum.predicted[name])
    write_study_report(study, tmp_path / "report.html")
    assert f"guide clearance {study.optimum.factors[FACTORS[1]]}" in (tmp_path / "report.html").read_text(
        "utf-8"
    )
    assert not stand_in.cases


def test_a_bearing_whose_sizes_were_guessed_keeps_those_that_it_ran_with(tmp_path):
    """The first release guessed rollers 1.1 diameters long, and had another viscosity for the default oil."""
    given = {"bearing": {"bore_mm": 50, "outer_diameter_mm": 90, "width_mm": 23}}
    ran_with = {
        "bearing.rollers": 18,
        "bearing.roller_length_mm": 11.0,
        "bearing.effective_length_mm": 9.9,
        "clearance.end_mm": 0.033,
        "lubricant.viscosity_100C_cSt": 5.45,
        "operation.radial_load_N": 3564.0,
    }
    tree = read_netcdf(STORED)
    tree.attrs.update(case=json.dumps(given), inputs=json.dumps(ran_with))
    write_netcdf(tmp_path / "study.nc", tree)
    case = open_study(tmp_path).case.with_values({"clearance.radial_mm": 0.02})
    assert {key: case.value(key) for key in ran_with} == ran_with
    assert Case.from_dict(given).bearing.roller_length_mm > 14


def test_fit_on_its_runs_leaves_out_other_speeds_and_gives_its_surfaces(study, cli, tmp_path):
    save_study(study, tmp_path)
    german = (tmp_path / "runs.csv").read_text("utf-8").replace("True", "WAHR").replace("False", "FALSCH")
    (tmp_path / "excel.csv").write_text(german, "utf-8")
    for name in ("runs.csv", "excel.csv"):
        outcome = cli(
            "fit", tmp_path / name, "--factors", ",".join(FACTORS), "--responses=power_loss_W", "--json"
        )
        assert "marked in_fit" in outcome.err
        assert outcome.json["responses"]["power_loss_W"]["coefficients_natural"] == pytest.approx(
            study.surfaces["power_loss_W"].coefficients_natural
        )


@pytest.mark.parametrize(
    ("attributes", "message"),
    [
        ({"format_version": 4}, "Upgrade"),
        ({"kind": "other"}, "not a stored study"),
        ({"summary": "{"}, "damaged"),
    ],
)
def test_a_newer_or_damaged_study_is_refused(tmp_path, attributes, message):
    tree = read_netcdf(STORED)
    tree.attrs.update(attributes)
    write_netcdf(tmp_path / "study.nc", tree)
    with pytest.raises(InputError, match=message):
        open_study(tmp_path)


def test_a_study_that_is_cut_short_or_missing_is_refused(tmp_path):
    with pytest.raises(InputError, match="not found"):
        open_study(tmp_path)
    (tmp_path / "study.nc").write_bytes(STORED.read_bytes()[:50_000])
    with pytest.raises(InputError, match=r"study\.nc"):
        open_study(tmp_path)
