"""The names of everything that the kernel keeps in flat arrays."""

from enum import IntEnum
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from bearinglab.dynamics.kernel.compiler import inlined

Array: TypeAlias = NDArray[np.float64]
# The record of parameters, the slices, the parts, and the table of duty.
Constants: TypeAlias = tuple[Array, Array, Array, Array]


class Body(IntEnum):
    """The first states. The cage's position is that of its centre of mass."""

    RING_X = 0
    RING_Y = 1
    RING_VX = 2
    RING_VY = 3
    CAGE_X = 4
    CAGE_Y = 5
    CAGE_VX = 6
    CAGE_VY = 7
    CAGE_ANGLE = 8
    CAGE_SPEED = 9
    CAGE_TILT_X = 10
    CAGE_TILT_Y = 11
    CAGE_TILT_VX = 12
    CAGE_TILT_VY = 13


class Roller(IntEnum):
    """The other states: a row of all rollers for each name."""

    RADIAL = 0  # from the pitch circle
    RADIAL_SPEED = 1
    LEAD = 2  # orbit angle less the pocket's
    ORBIT_SPEED = 3
    SPIN = 4
    TILT = 5
    SKEW = 6
    TILT_RATE = 7  # rates of the axis in the fixed frame, resolved in the orbiting one
    SKEW_RATE = 8
    AXIAL = 9  # these two only under an axial load
    AXIAL_SPEED = 10


class Tail(IntEnum):
    """Under an axial load, the last states."""

    RING_Z = -2
    RING_VZ = -1


class Duty(IntEnum):
    """The columns of the table of speeds and loads."""

    TIME = 0
    INNER_SPEED = 1
    OUTER_SPEED = 2
    RADIAL_LOAD = 3
    DIRECTION = 4  # of the radial load, from x
    AXIAL_LOAD = 5


# For each row and column, the kernel's table holds the value, its rate from there on, and a speed's angle so far.
VALUE, RATE, TURNED = range(3)


class Out(IntEnum):
    """What an evaluation gives beside the derivatives. Those before STORED_ENERGY are integrated over time."""

    TRACTION = 0
    ROLLING = 1
    CONTACT_DAMPING = 2
    POCKET_FRICTION = 3
    POCKET_OIL = 4
    LAND = 5
    FLANGE = 6
    DRAG = 7
    CHURNING = 8
    RING_DAMPING = 9
    SHAFT_POWER = 10
    LOAD_POWER = 11
    CAGE_SPEED = 12
    ROLLER_SPIN = 13
    INNER_SPEED = 14
    OUTER_SPEED = 15
    LAND_FORCE = 16
    POCKET_RUB = 17  # solid contact force times sliding speed
    LAND_RUB = 18
    CENTRE_SPEED = 19
    CENTRE_SPEED_SQUARED = 20
    CENTRE_RADIUS = 21
    CENTRE_RADIUS_SQUARED = 22
    CENTRE_X = 23
    CENTRE_Y = 24
    STORED_ENERGY = 25
    INNER_FX = 26
    INNER_FY = 27
    INNER_TORQUE = 28
    OUTER_FX = 29
    OUTER_FY = 30
    OUTER_TORQUE = 31
    CAGE_FX = 32
    CAGE_FY = 33
    CAGE_TORQUE = 34
    CAGE_MOMENT_X = 35
    CAGE_MOMENT_Y = 36
    INNER_FZ = 37


class Part(IntEnum):
    """What differs from one roller and its pocket to the next: a row of all rollers for each name."""

    NUMBER = 0  # from 1
    COS = 1  # of the pocket's angle on the cage
    SIN = 2
    LOBE_COS = 3  # of that angle times the number of lobes
    LOBE_SIN = 4
    OVERSIZE = 5  # of the roller's radius
    POCKET_SLACK = 6  # added to the gap between the roller and each wall


class Probe(IntEnum):
    """The other outputs: a row of all rollers for each name. An outer row follows its inner one."""

    INNER_LOAD = 0
    OUTER_LOAD = 1
    INNER_SLICE_LOAD = 2  # the largest
    OUTER_SLICE_LOAD = 3
    INNER_SLIP = 4
    OUTER_SLIP = 5
    INNER_ENTRAINMENT = 6
    OUTER_ENTRAINMENT = 7
    INNER_FLANGE_LOAD = 8  # on the roller's more loaded end
    OUTER_FLANGE_LOAD = 9
    # The last ones peak between a history's samples, so each sample holds their peak since the one before.
    POCKET_FORCE = 10
    INNER_SMEARING = 11
    OUTER_SMEARING = 12


BODY_STATES = len(Body)
OUTPUTS = len(Out)
INTEGRALS = int(Out.STORED_ENERGY)
HELD_PROBES = len(Probe) - Probe.POCKET_FORCE
LOSSES = tuple(Out)[: Out.SHAFT_POWER]


class Parameters(NamedTuple):
    """The model's constants. The kernel gets them as a NumPy record with these fields."""

    rollers: int
    slices: int
    pitch_radius: float
    roller_radius: float
    roller_length: float
    contact_length: float
    roller_mass: float
    roller_polar_inertia: float
    roller_transverse_inertia: float
    raceway_gap: float  # between a roller on the pitch circle and either raceway
    raceway_stiffness: float  # of one slice
    modulus: float
    damping: float
    traction_b: float
    traction_c: float
    traction_d: float
    traction_factor: float
    follows_pressure: int  # 0 if the traction curve is fixed
    low_pressure_viscosity: float  # slopes of ln(viscosity) against pressure
    high_pressure_viscosity: float
    viscous_slope: float  # viscosity over the curve's first slope
    hottest_shear: float  # the most shear stress that heating allows, times the film, over the curve's top
    film_roughness: float
    inner_film: float  # central thickness over the root of the entraining speed
    outer_film: float
    rolling_factor: float
    asperity_friction: float
    micro_slip: float  # over the rolling speed
    # Logarithms of the least film over the roughness, at 1 m/s: for a raceway, with 1 N on a slice.
    inner_log_film_ratio: float
    outer_log_film_ratio: float
    pocket_log_film_ratio: float
    flange_log_film_ratio: float
    face_log_film_ratio: float
    slip_smoothing: float  # below this speed Coulomb friction is rounded off
    viscosity: float
    inlet_heating: float  # Aihara's term, at 1 m/s
    raceway_oil: float  # thickness of the layer that feeds an inlet
    cage_oil: float
    lobes: int
    lobe_height: float  # amplitude
    lobe_angle: float
    mist_density: float
    mist_fluidity: float  # density over viscosity
    flange_side: float  # +1 outer, -1 inner, 0 none
    flange_gap: float
    flange_offset: float  # from the roller's axis to the flange's edge
    flange_half_chord: float
    flange_stiffness: float
    flange_friction: float
    axial: int  # 1 if the rollers and the inner ring move along the axis
    both_ways: int  # 1 if both rings have two flanges
    face_offset: float  # from the roller's axis to where its end carries thrust
    face_half_chord: float  # of the roller's end, at that offset
    face_radius: float  # of the roller's domed end
    face_stiffness: float
    cage_mass: float
    cage_polar_inertia: float
    cage_transverse_inertia: float
    cage_unbalance: float  # offset of the centre of mass
    cage_inner_radius: float
    cage_outer_radius: float
    cage_roughness: float
    pocket_walls: int
    wall_cos: float
    wall_sin: float
    pocket_gap: float  # between a centred roller and a wall
    pocket_stiffness: float  # of one slice
    bar_compliance: float
    most_squeeze_damping: float  # the most damping that a film can give through the bar and the contact
    pocket_friction: float
    land_side: float  # +1 outer, -1 inner, 0 none
    land_radius: float
    land_width: float
    land_offset: float  # axial
    land_gap: float  # radial
    land_stiffness: float
    land_friction: float
    ring_mass: float
    ring_damping: float
    misalignment: float
    rotor_unbalance: float
    gravity_x: float
    gravity_y: float
    # The duty for which the other constants hold. The kernel takes its own from the table.
    load: float
    axial_load: float
    inner_speed: float
    outer_speed: float
    fluctuation: float
    fluctuation_frequency: float  # rad/s
    # Mass scaling.
    added_mass: float = 0.0  # of a roller's radial motion
    added_tilt_inertia: float = 0.0
    added_axial_mass: float = 0.0
    scaling_damping: float = 0.0  # damping over added inertia, in 1/s
    spin_lag: float = 0.0  # the least time in which traction may bring a roller to its spin
    orbit_lag: float = 0.0  # and to its orbit speed and its course
    film_lag: float = 0.0  # the least time in which a land's film may stop the cage


class Track(NamedTuple):
    """What the laws need of one raceway, worked out once."""

    pressure: float  # Hertz's, squared, over a slice's load
    film: float
    elastic: float  # rolling resistance over speed^0.75
    rigid: float  # (its rigid limit over its elastic one)^2, times the root of speed over load
    dry_inlet: float  # rolling resistance of the part of the inlet without oil, over speed
    log_film_ratio: float


def _fields(kinds: dict[str, type]) -> list[tuple[str, Any]]:
    return [(name, np.int64 if kind is int else np.float64) for name, kind in kinds.items()]


PARAMETER_RECORD = np.dtype(
    [*_fields(Parameters.__annotations__), ("tracks", np.float64, (2, len(Track._fields)))], align=True
)


@inlined
def track_of(p: Any, ring: int) -> Track:
    """Of the inner (0) or the outer (1) raceway."""
    row = p.tracks[ring]
    return Track(row[0], row[1], row[2], row[3], row[4], row[5])


@inlined
def state_at(p: Parameters, row: int) -> int:
    """Where a `Roller` row starts among the states."""
    return BODY_STATES + row * p.rollers


@inlined
def probe_at(p: Parameters, row: int) -> int:
    """Where a `Probe` row starts among the outputs."""
    return OUTPUTS + row * p.rollers


def roller_rows(values: Array, rollers: int, start: int = BODY_STATES) -> Array:
    """A view of the states (or, from OUTPUTS, of the outputs) whose last two axes are row and roller."""
    rows = (values.shape[-1] - start) // rollers  # The `Tail` is shorter than a row.
    return values[..., start : start + rows * rollers].reshape(*values.shape[:-1], rows, rollers)
