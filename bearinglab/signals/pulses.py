"""The phase of a probe's signal: time each pulse, then count them, allowing for lost and stray ones."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import make_interp_spline
from scipy.ndimage import median_filter, rank_filter

from bearinglab.signals.phase import Array, Stretch

_MOST_LOST_IN_A_ROW = 4
_ECHO = 0.15  # of a period


@dataclass(frozen=True)
class Count:
    """Pulses that fell into step, and how many were stray, lost, or echoes of the one before."""

    stretches: list[Stretch]
    stray: int
    lost: int
    echoes: int = 0

    @property
    def used(self) -> int:
        return sum(len(stretch.time) for stretch in self.stretches)

    @property
    def merit(self) -> int:
        """Positive for a train of pulses, negative for random spikes."""
        return self.used - 2 * self.stray - self.lost


def find_pulses(time: Array, signal: Array) -> Count | None:
    """The pulses of a sampled signal, or None if it is not a regular train of them."""
    step = float(np.median(np.diff(time)))
    skewness, kurtosis = _shape(signal)
    # Pearson's inequality: this is 1 for two levels, and more for any other signal. For a sinusoid it is 1.5.
    if kurtosis - skewness**2 < 1.3 and (high := signal > signal.mean()).any() and not high.all():
        # A running median would jump between the levels of a square wave.
        low, top = np.median(signal[~high]), np.median(signal[high])
        height = (signal - low) / (top - low)
        sides = (height, 1 - height) if skewness >= 0 else (1 - height, height)
        if count := _best([count_pulses(_pulse_times(time, side, step), step) for side in sides]):
            return count
    height = signal - _baseline(time, signal)
    skewness, kurtosis = _shape(height)
    if abs(skewness) < 0.6 and kurtosis < 3.5:
        return None
    height = height if skewness >= 0 else -height
    noise = 1.4826 * np.median(np.abs(height))
    # Several guesses at the pulses' height, since the largest value may be a spike.
    tops = [top for top in np.quantile(height, [0.9, 0.97, 0.99, 0.999, 1.0]) if top > 5 * noise]
    return _best([count_pulses(_pulse_times(time, height / top, step), step) for top in reversed(tops)])


def _shape(signal: Array) -> tuple[float, float]:
    """Skewness and kurtosis. A constant has those of noise."""
    if signal.std() < 1e-9:
        return 0.0, 3.0
    scores = (signal - signal.mean()) / signal.std()
    squares = scores * scores
    return float(np.mean(squares * scores)), float(np.mean(squares * squares))


def _best(counts: list[Count]) -> Count | None:
    best = max(counts, key=lambda count: count.merit, default=None)
    return best if best and best.merit > 0 and best.used >= 2 else None


def listed_edges(time: Array, signal: Array) -> Array | None:
    """The times of one kind of edge, if the rows are changes between two levels rather than even samples."""
    high = signal > (signal.min() + signal.max()) / 2
    if (
        high.all()
        or not high.any()
        or max(np.ptp(signal[high]), np.ptp(signal[~high])) > 0.1 * np.ptp(signal)
    ):
        return None
    changes, steps = np.diff(high.astype(np.int8)), np.diff(time)
    uneven = np.mean(np.abs(steps / np.median(steps) - 1) > 0.25) > 0.2
    # Even steps with a change at each are the edges of a square wave, if its levels are exact.
    if not (uneven or (np.mean(changes != 0) > 0.9 and len(np.unique(signal)) == 2)):
        return None
    return max((time[1:][changes == sign] for sign in (1, -1)), key=lambda edges: count_pulses(edges).merit)


def count_pulses(times: Array, resolution: float = 0.0) -> Count:
    """Number the pulses by the local period. `resolution` is the step of the clock that timed them."""
    if len(times) < 2:
        return Count([], len(times), 0)
    heard, times = len(times), _without_echoes(times)
    periods = _local_periods(np.diff(times))
    jitter = float(np.median(np.abs(np.diff(times) / periods - 1)))
    leeway = min(0.04 + 8 * jitter, 0.2)
    runs, lost = [[(float(times[0]), 0, float(periods[0]))]], 0
    for time, period in zip(times[1:].tolist(), periods.tolist(), strict=True):
        last_time, last_number, _ = runs[-1][-1]
        elapsed = (time - last_time) / period
        steps = round(elapsed)
        if 1 <= steps <= _MOST_LOST_IN_A_ROW + 1 and abs(elapsed - steps) < leeway + resolution / period:
            runs[-1].append((time, last_number + steps, period))
            lost += steps - 1
        elif elapsed > 2.5 or len(runs[-1]) == 1:
            runs.append([(time, 0, period)])
    stretches = []
    for run in runs:
        if len(run) >= min(3, len(times)):
            at, numbers, period_at = np.array(run).T
            stretches.append(Stretch(at, numbers, np.maximum(resolution / np.sqrt(24) / period_at, 1e-6)))
    return Count(stretches, len(times) - sum(len(s.time) for s in stretches), lost, heard - len(times))


def _without_echoes(times: Array) -> Array:
    """The first pulse of each burst from a trigger that bounces or a probe that rings."""
    intervals = np.diff(times)
    if len(intervals) < 12:
        return times
    # The fifth longest interval nearby is a true period, whatever the echoes and the odd gap.
    size = min(len(intervals), 31)
    periods = rank_filter(intervals, -5, size=size)
    for outer, raw in ((periods, intervals), (periods[::-1], intervals[::-1])):
        outer[: size // 2] = np.sort(raw[:size])[-5]
    return times[np.r_[True, intervals > _ECHO * periods]]


def _local_periods(intervals: Array) -> Array:
    """A running median. Near an end it is held level, unless the intervals there form a smooth ramp."""
    periods = median_filter(intervals, size=9, mode="nearest")
    for outer, raw in ((periods, intervals), (periods[::-1], intervals[::-1])):
        ratios = raw[1:7] / raw[:6] if len(raw) >= 9 else np.ones(1)
        if not (np.all(ratios < 1) and ratios[0] > 0.55 and ratios[1:].min() > 0.7):
            outer[:4] = np.median(raw[:9])
    return periods


def _baseline(time: Array, signal: Array) -> Array:
    parts = int(np.clip(len(time) // 100, 2, 12))
    centres, levels = ([np.median(p) for p in np.array_split(v, parts)] for v in (time, signal))
    return make_interp_spline(centres, levels, k=1)(time)


def _pulse_times(time: Array, height: Array, step: float) -> Array:
    """Centroids of the pulses, which rise past 0.55 and end below 0.3. Those cut by a gap are left out."""
    edges = np.diff((height > 0.3).astype(int), prepend=0, append=0)
    starts, stops = np.flatnonzero(edges > 0), np.flatnonzero(edges < 0)
    whole = (starts > 0) & (stops < len(time))
    starts, stops = starts[whole], stops[whole]
    if not len(starts):
        return np.empty(0)
    bounds = np.column_stack([starts, stops]).ravel()
    tall = np.maximum.reduceat(height, bounds)[::2] > 0.55
    widths = time[stops] - time[starts - 1]
    uncut = widths < 1.5 * np.median(widths[tall]) + 4 * step if tall.any() else tall
    # Dead time next to a pulse shows as a width that its samples cannot account for.
    uncut |= widths < 2 * (stops - starts + 1) * step
    weight = np.clip(height, 0.3, 1.0) - 0.3
    centroids = np.add.reduceat(weight * time, bounds)[::2] / np.add.reduceat(weight, bounds)[::2]
    return centroids[tall & uncut]
