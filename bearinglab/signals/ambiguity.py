"""A speed checked against its signal: would another speed explain the same samples?"""

import math

import numpy as np
from scipy.integrate import cumulative_trapezoid

from bearinglab.signals.phase import Array, Rate
from bearinglab.signals.waves import fit_wave

_MOST_CYCLES, _MOST_SAMPLES = 96, 20_000
_LONGEST_PATTERN = 8  # cycles
_RIVALS = (1 / 2, 1 / 3, 1 / 4, 2, 3, 4)


def check_against_signal(time: Array, values: Array | None, rate: Rate, pulses_per_turn: int) -> list[str]:
    """Warnings for a harmonic that was taken for the rotation, and for sampling that keeps step with it."""
    start = max(rate.span[0], rate.time[0] - 1 / rate.mean)
    first, last = np.searchsorted(time, [start, min(rate.span[1], start + _MOST_CYCLES / rate.mean)])
    if last - first < 12:
        return []
    time, values = _averaged(time[first:last], None if values is None else values[first:last])
    cycles = cumulative_trapezoid(np.interp(time, rate.time, rate.course), time, initial=0)
    rpm, notes = 60 * rate.mean / pulses_per_turn, []
    if values is not None and (ratio := _rival(time, values, cycles)):
        notes.append(
            f"The samples are unevenly spaced, and a speed of {rpm * ratio:.5g} r/min fits them as well. "
            "Sample at an even rate."
        )
    elif length := _pattern_length(cycles, values, pulses_per_turn):
        notes.append(
            f"The signal repeats only after {length} pulses or waves, so this speed may be a harmonic. If they "
            f"make one turn, the cage runs at {60 * rate.mean / length:.5g} r/min: give --pulses-per-turn {length}."
        )
    return notes


def _averaged(time: Array, values: Array | None) -> tuple[Array, Array | None]:
    if values is None or (group := len(time) // _MOST_SAMPLES) < 2:
        return time, values
    used = len(time) // group * group
    return time[:used].reshape(-1, group).mean(axis=1), values[:used].reshape(
        -1, group, values.shape[1]
    ).mean(axis=1)


def _rival(time: Array, values: Array, cycles: Array) -> float | None:
    """A multiple of the speed whose sinusoid passes through unevenly spaced samples as closely."""
    steps = np.diff(time)
    if np.quantile(steps, 0.9) < 1.5 * np.quantile(steps, 0.1):
        return None
    own = fit_wave(time, values, cycles, trim=False).share
    shares = {ratio: fit_wave(time, values, ratio * cycles, trim=False).share for ratio in _RIVALS}
    return next((ratio for ratio, share in shares.items() if share > max(0.9 * own, 0.4)), None)


def _pattern_length(cycles: Array, values: Array | None, pulses_per_turn: int) -> int | None:
    """The cycles after which the signal truly repeats, if they are more than one turn is said to have."""
    window = np.sin(np.pi * cycles / cycles[-1]) ** 2
    if values is None:
        rest, size = np.ones((len(cycles), 1)), window.sum()
    else:
        # Uneven sampling would spread the cycle's own harmonics and the drift over all orders.
        angles = 2 * np.pi * np.outer(cycles, [1, 2, 3])
        known = np.column_stack([np.cos(angles), np.sin(angles), np.vander(cycles / cycles[-1], 5)])
        solution = np.linalg.lstsq(known, values, rcond=1e-6)[0]
        rest, size = values - known @ solution, np.linalg.norm(solution[[0, 3]]) * window.sum() / 2

    def amplitude(order: float) -> float:
        return float(np.linalg.norm((window * np.exp(-2j * np.pi * order * cycles)) @ rest))

    floor = np.median([amplitude(order) for order in np.linspace(0.07, 0.93, 24)])
    found = {
        length: amplitude(1 / length)
        for length in range(2 * pulses_per_turn, _LONGEST_PATTERN + 1, pulses_per_turn)
        if cycles[-1] > 4 * length
    }
    # A line between two orders, such as hum, is not the cage's: the peak must stand at the order itself.
    aside = 0.5 / cycles[-1]
    lengths = [
        length
        for length, height in found.items()
        if height > max(5 * floor, 0.1 * size, amplitude(1 / length - aside), amplitude(1 / length + aside))
    ]
    whole = math.lcm(*lengths)
    return (
        None if not lengths else whole if whole <= _LONGEST_PATTERN else max(lengths, key=found.__getitem__)
    )
