"""Tables of events, as people save them."""

import numpy as np
import openpyxl
import pytest
from saved_tables import refused

from bearinglab.files import load_case, read_event

EXPECTED = {"time_s": [0, 1.5], "inner_speed_rpm": [1800, -30], "radial_load_N": [4500, 90_000]}
SAVED = {
    "keys": "time_s,inner_speed_rpm,radial_load_N\n0,1800,4500\n1.5,-30,90000\n",
    "dotted keys": "time_s,operation.inner_speed_rpm,operation.radial_load_N\n0,1800,4500\n1.5,-30,90000\n",
    "German": "Zeit [s];Drehzahl [1/min];Radialkraft [kN]\r\n0;1800;4,5\r\n1,5;-30;90\r\n",
    "a row of units": "Stop of unit 3\n\nNo.\tt\tn\tFr\n\tms\tHz\tkN\n1\t0\t30\t4.5\n2\t1500\t-0.5\t90\n",
    "radians": f"Load (N),shaft_speed_rad_s,Time in min\n4500,{60 * np.pi},0\n90000,{-np.pi},0.025\n",
    "bare rpm": "Time (s),RPM,Radial force [kN],Comment\n0,1800,4.5,start\n1.5,-30,90,\n",
}


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "event.csv").write_text(text, "utf-8")
        return read_event(tmp_path / "event.csv", **options)

    return read


def assert_expected(event):
    assert list(event.columns) == list(EXPECTED)
    for key, values in EXPECTED.items():
        assert event.columns[key] == pytest.approx(values)


@pytest.mark.parametrize("name", SAVED)
def test_each_way_of_saving_gives_the_same_event(read, name):
    event = read(SAVED[name])
    assert_expected(event)
    assert not any("not used" in note for note in event.notes)


def test_a_case_file_names_a_workbook_with_its_sheet_and_columns(examples, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["nothing", "here"])
    sheet = book.create_sheet("Stop")
    for row in (["Clock", "Generator (rpm)", "F1"], [0, 1800, 4.5], [1.5, -30, 90]):
        sheet.append(row)
    book.save(tmp_path / "log.xlsx")
    (tmp_path / "case.toml").write_bytes((examples / "wind-nu2326.toml").read_bytes())
    columns = "{time_s = 1, inner_speed = 'Generator', radial_load_kN = 'F1'}"
    named = f"operation.event={{file = 'log.xlsx', sheet = 'Stop', columns = {columns}}}"
    assert_expected(load_case(tmp_path / "case.toml", [named]).operation.event)
    with refused("case.toml: operation.event", "no column of time", "In a case file"):
        load_case(tmp_path / "case.toml", ["operation.event={file = 'log.xlsx', sheet = 2}"])
    with refused("case.toml: study.operating_points, point 1, event", "gone.csv"):
        load_case(tmp_path / "case.toml", ["study.operating_points=[{event = 'gone.csv'}]"])


def test_columns_that_are_not_used_are_named(read):
    event = read("t (s),Outer ring speed (rpm),Fa (N),Torque (Nm)\n0,1,2,3\n1,4,5,6\n")
    assert list(event.columns) == ["time_s", "outer_speed_rpm", "axial_load_N"]
    assert event.notes == (
        "event.csv: these columns are not used: Torque (Nm). To use one, give --column ROLE=HEADING.",
    )


def test_an_empty_column_counts_as_left_out(read):
    event = read("t (s),Fr (N),Fa (N)\n0,1,\n1,4,\n")
    assert list(event.columns) == ["time_s", "radial_load_N"]
    assert "'Fa (N)' is empty" in event.notes[0]


def test_a_logged_direction_turns_the_short_way_and_whole_turns_stay(read):
    logged = read("t (s),Load direction (deg)\n0,340\n1,355\n2,10\n3,350\n")
    assert logged.columns["direction_deg"].tolist() == [340, 355, 370, 350]
    assert "short way" in logged.notes[0]
    for turns in ([0, 360], [0, 270, 540]):
        typed = read("t (s),direction_deg\n" + "".join(f"{t},{angle}\n" for t, angle in enumerate(turns)))
        assert (typed.columns["direction_deg"].tolist(), typed.notes) == (turns, ())


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Speed (rpm),Load (N)\n1,2\n3,4\n", ["no column of time"]),
        ("Time,Speed (rpm)\n1,2\n3,4\n", ["'Time'", "no unit"]),
        ("t (s),Load (kg)\n1,2\n3,4\n", ["'Load (kg)'", "does not fit"]),
        ("t (s),Torque (Nm)\n1,2\n3,4\n", ["no column of a speed or a load"]),
        ("t (s),Generator (rpm),Load (N)\n1,2,3\n3,4,5\n", ["not clear what 'Generator (rpm)' is"]),
        ("t (s),Load (N),Fr (kN)\n1,2,3\n3,4,5\n", ["name the same thing"]),
        ("t (s),Load (N),Load (N)\n1,2,3\n3,4,5\n", ["name the same thing"]),
        ("t (s),Load (N)\n0,2\n3,4\n2,4\n", ["row 4", "goes back from 3 to 2 s"]),
        ("t (s),Load (N),n (rpm)\n0,2,1\n3,,1\n4,4,1\n", ["row 3", "is empty"]),
        ("t (s),Load (kN)\n0,2\n3,4e7\n", ["row 3", "its unit"]),
        ("t (s),Load (N)\n0,2\n", ["no time passes"]),
    ],
)
def test_a_table_that_might_be_misread_is_refused(read, text, words):
    with refused("event.csv", *words):
        read(text)
