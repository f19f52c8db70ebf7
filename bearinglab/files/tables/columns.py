"""A column of cells as numbers: which decimal mark it uses, and which cells are wrong."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from bearinglab.errors import InputError
from bearinglab.files.tables.cells import (
    Cell,
    Date,
    ParsedNumber,
    Uncomputed,
    as_text,
    is_blank,
    is_missing,
    read_number,
)

_NAMES = {".": "point", ",": "comma"}


@dataclass(frozen=True)
class Notation:
    """What is known of a table's decimal mark: the one the user `stated`, and those its cells show."""

    stated: str | None
    shown: frozenset[str]


def to_numbers(
    cells: Sequence[Cell], notation: Notation, unit: str, allow_empty: bool, where: Callable[[int], str]
) -> np.ndarray:
    """The cells' values. `unit` is the column's, which its cells may repeat; `where` names a cell."""
    if (values := _all_plain(cells, notation)) is not None:
        return values
    readings = [read_number(cell) for cell in cells]
    proofs = [reading for reading in readings if reading and reading.mark]
    marks = {str(reading.mark) for reading in proofs} or notation.shown
    has_groups = any(reading.grouped for reading in proofs)
    all_percent = all(reading.unit == "pct" for reading in readings if reading)
    values = np.full(len(cells), np.nan)
    for index, (cell, reading) in enumerate(zip(cells, readings, strict=True)):
        try:
            if reading:
                _check_unit(cell, reading, unit or ("pct" if all_percent else ""))
                values[index] = _value(cell, reading, notation.stated, marks, has_groups)
            elif not (allow_empty and is_missing(cell)):
                raise ValueError(not_a_number(cell))
        except ValueError as error:
            raise InputError(f"{where(index)}: {error}") from None
    return values


def _all_plain(cells: Sequence[Cell], notation: Notation) -> np.ndarray | None:
    """The quick way, for a column of nothing but digits and the table's one decimal mark."""
    marks = {notation.stated} if notation.stated else notation.shown
    with suppress(TypeError, ValueError):
        text = "\n".join(cells)  # type: ignore[arg-type]
        mark = next(iter(marks)) if len(marks) == 1 else ""
        if not re.search(rf"[^-+0-9eE \n{mark}]", text):
            parts = text.replace(",", ".").split("\n") if mark == "," else cells
            values = np.fromiter(map(float, parts), float)
            if len(values) == len(cells) and np.isfinite(values).all():
                return values
    return None


def _value(
    cell: Cell, reading: ParsedNumber, stated: str | None, marks: set[str] | frozenset[str], has_groups: bool
) -> float:
    by_mark = {".": reading.point, ",": reading.comma}
    mark = stated or reading.mark or ("." if reading.point == reading.comma else None)
    if not mark and len(marks) == 1:
        # A thousands separator is believed only if the column proves that it has them.
        (shown,) = marks
        is_decimal = by_mark[shown] == min(reading.point or 0.0, reading.comma or 0.0, key=abs)
        mark = shown if has_groups or is_decimal else None
    if not mark:
        raise ValueError(
            f"'{as_text(cell)}' may be {reading.point:.15g} or {reading.comma:.15g}. "
            "Give --decimal point for the first, or --decimal comma for the second."
        )
    value = by_mark[mark]
    if value is None:
        raise ValueError(
            f"'{as_text(cell)}' is not a number with a decimal {_NAMES[mark]}. Correct it, or change --decimal."
        )
    return value


def _check_unit(cell: Cell, reading: ParsedNumber, unit: str) -> None:
    if reading.unit and reading.unit != unit:
        column = f"the column is in {unit}" if unit else "the heading gives no unit"
        raise ValueError(
            f"'{as_text(cell)}' is in {reading.unit}, but {column}. "
            "Write plain numbers, with their one unit in the heading."
        )


def not_a_number(cell: Cell) -> str:
    """Why a cell has no value, and the cure."""
    text = as_text(cell)
    if is_blank(cell):
        return "is empty. Fill it in, or delete the row."
    if isinstance(cell, Date):
        return f"holds the date or time {text}, not a number. Format the cell as a number and type it again."
    if isinstance(cell, Uncomputed):
        return (
            f"the formula {text} was saved without its value. Open the workbook, recalculate it and save it."
        )
    return f"'{text[:60]}' is not a finite number. Correct it, or delete the row."
