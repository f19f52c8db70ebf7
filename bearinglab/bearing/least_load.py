"""The least load against skidding, by each maker's rule. In N, mm and r/min."""

from bearinglab.case.ball_case import BallBearing
from bearinglab.case.bearing import RollerBearing

MAKERS = {"skf": "SKF", "schaeffler": "Schaeffler"}
# SKF's minimum load factor kr, as it is for most bearings of a series. Its tables give each bearing's own.
_ROLLER_KR = {"10": 0.1, "2": 0.15, "3": 0.15, "22": 0.2, "23": 0.25}
_BALL_KR = {"60": 0.025, "62": 0.025, "63": 0.03}


def least_loads(
    bearing: RollerBearing | BallBearing,
    static_capacity_N: float,
    speed_rpm: float,
    reference_speed_rpm: float,
    viscosity_cSt: float,
) -> dict[str, float]:
    """By the keys of `MAKERS`."""
    size = ((bearing.bore_mm + bearing.outer_diameter_mm) / 200) ** 2
    if isinstance(bearing, BallBearing):
        return {
            "skf": 1e3 * _BALL_KR[bearing.series] * (viscosity_cSt * speed_rpm / 1e3) ** (2 / 3) * size,
            "schaeffler": static_capacity_N / 100,
        }
    return {
        "skf": 1e3 * _ROLLER_KR[bearing.series] * (6 + 4 * speed_rpm / reference_speed_rpm) * size,
        "schaeffler": static_capacity_N / 60,
    }
