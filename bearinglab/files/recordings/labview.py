"""LabVIEW's measurement files (.lvm), whose header states the notation and each channel's time base."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, cast

import numpy as np

from bearinglab.errors import InputError
from bearinglab.files.recordings.block import SampleBlock, read_block, split, to_values
from bearinglab.files.recordings.channels import Channel, Recording
from bearinglab.files.recordings.settings import TimeBase, time_base
from bearinglab.signals.phase import Array

if TYPE_CHECKING:
    import pandas as pd

_HEADER_ROW = r'(?m)^"?[A-Za-z*].*'


def is_labview(text: str) -> bool:
    """By its first line or, where the header was left out, its headings."""
    return bool(re.search(r'^"?(LabVIEW Measurement|X_Value"?[\t,;].*\bComment)', text[:2000], re.MULTILINE))


@dataclass(frozen=True)
class _Piece:
    """One channel in one segment: its `cells`, its column of `times` if it has one, and its settings."""

    cells: "pd.Series"
    times: "pd.Series | None"
    settings: dict[str, str]


def read_labview(text: str, name: str) -> Recording:
    """The channels. Each segment of a channel is timed by its own header."""
    headings = list(re.finditer(r'^"?X_Value"?([\t,;]).*\n', text, re.MULTILINE))
    if not headings:
        raise InputError(f"{name}: has no row of headings that starts with X_Value. Save it with its header.")
    separator, start = headings[0][1], headings[0].end()
    mark = (
        ","
        if separator != "," and re.search(r"^[^A-DF-Za-df-z\n]*\d,\d", text[start : start + 2000], re.M)
        else "."
    )
    segments = _segments(text, separator)
    # The headers are blanked, which keeps the rows' numbers.
    block = SampleBlock(separator, mark, [], segments[0][0], (), quoted='"' in headings[0][0])
    width = max(heading[0].count(separator) for heading in headings) + 2
    frame = read_block(re.sub(_HEADER_ROW, "", text[start:]), block, width, name)

    pieces: dict[tuple[str, int], list[_Piece]] = {}
    for (after, header), (end, _) in zip(segments, [*segments[1:], (None, {})], strict=True):
        part, times, titles = frame.loc[after:end], None, header["X_Value"]
        for at, title in enumerate(titles):
            filled = part[at].notna().any()
            if title == "X_Value":
                times = part[at] if filled else None
            elif filled and title != "Comment":
                # With a time column for each channel, a channel's settings stand over that column.
                settings = {
                    key: "".join(row[at : at + 1]) or "".join(row[1:at][-1:]) for key, row in header.items()
                }
                key = title or str(at + 1), titles[:at].count(title)
                pieces.setdefault(key, []).append(_Piece(part[at], times, settings))

    channels: list[Channel] = []
    notes = []
    for (title, _), own in pieces.items():
        if (dimension := own[0].settings.get("X_Dimension", "")) not in ("", "Time"):
            raise InputError(f"{name}: '{title}' is against {dimension}. Save it against time.")
        number = max([cast(int, own[0].cells.name), *(channel.number for channel in channels)]) + 1
        channels.append(_channel(number, title, own, partial(_values, name, title, mark)))
        if (step := channels[-1].step_s) and own[0].times is None:
            notes += _rounding(own[0].settings["Delta_X"], step)
    index = frame.index.to_numpy()
    return Recording(name, tuple(channels), lambda i: f"{name}, row {index[i]}", tuple(dict.fromkeys(notes)))


def _segments(text: str, separator: str) -> list[tuple[int, dict[str, list[str]]]]:
    """For each segment: the number of its row of headings, and the rows of its header by their names."""
    segments: list[tuple[int, dict[str, list[str]]]] = []
    header: dict[str, list[str]] = {}
    number, counted = 1, 0
    for line in re.finditer(_HEADER_ROW, text):
        (row,) = split([line[0]], separator)
        header[row[0]] = row
        if row[0] == "X_Value":
            number, counted = number + text.count("\n", counted, line.start()), line.start()
            segments.append((number, dict(header)))
    return segments


def _values(name: str, title: str, mark: str, cells: "pd.Series") -> Array:
    values, bad = to_values(cells, mark)
    if bad.any():
        row = cells.index[np.argmax(bad)]
        raise InputError(f"{name}, row {row}, column '{title}': is not a number. Correct or delete the row.")
    return values


def _channel(
    number: int, title: str, pieces: list[_Piece], values: Callable[["pd.Series"], Array]
) -> Channel:
    bases = [time_base((key, piece.settings.get(key, "")) for key in ("Delta_X", "X0")) for piece in pieces]
    timed = all(piece.times is not None or base.step_s for piece, base in zip(pieces, bases, strict=True))

    def load() -> Array:
        return np.concatenate([values(piece.cells) for piece in pieces])

    def clock() -> Array:
        parts: list[Array] = []
        first = _time_of_day(pieces[0])
        # X0 may count from the start of the file, or from each segment's own time of day.
        restarts = len({base.start_s for base in bases}) == 1
        for piece, base in zip(pieces, bases, strict=True):
            if piece.times is None:
                seconds = base.start_s + (base.step_s or 0.0) * np.arange(len(piece.cells))
            else:
                seconds = values(piece.times)
            if restarts and parts and seconds[0] <= parts[0][0]:
                seconds = seconds + (_time_of_day(piece) - first) % 86_400
            parts.append(seconds)
        return np.concatenate(parts)

    unit = pieces[0].settings.get("Y_Unit_Label", "")
    channel = Channel(number, title, load, unit, "", bases[0].step_s, bases[0].start_s)
    if pieces[0].times is None and (not timed or _is_one_run(pieces, bases, clock)):
        return channel
    return replace(channel, step_s=None, clock=clock)


def _is_one_run(pieces: list[_Piece], bases: list[TimeBase], clock: Callable[[], Array]) -> bool:
    """Whether each segment starts where the one before it ends, as far as Delta_X's six decimals tell."""
    if len(pieces) == 1:
        return True
    step, counts = bases[0].step_s or 0.0, np.array([len(piece.cells) for piece in pieces])
    lasted = np.diff(clock()[np.cumsum(counts) - counts])
    follows = np.abs(lasted - step * counts[:-1]) <= step / 2 + 5e-7 * counts[:-1]
    # Headers that are all alike say nothing of gaps.
    return all(base.step_s == step for base in bases) and bool(follows.all() or not lasted.any())


def _time_of_day(piece: _Piece) -> float:
    match = re.fullmatch(r"(\d+):(\d+):(\d+(?:\.\d+)?)", piece.settings.get("Time", "").replace(",", "."))
    return 3600 * int(match[1]) + 60 * int(match[2]) + float(match[3]) if match else 0.0


def _rounding(written: str, step: float) -> list[str]:
    """LabVIEW writes a step such as 1 / 2,560 s with six decimals, which is 0.1 % off."""
    if not re.fullmatch(r"0[.,]0{3}\d{3}", written) or abs(1 / step - round(1 / step)) < 1e-6:
        return []
    return [
        f"Delta_X is written as {written} s, so the speed may be {50e-6 / step:.1g} % off. Give the exact --rate."
    ]
