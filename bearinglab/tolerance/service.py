"""Clearances as made, gauged unmounted at 20 C, and as they run: after fits, temperature and speed."""

import itertools
import math
from collections.abc import Mapping, Sequence

from bearinglab.bearing.kinematics import cage_speed
from bearinglab.case.materials import MATERIALS, STEEL
from bearinglab.case.mounting import Mounting
from bearinglab.case.rings import Values
from bearinglab.case.roller_case import Case
from bearinglab.case.seats import SOURCES, Seats, Stage
from bearinglab.errors import InputError, suggest
from bearinglab.standards.interval import Interval


def clearance_names(case: Case) -> tuple[str, ...]:
    """The clearances that a drawing must hold. A roller-guided cage has no land."""
    return ("radial", "pocket") if case.cage.guidance == "roller" else ("radial", "guide", "pocket")


def clearance_changes(case: Case, mounting: Mounting | None = None) -> dict[str, dict[str, float]]:
    """For each clearance, what the shaft fit, housing fit, temperature and speed add to it in turn, in mm.

    Ranges in `mounting` are taken at their middles.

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
    service = Service(case, mounting or Mounting.model_construct())
    stages: list[Mapping[str, Values]] = [
        dict.fromkeys(clearance_names(case), 0.0),
        *(service.changes(*stage) for stage in service.seats.stages()),
    ]
    return {
        name: {
            source: float(after[name] - before[name])
            for source, (before, after) in zip(SOURCES, itertools.pairwise(stages), strict=True)
        }
        for name in clearance_names(case)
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
    return {
        name: case.value(f"clearance.{name}_mm") - sum(sources.values())
        for name, sources in clearance_changes(case, mounting).items()
    }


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


class Service:
    """One bearing on its seats, at one operating point."""

    def __init__(self, case: Case, mounting: Mounting) -> None:
        self.case, self.seats = case, Seats(case, mounting)
        self.mounting = self.seats.mounting

    @property
    def scatter(self) -> tuple[tuple[float, float], ...]:
        """The ranges of the three arguments of `changes`."""
        return self.seats.scatter

    def changes(
        self,
        shaft_mm: Values,
        housing_mm: Values,
        difference: Values,
        warm: bool = True,
        turning: bool = True,
    ) -> dict[str, Values]:
        """Running less as-made clearances in mm, for these interferences and this temperature difference."""
        seats, bearing, cage = self.seats, self.case.bearing, self.case.cage
        growth = seats.growth(Stage(shaft_mm, housing_mm, difference, warm, turning))
        inner_growth, outer_growth, roller_growth, inner_warming, outer_warming = growth
        inner, outer, gamma = seats.inner, seats.outer, bearing.roller_diameter_mm / bearing.pitch_diameter_mm
        cage_heat = MATERIALS[cage.material].expansion * (inner_warming + outer_warming) / 2
        hoop = self._cage_strain(turning * cage_speed(seats.inner_speed, seats.outer_speed, gamma))
        changes = {
            "radial": growth.radial,
            "pocket": 1e-3 * bearing.roller_diameter_mm * (cage_heat + hoop) - roller_growth,
        }
        land = 1e-3 * cage.land_diameter_mm
        cage_growth = land * cage_heat + 1e-3 * sum(cage.diameters_mm(self.case.bearing)) / 2 * hoop
        # A land is a rib on its raceway: it moves with it, and warms on its own diameter.
        if cage.guidance == "outer":
            changes["guide"] = (
                outer_growth + (land - outer.inside) * STEEL.expansion * outer_warming - cage_growth
            )
        elif cage.guidance == "inner":
            changes["guide"] = (
                cage_growth - inner_growth - (land - inner.outside) * STEEL.expansion * inner_warming
            )
        return {name: 1e3 * changes[name] for name in clearance_names(self.case)}

    def loose_seats(self) -> list[str]:
        """The seats on which a turning ring has no grip left, at the least interference."""
        return self.seats.loose()

    def _cage_strain(self, speed: float) -> float:
        """Hoop strain of the two side rings, which carry the bars' mass as well as their own."""
        cage = self.case.cage
        inside, outside = (1e-3 * diameter for diameter in cage.diameters_mm(self.case.bearing))
        tension = cage.mass_kg * speed**2 * (inside + outside) / 4 / (2 * math.pi)
        section = 2e-3 * cage.land_width_mm * (outside - inside) / 2
        return tension / (cage.properties.youngs_modulus * section)


def in_service(cases: Sequence[Case], mounting: Mounting) -> tuple[Service, ...]:
    """One bearing at several operating points. It has one pair of fits, whichever ring turns at each."""
    fitted = [mounting.fitted_to(case) for case in cases]
    fits = {
        key: max(getattr(m, key) for m in fitted)
        for key in ("shaft_interference_mm", "housing_interference_mm")
    }
    mounting = mounting.over(cases[0].mounting).model_copy(update=fits)
    return tuple(Service(case, mounting) for case in cases)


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
