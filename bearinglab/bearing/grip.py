"""Whether a ring's fit is tight enough not to creep, and loose enough not to overstress the ring.

NTN's catalogue gives both rules as interferences on a solid steel shaft. Here they hold for the pressure that
such an interference makes, which carries them over to hollow shafts, other metals and the outer ring.
"""

import math
from dataclasses import dataclass

from bearinglab.case.ball_case import BallCase
from bearinglab.case.materials import STEEL
from bearinglab.case.rings import ThickRing
from bearinglab.case.roller_case import Case
from bearinglab.case.seats import Seat, Seats

RINGS = {"shaft": "inner", "housing": "outer"}
_ALLOWED = 1e-3  # of the diameter


@dataclass(frozen=True)
class Grip:
    """One seat at one operating point. Each figure is an interference as gauged at 20 C, before smoothing."""

    least_um: float
    most_um: float
    needed_um: float | None  # against creep; None if the ring stands
    allowed_um: float  # by the ring's stress
    effective_needed_um: float | None  # what must be left of `needed_um` in service

    @property
    def lacking_um(self) -> float:
        return 0.0 if self.needed_um is None else max(self.needed_um - self.least_um, 0.0)

    @property
    def excess_um(self) -> float:
        return max(self.most_um - self.allowed_um, 0.0)


def interference_against_creep_um(
    diameter_mm: float, width_mm: float, radial_load_N: float, static_capacity_N: float
) -> float:
    """The effective interference that a ring needs on a solid steel shaft, if it turns against its load."""
    light = 0.08 * math.sqrt(diameter_mm * radial_load_N / width_mm)
    if radial_load_N <= 0.3 * static_capacity_N:
        return light
    return max(light, 0.02 * radial_load_N / width_mm)


def grips(case: Case | BallCase, static_capacity_N: float) -> dict[str, Grip]:
    """For "shaft" and "housing", with the temperatures of the case's mounting."""
    seats = Seats(case, case.mounting)
    return {seat.name: _grip(case, seat, static_capacity_N) for seat in seats.both()}


def _grip(case: Case | BallCase, seat: Seat, static_capacity_N: float) -> Grip:
    diameter = seat.outer.inside
    if seat.name == "shaft":
        solid = seat._replace(inner=ThickRing(0.0, diameter, STEEL))
    else:  # a housing so thick that its outside plays no part
        solid = seat._replace(outer=ThickRing(diameter, 1e3 * diameter, STEEL))
    softer = seat.compliance / solid.compliance
    # A ring is stressed most at rest: as it is mounted, or at the temperature at which its seat tightens.
    tightening = max(0.0, *(seat.gain(0.0, warming) for warming in seat.warmings))
    allowed = 1e6 * (softer * _ALLOWED * diameter + seat.smoothing - tightening)
    needed = effective = None
    if seat.speed:
        effective = softer * interference_against_creep_um(
            1e3 * diameter, case.bearing.width_mm, case.operation.radial_load_N, static_capacity_N
        )
        gain = min(seat.gain(seat.speed, warming) for warming in seat.warmings)
        needed = round(effective + 1e6 * (seat.smoothing - gain), 6)
    least, most = (round(1e6 * end, 6) for end in seat.interference)
    return Grip(least, most, needed, round(allowed, 6), effective)
