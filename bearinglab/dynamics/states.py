"""The model's states in one table. Their number, error limits, kinetic energy and history follow from it."""

from typing import Any, NamedTuple

import numpy as np

from bearinglab.bearing.kinematics import cage_speed, spin_speed
from bearinglab.bearing.line_contact import EXPONENT
from bearinglab.dynamics.kernel.arrays import BODY_STATES, Array, Body, Parameters, Roller, Tail, roller_rows

Slot = Body | Roller | Tail

# Error allowed in one step at tolerance 1, in m and m/s.
_POSITION_LIMIT, _SPEED_LIMIT = 1e-9, 1e-4
# The cage's few states would be lost in an RMS over all rollers, and a thin land film turns their errors into force.
_CAGE_SHARE = 0.05
# A roller whose centrifugal force presses it in by less than this would bounce on its own errors.
_FIRM_SEAT, _LOOSE_SHARE = 5e-7, 0.2
# Long steps damp a roller's rattling in skew, which feeds the pocket impacts.
_SKEW_SHARE = 0.2
# Below this speed between the rings the limits shrink with it, or their noise would rival the small losses.
# Skew's begin sooner: its errors raise a slow bearing's impacts.
_SLOW, _SLOW_FOR_SKEW = 10.0, 50.0


class Freedom(NamedTuple):
    """One degree of freedom, of a body or of every roller."""

    position: Slot | None  # None if no force depends on it
    speed: Slot
    inertia: float
    lever: float = 1.0  # an angle's error counts by the motion that it gives here
    share: float = 1.0  # of the usual error limits
    speed_share: float = 1.0  # of that again, for the speed
    recorded: str = ""  # the position's name in a history, which ends in its unit
    speed_recorded: str = ""


def freedoms(p: Parameters) -> list[Freedom]:
    """All that the model has. A bearing without axial load has none along the axis."""
    mass, wobble, end = p.roller_mass, p.roller_transverse_inertia, p.roller_length / 2
    centrifugal = mass * p.pitch_radius * pure_rolling(p)[0] ** 2
    seat = (centrifugal / (p.raceway_stiffness * p.slices)) ** (1 / EXPONENT)
    seated = min(max(seat / _FIRM_SEAT, _LOOSE_SHARE), 1.0)
    skewing = min(max(_speed_apart(p), _SLOW) / _SLOW_FOR_SKEW, 1.0)
    turning = p.cage_polar_inertia, p.pitch_radius, _CAGE_SHARE
    leaning = p.cage_transverse_inertia, p.land_offset, _CAGE_SHARE
    table = [
        Freedom(Body.RING_X, Body.RING_VX, p.ring_mass, recorded="ring_x_um"),
        Freedom(Body.RING_Y, Body.RING_VY, p.ring_mass, recorded="ring_y_um"),
        Freedom(Body.CAGE_X, Body.CAGE_VX, p.cage_mass, share=_CAGE_SHARE),
        Freedom(Body.CAGE_Y, Body.CAGE_VY, p.cage_mass, share=_CAGE_SHARE),
        Freedom(Body.CAGE_ANGLE, Body.CAGE_SPEED, *turning, speed_recorded="cage_speed_rpm"),
        Freedom(Body.CAGE_TILT_X, Body.CAGE_TILT_VX, *leaning, recorded="cage_tilt_x_mrad"),
        Freedom(Body.CAGE_TILT_Y, Body.CAGE_TILT_VY, *leaning, recorded="cage_tilt_y_mrad"),
        Freedom(Roller.RADIAL, Roller.RADIAL_SPEED, mass + p.added_mass, share=seated),
        Freedom(Roller.LEAD, Roller.ORBIT_SPEED, mass * p.pitch_radius**2, p.pitch_radius),
        Freedom(None, Roller.SPIN, p.roller_polar_inertia, p.roller_radius, speed_recorded="roller_spin_rpm"),
        Freedom(Roller.TILT, Roller.TILT_RATE, wobble, end, recorded="tilt_mrad"),
        Freedom(Roller.SKEW, Roller.SKEW_RATE, wobble, end, skewing, _SKEW_SHARE, recorded="skew_mrad"),
    ]
    if p.axial:
        table += [
            Freedom(Roller.AXIAL, Roller.AXIAL_SPEED, mass + p.added_axial_mass, recorded="roller_z_um"),
            Freedom(Tail.RING_Z, Tail.RING_VZ, p.ring_mass, recorded="ring_z_um"),
        ]
    return table


def place(p: Parameters, slot: Slot) -> Any:
    """Where a state lies along the last axis of the states: an index, or a slice over all rollers."""
    if isinstance(slot, Roller):
        return slice(BODY_STATES + slot * p.rollers, BODY_STATES + (slot + 1) * p.rollers)
    return int(slot)


def state_count(p: Parameters) -> int:
    slots = [slot for freedom in freedoms(p) for slot in freedom[:2] if slot is not None]
    return sum(p.rollers if isinstance(slot, Roller) else 1 for slot in slots)


def error_limits(p: Parameters, tolerance: float) -> Array:
    """The error allowed to each state in one step."""
    limits = np.empty(state_count(p))
    for each in freedoms(p):
        limits[place(p, each.speed)] = _SPEED_LIMIT / each.lever * each.speed_share * each.share
        if each.position is not None:
            limits[place(p, each.position)] = _POSITION_LIMIT / each.lever * each.share
    return tolerance * min(_speed_apart(p) / _SLOW, 1.0) * limits


def kinetic_energy(p: Parameters, y: Array) -> float:
    """Of all that moves freely: the rings' prescribed rotation is left out."""
    twice = sum(each.inertia * np.square(y[place(p, each.speed)]).sum() for each in freedoms(p))
    # Two inertias depend on other states: the orbit's on its radius, and the tilt's added one on the skew.
    rollers = roller_rows(y, p.rollers)
    offset, orbit = rollers[Roller.RADIAL], rollers[Roller.ORBIT_SPEED]
    twice += p.roller_mass * (offset * (2 * p.pitch_radius + offset)) @ orbit**2
    twice += p.added_tilt_inertia * np.square(rollers[Roller.TILT_RATE] + orbit * rollers[Roller.SKEW]).sum()
    return float(twice) / 2


def recorded_states(p: Parameters, y: Array) -> dict[str, Array]:
    """Those that a history holds as they are, in the units of their names. The last axis of `y` is the states."""
    scales = {"um": 1e6, "mrad": 1e3, "rpm": 30 / np.pi}
    return {
        name: scales[name.rpartition("_")[2]] * y[..., place(p, slot)]
        for each in freedoms(p)
        for slot, name in ((each.position, each.recorded), (each.speed, each.speed_recorded))
        if name and slot is not None
    }


def pure_rolling(p: Parameters, speeds: tuple[Any, Any] | None = None) -> tuple[Any, Any]:
    """The cage's speed, and a roller's spin as seen from the cage: at these ring speeds, or the nominal ones."""
    inner, outer = speeds or (p.inner_speed, p.outer_speed)
    gamma = p.roller_radius / p.pitch_radius
    return cage_speed(inner, outer, gamma), spin_speed(inner, outer, gamma)


def _speed_apart(p: Parameters) -> float:
    return abs(p.inner_speed - p.outer_speed) * p.pitch_radius
