"""From text to rows of cells: separators, quotes, comments, and rows of the wrong length."""

import csv
import re
from bisect import bisect
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from bearinglab.errors import InputError
from bearinglab.files.tables.aligned import split_at_gaps, split_at_spaces, split_by_position
from bearinglab.files.tables.cells import Row, as_text, is_blank, read_number
from bearinglab.files.tables.locating import SEARCHED_ROWS, Grid, TableLayout, Vocabulary, covers, locate

# A separator, or a function that splits a line.
Splitter = str | Callable[[str], Row]

_SEPARATORS = "\t;|,\N{FULLWIDTH COMMA}\N{FULLWIDTH SEMICOLON}"
# A tab before the # may be an empty first cell.
_HASH = re.compile(r"(?: *|\s*(?=[^\t]*$))#")
_COMMENT = re.compile(_HASH.pattern + "(?:[ #]|$)")
_DECORATION = re.compile(r"\s*(?:```.*|(?=.*[-=_]{3})[-=_+|: ]+|\"?sep=.\"?[,;\t]*)\s*$")
_NUMBERED_NAME = re.compile(r"([^\W\d]+ )+\d\d?")
_THOUSANDS = re.compile(r"(?:^|,) ?-?[1-9]\d{0,2},0\d\d(?:,|$)")
_NUMBER_SIGN = re.compile(r"# ?\d\d?(?![\d.])")
_COUNTER = re.compile(
    r"(std|run)\W?(order|no\.?)?|no\.?|nr\.?|#|id|index|trial|test|sample|frame|name|part", re.I
)
_ERROR_VALUE = re.compile(r"#(N/A|[A-Z/0]+[!?])")


def split_text(text: str, source: str, vocabulary: Vocabulary | None = None) -> tuple[Grid, Splitter]:
    """The rows of `text`, split in the way that makes the best table of its first lines."""
    lines = text.split("\n")
    filled = (i for i, line in enumerate(lines) if line.strip() and not _COMMENT.match(line))
    head = lines[: max(islice(filled, SEARCHED_ROWS), default=0) + 1]
    head = [re.sub(r"^#(?= ?\d\d? [^\W\d])", "n", line) for line in head]  # "# 1 outer" may be data.
    splitter = max(_splitters(head), key=lambda way: (_known(head, way, vocabulary), *_merit(head, way)))
    grid = _with_row_names(_split(lines, splitter, source), lines, splitter)
    grid = _settle_hashes(grid, lines, splitter, source)
    return _with_commented_header(grid, lines, splitter), splitter


def check_lengths(data: Grid, header: Row, layout: TableLayout, splitter: Splitter, source: str) -> None:
    """Refuse a row whose cells may have slipped into the wrong columns."""
    lengths = Counter(map(len, data.rows))
    if set(lengths) <= {len(header)}:
        return
    named = max(i for i, cell in enumerate(header) if not is_blank(cell)) + 1
    usual = max(lengths.most_common(1)[0][0], len(header))
    # Spaces do not show which cell is empty, so some row must fill every column.
    unproven = not isinstance(splitter, str) and max(lengths) < named
    for number, row in zip(data.numbers, data.rows, strict=True):
        spills = len(row) > len(header) and not all(map(is_blank, row[named:]))
        # Where rows differ in length, 24,000 may have filled a column that others leave out.
        is_split = len(row) > usual or (
            len(row) > min(lengths) and _THOUSANDS.search(",".join(map(str, row)))
        )
        if spills or (splitter == "," and is_split):
            cure = (
                "A decimal comma, or one in 24,000 or a name, splits a cell: quote it, or use semicolons."
                if splitter == ","
                else "Give each column a heading, and quote a cell that holds the separator."
            )
        elif unproven or len(row) <= min(max(layout.numeric, default=-1), named - 1):
            cure = "Complete the row, with NA for a missing value, or delete it."
        else:
            continue
        raise InputError(f"{source}, row {number}: has {len(row)} cells under {named} headings. {cure}")


def _splitters(head: Sequence[str]) -> Iterator[Splitter]:
    text = "\n".join(head)
    if declared := re.match(r'"?sep=(.)', text):
        yield declared[1]
        return
    yield from (separator for separator in _SEPARATORS if separator in text)
    yield split_at_gaps
    yield from _by_position(head)
    yield split_at_spaces
    yield "\0"  # One column.


def _by_position(head: Sequence[str]) -> Iterator[Splitter]:
    grid = _split(head, split_at_spaces, None)
    first = locate(grid).first
    data = [i for i in range(first, len(grid.rows)) if any(map(read_number, grid.rows[i]))]
    if not data or not data[0]:
        return
    above = range(data[0] - 1, max(data[0] - 3, -1), -1)
    width = len(grid.rows[above[0]])
    if not all(len(grid.rows[i]) == width and all(map(read_number, grid.rows[i])) for i in data):
        lines = [head[grid.numbers[i] - 1] for i in data]
        yield from (split_by_position(head[grid.numbers[i] - 1], lines) for i in above)


def _known(head: Sequence[str], splitter: Splitter, vocabulary: Vocabulary | None) -> bool:
    """Does a separator give known headings? Cells such as "25 H7" are no numbers by which to judge it."""
    if vocabulary is None or splitter not in tuple(_SEPARATORS):
        return False
    return any(vocabulary.count(row) > 1 for row in _split(head, splitter, None).rows)


def _merit(head: Sequence[str], splitter: Splitter) -> tuple[float, ...]:
    """Best are numbers under headings, with few digits left in text and rows of one length."""
    grid = _with_row_names(_split(head, splitter, None), head, splitter)
    layout = locate(grid)
    rows = grid.rows[layout.first : layout.first + 50]
    if not rows:
        return (-1, max(map(len, grid.rows), default=0))
    header = rows[0] if layout.header is None else grid.rows[layout.header]
    regular = sum(_length(row) == _length(header) or len(row) == len(header) for row in rows) / len(rows)
    if not layout.numeric:
        return (0, len(header) > 1, regular)
    headed = 0 if layout.header is None else 1 + covers(header, layout.numeric)
    # "a,b" over "1,2" is two columns, not one with a decimal comma.
    unsplit = any(re.search(r"[,;]\S", as_text(cell)) for cell in header) and layout.header is not None
    bias = 0.5 if splitter in tuple(_SEPARATORS) else -3 * unsplit
    return (1, headed + 2 * regular + 2 * _share_in_numbers(rows) + bias)


def _share_in_numbers(rows: Sequence[Row]) -> float:
    """The share of all digits that stand in numbers. Those of "20 300", which may be two, count less."""
    texts = [text for row in rows for text in map(as_text, row) if not _NUMBERED_NAME.fullmatch(text)]
    digits = [sum(map(str.isdigit, text)) for text in texts]
    weights = [bool(read_number(text)) * (0.9 if " " in text else 1) for text in texts]
    return sum(n * weight for n, weight in zip(digits, weights, strict=True)) / max(sum(digits), 1)


def _length(row: Row) -> int:
    return max((i + 1 for i, cell in enumerate(row) if not is_blank(cell)), default=0)


def _split(lines: Sequence[str], splitter: Splitter, source: str | None) -> Grid:
    """Without a `source` this is a trial, in which a stray quote is no error."""
    if isinstance(splitter, str) and any('"' in line for line in lines):
        with suppress(*([] if source else [InputError])):
            quoted = [
                pair for pair in _quoted_rows(lines, splitter, source) if not all(map(is_blank, pair[1]))
            ]
            return Grid([number for number, _ in quoted], [row for _, row in quoted])
    padding = " \t\xa0\u3000" + (splitter if isinstance(splitter, str) else "")
    numbers = [
        number
        for number, line in enumerate(lines, 1)
        if (line[-1:].isdigit() and "#" not in line) or _holds_cells(line, padding)
    ]
    if isinstance(splitter, str):
        return Grid(numbers, [tuple(lines[number - 1].split(splitter)) for number in numbers])
    return Grid(numbers, [splitter(lines[number - 1]) for number in numbers])


def _holds_cells(line: str, padding: str) -> bool:
    return bool(line.strip(padding)) and not _COMMENT.match(line) and not _DECORATION.match(line)


def _quoted_rows(lines: Sequence[str], separator: str, source: str | None) -> Iterator[tuple[int, Row]]:
    start = 0  # The line on which the row in hand began, or 0 between rows.

    def feed() -> Iterator[str]:
        nonlocal start
        for number, line in enumerate(lines, 1):
            if start or _holds_cells(line, " "):
                start = start or number
                yield line + "\n"
        if start:
            raise csv.Error

    try:
        for row in csv.reader(feed(), delimiter=separator, skipinitialspace=separator != " "):
            # Between two stray quotes, whole rows would vanish into one cell.
            broken = [cell for cell in row if "\n" in cell and re.search(r"\d", cell)]
            if any(cell.count(separator) >= max(len(row) - 1, 1) for cell in broken):
                raise csv.Error
            yield start, tuple(row)
            start = 0
    except csv.Error:
        raise InputError(
            f'{source}, row {start}: a quote (") is not closed. Close it or delete it.'
        ) from None


def _with_row_names(grid: Grid, lines: Sequence[str], splitter: Splitter) -> Grid:
    """R writes no heading over its row names, so that every row is one cell longer than the first."""
    if len(grid.rows) < 3 or any(len(row) != len(grid.rows[0]) + 1 for row in islice(grid.rows, 1, None)):
        return grid
    header, *rows = grid.rows
    names = [as_text(row[0]) for row in rows]
    if any(map(read_number, header)) or len(set(names)) < len(names) or any(is_blank(r[-1]) for r in rows):
        return grid
    # The first heading may as well be that of the first column, and the last one be missing.
    if _COUNTER.fullmatch(as_text(header[0])) and not all(row[1] in names for row in rows[:SEARCHED_ROWS]):
        return grid
    shifted = replace(grid, rows=[("", *header), *rows])
    if all(lines[number - 1].startswith('"') for number in grid.numbers):
        in_order = all(map(str.isdecimal, names))
        # A decimal comma splits a cell as well, and a name in quotes may be the first column's.
        return shifted if in_order or splitter != "," or not _may_be_split(rows) else grid
    if names != [str(i + 1) for i in range(len(rows))] or (splitter == "," and _may_be_split(rows)):
        return grid
    note = (
        "the rows have one cell more than the headings. The first is taken for a row number, as R writes it."
    )
    return replace(shifted, notes=(note,))


def _may_be_split(rows: Sequence[Row]) -> bool:
    return not any("." in str(cell) for row in rows for cell in row)


def _settle_hashes(grid: Grid, lines: Sequence[str], splitter: Splitter, source: str) -> Grid:
    """Is a line that starts with # a comment, a heading, or data with a label such as "# 1 outer"?"""
    hashed = [number for number, line in enumerate(lines, 1) if "#" in line and _HASH.match(line)]
    if not hashed or not grid.rows:
        return grid
    rows = dict(zip(grid.numbers, grid.rows, strict=True))
    # Every row of data may be numbered so, and then the table is found only with them.
    tried = _with_numbered(rows, [n for n in hashed if n > grid.numbers[0]], lines, splitter)
    layout = locate(tried)
    top = 0 if layout.header is None else tried.numbers[layout.first - 1]
    width = len(tried.rows[layout.first if layout.header is None else layout.header])
    plain = [rows[n] for n in tried.numbers[layout.first :] if n in rows and "#" not in lines[n - 1][:1]]
    # Where other rows start with a digit, "# 2" is such a row that was commented out.
    may_number = layout.header is not None and not any(as_text(row[0])[:1].isdigit() for row in plain)
    left_out, numbered = {}, []
    for number in hashed:
        line = lines[number - 1].strip()
        if number not in rows and _is_within_a_cell(grid, number):
            continue
        bare = next(iter(_split([line.lstrip("# ")], splitter, None).rows), ())
        is_full = covers(bare, layout.numeric) and any(map(read_number, bare[1:] or bare))
        if number <= top or (number in rows and (not plain or _ERROR_VALUE.match(line))):
            continue
        if may_number and is_full and len(bare) == width > 1 and _NUMBER_SIGN.match(line):
            rows[number] = (line[: len(line) - len(line.lstrip("# "))] + str(bare[0]), *bare[1:])
            numbered += [number] if plain else []
        elif number in rows and is_full:
            raise InputError(
                f"{source}, row {number}: '{as_text(rows[number][0])}' may start a comment or a row of data. "
                "Start the row with ## to leave it out, or quote the cell to keep it."
            )
        else:
            rows.pop(number, None)
            if top or is_full:
                left_out[number] = bare
    notes = [
        f"'{as_text(rows[number][0])}' in row {number} is read as data. If it is a comment, start it with ##."
        for number in numbered[:5]
    ]
    kept = sorted(rows)
    return Grid(kept, [rows[number] for number in kept], left_out, (*grid.notes, *notes))


def _with_numbered(rows: dict[int, Row], hashed: list[int], lines: Sequence[str], splitter: Splitter) -> Grid:
    numbered = [n for n in hashed[:SEARCHED_ROWS] if _NUMBER_SIGN.match(lines[n - 1].strip())]
    split = {n: _split([lines[n - 1].replace("#", "n", 1)], splitter, None).rows[0] for n in numbered}
    numbers = sorted(split | rows)
    return Grid(numbers, [rows.get(number) or split[number] for number in numbers])


def _is_within_a_cell(grid: Grid, number: int) -> bool:
    at = bisect(grid.numbers, number) - 1
    return at >= 0 and number <= grid.numbers[at] + sum(str(cell).count("\n") for cell in grid.rows[at])


def _with_commented_header(grid: Grid, lines: Sequence[str], splitter: Splitter) -> Grid:
    """NumPy and gnuplot put the headings in the last comment above the numbers."""
    if not grid.rows or grid.numbers[0] == 1 or locate(grid).header is not None:
        return grid
    number = grid.numbers[0] - 1
    for line in (lines[number - 1].lstrip("# "), lines[number - 1].replace("#", "No.", 1)):
        for way in (splitter, split_at_spaces):
            rows = _split([line], way, None).rows
            if rows and len(rows[0]) == len(grid.rows[0]) and not all(map(read_number, rows[0])):
                return replace(grid, numbers=[number, *grid.numbers], rows=[rows[0], *grid.rows])
    return grid
