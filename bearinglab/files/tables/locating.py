"""Where the table lies in a sheet or a file: its headings, its units and its rows of data."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from statistics import fmean, median

from bearinglab.errors import InputError
from bearinglab.files.tables.cells import Cell, Row, Uncomputed, as_text, is_blank, is_missing, read_number
from bearinglab.files.tables.headings import is_unit, known_unit

# The headings are looked for within so many rows of the top.
SEARCHED_ROWS = 500
_SUMMED_ROWS = 2000  # a longer table is a recording
_TOTALS = r"(grand )?totals?|sum|mean|average|avg|summe|gesamt|mittelwert|合计|总计|平均值?"
_SPREADS = r"sd|stdev\S*|st(an)?d(ard)?\.? ?dev\w*\.?|variance|standardabweichung|标准差"
# These may also name a run or a load case.
_STATISTICS = rf"{_TOTALS}|{_SPREADS}|min(imum)?|max(imum)?|median|count|range|std|standard|最[大小]值"


@dataclass(frozen=True)
class Grid:
    """The rows that hold something, and the number of each as an editor or spreadsheet shows it.

    `left_out` holds the comments and the formulas' totals, by number. `notes` tell what was guessed.
    """

    numbers: Sequence[int]
    rows: Sequence[Row]
    left_out: Mapping[int, Row] = field(default_factory=dict)
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class TableLayout:
    """Indices into a grid's rows. `numeric` lists the columns that hold numbers in a typical row."""

    header: int | None
    units: int | None
    first: int
    numeric: frozenset[int]


@dataclass(frozen=True)
class Vocabulary:
    """What is known of a kind of table: its headings, and the labels of results that stand beneath it."""

    is_heading: Callable[[str], bool]
    results: re.Pattern[str]

    def count(self, row: Row) -> int:
        """How many of the row's cells are known headings. A row of data has numbers, and so has none."""
        texts = {as_text(cell) for cell in row if isinstance(cell, str) and len(cell) < 80}
        return 0 if len(_numeric_columns(row)) > 1 else sum(map(self.is_heading, filter(None, texts)))


def with_joined_headings(grid: Grid, vocabulary: Vocabulary) -> Grid:
    """Two rows of headings as one, as where "Tolerance" spans "Upper" and "Lower"."""
    rows = grid.rows[:SEARCHED_ROWS]
    known = list(map(vocabulary.count, rows))
    for at in (
        i for i in range(len(rows) - 1) if min(known[i : i + 2]) > 1 and max(known) in known[i : i + 2]
    ):
        pairs = list(zip_longest(map(as_text, rows[at]), map(as_text, rows[at + 1]), fillvalue=""))
        spans = any(top and not below for top, below in pairs) and any(b and not top for top, b in pairs)
        if spans and not _numeric_columns(rows[at]) | _numeric_columns(rows[at + 1]):
            joined, over = [], ""
            for top, below in pairs:
                over = top or (over if below else "")
                both = f"{over} {below}".strip()
                joined.append(
                    below if vocabulary.is_heading(below) and not vocabulary.is_heading(both) else both
                )
            numbers = [*grid.numbers[:at], *grid.numbers[at + 1 :]]
            return replace(grid, numbers=numbers, rows=[*rows[:at], tuple(joined), *grid.rows[at + 2 :]])
    return grid


def locate_by_headings(grid: Grid, vocabulary: Vocabulary) -> TableLayout:
    """The table under the row with the most known headings, whatever its cells hold."""
    rows = grid.rows[:SEARCHED_ROWS]
    known = list(map(vocabulary.count, rows))
    if max(known, default=0) < 2:
        return locate(grid)
    header = known.index(max(known))
    below = rows[header + 1 :]
    numeric = _usual_columns(list(map(_numeric_columns, below)))
    units = header + 1 if below and _has_units(below[0], numeric) else None
    return TableLayout(header, units, (units or header) + 1, numeric)


def locate(grid: Grid) -> TableLayout:
    """Find the first typical row of numbers, and the nearest row above it that names its columns."""
    rows = grid.rows[:SEARCHED_ROWS]
    kinds = [_numeric_columns(row) for row in rows]
    numeric = _usual_columns(kinds)
    if not numeric:
        widest = max(range(len(rows)), key=lambda i: len(_word_columns(rows[i])), default=0)
        return TableLayout(widest, None, widest + 1, numeric)
    full = [i for i, kind in enumerate(kinds) if kind >= numeric]
    # An instrument's settings, such as "Samples 600 600", have a label where its data have none.
    unlabelled = [i for i in full if 0 in kinds[i] or is_blank(rows[i][0])]
    typical = (unlabelled if 2 * len(unlabelled) > len(full) else full)[0]
    header = _header_above(rows, kinds, typical, numeric)
    if header is None:
        while typical and kinds[typical - 1] and not _word_columns(rows[typical - 1]) & numeric:
            typical -= 1
        return TableLayout(None, None, typical, numeric)
    adjoins = header and grid.numbers[header - 1] + 1 == grid.numbers[header]
    if adjoins and _are_units(rows[header]) and covers(rows[header - 1], numeric):
        header -= 1
    header = rows.index(rows[header])  # Files that were joined repeat their headings.
    units = header + 1 if _has_units(rows[header + 1], numeric) else None
    return TableLayout(header, units, (units or header) + 1, numeric)


def covers(row: Row, numeric: frozenset[int]) -> bool:
    """Has `row` a heading for each column of numbers? A first column of row labels may go without."""
    return all(i < len(row) and not is_blank(row[i]) for i in numeric - {0} or numeric)


def body(grid: Grid, layout: TableLayout, source: str, vocabulary: Vocabulary | None = None) -> Grid:
    """The rows of data: no repeated headings, and no notes or totals beneath, which are `left_out`."""
    end = _first_result(grid, layout, vocabulary.results) if vocabulary else len(grid.rows)
    while end > layout.first + 1 and _is_footer(grid, end - 1, layout):
        end -= 1
    _refuse_summaries(grid, end, layout, source)
    numbers, rows = grid.numbers[layout.first : end], grid.rows[layout.first : end]
    above = [grid.rows[i] for i in (layout.header, layout.units) if i is not None]
    if above and above[0] in rows:
        kept = [i for i, row in enumerate(rows) if row not in above]
        for i in (i for i in range(1, len(rows)) if vocabulary and rows[i] == above[0]):
            # A new page repeats the headings too, but follows a row of data directly.
            if numbers[i] > numbers[i - 1] + 1 or not _is_like(rows[i - 1], rows[0], vocabulary):
                raise InputError(
                    f"{source}, row {numbers[i]}: the headings come again, as if a second table began. Give each "
                    "table a file or a sheet of its own, or delete this row if they are one."
                )
        numbers, rows = [numbers[i] for i in kept], [rows[i] for i in kept]
    notes = () if vocabulary else tuple(_unnamed_summaries(numbers, rows, source))
    return Grid(numbers, rows, dict(zip(grid.numbers[end:], grid.rows[end:], strict=True)), notes)


def _is_like(row: Row, first: Row, vocabulary: Vocabulary | None) -> bool:
    is_result = vocabulary and vocabulary.results.fullmatch(_label(row))
    return (
        not is_result and sum(not is_blank(cell) for cell in row) >= sum(not is_blank(c) for c in first) - 1
    )


def _first_result(grid: Grid, layout: TableLayout, results: re.Pattern[str]) -> int:
    """Where the results start. A row like the data after one, as after a subtotal, means that they have not."""
    end = len(grid.rows)
    words = _word_columns(grid.rows[layout.first]) if layout.first < end else frozenset()
    for index in range(end - 1, layout.first, -1):
        row = grid.rows[index]
        if results.fullmatch(_label(row)):
            end = index
        elif _numeric_columns(row) >= layout.numeric if layout.numeric else _word_columns(row) >= words:
            break
    return end


def _usual_columns(kinds: Sequence[frozenset[int]]) -> frozenset[int]:
    counts = Counter(kinds)
    return max(counts, key=lambda kind: counts[kind] * len(kind) ** 2, default=frozenset())


def _has_units(row: Row, numeric: frozenset[int]) -> bool:
    # An oscilloscope may put its settings beside the units.
    over_numbers = tuple(row[i] for i in numeric if i < len(row))
    if len(row) > 1 and all(known_unit(as_text(cell)) == "" and not read_number(cell) for cell in row):
        return True  # Dashes: no column has a unit.
    return _are_units(over_numbers) or (_are_units(row) and any(map(is_unit, map(as_text, over_numbers))))


def _header_above(
    rows: Sequence[Row], kinds: Sequence[frozenset[int]], typical: int, numeric: frozenset[int]
) -> int | None:
    above = range(typical - 1, -1, -1)
    wordy = [i for i in above if not kinds[i] and _word_columns(rows[i])]
    whole = (i for i in wordy if covers(rows[i], numeric) and _word_columns(rows[i]) & numeric)
    partial = (i for i in wordy if len(_word_columns(rows[i])) >= max(2, len(numeric) / 2))
    # Some headings may be numbers, as channels are.
    mixed = (i for i in above if covers(rows[i], numeric) and len(_word_columns(rows[i]) & numeric) > 0)
    nearest_whole, nearest_mixed = next(whole, None), next(mixed, None)
    if nearest_whole is not None:
        return nearest_whole
    if nearest_mixed is not None and len(kinds[nearest_mixed]) <= len(numeric) / 2 < len(numeric) - 1:
        return nearest_mixed
    return next(partial, nearest_mixed if nearest_mixed == 0 else None)


def _numeric_columns(row: Row) -> frozenset[int]:
    return frozenset(i for i, cell in enumerate(row) if isinstance(cell, Uncomputed) or read_number(cell))


def _word_columns(row: Row) -> frozenset[int]:
    return frozenset(i for i, cell in enumerate(row) if not is_missing(cell)) - _numeric_columns(row)


def _are_units(row: Row) -> bool:
    texts = [text for text in map(as_text, row) if known_unit(text) != ""]
    if not texts or any(map(read_number, texts)):
        return False
    return 2 * sum(map(is_unit, texts)) >= len(texts)


def _is_footer(grid: Grid, index: int, layout: TableLayout) -> bool:
    row = grid.rows[index]
    filled = [i for i, cell in enumerate(row) if not is_blank(cell)]
    if not filled or filled[0] not in _word_columns(row):
        return not filled
    among_numbers = filled[0] in layout.numeric
    if among_numbers and re.fullmatch(_STATISTICS, _label(row)):
        return True
    set_apart = grid.numbers[index] > grid.numbers[index - 1] + 1
    return len(filled) == 1 and (set_apart or (among_numbers and len(layout.numeric) > 1))


def _label(row: Row) -> str:
    return next(filter(None, map(as_text, row)), "").rstrip(":").casefold()


def _refuse_summaries(grid: Grid, end: int, layout: TableLayout, source: str) -> None:
    """Last rows that look just like data, but are totals or statistics of the rows above."""
    start = end
    while start > layout.first + 1 and re.fullmatch(_STATISTICS, _label(grid.rows[start - 1])):
        start -= 1
    suspects = {
        i: f"'{_label(grid.rows[i])}'"
        for i in range(start, end)
        if re.fullmatch(f"{_TOTALS}|{_SPREADS}", _label(grid.rows[i]))
        or _summarizes(grid.rows[i], grid.rows[layout.first : start], (min, max, median))
    }
    if end > layout.first + 2 and start == end:
        row, above = grid.rows[end - 1], grid.rows[layout.first : end - 1]
        lacks_label = is_blank(row[0]) and not is_blank(above[-1][0])
        if lacks_label and _summarizes(row, above, (sum, fmean)):
            suspects[end - 1] = "this row"
    for index, what in suspects.items():
        raise InputError(
            f"{source}, row {grid.numbers[index]}: {what} looks like a summary of the rows above. "
            "Delete the row, or give it a name of its own if it is data."
        )


def _unnamed_summaries(numbers: Sequence[int], rows: Sequence[Row], source: str) -> Iterator[str]:
    """Without formulas, only its values show a summary in any language. A mean may be a centre point too."""
    for at in range(max(len(rows) - 4, 3), len(rows) if len(rows) <= _SUMMED_ROWS else 0):
        if sum(bool(_rough_value(cell)) for cell in rows[at]) < 2 or rows[at] in rows[:at]:
            continue
        if _summarizes(rows[at], rows[:at], (sum,)):
            raise InputError(
                f"{source}, row {numbers[at]}: holds the sums of the rows above, like a summary. "
                "Delete the row, or move it up if it is data."
            )
        if _summarizes(rows[at], rows[:at], (fmean,)):
            yield f"row {numbers[at]} holds the means of the rows above, and is read as data. Delete it if it is not."


def _summarizes(row: Row, above: Sequence[Row], statistics: Sequence[Callable[[list[float]], float]]) -> bool:
    """Is each number of `row` one and the same statistic of its column, to three digits?"""
    values = {i: value for i, value in enumerate(map(_rough_value, row)) if value is not None}

    def holds(statistic: Callable[[list[float]], float], i: int) -> bool:
        column = [x for other in above if i < len(other) and (x := _rough_value(other[i])) is not None]
        return bool(column) and math.isclose(values[i], statistic(column), rel_tol=1e-3)

    return bool(values) and any(all(holds(statistic, i) for i in values) for statistic in statistics)


def _rough_value(cell: Cell) -> float | None:
    reading = read_number(cell)
    return min((x for x in (reading.point, reading.comma) if x is not None), key=abs) if reading else None
