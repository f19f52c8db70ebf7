"""Clearances as made, gauged unmounted at 20 C, and as they run: after fits, temperature and speed."""

import itertools
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from bearinglab.bearing.heat import with_ring_temperatures
from bearinglab.bearing.points import one_pair_of_fits
from bearinglab.case.mounting import Mounting
from bearinglab.case.rings import Values
from bearinglab.case.roller_case import Case
from bearinglab.case.seats import SOURCES, Temperatures
from bearinglab.case.service import Service, clearance_names
from bearinglab.errors import InputError, suggest
from bearinglab.standards.interval import Interval


class SimulatedHeat(NamedTuple):
    """What a run tells of the heat: its losses in W by source, and its temperatures if it was balanced.

    Without losses, the makers' serve.
    """

    sources: Mapping[str, float] | None = None
    temperatures: Temperatures | None = None


def clearance_changes(case: Case, mounting: Mounting | None = None) -> dict[str, dict[str, float]]:
    """For each clearance, what the shaft fit, housing fit, temperature and speed add to it in turn, in mm.

    Ranges in `mounting` are taken at their middles. The rings' difference in temperature, unless it is given,
    is 5 K. With `thermal.balance` it comes from the heat balance, with the makers' losses.

    Parameters
    ----------
    case : Case
        A cylindrical roller bearing, and how it runs.
    mounting : Mounting, optional
        Fits and temperatures. A key that is left out comes from the case's own [mounting], or else is
        assumed.

    Returns
    -------
    dict of str to dict of str to float
        For each clearance, the change in mm by "shaft_fit", "housing_fit", "temperature" and "speed".

    Notes
    -----
    Source: Lame's thick rings and the rotating disc, in plane stress.
    """
    return changes_by_source(in_service(case, mounting or Mounting.model_construct())[0])


def changes_by_source(service: Service) -> dict[str, dict[str, float]]:
    """As `clearance_changes`, at the temperatures that the service's mounting has."""
    names = clearance_names(service.case)
    stages: list[Mapping[str, Any]] = [
        dict.fromkeys(names, 0.0),
        *(service.changes(*stage[:5]) for stage in service.seats.stages()),
    ]
    return {
        name: {
            source: float(after[name] - before[name])
            for source, (before, after) in zip(SOURCES, itertools.pairwise(stages), strict=True)
        }
        for name in names
    }


def made_clearances(case: Case, mounting: Mounting | None = None) -> dict[str, float]:
    """The clearances in mm that a bearing must be made with, so that it runs with those of `case`.

    Parameters
    ----------
    case : Case
        A cylindrical roller bearing, and how it runs.
    mounting : Mounting, optional
        Fits and temperatures. A key that is left out comes from the case's own [mounting], or else is
        assumed.

    Returns
    -------
    dict of str to float
        Each total clearance of the unmounted bearing at 20 C, in mm.

    Notes
    -----
    Source: Lame's thick rings and the rotating disc, in plane stress.
    """
    changes = clearance_changes(case, mounting)
    if case.clearance.state == "unmounted":
        return {name: case.value(f"clearance.{name}_mm") for name in changes}
    return {name: case.value(f"clearance.{name}_mm") - sum(each.values()) for name, each in changes.items()}


def running_clearances(
    case: Case, made: Mapping[str, float], mounting: Mounting | None = None
) -> dict[str, float]:
    """The clearances in mm with which the bearing of `case` runs, if it is made with those of `made`.

    Parameters
    ----------
    case : Case
        A cylindrical roller bearing, and how it runs.
    made : mapping of str to float
        The "radial", "guide" or "pocket" clearance of the unmounted bearing at 20 C, in mm.
    mounting : Mounting, optional
        Fits and temperatures. A key that is left out comes from the case's own [mounting], or else is
        assumed.

    Returns
    -------
    dict of str to float
        The running value of each clearance in `made`, in mm.

    Notes
    -----
    Source: Lame's thick rings and the rotating disc, in plane stress.
    """
    changes = clearance_changes(case, mounting)
    for name in made:
        if name not in changes:
            raise InputError(f"This bearing has no '{name}' clearance. {suggest(name, changes)}")
    return {name: value + sum(changes[name].values()) for name, value in made.items()}


def in_service(
    case: Case,
    mounting: Mounting,
    points: Sequence[Mapping[str, Any]] = (),
    heats: Sequence[SimulatedHeat] = (),
) -> tuple[Service, ...]:
    """One bearing at each of these operating points, or else in the case's own conditions.

    With `heats`, one for each, or if the case asks for a heat balance, the network gives the rings' temperatures.
    """
    fits = one_pair_of_fits(case, mounting, points)
    cases = [case.with_values(changes) for changes in points] or [case]
    if not heats and not case.thermal.balance:
        return tuple(Service(there, fits) for there in cases)
    return tuple(
        Service(there, with_ring_temperatures(there, fits, *heat))
        for there, heat in zip(cases, heats or [SimulatedHeat()] * len(cases), strict=True)
    )


def differences_C(services: Sequence[Service]) -> Interval:
    """The least and most by which the inner ring is warmer, over the operating points."""
    least, most = zip(*(service.mounting.temperature_difference_C for service in services), strict=True)
    return Interval(min(least), max(most))


def sampled_changes(
    services: Sequence[Service], count: int, random: np.random.Generator
) -> list[dict[str, Values]]:
    """For each service, the changes in `count` mounted bearings. One that runs warm does so at every point."""
    shares = random.random((3, count))
    return [
        service.changes(
            *[low + (high - low) * share for (low, high), share in zip(service.scatter, shares, strict=True)]
        )
        for service in services
    ]


def outer_temperatures_C(services: Sequence[Service]) -> Interval:
    """The range over the operating points. Unless it is given, the outer ring follows the oil's temperature."""
    temperatures = [service.mounting.outer_temperature_C for service in services]
    return Interval(min(temperatures), max(temperatures))


def change_ranges(services: Sequence[Service]) -> dict[str, Interval]:
    """The least and most that service adds to each clearance, over all points and the mounting's ranges."""
    changes = [
        service.changes(shaft, housing, difference)
        for service in services
        for shaft, housing, difference in itertools.product(*service.scatter)
    ]
    return {
        name: Interval(float(min(c[name] for c in changes)), float(max(c[name] for c in changes)))
        for name in changes[0]
    }
