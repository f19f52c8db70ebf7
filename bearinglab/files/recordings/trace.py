"""From a recording to a trace: which channels hold its clock and its signal."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from bearinglab.errors import BearinglabError, InputError
from bearinglab.files.recordings.channels import Channel, Recording, listed, reach
from bearinglab.files.recordings.settings import RATES_AGREE, seconds_in
from bearinglab.files.tables.reader import DataTable
from bearinglab.signals.lines import Bearing
from bearinglab.signals.phase import Array
from bearinglab.signals.speed import CageSpeed, measure_cage_speed
from bearinglab.signals.vibration import VibrationAnalysis, analyse

_TIME = re.compile(
    r"t|tout|((rel(ative|\.)?|abs(olute|\.)?|elapsed)[\s_]*)?time([\s_]*stamps?)?|(milli|micro)?sec(ond)?s?"
    r"|zeit|temps|tiempo|时间",
    re.IGNORECASE,
)
_FRAME = re.compile(
    r"(frame|sample)s?[\s_]*(number|no\.?|index|#)?|sequence|counter|index|coords", re.IGNORECASE
)
_ASIDE = re.compile(r"(.*[\s_])?(likelihood|confidence|comments?|notes?|remarks?)", re.IGNORECASE)
_NAMELESS = re.compile(r"\d*|.* 1|x([\s_-]*(axis|value))?", re.IGNORECASE)


@dataclass(frozen=True)
class Trace:
    """Times in seconds, and a column for each signal. Without signals, each time is a pulse."""

    source: str
    time_s: Array
    signal: Array | None
    names: tuple[str, ...]
    warnings: tuple[str, ...] = ()

    def measure(self, pulses_per_turn: int = 1, shaft_speed_rpm: float | None = None) -> CageSpeed:
        """The cage speed, with the file's name on any error."""
        with self._named():
            result = measure_cage_speed(
                self.time_s, self.signal, pulses_per_turn=pulses_per_turn, shaft_speed_rpm=shaft_speed_rpm
            )
        return replace(result, warnings=(*self.warnings, *result.warnings))

    def analyse(self, bearing: Bearing, notes: Sequence[str] = ()) -> VibrationAnalysis:
        """The record read as the vibration of this bearing. `notes` join the result's warnings."""
        with self._named():
            analysis = analyse(self.time_s, self.signal, bearing)
        if analysis.result is None:
            return replace(analysis, reason=self._message(analysis.reason))
        warnings = (*self.warnings, *notes, *analysis.result.warnings)
        return replace(analysis, result=replace(analysis.result, warnings=warnings))

    def _message(self, text: str) -> str:
        return " ".join((f"{self.source}: {text}", *self.warnings))

    @contextmanager
    def _named(self) -> Iterator[None]:
        try:
            yield
        except BearinglabError as error:
            raise type(error)(self._message(str(error))) from None


@dataclass(frozen=True)
class TraceLayout:
    """The columns to read, by heading or number. What is left out is found, if only one column can be meant."""

    time: str | None = None
    frame: str | None = None
    rate_Hz: float | None = None
    signals: Sequence[str] = ()
    pulse_times: bool = False

    def read(self, table: DataTable | Recording) -> Trace:
        """The trace that `table` holds."""
        recording = table if isinstance(table, Recording) else Recording.of_table(table)
        if self.time and (self.frame or self.rate_Hz is not None):
            raise InputError("Give either --time, or --frame with --rate, not both.")
        if self.rate_Hz is not None and not 1e-3 <= self.rate_Hz <= 1e10:
            raise InputError(f"--rate: must be the samples a second, above zero, not {self.rate_Hz:g}.")
        if self.pulse_times and self.signals:
            raise InputError("With --pulse-times each row is a pulse: leave --signal out.")
        asked = [
            n for text in self.signals for n in ([text] if recording.matching(text) else text.split(","))
        ]
        signals = [recording.find(name.strip()) for name in asked]
        notes = list(recording.warnings)
        times, frames = self._clocks(recording, signals, notes)
        others = [channel for channel in recording.channels if channel not in (*times, *frames)]
        if not self.pulse_times:
            signals = _chosen(recording, signals, others)
        elif len(others) == 1 and _alternates(others[0]):
            raise InputError(f"{recording.source}: lists rising and falling edges. Leave out --pulse-times.")
        columns = [_samples(recording, channel, notes) for channel in signals]
        own_time = times[0] if self.time else _own(recording, times, signals, others)
        own_frame = frames[0] if self.frame else _own(recording, frames, signals, others)
        time = self._time(recording, signals, own_time, own_frame, notes)
        if time is None:
            time = self._by_rate(recording, signals[0], np.arange(len(columns[0]), dtype=float), notes)
        if len({len(time), *map(len, columns)}) > 1 or len({channel.step_s for channel in signals}) > 1:
            raise InputError(
                f"{recording.source}: the clock and {listed(signals)} differ in length or rate. "
                "Name channels that were sampled together."
            )
        if not (self.time or self.frame) and (own_time or own_frame) and len({c.group for c in signals}) > 1:
            raise InputError(f"{recording.source}: {listed(signals)} are in different groups. Give --time.")
        names = tuple(channel.name for channel in signals)
        return Trace(recording.source, time, np.column_stack(columns) if names else None, names, tuple(notes))

    def _clocks(
        self, recording: Recording, signals: list[Channel], notes: list[str]
    ) -> tuple[list[Channel], list[Channel]]:
        """The columns of time and those of frame numbers. One that is named stands alone in its list."""
        times = [c for c in recording.channels if _is_time(c)]
        frames = [c for c in recording.channels if _is_frame(c) and c not in times]
        if self.time:
            times = [recording.find(self.time)]
            if times[0] in frames:
                raise InputError(
                    f"{recording.source}: frame numbers need a rate. Use --frame COLUMN --rate HZ."
                )
        elif self.frame:
            frames = [recording.find(self.frame)]
        elif not times and not frames and self.rate_Hz is None and _rises(recording, signals):
            # An oscilloscope may leave its first column without a heading, or call it X.
            first = recording.channels[0]
            values = first.load()[:1000]
            if np.all(values % 1 == 0):
                return [], [first] if first.step_s else []
            if not (
                first.step_s and np.isclose(np.diff(values).mean(), first.step_s, rtol=RATES_AGREE, atol=0)
            ):
                notes.append(
                    f"Column {first.number} was taken for the time in seconds. To confirm, give --time."
                )
            times = [first]
        return times, frames

    def _time(
        self,
        recording: Recording,
        signals: list[Channel],
        time: Channel | None,
        frame: Channel | None,
        notes: list[str],
    ) -> Array | None:
        """The seconds of each row by a column, or None if rows must be counted."""
        by_frames = self.frame or (frame and not self.time and (self.rate_Hz is not None or not time))
        clock = frame if by_frames else time
        if clock in signals:
            raise InputError(f"{recording.source}: the clock and each signal must be different columns.")
        if clock and by_frames:
            return self._by_rate(recording, clock, _in_order(recording, clock, clock.load()), notes)
        if clock:
            unit = clock.heading.unit
            scale = seconds_in(unit) if unit else seconds_in(clock.heading.label) or 1.0
            if scale is None:
                raise InputError(
                    f"{recording.source}, column '{clock.name}': '{unit}' is not a unit of time. "
                    "Use s, ms, us, ns, min or h."
                )
            seconds = scale * _in_order(recording, clock, clock.load(), signals)
        elif signals and signals[0].clock:
            seconds = _in_order(recording, signals[0], signals[0].clock(), signals)
        elif signals:
            return None
        else:
            raise _no_clock(recording)
        if self.rate_Hz is not None and not _has_step(seconds, 1 / self.rate_Hz):
            raise InputError(
                f"{recording.source}: its times do not fit --rate {self.rate_Hz:g}. Leave that out, or name "
                "the column of frame numbers by --frame."
            )
        if signals and (stated := signals[0].step_s) and not _has_step(seconds, stated):
            notes.append(
                f"The file's times were used, but they do not fit the {1 / stated:.6g} Hz that it states."
            )
        return seconds

    def _by_rate(self, recording: Recording, channel: Channel, counts: Array, notes: list[str]) -> Array:
        if self.rate_Hz is None:
            if channel.step_s is None and channel.conflict:
                raise InputError(
                    f"{recording.source}: {channel.conflict}. Give the right one with --rate HZ."
                )
            if channel.step_s is None:
                raise _no_clock(recording, channel)
            if channel.conflict:
                notes.append(
                    f"In this file {channel.conflict}. The first was used. If that is wrong, give --rate."
                )
            return channel.start_s + counts * channel.step_s
        if channel.step_s and abs(channel.step_s * self.rate_Hz - 1) > RATES_AGREE:
            notes.append(f"--rate {self.rate_Hz:g} was used, but the file says {1 / channel.step_s:.6g} Hz.")
        return channel.start_s + counts / self.rate_Hz


def _has_step(seconds: Array, step: float) -> bool:
    steps = np.diff(seconds[np.isfinite(seconds)])
    return len(steps) > 0 and any(
        abs(usual / step - 1) <= RATES_AGREE for usual in (np.median(steps), steps.mean())
    )


def _no_clock(recording: Recording, signal: Channel | None = None) -> InputError:
    if signal and signal.group:
        return InputError(
            f"{recording.source}: '{'.'.join(signal.group)}' has no sampling rate or time of its own. "
            "Give --rate HZ, or name its clock with --time."
        )
    if any(map(_is_frame, recording.channels)):
        return InputError(f"{recording.source}: frame numbers need a rate. Use --frame COLUMN --rate HZ.")
    return InputError(
        f"{recording.source}: states no sampling rate, and no column of time was found among "
        f"{listed(recording.channels)}. Name it with --time, or give --rate HZ."
    )


def _labels(channel: Channel) -> list[str]:
    return [channel.heading.label.strip(), channel.alias]


def _is_time(channel: Channel) -> bool:
    # "Second" may stand in a row of units, under any heading or none.
    in_seconds = seconds_in(channel.unit) and (channel.number == 1 or channel.name.casefold().startswith("x"))
    return bool(in_seconds) or any(map(_TIME.fullmatch, _labels(channel)))


def _is_frame(channel: Channel) -> bool:
    return any(map(_FRAME.fullmatch, (*_labels(channel), channel.unit)))


def _rises(recording: Recording, signals: list[Channel]) -> bool:
    """Is the first column without a proper name, and does it only rise?"""
    first = recording.channels[0]
    if len(recording.channels) < 2 or first in signals or not _NAMELESS.fullmatch(first.name):
        return False
    steps = np.diff(first.load())
    steps = steps[np.isfinite(steps)]
    return bool(len(steps) and np.all(steps >= 0) and steps.sum() > 0)


def _alternates(channel: Channel) -> bool:
    try:
        values = channel.load()
    except InputError:
        return False
    return len(values) > 3 and values[0] != values[1] and bool(np.all(values[2:] == values[:-2]))


def _own(
    recording: Recording, clocks: list[Channel], signals: list[Channel], others: list[Channel]
) -> Channel | None:
    """The signal's clock: the one in its group, or else around it. Of several in a table, the one to its left."""
    if not signals:
        return next(iter(clocks), None)
    signal, groups = signals[0], {channel.group for channel in others}
    depths = {c: len(over) for c in clocks if signal.group[: len(over := reach(c.group, groups))] == over}
    # A step that the signal states itself comes before a clock from outside its group.
    clocks = [
        c
        for c, d in depths.items()
        if d == max(depths.values()) and (c.group == signal.group or not signal.step_s)
    ]
    numbers = {clock.number for clock in clocks}
    firsts = [clock for clock in clocks if clock.number - 1 not in numbers]
    if len(firsts) > 1 and firsts[-1].number > max(
        c.number for c in (signal, *others) if c.group == signal.group
    ):
        raise InputError(
            f"{recording.source}: choose the clock of '{signal.name}' from {listed(clocks)}, with --time."
        )
    left = [clock for clock in firsts if clock.number < signal.number]
    return left[-1] if left else next(iter(clocks), None)


def _chosen(recording: Recording, asked: list[Channel], others: list[Channel]) -> list[Channel]:
    clocks = [channel for channel in others if _is_time(channel) or _is_frame(channel)]
    signals = asked or [c for c in others if c not in clocks and not _ASIDE.fullmatch(c.heading.label)]
    if not signals:
        raise InputError(f"{recording.source}: has no signal. If each row is a pulse, use --pulse-times.")
    if len(set(signals)) < len(signals):
        raise InputError(f"{recording.source}: the clock and each signal must be different columns.")
    if len(signals) > 2 or (not asked and len(signals) == 2 and not _is_pair(signals)):
        raise InputError(
            f"{recording.source}: choose one signal, or a marker's two coordinates, with --signal, "
            f"from {listed(signals)}."
        )
    return signals


def _is_pair(channels: list[Channel]) -> bool:
    """Whether two headings differ as x does from y, and in nothing else."""
    first, second = (channel.heading.label.casefold() for channel in channels)
    return first != second and re.sub("[xyz]", "x", first) == re.sub("[xyz]", "x", second)


def _samples(recording: Recording, channel: Channel, notes: list[str]) -> Array:
    """With each clipped sample at the largest or smallest value that was recorded."""
    values = channel.load()
    finite = values[np.isfinite(values)]
    if not len(finite):
        raise InputError(
            f"{recording.source}, column '{channel.name}': is empty. Fill it, or name another column."
        )
    if clipped := int(np.isinf(values).sum()):
        notes.append(
            f"Samples of '{channel.name}' beyond the instrument's range were held at its limit: {clipped}."
        )
        return np.clip(values, finite.min(), finite.max())
    return values


def _in_order(recording: Recording, clock: Channel, ticks: Array, signals: Sequence[Channel] = ()) -> Array:
    """The clock's values, which must rise. Those that repeat for want of digits are spread evenly again."""
    known = np.flatnonzero(np.isfinite(ticks))
    if not len(known):
        raise InputError(
            f"{recording.source}, column '{clock.name}': is empty. Fill it, or name another column."
        )
    steps = np.diff(ticks[known])
    if signals and np.sum(steps == 0) > 2 and np.all(steps >= 0) and steps.any():
        even = np.polynomial.Polynomial.fit(known, ticks[known], 1)(np.arange(len(ticks)))
        coarsest = np.quantile(steps[steps > 0], 0.9)
        if np.abs(even - ticks)[known].max() < 0.6 * coarsest and np.ptp(even) > 50 * coarsest:
            return even
        if len(signals) == 1 and len(np.unique(signals[0].load())) == 2:
            # A list of edges may give each as two rows, before and after.
            return np.where(np.diff(ticks, append=np.inf) == 0, np.nan, ticks)
    if len(backwards := np.flatnonzero(steps <= 0)):
        before, row = known[backwards[0] : backwards[0] + 2]
        raise InputError(
            f"{recording.where(int(row), clock)}: {ticks[row]:.12g} does not come after {ticks[before]:.12g}. "
            "Sort the rows and remove repeats, or save the times with more digits."
        )
    return ticks
