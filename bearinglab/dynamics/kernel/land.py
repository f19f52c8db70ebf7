"""The cage on the two lands of its guiding ring."""

import math
from typing import NamedTuple

from bearinglab.dynamics.kernel.arrays import Array, Out, Parameters
from bearinglab.dynamics.kernel.bodies import Cage, Ring
from bearinglab.dynamics.kernel.compiler import inlined
from bearinglab.dynamics.kernel.duty import Drive
from bearinglab.dynamics.kernel.elementary import resolve, rotate


class _Damping(NamedTuple):
    """A film's force for each unit of velocity: a symmetric matrix in the fixed frame."""

    xx: float
    xy: float
    yy: float


@inlined
def _short_bearing(
    p: Parameters, offset: float, squeeze_r: float, squeeze_t: float
) -> tuple[float, float, float, float]:
    """The film's force on the cage, along and across the eccentricity, and about its damping in both directions.

    Negative pressures are cut off. Wedge and squeeze action are one term: the velocity seen from a frame that
    turns at the surfaces' mean speed.
    """
    ratio = offset / p.land_gap
    thin = 1.0 - ratio * ratio
    size = math.sqrt(squeeze_r * squeeze_r + thin * squeeze_t * squeeze_t)
    k = ratio * squeeze_r / size if size > 0.0 else 0.0
    half_arc, sine = math.acos(-k), math.sqrt(1.0 - k * k)
    scale = p.viscosity * p.land_radius * (p.land_width / p.land_gap) ** 3 * p.cage_oil
    scale /= thin * thin * math.sqrt(thin) * (p.cage_oil + p.land_gap - offset)
    shape = half_arc + k * sine
    along = 2.0 * ratio * size * (sine + half_arc * k) + squeeze_r * shape
    across = scale * shape * thin
    return -scale * along, -across * squeeze_t, scale * shape * (1.0 + 2.0 * ratio * ratio), across


@inlined
def _land(p: Parameters, cage: Cage, ring: Ring, z: float, out: Array) -> tuple[float, float, _Damping]:
    """The force of the land at axial position z. Torques and losses are booked in `out`."""
    x, y = cage.x - ring.x + z * (cage.tilt_x - ring.misalignment), cage.y - ring.y + z * cage.tilt_y
    offset = math.sqrt(x * x + y * y)
    cos, sin = (x / offset, y / offset) if offset > 0.0 else (1.0, 0.0)
    speed_r, speed_t = resolve(
        cage.vx - ring.vx + z * cage.tilt_vx, cage.vy - ring.vy + z * cage.tilt_vy, cos, sin
    )

    play = p.land_gap - p.cage_roughness
    afloat = min(offset, play)
    squeeze_t = speed_t - 0.5 * (cage.speed + ring.speed) * offset
    force_r, force_t, damping_r, damping_t = _short_bearing(p, afloat, speed_r, squeeze_t)
    relative = cage.speed - ring.speed
    shear = 2.0 * math.pi * p.viscosity * p.land_radius**3 * p.land_width * relative
    shear *= 1.0 / math.sqrt(p.land_gap**2 - afloat**2) - 1.0 / math.sqrt(
        (p.land_gap + p.cage_oil) ** 2 - afloat**2
    )
    out[Out.LAND] += shear * relative - force_r * speed_r - force_t * squeeze_t
    out[Out.CAGE_TORQUE] -= shear + 0.5 * offset * force_t
    out[ring.slot + 2] += shear - 0.5 * offset * force_t

    overlap = offset - play
    if overlap > 0.0:
        elastic = p.land_stiffness * overlap ** (10 / 9)
        normal = elastic * max(1.0 + p.damping * speed_r, 0.0)
        reach = ring.side * p.land_radius
        slip = speed_t + reach * cage.speed - (reach + offset) * ring.speed
        friction = p.land_friction * normal * slip / math.sqrt(slip * slip + p.slip_smoothing**2)
        out[Out.STORED_ENERGY] += elastic * overlap * (9 / 19)
        out[Out.CONTACT_DAMPING] += (normal - elastic) * speed_r
        out[Out.LAND] += friction * slip
        out[Out.LAND_RUB] += normal * abs(slip)
        out[Out.CAGE_TORQUE] -= reach * friction
        out[ring.slot + 2] += (reach + offset) * friction
        force_r -= normal
        force_t -= friction
    extra = damping_r - damping_t
    damping = _Damping(damping_t + extra * cos * cos, extra * cos * sin, damping_t + extra * sin * sin)
    force_x, force_y = rotate(force_r, force_t, cos, sin)
    return force_x, force_y, damping


@inlined
def _held_back(p: Parameters, film: _Damping, inertia: float, x: float, y: float) -> tuple[float, float]:
    """The force of the inertia that keeps a film's response slower than `film_lag`, at the free acceleration x, y."""
    lag = p.film_lag - inertia / (film.xx + film.yy)
    if lag <= 0.0:
        return 0.0, 0.0
    xx, xy, yy = inertia + lag * film.xx, lag * film.xy, inertia + lag * film.yy
    scale = inertia / (xx * yy - xy * xy)
    return inertia * (scale * (yy * x - xy * y) - x), inertia * (scale * (xx * y - xy * x) - y)


@inlined
def _scale_film_inertia(
    p: Parameters, cage: Cage, ring: Ring, drive: Drive, film: _Damping, out: Array
) -> tuple[float, float]:
    """Inertia that moves with a stiff film and takes its limit off the step. Its force is the film's own."""
    x, y, vx, vy = cage.x - ring.x, cage.y - ring.y, cage.vx - ring.vx, cage.vy - ring.vy
    # It resists only a change of the film, and so not a steady whirl, nor the ring's own motion.
    whirl, swing = ((x * vy - y * vx) / p.land_gap**2) ** 2, p.cage_unbalance * cage.speed**2
    free_x = out[Out.CAGE_FX] / p.cage_mass + swing * cage.cos + whirl * x
    free_y = out[Out.CAGE_FY] / p.cage_mass + swing * cage.sin + whirl * y
    mass = p.cage_mass
    if ring.side < 0.0:
        # The ring recoils. With the cage's mass alone, a stiff film would overshoot and drive the two apart.
        mass *= p.ring_mass / (p.ring_mass + p.cage_mass)
        free_x -= (out[Out.INNER_FX] + drive.load_x - p.ring_damping * ring.vx) / p.ring_mass
        free_y -= (out[Out.INNER_FY] + drive.load_y - p.ring_damping * ring.vy) / p.ring_mass
    force_x, force_y = _held_back(p, film, mass, free_x, free_y)

    inertia, lever = p.cage_transverse_inertia, p.land_offset**2
    moment_x, moment_y = _held_back(
        p, film, inertia / lever, out[Out.CAGE_MOMENT_X] / inertia, out[Out.CAGE_MOMENT_Y] / inertia
    )
    out[Out.CAGE_MOMENT_X] += lever * moment_x
    out[Out.CAGE_MOMENT_Y] += lever * moment_y
    out[Out.LAND] -= force_x * vx + force_y * vy + lever * (moment_x * cage.tilt_vx + moment_y * cage.tilt_vy)
    return force_x, force_y


@inlined
def _push(ring: Ring, x: float, y: float, out: Array) -> None:
    out[Out.CAGE_FX] += x
    out[Out.CAGE_FY] += y
    out[ring.slot] -= x
    out[ring.slot + 1] -= y


@inlined
def book_lands(p: Parameters, cage: Cage, ring: Ring, drive: Drive, out: Array) -> None:
    """Book what both lands do to the cage, and its reaction on the ring. All other forces must be booked."""
    near_x, near_y, near = _land(p, cage, ring, -p.land_offset, out)
    far_x, far_y, far = _land(p, cage, ring, p.land_offset, out)
    out[Out.CAGE_MOMENT_X] += p.land_offset * (far_x - near_x)
    out[Out.CAGE_MOMENT_Y] += p.land_offset * (far_y - near_y)
    x, y = near_x + far_x, near_y + far_y
    _push(ring, x, y, out)
    film = _Damping(near.xx + far.xx, near.xy + far.xy, near.yy + far.yy)
    if p.film_lag * (film.xx + film.yy) > min(p.cage_mass, p.cage_transverse_inertia / p.land_offset**2):
        held_x, held_y = _scale_film_inertia(p, cage, ring, drive, film, out)
        _push(ring, held_x, held_y, out)
        x, y = x + held_x, y + held_y
    out[Out.LAND_FORCE] = math.sqrt(x * x + y * y)
