"""How a load spreads over the rolling elements at rest, between rigid rings. In SI, but for the public formulas."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import scipy  # loads a submodule on first use, so commands that only read a case do not wait for it
from numpy.typing import NDArray

from bearinglab.bearing.arguments import formula
from bearinglab.bearing.line_contact import EXPONENT, line_stiffness, profile_drop, slice_positions
from bearinglab.bearing.raceways import STEEL_MODULUS, ball_contacts
from bearinglab.case.ball_case import BallBearing, BallCase
from bearinglab.case.materials import MATERIALS, reduced_modulus
from bearinglab.case.roller_case import Case

# ISO/TS 16281 asks for at least 30.
LAMINAE = 40

Array = NDArray[np.float64]


@dataclass(frozen=True)
class StaticLoads:
    """The equilibrium of the inner ring. Arrays run over rolling elements, then over their slices."""

    angles: Array  # from the line of the load
    positions: Array  # of the slices, from the roller's middle
    slice_loads: Array
    displacement: float  # of the inner ring from the centre, along the load
    stiffness: float  # tangent, along the load
    cross_stiffness: float  # tangent, across the load
    shift: float = 0.0  # of a ball bearing's inner ring from the centre, along the axis
    contact_angle: float = 0.0  # the balls' mean, by their loads

    @property
    def loads(self) -> Array:
        """The load on each rolling element."""
        return self.slice_loads.sum(axis=1)

    @property
    def moment(self) -> float:
        """The size of the moment with which the rollers resist the misalignment."""
        return abs(float(np.cos(self.angles) @ self.slice_loads @ self.positions))


class Groove(NamedTuple):
    """A ball in one groove, or between two: its load is `constant` x (distance of the centres - `reach`)^1.5."""

    constant: float
    reach: float

    def springs(self, offset: Array) -> tuple[Array, Array, Array]:
        """For each ball's (radial, axial) offset: its load, the force's two parts and their stiffness matrix."""
        # A groove has no wall on the far side of its centre of curvature.
        offset = np.column_stack([np.maximum(offset[:, 0], 0), offset[:, 1]])
        distance = np.maximum(np.hypot(*offset.T), self.reach)
        overlap, normal = distance - self.reach, offset / distance[:, None]
        overlap[overlap < 1e-14 * self.reach] = 0
        loads, along = self.constant * overlap**1.5, normal[:, :, None] * normal[:, None, :]
        pressing, turning = 1.5 * self.constant * overlap**0.5, loads / distance
        matrix = pressing[:, None, None] * along + turning[:, None, None] * (np.eye(2) - along)
        matrix[:, 0, 0] *= offset[:, 0] > 0
        return loads[:, None], loads[:, None] * normal, matrix


def static_loads(case: Case, slices: int = LAMINAE, first_angle: float = 0.0) -> StaticLoads:
    """Loads on the slices of every roller after ISO/TS 16281, with roller 0 at `first_angle` from the load.

    The ring moves only along the load, which is exact when the rollers lie symmetrically about it.
    """
    bearing = case.bearing
    angles = first_angle + _element_angles(bearing.rollers)
    positions = slice_positions(1e-3 * bearing.effective_length_mm, slices)
    # One slice is the planar model: its position is 0, so profile and tilt drop out.
    tilt = np.tan(1e-3 * case.operation.misalignment_mrad) * np.outer(np.cos(angles), positions)
    gaps = 0.5e-3 * case.clearance.radial_mm + 2 * profile_drop(bearing, positions) + tilt
    return _balance_rollers(case.operation.radial_load_N, angles, positions, gaps, contact_constant(case))


def static_ball_loads(case: BallCase) -> StaticLoads:
    """Loads on the balls, each as one slice, with ball 0 under the load. The rings stay parallel."""
    operation, clearance = case.operation, 1e-3 * case.clearance.radial_mm
    grooves = grooves_of(case.bearing)
    return _balance_balls(
        operation.radial_load_N, operation.axial_load_N, case.bearing.balls, clearance, grooves
    )


@formula
def roller_loads(radial_load_N: Any, rollers: Any, effective_length_mm: Any, clearance_mm: Any = 0.0) -> Any:
    """The load on each roller, in N.

    Parameters
    ----------
    radial_load_N : float or array_like
        Radial load Fr on the bearing, in N.
    rollers : int or array_like
        Number of rollers.
    effective_length_mm : float or array_like
        Length of a roller that touches the raceways, in mm.
    clearance_mm : float or array_like, default 0.0
        Total radial clearance when running, in mm. Negative for a preload.

    Returns
    -------
    ndarray
        The load on each roller in N, along the last axis. Roller 0 is under the load.

    Notes
    -----
    Range: flat steel rollers at rest between rigid, aligned rings; one number of rollers in a call.

    Source: ISO/TS 16281's Q = 35948 L^(8/9) delta^(10/9).
    """

    def one(load: float, count: float, length: float, clearance: float) -> Array:
        angles, gaps = _element_angles(int(count)), np.full((int(count), 1), clearance / 2)
        return _balance_rollers(load, angles, np.zeros(1), gaps, line_stiffness(length, STEEL_MODULUS)).loads

    each = np.vectorize(one, signature="(),(),(),()->(n)")
    return each(radial_load_N, rollers, 1e-3 * effective_length_mm, 1e-3 * clearance_mm)


@formula
def ball_loads(
    radial_load_N: Any,
    balls: Any,
    pitch_diameter_mm: Any,
    ball_diameter_mm: Any,
    clearance_mm: Any = 0.0,
    axial_load_N: Any = 0.0,
    inner_conformity: Any = 0.52,
    outer_conformity: Any = 0.52,
) -> Any:
    """The load on each ball of a deep-groove bearing, in N.

    Parameters
    ----------
    radial_load_N : float or array_like
        Radial load Fr on the bearing, in N.
    balls : int or array_like
        Number of balls.
    pitch_diameter_mm : float or array_like
        Diameter of the circle through the centres of the rolling elements, in mm.
    ball_diameter_mm : float or array_like
        Ball diameter, in mm.
    clearance_mm : float or array_like, default 0.0
        Total radial clearance when running, in mm. Negative for a preload.
    axial_load_N : float or array_like, default 0.0
        Axial load Fa on the bearing, in N.
    inner_conformity : float or array_like, default 0.52
        Radius of the inner groove divided by the ball diameter.
    outer_conformity : float or array_like, default 0.52
        Radius of the outer groove divided by the ball diameter.

    Returns
    -------
    ndarray
        The load on each ball in N, along the last axis. Ball 0 is under the load.

    Notes
    -----
    Range: steel balls at rest between rigid, parallel rings; one number of balls in a call.

    Source: ISO/TS 16281's equilibrium, with Hertz's exact stiffness.
    """

    def one(radial: float, axial: float, count: float, clearance: float, *sizes: float) -> Array:
        return _balance_balls(radial, axial, int(count), clearance, _grooves(*sizes)).loads

    sizes = (1e-3 * pitch_diameter_mm, 1e-3 * ball_diameter_mm, inner_conformity, outer_conformity)
    each = np.vectorize(one, signature="(),(),(),(),(),(),(),()->(n)")
    return each(radial_load_N, axial_load_N, balls, 1e-3 * clearance_mm, *sizes)


def contact_constant(case: Case) -> float:
    """K in Q = K delta^(10/9), of a roller on one raceway."""
    modulus = reduced_modulus(MATERIALS[case.bearing.roller_material])
    return line_stiffness(1e-3 * case.bearing.effective_length_mm, modulus, case.contact.law)


def grooves_of(b: BallBearing) -> list[Groove]:
    """The inner and the outer groove."""
    return _grooves(
        1e-3 * b.pitch_diameter_mm, 1e-3 * b.ball_diameter_mm, b.inner_conformity, b.outer_conformity
    )


def _grooves(pitch: float, ball: float, inner: float, outer: float) -> list[Groove]:
    pairs = zip(ball_contacts(pitch, ball, (inner, outer)), (inner, outer), strict=True)
    return [
        Groove(float(contact.approach) ** -1.5, (conformity - 0.5) * ball) for contact, conformity in pairs
    ]


def _element_angles(count: int) -> Array:
    """Evenly spaced angles, the first under the load."""
    return 2 * np.pi * np.arange(count, dtype=float) / count


def _balance_rollers(
    load: float, angles: Array, positions: Array, gaps: Array, one_contact: float
) -> StaticLoads:
    """Move the ring until the slices, each two contacts in series behind its gap, carry `load`."""
    cosines, constant = np.cos(angles), one_contact / 2**EXPONENT / len(positions)

    def overlaps(displacement: float) -> Array:
        overlap = displacement * cosines[:, None] - gaps
        # cos(pi / 2) is not quite 0 in floating point, and must not count as a contact.
        return np.where(overlap > 1e-14 * abs(displacement), overlap, 0.0)

    displacement = _root(
        lambda at: float(constant * cosines @ (overlaps(at) ** EXPONENT).sum(axis=1)) - load,
        float(np.abs(gaps).max()) + (4 * load / constant) ** (1 / EXPONENT),
    )
    overlap = overlaps(displacement)
    tangent = EXPONENT * constant * (overlap ** (EXPONENT - 1)).sum(axis=1)
    return StaticLoads(
        angles, positions, constant * overlap**EXPONENT, displacement, *summed(tangent, angles)
    )


def _balance_balls(
    radial: float, axial: float, count: int, clearance: float, grooves: list[Groove]
) -> StaticLoads:
    """Shift the ring along its axis until it carries `axial`, at each shift moving it until it carries `radial`."""
    angles = _element_angles(count)
    cosines = np.cos(angles)
    both = Groove(sum(g.constant ** (-2 / 3) for g in grooves) ** -1.5, sum(g.reach for g in grooves))
    reach = abs(clearance) + (4 * (radial + axial) / both.constant) ** (2 / 3)

    def springs(displacement: float, shift: float) -> tuple[Array, Array, Array]:
        outwards = both.reach - clearance / 2 + displacement * cosines
        return both.springs(np.column_stack([outwards, np.full(count, shift)]))

    def displacement_at(shift: float) -> float:
        return (
            _root(lambda at: float(cosines @ springs(at, shift)[1][:, 0]) - radial, reach) if radial else 0.0
        )

    def excess(shift: float) -> float:
        return float(springs(displacement_at(shift), shift)[1][:, 1].sum()) - axial

    shift = _root(excess, reach + both.reach / 4) if axial else 0.0
    displacement = displacement_at(shift)
    loads, forces, matrix = springs(displacement, shift)
    angle = float(np.arctan2(forces[:, 1].sum(), forces[:, 0].sum()))
    return StaticLoads(
        angles, np.zeros(1), loads, displacement, *summed(matrix[:, 0, 0], angles), shift, angle
    )


def summed(tangent: Array, angles: Array) -> tuple[float, float]:
    """The stiffness along and across the load, from each element's radial one."""
    return float(tangent @ np.cos(angles) ** 2), float(tangent @ np.sin(angles) ** 2)


def _root(excess: Callable[[float], float], scale: float) -> float:
    """The net force rises with the displacement, so a wide enough bracket holds the one root."""
    if excess(0.0) == 0:
        return 0.0
    reach = 4 * scale + 1e-12
    while excess(reach) < 0 or excess(-reach) > 0:
        reach *= 2
    return scipy.optimize.brentq(excess, -reach, reach, xtol=1e-20, maxiter=500)
