"""Cage speed and slip from an accelerometer's record."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bearinglab.errors import ComputationError, InputError
from bearinglab.signals.likelihood import Peaks
from bearinglab.signals.lines import CLEAR, SPIN, Bearing, fit_speeds
from bearinglab.signals.phase import Array
from bearinglab.signals.search import NOMINAL_ERROR, SHAFT_RANGE, SpeedEstimate, read_speeds
from bearinglab.signals.spectra import Spectrum, envelope_bands, spectra
from bearinglab.signals.speed import CageSpeed, prepared

LEAST_REVOLUTIONS = 15
# Long segments part close lines. Short ones keep a line together when the speed wanders.
_SEGMENT_REVOLUTIONS = (160, 40)
_PART_REVOLUTIONS, _MOST_PARTS = 24, 12
_UNSEEN_WANDER = 0.002  # of a skidding cage's speed, if the record is too short or faint to follow it


@dataclass(frozen=True)
class VibrationSpeed(CageSpeed):
    """A cage speed with the slip, and the speed of the faster ring, which is called the shaft.

    Each of `lines` has the `family`, `order` and `frequency_Hz` of a line that was found. `rivals_rpm` are
    other cage speeds that the record supports. The interval and the uncertainties then take them in.
    """

    shaft_speed_rpm: float
    shaft_uncertainty_rpm: float
    cage_slip_pct: float
    slip_uncertainty_pct: float
    lines: tuple[dict[str, Any], ...]
    rivals_rpm: tuple[float, ...] = ()


@dataclass(frozen=True)
class VibrationAnalysis:
    """The result, or the `reason` why there is none, with what a figure of the record needs."""

    result: VibrationSpeed | None
    reason: str
    rolling_passes_Hz: tuple[float, float]
    spectra: list[Spectrum] = field(repr=False)

    def speed(self) -> VibrationSpeed:
        """The result. Raises ComputationError if there is none."""
        if self.result is None:
            raise ComputationError(self.reason)
        return self.result


def measure_vibration(
    time_s: ArrayLike,
    acceleration: ArrayLike,
    *,
    rollers: int,
    roller_diameter_mm: float,
    pitch_diameter_mm: float,
    shaft_speed_rpm: float,
    outer_speed_rpm: float = 0.0,
) -> VibrationSpeed:
    """Cage speed, slip and true shaft speed from the lines of a record's spectrum and envelope spectra.

    The rollers may be balls. `shaft_speed_rpm` is the inner ring's nominal speed, within 4 %. Raises
    ComputationError if the record has no clear line.

    Parameters
    ----------
    time_s : array_like
        The time of each sample, in s.
    acceleration : array_like
        The samples of one channel, in any unit.
    rollers : int
        The number of rolling elements.
    roller_diameter_mm : float
        Their diameter, in mm.
    pitch_diameter_mm : float
        The diameter of the circle through their centres, in mm.
    shaft_speed_rpm : float
        The nominal speed of the inner ring, in r/min.
    outer_speed_rpm : float
        The speed of the outer ring, in r/min.

    Returns
    -------
    VibrationSpeed
        The speeds of cage and shaft in r/min, the slip in per cent, and the lines found, such as BPFO, in Hz.
    """
    gamma = roller_diameter_mm / pitch_diameter_mm if pitch_diameter_mm else math.nan
    return analyse(
        time_s, acceleration, Bearing(rollers, gamma, shaft_speed_rpm / 60, outer_speed_rpm / 60)
    ).speed()


def analyse(time_s: ArrayLike, acceleration: ArrayLike | None, bearing: Bearing) -> VibrationAnalysis:
    """As `measure_vibration`, with the spectra."""
    start, time, values = prepared(time_s, acceleration)
    if values is None or values.shape[1] > 1:
        raise InputError("Vibration is read from one channel. Choose it with --signal.")
    signal, rate, notes = _evenly_sampled(time, values[:, 0])
    revolutions = time[-1] * bearing.shaft
    passing = bearing.elements * abs(bearing.inner - bearing.outer) * (1 - bearing.gamma) / 2
    if revolutions < LEAST_REVOLUTIONS or rate < 2.2 * passing:
        raise InputError(
            f"The record has {revolutions:.3g} turns of the shaft, sampled at {rate:.5g} Hz. It needs "
            f"{LEAST_REVOLUTIONS} turns, better 100, and {2.2 * passing:.3g} Hz, better ten times that. Check the "
            "shaft speed and the sampling rate."
        )
    bands = [None, *envelope_bands(rate, 1.5 * bearing.shaft, 2.5 * passing)]
    highest = 10.5 * passing
    failed = None
    for segment in _SEGMENT_REVOLUTIONS[: 1 + int(revolutions > 2 * _SEGMENT_REVOLUTIONS[-1])]:
        length = len(signal) if revolutions < 1.5 * segment else int(segment * rate / bearing.shaft)
        views = spectra(signal, rate, bands, highest, length)
        every = np.concatenate([view.peaks(i) for i, view in enumerate(views)])
        peaks = Peaks(every, views[0].bin_Hz, len(views), bearing.shaft, min(highest, rate / 2))
        try:
            estimate = read_speeds(peaks, bearing)
        except ComputationError as error:
            nominal = np.array([0, bearing.inner, bearing.outer])
            failed = failed or VibrationAnalysis(
                None,
                str(error),
                _passes(bearing, nominal),
                _clearest(views, every[every["evidence"] > 1.6 * CLEAR]),
            )
            continue
        course = _course(signal, rate, views, highest, length, estimate, bearing)
        result = _result(estimate, bearing, course, (float(start), float(start + time[-1])), notes)
        used = np.array([peak for _, peak in estimate.of_cage])
        return VibrationAnalysis(result, "", _passes(bearing, estimate.speeds), _clearest(views, used))
    assert failed
    return failed


def _passes(bearing: Bearing, speeds: Array) -> tuple[float, float]:
    """How often the elements pass a point of the outer ring, and one of the inner ring, without slip."""
    outer, inner = bearing.elements * np.abs(bearing.rolling_shares @ speeds - speeds[[2, 1]])
    return float(outer), float(inner)


def _clearest(views: list[Spectrum], peaks: np.ndarray) -> list[Spectrum]:
    """The spectrum, and the envelope spectrum that shows these peaks best."""
    heights = np.bincount(peaks["view"], peaks["height"], len(views))[1:]
    return [views[0], *([views[1 + int(np.argmax(heights))]] if len(heights) else [])]


def _evenly_sampled(time: Array, signal: Array) -> tuple[Array, float, list[str]]:
    """The signal at an even rate. Gaps are left silent, and times that were only rounded are kept."""
    step = time[-1] / (len(time) - 1)
    if np.abs(time - step * np.arange(len(time))).max() < 0.75 * step:
        return signal, 1 / step, []
    steps = np.diff(time)
    step = float(steps[steps < 1.6 * np.median(steps)].mean())
    if time[-1] > 4 * step * len(time):
        raise InputError("Most of the record is gaps. Cut out one stretch that was sampled without a break.")
    even = step * np.arange(round(time[-1] / step) + 1)
    gaps = steps[np.clip(np.searchsorted(time, even) - 1, 0, len(steps) - 1)] > 4 * step
    note = "The samples are unevenly spaced or have gaps. They were interpolated, which can give false lines."
    return (
        np.where(gaps, 0.0, np.interp(even, time, signal)),
        1 / step,
        [note] if len(even) > 1.001 * len(time) or steps.std() > 0.3 * step else [],
    )


def _course(
    signal: Array,
    rate: float,
    views: list[Spectrum],
    highest: float,
    length: int,
    estimate: SpeedEstimate,
    bearing: Bearing,
) -> Array:
    """For each part of the record: its middle as a share of the whole, the cage's speed and its error, or NaN."""
    count = int(np.clip(len(signal) / rate * bearing.shaft // _PART_REVOLUTIONS, 1, _MOST_PARTS))
    strongest = sorted(estimate.of_cage, key=lambda pair: -pair[1]["height"])[:12]
    strongest += [pair for pair in estimate.found if pair[0].family == "shaft"][:3]
    used = sorted({int(peak["view"]) for _, peak in strongest})
    rows = np.full((count, 3), np.nan)
    rows[:, 0] = (np.arange(count) + 0.5) / count
    for row, part in zip(rows, np.array_split(signal, count) if count > 1 else (), strict=False):
        own = spectra(part, rate, [views[i].band for i in used], highest, length)
        peaks = np.concatenate([view.peaks(i) for i, view in zip(used, own, strict=True)])
        peaks, found = peaks[peaks["evidence"] > 0.8 * CLEAR], []
        for line, whole in strongest:
            reach = min(0.02 * whole["frequency"] + own[0].bin_Hz / 2, 0.4 * abs(estimate.speeds[0]))
            near = peaks[
                (peaks["view"] == whole["view"]) & (np.abs(peaks["frequency"] - whole["frequency"]) < reach)
            ]
            found += [(line, near[np.argmax(near["power"])])] if len(near) else []
        if any(line.family != "shaft" for line, _ in found):
            # A ring that does not show in this part keeps its speed.
            shows = any(line.family == "shaft" for line, _ in found)
            standard_errors = np.abs(estimate.speeds) * [0.2, *[NOMINAL_ERROR * shows] * 2]
            speeds, covariance, _ = fit_speeds(found, estimate.speeds, standard_errors)
            row[1:] = abs(speeds[0]), math.sqrt(covariance[0, 0])
    return rows


def _result(
    estimate: SpeedEstimate, bearing: Bearing, course: Array, span: tuple[float, float], notes: list[str]
) -> VibrationSpeed:
    speeds, covariance = estimate.speeds, estimate.covariance
    cage, rolling = abs(float(speeds[0])), float(bearing.rolling_shares @ speeds)
    seen = course[np.isfinite(course[:, 1])]
    wander = 0.0
    if len(seen) > 1:
        wander = math.sqrt(max(seen[:, 1].var(ddof=1) - np.mean(seen[:, 2] ** 2), 0) / len(seen))
        # A peak shows where the speed stayed longest, which need not be its mean.
        if len(seen) == len(course) and seen[:, 1].std() > 3 * seen[:, 2].mean():
            wander = max(wander, abs(seen[:, 1].mean() - cage) / 2)
            cage = float(seen[:, 1].mean())
    if len(seen) < max(2, len(course) / 2 + 0.5) and not bearing.rolls(speeds):
        wander = max(wander, _UNSEEN_WANDER * cage)
    error = math.hypot(math.sqrt(covariance[0, 0]), wander)
    if len(seen) < 2:
        seen = np.array([[0, cage, error], [1, cage, error]])
    slopes = np.array([1, 0, 0]) / speeds[0] - bearing.rolling_shares / rolling
    slip_error = cage / abs(rolling) * math.sqrt(slopes @ covariance @ slopes + (wander / cage) ** 2)
    steady = bool(np.max(seen[:, 1] - 2 * seen[:, 2]) - np.min(seen[:, 1] + 2 * seen[:, 2]) < 0.01 * cage)
    slip = 100 * (1 - cage / abs(rolling))
    notes = [*notes, *_cautions(estimate, bearing, slip)]
    if not steady:
        notes.append(
            f"The speed is not steady: it ranges from {60 * seen[:, 1].min():.0f} to {60 * seen[:, 1].max():.0f} "
            "r/min. The figure given is its mean."
        )
    low, high = min((cage, *estimate.rivals)) - 2 * error, max((cage, *estimate.rivals)) + 2 * error
    if estimate.rivals:
        error = (high - low) / 4
        slip_error = math.hypot(slip_error, error / rolling)
    lines = sorted(estimate.found, key=lambda pair: pair[1]["frequency"])
    return VibrationSpeed(
        cage_speed_rpm=60 * cage,
        uncertainty_rpm=60 * error,
        ci95_rpm=(60 * low, 60 * high),
        method="vibration",
        turns=cage * (span[1] - span[0]),
        span_s=span,
        steady=steady,
        alias_limit_rpm=None,
        time_s=span[0] + seen[:, 0] * (span[1] - span[0]),
        speed_rpm=60 * seen[:, 1],
        speed_uncertainty_rpm=60 * seen[:, 2],
        warnings=tuple(notes),
        shaft_speed_rpm=60 * abs(float(speeds[bearing.turning])),
        shaft_uncertainty_rpm=60 * math.sqrt(covariance[bearing.turning, bearing.turning]),
        cage_slip_pct=slip,
        slip_uncertainty_pct=100 * slip_error,
        lines=tuple(
            {"family": a.family, "order": a.order, "frequency_Hz": float(b["frequency"])} for a, b in lines
        ),
        rivals_rpm=tuple(60 * float(rival) for rival in estimate.rivals),
    )


def _cautions(estimate: SpeedEstimate, bearing: Bearing, slip_pct: float) -> list[str]:
    notes = []
    if not estimate.has_shaft:
        notes.append(
            f"No line of the shaft was found within {100 * SHAFT_RANGE:g} % of {60 * bearing.shaft:.6g} r/min. The "
            f"slip rests on that speed, which is taken to be good to {100 * NOMINAL_ERROR:g} %."
        )
    elif abs(apart := abs(estimate.speeds[bearing.turning]) / bearing.shaft - 1) > 2.5 * NOMINAL_ERROR:
        notes.append(
            f"The lines that were taken for the shaft's lie {100 * apart:+.2g} % from {60 * bearing.shaft:.6g} r/min. "
            "If the shaft cannot be that far off, they are something else, and the cage speed is uncertain too."
        )
    if len(estimate.of_cage) == 1:
        line, peak = estimate.of_cage[0]
        notes.append(
            f"The speed rests on one line, at {peak['frequency']:.5g} Hz, which was taken for the {line.family}. "
            "Make sure that nothing else on the rig runs at that frequency."
        )
    if estimate.family == SPIN:
        notes.append(
            "The speed rests on the spin of a defective roller. If that roller slides, the speed is off by as much."
        )
    if estimate.rivals:
        others = " or ".join(f"{60 * rival:.5g}" for rival in estimate.rivals)
        notes.append(
            f"The lines also fit a cage at {others} r/min, so the interval is wide. Check the plot. If the shaft "
            "has another bearing, give its case file with --other-bearing."
        )
    if slip_pct < -1.5:
        notes.append(
            f"The cage outruns pure rolling by {-slip_pct:.2g} %. Check the geometry. In a ball bearing, an axial "
            "load has this effect."
        )
    return notes
