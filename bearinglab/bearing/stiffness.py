"""A bearing's stiffness against its speed, for a rotor model."""

from dataclasses import dataclass

import numpy as np

from bearinglab.bearing.centrifugal import loads_at_rest, running_loads
from bearinglab.bearing.duty import heaviest_of, points_of, running_as_mounted
from bearinglab.bearing.points import one_pair_of_fits
from bearinglab.case.ball_case import BallCase
from bearinglab.case.roller_case import Case
from bearinglab.case.service import with_running
from bearinglab.errors import InputError

# Of the case's speeds. A rotor's critical speeds are sought some way past its running speed.
_SHARES = np.linspace(0, 1.5, 16).tolist()


@dataclass(frozen=True)
class StiffnessCurve:
    """Tangent stiffness in N/m, at speeds of the faster ring."""

    speeds_rpm: list[float]
    along_load: list[float]
    across_load: list[float]


def stiffness_against_speed(case: Case | BallCase) -> StiffnessCurve:
    """From rest to 1.5 times the case's speeds, under its load, without the oil film.

    Speed acts through the elements' centrifugal force and, with a clearance group, through the rings' growth.
    A duty cycle gives the load and temperatures of its heaviest point, and the speeds of its fastest.
    """
    points, keys = points_of(case), ("operation.inner_speed_rpm", "operation.outer_speed_rpm")
    typed, case = case.clearance, points[heaviest_of(points)].mounted
    if not typed.as_made:  # A running clearance is held at every speed.
        case = with_running(case, {"radial": typed.radial_mm})
    each = [{key: point.case.value(key) for key in keys} for point in points]
    speeds = max(each, key=lambda pair: max(map(abs, pair.values())))
    if not (top := max(map(abs, speeds.values()))):
        raise InputError(
            "operation.inner_speed_rpm: stiffness against speed needs a speed. Give the highest."
        )
    fits = one_pair_of_fits(case, case.mounting, [speeds])
    running = []
    for share in _SHARES:
        turning = {key.removeprefix("operation."): share * speed for key, speed in speeds.items()}
        at = case.model_copy(
            update={"mounting": fits, "operation": case.operation.model_copy(update=turning)}
        )
        try:
            at = running_as_mounted(at)
        except InputError as error:
            raise InputError(f"For the stiffness at {share * top:g} r/min: {error}") from None
        running.append(running_loads(at, loads_at_rest(at)))
    if not any(loads.stiffness > 0 for loads in running):
        raise InputError(
            "operation.radial_load_N: an unloaded bearing with clearance has no stiffness. Give a load."
        )
    return StiffnessCurve(
        [share * top for share in _SHARES],
        [loads.stiffness for loads in running],
        [loads.cross_stiffness for loads in running],
    )
