"""Simulating the corners of the windows, and narrowing the windows where a corner fails."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from scipy.special import stdtrit

from bearinglab.standards.interval import Interval
from bearinglab.study.estimates import Estimate, estimate
from bearinglab.study.tolerancing.forecast import Forecast
from bearinglab.study.tolerancing.limits import ResponseLimit
from bearinglab.study.tolerancing.search import FAILED_RUNS, FoundWindows, by_limit, rounded_inward
from bearinglab.study.tolerancing.survey import Windows, corners_of

Verdict = Literal["within", "within_noise", "beyond"]


@dataclass(frozen=True)
class Corner:
    """One corner's running clearances in mm. If it could not be simulated, `failure` says why.

    A response is "beyond" its limit only when that is outside the noise of the runs.
    """

    clearances: Mapping[str, float]
    predicted: Mapping[str, float]
    simulated: Mapping[str, Estimate]
    verdicts: Mapping[str, Verdict]
    failure: str | None

    @property
    def passes(self) -> bool:
        return not self.failure and not self.faults

    @property
    def faults(self) -> list[str]:
        return [name for name, verdict in self.verdicts.items() if verdict == "beyond"]


def check_corners(
    forecast: Forecast, windows: Windows, limits: Mapping[str, ResponseLimit], replicates: int
) -> tuple[Corner, ...]:
    """Run every corner on seeds that the forecast has not seen."""
    survey, places = forecast.survey, corners_of(windows)
    table, failures = survey.run("Corners", [survey.point(place, replicates) for place in places])
    outcomes = [
        {name: estimate(rows[survey.columns[name]]) for name in limits if len(rows) > 1}
        for rows in (table[table["point"] == index] for index in range(len(places)))
    ]
    noise = {name: _noise([found[name] for found in outcomes if name in found]) for name in limits}
    return tuple(
        Corner(
            place,
            {name: float(forecast.mean(name, place)) for name in limits},
            found,
            {name: _verdict(limits[name], each, noise[name]) for name, each in found.items()},
            failures.get(index),
        )
        for index, (place, found) in enumerate(zip(places, outcomes, strict=True))
    )


def narrowed(
    found: FoundWindows, corners: Sequence[Corner], makeable: Mapping[str, float]
) -> FoundWindows | None:
    """With the sides at each failed corner moved towards the centre. None if that cannot help."""
    windows = found.windows
    ends = {name: list(window) for name, window in windows.items()}
    reasons = {name: list(pair) for name, pair in found.ends.items()}
    for corner in (corner for corner in corners if not corner.passes):
        share = _share_kept(corner, found.limits)
        if share is None:
            return None
        moves = {
            name: (1 - share) * (found.centre[name] - corner.clearances[name])
            for name in [name for name in windows if _is_to_blame(name, corner, corners)] or windows
        }
        # A window that can still be made is spared, if another can give way instead.
        affordable = [n for n in moves if not 0 <= windows[n].width - makeable[n] < abs(moves[n])]
        for name in affordable or moves:
            value = corner.clearances[name]
            side = windows[name].index(value)
            ends[name][side] = (max, min)[side](ends[name][side], value + moves[name])
            if ends[name][side] != value:
                reasons[name][side] = by_limit(corner.faults[0]) if corner.faults else FAILED_RUNS
    narrower = rounded_inward({name: Interval(*pair) for name, pair in ends.items()})
    if not narrower:
        return None
    return replace(found, windows=narrower, ends={name: (low, high) for name, (low, high) in reasons.items()})


def _is_to_blame(name: str, failed: Corner, corners: Sequence[Corner]) -> bool:
    """Whether the other end of this one clearance cures what fails at a corner."""
    return any(
        [key for key, value in other.clearances.items() if value != failed.clearances[key]] == [name]
        and not other.failure
        and all(other.verdicts[response] == "within" for response in failed.faults)
        for other in corners
    )


def _share_kept(corner: Corner, limits: Mapping[str, ResponseLimit]) -> float | None:
    """How much of the way from the design to this corner is good, by a straight line between their runs."""
    shares = [0.8]
    for name in corner.faults:
        room, over = (
            -float(limits[name].excess(limits[name].design)),
            limits[name].excess(corner.simulated[name].mean),
        )
        if room <= 0:
            return None
        shares.append(0.9 * room / (room + float(over)))
    # A response that jumps, as whirl can, would otherwise take the whole window with it.
    return max(min(shares), 0.4)


def _noise(found: Sequence[Estimate]) -> float:
    """One run's scatter, pooled because a corner has few runs, times Student's factor for 95 %."""
    freedom = sum(each.runs - 1 for each in found)
    variance = sum((each.runs - 1) * each.std**2 for each in found)
    return float(stdtrit(freedom, 0.975)) * math.sqrt(variance / freedom) if freedom else 0.0


def _verdict(limit: ResponseLimit, found: Estimate, noise: float) -> Verdict:
    if not limit.missed_by(found.mean):
        return "within"
    return "within_noise" if limit.excess(found.mean) <= noise / math.sqrt(found.runs) else "beyond"
