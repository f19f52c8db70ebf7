"""Results are written whole, never over a user's file, and with names as text."""

import csv
import errno
import itertools
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xarray as xr

from bearinglab import ComputationError, InputError
from bearinglab.files.output import check_writable, replacing, write_text
from bearinglab.files.spreadsheets import read_dataset, read_netcdf, write_csv, write_netcdf, write_xlsx
from bearinglab.report.geometry.page import FILES as GEOMETRY
from bearinglab.report.sweep.page import FILES as SWEEP
from bearinglab.report.tolerance.page import FILES as TOLERANCE
from bearinglab.report.validation.page import FILES as VALIDATE
from bearinglab.study.study_file import FILES as STUDY

WRITERS = {
    "a.txt": lambda path, n: write_text(path, "x" * n),
    "a.csv": lambda path, n: write_csv(path, pd.DataFrame({"x": range(n)})),
    "a.xlsx": lambda path, n: write_xlsx(path, {"x": pd.DataFrame({"x": range(n)})}),
    "a.nc": lambda path, n: write_netcdf(path, xr.Dataset({"x": ("i", np.arange(n))})),
}


def failing(error):
    def fail(*arguments, **options):
        raise error

    return fail


@pytest.mark.parametrize("name", WRITERS)
def test_only_our_own_unedited_files_are_replaced(tmp_path, name):
    path = tmp_path / "new" / name
    WRITERS[name](path, 1)
    first = path.read_bytes()
    WRITERS[name](path, 2)
    assert path.read_bytes() != first
    path.write_bytes(b"mine")
    with pytest.raises(InputError, match="left alone"):
        WRITERS[name](path, 3)
    assert path.read_bytes() == b"mine"


RESULTS = {
    "study": ("report.html", *STUDY),
    "tolerance": TOLERANCE,
    "sweep": SWEEP,
    "geometry": GEOMETRY,
    "validate": VALIDATE,
    "optimize": ("front.html", "front.csv"),
}


def test_one_command_never_replaces_anothers_result(tmp_path):
    for first, names in RESULTS.items():
        for name in names:
            write_text(tmp_path / first / name, first)
    for first, second in itertools.product(RESULTS, repeat=2):
        paths = [tmp_path / first / name for name in RESULTS[second]]
        if first == second or {first, second} == {"study", "tolerance"} or not any(map(Path.exists, paths)):
            check_writable(*paths)
        else:
            with pytest.raises(InputError, match="belongs to the result of"):
                check_writable(*paths)
    # As `rate --out` or `predict --out` would, which write a file of any name.
    for path in (*tmp_path.glob("*/*.csv"), *tmp_path.glob("*/report.html")):
        with pytest.raises(InputError, match="belongs to the result of"):
            check_writable(path)


@pytest.mark.parametrize("name", WRITERS)
def test_a_full_disk_keeps_the_old_file(tmp_path, monkeypatch, name):
    WRITERS[name](tmp_path / name, 1)
    before = {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}
    monkeypatch.setattr(os, "fsync", failing(OSError(errno.ENOSPC, "No space left on device")))
    with pytest.raises(ComputationError, match=f"{name}: .*disk is full"):
        WRITERS[name](tmp_path / name, 2)
    assert {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()} == before


def test_optimize_leaves_a_studys_front_alone(cli, examples, tmp_path):
    for name in STUDY:
        write_text(tmp_path / name, "the study's")
    flags = ("--factors", "radial_clearance_mm", "--minimize", "power_loss_W", "--out", tmp_path)
    outcome = cli("optimize", examples / "chen2022-runs.csv", *flags)
    assert outcome.code == 2 and "`bearinglab study`" in outcome.err
    assert (tmp_path / "front.csv").read_text() == "the study's"


def test_a_file_that_is_open_in_excel(tmp_path, monkeypatch):
    write_text(tmp_path / "a.csv", "old")
    locked = failing(PermissionError(errno.EACCES, "Permission denied"))
    with monkeypatch.context() as patch, pytest.raises(InputError, match="open in Excel"):
        patch.setattr(Path, "open", locked)
        check_writable(tmp_path / "a.csv")
    with monkeypatch.context() as patch, pytest.raises(ComputationError, match="open in Excel"):
        patch.setattr(Path, "replace", locked)
        write_text(tmp_path / "a.csv", "new")
    assert (tmp_path / "a.csv").read_text() == "old"
    write_text(tmp_path / "a.csv", "new")
    assert (tmp_path / "a.csv").read_text() == "new"


def test_a_file_that_appears_during_the_work_is_kept(tmp_path):
    with pytest.raises(InputError, match="left alone"), replacing(tmp_path / "a.txt") as aside:
        aside.write_text("ours")
        (tmp_path / "a.txt").write_text("mine")
    assert (tmp_path / "a.txt").read_text() == "mine"


@pytest.mark.parametrize(
    ("name", "message"),
    [("", "is a folder"), ("file/a.csv", "is a file, not a folder"), ("x" * 300, "cannot be written")],
)
def test_places_that_cannot_be_written(tmp_path, name, message):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match=message):
        check_writable(tmp_path / name)


def test_csv_for_excel(tmp_path):
    write_csv(tmp_path / "a.csv", pd.DataFrame({"=A1": ["@x", "-0.5", "-z"], "µm": [-1.5, np.nan, 2]}))
    assert (tmp_path / "a.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    with (tmp_path / "a.csv").open(encoding="utf-8-sig", newline="") as file:
        assert list(csv.reader(file)) == [["'=A1", "µm"], ["'@x", "-1.5"], ["-0.5", ""], ["'-z", "2.0"]]
    write_csv(tmp_path / "a.csv", pd.DataFrame({"x": [1]}))
    assert (tmp_path / "a.csv").read_bytes().split() == [b"x", b"1"]


def test_xlsx_holds_text_and_numbers_only(tmp_path):
    long = "the outer raceway's diameter"
    table = pd.DataFrame({"=A1": ["=1+1", "#N/A", long, "a\x07"], "x": [1.5, np.nan, np.inf, 2]})
    write_xlsx(tmp_path / "a.xlsx", {"a/b": table, "A?B": table, "n" * 40: table})
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert book.sheetnames == ["a_b", "A_B (2)", "n" * 31]
    names, values = book["a_b"].iter_cols()
    assert [(cell.value, cell.data_type) for cell in names[:3]] == [
        ("=A1", "s"),
        ("=1+1", "s"),
        ("#N/A", "s"),
    ]
    assert [cell.value for cell in values] == ["x", 1.5, None, None, 2]
    assert book["a_b"].column_dimensions["A"].width > len(long)


def test_netcdf_keeps_any_name_and_attribute(tmp_path):
    names = ["a/b", "<b>", "$x$", "=A1", "a%2Fb", "50%", "µm ", "clearance.radial_mm"]
    attrs = {"none": None, "flag": True, "table": {"a": [1]}, "one": ["x"], "a/b": "", "big": 2**70, "n": 3}
    data = xr.Dataset({name: ("x/y", [1.0, 2.0], attrs) for name in names}, {"x/y": names[:2]}, attrs)
    write_netcdf(tmp_path / "a.nc", data)
    assert read_dataset(tmp_path / "a.nc").identical(data)
    assert read_dataset(tmp_path / "a.nc").attrs["flag"] is True
    assert data.attrs == attrs == data["a/b"].attrs
    with xr.open_dataset(tmp_path / "a.nc", engine="h5netcdf") as plain:
        assert plain["a%2Fb"].values.tolist() == [1, 2]


def test_netcdf_trees(tmp_path):
    runs = xr.Dataset({"=A1": ("run", [1.5]), "ok": ("run", [True])}, {"run": [7]}, {"seed": None})
    tree = xr.DataTree.from_dict({"/": xr.Dataset(attrs={"format_version": 1}), "runs": runs})
    write_netcdf(tmp_path / "a.nc", tree)
    assert read_netcdf(tmp_path / "a.nc").identical(tree)


def test_damaged_netcdf(tmp_path):
    WRITERS["a.nc"](tmp_path / "a.nc", 1000)
    whole = (tmp_path / "a.nc").read_bytes()
    for content in (b"", b"a,b\n1,2", whole[: len(whole) // 2]):
        (tmp_path / "a.nc").write_bytes(content)
        with pytest.raises(InputError, match=r"a\.nc: .*damaged"):
            read_netcdf(tmp_path / "a.nc")
    with pytest.raises(InputError, match="no such file"):
        read_netcdf(tmp_path / "other.nc")


def test_no_warning_of_a_library_reaches_the_user():
    noisy = "import warnings, bearinglab.cli as c; c.app = lambda *a, **k: warnings.warn('old'); c.main()"
    quiet, asked = (
        subprocess.run([sys.executable, *flags, "-c", noisy], capture_output=True, text=True, check=True)
        for flags in ([], ["-Wdefault"])
    )
    assert quiet.stderr == ""
    assert "UserWarning" in asked.stderr
