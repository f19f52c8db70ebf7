"""From the peaks of a record to the speeds of its shaft and its cage, with the rivals that remain."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import logsumexp

from bearinglab.errors import ComputationError
from bearinglab.signals.comb import find_comb, roller_defect
from bearinglab.signals.lines import (
    BPFI,
    BPFO,
    CLEAR,
    ROLLING_SLIP,
    Bearing,
    Found,
    Line,
    Peaks,
    cage_lines,
    fit_speeds,
    ring_lines,
)
from bearinglab.signals.phase import Array

SHAFT_RANGE = 0.04  # an induction motor under load runs up to this much below its nominal speed
NOMINAL_ERROR = 0.01
LEAST_SLIP, MOST_SLIP = -0.05, 0.85
_ODDS = math.log(100)
_RIVAL = 0.85  # share of the best speed's strength
_MAINS_HZ, _MAINS_ERROR = (50.0, 60.0), 0.004
_WANDER = 0.015


@dataclass(frozen=True)
class SpeedEstimate:
    """Speeds of cage, inner ring and outer ring in Hz, and the lines that they rest on."""

    speeds: Array
    covariance: Array
    found: Found
    rivals: tuple[float, ...]

    @property
    def has_shaft(self) -> bool:
        return any(line.family == "shaft" for line, _ in self.found)

    @property
    def of_cage(self) -> Found:
        return [pair for pair in self.found if pair[0].family != "shaft"]


def read_speeds(peaks: Peaks, bearing: Bearing) -> SpeedEstimate:
    """Find the rings' speeds, set their harmonics aside, and find the cage's among what is left.

    A record that is filled with the cage's harmonics is read the other way round.
    """
    trials = _trials(peaks, bearing, np.array([0.0, bearing.inner, bearing.outer]))[1]
    hum = np.abs(np.abs(trials)[:, None] / np.outer(_MAINS_HZ, (1, 2)).ravel() - 1).min(axis=1) < _MAINS_ERROR
    comb = find_comb(peaks, bearing, trials[~hum])
    try:
        reading = _read(peaks, peaks, bearing)
    except ComputationError:
        if comb is None:
            raise
    else:
        # The side bands of a defect can happen to be evenly spaced, and to include the shaft's lines.
        cage, family = reading.speeds[0], strongest_family(reading.of_cage)
        if (
            family in (BPFO, BPFI)
            and sum(line.family == f"{family} side band" for line, _ in reading.found) > 2
        ):
            return reading
        if comb is None or (bearing.rolls(reading.speeds) and abs(cage / comb - round(cage / comb)) > 0.02):
            # Without a line of its own, the shaft may have been given a harmonic of the cage.
            harmonics = peaks.on_multiples(abs(cage))
            if (
                reading.has_shaft
                and harmonics[peaks.on_multiples(abs(reading.speeds[bearing.turning]), 1)].any()
            ):
                return _read(peaks, peaks.without(harmonics), bearing)
            return reading
    # A skidding cage wanders, which leaves small peaks beside each harmonic.
    orders = peaks.all["frequency"] / abs(comb)
    beside = np.abs(orders - np.round(orders)) < np.minimum(_WANDER * orders, 0.2)
    return _read(peaks, peaks.without(beside | peaks.on_multiples(abs(comb), slack=2)), bearing, comb)


def _read(peaks: Peaks, for_rings: Peaks, bearing: Bearing, comb: float | None = None) -> SpeedEstimate:
    speeds, found = np.array([0.0, bearing.inner, bearing.outer]), []
    standard_errors = NOMINAL_ERROR * np.abs(speeds)
    foreign = np.zeros(len(peaks.all), dtype=bool)
    for ring in (1, 2):
        if speeds[ring] and (seen := _ring(for_rings, ring, speeds[ring])):
            # A motor's field turns at the nominal speed, a little ahead of its shaft.
            foreign |= peaks.on_multiples(abs(speeds[ring]), 12, slack=0.7)
            speeds[ring], lines = seen
            foreign |= peaks.on_multiples(abs(speeds[ring]), slack=1.5)
            found += lines
    hum = np.any([peaks.on_multiples(mains, 6, slack=0.7) for mains in _MAINS_HZ], axis=0)
    peaks = peaks.without(foreign | hum | _beats(peaks, hum, foreign))
    speeds[0], rivals = (comb, ()) if comb else _cage(peaks, bearing, speeds, bool(found))
    moving = peaks.matched(_lines(bearing, speeds), speeds)
    # A comb also fills the places of other families, by chance.
    moving = [pair for pair in moving if pair[0].family in ("cage", BPFO)] if comb else _supported(moving)
    defect = roller_defect(peaks, bearing, speeds) if bearing.rolls(speeds, 2 * ROLLING_SLIP) else None
    if defect:
        (speeds[0], moving), rivals = defect, ()
    standard_errors[0] = 0.2 * abs(speeds[0])
    if moving:
        reading = SpeedEstimate(*fit_speeds(found + moving, speeds, standard_errors), rivals)
        if (comb or defect) and reading.of_cage:
            return reading
        _refuse_other_shaft(peaks, bearing, reading)
        if reading.of_cage and _stands_out(peaks, bearing, reading):
            return reading
    raise _no_line(peaks)


def _beats(peaks: Peaks, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Which peaks of the envelopes are the beat of two tones in the spectrum, one from each selection."""
    tones = (peaks.all["view"] == 0) & (peaks.all["evidence"] > 1.6 * CLEAR)
    one, other = (
        np.sort(peaks.all[tones & chosen], order="power")[-6:]["frequency"] for chosen in (first, second)
    )
    misses = np.abs(peaks.all["frequency"][:, None] - np.abs(np.subtract.outer(one, other)).ravel())
    return (peaks.all["view"] > 0) & (misses.min(axis=1, initial=np.inf) < peaks.reach(peaks.all))


def _supported(found: Found) -> Found:
    """The strongest family, and the others' harmonics as far as they run on from the first.

    A lone high harmonic is more likely a side band of the strongest family.
    """
    strongest = strongest_family(found)
    orders = {(line.family, line.order) for line, _ in found}
    return [
        (line, peak)
        for line, peak in found
        if line.family.startswith(strongest)
        or all((line.family.removesuffix(" side band"), k) in orders for k in range(1, line.order + 1))
    ]


def strongest_family(found: Found) -> str:
    """The family of lines that carries a reading. Side bands count for their family."""
    heights: dict[str, float] = defaultdict(float)
    for line, peak in found:
        heights[line.family.removesuffix(" side band")] += line.weight * peak["height"]
    return max(heights, key=heights.__getitem__, default="")


def _trials(peaks: Peaks, bearing: Bearing, speeds: Array) -> tuple[Array, Array]:
    """The slips to try, and the cage's speed at each."""
    rolling = float(bearing.rolling_shares @ speeds)
    # A turning outer ring can drag the cage along, beyond its rolling speed.
    least = min(LEAST_SLIP, 1 - 0.95 * speeds[2] / rolling) if speeds[2] * rolling > 0 else LEAST_SLIP
    step = min(peaks.step / (2 * bearing.elements * abs(rolling)), 2e-4)
    slips = np.arange(max(least, -1.0), MOST_SLIP, max(step, 2e-5))
    return slips, rolling * (1 - slips)


def _ring(peaks: Peaks, ring: int, nominal: float) -> tuple[float, Found] | None:
    lines = ring_lines(ring)
    trials = nominal * (1 + np.arange(-SHAFT_RANGE, SHAFT_RANGE, peaks.step / abs(nominal) / len(lines)))
    odds, strength = peaks.judge(lines, [line.at(0, trials, trials) for line in lines])
    # High harmonics alone are as likely to be the rollers passing.
    clear = {order: peaks.at(order * np.abs(trials))[0] for order in (1, 2, 3, 5)}
    if not (allowed := clear[1] | (clear[2] & clear[3] & clear[5])).any() or logsumexp(
        odds[allowed]
    ) - math.log(len(trials)) < math.log(10):
        return None
    speeds = trials[np.argmax(strength * allowed)] * np.array([0, ring == 1, ring == 2])
    found = peaks.matched(lines, speeds)
    return (fit_speeds(found, speeds, NOMINAL_ERROR * np.abs(speeds))[0][ring], found) if found else None


def _lines(bearing: Bearing, speeds: Array) -> list[Line]:
    """A roller's spin follows from the cage's speed only while the cage rolls."""
    rolls = bearing.rolls(speeds)
    lines = cage_lines(bearing.elements, bearing.gamma, bearing.turning)
    return [line for line in lines if rolls or not line.family.startswith("roller spin")]


def _cage(peaks: Peaks, bearing: Bearing, speeds: Array, has_shaft: bool) -> tuple[float, tuple[float, ...]]:
    """The cage speed with the strongest lines, and any other that comes close."""
    slips, trials = _trials(peaks, bearing, speeds)
    lines = cage_lines(bearing.elements, bearing.gamma, bearing.turning)
    usable = {"roller": np.abs(slips) < ROLLING_SLIP, "cage": np.abs(trials) > 4 * peaks.bin_Hz}
    frequencies = [line.at(trials, *speeds[1:]) * usable.get(line.family.split()[0], 1) for line in lines]
    if not has_shaft:  # A defect on the turning ring would have shown its speed.
        moving = BPFI if bearing.turning == 1 else BPFO
        lines = [replace(line, weight=line.weight / 2) if moving in line.family else line for line in lines]
    odds, strength = peaks.judge(lines, frequencies)
    strength *= 1 - 0.2 * np.abs(slips)
    for _ in range(3):
        best = int(np.argmax(strength))
        around = np.abs(trials - trials[best]) < 0.01 * abs(trials[best]) + peaks.bin_Hz / bearing.elements
        if not _skips_harmonics(peaks.matched(lines, np.r_[trials[best], speeds[1:]])):
            break
        strength = strength * ~around
    # Beforehand, a cage is as likely to roll as to skid at any other speed.
    rolls = np.abs(slips) < ROLLING_SLIP / 2
    prior = 0.5 * rolls / rolls.sum() + 0.5 / len(slips)
    if logsumexp(odds[around], b=prior[around]) < _ODDS or not strength[best]:
        raise _no_line(peaks)
    cage, rivals = float(trials[best]), []
    if (series := _subharmonics(peaks, bearing, np.r_[cage, speeds[1:]], trials)) is not None:
        return series
    second = int(np.argmax(strength * ~around))
    if strength[second] > _RIVAL * strength[best]:
        rivals.append(float(trials[second]))
    return cage, tuple(rivals)


def _skips_harmonics(found: Found) -> bool:
    """If only every second or third harmonic of a pass shows, they are those of another line."""
    family = strongest_family(found)
    orders = [line.order for line, _ in found if line.family == family]
    return family in (BPFO, BPFI) and len(orders) >= 3 and math.gcd(*orders) > 1


def _subharmonics(
    peaks: Peaks, bearing: Bearing, speeds: Array, trials: Array
) -> tuple[float, tuple[float, ...]] | None:
    """Choose within a series of lines at halves or thirds of the BPFO, if there is one.

    A lightly loaded ring may bounce once for every two or three rollers. The envelope still beats most strongly
    at each roller, so its highest line in the series is taken for the BPFO.
    """
    found = peaks.matched(_lines(bearing, speeds), speeds)
    passing = bearing.elements * (speeds[0] - speeds[2])
    if strongest_family(found) not in (BPFO, "cage"):
        return None

    def present(parts: int) -> bool:
        orders = [k for k in range(1, 6 * parts) if math.gcd(k, parts) == 1]
        return sum(peaks.best(abs(passing) * k / parts) is not None for k in orders) >= 3

    parts = next((parts for parts in (4, 3, 2) if present(parts)), 1)
    base = passing / parts
    apart = [line for line, _ in found if line.family == "cage" and line.order * parts % bearing.elements]
    if len(apart) >= 3:
        return None  # The cage's own harmonics leave no choice.
    series = {k: speeds[2] + k * base / bearing.elements for k in range(1, 13)}
    series = {k: cage for k, cage in series.items() if trials.min() <= cage <= trials.max()}
    beats = {}
    for k in series:
        near = peaks.near(abs(k * base))
        beats[k] = float(near["power"][(near["view"] == 1) & (near["evidence"] > CLEAR)].max(initial=0))
    chosen = max(beats, key=beats.__getitem__) if any(beats.values()) else parts
    if chosen == parts == 1:
        return None
    others = [k for k in series if k != chosen and (beats[k] >= 0.5 * beats[chosen] or k == 1)]
    return series[chosen], tuple(series[k] for k in sorted(others, key=lambda k: -beats[k])[:2])


def _stands_out(peaks: Peaks, bearing: Bearing, reading: SpeedEstimate) -> bool:
    """Among many lines from other sources, some cage speed always fits a few. Is this one more than that?"""
    cage, inner, outer = reading.speeds
    counts = Counter(line.family for line, _ in reading.of_cage)
    rolls = bearing.rolls(reading.speeds, ROLLING_SLIP / 2)
    firsts = [line.family for line, _ in reading.of_cage if line.order == 1 and line.family in (BPFO, BPFI)]
    if max(counts[BPFO], counts[BPFI]) >= 4 or counts["cage"] >= 8 or (rolls and firsts):
        return True
    if not firsts and len(reading.of_cage) < 2:
        return False
    clear = peaks.clear[peaks.clear["frequency"] < 3 * bearing.elements * bearing.shaft]
    frequency = clear["frequency"][:, None]
    passes = np.outer(
        np.arange(1, 25) / 2, [bearing.elements * (cage - outer), bearing.elements * (inner - cage)]
    )
    sides = reading.has_shaft * abs(reading.speeds[bearing.turning]) * np.arange(-2, 3)
    own = np.r_[
        np.abs(np.add.outer(passes[1::2], sides)).ravel(),
        passes[:, 0],
        [p["frequency"] for _, p in reading.found],
    ]
    explained = np.abs(frequency - np.abs(own)).min(axis=1) < peaks.reach(clear)
    return bool(clear["height"] @ explained >= 0.7 * clear["height"].sum())


def _refuse_other_shaft(peaks: Peaks, bearing: Bearing, reading: SpeedEstimate) -> None:
    """If the nominal speed is far off, the shaft's harmonics pass for the bearing's lines.

    A shaft shows in its first harmonic, which is stronger than any subharmonic of the bearing.
    """
    clear = peaks.clear[peaks.clear["view"] == 0]
    lowest = clear[(clear["frequency"] > 0.4 * bearing.shaft) & (clear["frequency"] < 2.5 * bearing.shaft)][
        :1
    ]
    if reading.has_shaft or not len(lowest):
        return
    shaft = float(lowest["frequency"][0])
    on_it = peaks.all["frequency"][peaks.on_multiples(shaft, slack=2)]
    passing = bearing.elements * abs(reading.speeds[0] - reading.speeds[2])
    second = clear[np.abs(clear["frequency"] - 2 * shaft) < 2 * peaks.reach(clear)]
    is_first = not len(second) or lowest["power"][0] > second["power"].max()
    is_pass = abs(shaft / passing - 1) < 0.01 and not 0.6 < shaft / bearing.shaft < 1.4
    if is_first and not is_pass and all(peak["frequency"] in on_it for _, peak in reading.found):
        raise ComputationError(
            f"The clear lines are harmonics of {60 * shaft:.5g} r/min, which may be the shaft's speed, although "
            f"{60 * bearing.shaft:.5g} was given. No cage speed is given. Check the shaft speed and the sampling rate."
        )


def _no_line(peaks: Peaks) -> ComputationError:
    others = " Its lines fit no cage speed." if len(peaks.clear) else ""
    return ComputationError(
        f"No clear line of the bearing was found, so no cage speed is given.{others} Check the geometry and the "
        "shaft speed, record for longer at a steady speed, or put the sensor nearer the loaded zone."
    )
