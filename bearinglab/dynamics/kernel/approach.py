"""Rollers in the frame of a ring, and their reaction on it."""

from typing import NamedTuple

from bearinglab.dynamics.kernel.bodies import Ring, Rollers, Sums, book
from bearinglab.dynamics.kernel.compiler import inlined
from bearinglab.dynamics.kernel.elementary import resolve, rotate
from bearinglab.dynamics.kernel.packs import Pack, pack, sqrt


class Approach(NamedTuple):
    """Rollers as a ring sees them. The normal points from the ring's centre to the roller's."""

    distance: Pack
    inverse: Pack  # of the distance
    normal_cos: Pack  # in the orbiting frame
    normal_sin: Pack
    normal_speed: Pack
    tangential_speed: Pack
    tilt: Pack
    skew: Pack


@inlined
def approach(rollers: Rollers, ring: Ring) -> Approach:
    if ring.side > 0.0:  # it stands still at the origin
        along = rollers.radius * rollers.orbit_speed
        return Approach(
            rollers.radius,
            rollers.inverse_radius,
            pack(1.0),
            pack(0.0),
            rollers.radial_speed,
            along,
            rollers.tilt,
            rollers.skew,
        )
    centre_r, centre_t = resolve(ring.x, ring.y, rollers.cos, rollers.sin)
    speed_r, speed_t = resolve(ring.vx, ring.vy, rollers.cos, rollers.sin)
    along = rollers.radius - centre_r
    distance = sqrt(along * along + centre_t * centre_t)
    inverse = 1.0 / distance
    cos, sin = along * inverse, -centre_t * inverse
    normal_speed, tangential_speed = resolve(
        rollers.radial_speed - speed_r, rollers.radius * rollers.orbit_speed - speed_t, cos, sin
    )
    tilt = rollers.tilt - ring.misalignment * rollers.cos
    skew = rollers.skew + ring.misalignment * rollers.sin
    return Approach(distance, inverse, cos, sin, normal_speed, tangential_speed, tilt, skew)


@inlined
def react(
    rollers: Rollers, ring: Ring, near: Approach, normal: Pack, along: Pack, sums: Sums
) -> tuple[Pack, Pack]:
    """Book the reaction on the ring, and return the rollers' force in the orbiting frame."""
    radial, tangential = rotate(normal, along, near.normal_cos, near.normal_sin)
    x, y = rotate(radial, tangential, rollers.cos, rollers.sin)
    book(sums, ring.slot, rollers, -x)
    book(sums, ring.slot + 1, rollers, -y)
    return radial, tangential
