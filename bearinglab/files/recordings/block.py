"""The block of numbers in an instrument's text export: where it starts, how it is written, and reading it fast."""

import csv
import io
import re
import warnings
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from bearinglab.errors import InputError
from bearinglab.files.tables.cells import read_number
from bearinglab.signals.phase import Array

if TYPE_CHECKING:
    import pandas as pd

_LOST = ["", "-", "--", "NA", "na", "N/A", "n/a", "#N/A", "NaN", "nan", "NAN", "null", "NULL", "None"]
_CLIPPED = re.compile(
    r"([-+]?) ?(\N{INFINITY}|inf(inity)?|1\.#INF\w*|over(load|flow|range)?|o\.?l\.?|\*+)", re.I
)
_OVERFLOW = 9e37  # SCPI instruments write 9.9e37 for a value out of range
_NUMBERS = {
    mark: re.compile(rf"[-+]?(\d+[{mark}]?\d*|[{mark}]\d+)([eE][-+]?\d+)?", re.ASCII) for mark in ".,"
}
_CLOCK = re.compile(r"(\d{4}[-/]\d\d[-/]\d\d[T ])?\d+:\d\d:\d\d([.,]\d+)?(Z|[-+]\d\d:?\d\d)?")
_ROWS_JUDGED = 40


@dataclass(frozen=True)
class SampleBlock:
    """`rows` are the file's first lines as cells. The numbers start at row `first`, in the columns `numeric`."""

    separator: str
    mark: str
    rows: list[list[str]]
    first: int
    numeric: tuple[int, ...]
    quoted: bool = True


def split(lines: list[str], separator: str) -> list[list[str]]:
    """Each line's cells. A separator of one space stands for any run of blanks."""
    lines = [" ".join(line.split()) if separator == " " else line for line in lines]
    rows = (
        next(csv.reader([line[:100_000]], delimiter=separator, skipinitialspace=True), []) for line in lines
    )
    return [[cell.strip() for cell in row] for row in rows]


def is_number(cell: str, mark: str) -> bool:
    """Is it a plain number with this decimal mark, or a time of day?"""
    return bool(_NUMBERS[mark].fullmatch(cell) or _CLOCK.fullmatch(cell))


def find_block(lines: list[str], stated: str | None) -> SampleBlock | None:
    """The block, if the last of these lines are plain numbers in an unambiguous notation."""
    filled = [line for line in lines if line.strip(" \t,;")]
    judged = filled[-min(_ROWS_JUDGED, len(filled) // 2 + 1) :]
    separator = next((s for s in "\t;," if 2 * sum(s in line for line in judged) > len(judged)), " ")
    sample = split(judged, separator)
    readings = filter(None, (read_number(cell) for row in sample for cell in row))
    marks = {reading.mark for reading in readings if reading.mark or reading.point != reading.comma}
    proven = [mark for mark in marks if mark]
    if not stated and separator != "," and marks and len(proven) != 1:
        return None
    mark = stated or (proven[0] if proven and separator != "," else ".")
    if mark == separator:
        return None
    counts = Counter(at for row in sample for at, cell in enumerate(row) if _is_value(cell, mark))
    words = Counter(at for row in sample for at, cell in enumerate(row) if _is_word(cell, mark))
    numeric = tuple(at for at in sorted(counts) if counts[at] > 3 * words[at])
    # Numbers in another notation, such as with a unit or in thousands, are for the reader of tables.
    odd = any(_is_word(cell, mark) and read_number(cell) for row in sample for cell in row)
    if not numeric or odd:
        return None
    rows = split(lines, separator)

    def is_data(row: list[str]) -> bool:
        cells = [row[at] if at < len(row) else "" for at in numeric]
        return is_number(cells[0], mark) and not any(_is_word(cell, mark) for cell in cells)

    data = [i for i, row in enumerate(rows) if is_data(row)]
    # A setting may stand alone among the headings, and look like a row of data.
    whole = [i for i in data if len(rows[i]) > numeric[-1]]
    first = next((i for i, j in pairwise(whole) if not _has_words(rows[i + 1 : j], numeric, mark)), None)
    if first is None:
        return None
    # First rows in another notation must not pass for headings.
    for cells in ([row[at] for at in numeric if at < len(row)] for row in rows[:first]):
        if cells and read_number(cells[0]) and any(_is_word(c, mark) and read_number(c) for c in cells):
            return None
    return SampleBlock(separator, mark, rows, first, numeric)


def read_block(text: str, block: SampleBlock, width: int, name: str) -> "pd.DataFrame":
    """The cells of `text`, which starts at the block's first row, by row number in the file. No blank rows."""
    import pandas as pd

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", pd.errors.DtypeWarning)
            warnings.simplefilter("error", pd.errors.ParserWarning)
            frame = pd.read_csv(
                io.BytesIO(text.encode()),
                sep=r"\s+" if block.separator == " " else block.separator,
                decimal=block.mark,
                header=None,
                names=range(width),
                index_col=False,
                skip_blank_lines=False,
                skipinitialspace=True,
                quoting=csv.QUOTE_MINIMAL if block.quoted else csv.QUOTE_NONE,
                keep_default_na=False,
                na_values=[""],
            )
    except (ValueError, pd.errors.ParserWarning) as error:
        line = re.search(r"line (\d+)", str(error))
        place = f"{name}, row {int(line[1]) + block.first}" if line else name
        raise InputError(
            f"{place}: has a row of too many cells, or an open quote. Correct or delete it."
        ) from None
    frame.index += block.first + 1
    return frame.dropna(how="all")


def to_values(cells: "pd.Series", mark: str) -> tuple[Array, Array]:
    """A column's numbers, with infinity for a clipped sample, and which of its cells hold something else."""
    import pandas as pd

    bad = np.zeros(len(cells), dtype=bool)
    if cells.dtype.kind in "biuf":
        values = cells.to_numpy(dtype=float, copy=True)
    else:
        texts = cells.dropna().astype(str).str.strip()
        if len(texts) and _CLOCK.fullmatch(texts.iloc[0]):
            numbers = _seconds(texts.str.replace(",", "."))
        else:
            numbers = pd.to_numeric(texts.str.replace(",", ".") if mark == "," else texts, errors="coerce")
        rest = texts[numbers.isna() & ~texts.isin(_LOST)]
        signs = rest.map({text: _clipped(text) for text in rest.unique()}).astype(float)
        values = numbers.astype(float).fillna(signs).reindex(cells.index).to_numpy(dtype=float, copy=True)
        bad = cells.index.isin(rest.index[signs.isna()])
    values[np.abs(values) > _OVERFLOW] *= np.inf
    return values, bad


def _seconds(texts: "pd.Series") -> "pd.Series":
    """Times of day or dates, as seconds from the first."""
    import pandas as pd

    if re.match(r"\d{4}[-/]", texts.iloc[0]):
        dates = pd.to_datetime(texts, format="ISO8601", errors="coerce", utc=True)
        return (dates - dates.iloc[0]).dt.total_seconds()
    spans = pd.to_timedelta(texts, errors="coerce")
    return (spans - spans.iloc[0]).dt.total_seconds()


def _clipped(text: str) -> float:
    match = _CLIPPED.fullmatch(text)
    return float(f"{match[1]}inf") if match else np.nan


def _is_value(cell: str, mark: str) -> bool:
    return is_number(cell, mark) or bool(_CLIPPED.fullmatch(cell))


def _is_word(cell: str, mark: str) -> bool:
    return cell not in _LOST and not _is_value(cell, mark)


def _has_words(rows: list[list[str]], numeric: tuple[int, ...], mark: str) -> bool:
    return any(_is_word(row[at], mark) for row in rows for at in numeric if at < len(row))
