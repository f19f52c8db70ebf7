"""Rollers against a ring: its raceway and its flanges."""

from typing import NamedTuple

from bearinglab.dynamics.kernel.arrays import Array, Out, Parameters, Probe, probe_at
from bearinglab.dynamics.kernel.bodies import Load, Lobes, Ring, Rollers, Sums, book, combine
from bearinglab.dynamics.kernel.compiler import inlined
from bearinglab.dynamics.kernel.elementary import resolve, rotate
from bearinglab.dynamics.kernel.laws import damped, line_force, raceway_friction, sliding_friction
from bearinglab.dynamics.kernel.packs import (
    Pack,
    absolute,
    any_positive,
    copysign,
    maximum,
    pack,
    sqrt,
    store,
)


class _Approach(NamedTuple):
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
def _approach(rollers: Rollers, ring: Ring) -> _Approach:
    if ring.side > 0.0:  # it stands still at the origin
        along = rollers.radius * rollers.orbit_speed
        return _Approach(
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
    return _Approach(distance, inverse, cos, sin, normal_speed, tangential_speed, tilt, skew)


@inlined
def _raceway(
    p: Parameters,
    slices: Array,
    rollers: Rollers,
    ring: Ring,
    near: _Approach,
    lobes: Lobes,
    sums: Sums,
    out: Array,
) -> tuple[Load, Pack]:
    """Normal force slice by slice, traction and rolling resistance; and the traction for each unit of slip.

    `slices` holds positions and drops.
    """
    side, reach = ring.side, ring.side * p.roller_radius
    arm = near.distance + reach
    overlap = side * (near.distance - p.pitch_radius) - p.raceway_gap + rollers.oversize + lobes.height
    slip = near.tangential_speed + reach * rollers.spin - ring.speed * arm
    entrainment = 0.5 * (
        reach * rollers.spin + arm * ring.speed - (reach + arm) * near.tangential_speed * near.inverse
    )
    at = rollers.first + (p.rollers if side > 0.0 else 0)
    store(out, probe_at(p, Probe.INNER_SLIP.value) + at, slip)
    store(out, probe_at(p, Probe.INNER_ENTRAINMENT.value) + at, entrainment)
    zero = pack(0.0)
    if not any_positive(overlap + absolute(near.tilt) * (0.5 * p.contact_length)):
        store(out, probe_at(p, Probe.INNER_LOAD.value) + at, zero)
        store(out, probe_at(p, Probe.INNER_SLICE_LOAD.value) + at, zero)
        return Load(zero, zero, zero, zero, zero), zero

    closing = side * near.normal_speed + lobes.slope * (rollers.orbit_speed - ring.speed)
    slope, slope_rate = side * near.tilt, side * (rollers.tilt_rate + rollers.orbit_speed * near.skew)
    normal = moment = second_moment = peak = energy = damping = zero
    for k in range(p.slices):
        z = slices[0, k]
        depth, rate = overlap + z * slope - slices[1, k], closing + z * slope_rate
        if not any_positive(depth):
            continue
        elastic = line_force(p.raceway_stiffness, depth)
        force = damped(p, elastic, rate)
        normal += force
        moment += z * force
        second_moment += (z * z) * force
        peak = maximum(peak, force)
        energy += elastic * depth
        damping += (force - elastic) * rate

    wobble = -ring.misalignment * rollers.sin * arm
    axial_slip = ring.speed * wobble - reach * (rollers.spin * rollers.skew + rollers.tilt_rate)
    slip_slope = rollers.skew_rate - ring.speed * near.tilt
    # Sums over the slices of load times slip, times that and z, and times slip squared.
    drive, turn = normal * slip + moment * slip_slope, moment * slip + second_moment * slip_slope
    work = drive * slip + turn * slip_slope + normal * axial_slip * axial_slip
    carried = normal + 1e-30
    grip, resistance = raceway_friction(p, ring.track, carried, peak, entrainment, work / carried)
    traction, steering, axial = -grip * drive, -grip * turn, -grip * normal * axial_slip
    rolling = entrainment * resistance

    store(out, probe_at(p, Probe.INNER_LOAD.value) + at, normal)
    store(out, probe_at(p, Probe.INNER_SLICE_LOAD.value) + at, peak)
    book(sums, Out.STORED_ENERGY.value, rollers, energy * (9 / 19))
    book(sums, Out.CONTACT_DAMPING.value, rollers, damping)
    book(sums, Out.TRACTION.value, rollers, grip * work)
    book(sums, Out.ROLLING.value, rollers, 2.0 * rolling * entrainment)
    climb = normal * lobes.slope
    book(
        sums,
        ring.slot + 2,
        rollers,
        axial * wobble - arm * (traction + rolling) - near.tilt * steering + climb,
    )
    along = traction + (reach + arm) * rolling * near.inverse
    radial, tangential = _react(rollers, ring, near, -side * normal, along, sums)
    orbit_torque = -side * moment * near.skew - climb
    spin_torque = reach * (traction - rolling - rollers.skew * axial)
    tangential += orbit_torque * rollers.inverse_radius
    return Load(radial, tangential, spin_torque, -side * moment - reach * axial, steering), grip * normal


@inlined
def _flanges(p: Parameters, rollers: Rollers, ring: Ring, near: _Approach, overlap: Pack, sums: Sums) -> Load:
    """A skewed roller touches each flange with one corner, where the flange's edge crosses its end."""
    lever = copysign(p.flange_half_chord, near.skew)
    rate = lever * (rollers.skew_rate - rollers.orbit_speed * near.tilt)
    closed = maximum(overlap, 0.0)
    elastic = (2.0 * p.flange_stiffness) * closed * sqrt(closed)
    force = damped(p, elastic, rate)

    reach = ring.side * p.flange_offset
    slip_t = near.tangential_speed + reach * rollers.spin - ring.speed * (near.distance + reach)
    end = 0.5 * p.roller_length
    slip_r = lever * (rollers.spin - ring.speed) + end * (rollers.tilt_rate + ring.speed * near.skew)
    slip_squared = slip_t * slip_t + slip_r * slip_r
    entrainment = reach * (rollers.spin - rollers.orbit_speed) - 0.5 * slip_t
    grip = force * sliding_friction(p, p.flange_friction, p.flange_log_film_ratio, entrainment, slip_squared)
    friction_t, friction_r = -grip * slip_t, -grip * slip_r

    book(sums, Out.STORED_ENERGY.value, rollers, elastic * closed * (2 / 5))
    book(sums, Out.CONTACT_DAMPING.value, rollers, (force - elastic) * rate)
    book(sums, Out.FLANGE.value, rollers, grip * slip_squared)
    book(
        sums,
        ring.slot + 2,
        rollers,
        (end * near.skew - lever) * friction_r - (near.distance + reach) * friction_t,
    )
    radial, tangential = _react(rollers, ring, near, pack(0.0), friction_t, sums)
    return Load(
        radial,
        tangential + lever * force * near.tilt * rollers.inverse_radius,
        reach * friction_t + lever * friction_r,
        end * friction_r,
        -lever * force,
    )


@inlined
def _react(
    rollers: Rollers, ring: Ring, near: _Approach, normal: Pack, along: Pack, sums: Sums
) -> tuple[Pack, Pack]:
    """Book the reaction on the ring, and return the rollers' force in the orbiting frame."""
    radial, tangential = rotate(normal, along, near.normal_cos, near.normal_sin)
    x, y = rotate(radial, tangential, rollers.cos, rollers.sin)
    book(sums, ring.slot, rollers, -x)
    book(sums, ring.slot + 1, rollers, -y)
    return radial, tangential


@inlined
def ring_load(
    p: Parameters, slices: Array, rollers: Rollers, ring: Ring, lobes: Lobes, sums: Sums, out: Array
) -> tuple[Load, Pack]:
    """All that one ring does to a pack of rollers, and its grip on them. Reactions and losses are booked in `sums`."""
    near = _approach(rollers, ring)
    result, grip = _raceway(p, slices, rollers, ring, near, lobes, sums, out)
    if p.flange_side == ring.side:
        overlap = p.flange_half_chord * absolute(near.skew) - p.flange_gap
        if any_positive(overlap):
            result = combine(result, _flanges(p, rollers, ring, near, overlap, sums))
    return result, grip
