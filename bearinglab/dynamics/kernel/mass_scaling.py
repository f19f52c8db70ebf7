"""The loads that mass scaling puts on the rollers. `dynamics.mass_scaling` chooses its size."""

from bearinglab.dynamics.kernel.arrays import Out, Parameters
from bearinglab.dynamics.kernel.bodies import Load, Lobes, Ring, Rollers, Sums, book
from bearinglab.dynamics.kernel.compiler import inlined
from bearinglab.dynamics.kernel.packs import Pack, any_positive, maximum, pack


@inlined
def damper_load(p: Parameters, rollers: Rollers, outer: Ring, lobes: Lobes, sums: Sums) -> Load:
    """A damper between the added inertia and the outer ring, without which an unloaded roller would bounce."""
    closing = rollers.radial_speed + lobes.slope * (rollers.orbit_speed - outer.speed)
    tilting = rollers.tilt_rate + rollers.orbit_speed * rollers.skew
    force, moment = (
        (p.scaling_damping * p.added_mass) * closing,
        (p.scaling_damping * p.added_tilt_inertia) * tilting,
    )
    book(sums, Out.CONTACT_DAMPING.value, rollers, force * closing + moment * tilting)
    book(sums, Out.OUTER_FX.value, rollers, force * rollers.cos)
    book(sums, Out.OUTER_FY.value, rollers, force * rollers.sin)
    book(sums, Out.OUTER_TORQUE.value, rollers, force * lobes.slope)
    orbit_torque = force * lobes.slope + moment * rollers.skew
    return Load(-force, -orbit_torque * rollers.inverse_radius, pack(0.0), -moment, pack(0.0))


@inlined
def scale_spin_inertia(
    p: Parameters, rollers: Rollers, inner: Ring, outer: Ring, on: Load, grip: Pack, sums: Sums
) -> Load:
    """Inertia, geared to both rings, that keeps a gripped roller's spin from settling faster than in `spin_lag`."""
    stiffness = (p.spin_lag * p.roller_radius**2 / p.roller_polar_inertia) * grip
    if not any_positive(stiffness - 1.0):
        return on
    torque = on.spin / maximum(stiffness, 1.0)
    held, gear = on.spin - torque, 0.5 * p.pitch_radius / p.roller_radius
    rolling = (gear + 0.5) * outer.speed - (gear - 0.5) * inner.speed
    book(sums, Out.TRACTION.value, rollers, held * (rollers.spin - rolling))
    book(sums, Out.OUTER_TORQUE.value, rollers, (gear + 0.5) * held)
    book(sums, Out.INNER_TORQUE.value, rollers, (0.5 - gear) * held)
    return Load(on.radial, on.tangential, torque, on.tilt, on.skew)


@inlined
def scale_orbit_inertia(
    p: Parameters, rollers: Rollers, inner: Ring, outer: Ring, on: Load, grip: Pack, sums: Sums
) -> Load:
    """The like for its orbit and its skew, which must stay quick enough for a blow from the pocket."""
    stiffness = (p.orbit_lag / p.roller_mass) * grip
    if not any_positive(stiffness - 1.0):
        return on
    turning = p.roller_mass * p.contact_length**2 / (12.0 * p.roller_transverse_inertia)
    force, moment = on.tangential / maximum(stiffness, 1.0), on.skew / maximum(turning * stiffness, 1.0)
    held, gear = on.tangential - force, 0.5 * p.roller_radius / p.pitch_radius
    torque, rolling = held * rollers.radius, (0.5 + gear) * outer.speed + (0.5 - gear) * inner.speed
    work = torque * (rollers.orbit_speed - rolling) + (on.skew - moment) * rollers.skew_rate
    book(sums, Out.TRACTION.value, rollers, work)
    book(sums, Out.OUTER_FX.value, rollers, -held * rollers.sin)
    book(sums, Out.OUTER_FY.value, rollers, held * rollers.cos)
    book(sums, Out.OUTER_TORQUE.value, rollers, (0.5 + gear) * torque)
    book(sums, Out.INNER_TORQUE.value, rollers, (0.5 - gear) * torque)
    return Load(on.radial, force, on.spin, on.tilt, moment)
