"""The rings' speeds and the load at any time, from a table that is linear between its rows."""

import math
from typing import Any, NamedTuple

import numpy as np

from bearinglab.dynamics.kernel.arrays import RATE, TURNED, VALUE, Array, Duty, Parameters
from bearinglab.dynamics.kernel.compiler import inlined


class Drive(NamedTuple):
    """What is prescribed at one time."""

    inner_speed: float
    outer_speed: float
    outer_angle: float  # only if there are lobes
    load_x: float
    load_y: float
    load_z: float


def angle_turned(p: Parameters, began: Any, now: Any, speed: Any, rate: Any) -> Any:
    """The integral of a speed that rises at `rate` from `began` on, with its fluctuation. Also for arrays."""
    elapsed = now - began
    turned = (speed + 0.5 * rate * elapsed) * elapsed
    if p.fluctuation > 0.0:
        f = p.fluctuation_frequency
        wave = speed * np.cos(f * began) - (speed + rate * elapsed) * np.cos(f * now)
        turned += p.fluctuation / f * (wave + rate / f * (np.sin(f * now) - np.sin(f * began)))
    return turned


_angle_turned = inlined(angle_turned)


@inlined
def _row_at(table: Array, t: float) -> int:
    """The last row that begins by t, by bisection."""
    low, high = 0, len(table)
    while high - low > 1:
        middle = (low + high) // 2
        if table[middle, VALUE, Duty.TIME.value] <= t:
            low = middle
        else:
            high = middle
    return low


@inlined
def _value(row: Array, column: int, t: float) -> float:
    return row[VALUE, column] + row[RATE, column] * (t - row[VALUE, Duty.TIME.value])


@inlined
def _angle(p: Parameters, row: Array, speed: int, t: float) -> float:
    began = row[VALUE, Duty.TIME.value]
    return row[TURNED, speed] + _angle_turned(p, began, t, row[VALUE, speed], row[RATE, speed])


@inlined
def drive_at(p: Parameters, table: Array, t: float) -> Drive:
    row, share = table[_row_at(table, t)], 1.0
    if p.fluctuation > 0.0:
        share += p.fluctuation * math.sin(p.fluctuation_frequency * t)
    inner, outer = (
        share * _value(row, Duty.INNER_SPEED.value, t),
        share * _value(row, Duty.OUTER_SPEED.value, t),
    )
    x, y = _value(row, Duty.RADIAL_LOAD.value, t), 0.0
    direction = _value(row, Duty.DIRECTION.value, t)
    if direction != 0.0:
        x, y = x * math.cos(direction), x * math.sin(direction)
    if p.rotor_unbalance > 0.0:
        angle, flung = _angle(p, row, Duty.INNER_SPEED.value, t), p.rotor_unbalance * inner * inner
        x, y = x + flung * math.cos(angle), y + flung * math.sin(angle)
    outer_angle = _angle(p, row, Duty.OUTER_SPEED.value, t) if p.lobes else 0.0
    return Drive(inner, outer, outer_angle, x, y, _value(row, Duty.AXIAL_LOAD.value, t))
