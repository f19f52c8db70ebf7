"""Hertz's stress and the oil film under one roller or ball, in a catalogue's units."""

from typing import Any, NamedTuple

import numpy as np

from bearinglab.bearing.arguments import formula
from bearinglab.bearing.line_contact import line_stress
from bearinglab.bearing.raceways import STEEL_MODULUS, ball_contacts, ball_films, roller_films, rolling_radii

_STEEL_GPA = 1e-9 * STEEL_MODULUS


class OnRaceways(NamedTuple):
    """A figure on each raceway."""

    inner: Any
    outer: Any


class _Oil(NamedTuple):
    viscosity: Any
    pressure_viscosity: Any


@formula
def roller_stress(
    pitch_diameter_mm: Any,
    roller_diameter_mm: Any,
    effective_length_mm: Any,
    roller_load_N: Any,
    modulus_GPa: Any = _STEEL_GPA,
) -> OnRaceways:
    """The peak pressure under a roller, in MPa.

    Parameters
    ----------
    pitch_diameter_mm : float or array_like
        Diameter of the circle through the centres of the rolling elements, in mm.
    roller_diameter_mm : float or array_like
        Roller diameter, in mm.
    effective_length_mm : float or array_like
        Length of a roller that touches the raceways, in mm.
    roller_load_N : float or array_like
        Load on this roller, in N.
    modulus_GPa : float or array_like, optional
        Reduced modulus E / (1 - nu^2), in GPa. The default is for steel.

    Returns
    -------
    OnRaceways
        The peak pressure on the `inner` and on the `outer` raceway, in MPa.

    Notes
    -----
    Range: an evenly loaded line, without edge stress, up to about 4,000 MPa.

    Source: Hertz.
    """
    radii = rolling_radii(1e-3 * pitch_diameter_mm, 1e-3 * roller_diameter_mm)
    per_length = 1e3 * roller_load_N / effective_length_mm
    return OnRaceways(*(1e-6 * line_stress(per_length, radius, 1e9 * modulus_GPa) for radius in radii))


@formula
def ball_stress(
    pitch_diameter_mm: Any,
    ball_diameter_mm: Any,
    ball_load_N: Any,
    inner_conformity: Any = 0.52,
    outer_conformity: Any = 0.52,
) -> OnRaceways:
    """The peak pressure under a steel ball, in MPa.

    Parameters
    ----------
    pitch_diameter_mm : float or array_like
        Diameter of the circle through the centres of the rolling elements, in mm.
    ball_diameter_mm : float or array_like
        Ball diameter, in mm.
    ball_load_N : float or array_like
        Load on this ball, in N.
    inner_conformity : float or array_like, default 0.52
        Radius of the inner groove divided by the ball diameter.
    outer_conformity : float or array_like, default 0.52
        Radius of the outer groove divided by the ball diameter.

    Returns
    -------
    OnRaceways
        The peak pressure on the `inner` and on the `outer` raceway, in MPa.

    Notes
    -----
    Range: small contact angles, up to about 4,200 MPa.

    Source: Hertz, from the elliptic integrals.
    """
    grooves = (inner_conformity, outer_conformity)
    contacts = ball_contacts(1e-3 * pitch_diameter_mm, 1e-3 * ball_diameter_mm, grooves)
    return OnRaceways(*(1e-6 * contact.stress * np.cbrt(ball_load_N) for contact in contacts))


@formula
def roller_film(
    pitch_diameter_mm: Any,
    roller_diameter_mm: Any,
    effective_length_mm: Any,
    roller_load_N: Any,
    speed_rpm: Any,
    viscosity_mPa_s: Any,
    pressure_viscosity_per_GPa: Any,
    modulus_GPa: Any = _STEEL_GPA,
) -> OnRaceways:
    """The least oil film under a roller, in um.

    Parameters
    ----------
    pitch_diameter_mm : float or array_like
        Diameter of the circle through the centres of the rolling elements, in mm.
    roller_diameter_mm : float or array_like
        Roller diameter, in mm.
    effective_length_mm : float or array_like
        Length of a roller that touches the raceways, in mm.
    roller_load_N : float or array_like
        Load on this roller, in N.
    speed_rpm : float or array_like
        Speed of one ring relative to the other, in r/min.
    viscosity_mPa_s : float or array_like
        Dynamic viscosity of the oil at the inlet, in mPa s.
    pressure_viscosity_per_GPa : float or array_like
        Pressure-viscosity coefficient of the oil, in 1/GPa.
    modulus_GPa : float or array_like, optional
        Reduced modulus E / (1 - nu^2), in GPa. The default is for steel.

    Returns
    -------
    OnRaceways
        The minimum film thickness on the `inner` and on the `outer` raceway, in um.

    Notes
    -----
    Range: a loaded, flooded contact in pure rolling, whose inlet does not heat up.

    Source: Dowson's h / R = 2.65 G^0.54 U^0.7 W^-0.13.
    """
    films = roller_films(
        1e-3 * pitch_diameter_mm,
        1e-3 * roller_diameter_mm,
        1e3 * roller_load_N / effective_length_mm,
        speed_rpm * np.pi / 30,
        _Oil(1e-3 * viscosity_mPa_s, 1e-9 * pressure_viscosity_per_GPa),
        1e9 * modulus_GPa,
    )
    return OnRaceways(*(1e6 * film for film in films))


@formula
def ball_film(
    pitch_diameter_mm: Any,
    ball_diameter_mm: Any,
    ball_load_N: Any,
    speed_rpm: Any,
    viscosity_mPa_s: Any,
    pressure_viscosity_per_GPa: Any,
    inner_conformity: Any = 0.52,
    outer_conformity: Any = 0.52,
) -> OnRaceways:
    """The least oil film under a steel ball, in um.

    Parameters
    ----------
    pitch_diameter_mm : float or array_like
        Diameter of the circle through the centres of the rolling elements, in mm.
    ball_diameter_mm : float or array_like
        Ball diameter, in mm.
    ball_load_N : float or array_like
        Load on this ball, in N.
    speed_rpm : float or array_like
        Speed of one ring relative to the other, in r/min.
    viscosity_mPa_s : float or array_like
        Dynamic viscosity of the oil at the inlet, in mPa s.
    pressure_viscosity_per_GPa : float or array_like
        Pressure-viscosity coefficient of the oil, in 1/GPa.
    inner_conformity : float or array_like, default 0.52
        Radius of the inner groove divided by the ball diameter.
    outer_conformity : float or array_like, default 0.52
        Radius of the outer groove divided by the ball diameter.

    Returns
    -------
    OnRaceways
        The minimum film thickness on the `inner` and on the `outer` raceway, in um.

    Notes
    -----
    Range: a loaded, flooded contact in pure rolling, whose inlet does not heat up.

    Source: Hamrock and Dowson's h / R = 3.63 U^0.68 G^0.49 W^-0.073 (1 - exp(-0.68 k)).
    """
    films = ball_films(
        1e-3 * pitch_diameter_mm,
        1e-3 * ball_diameter_mm,
        (inner_conformity, outer_conformity),
        ball_load_N,
        speed_rpm * np.pi / 30,
        _Oil(1e-3 * viscosity_mPa_s, 1e-9 * pressure_viscosity_per_GPa),
    )
    return OnRaceways(*(1e6 * film for film in films))
