"""Dropped tables and recordings: how they are understood, corrected and used."""

import json
import shlex
import shutil

import pytest

from bearinglab.app import columns
from bearinglab.app.actions import Task
from bearinglab.app.folder import Folder

MEANINGS = "[...document.querySelectorAll('.meaning')].map(cell => cell.textContent).join('|')"


def test_a_dropped_stack_up_is_corrected_and_added_up(app, tab, cli, shown, tmp_path, monkeypatch):
    lines = ["Part;Dir;L7;Tol ±", "Gehäuse;+;120,4;0,1", "Hülse;-;80;0,05", "Lager;-;40;0,06"]
    (path := tmp_path / "Maßkette 1.csv").write_text("\n".join(lines), "utf-16")
    tab.open(app.address)
    tab.drop(path)
    tab.until("document.querySelector('#run')?.disabled")
    assert tab.value("document.querySelector('#action').value") == "chain"
    tab.value("document.getElementById('role:L7').focus()")
    for _ in range(2):
        tab.press("ArrowDown")
    tab.type("#low", "0,1")
    tab.type("#high", "0,6")
    tab.press("Tab")
    tab.until("document.querySelector('#command code').textContent.includes('0.1:0.6')")
    command, meanings = tab.text("#command code"), tab.value(MEANINGS)
    tab.click("#run")
    tab.until("document.querySelector('[data-state=done]') && true")

    monkeypatch.chdir(app.root)
    printed = cli(*shlex.split(command)[1:], "--json").json
    assert "--column nominal=L7" in command and meanings == "|".join(printed["columns"].values())
    assert printed["worst_case"] == {"min": 0.19, "max": 0.61} and shown(printed) == 2
    assert printed == json.loads((app.root / "results" / "Maßkette 1-chain-1" / "result.json").read_text())
    tab.open(tab.value("document.querySelector('.button.main').href"))
    assert "Gehäuse" in tab.text("body")
    tab.open(app.address)


@pytest.mark.parametrize(
    ("name", "action"),
    [
        ("axial-chain", "chain"),
        ("synthetic-cage-speeds", "rig"),
        ("synthetic-emergency-stop", "event"),
        ("synthetic-marker-track", "recording"),
        ("synthetic-run-up-pulses", "recording"),
    ],
)
def test_the_kind_of_a_file_is_found(examples, name, action):
    assert columns.likely_action(Folder(examples), f"{name}.csv") == action


def test_what_is_shown_of_a_rigs_columns_is_what_its_reader_took(tmp_path):
    (tmp_path / "rig.csv").write_text(
        "No;Inner ring (Hz);Outer ring (K);F1 [kN];nK;Torque (N mm);lubricant.oil_fraction;Humidity\n"
        "1;100;353,15;1,5;40;250;0,02;55\n"
    )
    typed = {"role:F1 [kN]": "load", "role:nK": "cage_speed", "unit:nK": "Hz"}
    task = Task(action="rig", file="rig.csv", flags=columns.flags_of("rig", typed))
    found = columns.reading(Folder(tmp_path), task)
    assert [found.meanings[heading] for heading in found.cells] == [
        "not used", "shaft speed, in Hz", "outer ring temperature, in K", "load, in kN", "cage speed, in Hz",
        "torque, in Nmm", "the case's lubricant.oil_fraction", "not used",
    ]  # fmt: skip
    assert found.rows == [
        pytest.approx(
            {"shaft_speed_rpm": 6000, "outer_ring_C": 80, "radial_load_N": 1500, "cage_speed_rpm": 2400}
            | {"torque_Nm": 0.25, "lubricant.oil_fraction": 0.02}
        )
    ]


def test_a_recordings_clock_and_signals_are_shown(examples, tmp_path):
    shutil.copy(examples / "synthetic-marker-track.csv", tmp_path / "a.csv")
    flags = columns.flags_of("recording", {"rate": "2,5e3", "role:y_px": "signal"})
    found = columns.reading(Folder(tmp_path), Task(action="recording", file="a.csv", flags=flags))
    assert found.meanings == {"frame": "frame number", "x_px": "not used", "y_px": "signal"}
    assert found.rows[1] == {"time, s": 1 / 2500, "y_px": 207.1}
