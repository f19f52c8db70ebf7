"""What a bearing can carry. In N and mm."""

from typing import Any, Literal, NamedTuple

import numpy as np

from bearinglab.bearing.arguments import formula
from bearinglab.bearing.raceways import ball_contacts
from bearinglab.case.ball_case import BallBearing
from bearinglab.case.bearing import RollerBearing
from bearinglab.standards import load_ratings

Element = Literal["ball", "roller"]

roller_capacity = formula(load_ratings.roller_capacity)
roller_static_capacity = formula(load_ratings.roller_static_capacity)
ball_capacity = formula(load_ratings.ball_capacity)


@formula
def ball_static_capacity(
    pitch_diameter_mm: Any,
    ball_diameter_mm: Any,
    balls: Any,
    inner_conformity: Any = 0.52,
    outer_conformity: Any = 0.52,
) -> Any:
    """The basic static load rating C0 of a deep-groove ball bearing, in N.

    It gives 4,200 MPa under a ball that carries 5 / Z of the load. Grooves tighter than 0.52 (inner) and 0.53
    (outer) do not raise C0.

    Parameters
    ----------
    pitch_diameter_mm : float or array_like
        Diameter of the circle through the centres of the rolling elements, in mm.
    ball_diameter_mm : float or array_like
        Ball diameter, in mm.
    balls : int or array_like
        Number of balls.
    inner_conformity : float or array_like, default 0.52
        Radius of the inner groove divided by the ball diameter.
    outer_conformity : float or array_like, default 0.52
        Radius of the outer groove divided by the ball diameter.

    Returns
    -------
    float or ndarray
        C0, in N.

    Notes
    -----
    Range: steel balls and rings.

    Source: ISO 76, from Hertz's exact solution.
    """
    grooves = (np.maximum(inner_conformity, 0.52), np.maximum(outer_conformity, 0.53))
    inner, outer = ball_contacts(1e-3 * pitch_diameter_mm, 1e-3 * ball_diameter_mm, grooves, 207e9 / 0.91)
    return balls / 5 * (4200e6 / np.maximum(inner.stress, outer.stress)) ** 3


@formula
def fatigue_limit(element: Element, static_capacity_N: Any, pitch_diameter_mm: Any) -> Any:
    """The fatigue limit Cu in N: C0 / 22 for "ball" and C0 / 8.2 for "roller", less above a pitch of 100 mm.

    Parameters
    ----------
    element : {"ball", "roller"}
        The kind of rolling element.
    static_capacity_N : float or array_like
        Basic static load rating C0, in N.
    pitch_diameter_mm : float or array_like
        Diameter of the circle through the centres of the rolling elements, in mm.

    Returns
    -------
    float or ndarray
        Cu, in N.

    Notes
    -----
    Range: bearing steel of good quality. Prefer the maker's figure.

    Source: ISO 281's simplified estimate.
    """
    divisor, exponent = (22, 0.5) if element == "ball" else (8.2, 0.3)
    return static_capacity_N / divisor * np.minimum(100 / pitch_diameter_mm, 1) ** exponent


@formula
def minimum_load(element: Element, dynamic_capacity_N: Any) -> Any:
    """The load in N below which the elements may skid: 0.01 C for "ball" and 0.02 C for "roller".

    Parameters
    ----------
    element : {"ball", "roller"}
        The kind of rolling element.
    dynamic_capacity_N : float or array_like
        Basic dynamic load rating C, in N.

    Returns
    -------
    float or ndarray
        The minimum radial load, in N.

    Notes
    -----
    Range: catalogue speeds, without preload.

    Source: a rule of thumb in the makers' catalogues.
    """
    return (0.01 if element == "ball" else 0.02) * dynamic_capacity_N


class Capacities(NamedTuple):
    """C and C0 in N."""

    dynamic: float
    static: float


def standard_capacities(bearing: RollerBearing | BallBearing) -> Capacities:
    """What ISO 281 and ISO 76 give for the internal sizes."""
    if isinstance(bearing, BallBearing):
        balls = (bearing.pitch_diameter_mm, bearing.ball_diameter_mm, bearing.balls)
        grooves = (bearing.inner_conformity, bearing.outer_conformity)
        return Capacities(ball_capacity(*balls, *grooves), ball_static_capacity(*balls, *grooves))
    size = (
        bearing.pitch_diameter_mm,
        bearing.roller_diameter_mm,
        bearing.rollers,
        bearing.effective_length_mm,
    )
    return Capacities(roller_capacity(*size), roller_static_capacity(*size))


def capacities(bearing: RollerBearing | BallBearing) -> Capacities:
    """The catalogue's where they are given, and else the standards'."""
    dynamic, static = standard_capacities(bearing)
    return Capacities(bearing.dynamic_capacity_N or dynamic, bearing.static_capacity_N or static)
