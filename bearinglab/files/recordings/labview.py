"""LabVIEW's measurement files (.lvm), whose header states the notation and each channel's time base."""

import re
from functools import partial

import numpy as np

from bearinglab.errors import InputError
from bearinglab.files.recordings.block import SampleBlock, read_block, split, to_values
from bearinglab.files.recordings.channels import Channel, Recording
from bearinglab.files.recordings.settings import time_base
from bearinglab.signals.phase import Array


def is_labview(text: str) -> bool:
    """By its first line or, where the header was left out, its headings."""
    return bool(re.search(r'^"?(LabVIEW Measurement|X_Value"?[\t,;].*\bComment)', text[:2000], re.MULTILINE))


def read_labview(text: str, name: str) -> Recording:
    """The channels, with segments joined end to end, as LabVIEW writes those of one acquisition."""
    heading = re.search(r'^"?X_Value"?([\t,;]).*\n', text, re.MULTILINE)
    if not heading:
        raise InputError(f"{name}: has no row of headings that starts with X_Value. Save it with its header.")
    separator = heading[1]
    rows = split(text[: heading.end() - 1].split("\n"), separator)
    header = {row[0]: row for row in rows if row}
    titles = rows[-1]
    sample = text[heading.end() : heading.end() + 2000]
    mark = "," if separator != "," and re.search(r"^[^A-DF-Za-df-z\n]*\d,\d", sample, re.MULTILINE) else "."
    # The headers of later segments are blanked, which keeps the rows' numbers.
    body = re.sub(r'(?m)^"?[A-Za-z*].*', "", text[heading.end() :])
    block = SampleBlock(separator, mark, rows, len(rows), (), quoted='"' in heading[0])
    frame = read_block(body, block, len(titles) + 1, name)

    def load(at: int) -> Array:
        values, bad = to_values(frame[at], mark)
        if bad.any():
            row = frame.index[np.argmax(bad)]
            raise InputError(
                f"{name}, row {row}, column '{titles[at]}': is not a number. Correct or delete the row."
            )
        return values

    def setting(key: str, at: int) -> str:
        # With a time column for each channel, a channel's settings stand over that column.
        row = header.get(key, [])
        return next((row[i] for i in (at, at - 1) if 0 < i < len(row) and row[i]), "")

    channels, notes, clock = [], [], None
    for at, title in enumerate(titles):
        filled = frame[at].notna().any()
        if title == "X_Value":
            clock = partial(load, at) if filled else None
        elif filled and title != "Comment":
            if setting("X_Dimension", at) not in ("", "Time"):
                raise InputError(
                    f"{name}: '{title}' is against {setting('X_Dimension', at)}. Save it against time."
                )
            step, start = time_base((key, setting(key, at)) for key in ("Delta_X", "X0"))
            unit = setting("Y_Unit_Label", at)
            channels.append(
                Channel(at + 1, title or str(at + 1), partial(load, at), unit, "", step, start, clock)
            )
            if not clock and step:
                notes += _rounding(setting("Delta_X", at), step)
    index = frame.index.to_numpy()
    return Recording(name, tuple(channels), lambda i: f"{name}, row {index[i]}", tuple(dict.fromkeys(notes)))


def _rounding(written: str, step: float) -> list[str]:
    """LabVIEW writes a step such as 1 / 2,560 s with six decimals, which is 0.1 % off."""
    if not re.fullmatch(r"0[.,]0{3}\d{3}", written) or abs(1 / step - round(1 / step)) < 1e-6:
        return []
    return [
        f"Delta_X is written as {written} s, so the speed may be {50e-6 / step:.1g} % off. Give the exact --rate."
    ]
