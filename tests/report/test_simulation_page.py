"""The page that `simulate --out` writes, read in a browser, against the JSON of the same run."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pages import discs

from bearinglab.dynamics import RESPONSES

# Not an example: an inner-guided cage, with too little oil for its heat.
CASE = """
bearing = {bore_mm = 40, outer_diameter_mm = 80, width_mm = 18}
cage = {guidance = "inner", material = "brass"}
lubricant = {flow_l_min = 0.02}
operation = {inner_speed_rpm = 15000, radial_load_N = 3000}
simulation = {settle_revolutions = 5, revolutions = 10, slices = 1}
"""


def test_the_page_shows_the_run(cli, tab, tmp_path):
    (tmp_path / "case.toml").write_text(CASE, "utf-8")
    result = cli("simulate", tmp_path / "case.toml", "--out", tmp_path / "run.nc", "--json").json
    tab.open(Path(result["files"][-1]))
    tab.value("dispatchEvent(new Event('beforeprint'))")
    cells = "[...document.querySelectorAll('.results tr:has(td)')].map(row => [...row.cells].map(c => c.innerText))"
    shown = {label: [float(part) for part in value.split("±")] for label, value, _ in tab.value(cells)}

    expected = {label: result[name] for name, label in RESPONSES.items()} | {
        "Palmgren's formula (W)": result["estimates_W"]["palmgren"],
        "SKF's formula (W)": result["estimates_W"]["skf"],
        "Oil's temperature rise (K)": result["oil_temperature_rise_C"],
    }
    assert {label: figures[0] for label, figures in shown.items()} == pytest.approx(expected, rel=0.01)
    errors = {
        RESPONSES[name]: result[name] * pct / 100 for name, pct in result["standard_errors_pct"].items()
    }
    assert len(errors) == 3
    assert {label: figures[1] for label, figures in shown.items() if figures[1:]} == pytest.approx(
        errors, rel=0.05
    )
    assert any("The oil would warm" in message for message in result["warnings"])
    assert (
        tab.value("[...document.querySelectorAll('p.warning')].map(p => p.innerText)") == result["warnings"]
    )

    # The still picture is the hardest strike of the last five revolutions, and its roller is at that wall.
    with xr.open_dataset(tmp_path / "run.nc") as history:
        hardest = history.pocket_force_N[history.time_s > history.time_s[-1] - 5 * 60 / 15000].max()
    assert float(tab.text(".animation output").split()[0]) == pytest.approx(float(hardest), rel=0.01)
    strike, _ = max(discs(tab, "strikes"), key=lambda disc: disc[1])
    rollers = discs(tab, "loaded") + discs(tab, "free")
    assert min(np.abs(strike - centre) / radius for centre, radius in rollers) == pytest.approx(1, abs=0.1)
    assert tab.seen("Runtime.exceptionThrown", "Log.entryAdded") == []


def test_the_page_of_an_event_shows_its_peaks_and_its_worst_moment(cli, tab, tmp_path):
    (tmp_path / "case.toml").write_text(CASE, "utf-8")
    event = tmp_path / "a&amp;b.csv"
    rows = "0;3000;3;0\n20;3000;3;0\n21;3000;30;5\n120;0;30;5\n"
    event.write_text("t [ms];Shaft speed [rpm];Fr [kN];Fa [kN]\n" + rows, "utf-8")
    flags = (
        "--set",
        "bearing.design=NJ",
        "--set",
        "simulation.slices=4",
        "--out",
        tmp_path / "run.nc",
        "--json",
    )
    result = cli("simulate", tmp_path / "case.toml", "--event", event, *flags).json
    tab.open(Path(result["files"][-1]))
    cells = (
        "[...document.querySelectorAll('.peaks tr:has(td)')].map(row => [...row.cells].map(c => c.innerText))"
    )
    shown = {label: [float(figure) for figure in figures] for label, *figures in tab.value(cells)}
    for name, peak in result["peaks"].items():
        expected = [result[name], peak["value"], peak["time_s"]]
        assert shown[RESPONSES[name]] == pytest.approx(expected, rel=0.01), name
    assert "The event is a&amp;b.csv." in tab.text(".answer")
    assert discs(tab, "loaded")
    assert tab.seen("Runtime.exceptionThrown", "Log.entryAdded") == []
    course = pd.read_csv(tmp_path / "run-responses.csv")
    assert course.max_flange_load_N.max() == pytest.approx(result["max_flange_load_N"])
    assert course.axial_load_N.iloc[[0, -1]].tolist() == [0, 5000]


def test_the_flags_of_an_event_need_one_and_its_table_is_never_overwritten(cli, examples, tmp_path):
    case, event = examples / "chen2022.toml", tmp_path / "run-responses.csv"
    assert "--event" in cli("simulate", case, "--sheet", "2").err
    event.write_text("time_s,radial_load_N\n0,1000\n1,2000\n")
    assert "left alone" in cli("simulate", case, "--event", event, "--out", tmp_path / "run.nc").err
