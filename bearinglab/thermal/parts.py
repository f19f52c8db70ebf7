"""From a bearing's sizes and its oil to the network's conductances and heat capacities. In SI."""

import math
from typing import NamedTuple

import numpy as np

from bearinglab.case.ball_case import BallCase
from bearinglab.case.lubricant import Lubricant
from bearinglab.case.mounting import Mounting
from bearinglab.case.roller_case import Case
from bearinglab.thermal.network import Array, Network, Sinks

OIL_SPECIFIC_HEAT = 2000.0  # J/(kg K)
# Typical handbook values. In J/(m^3 K), and for a cage in J/(kg K).
HEAT_PER_VOLUME = {
    "steel": 3.6e6,
    "cast_iron": 3.5e6,
    "aluminium": 2.4e6,
    "brass": 3.2e6,
    "silicon_nitride": 2.4e6,
}
_CAGE_HEAT = {"steel": 460.0, "brass": 380.0, "aluminium": 880.0}
_POLYMER_HEAT = 1400.0
# Free convection in oil, in W/(m^2 K): what is left in a bearing that hardly turns.
_STILL_OIL = 50.0
# The length of shaft and housing that warms with a ring, in widths; and the share of the cavity that holds oil.
_SEAT_WIDTHS, _OIL_SHARE = 2.0, 0.05


class Heating(NamedTuple):
    """What the network must be told: the loss in each node, and the contacts' conductance to each ring."""

    losses: Array
    contacts: tuple[float, float]


class _Body(NamedTuple):
    area: float
    capacity: float


def film_coefficient(oil: Lubricant, speed: float, length: float) -> float:
    """Of laminar flow along a plate, h = 0.332 k Pr^(1/3) sqrt(u / (nu L)), which Harris takes for a bearing."""
    viscosity, conductivity = oil.kinematic_viscosity, oil.conductivity_W_mK
    prandtl = viscosity * oil.density * OIL_SPECIFIC_HEAT / conductivity
    return max(
        0.332 * conductivity * prandtl ** (1 / 3) * math.sqrt(speed / (viscosity * length)), _STILL_OIL
    )


def network_of(case: Case | BallCase, oil: Lubricant, contacts: tuple[float, float]) -> Network:
    """`oil` has the temperature in the bearing, and the flow."""
    bearing, thermal, operation = case.bearing, case.thermal, case.operation
    pitch, element = 1e-3 * bearing.pitch_diameter_mm, 1e-3 * bearing.element_diameter_mm
    bore, width = 1e-3 * bearing.bore_mm, 1e-3 * bearing.width_mm
    apart = abs(operation.inner_speed_rpm - operation.outer_speed_rpm) * math.pi / 30
    # The cage's speed at the pitch circle, as seen from the outer ring.
    film = film_coefficient(oil, apart * (pitch - element) / 4, pitch)
    fresh = oil.model_copy(update={"temperature_C": thermal.oil_inlet_C})
    flow = fresh.density * OIL_SPECIFIC_HEAT * (oil.flow_l_min or 0.0) / 6e4
    under_race = 0.0
    if fed := flow * thermal.inner_ring_oil_share:
        # A heat exchanger whose wall, the bore, has one temperature.
        wall = film_coefficient(fresh, apart * bore / 2, bore) * math.pi * bore * width
        under_race = -fed * math.expm1(-wall / fed)
    return Network(
        to_oil=(
            film * math.pi * (pitch - element) * width,
            film * _elements(case).area,
            film * math.pi * (pitch + element) * width,
            film * _cage(case).area,
        ),
        contacts=contacts,
        to_sinks=Sinks(flow, thermal.shaft_W_K, thermal.housing_W_K),
        sinks_C=Sinks(
            thermal.oil_inlet_C,
            thermal.ambient_C if thermal.shaft_C is None else thermal.shaft_C,
            thermal.ambient_C if thermal.housing_C is None else thermal.housing_C,
        ),
        under_race=under_race,
    )


def heat_capacities(case: Case | BallCase, mounting: Mounting) -> Array:
    """Of each node, in J/K. A ring warms together with its seat, unless the seat's temperature is known."""
    bearing, steel = case.bearing, HEAT_PER_VOLUME["steel"]
    raceways = [bearing.pitch_diameter_mm + side * bearing.element_diameter_mm for side in (-1, 1)]

    def ring(inside_mm: float, outside_mm: float) -> float:
        return 1e-9 * math.pi / 4 * (outside_mm**2 - inside_mm**2) * bearing.width_mm

    inner = steel * ring(bearing.bore_mm, raceways[0])
    outer = steel * ring(raceways[1], bearing.outer_diameter_mm)
    if case.thermal.shaft_C is None:
        shaft = _SEAT_WIDTHS * ring(mounting.shaft_bore_mm, bearing.bore_mm)
        inner += HEAT_PER_VOLUME[mounting.shaft_material] * shaft
    if case.thermal.housing_C is None:
        housing = _SEAT_WIDTHS * ring(bearing.outer_diameter_mm, mounting.housing_diameter_mm)
        outer += HEAT_PER_VOLUME[mounting.housing_material] * housing
    oil = _OIL_SHARE * ring(*raceways) * case.lubricant.density_40C_kg_m3 * OIL_SPECIFIC_HEAT
    return np.array([inner, _elements(case).capacity, outer, _cage(case).capacity, oil])


def _elements(case: Case | BallCase) -> _Body:
    diameter = 1e-3 * case.bearing.element_diameter_mm
    if isinstance(case, BallCase):
        area = case.bearing.balls * math.pi * diameter**2
        return _Body(area, HEAT_PER_VOLUME["steel"] * area * diameter / 6)
    bearing, length = case.bearing, 1e-3 * case.bearing.roller_length_mm
    ends = bearing.rollers * math.pi / 4 * diameter**2
    return _Body(
        bearing.rollers * math.pi * diameter * length + 2 * ends,
        HEAT_PER_VOLUME[bearing.roller_material] * ends * length,
    )


def _cage(case: Case | BallCase) -> _Body:
    """Both faces of a ring: the pockets' walls make up for their holes."""
    around = 2e-3 * math.pi * case.bearing.pitch_diameter_mm
    if isinstance(case, BallCase):  # A ribbon of pressed steel.
        ball = 1e-3 * case.bearing.ball_diameter_mm
        return _Body(around * ball / 2, 0.3 * _elements(case).capacity)
    cage = case.cage
    return _Body(
        around * 1e-3 * cage.width_mm(case.bearing),
        cage.mass_kg * _CAGE_HEAT.get(cage.material, _POLYMER_HEAT),
    )
