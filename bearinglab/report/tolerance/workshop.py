"""The workshop's sheet as a page to print, and as a sheet of the workbook."""

import math
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, Side

from bearinglab.files.spreadsheets import append_row
from bearinglab.report.rendering import render
from bearinglab.report.tolerance.instructions import Numeral, WorkshopSheet
from bearinglab.report.tolerance.section import section_of

# Lines of text that an A4 page holds beside the section, the section's own height in lines, and a line's letters.
_LINES, _SECTION, _LETTERS = 40, 20, 110
_COLUMNS = dict(zip("ABCDEFG", (32, 14, 16, 16, 12, 12, 16), strict=True))


def drawing_page(sheet: WorkshopSheet) -> str:
    """One A4 page."""
    texts = [sheet.title * 2, sheet.subtitle, *sheet.alarms, *(t for b in sheet.blocks for t in b.lines)]
    lines: float = sum(map(_lines, texts)) + len(sheet.alarms)
    lines += sum(1.5 + 1.1 * (len(block.rows) + bool(block.rows)) for block in sheet.blocks)
    zoom = min((_LINES + _SECTION) / (lines + _SECTION), 1)
    return render("tolerance/drawing.html", sheet=sheet, section=section_of(sheet.case), zoom=round(zoom, 2))


def add_workshop_sheet(book: Workbook, sheet: WorkshopSheet) -> None:
    """The workbook opens on it. It comes second, because scripts read the first sheet."""
    page = book.create_sheet("workshop", 1)
    for column, width in _COLUMNS.items():
        page.column_dimensions[column].width = width
    _paragraph(page, sheet.title, Font(bold=True, size=14))
    book.properties.title = page["A1"].value
    _paragraph(page, sheet.subtitle, Font())
    for alarm in sheet.alarms:
        _paragraph(page, alarm, Font(bold=True, color="B3400B"))
    for block in sheet.blocks:
        append_row(page, [""])
        _paragraph(page, block.heading, Font(bold=True))
        for line in block.lines:
            _paragraph(page, line, Font())
        for cell in append_row(page, block.headings) if block.rows else ():
            cell.border = Border(bottom=Side("thin"))
            cell.alignment = Alignment("left" if isinstance(block.rows[0][cell.column - 1], str) else "right")
        for row in block.rows:
            cells = append_row(page, [each.value if isinstance(each, Numeral) else each for each in row])
            for cell, each in zip(cells, row, strict=True):
                if isinstance(each, Numeral):
                    digits = "0." + "0" * each.decimals
                    cell.number_format = f"+{digits};-{digits};0" if each.signed else digits
    page.sheet_view.showGridLines, page.sheet_properties.pageSetUpPr.fitToPage = False, True
    book.worksheets[0].sheet_view.tabSelected, page.sheet_view.tabSelected = False, True
    book.active = page


def _lines(text: str) -> int:
    return math.ceil(len(text) / _LETTERS)


def _paragraph(page: Any, text: str, font: Font) -> None:
    (cell,) = append_row(page, [text])
    font.name, font.size = "Calibri", font.size or 11
    cell.font, cell.alignment = font, Alignment(wrap_text=True, vertical="top")
    page.merge_cells(start_row=cell.row, end_row=cell.row, start_column=1, end_column=len(_COLUMNS))
    # Excel does not fit a row to merged cells.
    page.row_dimensions[cell.row].height = 1.4 * font.size * _lines(text)
