"""The workshop's sheet as a page to print, and as a sheet of the workbook."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, Side
from openpyxl.utils import get_column_letter

from bearinglab.files.spreadsheets import append_row
from bearinglab.report.rendering import render
from bearinglab.report.tolerance.instructions import Cells, Numeral, SheetBlock, WorkshopSheet
from bearinglab.report.tolerance.section import section_of

# In lines of text: what an A4 page holds, what the section and the title block take, a heading, and a table's row.
_PAGE, _FIXED, _HEADING, _ROW = 66, 29.5, 1.8, 1.17
_LETTERS = 115
# Widths in the workbook, in letters.
_FIRST_COLUMN, _COLUMN = 30, 13


class Placed(NamedTuple):
    """A block on the page: whether it shares the page's width with the next or last, and its tables side by side."""

    block: SheetBlock
    half: bool
    tables: list[tuple[Cells, ...]]


def drawing_page(sheet: WorkshopSheet) -> str:
    """One A4 page. What would not fit at full size is printed smaller."""
    layout = _layout(sheet.blocks)
    zoom = next(
        z / 100 for z in range(100, 0, -1) if z / 100 * _height(sheet, layout, z / 100) <= _PAGE or z == 1
    )
    return render(
        "tolerance/drawing.html", sheet=sheet, layout=layout, section=section_of(sheet.case), zoom=zoom
    )


def _layout(blocks: Sequence[SheetBlock]) -> list[Placed]:
    """Narrow blocks stand in pairs. One that is left over has its table in two halves."""
    narrow = [block for block in blocks if block.narrow]
    paired = narrow[: len(narrow) // 2 * 2]
    layout = []
    for block in blocks:
        cut = math.ceil(len(block.rows) / 2) if block.narrow and block not in paired else len(block.rows)
        layout.append(
            Placed(block, block in paired, [rows for rows in (block.rows[:cut], block.rows[cut:]) if rows])
        )
    return layout


def _height(sheet: WorkshopSheet, layout: Sequence[Placed], zoom: float) -> float:
    """An estimate, in lines of text. A smaller type has more letters to the line."""
    letters = _LETTERS / zoom
    # The name stands in the heading, and again in the title block.
    height = (
        _FIXED
        + 1.5 * (len(sheet.title) // (letters / 1.8))
        + len(sheet.title_block["Title"]) // (letters / 2.6)
    )
    if sheet.alarm:
        height += 1.3 + math.ceil(1.1 * len(sheet.alarm) / letters)
    halves = []
    for block, half, tables in layout:
        lines = _HEADING + sum(
            math.ceil(len(text) / (letters / 2.1 if half else letters)) for text in block.lines
        )
        for rows in tables[:1]:
            # Headings that do not fit take a second line, and crowd the first column.
            width = letters / 2 if half or len(tables) > 1 else letters
            room = width - sum(len(heading) + 2 for heading in block.headings[1:])
            lines += _ROW * (1 + len(rows)) + int(
                room < max(len(block.headings[0]), *(len(str(r[0])) for r in rows))
            )
            lines += sum(len(str(row[0])) // max(room, 15) for row in rows)
        if half:
            halves.append(lines)
        else:
            height += lines
    return height + sum(map(max, halves[::2], halves[1::2]))


def add_workshop_sheet(book: Workbook, sheet: WorkshopSheet) -> None:
    """The workbook opens on it. It comes second, because scripts read the first sheet."""
    page = book.create_sheet("workshop", 1)
    columns = max(len(block.headings) for block in sheet.blocks)
    for column in range(1, columns + 1):
        page.column_dimensions[get_column_letter(column)].width = _FIRST_COLUMN if column == 1 else _COLUMN
    _paragraph(page, [sheet.title], columns, Font(bold=True, size=14))
    book.properties.title = page["A1"].value
    if sheet.alarm:
        _paragraph(page, [sheet.alarm], columns, Font(bold=True, color="B3400B"))
    for field in sheet.title_block.items():
        row = _paragraph(page, field, columns, Font())
        for column in range(1, columns + 1):
            page.cell(row, column).border = Border(*[Side("thin")] * 4)
    for block in sheet.blocks:
        append_row(page, [""])
        _paragraph(page, [block.heading], columns, Font(bold=True))
        for line in block.lines:
            _paragraph(page, [line], columns, Font())
        if block.rows:
            _table(page, block)
    page.sheet_view.showGridLines, page.sheet_properties.pageSetUpPr.fitToPage = False, True
    page.page_setup.paperSize = page.PAPERSIZE_A4
    book.worksheets[0].sheet_view.tabSelected, page.sheet_view.tabSelected = False, True
    book.active = page


def _table(page: Any, block: SheetBlock) -> None:
    for cell, first in zip(append_row(page, block.headings), block.rows[0], strict=True):
        cell.border, cell.alignment = Border(bottom=Side("thin")), _aligned(first, cell.column, wrap=True)
    for row in block.rows:
        cells = append_row(page, [each.value if isinstance(each, Numeral) else each for each in row])
        for cell, each in zip(cells, row, strict=True):
            cell.alignment = _aligned(each, cell.column, wrap=cell.column == 1)
            if isinstance(each, Numeral):
                digits = f"{0:.{each.decimals}f}"
                cell.number_format = f"+{digits};-{digits};0" if each.signed else digits


def _aligned(content: str | Numeral, column: int, wrap: bool) -> Alignment:
    """Text stands off from the number before it."""
    if isinstance(content, Numeral):
        return Alignment("right", wrap_text=wrap)
    return Alignment("left", wrap_text=wrap, indent=int(column > 1))


def _paragraph(page: Any, texts: Sequence[str], columns: int, font: Font) -> int:
    """A row whose last text fills the rest of the sheet's width. Returns its number."""
    font.name, font.size = "Calibri", font.size or 11
    for cell in append_row(page, texts):
        cell.font, cell.alignment = font, Alignment(wrap_text=True, vertical="top")
    page.merge_cells(start_row=cell.row, end_row=cell.row, start_column=cell.column, end_column=columns)
    # Excel does not fit a row to merged cells.
    letters = sum(page.column_dimensions[get_column_letter(c)].width for c in range(cell.column, columns + 1))
    lines = max(math.ceil(len(texts[-1]) * font.size / 11 / letters), 1)
    page.row_dimensions[cell.row].height = 1.4 * font.size * lines
    return int(cell.row)
