"""The loads at speed, where centrifugal force presses every rolling element into the outer raceway. In SI.

Each element settles between its raceways in two coordinates: a roller moves outwards and tilts, a ball moves
outwards and along the axis. The elastic energy is convex in them, so Newton's method with a line search ends
at the one equilibrium.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy

from bearinglab.bearing.kinematics import cage_speed
from bearinglab.bearing.line_contact import EXPONENT, profile_drop
from bearinglab.bearing.statics import (
    Array,
    StaticLoads,
    contact_constant,
    grooves_of,
    static_ball_loads,
    static_loads,
    summed,
)
from bearinglab.case.ball_case import BallCase
from bearinglab.case.roller_case import Case
from bearinglab.errors import ComputationError

# From each element's two coordinates to its slices' loads, its two forces and their stiffness matrix.
Springs = Callable[[Array], tuple[Array, Array, Array]]


@dataclass(frozen=True)
class RunningLoads:
    """The loads on each raceway, by element and slice, and the tangent stiffness along and across the load."""

    inner: Array
    outer: Array
    stiffness: float
    cross_stiffness: float


@dataclass(frozen=True)
class _ElementSprings:
    inner: Springs
    outer: Springs
    centred: Array  # the sum of the two contacts' coordinates, with the ring centred
    start: Array  # a first guess of the outer contacts' coordinates


def centrifugal_force(case: Case | BallCase) -> float:
    """On each rolling element, in pure rolling."""
    bearing, operation = case.bearing, case.operation
    diameter, pitch = 1e-3 * bearing.element_diameter_mm, 1e-3 * bearing.pitch_diameter_mm
    length = 1e-3 * case.bearing.roller_length_mm if isinstance(case, Case) else 2 / 3 * diameter
    orbit = math.pi / 30 * cage_speed(operation.inner_speed_rpm, operation.outer_speed_rpm, diameter / pitch)
    return bearing.element_material.density * math.pi / 4 * diameter**2 * length * orbit**2 * pitch / 2


def loads_at_rest(case: Case | BallCase) -> StaticLoads:
    """Of either kind of bearing."""
    return static_loads(case) if isinstance(case, Case) else static_ball_loads(case)


def running_loads(case: Case | BallCase, rest: StaticLoads) -> RunningLoads:
    """The equilibrium at the case's speed, from the one at `rest`. Gyroscopic moments are left out."""
    force = centrifugal_force(case)
    if force < max(1e-4 * rest.loads.max(), 1e-6):
        return RunningLoads(rest.slice_loads, rest.slice_loads, rest.stiffness, rest.cross_stiffness)
    elements = _rollers(case, rest, force) if isinstance(case, Case) else _balls(case, rest, force)
    # How the ring's displacement and shift move each inner contact. A roller's ring has no shift.
    levers = np.zeros((len(rest.angles), 2, 2))
    levers[:, 0, 0], levers[:, 1, 1] = np.cos(rest.angles), isinstance(case, BallCase)
    # Flanges, not raceways, carry a roller bearing's axial load.
    thrust = case.operation.axial_load_N if isinstance(case, BallCase) else 0.0
    load = np.array([case.operation.radial_load_N, thrust])

    def forces(state: Array) -> tuple[Array, tuple[Array, ...], tuple[Array, ...]]:
        """The force that is out of balance on each row of the state: the ring, then the elements."""
        inner = elements.inner(elements.centred + levers @ state[0] - state[1:])
        outer = elements.outer(state[1:])
        on_ring = np.einsum("jab,ja->b", levers, inner[1]) - load
        return np.vstack([on_ring, outer[1] - inner[1] - [force, 0]]), inner, outer

    def advance(state: Array, step: Array) -> Array:
        def slope(share: float) -> float:
            return float(np.vdot(forces(state + share * step)[0], step))

        share = (
            1.0 if slope(1.0) <= 0 else scipy.optimize.brentq(slope, 0, 1, xtol=1e-30, rtol=1e-3, disp=False)
        )
        return state + share * step

    state = np.vstack([[rest.displacement, rest.shift], elements.start])
    for _ in range(200):
        excess, inner, outer = forces(state)
        # A trace of stiffness holds whatever touches nothing, such as the ring of an unloaded bearing.
        trace = 1e-10 * (outer[2].max() + 1) * np.eye(2)
        yielding = np.linalg.inv(inner[2] + outer[2] + trace)
        in_series = inner[2] @ yielding @ outer[2]
        if np.abs(excess).max() < 1e-7 * (force + rest.loads.max()):
            return RunningLoads(inner[0], outer[0], *summed(in_series[:, 0, 0], rest.angles))
        own = yielding @ excess[1:, :, None]
        on_ring = excess[0] + (levers @ inner[2] @ own).sum(axis=0)[:, 0]
        ring = -np.linalg.solve((levers @ in_series @ levers).sum(axis=0) + trace, on_ring)
        state = advance(state, np.vstack([ring, yielding @ inner[2] @ levers @ ring - own[:, :, 0]]))
    raise ComputationError(
        "The rolling elements find no equilibrium at this speed. Check operation.inner_speed_rpm and the loads."
    )


def _rollers(case: Case, rest: StaticLoads, force: float) -> _ElementSprings:
    """The coordinates are the overlap at the roller's middle, and what its tilt adds at its end."""
    half, cosines = 0.5e-3 * case.bearing.effective_length_mm, np.cos(rest.angles)
    shapes = np.array([np.ones_like(rest.positions), rest.positions / half])
    drop, whole = profile_drop(case.bearing, rest.positions), contact_constant(case)
    constant = whole / len(drop)

    def springs(coordinates: Array) -> tuple[Array, Array, Array]:
        overlap = np.maximum(coordinates @ shapes - drop, 0)
        loads, tangent = constant * overlap**EXPONENT, EXPONENT * constant * overlap ** (EXPONENT - 1)
        return loads, loads @ shapes.T, (tangent[:, None, :] * shapes) @ shapes.T

    tilt = half * math.tan(1e-3 * case.operation.misalignment_mrad) * cosines
    centred = -np.column_stack([np.full_like(tilt, 0.5e-3 * case.clearance.radial_mm), tilt])
    shared = (centred + np.outer(cosines, [rest.displacement, 0])) / 2
    seat = drop.min() + (force / whole) ** (1 / EXPONENT)
    return _ElementSprings(
        springs, springs, centred, np.where(rest.loads[:, None] > force, shared, [seat, 0])
    )


def _balls(case: BallCase, rest: StaticLoads, force: float) -> _ElementSprings:
    """The coordinates are the radial and axial distance between the centres of the ball and of a groove."""
    inner, outer = grooves_of(case.bearing)
    centred = np.array([inner.reach + outer.reach - 0.5e-3 * case.clearance.radial_mm, 0])
    outwards = np.maximum(centred[0] + rest.displacement * np.cos(rest.angles), 0)
    angle = np.arctan2(rest.shift, outwards)
    pressing = np.column_stack([rest.loads * np.cos(angle) + force, rest.loads * np.sin(angle)])
    loads = np.hypot(*pressing.T)[:, None]
    start = pressing / loads * (outer.reach + (loads / outer.constant) ** (2 / 3))
    return _ElementSprings(inner.springs, outer.springs, centred, start)
