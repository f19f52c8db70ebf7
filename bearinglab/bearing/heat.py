"""A bearing's heat by closed forms: the makers' losses, the contacts' conductance, and the balance of the two."""

import math
from collections.abc import Mapping
from functools import cache

import numpy as np
import scipy

from bearinglab.bearing.centrifugal import centrifugal_force, loads_at_rest
from bearinglab.bearing.film import thermal_factor
from bearinglab.bearing.friction import load_with_preload, loss_formulas
from bearinglab.bearing.raceways import (
    ball_contacts,
    ball_films,
    entraining_speed,
    roller_films,
    rolling_radii,
)
from bearinglab.case.ball_case import BallCase
from bearinglab.case.lubricant import Lubricant
from bearinglab.case.materials import STEEL, reduced_modulus
from bearinglab.case.mounting import Mounting
from bearinglab.case.roller_case import Case
from bearinglab.case.seats import Temperatures
from bearinglab.case.service import AnyCase, as_running, most_preload_mm, with_running
from bearinglab.errors import ComputationError
from bearinglab.thermal.balance import HOTTEST_OIL_C, HeatBalance
from bearinglab.thermal.difference import ring_difference
from bearinglab.thermal.network import CAGE, INNER, NODES, OIL, OUTER, ROLLERS, Array
from bearinglab.thermal.parts import HEAT_PER_VOLUME, Heating
from bearinglab.thermal.result import Balance, conclude, why_unbalanced

_CONDUCTIVITY = {"steel": 45.0, "silicon_nitride": 30.0}  # W/(m K)
_CENTRAL_OVER_LEAST_FILM = 4 / 3
# The static loads are interpolated between this many preloads, up to the one that dents.
_PRELOADS = 100


def losses_by_node(case: Case | BallCase, sources: Mapping[str, float]) -> Array:
    """Two bodies share the heat of their contact evenly, and the oil takes drag and churning.

    Any source that is not named here arises between the rolling elements and both rings.
    """
    losses, rings = np.zeros(len(NODES)), {"inner": INNER, "outer": OUTER}
    bodies: dict[str, tuple[int, ...]] = {"drag": (OIL,), "churning": (OIL,), "ring_damping": (INNER,)}
    if isinstance(case, Case):
        bodies["pocket_friction"] = bodies["pocket_oil"] = (ROLLERS, CAGE)
        bodies["land"] = (CAGE, rings.get(case.cage.guidance, OIL))
        if not case.operation.axial_load_N:  # which makes the flanges of both rings rub
            bodies["flange"] = (ROLLERS, rings.get(case.bearing.flanges, OIL))
    for source, watts in sources.items():
        nodes = bodies.get(source, (INNER, ROLLERS, ROLLERS, OUTER))
        for node in nodes:
            losses[node] += watts / len(nodes)
    return losses


class MakersHeat:
    """The mean of Palmgren's and SKF's loss, all of it on the raceways."""

    def __init__(self, case: Case | BallCase) -> None:
        self.case, self._formulas = case, loss_formulas(case)
        self._pressed = cache(self._pressed_at)
        self._shares, self._flung = losses_by_node(case, {"raceways": 1.0}), centrifugal_force(case)
        self._size = 1e-3 * case.bearing.pitch_diameter_mm, 1e-3 * case.bearing.element_diameter_mm
        self._apart = abs(case.operation.inner_speed_rpm - case.operation.outer_speed_rpm) * math.pi / 30
        self._ellipses = None
        if isinstance(case, BallCase):
            self._grooves = case.bearing.inner_conformity, case.bearing.outer_conformity
            self._ellipses = ball_contacts(*self._size, self._grooves)

    def __call__(self, oil: Lubricant, radial_mm: float) -> Heating:
        place = _PRELOADS * max(-radial_mm, 0.0) / most_preload_mm(self.case)
        pressed = self._pressed(int(place))
        if place % 1:
            pressed = pressed + place % 1 * (self._pressed(int(place) + 1) - pressed)
        estimates = self._formulas(1e6 * oil.kinematic_viscosity, pressed[0])
        return Heating(
            self._shares * sum(estimates.values()) / len(estimates), self._contacts(oil, pressed[1:])
        )

    def _pressed_at(self, step: int) -> Array:
        """The load for the makers' formulas, and then that on each rolling element."""
        case = with_running(self.case, {"radial": -most_preload_mm(self.case) * step / _PRELOADS})
        return np.append(load_with_preload(case), loads_at_rest(case).loads)

    def _contacts(self, oil: Lubricant, at_rest: Array) -> tuple[float, float]:
        """Through each loaded contact: its oil film, in series with the skin of either body as that passes by."""
        bearing, speed = self.case.bearing, entraining_speed(*self._size, self._apart)
        # Without a film, as at rest, the roughness keeps the surfaces apart.
        loads, roughness = np.array([at_rest, at_rest + self._flung]), 1e-6 * bearing.roughness_um
        typical, modulus = float(loads.max()) + 1e-9, reduced_modulus(bearing.element_material)
        if isinstance(self.case, Case):
            length = 1e-3 * self.case.bearing.effective_length_mm
            material: str = self.case.bearing.roller_material
            films = roller_films(*self._size, typical / length, self._apart, oil, modulus)
            radii = np.array(rolling_radii(*self._size))[:, None]
            along, across = 2 * np.sqrt(8 * loads * radii / (math.pi * modulus * length)), np.array(length)
        else:
            assert self._ellipses is not None
            material, films = "steel", ball_films(*self._size, self._grooves, typical, self._apart, oil)
            axes = np.array([[each.half_length, each.half_width] for each in self._ellipses])
            along, across = math.sqrt(math.pi) * axes.T[:, :, None] * np.cbrt(loads)
        gaps = np.maximum(_CENTRAL_OVER_LEAST_FILM * thermal_factor(speed, oil) * np.array(films), roughness)
        # For each unit of area. A band that moves fast warms by 0.752 q sqrt(w / (k rho c u)) on average (Jaeger).
        resistance = gaps[:, None] / oil.conductivity_W_mK
        for body in ("steel", material):
            conductivity = _CONDUCTIVITY[body]
            peclet = speed * along * HEAT_PER_VOLUME[body] / conductivity
            resistance = resistance + 0.752 * along / conductivity / np.sqrt(1 + peclet)
        inner, outer = (along * across / resistance).sum(axis=1).tolist()
        return inner, outer


def makers_balance(case: Case | BallCase) -> Balance:
    """The heat balance with the makers' losses. Raises ComputationError if there is none."""
    balance = HeatBalance(case, MakersHeat(case))
    if balance.steady is None:
        message, details = why_unbalanced(balance)
        raise ComputationError(message, **details)
    return conclude(balance, balance.steady, balance.radial_mm(balance.steady), balance.flow_needed())


def first_guess(balance: HeatBalance) -> Temperatures:
    """The balance; where there is none, the temperatures before any feedback, as far as an oil stands them."""
    found = balance.steady or balance.without_feedback
    return Temperatures(*(min(celsius, HOTTEST_OIL_C) for celsius in found))


def estimated_temperatures(case: Case | BallCase) -> Temperatures | None:
    """With the makers' losses. None unless the case asks for a balance."""
    return first_guess(HeatBalance(case, MakersHeat(case))) if case.thermal.balance else None


def estimated_running(case: AnyCase) -> AnyCase:
    """The case as it runs, as far as that is known without a simulation."""
    return as_running(case, estimated_temperatures(case))


def with_ring_temperatures(
    case: Case | BallCase,
    mounting: Mounting,
    sources: Mapping[str, float] | None = None,
    found: Temperatures | None = None,
) -> Mounting:
    """`mounting`, with the network's temperatures where neither it nor the case gives them.

    The oil is held at the case's temperature, or at that of the balance `found`. `sources` holds simulated
    losses, in place of the makers'.
    """
    mounting, found = mounting.over(case.mounting), found or estimated_temperatures(case)
    update: dict[str, object] = {}
    if found is not None and "outer_temperature_C" not in mounting.model_fields_set:
        update["outer_temperature_C"] = round(found.outer_ring, 3)
    if "temperature_difference_C" not in mounting.model_fields_set:
        balance = HeatBalance(case, MakersHeat(case))
        if found is None:
            oil_C = case.lubricant.temperature_C
            radial = case.clearance.radial_mm if balance.made_mm is None else 0.0
        else:
            oil_C, radial = found.oil, balance.radial_mm(found)
        network, heating = balance.state(oil_C, radial)
        losses = losses_by_node(case, sources) if sources else heating.losses
        if found is None:
            losses = losses * _thinning(balance, losses, radial)
        ends = ring_difference(network, losses, oil_C)
        extra = _rollers_excess(case, found) if found is not None and sources else 0.0
        update["temperature_difference_C"] = tuple(round(end + extra, 3) for end in ends)
    return mounting.model_copy(update=update)


def _rollers_excess(case: Case | BallCase, found: Temperatures) -> float:
    """A mounting has the rollers as warm as the inner ring. This much more difference takes the same clearance."""
    bearing = case.bearing
    rollers = 2 * bearing.element_diameter_mm * bearing.element_material.expansion
    ring = (bearing.pitch_diameter_mm - bearing.element_diameter_mm) * STEEL.expansion
    return (found.rollers - found.inner_ring) * rollers / (ring + rollers)


def _thinning(balance: HeatBalance, losses: Array, radial_mm: float) -> float:
    """What is left of the losses, as raceways that are warmer than the held oil thin it where they meet.

    Without this, oil that is held cold would heat the rings by hundreds of kelvin.
    """
    oil_C = balance.case.lubricant.temperature_C
    network, heating = balance.state(oil_C, radial_mm)
    if not heating.losses.any():
        return 1.0

    def left(celsius: float) -> float:
        return float(balance.state(celsius, radial_mm)[1].losses.sum() / heating.losses.sum())

    def excess(celsius: float) -> float:
        found = network.steady(left(celsius) * losses, oil_C)
        return min((found.inner_ring + 2 * found.rollers + found.outer_ring) / 4, HOTTEST_OIL_C) - celsius

    return left(scipy.optimize.brentq(excess, oil_C, HOTTEST_OIL_C, xtol=1e-6)) if excess(oil_C) > 0 else 1.0
