"""Means over each revolution of a run, and whether the cage's speed has settled."""

import math

import numpy as np

from bearinglab.dynamics.kernel.arrays import INTEGRALS, Array

_MOST_POINTS = 2048
# A cage has settled if its slip would move by less than this, in percentage points plus a share of
# the slip, over the measured window or 100 revolutions, whichever is longer.
_ALLOWED_DRIFT, _ALLOWED_SHARE, _HORIZON = 0.3, 0.02, 100.0


class Trend:
    """Integrals over successive spans of time. Neighbours merge in a long run, so memory stays bounded."""

    def __init__(self) -> None:
        self._times, self._totals = [0.0], [np.zeros(INTEGRALS)]
        self._stride, self._count = 1, 0

    def add(self, time: float, integrals: Array) -> None:
        """Note the integrals over the span that ends at `time`."""
        total = self._totals[-1] + integrals
        if self._count % self._stride:
            self._times[-1], self._totals[-1] = time, total
        else:
            if len(self._times) > _MOST_POINTS:
                self._times, self._totals = self._times[::2], self._totals[::2]
                self._stride *= 2
            self._times.append(time)
            self._totals.append(total)
        self._count += 1

    def means(self) -> tuple[Array, Array]:
        """The middle of each span, and the mean of each integrated output over it."""
        times = np.array(self._times)
        return (times[1:] + times[:-1]) / 2, np.diff(self._totals, axis=0) / np.diff(times)[:, None]


def revolutions_to_settle(revolutions: Array, slip_pct: Array, first: int = 0) -> float | None:
    """None if the slip has settled from point `first` on; otherwise about how many revolutions it needs."""
    last = float(revolutions[-1])
    allowed = _ALLOWED_DRIFT + _ALLOWED_SHARE * abs(slip_pct[first:].mean())
    # A wander within a short window is no drift unless the revolutions before it show it too.
    earlier = min(first, int(np.searchsorted(revolutions, last - _HORIZON)))
    if not all(_drifts(revolutions[start:], slip_pct[start:], allowed) for start in (first, earlier)):
        return None

    # An exponential through the means of three equal parts tells how long the rest takes.
    first = min(first, len(slip_pct) // 2)
    early, middle, late = (part.mean() for part in np.array_split(slip_pct[first:], 3))
    decay = (late - middle) / (middle - early) if middle != early else 1.0
    if not 0 < decay < 0.97:
        return _round_up(4 * last + _HORIZON)
    time_constant = (revolutions[first] - last) / 3 / math.log(decay)
    remaining = abs(late - middle) * decay / (1 - decay)
    # Half as long again: a cage that slows down meets less drag, so its approach is slower than it began.
    return _round_up(last + 1.5 * time_constant * math.log(max(4 * remaining / allowed, 1)))


def _drifts(revolutions: Array, slip_pct: Array, allowed: float) -> bool:
    """Whether a straight line through the points is both too steep and three standard errors from level."""
    centred = revolutions - revolutions.mean()
    slope = centred @ slip_pct / (centred @ centred)
    residual = slip_pct - slip_pct.mean() - slope * centred
    # Neighbouring revolutions are alike, so there are fewer independent points than points.
    likeness = np.clip(residual[1:] @ residual[:-1] / max(residual @ residual, 1e-300), 0, 0.8)
    variance = (
        residual @ residual / (len(residual) - 2) * (1 + likeness) / (1 - likeness) / (centred @ centred)
    )
    return bool(abs(slope) * max(np.ptp(revolutions), _HORIZON) > allowed and slope**2 > 9 * variance)


def _round_up(value: float) -> float:
    """To two significant digits."""
    unit = 10.0 ** (math.floor(math.log10(value)) - 1)
    return math.ceil(value / unit) * unit
