"""What a file's table holds: its columns, its rows of data, and what was left out or guessed."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from pathlib import Path

from bearinglab.errors import InputError, suggest
from bearinglab.files.tables.cells import Cell, Row, Uncomputed, as_text, is_blank, read_number
from bearinglab.files.tables.columns import Notation
from bearinglab.files.tables.delimited import Splitter, check_lengths, split_text
from bearinglab.files.tables.headings import Heading, matches
from bearinglab.files.tables.locating import (
    SEARCHED_ROWS,
    Grid,
    TableLayout,
    Vocabulary,
    body,
    covers,
    locate,
    locate_by_headings,
    with_joined_headings,
)
from bearinglab.files.tables.workbook import hides_percentages, is_workbook, read_sheet
from bearinglab.files.text import Decoded, decode, read_bytes

MOST_MB = 200
MOST_ROWS = 5_000_000
MOST_CELLS = 25_000_000
_MARKS = {"point": ".", "dot": ".", ".": ".", "comma": ",", ",": ","}


@dataclass(frozen=True)
class Contents:
    """`columns` have headings, and `above` is every row before the data. `possible_encodings` are possible encodings.

    `titles` are the rows and comments before the headings.
    """

    source: str
    columns: tuple[Heading, ...]
    data: Grid
    above: Sequence[Row]
    notation: Notation
    possible_encodings: tuple[str, ...]
    warnings: tuple[str, ...]
    titles: Sequence[Row] = ()

    def matches(self, name: str) -> list[Heading]:
        """The columns that answer to a heading, or else to a number from 1."""
        if (found := matches(name, self.columns)) or not re.fullmatch("[1-9][0-9]{0,4}", name.strip()):
            return found
        index = int(name) - 1
        headed = [column for column in self.columns if column.index == index]
        exists = any(index < len(row) and not is_blank(row[index]) for row in self.data.rows[:SEARCHED_ROWS])
        if headed or not exists:
            return headed
        return [Heading.of(index, name.strip(), "")]

    def column(self, name: str) -> Heading:
        """The one column that answers to `name`."""
        found = self.matches(name)
        if not found:
            raise InputError(f"{self.source}: no column '{name}'. {self._instead_of(name)}")
        if len(found) > 1:
            listed = " and ".join(
                f"column {c.index + 1} ('{c.text.removesuffix(f' #{c.index + 1}')}')" for c in found
            )
            raise InputError(f"{self.source}: '{name}' may be {listed}. Give the column's number instead.")
        if found[0].clash:
            raise InputError(
                f"{self.source}, column '{found[0].text}': the heading is in {found[0].unit}, but the row of "
                f"units says {found[0].clash}. Correct one of them."
            )
        return found[0]

    def cells(self, column: Heading, most: int | None = None) -> list[Cell]:
        """A column's cells, "" where a row ends before it."""
        at = column.index
        return [row[at] if at < len(row) else "" for row in self.data.rows[:most]]

    def where(self, row_index: int, column: Heading | None = None) -> str:
        """A row or a cell, for a message."""
        place = f"{self.source}, row {self.data.numbers[row_index]}"
        return place if column is None else f"{place}, column '{column.text}'"

    def encoding_hint(self) -> str:
        """The cure for an uncertain encoding."""
        flags = " or ".join(f"--encoding {name}" for name in self.possible_encodings)
        return f"The file's encoding is uncertain: name it ({flags}, perhaps), or save the file as UTF-8."

    def _instead_of(self, name: str) -> str:
        if all(column.text == str(column.index + 1) for column in self.columns):
            return f"No row of headings was found. Add one, or use the numbers 1 to {len(self.columns)}."
        headings = [column.text for column in self.columns]
        hint = suggest(name, headings[:50])
        return (
            f"{hint} {self.encoding_hint()}"
            if self.possible_encodings and not "".join(headings).isascii()
            else hint
        )


def read_contents(
    path: str | Path,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    vocabulary: Vocabulary | None = None,
) -> Contents:
    """Find the table in a text file or a workbook."""
    if decimal is not None and decimal.casefold() not in _MARKS:
        raise InputError(f"--decimal {decimal}: must be point or comma.")
    raw, source = read_bytes(path, MOST_MB), str(path)
    splitter: Splitter | None = None
    decoded = Decoded("", "")
    if is_workbook(raw):
        grid, source = read_sheet(raw, source, sheet)
    else:
        _refuse_other_formats(raw, source, sheet)
        decoded = decode(raw, source, encoding)
        _check_size(decoded.text, source)
        grid, splitter = split_text(decoded.text, source, vocabulary)
    if vocabulary:
        grid = with_joined_headings(grid, vocabulary)
    layout = locate_by_headings(grid, vocabulary) if vocabulary else locate(grid)
    data = body(grid, layout, source, vocabulary) if grid.rows else grid
    if not data.rows:
        hint = " Rows that start with # are comments." if grid.left_out and splitter else ""
        raise InputError(
            f"{source}: holds no rows of data. A table is a row of headings with values beneath.{hint}"
        )
    header = _header(grid, layout)
    if splitter is not None:
        check_lengths(data, header, layout, splitter, source)
    columns = _columns(grid, layout, header)
    notes = [*grid.notes, *data.notes, *_left_out(grid, layout, data), *_guessed_encoding(decoded)]
    if hides_percentages(raw):
        notes += _fractions(columns, data)
    notation = Notation(_MARKS[decimal.casefold()] if decimal else None, _marks_shown(data, splitter))
    warnings = tuple(f"{source}: {note}" for note in notes)
    comments = re.findall(r"(?m)^# (.*)", "\n".join(decoded.text[:20_000].split("\n")[: data.numbers[0] - 1]))
    titles = [*grid.rows[: layout.header or 0], *((comment,) for comment in comments)]
    return Contents(
        source,
        columns,
        data,
        grid.rows[: layout.first],
        notation,
        decoded.possible_encodings,
        warnings,
        titles,
    )


def name_rows(numbers: Sequence[int]) -> str:
    """Rows for a message: "row 3", or "rows 3, 5 to 9"."""
    spans: list[list[int]] = []
    for number in sorted(numbers):
        if spans and spans[-1][1] == number - 1:
            spans[-1][1] = number
        else:
            spans.append([number, number])
    listed = ", ".join(f"{first} to {last}" if last > first else str(first) for first, last in spans[:20])
    more = f" and others, {len(numbers)} in all" if len(spans) > 20 else ""
    return f"rows {listed}{more}" if len(numbers) > 1 else f"row {listed}"


def _columns(grid: Grid, layout: TableLayout, header: Row) -> tuple[Heading, ...]:
    units = () if layout.units is None else grid.rows[layout.units]
    # Of several rows of headings, any may be the one that the user calls the names.
    others = [row for row in grid.rows[: layout.first][-3:] if covers(row, layout.numeric)]
    columns = []
    for i, cell in enumerate(header):
        unit = as_text(units[i]) if i < len(units) else ""
        if text := as_text(cell) or unit:
            cells = (row[i] for row in others if i < len(row) and len(row) >= len(header) - 1)
            aliases = tuple(as_text(other) for other in cells if not (is_blank(other) or read_number(other)))
            columns.append(replace(Heading.of(i, text, unit), aliases=aliases))
    counts = Counter(column.text for column in columns)
    return tuple(replace(c, text=f"{c.text} #{c.index + 1}") if counts[c.text] > 1 else c for c in columns)


def _left_out(grid: Grid, layout: TableLayout, data: Grid) -> Iterator[str]:
    """Every row that holds a number and is not read."""
    top = layout.first if layout.header is None else layout.header
    places: dict[str, Mapping[int, Row]] = {
        "above the table": dict(zip(grid.numbers[:top], grid.rows[:top], strict=True)),
        "as a comment or a total": grid.left_out,
        "as a note or a result under the table": data.left_out,
    }
    for why, rows in places.items():
        numbers = [
            n for n, row in rows.items() if any(isinstance(c, Uncomputed) or read_number(c) for c in row)
        ]
        if numbers:
            start = ", ".join(filter(None, map(as_text, rows[numbers[0]])))
            shown = f"{start[:40]}..." if len(start) > 40 else start
            yield f"left out {why}, with numbers: {name_rows(numbers)} ('{shown}')."
    if layout.header is not None and any(
        read_number(cell) and not as_text(cell).isdecimal() for cell in grid.rows[layout.header]
    ):
        yield f"row {grid.numbers[layout.header]} is taken for the headings, although it holds numbers."


def _guessed_encoding(decoded: Decoded) -> Iterator[str]:
    if pages := decoded.rivals or decoded.possible_encodings:
        words = re.findall(r"\w*[^\x00-\x7f]\w*", decoded.text[:100_000])
        yield (
            f"the encoding is a guess, {decoded.encoding}, which gives '{' '.join(words[:3])[:40]}'. "
            f"If that is garbled, name it with --encoding, such as {pages[-1 if not decoded.rivals else 0]}."
        )


def _fractions(columns: Sequence[Heading], data: Grid) -> Iterator[str]:
    for column in (column for column in columns if column.unit == "pct"):
        values = [row[column.index] for row in data.rows]
        if all(abs(value) <= 1.5 for value in values if isinstance(value, float)):
            yield (
                f"in this format a cell of '{column.text}' that shows 5 % is read as 0.05. "
                "If the cells are formatted as percentages, save the workbook as .xlsx."
            )


def _refuse_other_formats(raw: bytes, source: str, sheet: str | int | None) -> None:
    if raw[:200].lstrip(b"\xef\xbb\xbf \r\n").lower().startswith((b"<?xml", b"<html", b"<!doctype", b"%pdf")):
        raise InputError(f"{source}: is a web page or a document, not a table. Save it as .xlsx or CSV.")
    if sheet is not None:
        raise InputError(f"{source}: is a text file, which has no sheets. Leave out --sheet.")


def _check_size(text: str, source: str) -> None:
    rows = max(text.count("\n") - 1, 0)
    if rows > MOST_ROWS or rows + max(map(text.count, ",;\t|")) > MOST_CELLS:
        raise InputError(
            f"{source}: is over the limit of {MOST_ROWS:,} rows or {MOST_CELLS:,} cells. "
            "Keep only the rows and columns that are needed."
        )


def _header(grid: Grid, layout: TableLayout) -> Row:
    if layout.header is None:
        return tuple(str(i + 1) for i in range(len(grid.rows[layout.first])))
    header, at = grid.rows[layout.header], layout.header
    if at and grid.numbers[at - 1] + 1 == grid.numbers[at] and not covers(header, layout.numeric):
        # A heading that is merged over two rows stands in the upper one.
        above = grid.rows[at - 1]
        merged = tuple(top if is_blank(own) else own for own, top in zip_longest(header, above, fillvalue=""))
        if covers(merged, layout.numeric) and not any(map(read_number, above)):
            return merged
    return header


def _marks_shown(data: Grid, splitter: Splitter | None) -> frozenset[str]:
    """The decimal marks that cells prove, in rows taken from all over the table."""
    rows = data.rows[:: len(data.rows) // SEARCHED_ROWS + 1]
    readings = filter(None, (read_number(cell) for row in rows for cell in row))
    shown = frozenset(reading.mark for reading in readings if reading.mark)
    return shown or frozenset("." if splitter == "," else "")
