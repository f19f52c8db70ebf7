"""From the lines of a record to the speeds of its shaft and its cage, with the rivals that remain."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import logsumexp

from bearinglab.errors import ComputationError
from bearinglab.signals.likelihood import Peaks
from bearinglab.signals.lines import CLEAR, COMB, Bearing, Found, cage_families, fit_speeds, ring_family
from bearinglab.signals.phase import Array

SHAFT_RANGE = 0.04  # an induction motor under load runs up to this much below its nominal speed
NOMINAL_ERROR = 0.01
LEAST_SLIP, MOST_SLIP = -0.05, 0.85
_STEP = 4e-4  # between trial speeds, as a share
_APART = 0.01  # trial speeds closer than this share are one hypothesis
_ODDS, _RIVAL_ODDS = math.log(100), math.log(20)
_RIVAL_SHARE = 0.9  # of the best log odds: the more lines, the more a misjudged family adds up
_ROLLS = 0.02  # the slip within which the prior favours a speed
_MAINS_HZ = (50.0, 60.0)


@dataclass(frozen=True)
class SpeedEstimate:
    """Speeds of cage, inner ring and outer ring in Hz, the lines that they rest on, and their leading `family`."""

    speeds: Array
    covariance: Array
    found: Found
    family: str
    rivals: tuple[float, ...]

    @property
    def has_shaft(self) -> bool:
        return any(line.family == "shaft" for line, _ in self.found)

    @property
    def of_cage(self) -> Found:
        return [pair for pair in self.found if pair[0].family != "shaft"]


@dataclass(frozen=True)
class _Hypothesis:
    """Speeds of cage and rings, the log of their posterior odds against foreign lines, and what they explain."""

    speeds: Array
    odds: float
    log_prior: float
    found: Found
    places: np.ndarray
    family: str


@dataclass(frozen=True)
class _Rings:
    """The rings' speeds, which of them show, and their lines. `rest` is the record without lines of known cause."""

    speeds: Array
    shown: list[int]
    found: Found
    rest: Peaks

    @classmethod
    def of(cls, peaks: Peaks, sought_in: Peaks, hum: np.ndarray, bearing: Bearing) -> "_Rings":
        speeds, shown, found = np.array([0.0, bearing.inner, bearing.outer]), [], []
        own = np.zeros(len(peaks.all), dtype=bool)
        shares = 1 + np.arange(-SHAFT_RANGE, SHAFT_RANGE, _STEP)
        for ring in map(int, np.flatnonzero(speeds)):
            odds, speed, lines = _ring(sought_in, ring, speeds[ring] * shares, 1 / len(shares))
            if odds > 0:
                # A motor's field turns at the nominal speed, a little ahead of its shaft.
                own |= peaks.on_multiples(abs(speeds[ring]), 12) | peaks.on_multiples(abs(speed))
                speeds[ring] = speed
                shown.append(ring)
                found += lines
        rings = cls(speeds, shown, found, peaks.without(own | hum | _beats(peaks, hum, own)))
        for elements, gamma in bearing.others:
            for other in _cages(rings, replace(bearing, elements=elements, gamma=gamma), rolling=True)[:1]:
                if other.odds > 0:
                    rings = replace(rings, rest=rings.rest.without(other.places))
        return rings


def read_speeds(peaks: Peaks, bearing: Bearing) -> SpeedEstimate:
    """Find the rings' speeds, set their harmonics aside, and find the cage's among what is left."""
    hum = np.any([peaks.on_multiples(mains, 6) for mains in _MAINS_HZ], axis=0)
    choices = [(rings, _cages(rings, bearing)) for rings in _ring_readings(peaks, hum, bearing)]
    rings, hypotheses = max(choices, key=lambda choice: _joint_odds(peaks.without(hum), bearing, *choice))
    if not rings.found:
        _refuse_other_shaft(rings.rest, bearing, max([_ODDS, *(each.odds for each in hypotheses)]))
    if not hypotheses or hypotheses[0].odds < _ODDS:
        raise _no_line(peaks)
    best, *rivals = _contenders(hypotheses, rings, bearing)

    def fitted(hypothesis: _Hypothesis) -> tuple[Array, Array, Found]:
        errors = np.abs(hypothesis.speeds) * [0.2, NOMINAL_ERROR, NOMINAL_ERROR]
        return fit_speeds(rings.found + hypothesis.found, hypothesis.speeds, errors)

    estimate = SpeedEstimate(*fitted(best), best.family, tuple(abs(fitted(r)[0][0]) for r in rivals))
    if not estimate.of_cage:
        raise _no_line(peaks)
    return estimate


def _ring_readings(peaks: Peaks, hum: np.ndarray, bearing: Bearing) -> Iterator[_Rings]:
    """The rings as all lines show them, and again if a harmonic of the cage may have passed for the shaft."""
    yield (rings := _Rings.of(peaks, peaks, hum, bearing))
    if rings.found:
        trials, prior = _slip_prior(bearing, rings.speeds)
        combs = [family for family in cage_families(bearing, has_shaft=False) if family.name == COMB]
        odds = peaks.without(hum).log_odds(combs, trials) + np.log(prior)
        teeth = peaks.on_multiples(abs(trials[np.argmax(odds), 0]))
        if odds.max() > _ODDS and teeth[peaks.on_multiples(abs(rings.speeds[bearing.turning]), 1)].any():
            yield _Rings.of(peaks, peaks.without(teeth), hum, bearing)


def _contenders(hypotheses: list[_Hypothesis], rings: _Rings, bearing: Bearing) -> list[_Hypothesis]:
    """The speed to report, and then its rivals."""
    best = hypotheses[0]

    def contends(other: _Hypothesis) -> bool:
        # Two similar bearings both seem to roll, and the louder need not be this one.
        rolls_better = bearing.rolls(best.speeds) and other.log_prior > best.log_prior and other.odds > _ODDS
        return bool(rolls_better or other.odds > _RIVAL_SHARE * best.odds - _RIVAL_ODDS)

    close = list(filter(contends, hypotheses))
    if bearing.rolls(best.speeds, _ROLLS):
        return close
    # Its lines may be another bearing's. If those that they leave fit a cage that rolls, the prior favours that.
    left = _cages(replace(rings, rest=rings.rest.without(best.places)), bearing, rolling=True)
    if not left or left[0].odds <= 0:
        return close
    skidding = [each for each in close if not bearing.rolls(each.speeds, _ROLLS)]
    return [left[0], *skidding] if left[0].odds > _ODDS else [*skidding, left[0]]


def _joint_odds(peaks: Peaks, bearing: Bearing, rings: _Rings, hypotheses: list[_Hypothesis]) -> float:
    """The log posterior of the rings on all lines, alone or with the best cage."""
    families = [ring_family(ring) for ring in rings.shown]
    odds = float(peaks.log_odds(families, rings.speeds[None])[0])
    for best in hypotheses[:1]:
        families += cage_families(bearing, bool(rings.shown))
        odds = max(odds, float(peaks.log_odds(families, best.speeds[None])[0]) + best.log_prior)
    return odds + len(rings.shown) * math.log(_STEP / (2 * SHAFT_RANGE))


def _ring(peaks: Peaks, ring: int, trials: Array, prior: Array | float) -> tuple[float, float, Found]:
    """The log odds that a ring shows at one of these speeds, that speed, and its lines."""
    families, rows = [ring_family(ring)], np.outer(trials, np.eye(3)[ring])
    # High harmonics alone are as likely to be the rollers passing.
    peaks = peaks.without(peaks.frequency > 10.5 * np.abs(trials).max())
    odds = peaks.log_odds(families, rows) + np.log(prior)
    speeds = rows[np.argmax(odds)]
    found = peaks.explain(families, speeds).found if peaks.kept.any() else []
    orders = {line.order for line, _ in found}
    if not (1 in orders or {2, 3, 5} <= orders):
        return -math.inf, 0.0, []
    return logsumexp(odds), fit_speeds(found, speeds, NOMINAL_ERROR * np.abs(speeds))[0][ring], found


def _beats(peaks: Peaks, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Which lines of the envelopes are the beat of two tones in the spectrum, one from each selection."""
    one, other = (peaks.frequency[peaks.in_spectrum & peaks.clear & chosen][:6] for chosen in (first, second))
    return ~peaks.in_spectrum & peaks.on(np.abs(np.subtract.outer(one, other)).ravel())


def _cages(rings: _Rings, bearing: Bearing, rolling: bool = False) -> list[_Hypothesis]:
    """The most probable speeds of the cage, best first."""
    trials, prior = _slip_prior(bearing, rings.speeds, rolling)
    peaks, families = rings.rest, cage_families(bearing, bool(rings.shown))
    odds = peaks.log_odds(families, trials) + np.log(prior)
    hypotheses: list[_Hypothesis] = []
    left = np.ones(len(trials), dtype=bool)
    while left.any() and len(hypotheses) < 4 and peaks.kept.any():
        at = np.argmax(np.where(left, odds, -np.inf))
        best = trials[at]
        around = np.abs(trials[:, 0] - best[0]) < _APART * abs(best[0]) + peaks.bin_Hz / bearing.elements
        explained = peaks.explain(families, best)
        hypotheses.append(
            _Hypothesis(best, logsumexp(odds[around & left]), math.log(prior[at]), **vars(explained))
        )
        left &= ~around
    # Side bands alone fit many speeds.
    carried = (
        each for each in hypotheses if any(not line.family.endswith("side band") for line, _ in each.found)
    )
    return sorted(carried, key=lambda each: -each.odds)


def _slip_prior(bearing: Bearing, speeds: Array, only_rolling: bool = False) -> tuple[Array, Array]:
    """Rows of trial speeds, and the prior probability of each.

    Half of all cages roll, to about 1 %. The others slip, and less often the more they do.
    """
    rolling = float(bearing.rolling_shares @ speeds)
    # A turning outer ring can drag the cage along. Otherwise only a contact angle makes it faster.
    dragged = speeds[2] * rolling > 0
    least = max(min(LEAST_SLIP, 1 - 0.95 * speeds[2] / rolling), -1.0) if dragged else LEAST_SLIP
    # The passing frequencies go with the cage's speed against each ring.
    step = _STEP * np.clip(np.abs(1 - speeds[1:] / rolling).min(), 0.05, 1)
    shares = np.exp(np.arange(math.log(1 - MOST_SLIP), math.log(1 - least), step))
    slips = 1 - shares
    rolls = shares * np.exp(-0.5 * (slips / 0.01) ** 2)
    skids = shares * np.exp(-np.abs(slips) / np.where((slips > 0) | dragged, 0.4, 0.02))
    prior = (rolls / rolls.sum() + skids / skids.sum()) / 2
    wanted = np.abs(slips) < _ROLLS if only_rolling else slice(None)
    return (speeds + np.outer(rolling * shares, [1, 0, 0]))[wanted], prior[wanted]


def _refuse_other_shaft(peaks: Peaks, bearing: Bearing, cage_odds: float) -> None:
    """One nominal speed in ten may be far off. The shaft's harmonics would then pass for the bearing's lines."""
    logs = np.arange(-0.92, 0.92, _STEP)
    prior = np.exp(-0.5 * (logs / 0.3) ** 2)
    tones = peaks.without(~peaks.in_spectrum)
    odds, speed, _ = _ring(tones, 1, bearing.shaft * np.exp(logs), 0.1 * prior / prior.sum())
    if odds > cage_odds:
        raise ComputationError(
            f"The clear lines are harmonics of {60 * speed:.5g} r/min, which may be the shaft's speed, although "
            f"{60 * bearing.shaft:.5g} was given. No cage speed is given. Check the shaft speed and the sampling rate."
        )


def _no_line(peaks: Peaks) -> ComputationError:
    others = " Its lines fit no cage speed." if np.any(peaks.all["evidence"] > 1.6 * CLEAR) else ""
    return ComputationError(
        f"No clear line of the bearing was found, so no cage speed is given.{others} Check the geometry and the "
        "shaft speed, record for longer at a steady speed, or put the sensor nearer the loaded zone."
    )
