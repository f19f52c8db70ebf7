"""The ends of the rollers against a ring's flanges."""

from bearinglab.dynamics.kernel.approach import Approach, react
from bearinglab.dynamics.kernel.arrays import Out, Parameters
from bearinglab.dynamics.kernel.bodies import Load, Ring, Rollers, Sums, book, combine
from bearinglab.dynamics.kernel.compiler import inlined
from bearinglab.dynamics.kernel.laws import damped, sliding_friction
from bearinglab.dynamics.kernel.packs import Pack, any_positive, copysign, maximum, minimum, pack, sqrt

# A loaded end always slides, at a tenth of the rolling speed. The usual rounding of Coulomb's law would halve its
# friction there, so it is this many times sharper.
_SHARPER = 5.0


@inlined
def corner_load(
    p: Parameters, rollers: Rollers, ring: Ring, near: Approach, overlap: Pack, sums: Sums
) -> tuple[Load, Pack]:
    """A skewed roller touches each flange with one corner, where the flange's edge crosses its end.

    Returns the load of both corners, and the force on each.
    """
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
    radial, tangential = react(rollers, ring, near, pack(0.0), friction_t, sums)
    on = Load(
        radial,
        tangential + lever * force * near.tilt * rollers.inverse_radius,
        reach * friction_t + lever * friction_r,
        end * friction_r,
        -lever * force,
    )
    return on, 0.5 * force


@inlined
def face_load(
    p: Parameters, rollers: Rollers, ring: Ring, near: Approach, sums: Sums
) -> tuple[Load, Pack, Pack]:
    """A roller's domed end carries thrust at half the flange's height. Skew moves that point along the flange.

    Returns the load of the ring's flanges, their force along the axis, and the larger of their forces.
    """
    zero, reach = pack(0.0), ring.side * p.face_offset
    aside = minimum(maximum(p.face_radius * near.skew, -p.face_half_chord), p.face_half_chord)
    gap = p.flange_gap - aside * (near.skew - aside * (0.5 / p.face_radius))
    runout = p.pitch_radius * ring.misalignment
    shift = rollers.axial - ring.z - reach * near.tilt + runout * rollers.cos
    result, thrust, most = Load(zero, zero, zero, zero, zero), zero, zero
    # A ring that has one flange has it at the end that its side names: +z for the outer ring.
    for flange in range(2 if p.both_ways or p.flange_side == ring.side else 1):
        end = ring.side if flange == 0 else -ring.side
        closed = maximum(end * shift - gap, 0.0)
        if not any_positive(closed):
            continue
        climb = -end * (runout * rollers.sin + reach * near.skew) - aside * near.tilt
        rate = end * (rollers.axial_speed - ring.vz - reach * rollers.tilt_rate)
        rate += aside * rollers.skew_rate + climb * rollers.orbit_speed
        elastic = p.face_stiffness * closed * sqrt(closed)
        force = damped(p, elastic, rate)

        # The point of contact: along the roller's axis, and from the ring's along the normal and the tangent.
        z, beside = 0.5 * end * p.roller_length, -end * aside
        arm_r, arm_t = near.distance + reach + z * near.tilt, beside + z * near.skew
        slip_r = near.normal_speed - beside * rollers.spin + z * rollers.tilt_rate + ring.speed * arm_t
        slip_t = near.tangential_speed + reach * rollers.spin + z * rollers.skew_rate - ring.speed * arm_r
        slip_squared = slip_t * slip_t + slip_r * slip_r
        entrainment = reach * (rollers.spin - rollers.orbit_speed) - 0.5 * slip_t
        grip = (_SHARPER * force) * sliding_friction(
            p, p.flange_friction, p.face_log_film_ratio, entrainment, _SHARPER**2 * slip_squared
        )
        friction_t, friction_r = -grip * slip_t, -grip * slip_r

        book(sums, Out.STORED_ENERGY.value, rollers, elastic * closed * (2 / 5))
        book(sums, Out.CONTACT_DAMPING.value, rollers, (force - elastic) * rate)
        book(sums, Out.FLANGE.value, rollers, grip * slip_squared)
        book(sums, ring.slot + 2, rollers, arm_t * friction_r - arm_r * friction_t)
        radial, tangential = react(rollers, ring, near, friction_r, friction_t, sums)
        on = Load(
            radial,
            tangential - force * climb * rollers.inverse_radius,
            reach * friction_t - beside * friction_r,
            z * friction_r + (end * reach) * force,
            z * friction_t - aside * force,
        )
        result, thrust, most = combine(result, on), thrust - end * force, maximum(most, force)
    return result, thrust, most
