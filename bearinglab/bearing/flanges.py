"""The catalogues' rules for an axial load on the flanges of an NJ, NF or NUP bearing. In N, mm and r/min."""

import math

# For each series: e and Y of the equivalent load, and Schaeffler's kB. It has none for series 10, which takes 2's.
_FACTORS = {
    "10": (0.2, 0.6, 18.0),
    "2": (0.2, 0.6, 18.0),
    "3": (0.2, 0.6, 23.0),
    "22": (0.3, 0.4, 18.0),
    "23": (0.3, 0.4, 23.0),
}


def flanged_equivalent_load(series: str, radial_load_N: float, axial_load_N: float) -> float:
    """P is Fr up to Fa / Fr = e, and then 0.92 Fr + Y Fa, as SKF and Schaeffler give it."""
    e, y, _ = _FACTORS[series]
    return radial_load_N if axial_load_N <= e * radial_load_N else 0.92 * radial_load_N + y * axial_load_N


def axial_load_limits(
    series: str, mean_diameter_mm: float, speed_rpm: float, radial_load_N: float, axial_load_factor: float
) -> dict[str, float]:
    """Schaeffler's three limits, by what sets each. The least is the permissible axial load."""
    k_b = _FACTORS[series][2]
    by_heat = axial_load_factor * k_b * mean_diameter_mm**1.5 * speed_rpm**-0.6 if speed_rpm else math.inf
    return {
        "heat": by_heat,
        "strength": 0.075 * k_b * mean_diameter_mm**2.1,
        "radial load": 0.4 * radial_load_N,
    }
