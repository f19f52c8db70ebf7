"""The one range to which each clearance of an assembled bearing is inspected."""

import math

from bearinglab.standards.interval import Interval
from bearinglab.tolerance import Drawing
from bearinglab.tolerance.service import change_ranges

_MICROMETRE = 0.001
# The gauge maker's rule: a gauge resolves a tenth of the tolerance, and need resolve no more.
_STEPS = 10


def inspection_range(drawing: Drawing, name: str, gauge_step_mm: float) -> Interval:
    """Unmounted, in mm, and rounded inward to what a gauge reads.

    Where a chain does not close, it is the part of the range as made that runs within the window at the middle of
    the fits and temperatures: a bearing outside it is more likely bad than good. It is the whole range as made if
    the chain closes, the bearing is from stock, or service alone scatters more than the window, which no gauge mends.
    """
    closure = drawing.clearances[name]
    ranges = [closure.made]
    from_stock = drawing.stock and name == "radial"
    if not closure.closes and not from_stock and closure.change.width < closure.window.width:
        services = drawing.services if closure.at_every_point or not drawing.own else [drawing.own]
        changes = [change_ranges([service])[name].middle for service in services]
        low, high = closure.window.min - min(changes), closure.window.max - max(changes)
        ranges.insert(0, Interval(max(low, closure.made.min), min(high, closure.made.max)))
    for ends in ranges:
        rounded = readable(ends, gauge_step_mm)
        if rounded.min < rounded.max:
            return rounded
    return closure.made


def needs_gauging(drawing: Drawing, name: str, accepted: Interval) -> bool:
    """Whether parts within their limits can make a bearing that is outside the range by more than its rounding."""
    closure = drawing.clearances[name]
    return not closure.closes and closure.made.width - accepted.width > _MICROMETRE + 1e-9


def readable(ends: Interval, gauge_step_mm: float) -> Interval:
    """Rounded inward to the micrometre, or to the gauge's step if that is coarser or the range is narrow."""
    step = max(gauge_step_mm, _MICROMETRE) if ends.width >= _STEPS * _MICROMETRE else gauge_step_mm
    low, high = math.ceil(ends.min / step - 1e-6), math.floor(ends.max / step + 1e-6)
    return Interval(round(low * step, 9), round(high * step, 9))
