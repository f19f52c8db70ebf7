"""Rollers against a ring: its raceway and its flanges."""

from bearinglab.dynamics.kernel.approach import Approach, approach, react
from bearinglab.dynamics.kernel.arrays import Array, Out, Parameters, Probe, probe_at
from bearinglab.dynamics.kernel.bodies import Load, Lobes, Ring, Rollers, Sums, book, combine
from bearinglab.dynamics.kernel.compiler import inlined
from bearinglab.dynamics.kernel.flange import corner_load, face_load
from bearinglab.dynamics.kernel.laws import damped, line_force, raceway_friction
from bearinglab.dynamics.kernel.packs import Pack, absolute, any_positive, maximum, pack, store


@inlined
def _raceway(
    p: Parameters,
    slices: Array,
    rollers: Rollers,
    ring: Ring,
    near: Approach,
    lobes: Lobes,
    sums: Sums,
    out: Array,
) -> tuple[Load, Pack, Pack]:
    """Normal force slice by slice, traction and rolling resistance; the traction for each unit of slip; and that
    along the axis.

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
        store(out, probe_at(p, Probe.INNER_SMEARING.value) + at, zero)
        return Load(zero, zero, zero, zero, zero), zero, zero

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
    axial_slip += rollers.axial_speed - ring.vz
    slip_slope = rollers.skew_rate - ring.speed * near.tilt
    # Sums over the slices of load times slip, times that and z, and times slip squared.
    drive, turn = normal * slip + moment * slip_slope, moment * slip + second_moment * slip_slope
    work = drive * slip + turn * slip_slope + normal * axial_slip * axial_slip
    carried = normal + 1e-30
    grip, resistance, smearing = raceway_friction(p, ring.track, carried, peak, entrainment, work / carried)
    traction, steering, axial = -grip * drive, -grip * turn, -grip * normal * axial_slip
    rolling = entrainment * resistance

    store(out, probe_at(p, Probe.INNER_LOAD.value) + at, normal)
    store(out, probe_at(p, Probe.INNER_SLICE_LOAD.value) + at, peak)
    store(out, probe_at(p, Probe.INNER_SMEARING.value) + at, smearing)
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
    radial, tangential = react(rollers, ring, near, -side * normal, along, sums)
    orbit_torque = -side * moment * near.skew - climb
    spin_torque = reach * (traction - rolling - rollers.skew * axial)
    tangential += orbit_torque * rollers.inverse_radius
    on = Load(radial, tangential, spin_torque, -side * moment - reach * axial, steering)
    return on, grip * normal, axial


@inlined
def ring_load(
    p: Parameters, slices: Array, rollers: Rollers, ring: Ring, lobes: Lobes, sums: Sums, out: Array
) -> tuple[Load, Pack, Pack]:
    """All that one ring does to a pack of rollers, its grip on them, and its force along the axis.

    Reactions and losses are booked in `sums`.
    """
    near = approach(rollers, ring)
    result, grip, axial = _raceway(p, slices, rollers, ring, near, lobes, sums, out)
    on_end = pack(0.0)
    if p.flange_side == ring.side:
        overlap = p.flange_half_chord * absolute(near.skew) - p.flange_gap
        if any_positive(overlap):
            corners, on_end = corner_load(p, rollers, ring, near, overlap, sums)
            result = combine(result, corners)
    if p.axial:
        faces, thrust, on_face = face_load(p, rollers, ring, near, sums)
        result, axial, on_end = combine(result, faces), axial + thrust, on_end + on_face
    row = Probe.OUTER_FLANGE_LOAD.value if ring.side > 0.0 else Probe.INNER_FLANGE_LOAD.value
    store(out, probe_at(p, row) + rollers.first, on_end)
    return result, grip, axial
