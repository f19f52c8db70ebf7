"""Speeds in pure rolling."""

from typing import Any, NamedTuple

import numpy as np

from bearinglab.bearing.arguments import formula


class DefectFrequencies(NamedTuple):
    """In Hz: FTF, BSF, BPFO, BPFI and twice BSF."""

    cage_Hz: Any
    roller_spin_Hz: Any
    outer_defect_Hz: Any
    inner_defect_Hz: Any
    roller_defect_Hz: Any


def cage_speed(inner: float, outer: float, gamma: float) -> float:
    """Speed of the cage in the rings' unit, with gamma the rolling element's diameter over the pitch diameter."""
    return (inner * (1 - gamma) + outer * (1 + gamma)) / 2


def spin_speed(inner: float, outer: float, gamma: float) -> float:
    """Spin of a rolling element as seen from the cage."""
    return (outer - inner) * (1 - gamma**2) / (2 * gamma)


@formula
def defect_frequencies(
    pitch_diameter_mm: Any,
    element_diameter_mm: Any,
    elements: Any,
    inner_speed_rpm: Any,
    outer_speed_rpm: Any = 0.0,
    contact_angle_deg: Any = 0.0,
) -> DefectFrequencies:
    """How fast the cage and the rollers or balls turn, and how often a defect on each part is struck, in Hz.

    Parameters
    ----------
    pitch_diameter_mm : float or array_like
        Diameter of the circle through the centres of the rolling elements, in mm.
    element_diameter_mm : float or array_like
        Diameter of a roller or a ball, in mm.
    elements : int or array_like
        Number of rollers or balls.
    inner_speed_rpm : float or array_like
        Speed of the inner ring, in r/min.
    outer_speed_rpm : float or array_like, default 0.0
        Speed of the outer ring, in r/min. The opposite sign turns the other way.
    contact_angle_deg : float or array_like, default 0.0
        Contact angle, in degrees.

    Returns
    -------
    DefectFrequencies
        In Hz: `cage_Hz` (FTF), `roller_spin_Hz` (BSF), `outer_defect_Hz` (BPFO), `inner_defect_Hz` (BPFI) and
        `roller_defect_Hz` (twice BSF).

    Notes
    -----
    Range: pure rolling; a lightly loaded cage runs slower.

    Source: the epicyclic speeds of a planetary gear.
    """
    cosine = np.cos(np.radians(contact_angle_deg))
    speeds = (inner_speed_rpm / 60, outer_speed_rpm / 60, cosine * element_diameter_mm / pitch_diameter_mm)
    cage, spin = cage_speed(*speeds), abs(spin_speed(*speeds)) * cosine
    inner, outer = (elements * abs(cage - ring) for ring in speeds[:2])
    return DefectFrequencies(abs(cage), spin, outer, inner, 2 * spin)
