"""The command and its files. A synthetic model stands in for the dynamics, except in the last test."""

import os
import re
import shutil
from pathlib import Path

import browser
import openpyxl
import pandas as pd
import pytest
from bowl import BEST, CENTRE, HALF, NAMES, QUICK, SHORT, bowl

from bearinglab.report.tolerance.instructions import WorkshopSheet
from bearinglab.report.tolerance.workshop import drawing_page
from bearinglab.study import find_tolerances, open_study, run_study, save_study
from bearinglab.tolerance import TolerancePlan

STORED = Path(__file__).parent.parent / "study" / "stored" / "format-1.nc"


@pytest.mark.parametrize(
    ("changes", "clearances"),
    [
        (
            {"cage__guidance": "roller", "study__factors": {"clearance.pocket_mm": [0.25, 0.35]}},
            ["radial", "pocket"],
        ),
        (
            {
                "cage__guidance": "inner",
                "cage__land_diameter_mm": 38,
                "study__factors": {"cage.mass_kg": [0.02, 0.04]},
                "study__operating_points": [
                    {"name": "=A1", "inner_speed_rpm": 9000},
                    {"inner_speed_rpm": 40000},
                ],
            },
            list(NAMES),
        ),
    ],
)
def test_the_command_on_other_cages_factors_and_operating_points(lab, cli, tmp_path, changes, clearances):
    save_study(lab.study(bowl, **changes), tmp_path)
    result = cli("tolerance", tmp_path, "--set", "check.samples=2000", "--workers", 1, "--json").json
    points = len(changes.get("study__operating_points", [1]))
    assert list(result["windows"]) == clearances
    assert result["runs"]["total"] >= 3 * points * 2 ** len(clearances)
    assert len(result["changes_in_service"]) == points * len(clearances)
    assert result["simulated_yield"]["bearings"] == 30
    assert ("land diameter" in (tmp_path / "drawing.html").read_text("utf-8")) == ("guide" in clearances)
    if "guide" in clearances:
        assert result["parts"]["land"]["nominal_mm"] < result["parts"]["cage"]["nominal_mm"] == 38


@pytest.fixture
def cli(cli, lab):
    cli.simulator = lab.simulator
    return cli


@pytest.fixture
def folder(lab, exact, tmp_path):
    lab.use(bowl)
    save_study(exact, tmp_path)
    return tmp_path


def test_the_drawing_table_alone_gives_the_windows_back(cli, folder, examples):
    flags = "--settings", examples / "tolerance-settings.toml", "--window", "radial=0.021:0.027", "--json"
    result = cli("tolerance", folder, *flags, "--set", "check.samples=20000").json
    table = pd.read_csv(folder / "drawing.csv")
    pd.testing.assert_frame_equal(table, pd.read_excel(folder / "drawing.xlsx", engine="openpyxl"))
    sizes = table[table["group"].isna()].set_index(["part", "dimension"])
    land, cage, made = (
        sizes.loc[key]
        for key in [
            ("outer ring", "land diameter"),
            ("cage", "outside diameter"),
            ("bearing", "guide clearance, unmounted"),
        ]
    )
    assert (land.min_mm - cage.max_mm, land.max_mm - cage.min_mm) == pytest.approx((made.min_mm, made.max_mm))
    assert (cage.nominal_mm + cage.lower_mm, cage.nominal_mm + cage.upper_mm) == pytest.approx(
        (cage.min_mm, cage.max_mm)
    )
    assert table["group"].count() == len(result["groups"]) >= 2
    assert result["yield_pct"] > result["without_sorting"]["yield_pct"]
    assert "process.cpk" not in result["assumed"]
    assert result["assumed"]["mounting.outer_temperature_C"] == 80
    assert (
        f"ISO 5753-1: {result['radial_clearance_group']}"
        in sizes.loc["bearing", "radial clearance, unmounted"].note
    )
    sheets = pd.read_excel(folder / "drawing.xlsx", sheet_name=None, engine="openpyxl")
    assert sheets["groups"]["demand_pct"].sum() == pytest.approx(100 * sheets["groups"]["pick"].nunique())
    sheets["corners"] = sheets["corners"].query("response == 'impact_force_N'")
    corners = (sheets["corners"][[f"{name}_mm" for name in NAMES]] - CENTRE) / HALF
    assert list(sheets["corners"]["simulated"]) == pytest.approx(
        list(100 + 10 * ((corners - BEST) ** 2).sum(axis=1))
    )
    assert sheets["responses"]["mean"][0] == pytest.approx(result["responses"]["impact_force_N"]["mean"])
    assert (folder / "report.html").read_text(encoding="utf-8").count("<h2>Tolerances and yield</h2>") == 1
    workshop = openpyxl.load_workbook(folder / "drawing.xlsx").active
    page = (folder / "drawing.html").read_text("utf-8")
    assert "at 20 C" in workshop["A1"].value
    assert f"<h1>{workshop['A1'].value}</h1>" in page
    rows = {row[0]: row[1:] for row in workshop.iter_rows(values_only=True)}
    assert rows["Dimension"][:3] == ("Size", "Upper deviation", "Lower deviation")
    assert rows["Outer ring, land diameter"][:5] == pytest.approx(tuple(land["nominal_mm":"max_mm"]))
    assert rows["Inner ring, bore"][:3] == (27, 0, -0.01)  # ISO 492
    assert len({len(decimals) for decimals in re.findall(r"<td>[+\u2212]?\d+\.(\d{2,})</td>", page)}) == 1
    assert f"+{land.upper_mm:.4f}</text>" in page
    for words in ("ISO 5753-1", "Gauge outer raceway", "Not specified", "pread of roller diameters"):
        assert words in page


@pytest.mark.skipif(os.name != "posix" or not browser.EXECUTABLE, reason="needs Chromium")
def test_the_drawing_prints_on_one_page_however_much_is_sorted(exact, tolerances, tmp_path):
    tight = {"radial_mm": (0.023, 0.026), "guide_mm": (0.185, 0.195), "pocket_mm": (0.26, 0.275)}
    process = {"finest_group_mm": 0.001, "outer_raceway_mm": 0.02, "cage_mm": 0.04}
    results = tolerances(exact), tolerances(exact, windows=tight, process=process)
    assert sum(len(each.groups) for each in results[1].drawing.selections.values()) > 15
    with browser.launched(tmp_path) as tab:
        for result in results:
            (tmp_path / "drawing.html").write_text(drawing_page(WorkshopSheet(result)), "utf-8")
            tab.open(tmp_path / "drawing.html")
            assert len(re.findall(rb"/Type\s*/Page\b", tab.pdf())) == 1


def test_a_study_of_format_1_gives_a_drawing_and_says_that_the_model_has_changed(lab, cli, tmp_path):
    lab.use(lambda case: bowl(case) | {"power_loss_W": 200 + 100 * case.clearance.pocket_mm})
    shutil.copy(STORED, tmp_path / "study.nc")
    result = cli("tolerance", tmp_path, "--set", "check.samples=2000", "--workers", 1, "--json").json
    assert any("The model has changed since" in message for message in result["warnings"])
    # The limits are today's model's, not the stored ones.
    assert result["limits"]["power_loss_W"]["baseline"] == pytest.approx(230)
    assert "lamina_life_h" in result["limits"]
    assert (tmp_path / "drawing.html").exists()
    assert (tmp_path / "study.nc").read_bytes() == STORED.read_bytes()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--window radial=15:25", "micrometres"),
        ("--window radial=0.02", "LOW:HIGH"),
        ("--window radail=0.01:0.02", "Did you mean 'radial_mm'"),
        ("--window pocket=0.2:0.3 --window pocket=0.2:0.4", "twice"),
        ("--limit impact=200", "Did you mean 'impact_force_N'"),
        ("--limit impact_force_N=inf", "not a number"),
        ("--set process.cpk=0", "process.cpk"),
        ("--set mounting.shaft_interference_mm=11", "write 0.011"),
        ("--set check.samples=100000000", "check.samples"),
        ("--set mounting.shaft_fit=q9", "mounting.shaft_fit"),
        ("--set process.target_yield_pct=100", "process.target_yield_pct"),
        ("--settings missing.toml", "missing.toml"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(cli, folder, flags, message):
    before = sorted(folder.iterdir())
    result = cli("tolerance", folder, *flags.split())
    assert (result.code, sorted(folder.iterdir())) == (2, before)
    assert message in result.err


def test_the_result_gives_the_json_of_the_command(lab, cli, folder):
    changes = "check.samples=2000", "process.sort=none", "process.most_groups=4"
    printed = cli("tolerance", folder, *(f"--set={c}" for c in changes), "--workers", 1, "--json").json
    plan = {"check": {"samples": 2000}, "process": {"sort": "none", "most_groups": 4}}
    result = find_tolerances(open_study(folder), TolerancePlan.from_dict(plan), lab.runner())
    del printed["runs"], printed["files"]
    assert result.as_dict() == printed
    assert result.inputs.given == {"check.samples": 2000, "process.sort": "none"}
    assert result.inputs.unused == {"process.most_groups": "nothing is sorted"}
    assert result.rungs == result.ladder.rungs == result.options


def test_another_studys_folder_is_refused(cli, folder, exact, tmp_path_factory):
    save_study(exact, other := tmp_path_factory.mktemp("other"))
    outcome = cli("tolerance", folder, "--out", other)
    assert outcome.code == 2 and "holds another study" in outcome.err


def test_an_edited_drawing_is_left_alone(cli, folder):
    (folder / "drawing.xlsx").write_text("mine")
    assert cli("tolerance", folder).code == 2
    assert (folder / "drawing.xlsx").read_text() == "mine"


def test_on_the_real_model_the_corners_are_kept_and_the_study_is_untouched(cli, chen, tmp_path):
    cli.simulator = None
    save_study(run_study(chen.with_values(SHORT | QUICK)), tmp_path / "study")
    stored = shutil.copy(tmp_path / "study" / "study.nc", tmp_path)
    flags = "tolerance", tmp_path / "study", "--set", "check.samples=2000", "--set", "check.retries=0"
    text, again = cli(*flags), cli(*flags, "--out", tmp_path / "variant", "--json").json
    assert again["runs"]["total"] == again["runs"]["reused"] > 24 + 30
    assert f"{again['windows']['pocket']['min_mm']:g} to {again['windows']['pocket']['max_mm']:g}" in text.out
    assert (tmp_path / "variant" / "drawing.csv").read_bytes() == (
        tmp_path / "study" / "drawing.csv"
    ).read_bytes()
    assert (tmp_path / stored).read_bytes() == (tmp_path / "study" / "study.nc").read_bytes()
