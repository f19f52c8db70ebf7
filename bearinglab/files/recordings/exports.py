"""The text that oscilloscopes, loggers and trackers export: settings, rows of headings and units, then numbers."""

import re
from collections import Counter
from functools import partial

import numpy as np

from bearinglab.errors import InputError
from bearinglab.files.recordings.block import SampleBlock, is_number, read_block, to_values
from bearinglab.files.recordings.channels import Channel, Recording
from bearinglab.files.recordings.settings import is_setting, seconds_in, settings_in, time_base
from bearinglab.files.tables.headings import known_unit, tidy

_UNIT_LIKE = re.compile(r"[(\[].*[)\]]|\w{1,3}/\w\S?\d?|sequence|counter|(milli)?(volts?|amp(ere)?s?)", re.I)
_SETTINGS_BESIDE = 30  # rows of data that may have settings in their other columns


def read_export(text: str, block: SampleBlock, name: str) -> Recording | None:
    """Every column of numbers as a channel. None if headings and columns do not match."""
    if not (headings := _headings(block)):
        return None
    titles, units = headings
    width = max(map(len, block.rows[block.first :]))
    frame = read_block(text.split("\n", block.first)[-1], block, width, name)
    columns = {at: to_values(frame[at], block.mark) for at in range(width) if at in block.numeric}
    # A row of words without any number is a comment, a repeated heading or a footer.
    keep = np.any([~np.isnan(values) for values, _ in columns.values()], axis=0)
    if len(columns) > 1:
        keep |= ~np.any([bad for _, bad in columns.values()], axis=0)
    else:
        keep[:] = True
    rows = frame.index.to_numpy()[keep]
    if block.separator == " " and frame[block.numeric[-1]][keep].iloc[:-1].isna().any():
        return None  # A cell is missing, and blanks do not tell which.

    def refuse_words(at: int, bad: np.ndarray) -> None:
        if (bad & keep).any():
            row = frame.index[np.argmax(bad & keep)]
            raise InputError(
                f"{name}, row {row}, column '{titles.get(at, (at + 1,))[0]}': '{str(frame[at][row])[:60]}' is "
                "not a number. Correct it, or delete the row."
            )

    def load(at: int) -> np.ndarray:
        values, bad = columns.get(at) or to_values(frame[at], block.mark)
        refuse_words(at, bad)
        return values[keep]

    for at, (_, bad) in columns.items():
        refuse_words(at, bad)
    beside = [
        [cell for at, cell in enumerate(row) if at not in block.numeric]
        for row in block.rows[block.first : block.first + _SETTINGS_BESIDE]
    ]
    above = block.rows[: block.first]
    if block.separator == " ":  # Blanks part the words of a setting too.
        above = [[" ".join(row)] for row in above]
    step, start, conflict, _ = time_base(settings_in([*above, *beside]))
    channels = []
    for at in range(width):
        title, alias = titles.get(at, (str(at + 1), ""))
        if at in block.numeric or (at in titles and not is_setting(title)):
            channels.append(
                Channel(
                    at + 1, title, partial(load, at), units.get(at, ""), alias, step, start, conflict=conflict
                )
            )
    return Recording(name, tuple(channels), lambda index: f"{name}, row {rows[index]}")


def _headings(block: SampleBlock) -> tuple[dict[int, tuple[str, str]], dict[int, str]] | None:
    """By column: its name and another that also selects it, and its unit."""
    above = [_uncommented(row, block) for row in block.rows[: block.first] if re.search(r"\w", "".join(row))]
    signals = block.numeric[1:] or block.numeric

    def heads(row: list[str]) -> bool:
        cells = [row[at] if at < len(row) else "" for at in signals]
        # Channels may be headed 1, 2, ..., but any other number is a setting's value.
        named = all(
            cell and (not is_number(cell, block.mark) or re.fullmatch(r"\d\d?", cell)) for cell in cells
        )
        return named and not is_setting(re.split("[:=]", row[0])[0])

    units: dict[int, str] = {}
    if above and _are_units([cell for at, cell in enumerate(above[-1]) if at in block.numeric]):
        units = {at: cell for at, cell in enumerate(above[-1]) if cell and not is_number(cell, block.mark)}
        if len(above) > 1 and heads(above[-2]):
            above.pop()
    if not above or not heads(above[-1]):
        if any(re.search(r"[^\W\d]", "".join(row[1:])) and not is_setting(row[0]) for row in above[-1:]):
            return None
        return {}, units
    if block.separator == " " and len(above[-1]) != max(map(len, block.rows[block.first :])):
        return None

    # A tracker heads a column in several rows, as "cage" over "x".
    stack = [above.pop()]
    while (
        above and len(stack) < 3 and len(above[-1]) == len(stack[0]) and (heads(above[-1]) or len(stack) == 1)
    ):
        stack.append(_filled_right(above.pop()))
    names = Counter(stack[0])
    titles = {}
    for at, cell in enumerate(stack[0]):
        joined = [
            " ".join(row[at] for row in stack[:depth][::-1]).strip() for depth in range(1, len(stack) + 1)
        ]
        if cell:
            others = [row for row in range(len(stack[0])) if stack[0][row] == cell and row != at]
            depth = next(
                (d for d in range(1, len(stack)) if all(stack[d][o] != stack[d][at] for o in others)), 0
            )
            titles[at] = (joined[depth], cell) if names[cell] > 1 else (cell, joined[min(1, len(stack) - 1)])
    return titles, units


def _uncommented(row: list[str], block: SampleBlock) -> list[str]:
    """NumPy, gnuplot and others write their headings behind a comment sign."""
    cells = [tidy(cell) for cell in (row[0].lstrip("#%"), *row[1:])]
    return cells[1:] if block.separator == " " and not cells[0] else cells


def _filled_right(row: list[str]) -> list[str]:
    """A heading over several columns is written only over the first."""
    filled = row[:1]
    for cell in row[1:]:
        filled.append(cell or filled[-1])
    return filled


def _are_units(cells: list[str]) -> bool:
    cells = [cell for cell in cells if cell]
    if cells and re.match(r"(?i)t$|time|zeit|temps|tiempo", cells[0]):  # as in "Time, Volts, Volts"
        return False
    return bool(cells) and 2 * sum(
        known_unit(cell) is not None or bool(seconds_in(cell) or _UNIT_LIKE.fullmatch(cell)) for cell in cells
    ) > len(cells) - bool(seconds_in(cells[0]))
