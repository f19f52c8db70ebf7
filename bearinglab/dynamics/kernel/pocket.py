"""Rollers against the walls of their pockets."""

from bearinglab.dynamics.kernel.arrays import Array, Out, Parameters, Probe, probe_at
from bearinglab.dynamics.kernel.bodies import Cage, Load, Rollers, Sums, book
from bearinglab.dynamics.kernel.compiler import inlined
from bearinglab.dynamics.kernel.elementary import resolve, rotate
from bearinglab.dynamics.kernel.laws import damped, sliding_friction, wall_film, yielding_force
from bearinglab.dynamics.kernel.packs import Pack, absolute, any_positive, maximum, pack, store


@inlined
def _wall_contact(
    p: Parameters,
    slices: Array,
    rollers: Rollers,
    overlap: Pack,
    slope: Pack,
    rate: Pack,
    slope_rate: Pack,
    sums: Sums,
) -> tuple[Pack, Pack]:
    """The normal force of one wall, and its first moment along the roller."""
    normal = moment = energy = damping = pack(0.0)
    for k in range(p.slices):
        z = slices[0, k]
        depth, speed = overlap + z * slope - slices[1, k], rate + z * slope_rate
        if not any_positive(depth):
            continue
        elastic, stored = yielding_force(p.pocket_stiffness, p.slices * p.bar_compliance, depth)
        force = damped(p, elastic, speed)
        normal += force
        moment += z * force
        energy += stored
        damping += (force - elastic) * speed
    book(sums, Out.STORED_ENERGY.value, rollers, energy)
    book(sums, Out.CONTACT_DAMPING.value, rollers, damping)
    return normal, moment


@inlined
def pocket_load(p: Parameters, slices: Array, rollers: Rollers, cage: Cage, sums: Sums, out: Array) -> Load:
    """All that the cage does to a pack of rollers. Vectors are resolved in the pocket's frame, as (r, t)."""
    cos, sin, lead_cos, lead_sin = rollers.pocket_cos, rollers.pocket_sin, rollers.lead_cos, rollers.lead_sin
    centre_r, centre_t = resolve(cage.x, cage.y, cos, sin)
    at_r, at_t = rollers.radius * lead_cos - centre_r, rollers.radius * lead_sin - centre_t
    own_r, own_t = rotate(rollers.radial_speed, rollers.radius * rollers.orbit_speed, lead_cos, lead_sin)
    cage_r, cage_t = resolve(cage.vx, cage.vy, cos, sin)
    speed_r, speed_t = own_r - cage_r + cage.speed * at_t, own_t - cage_t - cage.speed * at_r

    own_r, own_t = rotate(rollers.tilt, rollers.skew, lead_cos, lead_sin)
    cage_r, cage_t = resolve(cage.tilt_x, cage.tilt_y, cos, sin)
    lean_r, lean_t = own_r - cage_r, own_t - cage_t
    own_r, own_t = rotate(rollers.tilt_rate, rollers.skew_rate, lead_cos, lead_sin)
    cage_r, cage_t = resolve(cage.tilt_vx, cage.tilt_vy, cos, sin)
    lean_rate_r, lean_rate_t = own_r - cage_r + cage.speed * lean_t, own_t - cage_t - cage.speed * lean_r

    force_r = force_t = moment_r = moment_t = spin_torque = peak = oil_loss = pack(0.0)
    surface = p.roller_radius * (rollers.spin - cage.speed)
    gap = p.pocket_gap + rollers.pocket_slack
    for wall in range(p.pocket_walls):
        normal_r = p.wall_sin if wall < 2 else -p.wall_sin
        normal_t = p.wall_cos if wall % 2 == 0 else -p.wall_cos
        overlap = (at_r - p.pitch_radius) * normal_r + at_t * normal_t - gap
        rate, along = resolve(speed_r, speed_t, normal_r, normal_t)
        normal, friction, brake = wall_film(p, -overlap, rate, along, surface)
        oil_loss += normal * rate + friction * along + brake * surface
        slope = lean_r * normal_r + lean_t * normal_t
        if any_positive(overlap + absolute(slope) * (0.5 * p.contact_length)):
            slope_rate, slip_slope = resolve(lean_rate_r, lean_rate_t, normal_r, normal_t)
            solid, moment = _wall_contact(p, slices, rollers, overlap, slope, rate, slope_rate, sums)
            slip = along + surface
            rub = slip * sliding_friction(
                p, p.pocket_friction, p.pocket_log_film_ratio, 0.5 * (surface - along), slip * slip
            )
            book(sums, Out.POCKET_FRICTION.value, rollers, rub * (solid * slip + moment * slip_slope))
            book(sums, Out.POCKET_RUB.value, rollers, solid * absolute(slip))
            normal += solid
            friction += rub * solid
            brake += rub * solid
            push_r, push_t = rotate(moment, rub * moment, normal_r, normal_t)
            moment_r, moment_t = moment_r - push_r, moment_t - push_t
        push_r, push_t = rotate(normal, friction, normal_r, normal_t)
        force_r, force_t = force_r - push_r, force_t - push_t
        spin_torque -= p.roller_radius * brake
        peak = maximum(peak, normal)

    store(out, probe_at(p, Probe.POCKET_FORCE.value) + rollers.first, peak)
    book(sums, Out.POCKET_OIL.value, rollers, oil_loss)
    torque = at_r * force_t - at_t * force_r + lean_r * moment_t - lean_t * moment_r + spin_torque
    book(sums, Out.CAGE_TORQUE.value, rollers, -torque)
    x, y = rotate(force_r, force_t, cos, sin)
    book(sums, Out.CAGE_FX.value, rollers, -x)
    book(sums, Out.CAGE_FY.value, rollers, -y)
    x, y = rotate(moment_r, moment_t, cos, sin)
    book(sums, Out.CAGE_MOMENT_X.value, rollers, -x)
    book(sums, Out.CAGE_MOMENT_Y.value, rollers, -y)
    radial, tangential = resolve(force_r, force_t, lead_cos, lead_sin)
    tilt, skew = resolve(moment_r, moment_t, lead_cos, lead_sin)
    return Load(radial, tangential, spin_torque, tilt, skew)
