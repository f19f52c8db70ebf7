"""A table's columns as factors: numbers, or the levels of a category."""

import numpy as np

from bearinglab.commands.names import number
from bearinglab.doe import Factor
from bearinglab.doe.factors import category_of, level_number
from bearinglab.errors import InputError
from bearinglab.files.tables.cells import read_number
from bearinglab.files.tables.reader import DataTable


def holds_text(table: DataTable, name: str) -> bool:
    """Whether no cell is a number. A column with both is refused: one slip must not make a category of it."""
    try:
        table.numbers(name, allow_empty=True)
    except InputError as error:
        texts = table.texts(name)
        if not any(map(read_number, texts)):
            return True
        if all(read_number(text) or not text for text in texts):
            raise
        raise InputError(f"{error} If the column names kinds, add --categorical {name}.") from None
    return False


def read_category(table: DataTable, name: str, rows: np.ndarray) -> Factor:
    """The category whose levels are in these rows."""
    try:
        return category_of(
            name, [text for text, used in zip(table.texts(name), rows, strict=True) if used and text]
        )
    except InputError as error:
        raise InputError(f"{table.source}: {error}") from None


def level_column(table: DataTable, factor: Factor, rows: np.ndarray) -> np.ndarray:
    """The number that stands for the level in each of these rows. The other rows are NaN."""
    column, texts = np.full(len(table), np.nan), table.texts(factor.name)
    for row in np.flatnonzero(rows).tolist():
        try:
            if not texts[row]:
                raise InputError("is empty. Every run needs each factor's value.")
            column[row] = level_number(factor, texts[row])
        except InputError as error:
            raise InputError(f"{table.where(row, factor.name)}: {error}") from None
    return column


def read_points(table: DataTable, factors: tuple[Factor, ...]) -> np.ndarray:
    """One point for each row."""
    rows = np.ones(len(table), dtype=bool)
    return np.column_stack(
        [level_column(table, f, rows) if f.levels else table.numbers(f.name) for f in factors]
    )


def factor_value(flag: str, factor: Factor, value: float | str) -> float:
    """A factor's value as a number. The level of a category is given by its name."""
    try:
        return level_number(factor, value) if factor.levels else number(value)
    except InputError as error:
        raise InputError(f"{flag} {factor.name}={value}: {error}") from None
