"""From a workbook of any format to the rows of one sheet."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from bearinglab.errors import BearinglabError, InputError, suggest
from bearinglab.files.tables.cells import Row, is_blank
from bearinglab.files.tables.headings import fold
from bearinglab.files.tables.locating import SEARCHED_ROWS, Grid, locate
from bearinglab.files.tables.xlsx import XlsxBook, as_cell, is_summary

MOST_UNPACKED_MB = 500
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# Calamine gives no formulas. So an ODS cell that has one is passed through it as text: formula, this mark, value.
_COMPUTED = "\ue000"
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")


class _OtherBook:
    """An .xls, .xlsb or .ods workbook: its saved values, without formats."""

    def __init__(self, raw: bytes) -> None:
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
        self.visible = {
            page.name: page.visible == SheetVisibleEnum.Visible
            for page in self._book.sheets_metadata
            if page.typ == SheetTypeEnum.WorkSheet
        }

    def rows(self, name: str) -> Iterator[tuple[Row, bool]]:
        for values in self._book.get_sheet_by_name(name).to_python(skip_empty_area=False):
            computed = {
                at: v.split(_COMPUTED) for at, v in enumerate(values) if isinstance(v, str) and _COMPUTED in v
            }
            row = tuple(
                float(computed[at][1]) if at in computed else as_cell(v) for at, v in enumerate(values)
            )
            # OpenFormula writes SUBTOTAL(9,A2:A6) as SUBTOTAL(9;[.A2:.A6]).
            formulas = {
                at: re.sub(r"\[\.|(?<=:)\.|\]", "", f).replace(";", ",") for at, (f, _) in computed.items()
            }
            yield row, is_summary(formulas, values)


def is_workbook(raw: bytes) -> bool:
    """Do these bytes start as a workbook does?"""
    return raw.startswith((_ZIP, _OLD_EXCEL))


def hides_percentages(raw: bytes) -> bool:
    """Is this a binary workbook, in which a cell that shows 5 % cannot be told from 0.05?"""
    return raw.startswith(_OLD_EXCEL) or (raw.startswith(_ZIP) and b"xl/workbook.bin" in raw)


def read_sheet(raw: bytes, source: str, sheet: str | int | None) -> tuple[Grid, str]:
    """The rows of the chosen sheet, or of the only one with a table, and how to name it in a message."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They concern styles and charts.
            book = _open(raw, source)
            name = _choose(book, source, sheet)
            return _grid(book, name), source if len(book.visible) == 1 else f"{source}, sheet '{name}'"
    except (BearinglabError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A damaged file fails in any layer, and calamine's panic is no Exception.
        kind = "XLSX or ODS" if raw.startswith(_ZIP) else ".xls"
        raise InputError(
            f"{source}: is not a readable {kind} workbook ({error}). It may be damaged or have a password. "
            "Save it as .xlsx or CSV, without one."
        ) from None


def _open(raw: bytes, source: str) -> XlsxBook | _OtherBook:
    if raw.startswith(_OLD_EXCEL):
        return _OtherBook(raw)
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_MB * 10**6:
            raise InputError(
                f"{source}: unpacks to over the limit of {MOST_UNPACKED_MB} MB. Save the one sheet as CSV."
            )
        names = archive.namelist()
        if "content.xml" in names:
            return _OtherBook(
                _edited(archive, lambda xml: re.sub(rb"<table:table-cell [^>]*>", _as_shown, xml))
            )
        if "xl/workbook.bin" in names:
            return _OtherBook(raw)
        settings = b"".join(archive.read(name) for name in names if re.search(r"workbook\d*\.xml$", name))
        if _STRICT.search(settings):
            # Only its namespaces set a strict workbook apart. Calamine would lose its formulas and percentages.
            usual = rb"http://schemas.openxmlformats.org/\1/2006/"
            raw = _edited(archive, lambda xml: _STRICT.sub(usual, xml))
        return XlsxBook(raw, settings)


def _edited(archive: zipfile.ZipFile, edit: Callable[[bytes], bytes]) -> bytes:
    with zipfile.ZipFile(copy := io.BytesIO(), "w") as new:
        for name in archive.namelist():
            new.writestr(name, edit(archive.read(name)))
    return copy.getvalue()


def _as_shown(cell: re.Match[bytes]) -> bytes:
    """An ODS cell as text where calamine would misread it: a percentage, an error or a formula."""
    tag = cell[0]
    value, formula = (
        re.search(rb' office:value="([^"]*)"', tag),
        re.search(rb'formula="(?:of:)?([^"]*)"', tag),
    )
    rest = re.sub(
        rb' \w+:(value|value-type|string-value)="[^"]*"', b"", tag.removeprefix(b"<table:table-cell")
    )
    if b'value-type="error"' in tag or (formula and b'office:string-value=""' in tag):
        return (
            b'<table:table-cell office:value-type="string"' + rest
        )  # Its paragraph, if any, names the error.
    if value and b'office:value-type="percentage"' in tag:
        text = f"{100 * float(value[1]):.14e}%".encode()
    elif formula and value:
        text = formula[1] + _COMPUTED.encode() + value[1]
    elif formula and b"value-type" not in tag:
        text = formula[1]
    else:
        return tag
    return b'<table:table-cell office:value-type="string" office:string-value="' + text + b'"' + rest


def _choose(book: XlsxBook | _OtherBook, source: str, sheet: str | int | None) -> str:
    names = list(book.visible)
    if sheet is not None:
        numbered = {str(number): name for number, name in enumerate(names, 1)}
        by_name = numbered | {fold(name): name for name in names} | {name: name for name in names}
        if found := by_name.get(str(sheet)) or by_name.get(fold(str(sheet))):
            return found
        raise InputError(f"{source}: --sheet {sheet}: no such sheet. {suggest(str(sheet), names)}")
    shown = [name for name in names if book.visible[name]] or names
    if len(shown) == 1:
        return shown[0]
    layouts = {name: locate(_grid(book, name, SEARCHED_ROWS)) for name in shown}
    numeric = [name for name, layout in layouts.items() if layout.numeric]
    # A sheet of notes may hold a number or two, but not several columns of them under headings.
    tables = [name for name in numeric if layouts[name].header is not None and len(layouts[name].numeric) > 1]
    if len(candidates := tables or numeric or shown[:1]) > 1:
        listed = ", ".join(f"'{name}'" for name in candidates)
        raise InputError(f"{source}: several sheets hold a table: {listed}. Choose one with --sheet.")
    return candidates[0]


def _grid(book: XlsxBook | _OtherBook, name: str, most: int | None = None) -> Grid:
    rows: dict[int, Row] = {}
    totals: dict[int, Row] = {}
    for number, (row, is_total) in enumerate(book.rows(name), 1):
        filled = [cell for cell in row if not is_blank(cell)]
        if len(filled) > 1 or (filled and not str(filled[0]).startswith("# ")):
            (totals if is_total else rows)[number] = row
        if len(rows) == most:
            break
    return Grid(list(rows), list(rows.values()), totals)
