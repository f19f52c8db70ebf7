"""A duty cycle: the case at each operating point, and the lives there, joined by Miner's rule."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from bearinglab.bearing import catalogue_method as iso
from bearinglab.bearing.capacity import Element, ball_capacity, capacities, fatigue_limit, standard_capacities
from bearinglab.bearing.centrifugal import loads_at_rest
from bearinglab.bearing.conformity import conformity_factors
from bearinglab.bearing.flanges import axial_load_limits, flanged_equivalent_load
from bearinglab.bearing.friction import reference_speed
from bearinglab.bearing.grip import Grip, grips
from bearinglab.bearing.heat import makers_balance, with_ring_temperatures
from bearinglab.bearing.least_load import least_loads
from bearinglab.bearing.life import reference_life
from bearinglab.bearing.points import case_at, naming, point_names
from bearinglab.bearing.statics import StaticLoads
from bearinglab.case.ball_case import BallCase
from bearinglab.case.roller_case import Case
from bearinglab.case.seats import Temperatures
from bearinglab.case.service import Service, as_running, closed, with_running
from bearinglab.errors import InputError
from bearinglab.standards.interval import Interval
from bearinglab.standards.load_ratings import ball_static_factor
from bearinglab.thermal.result import Balance


@dataclass(frozen=True)
class LoadCase:
    """The bearing at one operating point, for a share of the time. Lives are in revolutions.

    `case` has the running clearances and the oil as it is there. `mounted` has the clearances as they were typed,
    and the rings' temperatures in its mounting.
    """

    name: str
    share: float
    case: Case | BallCase
    mounted: Case | BallCase
    balance: Balance | None = None

    @property
    def clearance_mm(self) -> Interval:
        """The running radial clearance, with every tolerance at its worst."""
        ends = self.mounted.running_clearance_mm()
        if self.balance is None:
            return ends
        # A balance also knows how warm the rollers are.
        return Interval(*(end - ends.middle + self.case.clearance.radial_mm for end in ends))

    @property
    def clearances_mm(self) -> dict[str, float]:
        """The running ones that a rating knows, at the middle of the tolerances."""
        return (
            self.balance.running_clearances_mm if self.balance else {"radial": self.case.clearance.radial_mm}
        )

    @property
    def steps_mm(self) -> dict[str, dict[str, float]]:
        """How each clearance goes from as made to running. Empty if the rating does not know."""
        if self.balance:
            return self.balance.steps_mm
        return {"radial": Service(self.mounted).steps()["radial"]} if self.mounted.clearance.as_made else {}

    @property
    def element(self) -> Element:
        return "roller" if isinstance(self.case, Case) else "ball"

    @property
    def speed_rpm(self) -> float:
        """How fast one ring turns against the other."""
        return abs(self.case.operation.inner_speed_rpm - self.case.operation.outer_speed_rpm)

    @cached_property
    def capacities(self) -> tuple[float, float]:
        return capacities(self.case.bearing)

    @cached_property
    def rest(self) -> StaticLoads:
        return loads_at_rest(self.case)

    @property
    def fatigue_limit_N(self) -> float:
        b = self.case.bearing
        return b.fatigue_limit_N or fatigue_limit(self.element, self.capacities[1], b.pitch_diameter_mm)

    @property
    def axial_load_N(self) -> float:
        """Its size, whichever its direction."""
        return abs(self.case.operation.axial_load_N)

    @cached_property
    def equivalent_load_N(self) -> float:
        b, loads = self.case.bearing, (self.case.operation.radial_load_N, self.axial_load_N)
        if self.element == "roller":
            return flanged_equivalent_load(b.series, *loads)
        f0 = ball_static_factor(b.element_diameter_mm / b.pitch_diameter_mm)
        return iso.equivalent_load(*loads, self.capacities[1], f0) if loads[1] else loads[0]

    @property
    def static_load_N(self) -> float:
        radial = self.case.operation.radial_load_N
        return radial if self.element == "roller" else iso.static_equivalent_load(radial, self.axial_load_N)

    @property
    def axial_load_limits_N(self) -> dict[str, float]:
        """By what sets each. Empty unless flanges can carry an axial load."""
        case, b = self.case, self.case.bearing
        if not (isinstance(case, Case) and case.bearing.carries_thrust):
            return {}
        running = (self.speed_rpm, case.operation.radial_load_N, case.lubricant.axial_load_factor)
        return axial_load_limits(b.series, (b.bore_mm + b.outer_diameter_mm) / 2, *running)

    @property
    def permissible_axial_load_N(self) -> float | None:
        """On the flanges. None for a ball bearing."""
        return min(self.axial_load_limits_N.values(), default=0.0) if self.element == "roller" else None

    @cached_property
    def reference_speed_rpm(self) -> float:
        b = self.case.bearing
        size = (b.series, b.bore_mm, b.outer_diameter_mm, b.width_mm)
        return b.reference_speed_rpm or reference_speed(*size, self.capacities[1])

    @cached_property
    def least_loads_N(self) -> dict[str, float]:
        """Against skidding, by each maker's rule."""
        running = (self.speed_rpm, self.reference_speed_rpm, 1e6 * self.case.lubricant.kinematic_viscosity)
        return least_loads(self.case.bearing, self.capacities[1], *running)

    @cached_property
    def grips(self) -> dict[str, Grip]:
        """Of each seat. Empty if the case gives its running clearance, and so has no use for its fits."""
        return grips(self.mounted, self.capacities[1]) if self.mounted.clearance.as_made else {}

    @property
    def viscosity_ratio(self) -> float:
        viscosity = 1e6 * self.case.lubricant.kinematic_viscosity
        return iso.viscosity_ratio(viscosity, self.speed_rpm, self.case.bearing.pitch_diameter_mm)

    @property
    def life_modification_factor(self) -> float:
        dirt = self.case.lubricant.contamination_factor
        return iso.life_modification_factor(
            self.element, self.viscosity_ratio, dirt, self.fatigue_limit_N, self.equivalent_load_N
        )

    @cached_property
    def lives(self) -> dict[str, float]:
        basic = 1e6 * iso.basic_life(self.element, self.capacities[0], self.equivalent_load_N)
        lives = {"basic": basic, "modified": basic * self.life_modification_factor}
        if isinstance(self.case, Case):
            return lives | {"lamina": reference_life(self.case, self.rest)}
        b = self.case.bearing
        factors = conformity_factors(
            b.pitch_diameter_mm, b.ball_diameter_mm, b.inner_conformity, b.outer_conformity
        )
        # The factors are relative to grooves of 0.52, so they must not scale a life that already knows the grooves.
        at_052 = (
            ball_capacity(b.pitch_diameter_mm, b.ball_diameter_mm, b.balls) / standard_capacities(b).dynamic
        )
        return lives | {
            "reference": reference_life(self.case, self.rest),
            "lundberg_palmgren": basic * at_052**3 * factors.lundberg_palmgren,
            "zaretsky": basic * at_052**3 * factors.zaretsky,
        }

    def reference_life_at(self, clearance_mm: float) -> float:
        """ISO/TS 16281's life with another running clearance, which need not be one that a case may have."""
        case = with_running(self.case, {"radial": clearance_mm})
        return reference_life(case, loads_at_rest(case))


def points_of(case: Case | BallCase) -> list[LoadCase]:
    """The operating points of the case, or else the case alone."""
    listed: Sequence[Any] = case.study.operating_points
    if not listed:
        return [_in_service("", 1.0, case)]
    points, total = [], sum(point.weight for point in listed)
    for index, (name, point) in enumerate(zip(point_names(listed), listed, strict=True)):
        with naming(listed, index):
            there = case_at(case, point.changes(), radial_only=not case.thermal.balance)
            points.append(_in_service(name, point.weight / total, there))
    return points


def running_as_mounted(case: Case | BallCase) -> Case | BallCase:
    """With the middle of the radial clearances that its mounting gives."""
    if not case.clearance.as_made:
        return case
    running = {"radial": round(case.running_clearance_mm().middle, 6)}
    for message in closed(case, running):
        raise InputError(message)
    return with_running(case, running)


def _in_service(name: str, share: float, case: Case | BallCase) -> LoadCase:
    balance = makers_balance(case) if case.thermal.balance else None
    found = Temperatures(**balance.temperatures_C) if balance else None
    mounted = case
    if case.clearance.as_made:
        seats = with_ring_temperatures(case, case.mounting, found=found).fitted_to(case)
        mounted = case.model_copy(update={"mounting": seats})
    running = as_running(case, found) if balance else running_as_mounted(mounted)
    return LoadCase(name, share, running, mounted, balance)


def heaviest_of(points: Sequence[LoadCase]) -> int:
    """The index of the most heavily loaded point; among equals, of the fastest."""
    return max(range(len(points)), key=lambda i: (points[i].static_load_N, points[i].speed_rpm))


def revolution_shares(points: Sequence[LoadCase]) -> list[float]:
    """Each point's share of the revolutions; of the time, if nothing turns."""
    turns = [point.share * point.speed_rpm for point in points]
    return [turn / sum(turns) for turn in turns] if any(turns) else [point.share for point in points]


def damages(points: Sequence[LoadCase], lives: Sequence[float]) -> list[float]:
    """The share of its life that each point takes from the bearing in one revolution of the cycle."""
    return [share / life for share, life in zip(revolution_shares(points), lives, strict=True)]


def joined(points: Sequence[LoadCase], lives: Sequence[float]) -> float:
    """The life over the cycle, in revolutions."""
    damage = sum(damages(points, lives))
    return 1 / damage if damage else math.inf
