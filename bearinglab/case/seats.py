"""What fits, temperature and speed do to the rings of a bearing, and so to its radial clearance."""

import itertools
import math
from typing import NamedTuple

from bearinglab.case.materials import MATERIALS, STEEL, Material
from bearinglab.case.mounting import Mounted, Mounting, smoothing_mm
from bearinglab.case.rings import ThickRing, Values, fit_pressure
from bearinglab.standards.clearance_groups import ball_clearance_groups_mm, clearance_groups_mm
from bearinglab.standards.interval import Interval

GAUGE_TEMPERATURE_C = 20.0
SOURCES = ("shaft_fit", "housing_fit", "temperature", "speed")

_SEAT_MATERIALS = MATERIALS | {"cast_iron": Material(105e9, 0.26, 7200.0, 10.5e-6)}
_RAD_S_PER_RPM = math.pi / 30


class Temperatures(NamedTuple):
    """In degrees Celsius. In a ball bearing, the rollers are its balls."""

    inner_ring: float
    rollers: float
    outer_ring: float
    cage: float
    oil: float


class Stage(NamedTuple):
    """The interferences and the temperature difference, and whether the bearing is warm and turns yet.

    `temperatures` takes the place of the mounting's temperature and of the difference.
    """

    shaft_mm: Values
    housing_mm: Values
    difference: Values
    warm: bool = True
    turning: bool = True
    temperatures: Temperatures | None = None


class RingGrowth(NamedTuple):
    """Of the raceways' and the rolling elements' diameters in m, and the rings' warming in K."""

    inner: Values
    outer: Values
    element: Values
    inner_warming: Values
    outer_warming: Values

    @property
    def radial(self) -> Values:
        """What the radial clearance gains."""
        return self.outer - self.inner - 2 * self.element


class Seat(NamedTuple):
    """One ring and the part that it is fitted to, which turn and warm together. In SI."""

    name: str
    inner: ThickRing
    outer: ThickRing
    interference: tuple[float, float]  # least and most
    smoothing: float
    speed: float
    warmings: list[float]  # the ends of their range

    @property
    def compliance(self) -> float:
        """The interference for each pascal between the two."""
        at = self.outer.inside
        return self.outer.per_inside_pressure(at) - self.inner.per_outside_pressure(at)

    def gain(self, speed: float, warming: float) -> float:
        """What this speed and warming add to the interference."""
        at = self.outer.inside
        return float(self.inner.free_growth(at, speed, warming) - self.outer.free_growth(at, speed, warming))

    def left(self, interference: float) -> list[float]:
        """What service leaves of an interference, at each of the warmings."""
        return [interference + self.gain(self.speed, warming) for warming in self.warmings]


class Seats:
    """The rings of one bearing on their shaft and in their housing, at one operating point. In SI."""

    def __init__(self, case: Mounted, mounting: Mounting) -> None:
        self.mounting = fitted = mounting.fitted_to(case)
        bearing = case.bearing
        bore, outside = 1e-3 * bearing.bore_mm, 1e-3 * bearing.outer_diameter_mm
        pitch, self._element = 1e-3 * bearing.pitch_diameter_mm, 1e-3 * bearing.element_diameter_mm
        self._sizes_mm = {"shaft": bearing.bore_mm, "housing": bearing.outer_diameter_mm}
        self._expansion = bearing.element_material.expansion
        self._shaft = ThickRing(1e-3 * fitted.shaft_bore_mm, bore, _SEAT_MATERIALS[fitted.shaft_material])
        self.inner = ThickRing(bore, pitch - self._element, STEEL)
        self.outer = ThickRing(pitch + self._element, outside, STEEL)
        self._housing = ThickRing(
            outside, 1e-3 * fitted.housing_diameter_mm, _SEAT_MATERIALS[fitted.housing_material]
        )
        self.inner_speed = _RAD_S_PER_RPM * case.operation.inner_speed_rpm
        self.outer_speed = _RAD_S_PER_RPM * case.operation.outer_speed_rpm

    @property
    def scatter(self) -> tuple[tuple[float, float], ...]:
        """The ranges of the two interferences and of the temperature difference."""
        mounting = self.mounting
        return (
            mounting.shaft_interference_mm,
            mounting.housing_interference_mm,
            mounting.temperature_difference_C,
        )

    def stages(self) -> list[Stage]:
        """The bearing after each of `SOURCES` in turn, with every range at its middle."""
        shaft, housing, difference = (sum(ends) / 2 for ends in self.scatter)
        return [
            Stage(shaft, -math.inf, difference, warm=False, turning=False),
            Stage(shaft, housing, difference, warm=False, turning=False),
            Stage(shaft, housing, difference, turning=False),
            Stage(shaft, housing, difference),
        ]

    def growth(self, stage: Stage) -> RingGrowth:
        """Against the unmounted bearing at 20 C."""
        outer_warming = stage.warm * (self.mounting.outer_temperature_C - GAUGE_TEMPERATURE_C)
        inner_warming = element_warming = outer_warming + stage.warm * stage.difference
        if stage.temperatures is not None:
            inner_warming, element_warming, outer_warming = (
                celsius - GAUGE_TEMPERATURE_C for celsius in stage.temperatures[:3]
            )
        inner_speed, outer_speed = stage.turning * self.inner_speed, stage.turning * self.outer_speed
        inner, outer = self.inner, self.outer
        on_shaft = fit_pressure(self._shaft, inner, 1e-3 * stage.shaft_mm, inner_speed, inner_warming)
        in_housing = fit_pressure(outer, self._housing, 1e-3 * stage.housing_mm, outer_speed, outer_warming)
        return RingGrowth(
            inner.free_growth(inner.outside, inner_speed, inner_warming)
            + on_shaft * inner.per_inside_pressure(inner.outside),
            outer.free_growth(outer.inside, outer_speed, outer_warming)
            + in_housing * outer.per_outside_pressure(outer.inside),
            self._element * self._expansion * element_warming,
            inner_warming,
            outer_warming,
        )

    def running_mm(self, made: Interval) -> Interval:
        """The range of the running radial clearance, with every tolerance at its worst."""
        corners = (Stage(shaft, housing, heat) for shaft, housing, heat in itertools.product(*self.scatter))
        changes = [1e3 * float(self.growth(corner).radial) for corner in corners]
        return Interval(round(made.min + min(changes), 9), round(made.max + max(changes), 9))

    def gripped(self) -> list[str]:
        """The seats that press on their ring, at the greatest interference."""
        return [seat.name for seat in self.both() if max(seat.left(seat.interference[1])) > 0]

    def loose(self) -> list[str]:
        """The seats on which a turning ring has no grip left, at the least interference."""
        return [
            seat.name
            for seat in self.both()
            if seat.speed and min(seat.left(seat.interference[0] - seat.smoothing)) <= 0
        ]

    def both(self) -> list[Seat]:
        """The shaft's seat and the housing's."""
        shaft, housing, difference = self.scatter
        warming = self.mounting.outer_temperature_C - GAUGE_TEMPERATURE_C
        seats = (
            ("shaft", self._shaft, self.inner, shaft, self.inner_speed, [warming + d for d in difference]),
            ("housing", self.outer, self._housing, housing, self.outer_speed, [warming]),
        )
        return [
            Seat(
                name,
                inner,
                outer,
                (1e-3 * low, 1e-3 * high),
                1e-3 * self._smoothing_mm(name),
                speed,
                warmings,
            )
            for name, inner, outer, (low, high), speed, warmings in seats
        ]

    def _smoothing_mm(self, seat: str) -> float:
        return smoothing_mm(self.mounting, seat, self._sizes_mm[seat])


def groups_mm(case: Mounted) -> dict[str, Interval]:
    """The radial clearance of each group that is tabulated for the bearing of `case`."""
    lookup = ball_clearance_groups_mm if case.bearing.type == "deep_groove_ball" else clearance_groups_mm
    return lookup(case.bearing.bore_mm)


def group_range_mm(case: Mounted, group: str) -> Interval:
    """The radial clearance with which the bearing of `case` is made in this group."""
    groups = groups_mm(case)
    if not groups:
        raise ValueError(
            f"clearance.group: no groups are tabulated for a bore of {case.bearing.bore_mm:g} mm. "
            "Give the running clearance as clearance.radial_mm."
        )
    return groups[group]
