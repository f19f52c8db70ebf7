"""Rows of lines a cage speed apart: the harmonics that unequal rollers give, or a defective roller's side bands."""

import numpy as np

from bearinglab.signals.lines import (
    ROLLING_SLIP,
    Bearing,
    Found,
    Line,
    Peaks,
    cage_lines,
    cage_orders,
    fit_speeds,
    peak_errors,
    spin_multiples,
)
from bearinglab.signals.phase import Array

_LEAST_PAIRS = 5
_ABOVE_CHANCE = 4.0
_SIDE_BANDS = 4
_MARGIN = 9.0  # of chi squared


def find_comb(peaks: Peaks, bearing: Bearing, trials: Array) -> float | None:
    """The trial speed of the cage whose harmonics fill the spectrum, if there is one.

    Only neighbouring harmonics count. Any multiple or fraction of the speed fits some lines, but a fraction has
    no two in a row, and a multiple has fewer.
    """
    trials = trials[np.abs(trials) > 4 * peaks.bin_Hz]
    if not len(trials):
        return None
    teeth: Array = np.outer(np.abs(trials), np.arange(1.0, cage_orders(bearing.elements) + 1))
    clear, strength = peaks.at(teeth)
    # What the gaps between the teeth hit shows how much a crowded spectrum gives by chance.
    chance = np.mean([peaks.at(teeth + share * teeth[:, :1])[0] for share in (0.3, 0.4, 0.6, 0.7)], axis=0)
    pairs = clear[:, 1:] & clear[:, :-1]
    needed = _LEAST_PAIRS + _ABOVE_CHANCE * np.sum(chance[:, 1:] * chance[:, :-1], axis=1)
    # Another shaft's harmonics form a row too, but seldom reach the rollers' count.
    passes = clear[:, bearing.elements - 1 :].any(axis=1)
    score = np.minimum(strength[:, 1:], strength[:, :-1]).sum(axis=1) * (pairs.sum(axis=1) >= needed) * passes
    return float(trials[np.argmax(score)]) if score.any() else None


def roller_defect(peaks: Peaks, bearing: Bearing, speeds: Array) -> tuple[float, Found] | None:
    """The cage's speed and its lines, if what passed for harmonics of `speeds[0]` comes from a defective roller.

    A defect gives groups of side bands, a cage speed apart. A speed a few per cent off has a harmonic near
    each of them, but the spacing within a group tells the two apart.
    """
    spin = spin_multiples(bearing.gamma)
    lines = [Line("cage", k, (k, 0, 0), 0.6) for k in range(1, _SIDE_BANDS + 1)] + [
        Line(
            "roller spin side band" if side else "roller spin",
            k,
            (k * spin[0] + side, 0, k * spin[2]),
            0.3 if side else 1,
        )
        for k in range(1, 5)
        for side in range(-_SIDE_BANDS, _SIDE_BANDS + 1)
    ]
    trials = bearing.rolling_shares @ speeds * (1 + np.linspace(-ROLLING_SLIP, ROLLING_SLIP, 601))
    strength = peaks.judge(lines, [line.at(trials, *speeds[1:]) for line in lines])[1]
    other = np.array([trials[np.argmax(strength)], *speeds[1:]])
    found = peaks.matched(lines, other)
    if sum(line.family != "cage" for line, _ in found) < 3:
        return None
    other = fit_speeds(found, other, np.abs(other) * [0.01, 0, 0])[0]
    places = np.array([line.at(*other) for line in lines])
    # The lines of either reading must be explained, so another family's speak against the defect.
    rest = [
        line
        for line in cage_lines(bearing.elements, bearing.gamma, bearing.turning)
        if "spin" not in line.family
    ]
    own = peaks.matched(rest, speeds)
    if own:
        speeds = fit_speeds(own, speeds, np.abs(speeds) * [0.01, 0, 0])[0]
    seen = np.unique(np.array([peak for _, peak in found + own]))
    gain = _misfit(seen, np.array([line.at(*speeds) for line in rest])) - _misfit(seen, places)
    return (float(other[0]), found) if gain > _MARGIN else None


def _misfit(seen: np.ndarray, places: Array) -> float:
    misses = np.abs(seen["frequency"][:, None] - places).min(axis=1)
    return float(np.minimum((misses / peak_errors(seen)) ** 2, 9).sum())
