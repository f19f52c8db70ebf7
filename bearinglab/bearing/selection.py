"""The clearance group and the two fits with which a catalogue bearing lives longest over its duty."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from bearinglab._json import json_data
from bearinglab.bearing.choices import Choice, all_choices, held_keys
from bearinglab.bearing.duty import LoadCase, revolution_shares
from bearinglab.bearing.rating import rate
from bearinglab.bearing.results import Rating, ratio
from bearinglab.case.ball_case import BallCase
from bearinglab.case.roller_case import Case
from bearinglab.errors import BearinglabError

# Lives are computed at this many clearances, shared among the points. Any more are interpolated.
_MOST_LIVES = 800


@dataclass(frozen=True)
class Selection:
    """The choices that work, best first, and the others, nearest first.

    `case` has the best choice, or the nearest if none works, and `rating` is its rating.
    """

    choices: tuple[Choice, ...]
    rejected: tuple[Choice, ...]
    held: dict[str, Any]  # what the case gave of a choice, by dotted key
    best_if_free: Choice | None  # if none works with the held keys: the best without them
    case: Case | BallCase
    rating: Rating

    @property
    def nearest(self) -> Choice | None:
        """The choice that misses by the least. None if some choice works."""
        return None if self.choices else self.rejected[0]

    def as_dict(self) -> dict[str, Any]:
        """The selection as `bearinglab rate --select --json` prints it.

        Returns
        -------
        dict
            The fields of the rating, with `selection`, `rejected`, `nearest`, `held` and `best_if_free`.
        """
        fields = {
            "selection": [_ranked_fields(choice) for choice in self.choices],
            "rejected": [_fields(choice) for choice in self.rejected],
            "nearest": self.nearest and _ranked_fields(self.nearest),
            "held": self.held,
            "best_if_free": self.best_if_free and _ranked_fields(self.best_if_free),
        }
        return json_data(fields) | self.rating.as_dict()


def select_fits(case: Case | BallCase, reliability_pct: float = 90.0) -> Selection:
    """Choose the clearance group and the fits of shaft and housing, for all operating points at once.

    A choice works if, with every tolerance at its worst, it neither preloads the bearing, nor lets a turning ring
    creep, nor overstresses a ring. Those that work are ranked by the life after ISO/TS 16281 over the duty cycle,
    at the worse end of their range of clearance.

    Parameters
    ----------
    case : Case or BallCase
        The bearing, its seats and its duty. A group, a fit, an interference or an unmounted clearance that it
        gives is held.
    reliability_pct : float, default 90.0
        As for `rate`. It acts on the rating, and not on the ranking.

    Returns
    -------
    Selection
        The choices, with clearances in mm and lives in h, and the rating of the best. `as_dict()` gives the JSON
        of `bearinglab rate --select`.

    Raises
    ------
    InputError
        If the case gives its running clearance, or the standards have no groups or fits of its size.

    Notes
    -----
    Source: the groups of ISO 5753-1, the classes of ISO 286, and NTN's rules for interference.
    """
    nearest, others = _ranked(case)
    chosen, held = case.with_values(nearest[0].changes()), held_keys(case)
    rating = rate(chosen, reliability_pct)
    if not nearest[0].faults:
        return Selection(tuple(nearest), tuple(others), held, None, chosen, rating)
    return Selection((), (*nearest, *others), held, _best_if_free(case) if held else None, chosen, rating)


def _ranked(case: Case | BallCase) -> tuple[list[Choice], list[Choice]]:
    """The choices that miss by the least, which may be nothing, by their lives. Then the others, by their misses."""
    points, choices = all_choices(case)
    choices.sort(key=lambda choice: choice.miss_um)
    nearest = [choice for choice in choices if choice.miss_um == choices[0].miss_um]
    damages = _worst_damages(points, nearest)
    per_hour = 60 * sum(point.share * point.speed_rpm for point in points)
    # Equal lives keep the order in which the classes are preferred.
    order = sorted(range(len(nearest)), key=damages.__getitem__)
    ranked = [replace(nearest[index], life_h=ratio(1.0, damages[index] * per_hour)) for index in order]
    return ranked, choices[len(nearest) :]


def _worst_damages(points: Sequence[LoadCase], choices: Sequence[Choice]) -> list[float]:
    """The share of its life that one revolution of the cycle takes from each choice, at its worse end."""
    ends = np.array([choice.by_point_mm for choice in choices])
    total, most = np.zeros((len(choices), 2)), _MOST_LIVES // len(points)
    for index, (point, share) in enumerate(zip(points, revolution_shares(points), strict=True)):
        clearances = np.unique(ends[:, index])
        if len(clearances) > most:
            clearances = np.quantile(clearances, np.linspace(0, 1, most), method="nearest")
        damages = [share / point.reference_life_at(clearance) for clearance in clearances.tolist()]
        total += np.interp(ends[:, index], clearances, damages)
    return total.max(axis=1).tolist()


def _best_if_free(case: Case | BallCase) -> Choice | None:
    tables = case.given()
    for table, names in (
        ("clearance", ("group", "radial_mm")),
        ("mounting", ("shaft_fit", "housing_fit", "shaft_interference_mm", "housing_interference_mm")),
    ):
        tables[table] = {key: value for key, value in tables.get(table, {}).items() if key not in names}
    with suppress(BearinglabError):  # as for a size that has no groups
        best = _ranked(case.from_dict(tables))[0][0]
        return None if best.faults else best
    return None


def _fields(choice: Choice) -> dict[str, Any]:
    return {
        "group": choice.group,
        "shaft_fit": choice.shaft_fit,
        "housing_fit": choice.housing_fit,
        "running_clearance_mm": choice.running_clearance_mm._asdict(),
        "faults": [fault._asdict() for fault in choice.faults],
    }


def _ranked_fields(choice: Choice) -> dict[str, Any]:
    by_point = [ends._asdict() for ends in choice.by_point_mm]
    return _fields(choice) | {"life_h": choice.life_h, "clearance_by_point_mm": by_point}
