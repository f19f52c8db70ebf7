"""The table of limits in the docs states the limits in the code, and the commands refuse past them."""

import pkgutil
import re
import shlex
import subprocess
import sys

import pytest
from conftest import ROOT

from bearinglab.files.recordings import reader
from bearinglab.files.tables import contents

LIMITS = {
    "A TOML file": ["files.toml:MOST_MB"],
    "A table": [f"files.tables.contents:MOST_{what}" for what in ("MB", "ROWS", "CELLS")]
    + ["files.tables.workbook:MOST_UNPACKED_MB"],
    "`bearing.rollers`, `bearing.balls`": ["case.bearing:MOST_ROLLERS", "case.ball_case:MOST_BALLS"],
    "Runs of a study or a sweep": ["runs.runner:MOST_RUNS"],
    "Keys that a study varies": ["case.study:MOST_FACTORS"],
    "Keys that a sweep varies": ["study.sweep:MOST_KEYS"],
    "Runs of a `design`": ["doe.design:MAX_RUNS"],
    "Factors of a `fit`": ["surrogate.requirements:MAX_FACTORS"],
    "Population times generations, in `optimize` and `geometry`": [
        "optimize.search:MAX_EVALUATIONS",
        "optimize.geometry.shared_tables:MOST_EVALUATIONS",
    ],
    "`check.samples` in `tolerance`": ["tolerance.production:MOST_BEARINGS"],
    "Rows of an event": ["case.event:MOST_ROWS"],
    "Links of a `chain`": ["tolerance.links:MOST_LINKS"],
    "`chain --samples`": ["tolerance.chains:MOST_SAMPLES"],
    "Rows for `validate`": ["validation.measurements:MOST_POINTS"],
    "Rows for `validate --calibrate`": ["validation.calibration:MOST_POINTS"],
    "Keys for `validate --calibrate`": ["validation.unknowns:MOST_KEYS"],
    "A recording": ["files.recordings.reader:MOST_MB", "files.tables.contents:MOST_MB"],
    "Channels in one matrix of a MAT file": ["files.recordings.binary:MOST_COLUMNS"],
    "Keys in `study.uncertain`": ["study.uncertain:MOST_UNCERTAIN"],
    "Values in `study.compare`": ["study.plan:_MOST_COMPARED"],
    "Factors of a `design`": ["doe.generators:MAX_FACTORS"],
    "Centre runs of a `design`": ["doe.generators:MAX_CENTRE_RUNS"],
    "Levels of a category": ["doe.factors:MAX_LEVELS"],
    "Blocks": ["surrogate.requirements:MAX_BLOCKS"],
    "Coefficients of a `fit`": ["surrogate.requirements:MAX_COEFFICIENTS"],
    "Factors in one term of a `fit`": ["surrogate.terms:MOST_IN_A_PRODUCT"],
    "Rows of an XLSX file that is written": ["files.spreadsheets:_MOST_SHEET_ROWS"],
    "Seeds of `geometry --compare`": ["optimize.geometry.compare:MOST_SEEDS"],
}


@pytest.mark.parametrize("row", LIMITS)
def test_stated_limit(row):
    page = (ROOT / "docs" / "files.md").read_text(encoding="utf-8")
    stated = re.search(rf"(?m)^\| {re.escape(row)} \| (.*) \|$", page)[1]
    figures = {int(figure.replace(",", "")) for figure in re.findall(r"\d[\d,]*", stated)}
    assert {pkgutil.resolve_name(f"bearinglab.{name}") for name in LIMITS[row]} <= figures


@pytest.mark.parametrize(
    ("line", "key", "limit"),
    [
        ("simulate chen2022.toml --set bearing.rollers=401", "bearing.rollers", 400),
        ("rate 6206.toml --set bearing.balls=401", "bearing.balls", 400),
        ("simulate chen2022.toml --set simulation.slices=257", "simulation.slices", 256),
        ("simulate chen2022.toml --set simulation.revolutions=1000001", "simulation.revolutions", 10**6),
        ("study chen2022.toml --set study.confirmations=1001", "study.confirmations", 1000),
        (
            "sweep chen2022.toml --vary operation.radial_load_N=1:9:1001 --vary cage.mass_kg=0.02:0.03:1000",
            "cage.mass_kg",
            10**6,
        ),
        ("design --factor a=1:2 --factor b=1:2 --kind latin-hypercube --runs 100001", "runs", 10**5),
        (
            "optimize chen2022-runs.csv --factors radial_clearance_mm,guide_clearance_mm --minimize power_loss_W "
            "--population 2000 --generations 1001",
            "generations",
            1000,
        ),
        (
            "geometry 6200-geometry.toml --set search.population=2000 --set search.generations=1001",
            "search.generations",
            2 * 10**6,
        ),
        ("chain radial-chain.csv --samples 1000000001", "samples", 10**9),
        ("tolerance results --set check.samples=10000001", "check.samples", 10**7),
    ],
    ids=lambda value: str(value).split()[0],
)
def test_one_past_the_limit_is_refused_by_key(cli, examples, tmp_path, monkeypatch, line, key, limit):
    monkeypatch.chdir(tmp_path)
    outcome = cli(
        *(examples / word if word.endswith((".toml", ".csv")) else word for word in shlex.split(line))
    )
    assert outcome.code == 2
    assert key in outcome.err
    assert re.search(rf"\b{limit}\b", outcome.err.replace(",", ""))
    assert list(tmp_path.iterdir()) == []


def test_too_many_operating_points(cli, examples):
    points = ", ".join(["{radial_load_N = 500}"] * 51)
    outcome = cli("rate", examples / "chen2022.toml", "--set", f"study.operating_points=[{points}]")
    assert outcome.code == 2 and "operating_points: has 51 entries, and the limit is 50." in outcome.err
    assert "| Operating points | 50 |" in (ROOT / "docs" / "files.md").read_text(encoding="utf-8")


def test_a_recording_that_needs_the_reader_of_tables_has_its_limit(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(contents, "MOST_MB", 1)
    monkeypatch.setattr(reader, "TABLE_MB", 1)
    (tmp_path / "a.csv").write_text("time,probe\n" + "1 s,2 V\n" * 130_000)
    outcome = cli("cage-speed", tmp_path / "a.csv")
    assert outcome.code == 2 and "limit of 1 MB for a recording" in outcome.err and "1000 MB" in outcome.err


@pytest.mark.skipif(sys.platform != "linux", reason="needs RLIMIT_AS")
def test_a_limit_reserves_no_memory(examples):
    program = (
        "import os, resource; os.environ['OPENBLAS_NUM_THREADS'] = '1';"
        "resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9)); from bearinglab.cli import main; main()"
    )
    line = ["cage-speed", examples / "synthetic-marker-track.csv", "--rate", "3000"]
    assert "Cage speed" in subprocess.check_output([sys.executable, "-c", program, *line], text=True)
