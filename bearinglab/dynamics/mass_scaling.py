"""Mass scaling: extra inertia that slows the modes which limit the step but do not matter to the responses."""

import math

from bearinglab.bearing.line_contact import EXPONENT
from bearinglab.dynamics.kernel.arrays import Parameters

# No mode is slowed to less than these multiples of the roller-pass frequency, of the carried mass's own, and of a
# pocket impact's. Below the last, accuracy sets the step, and nothing more is gained.
_ABOVE_PASSING, _ABOVE_RING, _ABOVE_POCKET = 8.0, 1.0, 0.175
# The share of its centrifugal force that a roller may need to follow the lobes.
_TO_FOLLOW_LOBES = 0.05
# More damping than this lowers a slow cage's slip.
_DAMPING = 0.1
# RK45 is stable for a decay this much faster than for a vibration.
_DECAY_OVER_VIBRATION = 1.5
_GRIP_OVER_VIBRATION = 3.0


def pocket_frequency(p: Parameters) -> float:
    """Of a roller on its pocket's wall, in rad/s, at an overlap of 1e-4 diameters."""
    contact = p.slices * p.pocket_stiffness * (2e-4 * p.roller_radius) ** (EXPONENT - 1)
    return 1 / math.sqrt(p.roller_mass * (1 / contact + p.bar_compliance))


def _roller_load(p: Parameters) -> float:
    """Stribeck's estimate of the largest load, or what a tight fit presses on each roller."""
    pinch = max(2 * p.lobe_height - 2 * p.raceway_gap, 0.0) / 2
    pressed = p.slices * p.raceway_stiffness * max(pinch, 2e-5 * p.roller_radius) ** EXPONENT
    return float(max(5 * (p.load + p.rotor_unbalance * p.inner_speed**2) / p.rollers, pressed))


def _face_stiffness(p: Parameters) -> float:
    """Of a roller between two flanges, if a quarter of the rollers carry the thrust. 0 without one."""
    load = max(4 * abs(p.axial_load) / p.rollers, p.face_stiffness * (2e-5 * p.roller_radius) ** 1.5)
    return p.axial * 2 * 1.5 * p.face_stiffness ** (2 / 3) * load ** (1 / 3)


def _roller_stiffness(p: Parameters) -> float:
    """Of the most loaded roller between its raceways."""
    whole = p.slices * p.raceway_stiffness
    return 2 * EXPONENT * whole * (_roller_load(p) / whole) ** (1 - 1 / EXPONENT)


def _asperity_grip(p: Parameters) -> float:
    """The asperities' friction on the most loaded roller, for each unit of a small slip."""
    load, speed = _roller_load(p), abs(p.inner_speed - p.outer_speed) * p.pitch_radius / 2
    film_ratio = math.exp(p.inner_log_film_ratio) * speed**0.7 * (load / p.slices) ** -0.13
    return 2 * load * p.asperity_friction * math.exp(-1.8 * film_ratio**1.2) / p.slip_smoothing


def fastest_mode(p: Parameters) -> float:
    """The frequency of the rollers' radial vibration, in rad/s."""
    return math.sqrt(_roller_stiffness(p) / (p.roller_mass + p.added_mass))


def with_contact_lag(p: Parameters) -> Parameters:
    """The full model. Asperities grip almost without slip, but no faster than a contact's elasticity lets them."""
    lag = 1 / (_GRIP_OVER_VIBRATION * fastest_mode(p))
    return p._replace(spin_lag=lag, orbit_lag=lag)


def with_mass_scaling(p: Parameters) -> Parameters:
    """The rollers' vibrations, their traction, and the oil films, slowed as far as the responses allow."""
    stiffness = _roller_stiffness(p)
    impact, apart = pocket_frequency(p), abs(p.inner_speed - p.outer_speed)
    cage = (p.inner_speed + p.outer_speed) / 2
    climbing = p.lobe_height * (p.lobes * apart / 2) ** 2 / max(p.pitch_radius * cage**2, 1e-30)
    target = max(
        _ABOVE_POCKET * impact,
        _ABOVE_PASSING * p.rollers * apart / 2,
        _ABOVE_RING * math.sqrt(p.rollers * stiffness / 16 / p.ring_mass),
        math.sqrt(stiffness / p.roller_mass * climbing / _TO_FOLLOW_LOBES),
    )
    decay = _DECAY_OVER_VIBRATION * max(impact, target)
    tilt_inertia = axial_mass = 0.0
    # A roller that tilts or shifts rubs along the axis, and its asperities damp that hard.
    rubbing = _DECAY_OVER_VIBRATION * target
    if p.slices > 1:
        vibrating = (stiffness * p.contact_length**2 / 12 + _face_stiffness(p) * p.face_offset**2) / target**2
        tilt_inertia = max(vibrating, _asperity_grip(p) * p.roller_radius**2 / rubbing)
    if p.axial:
        axial_mass = max(_face_stiffness(p) / target**2, _asperity_grip(p) / rubbing)
    return p._replace(
        added_mass=max(stiffness / target**2 - p.roller_mass, 0.0),
        added_tilt_inertia=max(tilt_inertia - p.roller_transverse_inertia, 0.0),
        added_axial_mass=max(axial_mass - p.roller_mass, 0.0),
        scaling_damping=_DAMPING * target,
        spin_lag=1 / (_DECAY_OVER_VIBRATION * target),
        # A longer lag makes a gripped roller heavy enough to harden its blows.
        orbit_lag=2 / decay,
        film_lag=1 / decay,
    )
