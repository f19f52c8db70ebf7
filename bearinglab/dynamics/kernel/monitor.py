"""What is kept of each accepted step: integrals, extremes, and samples for the history."""

import math
from enum import IntEnum

from bearinglab.dynamics.kernel.arrays import (
    INTEGRALS,
    Array,
    Out,
    Parameters,
    Probe,
    Roller,
    probe_at,
    state_at,
)
from bearinglab.dynamics.kernel.compiler import inlined
from bearinglab.dynamics.kernel.packs import LANES, absolute, largest, load, maximum, pack
from bearinglab.dynamics.kernel.stepper import STAGES, WEIGHTS


class Extreme(IntEnum):
    """Extremes since the caller last cleared them. An outer slot follows its inner one."""

    POCKET_FORCE = 0
    LAND_FORCE = 1
    ROLLER_LOAD = 2
    TILT = 3
    SKEW = 4
    FLANGE_LOAD = 5
    SMEARING = 6
    INNER_SLICE_LOAD = 7
    OUTER_SLICE_LOAD = 8
    INNER_THINNESS = 9  # load^(3/16) / speed, which is largest where the film is least
    OUTER_THINNESS = 10
    INNER_THIN_LOAD = 11
    OUTER_THIN_LOAD = 12
    INNER_THIN_SPEED = 13
    OUTER_THIN_SPEED = 14
    WHIRL_ANGLE = 15  # a sum


@inlined
def integrate_outputs(h: float, out: Array, integrals: Array) -> None:
    """Quadrature with the step's own weights, so that energies are as accurate as the motion.

    The cage's centre takes the trapezoid instead. On a thin land film its inner stages overshoot, and one
    weight is negative, which could make a variance negative.
    """
    for stage in range(len(WEIGHTS)):
        weight = h * WEIGHTS[stage]
        for i in range(Out.CENTRE_SPEED.value):
            integrals[i] += weight * out[stage, i]
    for i in range(Out.CENTRE_SPEED.value, INTEGRALS):
        integrals[i] += 0.5 * h * (out[0, i] + out[STAGES - 1, i])


@inlined
def _largest(values: Array, start: int, count: int) -> float:
    """The largest magnitude of `count` values."""
    so_far = pack(0.0)
    for j in range(0, count, LANES):
        so_far = maximum(so_far, absolute(load(values, start + min(j, count - LANES))))
    return largest(so_far)


@inlined
def pocket_force(p: Parameters, out: Array) -> float:
    """The largest of all rollers."""
    return _largest(out, probe_at(p, Probe.POCKET_FORCE.value), p.rollers)


@inlined
def may_hide_a_peak(p: Parameters, out: Array, record: float) -> bool:
    """Whether the pocket force changed fast within a step, and came near the largest so far."""
    low, high = math.inf, 0.0
    for stage in (0, 2, 3, STAGES - 1):
        force = pocket_force(p, out[stage])
        low, high = min(low, force), max(high, force)
    return high > 0.7 * record and low < 0.98 * high


@inlined
def summit(earlier: float, middle: float, later: float) -> float:
    """The top of a parabola through three evenly spaced samples around a peak; else the middle one."""
    if middle > max(earlier, later) and min(earlier, later) > 0.5 * middle:
        return middle + (later - earlier) ** 2 / (8.0 * (2.0 * middle - earlier - later))
    return middle


@inlined
def raise_extreme(extremes: Array, moments: Array, slot: int, value: float, t: float) -> None:
    if value > extremes[slot]:
        extremes[slot], moments[slot] = value, t


@inlined
def update_extremes(
    p: Parameters, t: float, y: Array, before: Array, after: Array, extremes: Array, moments: Array
) -> None:
    """Update the extremes and their times, with the states `y` at t and the outputs at both ends of a step."""
    for slot, value in (
        (Extreme.POCKET_FORCE.value, pocket_force(p, after)),
        (Extreme.LAND_FORCE.value, after[Out.LAND_FORCE]),
        (Extreme.ROLLER_LOAD.value, _largest(after, probe_at(p, Probe.INNER_LOAD.value), 2 * p.rollers)),
        (Extreme.TILT.value, _largest(y, state_at(p, Roller.TILT.value), p.rollers)),
        (Extreme.SKEW.value, _largest(y, state_at(p, Roller.SKEW.value), p.rollers)),
        (
            Extreme.FLANGE_LOAD.value,
            _largest(after, probe_at(p, Probe.INNER_FLANGE_LOAD.value), 2 * p.rollers),
        ),
        (Extreme.SMEARING.value, _largest(after, probe_at(p, Probe.INNER_SMEARING.value), 2 * p.rollers)),
    ):
        raise_extreme(extremes, moments, slot, value, t)

    for ring in range(2):
        row, roller = probe_at(p, Probe.INNER_SLICE_LOAD.value + ring), 0
        most = _largest(after, row, p.rollers)
        while roller < p.rollers - 1 and after[row + roller] < most:
            roller += 1
        speed = abs(after[probe_at(p, Probe.INNER_ENTRAINMENT.value + ring) + roller])
        raise_extreme(extremes, moments, Extreme.INNER_SLICE_LOAD.value + ring, most, t)
        thinness = math.sqrt(math.sqrt(math.sqrt(most * math.sqrt(most)))) / (speed + 1e-12)
        if thinness > extremes[Extreme.INNER_THINNESS.value + ring]:
            extremes[Extreme.INNER_THINNESS.value + ring] = thinness
            extremes[Extreme.INNER_THIN_LOAD.value + ring] = most
            extremes[Extreme.INNER_THIN_SPEED.value + ring] = speed

    x0, y0, x1, y1 = before[Out.CENTRE_X], before[Out.CENTRE_Y], after[Out.CENTRE_X], after[Out.CENTRE_Y]
    extremes[Extreme.WHIRL_ANGLE] += math.atan2(x0 * y1 - y0 * x1, x0 * x1 + y0 * y1)


@inlined
def interpolate(share: float, h: float, y: Array, new: Array, k: Array, between: Array) -> None:
    """The states at `share` of the way through a step, by the cubic through its ends and their rates."""
    for i in range(len(y)):
        change = new[i] - y[i]
        bulge = (1.0 - share) * (h * k[0, i] - change) - share * (h * k[STAGES - 1, i] - change)
        between[i] = y[i] + share * (change + (1.0 - share) * bulge)


@inlined
def hold_peaks(p: Parameters, after: Array, peaks: Array) -> None:
    """An impact is shorter than the time between samples, so each sample keeps the peak since the last."""
    for j in range(len(peaks)):
        peaks[j] = max(peaks[j], after[probe_at(p, Probe.POCKET_FORCE.value) + j])
