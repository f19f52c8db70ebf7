"""The time base among an instrument's settings, under the names that makers and their users give it."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from bearinglab.files.tables.headings import split_unit

SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "ps": 1e-12, "min": 60.0, "h": 3600.0}
_WORDS = {"milli": "m", "micro": "u", "nano": "n", "\N{MICRO SIGN}": "u", "\N{GREEK SMALL LETTER MU}": "u"}
_STEP = re.compile(
    r"(sampl(e|ing)|time|t|x)(interval|period|step|inc(rement)?|delta)|increment|delta[xt]|d[tx]|ts"
    r"|hresolution|wfincrement"
)
_RATE = re.compile(
    r"(sampl(e|ing)|samp|scan|frame|acquisition)(rate|freq(uency)?)(hz)?|fs(hz|amp(le)?)?|sr|srate|fps"
    r"|abtastrate|采样(率|频率)"
)
_START = re.compile(r"start|[tx]0|[tx]start|xorg|xorigin|hoffset|wfstartoffset")
_VALUE = re.compile(
    r"(?:CH\d:)?\s*([-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?)\s*[(\[]?([^\d()\[\]]*)[)\]]?"
)
_PER_SECOND = re.compile(r"([kKMG]?)(?i:hz|sa?/s(ec)?|sps|fps|samples?(/s(ec(ond)?)?)?|1/s)?")

RATES_AGREE = 0.01

Setting = tuple[str, str]


class TimeBase(NamedTuple):
    """The seconds between samples, and the time of the first.

    `conflict` names a setting that disagrees. The step is `contested` if that one has as good a claim.
    """

    step_s: float | None
    start_s: float = 0.0
    conflict: str = ""
    contested: bool = False


def seconds_in(unit: str) -> float | None:
    """The seconds in a unit of time, as a symbol or in words. None if it is no such unit."""
    unit = unit.strip("()[] ").lower()
    for word, symbol in _WORDS.items():
        unit = unit.replace(word, symbol)
    return SECONDS.get(re.sub(r"sec(ond)?s?$", "s", re.sub(r"minutes?", "min", unit)))


def is_setting(name: str) -> bool:
    """Does `name` stand for a part of the time base?"""
    return any(pattern.fullmatch(_key(name)) for pattern in (_STEP, _RATE, _START))


def settings_in(rows: Sequence[Sequence[str]]) -> Iterator[Setting]:
    """Each name with what may be its value: in the same cell, the next one, or the one below."""
    for row, below in zip(rows, [*rows[1:], ()], strict=False):
        for at, cell in enumerate(row):
            if both := re.fullmatch(r"([^:=]+)[:=](.+)", cell):
                yield both[1], both[2]
            if is_setting(cell):
                yield from ((cell, value) for value in (*row[at + 1 : at + 2], *below[at : at + 1]))
            elif both := re.fullmatch(r"(\D+)\s(\d.*)", cell):
                yield both[1], both[2]


def time_base(*layers: Iterable[Setting]) -> TimeBase:
    """The time base by the first layer of settings that has one: a channel's own, say, and then its group's.

    Within a layer an interval counts before a rate, which may be that of the converter and not of the samples.
    """
    read = [_steps_and_start(layer) for layer in layers]
    own, start = next(((steps, start) for steps, start in read if steps), ([], 0.0))
    if not own:
        return TimeBase(None)
    (step, name), every = own[0], [pair for steps, _ in read for pair in steps]
    others = [pair for pair in every if abs(pair[0] / step - 1) > RATES_AGREE]
    if not others:
        return TimeBase(step, start)
    conflict = f"'{name}' gives {1 / step:.6g} Hz, but '{others[0][1]}' gives {1 / others[0][0]:.6g} Hz"
    return TimeBase(step, start, conflict, contested=others[0] in own)


def _steps_and_start(settings: Iterable[Setting]) -> tuple[list[tuple[float, str]], float]:
    steps, periods, starts = [], [], []
    for name, text in settings:
        if not (match := _VALUE.fullmatch(text.strip())):
            continue
        key, value = _key(name), float(match[1].replace(",", "."))
        unit = match[2].strip() or split_unit(name.strip(" :="))[1]
        if _RATE.fullmatch(key) and (prefix := _PER_SECOND.fullmatch(unit)) and value > 0:
            # The comma of "25,600 Hz" parts thousands: no rig samples 25.6 times a second.
            value *= 1000 if re.fullmatch(r"[1-9]\d{0,2},\d{3}", match[1]) and not prefix[1] else 1
            periods.append((1 / (value * {"": 1, "K": 1e3, "M": 1e6, "G": 1e9}[prefix[1].upper()]), name))
        elif scale := seconds_in(unit or "s"):
            if _STEP.fullmatch(key) and value > 0:
                steps.append((value * scale, name))
            elif _START.fullmatch(key):
                starts.append(value * scale)
    return [pair for pair in steps + periods if 0 < pair[0] < math.inf], next(iter(starts), 0.0)


def _key(name: str) -> str:
    return re.sub(r"[\W_]", "", split_unit(name.strip(" :=#;%"))[0]).casefold()
