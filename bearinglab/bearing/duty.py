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
from bearinglab.bearing.life import reference_life
from bearinglab.bearing.statics import StaticLoads
from bearinglab.case.ball_case import BallCase
from bearinglab.case.roller_case import Case
from bearinglab.errors import InputError
from bearinglab.standards.load_ratings import ball_static_factor


@dataclass(frozen=True)
class LoadCase:
    """The bearing at one operating point, for a share of the time. Lives are in revolutions."""

    name: str
    share: float
    case: Case | BallCase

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

    @cached_property
    def equivalent_load_N(self) -> float:
        b, operation = self.case.bearing, self.case.operation
        f0 = ball_static_factor(b.element_diameter_mm / b.pitch_diameter_mm)
        loads = (operation.radial_load_N, operation.axial_load_N)
        return iso.equivalent_load(*loads, self.capacities[1], f0) if loads[1] else loads[0]

    @property
    def static_load_N(self) -> float:
        return iso.static_equivalent_load(self.case.operation.radial_load_N, self.case.operation.axial_load_N)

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
        clearance = self.case.clearance.model_copy(update={"radial_mm": clearance_mm})
        case = self.case.model_copy(update={"clearance": clearance})
        return reference_life(case, loads_at_rest(case))


def points_of(case: Case | BallCase) -> list[LoadCase]:
    """The operating points of the case, or else the case alone."""
    listed: Sequence[Any] = case.study.operating_points
    if not listed:
        return [LoadCase("", 1.0, case)]
    names = [point.name or f"point {number}" for number, point in enumerate(listed, 1)]
    changes = {f"study.operating_points, number {n}": point.changes() for n, point in enumerate(listed, 1)}
    cases = on_one_mounting(case, changes)
    total = sum(point.weight for point in listed)
    return [
        LoadCase(name, point.weight / total, at) for name, point, at in zip(names, listed, cases, strict=True)
    ]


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


def on_one_mounting(case: Case | BallCase, changes: dict[str, dict[str, Any]]) -> list[Case | BallCase]:
    """The case with each set of changes, which an error calls by its name.

    A seat's assumed fit follows from whether its ring turns. One bearing has one fit, so the tightest holds for all.
    """

    def changed(name: str, values: dict[str, Any]) -> Case | BallCase:
        try:
            return case.with_values(values)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None

    cases = [changed(name, values) for name, values in changes.items()]
    if not case.clearance.from_group:
        return cases
    keys = ("shaft_interference_mm", "housing_interference_mm")
    fits = {f"mounting.{key}": max(getattr(each.mounting, key) for each in cases) for key in keys}
    return [changed(name, values | fits) for name, values in changes.items()]
