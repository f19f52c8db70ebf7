"""The sheets of an XLSX workbook, with its formulas and percentages."""

import datetime
import io
import posixpath
import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import openpyxl
from openpyxl.utils import get_column_letter

from bearinglab.files.tables.cells import Cell, Date, Percent, Row, Uncomputed, guarded

# One statistic of a range in the cell's own column, or of a table's whole column, perhaps rounded.
_SUMMARY = (
    r"=\s*(?:(?:ROUND|IFERROR)\()*(?:_xlfn\.)?(?:SUM|AVERAGE|MEDIAN|MIN|MAX|COUNT|STDEV|VAR|SUBTOTAL|AGGREGATE)[.A-Z]*"
    r"\((?:\d+, ?)*(?:\$?{0}\$?\d+:\$?{0}\$?\d+|[\w.]*\[(?!@|\[#This Row)[^()]+\])\)(?:,[^(),]*\))*"
)
_NEVER_CALCULATED = re.compile(rb'fullCalcOnLoad="(1|true)"|calcOnSave="(0|false)"')


class XlsxBook:
    """`settings` is the workbook's own XML, which tells whether its formulas were ever calculated."""

    def __init__(self, raw: bytes, settings: bytes) -> None:
        self._raw, self._stale = raw, bool(_NEVER_CALCULATED.search(settings))
        self._written = self._open(computed=False)
        self.visible = {page.title: page.sheet_state == "visible" for page in self._written.worksheets}

    def rows(self, name: str) -> Iterator[tuple[Row, bool]]:
        """Each row from the first, and whether it is nothing but totals of its columns."""
        written, computed = self._written[name], self._computed[name]
        # The size that a sheet declares is often wrong.
        written.reset_dimensions()
        computed.reset_dimensions()
        results = enumerate(computed.iter_rows())  # Parsed only as far as there are formulas.
        marked = self._total_rows(written._worksheet_path)  # noqa: SLF001
        for number, cells in enumerate(written.iter_rows()):
            formulas = {at: str(cell.value) for at, cell in enumerate(cells) if cell.data_type == "f"}
            if not formulas:
                yield tuple(map(_cell, cells)), number + 1 in marked
                continue
            values = next(row for at, row in results if at == number)
            is_total = number + 1 in marked or is_summary(formulas, [cell.value for cell in cells])
            yield tuple(map(self._result, cells, values)), is_total

    def _total_rows(self, sheet_path: str) -> set[int]:
        """The numbers of the rows that the sheet's tables mark as their Total Row."""
        folder, name = posixpath.split(sheet_path)
        with zipfile.ZipFile(io.BytesIO(self._raw)) as archive:
            parts, links = archive.namelist(), f"{folder}/_rels/{name}.rels"
            own = re.findall(r'tables/[^"/]+\.xml', archive.read(links).decode()) if links in parts else []
            tables = [archive.read(part) for part in parts if part.endswith(tuple(own))]
        ends = (re.search(rb' ref="[^"]*?(\d+)"', xml) for xml in tables if b'totalsRowCount="1"' in xml)
        return {int(end[1]) for end in ends if end}

    @cached_property
    def _computed(self) -> Any:
        return self._open(computed=True)

    def _open(self, computed: bool) -> Any:
        return openpyxl.load_workbook(
            io.BytesIO(self._raw), read_only=True, data_only=computed, keep_links=False
        )

    def _result(self, written: Any, computed: Any) -> Cell:
        # A program that cannot calculate saves no value, or 0, and asks Excel to calculate on opening.
        lacks_value = computed.value is None or (self._stale and computed.value == 0)
        if written.data_type == "f" and computed.data_type == "n" and lacks_value:
            return Uncomputed(getattr(written.value, "text", written.value))
        return _cell(computed)


def is_summary(formulas: Mapping[int, str], written: Sequence[Any]) -> bool:
    """Has this row no typed number, and a formula that sums up its own column? `formulas` are by column, from 0."""
    return not any(isinstance(value, int | float) for value in written) and any(
        re.fullmatch(_SUMMARY.format(get_column_letter(at + 1)), formula) for at, formula in formulas.items()
    )


def as_cell(value: Any) -> Cell:
    """A workbook's value as a cell."""
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return Date(str(value).removesuffix(" 00:00:00"))
    if isinstance(value, bool) or not isinstance(value, int | float):
        text = "" if value is None else str(value)
        return guarded(text) if text.startswith("'") else text
    return float(value)


def _cell(cell: Any) -> Cell:
    value = as_cell(cell.value)
    style = (cell.number_format or "") if isinstance(value, float) else ""
    if "%" in style and "%" in re.sub(r'"[^"]*"|[\\_*].', "", style):
        return Percent(f"{100 * float(value):.15g}")
    return value
