"""Every choice of a clearance group and two fits, with its running clearance and its faults at each point."""

import itertools
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np

from bearinglab.bearing.duty import LoadCase, points_of
from bearinglab.bearing.grip import RINGS, grips
from bearinglab.bearing.statics import Array
from bearinglab.case.ball_case import BallCase
from bearinglab.case.mounting import MOST_INTERFERENCE, class_interference_mm
from bearinglab.case.roller_case import Case
from bearinglab.case.seats import groups_mm
from bearinglab.errors import InputError
from bearinglab.standards.interval import Interval

# By seat, and by whether its ring turns. Among equals the earlier is chosen: the coarser, and then the looser.
_CLASSES = {
    ("shaft", True): "j6 k6 m6 n6 p6 r6 j5 k5 m5 n5 p5",
    ("shaft", False): "g6 h6 j6 h5 j5",
    ("housing", True): "K7 M7 N7 P7 R7 K6 M6 N6 P6 R6",
    ("housing", False): "H7 J7 K7 M7 N7 P7 H6 J6 K6 M6 N6 P6",
}
_KEYS = ("clearance.group", "mounting.shaft_fit", "mounting.housing_fit")
Kind = Literal["preload", "creep", "overstress"]


class Fault(NamedTuple):
    """Why a choice is rejected: at its worst point, and by how much of a diameter."""

    kind: Kind
    seat: str | None
    point: str
    by_um: float

    def __str__(self) -> str:
        at, ring = f" at {self.point}" if self.point else "", RINGS.get(self.seat or "")
        by = f"{max(self.by_um, 0.1):.1f} um"
        if self.kind == "preload":
            return f"{by} of preload{at}"
        if self.kind == "creep":
            return f"the {ring} ring may creep{at}: {by} too loose"
        return f"the {ring} ring is overstressed{at}: {by} too tight"


@dataclass(frozen=True)
class Choice:
    """A group and two fits. Each is None if the case gives a clearance or an interference in its place."""

    group: str | None
    shaft_fit: str | None
    housing_fit: str | None
    by_point_mm: tuple[Interval, ...]  # the running clearance, with every tolerance at its worst
    faults: tuple[Fault, ...]
    life_h: float | None = None  # None if it is unlimited, or if the choice is not ranked

    @property
    def running_clearance_mm(self) -> Interval:
        """Over all points."""
        return Interval(min(low for low, _ in self.by_point_mm), max(high for _, high in self.by_point_mm))

    @property
    def miss_um(self) -> float:
        """How far it is from working."""
        return round(sum(fault.by_um for fault in self.faults), 3)

    def changes(self) -> dict[str, str]:
        """What makes a case take this choice, by dotted key."""
        values = (self.group, self.shaft_fit, self.housing_fit)
        return {key: value for key, value in zip(_KEYS, values, strict=True) if value}


def held_keys(case: Case | BallCase) -> dict[str, Any]:
    """The parts of a choice that the case gives, by dotted key. A size overrules its group or class."""
    held = {}
    for table, names in (
        ("clearance", ("radial_mm", "group")),
        ("mounting", ("shaft_interference_mm", "shaft_fit")),
        ("mounting", ("housing_interference_mm", "housing_fit")),
    ):
        for name in names:
            if (value := getattr(case, table).if_given(name)) is not None:
                held[f"{table}.{name}"] = value
                break
    return held


def all_choices(case: Case | BallCase) -> tuple[list[LoadCase], list[Choice]]:
    """The bearing at its operating points, and each choice there.

    Clearance and fits change the rings' temperatures only through preload, which rejects a choice anyway. So the
    temperatures of the loosest choice serve for all.
    """
    groups = _groups(case)
    shafts, housings = (_fits(case, seat) for seat in RINGS)
    loosest = (
        max(groups, key=groups.__getitem__),
        min(shafts, key=lambda fit: shafts[fit].max),
        min(housings, key=lambda fit: housings[fit].max),
    )
    points = points_of(case.with_values(Choice(*loosest, (), ()).changes()))
    # Each ring answers to its own fit alone, so the two effects add.
    on_shaft = {fit: _effect(points, "shaft", fit, size) for fit, size in shafts.items()}
    in_housing = {fit: _effect(points, "housing", fit, size) for fit, size in housings.items()}
    others = np.array([point.clearance_mm for point in points]) - groups[loosest[0]]
    choices = []
    for shaft, housing, group in itertools.product(shafts, housings, groups):
        ends = others + groups[group] + on_shaft[shaft].change_mm + in_housing[housing].change_mm
        running = tuple(Interval(*pair) for pair in ends.round(8).tolist())
        preload = _worst("preload", None, points, [-1e3 * low for low, _ in running])
        faults = (*on_shaft[shaft].faults, *in_housing[housing].faults, *preload)
        choices.append(Choice(group, shaft, housing, running, faults))
    return points, choices


def _groups(case: Case | BallCase) -> dict[str | None, Interval]:
    clearance = case.clearance
    if clearance.if_given("radial_mm") is not None:
        if clearance.state == "running":
            raise InputError(
                "clearance.radial_mm: it fixes the running clearance, which the group and the fits are to give. "
                "Remove it. If it is the clearance of the unmounted bearing, set clearance.state to 'unmounted'."
            )
        return {None: case.made_clearance_mm()}
    groups = groups_mm(case)
    if not groups:
        raise InputError(
            f"bearing.bore_mm: no groups are tabulated for {case.bearing.bore_mm:g} mm. To choose the fits alone, "
            "give clearance.radial_mm and set clearance.state to 'unmounted'."
        )
    return {name: made for name, made in groups.items() if clearance.if_given("group") in (None, name)}


def _fits(case: Case | BallCase, seat: str) -> dict[str | None, Interval]:
    """The interference of each class that is tried."""
    mounting, size = (
        case.mounting,
        case.bearing.bore_mm if seat == "shaft" else case.bearing.outer_diameter_mm,
    )
    if mounting.if_given(f"{seat}_interference_mm") or mounting.if_given(f"{seat}_fit"):
        name = None if mounting.if_given(f"{seat}_interference_mm") else getattr(mounting, f"{seat}_fit")
        return {name: Interval(*getattr(mounting, f"{seat}_interference_mm"))}
    key = f"{RINGS[seat]}_speed_rpm"
    speeds = [getattr(point, key) for point in case.study.operating_points] or [None]
    turns = any(getattr(case.operation, key) if speed is None else speed for speed in speeds)
    fits: dict[str | None, Interval] = {}
    for fit in _CLASSES[seat, turns].split():
        with suppress(InputError):  # ISO 286 does not have every class in every size
            fits[fit] = class_interference_mm(seat, fit, size)
    fits = {fit: ends for fit, ends in fits.items() if max(map(abs, ends)) <= MOST_INTERFERENCE * size}
    if not fits:
        raise InputError(f"No fits are tabulated for {size:g} mm. Give mounting.{seat}_interference_mm.")
    return fits


class _Effect(NamedTuple):
    change_mm: Array  # of the least and the most clearance at each point
    faults: tuple[Fault, ...]


def _effect(points: Sequence[LoadCase], seat: str, fit: str | None, interference: Interval) -> _Effect:
    """Of this fit in place of the one that the points have."""
    update = {f"{seat}_fit": fit, f"{seat}_interference_mm": interference} if fit else {}
    changes, found = [], []
    for point in points:
        case = point.mounted.model_copy(update={"mounting": point.mounted.mounting.model_copy(update=update)})
        changes.append(np.subtract(case.running_clearance_mm(), point.mounted.running_clearance_mm()))
        found.append(grips(case, point.capacities[1])[seat])
    creep = _worst("creep", seat, points, [grip.lacking_um for grip in found])
    overstress = _worst("overstress", seat, points, [grip.excess_um for grip in found])
    return _Effect(np.array(changes), (*creep, *overstress))


def _worst(kind: Kind, seat: str | None, points: Sequence[LoadCase], by_um: list[float]) -> Iterator[Fault]:
    if (most := max(by_um)) > 0:
        name = "every point" if len(points) > 1 and min(by_um) == most else points[by_um.index(most)].name
        yield Fault(kind, seat, name, round(most, 6))
