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

from bearinglab.files.output import write_text
from bearinglab.report.tolerance.instructions import WorkshopSheet
from bearinglab.report.tolerance.page import write_tolerances
from bearinglab.report.tolerance.workshop import drawing_page
from bearinglab.study import find_tolerances, open_study, run_study, save_study
from bearinglab.tolerance import TolerancePlan
from bearinglab.tolerance.notation import percent

STORED = Path(__file__).parent.parent / "study" / "stored" / "format-1.nc"
UNCHECKED = {"corners": False, "bearings": 0}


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


def test_the_drawing_table_alone_gives_the_windows_back(cli, undrawn, folder, examples):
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
    workshop = openpyxl.load_workbook(folder / "drawing.xlsx").active
    page = (folder / "drawing.html").read_text("utf-8")
    assert "at 20 °C" in workshop["A1"].value
    assert f"<h1>{workshop['A1'].value}</h1>" in page
    rows = {row[0]: row[1:] for row in workshop.iter_rows(values_only=True)}
    assert rows["Dimension"][:3] == ("Size", "Upper deviation", "Lower deviation")
    assert rows["Outer ring, land diameter"][:5] == pytest.approx(tuple(land["nominal_mm":"max_mm"]))
    assert rows["Inner ring, bore"][:3] == (27, 0, -0.01)  # ISO 492
    assert re.search(rf"\+{land.upper_mm:g}0*</text>", page)
    assert rows["Guide"][:2] == pytest.approx((made.min_mm, made.max_mm), abs=0.00051)
    # IT9 of the pitch diameter, 43.5 mm, and ten pockets.
    assert rows["Pitch error of the pockets"][:2] == (0.062, "mm")
    assert rows["Design"][0] == "The recommended design"
    assert rows["Drawing number"][0] in (folder / "tolerances.html").read_text("utf-8")
    for words in ("pitch of 36° on Ø43.5", "Gauge outer raceway", "Not specified", "Approved by"):
        assert words in page


POINTS = [
    {"name": "take-off", "inner_speed_rpm": 30000, "radial_load_N": 2200, "temperature_C": 95},
    {"name": "cruise at altitude on a hot day", "inner_speed_rpm": 22000},
    {"name": "cold idle", "inner_speed_rpm": 9000, "temperature_C": 20, "misalignment_mrad": 0.5},
    {"inner_speed_rpm": 18000, "outer_speed_rpm": -3000},
]


@pytest.fixture(scope="module")
def results(lab, exact, tolerances):
    """A plain drawing, one with three sorted chains, and one with four points, sorting and a loose fit."""
    tight = {"radial_mm": (0.023, 0.026), "guide_mm": (0.185, 0.195), "pocket_mm": (0.26, 0.275)}
    process = {"finest_group_mm": 0.001, "outer_raceway_mm": 0.02, "cage_mm": 0.04}
    four = lab.study(
        bowl, study__life_loss_pct=100, study__operating_points=POINTS, bearing__name="NU 2205 " * 8
    )
    return (
        tolerances(exact),
        tolerances(exact, windows=tight, process=process),
        tolerances(
            four,
            windows={"radial_mm": (0.008, 0.03)},
            process=process,
            mounting={"shaft_fit": "k5"},
            check=UNCHECKED,
        ),
    )


@pytest.fixture(scope="module")
def tab(tmp_path_factory):
    if os.name != "posix" or not browser.EXECUTABLE:
        pytest.skip("needs Chromium")
    with browser.launched(tmp_path_factory.mktemp("profile")) as opened:
        yield opened


def test_the_drawing_prints_on_one_page_and_has_no_key_and_no_digit_beyond_the_gauge(results, tab, tmp_path):
    assert all(sum(len(s.groups) for s in each.drawing.selections.values()) > 10 for each in results[1:])
    for result in results:
        (tmp_path / "drawing.html").write_text(page := drawing_page(WorkshopSheet(result)), "utf-8")
        tab.open(tmp_path / "drawing.html")
        assert len(re.findall(rb"/Type\s*/Page\b", tab.pdf())) == 1
        assert float(re.search(r"zoom: ([\d.]+)", page)[1]) >= 0.7
        text = tab.text("main")
        assert re.findall(r"\w_\w|--\w|[a-z]\.[a-z]", text) == []
        # The gauge's step is 0.0005 mm.
        assert {decimals[3:] for decimals in re.findall(r"\d\.(\d{4,})", text)} <= {"0", "5"}
    assert "Ask the designer before making parts. The shaft fit can come loose" in text
    assert "Ask the designer" not in drawing_page(WorkshopSheet(results[0]))


def test_the_sheet_has_every_operating_point(results):
    (block,) = [block for block in WorkshopSheet(results[2]).blocks if block.heading == "Holds for"]
    assert [list(map(str, row[:6])) for row in block.rows] == [
        ["take-off", "30000", "0", "2200", "0", "95"],
        ["cruise at altitude on a hot day", "22000", "0", "1300", "0", "80"],
        ["cold idle", "9000", "0", "1300", "0.5", "20"],
        ["point 4", "18000", "\N{MINUS SIGN}3000", "1300", "0", "80"],
    ]
    assert all(re.fullmatch(r"\d+ to \d+", row[-1]) for row in block.rows)


def test_the_report_opens_with_the_yield_the_gain_and_the_warnings(results, tab, tmp_path):
    result = results[0]
    *_, copy = write_tolerances(result, tmp_path)
    assert (copy.name, copy.read_bytes()) == ("report.html", (tmp_path / "tolerances.html").read_bytes())
    tab.open(copy)
    tab.overflow(1280, "screen")
    assert f"{percent(result.production.yield_pct)}\xa0%, which reaches" in tab.text(".lead")
    gain = result.gains["impact_force_N"]
    assert f"impact force {gain.forecast_pct:.0f}\xa0%" in tab.text("#tolerances")
    shown = [float(cell.rstrip(" %")) for cell in tab.text("#gains tbody tr").split("\t")[-3:]]
    assert shown == pytest.approx([gain.study_pct, gain.forecast_pct, gain.simulated_pct], abs=0.5)
    assert tab.text("ul.warning").split("\n") == list(result.warnings) != []
    assert tab.value("document.querySelector('ul.warning li').getBoundingClientRect().bottom") < 720
    links = tab.value("[...document.links].map(link => link.getAttribute('href'))")
    assert links == ["drawing.html", *tab.value("[...document.querySelectorAll('h2')].map(h => '#' + h.id)")]


def test_the_studys_page_is_linked_to_and_another_design_replaces_the_drawing_with_a_word(
    cli, undrawn, folder
):
    write_text(folder / "report.html", "the study's")
    flags = (
        "tolerance",
        folder,
        "--set=check.samples=500",
        "--set=check.bearings=0",
        "--set=check.corners=false",
    )
    first, other = (cli(*flags, "--design", name, "--json") for name in ("Recommended", "baseline"))
    assert (first.json["around"], other.json["around"]) == ("optimum", "baseline")
    assert {folder / "tolerances.html", folder / "report.html"} < set(map(Path, first.json["files"]))
    assert (folder / "report.html").read_text() == "the study's"
    assert 'href="report.html"' in (folder / "tolerances.html").read_text("utf-8")
    assert "replaced" not in first.err
    assert "the baseline has replaced that of the recommended design" in other.json["warnings"][-1]
    assert other.json["warnings"][-1] in other.err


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
        ("--design basline", "Did you mean 'baseline'"),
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


def test_the_result_gives_the_json_of_the_command(lab, cli, undrawn, folder):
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


def test_on_the_real_model_the_corners_are_kept_and_the_study_is_untouched(cli, undrawn, chen, tmp_path):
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
