"""ISO 281's life from a catalogue's ratings: the equivalent load, the basic life and its two factors."""

from typing import Any

import numpy as np

from bearinglab.bearing.arguments import formula
from bearinglab.bearing.capacity import Element
from bearinglab.errors import InputError
from bearinglab.standards.load_ratings import BALL_LIFE_EXPONENT, ROLLER_LIFE_EXPONENT

_EXPONENTS = {"ball": BALL_LIFE_EXPONENT, "roller": ROLLER_LIFE_EXPONENT}
# Against f0 Fa / C0, for a normal clearance.
_RELATIVE_THRUST = (0.172, 0.345, 0.689, 1.03, 1.38, 2.07, 3.45, 5.17, 6.89)
_Y = (2.30, 1.99, 1.71, 1.55, 1.45, 1.31, 1.15, 1.04, 1.00)
_E = (0.19, 0.22, 0.26, 0.28, 0.30, 0.34, 0.38, 0.42, 0.44)


@formula
def equivalent_load(radial_load_N: Any, axial_load_N: Any, static_capacity_N: Any, f0: Any = 14.0) -> Any:
    """The dynamic equivalent load P of a deep-groove ball bearing, in N: Fr up to Fa / Fr = e, then 0.56 Fr + Y Fa.

    A cylindrical roller bearing has P = Fr.

    Parameters
    ----------
    radial_load_N : float or array_like
        Radial load Fr on the bearing, in N.
    axial_load_N : float or array_like
        Axial load Fa on the bearing, in N.
    static_capacity_N : float or array_like
        Basic static load rating C0, in N.
    f0 : float or array_like, default 14.0
        The catalogue's factor f0 = C0 / (Z Dw^2), with C0 in N and Dw in mm.

    Returns
    -------
    float or ndarray
        P, in N.

    Notes
    -----
    Range: one row, normal clearance, f0 Fa / C0 from 0.172 to 6.89; beyond that e and Y keep their last
    values.

    Source: ISO 281's table, as NTN's catalogue 2203 prints it.
    """
    e, y = (np.interp(f0 * axial_load_N / static_capacity_N, _RELATIVE_THRUST, row) for row in (_E, _Y))
    # The table is rounded, so just past e the second form can fall a little below Fr.
    combined = np.maximum(0.56 * radial_load_N + y * axial_load_N, radial_load_N)
    return np.where(axial_load_N <= e * radial_load_N, radial_load_N, combined)


@formula
def static_equivalent_load(radial_load_N: Any, axial_load_N: Any) -> Any:
    """The static equivalent load P0 of a deep-groove ball bearing, in N: 0.6 Fr + 0.5 Fa, and at least Fr.

    Parameters
    ----------
    radial_load_N : float or array_like
        Radial load Fr on the bearing, in N.
    axial_load_N : float or array_like
        Axial load Fa on the bearing, in N.

    Returns
    -------
    float or ndarray
        P0, in N.

    Notes
    -----
    Range: one row, Fa up to C0 / 2.

    Source: ISO 76, as NTN's catalogue 2203 prints it.
    """
    return np.maximum(0.6 * radial_load_N + 0.5 * axial_load_N, radial_load_N)


@formula
def mean_load(element: Element, loads_N: Any, time_shares: Any, speed_rpm: Any = 1.0) -> Any:
    """The steady load in N that does the damage of a duty cycle, whose points lie along the last axis.

    Each load counts by its revolutions: its share of the time, in any unit, times its speed.

    Parameters
    ----------
    element : {"ball", "roller"}
        The kind of rolling element.
    loads_N : array_like
        Equivalent load at each operating point, in N.
    time_shares : array_like
        Running time at each operating point, in any one unit.
    speed_rpm : float or array_like, default 1.0
        Speed at each operating point, in r/min.

    Returns
    -------
    float or ndarray
        The mean equivalent load, in N.

    Notes
    -----
    Range: at least one point must turn.

    Source: Palmgren and Miner's rule, with ISO 281's exponents.
    """
    loads, turns = np.broadcast_arrays(np.atleast_1d(loads_N), time_shares * np.abs(speed_rpm))
    if not np.all(turns.sum(axis=-1) > 0):
        raise InputError("time_shares: no point turns for any time, so there is no mean load.")
    return np.average(loads ** _EXPONENTS[element], weights=turns, axis=-1) ** (1 / _EXPONENTS[element])


@formula
def basic_life(
    element: Element, dynamic_capacity_N: Any, equivalent_load_N: Any, speed_rpm: Any = None
) -> Any:
    """The basic rating life L10 in million revolutions, or in hours if a speed is given. Infinite without load.

    It is (C / P)^3 for "ball" and (C / P)^(10/3) for "roller".

    Parameters
    ----------
    element : {"ball", "roller"}
        The kind of rolling element.
    dynamic_capacity_N : float or array_like
        Basic dynamic load rating C, in N.
    equivalent_load_N : float or array_like
        Dynamic equivalent load P, in N.
    speed_rpm : float or array_like, optional
        Speed of one ring relative to the other, in r/min.

    Returns
    -------
    float or ndarray
        L10 in million revolutions, or in hours if `speed_rpm` is given.

    Notes
    -----
    Range: P up to C / 2 and up to C0.

    Source: ISO 281.
    """
    life = (dynamic_capacity_N / equivalent_load_N) ** _EXPONENTS[element]
    return life if speed_rpm is None else life * 1e6 / (60 * np.abs(speed_rpm))


def reliability_factor(reliability_pct: Any) -> Any:
    """The factor a1: the life that this share of bearings reaches, over L10.

    Parameters
    ----------
    reliability_pct : float or array_like
        Share of the bearings that must reach the life, from 90 to 99.95 %.

    Returns
    -------
    float or ndarray
        a1. No unit.

    Notes
    -----
    Range: 90 to 99.95 %.

    Source: ISO 281.
    """
    pct = np.asarray(reliability_pct, dtype=float)
    if (wrong := pct[~((pct >= 90) & (pct <= 99.95))]).size:
        raise InputError(
            f"reliability: ISO 281 covers 90 to 99.95 %, not {wrong[0]:g}. Give a percentage, such as 99."
        )
    factor = 0.05 + 0.95 * (np.log(pct / 100) / np.log(0.9)) ** (2 / 3)
    return factor if pct.ndim else float(factor)


@formula
def viscosity_ratio(viscosity_cSt: Any, speed_rpm: Any, pitch_diameter_mm: Any) -> Any:
    """Kappa: the oil's viscosity in the bearing, over the one that just keeps the surfaces apart.

    Parameters
    ----------
    viscosity_cSt : float or array_like
        Kinematic viscosity of the oil at its temperature in the bearing, in cSt (mm^2/s).
    speed_rpm : float or array_like
        Speed of one ring relative to the other, in r/min.
    pitch_diameter_mm : float or array_like
        Diameter of the circle through the centres of the rolling elements, in mm.

    Returns
    -------
    float or ndarray
        Kappa. No unit.

    Notes
    -----
    Range: mineral oils and raceways of a catalogue's finish.

    Source: ISO 281.
    """
    speed = np.abs(speed_rpm)
    rated = np.where(speed < 1000, 45_000 * speed**-0.83, 4500 * speed**-0.5) / np.sqrt(pitch_diameter_mm)
    return viscosity_cSt / rated


@formula
def life_modification_factor(
    element: Element,
    viscosity_ratio: Any,
    contamination_factor: Any,
    fatigue_limit_N: Any,
    equivalent_load_N: Any,
) -> Any:
    """The factor a_ISO, from 0.1 to 50: what the oil film, dirt and the fatigue limit do to the life.

    Parameters
    ----------
    element : {"ball", "roller"}
        The kind of rolling element.
    viscosity_ratio : float or array_like
        Kappa, as `viscosity_ratio` gives it. No unit.
    contamination_factor : float or array_like
        ISO 281's eC, from 0 (very dirty) to 1 (laboratory cleanliness).
    fatigue_limit_N : float or array_like
        Fatigue load limit Cu, in N.
    equivalent_load_N : float or array_like
        Dynamic equivalent load P, in N.

    Returns
    -------
    float or ndarray
        a_ISO. No unit.

    Notes
    -----
    Range: radial bearings, oils without EP additives. A viscosity ratio counts as 0.1 to 4; below 0.1 the
    standard gives no life.

    Source: ISO 281:2007.
    """
    kappa = np.clip(viscosity_ratio, 0.1, 4)
    c = np.select([kappa < 0.4, kappa < 1], [0.054381, 0.19087], 0.071739)
    # The standard's curves end at 5.
    margin = np.minimum(contamination_factor * fatigue_limit_N / np.maximum(equivalent_load_N, 1e-30), 5)
    if element == "ball":
        film = np.maximum(2.5671 - np.where(kappa < 0.4, 2.2649, 1.9987) / kappa**c, 0) ** 0.83
        left, exponent = 1 - film * np.cbrt(margin), -9.3
    else:
        film = np.maximum(1.5859 - np.where(kappa < 0.4, 1.3993, 1.2348) / kappa**c, 0)
        left, exponent = 1 - film * margin**0.4, -9.185
    return np.minimum(0.1 * np.maximum(left, 0.1) ** exponent, 50)
