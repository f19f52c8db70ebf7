"""The equations of motion."""

import math

from bearinglab.dynamics.kernel.arrays import OUTPUTS, Array, Body, Out, Parameters, Roller, Tail, state_at
from bearinglab.dynamics.kernel.bodies import (
    Cage,
    Load,
    Lobes,
    Ring,
    Rollers,
    Sums,
    book,
    cage_of,
    combine,
    lobe_phase,
    lobes_at,
    rings_of,
    rollers_of,
)
from bearinglab.dynamics.kernel.compiler import entry_point, inlined
from bearinglab.dynamics.kernel.duty import Drive, drive_at
from bearinglab.dynamics.kernel.elementary import resolve
from bearinglab.dynamics.kernel.land import book_lands
from bearinglab.dynamics.kernel.laws import MIST_SHARE, churning_torque, drag_per_speed
from bearinglab.dynamics.kernel.mass_scaling import damper_load, scale_orbit_inertia, scale_spin_inertia
from bearinglab.dynamics.kernel.packs import (
    LANES,
    Pack,
    load,
    pack,
    store,
    total,
    zeroed_packs,
)
from bearinglab.dynamics.kernel.pocket import pocket_load
from bearinglab.dynamics.kernel.raceway import ring_load

_new_sums = zeroed_packs(OUTPUTS)


@inlined
def _mist_load(p: Parameters, rollers: Rollers, outer: Ring, resistance: Pack, sums: Sums) -> Load:
    """Drag and churning. The mist hands what it takes on to the outer ring."""
    velocity, spin = rollers.radius * (rollers.orbit_speed - outer.speed), rollers.spin - outer.speed
    drag, churning = resistance * velocity, churning_torque(p, spin, p.roller_radius, 0.0)
    book(sums, Out.DRAG.value, rollers, drag * velocity)
    book(sums, Out.CHURNING.value, rollers, churning * spin)
    book(sums, Out.OUTER_TORQUE.value, rollers, drag * rollers.radius + churning)
    return Load(pack(0.0), -drag, -churning, pack(0.0), pack(0.0))


@inlined
def _roller_weight(p: Parameters, rollers: Rollers, sums: Sums) -> Load:
    radial, along = resolve(
        p.roller_mass * p.gravity_x, p.roller_mass * p.gravity_y, rollers.cos, rollers.sin
    )
    power = radial * rollers.radial_speed + along * rollers.radius * rollers.orbit_speed
    book(sums, Out.LOAD_POWER.value, rollers, power)
    return Load(radial, along, pack(0.0), pack(0.0), pack(0.0))


@inlined
def _book_cage_weight(p: Parameters, y: Array, cage: Cage, out: Array) -> None:
    """It acts at the centre of mass, and so has a torque about the geometric centre."""
    along_x, along_y = p.cage_mass * p.gravity_x, p.cage_mass * p.gravity_y
    out[Out.CAGE_FX] += along_x
    out[Out.CAGE_FY] += along_y
    out[Out.CAGE_TORQUE] += p.cage_unbalance * (cage.cos * along_y - cage.sin * along_x)
    out[Out.LOAD_POWER] += along_x * y[Body.CAGE_VX] + along_y * y[Body.CAGE_VY]


@inlined
def _slide_rollers(p: Parameters, rollers: Rollers, inner: Pack, outer: Pack, sums: Sums, dy: Array) -> None:
    """Along the axis, under the force of each ring. The added mass has a damper, like that of the radial motion."""
    damper = (p.scaling_damping * p.added_axial_mass) * rollers.axial_speed
    book(sums, Out.CONTACT_DAMPING.value, rollers, damper * rollers.axial_speed)
    book(sums, Out.INNER_FZ.value, rollers, -inner)
    acceleration = (inner + outer - damper) * (1.0 / (p.roller_mass + p.added_axial_mass))
    store(dy, state_at(p, Roller.AXIAL.value) + rollers.first, rollers.axial_speed)
    store(dy, state_at(p, Roller.AXIAL_SPEED.value) + rollers.first, acceleration)


@inlined
def _move_rollers(p: Parameters, rollers: Rollers, on: Load, cage: Cage, dy: Array) -> None:
    orbit, first = rollers.orbit_speed, rollers.first
    mobility, agility = 1.0 / p.roller_mass, 1.0 / p.roller_transverse_inertia
    gyroscopic = (p.roller_polar_inertia * agility) * rollers.spin - orbit
    outward = (p.roller_mass * rollers.radius * orbit * orbit + on.radial) * (
        1.0 / (p.roller_mass + p.added_mass)
    )
    forward = (on.tangential * mobility - 2.0 * rollers.radial_speed * orbit) * rollers.inverse_radius
    skewing = rollers.skew_rate - orbit * rollers.tilt
    tilting = on.tilt * agility - gyroscopic * rollers.skew_rate
    # The added inertia resists the tilt as the raceways see it, and so leaves skew alone.
    share = p.added_tilt_inertia / (p.added_tilt_inertia + p.roller_transverse_inertia)
    held = share * (tilting + orbit * skewing + forward * rollers.skew)
    forward -= (
        (p.roller_transverse_inertia * mobility)
        * held
        * rollers.skew
        * rollers.inverse_radius
        * rollers.inverse_radius
    )
    store(dy, state_at(p, Roller.RADIAL.value) + first, rollers.radial_speed)
    store(dy, state_at(p, Roller.RADIAL_SPEED.value) + first, outward)
    store(dy, state_at(p, Roller.LEAD.value) + first, orbit - cage.speed)
    store(dy, state_at(p, Roller.ORBIT_SPEED.value) + first, forward)
    store(dy, state_at(p, Roller.SPIN.value) + first, on.spin * (1.0 / p.roller_polar_inertia))
    store(dy, state_at(p, Roller.TILT.value) + first, rollers.tilt_rate + orbit * rollers.skew)
    store(dy, state_at(p, Roller.SKEW.value) + first, skewing)
    store(dy, state_at(p, Roller.TILT_RATE.value) + first, tilting - held)
    store(dy, state_at(p, Roller.SKEW_RATE.value) + first, on.skew * agility + gyroscopic * rollers.tilt_rate)


@inlined
def _move_cage(p: Parameters, y: Array, cage: Cage, outer: Ring, dy: Array, out: Array) -> None:
    spin = cage.speed - outer.speed
    through_mist = pack((1.0 - MIST_SHARE) * spin)
    churning = total(churning_torque(p, through_mist, p.cage_outer_radius, p.cage_inner_radius)) / LANES
    out[Out.CHURNING] += churning * spin
    out[Out.OUTER_TORQUE] += churning

    force_x, force_y = out[Out.CAGE_FX], out[Out.CAGE_FY]
    torque = out[Out.CAGE_TORQUE] - churning - p.cage_unbalance * (cage.cos * force_y - cage.sin * force_x)
    momentum = p.cage_polar_inertia * cage.speed
    dy[Body.CAGE_X], dy[Body.CAGE_Y] = y[Body.CAGE_VX], y[Body.CAGE_VY]
    dy[Body.CAGE_VX], dy[Body.CAGE_VY] = force_x / p.cage_mass, force_y / p.cage_mass
    dy[Body.CAGE_ANGLE], dy[Body.CAGE_SPEED] = cage.speed, torque / p.cage_polar_inertia
    dy[Body.CAGE_TILT_X], dy[Body.CAGE_TILT_Y] = cage.tilt_vx, cage.tilt_vy
    dy[Body.CAGE_TILT_VX] = (out[Out.CAGE_MOMENT_X] - momentum * cage.tilt_vy) / p.cage_transverse_inertia
    dy[Body.CAGE_TILT_VY] = (out[Out.CAGE_MOMENT_Y] + momentum * cage.tilt_vx) / p.cage_transverse_inertia

    speed_squared, radius_squared = cage.vx**2 + cage.vy**2, cage.x**2 + cage.y**2
    out[Out.CAGE_SPEED], out[Out.CENTRE_X], out[Out.CENTRE_Y] = cage.speed, cage.x, cage.y
    out[Out.CENTRE_SPEED], out[Out.CENTRE_SPEED_SQUARED] = math.sqrt(speed_squared), speed_squared
    out[Out.CENTRE_RADIUS], out[Out.CENTRE_RADIUS_SQUARED] = math.sqrt(radius_squared), radius_squared


@inlined
def _move_ring(p: Parameters, inner: Ring, drive: Drive, dy: Array, out: Array) -> None:
    dy[Body.RING_X], dy[Body.RING_Y] = inner.vx, inner.vy
    dy[Body.RING_VX] = (out[Out.INNER_FX] + drive.load_x - p.ring_damping * inner.vx) / p.ring_mass
    dy[Body.RING_VY] = (out[Out.INNER_FY] + drive.load_y - p.ring_damping * inner.vy) / p.ring_mass
    out[Out.RING_DAMPING] = p.ring_damping * (inner.vx**2 + inner.vy**2)
    out[Out.LOAD_POWER] += drive.load_x * inner.vx + drive.load_y * inner.vy


@inlined
def _slide_ring(p: Parameters, inner: Ring, drive: Drive, dy: Array, out: Array) -> None:
    """Along the axis. Where no flange holds it back, the shaft's other bearing does, at the play of an NUP."""
    force, overlap = (
        out[Out.INNER_FZ] + drive.load_z - p.ring_damping * inner.vz,
        -inner.z - 2.0 * p.flange_gap,
    )
    if overlap > 0.0 and not p.both_ways:
        elastic = p.face_stiffness * overlap * math.sqrt(overlap)
        stop = elastic * max(1.0 - p.damping * inner.vz, 0.0)
        out[Out.STORED_ENERGY] += elastic * overlap * (2 / 5)
        out[Out.RING_DAMPING] += (elastic - stop) * inner.vz
        force += stop
    dy[Tail.RING_Z.value], dy[Tail.RING_VZ.value] = inner.vz, force / p.ring_mass
    out[Out.RING_DAMPING] += p.ring_damping * inner.vz**2
    out[Out.LOAD_POWER] += drive.load_z * inner.vz


@entry_point
def derivatives(
    t: float, y: Array, record: Array, slices: Array, parts: Array, duty: Array, dy: Array, out: Array
) -> None:
    """Fill `dy` with the rates of the states `y`, and `out` with the forces and powers behind them."""
    p: Parameters = record[0]
    drive, heavy = drive_at(p, duty, t), p.gravity_x != 0.0 or p.gravity_y != 0.0
    inner, outer = rings_of(p, y, drive)
    cage, phase, sums = cage_of(p, y), lobe_phase(p, drive, y), _new_sums()
    through_mist = pack((1.0 - MIST_SHARE) * p.pitch_radius * (cage.speed - outer.speed))
    drag = (1.0 - MIST_SHARE) * drag_per_speed(p, through_mist)
    for counted in range(0, p.rollers, LANES):
        rollers = rollers_of(p, parts, y, cage, counted)
        lobes = lobes_at(p, parts, y, phase, rollers.first)
        circular = Lobes(pack(0.0), pack(0.0))
        inside, inner_grip, inner_thrust = ring_load(p, slices, rollers, inner, circular, sums, out)
        outside, outer_grip, outer_thrust = ring_load(p, slices, rollers, outer, lobes, sums, out)
        if p.axial:
            _slide_rollers(p, rollers, inner_thrust, outer_thrust, sums, dy)
        on = combine(combine(inside, outside), damper_load(p, rollers, outer, lobes, sums))
        on = combine(on, pocket_load(p, slices, rollers, cage, sums, out))
        on = combine(on, _mist_load(p, rollers, outer, drag, sums))
        if heavy:
            on = combine(on, _roller_weight(p, rollers, sums))
        on = scale_spin_inertia(p, rollers, inner, outer, on, inner_grip + outer_grip, sums)
        on = scale_orbit_inertia(p, rollers, inner, outer, on, inner_grip + outer_grip, sums)
        _move_rollers(p, rollers, on, cage, dy)
        book(sums, Out.ROLLER_SPIN.value, rollers, rollers.spin - rollers.orbit_speed)
    for slot in range(OUTPUTS):
        out[slot] = total(load(sums, slot * LANES))
    out[Out.ROLLER_SPIN] /= p.rollers
    if heavy:
        _book_cage_weight(p, y, cage, out)
    if p.land_side != 0.0:
        book_lands(p, cage, outer if p.land_side > 0.0 else inner, drive, out)
    _move_cage(p, y, cage, outer, dy, out)
    _move_ring(p, inner, drive, dy, out)
    if p.axial:
        _slide_ring(p, inner, drive, dy, out)
    out[Out.INNER_SPEED], out[Out.OUTER_SPEED] = inner.speed, outer.speed
    out[Out.SHAFT_POWER] = -(out[Out.INNER_TORQUE] * inner.speed + out[Out.OUTER_TORQUE] * outer.speed)
