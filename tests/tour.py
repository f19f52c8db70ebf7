"""Every command run once, with names that HTML, plots, netCDF or a spreadsheet might take for more than text."""

import contextlib
import csv
import io
import json
import os
import shlex
from dataclasses import dataclass
from pathlib import Path

from conftest import ROOT
from filelock import FileLock

from bearinglab.cli import main

# The second is an error to matplotlib, if it is read as mathematics.
NAMES = ("<b>x", r"$\x$", "a/b", "=A1")
LABEL = " ".join(reversed(NAMES))
SHORT = "--set simulation.settle_revolutions=2 --set simulation.revolutions=5 --set simulation.slices=1"
QUICK_STUDY = (
    f"{SHORT} --set study.replicates=1 --set study.refinement_runs=0 --set study.uncertain_samples=8"
)

_NAMED = f"--set 'bearing.name={LABEL}'"
_POINTS = f"--set 'study.operating_points=[{{name={json.dumps(LABEL)}}}, {{inner_speed_rpm=12000}}]'"
_BALANCE = "--set thermal.balance=true --set lubricant.flow_l_min=0.3 --set thermal.outlet_limit_C=90"
_FACTORS = f"'--factors={','.join(NAMES[:3])}'"
_STEPS = {
    "example": "example",
    "example NAME": "example chen2022",
    "simulate": f"simulate chen2022.toml {SHORT} {_NAMED} --out simulate/run.nc",
    "simulate BALANCE": f"simulate {{examples}}/aero-118.toml {SHORT}",
    "simulate --event": f"simulate {{examples}}/wind-nu2326.toml {SHORT} "
    "--event {examples}/synthetic-emergency-stop.csv",
    "simulate --all-points": f"simulate chen2022.toml {SHORT} {_NAMED} {_POINTS} {_BALANCE} --all-points "
    "--out points/run.nc",
    "rate BALANCE": f"rate chen2022.toml {_POINTS} {_BALANCE}",
    "study": f"study chen2022.toml {QUICK_STUDY} {_NAMED} --out study "
    f"--set 'study.operating_points=[{{name={json.dumps(LABEL)}}}]'",
    "tolerance": "tolerance study --out tolerance --window radial=0.016:0.024 --window guide=0.1:0.2 "
    "--window pocket=0.25:0.35 --set check.replicates=2 --set check.samples=2000",
    "sweep": f"sweep chen2022.toml {SHORT} {_NAMED} --vary operation.radial_load_N=200,1300 --out sweep",
    "rate": f"rate chen2022.toml {_NAMED} --out rate/rate.html --ross rate/ross.toml",
    "rate --select": "rate {examples}/nj308.toml --select",
    "rate BALL": f"rate {{examples}}/6206.toml {_NAMED} --out rate-ball/rate.html",
    "geometry": "geometry {examples}/nu202-geometry.toml --set search.generations=3 --out geometry",
    "geometry BALL": "geometry {examples}/6200-geometry.toml --set search.generations=3 --compare 1 "
    "--out geometry-ball",
    "design": "design " + " ".join(f"'--factor={name}=1:2'" for name in NAMES) + " --out design/runs.xlsx",
    "design FACTORIAL": "design --factor a=1:2 --factor b=1:2 --factor c=1,2 --categorical c --kind factorial",
    "fit --terms": "fit kinds.csv --factors a,b,c --responses y --categorical c --terms a*b,c",
    "optimize --terms": "optimize kinds.csv --factors a,b,c --minimize y --categorical c --terms a,b,c "
    "--generations 2",
    "fit": f"fit runs.csv {_FACTORS} --responses==A1,power_loss_W --out fit",
    "predict": "predict fit/fit.json runs.csv --out predict/points.csv",
    "optimize": f"optimize runs.csv {_FACTORS} --minimize==A1,power_loss_W --generations 10 --out optimize",
    "chain": "chain links.csv --limits 0.01:0.03 --samples 2000 --out chain",
    "chain --column": "chain {examples}/radial-chain.csv --column nominal=3 --unit mm --tolerance-unit mm",
    "chain --solve": "chain {examples}/radial-chain.csv --limits 0.01:0.03 --samples 2000 --solve roller",
    "chain --allocate": "chain {examples}/axial-chain.csv --limits 0.2:0.6 --samples 2000 --allocate cost",
    "cage-speed": r"cage-speed track.csv --frame '<b>x' --rate 3000 --signal '$\x$' --signal a/b "
    "--out cage-speed/speed.csv --plot cage-speed/speed.png",
    "validate": f"validate chen2022.toml {{examples}}/synthetic-cage-speeds.csv {SHORT} {_NAMED} --out validate",
    "validate --calibrate": f"validate chen2022.toml speeds.csv {SHORT} {_NAMED} "
    "--calibrate lubricant.oil_fraction=0.01:0.1 --out calibrate",
    "verify": "verify",
    "schema": "schema --out schema/case.json",
}


@dataclass(frozen=True)
class Tour:
    folder: Path
    printed: dict


def take(tmp_path_factory):
    """The tour's folder and each step's JSON. It is made once, however many processes run the tests."""
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "tour"
    folder.mkdir(exist_ok=True)
    record, failure = folder / "printed.json", folder / "failure.txt"
    with FileLock(folder / "lock"):
        assert not failure.exists(), f"the tour has failed: {failure.read_text()}"
        if not record.exists():
            try:
                with contextlib.chdir(folder):
                    _write_inputs()
                    record.write_text(json.dumps({step: run(line) for step, line in _STEPS.items()}))
            except Exception as error:
                failure.write_text(ascii(error))
                raise
        return Tour(folder, json.loads(record.read_text()))


def run(line):
    """The JSON object that a command line prints."""
    words = [word.replace("{examples}", str(ROOT / "examples")) for word in shlex.split(line)]
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            main([*words, "--json"])
        except SystemExit as stop:
            assert not stop.code, f"bearinglab {line}\n{err.getvalue()}"
    return json.loads(out.getvalue())


def _write_inputs():
    runs, track, links = map(_rows, ("chen2022-runs.csv", "synthetic-marker-track.csv", "radial-chain.csv"))
    runs[0][1:5], track[0] = NAMES, NAMES[:3]
    for row, name in zip(links[1:], (LABEL, *NAMES[:2]), strict=True):
        row[0] = name
    speeds = [["shaft_speed_rpm", "cage_speed_rpm", "power_W"], *map(_synthetic_point, (16000, 20000, 24000))]
    corners = [(1, 1), (3, 1), (1, 3), (3, 3), (2, 2)]
    for name, rows in {
        "runs.csv": runs,
        "kinds.csv": [[*"abcy"], *([a, b, c, (a + 2 * b + c) ** 2] for a, b in corners for c in (1, 2))],
        "track.csv": track,
        "links.csv": links,
        "speeds.csv": speeds,
    }.items():
        with Path(name).open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)


def _synthetic_point(speed):
    """From the short model itself, with more oil: runs this short could not be fitted to anything else."""
    changes = f"--set operation.inner_speed_rpm={speed} --set lubricant.oil_fraction=0.04"
    result = run(f"simulate {{examples}}/chen2022.toml {SHORT} {changes}")
    return speed, result["cage_speed_rpm"], result["power_loss_W"]


def _rows(example):
    lines = (ROOT / "examples" / example).read_text(encoding="utf-8").splitlines()
    return list(csv.reader(line for line in lines if not line.startswith("#")))
