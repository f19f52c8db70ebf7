"""What service does to the clearances: from as made, gauged unmounted at 20 C, to running."""

import itertools
import math
from collections.abc import Iterator, Mapping
from typing import Any, TypeVar

import numpy as np

from bearinglab.case.ball_case import BallCase
from bearinglab.case.cage import Cage
from bearinglab.case.materials import MATERIALS, STEEL
from bearinglab.case.mounting import Mounting
from bearinglab.case.rings import Values
from bearinglab.case.roller_case import Case
from bearinglab.case.seats import GAUGE_TEMPERATURE_C, SOURCES, Seats, Stage, Temperatures, group_range_mm

AnyCase = TypeVar("AnyCase", bound=Any)  # a Case or a BallCase


def clearance_names(case: Case | BallCase) -> tuple[str, ...]:
    """The clearances that a drawing must hold. A roller-guided cage has no land."""
    if isinstance(case, BallCase):
        return ("radial",)
    return ("radial", "pocket") if case.cage.guidance == "roller" else ("radial", "guide", "pocket")


def clearances_of(case: Case | BallCase) -> dict[str, float]:
    """As the case has them, in mm."""
    return {name: getattr(case.clearance, f"{name}_mm") for name in clearance_names(case)}


def known_as_made(case: Case | BallCase) -> dict[str, float]:
    """Those clearances, in mm, that the case fixes as made. It fixes the others as they run."""
    if case.clearance.state == "unmounted":
        return clearances_of(case)
    if case.clearance.from_group:
        return {"radial": group_range_mm(case, str(case.clearance.group)).middle}
    return {}


def as_running(case: AnyCase, temperatures: Temperatures | None = None) -> AnyCase:
    """The case with its running clearances, at the mounting's temperatures or else at those of a heat balance."""
    if temperatures is None and case.clearance.state == "running":
        return case
    running = Service(case).running(temperatures)
    if temperatures is not None:
        update: dict[str, Any] = {
            "lubricant": case.lubricant.model_copy(update={"temperature_C": temperatures.oil}),
            "thermal": case.thermal.model_copy(update={"balance": False}),
        }
        if isinstance(case, Case):
            update["cage"] = case.cage.fitted_to(case.bearing, temperatures.cage)
        case = case.model_copy(update=update)
    return with_running(case, running)


def with_running(case: AnyCase, clearances: Mapping[str, float]) -> AnyCase:
    """The same parts, with these running clearances in mm. Nothing is checked."""
    values = {f"{name}_mm": value for name, value in clearances.items()}
    update: dict[str, Any] = {"clearance": case.clearance.model_copy(update=values | {"state": "running"})}
    if isinstance(case, Case):  # Its default follows the pocket clearance, but the cage stays the same.
        update["cage"] = case.cage.model_copy(update={"pocket_scatter_um": case.cage.pocket_scatter_um})
    return case.model_copy(update=update)


def most_preload_mm(case: Case | BallCase) -> float:
    """Beyond this the raceways are dented."""
    return 0.01 * case.bearing.element_diameter_mm


def closed(case: Case | BallCase, running: Mapping[str, float]) -> Iterator[str]:
    """A sentence for each running clearance with which the bearing seizes."""
    for name, value in running.items():
        if value <= (-most_preload_mm(case) if name == "radial" else 0.0):
            yield (
                f"The {name} clearance closes in service, to {value:.3g} mm, and the bearing seizes. "
                f"Widen clearance.{name}_mm by more than {-value:.3g}, or check [mounting] and the temperatures."
            )


class Service:
    """One bearing on its seats, at one operating point. Lengths are in mm."""

    def __init__(self, case: Case | BallCase, mounting: Mounting | None = None) -> None:
        self.case: Any = case
        self.seats = Seats(case, mounting or case.mounting)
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
        """Running less as-made clearances, for these interferences and this temperature difference."""
        return self._changes(Stage(shaft_mm, housing_mm, difference, warm, turning))

    def loose_seats(self) -> list[str]:
        """The seats on which a turning ring has no grip left, at the least interference."""
        return self.seats.loose()

    def nominal(self, found: Temperatures | None = None) -> dict[str, float]:
        """Running less as-made clearances, midway between the tightest and the loosest mounting."""
        return _middles(self._changes(self._extremes(self._overruled(found))))

    def running(self, found: Temperatures | None = None) -> dict[str, float]:
        """The case's running clearances. `found` holds the temperatures of a heat balance."""
        made = known_as_made(self.case)
        changes = self.nominal(found) if made else {}
        return clearances_of(self.case) | {name: round(made[name] + changes[name], 9) for name in made}

    def steps(self, found: Temperatures | None = None) -> dict[str, dict[str, float]]:
        """For each clearance: its value as "made", what each of `SOURCES` adds to it, and its "running" value."""
        last = self._extremes(self._overruled(found))
        cold = last._replace(warm=False, turning=False, temperatures=None)
        stages = [cold._replace(housing_mm=-math.inf), cold, last._replace(turning=False), last]
        totals = [_middles(self._changes(stage)) for stage in stages]
        steps = {}
        for name, running in self.running(found).items():
            sums = itertools.pairwise([0.0, *(total[name] for total in totals)])
            added = {source: after - before for source, (before, after) in zip(SOURCES, sums, strict=True)}
            steps[name] = {"made": round(running - totals[-1][name], 9), **added, "running": running}
        return steps

    def radial_change(self, temperatures: Temperatures) -> Any:
        """The nominal one at just these temperatures, which may be arrays."""
        return 1e3 * np.mean(self.seats.growth(self._extremes(temperatures)).radial, axis=0).squeeze()

    def temperatures(self, found: Temperatures | None = None) -> Temperatures:
        """Those that set the clearances: the mounting's, or else a heat balance's unless [mounting] gives its own."""
        mounting, given = self.mounting, self.mounting.model_fields_set
        oil = self.case.lubricant.temperature_C if found is None else found.oil
        outer = mounting.outer_temperature_C
        if found is not None and "outer_temperature_C" not in given:
            outer = found.outer_ring
        if found is None or "temperature_difference_C" in given:
            inner = outer + sum(mounting.temperature_difference_C) / 2
            return Temperatures(inner, inner, outer, (inner + outer) / 2, oil)
        shift = outer - found.outer_ring
        return Temperatures(found.inner_ring + shift, found.rollers + shift, outer, found.cage + shift, oil)

    def _overruled(self, found: Temperatures | None) -> Temperatures | None:
        return None if found is None else self.temperatures(found)

    def _extremes(self, temperatures: Temperatures | None) -> Stage:
        """The loosest and the tightest mounting, in two rows."""
        shaft, housing, difference = np.array(self.scatter)[:, :, None]
        return Stage(shaft, housing, difference, temperatures=temperatures)

    def _changes(self, stage: Stage) -> dict[str, Values]:
        seats, bearing, growth = self.seats, self.case.bearing, self.seats.growth(stage)
        if isinstance(self.case, BallCase):
            return {"radial": 1e3 * growth.radial}
        inner_growth, outer_growth, roller_growth, inner_warming, outer_warming = growth
        cage, cage_warming = self.case.cage, (inner_warming + outer_warming) / 2
        if stage.temperatures is not None:
            cage = cage.fitted_to(bearing, stage.temperatures.cage)
            cage_warming = stage.temperatures.cage - GAUGE_TEMPERATURE_C
        inner, outer, gamma = seats.inner, seats.outer, bearing.roller_diameter_mm / bearing.pitch_diameter_mm
        cage_heat = MATERIALS[cage.material].expansion * cage_warming
        speed = (seats.inner_speed * (1 - gamma) + seats.outer_speed * (1 + gamma)) / 2
        hoop = self._hoop_strain(cage, stage.turning * speed)
        changes = {
            "radial": growth.radial,
            "pocket": 1e-3 * bearing.roller_diameter_mm * (cage_heat + hoop) - roller_growth,
        }
        land = 1e-3 * cage.land_diameter_mm
        cage_growth = land * cage_heat + 1e-3 * sum(cage.diameters_mm(bearing)) / 2 * hoop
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

    def _hoop_strain(self, cage: Cage, speed: float) -> float:
        """Of the cage's two side rings, which carry the bars' mass as well as their own."""
        inside, outside = (1e-3 * diameter for diameter in cage.diameters_mm(self.case.bearing))
        tension = cage.mass_kg * speed**2 * (inside + outside) / 4 / (2 * math.pi)
        section = 2e-3 * cage.land_width_mm * (outside - inside) / 2
        return tension / (cage.properties.youngs_modulus * section)


def _middles(changes: Mapping[str, Values]) -> dict[str, float]:
    return {name: float(np.mean(values)) for name, values in changes.items()}
