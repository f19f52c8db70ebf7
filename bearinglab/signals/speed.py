"""Cage speed from a marker's track or a probe's pulses."""

from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from bearinglab.errors import ComputationError, InputError
from bearinglab.signals.ambiguity import check_against_signal
from bearinglab.signals.phase import Array, Rate, fit_rate
from bearinglab.signals.pulses import Count, count_pulses, find_pulses, listed_edges
from bearinglab.signals.waves import (
    find_seed,
    follow_wave,
    refine_frequency,
    without_glitches,
    without_placeholders,
    without_wave,
)

FEW_TURNS = 10
_FEW_SAMPLES_PER_CYCLE = 4
_LEAST_SAMPLES = 12
_LARGE_RELATIVE_ERROR = 0.02


@dataclass(frozen=True)
class CageSpeed:
    """The mean speed over a record with its standard uncertainty, and the speed against time."""

    cage_speed_rpm: float
    uncertainty_rpm: float
    ci95_rpm: tuple[float, float]
    method: Literal["wave", "pulses", "vibration"]
    turns: float
    span_s: tuple[float, float]
    steady: bool
    alias_limit_rpm: float | None
    time_s: Array
    speed_rpm: Array
    speed_uncertainty_rpm: Array
    warnings: tuple[str, ...]

    def as_dict(self) -> dict[str, Any]:
        """The fields of `bearinglab cage-speed --json`."""
        history = {name: getattr(self, name) for name in ("time_s", "speed_rpm", "speed_uncertainty_rpm")}
        return {name: value for name, value in vars(self).items() if name not in history} | {
            "uncertainty_pct": 100 * self.uncertainty_rpm / self.cage_speed_rpm,
            "history": history,
        }


def measure_cage_speed(
    time_s: ArrayLike,
    signal: ArrayLike | None = None,
    *,
    pulses_per_turn: int = 1,
    shaft_speed_rpm: float | None = None,
) -> CageSpeed:
    """Cage speed from a sampled signal, or with no signal from the times of the pulses themselves.

    `signal` is one coordinate of a marker, two as columns, or a probe's output. NaN marks a lost sample.
    A signal with a row only where its level changes is taken as a list of edges.
    `shaft_speed_rpm` bounds the cage's speed, which lets aliasing be recognised.

    Parameters
    ----------
    time_s : array_like
        The time of each sample, or of each pulse, in s.
    signal : array_like, optional
        The samples, in any unit.
    pulses_per_turn : int
        Pulses or waves in one turn of the cage.
    shaft_speed_rpm : float, optional
        The speed of the shaft, in r/min.

    Returns
    -------
    CageSpeed
        The mean speed and its standard uncertainty, in r/min, and the speed against time.
    """
    if not 1 <= pulses_per_turn <= 10_000 or pulses_per_turn % 1:
        raise InputError(f"pulses per turn: must be a whole number from 1 to 10,000, not {pulses_per_turn}.")
    if shaft_speed_rpm is not None and not 0 < abs(shaft_speed_rpm) <= 1e6:
        raise InputError(f"shaft speed: must be above 0 and at most 1,000,000 r/min, not {shaft_speed_rpm}.")
    start, time, values = prepared(time_s, signal)
    if (
        values is not None
        and values.shape[1] == 1
        and (edges := listed_edges(time, values[:, 0])) is not None
    ):
        start, time, values = prepared(start + edges, None)
    step = 0.0 if values is None else float(np.median(np.diff(time)))
    to_rpm = 60 / pulses_per_turn
    method, rate, notes = _rate_of(time, values, step, to_rpm)
    notes += check_against_signal(time, values, rate, pulses_per_turn)

    speed, half_width = float(rate.mean * to_rpm), float(rate.half_width * to_rpm)
    change = float(np.max(rate.course - 2 * rate.course_error) - np.min(rate.course + 2 * rate.course_error))
    result = CageSpeed(
        cage_speed_rpm=speed,
        uncertainty_rpm=float(rate.error * to_rpm),
        ci95_rpm=(speed - half_width, speed + half_width),
        method=method,
        turns=float(rate.cycles / pulses_per_turn),
        span_s=(float(start + rate.span[0]), float(start + rate.span[1])),
        steady=bool(change < 0.01 * rate.mean),
        alias_limit_rpm=to_rpm / (2 * step) if step else None,
        time_s=rate.time + start,
        speed_rpm=rate.course * to_rpm,
        speed_uncertainty_rpm=rate.course_error * to_rpm,
        warnings=(),
    )
    return replace(result, warnings=(*notes, *_cautions(result, shaft_speed_rpm)))


def prepared(time_s: ArrayLike, signal: ArrayLike | None) -> tuple[float, Array, Array | None]:
    """The first time, times from it, and the signal as columns of order one, all without lost samples."""
    time = np.asarray(time_s, dtype=float)
    values = np.zeros(time.shape) if signal is None else np.asarray(signal, dtype=float)
    values = values[:, None] if values.ndim == 1 else values
    if time.ndim != 1 or values.ndim != 2 or values.shape not in ((len(time), 1), (len(time), 2)):
        raise InputError(f"The signal must have one or two columns and a row for each of {time.size} times.")
    keep = np.isfinite(time) & np.isfinite(values).all(axis=1)
    time, values = time[keep], values[keep]
    least = 3 if signal is None else _LEAST_SAMPLES
    if len(time) < least:
        raise InputError(f"The record has {len(time)} usable rows. It needs at least {least}.")
    if np.any(np.diff(time) <= 0):
        raise InputError(f"Time must increase, but does not after {time[np.argmax(np.diff(time) <= 0)]:g} s.")
    if not 1e-9 < time[-1] - time[0] < 1e9:
        raise InputError(f"The record lasts {time[-1] - time[0]:g} s. Check the unit of time.")
    values = values / (np.abs(values).max() or 1.0)
    values = values - np.median(values, axis=0)
    return time[0], time - time[0], None if signal is None else values / (np.abs(values).max() or 1.0)


def _rate_of(
    time: Array, values: Array | None, step: float, to_rpm: float
) -> tuple[Literal["wave", "pulses"], Rate, list[str]]:
    if values is None:
        if (listed := count_pulses(time)).merit <= 0:
            raise ComputationError(
                "The pulses come at no regular pace. Check the column, and the trigger level."
            )
        return "pulses", *_pulse_rate(listed, time, step)
    single, seen = values.shape[1] == 1, without_placeholders(time, values)
    count = find_pulses(time, values[:, 0]) if single else None
    # Placeholders can pass for pulses, and the flat level of a square wave for placeholders: try both readings.
    wave = _wave_rate(*without_glitches(*seen)) if len(seen[0]) < len(time) else None
    if not (wave or count):
        wave = _wave_rate(*without_glitches(time, values))
        count = _pulses_on_wave(time, values, wave.mean) if wave and single else None
    if count and (wave is None or count.merit >= max(0.7 * count.used, 5)):
        rate, notes = _pulse_rate(count, time, step)
        if wave is None:
            return "pulses", rate, notes
        if abs(rate.mean / wave.mean - 1) > 0.05:
            note = (
                f"The pulses ride on a wave of {wave.mean:.5g} Hz, which was taken for hum or runout. If that wave "
                f"is the cage's, its speed is {wave.mean * to_rpm:.5g} r/min: leave the cells of lost frames empty."
            )
            return "pulses", rate, [note, *notes]
    if wave is None:
        raise ComputationError(
            "No rotation was found in the signal. Check the column, record at least two turns, and sample at "
            f"least {_FEW_SAMPLES_PER_CYCLE} times a turn or pulse: a slower rate causes aliasing. "
            "For an accelerometer, use --vibration."
        )
    return "wave", wave, _coverage(wave, time)


def _pulse_rate(count: Count, time: Array, step: float) -> tuple[Rate, list[str]]:
    rate = fit_rate(count.stretches, time[-1])
    # A clock that beats slowly against the pulses errs the same way for many of them.
    floor = rate.mean**2 * step / np.sqrt(12) / rate.cycles
    rate = replace(rate, error=max(rate.error, floor), half_width=max(rate.half_width, 1.96 * floor))
    return rate, _coverage(rate, time) + _miscounts(count, rate, time, step)


def _pulses_on_wave(time: Array, values: Array, frequency: float) -> Count | None:
    """Pulses that are taller than the wave which hid them."""
    rest, amplitude = without_wave(time, values, frequency)
    count = find_pulses(time, rest)
    if count is None:
        return None
    at = np.concatenate([stretch.time for stretch in count.stretches])
    return count if abs(np.median(np.interp(at, time, rest)) - np.median(rest)) > amplitude else None


def _wave_rate(time: Array, values: Array) -> Rate | None:
    seed = find_seed(time, values) if len(time) >= _LEAST_SAMPLES else None
    if seed is None:
        return None
    whole = seed.stop - seed.start == len(time)
    turns = seed.frequency * (time[-1] - time[0])
    stretches = [] if whole and (turns < 5 or len(time) < 48) else follow_wave(time, values, seed)
    if stretches:
        rate = fit_rate(stretches, time[-1])
        # Each point stands for a block, so half a block lies beyond the first and the last.
        ends = sum((s.cycles[-1] - s.cycles[0]) / (len(s.cycles) - 1) for s in stretches)
        return replace(rate, cycles=rate.cycles + ends) if rate.mean > 0 else None
    if not whole:
        return None
    frequency, error = refine_frequency(time, values, seed.frequency)
    both = np.ones(2)
    return Rate(
        frequency, error, 2.1 * error, time[[0, -1]], frequency * both, error * both, turns, (0, time[-1])
    )


def _coverage(rate: Rate, time: Array) -> list[str]:
    steps = np.diff(time)
    recorded = float(steps[steps * rate.mean < 4].sum())
    share = rate.cycles / rate.mean / recorded if recorded else 1.0
    if share > 0.7 or recorded * rate.mean - rate.cycles < 3:
        return []
    return [
        f"The rotation could be followed through only {share:.0%} of the record; the speed is of that part."
    ]


def _miscounts(count: Count, rate: Rate, time: Array, step: float) -> list[str]:
    steps = np.diff(time)
    unrecorded = np.ceil(rate.mean * steps[steps > 10 * step]).sum() if step else 0
    notes = []
    if count.echoes > 0.3 * count.used:
        notes.append(
            f"{count.echoes} pulses came right after another, and were taken for its bounce or ringing. "
            "Count each burst as one in the pulses per turn. For an accelerometer, use --vibration."
        )
    if max(count.lost - unrecorded, 0) + count.stray > 0.1 * count.used:
        notes.append(
            f"Beside {count.used} good pulses, {count.lost} were missing and {count.stray} out of step. Check the "
            "probe, and that the marks are evenly spaced. Pulses shorter than the sampling step get lost, and "
            "aliasing may follow: sample faster."
        )
    return notes


def _impossible(share: float) -> str:
    """What is wrong with this share of the shaft's speed. A cage that rolls has (1 - d / D) / 2 of it."""
    if share > 0.98:
        return "is no slower than the shaft"
    if share > 0.5:
        return "has over half the shaft's speed, which it can have only if the outer ring turns"
    return "has under a twentieth of the shaft's speed, as if it had stalled" if share < 0.05 else ""


def _cautions(result: CageSpeed, shaft_speed_rpm: float | None) -> list[str]:
    notes, fastest, limit = [], float(result.speed_rpm.max()), result.alias_limit_rpm
    shaft = abs(shaft_speed_rpm or 0.0)
    if result.turns < FEW_TURNS - 0.5:
        notes.append(f"Too few turns: {result.turns:.1f}. Record at least {FEW_TURNS}, and better 30.")
    if (relative_error := result.uncertainty_rpm / result.cage_speed_rpm) > _LARGE_RELATIVE_ERROR:
        notes.append(
            f"The speed is uncertain by {100 * relative_error:.2g} %, so the signal may show no rotation. "
            "Check the column."
        )
    if limit and (2 * limit < _FEW_SAMPLES_PER_CYCLE * fastest or 2 * limit - fastest < shaft):
        twins = (2 * limit - result.cage_speed_rpm, 2 * limit + result.cage_speed_rpm)
        notes.append(
            f"Risk of aliasing: this sampling rate shows speeds only up to {limit:.0f} r/min, and a cage at "
            f"{twins[0]:.0f} or {twins[1]:.0f} r/min would give the same record. Sample at least "
            f"{_FEW_SAMPLES_PER_CYCLE} times a turn or pulse."
        )
    if shaft and (problem := _impossible(result.cage_speed_rpm / shaft)):
        notes.append(
            f"The cage {problem}: the shaft turns at {shaft:g} r/min. Check the pulses per turn, the unit "
            "of time, and that the signal is the cage's. For an accelerometer, use --vibration."
        )
    if not result.steady:
        notes.append(
            f"The speed is not steady: it ranges from {result.speed_rpm.min():.0f} to {fastest:.0f} r/min. "
            f"The figure given is its mean from {result.span_s[0]:.4g} to {result.span_s[1]:.4g} s."
        )
    return notes
