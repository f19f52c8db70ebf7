"""The one reader of tables: CSV, TSV, aligned text and workbooks, as people save them."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from bearinglab.errors import InputError
from bearinglab.files.tables.cells import Uncomputed, as_text, read_number
from bearinglab.files.tables.columns import not_a_number, to_numbers
from bearinglab.files.tables.contents import Contents, read_contents
from bearinglab.files.tables.locating import SEARCHED_ROWS


@dataclass(frozen=True)
class DataTable:
    """Rows of cells under headings. A cell is read only when its column is asked for.

    A column's `name` may be in any letter case or spacing, with or without its unit, or its number from 1.
    """

    source: str
    _contents: Contents = field(repr=False)

    def __len__(self) -> int:
        return len(self._contents.data.rows)

    @property
    def headings(self) -> tuple[str, ...]:
        """The headings as written, or "1", "2", ... if the file has none. A repeated one gains its number: "x #2"."""
        return tuple(column.text for column in self._contents.columns)

    @property
    def warnings(self) -> tuple[str, ...]:
        """The rows with numbers that were left out, and what was guessed. Show them to the user."""
        return self._contents.warnings

    def has(self, name: str) -> bool:
        """Is there such a column?"""
        return bool(self._contents.matches(name))

    def find(self, name: str) -> str:
        """The column's heading as written."""
        return self._contents.column(name).text

    def label(self, name: str) -> str:
        """The column's heading without its unit."""
        return self._contents.column(name).label

    def unit(self, name: str) -> str:
        """The column's unit in its usual spelling ("um", "rpm", "pct"), or "" if none is given."""
        column = self._contents.column(name)
        if column.unit:
            return column.unit
        first = next(filter(None, map(read_number, self._contents.cells(column, SEARCHED_ROWS))), None)
        return "pct" if first and first.unit == "pct" else ""

    def numbers(self, name: str, allow_empty: bool = False) -> np.ndarray:
        """The column's finite values, in its own unit. With `allow_empty`, a missing value is NaN."""
        column = self._contents.column(name)
        cells, notation = self._contents.cells(column), self._contents.notation
        return to_numbers(cells, notation, column.unit, allow_empty, lambda row: self.where(row, name))

    def texts(self, name: str) -> list[str]:
        """The column's cells as text, "" where one is empty."""
        cells = self._contents.cells(self._contents.column(name))
        texts = list(map(as_text, cells))
        for row, (cell, text) in enumerate(zip(cells, texts, strict=True)):
            if isinstance(cell, Uncomputed):
                raise InputError(f"{self.where(row, name)}: {not_a_number(cell)}")
            if self._contents.possible_encodings and not text.isascii():
                raise InputError(
                    f"{self.where(row, name)}: may not be '{text}'. {self._contents.encoding_hint()}"
                )
        return texts

    def where(self, row_index: int, name: str | None = None) -> str:
        """A row or a cell, for a message. The row has the number that an editor shows."""
        return self._contents.where(row_index, None if name is None else self._contents.column(name))


def read_table(
    path: str | Path,
    *,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
) -> DataTable:
    """Read the table in a text file or a workbook.

    `decimal` ("point" or "comma"), `encoding` and `sheet` (a name, or a number from 1) are needed only
    where the file is ambiguous, and an InputError then asks for them.

    Parameters
    ----------
    path : path
        A CSV or text file, or a workbook.
    decimal : str, optional
        The decimal mark, "point" or "comma". Default: detected.
    encoding : str, optional
        The encoding of a text file, such as "cp1252". Default: detected.
    sheet : str or int, optional
        The sheet of a workbook, by name or by number from 1.

    Returns
    -------
    DataTable
        The columns by heading. Numbers stay in the units of the file.
    """
    contents = read_contents(path, decimal, encoding, sheet)
    return DataTable(contents.source, contents)


def contents_of(table: DataTable) -> Contents:
    """The cells behind a table, for a reader that makes its own sense of them."""
    return table._contents  # noqa: SLF001
