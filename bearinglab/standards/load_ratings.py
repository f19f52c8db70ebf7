"""The basic load ratings of ISO 281 and ISO 76 for single-row radial bearings. In N and mm; they take arrays."""

from typing import Any

import numpy as np

ROLLER_BM, BALL_BM = 1.1, 1.3
ROLLER_LIFE_EXPONENT, BALL_LIFE_EXPONENT = 10 / 3, 3.0
# ISO 281 warns that longer rollers, in diameters, rate lower than its formula says.
LONGEST_RATED_ROLLER = 2.5


def roller_capacity(
    pitch_diameter_mm: Any,
    roller_diameter_mm: Any,
    rollers: Any,
    effective_length_mm: Any,
    bm: float = ROLLER_BM,
) -> Any:
    """The basic dynamic load rating C of a cylindrical roller bearing, in N.

    Parameters
    ----------
    pitch_diameter_mm : float or array_like
        Diameter of the circle through the centres of the rolling elements, in mm.
    roller_diameter_mm : float or array_like
        Roller diameter, in mm.
    rollers : int or array_like
        Number of rollers.
    effective_length_mm : float or array_like
        Length of a roller that touches the raceways, in mm.
    bm : float, optional
        ISO 281's factor for the quality of steel and manufacture. No unit.

    Returns
    -------
    float or ndarray
        C, in N.

    Notes
    -----
    Range: steel rollers up to 2.5 diameters long, and up to 0.3 of the pitch diameter.

    Source: ISO 281, with fc in the closed form of Gaurav et al. 2021, eqs. 6, 7 and 12.
    """
    gamma = roller_diameter_mm / pitch_diameter_mm
    inner_over_outer = 1.04 * ((1 - gamma) / (1 + gamma)) ** (143 / 108)
    shape = gamma ** (2 / 9) * (1 - gamma) ** (29 / 27) / (1 + gamma) ** 0.25
    fc = 207.9 * 0.61 * 1.36 * shape * (1 + inner_over_outer**4.5) ** (-2 / 9)
    return bm * fc * effective_length_mm ** (7 / 9) * rollers**0.75 * roller_diameter_mm ** (29 / 27)


def roller_static_capacity(
    pitch_diameter_mm: Any, roller_diameter_mm: Any, rollers: Any, effective_length_mm: Any
) -> Any:
    """The basic static load rating C0 of a cylindrical roller bearing, in N: it gives about 4,000 MPa.

    Parameters
    ----------
    pitch_diameter_mm : float or array_like
        Diameter of the circle through the centres of the rolling elements, in mm.
    roller_diameter_mm : float or array_like
        Roller diameter, in mm.
    rollers : int or array_like
        Number of rollers.
    effective_length_mm : float or array_like
        Length of a roller that touches the raceways, in mm.

    Returns
    -------
    float or ndarray
        C0, in N.

    Notes
    -----
    Range: steel rollers and rings.

    Source: ISO 76.
    """
    gamma = roller_diameter_mm / pitch_diameter_mm
    return 44 * (1 - gamma) * rollers * effective_length_mm * roller_diameter_mm


def groove_capacity(
    pitch_diameter_mm: Any,
    ball_diameter_mm: Any,
    balls: Any,
    inner_conformity: Any = 0.52,
    outer_conformity: Any = 0.52,
    bm: float = BALL_BM,
) -> Any:
    """Lundberg and Palmgren's dynamic capacity in N, for any grooves (Rana et al. 2019, eqs. 2 and 3).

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
    bm : float, optional
        ISO 281's factor for the quality of steel and manufacture. No unit.

    Returns
    -------
    float or ndarray
        The dynamic capacity, in N.
    """
    gamma = ball_diameter_mm / pitch_diameter_mm
    inner, outer = (2 * f / (2 * f - 1) for f in (inner_conformity, outer_conformity))
    inner_over_outer = 1.04 * ((1 - gamma) / (1 + gamma)) ** 1.72 * (inner / outer) ** 0.41
    shape = gamma**0.3 * (1 - gamma) ** 1.39 / (1 + gamma) ** (1 / 3)
    fc = 37.91 * (1 + inner_over_outer ** (10 / 3)) ** -0.3 * shape * inner**0.41
    size = np.where(ball_diameter_mm <= 25.4, ball_diameter_mm**1.8, 3.647 * ball_diameter_mm**1.4)
    return bm * fc * balls ** (2 / 3) * size


def ball_capacity(
    pitch_diameter_mm: Any,
    ball_diameter_mm: Any,
    balls: Any,
    inner_conformity: Any = 0.52,
    outer_conformity: Any = 0.52,
) -> Any:
    """The basic dynamic load rating C of a deep-groove ball bearing, in N.

    Grooves tighter than 0.52 (inner) and 0.53 (outer) do not raise C, and wider ones lose what Lundberg and
    Palmgren's formula says.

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
        C, in N.

    Notes
    -----
    Range: steel balls up to 0.4 of the pitch diameter.

    Source: ISO 281.
    """
    size = (pitch_diameter_mm, ball_diameter_mm, balls)
    wider = groove_capacity(*size, np.maximum(inner_conformity, 0.52), np.maximum(outer_conformity, 0.53))
    # The standard's table is that formula at 0.52, with 0.41 x 0.95 kgf in place of the papers' 37.91.
    tabulated = 98.0665 * 0.41 * 0.95 / 37.91 * groove_capacity(*size)
    return tabulated * wider / groove_capacity(*size, 0.52, 0.53)


def ball_static_factor(gamma: Any) -> Any:
    """ISO 76's f0 in C0 = f0 Z Dw^2, for balls of `gamma` pitch diameters: its table is two straight lines.

    Parameters
    ----------
    gamma : float or array_like
        Ball diameter divided by pitch diameter.

    Returns
    -------
    float or ndarray
        f0, for C0 in N and Dw in mm.
    """
    return np.minimum(14.7 + 20 * gamma, 18.7 - 23.4 * gamma)
