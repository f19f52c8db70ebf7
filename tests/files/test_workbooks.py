"""Workbooks of each format: their sheets, formulas, percentages and dates."""

import datetime
from pathlib import Path

import pytest
from saved_tables import book_of, edited, ods_of, refused, strict, with_results

from bearinglab.commands import fit_table
from bearinglab.files import read_table

FILES = Path(__file__).with_name("synthetic")
RUNS = [["Gap", "Power"], [10, 110], [20, 125], [30, 131], [45, 150]]


@pytest.fixture
def read(tmp_path):
    def run(content, **flags):
        (tmp_path / "book").write_bytes(content)
        return read_table(tmp_path / "book", **flags)

    return run


def test_workbook_percentages_and_dates(read):
    rows = [["slip", "share", "gap", "run"], [0.07, 7, datetime.date(2026, 5, 1), 1], [0.125, 8, 1.5, 2]]
    table = read(book_of({"A2": "0%", "A3": "0.0%", "B2": '0"%"'}, Data=rows))
    assert (table.numbers("slip").tolist(), table.unit("slip")) == ([7, 12.5], "pct")
    assert table.numbers("share").tolist() == [7, 8]
    assert table.texts("run") == ["1", "2"]
    with refused("row 2, column 'gap'", "date or time 2026-05-01"):
        table.numbers("gap")


def test_workbook_formulas_give_their_saved_values(read):
    unsaved = book_of(Data=[["a", "b"], [1, "=A2*2"], [2, 5], [None, "=SUM(B2:B3)"]])
    with refused("row 2, column 'b'", "=A2*2", "Open the workbook"):
        read(unsaved).numbers("b", allow_empty=True)
    with refused("row 2, column 'b'", "=A2*2"):
        read(unsaved).texts("b")
    with refused("row 2, column 'b'", "=A2*2"):
        read(with_results(unsaved, 0, calculated=False)).numbers("b")
    assert read(with_results(unsaved, 2, calculated=False)).numbers("b").tolist() == [2, 5]
    assert read(with_results(unsaved, 0, calculated=True)).numbers("b").tolist() == [0, 5]


def test_a_strict_workbook_keeps_its_percentages_and_formulas(read):
    table = read(strict(book_of({"A2": "0%"}, Data=[["a", "b", "c"], [0.07, 1.5, "=B2"]])))
    assert (table.numbers("a")[0], table.numbers("b")[0]) == (7, 1.5)
    with refused("=B2"):
        table.numbers("c", allow_empty=True)


def test_an_ods_workbook(read):
    share = ('office:value-type="percentage"', 'office:value="0.07"')
    table = read(
        ods_of([["Trial"], ["a", "slip", "c"], [1.5, share, 1], [2, share, ('table:formula="of:=1+1"',)]])
    )
    assert (table.numbers("a").tolist(), table.numbers("slip").tolist()) == ([1.5, 2], [7, 7])
    with refused("row 4, column 'c'", "=1+1"):
        table.numbers("c", allow_empty=True)


def test_an_xls_workbook(read):
    raw = Path(__file__).with_name("synthetic-runs.xls").read_bytes()
    table = read(raw)
    assert (table.numbers("a").tolist(), table.numbers("b").tolist()) == ([1, 2], [0.5, -2])
    assert table.where(0).endswith("sheet 'Runs', row 4")
    assert "5 % is read as 0.05" in table.warnings[0]
    with refused("not a readable .xls"):
        read(raw[:1500])


def test_workbook_sheets(read):
    notes, first, second = [["Notes"], ["Rig", 2]], [["a", "b"], [1, 2]], [["a", "b"], [3, 4]]
    assert read(book_of(Notes=notes, May=first)).where(0, "A").endswith("sheet 'May', row 2, column 'a'")
    both = book_of(Notes=notes, May=first, June=second)
    with refused("'May', 'June'", "--sheet"):
        read(both)
    assert [read(both, sheet=sheet).numbers("a")[0] for sheet in ("june", "2", 3)] == [3, 1, 3]
    with refused("Did you mean 'June'"):
        read(both, sheet="Juni")


def test_excels_total_row_is_no_run(cli):
    flags = ("--factors", "Gap", "--responses", "Power", "--model", "linear", "--json")
    fitted = fit_table(read_table(FILES / "table-total-row.xlsx"), ["Gap"], ["Power"], model="linear")
    low, high = fitted.surfaces["Power"].predict([[10], [80]])
    assert (high - low) / 70 == pytest.approx(1, abs=0.02)
    assert "a total, with numbers: row 10" in cli("fit", FILES / "table-total-row.xlsx", *flags).err


@pytest.mark.parametrize(
    "change",
    [(rb"<f>[^<]*</f>", b""), (rb' totalsRowCount="1"', b"")],
    ids=["by its marking", "by its formula"],
)
def test_either_sign_of_a_total_row_is_enough(read, change):
    assert len(read(edited((FILES / "table-total-row.xlsx").read_bytes(), change))) == 8


@pytest.mark.parametrize(
    "formulas",
    [
        ["=ROUND(AVERAGE(A2:A5),1)", "=_xlfn.STDEV.S(B2:B5)"],
        ["=SUM(A2:A5)", "=B5/A6"],
        ["Yhteensä", "=COUNT(B$2:B$5)"],
    ],
)
def test_a_summary_is_known_by_its_formula(read, formulas):
    assert len(read(with_results(book_of(Data=[*RUNS, formulas]), 7, calculated=True))) == 4


def test_a_row_of_other_formulas_is_data(read):
    assert (
        len(read(with_results(book_of(Data=[*RUNS, ["=MAX(A2:A5)+10", "=2*A6"]]), 7, calculated=True))) == 5
    )


def test_ods_formulas_are_read_as_those_of_xlsx():
    table = read_table(FILES / "average-row.ods")
    assert table.numbers("1").tolist() == [10, 20, 30, 40, 50] and "row 7" in table.warnings[0]
    with refused("row 7", "#DIV/0!"):
        read_table(FILES / "error-cell.ods").numbers("3", allow_empty=True)


def test_without_formulas_a_summary_in_any_language_is_known_by_its_values(read):
    text = "Koe;Gap;Power\nA;10;110\nB;20;125\nC;30;131\nD;45;150\n"
    with refused("row 6", "sums of the rows above"):
        read(f"{text}Yhteensä;105;516\nKeskiarvo;26,25;129".encode())
    assert "row 6 holds the means" in read(f"{text}Keskiarvo;26,25;129".encode()).warnings[0]


@pytest.mark.parametrize(("yes", "no"), [("WAHR", "FALSCH"), ("VRAI", "FAUX"), ("1", "0"), ("是", "否")])
def test_a_studys_runs_keep_their_marks_in_another_language(read, yes, no):
    rows = "".join(f"{x},{485 if x % 2 else 78},{no if x % 2 else yes},,a\n" for x in range(1, 9))
    table = read(f"gap,power,in_fit,compared_key,operating_point\n{rows}".encode())
    if yes.isascii():
        surface = fit_table(table, ["gap"], ["power"], model="linear").surfaces["power"]
        assert surface.predict([[4]]) == pytest.approx([78])
    else:
        with refused("row 2, column 'in_fit'", "TRUE"):
            fit_table(table, ["gap"], ["power"])
