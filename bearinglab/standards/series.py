"""The dimension series of ISO 15, as the makers' catalogues list them."""

import math

import numpy as np

ROLLER_SERIES = ("10", "2", "22", "3", "23")
BALL_SERIES = {"10": "60", "2": "62", "3": "63"}

# For each bore in mm: the outside diameter and width of series 10, then the outside diameter and both widths
# of series 2 and 22, and of 3 and 23.
_SIZES = {
    10: (26, 8, 30, 9, 14, 35, 11, 17), 12: (28, 8, 32, 10, 14, 37, 12, 17),
    15: (32, 9, 35, 11, 14, 42, 13, 17), 17: (35, 10, 40, 12, 16, 47, 14, 19),
    20: (42, 12, 47, 14, 18, 52, 15, 21), 25: (47, 12, 52, 15, 18, 62, 17, 24),
    30: (55, 13, 62, 16, 20, 72, 19, 27), 35: (62, 14, 72, 17, 23, 80, 21, 31),
    40: (68, 15, 80, 18, 23, 90, 23, 33), 45: (75, 16, 85, 19, 23, 100, 25, 36),
    50: (80, 16, 90, 20, 23, 110, 27, 40), 55: (90, 18, 100, 21, 25, 120, 29, 43),
    60: (95, 18, 110, 22, 28, 130, 31, 46), 65: (100, 18, 120, 23, 31, 140, 33, 48),
    70: (110, 20, 125, 24, 31, 150, 35, 51), 75: (115, 20, 130, 25, 31, 160, 37, 55),
    80: (125, 22, 140, 26, 33, 170, 39, 58), 85: (130, 22, 150, 28, 36, 180, 41, 60),
    90: (140, 24, 160, 30, 40, 190, 43, 64), 95: (145, 24, 170, 32, 43, 200, 45, 67),
    100: (150, 24, 180, 34, 46, 215, 47, 73), 110: (170, 28, 200, 38, 53, 240, 50, 80),
    120: (180, 28, 215, 40, 58, 260, 55, 86), 130: (200, 33, 230, 40, 64, 280, 58, 93),
    140: (210, 33, 250, 42, 68, 300, 62, 102), 150: (225, 35, 270, 45, 73, 320, 65, 108),
    160: (240, 38, 290, 48, 80, 340, 68, 114), 170: (260, 42, 310, 52, 86, 360, 72, 120),
    180: (280, 46, 320, 52, 86, 380, 75, 126), 190: (290, 46, 340, 55, 92, 400, 78, 132),
    200: (310, 51, 360, 58, 98, 420, 80, 138),
}  # fmt: skip
_COLUMNS = {"10": (0, 1), "2": (2, 3), "22": (2, 4), "3": (5, 6), "23": (5, 7)}
_BORES = np.array(list(_SIZES), dtype=float)
_OVER_BORE = np.array(list(_SIZES.values())).T / _BORES


def roller_series(bore_mm: float, outer_diameter_mm: float, width_mm: float) -> str:
    """The nearest of the series NU10, NU2, NU22, NU3 and NU23, by its number.

    Parameters
    ----------
    bore_mm : float
        Bore diameter, in mm.
    outer_diameter_mm : float
        Outside diameter, in mm.
    width_mm : float
        Width of the rings, in mm.

    Returns
    -------
    str
        "10", "2", "22", "3" or "23".

    Notes
    -----
    Source: ISO 15.
    """
    return min(ROLLER_SERIES, key=lambda series: _distance(series, bore_mm, outer_diameter_mm, width_mm))


def ball_series(bore_mm: float, outer_diameter_mm: float, width_mm: float) -> str:
    """The nearest of the series 60, 62 and 63.

    Parameters
    ----------
    bore_mm : float
        Bore diameter, in mm.
    outer_diameter_mm : float
        Outside diameter, in mm.
    width_mm : float
        Width of the rings, in mm.

    Returns
    -------
    str
        "60", "62" or "63".

    Notes
    -----
    Source: ISO 15.
    """
    return BALL_SERIES[min(BALL_SERIES, key=lambda s: _distance(s, bore_mm, outer_diameter_mm, width_mm))]


def _distance(series: str, bore: float, outside: float, width: float) -> float:
    """Beyond the table a series keeps its proportions. The section's height counts more than its width."""
    usual_outside, usual_width = (bore * np.interp(bore, _BORES, _OVER_BORE[i]) for i in _COLUMNS[series])
    return math.hypot(2 * math.log((outside - bore) / (usual_outside - bore)), math.log(width / usual_width))
