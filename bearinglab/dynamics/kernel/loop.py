"""The time loop."""

import math
from enum import IntEnum
from typing import NamedTuple

from bearinglab.dynamics.kernel.arrays import Array, Body, Constants, Parameters
from bearinglab.dynamics.kernel.compiler import entry_point, inlined
from bearinglab.dynamics.kernel.equations import derivatives
from bearinglab.dynamics.kernel.monitor import (
    Extreme,
    hold_peaks,
    integrate_outputs,
    interpolate,
    may_hide_a_peak,
    pocket_force,
    raise_extreme,
    summit,
    update_extremes,
)
from bearinglab.dynamics.kernel.stepper import STAGES, growth, stepper_for

_step = stepper_for(derivatives)
_PEAK_SAMPLES = 5


class Clock(IntEnum):
    TIME = 0
    STEP = 1
    LAST_ERROR = 2
    ACCEPTED = 3
    REJECTED = 4
    SAMPLES_TAKEN = 5
    FIRST_SAMPLE = 6
    SAMPLE_SPACING = 7


class Workspace(NamedTuple):
    """All that the loop reads and writes, so that it allocates nothing and can be left and re-entered."""

    clock: Array
    y: Array
    limits: Array  # of each state's error in one step
    new: Array
    k: Array  # stage, state; row 0 is at the present time
    out: Array  # stage, output
    between: Array  # states and then outputs, within a step
    between_rates: Array
    integrals: Array
    extremes: Array
    moments: Array  # the times of the extremes
    samples: Array  # sample, states and then outputs; the newest overwrites the oldest
    peaks: Array  # sample, the rows of the held probes


@inlined
def _look_within(t: float, h: float, share: float, constants: Constants, w: Workspace, row: Array) -> None:
    """Fill `row` with the states and outputs at `share` of the way through a step."""
    y, out = row[: len(w.y)], row[len(w.y) :]
    interpolate(share, h, w.y, w.new, w.k, y)
    derivatives(t + share * h, y, *constants, w.between_rates, out)


@inlined
def _seek_peak(p: Parameters, t: float, h: float, constants: Constants, w: Workspace) -> None:
    """A gentle impact takes only a few steps, and none ends on its peak."""
    earlier, middle = 0.0, pocket_force(p, w.out[0])
    for i in range(1, _PEAK_SAMPLES + 1):
        _look_within(t, h, i / _PEAK_SAMPLES, constants, w, w.between)
        later = pocket_force(p, w.between[len(w.y) :])
        raise_extreme(w.extremes, w.moments, Extreme.POCKET_FORCE.value, summit(earlier, middle, later), t)
        earlier, middle = middle, later
        if len(w.samples):
            next_sample = int(w.clock[Clock.SAMPLES_TAKEN]) % len(w.samples)
            hold_peaks(p, w.between[len(w.y) :], w.peaks[next_sample])


@inlined
def _sample(p: Parameters, t: float, h: float, constants: Constants, w: Workspace) -> None:
    taken, room = int(w.clock[Clock.SAMPLES_TAKEN]), len(w.samples)
    first, spacing = w.clock[Clock.FIRST_SAMPLE], w.clock[Clock.SAMPLE_SPACING]
    while first + taken * spacing <= t + h:
        _look_within(t, h, (first + taken * spacing - t) / h, constants, w, w.samples[taken % room])
        hold_peaks(p, w.samples[taken % room][len(w.y) :], w.peaks[taken % room])
        taken += 1
        for j in range(w.peaks.shape[1]):
            w.peaks[taken % room, j] = 0.0
    hold_peaks(p, w.out[STAGES - 1], w.peaks[taken % room])
    w.clock[Clock.SAMPLES_TAKEN] = taken


@inlined
def _accept(w: Workspace) -> None:
    for i in range(len(w.y)):
        # A motion that dies away must not reach subnormal numbers, on which many processors crawl.
        w.y[i] = w.new[i] if abs(w.new[i]) > 1e-60 else 0.0
        w.k[0, i] = w.k[STAGES - 1, i]
    for i in range(w.out.shape[1]):
        w.out[0, i] = w.out[STAGES - 1, i]
    if abs(w.y[Body.CAGE_ANGLE]) > math.pi:
        w.y[Body.CAGE_ANGLE] -= math.copysign(2.0 * math.pi, w.y[Body.CAGE_ANGLE])


@entry_point
def advance(
    until: float, attempts: int, record: Array, slices: Array, parts: Array, duty: Array, w: Workspace
) -> None:
    """Integrate up to the time `until`, or for `attempts` steps if that comes first.

    Row 0 of `w.k` and `w.out` must hold the rates and outputs at the start.
    """
    p: Parameters = record[0]
    clock, constants = w.clock, (record, slices, parts, duty)
    for _ in range(attempts):
        t = clock[Clock.TIME]
        if t >= until:
            return
        arrives = clock[Clock.STEP] >= until - t
        h = until - t if arrives else clock[Clock.STEP]
        error = _step(t, h, w.y, constants, w.limits, w.k, w.out, w.new)
        if not error <= 1.0:
            clock[Clock.REJECTED] += 1.0
            clock[Clock.STEP] = h * growth(error, 1.0)
            continue
        integrate_outputs(h, w.out, w.integrals)
        if may_hide_a_peak(p, w.out, w.extremes[Extreme.POCKET_FORCE]):
            _seek_peak(p, t, h, constants, w)
        update_extremes(p, t + h, w.new, w.out[0], w.out[STAGES - 1], w.extremes, w.moments)
        if len(w.samples):
            _sample(p, t, h, constants, w)
        _accept(w)
        clock[Clock.ACCEPTED] += 1.0
        clock[Clock.TIME] = until if arrives else t + h
        # A step that was cut short says little about the next one.
        if not arrives:
            clock[Clock.STEP] = h * growth(error, clock[Clock.LAST_ERROR])
            clock[Clock.LAST_ERROR] = error
